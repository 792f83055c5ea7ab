"""The lower bound: the highest of several, each valid whenever it is cut short."""

from collections.abc import Callable

import numpy as np

from solver.algorithms.assignment.linear import LinearSolver
from solver.algorithms.balance import folded
from solver.algorithms.bound.boxes import CentreSearch
from solver.algorithms.bound.layouts import (
    Stage,
    cell_by_cell,
    columns_alike,
    columns_folded,
    odd_cells,
)
from solver.algorithms.bound.packing import least_spreads
from solver.algorithms.bound.prices import PriceSearch, seconds_left
from solver.algorithms.bound.relaxation import Relaxation
from solver.algorithms.instance import TIME, Instance, Z, score
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# Shares of the work: for a relaxation's prices, and for a first look at its boxes.
_PRICES, _TRIAL = 0.12, 0.08
# Closer than this share of the score, a second relaxation is not worth the wait.
_CLOSE = 0.003
# With less work than this for each load and slot, the centres' x cannot be searched as well.
_AMPLE_WORK = 30_000
# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11

_View = Callable[[Problem, Instance], Stage]


def lower_bound(
    problem: Problem, task: Instance, plan: Ints, work: float, unit: float, run: Run
) -> float:
    """No plan scores below this. `plan` only guides the search.

    `work` is roughly in nanoseconds, and `unit` what it costs to shift a load by one cell.
    If time ends the search before the work does, `run.stopped` is set.
    """
    task = folded(task, plan)
    spreads = task.per_distance * least_spreads(problem.rack, task.group_size)
    bound = _sorted_bound(task) + spreads.sum()
    if (linear := LinearSolver(problem, task).solve(run)) is not None:
        bound = max(bound, linear.bound + spreads.sum())
    if len(spreads) and not run.should_stop():
        rents = np.zeros(len(task.cells)) if linear is None else linear.rent
        rack = problem.rack
        spacing = float(rack.cell_width * rack.cell_length * rack.cell_heights.mean()) ** (1 / 3)
        sums = np.add.reduceat(task.cells[plan[task.members], :TIME], task.first_member[:-1])
        centres = (sums + task.anchor_sum) / task.group_size[:, None]

        def begin(view: _View, work: float) -> _Attempt:
            relaxed = Relaxation(task, view(problem, task))
            pricing = PriceSearch(relaxed, rents, centres, unit, spacing)
            return _Attempt(relaxed, pricing, spreads, score(task, plan), _PRICES * work, run)

        attempts = _attempts(problem, task, begin, work, run)
        bound = max(bound, *(attempt.lower for attempt in attempts))
        run.stopped = run.stopped or any(attempt.hurried for attempt in attempts)
    return float(bound) * (1 - _ROUNDING)


def _sorted_bound(task: Instance) -> float:
    """Each term alone: the fastest movers in the quickest cells, the heaviest in the lowest."""
    total = task.constant
    for weights, axis in ((task.per_second, TIME), (task.per_metre, Z)):
        total += (np.sort(weights)[::-1] * np.sort(task.cells[:, axis])[: len(weights)]).sum()
    return total


class _Attempt:
    """One relaxation: its prices are found at once, and its boxes refined on demand."""

    def __init__(
        self,
        relaxed: Relaxation,
        pricing: PriceSearch,
        spreads: Floats,
        reached: float,
        work: float,
        run: Run,
    ) -> None:
        self.relaxed, self.reached, self._run = relaxed, reached, run
        self.hurried = not pricing.search(work, run)
        self._boxes: CentreSearch | None = None
        prices, groups, blocks = pricing.prices, relaxed.groups, np.arange(len(relaxed.sizes))
        (centres, pulls), radius = pricing.best_choices(), np.zeros(len(blocks))
        best = relaxed.visit(prices, blocks[:groups], centres, pulls, run, radius=radius)
        apart = relaxed.visit(prices, blocks, centres, pulls, run, radius=radius, scattered=True)
        self._spent_on_prices = relaxed.spent
        if best is not None and apart is not None:
            rents = (prices * relaxed.capacity).sum()
            self._rest = relaxed.task.constant + apart.lower[groups:].sum() - rents
            floors = apart.lower[:groups] + spreads
            self._boxes = CentreSearch(relaxed, prices, floors, best.ceiling, pulls[:groups])

    @property
    def lower(self) -> float:
        return self._rest + self._boxes.lower.sum() if self._boxes else 0.0

    @property
    def ceiling(self) -> float:
        """About what `lower` would come to with no end of work."""
        return self._rest + self._boxes.ceilings.sum() if self._boxes else 0.0

    @property
    def spent_on_boxes(self) -> float:
        return self.relaxed.spent - self._spent_on_prices

    def outlook(self, work: float) -> float:
        """About what `lower` would come to with this much more."""
        growth = 1 + max(work, 0) / (self.spent_on_boxes + 1)
        return self.ceiling - (self.ceiling - self.lower) / growth**0.6

    def refine(self, work: float) -> None:
        """It ends early where the boxes are to blame for only a small part of the gap."""
        if self._boxes:
            enough = max(
                2e-4 * self.reached, min(self.reached - self.ceiling, self.ceiling / 50) / 10
            )
            self._boxes.refine(work, enough / self.relaxed.task.group_size.sum(), self._run)


def _attempts(
    problem: Problem, task: Instance, begin: Callable[..., _Attempt], work: float, run: Run
) -> list[_Attempt]:
    """A coarse view of the rack leaves fewer centres to try; with a fine one more can be proven.

    Each view gets what the one before leaves, if that will do. But where the columns are not alike,
    the coarsest and the finest each have a trial, and the more promising goes first.
    """
    rack, loads = problem.rack, len(task.group)
    # Each finer view, and about how many times the work of the one before it needs.
    finer: dict[_View, float] = {columns_alike: 3, cell_by_cell: rack.columns / 3}
    is_short = min(work, 1e9 * seconds_left(run)) < _AMPLE_WORK * loads * rack.rows * rack.levels
    if is_short and 20 * len(task.anchors) < loads:
        attempts = [begin(columns_folded, work)]
    else:
        attempts = [begin(columns_alike, work)]
        del finer[columns_alike]

    def left() -> float:
        return work - sum(attempt.relaxed.spent for attempt in attempts)

    last = attempts[0]
    if 20 * odd_cells(problem) > loads and not run.should_stop():
        attempts.append(begin(cell_by_cell, work))
        del finer[cell_by_cell]
        for attempt in attempts:
            attempt.refine(_TRIAL * work)
        attempts.sort(key=lambda attempt: -attempt.outlook(left()))
    attempts[0].refine(left())
    for view, growth in finer.items():
        highest = max(attempt.lower for attempt in attempts)
        will_do = left() > _PRICES * work + growth * last.spent_on_boxes
        if not will_do or highest > (1 - _CLOSE) * last.reached or run.should_stop():
            break
        attempts.append(last := begin(view, work))
        if last.ceiling > highest:
            last.refine(left())
    for attempt in attempts[1:]:
        if attempt.ceiling > max(other.lower for other in attempts):
            attempt.refine(left())
    return attempts
