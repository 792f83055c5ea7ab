"""The Metropolis loop of simulated annealing. Each move is evaluated in constant time."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.balance import shift_work, smoothing_level, work_change
from solver.algorithms.instance import (
    TIME,
    Instance,
    X,
    Y,
    Z,
    centroid,
    distance,
    spread_about,
    tally_work,
)
from solver.algorithms.jit.compiled import inlined, kernel, routine, signed, unsigned
from solver.algorithms.jit.scratch import aisle_scratch
from solver.algorithms.moves import can_move, move, random_cell
from solver.algorithms.randomness import Stream, below, bits
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# Columns of `AnnealingState.groups`, after the centre's X, Y and Z. GRADIENT is that of SPREAD
# with respect to the centre. DRIFT counts the moves since both were computed. A HELD centre does
# not move.
GRADIENT, SPREAD, DRIFT, HELD = 3, 6, 7, 8
GROUP_COLUMNS = 9

# Quantiles of the exponential distribution: a table look-up replaces a logarithm in every move.
EXPONENTIAL_QUANTILES = -np.log((np.arange(256) + 0.5) / 256)
_TINY = 1e-12
# How much the busiest crane's work is smoothed (see balance), as a multiple of the temperature.
_SMOOTHING = 1000.0
# A large group's centre and gradient are computed again once a quarter of its loads have moved.
_LOADS_PER_DRIFT = 4
# Each sweep draws one of 16 kinds of move. Most are local, because far moves are rarely accepted.
MOVE_KINDS, _ANY_CELL, _SWAP_IN_GROUP, _LAST_NEAR_GROUP = 16, 0, 1, 7


class AnnealingState(NamedTuple):
    """The working state of one search. Moves are tried for the first loads of `active`."""

    plan: Ints
    holder: Ints
    groups: Floats
    active: Ints
    stream: Stream


@inlined
def _add_unit_vector(
    points: Floats,
    point: int,
    x: float,
    y: float,
    z: float,
    sums: tuple[float, float, float, float],
) -> tuple[float, float, float, float]:
    length = distance(points, point, x, y, z)
    inverse = 1 / (length + _TINY)
    return (
        sums[0] + (x - points[point, X]) * inverse,
        sums[1] + (y - points[point, Y]) * inverse,
        sums[2] + (z - points[point, Z]) * inverse,
        sums[3] + length,
    )


@routine
def recentre(task: Instance, plan: Ints, groups: Floats, group: int) -> None:
    x, y, z = centroid(task, plan, group)
    sums = (0.0, 0.0, 0.0, 0.0)
    for member in range(task.first_member[group], task.first_member[group + 1]):
        sums = _add_unit_vector(task.cells, plan[task.members[member]], x, y, z, sums)
    for anchor in range(task.first_anchor[group], task.first_anchor[group + 1]):
        sums = _add_unit_vector(task.anchors, anchor, x, y, z, sums)
    row = groups[group]
    row[X], row[Y], row[Z] = x, y, z
    row[GRADIENT + X], row[GRADIENT + Y], row[GRADIENT + Z], row[SPREAD] = sums
    row[DRIFT] = row[HELD] = 0.0


@inlined
def _shifted_centre(
    task: Instance, groups: Floats, group: int, origin: int, target: int
) -> tuple[float, float, float]:
    share = (1 - groups[group, HELD]) / task.group_size[group]
    return (
        groups[group, X] + (task.cells[target, X] - task.cells[origin, X]) * share,
        groups[group, Y] + (task.cells[target, Y] - task.cells[origin, Y]) * share,
        groups[group, Z] + (task.cells[target, Z] - task.cells[origin, Z]) * share,
    )


@inlined
def _spread_change_bound(
    task: Instance, groups: Floats, group: int, origin: int, target: int
) -> float:
    """A lower bound on the change in a group's spread.

    It is exact for the moved load and linearised for the others. Distance is convex, so the true
    change is never smaller.
    """
    old_x, old_y, old_z = groups[group, X], groups[group, Y], groups[group, Z]
    x, y, z = _shifted_centre(task, groups, group, origin, target)
    before = distance(task.cells, origin, old_x, old_y, old_z)
    inverse = 1 / (before + _TINY)
    others = (
        (groups[group, GRADIENT + X] - (old_x - task.cells[origin, X]) * inverse) * (x - old_x)
        + (groups[group, GRADIENT + Y] - (old_y - task.cells[origin, Y]) * inverse) * (y - old_y)
        + (groups[group, GRADIENT + Z] - (old_z - task.cells[origin, Z]) * inverse) * (z - old_z)
    )
    return distance(task.cells, target, x, y, z) - before + others


@inlined
def _is_exact(task: Instance, groups: Floats, group: int, exact_up_to: int) -> bool:
    return group != NONE and task.group_size[group] <= exact_up_to and groups[group, HELD] == 0


@inlined
def _change_after_move(
    task: Instance, state: AnnealingState, group: int, origin: int, target: int
) -> float:
    x, y, z = _shifted_centre(task, state.groups, group, origin, target)
    return spread_about(task, state.plan, group, x, y, z) - state.groups[group, SPREAD]


@inlined
def _update_centre(
    task: Instance, state: AnnealingState, group: int, origin: int, target: int, exact_up_to: int
) -> None:
    """Bring a group's centre up to date after one of its loads has moved."""
    groups = state.groups
    if group == NONE or groups[group, HELD]:
        return
    groups[group, DRIFT] += 1
    if task.group_size[group] <= max(exact_up_to, _LOADS_PER_DRIFT * groups[group, DRIFT]):
        recentre(task, state.plan, groups, group)
    else:
        centre = _shifted_centre(task, groups, group, origin, target)
        groups[group, X], groups[group, Y], groups[group, Z] = centre


