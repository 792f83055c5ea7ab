"""Lagrangian relaxation of the budget: searches for the penalty per move that just meets it."""

import math
from collections.abc import Iterator

import numpy as np

from solver.algorithms.instance import Instance, score, tally_work
from solver.algorithms.reslot.auction import bid, cheapest, lower_prices, new_auction
from solver.algorithms.reslot.multipliers import Multipliers, centres_of, set_crane_weights
from solver.algorithms.reslot.stock import Stock, count_moved
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# Cells scanned between two checks of the stop flag.
_CELLS_PER_STEP = 30_000_000
# The number of moves can jump past the budget, so limit the rounds: all, and the precise ones.
_MOST_ROUNDS, _MOST_FINE_ROUNDS = 28, 6
# The share of the gain that the auction may miss.
_PRECISION = 1e-3
# Floors that keep the tolerance and the penalty above zero where no move gains: a share of the
# score, and a share of the score per load.
_SMALLEST_GAIN, _SMALLEST_PENALTY = 1e-4, 1e-3
# The penalty changes by (moves / budget) to this power. It is below 1 to avoid overshooting.
_STEP_EXPONENT = 0.6
# The largest change per round starts as a factor of 3. It grows up to 4 while the direction
# stays the same, and halves when it turns.
_FIRST_STRIDE, _STRIDE_GROWTH, _LONGEST_STRIDE = math.log(3), 1.3, math.log(4)
# Once the penalty changes by under 1 %, the number of moves will not come closer to the budget.
_SHORTEST_STRIDE = 0.01
# Epsilon-scaling: epsilon falls to a third per round, but stays in step with the penalty's change,
# because a finer auction would be wasted.
_EPSILON_FALL, _CHANGE_PER_EPSILON = 3, 12
# Centres move only this share of the way to their centroids, which damps oscillation.
_CENTRE_STEP = 0.8
# The penalty that meets a budget falls about with this power of the budget.
_BUDGET_EXPONENT = 0.8
# A crane that works an eighth more or less than the mean gets the largest change of weight.
_CRANE_SENSITIVITY = 8
# The weights' rate of change halves when their direction turns, and otherwise grows.
_FIRST_RATE, _RATE_FALL, _RATE_GROWTH = 0.5, 0.5, 1.2
# A weight of zero could never grow again.
_SMALLEST_CRANE_WEIGHT = 1e-6


