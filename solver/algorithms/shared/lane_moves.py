"""The Metropolis loop under shared rules. A move rearranges the loads of one or two lanes.

Its energy is the score, plus a price for each step of the work list, for each kilogram too many
on a beam or bay, and for each other broken rule. A single-deep rack has lanes of one cell.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.annealing.metropolis import (
    EXPONENTIAL_QUANTILES,
    GRADIENT,
    MOVE_KINDS,
    SPREAD,
    AnnealingState,
    propose,
    recentre,
)
from solver.algorithms.annealing.perturbation import EXACT_UP_TO
from solver.algorithms.balance import smoothing_level, term_change
from solver.algorithms.instance import Instance, X, Y, Z, distance, linear_cost, tally_work
from solver.algorithms.jit.compiled import inlined, kernel, routine, signed
from solver.algorithms.jit.scratch import aisle_scratch
from solver.algorithms.randomness import below, bits
from solver.algorithms.shared.arrays import Shared
from solver.algorithms.shared.rules import (
    blocked_demand,
    breaks_lane,
    lane_of,
    load_in,
    may_use,
    tally_relocations,
)
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# The rear and front of one lane, then those of another: their cells, or the loads in them.
Four = tuple[int, int, int, int]
# Beyond the kinds of move of the plain annealing: to a cell of about the same travel time, into
# the lane of a load of the same SKU, and back to where the load was.
_SIMILAR_TIME, _SAME_SKU, _BACK, _ALL_KINDS = MOVE_KINDS, MOVE_KINDS + 9, MOVE_KINDS + 13, 32
# Longer rings of stock are not counted, and so cost a step more than the search expects.
_LONGEST_RING = 8


class Guide(NamedTuple):
    """Where moves are proposed, and where the loads would be without a search."""

    neighbours: Ints
    by_time: Ints  # cells, the quickest first
    time_rank: Ints  # by cell
    sku_loads: Ints  # loads, SKU by SKU
    first_of_sku: Ints
    before: Ints  # by load: its cell in the plan without moves, or NONE


class Prices(NamedTuple):
    """In units of score. No move takes the work list beyond `most_steps`."""

    per_kilogram: Floats  # by support
    per_fault: float
    per_step: float
    per_change: float  # for each load that is not where it was `before`
    most_steps: int


@inlined
def _steps(shared: Shared, rear: int, front: int, behind: int, ahead: int) -> int:
    """One for each load of stock that comes here, and more where one must be set aside."""
    steps = 0
    if behind != NONE and shared.is_stock[behind] and shared.home[behind] != rear:
        steps += 1
    if ahead != NONE and shared.is_stock[ahead] and shared.home[ahead] != front:
        steps += 1
    if rear == NONE or front == NONE or behind == shared.owner[rear]:
        return steps
    was_behind, was_ahead = shared.owner[rear], shared.owner[front]
    if was_ahead != NONE:
        steps += 2 * (ahead == was_ahead) + (behind == was_ahead and was_behind != NONE)
    return steps + (was_behind != NONE and ahead == was_behind and behind != NONE)


@inlined
def _load_cost(
    task: Instance, shared: Shared, guide: Guide, prices: Prices, load: int, cell: int
) -> float:
    if load == NONE:
        return 0.0
    cost = linear_cost(task, load, cell) + prices.per_change * (guide.before[load] != cell)
    return cost if may_use(task, shared, load, cell) else cost + prices.per_fault


@inlined
def _lane_cost(
    task: Instance,
    shared: Shared,
    guide: Guide,
    prices: Prices,
    rear: int,
    front: int,
    behind: int,
    ahead: int,
) -> float:
    cost = _load_cost(task, shared, guide, prices, ahead, front)
    if shared.has_lanes:
        cost += _load_cost(task, shared, guide, prices, behind, rear)
        cost += shared.per_relocation * blocked_demand(shared, front, behind, ahead)
        cost += prices.per_fault * breaks_lane(task, shared, rear, front, behind, ahead)
    if prices.per_step:
        cost += prices.per_step * _steps(shared, rear, front, behind, ahead)
    return cost


@inlined
def _lane_work(
    task: Instance, shared: Shared, rear: int, front: int, behind: int, ahead: int
) -> float:
    work = shared.work_per_relocation * blocked_demand(shared, front, behind, ahead)
    work += task.per_cycle[behind] * task.cycle[rear] if behind != NONE else 0.0
    return work + (task.per_cycle[ahead] * task.cycle[front] if ahead != NONE else 0.0)


@inlined
def _is_small(task: Instance, load: int) -> bool:
    if load == NONE or task.group[load] == NONE:
        return False
    return task.group_size[task.group[load]] <= EXACT_UP_TO


@inlined
def _spread(task: Instance, groups: Floats, load: int, cell: int) -> float:
    """What a load in this cell adds to its group's spread, linearised about the group's centre."""
    if load == NONE or task.group[load] == NONE:
        return 0.0
    group, pull = task.group[load], 0.0
    for axis in (X, Y, Z):
        pull += groups[group, GRADIENT + axis] * task.cells[cell, axis]
    x, y, z = groups[group, X], groups[group, Y], groups[group, Z]
    return distance(task.cells, cell, x, y, z) + pull / task.group_size[group]


@routine
def _exact_spread_change(task: Instance, state: AnnealingState, old: Four, new: Four) -> float:
    """Recentres the small groups of the loads that have moved."""
    change = 0.0
    for slot in range(4):
        if new[slot] != old[slot] and _is_small(task, new[slot]):
            group = task.group[new[slot]]
            change -= state.groups[group, SPREAD]
            recentre(task, state.plan, state.groups, group)
            change += state.groups[group, SPREAD]
    return change


@inlined
def _rings(shared: Shared, plan: Ints, loads: Four) -> float:
    """How many rings of stock these loads are in. Each takes one more step."""
    rings = 0.0
    for first in loads:
        if first == NONE or shared.owner[plan[first]] == first:
            continue
        load, met = shared.owner[plan[first]] + 0, 1
        for _ in range(_LONGEST_RING):
            if (load == NONE) | (load == first):
                break
            met += load == loads[0] or load == loads[1] or load == loads[2] or load == loads[3]
            load = shared.owner[plan[load]] + 0
        rings += (load == first) / met
    return rings


@inlined
def _mass(task: Instance, load: int) -> float:
    return 0.0 if load == NONE else task.mass[load]


@routine
def _rearrange(
    task: Instance,
    shared: Shared,
    state: AnnealingState,
    over: Floats,
    per_kilogram: Floats,
    cells: Four,
    old: Four,
    new: Four,
) -> float:
    """Puts the `new` loads in the cells. Returns the change in the price of the excess mass."""
    change = 0.0
    for slot in range(4):
        load = new[slot]
        if load == old[slot]:
            continue
        state.holder[cells[slot]] = load
        if load != NONE:
            state.plan[load] = cells[slot]
        for kind in range(2 * shared.has_limits):
            support = shared.supports[kind, cells[slot]]
            excess = max(over[support], 0.0)
            over[support] += _mass(task, load) - _mass(task, old[slot])
            change += per_kilogram[support] * (max(over[support], 0.0) - excess)
    return change


@inlined
def _target(
    task: Instance, shared: Shared, guide: Guide, state: AnnealingState, load: int, kind: int
) -> int:
    drawn = signed(bits(state.stream) >> np.uint64(8))
    if kind >= _BACK and guide.before[load] != NONE and guide.before[load] != state.plan[load]:
        return guide.before[load] + 0
    if _SAME_SKU <= kind < _BACK and shared.has_lanes:
        first, end = guide.first_of_sku[shared.sku[load]], guide.first_of_sku[shared.sku[load] + 1]
        twin = guide.sku_loads[first + ((drawn & 0xFFFFF) * (end - first) >> 20)]
        if twin != load and shared.mate[state.plan[twin]] != NONE:
            return shared.mate[state.plan[twin]] + 0
    if kind < _SIMILAR_TIME:
        return propose(task, guide.neighbours, state, load, kind, drawn) + 0
    # The distance in rank is up to the whole rack, a quarter of it, a sixteenth or less.
    cells = len(guide.by_time)
    reach = max(cells >> (2 * (drawn >> 24 & 3)), min(cells, 16))
    lowest = min(max(guide.time_rank[state.plan[load]] - reach // 2, 0), cells - reach)
    return guide.by_time[lowest + ((drawn & 0xFFFFF) * reach >> 20)] + 0


@inlined
def _swapped(cells: Four, loads: Four, origin: int, target: int) -> Four:
    one = loads[0] if cells[0] == origin else loads[1]
    other = loads[2] if cells[2] == target else loads[3]
    return (
        other if cells[0] == origin else loads[0],
        other if cells[1] == origin else loads[1],
        one if cells[2] == target else loads[2],
        one if cells[3] == target else loads[3],
    )


@inlined
def _both_steps(shared: Shared, cells: Four, loads: Four) -> int:
    steps = _steps(shared, cells[0], cells[1], loads[0], loads[1])
    return steps + _steps(shared, cells[2], cells[3], loads[2], loads[3])


@kernel
def expected_steps(shared: Shared, plan: Ints, holder: Ints) -> float:
    """The length of the work list, as far as single lanes and short rings tell it."""
    steps = 0.0
    for cell in range(len(holder)):
        rear, front = lane_of(shared, cell)
        if cell == max(rear, front):
            steps += _steps(shared, rear, front, load_in(holder, rear), load_in(holder, front))
    for first in range(len(plan)):
        load, length = shared.owner[plan[first]] + 0, 1
        while load != NONE and load != first and length <= _LONGEST_RING:
            load, length = shared.owner[plan[load]] + 0, length + 1
        steps += (load == first and length > 1) / length
    return steps


@kernel
def anneal_lanes(
    task: Instance,
    shared: Shared,
    guide: Guide,
    state: AnnealingState,
    over: Floats,
    prices: Prices,
    steps: int,
    sweeps: int,
    temperature: float,
    smoothing: float,
) -> int:
    """Tries to move each load once per sweep. Returns the new number of `steps`.

    `over` has each support's mass less its room, and is kept up to date.
    """
    plan, holder, groups = state.plan, state.holder, state.groups
    work = aisle_scratch(len(task.fixed_work))
    level = less = more = 0.0
    for _ in range(sweeps):
        for group in range(len(groups)):
            recentre(task, plan, groups, group)
        if task.balanced:
            tally_work(task, plan, work)
            tally_relocations(task, shared, plan, holder, work)
            level = smoothing_level(work, smoothing)
        # One kind of move per sweep, so that the processor can predict the branches.
        kind, manner = below(state.stream, _ALL_KINDS), below(state.stream, 8)
        for load in range(len(plan)):
            origin, target = plan[load] + 0, _target(task, shared, guide, state, load, kind)
            rear, front = lane_of(shared, origin)
            is_one_lane = (target == rear) | (target == front)
            if is_one_lane and min(rear, front) == NONE:
                continue
            other_rear, other_front = (NONE, NONE) if is_one_lane else lane_of(shared, target)
            cells = rear, front, other_rear, other_front
            old = (
                load_in(holder, rear),
                load_in(holder, front),
                load_in(holder, other_rear),
                load_in(holder, other_front),
            )
            if is_one_lane:
                new = old[1], old[0], NONE, NONE
            elif manner < 2 and min(rear, front, other_rear, other_front) != NONE:
                new = old[2], old[3], old[0], old[1]
            else:
                new = _swapped(cells, old, origin, target)

            change = 0.0
            for lane in (0, 2):
                here, there = cells[lane], cells[lane + 1]
                behind, ahead = new[lane], new[lane + 1]
                cost = _lane_cost(task, shared, guide, prices, here, there, behind, ahead)
                # Mostly, each lane takes its two loads in the better order.
                if manner < 7 and not is_one_lane and min(here, there) != NONE:
                    turned = _lane_cost(task, shared, guide, prices, here, there, ahead, behind)
                    if turned < cost:
                        cost = turned
                        new = (
                            (ahead, behind, new[2], new[3])
                            if lane == 0
                            else (new[0], new[1], ahead, behind)
                        )
                change += cost - _lane_cost(
                    task, shared, guide, prices, here, there, old[lane], old[lane + 1]
                )

            in_small_groups = hope = 0.0
            for slot in range(4):
                if new[slot] == old[slot]:
                    continue
                if len(groups):
                    gained = task.per_distance * _spread(task, groups, new[slot], cells[slot])
                    lost = task.per_distance * _spread(task, groups, old[slot], cells[slot])
                    change += gained - lost
                    in_small_groups += gained * _is_small(task, new[slot])
                    in_small_groups -= lost * _is_small(task, old[slot])
                for kind_of_support in range(2 * shared.has_limits):
                    support = shared.supports[kind_of_support, cells[slot]]
                    hope += prices.per_kilogram[support] * max(over[support], 0.0)
            source, destination = task.aisle[origin] + 0, task.aisle[target] + 0
            if task.balanced:
                less = _lane_work(task, shared, rear, front, old[0], old[1])
                less -= _lane_work(task, shared, rear, front, new[0], new[1])
                more = _lane_work(task, shared, other_rear, other_front, new[2], new[3])
                more -= _lane_work(task, shared, other_rear, other_front, old[2], old[3])
                change += term_change(work, level, smoothing, source, less, destination, more)
            rings = _rings(shared, plan, old) if prices.per_step else 0.0
            allowance = temperature * EXPONENTIAL_QUANTILES[below(state.stream, 256)]
            # The estimate for small groups is rough, so half of it is given the benefit of doubt.
            hope += prices.per_step * rings + abs(in_small_groups) / 2
            if change - hope >= allowance:
                continue

            change += _rearrange(task, shared, state, over, prices.per_kilogram, cells, old, new)
            change += task.per_distance * _exact_spread_change(task, state, old, new)
            change -= in_small_groups
            added = 0
            if prices.per_step:
                added = math.floor(_rings(shared, plan, new) - rings + 0.5)
                change += prices.per_step * added
                added += _both_steps(shared, cells, new)
                added -= _both_steps(shared, cells, old)
            if change >= allowance or (added > 0 and steps + added > prices.most_steps):
                _rearrange(task, shared, state, over, prices.per_kilogram, cells, new, old)
                _exact_spread_change(task, state, new, old)
                continue
            steps += added
            if task.balanced:
                work[source] -= less
                work[destination] += more
                level = level if smoothing > 0 else smoothing_level(work, 0.0)
    return steps
