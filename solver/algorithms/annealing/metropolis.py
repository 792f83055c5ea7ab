"""Simulated annealing of single loads, each move priced in constant time."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.balance import shift_work, water_level, work_change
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

# Columns of `Chain.groups`, after the centre's X, Y and Z. PULL is the slope of SPREAD with respect
# to the centre. DRIFT counts moves since both were exact. A HELD centre ignores its loads.
PULL, SPREAD, DRIFT, HELD = 3, 6, 7, 8
GROUP_COLUMNS = 9

# Quantiles of the exponential distribution: a table look-up replaces a logarithm in every move.
_TOLERANCES = -np.log((np.arange(256) + 0.5) / 256)
_TINY = 1e-12
# How far the busiest crane's work is rounded (see balance), in temperatures.
_SOFTNESS = 1000.0


class Chain(NamedTuple):
    """The working state of one search. Only the first loads of `active` are drawn for moves."""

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
    row[PULL + X], row[PULL + Y], row[PULL + Z], row[SPREAD] = sums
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
def _least_change(task: Instance, groups: Floats, group: int, origin: int, target: int) -> float:
    """The change in a group's spread: exact for the moved load, by the tangent for the others.

    Distance is convex, so the true change is never below this.
    """
    old_x, old_y, old_z = groups[group, X], groups[group, Y], groups[group, Z]
    x, y, z = _shifted_centre(task, groups, group, origin, target)
    before = distance(task.cells, origin, old_x, old_y, old_z)
    inverse = 1 / (before + _TINY)
    others = (
        (groups[group, PULL + X] - (old_x - task.cells[origin, X]) * inverse) * (x - old_x)
        + (groups[group, PULL + Y] - (old_y - task.cells[origin, Y]) * inverse) * (y - old_y)
        + (groups[group, PULL + Z] - (old_z - task.cells[origin, Z]) * inverse) * (z - old_z)
    )
    return distance(task.cells, target, x, y, z) - before + others


@inlined
def _is_exact(task: Instance, groups: Floats, group: int, exact_up_to: int) -> bool:
    return group != NONE and task.group_size[group] <= exact_up_to and groups[group, HELD] == 0


@inlined
def _change_after_move(task: Instance, chain: Chain, group: int, origin: int, target: int) -> float:
    x, y, z = _shifted_centre(task, chain.groups, group, origin, target)
    return spread_about(task, chain.plan, group, x, y, z) - chain.groups[group, SPREAD]


@inlined
def _follow(
    task: Instance, chain: Chain, group: int, origin: int, target: int, exact_up_to: int
) -> None:
    """Bring a group's centre up to date after one of its loads has moved."""
    groups = chain.groups
    if group == NONE or groups[group, HELD]:
        return
    groups[group, DRIFT] += 1
    if task.group_size[group] <= max(exact_up_to, 4 * groups[group, DRIFT]):
        recentre(task, chain.plan, groups, group)
    else:
        centre = _shifted_centre(task, groups, group, origin, target)
        groups[group, X], groups[group, Y], groups[group, Z] = centre


@inlined
def _propose(task: Instance, near: Ints, chain: Chain, load: int, kind: int, dice: int) -> int:
    """Mostly a cell beside the load or beside one of its kind; now and then any cell."""
    neighbour = ((dice & 255) * near.shape[1]) >> 8
    group = task.group[load]
    if kind == 0:
        return random_cell(task, load, chain.stream)
    if kind > 7:
        return near[chain.plan[load], neighbour]
    first, end = 0, len(chain.plan)
    if group != NONE:
        first, end = task.first_member[group], task.first_member[group + 1]
    fellow = first + (((dice >> 8 & 0xFFFFF) * (end - first)) >> 20)
    cell = chain.plan[fellow if group == NONE else task.members[fellow]]
    return cell if kind == 1 else near[cell, neighbour]


@kernel
def anneal(
    task: Instance,
    near: Ints,
    chain: Chain,
    active: int,
    sweeps: int,
    hot: float,
    cold: float,
    exact_up_to: int,
) -> None:
    """Try to move each active load once a sweep, cooling from `hot` to `cold`.

    Groups of up to `exact_up_to` loads are priced exactly; in larger ones the tangent is close.
    A rough run, with no exact group, also rounds the balance term.
    """
    plan, holder, groups, cells = chain.plan, chain.holder, chain.groups, task.cells
    cooling = math.pow(cold / hot, 1 / max(sweeps - 1, 1))
    temperature = hot
    balanced, work = task.balanced, aisle_scratch(len(task.fixed_work))
    rounding = _SOFTNESS if exact_up_to == 0 and cold > _TINY else 0.0
    level = softness = per_cycle = 0.0
    if balanced:
        tally_work(task, plan, work)
    for _ in range(sweeps):
        if balanced:
            softness = rounding * temperature
            level = water_level(work, softness)
        # One kind of move a sweep: the processor then predicts its branches.
        kind = below(chain.stream, 16)
        for turn in range(active):
            load = unsigned(chain.active[turn])
            dice = signed(bits(chain.stream) >> np.uint64(8))
            origin = unsigned(plan[load])
            target = unsigned(_propose(task, near, chain, load, kind, dice >> 8))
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
                temperature * _TOLERANCES[dice & 255]
                - per_second * (cells[target, TIME] - cells[origin, TIME])
                - per_metre * (cells[target, Z] - cells[origin, Z])
            )
            if balanced:
                per_cycle = task.per_cycle[load] - (task.per_cycle[other] if other != NONE else 0.0)
                allowance -= work_change(task, work, level, softness, per_cycle, origin, target)
            if group == other_group:
                if allowance > 0:
                    move(plan, holder, load, target)
                    if balanced:
                        level = shift_work(task, work, level, softness, per_cycle, origin, target)
                continue

            own = theirs = 0.0
            if group != NONE:
                own = _least_change(task, groups, group, origin, target)
            if other_group != NONE:
                theirs = _least_change(task, groups, other_group, target, origin)
            if task.per_distance * (own + theirs) >= allowance:
                continue
            move(plan, holder, load, target)
            if _is_exact(task, groups, group, exact_up_to):
                own = _change_after_move(task, chain, group, origin, target)
            if _is_exact(task, groups, other_group, exact_up_to):
                theirs = _change_after_move(task, chain, other_group, target, origin)
            if task.per_distance * (own + theirs) >= allowance:
                move(plan, holder, load, origin)
                continue
            if balanced:
                level = shift_work(task, work, level, softness, per_cycle, origin, target)
            _follow(task, chain, group, origin, target, exact_up_to)
            _follow(task, chain, other_group, target, origin, exact_up_to)
        temperature *= cooling
