"""The rack and its bins, from all the files that have locations."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site import code_checks
from solver.files.to_site.areas import Areas
from solver.files.to_site.bin_list import BinList
from solver.files.to_site.depth_codes import as_double_deep, mention_deep_storage, settle_rear
from solver.files.to_site.depth_columns import (
    DepthColumns,
    as_in_other_files,
    codes_end_in_depth,
    with_depth_part,
    without_depth,
)
from solver.files.to_site.guessing import sample_of
from solver.files.to_site.locations import FileLocations, in_one_spelling
from solver.files.to_site.locator import Locator
from solver.files.to_site.notation import CodeEvidence, Notation, notation_of
from solver.files.to_site.opened import noting, raise_faults
from solver.files.to_site.rack_questions import ask_about_bin_list
from solver.files.to_site.unused_locations import leave_picks, leave_unknown_codes
from solver.model.bins import Bins
from solver.model.notices import Notice
from solver.model.rack import Cell

# Whether the rack keeps its size, takes it from the files, or does so even for one stray location.
# With "extend", the files can only add to the rack's codes.
Sizing = Literal["keep", "learn", "grow", "extend"]


class Layout:
    """Sets the rack, pattern and areas of the reading. `set_bins` follows once the stock is read.

    `lines_add_stock` says that only order lines could show where the stock is.
    `is_double_deep` is what the user has said, and guides the guess of the bin pattern.
    """

    def __init__(
        self,
        reading: Reading,
        files: Sequence[TypedTable],
        options: ReadOptions,
        sizing: Sizing,
        lines_add_stock: bool,
        is_double_deep: bool,
    ) -> None:
        self.reading, self.options = reading, options
        located = [
            FileLocations.of(file)
            for file in files
            if file.has_locations and file.view.role != "limits"
        ]
        located = in_one_spelling(located) if options.ignore_separators else located
        self._locations = {one.typed: as_in_other_files(one, located) for one in located}
        self._cells: dict[TypedTable, list[tuple[Cell, ...]]] = {}
        self._elsewhere: dict[TypedTable, np.ndarray] = {}
        is_listed = bool(self._of("bins"))
        held = {cell for good in reading.goods for cell in good.locations}
        has_stock = bool(held or self._of("goods", "stock"))
        held.update(() if is_listed else (one.cell for one in reading.bins.listed))

        wanted = options.bin_pattern.strip() or ("auto" if options.area else "")
        picks = ["orders"] if lines_add_stock and wanted else []
        sizers = self._of("goods", "stock", "bins", "movements", *picks)
        evidence = CodeEvidence(sizers, wanted, reading.rack, bool(held), sizing == "keep")
        reading.codes = sample_of(evidence.texts)
        of_lanes = without_depth(evidence)
        notation = self._notation(of_lanes) if sizers else self._suggestion(evidence)
        notation = self._with_depth(notation, is_double_deep, had_depth=of_lanes is not evidence)
        self.stock_is_from_lines = bool(picks) and notation.is_known
        strict = self._of("goods", "stock", "bins", *(picks if notation.is_known else ()))
        reading.pattern = notation.view()
        self._refuse_dates(strict, notation)

        self._locator = Locator(reading, notation, keeps_codes=sizing == "extend")
        if strict or self._of("movements"):
            may_grow = bool(wanted) or sizing == "grow"
            self._locator.size_rack(held, sizing != "keep", may_grow, is_listed)
        codes = self._locator.before.codes
        settle_rear(reading, options.rear_label.strip(), is_known=bool(codes and codes.depth == 2))
        for file, locations in self._locations.items():
            if notation.is_known:
                self._cells[file] = self._locator.cells(locations, strict=locations in strict)
            elif locations in strict:
                leave_unknown_codes(locations, notation, reading.rack)
        for locations in () if self.stock_is_from_lines or has_stock else self._of("orders"):
            leave_picks(locations, notation, lines_add_stock)
        code_checks.check_codes(reading, notation, wanted, bool(self._locations))
        self._move_goods()
        self._lists = self._read_bin_lists()

    def elsewhere(self, file: TypedTable) -> np.ndarray:
        """The rows whose bin is in another storage area. Their location counts as blank."""
        return self._elsewhere.get(file, np.zeros(len(file.table), dtype=bool))

    def places_of(self, file: TypedTable) -> tuple[np.ndarray, np.ndarray | None]:
        """Each row's location as text, and its cells. Those are None if the codes are unknown."""
        if file not in self._locations:
            return np.full(len(file.table), "", dtype=object), None
        locations = self._locations[file]
        texts = np.array(locations.texts, dtype=object)[locations.index]
        if file not in self._cells:
            return texts, None
        return texts, np.fromiter(self._cells[file], dtype=object)[locations.index]

    def picks_of(self, file: TypedTable) -> tuple[pd.Series, pd.Series]:
        """Each order line's location as text, and its cell or None."""
        firsts = np.fromiter((next(iter(cells), None) for cells in self._cells[file]), dtype=object)
        texts = pd.Series(self.places_of(file)[0], dtype=object)
        return texts, pd.Series(firsts[self._locations[file].index], dtype=object)

    def set_bins(self) -> None:
        reading, locator = self.reading, self._locator
        for bin_list in self._lists:
            reading.goods = bin_list.with_held_stock(reading.goods)
        stocked = {cell for good in reading.goods for cell in good.locations}
        listed = [one for bin_list in self._lists for one in bin_list.bins(stocked)]
        if not self._of("bins") or not self._cells:
            listed = [one._replace(cell=locator.moved(one.cell)) for one in reading.bins.listed]
        seen = stocked | {*locator.still_there(reading.bins.seen)}
        for file, found in self._cells.items():
            seen.update(cell for cells in found if file.view.role != "bins" for cell in cells)
        # With column-row-level locations the user has given the rack, so all its bins exist.
        seen_only = self.options.seen_bins_only
        is_doubtful = bool(reading.rack.codes or seen_only or listed)
        reading.bins = Bins(listed, sorted(seen) if is_doubtful else (), seen_only)

    def _of(self, *roles: str) -> list[FileLocations]:
        return [one for one in self._locations.values() if one.role in roles]

    def _notation(self, evidence: CodeEvidence) -> Notation:
        """That of the area to plan. The rows of other areas lose their location."""
        areas, reading = Areas(evidence, self.options.area.strip()), self.reading
        notation = notation_of(areas.evidence_of_chosen())
        if not notation.is_known:
            return notation_of(evidence) if areas.chosen else notation
        if not areas.chosen:
            reading.areas = [area for area in [notation.area(areas.only_name)] if area.bins]
            return notation
        areas.chosen.notation, reading.codes = notation, sample_of(areas.chosen.codes)
        for file in areas.files:
            file.typed.view.helpers |= {
                column.header: "Storage area" for column in file.zones if len({*column.values}) > 1
            }
        reading.areas, reading.area = areas.described(), areas.chosen.name
        code_checks.say_which_area(reading, is_users_choice=bool(self.options.area))
        for locations in areas.files:
            self._elsewhere[locations.typed] = rows = areas.elsewhere(locations)
            self._locations[locations.typed] = locations.only(~rows)
        return notation

    def _with_depth(self, notation: Notation, is_double_deep: bool, had_depth: bool) -> Notation:
        """The notation once the depth columns and the user's word on the depth are known."""
        reading, before, files = self.reading, notation, [*self._locations.values()]
        columns = DepthColumns(notation, files, self.options.rear_label.strip())
        if joined := columns.joined(had_depth):
            self._locations, notation = joined, columns.notation(joined)
        else:
            notation = as_double_deep(notation, is_double_deep, codes_end_in_depth(files))
            self._locations = {file.typed: with_depth_part(file, notation) for file in files}
            own = [self._locations[file.typed] for file in notation.files]
            # A notation remembers the codes that it has split, so it is kept where possible.
            notation = notation if own == [*notation.files] else replace(notation, files=own)
        if not (notation.pattern and "depth" in notation.pattern.parts):
            columns.mention_unused(is_double_deep)
        if notation is not before and notation.is_known:
            reading.areas = [
                notation.area(area.name) if reading.area in ("", area.name) else area
                for area in reading.areas
            ]
        mention_deep_storage(self._of("goods", "stock", "bins"))
        return notation

    def _suggestion(self, evidence: CodeEvidence) -> Notation:
        """Order lines alone do not change the rack, but their codes suggest a pattern."""
        notation = notation_of(replace(evidence, files=self._of("orders")))
        codes = self.reading.rack.codes
        return notation if codes and notation.pattern is codes.form else notation.only_suggested()

    def _refuse_dates(self, files: Collection[FileLocations], notation: Notation) -> None:
        given = None if notation.is_guess else notation.pattern
        if dated := [one.typed for one in files if one.refuse_dates(given)]:
            for file in dated:
                with noting(file.view):
                    file.raise_faults()
            raise_faults(self.reading.views)

    def _move_goods(self) -> None:
        """The caller's goods keep their bins, though new codes may have renumbered the cells."""
        moved = self._locator.moved
        self.reading.goods = [
            replace(good, locations=tuple(map(moved, good.locations))) if good.locations else good
            for good in self.reading.goods
        ]

    def _read_bin_lists(self) -> list[BinList]:
        lists = []
        for file in (file for file in self._cells if file.view.role == "bins"):
            with noting(file.view):
                lists.append(BinList(file, *self.places_of(file), self.elsewhere(file)))
                if lists[-1].is_empty and not self.elsewhere(file).any():
                    template = "No bin of this list is in the rack. Check the bin pattern."
                    file.view.faults.append(Notice("no_listed_bin", template, field="bin_pattern"))
                ask_about_bin_list(self.reading, file.view)
        return lists
