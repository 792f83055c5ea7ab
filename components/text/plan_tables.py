"""Today beside the proposed plan. The page and the report take every figure from these rows."""

from collections.abc import Collection
from typing import NamedTuple

from components.text.algorithms import algorithms_table
from components.text.plans import (
    TERM_LABELS,
    TextTable,
    changes_nothing,
    compares_algorithms,
    proposal,
    today_name,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.planning.result import Result
from solver.planning.savings import Comparison
from solver.text.formatting import before_after, change, figure, fixed

TERMS_NOTE = (
    "Crane time is the whole cycle: from the I/O point to the bin, back again, and the handling. "
    "Retrievals per hour are the most that the rack can serve, with its busiest crane working "
    "without a break. "
    "Category spread is the mean distance of a load from the centre of its category."
)


class Row(NamedTuple):
    """Figures as they are shown: `change` is exactly `planned` less `today`."""

    label: str
    today: str
    planned: str
    change: str


def rows_of(result: Result) -> dict[str, Row]:
    """By key. A row is left out where the inputs give nothing to measure."""
    savings, objective = result.savings, result.problem.objective
    times = {
        "retrieval": ("Crane time per retrieval (s)", savings.retrieval_s),
        "hours": ("Crane hours per week", savings.hours_per_week),
    }
    rows = {key: _time_row(label, values) for key, (label, values) in times.items() if values}
    if savings.capacity:
        label = f"Retrievals per hour, {'incl.' if savings.counts_putaways else 'excl.'} put-aways"
        rows["capacity"] = row_of_texts(label, *map(figure, savings.capacity))
    today = objective.measures(result.today_plan)
    _, *before = objective.shown_terms(today)
    _, *after = objective.shown_terms(result.measures)
    keys, labels = ("gravity", "dispersion", "score"), (*TERM_LABELS[1:], "Score (lower is better)")
    values = zip([*before, objective.score(today)], [*after, result.score], strict=True)
    for key, label, (old, new) in zip(keys, labels, values, strict=True):
        if old is not None and new is not None:
            rows[key] = Row(label, fixed(old, 2), fixed(new, 2), change(old, new, 2))
    return rows


def row_of_texts(label: str, first: str, second: str) -> Row:
    """For two figures that are already rounded."""
    before, after = (
        float(text.replace(",", "").removeprefix("under ")) for text in (first, second)
    )
    digits = max(len(text.partition(".")[2]) for text in (first, second))
    return Row(label, first, second, change(before, after, digits))


def _time_row(label: str, values: Comparison) -> Row:
    today, planned, size = before_after(values)
    sign = "" if today == planned else "−" if values.saved > 0 else "+"
    return Row(label, today, planned, sign + size)


def compact_table(scenario: Scenario, shown: Collection[str] = ()) -> TextTable:
    """For the first screen. `shown` names the plans in its two racks."""
    if compares_algorithms(set(shown) & scenario.results.keys()):
        return algorithms_table(scenario)
    table = _table(proposal(scenario), leave_out=("hours", "score"))
    if scenario.inputs.problem.operation != "flow":
        return table
    # Under flow the change does not last, so the first screen does not show it.
    classes = (table.classes or [])[:3]
    return TextTable(table.headers[:3], [row[:3] for row in table.rows], classes)


def today_table(scenario: Scenario) -> TextTable:
    return _table(proposal(scenario))


def _table(result: Result, leave_out: Collection[str] = ()) -> TextTable:
    rows = [row for key, row in rows_of(result).items() if key not in leave_out]
    today, plan = today_name(result.problem), ALGORITHM_NAMES[result.algorithm]
    if changes_nothing(result):
        return TextTable(["", today], [[row.label, row.today] for row in rows], ["", "today"])
    # Under flow the planned figures hold only until the loads have left.
    difference = "Change at first" if result.savings.operation == "flow" else "Change"
    classes = ["", "today", result.algorithm, "gain"]
    return TextTable(["", today, plan, difference], [[*row] for row in rows], classes)
