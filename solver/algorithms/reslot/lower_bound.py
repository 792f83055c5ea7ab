"""The Lagrangian lower bound under a budget. Any multipliers give one; this improves them."""

import numpy as np

from solver.algorithms.instance import TIME
from solver.algorithms.reslot.group_cost import HALF
from solver.algorithms.reslot.multipliers import CENTROID_MULTIPLIER
from solver.algorithms.reslot.penalty_search import PenaltySearch
from solver.algorithms.reslot.relaxation import BudgetRelaxation
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats

# Each cycle of cheap subgradient steps ends with one expensive branch and bound.
_MOST_CYCLES, _STEPS_PER_CYCLE = 6, 25
# The weight of the last direction in the next, which damps zigzagging.
_MOMENTUM = 0.8
# Random centres lie from under 1 % to over a third of the rack's extent away (as logarithms).
_PROBE_DISTANCES = -5, -1
# The share of the gain that is not worth proving.
_ENOUGH = 2e-3


def budget_bound(
    penalty_search: PenaltySearch, budget: int, score: float, gain: float, work: float, run: Run
) -> float:
    """`score` is that of a good plan, and `gain` the scale on which the bound should be close."""
    task, multipliers = penalty_search.task, penalty_search.multipliers
    # With groups, low prices give a higher bound, because a group can avoid high ones by moving.
    prices = (
        penalty_search.lowest_prices(run) if len(task.group_size) else multipliers.prices.copy()
    )
    multipliers = multipliers._replace(prices=prices, centres=multipliers.centres.copy())
    relaxed = BudgetRelaxation(
        task, penalty_search.stock, multipliers, penalty_search.penalty, budget, run
    )
    highest, ascent = relaxed.bound(score, _ENOUGH * gain, work), _SubgradientAscent(relaxed)
    cycle_work = relaxed.work + _STEPS_PER_CYCLE * relaxed.choice_work
    values, step_factor = ascent.values, 2.0
    for _ in range(_MOST_CYCLES):
        if score - highest <= 2 * _ENOUGH * gain or relaxed.work + cycle_work > work:
            break
        if not ascent.ascend(values, score, step_factor, run):
            break
        if (reached := relaxed.bound(score, _ENOUGH * gain, work - relaxed.work)) > highest:
            highest, values = reached, ascent.values
        else:
            step_factor /= 2
    return highest


class _SubgradientAscent:
    """Deflected subgradient ascent with Polyak's step, on all multipliers but the crane weights."""

    def __init__(self, relaxed: BudgetRelaxation) -> None:
        self._relaxed, self._generator = relaxed, np.random.default_rng(0)
        self._extent = np.ptp(relaxed.corners, axis=0).max() or 1.0
        task = relaxed.task
        for_centroids = 1 / (task.per_distance * self._extent * np.sqrt(task.group_size))
        for_penalty = 1 / np.sqrt(relaxed.moves + 1)
        self._scale = np.r_[np.ones(len(task.cells)), for_penalty, np.repeat(for_centroids, 3)]

    @property
    def values(self) -> Floats:
        multipliers = self._relaxed.multipliers
        return np.r_[
            multipliers.prices,
            self._relaxed.penalty,
            multipliers.centres[:, CENTROID_MULTIPLIER:].ravel(),
        ]

    def ascend(self, values: Floats, score: float, step_factor: float, run: Run) -> bool:
        """False if the run was stopped."""
        self._adopt(values)
        direction = np.zeros_like(values)
        for left in range(_STEPS_PER_CYCLE, 0, -1):
            if run.should_stop():
                return False
            value, slope = self._subgradient()
            direction = _MOMENTUM * direction + (1 - _MOMENTUM) * slope
            step = (
                step_factor * left / _STEPS_PER_CYCLE * max(score - value, 0) / (slope @ slope + 1)
            )
            self._adopt(self.values + step * direction * self._scale)
            self._probe()
        return True

    def _subgradient(self) -> tuple[float, Floats]:
        relaxed, task = self._relaxed, self._relaxed.task
        value, choices = relaxed.choose()
        taken = np.concatenate([choice.cells for choice in choices])
        overbooked = np.bincount(taken, minlength=len(task.cells)) - 1
        overbooked[(relaxed.multipliers.prices == 0) & (overbooked < 0)] = 0
        leaving = (relaxed.stock.home != NONE).sum() - sum(choice.stays for choice in choices)
        sums = np.reshape(
            [task.cells[one.cells, :TIME].sum(axis=0) for one in choices[:-1]], (-1, 3)
        )
        offsets = sums + task.anchor_sum - task.group_size[:, None] * relaxed.centres[:, :HALF]
        slope = np.r_[overbooked, leaving - relaxed.moves, task.per_distance * offsets.ravel()]
        return value, slope * self._scale

    def _probe(self) -> None:
        """Tries a random centre around each group's cheapest one."""
        places = self._relaxed.centres[:, :HALF]
        reach = self._extent * np.exp(self._generator.uniform(*_PROBE_DISTANCES, (len(places), 1)))
        self._relaxed.track(places + reach * self._generator.normal(size=places.shape))

    def _adopt(self, values: Floats) -> None:
        """Sets the multipliers, projected onto those for which the bound is valid."""
        multipliers, cells = self._relaxed.multipliers, len(self._relaxed.task.cells)
        multipliers.prices[:], self._relaxed.penalty = (
            values[:cells].clip(0),
            max(float(values[cells]), 0.0),
        )
        centroid_multipliers = values[cells + 1 :].reshape(-1, 3)
        multipliers.centres[:, CENTROID_MULTIPLIER:] = centroid_multipliers / np.linalg.norm(
            centroid_multipliers, axis=1, keepdims=True
        ).clip(1)
