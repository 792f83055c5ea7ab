"""What a played-back day shows, in words."""

from collections.abc import Sequence
from datetime import date
from typing import TypedDict

from solver.model.wording import counted
from solver.text.formatting import figure

# A smaller change in travel would be shown as 0.0 %.
_NOTICED_PERCENT = 0.05


class Totals(TypedDict):
    loads: int
    metres: float
    travel_seconds: float


def day_in_words(day: str) -> str:
    parsed = date.fromisoformat(day)
    return f"{parsed.day} {parsed:%B %Y}"


def playback_finding(day: str, totals: Sequence[Totals]) -> str:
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


def playback_note(operation: str, is_whole_day: bool, has_putaways: bool) -> str:
    part = "The" if is_whole_day else "The start of the"
    jobs = "with put-aways" if has_putaways else "without put-aways"
    if operation == "flow":
        return f"{part} busiest day that the rule did not learn from, {jobs}. Loads leave for good."
    return f"{part} busiest past day, {jobs}; it is not a forecast. Each SKU keeps its bin."
