"""Files to be read, what each is for, and the user's choices. This imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from solver.files.to_grids.encoding import ENCODINGS
from solver.files.to_grids.sheets import over_limit
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.notices import Notice, Remedy

if TYPE_CHECKING:
    from pandas import DataFrame

    from solver.files.mapping import FileMapping

ROLES = {
    "goods": "SKUs or inbound loads",
    "stock": "Stock",
    "items": "Item master",
    "bins": "Bin list",
    "orders": "Order lines",
    "movements": "Movements",
    "limits": "Load notice",
    "rule": "Put-away rule",
}
FIELD_LABELS = {
    "id": "Id",
    "turnover": "Turnover",
    "mass": "Mass",
    "category": "Category",
    "loads": "Loads",
    "location": "Location",
    "height": "Height",
    "pinned": "Pinned",
    "pallet": "Pallet id",
    "quantity": "Quantity",
    "per_pallet": "Pieces per pallet",
    "piece_mass": "Mass per piece",
    "tare": "Tare (added to the mass)",
    "mass_unit": "Mass unit",
    "aisle": "Aisle",
    "column": "Column",
    "side": "Side",
    "row": "Row",
    "level": "Level",
    "place": "Place",
    "depth": "Depth (front or rear)",
    "mass_limit": "Mass limit",
    "beam_limit": "Beam limit",
    "bay_limit": "Bay limit",
    "zone": "Zone",
    "blocked": "Blocked",
    "date": "Date",
    "time": "Time",
    "movement": "Direction or movement type",
    "quantity_in": "Quantity in",
    "quantity_out": "Quantity out",
    "to_location": "To-bin",
    "date_out": "Date of retrieval",
    "class": "Storage class (ABC)",
    "unit": "Unit of the quantity",
    "lot": "Lot",
    "expiry": "Expiry date",
    "reserved": "Reserved",
    "incoming": "Incoming",
    "occupied": "Occupied",
    "usable": "Usable",
}
# A location may be split over these columns.
PART_FIELDS = ("aisle", "column", "side", "row", "level", "place")
# The limits that several bins share.
SHARED_LIMITS = ("beam_limit", "bay_limit")
_OF_PLACE = (*PART_FIELDS, "depth")
_OF_GOOD = ("id", "turnover", "mass", "category", "class")
_OF_PIECES = ("per_pallet", "piece_mass", "tare", "mass_unit", "unit")
_OF_LOAD = (*_OF_GOOD, "loads", "location", "height", "pinned", "pallet", "quantity", *_OF_PIECES)
_OF_STOCK = (*_OF_LOAD, "lot", "expiry", "reserved", "incoming", *_OF_PLACE)
_OF_BIN = ("location", "mass_limit", "height", "zone", "class", "blocked", "occupied", "usable")
_OF_DIRECTION = ("movement", "quantity_in", "quantity_out")
_OF_LINE = ("date", "time", "quantity", "mass", "category", "location", "mass_unit", *_OF_PLACE)
# Columns are given to a role's fields in this order.
ROLE_FIELDS = {
    "goods": _OF_STOCK,
    "stock": _OF_STOCK,
    "items": (*_OF_GOOD, "height", *_OF_PIECES),
    "bins": (*_OF_BIN, *SHARED_LIMITS, "mass_unit", *_OF_PLACE),
    "orders": ("id", *_OF_DIRECTION, *_OF_LINE),
    "movements": (
        *("id", *_OF_DIRECTION, "date_out", "date", "time", "loads", "quantity", "unit", "pallet"),
        *("category", "location", "to_location", *_OF_PLACE, "mass", "height", "mass_unit"),
    ),
    "limits": (*SHARED_LIMITS, "mass_unit", "aisle", "column", "side", "row", "level"),
    "rule": ("id", "location", "class"),
}
# What the user can say about the rows that have some value in a column.
KEEP, LEAVE, BLOCKED, OCCUPIED, HELD = "keep", "leave", "blocked", "occupied", "held"
_KEPT = {KEEP: "Keep", LEAVE: "Leave out"}
_STATES = {KEEP: "Free", BLOCKED: "Blocked", HELD: "On hold: stock stays", OCCUPIED: "Occupied"}
MARKS = {
    **dict.fromkeys(ROLES, _KEPT),
    **dict.fromkeys(("goods", "stock"), _KEPT | {HELD: "On hold: never move"}),
    **dict.fromkeys(("orders", "movements"), _KEPT | {"in": "Put-away", "out": "Retrieval"}),
    "bins": _STATES | {LEAVE: "Leave out"},
}
# As a value or a header, this stands for all others.
ANY = "*"
# In a remedy, this stands for a header that the user still has to choose.
ANY_HEADER = "HEADER"
# Settings that are detected unless the user chooses them: a label, and a caption for each value.
FILE_CHOICES = {
    "encoding": ("Encoding", ENCODINGS),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "mass_unit": ("Mass unit", {unit: unit for unit in ("kg", "g", "t", "lb", "oz")}),
    "height_unit": ("Height unit", {unit: unit for unit in ("m", "cm", "mm", "in", "ft")}),
    "date_order": (
        "Date order",
        {"day": "Day first: 31/12/26", "month": "Month first: 12/31/26", "year": "Year first"},
    ),
}


@dataclass(frozen=True, eq=False)
class Source:
    """A file, with None for whatever is to be detected.

    `columns` maps a field to a header, or to "" to leave it out. `where` maps a header to the
    values whose rows are read, and `mark` to one of MARKS for each value. The `unused` columns are
    not looked at. The `confirmed` mapping has `confirmed_columns` in this file, by field.
    With `is_read_often`, its table is kept in memory for a while.
    """

    name: str
    data: "bytes | DataFrame" = field(repr=False)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    role: str | None = None
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    mass_unit: str | None = None
    height_unit: str | None = None
    date_order: str | None = None
    mark: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    unused: Sequence[str] = ()
    confirmed: "FileMapping | None" = None
    confirmed_columns: Mapping[str, str] = field(default_factory=dict)
    is_read_often: bool = False


class Marks:
    """The user's marks for the values of one column, whatever their letter case."""

    def __init__(self, source: Source, header: str) -> None:
        own = source.mark.get(header, {})
        self._marks = {value.strip().casefold(): mark for value, mark in own.items()}

    def __bool__(self) -> bool:
        return bool(self._marks)

    def of(self, value: str) -> str | None:
        return self._marks.get(value.casefold()) or self._marks.get(ANY)


def column_remedy(role: str, field_name: str, header: str = ANY_HEADER) -> Remedy:
    """Read the field from the column with this header. An empty header leaves the field out."""
    return Remedy("column", header, role, field_name)


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        template = "{name} is {size}; the limit is {limit}."
        raise InputError(
            Notice("file_too_large", template, name=name, **over_limit(size, MAX_FILE_BYTES))
        )


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            check_file_size(str(path), size := Path(path).stat().st_size)
            # read(n) allocates n bytes at once, so ask for the limit only if the size is unknown.
            data = file.read(size if Path(path).is_file() and size else MAX_FILE_BYTES + 1)
    except OSError as error:
        template = "{path} cannot be read: {cause}."
        raise InputError(
            Notice("file_unreadable", template, path=str(path), cause=error.strerror)
        ) from None
    return data
