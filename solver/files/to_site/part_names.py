"""Guesses which piece of a bin code is the aisle, the row and the level. The first rule wins."""

from collections.abc import Sequence

from solver.files.thresholds import MOST_PLACES, SHORTEST_AISLE, USUAL_LEVELS, USUAL_PLACES
from solver.files.to_site.code_pieces import Piece

Names = list[str] | None

_SIDE_PAIRS = [{"l", "r"}, {"e", "w"}, {"n", "s"}, {"g", "d"}]


def part_names(pieces: Sequence[Piece]) -> Names:
    rules = (_two_parts, _three_parts, _with_depth, _with_side, _four_parts, _with_numbered_depth)
    return next(filter(None, (rule(pieces) for rule in rules)), None)


def names_around_level(pieces: Sequence[Piece], level: int) -> Names:
    """Where a level column has shown which piece is the level."""
    others = ["column", "row", "place"][: len(pieces) - 1]
    if len(pieces) == 2:
        others = ["row"]
    return [*others[:level], "level", *others[level:]] if 1 < len(pieces) < 5 else None


def one_long_aisle(pieces: Sequence[Piece]) -> Names:
    """700-01-A-01 to 700-20-A-01 is twenty rows of aisle 700, not twenty aisles of one row."""
    if len(pieces) != 4 or pieces[0].kinds > 1 or not pieces[1].before:
        return None
    _, along, third, last = pieces
    level, place = (last, third) if last.is_lettered and not third.is_lettered else (third, last)
    if level.kinds == 1 < place.kinds - 2:
        level, place = place, level
    is_long = along.kinds >= max(SHORTEST_AISLE, 2 * level.kinds, 4 * place.kinds)
    if not is_long or place.kinds > USUAL_PLACES:
        return None
    return ["column", "row", *(["level", "place"] if level is third else ["place", "level"])]


def _two_parts(pieces: Sequence[Piece]) -> Names:
    return ["column", "row"] if len(pieces) == 2 else None


def _three_parts(pieces: Sequence[Piece]) -> Names:
    if len(pieces) != 3:
        return None
    _, second, third = pieces
    in_middle = _level_is_in_middle(second, third)
    level, row = (second, third) if in_middle else (third, second)
    # A part with a number such as 105 is not the level, however few labels it has.
    is_high = any(len(label.lstrip("0")) > 2 for label in row.distinct)
    in_middle ^= level.kinds > max(row.kinds, USUAL_LEVELS) and not is_high
    return ["column", "level", "row"] if in_middle else ["column", "row", "level"]


def _level_is_in_middle(second: Piece, third: Piece) -> bool:
    """It is in A1-10 and 00A02, but not in 01A1 to 01F3, with fewer digits than letters."""
    if second.is_lettered and not third.is_lettered:
        return not (third.length == 1 and 1 < third.kinds < second.kinds)
    return bool(not second.before and third.before and len(second.labels[0]) == 1)


def _with_depth(pieces: Sequence[Piece]) -> Names:
    """F and B are the depth, and never a level, even where another part follows them."""
    depth = next((n for n, piece in enumerate(pieces) if n > 1 and piece.is_depth), None)
    return None if depth is None else _around_depth(pieces, depth)


def _with_numbered_depth(pieces: Sequence[Piece]) -> Names:
    """A last part with two values is the depth if the parts before it already name a place."""
    is_extra = len(pieces) > 4 and pieces[-1].kinds == 2
    return _around_depth(pieces, len(pieces) - 1) if is_extra else None


def _around_depth(pieces: Sequence[Piece], depth: int) -> Names:
    names = part_names([*pieces[:depth], *pieces[depth + 1 :]])
    return [*names[:depth], "depth", *names[depth:]] if names and "depth" not in names else None


def _with_side(pieces: Sequence[Piece]) -> Names:
    side = next((n for n, one in enumerate(pieces) if n and one.distinct in _SIDE_PAIRS), None)
    if side is None and len(pieces) > 3 and pieces[1].length == 1 and pieces[1].kinds <= 2:
        side = 1
    names = None if side is None else part_names([*pieces[:side], *pieces[side + 1 :]])
    if not names or "side" in names:
        return None
    names = [{"column": "aisle", "bay": "row"}.get(name, name) for name in names]
    return [*names[:side], "side", *names[side:]]


def _four_parts(pieces: Sequence[Piece]) -> Names:
    if len(pieces) != 4:
        return None
    if pieces[0].kinds == 1 and pieces[3].kinds > MOST_PLACES:
        return ["site", *(_three_parts(pieces[1:]) or ())]
    last_two = ["place", "level"] if _level_is_last(*pieces[2:]) else ["level", "place"]
    return ["aisle", "bay", *last_two]


def _level_is_last(third: Piece, last: Piece) -> bool:
    if USUAL_PLACES < last.kinds < third.kinds / 2:
        return True
    if third.is_lettered and last.kinds <= third.kinds:
        return False
    only_last_is_lettered = last.is_lettered and not third.is_lettered
    return only_last_is_lettered or third.kinds <= USUAL_PLACES < last.kinds - 1
