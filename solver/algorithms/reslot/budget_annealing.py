"""Simulated annealing with ejection chains, within a budget of steps. All terms are exact."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.annealing.metropolis import SPREAD, recentre
from solver.algorithms.balance import smoothing_level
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

# Longer ejection chains are hardly ever accepted.
MOST_SWAPS = 6
# Entries of `BudgetState.totals`. Both scores include `least_penalty` for each step.
STEPS, RINGS, PENALTY, SCORE, BEST_SCORE = range(5)
# A trial costs about as much as measuring a group of this size.
_LOADS_PER_TRIAL = 25
# A chain goes on with these chances out of 16. A plain swap with a load at home makes a ring,
# which rarely pays, so there it goes on more often.
_GO_ON, _GO_ON_AFTER_HOME = 5, 11


class BudgetState(NamedTuple):
    """`best_plan` is the best so far within the budget. The last four fields are working space."""

    trial: Trial
    best_plan: Ints
    totals: Floats
    groups: Floats
    work: Floats
    stream: Stream
    trial_groups: Floats
    trial_work: Floats
    away: Ints
    free: Ints


class CoolingSchedule(NamedTuple):
    """After each sweep the penalty per step changes by `penalty_factor`, so that the plan stays
    near its budget. With `only_home`, the only moves tried are those that send a load home."""

    sweeps: int
    trials: int  # in a sweep
    hot: float
    cold: float
    smoothing: float  # of the balance term, as a multiple of the temperature
    budget: int
    penalty_factor: float
    least_penalty: float
    only_home: bool


@inlined
def _list_away_and_free(stock: Stock, state: BudgetState) -> tuple[int, int]:
    """List the loads away from home and the free cells. Returns how many of each."""
    plan, holder, away, free = state.trial.plan, state.trial.holder, 0, 0
    for load in range(len(plan)):
        state.away[away] = load
        away += plan[load] != stock.home[load]
    for cell in range(len(holder)):
        state.free[free] = cell
        free += holder[cell] == NONE
    return away, free


@inlined
def _random_load(state: BudgetState, away: int, prefer_away: bool) -> int:
    if away and prefer_away:
        return state.away[below(state.stream, away)]
    return below(state.stream, len(state.best_plan))


@inlined
def _random_target(
    task: Instance,
    stock: Stock,
    neighbours: Ints,
    state: BudgetState,
    load: int,
    away: int,
    free: int,
    random_bits: int,
) -> int:
    """The load's home, a free cell, or a cell at or next to a moved load or one of its group."""
    plan, kind, group = state.trial.plan, random_bits & 15, task.group[load]
    if kind < 4 and stock.home[load] != NONE and stock.home[load] != plan[load]:
        return stock.home[load]
    if kind % 4 == 0 and free:
        return state.free[below(state.stream, free)]
    if kind == 5:
        return random_cell(task, load, state.stream)
    other = load
    if kind % 4 == 3 and group != NONE:
        first, end = task.first_member[group], task.first_member[group + 1]
        other = task.members[first + below(state.stream, end - first)]
    elif kind != 9:
        other = _random_load(state, away, True)
    if kind % 4 == 2 or kind == 15:
        return plan[other]
    return neighbours[plan[other], ((random_bits >> 4 & 255) * neighbours.shape[1]) >> 8]


@inlined
def _propose(
    task: Instance, stock: Stock, neighbours: Ints, state: BudgetState, away: int, free: int
) -> int:
    """An ejection chain: a swap, often followed by more for the displaced load.

    Returns how many loads are touched.
    """
    count, load = 0, NONE + 0
    for _ in range(MOST_SWAPS):
        random_bits = signed(bits(state.stream) >> np.uint64(8))
        if load == NONE or random_bits & 7 == 0:
            load = signed(_random_load(state, away, random_bits & 8 == 0))
        cell = _random_target(task, stock, neighbours, state, load, away, free, random_bits >> 8)
        displaced, was_home = state.trial.holder[cell], stock.owner[cell]
        count = shift(state.trial, count, load, cell)
        load = signed(displaced)
        chances = _GO_ON_AFTER_HOME if displaced != NONE and displaced == was_home else _GO_ON
        if (random_bits >> 4 & 15) >= chances:
            break
    return count


@inlined
def _busiest(work: Floats, smoothing: float) -> float:
    level = total = smoothing_level(work, smoothing)
    for aisle in range(len(work) if smoothing > 0 else 0):
        total += max(work[aisle] - level, 0.0) ** 2 / (2 * smoothing)
    return total


