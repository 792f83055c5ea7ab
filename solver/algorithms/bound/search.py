"""The lower bound: the highest of several, each of which stays valid if it is cut short."""

from collections.abc import Callable

import numpy as np

from solver.algorithms.assignment.linear import LinearSolver
from solver.algorithms.balance import linearised
from solver.algorithms.bound.branch_and_bound import SpatialBranchAndBound
from solver.algorithms.bound.bundle_method import ProximalBundleMethod, seconds_left
from solver.algorithms.bound.packing import least_spreads
from solver.algorithms.bound.rack_views import (
    RackView,
    cell_by_cell,
    columns_alike,
    columns_folded,
    odd_cells,
)
from solver.algorithms.bound.relaxation import LagrangianRelaxation
from solver.algorithms.instance import TIME, Instance, Z, score
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# Shares of the work: for a relaxation's prices, and for a trial of its branch and bound.
_PRICING_SHARE, _TRIAL_SHARE = 0.12, 0.08
# With a gap below this share of the score, a finer view is not worth its time.
_CLOSE = 0.003
# With less work than this for each load and slot, the centres' x cannot be searched as well.
_AMPLE_WORK = 30_000
# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11
# What box sizes add to the gap falls about with this power of the work.
_CONVERGENCE = 0.6
# Splitting ends below this share of the score, which is less than the page can show.
_NEGLIGIBLE = 2e-4
# It also ends below a tenth of the gap that would remain, counting at most a fiftieth of the bound.
_GAP_PARTS, _LARGE_GAP_PARTS = 10, 50
# Coarse views ignore stock and rules by column. That matters from one such cell per 20 loads.
_LOADS_PER_EXCEPTION = 20

_MakeView = Callable[[Problem, Instance], RackView]


def lower_bound(
    problem: Problem, task: Instance, plan: Ints, work: float, unit: float, run: Run
) -> float:
    """No plan scores below this. `plan` is only a starting point.

    `work` is roughly in nanoseconds, and `unit` what it costs to shift a load by one cell.
    If time ends the search before the work does, `run.stopped` is set.
    """
    task = linearised(task, plan)
    spreads = task.per_distance * least_spreads(problem.rack, task.group_size)
    bound = _rearrangement_bound(task) + spreads.sum()
    if (linear := LinearSolver(problem, task).solve(run)) is not None:
        bound = max(bound, linear.bound + spreads.sum())
    if len(spreads) and not run.should_stop():
        cell_prices = np.zeros(len(task.cells)) if linear is None else linear.prices
        rack = problem.rack
        spacing = float(rack.cell_width * rack.cell_length * rack.cell_heights.mean()) ** (1 / 3)
        sums = np.add.reduceat(task.cells[plan[task.members], :TIME], task.first_member[:-1])
        centres = (sums + task.anchor_sum) / task.group_size[:, None]

        def begin(make_view: _MakeView, work: float) -> _Attempt:
            relaxed = LagrangianRelaxation(task, make_view(problem, task))
            pricing = ProximalBundleMethod(relaxed, cell_prices, centres, unit, spacing)
            return _Attempt(
                relaxed, pricing, spreads, score(task, plan), _PRICING_SHARE * work, run
            )

        attempts = _attempts(problem, task, begin, work, run)
        bound = max(bound, *(attempt.lower for attempt in attempts))
        run.stopped = run.stopped or any(attempt.cut_short for attempt in attempts)
    return float(bound) * (1 - _ROUNDING)


def _rearrangement_bound(task: Instance) -> float:
    """Optimises each term alone: fast movers in the quickest cells, heavy loads in the lowest."""
    total = task.constant
    for weights, axis in ((task.per_second, TIME), (task.per_metre, Z)):
        total += (np.sort(weights)[::-1] * np.sort(task.cells[:, axis])[: len(weights)]).sum()
    return total


