"""The rules and costs of beams, bays and lanes in compiled form.

Kernels pass `task.shared` on. Where it is None, numba compiles these parts away.
"""

import math

from solver.algorithms.instance import Instance, allowed, most_work, tally_work
from solver.algorithms.jit.compiled import inlined, routine
from solver.algorithms.jit.scratch import aisle_scratch
from solver.algorithms.shared.arrays import Shared
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


@inlined
def may_use(task: Instance, shared: Shared, load: int, cell: int) -> bool:
    is_kept_out = shared.takes_no_more[cell] and shared.home[load] != cell
    return allowed(task, load, cell) and not is_kept_out


@inlined
def lane_of(shared: Shared, cell: int) -> tuple[int, int]:
    """The rear cell and the front cell. In a single-deep rack every cell is a front one."""
    mate = shared.mate[cell] + 0
    return (cell + 0, mate) if shared.is_rear[cell] else (mate, cell + 0)


@inlined
def load_in(holder: Ints, cell: int) -> int:
    return NONE if cell == NONE else holder[cell] + 0


@inlined
def breaks_lane(
    task: Instance, shared: Shared, rear: int, front: int, behind: int, ahead: int
) -> bool:
    """Whether these two loads may not stand so in a lane. Either may be NONE."""
    if ahead == NONE or rear == NONE:
        return False
    if shared.takes_no_more[front] and behind != shared.owner[rear]:
        # The front load would have to be set aside, and could not come back.
        return True
    if behind != NONE:
        return shared.is_stock[ahead] and not shared.is_stock[behind]
    is_new = shared.fills_from_rear and shared.home[ahead] != front
    return is_new and may_use(task, shared, ahead, rear)


@inlined
def blocked_demand(shared: Shared, front: int, behind: int, ahead: int) -> float:
    """The retrievals that need a relocation in this lane."""
    if ahead == NONE:
        return 0.0
    if behind == NONE:
        return shared.fixed_demand[front] * (shared.fixed_sku[front] != shared.sku[ahead])
    return shared.demand[behind] * (shared.sku[behind] != shared.sku[ahead])


@inlined
def _mass_on(task: Instance, shared: Shared, holder: Ints, support: int) -> float:
    total = 0.0
    for member in range(shared.first_in_support[support], shared.first_in_support[support + 1]):
        load = holder[shared.support_cells[member]]
        if load != NONE:
            total += task.mass[load]
    return total


@routine
def keeps_rules_at(
    task: Instance, shared: Shared, holder: Ints, cell: int, is_heavier: bool
) -> bool:
    load = holder[cell]
    if load != NONE and not may_use(task, shared, load, cell):
        return False
    rear, front = lane_of(shared, cell)
    if breaks_lane(task, shared, rear, front, load_in(holder, rear), load_in(holder, front)):
        return False
    for kind in range(2 if is_heavier and shared.has_limits else 0):
        support = shared.supports[kind, cell]
        room = shared.room[support]
        if room < math.inf and _mass_on(task, shared, holder, support) > room:
            return False
    return True


@inlined
def may_swap(task: Instance, shared: Shared | None, holder: Ints, origin: int, target: int) -> bool:
    """Whether the load in `origin` may change places with whatever is in `target`."""
    if shared is None:
        return True
    load, other = holder[origin], holder[target]
    if load == other:
        return True
    is_heavier = other == NONE or task.mass[load] > task.mass[other]
    holder[origin], holder[target] = other, load
    may = keeps_rules_at(task, shared, holder, target, is_heavier)
    may = may and keeps_rules_at(task, shared, holder, origin, not is_heavier)
    holder[origin], holder[target] = load, other
    return may


@inlined
def keeps_rules(
    task: Instance, shared: Shared | None, plan: Ints, holder: Ints, start: int, end: int
) -> bool:
    """Whether the loads start .. end - 1 keep the rules. `holder` must be empty, and is left so."""
    if shared is None:
        return True
    for load in range(len(plan)):
        holder[plan[load]] = load
    keeps = True
    for load in range(start, end):
        keeps = keeps and keeps_rules_at(task, shared, holder, plan[load], True)
    for load in range(len(plan)):
        holder[plan[load]] = NONE
    return keeps


@routine
def tally_relocations(
    task: Instance, shared: Shared, plan: Ints, holder: Ints, work: Floats
) -> float:
    """Adds the relocations to each crane's `work`, and returns what they add to the travel term."""
    total = 0.0
    for load in range(len(plan)):
        cell = plan[load]
        if not shared.is_rear[cell]:
            demand = blocked_demand(shared, cell, load_in(holder, shared.mate[cell]), load)
            work[task.aisle[cell]] += shared.work_per_relocation * demand
            total += demand
    return shared.per_relocation * total


@routine
def _relocation_cost(task: Instance, shared: Shared, plan: Ints, holder: Ints) -> float:
    for load in range(len(plan)):
        holder[plan[load]] = load
    work = aisle_scratch(len(task.fixed_work))
    busiest = tally_work(task, plan, work) if task.balanced else 0.0
    cost = tally_relocations(task, shared, plan, holder, work)
    for load in range(len(plan)):
        holder[plan[load]] = NONE
    return cost + (most_work(work) - busiest if task.balanced else 0.0)


@inlined
def relocation_cost(task: Instance, shared: Shared | None, plan: Ints, holder: Ints) -> float:
    """What `evaluate` leaves out of the score. `holder` must be empty, and is left so."""
    if shared is None:
        return 0.0
    return _relocation_cost(task, shared, plan, holder) if shared.has_lanes else 0.0
