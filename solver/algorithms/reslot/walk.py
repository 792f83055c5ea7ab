"""Annealing within a budget of steps. Rings and all four terms are priced exactly."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.annealing.metropolis import SPREAD, recentre
from solver.algorithms.balance import water_level
from solver.algorithms.instance import Instance, tally_work
from solver.algorithms.jit.compiled import inlined, kernel, signed
from solver.algorithms.moves import copy_plan, random_cell
from solver.algorithms.randomness import Stream, below, bits, uniform
from solver.algorithms.reslot.delta import (
    Trial,
    least_spread_change,
    linear_change,
    moved_work,
    opens_group,
    ring_change,
    shift,
    undo,
)
from solver.algorithms.reslot.stock import Stock
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

MOST_SWAPS = 6
# Entries of `Walk.figures`. SCORE and KEPT count each step at the stage's `tie`.
STEPS, RINGS, PRICE, SCORE, KEPT = range(5)
# A trial costs about as much as measuring a group of this size.
_LOADS_A_TRIAL = 25


class Walk(NamedTuple):
    """`kept` is the best plan so far within the budget. The last four are working space."""

    trial: Trial
    kept: Ints
    figures: Floats
    groups: Floats
    work: Floats
    stream: Stream
    trial_groups: Floats
    trial_work: Floats
    away: Ints
    free: Ints


class Stage(NamedTuple):
    """After each sweep the price of a step changes by the factor `steering`, so that the walk stays
    near its budget. It is never below `tie`. A walk that is `homing` only sends loads home."""

    sweeps: int
    trials: int  # in a sweep
    hot: float
    cold: float
    softness: float  # of the balance term, in temperatures
    budget: int
    steering: float
    tie: float
    homing: bool


@inlined
def _take_stock(stock: Stock, walk: Walk) -> tuple[int, int]:
    """List the loads away from home and the free cells. Returns how many of each."""
    plan, holder, away, free = walk.trial.plan, walk.trial.holder, 0, 0
    for load in range(len(plan)):
        walk.away[away] = load
        away += plan[load] != stock.home[load]
    for cell in range(len(holder)):
        walk.free[free] = cell
        free += holder[cell] == NONE
    return away, free


@inlined
def _some_load(walk: Walk, away: int, prefer_away: bool) -> int:
    if away and prefer_away:
        return walk.away[below(walk.stream, away)]
    return below(walk.stream, len(walk.kept))


@inlined
def _some_cell(
    task: Instance, stock: Stock, near: Ints, walk: Walk, load: int, away: int, free: int, dice: int
) -> int:
    """Home, a free cell, or one at or beside a load that has moved or is of the same group."""
    plan, kind, group = walk.trial.plan, dice & 15, task.group[load]
    if kind < 4 and stock.home[load] != NONE and stock.home[load] != plan[load]:
        return stock.home[load]
    if kind % 4 == 0 and free:
        return walk.free[below(walk.stream, free)]
    if kind == 5:
        return random_cell(task, load, walk.stream)
    other = load
    if kind % 4 == 3 and group != NONE:
        first, end = task.first_member[group], task.first_member[group + 1]
        other = task.members[first + below(walk.stream, end - first)]
    elif kind != 9:
        other = _some_load(walk, away, True)
    if kind % 4 == 2 or kind == 15:
        return plan[other]
    return near[plan[other], ((dice >> 4 & 255) * near.shape[1]) >> 8]


@inlined
def _propose(task: Instance, stock: Stock, near: Ints, walk: Walk, away: int, free: int) -> int:
    """A swap, and often more that send the displaced load on. Returns the loads touched."""
    count, load = 0, NONE + 0
    for _ in range(MOST_SWAPS):
        dice = signed(bits(walk.stream) >> np.uint64(8))
        if load == NONE or dice & 7 == 0:
            load = signed(_some_load(walk, away, dice & 8 == 0))
        cell = _some_cell(task, stock, near, walk, load, away, free, dice >> 8)
        displaced, was_home = walk.trial.holder[cell], stock.owner[cell]
        count = shift(walk.trial, count, load, cell)
        load = signed(displaced)
        # A plain swap with a load at home makes a ring, which seldom pays.
        if (dice >> 4 & 15) >= (11 if displaced != NONE and displaced == was_home else 5):
            break
    return count


@inlined
def _busiest(work: Floats, softness: float) -> float:
    level = total = water_level(work, softness)
    for aisle in range(len(work) if softness > 0 else 0):
        total += max(work[aisle] - level, 0.0) ** 2 / (2 * softness)
    return total


@inlined
def _spread_change(task: Instance, walk: Walk, count: int) -> tuple[float, int]:
    """The exact change, and the trials that finding it is worth."""
    change, loads = 0.0, 0.0
    for index in range(count):
        if opens_group(task, walk.trial, index):
            group = task.group[walk.trial.loads[index]]
            recentre(task, walk.trial.plan, walk.trial_groups, group)
            change += walk.trial_groups[group, SPREAD] - walk.groups[group, SPREAD]
            loads += task.group_size[group]
    return change, int(loads) // _LOADS_A_TRIAL


@inlined
def _accept(task: Instance, walk: Walk, count: int, budget: int) -> None:
    figures = walk.figures
    for index in range(count):
        group = task.group[walk.trial.loads[index]]
        for column in range(0 if group == NONE else walk.groups.shape[1]):
            walk.groups[group, column] = walk.trial_groups[group, column]
    if task.balanced:
        figures[SCORE] += water_level(walk.trial_work, 0.0) - water_level(walk.work, 0.0)
        for aisle in range(len(walk.work)):
            walk.work[aisle] = walk.trial_work[aisle]
    if figures[STEPS] <= budget and figures[SCORE] < figures[KEPT] * (1 - 1e-13):
        figures[KEPT] = figures[SCORE]
        copy_plan(walk.trial.plan, walk.kept)


@kernel
def wander(task: Instance, stock: Stock, near: Ints, walk: Walk, stage: Stage) -> None:
    """A walk that starts over its budget never adds a step until it is within."""
    trial, figures, busiest = walk.trial, walk.figures, 0.0
    for group in range(len(walk.groups)):
        recentre(task, trial.plan, walk.groups, group)
    if task.balanced:
        tally_work(task, trial.plan, walk.work)
    temperature = stage.hot
    cooling = math.pow(stage.cold / stage.hot, 1 / stage.sweeps) if stage.hot else 0.0
    for _ in range(stage.sweeps):
        away, free = _take_stock(stock, walk)
        price, softness = max(figures[PRICE], stage.tie), stage.softness * temperature
        if task.balanced:
            busiest = _busiest(walk.work, softness)
        turn = 0
        while turn < (away if stage.homing else stage.trials):
            turn += 1
            if not stage.homing:
                count = _propose(task, stock, near, walk, away, free)
            elif stock.home[walk.away[turn - 1]] != NONE:
                count = shift(trial, 0, walk.away[turn - 1], stock.home[walk.away[turn - 1]])
            else:
                continue
            change, moved = linear_change(task, stock, trial, count)
            # At best the change opens one ring for each swap.
            fewest = moved - min(figures[RINGS], count // 2)
            room = max(stage.budget - figures[STEPS], 0)
            if change == math.inf or fewest > room:
                undo(trial, count)
                continue
            allowance = -temperature * math.log(1 - uniform(walk.stream)) if temperature else 0.0
            allowance, eased = allowance - 1e-3 * stage.tie, 0.0
            if task.balanced:
                moved_work(task, trial, count, walk.work, walk.trial_work)
                eased = busiest - _busiest(walk.trial_work, softness)
            spread = least_spread_change(task, walk.groups, trial, count)
            if change + task.per_distance * spread - eased + price * fewest >= allowance:
                undo(trial, count)
                continue
            rings = ring_change(stock, trial, count)
            allowance += eased - price * (moved + rings)
            if moved + rings > room or change + task.per_distance * spread >= allowance:
                undo(trial, count)
                continue
            spread, effort = _spread_change(task, walk, count)
            turn += 0 if stage.homing else effort
            change += task.per_distance * spread
            if change >= allowance:
                undo(trial, count)
                continue
            busiest -= eased
            figures[STEPS] += moved + rings
            figures[RINGS] += rings
            figures[SCORE] += change + stage.tie * (moved + rings)
            _accept(task, walk, count, stage.budget)
        temperature *= cooling
        spare = stage.budget - figures[STEPS]
        turns = 4 if spare < 0 else 1 if spare <= stage.budget // 200 else -1
        figures[PRICE] = min(price * stage.steering**turns, 1e30)
