"""The best plan within a budget: an auction finds the moves, and annealing refines them."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from solver.algorithms.annealing.search import planned_moves, temperature_unit
from solver.algorithms.instance import Instance, is_linear, score
from solver.algorithms.randomness import streams
from solver.algorithms.reslot.annealer import BudgetAnnealer
from solver.algorithms.reslot.multipliers import centres_of, new_multipliers
from solver.algorithms.reslot.penalty_search import PenaltySearch
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps, most_moved
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Ints

# Each annealer's first temperature, as a share of the hottest. Their number does not depend on
# the cores, so that a seed gives one plan on every machine.
_HEATS = (1.0, 0.3, 0.08, 0.0)
# The second round starts every annealer from the best plan of the first.
_ROUNDS = 2
# Trials between two checks of the stop flag.
_TRIALS_PER_CALL = 200_000
# Trials of all annealers together, per planned move of a search without a budget. With a linear
# score the auction is nearly exact, and a few trials per step of the budget are enough.
_TRIALS_PER_MOVE, _TRIALS_PER_STEP, _FEWEST_TRIALS = 0.04, 200, 100_000
# Joining rings, which a full rack has many of, takes this many times as long.
_FOR_RINGS = 8
# The penalty changes by this factor per sweep: slowly, so that the annealing stays in equilibrium.
_PENALTY_FACTOR = 1.02
# With this many trials per load an annealer can recover from the full temperature. With fewer it
# starts cooler.
_AMPLE_TRIALS_PER_LOAD = 3000
# The ratio of the first temperature to the last, at which hardly any worse plan is accepted.
_COOLING_RATIO = 50
# The share of a time limit for the auction, and for the cooling within a round.
_SHARE_OF_TIME = 0.7
# Shares of a round's trials. A run that is cut short gets only a brief descent.
_COOLING_SHARE, _DESCENT_SHARE, _TRIALS_IF_CUT_SHORT = 0.8, 0.2, 20_000
# The number of auction rounds is not known ahead, so the progress bar slows down as it fills.
_PROGRESS_LEFT_PER_ROUND = 0.85


class BudgetSearch:
    """Budgets must rise from call to call, and each starts from `plan`, the best so far."""

    def __init__(
        self,
        problem: Problem,
        task: Instance,
        stock: Stock,
        neighbours: Ints,
        start: Ints,
        seed: int,
    ) -> None:
        self._problem, self._task, self._stock, self._neighbours = problem, task, stock, neighbours
        self.plan, self.score = start, score(task, start)
        self._reference, self._streams = self.score, streams(seed, len(_HEATS))
        self.penalty_search, self._uses_free_layout = self._penalty_search_from(start, start), False

    def _penalty_search_from(self, layout: Ints, start: Ints) -> PenaltySearch:
        multipliers = new_multipliers(self._problem, self._task)
        multipliers.centres[:] = centres_of(self._task, layout)
        return PenaltySearch(self._task, self._stock, multipliers, start)

    def offer(self, plan: Ints, budget: int, run: Run) -> None:
        reached = score(self._task, plan)
        if reached < self.score and count_steps(self._stock, plan) <= budget:
            self.plan, self.score = plan.copy(), reached
        run.note(len(run.curve), self.score)

    def improve(self, budget: int, effort: float, run: Run, layout: Ints | None) -> bool:
        """Returns whether the search was cut short.

        `layout` is a plan that was made without a budget. Its groups' centres are tried as well as
        today's.
        """
        with run.part(_SHARE_OF_TIME, (0.0, 0.5)) as part:
            start_plan = self._auction(self.penalty_search, budget, part)
            if layout is not None and len(self._task.group_size) and not self._uses_free_layout:
                penalty_search = self._penalty_search_from(layout, start_plan)
                other = self._auction(penalty_search, budget, part)
                if score(self._task, other) < score(self._task, start_plan):
                    start_plan, self.penalty_search, self._uses_free_layout = (
                        other,
                        penalty_search,
                        True,
                    )
        cut_short = part.stopped
        for turn in range(_ROUNDS):
            span = 0.5 + turn / _ROUNDS / 2, 0.5 + (turn + 1) / _ROUNDS / 2
            with run.part(1 / (_ROUNDS - turn), span) as part:
                cut_short |= self._refine(start_plan, budget, effort, part)
            start_plan = self.plan
        return cut_short

    def _auction(self, penalty_search: PenaltySearch, budget: int, run: Run) -> Ints:
        """The auction's best plan that moves few enough loads. Its rings may exceed the budget."""
        start_plan, lowest, loads = self.plan, self.score, most_moved(self._stock, budget)
        for number, plan in enumerate(penalty_search.plans(loads, self._reference, run)):
            if count_moved(self._stock, plan) <= loads and score(self._task, plan) < lowest:
                start_plan, lowest = plan, score(self._task, plan)
                self.offer(plan, budget, run)
            run.report(1 - _PROGRESS_LEFT_PER_ROUND**number)
        return start_plan

    def _refine(self, start_plan: Ints, budget: int, effort: float, run: Run) -> bool:
        """One round of annealing from `start_plan`. Returns whether it was cut short."""
        task, penalty = self._task, self.penalty_search.penalty
        if not is_linear(task):
            trials = _TRIALS_PER_MOVE * planned_moves(len(start_plan), effort)
        else:
            effort *= _FOR_RINGS if count_steps(self._stock, start_plan) > budget else 1
            trials = _TRIALS_PER_STEP * min(budget, len(start_plan)) * effort
        trials = max(trials, _FEWEST_TRIALS * effort) / _ROUNDS / len(_HEATS)
        given = task, self._stock, self._neighbours
        annealers = [
            BudgetAnnealer(*given, stream, start_plan, budget, penalty) for stream in self._streams
        ]
        hottest = max(
            penalty, temperature_unit(self._problem, task), self._gain_per_step(start_plan) / 3
        )
        hottest *= min(math.sqrt(trials / len(start_plan) / _AMPLE_TRIALS_PER_LOAD), 2)

        def advance(step: Callable[[BudgetAnnealer, float], int]) -> None:
            run.evaluations += sum(
                run.map(lambda pair: step(*pair), zip(annealers, _HEATS, strict=True))
            )
            self.offer(
                min(annealers, key=lambda annealer: annealer.best_score).best_plan, budget, run
            )

        def cool(hot: float, cold: float, annealer: BudgetAnnealer, heat: float) -> int:
            return annealer.anneal(
                _COOLING_SHARE * trials / steps, heat * hot, heat * cold, _PENALTY_FACTOR
            )

        steps, cut_short = math.ceil(trials / _TRIALS_PER_CALL), False
        stages = pairwise(np.geomspace(hottest, hottest / _COOLING_RATIO, steps + 1).tolist())
        for number, (hot, cold) in enumerate(stages, 1):
            # When time is short, skip steps, so that the plan is cold when the time ends.
            is_late = (
                run.time_limit and run.seconds > _SHARE_OF_TIME * run.time_limit * number / steps
            )
            if run.should_stop() or is_late:
                cut_short = True
                continue
            advance(partial(cool, hot, cold))
            run.report(_COOLING_SHARE * number / steps)
        last = min(_DESCENT_SHARE * trials, _TRIALS_IF_CUT_SHORT if cut_short else _TRIALS_PER_CALL)
        advance(lambda annealer, _: annealer.descend(last))
        return cut_short

    def _gain_per_step(self, plan: Ints) -> float:
        gain = self._reference - score(self._task, plan)
        return gain / max(count_moved(self._stock, plan), 1)