@inlined
def propose(
    task: Instance, neighbours: Ints, state: AnnealingState, load: int, kind: int, random_bits: int
) -> int:
    """A target cell: usually next to the load or to another of its group, sometimes any cell."""
    neighbour = ((random_bits & 255) * neighbours.shape[1]) >> 8
    group = task.group[load]
    if kind == _ANY_CELL:
        return random_cell(task, load, state.stream)
    if kind > _LAST_NEAR_GROUP:
        return neighbours[state.plan[load], neighbour]
    first, end = 0, len(state.plan)
    if group != NONE:
        first, end = task.first_member[group], task.first_member[group + 1]
    member = first + (((random_bits >> 8 & 0xFFFFF) * (end - first)) >> 20)
    cell = state.plan[member if group == NONE else task.members[member]]
    return cell if kind == _SWAP_IN_GROUP else neighbours[cell, neighbour]


@kernel
def anneal(
    task: Instance,
    neighbours: Ints,
    state: AnnealingState,
    active: int,
    sweeps: int,
    hot: float,
    cold: float,
    exact_up_to: int,
) -> None:
    """Tries to move each active load once per sweep, cooling geometrically from `hot` to `cold`.

    Groups of up to `exact_up_to` loads are evaluated exactly, and larger ones by linearisation.
    With `exact_up_to` 0, the balance term is also smoothed.
    """
    plan, holder, groups, cells = state.plan, state.holder, state.groups, task.cells
    cooling = math.pow(cold / hot, 1 / max(sweeps - 1, 1))
    temperature = hot
    balanced, work = task.balanced, aisle_scratch(len(task.fixed_work))
    smoothing_factor = _SMOOTHING if exact_up_to == 0 and cold > _TINY else 0.0
    level = smoothing = per_cycle = 0.0
    if balanced:
        tally_work(task, plan, work)
    for _ in range(sweeps):
        if balanced:
            smoothing = smoothing_factor * temperature
            level = smoothing_level(work, smoothing)
        # One kind of move per sweep, so that the processor can predict the branches.
        kind = below(state.stream, MOVE_KINDS)
        for turn in range(active):
            load = unsigned(state.active[turn])
            random_bits = signed(bits(state.stream) >> np.uint64(8))
            origin = unsigned(plan[load])
            target = unsigned(propose(task, neighbours, state, load, kind, random_bits >> 8))
            if target == origin or not can_move(task, plan, holder, load, target):
                continue
            other = holder[target]
            per_second, per_metre = task.per_second[load], task.per_metre[load]
            group, other_group = task.group[load], NONE
            if other != NONE:
                per_second -= task.per_second[other]
                per_metre -= task.per_metre[other]
                other_group = task.group[other]
            allowance = (
                temperature * EXPONENTIAL_QUANTILES[random_bits & 255]
                - per_second * (cells[target, TIME] - cells[origin, TIME])
                - per_metre * (cells[target, Z] - cells[origin, Z])
            )
            if balanced:
                per_cycle = task.per_cycle[load] - (task.per_cycle[other] if other != NONE else 0.0)
                allowance -= work_change(task, work, level, smoothing, per_cycle, origin, target)
            if group == other_group:
                if allowance > 0:
                    move(plan, holder, load, target)
                    if balanced:
                        level = shift_work(task, work, level, smoothing, per_cycle, origin, target)
                continue

            own = theirs = 0.0
            if group != NONE:
                own = _spread_change_bound(task, groups, group, origin, target)
            if other_group != NONE:
                theirs = _spread_change_bound(task, groups, other_group, target, origin)
            if task.per_distance * (own + theirs) >= allowance:
                continue
            move(plan, holder, load, target)
            if _is_exact(task, groups, group, exact_up_to):
                own = _change_after_move(task, state, group, origin, target)
            if _is_exact(task, groups, other_group, exact_up_to):
                theirs = _change_after_move(task, state, other_group, target, origin)
            if task.per_distance * (own + theirs) >= allowance:
                move(plan, holder, load, origin)
                continue
            if balanced:
                level = shift_work(task, work, level, smoothing, per_cycle, origin, target)
            _update_centre(task, state, group, origin, target, exact_up_to)
            _update_centre(task, state, other_group, target, origin, exact_up_to)
        temperature *= cooling
