"""Moves loads that are never retrieved out of the quick cells, if the score stays the same."""

from collections import defaultdict

import numpy as np

from solver.algorithms.instance import TIME, Instance, Z, mass_classes
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints


def move_idle_loads_back(problem: Problem, task: Instance, plan: Ints) -> Ints:
    """`plan`, with each ungrouped load of turnover 0 in the slowest cell that scores the same."""
    is_idle = (problem.loads.turnover[problem.loads.movable] == 0) & (task.group == NONE)
    if not (is_idle.any() and problem.loads.turnover.any()):
        return plan
    mass_class = mass_classes(task.mass, task.mass_limit)
    alike = defaultdict(list)
    for load in np.flatnonzero(is_idle).tolist():
        height = task.cells[plan[load], Z] if task.per_metre[load] else None
        alike[task.zone[load], mass_class[load], height].append(load)

    plan, is_free = plan.copy(), np.ones(len(task.cells), dtype=bool)
    is_free[plan] = False
    slowest_first = np.argsort(-task.cells[:, TIME], kind="stable")
    for (zone, _, height), loads in alike.items():
        is_free[plan[loads]] = True
        suits = is_free & task.zone_cells[zone] & (task.mass_limit >= task.mass[loads].max())
        if height is not None:
            suits &= task.cells[:, Z] == height
        plan[loads] = slowest_first[suits[slowest_first]][: len(loads)]
        is_free[plan[loads]] = False
    return plan
