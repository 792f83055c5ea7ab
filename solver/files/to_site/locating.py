"""From the places that files name to a rack, and to the cells of each place."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from solver.files.reading import Reading
from solver.files.to_site.guessing import guess_pattern
from solver.files.to_site.notation import Notation, codes_in, plain_cells
from solver.files.to_site.places import Places
from solver.model.bin_codes.codes import BinCodes, is_number
from solver.model.bin_codes.patterns import BinPattern
from solver.model.errors import InputError
from solver.model.notices import Notice, uncoded
from solver.model.rack import Cell, Rack
from solver.model.wording import listed, quoted

_NAMED_LINES, _MOST_SLIPS = 2, 10
_MISTYPED = re.compile(r"\d+(-\d*)+")


class Locator:
    """Sets the rack of `reading`, which comes in as the caller's rack."""

    def __init__(self, reading: Reading, notation: Notation) -> None:
        self.reading, self.notation, self.before = reading, notation, reading.rack
        self.pattern = notation.pattern if notation.in_use else None

    def size_rack(
        self, held: Collection[Cell], may_size: bool, may_grow: bool, is_listed: bool
    ) -> None:
        """`held` are cells of the caller's rack that are in use, and have to keep their bins.

        Plain numbers size the rack if they are a bin list's; else they can only make it grow: if
        it `may_grow`, or if too many lie outside it to be slips of the pen.
        """
        if self.pattern:
            self._learn(self.pattern, held, may_size)
        elif self.notation.is_plain:
            texts = {text for file in self.notation.files for text in file.texts}
            cells = [*held, *(cell for text in texts for cell in plain_cells(text))]
            shape = tuple(map(max, zip(*cells, strict=True)))
            self.reading.rack = replace(self.before, codes=None)
            beyond = sum(not self.before.holds(cell) for cell in cells)
            is_larger = beyond > (0 if may_grow else max(_MOST_SLIPS, len(cells) / 10))
            if may_size and (is_listed or is_larger):
                self._resize(shape, None)
                if not is_listed:
                    self.reading.site_warnings.append(
                        f"Locations lie outside the {self.before} rack, so it is taken as "
                        f"{self.reading.rack}. If it is larger still, give its size (--rack)."
                    )
            else:
                self._offer(shape)

    def cells(self, places: Places, *, strict: bool) -> list[tuple[Cell, ...]]:
        """For each of a file's distinct places; none for a blank, or for a place off the rack.

        If `strict`, a cell beyond the rack is a fault.
        """
        texts = self.notation.texts_of(places) if self.pattern else places.texts
        found, problems = [], {}
        for index, text in enumerate(texts):
            try:
                found.append(self._cells_of(text, strict))
            except InputError as error:
                found.append(())
                problems[index] = error.faults[0]
        if strict:
            _refuse(places, problems)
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
                raise self._outside(str(error)) from None
        cells = plain_cells(text) if self.notation.is_plain else ()
        if not all(map(rack.holds, cells)):
            raise self._outside(f"{quoted(text)} is outside the {rack} rack.")
        if not cells and self.notation.is_plain and _MISTYPED.fullmatch(text):
            raise InputError(f"{quoted(text)} is not a location: write column-row-level, as 3-7-2.")
        return cells

    def _outside(self, problem: str) -> InputError:
        size = "x".join(map(str, self.reading.fitting_size or ()))
        offer = f" If it is right, enlarge the rack (--rack {size})." if size else ""
        return InputError([uncoded(problem + offer, "rack")])

    def _learn(self, pattern: BinPattern, held: Collection[Cell], may_size: bool) -> None:
        codes, before = [*self.notation.bins], self.before
        is_same = bool(before.codes and before.codes.pattern == pattern.text)
        if is_same and (held or not may_size or not codes) and _all_in(before, codes):
            return
        if held:
            own = _spanning_codes(before) if is_same else []
            codes += own + self._held_codes(pattern, held)
        if not codes:
            self._refuse_if_coded(pattern, self.notation.codes)
            return
        learned = BinCodes.learn(pattern, codes)
        self.reading.site_warnings += _gap_warnings(pattern, self.notation.bins.values())
        if may_size:
            self._resize(learned.shape, learned)
        else:
            self.reading.rack = replace(before, codes=learned)
            self._offer(learned.shape)

    def _held_codes(self, pattern: BinPattern, held: Collection[Cell]) -> list[str]:
        codes = [self.before.bin_of(cell) for cell in held]
        if strange := [code for code in codes if not pattern.split(code)]:
            message = (
                f"The table has locations such as {quoted(strange[0])}, which the bin pattern "
                f"{quoted(pattern.text)} does not fit. Replace the table, or change the pattern."
            )
            raise InputError([uncoded(message, "bin_pattern")])
        return codes

    def _refuse_if_coded(self, pattern: BinPattern, named: list[str]) -> None:
        if coded := [quoted(code) for code in named if re.search(r"\d", code)]:
            guess = guess_pattern(named)
            message = (
                f"The bin pattern {quoted(pattern.text)} fits none of the codes, such as "
                f"{listed(coded[:3])}." + (f" They look like '{guess.text}'." if guess else "")
            )
            raise InputError([uncoded(message, "bin_pattern")])

    def _resize(self, shape: Sequence[int], codes: BinCodes | None) -> None:
        columns, rows, levels = shape
        heights = self.before.level_heights
        if heights and len(heights) != levels:
            heights = None
            self.reading.site_warnings.append(
                f"The level heights are dropped: the files give the rack {levels} levels."
            )
        try:
            self.reading.rack = replace(
                self.before,
                columns=columns,
                rows=rows,
                levels=levels,
                level_heights=heights,
                codes=codes,
            )
        except InputError as error:
            message = f"The codes make a rack of {columns} × {rows} × {levels}, which cannot be."
            advice = "Check the bin pattern (--bin-pattern)."
            raise InputError([uncoded(f"{message} {error} {advice}", "bin_pattern")]) from None

    def _offer(self, shape: Sequence[int]) -> None:
        columns, rows, levels = map(max, shape, self.before.shape)
        try:
            if (size := Rack(columns, rows, levels).shape) != self.before.shape:
                self.reading.fitting_size = size
        except InputError:
            pass  # No rack is that large.