@inlined
def _spread_change(task: Instance, state: BudgetState, count: int) -> tuple[float, int]:
    """The exact change in spread, and the work of computing it, counted in trials."""
    change, loads = 0.0, 0.0
    for index in range(count):
        if opens_group(task, state.trial, index):
            group = task.group[state.trial.loads[index]]
            recentre(task, state.trial.plan, state.trial_groups, group)
            change += state.trial_groups[group, SPREAD] - state.groups[group, SPREAD]
            loads += task.group_size[group]
    return change, int(loads) // _LOADS_PER_TRIAL


@inlined
def _accept(task: Instance, state: BudgetState, count: int, budget: int) -> None:
    totals = state.totals
    for index in range(count):
        group = task.group[state.trial.loads[index]]
        for column in range(0 if group == NONE else state.groups.shape[1]):
            state.groups[group, column] = state.trial_groups[group, column]
    if task.balanced:
        totals[SCORE] += smoothing_level(state.trial_work, 0.0) - smoothing_level(state.work, 0.0)
        for aisle in range(len(state.work)):
            state.work[aisle] = state.trial_work[aisle]
    if totals[STEPS] <= budget and totals[SCORE] < totals[BEST_SCORE] * (1 - 1e-13):
        totals[BEST_SCORE] = totals[SCORE]
        copy_plan(state.trial.plan, state.best_plan)


@kernel
def anneal_within_budget(
    task: Instance, stock: Stock, neighbours: Ints, state: BudgetState, schedule: CoolingSchedule
) -> None:
    """A plan that starts over its budget gains no step until it is within the budget."""
    trial, totals, busiest = state.trial, state.totals, 0.0
    for group in range(len(state.groups)):
        recentre(task, trial.plan, state.groups, group)
    if task.balanced:
        tally_work(task, trial.plan, state.work)
    temperature = schedule.hot
    cooling = math.pow(schedule.cold / schedule.hot, 1 / schedule.sweeps) if schedule.hot else 0.0
    for _ in range(schedule.sweeps):
        away, free = _list_away_and_free(stock, state)
        penalty, smoothing = (
            max(totals[PENALTY], schedule.least_penalty),
            schedule.smoothing * temperature,
        )
        if task.balanced:
            busiest = _busiest(state.work, smoothing)
        turn = 0
        while turn < (away if schedule.only_home else schedule.trials):
            turn += 1
            if not schedule.only_home:
                count = _propose(task, stock, neighbours, state, away, free)
            elif stock.home[state.away[turn - 1]] != NONE:
                count = shift(trial, 0, state.away[turn - 1], stock.home[state.away[turn - 1]])
            else:
                continue
            change, moved = linear_change(task, stock, trial, count)
            # At best the change opens one ring for each swap.
            fewest = moved - min(totals[RINGS], count // 2)
            room = max(schedule.budget - totals[STEPS], 0)
            if change == math.inf or fewest > room:
                undo(trial, count)
                continue
            allowance = -temperature * math.log(1 - uniform(state.stream)) if temperature else 0.0
            allowance, relief = allowance - 1e-3 * schedule.least_penalty, 0.0
            if task.balanced:
                moved_work(task, trial, count, state.work, state.trial_work)
                relief = busiest - _busiest(state.trial_work, smoothing)
            spread = least_spread_change(task, state.groups, trial, count)
            if change + task.per_distance * spread - relief + penalty * fewest >= allowance:
                undo(trial, count)
                continue
            rings = ring_change(stock, trial, count)
            allowance += relief - penalty * (moved + rings)
            if moved + rings > room or change + task.per_distance * spread >= allowance:
                undo(trial, count)
                continue
            spread, effort = _spread_change(task, state, count)
            turn += 0 if schedule.only_home else effort
            change += task.per_distance * spread
            if change >= allowance:
                undo(trial, count)
                continue
            busiest -= relief
            totals[STEPS] += moved + rings
            totals[RINGS] += rings
            totals[SCORE] += change + schedule.least_penalty * (moved + rings)
            _accept(task, state, count, schedule.budget)
        temperature *= cooling
        spare = schedule.budget - totals[STEPS]
        # The penalty rises fast over the budget, slowly just under it, and falls otherwise.
        turns = 4 if spare < 0 else 1 if spare <= schedule.budget // 200 else -1
        totals[PENALTY] = min(penalty * schedule.penalty_factor**turns, 1e30)
