"""Runs a study's searches on all cores."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace

from solver.algorithms.run import usable_cores
from solver.algorithms.settings import Inputs, run_faults
from solver.model.errors import refuse
from solver.model.limits import MAX_GENES, MAX_SEED
from solver.planning.result import Result

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass(frozen=True)
class Control:
    """How a study reports and is stopped. `progress` gets the runs done and the runs planned."""

    progress: Callable[[int, int], object] = lambda done, planned: None
    stop: Callable[[], bool] = lambda: False
    threads: int | None = None


def with_seed_offset(inputs: Inputs, offset: int) -> Inputs:
    return replace(inputs, seed=(inputs.seed + offset) % (MAX_SEED + 1))


def run_batch(runs: Sequence[tuple[Inputs, str]], control: Control) -> list[Result]:
    """The results in order. After a stop, only those before the first unfinished run."""
    # Imported here, so that the page can read a study's tables without loading numba.
    from solver.planning.solve import solve_inputs

    refuse(run_faults(0, None, control.threads))
    stopping = threading.Event()

    def solve_one(inputs: Inputs, algorithm: str) -> Result | None:
        if stopping.is_set():
            return None
        result = solve_inputs(inputs, algorithm, stop=stopping.is_set, threads=1, bound=False)
        return None if stopping.is_set() and result.stopped else replace(result, frames=())

    genes = max(
        i.settings.populations * i.settings.population * len(i.problem.loads) for i, _ in runs
    )
    with ThreadPoolExecutor(
        min(control.threads or usable_cores(), MAX_GENES // genes or 1)
    ) as pool:
        futures = [pool.submit(solve_one, *run) for run in runs]
        try:
            while pending := wait(futures, timeout=_SECONDS_BETWEEN_REPORTS).not_done:
                control.progress(len(runs) - len(pending), len(runs))
                if control.stop():
                    break
        finally:
            stopping.set()
    results = []
    for future in futures:
        if (result := future.result()) is None:
            break
        results.append(result)
    return results
