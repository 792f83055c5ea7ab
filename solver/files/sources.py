"""Files to be read, what each is for, and the user's choices. This imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from solver.files.to_grids.encoding import ENCODINGS
from solver.model.declared import choice, switch, text, validate
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    from pandas import DataFrame

ROLES = {
    "goods": "Goods or delivery",
    "stock": "Stock",
    "items": "Item master",
    "bins": "Bin list",
    "orders": "Order lines",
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
    "per_pallet": "Pieces a pallet",
    "piece_mass": "Mass of a piece",
    "mass_unit": "Unit of the mass",
    "aisle": "Aisle",
    "column": "Column",
    "side": "Side",
    "row": "Row",
    "level": "Level",
    "place": "Place",
    "mass_limit": "Mass limit",
    "zone": "Zone",
    "blocked": "Blocked",
    "date": "Date",
    "time": "Time",
    "movement": "Kind of movement",
}
# A location may stand in these columns instead of one.
PART_FIELDS = ("aisle", "column", "side", "row", "level", "place")
_OF_GOOD = ("id", "turnover", "mass", "category")
_OF_PIECES = ("per_pallet", "piece_mass", "mass_unit")
_OF_LOAD = (*_OF_GOOD, "loads", "location", "height", "pinned", "pallet", "quantity", *_OF_PIECES)
_OF_LINE = ("id", "date", "time", "quantity", "movement", "mass", "category", "location")
ROLE_FIELDS = {
    "goods": (*_OF_LOAD, *PART_FIELDS),
    "stock": (*_OF_LOAD, *PART_FIELDS),
    "items": (*_OF_GOOD, "height", *_OF_PIECES),
    "bins": ("location", "mass_limit", "height", "zone", "blocked", "mass_unit", *PART_FIELDS),
    "orders": (*_OF_LINE, "mass_unit", *PART_FIELDS),
}
# The choices that are detected unless the user makes them: a label, and captions by value.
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
    values whose rows are read.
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


@dataclass(frozen=True)
class ReadOptions:
    """The choices that hold for all files of a site."""

    bin_pattern: str = text(
        "",
        "Bin pattern",
        help="how the site writes a bin, as {aisle}-{bay}-{level}; auto takes the guess",
    )
    off_rack: str = choice(
        "leave",
        "Rows off the rack",
        {"leave": "Leave out", "incoming": "Put away"},
        help="rows in a place that is no rack cell, as RECEIVING",
    )
    seen_bins_only: bool = switch(
        "Only bins that a file names", help="without a bin list, use no cell that no file names"
    )
    blank_turnover: str = choice(
        "median",
        "A blank turnover is",
        {"median": "The median of the others", "zero": "0: never picked"},
        help="what a good without a turnover counts as",
    )
    leave_out_returns: bool = switch(
        "Leave out returns", help="do not count order lines that are returns or cancellations"
    )

    def __post_init__(self) -> None:
        validate(self)


def flag_of(role: str, name: str) -> str:
    """The command line's flag for a choice about one file."""
    return "--" + (name if role == "goods" else f"{role}-{name}").replace("_", "-")


def column_flag(role: str, field_name: str, header: str = "HEADER") -> str:
    setting = f"{'' if role == 'goods' else role + '_'}{field_name}={header}"
    return f"--column {setting if setting.replace('=', '').isidentifier() else repr(setting)}"


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB."
        )


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            check_file_size(str(path), size := Path(path).stat().st_size)
            # Reading sets aside all that is asked for. Only a pipe does not tell its size.
            data = file.read(size if Path(path).is_file() and size else MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return data
