"""From a source to its typed table: the sheet, the columns, and the rows that are asked for."""

from collections.abc import Collection, Sequence
from contextlib import suppress

from solver.files.mapping import FileMapping
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import FILE_CHOICES, ROLES, Source, check_file_size
from solver.files.thresholds import SAME_HEADERS_SHARE
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import LOG_ROLES
from solver.files.to_frames.grouped_layouts import as_one_table
from solver.files.to_frames.grouped_rows import fill_groups, opening_totals, subtotal_rows
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.load_notice import form_as_table
from solver.files.to_frames.marked_values import few_values, leave_out_rows, with_exact_headers
from solver.files.to_frames.roles import TitledTable, guess_roles, sheet_score
from solver.files.to_frames.rule_tables import as_one_rule
from solver.files.to_frames.summary_rows import drop_summary_rows
from solver.files.to_frames.table import Table, find_table, squeezed
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.formats import grids_of
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import as_text
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

_SAMPLE_ROWS = 5


def share_of(headers: Collection[str], others: Collection[str]) -> float:
    """The share of the headers that are among the others, but for case and spaces."""
    known = {*map(squeezed, others)}
    return sum(squeezed(header) in known for header in headers) / max(len(headers), 1)


def open_table(
    source: Source, view: FileView, options: ReadOptions, entries: Sequence[FileMapping] = ()
) -> Table:
    """The table on the named sheet, or else on the one that best suits the choices and the role."""
    _check_choices(source)
    if isinstance(source.data, bytes):
        check_file_size("The file", len(source.data))
    grids = grids_of(source.data, source.encoding, _known_headers, source.is_read_often)
    grids = [*map(form_as_table, grids)]
    if source.role in (None, "rule") and not source.sheet and (rule := as_one_rule(grids)):
        grids = [rule]
    elif options.grouped != "no":
        grids = [*map(as_one_table, grids)]
    view.sheets = [grid.name for grid in grids if grid.name]
    is_named = bool(source.sheet and view.sheets)
    grid = _named(grids, source.sheet or "", view.role) if is_named else None
    if len(grids) > 1:
        grid = _choose_sheet(grids, grid, source, entries, view)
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
    view.values = few_values(table)
    source = with_exact_headers(table, source, view.role)
    leave_out_rows(table, source, view)
    return TypedTable(table, mapping, source, view, options)


def _known_headers(row: Sequence[object]) -> int:
    return len(recognised_fields(row))


def _choose_sheet(
    grids: Sequence[Grid],
    named: Grid | None,
    source: Source,
    entries: Sequence[FileMapping],
    view: FileView,
) -> Grid | None:
    """Also notes in the view what the other sheets seem to be."""
    sheets = []
    for grid in grids:
        with suppress(InputError):
            sheets.append(TitledTable(find_table(grid), grid.name))
    guesses = dict(zip(sheets, guess_roles(sheets), strict=True))
    has_stock = "stock" in guesses.values()
    wanted = [*filter(None, source.columns.values()), *source.where, *source.mark]
    mapped = {
        sheet: entry["role"]
        for sheet in sheets
        for entry in entries
        if share_of(entry["columns"], sheet.table.headers) >= SAME_HEADERS_SHARE
        if share_of(sheet.table.headers, entry["columns"]) >= SAME_HEADERS_SHARE
    }

    def score(sheet: TitledTable) -> tuple[object, ...]:
        is_mapped = sheet in mapped and source.role in (None, mapped[sheet])
        own = sheet_score(sheet, guesses[sheet], source.role, has_stock)
        return share_of(wanted, sheet.table.headers), is_mapped, *own

    best = max(sheets, key=score, default=None)
    chosen = named or (best.table.grid if best else None)
    view.other_roles = {
        sheet.title: guess
        for sheet, guess in guesses.items()
        if sheet.table.grid is not chosen and not sheet.table.grid.hidden
        if len({column.field for column in sheet.table.profiles} - {""}) > 1
        if guess != "goods" or sheet.has("id", "turnover", "mass")
    }
    others = {sheet.title: role for sheet, role in mapped.items() if sheet.table.grid is not chosen}
    view.other_roles, view.mapped_sheets = view.other_roles | others, [*others]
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
