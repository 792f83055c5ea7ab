"""Where a table says that things stand: in one column, or in a column for each part."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from solver.files.sources import PART_FIELDS, column_remedy
from solver.files.to_frames.bin_codes import are_codes
from solver.files.to_frames.headers import field_of, rank_of
from solver.files.to_frames.other_columns import warn_of_rival
from solver.files.to_frames.table import Table
from solver.model.notices import Notice

_ONE_PART = re.compile(r"[^\W\d_]{1,2}|[^\W\d_]?\d{1,3}")
_MOST_LEVELS, _MOST_PLACES = 12, 4


def location_columns(
    table: Table, role: str, found: Mapping[str, list[int]], picked: Mapping[str, int | None]
) -> dict[str, int]:
    """`found` has the free columns by what their headers say, and `picked` the user's choices."""
    chosen = {name: c for name, c in picked.items() if name in PART_FIELDS and c is not None}
    if picked.get("location") is not None or ("location" in picked and not chosen):
        return {}
    # Of "Storage location" and "Bin", the one with more codes in it.
    wholes = sorted(found.get("location", ()), key=lambda c: -_distinct_codes(table, c))
    # An "Address" may be a customer's.
    wholes = [c for c in wholes if rank_of(table.headers[c]) < 2 or are_codes(table.sample(c))]
    last = next((column for column in wholes if _is_one_part(table, column)), None)
    parts = {name: c for name, c in _parts(table, found, last).items() if name not in picked}
    if chosen:
        rival = {"aisle": "column", "column": "aisle"}
        return {name: c for name, c in parts.items() if rival.get(name) not in chosen}

    if len(parts) > 2 and {"aisle", "column"} & parts.keys():
        coded = [column for column in wholes if not _is_one_part(table, column)]
        if _places(table, coded[:1]) < max(_places(table, [*parts.values()]), 1):
            return parts
    # A lone "Rack" or "Shelf" may hold the whole code, and "Location" only the building's name.
    named = [c for name in ("rack", *PART_FIELDS) for c in found.get(name, ())]
    if not (wholes and _distinct_codes(table, wholes[0])):
        if coded := [column for column in named if are_codes(table.sample(column))]:
            return {"location": coded[0]}
        if role in ("stock", "bins") and len(coded := _unnamed_codes(table, role, picked)) == 1:
            template = "The location is taken from {header:quote}, which holds bin codes."
            table.notices.append(
                Notice("location_by_values", template, header=table.headers[coded[0]])
            )
            return {"location": coded[0]}
    if wholes:
        if len(wholes) > 1 and role != "orders" and _distinct_codes(table, wholes[1]) > 1:
            warn_of_rival(table, role, "location", wholes)
        return {"location": wholes[0]}
    if role != "orders":
        _warn_of_lookalikes(table, role, parts, picked)
    return {}


def _parts(table: Table, found: Mapping[str, list[int]], last: int | None) -> dict[str, int]:
    """Sites call a face or a position a rack, a row or a shelf; what else they name decides.

    `last` is a "Bin" or "Position" that holds no whole code, only the last step to the cell.
    """
    parts = {name: found[name][0] for name in PART_FIELDS if found.get(name)}
    _tell_face_from_row(table, parts)
    loose = [*found.get("rack", ())[:1], *found.get("row", ())[1:2], *found.get("level", ())[1:2]]
    for column in loose:
        across = "aisle" in parts or "column" in parts
        is_rack = column in found.get("rack", ())
        if "row" not in parts and (across or not is_rack):
            parts["row"] = column
        elif not across and is_rack:
            parts["column"] = column
        elif not across:
            parts["column"], parts["row"] = sorted((parts["row"], column))
        elif is_rack and "side" not in parts and _kinds(table, column) <= 2:
            parts["side"] = column
        elif "place" not in parts:
            parts["row"], parts["place"] = sorted((parts["row"], column))
    if last is not None and _is_last_step(table, last, parts):
        if "row" in parts and not {"aisle", "column"} & parts.keys():
            parts["column"] = parts.pop("row")
        is_level = "level" not in parts and _kinds(table, last) <= _MOST_LEVELS
        parts["row" if "row" not in parts else "level" if is_level else "place"] = last
    if "column" in parts and "side" in parts:
        parts["aisle"] = parts.pop("column")
    return parts


