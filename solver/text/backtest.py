"""A backtest in words, for the page, the report and the terminal alike."""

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
    """One sentence: the saving in travel on the later lines, beside the one that was promised."""
    if not study["rows"]:
        return "The backtest was stopped before it had a plan."
    rival, saving = _rival(study), study["savings"][study["reference"]]
    promised, realised = saving["promised_s"], saving["realised_s"]
    opening = f"On {counted(study['lines'], 'later order line')}"
    if promised == realised == 0 and study["reference"] == "today":
        travel = next(row["travel_s"] for row in study["rows"] if row["plan"] == "today")
        why = "no move changes it" if study["max_moves"] else "allow moves to test a saving"
        return f"{opening} today’s layout takes {travel:,.1f} s of travel each way; {why}."
    if promised >= _NOTICED <= realised:
        return (
            f"{opening} the plan saves {realised:,.1f} s of travel each way against {rival}: "
            f"{saving['kept_percent']:.0f} % of the {promised:,.1f} s that it promised."
        )
    return (
        f"{opening} the plan travels {_difference(realised)} against {rival}; "
        f"it promised {_difference(promised)}."
    )


def _difference(saved: float) -> str:
    if abs(saved) < _NOTICED:
        return "the same"
    return f"{abs(saved):,.1f} s {'less' if saved > 0 else 'more'} each way"


def shown_replays(study: BacktestStudy) -> dict[str, GrowthReplays]:
    """The reference and the plan, by name; the reference alone if the plan is no different."""
    reference, replays = study["reference"], study["replays"]
    names = [reference] if replays[reference] == replays["best"] else [reference, "best"]
    return {name: replays[name] for name in names}


def growth_limit(study: BacktestStudy, name: str) -> float:
    return next(row["growth_limit"] for row in study["rows"] if row["plan"] == name)


def limit_in_words(study: BacktestStudy) -> str:
    *others, name = shown_replays(study)
    limit = growth_limit(study, name)
    if limit >= 1:
        text = f"The cranes cope with up to {multiple(limit)} these orders"
    else:
        text = f"The cranes cope with only {multiple(limit)} the orders of the hardest day"
    rivals = [f", against {multiple(growth_limit(study, o))} with {_rival(study)}" for o in others]
    return f"{text}{''.join(rivals)}."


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
