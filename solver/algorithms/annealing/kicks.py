"""Kicks that move or exchange whole categories, which single moves almost never manage."""

from solver.algorithms.annealing.metropolis import HELD, Chain, anneal, recentre
from solver.algorithms.instance import Instance, X, Y, Z, score
from solver.algorithms.jit.compiled import inlined, kernel, routine
from solver.algorithms.moves import can_move, copy_plan, eject, move, occupy, vacate
from solver.algorithms.randomness import below, uniform
from solver.model.loads import NONE
from solver.model.rack import Ints

# Larger groups are priced by the tangent until the final descent.
EXACT_UP_TO = 24
_EXCHANGE, _RELOCATE, _ANOTHER_KICK = 0.45, 0.4, 0.2
# Most kicks are bad, and a rough settling shows that. Only close ones earn a careful one.
_HELD_SWEEPS, _ROUGH_SWEEPS, _CAREFUL_SWEEPS = 6, 24, 150
_CLOSE = 1.015


@kernel
def recentre_all(task: Instance, chain: Chain) -> None:
    for group in range(len(chain.groups)):
        recentre(task, chain.plan, chain.groups, group)


@kernel
def adopt(task: Instance, chain: Chain, plan: Ints) -> None:
    """Make `plan` the chain's working plan."""
    vacate(chain.plan, chain.holder)
    copy_plan(plan, chain.plan)
    occupy(chain.plan, chain.holder)
    recentre_all(task, chain)


@inlined
def _relocate(task: Instance, near: Ints, chain: Chain, group: int) -> None:
    """Gather a group round a cell close to some load, and hold its centre there."""
    middle = chain.plan[below(chain.stream, len(chain.plan))]
    for _ in range(below(chain.stream, 4)):
        middle = near[middle, below(chain.stream, near.shape[1])]
    for member in range(task.first_member[group], task.first_member[group + 1]):
        cell = near[middle, below(chain.stream, near.shape[1])]
        if can_move(task, chain.plan, chain.holder, task.members[member], cell):
            move(chain.plan, chain.holder, task.members[member], cell)
    recentre_all(task, chain)
    for axis in (X, Y, Z):
        chain.groups[group, axis] = task.cells[middle, axis]
    chain.groups[group, HELD] = 1


@inlined
def _exchange(task: Instance, chain: Chain, one: int, other: int) -> None:
    """Two groups swap as many loads as they can, and are held at each other's centres."""
    first, other_first = task.first_member[one], task.first_member[other]
    pairs = min(task.first_member[one + 1] - first, task.first_member[other + 1] - other_first)
    for pair in range(pairs):
        load, cell = task.members[first + pair], chain.plan[task.members[other_first + pair]]
        if can_move(task, chain.plan, chain.holder, load, cell):
            move(chain.plan, chain.holder, load, cell)
    groups = chain.groups
    for axis in (X, Y, Z):
        groups[one, axis], groups[other, axis] = groups[other, axis], groups[one, axis]
    groups[one, HELD] = groups[other, HELD] = 1


@routine
def _activate_disturbed(task: Instance, chain: Chain, kept: Ints) -> int:
    """Make active each load that has moved, with its whole group. Returns how many."""
    count = 0
    for group in range(len(chain.groups)):
        first, end = task.first_member[group], task.first_member[group + 1]
        moved = False
        for member in range(first, end):
            moved |= chain.plan[task.members[member]] != kept[task.members[member]]
        for member in range(first, end if moved else first):
            chain.active[count] = task.members[member]
            count += 1
    for load in range(len(kept)):
        if task.group[load] == NONE and chain.plan[load] != kept[load]:
            chain.active[count] = load
            count += 1
    return count


@routine
def _kick(task: Instance, near: Ints, chain: Chain) -> None:
    groups, stream = len(chain.groups), chain.stream
    kind = uniform(stream)
    if groups > 1 and kind < _EXCHANGE:
        one = below(stream, groups)
        _exchange(task, chain, one, (one + 1 + below(stream, groups - 1)) % groups)
    elif groups and kind < _EXCHANGE + _RELOCATE:
        _relocate(task, near, chain, below(stream, groups))
    else:
        for _ in range(2):
            eject(task, chain.plan, chain.holder, below(stream, len(chain.plan)), stream)
        recentre_all(task, chain)


@routine
def _settle(
    task: Instance, near: Ints, chain: Chain, kept: Ints, stage: tuple[int, float, float, int]
) -> int:
    """Anneal what the kick disturbed, then release held centres. Returns the moves tried."""
    sweeps, hot, cold, exact_up_to = stage
    active = _activate_disturbed(task, chain, kept)
    anneal(task, near, chain, active, sweeps, hot, cold, exact_up_to)
    recentre_all(task, chain)
    return active * sweeps + len(kept)


@kernel
def kick_and_settle(
    task: Instance, near: Ints, chain: Chain, kept: Ints, moves: int, unit: float
) -> int:
    """Kick `kept` and keep what turns out better, for about `moves`. Returns the moves tried."""
    kept_score = score(task, kept)
    tried = 0
    while tried < moves:
        adopt(task, chain, kept)
        _kick(task, near, chain)
        while uniform(chain.stream) < _ANOTHER_KICK:
            _kick(task, near, chain)
        tried += _settle(task, near, chain, kept, (_HELD_SWEEPS, 0.1 * unit, 0.1 * unit, 0))
        tried += _settle(task, near, chain, kept, (_ROUGH_SWEEPS, 0.12 * unit, 0.04 * unit, 0))
        if score(task, chain.plan) < _CLOSE * kept_score:
            careful = _CAREFUL_SWEEPS, 0.15 * unit, 0.01 * unit, EXACT_UP_TO
            tried += _settle(task, near, chain, kept, careful)
            trial = score(task, chain.plan)
            if trial < kept_score:
                kept_score = trial
                copy_plan(chain.plan, kept)
    return tried
