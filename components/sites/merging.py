"""Three-way merges: the change from `base` to `mine` is made to `theirs`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

_ABSENT: Any = object()


class Conflict(Exception):
    """Both sides have changed the same value."""


class Splice(NamedTuple):
    """From `start` on, the `old` rows are replaced by the `new` ones."""

    start: int
    old: list[Any]
    new: list[Any]


def splice_between(before: Sequence[Any], after: Sequence[Any]) -> Splice:
    most, start, tail = min(len(before), len(after)), 0, 0
    while start < most and _same(before[start], after[start]):
        start += 1
    while start + tail < most and _same(before[-1 - tail], after[-1 - tail]):
        tail += 1
    return Splice(start, [*before[start : len(before) - tail]], [*after[start : len(after) - tail]])


def merged(base: Any, mine: Any, theirs: Any, *, mine_wins: bool = False) -> Any:
    if _same(base, theirs):
        return mine
    if _same(base, mine) or _same(mine, theirs):
        return theirs
    sides = base, mine, theirs
    if all(isinstance(side, dict) for side in sides):
        values = {
            key: merged(*(side.get(key, _ABSENT) for side in sides), mine_wins=mine_wins)
            for key in {**theirs, **mine}
        }
        return {key: value for key, value in values.items() if value is not _ABSENT}
    if all(isinstance(side, list) for side in sides):
        return with_splice(theirs, splice_between(base, mine), mine_wins=mine_wins)
    if mine_wins:
        return mine
    raise Conflict


def with_splice(theirs: list[Any], splice: Splice, *, mine_wins: bool = False) -> list[Any]:
    """The old rows may have been moved, or edited in other fields."""
    start, old, new = splice
    if not old:
        at = min(start, len(theirs))
        return [*theirs[:at], *new, *theirs[at:]]
    here = theirs[start : start + len(old)]
    if here == old:
        return [*theirs[:start], *new, *theirs[start + len(old) :]]
    for at in sorted(range(len(theirs)), key=lambda at: abs(at - start)):
        if theirs[at] == old[0] and theirs[at : at + len(old)] == old:
            return [*theirs[:at], *new, *theirs[at + len(old) :]]
    if len(old) == len(new) and [*map(_load, here)] == [*map(_load, old)]:
        with suppress(Conflict):
            rows = [merged(*row) for row in zip(old, new, here, strict=True)]
            return [*theirs[:start], *rows, *theirs[start + len(old) :]]
    if not mine_wins:
        raise Conflict
    return _replacing(theirs, splice)


def _replacing(theirs: list[Any], splice: Splice) -> list[Any]:
    """Removes the row that is most like each old one, and puts the new rows in their place."""
    removed: set[int] = set()
    wanted = splice.old
    for key in (_load, _sku):
        places: dict[str, list[int]] = {}
        for at in sorted(set(range(len(theirs))) - removed, key=lambda at: -abs(at - splice.start)):
            places.setdefault(key(theirs[at]), []).append(at)
        unmatched = []
        for row in wanted:
            if places.get(key(row)):
                removed.add(places[key(row)].pop())
            else:
                unmatched.append(row)
        wanted = unmatched
    start = min(removed, default=splice.start)
    kept = [row for at, row in enumerate(theirs) if at not in removed]
    return [*kept[:start], *splice.new, *kept[start:]]


def _same(one: Any, other: Any) -> bool:
    return one is other or one == other


def _sku(row: Any) -> str:
    return repr(row.get("id") if isinstance(row, dict) else row)


def _load(row: Any) -> str:
    return repr([*map(row.get, ("id", "location", "pallet"))] if isinstance(row, dict) else row)
