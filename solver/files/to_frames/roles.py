"""What a table is for, guessed from its headers, its ids and its name."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from solver.files.sources import ROLE_FIELDS, ROLES
from solver.files.to_frames.header_lines import header_row
from solver.files.to_frames.headers import rank_of, recognised_fields
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import mentions
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import as_text
from solver.model.goods import FIELDS

Named = Mapping[str, Sequence[int]]

_OF_LOADS = {"loads", "pallet", "quantity"}
_OF_GOODS = _OF_LOADS | {"turnover", "category", "piece_mass"}


def role_of_sheet(grid: Grid) -> str:
    top, named = header_row(grid)
    headers = [] if top is None else [*map(as_text, grid.cells[top])]
    ids = grid.cells[(top or 0) + 1 :, named["id"][0]].tolist() if "id" in named else []
    return _role(headers, named, [name for name in ids if name != ""], grid.name)


def sheet_merit(grid: Grid, role: str | None) -> tuple[int, ...]:
    """A visible sheet of that role, then the one that names the most of its fields."""
    top, named = header_row(grid)
    guess = role_of_sheet(grid)
    holds_loads = guess in ("goods", "stock", "items")
    suits = guess == role if role in ("orders", "bins", "items", "stock") else holds_loads
    fields = FIELDS if role in (None, "goods") else ROLE_FIELDS[role or ""]
    count = sum(name in named for name in (*fields, "piece_mass"))
    is_filled = bool((grid.cells[0 if top is None else top + 1 :][:100] != "").any())
    is_table = is_filled and bool(named)
    return is_table and not grid.hidden, is_table and suits, count, len(named), is_filled


def guess_roles(tables: Sequence[Table], names: Sequence[str], given: Sequence[str]) -> list[str]:
    """Files are judged together: an item master is known by describing another file's goods."""
    named = [recognised_fields(table.headers) for table in tables]
    ids = [_ids(table, fields) for table, fields in zip(tables, named, strict=True)]
    titles = [f"{PurePath(name).stem} {t.grid.name}" for name, t in zip(names, tables, strict=True)]
    roles = [
        given[n] or _role(table.headers, named[n], ids[n], titles[n])
        for n, table in enumerate(tables)
    ]

    def holds_loads(other: int) -> bool:
        is_located = "location" in named[other] or "level" in named[other]
        return roles[other] in ("goods", "stock") or (roles[other] == "orders" and is_located)

    for index in sorted(range(len(tables)), key=lambda one: -len(ids[one])):
        if given[index] or roles[index] not in ("goods", "items"):
            continue
        others = [n for n in range(len(tables)) if n != index and holds_loads(n)]
        own = set(ids[index])
        could_be = len(own) == len(ids[index]) and not _OF_LOADS & named[index].keys()
        describes = any(
            len(own & set(ids[n])) > 0.6 * len(set(ids[n]))
            and any(f in named[index] and f not in named[n] for f in ROLE_FIELDS["items"])
            for n in others
        )
        if (
            roles[index] == "goods"
            and could_be
            and describes
            and not mentions(titles[index], "goods")
        ):
            roles[index] = "items"
    return roles


def _ids(table: Table, named: Named) -> list[str]:
    if "id" not in named:
        return []
    return [as_text(value).casefold() for value in table.cells[:60_000, named["id"][0]] if value]


def _role(headers: Sequence[str], named: Named, ids: Sequence[object], title: str) -> str:
    hints = [role for role in ROLES if mentions(title, role)]
    is_located = "location" in named or (
        "level" in named and len({"aisle", "column", "row", "rack"} & named.keys()) > 0
    )
    if is_bin_list(headers, named) or ("mass_limit" in named and "bins" in hints):
        return "bins"
    repeats = len(set(ids)) < len(ids)
    if "id" in named and not {"turnover", "loads"} & named.keys():
        is_dated = bool({"date", "time"} & named.keys())
        is_stock = bool({"stock", "goods"} & {*hints}) or "pallet" in named
        is_described = bool({"mass", "piece_mass", "per_pallet", "height"} & named.keys())
        if "movement" in named or ("orders" in hints and not is_stock and (repeats or is_dated)):
            return "orders"
        if "order" in named and not is_stock and (repeats or not is_described):
            return "orders"
        is_log = len(set(ids)) < 0.5 * len(ids) if is_located else repeats and not is_described
        if is_dated and is_log and not is_stock:
            return "orders"
    if is_located:
        return "goods" if "goods" in hints else "stock"
    is_master = "items" in hints and not repeats and not _OF_LOADS & named.keys()
    return "items" if is_master and "id" in named and "goods" not in hints else "goods"


def is_bin_list(headers: Sequence[str], named: Named) -> bool:
    """Places, and nothing that stands in them. A bare "No." or "Code" is no good's id."""
    if not {"location", "level"} & named.keys() or _OF_GOODS - {"category"} & named.keys():
        return False
    ranks = [int(rank_of(headers[column])) for column in named.get("id", ())]
    if not ranks:
        return "mass" not in named or "mass_limit" in named
    return {*ranks} <= {1, 3, 4} and bool({"mass_limit", "blocked", "usable"} & named.keys())
