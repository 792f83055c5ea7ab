"""A file, the user's choices about it, and the table and mapping that follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from solver.files.delimited import read_delimited
from solver.files.headers import recognised_fields
from solver.files.sheet import Sheet
from solver.files.table import Table, find_table, header_row
from solver.files.workbook import is_workbook, read_workbook
from solver.model.errors import InputError, listed, quoted
from solver.model.goods import FIELDS
from solver.model.limits import MAX_FILE_BYTES


@dataclass(frozen=True)
class Source:
    """`columns` maps a field to a header, or to "" to leave it out; the rest are recognised."""

    name: str
    data: bytes = field(repr=False)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB."
        )


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            check_file_size(str(path), Path(path).stat().st_size)
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return data


def sheets_of(source: Source) -> list[Sheet]:
    check_file_size(source.name, len(source.data))
    if is_workbook(source.data):
        return read_workbook(source.data)
    return [read_delimited(source.data, source.encoding)]


def choose_table(sheets: list[Sheet], name: str | None) -> Table:
    """The table on the named sheet, or else on the first that names the most fields."""
    if name and sheets[0].name:
        for sheet in sheets:
            if sheet.name.strip().casefold() == name.strip().casefold():
                return find_table(sheet)
        names = [quoted(sheet.name) for sheet in sheets]
        raise InputError(f"There is no sheet {quoted(name)}, only {listed(names, 20)}.")
    ranked = sorted(sheets, key=lambda sheet: (-header_row(sheet)[1], not sheet.rows))
    table = find_table(ranked[0])
    if others := [quoted(sheet.name) for sheet in ranked[1:] if header_row(sheet)[1] > 1]:
        table.warnings.append(
            f"Only the sheet {quoted(ranked[0].name)} was read; "
            f"{listed(others)} may hold goods too."
        )
    return table


def map_columns(table: Table, chosen: Mapping[str, str]) -> dict[str, int]:
    """Field to column: the user's choices, then the headers that are recognised."""
    mapping = {}
    for name, header in chosen.items():
        if name not in FIELDS:
            raise InputError(f"{quoted(name)} is not a field; the fields are {', '.join(FIELDS)}.")
        if header and (column := table.column(header)) is None:
            headers = listed([quoted(known) for known in table.headers], 30)
            raise InputError(f"There is no column {quoted(header)}, only {headers}.")
        if header and column is not None:
            mapping[name] = column
    for name, columns in recognised_fields(table.headers).items():
        free = [column for column in columns if column not in mapping.values()]
        if name in chosen or not free:
            continue
        mapping[name] = free[0]
        if len(free) > 1 and name != "id":
            taken, other = (quoted(table.headers[column]) for column in free[:2])
            table.warnings.append(f"The {name} is taken from {taken}; {other} could also be it.")
    return mapping