def _refuse(places: Places, problems: Mapping[int, Notice]) -> None:
    """One choice settles all cells beyond the rack, so a few lines stand for them."""
    beyond = places.rows_of([index for index, fault in problems.items() if fault.field == "rack"])
    others = places.rows_of([index for index, fault in problems.items() if fault.field != "rack"])
    for row in (*beyond[:_NAMED_LINES], *others[:1000]):
        fault = problems[places.index[row]]
        places.typed.refuse(row, "location", fault.message, fault.field)
    if len(beyond) > _NAMED_LINES:
        more = f"outside the rack too, like {len(beyond):,} rows in all."
        places.typed.refuse(beyond[_NAMED_LINES], "location", more, "rack")


def _all_in(rack: Rack, codes: Iterable[str]) -> bool:
    try:
        return all(map(rack.cell_of, codes))
    except InputError:
        return False


def _spanning_codes(rack: Rack) -> list[str]:
    """Few codes that have all of a rack's labels between them."""
    column, row, level = rack.grid.T
    on_edge = ((column < 2) & (level == 0)) | ((row == 0) & ((level == 0) | (column == 0)))
    return rack.bins[on_edge & rack.naming.has_code].tolist()


def _gap_warnings(pattern: BinPattern, bins: Collection[dict[str, str]]) -> list[str]:
    """A made-up bin such as 99-99-99 would stretch the rack far beyond the real one."""
    warnings = []
    for part in pattern.parts if len(bins) >= 20 else ():
        values = sorted({*map(int, filter(is_number, {labels[part] for labels in bins}))})
        steps = [(high - low, low, high) for low, high in pairwise(values)]
        if len(steps) > 1 and max(steps)[0] > max(20 * min(steps)[0], (values[-1] - values[0]) / 2):
            warnings.append(
                f"No code has a {part} between {max(steps)[1]} and {max(steps)[2]}, yet the rack "
                "spans them. Check the bin pattern, or filter out the rows of a made-up bin."
            )
    return warnings
