"""Plans the moves in a rack with lanes or shared limits, so that the cranes can make every step.

The plan that ignores those rules is the start of the search, and gives the lower bound.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.algorithms.instance import flatten, indifferent
from solver.algorithms.placing import place, settled
from solver.algorithms.reslot.annealer import UNLIMITED
from solver.algorithms.reslot.chains import ROUNDING, Stage, carried_out
from solver.algorithms.reslot.reslotting import Reslotting
from solver.algorithms.reslot.sequencing import NoSequenceError
from solver.algorithms.reslot.shared_chains import sequenced_stages
from solver.algorithms.run import Run
from solver.algorithms.settings import Settings
from solver.algorithms.shared.search import Goal, Schedule, SharedSearch
from solver.model.errors import InputError
from solver.model.fitting import no_work_list, too_few_moves
from solver.model.lanes import behind_another_sku
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# The search only estimates the steps. If a list is too long, it tries again with a lower budget.
_ATTEMPTS, _EFFORT_OF_RETRY, _HEAT_OF_RETRY = 4, 0.4, 0.3
# Shares of the effort and of a time limit for the plan that ignores the shared rules.
_RELAXED_EFFORT, _RELAXED_TIME = 0.6, 0.4
# The search for the fewest steps. Its temperatures are in steps.
_FEWEST_STEPS = Schedule((0.4, 0.25, 0.15, 0.1), cold=0.05, stages=40, share_of_moves=0.03)
# How many steps it is worth to bring a beam or bay that is just over its limit within it.
# Others are worth more, with this power of their share of the limit.
_STEPS_PER_RELIEF, _WORST_FIRST = 20, 4


def reslotting_of(problem: Problem, settings: Settings, seed: int, run: Run) -> Reslotting:
    kind = Reslotting if problem.space.shared is None else SharedReslotting
    return kind(problem, settings, seed, run)


class SharedReslotting(Reslotting):
    """Stock that overloads a beam or bay moves first, as far as the budget goes."""

    def __init__(self, problem: Problem, settings: Settings, seed: int, run: Run) -> None:
        super().__init__(problem, settings, seed, run)
        self._space, self._whole_task = problem.space, flatten(problem)
        self._before = self._space.open_plan(self.before)
        self._shortest = self._previous = self._fewest_steps()
        self.required = int(self.steps_of(self._shortest))
        self.least_gain = 0.0
        self._relieved = self._relief(UNLIMITED)
        self.urgent = int(self.steps_of(self._relieved))

    def steps_of(self, plan: Ints) -> float:
        """Infinite if the plan breaks a rule, or the cranes cannot carry it out."""
        stages, is_whole = self._stages(plan)
        return sum(len(stage.routes) for stage in stages) if is_whole else math.inf

    def _stages(self, plan: Ints) -> tuple[list[Stage], bool]:
        """The stages that can be carried out, and whether they are all."""
        found: list[Stage] = []
        with suppress(NoSequenceError):
            if not self._space.breaks_a_rule(plan).any():
                for stage in sequenced_stages(self._problem, self.before, plan):
                    found.append(stage)
                return found, True
        return found, False

    def _whole(self, plans: list[Ints]) -> list[Ints]:
        return [self._space.whole_plan(settled(self._problem, plan)) for plan in plans]

    def _fewest_steps(self) -> Ints:
        """It ignores the seed, so that the budget which a refusal names works with every seed."""
        if not self._space.breaks_a_rule(self.before).any():
            return self.before
        search = SharedSearch(self._problem, indifferent(self._whole_task), self._before)
        goal = Goal(search.shared.room, least_gain=1.0)
        with Run("best", 1) as run:
            for seed, is_strict in enumerate((False, True) * _ATTEMPTS):
                start = self._problem.fitting_plan if is_strict else self._search.plan
                plans = search.plans(start, goal, 1.0, seed, run, _FEWEST_STEPS, is_strict)
                if self.steps_of(best := min(self._whole(plans), key=self.steps_of)) < math.inf:
                    return best
                # A detour may be what makes the steps possible.
                goal = replace(goal, least_gain=goal.least_gain / 2)
        raise InputError(no_work_list(self._space))

    def _overload(self, plan: Ints) -> float:
        beams = self._space.beams
        over = beams.overloaded(plan)
        return float((beams.mass(plan)[over] / beams.limit[over].clip(1)).sum())

    def _relief(self, budget: int) -> Ints:
        """The plan with the fewest steps that relieves most of what the stock overloads."""
        beams, shortest = self._space.beams, self._shortest
        if not (overloaded := beams.overloaded(shortest)).any():
            return shortest
        mass, limit = beams.mass(shortest)[overloaded], beams.limit[overloaded]
        room, worth = beams.room_within_limits, np.full(beams.count, np.inf)
        steps = _STEPS_PER_RELIEF * (mass / limit.clip(1)).clip(1, 2) ** _WORST_FIRST
        worth[overloaded] = steps / (mass - limit)
        search = SharedSearch(self._problem, indifferent(self._whole_task), self._before)
        goal = Goal(np.where(overloaded, room, beams.room), budget, 1.0, worth, steps.max())
        with Run("best", 1) as run:
            given = 1.0, 0, run, _FEWEST_STEPS, True
            return self._best(search, shortest, shortest, goal, self._overload, *given)

    def within(self, budget: int | str, run: Run, effort: float | None = None) -> Ints:
        steps = UNLIMITED if isinstance(budget, str) else budget
        if steps < self.required:
            raise InputError(too_few_moves(self._space, self.required, steps))
        if run.algorithm != "best":
            return self._evolved(run)
        effort, score_of = effort or self._settings.effort, self._problem.objective.score_of
        relieved = self._relieved if self.urgent <= steps else self._relief(steps)
        beams = self._space.beams
        kept = beams.mass(relieved) - beams.mass(self._problem.loads.fixed_cell)
        room = np.minimum(beams.room, np.maximum(beams.room_within_limits, kept * (1 + ROUNDING)))

        def merit(plan: Ints) -> float:
            is_relieved = self._overload(plan) <= self._overload(relieved) * (1 + ROUNDING)
            return score_of(plan) if is_relieved else math.inf

        known = min(relieved, self._previous, key=merit)
        run.note(len(run.curve), score_of(known))
        with run.part(_RELAXED_TIME, (0.2, 0.45), recorded=False) as part:
            start = self._space.whole_plan(self._searched(budget, part, _RELAXED_EFFORT * effort))
        search = SharedSearch(self._problem, self._whole_task, self._before)
        goal = Goal(room, steps, self.least_gain)
        schedule = Schedule.of(self._task, self._search.penalty_search.penalty / search.unit)
        with run.part(1, (0.45, 0.9)) as part:
            given = effort, self._seed, part, schedule
            plan = self._best(search, start, known, goal, merit, *given, False)
            if plan is known and not part.stopped:
                plan = self._best(search, known, known, goal, merit, *given, True)
        self.stopped |= search.cut_short
        self._previous = plan
        if not self.steps_of(plan):
            self.before = plan
        run.note(len(run.curve), score_of(plan))
        return plan

    def _best(
        self,
        search: SharedSearch,
        start: Ints,
        known: Ints,
        goal: Goal,
        merit: Callable[[Ints], float],
        effort: float,
        seed: int,
        run: Run,
        schedule: Schedule,
        is_strict: bool,
    ) -> Ints:
        """The plan of lowest `merit` that can be carried out within the budget, or `known`."""
        budget = goal.most_steps
        for attempt in range(_ATTEMPTS):
            with run.part(0.7 if attempt else 0.8, (0.9, 1) if attempt else (0, 0.9)) as part:
                given = goal, effort, seed, part, schedule, is_strict
                plans = self._whole(search.plans(self._space.open_plan(start), *given))
            lengths = []
            for plan in sorted(plans, key=merit):
                if merit(plan) >= merit(known) * (1 - ROUNDING):
                    break
                stages, is_whole = self._stages(plan)
                ends = np.cumsum([0, *(len(stage.routes) for stage in stages)])
                if is_whole and ends[-1] <= budget:
                    return plan
                lengths.append((ends[-1] if is_whole else math.inf, plan))
                part_of_it = carried_out(self.before, plan, stages[: (ends[1:] <= budget).sum()])
                if merit(part_of_it) < merit(known) and self.steps_of(part_of_it) <= budget:
                    known = part_of_it
            if not lengths or run.should_stop():
                break
            length, closest = min(lengths, key=lambda pair: pair[0])
            expected = search.expected_steps(self._space.open_plan(closest))
            if length < math.inf:
                goal = replace(goal, most_steps=max(int(expected * budget / length), 0))
            elif not search.keep_rear_loads_in_place():
                goal = replace(goal, most_steps=expected // 2)
            start = known if is_strict else closest
            schedule = replace(schedule, heats=[_HEAT_OF_RETRY * heat for heat in schedule.heats])
            effort *= 1 if attempt else _EFFORT_OF_RETRY
        return known

    def bound(self, budget: int | str, plan: Ints, run: Run, effort: float | None = None) -> float:
        """Adds the relocations that must remain: a step frees at most one load that is behind
        another SKU today."""
        loads, objective = self._problem.loads, self._problem.objective
        is_blocked = behind_another_sku(self._problem.rack, loads, loads.home)
        is_blocked &= ~behind_another_sku(self._problem.rack, loads, loads.fixed_cell)
        demand = np.sort(loads.turnover[is_blocked])[::-1]
        remaining = 0.0 if isinstance(budget, str) else float(demand[budget:].sum())
        relaxed = super().bound(budget, plan, run, effort)
        return relaxed + remaining * objective.factors.travel * objective.relocation_time / 2

    def _evolved(self, run: Run) -> Ints:
        """The GA's or IGA's plan, or else its latest one that the cranes can carry out."""
        given = self._whole_task, run.algorithm, self._settings, self._seed
        with run.part(1, (0.2, 0.9)) as part:
            placed = place(self._problem, *given, part)
        self.stopped |= placed.stopped
        earlier = [self._space.open_plan(frame.plan) for frame in reversed(run.frames[:-1])]
        plans = (*self._whole([placed.plan, *earlier]), self._relieved)
        plan = next(plan for plan in plans if self.steps_of(plan) < math.inf)
        plan = min(self._relieved, plan, key=self._problem.objective.score_of)
        if not (plan != self.before)[self._problem.loads.home != NONE].any():
            self.before = plan
        run.note(run.curve[-1].generation, self._problem.objective.score_of(plan))
        return plan
