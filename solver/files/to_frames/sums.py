"""Finds totals rows without a label: their numbers are the sums of the rows above or below."""

from bisect import bisect
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from solver.files.to_frames.numbers import readings
from solver.files.to_frames.table import Table
from solver.files.to_grids.grid import Mask

_SUMMED = ("turnover", "mass", "piece_mass", "loads", "quantity")
# These keep reading linear where thousands of rows lack an id.
_MOST_CHECKED, _MOST_GROUPS, _MOST_COLUMNS = 3000, 20, 12


class Sums:
    """`unsure` are the rows to decide on, and `known` those that are certainly not data."""

    def __init__(
        self, table: Table, mapping: Mapping[str, int], known: Mask, unsure: list[int]
    ) -> None:
        self.table, self.mapping, self.unsure = table, mapping, unsure[-_MOST_CHECKED:]
        self.breaks = sorted({*unsure, *np.flatnonzero(known).tolist()})
        self.is_data = ~known
        self.is_data[unsure] = False
        mapped = [mapping[name] for name in _SUMMED if name in mapping]
        others = [
            column
            for column in range(len(table.headers))
            if column not in mapping.values() and any(map(readings, table.cells[unsure, column]))
        ]
        self.mapped, self.columns = len(mapped), mapped + others[:_MOST_COLUMNS]
        # By row, column and decimal mark.
        self.numbers = np.full((len(table), len(self.columns), 2), np.nan)
        for index, column in enumerate(self.columns):
            codes, values = table.distinct(column)
            pairs = [[found.get(mark, np.nan) for mark in ".,"] for found in map(readings, values)]
            self.numbers[:, index] = np.array(pairs)[codes]
        self.numbers[np.abs(self.numbers) > 1e100] = np.nan
        counted = np.nan_to_num(self.numbers) * self.is_data[:, None, None]
        self.before = np.concatenate([np.zeros_like(counted[:1]), counted.cumsum(axis=0)])
        self.data_rows_before = np.r_[0, self.is_data.cumsum()]

    def totals(self) -> list[int]:
        spans = {row: self._longest_span(row) for row in self.unsure}
        # A number equal to its one neighbour is a subtotal only in a table that has subtotals.
        least = 1 if any(size > 1 for size in spans.values()) else 2
        found = [row for row, size in spans.items() if size >= least]
        return found or self._total_of_rows_without_id()

    def _longest_span(self, row: int) -> int:
        """How many data rows the row adds up; 0 if none."""
        offsets, at = self.table.offsets, bisect(self.breaks, row)
        block = int(np.searchsorted(offsets, offsets[row]))
        firsts = {0, block, *(one + 1 for one in self.breaks[: at - 1][-_MOST_GROUPS:])}
        ends = {len(offsets), *self.breaks[at : at + _MOST_GROUPS]}
        spans = [(0, len(offsets)), *((first, row) for first in firsts)]
        starts, stops = np.array(spans + [(row + 1, end) for end in ends]).T
        sizes = self.data_rows_before[stops] - self.data_rows_before[starts]
        fits = self._adds_up(row, self.before[stops] - self.before[starts], sizes)
        found = zip(starts[fits], stops[fits], sizes[fits], strict=True)
        return max((n for start, stop, n in found if self._text_fits(row, start, stop)), default=0)

    def _adds_up(self, row: int, sums: NDArray[np.float64], sizes: NDArray[np.intp]) -> Mask:
        """For each span: one of the row's numbers is its sum, and the others a sum or a mean."""
        own = self.numbers[row]
        given = ~np.isnan(own).all(axis=1)
        is_sum = np.isclose(sums, own, rtol=1e-3, atol=0)
        is_mean = np.isclose(sums / np.maximum(sizes, 1)[:, None, None], own, rtol=1e-2, atol=0)
        if given[: self.mapped].any():
            given[self.mapped :] = False
        # 0 = 0 + 0 says nothing.
        is_evidence = (is_sum & (own != 0)).any(axis=2)[:, given].any(axis=1)
        return is_evidence & (is_sum | is_mean).any(axis=2)[:, given].all(axis=1) & (sizes > 0)

    def _text_fits(self, row: int, start: int, stop: int) -> bool:
        """Its text must be common to its rows. Only a total below them may also have a label."""
        members = np.flatnonzero(self.is_data[start:stop])[:50] + start
        own_words = [
            column
            for column, cell in enumerate(self.table.cells[row])
            if cell != "" and column not in self.columns
            if (self.table.cells[members, column] != cell).any()
        ]
        if self.mapping.get("id") in own_words:
            return True  # It reads like a total's label.
        if self.mapping.get("category") in own_words:
            return False
        is_alone = len(own_words) == 1 and len(members) > 1
        is_closing = members[0] < row
        return not own_words or (is_alone and (is_closing or self._is_sparse(row, members)))

    def _is_sparse(self, row: int, members: NDArray[np.intp]) -> bool:
        filled = self.table.cells[[row, *members]] != ""
        return filled[0].sum() < filled[1:].sum(axis=1).min() - 1

    def _total_of_rows_without_id(self) -> list[int]:
        """The last row, if it adds up all the others, of which some have no id either."""
        *others, last = self.unsure
        sums = self.before[last] + np.nansum(self.numbers[others], axis=0)
        size = self.data_rows_before[last] + len(others)
        is_bare = all(cell == "" or readings(cell) for cell in self.table.cells[last])
        is_last = self.data_rows_before[last] == self.data_rows_before[-1]
        fits = size > 1 and self._adds_up(last, sums[None], np.array([size]))[0]
        return [last] if fits and is_bare and is_last else []
