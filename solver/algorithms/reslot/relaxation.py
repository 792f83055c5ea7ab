"""The Lagrangian relaxation under a budget, in which each group chooses its cells alone."""

import threading
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.reslot.group_cost import (
    HALF,
    LOWER,
    GroupWorkspace,
    choose_cells,
    halve_boxes,
    new_workspace,
)
from solver.algorithms.reslot.multipliers import CENTROID_MULTIPLIER, Multipliers
from solver.algorithms.reslot.stock import Stock, most_moved
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11
# Centres remembered per group, since the cheapest jumps between a few as the prices change.
_TRACKED = 4
# In nanoseconds: Python's overhead per call, and the work between two checks of the stop flag.
_CALL_WORK, _WORK_PER_STEP = 20_000, 50_000_000
# Also in nanoseconds: the work of evaluating one centre, and what splitting a box adds to that.
_WORK_PER_CELL, _SPLIT_WORK_PER_CELL, _SPLIT_WORK_PER_LOAD = 12, 30, 100
# Splitting ends once it could close no more than this share of the gap.
_SMALL_SHARE_OF_GAP = 0.1


class GroupChoice(NamedTuple):
    lower: float
    cells: Ints
    stays: int


class BudgetRelaxation:
    """`multipliers` and `penalty` may change between calls. `work` counts about nanoseconds."""

    def __init__(
        self,
        task: Instance,
        stock: Stock,
        multipliers: Multipliers,
        penalty: float,
        budget: int,
        run: Run,
    ) -> None:
        self.task, self.stock, self.multipliers, self.penalty = task, stock, multipliers, penalty
        self.moves = most_moved(stock, budget)
        self.work, self._run, self._local = 0.0, run, threading.local()
        self._sizes = np.diff(task.first_member)
        self._groups = np.arange(len(self._sizes))
        self._pool = np.flatnonzero(task.group == NONE).astype(np.int32)
        sizes = np.r_[self._sizes, len(self._pool)]
        self._point_work = (
            _CALL_WORK + _WORK_PER_CELL * len(task.cells) + 2 * sizes * multipliers.kinds.shape[1]
        )
        # For each group some centres that are, or lately were, its cheapest.
        self._tracked = np.zeros((len(self._sizes), _TRACKED, LOWER + 1))
        self._tracked[:, :, :HALF] = multipliers.centres[:, None, :CENTROID_MULTIPLIER]
        points = np.vstack([task.cells[:, :TIME], task.anchors])
        self.corners = np.array([points.min(axis=0), points.max(axis=0)])

    @property
    def centres(self) -> Floats:
        """Each group's cheapest tracked centre, as a box."""
        return self._tracked[self._groups, self._tracked[:, :, LOWER].argmin(axis=1)]

    @property
    def choice_work(self) -> float:
        return _TRACKED * self._point_work[:-1].sum() + self._point_work[-1] + 10 * _CALL_WORK

    def track(self, places: Floats) -> None:
        """Replaces each group's most expensive tracked centre."""
        costliest = self._tracked[:, :, LOWER].argmax(axis=1)
        self._tracked[self._groups, costliest] = 0
        self._tracked[self._groups, costliest, :HALF] = np.clip(places, *self.corners)

    def choose(self) -> tuple[float, list[GroupChoice]]:
        """The bound if only the tracked centres were possible, and the cells chosen there: by each
        group, then by the ungrouped loads."""
        self.work += self.choice_work
        choices = [
            *self._run.map(self._choose_for_group, self._groups.tolist()),
            self._choose_for_ungrouped(),
        ]
        task, multipliers = self.task, self.multipliers
        work = multipliers.crane_weights @ task.fixed_work if task.balanced else 0.0
        fixed = task.constant + work - multipliers.prices.sum() - self.penalty * self.moves
        return float(fixed + sum(choice.lower for choice in choices)), choices

    def bound(self, score: float, enough: float, work: float) -> float:
        """A lower bound on every plan within the budget.

        Centres are searched until `work` is spent, or until the uncertainty is below `enough` or
        small compared with the gap to `score`.
        """
        total = self.choose()[0]
        if len(self._groups):
            total += self._search_centres(score - total, enough, work)
        sums = abs(total) + self.multipliers.prices.sum() + self.penalty * len(self.task.group)
        return float(total - _ROUNDING * sums)

    def _scratch(self) -> GroupWorkspace:
        """The calling thread's workspace."""
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_workspace(self.task, self.multipliers)
        return self._local.scratch

    def _choose_for_group(self, group: int) -> GroupChoice:
        given, options = (self.task, self.stock, self.multipliers, self.penalty, group), []
        for centre in self._tracked[group]:
            cells = np.empty(self._sizes[group], dtype=np.int32)
            stays = choose_cells(*given, centre, cells, self._scratch())
            options.append(GroupChoice(centre[LOWER], cells, stays))
        return min(options, key=lambda option: option.lower)

    def _choose_for_ungrouped(self) -> GroupChoice:
        cells, centre = np.zeros_like(self._pool), np.zeros(LOWER + 1)
        if not len(cells):
            return GroupChoice(0.0, cells, 0)
        as_group = self.task._replace(
            per_distance=0.0,
            members=self._pool,
            first_member=np.array([0, len(cells)], dtype=np.int32),
            first_anchor=np.zeros(2, dtype=np.int32),
        )
        multipliers = self.multipliers._replace(centres=np.zeros((1, CENTROID_MULTIPLIER + 3)))
        given = as_group, self.stock, multipliers, self.penalty, 0
        stays = choose_cells(*given, centre, cells, self._scratch())
        return GroupChoice(centre[LOWER], cells, stays)

    def _search_centres(self, gap: float, enough: float, work: float) -> float:
        """Branch and bound over each group's centre, with a tolerance proportional to its size.

        Returns the groups' lower bound minus their cost at the tracked centres.
        """
        task, sizes, best = self.task, self._sizes, self.centres
        tracked, limit = best[:, LOWER].sum(), self.work + work
        # The first boxes hold every possible centroid. Their bounds ignore prices and distances.
        low, high = (task.anchor_sum + sizes[:, None] * self.corners[:, None]) / task.group_size[
            :, None
        ]
        least = (
            task.per_second * task.cells[:, TIME].min() + task.per_metre * task.cells[:, Z].min()
        )
        lower_bounds = np.add.reduceat(least[task.members], task.first_member[:-1])
        boxes = list(np.column_stack([(low + high) / 2, (high - low) / 2, lower_bounds])[:, None])
        split_work = 2 * self._point_work[:-1] + _SPLIT_WORK_PER_LOAD * sizes
        split_work += _SPLIT_WORK_PER_CELL * len(task.cells)

        def tighten(group: int) -> float:
            count, room = len(boxes[group]), max(int(step_work / split_work[group]), 1)
            more = np.vstack([boxes[group], np.empty((room, LOWER + 1))])
            given = (
                task,
                self.stock,
                self.multipliers,
                self.penalty,
                group,
                more,
                count,
                best[group],
            )
            filled = halve_boxes(*given, tolerance * sizes[group], self._scratch())
            boxes[group] = more[:filled][more[:filled, LOWER] < best[group, LOWER]]
            lower_bounds[group] = boxes[group][:, LOWER].min(initial=best[group, LOWER])
            return _CALL_WORK + (filled - count) * split_work[group]

        while self.work < limit and not self._run.should_stop():
            uncertainty = best[:, LOWER] - lower_bounds
            gap_left = gap + tracked - best[:, LOWER].sum()
            if uncertainty.sum() <= max(enough, _SMALL_SHARE_OF_GAP * gap_left):
                break
            tolerance = 0.5 * (uncertainty / sizes).max()
            loose = np.flatnonzero(uncertainty > tolerance * sizes).tolist()
            step_work = min(limit - self.work, 4 * _WORK_PER_STEP) / len(loose)
            self.work += sum(self._run.map(tighten, loose)) + 4 * _CALL_WORK
            self._run.report(0.99)
        self.track(best[:, :HALF])
        return lower_bounds.sum() - tracked
