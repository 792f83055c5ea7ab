"""Which column holds each field: the user's choices, then what headers and values suggest."""

import re
from collections.abc import Mapping
from itertools import product

from solver.files.sources import FIELD_LABELS, PART_FIELDS, ROLE_FIELDS, column_flag
from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.headers import field_of, rank_of, recognised_fields
from solver.files.to_frames.location_columns import location_columns
from solver.files.to_frames.marks import says_yes
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import has_word, key, mentions, terms, words
from solver.model.errors import Fault, InputError, listed, quoted

Candidates = dict[str, list[int]]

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
            taken, other = (quoted(table.headers[column]) for column in free[:2])
            what = FIELD_LABELS[name].lower()
            table.warnings.append(f"The {what} is taken from {taken}; {other} could also be it.")
    if "piece_mass" in mapping and "mass" in picked and "piece_mass" not in picked:
        del mapping["piece_mass"]
    if role in ("goods", "stock") and not {"loads", "per_pallet"} & {*mapping, *picked}:
        _warn_of_counts(table, role, mapping)
    if role == "bins" and "mass_limit" not in {*mapping, *picked}:
        _warn_of_limits(table, mapping)
    return mapping


def block_columns(table: Table) -> list[int]:
    """All that can close a bin. In a bin list, "Available" with Y and N is no quantity."""
    found = recognised_fields(table.headers)
    available = [
        column
        for column in found.get("quantity", ())
        if key(table.headers[column]) in terms("free")
        if all(says_yes(cell) is not None for cell in set(table.sample(column)))
    ]
    return [
        *found.get("blocked", ()),
        *found.get("usable", ()),
        *available,
        *found.get("status", ()),
    ]


def held_columns(table: Table, quantity: int) -> list[int]:
    """Beside a quantity that counts only free stock: what is reserved, blocked or inspected."""
    if not mentions(table.headers[quantity], "free"):
        return []
    return [
        column
        for column, header in enumerate(table.headers)
        if column != quantity and mentions(header, "held") and not mentions(header, "worth")
        if table.sample(column) and _is_numeric(table, column)
    ]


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
    found["turnover"] = [
        c
        for c in found.get("turnover", ())
        if rank_of(table.headers[c]) < 1 or _is_numeric(table, c)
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
        found["mass"] = found.get("mass") or found.get("piece_mass", [])
        found["movement"] = found.get("movement") or _movement_columns(table)
        found["date"] = found.get("date") or _date_columns(table, mapping)
        found["quantity"].sort(key=lambda column: not mentions(table.headers[column], "outbound"))
        _pair_date_and_time(table, found)


def _is_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in set(table.sample(column)) if not is_blank(cell)]
    texts = [cell for cell in cells if not readings(cell) and cell[0] != "#"]
    return 2 * sum(key(text) not in terms("unlimited") for text in texts) <= len(cells)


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


def _movement_columns(table: Table) -> list[int]:
    """A few kinds of line, of which one says "receipt": under "Type", or beside "issue"."""
    found = []
    for column, header in enumerate(table.headers):
        cells = set(table.sample(column))
        kinds = {*map(key, cells)} if len(cells) <= _FEW_VALUES else set()
        is_type = has_word(header, "type|kind|typ|art|action|operation|activity")
        if kinds & {*terms("inbound")} and (is_type or kinds & {*terms("outbound")}):
            found.append(column)
    return found


def _pair_date_and_time(table: Table, found: Candidates) -> None:
    """Puts a pair first: "Order time" goes with "Order date", not with "Ship date"."""
    for date, time in product(found["date"], found.get("time", ())):
        if {*words(table.headers[date])} & {*words(table.headers[time])}:
            found["date"].sort(key=lambda column: column != date)
            found["time"].sort(key=lambda column: column != time)
            return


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
        is_unknown = field_of(header) in ("", "pallet", "per_pallet")
        is_count = mentions(header, "pallet") or (
            mentions(header, "cell") and mentions(header, "tally")
        )
        if column in mapping.values() or not is_unknown or not is_count:
            continue
        if (cells := table.sample(column)) and all(map(readings, cells)):
            table.warnings.append(
                f"The column {quoted(header)} is not used, and each row is one load. If it counts "
                f"a row's pallets or cells, choose it as the loads "
                f"({column_flag(role, 'loads', header)}); if pieces on a pallet, as per_pallet."
            )


def _warn_of_limits(table: Table, mapping: Mapping[str, int]) -> None:
    for column, header in enumerate(table.headers):
        is_unknown = column not in mapping.values() and not field_of(header)
        if is_unknown and mentions(header, "limit") and _is_numeric(table, column):
            table.warnings.append(
                f"The column {quoted(header)} is not used. If it is the mass that a bin may "
                f"carry, choose it as that ({column_flag('bins', 'mass_limit', header)})."
            )
