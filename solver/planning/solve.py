"""`solve`, through which every algorithm is run."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from solver.algorithms.baselines import baseline_terms, nearest_layout, nearest_plan
from solver.algorithms.instance import flatten, score
from solver.algorithms.placing import bound_of, place, with_ties_broken
from solver.algorithms.progress import Progress
from solver.algorithms.replay import store
from solver.algorithms.reslot.chains import movable_stock
from solver.algorithms.run import Run
from solver.algorithms.settings import ALGORITHMS, Inputs, Settings, run_faults
from solver.algorithms.shared.reslotting import reslotting_of
from solver.model.errors import InputError, refuse
from solver.model.goods import Good
from solver.model.notices import Notice
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Cell, Ints, Rack
from solver.planning.auto_moves import plan_that_pays
from solver.planning.budget import budget_fault
from solver.planning.result import Result, is_refuted
from solver.planning.step_check import impossible_steps

# Together these hold every kernel. They can be compiled side by side; the slowest comes first.
WARM_UP_PARTS = (
    "reslot",
    "shared search",
    "bound",
    "search",
    "shared iga",
    "iga",
    "shared ga",
    "ga",
    "replay",
)
_PARTS_OF = {
    "best": ("search", "bound"),
    "moves": ("search", "reslot"),
    "shared best": ("search", "bound", "shared search"),
    "shared moves": ("search", "reslot", "shared search"),
}
# The search's share of a time limit. The rest is kept for the lower bound.
_SEARCH_SHARE = 0.75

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
    calling thread. With `bound`, `best` also proves a lower bound on the score of every plan
    within `problem.max_moves`; under "auto", within as many moves as the plan has.
    """
    settings = settings or Settings()
    if algorithm not in ALGORITHMS:
        template = "The algorithm must be ga, iga or best, not {algorithm:quote}."
        raise InputError(Notice("unknown_algorithm", template, algorithm=algorithm))
    refuse(run_faults(seed, time_limit, threads))
    if algorithm != "best":
        refuse([budget_fault(problem, algorithm)])
        settings.check_memory(len(problem.loads.movable))
    warm_up_for(problem, algorithm)
    with Run(algorithm, threads, time_limit, progress, stop) as run:
        result = _search(problem, settings, int(seed), bound, run)
        run.report(1.0)
    if len(problem.loads.incoming):
        result = replace(result, today=nearest_layout(problem))
    breaches = problem.space.breaches(problem.goods, result.plan)
    if breaches := breaches or ([*impossible_steps(result)] if problem.space.shared else []):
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


def warm_up_for(problem: Problem, algorithm: str) -> None:
    names = [algorithm, "moves"] if movable_stock(problem) else [algorithm]
    warm_up(*(f"shared {name}" if problem.space.shared else name for name in names))


def warm_up(*names: str) -> None:
    """Compile or load the kernels of algorithms, of "moves" or of WARM_UP_PARTS (by default all),
    so that no run's clock counts that."""
    parts = {part for name in names or WARM_UP_PARTS for part in _PARTS_OF.get(name, (name,))}
    with _compiling:
        for part in sorted(parts - _compiled):
            for weights in (Weights(), Weights(dispersion=0)):
                algorithm = part.removeprefix("shared ")
                with Run(algorithm if algorithm in ALGORITHMS else "best", threads=1) as run:
                    _exercise(part, weights, run)
            _compiled.add(part)


def _exercise(part: str, weights: Weights, run: Run) -> None:
    if part == "replay":
        store.exercise()
        return
    goods = [Good(str(n), n, n, "ab"[n % 2]) for n in range(8)]
    rack = Rack(4, 3, 1, depth=2) if part.startswith("shared") else Rack(2, 3, 2)
    problem, brief = Problem(goods, rack, weights), Settings(generations=1, effort=0.05)
    if part == "bound":
        bound_of(problem, flatten(problem), problem.fitting_plan, 0.05, run)
        return
    if part == "reslot":
        cells = [Cell(*cell) for cell in (problem.rack.grid + 1).tolist()]
        goods = [replace(good, locations=(cell,)) for good, cell in zip(goods, cells, strict=False)]
        problem = replace(problem, goods=goods, max_moves=2)
    _search(problem, brief, 0, part == "reslot", run)
    baseline_terms(problem, 0)


def _search(problem: Problem, settings: Settings, seed: int, bound: bool, run: Run) -> Result:
    wants_bound = bound and run.algorithm == "best"
    with run.part(_SEARCH_SHARE if wants_bound else 1) as part:
        search = _reslot if movable_stock(problem) else _put_away
        result, prove = search(problem, settings, seed, part)
    if not wants_bound:
        return result
    with run.part(1) as part:
        floor = prove(part)
    if floor is not None and is_refuted(floor, result.score):
        message = f"The lower bound {floor} is above the score {result.score}, and is left out."
        warnings.warn(message, RuntimeWarning, stacklevel=3)
        floor = None
    result = replace(result, lower_bound=floor, bound_seconds=part.seconds)
    return replace(result, bound_cut_short=part.stopped and result.gap != 0)


# A result, and the function that computes its lower bound.
_Searched = tuple[Result, Callable[[Run], float | None]]


def _put_away(problem: Problem, settings: Settings, seed: int, run: Run) -> _Searched:
    task, loads = flatten(problem), problem.loads
    placed = place(problem, task, run.algorithm, settings, seed, run)
    plan = placed.plan
    if run.algorithm == "best":
        plan = with_ties_broken(problem, task, plan)
    result = _result(problem, problem.space.whole_plan(plan), placed.stopped, run)
    if 0 < len(loads.incoming) < len(loads):
        nearest = nearest_plan(problem, task)
        if task.shared is None:
            result = replace(result, score_nearest=score(task, nearest))
        else:
            nearest = problem.space.whole_plan(nearest)
            result = replace(result, score_nearest=problem.objective.score_of(nearest))
    elif problem.max_moves and not len(loads.incoming):
        result = replace(result, before=result.plan)
    if placed.is_optimal:
        return result, lambda _: result.score
    return result, partial(bound_of, problem, task, placed.plan, settings.effort)


def _reslot(problem: Problem, settings: Settings, seed: int, run: Run) -> _Searched:
    reslotting = reslotting_of(problem, settings, seed, run)
    budget: int | str = problem.max_moves
    if budget == "auto":
        plan = plan_that_pays(problem, reslotting, settings.effort, run)
    else:
        plan = reslotting.within(budget, run)
    result = replace(_result(problem, plan, reslotting.stopped, run), before=reslotting.before)
    if budget == "auto" and not (budget := len(result.moves)):
        # A bound on the score says nothing about whether a move pays in crane time.
        return result, lambda _: None
    return result, partial(reslotting.bound, budget, plan)


def _result(problem: Problem, plan: Ints, stopped: bool, run: Run) -> Result:
    result = Result(problem, run.algorithm, plan, run.evaluations, run.seconds, stopped)
    return replace(result, curve=run.thinned_curve(), frames=tuple(run.frames))
