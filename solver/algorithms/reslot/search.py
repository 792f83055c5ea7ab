"""The best plan within a budget of moves: an auction finds the moves, and walks refine them."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from solver.algorithms.annealing.search import planned_moves, temperature_unit
from solver.algorithms.instance import Instance, is_linear, score
from solver.algorithms.randomness import streams
from solver.algorithms.reslot.multipliers import centres_of, new_market
from solver.algorithms.reslot.penalty_search import Steering
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps, most_moved
from solver.algorithms.reslot.walker import Walker
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Ints

# Each walker's first temperature, as a share of the hottest. Fixed, not the number of cores, so
# that a seed gives one plan on every machine.
_HEATS = (1.0, 0.3, 0.08, 0.0)
_ROUNDS = 2
_TRIALS_IN_A_STEP = 200_000
# Trials of all walkers together: for each move of a search with no budget, or where the auction
# leaves only rings and odd steps to settle, for each step.
_TRIALS_A_MOVE, _TRIALS_A_STEP, _FEWEST_TRIALS = 0.04, 200, 100_000
# Joining rings, which a full rack has many of, takes this many times as long.
_FOR_RINGS = 8
_STEERING = 1.02


class BudgetSearch:
    """Asked for rising budgets, it builds on what it has found. `plan` is the best so far."""

    def __init__(
        self, problem: Problem, task: Instance, stock: Stock, near: Ints, start: Ints, seed: int
    ) -> None:
        self._problem, self._task, self._stock, self._near = problem, task, stock, near
        self.plan, self.score = start, score(task, start)
        self._reference, self._streams = self.score, streams(seed, len(_HEATS))
        self.steering, self._is_relaid = self._steering_about(start, start), False

    def _steering_about(self, layout: Ints, start: Ints) -> Steering:
        market = new_market(self._problem, self._task)
        market.centres[:] = centres_of(self._task, layout)
        return Steering(self._task, self._stock, market, start)

    def offer(self, plan: Ints, budget: int, run: Run) -> None:
        reached = score(self._task, plan)
        if reached < self.score and count_steps(self._stock, plan) <= budget:
            self.plan, self.score = plan.copy(), reached
        run.note(len(run.curve), self.score)

    def improve(self, budget: int, effort: float, run: Run, layout: Ints | None) -> bool:
        """`layout` is a plan with no budget, whose groups' places are tried as well as today's.

        Returns whether the search was cut short.
        """
        with run.part(0.7, (0.0, 0.5)) as part:
            lead = self._auction(self.steering, budget, part)
            if layout is not None and len(self._task.group_size) and not self._is_relaid:
                steering = self._steering_about(layout, lead)
                other = self._auction(steering, budget, part)
                if score(self._task, other) < score(self._task, lead):
                    lead, self.steering, self._is_relaid = other, steering, True
        hurried = part.stopped
        for turn in range(_ROUNDS):
            span = 0.5 + turn / _ROUNDS / 2, 0.5 + (turn + 1) / _ROUNDS / 2
            with run.part(1 / (_ROUNDS - turn), span) as part:
                hurried |= self._refine(lead, budget, effort, part)
            lead = self.plan
        return hurried

    def _auction(self, steering: Steering, budget: int, run: Run) -> Ints:
        """Its best plan that moves few enough loads, though rings may take it over the budget."""
        lead, lowest, loads = self.plan, self.score, most_moved(self._stock, budget)
        for number, plan in enumerate(steering.plans(loads, self._reference, run)):
            if count_moved(self._stock, plan) <= loads and score(self._task, plan) < lowest:
                lead, lowest = plan, score(self._task, plan)
                self.offer(plan, budget, run)
            run.report(1 - 0.85**number)
        return lead

    def _refine(self, lead: Ints, budget: int, effort: float, run: Run) -> bool:
        """One round of walks from `lead`. Returns whether it was cut short."""
        task, price = self._task, self.steering.price
        if not is_linear(task):
            trials = _TRIALS_A_MOVE * planned_moves(len(lead), effort)
        else:
            effort *= _FOR_RINGS if count_steps(self._stock, lead) > budget else 1
            trials = _TRIALS_A_STEP * min(budget, len(lead)) * effort
        trials = max(trials, _FEWEST_TRIALS * effort) / _ROUNDS / len(_HEATS)
        given = task, self._stock, self._near
        walkers = [Walker(*given, stream, lead, budget, price) for stream in self._streams]
        # What a walk undoes, it must have the trials to find again.
        hottest = max(price, temperature_unit(self._problem, task), self._gain_a_step(lead) / 3)
        hottest *= min(math.sqrt(trials / len(lead) / 3000), 2)

        def advance(step: Callable[[Walker, float], int]) -> None:
            run.evaluations += sum(
                run.map(lambda pair: step(*pair), zip(walkers, _HEATS, strict=True))
            )
            self.offer(min(walkers, key=lambda walker: walker.kept_score).kept, budget, run)

        def cool(hot: float, cold: float, walker: Walker, heat: float) -> int:
            return walker.anneal(0.8 * trials / steps, heat * hot, heat * cold, _STEERING)

        steps, hurried = math.ceil(trials / _TRIALS_IN_A_STEP), False
        stages = pairwise(np.geomspace(hottest, hottest / 50, steps + 1).tolist())
        for number, (hot, cold) in enumerate(stages, 1):
            # Short of time, cool faster instead of being caught hot.
            is_late = run.time_limit and run.seconds > 0.7 * run.time_limit * number / steps
            if run.should_stop() or is_late:
                hurried = True
                continue
            advance(partial(cool, hot, cold))
            run.report(0.8 * number / steps)
        last = min(0.2 * trials, _TRIALS_IN_A_STEP / (10 if hurried else 1))
        advance(lambda walker, _: walker.spend(last))
        return hurried

    def _gain_a_step(self, plan: Ints) -> float:
        gain = self._reference - score(self._task, plan)
        return gain / max(count_moved(self._stock, plan), 1)
