"""Changes to a plan that keep it within the rules.

`holder` is the inverse of a plan: the load in each cell, or NONE.
"""

from solver.algorithms.instance import Instance, allowed
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.randomness import Stream, below
from solver.algorithms.shared.arrays import Shared
from solver.algorithms.shared.rules import may_swap
from solver.model.loads import NONE
from solver.model.rack import Ints

# Ejection chains per load that turn the first feasible plan into a random one.
_SHUFFLES_UNDER_RULES = 6


@inlined
def occupy(plan: Ints, holder: Ints) -> None:
    for load in range(len(plan)):
        holder[unsigned(plan[load])] = load


@inlined
def vacate(plan: Ints, holder: Ints) -> None:
    for load in range(len(plan)):
        holder[unsigned(plan[load])] = NONE


@inlined
def can_move(task: Instance, plan: Ints, holder: Ints, load: int, cell: int) -> bool:
    if not may_swap(task, task.shared, holder, plan[load], cell):
        return False
    if not task.restricted:
        return True
    other = holder[cell]
    return allowed(task, load, cell) and (other == NONE or allowed(task, other, plan[load]))


@inlined
def move(plan: Ints, holder: Ints, load: int, cell: int) -> None:
    """Put a load in a cell; whatever was there takes the load's old cell."""
    target, origin = unsigned(cell), unsigned(plan[load])
    other = holder[target]
    if other != NONE:
        plan[unsigned(other)] = origin
    holder[origin] = other
    plan[load] = target
    holder[target] = load


@inlined
def random_cell(task: Instance, load: int, stream: Stream) -> int:
    """Any open cell of the load's zone."""
    first, end = task.first_in_zone[task.zone[load]], task.first_in_zone[task.zone[load] + 1]
    return task.zone_list[first + below(stream, end - first)]


@routine
def eject(task: Instance, plan: Ints, holder: Ints, load: int, stream: Stream) -> None:
    """An ejection chain: sends a load to a random cell, then each displaced load onwards, until one
    may use the cell that the first load left.

    In a full rack with overlapping rules, swaps alone cannot reach every plan, but chains can.
    """
    origin = plan[load]
    # The cells visited, latest first, so that a chain that fails can be undone.
    visited = (0, 0, 0, 0, 0, 0)
    steps = 0
    for _ in range(len(visited)):
        cell = random_cell(task, load, stream)
        if not allowed(task, load, cell):
            continue
        move(plan, holder, load, cell)
        visited = (cell + 0, visited[0], visited[1], visited[2], visited[3], visited[4])
        steps += 1
        load = holder[origin]
        if load == NONE or allowed(task, load, origin):
            return
    for step in range(steps):
        move(plan, holder, holder[visited[step]], origin)


@inlined
def _shuffled_by_swaps(
    task: Instance, shared: Shared | None, plan: Ints, holder: Ints, stream: Stream
) -> bool:
    """Under shared rules only, where a chain's steps would each have to be checked."""
    if shared is None:
        return False
    copy_plan(task.fitting_plan, plan)
    occupy(plan, holder)
    for step in range(2 * _SHUFFLES_UNDER_RULES * len(plan)):
        load = step % len(plan)
        cell = random_cell(task, load, stream)
        if can_move(task, plan, holder, load, cell):
            move(plan, holder, load, cell)
    vacate(plan, holder)
    return True


@kernel
def random_plan(task: Instance, plan: Ints, holder: Ints, stream: Stream) -> None:
    """Fill `plan` at random. `holder` must be empty, and is left so."""
    if _shuffled_by_swaps(task, task.shared, plan, holder, stream):
        return
    if task.restricted:
        for load in range(len(plan)):
            plan[load] = task.fitting_plan[load]
        occupy(plan, holder)
        for step in range(_SHUFFLES_UNDER_RULES * len(plan)):
            eject(task, plan, holder, step % len(plan), stream)
    else:
        for load in range(len(plan)):
            cell = below(stream, len(holder))
            while holder[cell] != NONE:
                cell = below(stream, len(holder))
            plan[load], holder[cell] = cell, load
    vacate(plan, holder)


@inlined
def copy_plan(source: Ints, target: Ints) -> None:
    # Slice assignment is many times slower, to compile and to run.
    for load in range(len(source)):
        target[load] = source[load]
