"""All of a site's files as typed tables, each with its role and fit for it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from solver.files.reading import FileView
from solver.files.sources import PART_FIELDS, ROLES, Source, column_remedy
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.opening import open_table, typed_table
from solver.files.to_frames.roles import guess_roles, is_bin_list
from solver.files.to_frames.table import Table
from solver.files.to_frames.typed import TypedTable
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

LOAD_ROLES = ("goods", "stock")
_VAGUE_IDS = ("", "id", "no", "nr", "序号", "编号")


@contextmanager
def noting(view: FileView) -> Iterator[None]:
    """Keeps a file's faults in its view, so that the other files are still read."""
    try:
        yield
    except InputError as error:
        view.faults += [fault for fault in error.faults if fault not in view.faults]


def raise_faults(views: Sequence[FileView]) -> None:
    refuse(f.in_file(view.name) for view in views for f in view.faults)


def open_files(sources: Sequence[Source], views: Sequence[FileView]) -> list[TypedTable]:
    """Those that could be opened, with goods and stock first."""
    opened = []
    for source, view in zip(sources, views, strict=True):
        with noting(view):
            opened.append((open_table(source, view), source, view))
    if not all(source.role for _, source, _ in opened):
        tables, names = [table for table, *_ in opened], [view.name for *_, view in opened]
        roles = guess_roles(tables, names, [source.role or "" for _, source, _ in opened])
        for (*_, view), role in zip(opened, roles, strict=True):
            view.role = role
            # Beside its own order lines and no stock, a sheet named "Items" is the goods table.
            is_alone = {*roles, *view.other_roles.values()} == {"items", "orders"}
            if view.role_is_guess and role == "items" and is_alone and view.other_roles:
                view.role = "goods"

    files: list[TypedTable] = []
    for table, source, view in sorted(opened, key=lambda file: file[2].role not in LOAD_ROLES):
        with noting(view):
            typed = typed_table(table, source, view, _same_id_header(table, view, files))
            _check_fits_role(typed)
            files.append(typed)
        _mention_other_sheets(source, view, opened)
    return files


def _same_id_header(table: Table, view: FileView, files: Sequence[TypedTable]) -> dict[str, str]:
    """Order lines and items name goods under the goods' own header, unless that is a bare "id"."""
    headers = [file.header("id") for file in files if "id" in file and file.view.role in LOAD_ROLES]
    shared = [
        h for h in headers if h in table.headers and h.casefold().strip(".") not in _VAGUE_IDS
    ]
    return {"id": shared[0]} if shared and view.role in ("orders", "items") else {}


def _check_fits_role(typed: TypedTable) -> None:
    view, headers = typed.view, typed.table.headers
    named = recognised_fields(headers)

    def lacks(problem: str, field: str) -> InputError:
        among = listed([*map(quoted, headers)], 12)
        template = problem + " among {headers}. Choose the columns."
        remedy = column_remedy(view.role, field)
        return InputError(
            Notice("column_missing", template, remedy=remedy, field="columns", headers=among)
        )

    if view.role == "bins" and not typed.has_locations:
        raise lacks("No column with bin codes was recognised", "location")
    if view.role in ("orders", "items") and "id" not in typed:
        raise lacks("No column with SKU ids was recognised", "id")
    if view.role not in LOAD_ROLES:
        return
    of_goods = {"id", "turnover", "mass", "piece_mass", "category", "loads"}
    if not typed.mapping.keys() & of_goods and not typed.has_locations:
        raise lacks("No column was recognised", "FIELD")
    if typed.has_locations and "id" not in typed.source.columns and is_bin_list(headers, named):
        template = (
            "This looks like a list of bins, since no column names SKUs. Use it as the bin list, "
            "or choose the column of SKU ids."
        )
        remedies = Remedy("bins"), column_remedy(view.role, "id")
        raise InputError(Notice("looks_like_bin_list", template, remedy=remedies, field="role"))
    is_located = any(
        typed.table.sample(typed.mapping[f]) for f in ("location", *PART_FIELDS) if f in typed
    )
    if view.role == "stock" and not is_located and not view.role_is_guess:
        view.ask(
            Notice(
                "stock_without_location",
                "No column gives the location of this stock, so all of it will be put away. If "
                "one does, choose it.",
                remedy=column_remedy("stock", "location"),
                field="columns",
            )
        )
    ids = typed.table.sample(typed.mapping["id"]) if "id" in typed else []
    is_log = {"order", "movement"} & named.keys() and len(set(ids)) < len(ids)
    if is_log and not typed.mapping.keys() & {"turnover", "loads", "pallet"}:
        template = "Each row is read as a load. If the rows are order lines, use the file as that."
        remedy = Remedy("orders")
        view.ask(Notice("looks_like_order_lines", template, remedy=remedy, field="role"))


def _mention_other_sheets(
    source: Source, view: FileView, opened: Sequence[tuple[Table, Source, FileView]]
) -> None:
    read = {v.sheet for _, other, v in opened if other.name == source.name}
    view.other_roles = {name: role for name, role in view.other_roles.items() if name not in read}
    is_first = view is next(v for _, other, v in opened if other.name == source.name)
    if view.other_roles and is_first and not source.sheet:
        others = [f"{quoted(name)} ({ROLES[r].lower()}?)" for name, r in view.other_roles.items()]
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
