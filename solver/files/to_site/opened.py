"""All of a site's files as typed tables, each with its role, and checked against that role."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from solver.files.mapping import FileMapping, SiteMapping
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import PART_FIELDS, ROLES, Source
from solver.files.thresholds import SAME_HEADERS_SHARE
from solver.files.to_frames.columns import map_columns
from solver.files.to_frames.evidence import Evidence, OtherFiles
from solver.files.to_frames.field_rules import class_columns
from solver.files.to_frames.load_notice import is_load_notice
from solver.files.to_frames.numbers import is_blank
from solver.files.to_frames.opening import open_table, share_of, typed_table
from solver.files.to_frames.roles import TitledTable, guess_roles
from solver.files.to_frames.rule_tables import is_rule, typed_rule
from solver.files.to_frames.table import Table
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.values import as_text
from solver.files.to_site.confirmed import (
    entry_for,
    made_for_other_files,
    with_entry,
    with_new_values_blocked,
)
from solver.files.to_site.role_checks import ask_if_item_master, check_role
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted

LOAD_ROLES = ("goods", "stock")
_VAGUE_IDS = ("", "id", "no", "nr", "序号", "编号")


class _OpenedFile(NamedTuple):
    titled: TitledTable
    source: Source
    view: FileView


@contextmanager
def noting(view: FileView) -> Iterator[None]:
    """Keeps a file's faults in its view, so that the other files are still read."""
    try:
        yield
    except InputError as error:
        view.faults += [fault for fault in error.faults if fault not in view.faults]


def raise_faults(views: Sequence[FileView]) -> None:
    refuse(f.in_file(view.name) for view in views for f in view.faults)


def open_files(
    sources: Sequence[Source],
    views: Sequence[FileView],
    options: ReadOptions = ReadOptions(),  # noqa: B008
    has_bin_list: bool = False,
    mapping: SiteMapping | None = None,
) -> list[TypedTable]:
    """Those that could be opened, with inbound loads and stock first.

    `has_bin_list` says that the caller has a bin list from earlier files.
    """
    opened = []
    for source, view in zip(sources, views, strict=True):
        with noting(view):
            entries = mapping["files"] if mapping else []
            source = _with_confirmed_encoding(source, options, entries)
            table = open_table(source, view, options, entries)
            # A load notice that is given as the bin list can only be meant as a notice.
            if source.role == "bins" and "location" not in source.columns and is_load_notice(table):
                source, view.role = replace(source, role="limits"), "limits"
            title = f"{PurePath(view.name).stem} {table.grid.name}"
            opened.append(_OpenedFile(TitledTable(table, title), source, view))
    if not all(file.source.role for file in opened):
        _guess_roles(opened)
    if mapping:
        opened = _under_mapping(opened, mapping)

    has_bin_list |= any(f.view.role == "bins" and not is_rule(f.titled.table) for f in opened)
    others = OtherFiles(frozenset(file.view.role for file in opened))
    others.bin_classes = frozenset(name for file in opened for name in _bin_classes(file))
    stock = [file.titled for file in opened if file.view.role == "stock"]
    files: list[TypedTable] = []
    for titled, source, view in sorted(opened, key=lambda file: file.view.role not in LOAD_ROLES):
        with noting(view):
            if _only_adds_classes(titled.table, view, has_bin_list):
                files.append(typed_rule(titled.table, source, view, options))
                _mention_other_sheets(source, view, opened)
                continue
            evidence = map_columns(titled.table, view, source, others)
            typed = typed_table(evidence, source, options)
            with_new_values_blocked(typed)
            check_role(evidence, titled)
            ask_if_item_master(view, titled, stock)
            files.append(typed)
            if view.role in LOAD_ROLES and "id" in typed and len(opened) > 1:
                _remember_ids(typed, others)
        _mention_other_sheets(source, view, opened)
    return files


def _with_confirmed_encoding(
    source: Source, options: ReadOptions, entries: Sequence[FileMapping]
) -> Source:
    """The headers can be compared only once they have been decoded."""
    for entry in entries if not source.encoding else ():
        if encoding := entry.get("options", {}).get("encoding"):
            with suppress(InputError):
                table = open_table(trial := replace(source, encoding=encoding), FileView(), options)
                if share_of(entry["columns"], table.headers) >= SAME_HEADERS_SHARE:
                    return trial
    return source


