"""The one entry to every algorithm."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from solver.algorithms.baselines import baseline_terms
from solver.algorithms.best.linear import solve_linear
from solver.algorithms.best.search import planned_moves, search_best, temperature_unit
from solver.algorithms.bound.search import lower_bound
from solver.algorithms.genetic.search import search_ga, search_iga
from solver.algorithms.instance import Instance, flatten, score, whole_plan
from solver.algorithms.result import Progress, Result
from solver.algorithms.run import Run
from solver.algorithms.settings import ALGORITHMS, Inputs, Settings, run_faults
from solver.model.errors import InputError, quoted, refuse
from solver.model.goods import Good
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack

# In the bound's units, so that it takes about as long as the plan at most.
_BOUND_WORK_A_MOVE = 26
_BOUND_WORK_A_CORE_SECOND = 5e8

_compiled: set[str] = set()
_compiling = threading.RLock()


def solve(
    problem: Problem,
    algorithm: str = "best",
    *,
    seed: int = 1,
    settings: Settings | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
    threads: int | None = None,
    bound: bool = True,
) -> Result:
    """Plan `problem` with `ga`, `iga` or `best`.

    A seed gives the same plan whatever `threads` is, unless `time_limit` (seconds) or `stop` cuts
    the run short; then the best plan so far is returned. `progress` and `stop` are called on the
    calling thread. With `bound`, `best` also proves a lower bound on the score.
    """
    settings = settings or Settings()
    if algorithm not in ALGORITHMS:
        raise InputError(f"The algorithm must be ga, iga or best, not {quoted(algorithm)}.")
    refuse(run_faults(seed, time_limit, threads))
    if algorithm != "best":
        settings.check_memory(len(problem.loads.movable))
    warm_up(algorithm)
    with Run(algorithm, threads, time_limit, progress, stop) as run:
        result = _search(problem, settings, int(seed), bound, run)
        run.report(1.0)
    if breaches := problem.space.breaches(problem.goods, result.plan):
        raise RuntimeError(f"{algorithm} broke a rule. {breaches[0].message}")
    return result


def solve_inputs(inputs: Inputs, algorithm: str, **options: Any) -> Result:
    """`solve` with a bundle of inputs; `options` are its other keywords."""
    return solve(
        inputs.problem,
        algorithm,
        seed=inputs.seed,
        settings=inputs.settings,
        time_limit=inputs.time_limit,
        **options,
    )


def warm_up(*algorithms: str) -> None:
    """Compile or load the kernels (by default all), so that no run's clock counts that."""
    with _compiling:
        for algorithm in set(algorithms or ALGORITHMS) - _compiled:
            problem = Problem([Good(str(n), n, n, "ab"[n % 2]) for n in range(5)], Rack(2, 2, 2))
            for weights in (Weights(), Weights(dispersion=0)):
                with Run(algorithm, threads=1) as run:
                    brief = Settings(generations=1, effort=0.05)
                    _search(replace(problem, weights=weights), brief, 0, True, run)
            baseline_terms(problem, 0)
            _compiled.add(algorithm)


def _search(problem: Problem, settings: Settings, seed: int, bound: bool, run: Run) -> Result:
    task = flatten(problem)
    wants_bound = bound and run.algorithm == "best"
    plan = _exact_plan(problem, task, run)
    is_optimal, stopped = plan is not None, False
    if plan is not None:
        run.note(0, score(task, plan))
    elif run.algorithm == "best":
        plan, stopped = search_best(problem, task, settings.effort, seed, run)
    else:
        search = search_ga if run.algorithm == "ga" else search_iga
        plan, stopped = search(problem, task, settings, seed, run), run.stopped
    result = Result(
        problem,
        run.algorithm,
        whole_plan(problem, plan),
        run.evaluations,
        run.seconds,
        stopped,
        curve=run.thinned_curve(),
        frames=tuple(run.frames),
    )
    if not wants_bound:
        return result
    floor = result.score if is_optimal else _bound(problem, task, plan, settings.effort, run)
    return replace(result, lower_bound=floor, bound_seconds=run.seconds - result.seconds)


def _exact_plan(problem: Problem, task: Instance, run: Run) -> Ints | None:
    if len(task.group) == 0:
        return task.fitting_plan
    if run.algorithm == "best" and len(task.group_size) == 0:
        return solve_linear(problem, task, run)
    return None


def _bound(problem: Problem, task: Instance, plan: Ints, effort: float, run: Run) -> float:
    work = _BOUND_WORK_A_MOVE * planned_moves(len(plan), effort)
    if run.time_limit:
        work = min(work, (run.time_limit - run.seconds) * run.threads * _BOUND_WORK_A_CORE_SECOND)
    return lower_bound(problem, task, plan, max(work, 0), temperature_unit(problem, task), run)
