"""Does the saving hold, and do the cranes cope? Plan on earlier order lines, replay later ones."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.cranes import cranes_in_use
from solver.model.rack import Floats, Ints
from solver.model.wording import counted
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.replay import Replay, working_seconds
from solver.studies.backtest.split import Split, split_lines
from solver.studies.batch import Control
from solver.studies.results import BacktestRow, BacktestSaving, BacktestStudy, GrowthReplays

if TYPE_CHECKING:
    from pandas import DataFrame

# The random baseline is a mean over as many plans as this many replayed lines allow.
_LINES_IN_ALL_DRAWS, _FEWEST_DRAWS = 1_000_000, 5
_GROWTHS = (1, 1.1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100, 300, 1000)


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
    draws = max(_LINES_IN_ALL_DRAWS // len(split.demand.load), _FEWEST_DRAWS)
    today = {} if len(loads.incoming) else {"today": [loads.home]}
    return today | baseline_plans(split.problem, seed, draws)


def replay_study(
    split: Split, plans: dict[str, list[Ints]], options: BacktestOptions
) -> BacktestStudy:
    """A row's figures are the mean over its plans. The `reference` is what `best` replaces."""
    problem, rack = split.problem, split.problem.rack
    working = working_seconds(split.demand, options.shift_hours)[:, None]
    reference = "today" if "today" in plans else "nearest"
    shown = {name: plans[name][0] for name in (reference, "best")}
    cranes = np.union1d(*(cranes_in_use(problem, plan) for plan in shown.values()))

    def figures(plan: Ints) -> list[float]:
        replay = Replay(rack, plan, split.demand)
        promised = np.average(rack.travel_times[plan], weights=problem.loads.turnover)
        peak = (replay.busy_seconds() / working).max()
        return [promised, replay.travel, *_summary(replay.deliveries(options.growth)), peak]

    def row(name: str) -> BacktestRow:
        promised, travel, mean, p95, peak = np.mean([*map(figures, plans[name])], axis=0).tolist()
        return {
            "plan": name,
            "promised_travel_s": promised,
            "travel_s": travel,
            "mean_delivery_s": mean,
            "p95_delivery_s": p95,
            "peak_load_percent": 100 * peak * options.growth,
            "growth_limit": 1 / peak,
        }

    rows = {name: row(name) for name in plans}
    growths = _growths(max(rows[name]["growth_limit"] for name in shown))

    def detail(plan: Ints) -> GrowthReplays:
        replay = Replay(rack, plan, split.demand)
        mean, p95 = zip(*(_summary(replay.deliveries(growth)) for growth in growths), strict=True)
        load = (100 * replay.busy_seconds() / working)[:, cranes]
        return {
            "load_percent": load.round(3).tolist(),
            "mean_delivery_s": [*mean],
            "p95_delivery_s": [*p95],
        }

    return {
        "study": "backtest",
        "lines": len(split.demand.load),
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
        "stopped": False,
        "note": _note(split, options),
    }


def _summary(deliveries: Floats) -> tuple[float, float]:
    return float(deliveries.mean()), float(np.percentile(deliveries, 95))


def _growths(limit: float) -> list[float]:
    """From today's orders to a step or two past what the cranes can do, and at least to twice."""
    enough = max(1.2 * limit, 2)
    return [*map(float, _GROWTHS[: int(np.searchsorted(_GROWTHS, enough)) + 1])]


def _saving(rival: BacktestRow, best: BacktestRow) -> BacktestSaving:
    promised = rival["promised_travel_s"] - best["promised_travel_s"]
    realised = rival["travel_s"] - best["travel_s"]
    kept = 100 * realised / promised if promised > 1e-9 else None
    return {"promised_s": promised, "realised_s": realised, "kept_percent": kept}


def _note(split: Split, options: BacktestOptions) -> str:
    left_out = [
        f" Left out: {counted(count, 'line')} {why}."
        for count, why in (
            (split.unknown_lines, "for SKUs that are not in the rack"),
            (split.undated_lines, "without a date"),
        )
        if count
    ]
    return (
        f"Planned on the {counted(split.planning_lines, 'order line')} before {split.plan_until}; "
        f"replayed on {counted(len(split.demand.load), 'line')} of "
        f"{counted(len(split.days), 'later day')}, each one single cycle.{''.join(left_out)} "
        f"A crane’s load is its share of a shift of {options.shift_hours:g} h, or of the time from "
        "the day’s first line to its last where that is longer."
    )
