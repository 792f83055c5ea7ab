"""The process that opens one workbook: its bytes on stdin, pickled sheets or a refusal on stdout.

A small damaged file can make the workbook library ask for gigabytes and abort, which no `except`
catches. Here that ends only this process. It imports nothing heavy, so that it starts at once.
"""

import contextlib
import io
import pickle
import sys
import zipfile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.files.to_grids.cell_details import ods_details, xls_details, xlsx_details
from solver.files.to_grids.impossible_dates import without_impossible_dates
from solver.files.to_grids.markup import read_markup
from solver.files.to_grids.sheets import CellDetails, Sheet, check_extent, over_limit
from solver.files.to_grids.values import UNCALCULATED, as_shown, value_of
from solver.model.errors import InputError
from solver.model.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES
from solver.model.notices import Notice

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MOST_MEMORY = 3 * 2**30


def sheets_of(data: bytes, encoding: str | None) -> list[Sheet]:
    if not data.startswith((ZIP, OLD_EXCEL)):
        return read_markup(data, encoding)
    details = _zip_details(data) if data.startswith(ZIP) else xls_details(data)
    try:
        return _read_cells(data, details)
    except OverflowError:
        return _read_cells(without_impossible_dates(data), details)


def _read_cells(data: bytes, details: dict[str, CellDetails]) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for meta in book.sheets_metadata:
        if meta.typ != SheetTypeEnum.WorkSheet:
            continue
        found = book.get_sheet_by_name(meta.name)
        last_row, last_column = found.end or (0, 0)
        check_extent(last_row + 1, last_column + 1)
        sheet = Sheet(meta.name, meta.visible != SheetVisibleEnum.Visible)
        for index, row in enumerate(found.to_python(skip_empty_area=False)):
            if row.count("") < len(row):
                sheet.rows[index] = [*map(value_of, row)]
        if (cells := cells + len(sheet.rows) * (last_column + 1)) > MAX_SHEET_CELLS:
            template = "The sheets have more than {limit:,} cells in all."
            raise InputError(Notice("workbook_too_large", template, limit=MAX_SHEET_CELLS))
        own = details.get(meta.name, CellDetails())
        # For ODS, newer versions of calamine raise an error where older ones gave None.
        with contextlib.suppress(NotImplementedError, CalamineError):
            own.merged += [(first, last[0]) for first, last in found.merged_cell_ranges or ()]
        _apply(own, sheet)
        sheets.append(sheet)
    return sheets


def _zip_details(data: bytes) -> dict[str, CellDetails]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if (size := sum(part.file_size for part in archive.infolist())) > MAX_UNPACKED_BYTES:
            template = "The workbook unpacks to {size}; the limit is {limit}."
            sizes = over_limit(size, MAX_UNPACKED_BYTES)
            raise InputError(Notice("workbook_too_large", template, **sizes))
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_details(archive)
        return ods_details(archive) if "content.xml" in archive.namelist() else {}


def _apply(details: CellDetails, sheet: Sheet) -> None:
    for position, number_format in details.formats.items():
        if isinstance(value := sheet.get(*position), float):
            sheet.put(*position, as_shown(value, number_format))
    for position in details.uncalculated:
        sheet.put(*position, UNCALCULATED)
    for first, last_row in details.merged:
        sheet.fill_down(first, last_row)


def _cap_memory() -> None:
    # Only Linux enforces this limit. Elsewhere the parent process watches this one's memory.
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))


def main() -> None:
    _cap_memory()
    answer: list[Sheet] | Notice
    try:
        answer = sheets_of(sys.stdin.buffer.read(), sys.argv[1] or None)
    except InputError as error:
        answer = error.faults[0]
    except MemoryError:
        raise
    except Exception as error:  # The readers raise many unrelated types for a damaged file.
        cause = str(error)[:200]
        advice = " Clear stray values far from the table." if "Cell limit" in cause else ""
        template = "The workbook cannot be opened; it may be damaged or have a password ({cause})."
        answer = Notice("workbook_damaged", template + advice, cause=cause)
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
