"""Where a table says that things stand: in one column, or in a column for each part."""

import re
from collections.abc import Mapping

import pandas as pd

from solver.files.sources import PART_FIELDS, column_flag
from solver.files.to_frames.headers import meaning
from solver.files.to_frames.table import Table
from solver.model.errors import listed, quoted

_RUN = r"(?:[A-Z]{1,2}|\d{1,3})"
# Three short runs, of which two are set apart: 3-7-2, A-14-11, A1-10, B03.2.
_CODE = re.compile(rf"(?=.*\d){_RUN}[-:./_]?{_RUN}[-:./_]{_RUN}(?:[-:./_]?{_RUN}){{0,2}}")
_NO_CODE = re.compile(r"[\d.]+|\d\d?:\d\d(:\d\d)?|\d\d?/\d\d?/\d\d|\d+[-:/_]\d+")


def location_columns(
    table: Table, role: str, found: Mapping[str, list[int]], picked: Mapping[str, int | None]
) -> dict[str, int]:
    """`found` has the free columns by what their headers say, and `picked` the user's choices."""
    chosen = {name: c for name, c in picked.items() if name in PART_FIELDS and c is not None}
    if picked.get("location") is not None or ("location" in picked and not chosen):
        return {}
    parts = {name: c for name, c in _parts(table, found).items() if name not in picked}
    if chosen:
        rival = {"aisle": "column", "column": "aisle"}
        return {name: c for name, c in parts.items() if rival.get(name) not in chosen}

    # Of "Storage location" and "Bin", the one with more codes in it.
    wholes = sorted(found.get("location", ()), key=lambda c: -_distinct_codes(table, c))
    if len(parts) > 2 and {"aisle", "column"} & parts.keys():
        longest = max(map(len, table.sample(wholes[0])), default=0) if wholes else 0
        if 0 < longest < 3 and "place" not in parts and "row" in parts:
            return parts | {"place": wholes[0]}
        if longest < 3 or _places(table, wholes[:1]) < _places(table, [*parts.values()]):
            return parts
    if wholes:
        if len(wholes) > 1 and role != "orders":
            taken, other = (quoted(table.headers[column]) for column in wholes[:2])
            table.warnings.append(f"The location is taken from {taken}; {other} could also be it.")
        return {"location": wholes[0]}
    # A lone "Rack" or "Shelf" may hold the whole code.
    named = [c for name in ("rack", *PART_FIELDS) for c in found.get(name, ())]
    if coded := [column for column in named if _holds_codes(table, column)]:
        return {"location": coded[0]}
    return {} if role == "orders" else _without_a_header(table, role, parts, picked)


def _parts(table: Table, found: Mapping[str, list[int]]) -> dict[str, int]:
    """Sites call a face or a position a rack, a row or a shelf; what else they name decides."""
    parts = {name: found[name][0] for name in PART_FIELDS if found.get(name)}
    loose = [*found.get("rack", ())[:1], *found.get("row", ())[1:2], *found.get("level", ())[1:2]]
    if "aisle" in parts and "column" in parts:
        if "row" in parts:
            del parts["aisle"]
        else:
            parts["row"] = parts.pop("column")
    for column in loose:
        across = "aisle" in parts or "column" in parts
        is_rack = column in found.get("rack", ())
        if "row" not in parts and (across or not is_rack):
            parts["row"] = column
        elif not across and is_rack:
            parts["column"] = column
        elif not across:
            parts["column"], parts["row"] = sorted((parts["row"], column))
        elif is_rack and "side" not in parts and len(set(table.sample(column))) <= 2:
            parts["side"] = column
        elif "place" not in parts:
            parts["row"], parts["place"] = sorted((parts["row"], column))
    if "column" in parts and "side" in parts:
        parts["aisle"] = parts.pop("column")
    return parts


def _distinct_codes(table: Table, column: int) -> int:
    return len({cell for cell in table.sample(column) if re.search(r"\d", cell)})


def _places(table: Table, columns: list[int]) -> int:
    cells = pd.DataFrame(table.cells[:2000, columns], dtype=object)
    return len(cells[(cells != "").any(axis=1)].drop_duplicates())


def _without_a_header(
    table: Table, role: str, parts: Mapping[str, int], picked: Mapping[str, int | None]
) -> dict[str, int]:
    """A file that must have locations takes the one column that looks so; others are warned."""
    free = [
        column
        for column, header in enumerate(table.headers)
        if column not in picked.values()
        if not (named := meaning(header)) or (role == "bins" and named[0] == "id")
    ]
    coded = [column for column in free if _holds_codes(table, column)]
    if role != "goods" and len(coded) == 1:
        header = quoted(table.headers[coded[0]])
        table.warnings.append(f"The location is taken from {header}, which holds bin codes.")
        return {"location": coded[0]}
    if headers := [table.headers[column] for column in (*coded, *parts.values())]:
        how = column_flag(role, "location" if coded else next(iter(parts)), headers[0])
        table.warnings.append(
            f"No location is read, though {listed([*map(quoted, headers)])} may say where goods "
            f"stand. If so, choose the columns ({how}), or occupied cells will be planned as free."
        )
    return {}


def _holds_codes(table: Table, column: int) -> bool:
    cells = {cell for cell in table.sample(column)[:200] if re.search(r"\d", cell)}
    codes = [c for c in cells if _CODE.fullmatch(c.upper()) and not _NO_CODE.fullmatch(c)]
    return 2 * len(codes) > len(cells)
