"""Plans a rack whose stock may move, for one budget or for several in turn."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.algorithms.annealing.search import neighbour_table, planned_moves
from solver.algorithms.instance import flatten, is_linear, score
from solver.algorithms.placing import Placed, bound_of, place, with_ties_broken
from solver.algorithms.randomness import streams
from solver.algorithms.reslot.annealer import BudgetAnnealer
from solver.algorithms.reslot.chains import (
    ROUNDING,
    carried_out,
    stages,
    start_and_links,
)
from solver.algorithms.reslot.lower_bound import budget_bound
from solver.algorithms.reslot.required_moves import fewest_steps
from solver.algorithms.reslot.search import BudgetSearch
from solver.algorithms.reslot.stock import count_steps, stock_of
from solver.algorithms.reslot.ties import TieBreaker
from solver.algorithms.run import Run
from solver.algorithms.settings import Settings
from solver.model.errors import InputError
from solver.model.fitting import too_few_moves
from solver.model.limits import MIN_EFFORT
from solver.model.problem import Problem
from solver.model.rack import Ints

# Budgets in steps per load. A large one can move whole groups, an ample one may be enough for the
# plan that ignores the budget, and an unlimited one is enough for any plan.
_LARGE_BUDGET, _AMPLE_BUDGET, _UNLIMITED_BUDGET = 0.3, 0.8, 1.5
# The share of the effort for a plan that only suggests where the groups should go.
_LAYOUT_EFFORT = 0.4
# The share of a time limit for the best plan without moves.
_TIME_WITHOUT_MOVES = 0.3
# The bound's work per planned move. With a linear score the auction's prices are nearly optimal,
# so a small share of it is enough.
_PROOF_WORK_PER_MOVE, _LINEAR_PROOF = 20, 0.03
# The bound aims to be close on the scale of the gain, but at least of this share of the score.
_SMALLEST_GAIN = 1e-3


class Reslotting:
    """`before` is the best plan without moves, and `required` the fewest steps found that keep the
    rules. `urgent` also counts those that relieve overloaded beams and bays. Plans are in the
    model's numbering."""

    def __init__(self, problem: Problem, settings: Settings, seed: int, run: Run) -> None:
        self._problem, self._settings, self._seed = problem, settings, seed
        self._task = task = flatten(problem).relaxed
        self._stock = stock = stock_of(problem)
        self._neighbours, self._ties = neighbour_table(problem), TieBreaker(problem, task)
        self._free: Placed | None = None
        self._free_effort = 0.0
        self.before, self.stopped = self._without_moves(run)
        start = problem.space.open_plan(self.before)
        if problem.space.breaks_a_rule(self.before).any():
            start = fewest_steps(problem, task, stock, self._neighbours)
        self.urgent = self.required = stock.evicted + count_steps(stock, start)
        self._search = BudgetSearch(problem, task, stock, self._neighbours, start, seed)

    def _without_moves(self, run: Run) -> tuple[Ints, bool]:
        problem, loads = self._problem, self._problem.loads
        if not len(loads.incoming):
            return loads.home.copy(), False
        try:
            fixed = problem.without_moves
        except InputError:
            # No plan without moves keeps the rules, so compare with the closest open bins.
            before, cells = loads.home.copy(), np.setdiff1d(problem.space.open_cells, loads.home)
            cells = cells[np.argsort(problem.rack.travel_times[cells], kind="stable")]
            fastest = loads.incoming[np.argsort(-loads.turnover[loads.incoming], kind="stable")]
            before[fastest] = cells[: len(fastest)]
            return before, False
        task = flatten(fixed)
        with run.part(_TIME_WITHOUT_MOVES, (0, 0.2), recorded=False) as part:
            placed = place(fixed, task, "best", self._settings, self._seed, part)
        return fixed.space.whole_plan(with_ties_broken(fixed, task, placed.plan)), placed.stopped

    def within(self, budget: int | str, run: Run, effort: float | None = None) -> Ints:
        """The plan of the run's algorithm. Budgets must rise from call to call."""
        plan = self._tidied(self._searched(budget, run, effort or self._settings.effort))
        run.note(run.curve[-1].generation, self._problem.objective.score_of(plan))
        return plan

    def _searched(self, budget: int | str, run: Run, effort: float) -> Ints:
        """In the kernels' numbering."""
        steps, loads = self._steps(budget), len(self._task.group)
        if steps < self.required - self._stock.evicted:
            raise InputError(too_few_moves(self._problem.space, self.required, int(budget)))
        search, layout = self._search, None
        if steps >= _AMPLE_BUDGET * loads:
            layout = self._free_plan(effort, run, steps >= _UNLIMITED_BUDGET * loads)
        elif steps >= _LARGE_BUDGET * loads and len(self._task.group_size):
            layout = self._free_plan(_LAYOUT_EFFORT * effort, run, False)
        if layout is not None:
            search.offer(layout, steps, run)
        if (
            layout is None
            or steps < _AMPLE_BUDGET * loads
            or count_steps(self._stock, layout) > steps
        ):
            run.note(len(run.curve), search.score)
            with run.part(1, (0.2 if layout is None else 0.6, 0.9)) as part:
                self.stopped |= search.improve(steps, effort, part, layout)
            if is_linear(self._task) and count_steps(self._stock, search.plan) < steps:
                # The budget may not bind at all, and then the exact optimum is the answer.
                search.offer(self._free_plan(effort, run, False), steps, run)
        return search.plan

    def _steps(self, budget: int | str) -> int:
        """The budget without the evictions. No plan takes more than two steps per load."""
        most = 2 * len(self._task.group)
        return most if isinstance(budget, str) else min(budget - self._stock.evicted, most)

    def _free_plan(self, effort: float, run: Run, is_final: bool) -> Ints:
        """The plan of a search that ignores the budget, without the moves that gain nothing."""
        if self._free is None or self._free_effort < effort:
            settings = replace(self._settings, effort=max(effort, MIN_EFFORT))
            share, span = (1.0, (0.2, 0.9)) if is_final else (0.5, (0.2, 0.6))
            with run.part(share, span, recorded=is_final) as part:
                free = place(self._problem, self._task, run.algorithm, settings, self._seed, part)
            self._free, self._free_effort = free._replace(plan=self._at_home(free.plan)), effort
            self.stopped |= free.stopped
        return self._free.plan

    def _at_home(self, plan: Ints) -> Ints:
        task, stock = self._task, self._stock
        changes: list[Callable[[Ints], Ints]] = [
            lambda plan: self._ties.settled(plan, stock.home),
            # Inbound loads that keep their cells make fewer chains depend on each other.
            lambda plan: self._ties.settled(plan, self._problem.space.open_plan(self.before)),
            lambda plan: self._ties.within_aisles(plan, stock),
        ]
        for change in changes:
            plan = min(change(plan), plan, key=lambda choice: count_steps(stock, choice))
        return BudgetAnnealer(
            task, stock, self._neighbours, streams(0, 1)[0], plan, 0, 0.0
        ).send_home()

    def _tidied(self, plan: Ints) -> Ints:
        """The same score or a better one, without the moves that gain nothing."""
        problem, objective = self._problem, self._problem.objective
        while True:
            whole = problem.space.whole_plan(self._at_home(plan))
            start, links = start_and_links(problem, self.before, whole)
            ranked = list(stages(problem, start, whole, links)) if links else []
            scores = [objective.score_of(start), *(stage.score for stage in ranked)]
            first = sum(stage.required for stage in ranked)
            enough = min(scores[first:]) * (1 + ROUNDING)
            last = next(n for n in range(first, len(scores)) if scores[n] <= enough)
            if last == 0:
                return self._better_before(start)
            if last == len(ranked):
                return whole
            plan = problem.space.open_plan(carried_out(start, whole, ranked[:last]))

    def _better_before(self, plan: Ints) -> Ints:
        """A plan with no moves that beats `before` takes its place."""
        self.before = min(self.before, plan, key=self._problem.objective.score_of)
        return self.before

    def bound(self, budget: int | str, plan: Ints, run: Run, effort: float | None = None) -> float:
        """No plan within the budget scores lower. Call it after `within` for the same budget."""
        problem, task, effort = self._problem, self._task, effort or self._settings.effort
        steps, reached = self._steps(budget), problem.objective.score_of(plan)
        lower, penalty_search = 0.0, self._search.penalty_search
        if self._free is not None and self._free.is_optimal:
            lower = score(task, self._free.plan)
        elif self._free is not None:
            with run.part(0.5 if penalty_search.penalty else 1, (0.9, 0.99)) as part:
                lower = bound_of(problem, task, self._free.plan, effort, part)
            run.stopped |= part.stopped
        if penalty_search.penalty and lower < reached * (1 - ROUNDING):
            gain = abs(problem.objective.score_of(self.before) - reached)
            gain = max(gain, _SMALLEST_GAIN * reached)
            work = _PROOF_WORK_PER_MOVE * planned_moves(len(task.group), effort)
            work *= _LINEAR_PROOF if is_linear(task) else 1
            lower = max(lower, budget_bound(penalty_search, steps, reached, gain, work, run))
        return lower
