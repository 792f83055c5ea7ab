"""The rack and its bins, from all the files that name places."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.files.reading import Reading
from solver.files.sources import PART_FIELDS, ReadOptions
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.bin_list import listed_bins
from solver.files.to_site.locating import Locator
from solver.files.to_site.notation import Notation, notation_of, plain_cells
from solver.files.to_site.opened import noting, raise_faults
from solver.files.to_site.places import Places
from solver.model.bins import Bins
from solver.model.errors import Fault, quoted
from solver.model.patterns import PLAIN_PATTERN, BinPattern
from solver.model.rack import Cell


class Layout:
    """Sets `rack`, `bins` and `pattern` of the reading, and moves its goods' cells along.

    `lines_add_stock` says that only order lines could tell where the stock stands.
    """

    def __init__(
        self,
        reading: Reading,
        files: Sequence[TypedTable],
        options: ReadOptions,
        keep_size: bool,
        lines_add_stock: bool,
    ) -> None:
        self.reading = reading
        self._places = {file: Places.of(file) for file in files if file.has_locations}
        self._cells: dict[TypedTable, list[tuple[Cell, ...]]] = {}
        picks = [one for file, one in self._places.items() if file.view.role == "orders"]
        sure = [one for one in self._places.values() if one not in picks]
        is_listed = any(one.typed.view.role == "bins" for one in sure)
        held = {cell for good in reading.goods for cell in good.locations}
        held |= set() if is_listed else {one.cell for one in reading.bins.listed}

        wanted = options.bin_pattern.strip()
        telling = sure + picks if lines_add_stock or not sure else sure
        notation = notation_of(telling, wanted, reading.rack, bool(held), keep_size)
        is_known = notation.in_use or notation.is_plain
        self.stock_is_from_lines = lines_add_stock and bool(wanted) and is_known
        binding = sure + picks if self.stock_is_from_lines else sure
        if not binding and not reading.rack.codes:
            notation = replace(notation, in_use=False, is_plain=False)
        if notation.pattern and any(one.texts for one in telling):
            written = [text for one in telling for text in one.written_as(notation.pattern)]
            reading.pattern = notation.view(written)
        given = None if notation.is_guess else notation.pattern
        if dated := [one.typed for one in binding if one.refuse_dates(given)]:
            for file in dated:
                with noting(file.view):
                    file.raise_faults()
            raise_faults(reading.views)

        self._locator = Locator(
            reading,
            notation,
            binding,
            held,
            may_size=not keep_size,
            may_size_plain=is_listed or bool(wanted),
        )
        for one in self._places.values():
            if self._locator.knows_places and (binding or reading.rack.codes):
                self._cells[one.typed] = self._locator.cells(one, strict=one in binding)
            elif one in binding:
                self._leave_unmapped(one, notation)
        if not self.stock_is_from_lines and not sure and not held:
            for one in picks:
                self._leave_picks(one, notation, lines_add_stock)
        if notation.is_plain and notation.pattern:
            reading.site_warnings.append(
                f"Locations are read as column-row-level of the {reading.rack} rack, and written "
                f"without their zeros. If they are the site's own, {notation.advice}."
            )
        self._set_bins(options)

    def places_of(self, file: TypedTable) -> tuple[np.ndarray, np.ndarray | None]:
        """Each row's place as text, and its cells; None for those if the codes are unknown."""
        if file not in self._places:
            return np.full(len(file.table), "", dtype=object), None
        places = self._places[file]
        texts = np.array(places.texts, dtype=object)[places.index]
        if file not in self._cells:
            return texts, None
        return texts, np.fromiter(self._cells[file], dtype=object)[places.index]

    def picks_of(self, file: TypedTable) -> tuple[pd.Series, pd.Series]:
        """Each order line's place as text, and its cell or None."""
        places = self._places[file]
        firsts = np.fromiter((next(iter(cells), None) for cells in self._cells[file]), dtype=object)
        texts = pd.Series(self.places_of(file)[0], dtype=object)
        return texts, pd.Series(firsts[places.index], dtype=object)

    def _leave_unmapped(self, places: Places, notation: Notation) -> None:
        typed, view = places.typed, places.typed.view
        named = [text for text in places.texts if text]
        if not named:
            return
        rack = self.reading.rack
        strange = (
            t for t in named if not (cells := plain_cells(t)) or not all(map(rack.holds, cells))
        )
        problem = f"{quoted(next(strange, named[0]))} is not a column-row-level of the {rack} rack"
        if typed.source.columns.get("location"):
            message = f"The location {places.caption} cannot be read: {problem}; {notation.advice}."
            view.faults.append(Fault(message, "bin_pattern"))
            return
        loss = (
            "The bin list is not used"
            if view.role == "bins"
            else "All goods are planned afresh, as if the rack were empty"
        )
        view.ask(
            f"The location {places.caption} is left unmapped: {problem}. {loss}. "
            f"To read the column, {notation.advice}.",
            "bin_pattern",
        )
        typed.unused |= {"location", *PART_FIELDS}
        view.count("left out: unknown codes", len(typed.table) * (view.role == "bins"))

    def _leave_picks(self, places: Places, notation: Notation, could_add_stock: bool) -> None:
        if not any(places.texts):
            return
        if notation.pattern is None and any(map(plain_cells, places.texts)):
            notation = Notation(BinPattern(PLAIN_PATTERN))
        advice = (
            f"To take each good's latest location as its present bin, {notation.advice}."
            if could_add_stock
            else "To take each good's latest location as its present bin, give the goods table as "
            "the item master (--items)."
        )
        places.typed.view.ask(
            f"The location {places.caption} is left unmapped: order lines say where goods were "
            f"picked, not where stock stands. {advice}",
            "bin_pattern" if could_add_stock else "role",
        )
        places.typed.unused |= {"location", *PART_FIELDS}

    def _set_bins(self, options: ReadOptions) -> None:
        reading, moved = self.reading, self._locator.moved
        lists = [file for file in self._cells if file.view.role == "bins"]
        listed = (
            [] if lists else [one._replace(cell=moved(one.cell)) for one in reading.bins.listed]
        )
        for file in lists:
            with noting(file.view):
                listed += listed_bins(file, *self.places_of(file))
                if not listed:
                    message = "No bin of this list is a cell of the rack. Check the bin pattern."
                    file.view.faults.append(Fault(message, "bin_pattern"))
        reading.goods = [
            replace(good, locations=tuple(map(moved, good.locations))) if good.locations else good
            for good in reading.goods
        ]
        seen = {cell for good in reading.goods for cell in good.locations}
        seen |= {*self._locator.still_there(reading.bins.seen)}
        for file, places in self._cells.items():
            seen.update(cell for cells in places if file not in lists for cell in cells)
        # In the product's own notation the rack is the user's word, and no cell is in doubt.
        is_doubtful = bool(reading.rack.codes) or options.seen_bins_only or bool(listed)
        reading.bins = Bins(listed, sorted(seen) if is_doubtful else (), options.seen_bins_only)