class _Attempt:
    """The relaxation for one view of the rack. It finds prices at once, and splits boxes later."""

    def __init__(
        self,
        relaxed: LagrangianRelaxation,
        pricing: ProximalBundleMethod,
        spreads: Floats,
        reached: float,
        work: float,
        run: Run,
    ) -> None:
        self.relaxed, self.reached, self._run = relaxed, reached, run
        self.cut_short = not pricing.search(work, run)
        self._boxes: SpatialBranchAndBound | None = None
        prices, groups, blocks = pricing.prices, relaxed.groups, np.arange(len(relaxed.sizes))
        (centres, multipliers), radius = pricing.best_choices(), np.zeros(len(blocks))
        best = relaxed.solve(prices, blocks[:groups], centres, multipliers, run, radius=radius)
        without_spread = relaxed.solve(
            prices, blocks, centres, multipliers, run, radius=radius, without_distances=True
        )
        self._spent_on_prices = relaxed.spent
        if best is not None and without_spread is not None:
            all_prices = (prices * relaxed.capacity).sum()
            self._rest = relaxed.task.constant + without_spread.lower[groups:].sum() - all_prices
            lower_bounds = without_spread.lower[:groups] + spreads
            self._boxes = SpatialBranchAndBound(
                relaxed, prices, lower_bounds, best.estimate, multipliers[:groups]
            )

    @property
    def lower(self) -> float:
        return self._rest + self._boxes.lower.sum() if self._boxes else 0.0

    @property
    def estimate(self) -> float:
        """About what `lower` would reach with unlimited work."""
        return self._rest + self._boxes.estimates.sum() if self._boxes else 0.0

    @property
    def spent_on_boxes(self) -> float:
        return self.relaxed.spent - self._spent_on_prices

    def forecast(self, work: float) -> float:
        """About what `lower` would reach with this much more work."""
        growth = 1 + max(work, 0) / (self.spent_on_boxes + 1)
        return self.estimate - (self.estimate - self.lower) / growth**_CONVERGENCE

    def refine(self, work: float) -> None:
        """Splits boxes. It ends early once their size causes only a small part of the gap."""
        if self._boxes:
            enough = max(
                _NEGLIGIBLE * self.reached,
                min(self.reached - self.estimate, self.estimate / _LARGE_GAP_PARTS) / _GAP_PARTS,
            )
            self._boxes.refine(work, enough / self.relaxed.task.group_size.sum(), self._run)


def _attempts(
    problem: Problem, task: Instance, begin: Callable[..., _Attempt], work: float, run: Run
) -> list[_Attempt]:
    """Tries views of the rack from coarse (fewer centres to search) to fine (a tighter bound).

    Each view gets the work that the one before leaves, if that is enough. Where the columns differ
    much, the coarsest and the finest view each get a trial, and the more promising one goes first.
    """
    rack, loads = problem.rack, len(task.group)
    # Each finer view, and about how many times the work of the one before it needs.
    finer: dict[_MakeView, float] = {columns_alike: 3, cell_by_cell: rack.columns / 3}
    is_short = min(work, 1e9 * seconds_left(run)) < _AMPLE_WORK * loads * rack.rows * rack.levels
    if is_short and _LOADS_PER_EXCEPTION * len(task.anchors) < loads:
        attempts = [begin(columns_folded, work)]
    else:
        attempts = [begin(columns_alike, work)]
        del finer[columns_alike]

    def left() -> float:
        return work - sum(attempt.relaxed.spent for attempt in attempts)

    last = attempts[0]
    if _LOADS_PER_EXCEPTION * odd_cells(problem) > loads and not run.should_stop():
        attempts.append(begin(cell_by_cell, work))
        del finer[cell_by_cell]
        for attempt in attempts:
            attempt.refine(_TRIAL_SHARE * work)
        attempts.sort(key=lambda attempt: -attempt.forecast(left()))
    attempts[0].refine(left())
    for make_view, growth in finer.items():
        highest = max(attempt.lower for attempt in attempts)
        will_do = left() > _PRICING_SHARE * work + growth * last.spent_on_boxes
        if not will_do or highest > (1 - _CLOSE) * last.reached or run.should_stop():
            break
        attempts.append(last := begin(make_view, work))
        if last.estimate > highest:
            last.refine(left())
    for attempt in attempts[1:]:
        if attempt.estimate > max(other.lower for other in attempts):
            attempt.refine(left())
    return attempts
