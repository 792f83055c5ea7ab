"""The rack and its bins, from all the files that name places."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.sources import PART_FIELDS
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.bin_list import listed_bins
from solver.files.to_site.locating import Locator
from solver.files.to_site.notation import Notation, notation_of, plain_cells
from solver.files.to_site.opened import noting, raise_faults
from solver.files.to_site.places import Places
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.bins import Bins
from solver.model.notices import Notice, Remedy
from solver.model.rack import Cell

# Whether the rack keeps its size, takes it from the files, or does so even for one stray location.
Sizing = Literal["keep", "learn", "grow"]


class Layout:
    """Sets `rack`, `bins` and `pattern` of the reading, and moves its goods' cells along.

    `lines_add_stock` says that only order lines could tell where the stock stands.
    """

    def __init__(
        self,
        reading: Reading,
        files: Sequence[TypedTable],
        options: ReadOptions,
        sizing: Sizing,
        lines_add_stock: bool,
    ) -> None:
        self.reading = reading
        self._places = {file: Places.of(file) for file in files if file.has_locations}
        self._cells: dict[TypedTable, list[tuple[Cell, ...]]] = {}
        picks = [one for file, one in self._places.items() if file.view.role == "orders"]
        standing = [one for one in self._places.values() if one not in picks]
        is_listed = any(one.typed.view.role == "bins" for one in standing)
        held = {cell for good in reading.goods for cell in good.locations}
        has_stock = bool(held) or any(one.typed.view.role != "bins" for one in standing)
        held.update(() if is_listed else (one.cell for one in reading.bins.listed))

        wanted = options.bin_pattern.strip()
        telling = standing + picks if (lines_add_stock and wanted) or not standing else standing
        notation = notation_of(telling, wanted, reading.rack, bool(held), sizing == "keep")
        self.stock_is_from_lines = lines_add_stock and bool(wanted) and notation.is_known
        binding = standing + picks if self.stock_is_from_lines else standing
        if not binding and not (reading.rack.codes and notation.pattern is reading.rack.codes.form):
            notation = notation.only_suggested()
        reading.pattern = notation.view()
        self._refuse_dates(binding, notation)

        self._locator = Locator(reading, notation)
        if binding:
            self._locator.size_rack(
                held, sizing != "keep", bool(wanted) or sizing == "grow", is_listed
            )
        for one in self._places.values():
            if notation.is_known:
                self._cells[one.typed] = self._locator.cells(one, strict=one in binding)
            elif one in binding:
                self._leave_unmapped(one, notation)
        for one in standing if notation.is_known else ():
            one.ask_which_store()
        for one in () if self.stock_is_from_lines or has_stock else picks:
            self._leave_picks(one, notation, lines_add_stock)
        self._warn_of_pattern(notation, wanted)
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
        firsts = np.fromiter((next(iter(cells), None) for cells in self._cells[file]), dtype=object)
        texts = pd.Series(self.places_of(file)[0], dtype=object)
        return texts, pd.Series(firsts[self._places[file].index], dtype=object)

    def _refuse_dates(self, files: Collection[Places], notation: Notation) -> None:
        given = None if notation.is_guess else notation.pattern
        if dated := [one.typed for one in files if one.refuse_dates(given)]:
            for file in dated:
                with noting(file.view):
                    file.raise_faults()
            raise_faults(self.reading.views)

    def _warn_of_pattern(self, notation: Notation, wanted: str) -> None:
        notices = self.reading.site_notices
        if notation.is_plain and notation.pattern:
            template = (
                "Locations are read as column-row-level of the {rack} rack, and written without "
                "their zeros. If they are your own bin codes, give their pattern."
            )
            rack = str(self.reading.rack)
            notices.append(Notice("padded_locations", template, remedy=notation.remedy, rack=rack))
        if wanted.casefold() not in ("", "auto") and not self._places and not notation.in_use:
            template = "The bin pattern is not used, because no file has a column of locations."
            notices.append(Notice("pattern_unused", template))

    def _leave_unmapped(self, places: Places, notation: Notation) -> None:
        typed, view, rack = places.typed, places.typed.view, self.reading.rack
        if not (named := [text for text in places.texts if text]):
            return
        strange = (t for t in named if not (c := plain_cells(t)) or not all(map(rack.holds, c)))
        facts: dict[str, Any] = {
            "remedy": notation.remedy,
            "columns": places.caption,
            "text": next(strange, named[0]),
            "rack": str(rack),
        }
        problem = "{text:quote} is not a column-row-level of the {rack} rack. "
        advice = "To read the column, give the pattern of the bin codes."
        if typed.source.columns.get("location"):
            template = "The location {columns} cannot be read: " + problem + advice
            view.faults.append(Notice("unknown_codes", template, **facts))
            return
        loss = "All SKUs are planned afresh, as if the rack were empty. "
        if view.role == "bins":
            loss = "The bin list is not used. "
            view.count("left out: unknown codes", len(typed.table))
        template = "The location {columns} is left unmapped: " + problem + loss + advice
        view.ask(Notice("unknown_codes", template, **facts))
        typed.unused |= {"location", *PART_FIELDS}

    def _leave_picks(self, places: Places, notation: Notation, could_add_stock: bool) -> None:
        if not any(places.texts):
            return
        if notation.pattern is None and any(map(plain_cells, places.texts)):
            notation = Notation(BinPattern(PLAIN_PATTERN))
        how = "give the bin pattern." if could_add_stock else "give the SKUs as an item master."
        places.typed.view.ask(
            Notice(
                "pick_locations_unused",
                "The location {columns} is left unmapped: order lines say where SKUs were picked, "
                "not where the stock is now. To use each SKU's latest location as its bin, " + how,
                remedy=notation.remedy if could_add_stock else Remedy("items", "FILE"),
                columns=places.caption,
            )
        )
        places.typed.unused |= {"location", *PART_FIELDS}

    def _set_bins(self, options: ReadOptions) -> None:
        reading, moved = self.reading, self._locator.moved
        lists = [file for file in self._cells if file.view.role == "bins"]
        listed = [] if lists else [b._replace(cell=moved(b.cell)) for b in reading.bins.listed]
        for file in lists:
            with noting(file.view):
                if not (found := listed_bins(file, *self.places_of(file))):
                    template = "No bin of this list is in the rack. Check the bin pattern."
                    file.view.faults.append(Notice("no_listed_bin", template, field="bin_pattern"))
                listed += found
        reading.goods = [
            replace(good, locations=tuple(map(moved, good.locations))) if good.locations else good
            for good in reading.goods
        ]
        seen = {cell for good in reading.goods for cell in good.locations}
        seen.update(self._locator.still_there(reading.bins.seen))
        for file, places in self._cells.items():
            seen.update(cell for cells in places if file not in lists for cell in cells)
        # With column-row-level locations the user has given the rack, so all its bins exist.
        is_doubtful = bool(reading.rack.codes) or options.seen_bins_only or bool(listed)
        reading.bins = Bins(listed, sorted(seen) if is_doubtful else (), options.seen_bins_only)
