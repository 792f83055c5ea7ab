"""The notation for locations (`3-7-2`) and for blocks of cells (`2..3-*-1`)."""

import re
from collections.abc import Iterable

from solver.model.errors import InputError, quoted
from solver.model.rack import Cell, Rack

_AXES = ("column", "row", "level")
_DASH = re.compile(r"\s*[-‐‑–—−]\s*")
_LOCATION = re.compile(r"(\d{1,6})-(\d{1,6})-(\d{1,6})")
_SPAN = re.compile(r"(\d{1,6})(?:\s*\.\.\s*(\d{1,6}))?")

# For each axis, the indices from 0.
Block = tuple[range, ...]


def parse_locations(text: str) -> tuple[Cell, ...]:
    """The cells in `3-7-2` or `3-7-2; 3-7-3`. Blank text has none."""
    cells = []
    for part in re.findall(r"[^\s;,]+", _DASH.sub("-", text)):
        match = _LOCATION.fullmatch(part)
        if not match:
            raise InputError(f"{quoted(text)} is not a location: write column-row-level, as 3-7-2.")
        cells.append(Cell(*map(int, match.groups())))
    return tuple(cells)


def format_locations(cells: Iterable[Cell]) -> str:
    return "; ".join(map(str, cells))


def parse_block(text: str, rack: Rack) -> Block:
    parts = _DASH.split(text.strip())
    if len(parts) != len(_AXES) or not all(p == "*" or _SPAN.fullmatch(p) for p in parts):
        raise InputError(
            f"{quoted(text)} does not name cells: write column-row-level, "
            "each part a number, a range or *, as 2..3-*-1."
        )
    spans = []
    for part, axis, size in zip(parts, _AXES, rack.shape, strict=True):
        match = _SPAN.fullmatch(part)
        first, last = sorted((int(match[1]), int(match[2] or match[1]))) if match else (1, size)
        if first < 1 or last > size:
            raise InputError(f"{quoted(text)} is outside the rack, whose {axis}s are 1 to {size}.")
        spans.append(range(first - 1, last))
    return tuple(spans)


def format_block(block: Block, rack: Rack) -> str:
    def part(span: range, size: int) -> str:
        if len(span) == size:
            return "*"
        return str(span.stop) if len(span) == 1 else f"{span.start + 1}..{span.stop}"

    return "-".join(map(part, block, rack.shape))


def subtract_block(block: Block, hole: Block) -> list[Block]:
    """What is left of `block` without `hole`, as up to six blocks."""
    overlap = tuple(
        range(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(block, hole, strict=True)
    )
    if not all(overlap):
        return [block]
    return [
        (*overlap[:axis], side, *block[axis + 1 :])
        for axis, (span, cut) in enumerate(zip(block, overlap, strict=True))
        for side in (range(span.start, cut.start), range(cut.stop, span.stop))
        if side
    ]
