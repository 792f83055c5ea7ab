"""Goods as the plain rows of the page's table and of scenario files."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from solver.files.scenarios.types import TaskRow
from solver.files.typed_numbers import typed_number
from solver.model.bin_codes.notation import format_locations, parse_locations
from solver.model.errors import InputError, refuse
from solver.model.goods import Good
from solver.model.limits import MAX_LOADS
from solver.model.notices import Notice
from solver.model.rack import Rack

# The keys that a row has only where they are set, and the field of Good for each.
OPTIONAL_FIELDS = {
    "height": "height",
    "pallet": "pallet",
    "pinned": "pinned",
    "class": "storage_class",
    "lot": "lot",
    "expiry": "expiry",
    "reserved": "reserved",
    "bin_unknown": "bin_unknown",
}
_MARKED = ("pinned", "reserved", "bin_unknown")
_MARKS = {"true": True, "yes": True, "x": True, "1": True, "false": False, "no": False, "0": False}


def rows_from_goods(goods: Iterable[Good], rack: Rack | None = None) -> list[TaskRow]:
    """Locations are in the rack's codes."""
    rows: list[Any] = [
        {
            "id": good.id,
            "turnover": good.turnover,
            "mass": good.mass,
            "category": good.category,
            "loads": good.loads,
            "location": format_locations(good.locations, rack),
            **{
                key: value
                for key, name in OPTIONAL_FIELDS.items()
                if (value := getattr(good, name))
            },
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
    more: dict[str, Any] = {}
    for key, field in OPTIONAL_FIELDS.items():
        if key == "height" or not (value := row.get(key)):
            continue
        more[field] = _MARKS.get(_text(value).lower() or "no") if key in _MARKED else _text(value)
        if more[field] is None:
            template = "{name} must be yes or no, not {value:quote}."
            faults.append(Notice("bad_mark", template, field=key, name=key, value=value))
    try:
        loads = max(len(cells), 1) if loads is None else loads
        return Good(
            _text(name), turnover, mass, _text(category), loads, cells, height, **more
        ), faults
    except InputError as error:
        return None, [*faults, *error.faults]


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
