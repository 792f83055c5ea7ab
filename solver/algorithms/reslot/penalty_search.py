"""Steers a market's prices until its auction moves as many loads as the budget allows."""

import math
from collections.abc import Iterator

import numpy as np

from solver.algorithms.instance import Instance, score, tally_work
from solver.algorithms.reslot.auction import bid, cheapest, lower_rents, new_auction
from solver.algorithms.reslot.multipliers import Market, centres_of, share_out
from solver.algorithms.reslot.stock import Stock, count_moved
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

_CELLS_IN_A_STEP = 30_000_000
_MOST_ROUNDS = 28
# The share of the gain that the auction may miss.
_PRECISION = 1e-3


class Steering:
    """Keeps its rents from one budget to the next. `price` is what leaving home costs."""

    def __init__(self, task: Instance, stock: Stock, market: Market, plan: Ints) -> None:
        self.task, self.stock, self.market = task, stock, market
        self.auction = new_auction(market, plan)
        self.price, self._budget = 0.0, 0

    def _regrets(self) -> Floats:
        """By load, how much more it pays than in its cheapest cell."""
        least = np.empty_like(self.auction.paid)
        cheapest(self.task, self.stock, self.market, self.auction, self.price, least)
        return self.auction.paid - least

    def lowest_rents(self, run: Run) -> Floats:
        """Rents that only just keep each load from wanting another's cell, unless stopped."""
        self._regrets()
        rent, given = self.market.rent.copy(), (self.task, self.stock, self.market, self.auction)
        cells = _CELLS_IN_A_STEP // len(self.auction.plan)
        for first in range(0, len(rent), cells):
            if run.should_stop():
                break
            some = np.zeros_like(rent)
            some[first : first + cells] = rent[first : first + cells]
            lower_rents(*given, self.price, some)
            rent[first : first + cells] = some[first : first + cells]
        return rent

    def settle(self, slack: float, run: Run | None) -> bool:
        """Run the auction to its end. False if the run is stopped first."""
        plan, holder = self.auction.plan, self.auction.holder
        upset = np.flatnonzero((self._regrets() > 1.001 * slack) & (plan != NONE))
        holder[plan[upset]] = plan[upset] = NONE
        bids = _CELLS_IN_A_STEP // len(holder)
        while not (run and run.should_stop()):
            left = bid(self.task, self.stock, self.market, self.auction, self.price, slack, bids)
            if run:
                run.evaluations += bids - left
            if left:
                return True
        return False

    def plans(self, budget: int, reference: float, run: Run) -> Iterator[Ints]:
        """A plan a round, ever closer to moving `budget` loads. `reference` is the first score."""
        task, plan = self.task, self.auction.plan
        self._open(budget, reference)
        bidders = max(2 * budget + int((self.stock.home == NONE).sum()), 1)
        slack, stride, last_step, fine_rounds = self.price / 4, math.log(3), 0.0, 0
        balancer, last_score = _Balancer(task, self.market), math.inf
        for _ in range(_MOST_ROUNDS):
            if not self.settle(slack, run):
                return
            yield plan.copy()
            moved, reached = count_moved(self.stock, plan), score(task, plan)
            tolerance = _PRECISION * max(abs(reference - reached), 1e-4 * reference)
            finest = tolerance / bidders
            # What the loads that move too few or too many are worth.
            at_stake = abs(budget - moved) * self.price
            steady = abs(reached - last_score) < 3 * tolerance or not self._is_curved
            fine_rounds += slack <= 2 * finest
            is_close = at_stake < tolerance / 2 or (stride < 0.01 and not self._is_curved)
            if fine_rounds and moved <= budget and ((is_close and steady) or fine_rounds > 6):
                return

            step = 0.6 * math.log((moved + 0.5) / (budget + 0.5))
            step = -stride if budget and not moved else step
            if step * last_step < 0:
                stride = min(stride, abs(last_step)) / 2
            elif step and last_step:
                stride = min(stride * 1.3, math.log(4))
                # The count has not answered, as it will not between two jumps.
                step = math.copysign(max(abs(step), abs(last_step)), step)
            last_step, last_score = min(max(step, -stride), stride), reached
            change = self.price * math.expm1(last_step)
            self.price += change
            slack = max(slack / 3, abs(change) / 12, finest)
            if len(task.group_size):
                self.market.centres[:] += 0.8 * (centres_of(task, plan) - self.market.centres)
            balancer.follow(plan)

    @property
    def _is_curved(self) -> bool:
        return bool(len(self.task.group_size) or self.task.balanced)

    def _open(self, budget: int, reference: float) -> None:
        """A first price: from the last budget's, or from what loads would gain if rents stayed."""
        if self._budget:
            self.price *= (self._budget / budget) ** 0.8
        else:
            wishes = np.sort(self._regrets()[self.stock.home != NONE])[::-1]
            self.price = float(wishes[min(budget // 2, len(wishes) - 1)]) / 3 if len(wishes) else 0
        self.price = max(self.price, 1e-3 * reference / len(self.auction.plan))
        self._budget = budget


class _Balancer:
    """Shifts the shares towards the busiest cranes, in steps that shrink once they overshoot."""

    def __init__(self, task: Instance, market: Market) -> None:
        self._task, self._market = task, market
        self._rate, self._last = 0.5, np.zeros(len(market.shares))

    def follow(self, plan: Ints) -> None:
        if not self._task.balanced:
            return
        work, shares = self._task.fixed_work.copy(), self._market.shares
        tally_work(self._task, plan, work)
        excess = np.clip(8 * (work / max(float(shares @ work), 1e-300) - 1), -1, 1)
        self._rate = min(self._rate * (0.5 if (shares * excess) @ self._last < 0 else 1.2), 1)
        self._last = excess
        share_out(self._task, self._market, (shares * np.exp(self._rate * excess)).clip(1e-6))
