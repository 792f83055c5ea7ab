"""A backtest as a table of text, for the page and the report alike."""

from collections.abc import Callable
from functools import partial
from typing import Any, cast

from components.text.plans import TextTable
from solver.model.wording import NOTHING
from solver.studies.results import BacktestRow, BacktestStudy
from solver.text.backtest import plan_name
from solver.text.formatting import duration, fixed, multiple

_HOUR = "Crane load, busiest hour"


def backtest_table(study: BacktestStudy) -> TextTable:
    """A baseline that has nothing to put away is today's layout again, and is left out."""
    *rivals, best = study["rows"]
    first = next(row for row in rivals if row["plan"] == study["reference"])
    rows = [first, *(row for row in rivals if {**row, "plan": first["plan"]} != first), best]

    def saved(key: str, row: BacktestRow) -> str:
        """In seconds of crane time, which is travel there and back."""
        if row is first or key not in row:
            return NOTHING
        return fixed(2 * (cast(Any, first)[key] - cast(Any, row)[key]), 1)

    lines: dict[str, Callable[[BacktestRow], str]] = {
        "Saving per retrieval, expected (s)": partial(saved, "expected_travel_s"),
        "Saving per retrieval, realised (s)": partial(saved, "travel_s"),
        "Retrieval time, mean": lambda row: duration(row["mean_delivery_s"]),
        "Retrieval time, 95th percentile": lambda row: duration(row["p95_delivery_s"]),
        _HOUR: lambda row: f"{row['busiest_hour_percent']:,.0f} %",
        "Crane load, busiest day": lambda row: f"{row['peak_load_percent']:,.0f} %",
        "Copes with up to, over a day": lambda row: multiple(row["growth_limit"]),
    }
    if "busiest_hour_percent" not in first:
        del lines[_HOUR]
    if study.get("operation") == "flow" or "expected_travel_s" not in first:
        del lines["Saving per retrieval, expected (s)"]
    return TextTable(
        [
            f"At {study['growth']:g} × these orders",
            *(plan_name(study, row["plan"]) for row in rows),
        ],
        [[label, *map(text, rows)] for label, text in lines.items()],
        ["", "", *(row["plan"] for row in rows[1:])],
    )
