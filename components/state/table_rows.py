"""Reads and splits the task table's rows as the browser holds them, without building a Problem."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

from solver.files.scenarios.rows import goods_from_rows, rows_from_goods
from solver.files.scenarios.types import TaskRow
from solver.model.errors import InputError
from solver.model.rack import Rack

_BETWEEN_BINS = "; "


def normalised(rows: Sequence[TaskRow], rack: Rack) -> list[TaskRow]:
    """Numbers and locations in their standard form, which the other functions here expect.

    A row with a fault stays as the user typed it.
    """
    try:
        standard = rows_from_goods(goods_from_rows(rows, rack), rack)
    except InputError:
        return [normalised([row], rack)[0] for row in rows] if len(rows) > 1 else [*rows]
    for new, old in zip(standard, rows, strict=True):
        if "file" in old:
            new["file"] = old["file"]
    return standard


def changed(row: TaskRow, **values: Any) -> TaskRow:
    return cast(TaskRow, {**row, **values})


def bins_of(row: TaskRow) -> list[str]:
    return row["location"].split(_BETWEEN_BINS) if row.get("location") else []


def with_bins(row: TaskRow, bins: Iterable[str]) -> TaskRow:
    return changed(row, location=_BETWEEN_BINS.join(bins))


def loads_of(row: TaskRow) -> int:
    loads = row.get("loads")
    return loads if isinstance(loads, int) else max(len(bins_of(row)), 1)


def waiting(row: TaskRow) -> int:
    """How many of the row's loads have no bin yet."""
    return max(loads_of(row) - len(bins_of(row)), 0)


def value_of(row: TaskRow, field: str) -> Any:
    """None for a blank, however it is written."""
    value = row.get(field)
    return None if value is False or value == "" else value


def part_of(row: TaskRow, bins: Sequence[str], loads: int) -> TaskRow:
    """Some of the row's loads as a row of their own, with their share of the turnover."""
    turnover = row.get("turnover")
    if isinstance(turnover, int | float) and loads != loads_of(row):
        turnover = turnover * loads / loads_of(row)
    return changed(with_bins(row, bins), loads=loads, turnover=turnover)


def split(row: TaskRow, chosen: Collection[str]) -> tuple[TaskRow | None, TaskRow | None]:
    """The row's loads that are in the `chosen` bins, and its other loads."""
    inside = [code for code in bins_of(row) if code in chosen]
    if len(inside) in (0, loads_of(row)):
        return (row, None) if inside else (None, row)
    outside = [code for code in bins_of(row) if code not in chosen]
    return part_of(row, inside, len(inside)), part_of(row, outside, loads_of(row) - len(inside))


def stock_of(rows: Iterable[TaskRow]) -> set[tuple[str, str]]:
    """Pairs of a bin and a SKU that is in it."""
    return {(code, row["id"]) for row in rows for code in bins_of(row)}


def grouped(rows: Iterable[TaskRow], field: str) -> dict[Any, list[TaskRow]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.get(field)].append(row)
    return dict(groups)


def without_waiting(rows: Iterable[TaskRow], counts: Counter[str]) -> list[TaskRow]:
    """Removes up to `counts[sku]` of each SKU's loads that have no bin."""
    left, kept = counts.copy(), []
    for row in rows:
        taken = min(left[row["id"]], waiting(row))
        left[row["id"]] -= taken
        if taken < loads_of(row):
            kept.append(part_of(row, bins_of(row), loads_of(row) - taken) if taken else row)
    return kept


def with_pins(rows: Iterable[TaskRow], bins: Collection[str], pinned: bool) -> list[TaskRow]:
    """Pins or unpins the loads in these bins. A row with loads elsewhere too becomes two rows."""
    result: list[TaskRow] = []
    for row in rows:
        inside, outside = split(row, bins) if bool(row.get("pinned")) != pinned else (None, row)
        result += filter(None, (inside and changed(inside, pinned=pinned), outside))
    return result
