"""Does the saving hold, and do the cranes cope? Plan on earlier order lines, replay later ones."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.cranes import cranes_in_use
from solver.model.rack import Ints
from solver.model.wording import counted
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.split import Split, split_lines
from solver.studies.batch import Control
from solver.studies.replay.cranes import Replay, trips_in_words
from solver.studies.replay.jobs import working_seconds
from solver.studies.replay.order_lines import DedicatedLines, FlowLines
from solver.studies.results import BacktestRow, BacktestSaving, BacktestStudy, GrowthReplays

if TYPE_CHECKING:
    from pandas import DataFrame

# The random baseline is a mean over as many plans as this many replayed lines allow.
_LINES_IN_ALL_DRAWS, _FEWEST_DRAWS = 1_000_000, 5
_GROWTHS = (1, 1.1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 300, 1000)
# The growths that are replayed reach this far past the cranes' limit, and at least to twice.
_PAST_THE_LIMIT, _LEAST_GROWTH = 1.2, 2
_GROWTH_WITH_SHARED_TRIPS = (
    " The load is taken to grow in step with the orders. Busier cranes serve more jobs per trip, "
    "so they cope with somewhat more than that."
)
_OPERATIONS = {
    "dedicated": "Each load goes back to its bin.",
    "flow": "Each load frees its bin and is replaced that night, or sooner if it is needed, in "
    "the closest open bin.",
}


def backtest(
    inputs: Inputs, control: Control, lines: "DataFrame | None" = None, **given: Any
) -> BacktestStudy:
    """`lines` has `id` and `time`, and may have `timed`. The options are `BacktestOptions`."""
    # Imported here, so that the page can read a study's tables without loading numba.
    from solver.planning.solve import solve_inputs

    options = BacktestOptions(**given)
    split = split_lines(inputs.problem, lines, options)
    control.progress(0, 1)
    earlier = replace(inputs, problem=split.problem)
    best = solve_inputs(earlier, "best", stop=control.stop, threads=control.threads, bound=False)
    if best.stopped and control.stop():
        return cast(BacktestStudy, {"study": "backtest", "rows": [], "stopped": True, "note": ""})
    plans = baseline_plans_of(split, inputs.seed) | {"best": [best.plan]}
    return replay_study(split, plans, options)


def baseline_plans_of(split: Split, seed: int) -> dict[str, list[Ints]]:
    from solver.algorithms.baselines import baseline_plans

    loads = split.problem.loads
    draws = max(_LINES_IN_ALL_DRAWS // len(split.later.load), _FEWEST_DRAWS)
    today = {} if len(loads.incoming) else {"today": [loads.home]}
    return today | baseline_plans(split.problem, seed, draws)


def replay_study(
    split: Split, plans: dict[str, list[Ints]], options: BacktestOptions
) -> BacktestStudy:
    """A row's figures are the mean over its plans. The `reference` is what `best` replaces."""
    problem, rack = split.problem, split.problem.rack
    lines = (FlowLines if problem.operation == "flow" else DedicatedLines)(problem, split.later)
    served = []
    reference = "today" if "today" in plans else "nearest"
    shown = {name: plans[name][0] for name in (reference, "best")}
    cranes = np.union1d(*(cranes_in_use(problem, plan) for plan in shown.values()))

    def working(replay: Replay) -> np.ndarray:
        return working_seconds(replay.jobs, options.shift_hours)[:, None]

    def figures(plan: Ints) -> list[float]:
        replay = Replay(rack, lines.jobs(plan))
        served.append(int((~replay.jobs.is_putaway).sum()))
        promised, expected = (
            np.average(problem.objective.travel_times(plan), weights=turnover)
            for turnover in (problem.loads.turnover, problem.expected_turnover)
        )
        travel = replay.travel[~replay.jobs.is_putaway].mean()
        peak = (replay.busy_seconds() / working(replay)).max()
        times = _retrieval_times(replay, options.growth)
        return [promised, expected, travel, *times, peak, replay.busiest_hour()]

    def row(name: str) -> BacktestRow:
        means = np.mean([*map(figures, plans[name])], axis=0)
        promised, expected, travel, mean, p95, peak, hour = means.tolist()
        found: BacktestRow = {
            "plan": name,
            "promised_travel_s": promised,
            "travel_s": travel,
            "mean_delivery_s": mean,
            "p95_delivery_s": p95,
            "peak_load_percent": 100 * peak * options.growth,
            "growth_limit": 1 / peak,
            "expected_travel_s": expected,
        }
        if split.has_times:
            found["busiest_hour_percent"] = 100 * hour * options.growth
        return found

    rows = {name: row(name) for name in plans}
    growths = _growths(max(rows[name]["growth_limit"] for name in shown))

    def detail(plan: Ints) -> GrowthReplays:
        replay = Replay(rack, lines.jobs(plan))
        mean, p95 = zip(*(_retrieval_times(replay, growth) for growth in growths), strict=True)
        load = (100 * replay.busy_seconds() / working(replay))[:, cranes]
        return {
            "load_percent": load.round(3).tolist(),
            "mean_delivery_s": [*mean],
            "p95_delivery_s": [*p95],
        }

    return {
        "study": "backtest",
        "lines": len(split.later.load),
        "unknown_lines": split.unknown_lines,
        "undated_lines": split.undated_lines,
        "planning_lines": split.planning_lines,
        "plan_until": split.plan_until,
        "shift_hours": options.shift_hours,
        "growth": options.growth,
        "max_moves": problem.max_moves,
        "rows": [*rows.values()],
        "reference": reference,
        "has_stock": len(problem.loads.incoming) < len(problem.loads),
        "savings": {name: _saving(rows[name], rows["best"]) for name in rows if name != "best"},
        "days": split.days,
        "cranes": [str(rack.labels.aisles[crane]) for crane in cranes],
        "growths": growths,
        "replays": {name: detail(plan) for name, plan in shown.items()},
        "operation": problem.operation,
        "counts_putaways": problem.count_putaways,
        "half_life_days": problem.demand.half_life_days if problem.demand else None,
        "stopped": False,
        "note": _note(split, options, len(split.later.load) - min(served)),
    }


