"""Matches loads to cells by a maximum flow, which decides exactly whether they fit."""

from bisect import bisect_left
from collections.abc import Callable
from typing import Any

import numpy as np

from solver.model.rack import Flags, Floats, Ints


class Kinds:
    """Merges loads that may use the same cells, and cells that admit the same loads.

    `zone` and `mass` are by load. `zone_cells`, `mass_limit` and `cell_key` are by cell, and cells
    with one key must admit the same loads. `allowed` is by kind of load and kind of cell.
    """

    def __init__(
        self,
        zone: np.ndarray,
        mass: Floats,
        zone_cells: Flags,
        mass_limit: Floats,
        cell_key: np.ndarray,
    ) -> None:
        limits = np.unique(mass_limit)
        load_key = zone.astype(np.int64) * (len(limits) + 1) + np.searchsorted(limits, mass)
        _, load, self.of_load, self.loads = np.unique(load_key, True, True, True)
        _, self.example_cell, self.of_cell, self.cells = np.unique(cell_key, True, True, True)
        self.allowed: Flags = zone_cells[np.ix_(zone[load], self.example_cell)]
        self.allowed &= mass[load, None] <= mass_limit[self.example_cell]


class Flow:
    """The most loads that fit, given the numbers of `loads` and `cells` of each kind."""

    def __init__(self, allowed: Flags, loads: np.ndarray, cells: np.ndarray) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_flow

        # The nodes are the kinds of load, the kinds of cell, the source and the sink.
        self._first_cell, self._source = len(loads), len(loads) + len(cells)
        load_nodes, cell_nodes = np.split(np.arange(self._source), [self._first_cell])
        sink, (tails, heads) = self._source + 1, np.nonzero(allowed)
        capacities = np.r_[np.full(len(tails), loads.sum() + 1), loads, cells]
        tails = np.r_[tails, np.full_like(load_nodes, self._source), cell_nodes]
        heads = np.r_[heads + self._first_cell, load_nodes, np.full_like(cell_nodes, sink)]
        edges = capacities.astype(np.int32), (tails.astype(np.int32), heads.astype(np.int32))
        self._capacity = csr_array(edges, shape=(sink + 1, sink + 1))
        found = maximum_flow(self._capacity, self._source, sink)
        self._flow: Any = found.flow
        self.loads_left_over = int(loads.sum() - found.flow_value)

    def pairs(self) -> list[tuple[int, int, int]]:
        """A kind of load, a kind of cell, and how many such loads take such cells."""
        flows = self._flow[: self._first_cell, self._first_cell : self._source].tocoo()
        return list(zip(flows.row, flows.col, flows.data, strict=True))

    def plan(self, kinds: Kinds) -> Ints:
        """For each load, an index into the cells. No load may be left over."""
        loads, cells = members(kinds.of_load), members(kinds.of_cell)
        plan = np.empty(len(kinds.of_load), dtype=np.int32)
        for load_kind, cell_kind, count in self.pairs():
            plan[loads[load_kind][:count]] = cells[cell_kind][:count]
            loads[load_kind], cells[cell_kind] = loads[load_kind][count:], cells[cell_kind][count:]
        return plan

    def crowded_kinds(self) -> np.ndarray:
        """The kinds of load that together have too few cells: one side of a minimum cut."""
        from scipy.sparse.csgraph import breadth_first_order

        reached = breadth_first_order((self._capacity - self._flow) > 0, self._source)[0]
        return reached[reached < self._first_cell]


def members(kinds: np.ndarray) -> list[np.ndarray]:
    """The indices that have each kind."""
    return np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1])


def take_while_they_fit(
    kinds: np.ndarray,
    fits: Callable[[np.ndarray], bool],
    most: int,
    also_fail: Callable[[np.ndarray, int], Flags] = np.equal,
) -> Flags:
    """Goes through loads in order, and takes each that fits beside those taken before.

    `kinds` has each load's kind, and `fits` judges the kinds of a choice of loads. At most `most`
    can fit. Once a load does not fit, `also_fail` says which kinds need not be tried after it.
    For a matching, this is the greedy algorithm on a matroid, so no other choice has more loads.
    """
    taken, waiting = np.zeros(len(kinds), dtype=bool), np.arange(len(kinds))

    def too_many(count: int) -> bool:
        return not fits(np.r_[kinds[taken], kinds[waiting[:count]]])

    while count := min(len(waiting), most - int(taken.sum())):
        if not too_many(count):
            taken[waiting[:count]] = True
            break
        count = 0 if too_many(1) else 1 + bisect_left(range(2, count), True, key=too_many)
        taken[waiting[:count]] = True
        waiting = waiting[count:][~also_fail(kinds[waiting[count:]], kinds[waiting[count]])]
    return taken
