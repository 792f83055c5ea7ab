"""Iterated local search: relocates or exchanges whole categories, which single moves rarely do."""

from solver.algorithms.annealing.metropolis import HELD, AnnealingState, anneal, recentre
from solver.algorithms.instance import Instance, X, Y, Z, score
from solver.algorithms.jit.compiled import inlined, kernel, routine
from solver.algorithms.moves import can_move, copy_plan, eject, move, occupy, vacate
from solver.algorithms.randomness import below, uniform
from solver.model.loads import NONE
from solver.model.rack import Ints

# Larger groups are evaluated by linearisation until the final descent, which is much faster.
EXACT_UP_TO = 24
# Probabilities: to exchange two groups, to relocate one, and to add a further perturbation.
_EXCHANGE, _RELOCATE, _PERTURB_AGAIN = 0.45, 0.4, 0.2
# Most perturbations are bad, which a rough annealing shows. Only those that end within the factor
# _CLOSE of the best score get a careful one.
_HELD_SWEEPS, _ROUGH_SWEEPS, _CAREFUL_SWEEPS = 6, 24, 150
_CLOSE = 1.015
# Temperatures, in units of `temperature_unit`. They are low, so that the groups stay together.
_HELD_HOT, _ROUGH_HOT, _ROUGH_COLD, _CAREFUL_HOT, _CAREFUL_COLD = 0.1, 0.12, 0.04, 0.15, 0.01


@kernel
def recentre_all(task: Instance, state: AnnealingState) -> None:
    for group in range(len(state.groups)):
        recentre(task, state.plan, state.groups, group)


@kernel
def adopt(task: Instance, state: AnnealingState, plan: Ints) -> None:
    """Makes `plan` the working plan."""
    vacate(state.plan, state.holder)
    copy_plan(plan, state.plan)
    occupy(state.plan, state.holder)
    recentre_all(task, state)


@inlined
def _relocate(task: Instance, neighbours: Ints, state: AnnealingState, group: int) -> None:
    """Gather a group round a cell close to some load, and hold its centre there."""
    middle = state.plan[below(state.stream, len(state.plan))]
    for _ in range(below(state.stream, 4)):
        middle = neighbours[middle, below(state.stream, neighbours.shape[1])]
    for member in range(task.first_member[group], task.first_member[group + 1]):
        cell = neighbours[middle, below(state.stream, neighbours.shape[1])]
        if can_move(task, state.plan, state.holder, task.members[member], cell):
            move(state.plan, state.holder, task.members[member], cell)
    recentre_all(task, state)
    for axis in (X, Y, Z):
        state.groups[group, axis] = task.cells[middle, axis]
    state.groups[group, HELD] = 1


@inlined
def _exchange(task: Instance, state: AnnealingState, one: int, other: int) -> None:
    """Two groups swap as many loads as they can, and are held at each other's centres."""
    first, other_first = task.first_member[one], task.first_member[other]
    pairs = min(task.first_member[one + 1] - first, task.first_member[other + 1] - other_first)
    for pair in range(pairs):
        load, cell = task.members[first + pair], state.plan[task.members[other_first + pair]]
        if can_move(task, state.plan, state.holder, load, cell):
            move(state.plan, state.holder, load, cell)
    groups = state.groups
    for axis in (X, Y, Z):
        groups[one, axis], groups[other, axis] = groups[other, axis], groups[one, axis]
    groups[one, HELD] = groups[other, HELD] = 1


@routine
def _activate_disturbed(task: Instance, state: AnnealingState, best_plan: Ints) -> int:
    """Make active each load that has moved, with its whole group. Returns how many."""
    count = 0
    for group in range(len(state.groups)):
        first, end = task.first_member[group], task.first_member[group + 1]
        moved = False
        for member in range(first, end):
            moved |= state.plan[task.members[member]] != best_plan[task.members[member]]
        for member in range(first, end if moved else first):
            state.active[count] = task.members[member]
            count += 1
    for load in range(len(best_plan)):
        if task.group[load] == NONE and state.plan[load] != best_plan[load]:
            state.active[count] = load
            count += 1
    return count


@routine
def _perturb(task: Instance, neighbours: Ints, state: AnnealingState) -> None:
    groups, stream = len(state.groups), state.stream
    kind = uniform(stream)
    if groups > 1 and kind < _EXCHANGE:
        one = below(stream, groups)
        _exchange(task, state, one, (one + 1 + below(stream, groups - 1)) % groups)
    elif groups and kind < _EXCHANGE + _RELOCATE:
        _relocate(task, neighbours, state, below(stream, groups))
    else:
        for _ in range(2):
            eject(task, state.plan, state.holder, below(stream, len(state.plan)), stream)
        recentre_all(task, state)


@routine
def _reanneal(
    task: Instance,
    neighbours: Ints,
    state: AnnealingState,
    best_plan: Ints,
    schedule: tuple[int, float, float, int],
) -> int:
    """Anneals the disturbed loads, then releases the held centres. Returns the moves tried."""
    sweeps, hot, cold, exact_up_to = schedule
    active = _activate_disturbed(task, state, best_plan)
    anneal(task, neighbours, state, active, sweeps, hot, cold, exact_up_to)
    recentre_all(task, state)
    return active * sweeps + len(best_plan)


@kernel
def iterated_local_search(
    task: Instance,
    neighbours: Ints,
    state: AnnealingState,
    best_plan: Ints,
    moves: int,
    unit: float,
) -> int:
    """Perturbs and anneals `best_plan` for about `moves` moves, and keeps each improvement.

    Returns the number of moves tried.
    """
    best_score = score(task, best_plan)
    tried = 0
    while tried < moves:
        adopt(task, state, best_plan)
        _perturb(task, neighbours, state)
        while uniform(state.stream) < _PERTURB_AGAIN:
            _perturb(task, neighbours, state)
        held = _HELD_SWEEPS, _HELD_HOT * unit, _HELD_HOT * unit, 0
        rough = _ROUGH_SWEEPS, _ROUGH_HOT * unit, _ROUGH_COLD * unit, 0
        tried += _reanneal(task, neighbours, state, best_plan, held)
        tried += _reanneal(task, neighbours, state, best_plan, rough)
        if score(task, state.plan) < _CLOSE * best_score:
            careful = _CAREFUL_SWEEPS, _CAREFUL_HOT * unit, _CAREFUL_COLD * unit, EXACT_UP_TO
            tried += _reanneal(task, neighbours, state, best_plan, careful)
            trial = score(task, state.plan)
            if trial < best_score:
                best_score = trial
                copy_plan(state.plan, best_plan)
    return tried
