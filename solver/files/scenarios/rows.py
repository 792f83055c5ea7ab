"""Goods as the plain rows of the page's table and of scenario files."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from solver.files.scenarios.types import TaskRow
from solver.files.to_frames.numbers import parse_number, split_unit
from solver.model.bin_codes.notation import format_locations, parse_locations
from solver.model.errors import InputError, refuse
from solver.model.goods import SITE_FIELDS, Good
from solver.model.limits import MAX_LOADS
from solver.model.notices import Notice
from solver.model.rack import Rack

_MARKS = {"true": True, "yes": True, "x": True, "1": True, "false": False, "no": False, "0": False}


def rows_from_goods(goods: Iterable[Good], rack: Rack | None = None) -> list[TaskRow]:
    """Locations are in the rack's codes. A row has height, pallet and pinned only where set."""
    rows: list[Any] = [
        {
            "id": good.id,
            "turnover": good.turnover,
            "mass": good.mass,
            "category": good.category,
            "loads": good.loads,
            "location": format_locations(good.locations, rack),
            **{name: value for name in SITE_FIELDS if (value := getattr(good, name))},
        }
        for good in goods
    ]
    return rows


def goods_from_rows(rows: Sequence[Mapping[str, Any]], rack: Rack | None = None) -> list[Good]:
    """One Good per row. Raises InputError with a fault for every bad cell."""
    if len(rows) > MAX_LOADS:
        template = "The table has {rows:,} rows; the limit is {limit:,}."
        raise InputError(Notice("too_many_rows", template, rows=len(rows), limit=MAX_LOADS))
    goods, faults = [], []
    for index, row in enumerate(rows):
        good, found = _good(row, rack)
        goods += [good] if good else []
        faults += [_in_row(fault, index) for fault in found]
    refuse(faults)
    return goods


def _in_row(fault: Notice, index: int) -> Notice:
    placed = Notice(fault.code, "Row {number}: {cause}", number=index + 1, cause=fault.message)
    return placed.at(fault.field, index)


def _good(row: Mapping[str, Any], rack: Rack | None) -> tuple[Good | None, list[Notice]]:
    name, category, location = map(row.get, ("id", "category", "location"))
    faults = [] if _text(name) else [Notice("empty_id", "the id is empty.", field="id")]
    try:
        cells = parse_locations(_text(location), rack)
    except InputError as error:
        cells = ()
        faults += [fault.at("location") for fault in error.faults]
    numbers = []
    for field in ("turnover", "mass", "loads", "height"):
        try:
            numbers.append(typed_number(row.get(field)))
        except InputError as error:
            numbers.append(None)
            (fault,) = error.faults
            faults.append(
                Notice(fault.code, "{name} {cause}", field=field, name=field, cause=fault.message)
            )
    turnover, mass, loads, height = numbers
    if (pinned := _MARKS.get(_text(row.get("pinned")).lower() or "no")) is None:
        template = "pinned must be yes or no, not {value:quote}."
        faults.append(Notice("bad_mark", template, field="pinned", value=row["pinned"]))
    site = height, bool(pinned), _text(row.get("pallet"))
    try:
        loads = max(len(cells), 1) if loads is None else loads
        return Good(_text(name), turnover, mass, _text(category), loads, cells, *site), faults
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
        raise InputError(Notice("not_a_number", "{value:quote} is not a number.", value=value))
    if "," in digits and point is not None and comma is not None:
        template = "{value:quote} is ambiguous: write {point:g} or {comma:g}."
        raise InputError(
            Notice("ambiguous_number", template, value=value, point=point, comma=comma)
        )
    return comma if point is None else point


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
