"""Finds a table's header, which may take two lines."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from solver.files.to_frames.bin_codes import is_code
from solver.files.to_frames.headers import field_of, recognised_fields, units_of
from solver.files.to_frames.numbers import readings
from solver.files.to_grids.grid import Cells, Grid
from solver.files.to_grids.values import Value, as_text

MOST_COLUMNS = 2000
_SEARCHED_ROWS = 60


def header_row(grid: Grid) -> tuple[int | None, dict[str, list[int]]]:
    """The index of the row that names the most fields, and those."""
    counts = (grid.cells[:5000] != "").sum(axis=1)
    widths = {int(i): int(counts[i]) for i in np.flatnonzero(counts)[:_SEARCHED_ROWS]}
    if not widths:
        return None, {}
    rows = {index: tuple(grid.cells[index, :MOST_COLUMNS]) for index in widths}
    widths = {index: n for index, n in widths.items() if not _is_form(rows[index])} or widths
    usual = max(Counter(widths.values()).items(), key=lambda pair: pair[::-1])[0]
    named = {
        index: recognised_fields(rows[index])
        for index, width in widths.items()
        if width >= min(usual, 2) and 2 * _numbers_in(rows[index]) <= width
    }
    # Below a full header, "A-01-1, Cold zone, Blocked" is a row, however many fields it names.
    full = (index for index in named if named[index] and widths[index] >= usual)
    sure = next((index for index in full if not has_values(rows[index])), np.inf)
    named = {i: found for i, found in named.items() if i <= sure or not has_values(rows[i])}

    def merit(index: int) -> tuple[int, bool]:
        has_digits = any(as_text(cell)[:1].isdigit() for cell in rows[index])
        return 2 * len(named[index]) - has_digits, widths[index] >= usual

    best = max(named, key=merit, default=None)
    first = next(index for index, width in widths.items() if width >= usual)
    # One familiar word below the first full row is a value, such as the category "Parts".
    if best is not None and len(named[best]) > (best > first and usual > 2):
        return best, named[best]
    is_lone_code = usual == 1 and _has_digits(_texts(grid.cells[first]))
    return (None if is_lone_code or has_values(rows[first]) else first), {}


def header_names(grid: Grid, top: int, below: Cells) -> tuple[list[str], int]:
    """The columns' names, and how many of the rows `below` the header still belong to it."""
    names = _texts(grid.cells[top])
    if len(below) > 1:
        lower = _texts(below[0])
        if _are_units(lower, names):
            pairs = zip(names, lower, strict=True)
            return [" ".join(dict.fromkeys(pair)).strip() for pair in pairs], 1
        if _spans(names, lower) and _has_digits(_texts(below[1])):
            return _joined(names, lower), 1
    if top and _spans(upper := _texts(grid.cells[top - 1]), names):
        return [name or above for above, name in zip(upper, names, strict=True)], 0
    return names, 0


def _texts(row: Cells) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in row]


def _is_form(row: Sequence[Value]) -> bool:
    """As "Date:", its value, "Zone:", its value: that names fields too, but is no header."""
    labels = [as_text(cell).endswith((":", "：")) for cell in row if cell != ""]
    return len(labels) > 1 and all(labels[::2]) and not any(labels[1::2])


def _numbers_in(row: Sequence[Value]) -> int:
    return sum(bool(readings(cell)) for cell in row if cell != "")


def has_values(row: Sequence[Value]) -> bool:
    return bool(_numbers_in(row)) or any(is_code(as_text(cell)) for cell in row)


def _has_digits(texts: Sequence[str]) -> bool:
    return bool(re.search(r"\d", "".join(texts)))


def _are_units(lower: Sequence[str], names: Sequence[str]) -> bool:
    """A unit under a mass or a height."""
    return any(
        unit.strip("()[]").casefold() in units_of(field_of(name))
        for name, unit in zip(names[:MOST_COLUMNS], lower, strict=False)
    )


def _spans(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether one name stands over several, as "Address" over "Aisle", "Bay" and "Level"."""
    own = [n for n, name in enumerate(lower) if name not in ("", upper[n])]
    is_under_a_span = all("" in upper[n : n + 2] and any(upper[: n + 1]) for n in own)
    has_plain_name = any(field_of(name) for n, name in enumerate(upper) if n not in own)
    is_title = sum(map(bool, upper)) < 2 or _has_digits([*upper, *lower])
    return len(own) > 1 and is_under_a_span and has_plain_name and not is_title


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    names, span = [], ""
    for above, name in zip(upper, lower, strict=True):
        span = above or span
        if name in ("", above):
            names.append(above)
        else:
            names.append(name if field_of(name) else f"{span} {name}")
    return names
