"""Finds the load that each retrieval takes. That does not depend on the put-away rule.

A retrieval takes the pallet that it names, else the load in the bin that it names, else its SKU's
oldest load that no later retrieval names. All arrays have one entry per movement, in time order.
"""

import numpy as np

from solver.model.loads import NONE
from solver.model.rack import Flags, Ints

_OPENING_STOCK, _UNKNOWN = -1, -2


class Matching:
    """`pallet` and `cell` are NONE where a movement names none. `closing` is by SKU, if known.

    Loads are numbered with the opening stock first, by SKU, and then the put-aways in order.
    """

    def __init__(
        self,
        sku: Ints,
        is_putaway: Flags,
        pallet: Ints,
        cell: Ints,
        skus: int,
        closing: np.ndarray | None,
    ) -> None:
        self._sku, self._is_putaway, self._skus = sku.copy(), is_putaway, skus
        # For a retrieval, the put-away that brought its load.
        self._source = np.full(len(sku), _UNKNOWN, dtype=np.int32)
        self._is_claimed = np.zeros(len(sku), dtype=bool)
        # The movements that repeat the direction of the previous one of their pallet, or bin.
        self.pallet_repeats = self._match_by(pallet, within_sku=False)
        self.takes_its_pallet: Flags = self._source != _UNKNOWN
        self.bin_repeats = self._match_by(cell, within_sku=True)

        self.net = self._count(is_putaway) - self._count(~is_putaway)
        named_opening = np.flatnonzero(self._source == _OPENING_STOCK)
        named = self._count(named_opening)
        is_left = np.where(is_putaway, ~self._is_claimed, self._source == _UNKNOWN)
        rest = self._by_sku(np.flatnonzero(is_left))
        self.opening = named + self._deepest_shortfall(rest)
        if closing is not None:
            self.opening = np.maximum(self.opening, closing - self.net)

        first_of_sku = np.cumsum(self.opening) - self.opening
        self.load: Ints = (self.opening.sum() + np.cumsum(is_putaway) - 1).astype(np.int32)
        matched = np.flatnonzero(self._source >= 0)
        self.load[matched] = self.load[self._source[matched]]
        named_opening = self._by_sku(named_opening)
        self.load[named_opening] = first_of_sku[sku[named_opening]] + self._turn(named_opening)
        self._take_oldest(rest, first_of_sku + named, self.opening - named)
        opening_skus = np.repeat(np.arange(skus, dtype=np.int32), self.opening)
        self.sku_of_load: Ints = np.concatenate([opening_skus, sku[is_putaway]])

    def _match_by(self, key: Ints, within_sku: bool) -> np.ndarray:
        sku, is_putaway = self._sku, self._is_putaway
        rows = np.flatnonzero(key != NONE)
        if not len(rows):
            return rows
        rows = rows[np.argsort(key[rows], kind="stable")]
        follows = np.diff(key[rows]) == 0
        before, after = rows[:-1][follows], rows[1:][follows]

        is_open = ~is_putaway & (self._source == _UNKNOWN)
        fits = is_putaway[before] & ~self._is_claimed[before] & is_open[after]
        if within_sku:
            fits &= sku[before] == sku[after]
        self._source[after[fits]], self._is_claimed[before[fits]] = before[fits], True
        sku[after[fits]] = sku[before[fits]]

        # What leaves without having arrived was there from the start, unless it came unnamed.
        first = rows[np.append(True, ~follows)]
        is_always_named = self._count(is_putaway & (key == NONE)) == 0
        self._source[first[is_open[first] & is_always_named[sku[first]]]] = _OPENING_STOCK
        return np.sort(after[is_putaway[before] == is_putaway[after]])

    def _count(self, movements: np.ndarray) -> np.ndarray:
        return np.bincount(self._sku[movements], minlength=self._skus)

    def _by_sku(self, rows: np.ndarray) -> np.ndarray:
        # NumPy sorts numbers of up to 16 bits in linear time.
        keys = self._sku[rows].astype(np.min_scalar_type(self._skus))
        return rows[np.argsort(keys, kind="stable")]

    def _turn(self, rows: np.ndarray) -> np.ndarray:
        """For rows that are sorted by SKU, how many of the same SKU come before each."""
        counts = self._count(rows)
        return np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)

    def _deepest_shortfall(self, rows: np.ndarray) -> np.ndarray:
        """By SKU, the most by which these retrievals ever run ahead of these put-aways."""
        counts, shortfall = self._count(rows), np.zeros(self._skus, dtype=np.int64)
        if len(rows):
            ahead = np.cumsum(np.where(self._is_putaway[rows], np.int8(-1), np.int8(1)))
            starts = (np.cumsum(counts) - counts)[counts > 0]
            earlier = np.where(starts > 0, ahead[starts - 1], 0)
            shortfall[counts > 0] = np.maximum.reduceat(ahead, starts) - earlier
        return np.maximum(shortfall, 0)

    def _take_oldest(self, rows: np.ndarray, first_load: np.ndarray, opening: np.ndarray) -> None:
        """A SKU's nth retrieval takes its nth load: the opening stock, then the put-aways."""
        arriving, leaving = rows[self._is_putaway[rows]], rows[~self._is_putaway[rows]]
        sku, turn, arrivals = self._sku[leaving], self._turn(leaving), self._count(arriving)
        load = first_load[sku] + turn
        later = np.flatnonzero(turn >= opening[sku])
        offset = np.cumsum(arrivals) - arrivals - opening
        load[later] = self.load[arriving[offset[sku[later]] + turn[later]]]
        self.load[leaving] = load