def _retrieval_times(replay: Replay, growth: float) -> tuple[float, float]:
    """Their mean and their 95th percentile."""
    seconds = replay.lead_times(growth)[~replay.jobs.is_putaway]
    return float(seconds.mean()), float(np.percentile(seconds, 95))


def _growths(limit: float) -> list[float]:
    enough = max(_PAST_THE_LIMIT * limit, _LEAST_GROWTH)
    return [*map(float, _GROWTHS[: int(np.searchsorted(_GROWTHS, enough)) + 1])]


def _saving(rival: BacktestRow, best: BacktestRow) -> BacktestSaving:
    promised = rival["promised_travel_s"] - best["promised_travel_s"]
    realised = rival["travel_s"] - best["travel_s"]
    kept = 100 * realised / promised if promised > 1e-9 else None
    expected = rival["expected_travel_s"] - best["expected_travel_s"]
    return BacktestSaving(
        promised_s=promised, realised_s=realised, kept_percent=kept, expected_s=expected
    )


def _note(split: Split, options: BacktestOptions, unplaced: int) -> str:
    problem = split.problem
    putaways = "each with one put-away" if problem.count_putaways else "without put-aways"
    trips = f"{trips_in_words(problem.rack)}," if problem.rack.combines_jobs else "as single cycles"
    left_out = [
        f" Left out: {counted(count, 'line')} {why}."
        for count, why in (
            (split.unknown_lines, "for SKUs that are not in the rack"),
            (split.undated_lines, "without a date"),
            (unplaced, "whose load found no free bin within the rules, under at least one plan"),
        )
        if count
    ]
    with_growth = _GROWTH_WITH_SHARED_TRIPS if problem.rack.combines_jobs else ""
    return (
        f"Planned on the {counted(split.planning_lines, 'order line')} before {split.plan_until}; "
        f"replayed on {counted(len(split.later.load), 'line')} of "
        f"{counted(len(split.days), 'later day')}, {trips} {putaways}. "
        f"{_OPERATIONS[problem.operation]}{''.join(left_out)} "
        f"A crane’s load is its share of a shift of {options.shift_hours:g} h, or of the time from "
        f"the day’s first line to its last where that is longer.{with_growth}"
    )
