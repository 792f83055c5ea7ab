"""The goods table as arrays with one entry per load. Blanks are filled with stated defaults."""

from collections.abc import Sequence
from functools import cached_property
from statistics import median

import numpy as np

from solver.model.goods import Good, category_key
from solver.model.rack import NONE as NONE
from solver.model.rack import Cell, Flags, Floats, Ints, Rack

# With no value at all, every good moves equally often and gravity drops out of the score.
_WITHOUT_ANY_VALUE = {"turnover": 1.0, "mass": 0.0}


def default_for(field: str, goods: Sequence[Good]) -> float:
    """What a blank turnover or mass counts as: the median of the values given."""
    given = [value for good in goods if (value := getattr(good, field)) is not None]
    return float(median(given)) if given else _WITHOUT_ANY_VALUE[field]


def count_loads(goods: Sequence[Good]) -> tuple[int, int]:
    """All loads, and those in stock, with shared bins and pallets counted once."""
    leaders = set(_leaders(goods))
    return len(leaders), len({cell for good in goods for cell in good.locations})


def _leaders(goods: Sequence[Good]) -> list[int]:
    """For each entry, the first entry of its load. Entries in one bin or on one pallet are one
    load."""
    leaders: list[int] = []
    of_cell: dict[Cell, int] = {}
    of_pallet: dict[str, int] = {}
    incoming = []
    for good in goods:
        first = len(leaders)
        leaders += [of_cell.setdefault(cell, n) for n, cell in enumerate(good.locations, first)]
        leaders += range(len(leaders), first + good.loads)
        if good.pallet and good.loads == 1:
            if good.locations:
                of_pallet.setdefault(good.pallet, leaders[first])
            else:
                incoming.append((first, good.pallet))
    for entry, pallet in incoming:
        leaders[entry] = of_pallet.setdefault(pallet, entry)
    return leaders


class Loads:
    """An entry is one good on one load; rows that share a cell or a pallet make one load.

    `good` is a load's busiest row. `home` (m - 1) is where it stands today, and `fixed_cell` where
    it must stay; they and `category` are NONE where there is none. An unknown `height` is 0.
    """

    def __init__(
        self, goods: Sequence[Good], rack: Rack, may_move: bool = False, needs_mass: bool = False
    ) -> None:
        self._goods, counts = goods, [good.loads for good in goods]
        self.entry_good: Ints = np.repeat(np.arange(len(goods), dtype=np.int32), counts)
        self.entry_load: Ints = np.unique(_leaders(goods), return_inverse=True)[1].astype(np.int32)

        def most(by_good: Sequence[float]) -> Floats:
            values = np.zeros(len(self.turnover))
            np.maximum.at(values, self.entry_load, np.array(by_good, dtype=float)[self.entry_good])
            return values

        self.entry_turnover: Floats = (_filled("turnover", goods) / counts)[self.entry_good]
        self.turnover: Floats = self._summed(self.entry_turnover)
        self.mass: Floats = self._summed(_filled("mass", goods)[self.entry_good])
        self.height: Floats = most([good.height or 0 for good in goods])
        self.mass_guessed: Flags = most([good.mass is None for good in goods]) > 0
        busiest = np.lexsort((-self.entry_turnover, self.entry_load))
        firsts = np.searchsorted(self.entry_load[busiest], range(len(self.turnover)))
        self.good: Ints = self.entry_good[busiest[firsts]]

        self.category_names: list[str] = []
        self.category_of_key: dict[str, int] = {}
        categories = np.array([self._number(good.category) for good in goods], dtype=np.int32)
        self.entry_category: Ints = categories[self.entry_good]
        self.category: Ints = categories[self.good]

        self.home: Ints = np.full(len(self.good), NONE, dtype=np.int32)
        for first, good in zip(np.cumsum([0, *counts]).tolist(), goods, strict=False):
            for entry, cell in enumerate(good.locations, first):
                self.home[self.entry_load[entry]] = rack.code(cell) - 1
        self.incoming = np.flatnonzero(self.home == NONE)
        self.pinned: Flags = (most([good.pinned for good in goods]) > 0) & (self.home != NONE)
        self.reserved: Flags = most([good.reserved for good in goods]) > 0
        # A load of unknown mass is not moved under a mass limit.
        stays = self.pinned | (self.mass_guessed & needs_mass) | (not may_move)
        in_front = rack.lane_mate[self.home]
        self.behind_fixed_stock: Flags = ~stays & (self.home != NONE) & rack.is_rear[self.home]
        self.behind_fixed_stock &= np.isin(in_front, self.home[stays])
        stays |= self.behind_fixed_stock
        self.fixed_cell: Ints = np.where(stays, self.home, np.int32(NONE))
        self.movable = np.flatnonzero(self.fixed_cell == NONE)

    @cached_property
    def sku(self) -> Ints:
        """A number for each load, the same for loads that hold the same SKUs."""
        ids: list[set[str]] = [set() for _ in range(len(self))]
        for row, load in zip(self.entry_good.tolist(), self.entry_load.tolist(), strict=True):
            ids[load].add(self._goods[row].id)
        numbers: dict[frozenset[str], int] = {}
        return np.array([numbers.setdefault(frozenset(own), len(numbers)) for own in ids], np.int32)

    def _summed(self, by_entry: Floats) -> Floats:
        return np.bincount(self.entry_load, by_entry).astype(np.float64)

    def __len__(self) -> int:
        return len(self.good)

    def _number(self, name: str) -> int:
        key = category_key(name)
        if key and key not in self.category_of_key:
            self.category_of_key[key] = len(self.category_names)
            self.category_names.append(name.strip())
        return self.category_of_key.get(key, NONE)


def _filled(field: str, goods: Sequence[Good]) -> Floats:
    default = default_for(field, goods)
    values = (getattr(good, field) for good in goods)
    return np.array([default if value is None else value for value in values], dtype=np.float64)
