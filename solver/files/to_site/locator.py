"""Sizes the rack from the locations in the files, and finds the cells of each location."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.files.reading import Reading
from solver.files.thresholds import MOST_TYPING_ERRORS
from solver.files.to_site.guessing import guess_pattern
from solver.files.to_site.locations import MOST_FAULTS, FileLocations
from solver.files.to_site.notation import Notation, codes_in, plain_cells
from solver.files.to_site.rack_size import size_remedy
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import not_a_location
from solver.model.bin_codes.patterns import BinPattern
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.rack import Cell, Rack
from solver.model.wording import quoted

_NAMED_LINES = 2
_MISTYPED = re.compile(r"\d+(-\d*)+")


class Locator:
    """Sets the rack of `reading`, which comes in as the caller's rack."""

    def __init__(self, reading: Reading, notation: Notation, keeps_codes: bool = False) -> None:
        self._keeps_codes = keeps_codes
        self.reading, self.notation, self.before = reading, notation, reading.rack
        self.pattern = notation.pattern if notation.in_use else None

    def size_rack(
        self, held: Collection[Cell], may_size: bool, may_grow: bool, is_listed: bool
    ) -> None:
        """`held` are cells of the caller's rack that are in use, and have to keep their bins.

        Plain numbers size the rack if they are a bin list's; else they can only make it grow: if
        it `may_grow`, or if too many lie outside it to be typing errors.
        """
        if self.pattern:
            self._learn(self.pattern, held, may_size)
        elif self.notation.is_plain:
            cells = [*held, *self.notation.plain]
            shape = tuple(map(max, zip(*cells, strict=True)))
            self.reading.rack = self._with_codes(None)
            beyond = sum(not self.before.holds(cell) for cell in cells)
            is_larger = beyond > (0 if may_grow else max(MOST_TYPING_ERRORS, len(cells) / 10))
            if may_size and (is_listed or is_larger):
                self._resize(shape, None)
                if not is_listed:
                    self.reading.site_notices.append(
                        Notice(
                            "rack_enlarged",
                            "Some locations are outside the {before} rack, so it is taken as "
                            "{after}. If it is larger still, give its size.",
                            remedy=Remedy("rack", "CxRxL"),
                            before=str(self.before),
                            after=str(self.reading.rack),
                        )
                    )
            else:
                self._offer(shape)

    def cells(self, locations: FileLocations, *, strict: bool) -> list[tuple[Cell, ...]]:
        """The cells of each distinct location. A blank, or a location off the rack, has none.

        If `strict`, a cell beyond the rack is a fault.
        """
        texts = self.notation.texts_of(locations) if self.pattern else locations.texts
        found, problems = [], {}
        for index, text in enumerate(texts):
            try:
                found.append(self._cells_of(text, strict))
            except InputError as error:
                found.append(())
                problems[index] = error.faults[0]
        if strict:
            _refuse(locations, problems)
        return found

    def moved(self, cell: Cell) -> Cell:
        """A cell of the caller's rack, in the rack that was read."""
        rack = self.reading.rack
        if rack.codes == self.before.codes or not self.before.holds(cell):
            return cell
        return rack.cell_of(self.before.bin_of(cell))

    def still_there(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        for cell in cells:
            with suppress(InputError):
                yield self.moved(cell)

    def _cells_of(self, text: str, strict: bool) -> tuple[Cell, ...]:
        rack = self.reading.rack
        if self.pattern:
            codes = [
                c for c in codes_in(text, self.pattern) if c in self.notation.bins or not strict
            ]
            try:
                return tuple(map(rack.cell_of, codes))
            except InputError as error:
                raise self._outside(error.faults[0].message) from None
        cells = plain_cells(text) if self.notation.is_plain else ()
        if not all(map(rack.holds, cells)):
            raise self._outside(f"{quoted(text)} is outside the {rack} rack.")
        if not cells and self.notation.is_plain and _MISTYPED.fullmatch(text):
            raise InputError(not_a_location(text))
        return cells

    def _outside(self, problem: str) -> InputError:
        size = self.reading.fitting_size
        template = "{problem} If it is right, enlarge the rack." if size else "{problem}"
        remedy = [size_remedy(size)] if size else []
        return InputError(Notice("outside_rack", template, remedy=remedy, problem=problem))

    def _learn(self, pattern: BinPattern, held: Collection[Cell], may_size: bool) -> None:
        codes, before = [*self.notation.bins], self.before
        is_same = bool(before.codes and before.codes.pattern == pattern.text)
        extends = bool(held) or (is_same and self._keeps_codes)
        if is_same and (extends or not may_size or not codes) and _all_in(before, codes):
            return
        if extends:
            own = _spanning_codes(before) if is_same else []
            codes += own + self._held_codes(pattern, held)
        if not codes:
            self._refuse_if_coded(pattern, self.notation.codes)
            return
        learned = (not extends and self.notation.learned) or BinCodes.learn(pattern, codes)
        if may_size:
            self._resize(learned.shape, learned)
        else:
            self.reading.rack = self._with_codes(learned)
            self._offer(learned.shape)

    def _held_codes(self, pattern: BinPattern, held: Collection[Cell]) -> list[str]:
        codes = [self.before.bin_of(cell) for cell in held]
        if strange := [code for code in codes if not pattern.split(code)]:
            template = (
                "The table has locations such as {text:quote}, which the bin pattern "
                "{pattern:quote} does not fit. Replace the table, or change the pattern."
            )
            raise InputError(
                Notice("table_misfits_pattern", template, text=strange[0], pattern=pattern.text)
            )
        return codes

    def _refuse_if_coded(self, pattern: BinPattern, named: list[str]) -> None:
        if coded := [code for code in named if re.search(r"\d", code)]:
            guess = guess_pattern(named)
            raise InputError(
                Notice(
                    "pattern_fits_none",
                    "The bin pattern {pattern:quote} fits none of the codes, such as "
                    "{codes:quoted-list}." + (" Another pattern fits them." if guess else ""),
                    remedy=[Remedy("bin_pattern", guess.text)] if guess else [],
                    pattern=pattern.text,
                    codes=coded[:3],
                )
            )

    def _resize(self, shape: Sequence[int], codes: BinCodes | None) -> None:
        columns, rows, levels = shape
        heights = self.before.level_heights
        if heights and len(heights) != levels:
            heights = None
            template = "The level heights were cleared: the files give the rack {levels} levels."
            self.reading.site_notices.append(Notice("heights_cleared", template, levels=levels))
        try:
            self.reading.rack = self._with_codes(
                codes, columns=columns, rows=rows, levels=levels, level_heights=heights
            )
        except InputError as error:
            if error.faults[0].code in ("codes_do_not_suit_depth", "columns_do_not_suit_depth"):
                raise
            raise InputError(
                Notice(
                    "impossible_rack",
                    "The codes make a rack of {size}, which is not possible. {cause} "
                    "Check the bin pattern.",
                    remedy=Remedy("bin_pattern", "PATTERN"),
                    size=" × ".join(map(str, shape)),
                    cause=error.faults[0].message,
                )
            ) from None

    def _with_codes(self, codes: BinCodes | None, **size: Any) -> Rack:
        """A depth that earlier codes gave goes with them. The label of the rear bins stays."""
        earlier = self.before.codes
        rear = earlier.by_part["depth"][-1] if earlier and earlier.depth == 2 else ""
        if codes and codes.depth == 2:
            return replace(self.before, codes=codes.with_rear(rear), depth=2, **size)
        return replace(self.before, codes=codes, depth=1 if rear else self.before.depth, **size)

    def _offer(self, shape: Sequence[int]) -> None:
        columns, rows, levels = map(max, shape, self.before.shape)
        try:
            if (size := Rack(columns, rows, levels).shape) != self.before.shape:
                self.reading.fitting_size = size
        except InputError:
            pass  # No rack is that large.


def _refuse(locations: FileLocations, problems: Mapping[int, Notice]) -> None:
    """One choice fixes all locations outside the rack, so only a few of their lines are named."""
    outside = [index for index, fault in problems.items() if fault.code == "outside_rack"]
    beyond, others = locations.rows_of(outside), locations.rows_of([*problems.keys() - outside])
    for row in (*beyond[:_NAMED_LINES], *others[:MOST_FAULTS]):
        locations.typed.refuse(row, "location", problems[locations.index[row]])
    if len(beyond) > _NAMED_LINES:
        template = "this is also outside the rack. There are {rows:,} such rows in all."
        more = Notice("outside_rack", template, rows=len(beyond))
        locations.typed.refuse(beyond[_NAMED_LINES], "location", more)


def _all_in(rack: Rack, codes: Iterable[str]) -> bool:
    try:
        return all(map(rack.cell_of, codes))
    except InputError:
        return False


def _spanning_codes(rack: Rack) -> list[str]:
    """A few codes that together have all the labels of a rack."""
    column, row, level = rack.grid.T
    on_edge = ((column < rack.columns_per_aisle) & (level == 0)) | (
        (row == 0) & ((level == 0) | (column == 0))
    )
    return rack.bins[on_edge & rack.naming.has_code].tolist()
