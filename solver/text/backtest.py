"""A backtest in words, for the page, the report and the terminal alike."""

from collections.abc import Callable

import numpy as np

from solver.model.wording import counted
from solver.studies.results import BacktestStudy, GrowthReplays
from solver.text.formatting import duration, multiple

_PLAN_NAMES = {
    "today": "Today",
    "random": "Random",
    "nearest": "Closest open bin",
    "best": "Proposed",
}
# Less than this shows as 0.0 s.
_NOTICED = 0.05


def plan_name(study: BacktestStudy, plan: str) -> str:
    """Today's stock, with the inbound loads in the closest open bins, is also called today."""
    return "Today" if plan == study["reference"] and study["has_stock"] else _PLAN_NAMES[plan]


def _rival(study: BacktestStudy) -> str:
    return "today’s layout" if study["has_stock"] else "the closest open bin"


def realised_in_words(study: BacktestStudy) -> str:
    """The crane time that the plan saves on the later lines, beside what was expected."""
    if not study["rows"]:
        return "The backtest was stopped before it had a plan."
    rival, saving = _rival(study), study["savings"][study["reference"]]
    # A retrieval travels there and back.
    expected, realised = (
        2 * saving.get("expected_s", saving["promised_s"]),
        2 * saving["realised_s"],
    )
    opening = f"On {counted(study['lines'], 'later order line')}"
    if saving["promised_s"] == realised == 0 and study["reference"] == "today":
        why = (
            "the plan does not change it" if study["max_moves"] else "allow moves to test a saving"
        )
        return f"{opening} today’s layout is replayed alone; {why}."
    if study.get("operation") == "flow":
        return (
            f"{opening} the plan {_difference(realised)} against {rival}. That fades as the "
            "loads leave."
        )
    outlook = f"{expected:,.1f} s were" if expected >= _NOTICED else "no saving was"
    return (
        f"{opening} the plan {_difference(realised)} against {rival}, if each SKU keeps its bin; "
        f"{outlook} expected."
    )


def _difference(saved: float) -> str:
    if abs(saved) < _NOTICED:
        return "saves no time"
    return f"{'saves' if saved > 0 else 'loses'} {abs(saved):,.1f} s per retrieval"


def shown_replays(study: BacktestStudy) -> dict[str, GrowthReplays]:
    """The reference and the plan, by name; the reference alone if the plan is no different."""
    reference, replays = study["reference"], study["replays"]
    names = [reference] if replays[reference] == replays["best"] else [reference, "best"]
    return {name: replays[name] for name in names}


def growth_limit(study: BacktestStudy, name: str) -> float:
    return next(row["growth_limit"] for row in study["rows"] if row["plan"] == name)


def busiest_hour_growth(study: BacktestStudy, name: str) -> float | None:
    """At this growth, the busiest hour brings one crane a full hour of work."""
    load = next(row.get("busiest_hour_percent") for row in study["rows"] if row["plan"] == name)
    return 100 * study["growth"] / load if load else None


def limit_in_words(study: BacktestStudy) -> str:
    """The room for growth: in the busiest hour if the lines have times, and over a day."""
    *others, name = shown_replays(study)

    def against(growth: Callable[[BacktestStudy, str], float | None]) -> str:
        rivals = filter(None, (growth(study, other) for other in others))
        return "".join(f", against {multiple(one)} with {_rival(study)}" for one in rivals)

    limit, hour = growth_limit(study, name), busiest_hour_growth(study, name)
    if limit >= 1:
        by_day = f"cope with up to {multiple(limit)} these orders{against(growth_limit)}"
    else:
        by_day = f"cope with only {multiple(limit)} the orders of the hardest day"
        by_day += against(growth_limit)
    counting = "counting" if study.get("counts_putaways") else "not counting"
    if hour is None:
        return f"The cranes {by_day}, {counting} put-aways."
    return (
        f"In the busiest hour the cranes keep up with {multiple(hour)} its orders"
        f"{against(busiest_hour_growth)}. Over a whole day they {by_day}, {counting} put-aways."
    )


def growth_in_words(study: BacktestStudy, step: int) -> str:
    """The plan's hardest day and its retrieval times, at one of the study's `growths`."""
    growth, replay = study["growths"][step], study["replays"]["best"]
    load = np.array(replay["load_percent"]) * growth
    day, crane = np.unravel_index(load.argmax(), load.shape)
    overloaded = int((load.max(axis=1) > 100).sum())
    verdict = (
        f"the cranes fall behind on {overloaded} of {counted(len(load), 'day')}"
        if overloaded
        else "the cranes cope"
    )
    with_plan = ", with the proposed plan," if len(shown_replays(study)) > 1 else ""
    return (
        f"At {growth:g} ×{with_plan} {verdict}. The highest load is {load.max():,.0f} %, "
        f"in aisle {study['cranes'][crane]} on {study['days'][day]}. A retrieval takes "
        f"{duration(replay['mean_delivery_s'][step])} on average, and 95 % take at most "
        f"{duration(replay['p95_delivery_s'][step])}."
    )
