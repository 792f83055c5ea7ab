"""What a played-back day shows, in words."""

from collections.abc import Sequence
from datetime import date

from solver.model.wording import counted
from solver.studies.results import DayTotals, PutawayStudy
from solver.text.formatting import figure
from solver.text.putaway import compared_with_today, proposed_in_words, proposed_rule

# A smaller change in travel would be shown as 0.0 %.
_NOTICED_PERCENT = 0.05


def day_in_words(day: str) -> str:
    parsed = date.fromisoformat(day)
    return f"{parsed.day} {parsed:%B %Y}"


def playback_finding(day: str, totals: Sequence[DayTotals]) -> str:
    """`totals` has today's, and then the proposal's if there is one."""
    today, proposed = totals[0], totals[-1]
    when, loads = day_in_words(day), counted(proposed["loads"], "load")
    if len(totals) == 1:
        return f"On {when} the cranes carry {loads}."
    if today["loads"] != proposed["loads"] or not today["travel_seconds"]:
        return f"On {when} the cranes carry {loads}, against {today['loads']:,}."
    saved = 100 * (1 - proposed["travel_seconds"] / today["travel_seconds"])
    if abs(saved) < _NOTICED_PERCENT:
        return f"On {when} the cranes carry the same {loads} with as much travel as today."
    change = f"{figure(abs(saved))} % {'less' if saved > 0 else 'more'}"
    return f"On {when} the cranes carry the same {loads} in {change} travel time."


def dedicated_note(is_whole_day: bool, has_putaways: bool, spread_over_hours: float | None) -> str:
    jobs = "with put-aways" if has_putaways else "without put-aways"
    if spread_over_hours:
        jobs += f", spread over {spread_over_hours:g} h because the lines have no times"
    return (
        f"{_part(is_whole_day)} busiest past day, {jobs}; it is not a forecast. Each SKU keeps its "
        "bin. Travel excludes handling."
    )


def flow_note(is_whole_day: bool, study: PutawayStudy) -> str:
    travel = compared_with_today(study, proposed_rule(study))
    return (
        f"{_part(is_whole_day)} busiest of the put-away study’s "
        f"{counted(study['later_days'], 'later day')}, with put-aways. Over all of them, the "
        f"travel with {proposed_in_words(study)} is {travel}."
    )


def _part(is_whole_day: bool) -> str:
    return "The" if is_whole_day else "The start of the"
