"""A backtest in words, for the page, the report and the terminal alike."""

import math

import numpy as np

from solver.model.wording import counted
from solver.studies.batch import Study

_PLAN_NAMES = {"today": "Today", "random": "Random", "nearest": "Nearest first", "best": "Proposed"}
# Less than this shows as 0.0 s.
_NOTICED = 0.05


def plan_name(study: Study, plan: str) -> str:
    """Today's stock with its delivery put away nearest first is called today, too."""
    return "Today" if plan == study["reference"] and study["has_stock"] else _PLAN_NAMES[plan]


def _rival(study: Study) -> str:
    return "today’s layout" if study["has_stock"] else "nearest first"


def realised_in_words(study: Study) -> str:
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


def shown_replays(study: Study) -> dict[str, Study]:
    """The reference and the plan, by name; the reference alone if the plan is no different."""
    reference, replays = study["reference"], study["replays"]
    names = [reference] if replays[reference] == replays["best"] else [reference, "best"]
    return {name: replays[name] for name in names}


def growth_limit(study: Study, name: str) -> float:
    return next(row["growth_limit"] for row in study["rows"] if row["plan"] == name)


def times(factor: float) -> str:
    """Rounded down, so that the figure claims no more than the cranes can do."""
    steps = 10 if factor >= 1 else 100
    return f"{math.floor(factor * steps + 1e-9) / steps:,g} ×"


def limit_in_words(study: Study) -> str:
    *others, name = shown_replays(study)
    limit = growth_limit(study, name)
    if limit >= 1:
        text = f"The cranes cope with up to {times(limit)} these orders"
    else:
        text = f"The cranes cope with only {times(limit)} the orders of the hardest day"
    rivals = [f", against {times(growth_limit(study, o))} with {_rival(study)}" for o in others]
    return f"{text}{''.join(rivals)}."


def growth_in_words(study: Study, step: int) -> str:
    """The plan's hardest day and its delivery times, at one of the study's `growths`."""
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
        f"in aisle {study['cranes'][crane]} on {study['days'][day]}. A delivery takes "
        f"{span(replay['mean_delivery_s'][step])} on average, and 95 % take at most "
        f"{span(replay['p95_delivery_s'][step])}."
    )


def span(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
