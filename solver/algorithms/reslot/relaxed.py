"""What the loads would pay at a market's prices if each group chose its cells alone."""

import threading
from typing import NamedTuple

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
from solver.algorithms.reslot.multipliers import PULL, Market
from solver.algorithms.reslot.stock import Stock, most_moved
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11
_TRACKED = 4
_CALL_WORK, _WORK_IN_A_STEP = 20_000, 50_000_000


class Booking(NamedTuple):
    floor: float
    cells: Ints
    stays: int


class Relaxed:
    """`market` and `price` may be changed between calls. `work` adds up, in about nanoseconds."""

    def __init__(
        self, task: Instance, stock: Stock, market: Market, price: float, budget: int, run: Run
    ) -> None:
        self.task, self.stock, self.market, self.price = task, stock, market, price
        self.moves = most_moved(stock, budget)
        self.work, self._run, self._local = 0.0, run, threading.local()
        self._sizes = np.diff(task.first_member)
        self._groups = np.arange(len(self._sizes))
        self._pool = np.flatnonzero(task.group == NONE).astype(np.int32)
        sizes = np.r_[self._sizes, len(self._pool)]
        self._point_work = _CALL_WORK + 12 * len(task.cells) + 2 * sizes * market.kinds.shape[1]
        # For each group some centres that are, or lately were, its cheapest.
        self._tracked = np.zeros((len(self._sizes), _TRACKED, FLOOR + 1))
        self._tracked[:, :, :HALF] = market.centres[:, None, :PULL]
        points = np.vstack([task.cells[:, :TIME], task.anchors])
        self.corners = np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def centres(self) -> Floats:
        """Each group's cheapest tracked centre, as a box."""
        return self._tracked[self._groups, self._tracked[:, :, FLOOR].argmin(axis=1)]

    @property
    def booking_work(self) -> float:
        return _TRACKED * self._point_work[:-1].sum() + self._point_work[-1] + 10 * _CALL_WORK

    def track(self, places: Floats) -> None:
        """Each group gives up its dearest centre for another."""
        dearest = self._tracked[:, :, FLOOR].argmax(axis=1)
        self._tracked[self._groups, dearest] = 0
        self._tracked[self._groups, dearest, :HALF] = np.clip(places, *self.corners)

    def book(self) -> tuple[float, list[Booking]]:
        """What the bound would be if only tracked centres counted; and the choice of each group,
        then of the loads in none."""
        self.work += self.booking_work
        bookings = [*self._run.map(self._book_group, self._groups.tolist()), self._book_pool()]
        task, market = self.task, self.market
        work = market.shares @ task.fixed_work if task.balanced else 0.0
        fixed = task.constant + work - market.rent.sum() - self.price * self.moves
        return float(fixed + sum(booking.floor for booking in bookings)), bookings

    def bound(self, score: float, enough: float, work: float) -> float:
        """No plan within the budget scores lower. Centres are searched until `work` is spent, or
        the doubt is `enough`, or small beside the gap to `score`."""
        total = self.book()[0]
        if len(self._groups):
            total += self._search_centres(score - total, enough, work)
        sums = abs(total) + self.market.rent.sum() + self.price * len(self.task.group)
        return float(total - _ROUNDING * sums)

    def _scratch(self) -> Scratch:
        """The calling thread's own."""
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_scratch(self.task, self.market)
        return self._local.scratch

    def _book_group(self, group: int) -> Booking:
        given, options = (self.task, self.stock, self.market, self.price, group), []
        for centre in self._tracked[group]:
            cells = np.empty(self._sizes[group], dtype=np.int32)
            stays = book_cells(*given, centre, cells, self._scratch())
            options.append(Booking(centre[FLOOR], cells, stays))
        return min(options, key=lambda option: option.floor)

    def _book_pool(self) -> Booking:
        cells, centre = np.zeros_like(self._pool), np.zeros(FLOOR + 1)
        if not len(cells):
            return Booking(0.0, cells, 0)
        as_group = self.task._replace(
            per_distance=0.0,
            members=self._pool,
            first_member=np.array([0, len(cells)], dtype=np.int32),
            first_anchor=np.zeros(2, dtype=np.int32),
        )
        market = self.market._replace(centres=np.zeros((1, PULL + 3)))
        given = as_group, self.stock, market, self.price, 0
        stays = book_cells(*given, centre, cells, self._scratch())
        return Booking(centre[FLOOR], cells, stays)

    def _search_centres(self, gap: float, enough: float, work: float) -> float:
        """Branch and bound, each group to a tolerance in step with its size. Returns how much less
        than at their tracked centres the groups may pay, as a negative number."""
        task, sizes, best = self.task, self._sizes, self.centres
        tracked, limit = best[:, FLOOR].sum(), self.work + work
        # A centroid lies in the box that its anchors leave it, and no rent or distance is negative.
        low, high = (task.anchor_sum + sizes[:, None] * self.corners[:, None]) / task.group_size[
            :, None
        ]
        least = (
            task.per_second * task.cells[:, TIME].min() + task.per_metre * task.cells[:, Z].min()
        )
        floors = np.add.reduceat(least[task.members], task.first_member[:-1])
        boxes = list(np.column_stack([(low + high) / 2, (high - low) / 2, floors])[:, None])
        split_work = 2 * self._point_work[:-1] + 100 * sizes + 30 * len(task.cells)

        def tighten(group: int) -> float:
            count, room = len(boxes[group]), max(int(step_work / split_work[group]), 1)
            more = np.vstack([boxes[group], np.empty((room, FLOOR + 1))])
            given = task, self.stock, self.market, self.price, group, more, count, best[group]
            filled = halve_boxes(*given, tolerance * sizes[group], self._scratch())
            boxes[group] = more[:filled][more[:filled, FLOOR] < best[group, FLOOR]]
            floors[group] = boxes[group][:, FLOOR].min(initial=best[group, FLOOR])
            return _CALL_WORK + (filled - count) * split_work[group]

        while self.work < limit and not self._run.should_stop():
            doubt = best[:, FLOOR] - floors
            if doubt.sum() <= max(enough, 0.1 * (gap + tracked - best[:, FLOOR].sum())):
                break
            tolerance = 0.5 * (doubt / sizes).max()
            loose = np.flatnonzero(doubt > tolerance * sizes).tolist()
            step_work = min(limit - self.work, 4 * _WORK_IN_A_STEP) / len(loose)
            self.work += sum(self._run.map(tighten, loose)) + 4 * _CALL_WORK
            self._run.report(0.99)
        self.track(best[:, :HALF])
        return floors.sum() - tracked
