"""Files to be read, what each is for, and the user's choices. This imports nothing heavy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from solver.files.to_grids.encoding import ENCODINGS
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.notices import Notice, Remedy

if TYPE_CHECKING:
    from pandas import DataFrame

ROLES = {
    "goods": "SKUs or inbound loads",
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
    "per_pallet": "Pieces per pallet",
    "piece_mass": "Mass per piece",
    "mass_unit": "Mass unit",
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
    "movement": "Movement type",
}
# A location may be split over these columns.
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


def flag_of(role: str, name: str) -> str:
    """The command line's flag for a choice about one file."""
    return "--" + (name if role == "goods" else f"{role}-{name}").replace("_", "-")


def column_remedy(role: str, field_name: str, header: str = ANY_HEADER) -> Remedy:
    """Read the field from the column with this header. An empty header leaves the field out."""
    return Remedy("column", header, role, field_name)


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        template = "{name} is {size:,.0f} MB; the limit is {limit:,.0f} MB."
        raise InputError(
            Notice(
                "file_too_large", template, name=name, size=size / 1e6, limit=MAX_FILE_BYTES / 1e6
            )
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
