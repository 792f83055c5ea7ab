"""Delta evaluation: what a change to a few loads adds to the score and to the steps."""

import math
from typing import NamedTuple

from solver.algorithms.annealing.metropolis import GRADIENT
from solver.algorithms.instance import Instance, X, Y, Z, allowed, distance, linear_cost
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.algorithms.moves import move
from solver.algorithms.reslot.stock import Stock
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

_TINY = 1e-12


class Trial(NamedTuple):
    """A changed `plan`. The first few `loads` have moved, and came from `origins`."""

    plan: Ints
    holder: Ints
    loads: Ints
    origins: Ints


@inlined
def _touch(trial: Trial, count: int, load: int) -> int:
    for index in range(count):
        if trial.loads[index] == load:
            return count
    trial.loads[count], trial.origins[count] = load, trial.plan[unsigned(load)]
    return count + 1


@inlined
def shift(trial: Trial, count: int, load: int, cell: int) -> int:
    """Add a swap to the change. Returns how many loads are then touched."""
    count, other = _touch(trial, count, load), trial.holder[cell]
    if other != NONE:
        count = _touch(trial, count, other)
    move(trial.plan, trial.holder, load, cell)
    return count


@inlined
def undo(trial: Trial, count: int) -> None:
    for index in range(count):
        trial.holder[unsigned(trial.plan[unsigned(trial.loads[index])])] = NONE
    for index in range(count):
        load, origin = unsigned(trial.loads[index]), unsigned(trial.origins[index])
        trial.plan[load], trial.holder[origin] = origin, load


@inlined
def linear_change(task: Instance, stock: Stock, trial: Trial, count: int) -> tuple[float, int]:
    """The change in travel and gravity (infinite if a rule is broken), and in loads moved."""
    change, moved = 0.0, 0
    for index in range(count):
        load, origin = unsigned(trial.loads[index]), unsigned(trial.origins[index])
        target = unsigned(trial.plan[load])
        if task.restricted and not allowed(task, load, target):
            return math.inf, 0
        change += linear_cost(task, load, target) - linear_cost(task, load, origin)
        moved += int(origin == stock.home[load]) - int(target == stock.home[load])
    return change, moved


@inlined
def opens_group(task: Instance, trial: Trial, index: int) -> bool:
    """Whether this touched load is the first of its group."""
    group = task.group[unsigned(trial.loads[index])]
    is_first = group != NONE
    for earlier in range(index):
        is_first &= task.group[unsigned(trial.loads[earlier])] != group
    return is_first


@inlined
def least_spread_change(task: Instance, groups: Floats, trial: Trial, count: int) -> float:
    """A lower bound on the change in spread: exact for the moved loads, linearised for others."""
    cells, change = task.cells, 0.0
    for first in range(count):
        if not opens_group(task, trial, first):
            continue
        group = unsigned(task.group[unsigned(trial.loads[first])])
        x, y, z = groups[group, X], groups[group, Y], groups[group, Z]
        dx = dy = dz = 0.0
        share = 1 / task.group_size[group]
        for index in range(first, count):
            load, origin = unsigned(trial.loads[index]), unsigned(trial.origins[index])
            if task.group[load] == group:
                target = unsigned(trial.plan[load])
                dx += (cells[target, X] - cells[origin, X]) * share
                dy += (cells[target, Y] - cells[origin, Y]) * share
                dz += (cells[target, Z] - cells[origin, Z]) * share
        change += groups[group, GRADIENT + X] * dx + groups[group, GRADIENT + Y] * dy
        change += groups[group, GRADIENT + Z] * dz
        for index in range(first, count):
            load, origin = unsigned(trial.loads[index]), unsigned(trial.origins[index])
            if task.group[load] == group:
                before = distance(cells, origin, x, y, z)
                own_gradient = (x - cells[origin, X]) * dx + (y - cells[origin, Y]) * dy
                own_gradient += (z - cells[origin, Z]) * dz
                change += distance(cells, unsigned(trial.plan[load]), x + dx, y + dy, z + dz)
                change -= before + own_gradient / (before + _TINY)
    return change


@inlined
def moved_work(task: Instance, trial: Trial, count: int, work: Floats, shifted: Floats) -> None:
    for aisle in range(len(work)):
        shifted[aisle] = work[aisle]
    for index in range(count):
        load, origin = trial.loads[index], trial.origins[index]
        shifted[task.aisle[origin]] -= task.per_cycle[load] * task.cycle[origin]
        shifted[task.aisle[trial.plan[load]]] += task.per_cycle[load] * task.cycle[trial.plan[load]]


@inlined
def _rings_through(stock: Stock, trial: Trial, count: int) -> int:
    """Counts the rings that contain a touched load, by following each to the home that it takes."""
    rings = 0
    for index in range(count):
        first = trial.loads[index]
        load = stock.owner[trial.plan[first]]
        if stock.home[first] == NONE or load == first:
            continue
        while load != NONE and load != first:
            following = stock.owner[unsigned(trial.plan[unsigned(load)])]
            for earlier in range(index):
                following = NONE if trial.loads[earlier] == load else following
            load = following
        rings += load == first
    return rings


@inlined
def ring_change(stock: Stock, trial: Trial, count: int) -> int:
    change = 0
    for sign in (1, -1):
        change += sign * _rings_through(stock, trial, count)
        for index in range(count):
            load = trial.loads[index]
            trial.plan[load], trial.origins[index] = trial.origins[index], trial.plan[load]
    return change
