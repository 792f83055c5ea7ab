"""A lower bound on every plan within a budget. It holds at any prices, and if cut short."""

import threading

import numpy as np

from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.reslot.group_cost import (
    FLOOR,
    HALF,
    Scratch,
    book_cells,
    halve_boxes,
    new_scratch,
)
from solver.algorithms.reslot.market import PULL, Market
from solver.algorithms.reslot.stock import Stock
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Ints

# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11
_TRACKED = 1
_CALL_WORK, _WORK_IN_A_STEP = 20_000, 50_000_000


class Proof:
    """Works on its own copy of the market. Work is counted in about nanoseconds."""

    def __init__(
        self, task: Instance, stock: Stock, market: Market, price: float, budget: int, run: Run
    ) -> None:
        self._task, self._stock, self._run, self._price = task, stock, run, price
        self._market = market._replace(rent=market.rent.copy(), centres=market.centres.copy())
        # With no free cell, any plan that moves a load has a ring.
        self._moves = max(budget - int((stock.owner != NONE).all()), 0)
        self._local = threading.local()
        self._sizes = np.diff(task.first_member)
        self._pool = np.flatnonzero(task.group == NONE).astype(np.int32)
        self._point_work = _CALL_WORK + 12 * len(task.cells) + 2 * self._sizes * len(market.kinds.T)
        self._tracked = np.zeros((len(self._sizes), _TRACKED, FLOOR + 1))
        self._tracked[:, :, :HALF] = market.centres[:, None, :PULL]
        points = np.vstack([task.cells[:, :TIME], task.anchors])
        self._corners = np.array([points.min(axis=0), points.max(axis=0)])

    def bound(self, score: float, gain: float, work: float) -> float:
        """`score` is that of a good plan, and `gain` the scale on which the bound must be close."""
        floors = self._group_floors(gain, work)
        total, rent = self._fixed_part() + self._book_pool()[0] + floors, self._market.rent.sum()
        return total - _ROUNDING * (abs(total) + rent + self._price * len(self._task.group))

    def _scratch(self) -> Scratch:
        """The calling thread's own."""
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_scratch(self._task, self._market)
        return self._local.scratch

    def _fixed_part(self) -> float:
        task, market = self._task, self._market
        work = market.shares @ task.fixed_work if task.balanced else 0.0
        return float(task.constant + work - market.rent.sum() - self._price * self._moves)

    def _book_pool(self) -> tuple[float, Ints, int]:
        """The floor, the cells and the stays of the loads in no group."""
        booked, centre = np.zeros_like(self._pool), np.zeros(FLOOR + 1)
        if not len(booked):
            return 0.0, booked, 0
        pool = self._task._replace(
            per_distance=0.0,
            members=self._pool,
            first_member=np.array([0, len(booked)], dtype=np.int32),
            first_anchor=np.zeros(2, dtype=np.int32),
        )
        market = self._market._replace(centres=np.zeros((1, PULL + 3)))
        stays = book_cells(
            pool, self._stock, market, self._price, 0, centre, booked, self._scratch()
        )
        return centre[FLOOR], booked, stays

    def _book_group(self, group: int) -> tuple[float, Ints, int]:
        """Likewise for a group, at the cheapest of the centres that it tracks."""
        given, options = (self._task, self._stock, self._market, self._price, group), []
        for centre in self._tracked[group]:
            booked = np.empty(self._sizes[group], dtype=np.int32)
            stays = book_cells(*given, centre, booked, self._scratch())
            options.append((centre[FLOOR], booked, stays))
        return min(options, key=lambda option: option[0])

    def _group_floors(self, gain: float, work: float) -> float:
        """Branch and bound over each group's centre, all to a tolerance in step with their size."""
        task, sizes = self._task, self._sizes
        if not len(sizes):
            return 0.0
        self._run.map(self._book_group, range(len(sizes)))
        best = self._tracked[np.arange(len(sizes)), self._tracked[:, :, FLOOR].argmin(axis=1)]
        # Each centroid lies in the box that its anchors leave it.
        low, high = (task.anchor_sum + sizes[:, None] * self._corners[:, None]) / task.group_size[
            :, None
        ]
        lowest = np.array([self._least_linear(group) for group in range(len(sizes))])
        boxes = list(np.column_stack([(low + high) / 2, (high - low) / 2, lowest])[:, None])
        split_work = 2 * self._point_work + 100 * sizes + 30 * len(task.cells)

        def tighten(group: int) -> float:
            count, room = len(boxes[group]), max(int(step_work / split_work[group]), 1)
            more = np.vstack([boxes[group], np.empty((room, FLOOR + 1))])
            given = task, self._stock, self._market, self._price, group, more, count, best[group]
            filled = halve_boxes(*given, tolerance * sizes[group], self._scratch())
            boxes[group] = more[:filled][more[:filled, FLOOR] < best[group, FLOOR]]
            lowest[group] = boxes[group][:, FLOOR].min(initial=best[group, FLOOR])
            return _CALL_WORK + (filled - count) * split_work[group]

        while work > 0 and not self._run.should_stop():
            slack = best[:, FLOOR] - lowest
            if slack.sum() <= 2e-3 * gain:
                break
            tolerance = 0.5 * (slack / sizes).max()
            loose = np.flatnonzero(slack > tolerance * sizes).tolist()
            step_work = min(_WORK_IN_A_STEP, min(work, 10 * _WORK_IN_A_STEP) / len(loose))
            work -= sum(self._run.map(tighten, loose)) + 4 * _CALL_WORK
            self._run.report(0.99)
        return float(lowest.sum())

    def _least_linear(self, group: int) -> float:
        """No rent, price or distance is negative."""
        task = self._task
        members = task.members[task.first_member[group] : task.first_member[group + 1]]
        quickest, lowest = task.cells[:, TIME].min(), task.cells[:, Z].min()
        return task.per_second[members].sum() * quickest + task.per_metre[members].sum() * lowest
