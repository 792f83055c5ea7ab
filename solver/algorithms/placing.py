"""Runs one algorithm on the movable loads, ignoring where they are today; and its lower bound."""

import math
from dataclasses import replace
from typing import NamedTuple

from solver.algorithms.annealing.search import planned_moves, simulated_annealing, temperature_unit
from solver.algorithms.assignment.linear import solve_linear
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.bound.search import lower_bound
from solver.algorithms.genetic.search import search_ga, search_iga
from solver.algorithms.idle import idle_pull, move_idle_loads_back
from solver.algorithms.instance import Instance, is_linear, score
from solver.algorithms.reslot.chains import ROUNDING
from solver.algorithms.run import Run
from solver.algorithms.settings import Settings
from solver.algorithms.shared.search import Goal, Schedule, SharedSearch
from solver.algorithms.spreading import spread_over_cranes
from solver.model.limits import MIN_EFFORT
from solver.model.problem import Problem
from solver.model.rack import Ints

# The bound's work per annealing move, set so that it takes no longer than the search.
_BOUND_WORK_PER_MOVE = 36
# Shares of the effort and of a time limit for the plan that ignores the shared rules.
_RELAXED_EFFORT, _RELAXED_TIME = 0.6, 0.4


class Placed(NamedTuple):
    """`plan` is in the kernels' numbering."""

    plan: Ints
    is_optimal: bool
    stopped: bool


def place(
    problem: Problem, task: Instance, algorithm: str, settings: Settings, seed: int, run: Run
) -> Placed:
    exact = task.fitting_plan if len(task.group) == 0 else None
    if exact is None and algorithm == "best" and task.shared is not None:
        return _best_under_shared_rules(problem, task, settings, seed, run)
    if exact is None and algorithm == "best" and is_linear(task):
        exact = solve_linear(problem, task, run)
    if exact is not None:
        run.note(0, score(task.relaxed, exact))
        return Placed(exact, True, False)
    if algorithm == "best":
        plan, stopped = simulated_annealing(problem, task, settings.effort, seed, run)
        return Placed(plan, False, stopped)
    search = search_ga if algorithm == "ga" else search_iga
    return Placed(settled(problem, search(problem, task, settings, seed, run)), False, run.stopped)


def _best_under_shared_rules(
    problem: Problem, task: Instance, settings: Settings, seed: int, run: Run
) -> Placed:
    """Plans without the shared rules first, and anneals that plan until it keeps them."""

    def score_of(plan: Ints) -> float:
        whole = problem.space.whole_plan(plan)
        is_broken = problem.space.breaks_a_rule(whole).any()
        return math.inf if is_broken else problem.objective.score_of(whole)

    nearest = nearest_plan(problem, task)
    run.note(0, score_of(nearest))
    brief = replace(settings, effort=max(_RELAXED_EFFORT * settings.effort, MIN_EFFORT))
    with run.part(_RELAXED_TIME, (0.0, 0.4), recorded=False) as part:
        relaxed = place(problem, task.relaxed, "best", brief, seed, part)
    best = min(settled(problem, relaxed.plan), nearest, key=score_of)
    loses_nothing = score_of(best) <= score(task.relaxed, relaxed.plan) * (1 + ROUNDING)
    if relaxed.is_optimal and loses_nothing and not idle_pull(problem).any():
        run.note(1, score_of(best))
        return Placed(best, True, False)
    search = SharedSearch(problem, task)
    with run.part(1, (0.4, 0.9)) as part:
        given = Goal(search.shared.room), settings.effort, seed, part, Schedule.of(task)
        plans = [settled(problem, plan) for plan in search.plans(relaxed.plan, *given)]
        if min(map(score_of, plans)) > score_of(best):
            # The limits are too tight for penalties, so search from a plan that keeps them.
            plans = [settled(problem, plan) for plan in search.plans(best, *given, is_strict=True)]
    best = min(*plans, best, key=score_of)
    run.note(1, score_of(best))
    return Placed(best, False, relaxed.stopped or search.cut_short)


def with_ties_broken(problem: Problem, task: Instance, plan: Ints) -> Ints:
    """The plan that a planner would prefer among those with the same score."""
    return spread_over_cranes(problem, task, move_idle_loads_back(problem, task, plan))


def settled(problem: Problem, plan: Ints) -> Ints:
    """The plan with no load in front of an empty rear bin that it could use."""
    space = problem.space
    return (
        space.open_plan(space.shared.pushed_back(space.whole_plan(plan))) if space.shared else plan
    )


def bound_of(problem: Problem, task: Instance, plan: Ints, effort: float, run: Run) -> float:
    """A lower bound on the score of every plan. `plan` is only a starting point."""
    work = _BOUND_WORK_PER_MOVE * planned_moves(len(plan), effort)
    return lower_bound(problem, task.relaxed, plan, work, temperature_unit(problem, task), run)
