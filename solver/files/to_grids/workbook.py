"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.files.to_grids.grid import Grid, Value
from solver.model.errors import InputError
from solver.model.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'\br="([A-Z]{1,3})(\d+)"[^<>/]*>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_workbook(data: bytes) -> list[Grid]:
    """Every worksheet, the visible ones first."""
    try:
        if data.startswith(_ZIP):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        found = [meta for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
        found.sort(key=lambda meta: meta.visible != SheetVisibleEnum.Visible)
        grids = {
            meta.name: book.get_sheet_by_name(meta.name).to_python(skip_empty_area=False)
            for meta in found
        }
    except InputError:
        raise
    except Exception as error:  # The readers raise many unrelated types for a damaged file.
        raise InputError(
            f"The workbook cannot be opened; it may be damaged or have a password ({error})."
        ) from None
    if not grids:
        raise InputError("The workbook has no worksheet.")
    return [
        Grid(name, [[_value(cell) for cell in row] for row in grid], [*range(1, len(grid) + 1)])
        for name, grid in grids.items()
    ]


def _value(cell: object) -> Value:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return str(cell).strip()


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to {size / 1e6:,.0f} MB; "
                f"the limit is {MAX_UNPACKED_BYTES / 1e6:,.0f} MB."
            )
        for name in archive.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                _check_extent(archive.read(name))


def _check_extent(xml: bytes) -> None:
    """The reader fills the whole rectangle up to the farthest value, however empty."""
    last_row = last_column = 0
    for match in _FILLED_CELL.finditer(xml):
        column = sum((code - 64) * 26**place for place, code in enumerate(reversed(match[1])))
        last_row, last_column = max(last_row, int(match[2])), max(last_column, column)
    if last_row * last_column > MAX_SHEET_CELLS:
        raise InputError(
            f"A sheet spans {last_row:,} rows and {last_column:,} columns; the limit is "
            f"{MAX_SHEET_CELLS:,} cells. Clear stray values far from the table."
        )
