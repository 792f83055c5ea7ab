"""From a source to its typed table: the sheet, the columns, and the rows that are asked for."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import FILE_CHOICES, ROLES, Source, check_file_size
from solver.files.to_frames.column_questions import ask_about_sites
from solver.files.to_frames.columns import column_of
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import LOG_ROLES
from solver.files.to_frames.grouped_layouts import as_one_table
from solver.files.to_frames.grouped_rows import fill_groups, opening_totals, subtotal_rows
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.load_notice import form_as_table
from solver.files.to_frames.profile import FEW_VALUES
from solver.files.to_frames.roles import TitledTable, guess_roles, sheet_score
from solver.files.to_frames.rule_tables import as_one_rule
from solver.files.to_frames.summary_rows import drop_summary_rows
from solver.files.to_frames.table import Table, find_table
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.formats import grids_of
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import as_text
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

_SAMPLE_ROWS, _FILTERED_COLUMNS = 5, 60


def open_table(source: Source, view: FileView, options: ReadOptions) -> Table:
    """The table on the named sheet, or else on the one that best suits the file's role."""
    _check_choices(source)
    if isinstance(source.data, bytes):
        check_file_size("The file", len(source.data))
    grids = grids_of(source.data, source.encoding, lambda row: len(recognised_fields(row)))
    grids = [*map(form_as_table, grids)]
    if source.role in (None, "rule") and not source.sheet and (rule := as_one_rule(grids)):
        grids = [rule]
    elif options.grouped != "no":
        grids = [*map(as_one_table, grids)]
    view.sheets = [grid.name for grid in grids if grid.name]
    is_named = bool(source.sheet and view.sheets)
    grid = _named(grids, source.sheet or "", view.role) if is_named else None
    if len(grids) > 1:
        grid = _choose_sheet(grids, grid, source.role, view)
    grid = grid or grids[0]
    view.sheet, view.encoding = grid.name, grid.encoding
    table = find_table(grid)
    view.headers, view.rows = table.headers, len(table)
    view.notices = table.notices
    view.sample = [[*map(as_text, row)] for row in table.cells[:_SAMPLE_ROWS]]
    if grid.hidden and not is_named:
        template = "The sheet {sheet:quote} was read, though it is hidden."
        remedy = Remedy("sheet", role=view.role)
        view.ask(Notice("hidden_sheet", template, remedy=remedy, field="sheet", sheet=grid.name))
    return table


def typed_table(file: Evidence, source: Source, options: ReadOptions) -> TypedTable:
    """With only the rows that hold data and pass the user's filter."""
    table, view, mapping = file.table, file.view, file.mapping
    view.columns = {name: table.headers[column] for name, column in mapping.items()}
    view.values = _few_values(table)
    may_be_grouped = options.grouped != "no"
    is_stock = view.role in ("goods", "stock")
    subtotals = None
    if may_be_grouped and is_stock:
        subtotals = subtotal_rows(table, mapping) | opening_totals(table, mapping)
    dropped = drop_summary_rows(
        table, mapping, subtotals, by_sums=view.role not in (*LOG_ROLES, "limits")
    )
    view.count("left out as totals or notes", dropped)
    if may_be_grouped:
        fill_groups(table, mapping, view, has_subtotals=dropped > 2)
    for header, values in source.where.items():
        _filter(table, header, [values] if isinstance(values, str) else values, view)
    if not {table.column(h) for h in source.where if h} & {c.index for c in table.named("site")}:
        ask_about_sites(file)
    return TypedTable(table, mapping, source, view, options)


def _choose_sheet(
    grids: Sequence[Grid], named: Grid | None, role: str | None, view: FileView
) -> Grid | None:
    """Also notes in the view what the other sheets seem to be."""
    sheets = []
    for grid in grids:
        with suppress(InputError):
            sheets.append(TitledTable(find_table(grid), grid.name))
    guesses = dict(zip(sheets, guess_roles(sheets), strict=True))
    has_stock = "stock" in guesses.values()
    best = max(sheets, key=lambda s: sheet_score(s, guesses[s], role, has_stock), default=None)
    chosen = named or (best.table.grid if best else None)
    view.other_roles = {
        sheet.title: guess
        for sheet, guess in guesses.items()
        if sheet.table.grid is not chosen and not sheet.table.grid.hidden
        if len({column.field for column in sheet.table.profiles} - {""}) > 1
        if guess != "goods" or sheet.has("id", "turnover", "mass")
    }
    return chosen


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
    for column in table.profiles[:_FILTERED_COLUMNS]:
        if len(column.distinct) <= FEW_VALUES:
            counts = Counter(table.cells[:, column.index].tolist())
            if 1 < len(counts) <= FEW_VALUES:
                found[column.header] = {
                    as_text(value): rows for value, rows in counts.most_common()
                }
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
