"""Maximises the Lagrangian bound over the cell prices, by a proximal bundle method.

Each round adds the blocks' choices at the trial prices to the bundle. It then raises the prices of
the cells that the best combination of those choices overbooks. Any prices of zero or more give a
valid bound.
"""

import numpy as np

from solver.algorithms.bound.arrays import Subproblems, firsts, runs_of
from solver.algorithms.bound.master_problem import Bundle, solve_master
from solver.algorithms.bound.relaxation import LagrangianRelaxation
from solver.algorithms.instance import X, Y
from solver.algorithms.run import Run
from solver.model.rack import Floats

# More rounds, choices kept per block or sweeps of the master problem cost time that the branch
# and bound uses better. Each round tries three centres per group.
_MOST_ROUNDS, _BUNDLE_SIZE, _TRIES, _SWEEPS = 100, 24, 3, 8
# Python's overhead, in the nanoseconds that work is counted in.
_PYTHON_WORK_PER_ROUND = 700_000
# The share of the time left that pricing may take, and how far it may fall behind that schedule.
_SHARE_OF_TIME, _TOLERATED_DELAY = 0.25, 0.3
# The most expensive cells go to a few fast movers, which react only to larger steps in price.
_STEP_PER_PRICE = 0.1
# Steps shrink to this share of their first length.
_LAST_STEP = 0.3
# The rounds oscillate around the best prices, so those after this share of them are averaged.
_AVERAGE_FROM = 0.7
# Random centres lie about half a cell away (log-normal), but this share of them lies anywhere.
_LOG_DISTANCE, _LOG_DEVIATION, _FAR_SHARE = -0.7, 0.7, 0.3


class ProximalBundleMethod:
    """Starts from `cell_prices`, by open cell, and from the groups' `centres` in a good plan.

    `unit` is about what it costs to shift a load by one cell, which is `spacing` metres.
    """

    def __init__(
        self,
        relaxed: LagrangianRelaxation,
        cell_prices: Floats,
        centres: Floats,
        unit: float,
        spacing: float,
    ) -> None:
        self._relaxed, self._spacing, self._generator = relaxed, spacing, np.random.default_rng(0)
        capacity, shape = relaxed.capacity, (len(relaxed.sizes), _BUNDLE_SIZE)
        self.prices = np.bincount(relaxed.view.open_class, cell_prices) / capacity
        self._step = (
            unit + _STEP_PER_PRICE * np.maximum(self.prices - np.median(self.prices), 0)
        ) / capacity
        self._bundle = Bundle(
            first_load=relaxed.blocks.loads.first,
            taken=np.zeros((_BUNDLE_SIZE, relaxed.sizes.sum()), dtype=np.int32),
            cost=np.full(shape, np.inf),
            paid=np.full(shape, np.inf),
            share=np.zeros(shape),
            step=self._step.copy(),
            price=self.prices.copy(),
            change=np.zeros(len(capacity)),
        )
        self._centre, self._multiplier = np.zeros((2, *shape, 3))
        self._centre[: relaxed.groups] = centres[:, None]
        self._dual = np.full((_BUNDLE_SIZE, relaxed.rows.sum()), np.nan)
        tries = np.where(np.arange(len(relaxed.sizes)) < relaxed.groups, _TRIES, 1)
        self._block = np.repeat(np.arange(len(tries)), tries)
        self._turn = np.arange(len(self._block)) - firsts(tries)[self._block]

    def search(self, work: float, run: Run) -> bool:
        """Improves `prices`. Returns False if the time limit cut that short."""
        relaxed, bundle = self._relaxed, self._bundle
        start, seconds = run.seconds, _SHARE_OF_TIME * seconds_left(run)
        begun, averaged, cut_short = relaxed.spent, 0, False
        settled, trial = self.prices.copy(), self.prices.copy()
        for number in range(_MOST_ROUNDS):
            done = max(number / _MOST_ROUNDS, (relaxed.spent - begun) / max(work, 1))
            # When time is short, shrink the steps sooner, so that they are small at the end.
            late = (run.seconds - start) / (seconds + 1e-9)
            if done < 1 and late > done + _TOLERATED_DELAY:
                done, cut_short = late - _TOLERATED_DELAY, True
            if done >= 1:
                break
            if (subproblems := self._explore(trial, run)) is None:
                return False
            self._keep(subproblems)
            bundle.step[:] = self._step * _LAST_STEP**done
            solve_master(bundle, settled - bundle.step * relaxed.capacity, _SWEEPS)
            relaxed.spent += _PYTHON_WORK_PER_ROUND + _SWEEPS * (
                bundle.taken.size + bundle.cost.size
            )
            trial = np.maximum(bundle.price, 0)
            settled = (settled + trial) / 2
            averaged += done > _AVERAGE_FROM
            self.prices += (settled - self.prices) / max(averaged, 1)
        return not cut_short

    def best_choices(self) -> tuple[Floats, Floats]:
        """The centre and multiplier of each block's cheapest choice."""
        chosen = np.arange(len(self._centre)), self._bundle.paid.argmin(axis=1)
        return self._centre[chosen], self._multiplier[chosen]

    def _explore(self, prices: Floats, run: Run) -> Subproblems | None:
        """Solves each block at a centre from its bundle, and each group also at random centres."""
        relaxed, generator, block = self._relaxed, self._generator, self._block
        shares = np.cumsum(self._bundle.share, axis=1)[block]
        place = (shares >= generator.random((len(block), 1))).argmax(axis=1)
        centre, moved = self._centre[block, place], np.flatnonzero(self._turn)
        reach = self._spacing * generator.lognormal(_LOG_DISTANCE, _LOG_DEVIATION, (len(moved), 1))
        centre[moved] += reach * generator.normal(size=(len(moved), 3))
        far = moved[generator.random(len(moved)) < _FAR_SHARE]
        low, high = relaxed.view.low, relaxed.view.high
        centre[far, Y:] = centre[generator.choice(moved, len(far)), Y:]
        centre[far, X] = (
            low[block[far], X] + generator.random(len(far)) * (high - low)[block[far], X]
        )
        group = block[: _TRIES * relaxed.groups]
        centre[: len(group)] = np.clip(centre[: len(group)], low[group], high[group])
        dual = self._dual[_entries(relaxed.blocks.model.first, block, place)]
        return relaxed.solve(prices, block, centre, self._multiplier[block, place], run, dual=dual)

    def _keep(self, subproblems: Subproblems) -> None:
        """Each new choice replaces the most expensive unused one, or else the least used."""
        relaxed, bundle, block = self._relaxed, self._bundle, self._block
        place = np.lexsort((-bundle.paid, bundle.share), axis=1)[block, self._turn]
        bundle.cost[block, place], bundle.share[block, place] = subproblems.cost, 0
        self._centre[block, place], self._multiplier[block, place] = (
            subproblems.own_centre,
            subproblems.own_multiplier,
        )
        self._dual[_entries(relaxed.blocks.model.first, block, place)] = subproblems.dual
        classes = relaxed.view.price_class[subproblems.taken]
        bundle.taken[_entries(bundle.first_load, block, place)] = classes
        first = self._turn == 0
        bundle.share[block[first], place[first]] = np.maximum(1 - bundle.share.sum(axis=1), 0)


def seconds_left(run: Run) -> float:
    return max((run.time_limit or np.inf) - run.seconds, 0)


def _entries(first: np.ndarray, block: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, ...]:
    """The indices of these choices in a table with a row per place and the blocks side by side."""
    return np.repeat(place, np.diff(first)[block]), runs_of(first, block)
