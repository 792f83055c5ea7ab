"""A workbook's sheet as read from any format, and the checks of size."""

from dataclasses import dataclass, field
from typing import Any

from solver.files.to_grids.values import Value
from solver.model.errors import InputError
from solver.model.limits import MAX_SHEET_CELLS
from solver.model.notices import Notice

Position = tuple[int, int]


@dataclass
class Sheet:
    """`rows` are by their index from 0, and empty ones may be missing."""

    name: str
    hidden: bool = False
    rows: dict[int, list[Value]] = field(default_factory=dict)

    def get(self, row: int, column: int) -> Value:
        cells = self.rows.get(row, [])
        return cells[column] if column < len(cells) else ""

    def put(self, row: int, column: int, value: Value) -> None:
        check_extent(row + 1, column + 1)
        cells = self.rows.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = value

    def fill_down(self, first: Position, last_row: int) -> None:
        """Copies the value of a vertically merged cell into each of its rows."""
        row, column = first
        if (value := self.get(row, column)) != "":
            for below in range(row + 1, min(last_row, row + len(self.rows)) + 1):
                if below in self.rows:
                    self.put(below, column, value)


@dataclass
class CellDetails:
    """What a file stores about a sheet's cells besides their values."""

    formats: dict[Position, str] = field(default_factory=dict)
    uncalculated: list[Position] = field(default_factory=list)
    merged: list[tuple[Position, int]] = field(default_factory=list)


def over_limit(size: int, limit: int) -> dict[str, Any]:
    """A `size` and its `limit` for a message: in MB, or in bytes where both round to the same."""
    megabytes = {"size": f"{size / 1e6:,.0f} MB", "limit": f"{limit / 1e6:,.0f} MB"}
    if megabytes["size"] != megabytes["limit"]:
        return megabytes
    return {"size": f"{size:,} bytes", "limit": f"{limit:,} bytes ({megabytes['limit']})"}


def check_extent(rows: int, columns: int) -> None:
    """Readers fill the whole rectangle up to the farthest value, however empty."""
    if rows * columns > MAX_SHEET_CELLS:
        template = (
            "A sheet spans {rows:,} rows and {columns:,} columns; the limit is {limit:,} cells. "
            "Clear stray values far from the table."
        )
        raise InputError(
            Notice("sheet_too_large", template, rows=rows, columns=columns, limit=MAX_SHEET_CELLS)
        )