def _under_mapping(opened: Sequence[_OpenedFile], mapping: SiteMapping) -> list[_OpenedFile]:
    files = []
    for titled, source, view in opened:
        with noting(view):
            if entry := entry_for(titled.table, view, mapping, titled.is_called(view.role)):
                source, view.role = with_entry(source, entry, titled.table), entry["role"]
            files.append(_OpenedFile(titled, source, view))
    if (
        "name" in mapping
        and len(files) == len(opened) > 0
        and not any(f.source.confirmed for f in files)
    ):
        raise InputError(made_for_other_files(mapping, mapping["files"][0], files[0].view.headers))
    return files


def _only_adds_classes(table: Table, view: FileView, has_bin_list: bool) -> bool:
    """A rule's table of bins may also be given as the only bin list, and then serves as that."""
    if view.role == "bins" and is_rule(table) and not has_bin_list:
        template = (
            "This table of a put-away rule is the only bin list, and it has no limits on mass or "
            "height. If the site has a bin list, add it too, so that the plan keeps its limits."
        )
        view.warn(Notice("rule_as_bin_list", template, remedy=Remedy("bins", "FILE")))
        return False
    return view.role == "rule" or (view.role in ("items", "bins") and is_rule(table))


def _guess_roles(opened: Sequence[_OpenedFile]) -> None:
    roles = guess_roles([f.titled for f in opened], [f.source.role or "" for f in opened])
    for file, role in zip(opened, roles, strict=True):
        view = file.view
        is_stock = view.role_is_guess and role in ("goods", "items") and _is_located(file)
        view.role = role = "stock" if is_stock else role
        # Beside its own order lines and no stock, a sheet named "Items" is the table to plan.
        is_alone = {*roles, *view.other_roles.values()} == {"items", "orders"}
        if view.role_is_guess and role == "items" and is_alone and view.other_roles:
            view.role = "goods"


def _is_located(file: _OpenedFile) -> bool:
    """Whether the user has chosen a column for the location, and most rows have one."""
    table, headers = file.titled.table, map(file.source.columns.get, ("location", *PART_FIELDS))
    columns = [one for header in headers for one in table.profiles if header == one.header != ""]
    return any(2 * table.rows_where(one.index, is_blank).sum() < len(table) for one in columns)


def _bin_classes(file: _OpenedFile) -> list[str]:
    if file.view.role != "bins":
        return []
    table, header = file.titled.table, file.source.columns.get("class")
    columns = class_columns(Evidence(table, file.view))[:1]
    if header is not None:
        columns = [column for column in table.profiles if column.header == header]
    return [cell.casefold() for column in columns for cell in column.counts]


def _remember_ids(typed: TypedTable, others: OtherFiles) -> None:
    """Other files often use the stock's header for the SKU. A bare "id" does not count."""
    header = typed.header("id")
    if not others.id_header and header.casefold().strip(".") not in _VAGUE_IDS:
        others.id_header = header
    ids = typed.table.distinct(typed.mapping["id"])[1]
    others.ids |= {as_text(name).casefold().lstrip("0") for name in ids}


def _mention_other_sheets(source: Source, view: FileView, opened: Sequence[_OpenedFile]) -> None:
    same_file = [file.view for file in opened if file.source.name == source.name]
    read = {other.sheet for other in same_file}
    view.other_roles = {name: role for name, role in view.other_roles.items() if name not in read}
    view.mapped_sheets = [name for name in view.mapped_sheets if name not in read]
    if view.other_roles and view is same_file[0] and not source.sheet:
        others = [f"{quoted(name)} ({ROLES[r]}?)" for name, r in view.other_roles.items()]
        view.ask(
            Notice(
                "other_sheets",
                "Only the sheet {sheet:quote} was read; {others:list} may matter too. Choose "
                "another sheet, or add the file again in that role.",
                remedy=Remedy("sheet", role=view.role),
                field="sheet",
                sheet=view.sheet,
                others=others,
            )
        )
