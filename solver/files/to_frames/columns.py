"""Which column holds each field: the user's choices, then what headers and values suggest."""

import re
from collections.abc import Mapping

from solver.files.sources import FIELD_LABELS, PART_FIELDS, ROLE_FIELDS
from solver.files.to_frames.headers import Candidates, rank_of, recognised_fields
from solver.files.to_frames.line_columns import weigh_for_lines
from solver.files.to_frames.location_columns import location_columns
from solver.files.to_frames.numbers import is_blank
from solver.files.to_frames.other_columns import (
    block_columns,
    is_numeric,
    warn_of_counts,
    warn_of_limits,
    warn_of_rival,
)
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import has_word, mentions
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import listed, quoted

# Files were read without these, so a column of words under such a header refuses nothing.
_IF_NUMERIC = ("height", "quantity", "per_pallet", "mass_limit")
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
    if role == "bins":
        plain = [c for c in found.get("mass", ()) if not has_word(table.headers[c], "current|used")]
        found["mass_limit"] = found.get("mass_limit") or plain
        found["blocked"] = [c for c in block_columns(table) if c not in mapping.values()]
    if "location" in fields:
        mapping |= location_columns(table, role, found, picked)
    _weigh_values(table, role, found, mapping)
    for name in fields:
        free = [column for column in found.get(name, ()) if column not in mapping.values()]
        if name in (*picked, "location", "mass_unit", *PART_FIELDS) or not free:
            continue
        mapping[name] = free[0]
        if len(free) > 1 and name not in ("id", "time", "blocked"):
            warn_of_rival(table, role, name, free)
    if "piece_mass" in mapping and "mass" in picked and "piece_mass" not in picked:
        del mapping["piece_mass"]
    if role in ("goods", "stock") and not {"loads", "per_pallet"} & {*mapping, *picked}:
        warn_of_counts(table, role, mapping)
    if role == "bins" and "mass_limit" not in {*mapping, *picked}:
        warn_of_limits(table, mapping)
    return mapping


def column_of(table: Table, name: str, header: str, choice: str = "columns") -> int | None:
    if name not in FIELD_LABELS and choice == "columns":
        template = "{name:quote} is not a field; the fields are {fields}."
        fields = ", ".join(FIELD_LABELS)
        raise InputError(Notice("no_such_field", template, field=choice, name=name, fields=fields))
    try:
        return table.column(header) if header else None
    except LookupError:
        headers = listed([quoted(known) for known in table.headers], 30)
        template = "There is no column {header:quote}, only {headers}."
        raise InputError(
            Notice("no_such_column", template, field=choice, header=header, headers=headers)
        ) from None


def _weigh_values(table: Table, role: str, found: Candidates, mapping: Mapping[str, int]) -> None:
    """A header can mislead, so candidates are dropped, added and reordered by what they hold."""
    for name in _IF_NUMERIC:
        worded = [column for column in found.get(name, ()) if not is_numeric(table, column)]
        found[name] = [column for column in found.get(name, ()) if column not in worded]
        if worded and not found[name] and name in ROLE_FIELDS[role]:
            template = "The column {header:quote} is not used: it holds words, not numbers."
            table.notices.append(Notice("not_numbers", template, header=table.headers[worded[0]]))
    found["turnover"] = [
        c
        for c in found.get("turnover", ())
        if rank_of(table.headers[c]) < 1 or is_numeric(table, c)
    ]
    found["id"] = sorted(found.get("id", ()), key=lambda column: _doubt_as_id(table, role, column))
    found["pallet"] = [
        c for c in found.get("pallet", ()) if _names_pallets(table, c, "loads" in found)
    ]
    if found["quantity"] and found["per_pallet"]:
        counted, packed = (table.headers[found[name][0]] for name in ("quantity", "per_pallet"))
        if mentions(packed, "case") and not mentions(counted, "case") and _counts_pieces(counted):
            found["per_pallet"] = []
    is_stock = role != "orders" and bool({"location", "level"} & mapping.keys())
    for name in ("mass", "piece_mass"):
        found[name] = sorted(found.get(name, ()), key=lambda c: mentions(table.headers[c], "net"))
    is_packed = role in ("goods", "stock") and bool(found["pallet"] or found.get("loads"))
    if not found["mass"] and (is_stock or is_packed):
        found["mass"] = found.get("total_mass", [])
    if role == "orders":
        weigh_for_lines(table, found, mapping)


def _counts_pieces(header: str) -> bool:
    return mentions(header, "piece") or has_word(header, "units")


def _doubt_as_id(table: Table, role: str, column: int) -> tuple[bool, bool]:
    """Whether it is mostly empty, and whether it numbers lines, as 1, 2, 3 or SAP's 10, 20, 30."""
    cells, rows = table.sample(column), len(table.sampled_rows)
    rank = rank_of(table.headers[column])
    if rank < 1 or not all(cell.isdigit() for cell in cells):
        return 2 * len(cells) < rows, False
    in_tens = all(len(cell.lstrip("0")) < 4 and cell.endswith("0") for cell in cells)
    is_key = role == "orders" and len(set(cells)) == len(cells) and rank < 2
    return 2 * len(cells) < rows, in_tens or is_key


def _names_pallets(table: Table, column: int, has_count: bool) -> bool:
    """Under a bare "Pallet" may also stand a count, or a kind such as EUR or 120x80."""
    cells = [cell for cell in table.sample(column) if not is_blank(cell)]
    if rank_of(table.headers[column]) < 1 or not cells:
        return True
    if all(len(cell) < 3 and cell.isdigit() for cell in cells):
        return has_count
    is_kind = any(mentions(cell, "kind_of_pallet") or _SIZE.fullmatch(cell) for cell in cells[:50])
    is_numbered = any(map(str.isdigit, "".join(cells[:50])))
    return is_numbered and not is_kind and 5 * len(set(cells)) >= len(cells)
