"""How many moves? Gain and payback against the budget."""

from dataclasses import replace

import numpy as np

from solver.algorithms.reslot.chains import movable_stock
from solver.algorithms.run import Run
from solver.algorithms.settings import Inputs, run_faults
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.planning.result import Result, gain
from solver.studies.batch import Control
from solver.studies.results import MovesRow, MovesStudy

_SHARES_OF_STOCK = (0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5)
# Each budget starts from the previous plan and multipliers, so it needs less effort than a run.
_EFFORT, _PROOF_EFFORT = 0.5, 0.15


def budgets(movable: int, required: int, own: int | str) -> list[int | str]:
    """At most eight, rising. `own` takes the place of the one closest to it."""
    numbers: list[int] = []
    for share in _SHARES_OF_STOCK:
        least = numbers[-1] + 1 if numbers else max(required, 1)
        numbers.append(max(required + int(float(f"{share * (movable - required):.2g}")), least))
    if required:
        numbers[0] = required
    if isinstance(own, int) and own >= max(required, 1):
        numbers[int(np.abs(np.log(np.divide(numbers, own))).argmin())] = own
    return [*sorted(n for n in numbers if n <= movable or n in (own, required)), "all"]


def moves(inputs: Inputs, control: Control) -> MovesStudy:
    # Imported here, so that the page can read the study without loading numba.
    from solver.algorithms.reslot.reslotting import Reslotting
    from solver.planning.solve import warm_up

    refuse(run_faults(0, None, control.threads))
    problem = replace(inputs.problem, max_moves="all")
    movable = movable_stock(problem)
    if not movable:
        message = "No stock can move: this study needs SKUs that have a bin and are not pinned."
        raise InputError(Notice("no_movable_stock", message, field="max_moves"))
    warm_up("moves")
    limit, effort = inputs.time_limit, inputs.settings.effort
    with Run("best", control.threads, limit, stop=control.stop) as run:
        reslotting = Reslotting(problem, inputs.settings, inputs.seed, run)
    planned = budgets(movable, reslotting.required, inputs.problem.max_moves)
    found: list[tuple[int | str, Ints, float | None]] = []
    for budget in planned:
        control.progress(len(found), len(planned))
        with Run("best", control.threads, limit, stop=control.stop) as run:
            plan = reslotting.within(budget, run, _EFFORT * effort)
            floor = reslotting.bound(budget, plan, run, _PROOF_EFFORT * effort)
        if control.stop():
            break
        found.append((budget, plan, floor))

    before = reslotting.before
    stopped = len(found) < len(planned)
    if not reslotting.required:
        found.insert(0, (0, before, None))
    results = [
        Result(problem, "best", plan, 0, 0.0, lower_bound=floor, before=before)
        for _, plan, floor in found
    ]
    today = Result(problem, "best", before, 0, 0.0)
    return {
        "study": "moves",
        "rows": [_row(budget, result) for (budget, *_), result in zip(found, results, strict=True)],
        "plans": [(result.plan + 1).tolist() for result in results],
        "lower_bounds": [result.lower_bound for result in results],
        "before": (before + 1).tolist(),
        "score_before": today.score,
        "travel_s_before": _travel(today),
        "stopped": stopped,
        "note": "Each budget starts from the plan of the one before, so a run with that budget may "
        "give a slightly different list. Gains are against the best plan with no moves.",
    }


def result_of(problem: Problem, study: MovesStudy, point: int) -> Result:
    """The result whose figures are in one of the study's rows."""
    problem = replace(problem, max_moves=study["rows"][point]["budget"])
    plan, before = (
        np.array(m, dtype=np.int32) - 1 for m in (study["plans"][point], study["before"])
    )
    result = Result(problem, "best", plan, 0, 0.0, lower_bound=study["lower_bounds"][point])
    return replace(result, before=before) if problem.max_moves else result


def _travel(result: Result) -> float:
    return result.problem.objective.in_planner_units(result.measures).travel


def _row(budget: int | str, result: Result) -> MovesRow:
    listed = result.moves
    return {
        "budget": budget,
        "moves": len(listed),
        "score": result.score,
        "gain_percent": gain(result.score_before, result.score),
        "travel_s": _travel(result),
        "move_seconds": listed.seconds,
        "payback_retrievals": listed.payback_retrievals,
        "payback_days": listed.payback_days,
        "hours_a_week": listed.hours_a_week,
    }
