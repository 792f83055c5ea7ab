"""Tables as CSV and XLSX files, in which text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.files.text_guard import guard
from solver.model.plan_table import plan_table
from solver.model.problem import Problem
from solver.model.rack import NONE, Ints, Rack

if TYPE_CHECKING:
    from pandas import DataFrame

Records = Sequence[Mapping[str, Any]]


def depth_words(rack: Rack, cells: np.ndarray) -> np.ndarray:
    """For each cell "front" or "rear". Blank for NONE, and in a single-deep rack."""
    words = np.where(rack.is_rear[cells], "rear", "front")
    return np.where((cells != NONE) & (rack.depth > 1), words, "")


def put_away_table(problem: Problem, plan: Ints) -> "DataFrame":
    """Every load's bin, by aisle. It reads back as the same task with every load in stock."""
    classes = [problem.goods[row].storage_class for row in problem.loads.entry_good.tolist()]
    cells = plan[problem.loads.entry_load]
    more = {"class": classes, "front or rear": depth_words(problem.rack, cells)}
    table = plan_table(problem, plan).assign(**more)
    table = table.sort_values(["column", "row", "level"], kind="stable")
    table = table.assign(location=table["bin"], loads=1)
    # Beside a site's codes, the model's own numbers would mislead the crew.
    numbers = [] if problem.rack.codes else ["column", "row", "level"]
    if numbers:
        table["aisle"] = problem.rack.aisle_of[cells[table.index]] + 1
    table["unconfirmed"] &= table["status"] != "stock"
    table["moved from"] = table["from_bin"].where(table["status"] == "moved", "")
    in_use = [
        name
        for name in ("moved from", "unconfirmed", "height", "pallet", "pinned", *more)
        if table[name].dropna().astype(bool).any()
    ]
    fields = ["turnover", "mass", "category", "loads", "status"]
    return table[["id", "location", "aisle", *numbers, *fields, *in_use]].reset_index(drop=True)


def records_of(table: "DataFrame") -> list[dict[str, Any]]:
    """Plain Python values, with None for a blank."""
    return table.astype(object).where(table.notna(), None).to_dict("records")


def table_bytes(table: "DataFrame | Records", suffix: str, title: str = "") -> bytes:
    """An XLSX workbook if `suffix` ends so, else CSV. Only a workbook has the title."""
    if suffix.lower().endswith("xlsx"):
        return tables_bytes({"rackplan": table}, title)
    return _csv(*_grid(table))


def tables_bytes(tables: "Mapping[str, DataFrame | Records]", title: str = "") -> bytes:
    """An XLSX workbook with a named sheet for each table."""
    from solver.files.exports.workbook import workbook_bytes

    return workbook_bytes({name: _grid(table) for name, table in tables.items()}, title)


def _grid(table: "DataFrame | Records") -> tuple[list[str], list[list[Any]]]:
    import pandas as pd

    frame = table if isinstance(table, pd.DataFrame) else pd.DataFrame(list(table), dtype=object)
    rows = [
        [("yes" if value else "") if isinstance(value, bool) else value for value in row.values()]
        for row in records_of(frame)
    ]
    return [*map(str, frame.columns)], rows


def _csv(headers: list[str], rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([*map(_csv_cell, row)] for row in [headers, *rows])
    # Excel takes a file for UTF-8 only if it has the byte-order mark.
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return guard(value) if isinstance(value, str) else value
