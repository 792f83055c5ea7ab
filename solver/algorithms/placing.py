"""Runs one algorithm on the movable loads, ignoring where they are today; and its lower bound."""

from typing import NamedTuple

from solver.algorithms.annealing.search import planned_moves, simulated_annealing, temperature_unit
from solver.algorithms.assignment.linear import solve_linear
from solver.algorithms.bound.search import lower_bound
from solver.algorithms.genetic.search import search_ga, search_iga
from solver.algorithms.instance import Instance, is_linear, score
from solver.algorithms.run import Run
from solver.algorithms.settings import Settings
from solver.model.problem import Problem
from solver.model.rack import Ints

# The bound's work per annealing move, set so that it takes no longer than the search.
_BOUND_WORK_PER_MOVE = 36


class Placed(NamedTuple):
    """`plan` is in the kernels' numbering."""

    plan: Ints
    is_optimal: bool
    stopped: bool


def place(
    problem: Problem, task: Instance, algorithm: str, settings: Settings, seed: int, run: Run
) -> Placed:
    exact = task.fitting_plan if len(task.group) == 0 else None
    if exact is None and algorithm == "best" and is_linear(task):
        exact = solve_linear(problem, task, run)
    if exact is not None:
        run.note(0, score(task, exact))
        return Placed(exact, True, False)
    if algorithm == "best":
        plan, stopped = simulated_annealing(problem, task, settings.effort, seed, run)
        return Placed(plan, False, stopped)
    search = search_ga if algorithm == "ga" else search_iga
    return Placed(search(problem, task, settings, seed, run), False, run.stopped)


def bound_of(problem: Problem, task: Instance, plan: Ints, effort: float, run: Run) -> float:
    """A lower bound on the score of every plan. `plan` is only a starting point."""
    work = _BOUND_WORK_PER_MOVE * planned_moves(len(plan), effort)
    return lower_bound(problem, task, plan, work, temperature_unit(problem, task), run)