class PenaltySearch:
    """`penalty` is what a load pays to leave its home. Cell prices carry over between budgets."""

    def __init__(self, task: Instance, stock: Stock, multipliers: Multipliers, plan: Ints) -> None:
        self.task, self.stock, self.multipliers = task, stock, multipliers
        self.auction = new_auction(multipliers, plan)
        self.penalty, self._budget = 0.0, 0

    def _regrets(self) -> Floats:
        """By load, how much more it pays than in its cheapest cell."""
        least = np.empty_like(self.auction.paid)
        cheapest(self.task, self.stock, self.multipliers, self.auction, self.penalty, least)
        self.auction.offer_ceilings.fill(math.inf)
        return self.auction.paid - least

    def lowest_prices(self, run: Run) -> Floats:
        """The lowest prices at which no load prefers another's cell. Higher ones if stopped."""
        self._regrets()
        prices, given = (
            self.multipliers.prices.copy(),
            (self.task, self.stock, self.multipliers, self.auction),
        )
        cells = _CELLS_PER_STEP // len(self.auction.plan)
        for first in range(0, len(prices), cells):
            if run.should_stop():
                break
            some = np.zeros_like(prices)
            some[first : first + cells] = prices[first : first + cells]
            lower_prices(*given, self.penalty, some)
            prices[first : first + cells] = some[first : first + cells]
        return prices

    def run_auction(self, epsilon: float, run: Run | None) -> bool:
        """Run the auction to its end. False if the run is stopped first."""
        plan, holder = self.auction.plan, self.auction.holder
        upset = np.flatnonzero((self._regrets() > 1.001 * epsilon) & (plan != NONE))
        holder[plan[upset]] = plan[upset] = NONE
        bids = _CELLS_PER_STEP // len(holder)
        while not (run and run.should_stop()):
            left = bid(
                self.task, self.stock, self.multipliers, self.auction, self.penalty, epsilon, bids
            )
            if run:
                run.evaluations += bids - left
            if left:
                return True
        return False

    def plans(self, budget: int, reference: float, run: Run) -> Iterator[Ints]:
        """One plan per round, each closer to moving `budget` loads. `reference` is the start."""
        task, plan = self.task, self.auction.plan
        self._first_penalty(budget, reference)
        bidders = max(2 * budget + int((self.stock.home == NONE).sum()), 1)
        epsilon, stride, last_step, fine_rounds = self.penalty / 4, _FIRST_STRIDE, 0.0, 0
        weight_update, last_score = _CraneWeightUpdate(task, self.multipliers), math.inf
        for _ in range(_MOST_ROUNDS):
            if not self.run_auction(epsilon, run):
                return
            yield plan.copy()
            moved, reached = count_moved(self.stock, plan), score(task, plan)
            tolerance = _PRECISION * max(abs(reference - reached), _SMALLEST_GAIN * reference)
            finest = tolerance / bidders
            # The score at stake in the moves that are missing or in excess.
            at_stake = abs(budget - moved) * self.penalty
            steady = abs(reached - last_score) < 3 * tolerance or not self._is_nonlinear
            fine_rounds += epsilon <= 2 * finest
            is_close = at_stake < tolerance / 2 or (
                stride < _SHORTEST_STRIDE and not self._is_nonlinear
            )
            if (
                fine_rounds
                and moved <= budget
                and ((is_close and steady) or fine_rounds > _MOST_FINE_ROUNDS)
            ):
                return

            step = _STEP_EXPONENT * math.log((moved + 0.5) / (budget + 0.5))
            step = -stride if budget and not moved else step
            if step * last_step < 0:
                stride = min(stride, abs(last_step)) / 2
            elif step and last_step:
                stride = min(stride * _STRIDE_GROWTH, _LONGEST_STRIDE)
                # The number of moves is flat between its jumps, so do not shorten the step.
                step = math.copysign(max(abs(step), abs(last_step)), step)
            last_step, last_score = min(max(step, -stride), stride), reached
            change = self.penalty * math.expm1(last_step)
            self.penalty += change
            epsilon = max(epsilon / _EPSILON_FALL, abs(change) / _CHANGE_PER_EPSILON, finest)
            if len(task.group_size):
                self.multipliers.centres[:] += _CENTRE_STEP * (
                    centres_of(task, plan) - self.multipliers.centres
                )
            weight_update.follow(plan)

    @property
    def _is_nonlinear(self) -> bool:
        return bool(len(self.task.group_size) or self.task.balanced)

    def _first_penalty(self, budget: int, reference: float) -> None:
        """Estimates the penalty from the last budget's, or from what loads would gain by moving."""
        if self._budget:
            self.penalty *= (self._budget / budget) ** _BUDGET_EXPONENT
        else:
            gains = np.sort(self._regrets()[self.stock.home != NONE])[::-1]
            self.penalty = float(gains[min(budget // 2, len(gains) - 1)]) / 3 if len(gains) else 0
        self.penalty = max(self.penalty, _SMALLEST_PENALTY * reference / len(self.auction.plan))
        self._budget = budget


class _CraneWeightUpdate:
    """Multiplicative weights: raises those of busy cranes, more slowly after overshooting."""

    def __init__(self, task: Instance, multipliers: Multipliers) -> None:
        self._task, self._multipliers = task, multipliers
        self._rate, self._last = _FIRST_RATE, np.zeros(len(multipliers.crane_weights))

    def follow(self, plan: Ints) -> None:
        if not self._task.balanced:
            return
        work, crane_weights = self._task.fixed_work.copy(), self._multipliers.crane_weights
        tally_work(self._task, plan, work)
        excess = np.clip(
            _CRANE_SENSITIVITY * (work / max(float(crane_weights @ work), 1e-300) - 1), -1, 1
        )
        has_turned = (crane_weights * excess) @ self._last < 0
        self._rate = min(self._rate * (_RATE_FALL if has_turned else _RATE_GROWTH), 1)
        self._last = excess
        updated = crane_weights * np.exp(self._rate * excess)
        set_crane_weights(self._task, self._multipliers, updated.clip(_SMALLEST_CRANE_WEIGHT))
