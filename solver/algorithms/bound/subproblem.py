"""The Lagrangian subproblem: one block's least cost around a given centre, and its cells.

The proof rests on `_dual_objective`, `distance_cost` and `price_kinds`. The other code only affects
how tight the bound is.
"""

import math

import numpy as np

from solver.algorithms.bound.arrays import (
    MASS,
    PER_METRE,
    PER_SECOND,
    BlockLoads,
    Blocks,
    CellTable,
    Subproblems,
    SubproblemWorkspace,
)
from solver.algorithms.bound.cell_costs import (
    MULTIPLIER,
    PER_RADIUS,
    RADIUS_SQUARED,
    WEIGHT,
    WORK,
    centre_data_of,
    distance_cost,
    price_kinds,
    shortened,
)
from solver.algorithms.bound.transportation import collect_bids, solve_transportation
from solver.algorithms.instance import X, Y, Z
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


@routine
def _fill_costs(table: CellTable, model: BlockLoads, block: int, work: SubproblemWorkspace) -> None:
    time, z, limit, first = table.time, table.z, table.limit, model.first[block]
    for entry in range(first, model.first[block + 1]):
        per_second, per_metre = model.values[PER_SECOND, entry], model.values[PER_METRE, entry]
        mass, admits = model.values[MASS, entry], table.admits[model.zone[entry]]
        costs = work.costs[entry - first]
        for kind in range(len(costs)):
            cost = per_second * time[kind] + per_metre * z[kind]
            costs[kind] = cost if admits[kind] & (mass <= limit[kind]) else np.inf
        work.scalars[WORK] += 0.5 * len(costs)


@routine
def _duals_of_loads(
    table: CellTable, loads: BlockLoads, first: int, end: int, work: SubproblemWorkspace
) -> float:
    """The sum of the highest feasible dual values of these loads, which are of one zone."""
    per_second, per_metre = loads.values[PER_SECOND][first:end], loads.values[PER_METRE][first:end]
    mass, dual = loads.values[MASS][first:end], work.load_dual
    for load in range(len(mass)):
        dual[load] = np.inf
    for kind in range(len(work.bid)):
        if table.admits[loads.zone[first], kind]:
            time, z, limit = table.time[kind], table.z[kind], table.limit[kind]
            charge = max(work.bid[kind], work.least[kind])
            for load in range(len(mass)):
                cost = per_second[load] * time + per_metre[load] * z + charge
                dual[load] = cost if (cost < dual[load]) & (mass[load] <= limit) else dual[load]
    total = 0.0
    for load in range(len(mass)):
        total += dual[load]
    work.scalars[WORK] += (10 + 0.3 * len(mass)) * len(work.bid)
    return total


@routine
def _dual_objective(
    table: CellTable, blocks: Blocks, block: int, prices: Floats, work: SubproblemWorkspace
) -> float:
    """The dual objective of the assignment subproblem."""
    loads, rows = blocks.loads, blocks.model.first[block + 1] - blocks.model.first[block]
    first, end, centre_data, total = (
        loads.first[block],
        loads.first[block + 1],
        centre_data_of(work),
        0.0,
    )
    collect_bids(work, rows)
    if rows == end - first:
        for row in range(rows):
            total += work.dual[row]
    else:
        for load in range(first + 1, end + 1):
            if load == end or loads.zone[load] != loads.zone[first]:
                total += _duals_of_loads(table, loads, first, load, work)
                first = load
    for kind in range(len(work.bid)):
        if work.bid[kind] > work.least[kind]:
            y, z = table.y[kind], table.z[kind]
            for cell in range(table.first_cell[kind], table.first_cell[kind + 1]):
                cost = prices[cell] + distance_cost(centre_data, table.cells[X, cell], y, z)
                total -= max(work.bid[kind] - cost, 0.0)
            work.scalars[WORK] += 5 * (table.first_cell[kind + 1] - table.first_cell[kind])
    for anchor in blocks.anchors[blocks.first_anchor[block] : blocks.first_anchor[block + 1]]:
        total += distance_cost(centre_data, anchor[X], anchor[Y], anchor[Z])
    return total


@inlined
def _point(
    table: CellTable, taken: Ints, anchors: Floats, index: int
) -> tuple[float, float, float]:
    if index < len(taken):
        cell = unsigned(taken[index])
        return table.cells[X, cell], table.cells[Y, cell], table.cells[Z, cell]
    anchor = anchors[index - len(taken)]
    return anchor[X], anchor[Y], anchor[Z]