def _is_last_step(table: Table, column: int, parts: Mapping[str, int]) -> bool:
    """A "Bin no." that only counts the cells is none."""
    if len(parts) < 2 or "place" in parts:
        return False
    others = [*parts.values()]
    tells_apart = _places(table, [column, *others]) > _places(table, others)
    return len(parts) == 2 or tells_apart or _kinds(table, column) <= _MOST_PLACES


def _tell_face_from_row(table: Table, parts: dict[str, int]) -> None:
    """Some sites number their faces as columns, others as rows, and some within each aisle."""
    if "column" not in parts or not {"aisle", "row"} & parts.keys():
        return
    if "row" not in parts:
        parts["row"] = parts.pop("column")
        return
    face, along = parts["column"], parts["row"]
    if along < face and _kinds(table, face) > 2 * _kinds(table, along):
        face, along = along, face
    parts["column"], parts["row"] = face, along
    if "aisle" not in parts:
        return
    if _places(table, [face]) == _places(table, [face, parts["aisle"]]):
        del parts["aisle"]
        return
    del parts["column"]
    few, many = sorted((face, along), key=lambda column: (_kinds(table, column), column))
    if "side" not in parts and _kinds(table, few) <= 2:
        parts["side"], parts["row"] = few, many
    elif "place" not in parts:
        parts["row"], parts["place"] = sorted((face, along))


def _kinds(table: Table, column: int) -> int:
    return len(set(table.sample(column)))


def _is_one_part(table: Table, column: int) -> bool:
    cells = set(table.sample(column))
    return 2 * sum(bool(_ONE_PART.fullmatch(cell)) for cell in cells) > len(cells)


def _distinct_codes(table: Table, column: int) -> int:
    return len({cell for cell in table.sample(column) if re.search(r"\d", cell)})


def _places(table: Table, columns: Sequence[int]) -> int:
    cells = pd.DataFrame(table.sampled_rows[:, columns], dtype=object)
    return len(cells[(cells != "").any(axis=1)].drop_duplicates())


def _unnamed_codes(table: Table, role: str, picked: Mapping[str, int | None]) -> list[int]:
    """In a bin list, a bare "Code" or "No." is the bin's."""
    free = {c: field_of(h) for c, h in enumerate(table.headers) if c not in picked.values()}
    coded = [c for c, field in free.items() if not field and are_codes(table.sample(c))]
    if role != "bins":
        return coded
    ids = [c for c, field in free.items() if field == "id" or len(table.headers) == 1]
    coded = [c for c in ids if are_codes(table.sample(c))] or coded
    return coded or [c for c in ids if _distinct_codes(table, c) and not _is_one_part(table, c)]


def _warn_of_lookalikes(
    table: Table, role: str, parts: Mapping[str, int], picked: Mapping[str, int | None]
) -> None:
    coded = _unnamed_codes(table, role, picked)
    axes = [c for c, header in enumerate(table.headers) if header.casefold() in ("x", "y", "z")]
    columns = [*coded, *parts.values(), *(axes if len(axes) > 1 else ())]
    if headers := [table.headers[column] for column in columns]:
        field = "location" if coded else next(iter(parts), "column")
        table.notices.append(
            Notice(
                "location_not_read",
                "No location is read, though {headers:quoted-list} may say where the loads are. "
                "If so, choose the columns, or occupied bins will be planned as free.",
                remedy=column_remedy(role, field, headers[0]),
                headers=headers,
            )
        )
