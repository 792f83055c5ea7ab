"""The notation for locations (`3-7-2`) and for blocks of cells (`2..3-*-1`).

In a rack with codes of its own, both are written in those.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

import numpy as np

from solver.model.bin_codes.codes import PLAIN_CODES, is_number, label_key
from solver.model.bin_codes.naming import Naming, naming_of
from solver.model.bin_codes.patterns import PARTS
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import Cell, Flags, Rack

_DASH = re.compile(r"\s*[-‐‑–—−]\s*")
_LOCATION = re.compile(r"(\d{1,6})-(\d{1,6})-(\d{1,6})")


def parse_locations(text: str, rack: Rack | None = None) -> tuple[Cell, ...]:
    """The cells in `3-7-2` or `3-7-2; 3-7-3`. Blank text has none."""
    if rack and rack.codes:
        # A semicolon or comma that is part of the codes separates them only before a space.
        marks = (mark + " " * (mark in rack.codes.pattern) for mark in ";,")
        codes = [text] if rack.codes.form.split(text) else re.split("|".join(marks), text)
        return tuple(rack.cell_of(code.strip()) for code in codes if code.strip())
    cells = []
    for part in re.findall(r"[^\s;,]+", _DASH.sub("-", text)):
        match = _LOCATION.fullmatch(part)
        if not match:
            raise InputError(not_a_location(text))
        cells.append(Cell(*map(int, match.groups())))
    return tuple(cells)


def not_a_location(text: str) -> Notice:
    template = "{text:quote} is not a location. Write it as column-row-level, such as 3-7-2."
    return Notice("not_a_location", template, text=text)


def format_locations(cells: Iterable[Cell], rack: Rack | None = None) -> str:
    return "; ".join(map(rack.bin_of if rack else str, cells))


def level_number(label: str, rack: Rack) -> int:
    """The number, from 1, of the level with this label. Lettered levels also take a number."""
    keys = [*map(label_key, rack.labels.levels)]
    if label_key(label) in keys:
        return keys.index(label_key(label)) + 1
    if is_number(label) and len(label) < 9 and not any(map(is_number, keys)):
        return int(label)
    first, last = rack.labels.levels[0], rack.labels.levels[-1]
    template = "Mass limit: level {level:quote} is not among the levels {first} to {last}."
    raise InputError(
        Notice("unknown_level", template, field="rules", level=label, first=first, last=last)
    )


def zone_key(name: str) -> str:
    return " ".join(name.split()).casefold()


def cell_mask(blocks: Iterable[str], rack: Rack, zones: Mapping[str, Flags] | None = None) -> Flags:
    """True for every cell that one of the blocks names. `zones` are a bin list's, by `zone_key`."""
    mask = np.zeros(rack.shape, dtype=bool)
    for block in blocks:
        if zones and zone_key(block) in zones:
            mask |= zones[zone_key(block)].reshape(rack.shape)
            continue
        naming, spans = _spans(block, rack)
        inside = np.ones((1, 1, 1), dtype=bool)
        for part, (first, last) in spans.items():
            inside = inside & (first <= naming.index[part]) & (naming.index[part] <= last)
        mask |= inside
    return mask.ravel()


def blocks_of(mask: Flags, rack: Rack) -> list[str]:
    """Blocks, in the rack's own codes, that name exactly these cells."""
    naming = rack.naming
    parts = [part for part in PARTS if part in naming.labels]
    chosen = np.zeros([len(naming.labels[part]) for part in parts], dtype=bool)
    cells = (mask & naming.has_code).reshape(rack.shape)
    chosen[tuple(np.broadcast_to(naming.index[part], rack.shape)[cells] for part in parts)] = True

    def written(part: str, first: int, last: int) -> str:
        labels = naming.labels[part]
        if not any(labels[:first]) and not any(labels[last + 1 :]):
            return "*"
        return labels[first] if first == last else f"{labels[first]}..{labels[last]}"

    return [
        naming.form.write({p: written(p, *span) for p, span in zip(parts, box, strict=True)})
        for box in _boxes(chosen)
    ]


def block_in_words(block: str, rack: Rack) -> str:
    """For example "columns 1 to 2, level 4". Other text, such as a zone's name, is unchanged."""
    try:
        naming, spans = _spans(block, rack)
    except InputError:
        return block
    words = [
        f"{part} {labels[first]}" if first == last else f"{part}s {labels[first]} to {labels[last]}"
        for part in PARTS
        if part in spans and part != "site"
        for labels, (first, last) in [(naming.labels[part], spans[part])]
    ]
    return ", ".join(words) or "the whole rack"


def _spans(block: str, rack: Rack) -> tuple[Naming, dict[str, list[int]]]:
    """The first and last index of each part that the block restricts.

    Column-row-level numbers also work, unless they could be read as the site's own codes.
    """
    if not isinstance(block, str):
        template = "{text:quote} does not name bins: it must be text."
        raise InputError(Notice("not_a_block", template, text=block))
    for naming in (rack.naming, naming_of(PLAIN_CODES, rack.shape)):
        ends = naming.form.split_block(block)
        if ends is not None and all(
            any(is_number(label) == is_number(known) for known in naming.labels[part] if known)
            for part, labels in ends.items()
            for label in labels
        ):
            return naming, {
                part: sorted(naming.place_of(part, label, block) for label in labels)
                for part, labels in ends.items()
            }
    form = rack.codes.pattern if rack.codes else "column-row-level"
    example = blocks_of(rack.aisle_of == 0, rack)[0] if rack.codes else "2..3-*-1"
    template = (
        "{text:quote} does not name bins. Write {form}, where each part is a "
        + ("label" if rack.codes else "number")
        + ", a range or *. An example is {example}."
    )
    raise InputError(Notice("not_a_block", template, text=block, form=form, example=example))


def _boxes(chosen: np.ndarray) -> Iterator[tuple[tuple[int, int], ...]]:
    """Runs of equal slices along the first axis, each split likewise along the next."""
    if chosen.ndim == 0:
        yield ()
        return
    for _, run in groupby(range(len(chosen)), lambda place: chosen[place].tobytes()):
        places = list(run)
        if chosen[places[0]].any():
            yield from (((places[0], places[-1]), *rest) for rest in _boxes(chosen[places[0]]))
