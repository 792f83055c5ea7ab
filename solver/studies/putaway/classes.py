"""Learns class-based storage from the first part of a log: classes of SKUs and of bins.

1. Each SKU is given two more retrievals at half the site's mean stay. A SKU that was hardly
   seen then has a finite stay. The rule's table shows this estimate.
2. SKUs are sorted by stay. By default class A ends at 20 % of the mean stock, and class B at 60
   %.
3. Each class gets as many bins as its SKUs held on average, from the quickest on, and the last
   class gets the rest. Equally quick bins are always in one class.
4. The study learns from the first half of the earlier movements, and replays the second half
   with ten other pairs of sizes. One of them replaces the default only if it travels 2 % less,
   since a trial on a few days is noisy.
5. SKUs without history go in class A, unless another class travels 1 % less in that trial.
"""

from typing import Literal, NamedTuple

import numpy as np

from solver.model.loads import NONE
from solver.model.rack import Floats, Ints
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.storage import Rule, Storage

Ranking = Literal["stay", "retrievals"]
# Each SKU is given this many more retrievals, at half the mean stay. A SKU that was hardly seen
# then has a finite stay, and counts as rather fast, as new SKUs tend to be.
_PRIOR_RETRIEVALS, _PRIOR_SHARE_OF_MEAN = 2, 0.5
# The shares of the mean stock at which the first and the second of three classes end. Other numbers
# of classes are read off the line through these points. The first entry is the default.
_SIZES = (
    (0.2, 0.6),
    *((first, second) for first in (0.1, 0.3) for second in (0.45, 0.6, 0.8)),
    *((0.2, 0.45), (0.2, 0.8), (0.45, 0.6), (0.45, 0.8)),
)
# A trial on a few days is noisy, so it overrules a default only if it travels this much less.
_SIZE_MARGIN, _NEW_SKU_MARGIN = 0.02, 0.01


class StayHistory:
    """What the movements before `end` say about each SKU."""

    def __init__(self, log: MovementLog, end: int) -> None:
        skus, part = len(log.skus), slice(0, end)
        sku, is_putaway, time = log.sku[log.load[part]], log.is_putaway[part], log.time(part)
        days = max(float(time[-1] - time[0]), 1e-9)
        opening = np.bincount(log.sku[: log.opening], minlength=skus)
        days_left = np.where(is_putaway, 1, -1) * (time[-1] - time)
        load_days = np.maximum(opening * days + np.bincount(sku, days_left, skus), 0)

        self.is_known = (opening > 0) | (np.bincount(sku, minlength=skus) > 0)
        self.retrievals = np.bincount(sku[~is_putaway], minlength=skus)
        self.mean_stock: Floats = load_days / days
        self.mean_stay = float(load_days.sum() / max(self.retrievals.sum(), 1))
        prior = _PRIOR_RETRIEVALS * _PRIOR_SHARE_OF_MEAN * self.mean_stay
        self.stay: Floats = (load_days + prior) / (self.retrievals + _PRIOR_RETRIEVALS)


class ClassRule(NamedTuple):
    """Classes count from 0, the quickest."""

    history: StayHistory
    sku_class: np.ndarray  # a SKU without history has `new_class`
    new_class: int
    first_rank: Ints  # by class, the rank of its quickest lane

    @property
    def rule(self) -> Rule:
        return Rule(self.first_rank[self.sku_class], fills_lanes=True)


class Learner:
    """Learns from the movements before `end`. `start` is the layout at the start of the log.

    To choose the sizes of the classes, it learns from the first half and replays the second.
    """

    def __init__(self, storage: Storage, start: Ints, end: int, classes: int) -> None:
        self._storage, self._classes = storage, classes
        self._usable_ranks = np.sort(storage.rank[storage.usable])
        log, half = storage.log, max(end // 2, 1)
        self._history, self._trial_history = StayHistory(log, end), StayHistory(log, half)
        self._trial_part = slice(half, end)
        self._trial_start = storage.run(
            start, slice(0, half), Rule(fills_lanes=True), spread=False
        ).layout

    def learn(self, ranking: Ranking) -> ClassRule:
        def trial(sizes: tuple[float, float], new_class: int) -> float:
            return self._travel(self._rule(self._trial_history, ranking, sizes, new_class))

        by_size = [trial(sizes, 0) for sizes in _SIZES]
        chosen = _clear_winner(by_size, _SIZE_MARGIN)
        by_class = [by_size[chosen], *(trial(_SIZES[chosen], n) for n in range(1, self._classes))]
        new_class = _clear_winner(by_class, _NEW_SKU_MARGIN)
        return self._rule(self._history, ranking, _SIZES[chosen], new_class)

    def _travel(self, classes: ClassRule) -> float:
        """A load that finds no bin counts as if it had the slowest."""
        storage, part = self._storage, self._trial_part
        jobs = storage.run(self._trial_start, part, classes.rule, spread=False).jobs
        slowest = storage.rack.travel_times.max()
        return float(np.where(jobs.cell == NONE, slowest, jobs.travel(storage.rack)).sum())

    def _rule(
        self, history: StayHistory, ranking: Ranking, sizes: tuple[float, float], new_class: int
    ) -> ClassRule:
        count, stock = self._classes, history.mean_stock
        ends = np.interp(np.arange(1, count) / count, [0, 1 / 3, 2 / 3, 1], [0, *sizes, 1])
        order = np.argsort(
            history.stay if ranking == "stay" else -history.retrievals, kind="stable"
        )
        sku_class = np.empty(len(order), dtype=np.int64)
        middles = np.cumsum(stock[order]) - stock[order] / 2
        sku_class[order] = np.searchsorted(ends * stock.sum(), middles)

        # A class has as many bins as its SKUs held on average, and begins where a tier does.
        held = np.bincount(sku_class, stock, count)
        before = np.minimum((np.cumsum(held) - held).round(), len(self._usable_ranks) - 1)
        first_rank = self._storage.ranking.tier_start[self._usable_ranks[before.astype(np.int64)]]
        # Classes that would begin at the same bin are one class.
        first_rank, merged = np.unique(first_rank, return_inverse=True)
        sku_class[~history.is_known] = new_class
        return ClassRule(history, merged[sku_class], int(merged[new_class]), first_rank)


def _clear_winner(travel: list[float], margin: float) -> int:
    """The index of the least travel, if it beats the first entry by `margin`; else 0."""
    best = int(np.argmin(travel))
    return best if travel[best] < travel[0] * (1 - margin) else 0
