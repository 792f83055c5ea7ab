"""Moves loads that are never retrieved out of the quick cells, if the score stays the same."""

from collections import defaultdict

import numpy as np

from solver.algorithms.instance import TIME, Instance, Z, mass_classes
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints


def move_idle_loads_back(problem: Problem, task: Instance, plan: Ints) -> Ints:
    """`plan`, with each ungrouped load of turnover 0 in the slowest cell that scores the same.

    A load that the forecast expects to be busy takes the quickest such cell instead. Under shared
    rules the search has seen to this, through `idle_pull`.
    """
    is_idle = (problem.loads.turnover[problem.loads.movable] == 0) & (task.group == NONE)
    if task.shared is not None or not (is_idle.any() and problem.loads.turnover.any()):
        return plan
    mass_class = mass_classes(task.mass, task.mass_limit)
    is_busy = _expected_to_be_busy(problem)
    alike = defaultdict(list)
    for load in np.flatnonzero(is_idle).tolist():
        height = task.cells[plan[load], Z] if task.per_metre[load] else None
        alike[is_busy[load], task.zone[load], mass_class[load], height].append(load)

    plan, is_free = plan.copy(), np.ones(len(task.cells), dtype=bool)
    is_free[plan] = False
    slowest_first = np.argsort(-task.cells[:, TIME], kind="stable")
    # The busy ones come last, when the others have left the quick cells.
    for (busy, zone, _, height), loads in sorted(alike.items(), key=lambda item: item[0][0]):
        is_free[plan[loads]] = True
        suits = is_free & task.zone_cells[zone] & (task.mass_limit >= task.mass[loads].max())
        if height is not None:
            suits &= task.cells[:, Z] == height
        preferred = slowest_first[::-1] if busy else slowest_first
        plan[loads] = preferred[suits[preferred]][: len(loads)]
        is_free[plan[loads]] = False
    return plan


def idle_pull(problem: Problem) -> Floats:
    """The same preference, for a search: by movable load, 1 towards the quick cells, -1 or 0."""
    turnover = problem.loads.turnover
    is_idle = (turnover[problem.loads.movable] == 0) & turnover.any()
    return np.where(_expected_to_be_busy(problem), 1.0, -1.0) * is_idle


def _expected_to_be_busy(problem: Problem) -> Flags:
    """By movable load. SKUs without history can be fast movers, where most of them are new."""
    movable = problem.loads.movable
    if problem.half_life == "none":
        return np.zeros(len(movable), dtype=bool)
    return problem.expected_turnover[movable] > np.median(problem.expected_turnover)
