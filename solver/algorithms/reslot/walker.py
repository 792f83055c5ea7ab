"""Drives walks: to polish a plan within its budget, and to send idle movers home."""

import numpy as np

from solver.algorithms.annealing.metropolis import GROUP_COLUMNS
from solver.algorithms.instance import Instance, score
from solver.algorithms.randomness import Stream
from solver.algorithms.reslot.chains import ROUNDING
from solver.algorithms.reslot.delta import Trial
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps, holders
from solver.algorithms.reslot.walk import (
    KEPT,
    MOST_SWAPS,
    PRICE,
    SCORE,
    STEPS,
    Stage,
    Walk,
    wander,
)
from solver.model.rack import Ints

UNLIMITED = 2**40
_SOFTNESS = 100.0


class Walker:
    """`kept` is the best plan that it has met within the budget, if `kept_score` is finite."""

    def __init__(
        self,
        task: Instance,
        stock: Stock,
        near: Ints,
        stream: Stream,
        plan: Ints,
        budget: int,
        price: float,
    ) -> None:
        self._given, self.budget = (task, stock, near), budget
        steps, start = count_steps(stock, plan), score(task, plan)
        # A step must gain more than rounding could.
        self._tie = ROUNDING * start or ROUNDING
        start += self._tie * steps
        groups, touched = np.zeros((len(task.group_size), GROUP_COLUMNS)), 2 * MOST_SWAPS
        holder, rings = holders(plan, len(task.cells)), steps - count_moved(stock, plan)
        self._walk = Walk(
            trial=Trial(plan.copy(), holder, *np.zeros((2, touched), dtype=np.int32)),
            kept=plan.copy(),
            figures=np.array([steps, rings, price, start, start if steps <= budget else np.inf]),
            groups=groups,
            work=task.fixed_work.copy(),
            stream=stream,
            trial_groups=groups.copy(),
            trial_work=task.fixed_work.copy(),
            away=np.zeros(len(plan), dtype=np.int32),
            free=np.zeros(len(holder), dtype=np.int32),
        )
        # Each sweep starts by listing loads and cells.
        self.sweep = max(len(holder) // 2, 50)

    @property
    def kept(self) -> Ints:
        return self._walk.kept

    @property
    def kept_score(self) -> float:
        return float(self._walk.figures[KEPT])

    def anneal(self, trials: float, hot: float, cold: float, steering: float) -> int:
        """Returns the trials made."""
        sweeps = max(round(trials / self.sweep), 1)
        stage = sweeps, self.sweep, hot, cold, _SOFTNESS, self.budget, steering, self._tie, False
        wander(*self._given, self._walk, Stage(*stage))
        return sweeps * self.sweep

    def spend(self, trials: float) -> int:
        """Take whatever gains anything, as far as the budget goes."""
        if self._walk.figures[STEPS] > self.budget:
            return self.anneal(trials, 0.0, 0.0, 1.1)
        self._walk.figures[PRICE] = 0
        return self.anneal(trials, 0.0, 0.0, 1.0)

    def send_home(self) -> Ints:
        """The plan, once no load can go home without a loss."""
        figures, last = self._walk.figures, None
        figures[PRICE] = 0
        while last != figures[SCORE]:
            last = figures[SCORE]
            stage = Stage(1, 0, 0.0, 0.0, 0.0, self.budget, 1.0, self._tie, True)
            wander(*self._given, self._walk, stage)
        return self._walk.trial.plan
