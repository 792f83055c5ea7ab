"""Converts between the cells of a rack of a given size and their bin codes."""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.model.bin_codes.codes import (
    BinCodes,
    continued,
    has_house_numbers,
    has_two_faces,
    is_number,
    label_key,
)
from solver.model.errors import InputError
from solver.model.expiring import expiring_cache
from solver.model.notices import Notice

Triple = tuple[int, int, int]
# The label of a column that only fills a gap in the numbering.
NO_LABEL = "–"


class AxisLabels(NamedTuple):
    """What the site calls each column, aisle (one crane), row and level."""

    columns: list[str]
    aisles: list[str]
    rows: list[str]
    levels: list[str]


class Naming:
    """`index[part]` broadcasts over the rack's shape, and gives each cell's index in `labels`."""

    def __init__(self, codes: BinCodes, shape: Triple, depth: int = 1) -> None:
        self.form, self.shape, self._per_aisle = codes.form, shape, 2 * depth
        parts = self.form.parts
        self._faces = 2 if has_two_faces(self.form) else 1
        self._houses = has_house_numbers(self.form)
        self._along = next((part for part in ("row", "bay", "place") if part in parts), "row")
        self._across = "column" if "column" in parts else "aisle"
        self._places, self._deep = codes.places, codes.depth or 1

        column, row, level = np.ogrid[tuple(map(slice, shape))]
        across, face = divmod(column // self._deep, self._faces)
        along, place = divmod(row, self._places)
        index = {"site": 0 * level, "side": face, "level": level, "place": place}
        # An aisle's four columns are rear, front, front and rear.
        index["depth"] = (column + 3) // 2 % self._deep
        index |= {self._across: across, self._along: 2 * along + face if self._houses else along}
        self.index = {part: index[part] for part in parts}
        self.labels: dict[str, list[str]] = {}
        for token, labels in zip(self.form.tokens, codes.labels, strict=True):
            count = int(index[token.name].max()) + 1
            # If the codes name only one side, the label of the other cannot be guessed.
            known = [*labels, ""] if token.name == "side" else labels
            self.labels[token.name] = continued(known, count, token.width)[:count]
        self._place_of = {
            part: {label_key(label): n for n, label in enumerate(labels) if label}
            for part, labels in self.labels.items()
        }

        named = np.ones(shape, dtype=bool)
        for part in (self._across, self._along, "level"):
            named &= part in parts or index[part] == 0
        for part in parts:
            named &= np.array([*map(bool, self.labels[part])])[index[part]]
        # With no separator between them, two numbers or two words would read back as one.
        for one, other in pairwise(self.form.tokens):
            if not (other.before or one.width or other.width):
                named &= self._is_numeric(one.name) != self._is_numeric(other.name)
        self.has_code = named.ravel()

    def _is_numeric(self, part: str) -> np.ndarray:
        return np.array([*map(is_number, self.labels[part])])[self.index[part]]

    @cached_property
    def bins(self) -> np.ndarray:
        """Every cell's code. A cell without a code is written as column-row-level."""
        codes = np.full(self.shape, "", dtype=object)
        for token in self.form.tokens:
            labels = np.array([token.before + one for one in self.labels[token.name]], dtype=object)
            codes = codes + labels[self.index[token.name]]
        codes = (codes + self.form.after).ravel()
        for cell in np.flatnonzero(~self.has_code):
            codes[cell] = "-".join(str(n + 1) for n in np.unravel_index(cell, self.shape))
        return codes

    @cached_property
    def _cell_of_bin(self) -> dict[str, Triple]:
        cells = np.flatnonzero(self.has_code)
        axes = ((axis + 1).tolist() for axis in np.unravel_index(cells, self.shape))
        return dict(zip(self.bins[cells], zip(*axes, strict=True), strict=True))

    def cell_of(self, code: str) -> Triple:
        """Counted from 1. Raises InputError unless the code names a cell of this rack."""
        if cell := self._cell_of_bin.get(code):
            return cell
        if (labels := self.form.split(code)) is None:
            example = self.bins[self.has_code.argmax()]
            template = "{text:quote} is not a bin code. An example of one is {example}."
            raise InputError(Notice("not_a_bin_code", template, text=code, example=example))
        own = {part: self.labels[part][self.place_of(part, labels[part], code)] for part in labels}
        if cell := self._cell_of_bin.get(self.form.write(own)):
            return cell
        raise InputError(Notice("outside_rack", "{text:quote} is outside the rack.", text=code))

    def place_of(self, part: str, label: str, within: str) -> int:
        if (place := self._place_of[part].get(label_key(label))) is None:
            known = [label for label in self.labels[part] if label]
            span = f"{part} is" if len(known) == 1 else f"{part}s are {known[0]} to"
            template = "{text:quote} is outside the rack, whose {span} {last}."
            raise InputError(
                Notice("outside_rack", template, text=within, span=span, last=known[-1])
            )
        return place

    @cached_property
    def axis_labels(self) -> AxisLabels:
        columns, rows, levels = self.shape

        def label(part: str, place: int) -> str:
            labels = self.labels.get(part, ())
            return labels[place] if place < len(labels) else ""

        def of_face(number: int) -> str:
            across, face = divmod(number, self._faces)
            side = ("odd", "even")[face] if self._houses else label("side", face)
            if self.labels.get(self._across, [None] * columns)[across] == "":
                return NO_LABEL
            return f"{label(self._across, across)} {side}".strip() or str(number + 1)

        def of_column(column: int) -> str:
            name = of_face(column // self._deep)
            if self._deep == 1 or name == NO_LABEL:
                return name
            return f"{name} {('front', 'rear')[self.index['depth'][column, 0, 0]]}"

        counts_from_one = all(of_face(n) == str(n + 1) for n in range(columns // self._deep))

        def of_aisle(aisle: int) -> str:
            if self._faces == 2:
                return label("aisle", aisle) or str(aisle + 1)
            own = range(columns)[self._per_aisle * aisle :][: self._per_aisle : self._deep]
            faces = (label(self._across, column // self._deep) for column in own)
            return ("" if counts_from_one else "/".join(filter(None, faces))) or str(aisle + 1)

        def of_row(row: int) -> str:
            along, place = divmod(row, self._places)
            both = (2 * along, 2 * along + 1) if self._houses else (along,)
            name = "/".join(filter(None, (label(self._along, one) for one in both)))
            return (f"{name}.{label('place', place)}" if self._places > 1 else name) or str(row + 1)

        return AxisLabels(
            [*map(of_column, range(columns))],
            [*map(of_aisle, range(-(-columns // self._per_aisle)))],
            [*map(of_row, range(rows))],
            [label("level", level) or str(level + 1) for level in range(levels)],
        )


@expiring_cache(4)
def naming_of(codes: BinCodes, shape: Triple, depth: int = 1) -> Naming:
    """Shared, because the page rebuilds its rack for every request."""
    return Naming(codes, shape, depth)
