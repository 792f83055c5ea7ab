"""Looks for cell prices that make the bound high. Any prices of zero or more keep it valid.

A proximal bundle method: each round adds the blocks' choices at the trial prices to those kept,
and moves the prices by what the best mix of all kept choices overbooks.
"""

import numpy as np

from solver.algorithms.bound.bundle import Bundle, mix
from solver.algorithms.bound.relaxation import Relaxation
from solver.algorithms.bound.tables import Visits, firsts, runs_of
from solver.algorithms.instance import X, Y
from solver.algorithms.run import Run
from solver.model.rack import Floats

_MOST_ROUNDS, _PLACES, _TRIES, _SWEEPS = 100, 24, 3, 8
_PYTHON_WORK_A_ROUND = 700_000
_SHARE_OF_TIME = 0.25


class PriceSearch:
    """Starts from `rents`, by open cell, and the groups' `centres` in a good plan.

    `unit` is about what it costs to shift a load by one cell, which is `spacing` metres.
    """

    def __init__(
        self, relaxed: Relaxation, rents: Floats, centres: Floats, unit: float, spacing: float
    ) -> None:
        self._relaxed, self._spacing, self._generator = relaxed, spacing, np.random.default_rng(0)
        capacity, shape = relaxed.capacity, (len(relaxed.sizes), _PLACES)
        self.prices = np.bincount(relaxed.stage.open_class, rents) / capacity
        # The few fast movers that want the dearest cells hardly heed a step of one unit.
        self._step = (unit + 0.1 * np.maximum(self.prices - np.median(self.prices), 0)) / capacity
        self._bundle = Bundle(
            first_load=relaxed.blocks.loads.first,
            taken=np.zeros((_PLACES, relaxed.sizes.sum()), dtype=np.int32),
            cost=np.full(shape, np.inf),
            paid=np.full(shape, np.inf),
            share=np.zeros(shape),
            step=self._step.copy(),
            price=self.prices.copy(),
            change=np.zeros(len(capacity)),
        )
        self._centre, self._pull = np.zeros((2, *shape, 3))
        self._centre[: relaxed.groups] = centres[:, None]
        self._worth = np.full((_PLACES, relaxed.rows.sum()), np.nan)
        tries = np.where(np.arange(len(relaxed.sizes)) < relaxed.groups, _TRIES, 1)
        self._block = np.repeat(np.arange(len(tries)), tries)
        self._turn = np.arange(len(self._block)) - firsts(tries)[self._block]

    def search(self, work: float, run: Run) -> bool:
        """Improve `prices`. False if the run's time, not the work, set the pace."""
        relaxed, bundle = self._relaxed, self._bundle
        start, seconds = run.seconds, _SHARE_OF_TIME * seconds_left(run)
        begun, averaged, hurried = relaxed.spent, 0, False
        settled, trial = self.prices.copy(), self.prices.copy()
        for number in range(_MOST_ROUNDS):
            done = max(number / _MOST_ROUNDS, (relaxed.spent - begun) / max(work, 1))
            # Short of time, shrink the steps sooner instead of being caught with long ones.
            if done < 1 and (late := (run.seconds - start) / (seconds + 1e-9)) > done + 0.3:
                done, hurried = late - 0.3, True
            if done >= 1:
                break
            if (visits := self._explore(trial, run)) is None:
                return False
            self._keep(visits)
            bundle.step[:] = self._step * 0.3**done
            mix(bundle, settled - bundle.step * relaxed.capacity, _SWEEPS)
            relaxed.spent += _PYTHON_WORK_A_ROUND + _SWEEPS * (bundle.taken.size + bundle.cost.size)
            trial = np.maximum(bundle.price, 0)
            settled = (settled + trial) / 2
            # The rounds circle the best prices; the mean of the later ones lies closer.
            averaged += done > 0.7
            self.prices += (settled - self.prices) / max(averaged, 1)
        return not hurried

    def best_choices(self) -> tuple[Floats, Floats]:
        """The centre and pull of each block's cheapest choice."""
        chosen = np.arange(len(self._centre)), self._bundle.paid.argmin(axis=1)
        return self._centre[chosen], self._pull[chosen]

    def _explore(self, prices: Floats, run: Run) -> Visits | None:
        """Each block tries a choice of its mix again; a group also tries near some, or far off."""
        relaxed, generator, block = self._relaxed, self._generator, self._block
        shares = np.cumsum(self._bundle.share, axis=1)[block]
        place = (shares >= generator.random((len(block), 1))).argmax(axis=1)
        centre, moved = self._centre[block, place], np.flatnonzero(self._turn)
        reach = self._spacing * generator.lognormal(-0.7, 0.7, (len(moved), 1))
        centre[moved] += reach * generator.normal(size=(len(moved), 3))
        far = moved[generator.random(len(moved)) < 0.3]
        low, high = relaxed.stage.low, relaxed.stage.high
        centre[far, Y:] = centre[generator.choice(moved, len(far)), Y:]
        centre[far, X] = (
            low[block[far], X] + generator.random(len(far)) * (high - low)[block[far], X]
        )
        group = block[: _TRIES * relaxed.groups]
        centre[: len(group)] = np.clip(centre[: len(group)], low[group], high[group])
        worth = self._worth[_entries(relaxed.blocks.model.first, block, place)]
        return relaxed.visit(prices, block, centre, self._pull[block, place], run, worth=worth)

    def _keep(self, visits: Visits) -> None:
        """Each new choice takes the place of the dearest unused one, else of the least used."""
        relaxed, bundle, block = self._relaxed, self._bundle, self._block
        place = np.lexsort((-bundle.paid, bundle.share), axis=1)[block, self._turn]
        bundle.cost[block, place], bundle.share[block, place] = visits.cost, 0
        self._centre[block, place], self._pull[block, place] = visits.own_centre, visits.own_pull
        self._worth[_entries(relaxed.blocks.model.first, block, place)] = visits.worth
        classes = relaxed.stage.price_class[visits.taken]
        bundle.taken[_entries(bundle.first_load, block, place)] = classes
        first = self._turn == 0
        bundle.share[block[first], place[first]] = np.maximum(1 - bundle.share.sum(axis=1), 0)


def seconds_left(run: Run) -> float:
    return max((run.time_limit or np.inf) - run.seconds, 0)


def _entries(first: np.ndarray, block: np.ndarray, place: np.ndarray) -> tuple[np.ndarray, ...]:
    """Where these choices lie in a table that has a row a place, and the blocks' runs across."""
    return np.repeat(place, np.diff(first)[block]), runs_of(first, block)
