"""Which column holds each field: the user's choices, then what headers and values suggest."""

import re
from collections.abc import Mapping

from solver.files.sources import FIELD_LABELS, PART_FIELDS, ROLE_FIELDS, column_flag
from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.headers import meaning, recognised_fields
from solver.files.to_frames.location_columns import location_columns
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import has_word, key, mentions, terms, words
from solver.model.errors import Fault, InputError, listed, quoted

Candidates = dict[str, list[int]]

# A header that names the first stands for the second, in a file of that role.
_STAND_INS = {"bins": {"mass": "mass_limit", "usable": "blocked", "status": "blocked"}}
# Files were read without these, so a column of words under such a header refuses nothing.
_IF_NUMERIC = ("height", "quantity", "per_pallet", "mass_limit")
_FEW_VALUES = 30
_SIZE = re.compile(r"\d+ ?[x×*] ?\d+.*")


def map_columns(table: Table, role: str, chosen: Mapping[str, str]) -> dict[str, int]:
    fields = ROLE_FIELDS[role]
    picked = {name: column_of(table, name, header) for name, header in chosen.items()}
    mapping = {name: c for name, c in picked.items() if c is not None and name in fields}
    found = {
        name: free
        for name, columns in recognised_fields(table.headers).items()
        if (free := [column for column in columns if column not in mapping.values()])
    }
    for name, meant in _STAND_INS.get(role, {}).items():
        found[meant] = found.get(meant) or found.get(name, [])
    if "location" in fields:
        mapping |= location_columns(table, role, found, picked)
    _weigh_values(table, role, found, mapping)
    for name in fields:
        free = [column for column in found.get(name, ()) if column not in mapping.values()]
        if name in (*picked, "location", "mass_unit", *PART_FIELDS) or not free:
            continue
        mapping[name] = free[0]
        if len(free) > 1 and name not in ("id", "time"):
            taken, other = (quoted(table.headers[column]) for column in free[:2])
            what = FIELD_LABELS[name].lower()
            table.warnings.append(f"The {what} is taken from {taken}; {other} could also be it.")
    if "piece_mass" in mapping and "mass" in picked and "piece_mass" not in picked:
        del mapping["piece_mass"]
    if role in ("goods", "stock") and not {"loads", "per_pallet"} & {*mapping, *picked}:
        _warn_of_counts(table, role, mapping)
    return mapping


def column_of(table: Table, name: str, header: str, choice: str = "columns") -> int | None:
    if name not in FIELD_LABELS and choice == "columns":
        message = f"{quoted(name)} is not a field; the fields are {', '.join(FIELD_LABELS)}."
        raise InputError([Fault(message, choice)])
    try:
        return table.column(header) if header else None
    except LookupError:
        headers = listed([quoted(known) for known in table.headers], 30)
        message = f"There is no column {quoted(header)}, only {headers}."
        raise InputError([Fault(message, choice)]) from None


def _weigh_values(table: Table, role: str, found: Candidates, mapping: Mapping[str, int]) -> None:
    """A header can mislead, so candidates are dropped, added and reordered by what they hold."""
    for name in _IF_NUMERIC:
        worded = [column for column in found.get(name, ()) if not _is_numeric(table, column)]
        found[name] = [column for column in found.get(name, ()) if column not in worded]
        if worded and not found[name] and name in ROLE_FIELDS[role]:
            header = quoted(table.headers[worded[0]])
            table.warnings.append(f"The column {header} is not used: it holds words, not numbers.")
    found["id"] = sorted(found.get("id", ()), key=lambda column: _doubt_as_id(table, role, column))
    found["pallet"] = [
        c for c in found.get("pallet", ()) if _names_pallets(table, c, "loads" in found)
    ]
    if found["quantity"] and found["per_pallet"]:
        counted, packed = (table.headers[found[name][0]] for name in ("quantity", "per_pallet"))
        if mentions(packed, "case") and not mentions(counted, "case") and _counts_pieces(counted):
            found["per_pallet"] = []
    is_stock = role != "orders" and bool({"location", "level"} & mapping.keys())
    if not found.get("mass") and (is_stock or found["pallet"]):
        found["mass"] = found.get("total_mass", [])
    if role == "orders":
        found["mass"] = found.get("mass") or found.get("piece_mass", [])
        found["movement"] = found.get("movement") or _movement_columns(table)
        found["date"] = found.get("date") or _date_columns(table, mapping)


def _is_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in set(table.sample(column)) if not is_blank(cell)]
    return 2 * sum(bool(readings(cell)) or cell[0] == "#" for cell in cells) >= len(cells)


def _counts_pieces(header: str) -> bool:
    return mentions(header, "piece") or has_word(header, "units")


def _doubt_as_id(table: Table, role: str, column: int) -> tuple[bool, bool]:
    """Whether it is mostly empty, and whether it numbers lines, as 1, 2, 3 or SAP's 10, 20, 30."""
    cells, rows = table.sample(column), len(table.cells[:: len(table) // 2000 + 1])
    rank = (meaning(table.headers[column]) or ("", 0))[1]
    if rank < 1 or not all(cell.isdigit() for cell in cells):
        return 2 * len(cells) < rows, False
    in_tens = all(len(cell.lstrip("0")) < 4 and cell.endswith("0") for cell in cells)
    is_key = role == "orders" and len(set(cells)) == len(cells) and rank < 2
    return 2 * len(cells) < rows, in_tens or is_key


def _names_pallets(table: Table, column: int, has_count: bool) -> bool:
    """Under a bare "Pallet" may also stand a count, or a kind such as EUR or 120x80."""
    cells = [cell for cell in table.sample(column) if not is_blank(cell)]
    if (meaning(table.headers[column]) or ("", 0))[1] < 1 or not cells:
        return True
    if all(len(cell) < 3 and cell.isdigit() for cell in cells):
        return has_count
    is_kind = any(mentions(cell, "kind_of_pallet") or _SIZE.fullmatch(cell) for cell in cells[:50])
    return not is_kind and 5 * len(set(cells)) >= len(cells)


def _movement_columns(table: Table) -> list[int]:
    """Under any header, a few kinds of line of which one says "receipt"."""
    return [
        column
        for column, header in enumerate(table.headers)
        if {"type", "kind", "typ", "art", "action", "operation", "activity"} & {*words(header)}
        if len(kinds := set(table.sample(column))) <= _FEW_VALUES
        if any(key(kind) in terms("inbound") for kind in kinds)
    ]


def _date_columns(table: Table, mapping: Mapping[str, int]) -> list[int]:
    """Under any header, dates in writing."""
    samples = {
        column: cells
        for column in range(len(table.headers))
        if column not in mapping.values() and (cells := table.sample(column)[:20])
        if re.search(r"\d[-/.年 ].*\d", cells[0])
    }
    return [column for column, cells in samples.items() if looks_like_dates(cells).mean() > 0.8]


def _warn_of_counts(table: Table, role: str, mapping: Mapping[str, int]) -> None:
    for column, header in enumerate(table.headers):
        is_unknown = (meaning(header) or ("pallet",))[0] in ("pallet", "per_pallet")
        if column in mapping.values() or not is_unknown or not mentions(header, "pallet"):
            continue
        if (cells := table.sample(column)) and all(map(readings, cells)):
            table.warnings.append(
                f"The column {quoted(header)} is not used, and each row is one load. If it counts "
                f"a row's pallets or cells, choose it as the loads "
                f"({column_flag(role, 'loads', header)}); if pieces on a pallet, as per_pallet."
            )