@routine
def _describe(
    table: CellTable,
    blocks: Blocks,
    subproblems: Subproblems,
    number: int,
    work: SubproblemWorkspace,
) -> None:
    """Lists the cells that the model took, and computes their own centre, multiplier and cost."""
    block, centre_data, linear, count = subproblems.block[number], centre_data_of(work), 0.0, 0
    taken = subproblems.taken[subproblems.first_taken[number] : subproblems.first_taken[number + 1]]
    for row in range(blocks.model.first[block + 1] - blocks.model.first[block]):
        for index in range(work.kinds_held[row]):
            kind = work.held[row, index]
            linear += work.amount[row, index] * work.costs[row, kind]
            for place in range(min(work.used[kind], len(taken) - count)):
                taken[count] = work.cell[table.first_cell[kind] + place]
                count += 1
            work.used[kind] = NONE
    anchors = blocks.anchors[blocks.first_anchor[block] : blocks.first_anchor[block + 1]]
    size = len(taken) + len(anchors)
    sum_x = sum_y = sum_z = weights = radius_loss = charged = 0.0
    for index in range(size):
        x, y, z = _point(table, taken, anchors, index)
        squared = (x - centre_data[X]) ** 2 + (y - centre_data[Y]) ** 2 + (z - centre_data[Z]) ** 2
        radius_loss += math.sqrt(squared) - shortened(centre_data, squared)
        charged += distance_cost(centre_data, x, y, z)
        # A free x takes Weiszfeld's step towards the least sum of distances.
        weight = 1 / math.sqrt(squared + 1e-4) if blocks.in_strip[block] else 1.0
        sum_x, sum_y, sum_z, weights = sum_x + weight * x, sum_y + y, sum_z + z, weights + weight
    centre, multiplier, spread = (
        subproblems.own_centre[number],
        subproblems.own_multiplier[number],
        0.0,
    )
    centre[X] = 0.0 if table.folded else sum_x / weights
    centre[Y], centre[Z] = sum_y / size, sum_z / size
    for index in range(size):
        x, y, z = _point(table, taken, anchors, index)
        dx, dy, dz = centre[X] - x, centre[Y] - y, centre[Z] - z
        length = math.sqrt(dx * dx + dy * dy + dz * dz)
        spread, share = spread + length, 1 / ((length + 1e-6) * size)
        multiplier[X] += 0.0 if blocks.in_strip[block] else dx * share
        multiplier[Y], multiplier[Z] = multiplier[Y] + dy * share, multiplier[Z] + dz * share
    subproblems.cost[number] = linear + centre_data[WEIGHT] * spread
    subproblems.estimate[number] = (
        subproblems.lower[number] + centre_data[WEIGHT] * spread - charged
    )
    subproblems.radius_loss[number] = centre_data[WEIGHT] * radius_loss
    work.scalars[WORK] += 400 + 25 * size


@kernel
def solve_subproblems(
    table: CellTable,
    blocks: Blocks,
    prices: Floats,
    subproblems: Subproblems,
    prove: bool,
    work: SubproblemWorkspace,
) -> None:
    """A subproblem without starting duals uses those of the one before, if of the same block."""
    scalars, model = work.scalars, blocks.model
    for number in range(len(subproblems.block)):
        block, radius = subproblems.block[number], subproblems.radius[number]
        dual = subproblems.dual[subproblems.first_dual[number] : subproblems.first_dual[number + 1]]
        counts = model.amount[model.first[block] : model.first[block + 1]]
        for axis in range(3):
            scalars[axis], scalars[MULTIPLIER + axis] = (
                subproblems.centre[number, axis],
                subproblems.multiplier[number, axis],
            )
        scalars[WEIGHT], scalars[WORK] = blocks.per_distance[block], 0.0
        scalars[RADIUS_SQUARED], scalars[PER_RADIUS] = radius * radius, 1 / (radius + 1e-100)
        follows = number > 0 and block == subproblems.block[number - 1]
        if not follows:
            _fill_costs(table, model, block, work)
        guessed = not math.isnan(dual[0])
        for row in range(len(counts) if guessed else 0):
            work.dual[row] = dual[row]
        price_kinds(table, prices, work)
        solve_transportation(table, prices, work, counts, guessed or follows)
        for row in range(len(counts)):
            dual[row] = work.dual[row]
        if prove:
            subproblems.lower[number] = _dual_objective(table, blocks, block, prices, work)
        _describe(table, blocks, subproblems, number, work)
        subproblems.work[number] = scalars[WORK]
