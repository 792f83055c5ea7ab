"""Which sheet holds the table, and which column each field."""

from collections.abc import Mapping

from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.table import Table, find_table, header_row
from solver.files.to_grids.grid import Grid
from solver.model.errors import InputError, listed, quoted
from solver.model.goods import FIELDS


def choose_table(sheets: list[Grid], name: str | None) -> Table:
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
    for found, columns in recognised_fields(table.headers).items():
        name = "mass" if found == "piece_mass" else found
        free = [column for column in columns if column not in mapping.values()]
        if name in chosen or name in mapping or name not in (*FIELDS, "mass_unit") or not free:
            continue
        mapping[name] = free[0]
        if len(free) > 1 and name != "id":
            taken, other = (quoted(table.headers[column]) for column in free[:2])
            table.warnings.append(f"The {name} is taken from {taken}; {other} could also be it.")
    return mapping
