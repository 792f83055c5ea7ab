"""A lower bound on every plan within a budget. Any prices give one; this looks for good ones."""

import numpy as np

from solver.algorithms.instance import TIME
from solver.algorithms.reslot.group_cost import HALF
from solver.algorithms.reslot.multipliers import PULL
from solver.algorithms.reslot.penalty_search import Steering
from solver.algorithms.reslot.relaxed import Relaxed
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.rack import Floats

_MOST_CYCLES, _STEPS_IN_A_CYCLE = 6, 25
_MOMENTUM = 0.8
# The share of the gain that is not worth proving.
_ENOUGH = 2e-3


def budget_bound(
    steering: Steering, budget: int, score: float, gain: float, work: float, run: Run
) -> float:
    """`score` is that of a good plan, and `gain` the scale on which the bound should be close."""
    task, market = steering.task, steering.market
    # Low rents suit groups best: one that goes elsewhere stops paying them.
    rent = steering.lowest_rents(run) if len(task.group_size) else market.rent.copy()
    market = market._replace(rent=rent, centres=market.centres.copy())
    relaxed = Relaxed(task, steering.stock, market, steering.price, budget, run)
    highest, ascent = relaxed.bound(score, _ENOUGH * gain, work), _Ascent(relaxed)
    cycle_work = relaxed.work + _STEPS_IN_A_CYCLE * relaxed.booking_work
    prices, boldness = ascent.prices, 2.0
    for _ in range(_MOST_CYCLES):
        if score - highest <= 2 * _ENOUGH * gain or relaxed.work + cycle_work > work:
            break
        if not ascent.climb(prices, score, boldness, run):
            break
        if (reached := relaxed.bound(score, _ENOUGH * gain, work - relaxed.work)) > highest:
            highest, prices = reached, ascent.prices
        else:
            boldness /= 2
    return highest


class _Ascent:
    """Deflected subgradient steps on the rents, the price of leaving home and the pulls."""

    def __init__(self, relaxed: Relaxed) -> None:
        self._relaxed, self._generator = relaxed, np.random.default_rng(0)
        self._extent = np.ptp(relaxed.corners, axis=0).max() or 1.0
        task = relaxed.task
        for_pulls = 1 / (task.per_distance * self._extent * np.sqrt(task.group_size))
        for_price = 1 / np.sqrt(relaxed.moves + 1)
        self._scale = np.r_[np.ones(len(task.cells)), for_price, np.repeat(for_pulls, 3)]

    @property
    def prices(self) -> Floats:
        market = self._relaxed.market
        return np.r_[market.rent, self._relaxed.price, market.centres[:, PULL:].ravel()]

    def climb(self, prices: Floats, score: float, boldness: float, run: Run) -> bool:
        """False if the run was stopped."""
        self._adopt(prices)
        direction = np.zeros_like(prices)
        for left in range(_STEPS_IN_A_CYCLE, 0, -1):
            if run.should_stop():
                return False
            value, slope = self._slope()
            direction = _MOMENTUM * direction + (1 - _MOMENTUM) * slope
            step = boldness * left / _STEPS_IN_A_CYCLE * max(score - value, 0) / (slope @ slope + 1)
            self._adopt(self.prices + step * direction * self._scale)
            self._probe()
        return True

    def _slope(self) -> tuple[float, Floats]:
        relaxed, task = self._relaxed, self._relaxed.task
        value, bookings = relaxed.book()
        taken = np.concatenate([booking.cells for booking in bookings])
        overbooked = np.bincount(taken, minlength=len(task.cells)) - 1
        overbooked[(relaxed.market.rent == 0) & (overbooked < 0)] = 0
        leaving = (relaxed.stock.home != NONE).sum() - sum(booking.stays for booking in bookings)
        sums = np.reshape(
            [task.cells[one.cells, :TIME].sum(axis=0) for one in bookings[:-1]], (-1, 3)
        )
        offsets = sums + task.anchor_sum - task.group_size[:, None] * relaxed.centres[:, :HALF]
        slope = np.r_[overbooked, leaving - relaxed.moves, task.per_distance * offsets.ravel()]
        return value, slope * self._scale

    def _probe(self) -> None:
        """Try a centre close to each group's cheapest, or less close."""
        places = self._relaxed.centres[:, :HALF]
        reach = self._extent * np.exp(self._generator.uniform(-5, -1, (len(places), 1)))
        self._relaxed.track(places + reach * self._generator.normal(size=places.shape))

    def _adopt(self, prices: Floats) -> None:
        """Set the nearest prices for which the bound holds."""
        market, cells = self._relaxed.market, len(self._relaxed.task.cells)
        market.rent[:], self._relaxed.price = prices[:cells].clip(0), max(float(prices[cells]), 0.0)
        pulls = prices[cells + 1 :].reshape(-1, 3)
        market.centres[:, PULL:] = pulls / np.linalg.norm(pulls, axis=1, keepdims=True).clip(1)
