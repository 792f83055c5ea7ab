"""Which part of a bin code each column holds, where a location is split over several columns.

Sites call a rack face or a position along it a rack, a row or a shelf, so a header's meaning
depends on the other columns.
"""

import re
from collections.abc import Mapping

from solver.files.sources import PART_FIELDS
from solver.files.thresholds import MOST_LEVELS_IN_COLUMN, MOST_PLACES_IN_COLUMN
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.profile import Profile

_ONE_PART = re.compile(r"[^\W\d_]{1,2}|[^\W\d_]?\d{1,3}")


def part_columns(file: Evidence, last: Profile | None) -> dict[str, Profile]:
    """`last` is a "Bin" or "Position" that holds only the last part of the code."""
    parts = {name: found[0] for name in PART_FIELDS if (found := file.named(name))}
    _tell_face_from_row(parts)
    for column in file.named("rack")[:1] + file.named("row")[1:2] + file.named("level")[1:2]:
        _add_part(parts, column)
    if last is not None and _is_last_part(last, parts):
        if "row" in parts and not {"aisle", "column"} & parts.keys():
            parts["column"] = parts.pop("row")
        is_level = "level" not in parts and len(last.distinct) <= MOST_LEVELS_IN_COLUMN
        parts["row" if "row" not in parts else "level" if is_level else "place"] = last
    if "column" in parts and "side" in parts:
        parts["aisle"] = parts.pop("column")
    return parts


def is_one_part(column: Profile) -> bool:
    return 2 * sum(bool(_ONE_PART.fullmatch(c)) for c in column.distinct) > len(column.distinct)


def places_in(*columns: Profile) -> int:
    """How many different places the columns name together."""
    return sum(map(any, set(zip(*(column.by_row for column in columns), strict=True))))


def _add_part(parts: dict[str, Profile], column: Profile) -> None:
    """A "Rack", or a second row or level, becomes the first part that is still missing."""
    has_face, is_rack = "aisle" in parts or "column" in parts, column.field == "rack"
    if "row" not in parts and (has_face or not is_rack):
        parts["row"] = column
    elif not has_face and is_rack:
        parts["column"] = column
    elif not has_face:
        parts["column"], parts["row"] = _left_to_right(parts["row"], column)
    elif is_rack and "side" not in parts and len(column.distinct) <= 2:
        parts["side"] = column
    elif "place" not in parts:
        parts["row"], parts["place"] = _left_to_right(parts["row"], column)


def _is_last_part(column: Profile, parts: Mapping[str, Profile]) -> bool:
    """A "Bin no." that only counts the bins is not."""
    if len(parts) < 2 or "place" in parts:
        return False
    tells_apart = places_in(column, *parts.values()) > places_in(*parts.values())
    return len(parts) == 2 or tells_apart or len(column.distinct) <= MOST_PLACES_IN_COLUMN


def _tell_face_from_row(parts: dict[str, Profile]) -> None:
    """Some sites number their faces as columns, others as rows, and some within each aisle."""
    if "column" not in parts or not {"aisle", "row"} & parts.keys():
        return
    if "row" not in parts:
        parts["row"] = parts.pop("column")
        return
    face, along = parts["column"], parts["row"]
    if along.index < face.index and len(face.distinct) > 2 * len(along.distinct):
        face, along = along, face
    parts["column"], parts["row"] = face, along
    if "aisle" not in parts:
        return
    if places_in(face) == places_in(face, parts["aisle"]):
        del parts["aisle"]
        return
    del parts["column"]
    few, many = sorted((face, along), key=lambda column: (len(column.distinct), column.index))
    if "side" not in parts and len(few.distinct) <= 2:
        parts["side"], parts["row"] = few, many
    elif "place" not in parts:
        parts["row"], parts["place"] = _left_to_right(face, along)


def _left_to_right(one: Profile, other: Profile) -> tuple[Profile, Profile]:
    return (one, other) if one.index < other.index else (other, one)
