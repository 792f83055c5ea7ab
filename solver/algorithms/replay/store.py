"""A rack with its rules and limits, as the kernel `put_away` needs it."""

from typing import NamedTuple

import numpy as np

from solver.algorithms.randomness import streams
from solver.algorithms.replay import compiled_trips
from solver.algorithms.replay import put_away as kernel
from solver.algorithms.replay.bitsets import bitset
from solver.algorithms.replay.masses import Masses, empty_masses
from solver.algorithms.replay.occupancy import Lanes, Rows, all_room, empty_rows, ranked_lanes
from solver.algorithms.replay.put_away import Ages, Steps, Stock
from solver.algorithms.replay.trips import Queues, runs_of
from solver.model.rack import NONE, Flags, Floats, Ints, Rack

_NO_INTS = np.zeros(0, dtype=np.int32)
NO_AGES = Ages(_NO_INTS, _NO_INTS, np.zeros(0, dtype=bool))


class Rule(NamedTuple):
    """The closest open bin, unless a field says otherwise."""

    first_rank: Ints | None = None  # by SKU, the rank of the first lane of its class
    is_random: bool = False
    as_logged: bool = False  # the bin that the log names, if the load can go there
    fills_lanes: bool = False  # a half-full lane of the same SKU, and then an empty lane


class Store:
    """`kind` is by SKU, and `allowed` by kind and cell. `limits` are `of_cell` and `limit` of
    `Beams`, if the rack has any."""

    def __init__(
        self, rack: Rack, kind: Ints, allowed: Flags, limits: tuple[Ints, Floats] | None = None
    ) -> None:
        self.rack, self.kind, self.allowed = rack, kind, np.ascontiguousarray(allowed)
        self.has_limits = limits is not None
        self._masses = empty_masses(*(limits or (_NO_INTS.reshape(2, 0), np.zeros(0))))
        self.ranking, self.front = ranked_lanes(rack)
        self._rear = rack.lane_mate[self.front] if rack.depth > 1 else _NO_INTS
        self._rows = empty_rows(rack, runs_of(rack), self.front)
        self.rank: Ints = np.empty(rack.size, dtype=np.int32)  # by cell, that of its lane
        in_lane = np.zeros((len(allowed), len(self.front)), dtype=bool)
        for cells in (self.front, self._rear)[: rack.depth]:
            self.rank[cells] = np.arange(len(cells))
            in_lane |= allowed[:, cells]
        self.allowed_lanes = bitset(in_lane)

    def run(
        self,
        stock: Stock,
        loads: Ints,
        is_putaway: Flags,
        rule: Rule,
        seed: int,
        ages: Ages = NO_AGES,
        named: Ints = _NO_INTS,
        spread: bool = True,
    ) -> Steps:
        """Carries out these movements, and updates `stock.cell`.

        Without `spread`, equally quick lanes are taken in order, whatever their aisle.
        """
        count, is_deep = len(loads), self.rack.depth > 1
        steps = Steps(
            np.array(is_putaway),
            np.array(named, dtype=np.int32),
            np.array(loads, dtype=np.int32),
            np.empty(count, dtype=np.int32),
            np.full(count if is_deep else 0, NONE, dtype=np.int32),
            np.full(count if is_deep else 0, NONE, dtype=np.int32),
            np.full(count if self.has_limits else 0, NONE, dtype=np.int32),
        )
        self._run(stock, steps, rule, seed, ages, spread)
        return steps

    def bins_aside(self, stock: Stock, front_loads: np.ndarray) -> Ints:
        """Where each of these loads would be relocated to, or NONE. The stock stays as it is."""
        nothing = Steps(np.zeros(0, dtype=bool), *[_NO_INTS] * 6)
        lanes, rows, masses = self._run(stock, nothing, Rule(), 0, NO_AGES, False)
        ranks, kinds = self.rank[stock.cell[front_loads]], self.kind[stock.sku[front_loads]]
        mass = stock.mass[front_loads] if self.has_limits else np.zeros(len(ranks), dtype=np.int64)
        cells = np.empty(len(ranks), dtype=np.int32)
        kernel.find_bins_aside(lanes, rows, masses, ranks, kinds, mass, cells)
        return cells

    def _run(
        self, stock: Stock, steps: Steps, rule: Rule, seed: int, ages: Ages, spread: bool
    ) -> tuple[Lanes, Rows, Masses]:
        rack, skus = self.rack, len(self.kind)
        lanes = Lanes(self.front, self._rear, np.full(rack.size, NONE, np.int32), self.allowed)
        rows = self._rows._replace(with_room=self._rows.with_room.copy())
        masses = self._masses._replace(supports=self._masses.supports.copy())
        policy = kernel.Policy(
            self.ranking,
            self.rank,
            self.allowed_lanes,
            self.kind,
            np.zeros(skus, dtype=np.int32) if rule.first_rank is None else rule.first_rank,
            np.zeros((skus, rack.aisles), dtype=np.int32),
            np.full(rack.aisles, -1, dtype=np.int32),
            kernel.RANDOM if rule.is_random else kernel.SPREAD if spread else kernel.FIRST_FREE,
        )
        kernel.put_away(
            lanes,
            all_room(len(self.front), skus if rule.fills_lanes and rack.depth > 1 else 0),
            rows,
            masses,
            stock,
            ages._replace(oldest=ages.oldest.copy()),
            policy,
            np.flatnonzero(stock.cell >= 0).astype(np.int32),
            steps,
            streams(seed, 1)[0],
        )
        return lanes, rows, masses


def exercise() -> None:
    """Compiles or loads the kernels, on one bin and one load."""
    rack, zero = Rack(1, 1, 1), np.zeros(1, dtype=np.int32)
    store = Store(rack, zero, np.ones((1, 1), dtype=bool))
    store.bins_aside(Stock(zero.copy(), zero, np.zeros(0, dtype=np.int64)), _NO_INTS)
    Queues(rack, compiled_trips, zero, np.ones(1, dtype=bool)).times(np.zeros(1))
