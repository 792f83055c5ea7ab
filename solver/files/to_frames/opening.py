"""From a source to its typed table: the sheet, the columns, the rows that are asked for."""

from collections import Counter
from collections.abc import Mapping, Sequence

from solver.files.reading import FileView
from solver.files.sources import FILE_CHOICES, ROLES, Source, check_file_size
from solver.files.to_frames.columns import column_of, map_columns
from solver.files.to_frames.header_lines import header_row
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.roles import role_of_sheet, sheet_merit
from solver.files.to_frames.summary_rows import drop_summary_rows
from solver.files.to_frames.table import FEW_VALUES, Table, find_table
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.formats import grids_of
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import as_text
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

_SAMPLE_ROWS, _FILTERED_COLUMNS = 5, 60


def open_table(source: Source, view: FileView) -> Table:
    """The table on the named sheet, or else on the one that best suits the file's role."""
    _check_choices(source)
    if isinstance(source.data, bytes):
        check_file_size("The file", len(source.data))
    grids = grids_of(source.data, source.encoding, lambda row: len(recognised_fields(row)))
    view.sheets = [grid.name for grid in grids if grid.name]
    is_named = bool(source.sheet and view.sheets)
    if is_named:
        grid = _named(grids, source.sheet or "", view.role)
    else:
        grid = max(grids, key=lambda one: sheet_merit(one, source.role)) if grids[1:] else grids[0]
    view.sheet, view.encoding = grid.name, grid.encoding
    view.other_roles = {
        other.name: role_of_sheet(other)
        for other in grids
        if other is not grid and not other.hidden and len(header_row(other)[1]) > 1
    }
    table = find_table(grid)
    view.headers, view.rows = table.headers, len(table)
    view.notices = table.notices
    view.sample = [[*map(as_text, row)] for row in table.cells[:_SAMPLE_ROWS]]
    if grid.hidden and not is_named:
        template = "The sheet {sheet:quote} was read, though it is hidden."
        remedy = Remedy("sheet", role=view.role)
        view.ask(Notice("hidden_sheet", template, remedy=remedy, field="sheet", sheet=grid.name))
    return table


def typed_table(
    table: Table, source: Source, view: FileView, preferred: Mapping[str, str]
) -> TypedTable:
    """`preferred` are columns that another file suggests."""
    mapping = map_columns(table, view.role, {**preferred, **source.columns})
    view.columns = {name: table.headers[column] for name, column in mapping.items()}
    view.values = _few_values(table)
    if view.role == "orders" and "date" not in mapping and "time" in mapping:
        del mapping["time"]
    dropped = drop_summary_rows(table, mapping, by_sums=view.role != "orders")
    view.count("left out as totals or notes", dropped)
    for header, values in source.where.items():
        _filter(table, header, [values] if isinstance(values, str) else values, view)
    return TypedTable(table, mapping, source, view)


def _check_choices(source: Source) -> None:
    choices = {"role": ("Role", ROLES), **FILE_CHOICES}
    for name, (label, captions) in choices.items():
        if name != "encoding" and (value := getattr(source, name)) and value not in [*captions]:
            template = "The {label} is {choices}, not {value:quote}."
            words = {"label": label.lower(), "choices": " or ".join(captions), "value": value}
            raise InputError(Notice("bad_choice", template, field=name, **words))


def _named(grids: Sequence[Grid], name: str, role: str) -> Grid:
    for grid in grids:
        if grid.name.strip().casefold() == name.strip().casefold():
            return grid
    names = listed([quoted(grid.name) for grid in grids], 20)
    template = "There is no sheet {name:quote}, only {names}."
    remedy = Remedy("sheet", role=role)
    raise InputError(
        Notice("no_such_sheet", template, remedy=remedy, field="sheet", name=name, names=names)
    )


def _few_values(table: Table) -> dict[str, dict[str, int]]:
    found = {}
    for column, header in enumerate(table.headers[:_FILTERED_COLUMNS]):
        if len(set(table.sample(column))) <= FEW_VALUES:
            counts = Counter(table.cells[:, column].tolist())
            if 1 < len(counts) <= FEW_VALUES:
                found[header] = {as_text(value): rows for value, rows in counts.most_common()}
    return found


def _filter(table: Table, header: str, wanted: Sequence[object], view: FileView) -> None:
    """`*` keeps every row."""
    column = column_of(table, "", header, "where")
    keys = {str(value).strip().casefold() for value in wanted}
    if column is None or "*" in keys:
        return
    kept = table.rows_where(column, lambda text: text.casefold() in keys)
    if not kept.any():
        held = listed([quoted(as_text(value)) for value in table.distinct(column)[1]], 10)
        raise InputError(
            Notice(
                "filter_matches_nothing",
                "No row has {wanted:quoted-list} in the column {header:quote}, which holds {held}. "
                "Change the filter.",
                remedy=Remedy("where", f"{table.headers[column]}=", view.role),
                field="where",
                wanted=[*map(str, wanted)],
                header=table.headers[column],
                held=held,
            )
        )
    view.count("left out by the filter", int((~kept).sum()))
    table.keep(kept)
