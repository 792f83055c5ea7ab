"""Class-based storage: a load takes a bin of its SKU's class, or of the next if that is full."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from solver.model.bins import Bins, mask_of
from solver.model.goods import Good, category_key
from solver.model.loads import NONE, Loads
from solver.model.matching import Flow, Kinds, take_while_they_fit
from solver.model.notices import Notice
from solver.model.rack import Cell, Flags, Rack

# Sites use three to five. A column with more is something else, and would be slow to allocate.
MAX_CLASSES = 30
# Later letters are often initials, as in H, M, L, and then their order says nothing.
_RANKING_LETTERS = frozenset("abcdef")
_WHOLE_NUMBER = re.compile(r"0*([0-9]+?)(?:\.0)?")


def class_key(name: str) -> str:
    """`a` and `A` are one class, and so are `1`, `01` and `1.0`."""
    key = category_key(name)
    number = _WHOLE_NUMBER.fullmatch(key)
    return number[1] if number else key


def _order_by_name(keys: Sequence[str]) -> list[str] | None:
    if all(map(_WHOLE_NUMBER.fullmatch, keys)):
        return sorted(keys, key=lambda key: (len(key), key))
    return sorted(keys) if _RANKING_LETTERS.issuperset(keys) else None


class StorageClasses:
    """The classes are numbered from the fastest. Bins without a class form one more, the last.

    `of_load` is NONE for a load that may take any bin. `allowed` is by load and class.
    """

    def __init__(self, goods: Sequence[Good], rack: Rack, bins: Bins, loads: Loads) -> None:
        self._goods, self._loads = goods, loads
        cells: dict[str, list[Cell]] = {}
        for one in bins.listed:
            if one.storage_class is not None and (key := class_key(str(one.storage_class))):
                cells.setdefault(key, []).append(one.cell)
        self._bin_classes = len(cells)
        masks = {key: mask_of(cells[key], rack) for key in cells if len(cells) <= MAX_CLASSES}
        key_of = {name: class_key(name) for name in {good.storage_class for good in goods}}
        wanted = {*key_of.values()} - {""}

        keys = _order_by_name([*masks]) or sorted(
            masks, key=lambda key: rack.travel_times[masks[key]].mean()
        )
        if masks and len(wanted) <= MAX_CLASSES:
            # A class without bins is full from the start, if its name gives it a place.
            for key in sorted(wanted - {*masks}):
                keys = _order_by_name([*keys, key]) or keys
        self.count = len(keys) + 1
        self.of_cell = np.full(rack.size, len(keys))
        for key, mask in masks.items():
            self.of_cell[mask] = keys.index(key)
        number = {name: keys.index(key) if key in keys else NONE for name, key in key_of.items()}
        self.of_load = np.array([number[good.storage_class] for good in goods])[loads.good]
        self.allowed: Flags = np.ones((len(loads), self.count), dtype=bool)
        self._overflowing = np.zeros(len(loads), dtype=bool)

    @property
    def apply(self) -> bool:
        return bool((self.of_load[self._loads.movable] != NONE).any())

    def assign(self, kinds: Kinds, cells: np.ndarray, loads: np.ndarray, stays: Flags) -> bool:
        """Decides the class of each of `loads`, which share `cells`. False if they do not fit.

        Loads get their first choice if it leaves room for all the others. Class by class, the
        busiest choose first. Stock that `stays` (by load) prefers its class of today.
        """
        if Flow(kinds.allowed, kinds.loads, kinds.cells).loads_left_over:
            return False
        home, own = self._loads.home[loads], self.of_load[loads]
        wanted = np.where(stays[loads] & (own != NONE), self.of_cell[home], own)
        turn = np.where(stays[loads], 0, np.where(home == NONE, 1, 2)) * self.count + wanted
        busiest_first = np.argsort(-self._loads.turnover[loads], kind="stable")
        allocation = _Allocation(kinds, self.of_cell[cells], self.count)
        may_move = len(self._loads.movable) > len(self._loads.incoming)
        for current in np.unique(turn[wanted != NONE]):
            waiting = busiest_first[((turn == current) & (wanted != NONE))[busiest_first]]
            first = current % self.count
            choices = [*range(first, self.count), *reversed(range(first))]
            for rank, choice in enumerate(choices):
                taken = allocation.take(waiting, choice)
                chosen, waiting = loads[waiting[taken]], waiting[~taken]
                # Moves may free a bin in a better class, which the load may then take.
                permitted = choices[: rank + 1] if may_move else [choice]
                self.allowed[chosen] = np.isin(np.arange(self.count), permitted)
                self._overflowing[chosen] = rank > 0
        self._limit_moves(np.flatnonzero(stays & (self.of_load != NONE)), loads)
        return True

    def allow(self, loads: np.ndarray, cells: np.ndarray) -> None:
        """Lets loads use the classes of these cells, where their own cannot carry them."""
        classes = self.of_cell[cells]
        self._overflowing[loads] |= ~self.allowed[loads, classes]
        self.allowed[loads, classes] = True

    def _limit_moves(self, stock: np.ndarray, assigned: np.ndarray) -> None:
        """Stock may stay in its class of today, or move towards its own."""
        today, own = self.of_cell[self._loads.home[stock], None], self.of_load[stock, None]
        numbers = np.arange(self.count)
        self.allowed[np.setdiff1d(stock, assigned)] = False
        self.allowed[stock] |= (numbers - today) * (numbers - own) <= 0

    def notices(self) -> Iterator[Notice]:
        loads = self._loads
        movable = [self._goods[row] for row in loads.good[loads.movable].tolist()]
        named = np.array([bool(good.storage_class) for good in movable], dtype=bool)
        if self._bin_classes > MAX_CLASSES:
            template = "The bins have {count:,} classes, and the limit is {limit}, so none is used."
            yield Notice("too_many_classes", template, count=self._bin_classes, limit=MAX_CLASSES)
        elif named.any() and not self._bin_classes:
            yield Notice(
                "bins_without_classes",
                "The SKUs’ classes are not used, because no bin has a class. "
                "Add a class column to the bin list.",
            )
        elif self._bin_classes and len(free := np.flatnonzero(self.of_load[loads.movable] == NONE)):
            ids = list(dict.fromkeys(movable[load].id for load in free))
            yield Notice(
                "skus_without_class",
                "{count:count SKU} {count:agree has|have} none of the bins’ classes, and may take "
                "a bin of any class: {ids:list}.",
                count=len(ids),
                ids=ids,
            )
        if len(rows := loads.good[self._overflowing]):
            yield Notice(
                "class_is_full",
                "{count:count load} {count:agree goes|go} to another class, because no suitable "
                "bin is free in {count:agree its|their} own: {ids:list}.",
                count=len(rows),
                ids=list(dict.fromkeys(self._goods[row].id for row in rows)),
            )


class _Allocation:
    """Commits loads to classes, as long as all loads still fit, the uncommitted ones anywhere."""

    def __init__(self, kinds: Kinds, class_of_cell: np.ndarray, classes: int) -> None:
        self._kinds, self._room = kinds, np.bincount(class_of_cell, minlength=classes)
        in_class = class_of_cell[kinds.example_cell] == np.arange(classes)[:, None]
        # The last row of each table is for the uncommitted loads.
        self._admits = np.vstack([in_class, np.ones(len(kinds.cells), dtype=bool)])
        self._counts = np.zeros((classes + 1, len(kinds.loads)), dtype=np.int64)
        self._counts[-1] = kinds.loads

    def take(self, loads: np.ndarray, number: int) -> Flags:
        """Commits as many of these loads to a class as possible, the first ones first."""
        kinds = self._kinds

        def counts_with(chosen: np.ndarray) -> np.ndarray:
            counts, more = self._counts.copy(), np.bincount(chosen, minlength=len(kinds.loads))
            counts[number] += more
            counts[-1] -= more
            return counts

        def fits(chosen: np.ndarray) -> bool:
            counts = counts_with(chosen)
            row, kind = np.nonzero(counts)
            allowed = kinds.allowed[kind] & self._admits[row]
            return not Flow(allowed, counts[row, kind], kinds.cells).loads_left_over

        room = self._room[number] - self._counts[number].sum()
        taken = take_while_they_fit(kinds.of_load[loads], fits, room)
        self._counts = counts_with(kinds.of_load[loads[taken]])
        return taken
