"""How many moves? The saving, its cost and the net hours for several budgets."""

from dataclasses import replace
from typing import Any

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
    from solver.algorithms.baselines import nearest_layout
    from solver.algorithms.shared.reslotting import reslotting_of
    from solver.planning.solve import solve_inputs, warm_up_for

    refuse(run_faults(0, None, control.threads))
    problem = inputs.problem.with_max_moves("all")
    movable = movable_stock(problem)
    if not movable:
        message = "No stock can move: this study needs SKUs that have a bin and are not pinned."
        raise InputError(Notice("no_movable_stock", message, field="max_moves"))
    warm_up_for(problem, "best")
    limit, effort = inputs.time_limit, inputs.settings.effort
    with Run("best", control.threads, limit, stop=control.stop) as run:
        reslotting = reslotting_of(problem, inputs.settings, inputs.seed, run)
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

    before, today = reslotting.before, nearest_layout(problem)
    stopped = len(found) < len(planned)
    if not reslotting.required:
        found.insert(0, (0, before, None))
    results = [
        (
            budget,
            Result(problem, "best", plan, 0, 0.0, lower_bound=floor, before=before, today=today),
        )
        for budget, plan, floor in found
    ]
    if inputs.problem.max_moves == "auto" and not stopped:
        # Run with the same seed as on the Plan tab, so that this row has the headline's figures.
        auto = solve_inputs(inputs, "best", stop=control.stop, threads=control.threads)
        if auto.moves and not control.stop():
            place = sum(len(result.moves) <= len(auto.moves) for _, result in results[:-1])
            results.insert(place, ("auto", replace(auto, before=before)))

    rows = [_row(budget, result) for budget, result in results]
    net_hours = {n: row["net_hours"] for n, row in enumerate(rows) if row["net_hours"] is not None}
    unmoved = Result(problem, "best", before, 0, 0.0)
    return {
        "study": "moves",
        "rows": rows,
        "best_row": max(net_hours, key=lambda n: net_hours[n] or 0.0, default=None),
        "payback_days": problem.payback_days,
        "operation": problem.operation,
        "plans": [(result.plan + 1).tolist() for _, result in results],
        "lower_bounds": [result.lower_bound for _, result in results],
        "before": (before + 1).tolist(),
        "score_before": unmoved.score,
        "travel_s_before": _travel(unmoved),
        "stopped": stopped,
        "note": "Savings are against today’s layout. Each budget starts from the plan of the "
        "previous one, so a run with that budget may give a slightly different list.",
    }


def result_of(problem: Problem, study: MovesStudy, point: int, today: Ints | None = None) -> Result:
    """The result whose figures are in one of the study's rows. `today` is as in `Result`."""
    budget: Any = study["rows"][point]["budget"]
    problem = replace(problem, max_moves=budget)
    plan, before = (
        np.array(m, dtype=np.int32) - 1 for m in (study["plans"][point], study["before"])
    )
    bound = study["lower_bounds"][point]
    result = Result(problem, "best", plan, 0, 0.0, lower_bound=bound, today=today)
    return replace(result, before=before) if problem.max_moves else result


def _travel(result: Result) -> float:
    return result.problem.objective.in_planner_units(result.measures).travel


def _row(budget: int | str, result: Result) -> MovesRow:
    savings = result.savings
    return {
        "budget": budget,
        "moves": savings.moves,
        "score": result.score,
        "gain_percent": gain(result.score_before, result.score),
        "travel_s": _travel(result),
        "move_seconds": savings.move_seconds,
        "saving_s": savings.expected_s,
        "saving_percent": savings.expected_percent,
        "payback_retrievals": savings.payback_retrievals,
        "payback_days": savings.payback_days,
        "hours_a_week": savings.saved_hours_per_week,
        "net_hours": savings.net_hours,
    }
