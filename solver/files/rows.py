"""Goods as the plain rows of the page's table and of scenario files."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from solver.files.to_frames.numbers import parse_number, split_unit
from solver.model.cells import format_locations, parse_locations
from solver.model.errors import Fault, InputError, quoted, refuse
from solver.model.goods import FIELDS, Good
from solver.model.limits import MAX_LOADS

TaskRow = dict[str, Any]


def rows_from_goods(goods: Iterable[Good]) -> list[TaskRow]:
    return [
        {
            "id": good.id,
            "turnover": good.turnover,
            "mass": good.mass,
            "category": good.category,
            "loads": good.loads,
            "location": format_locations(good.locations),
        }
        for good in goods
    ]


def goods_from_rows(rows: Sequence[Mapping[str, Any]]) -> list[Good]:
    """One good a row. Raises InputError with a fault for every bad cell."""
    if len(rows) > MAX_LOADS:
        raise InputError(f"The table has {len(rows):,} rows; the limit is {MAX_LOADS:,}.")
    goods, faults = [], []
    for index, row in enumerate(rows):
        good, found = _good(row)
        goods += [good] if good else []
        faults += [Fault(f"Row {index + 1}: {f.message}", f.field, index) for f in found]
    refuse(faults)
    return goods


def _good(row: Mapping[str, Any]) -> tuple[Good | None, list[Fault]]:
    name, turnover, mass, category, loads, location = (row.get(field) for field in FIELDS)
    faults = [] if _text(name) else [Fault("the id is empty.", "id")]
    try:
        cells = parse_locations(_text(location))
    except InputError as error:
        cells = ()
        faults.append(Fault(str(error), "location"))
    numbers = []
    for field, value in (("turnover", turnover), ("mass", mass), ("loads", loads)):
        try:
            numbers.append(typed_number(value))
        except InputError as error:
            numbers.append(None)
            faults.append(Fault(f"{field} {error}", field))
    turnover, mass, loads = numbers
    try:
        loads = max(len(cells), 1) if loads is None else loads
        return Good(_text(name), turnover, mass, _text(category), loads, cells), faults
    except InputError as error:
        return None, [*faults, *error.faults]


def typed_number(value: Any) -> Any:
    """A number as typed on the page, where the decimal mark is a point. None if blank.

    A comma is read as one too, where it cannot be a thousands mark.
    """
    if not isinstance(value, str):
        return value
    if not value.strip():
        return None
    digits, unit = split_unit(value)
    point, comma = parse_number(digits, "."), parse_number(digits, ",")
    if unit or (point is None and comma is None):
        raise InputError(f"{quoted(value)} is not a number.")
    if "," in digits and point is not None and comma is not None:
        raise InputError(f"{quoted(value)} is ambiguous: write {point:g} or {comma:g}.")
    return comma if point is None else point


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
