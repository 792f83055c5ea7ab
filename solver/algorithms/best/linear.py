"""The exact optimum where no dispersion can change, so that the score is linear."""

import numpy as np

from solver.algorithms.assignment import assign, empty_assignment
from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Ints

# Loads x kinds of cell: 200 MB of costs.
_LARGEST_MATRIX = 25_000_000
_WORK_IN_A_STEP = 50_000_000


def solve_linear(problem: Problem, task: Instance, run: Run) -> Ints | None:
    """None if the run was stopped, or the task is too large for a cost matrix."""
    # Cells that differ only in their column cost the same, and are one kind.
    slot = problem.space.open_cells % (problem.rack.rows * problem.rack.levels)
    key = problem.space.zone_pattern.astype(np.int64) * problem.rack.size + slot
    _, example, kind, room = np.unique(key, True, True, True)
    loads, kinds = len(task.group), len(room)
    if loads * kinds > _LARGEST_MATRIX:
        return None

    # The most demanding loads first: later ones then seldom displace them.
    order = np.argsort(-task.per_second - task.per_metre, kind="stable")
    costs = np.empty((loads, kinds))
    times, heights = task.cells[example, TIME], task.cells[example, Z]
    limits, zones = task.mass_limit[example], task.zone_cells[:, example]
    for row, load in enumerate(order):
        costs[row] = task.per_second[load] * times + task.per_metre[load] * heights
        if task.restricted:
            costs[row, ~zones[task.zone[load]] | (task.mass[load] > limits)] = np.inf

    state = empty_assignment(loads, room)
    step = max(_WORK_IN_A_STEP // costs.size, 1)
    for first in range(0, loads, step):
        if first and run.should_stop():
            return None
        assign(state, costs, kinds, first, min(first + step, loads))
        run.report((first / loads) ** 2)
    run.evaluations += costs.size

    plan = np.empty(loads, dtype=np.int32)
    cells_by_kind = np.argsort(kind, kind="stable")
    taken = state.column_of.argsort(kind="stable")
    kinds_taken = state.column_of[taken]
    rank = np.arange(loads) - np.searchsorted(kinds_taken, kinds_taken)
    plan[order[taken]] = cells_by_kind[(np.cumsum(room) - room)[kinds_taken] + rank]
    return plan
