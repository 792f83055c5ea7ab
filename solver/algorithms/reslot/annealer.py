"""Runs the annealing under a budget: to improve a plan, or to undo moves that gain nothing."""

import numpy as np

from solver.algorithms.annealing.metropolis import GROUP_COLUMNS
from solver.algorithms.instance import Instance, score
from solver.algorithms.randomness import Stream
from solver.algorithms.reslot.budget_annealing import (
    BEST_SCORE,
    MOST_SWAPS,
    PENALTY,
    SCORE,
    STEPS,
    BudgetState,
    CoolingSchedule,
    anneal_within_budget,
)
from solver.algorithms.reslot.chains import ROUNDING
from solver.algorithms.reslot.delta import Trial
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps, holders
from solver.model.rack import Ints

UNLIMITED = 2**40
# How much the busiest crane's work is smoothed (see balance), as a multiple of the temperature.
_SMOOTHING = 100.0
# How fast the penalty rises per sweep in a descent that is still over its budget.
_REPAIR_FACTOR = 1.1
# In trials. A tiny rack would otherwise change its penalty after every few.
_SHORTEST_SWEEP = 50


class BudgetAnnealer:
    """`best_plan` is the best plan found within the budget, provided `best_score` is finite."""

    def __init__(
        self,
        task: Instance,
        stock: Stock,
        neighbours: Ints,
        stream: Stream,
        plan: Ints,
        budget: int,
        penalty: float,
    ) -> None:
        self._given, self.budget = (task, stock, neighbours), budget
        steps, start = count_steps(stock, plan), score(task, plan)
        # A step must gain more than rounding could.
        self._least_penalty = ROUNDING * start or ROUNDING
        start += self._least_penalty * steps
        groups, touched = np.zeros((len(task.group_size), GROUP_COLUMNS)), 2 * MOST_SWAPS
        holder, rings = holders(plan, len(task.cells)), steps - count_moved(stock, plan)
        self._state = BudgetState(
            trial=Trial(plan.copy(), holder, *np.zeros((2, touched), dtype=np.int32)),
            best_plan=plan.copy(),
            totals=np.array([steps, rings, penalty, start, start if steps <= budget else np.inf]),
            groups=groups,
            work=task.fixed_work.copy(),
            stream=stream,
            trial_groups=groups.copy(),
            trial_work=task.fixed_work.copy(),
            away=np.zeros(len(plan), dtype=np.int32),
            free=np.zeros(len(holder), dtype=np.int32),
        )
        # Each sweep starts by listing all loads and cells, so it must be long enough to repay that.
        self.sweep = max(len(holder) // 2, _SHORTEST_SWEEP)

    @property
    def best_plan(self) -> Ints:
        return self._state.best_plan

    @property
    def best_score(self) -> float:
        return float(self._state.totals[BEST_SCORE])

    def anneal(self, trials: float, hot: float, cold: float, penalty_factor: float) -> int:
        """Returns the trials made."""
        sweeps = max(round(trials / self.sweep), 1)
        schedule = (
            sweeps,
            self.sweep,
            hot,
            cold,
            _SMOOTHING,
            self.budget,
            penalty_factor,
            self._least_penalty,
            False,
        )
        anneal_within_budget(*self._given, self._state, CoolingSchedule(*schedule))
        return sweeps * self.sweep

    def descend(self, trials: float) -> int:
        """A greedy descent, which makes any move that improves the score and fits the budget."""
        if self._state.totals[STEPS] > self.budget:
            return self.anneal(trials, 0.0, 0.0, _REPAIR_FACTOR)
        self._state.totals[PENALTY] = 0
        return self.anneal(trials, 0.0, 0.0, 1.0)

    def send_home(self) -> Ints:
        """The plan, after sending home every load that can go there without raising the score."""
        totals, last = self._state.totals, None
        totals[PENALTY] = 0
        while last != totals[SCORE]:
            last = totals[SCORE]
            schedule = CoolingSchedule(
                1, 0, 0.0, 0.0, 0.0, self.budget, 1.0, self._least_penalty, True
            )
            anneal_within_budget(*self._given, self._state, schedule)
        return self._state.trial.plan
