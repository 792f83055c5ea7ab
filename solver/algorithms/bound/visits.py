"""What a block pays at least about a centre, and which cells it takes there.

`_proven` carries the proof, with `distance_cost` and `price_kinds`. The rest only guides.
"""

import math

import numpy as np

from solver.algorithms.bound.cell_costs import (
    PER_RADIUS,
    PULL,
    RADIUS_SQUARED,
    WEIGHT,
    WORK,
    distance_cost,
    price_kinds,
    shortened,
    view_of,
)
from solver.algorithms.bound.flow import collect_bids, place_model
from solver.algorithms.bound.tables import (
    MASS,
    PER_METRE,
    PER_SECOND,
    Blocks,
    Layout,
    Loads,
    Scratch,
    Visits,
)
from solver.algorithms.instance import X, Y, Z
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


@routine
def _fill_costs(layout: Layout, model: Loads, block: int, work: Scratch) -> None:
    time, z, limit, first = layout.time, layout.z, layout.limit, model.first[block]
    for entry in range(first, model.first[block + 1]):
        per_second, per_metre = model.values[PER_SECOND, entry], model.values[PER_METRE, entry]
        mass, admits = model.values[MASS, entry], layout.admits[model.zone[entry]]
        costs = work.costs[entry - first]
        for kind in range(len(costs)):
            cost = per_second * time[kind] + per_metre * z[kind]
            costs[kind] = cost if admits[kind] & (mass <= limit[kind]) else np.inf
        work.scene[WORK] += 0.5 * len(costs)


@routine
def _worth_of_loads(layout: Layout, loads: Loads, first: int, end: int, work: Scratch) -> float:
    """The sum over loads of one zone of their least cost, where each kind charges its bid."""
    per_second, per_metre = loads.values[PER_SECOND][first:end], loads.values[PER_METRE][first:end]
    mass, worth = loads.values[MASS][first:end], work.load_worth
    for load in range(len(mass)):
        worth[load] = np.inf
    for kind in range(len(work.bid)):
        if layout.admits[loads.zone[first], kind]:
            time, z, limit = layout.time[kind], layout.z[kind], layout.limit[kind]
            charge = max(work.bid[kind], work.least[kind])
            for load in range(len(mass)):
                cost = per_second[load] * time + per_metre[load] * z + charge
                worth[load] = cost if (cost < worth[load]) & (mass[load] <= limit) else worth[load]
    total = 0.0
    for load in range(len(mass)):
        total += worth[load]
    work.scene[WORK] += (10 + 0.3 * len(mass)) * len(work.bid)
    return total


@routine
def _proven(layout: Layout, blocks: Blocks, block: int, prices: Floats, work: Scratch) -> float:
    """The loads' worth, less what each kind's bid exceeds the cost of its cells by."""
    loads, rows = blocks.loads, blocks.model.first[block + 1] - blocks.model.first[block]
    first, end, view, total = loads.first[block], loads.first[block + 1], view_of(work), 0.0
    collect_bids(work, rows)
    if rows == end - first:
        for row in range(rows):
            total += work.worth[row]
    else:
        for load in range(first + 1, end + 1):
            if load == end or loads.zone[load] != loads.zone[first]:
                total += _worth_of_loads(layout, loads, first, load, work)
                first = load
    for kind in range(len(work.bid)):
        if work.bid[kind] > work.least[kind]:
            y, z = layout.y[kind], layout.z[kind]
            for cell in range(layout.first_cell[kind], layout.first_cell[kind + 1]):
                cost = prices[cell] + distance_cost(view, layout.cells[X, cell], y, z)
                total -= max(work.bid[kind] - cost, 0.0)
            work.scene[WORK] += 5 * (layout.first_cell[kind + 1] - layout.first_cell[kind])
    for anchor in blocks.anchors[blocks.first_anchor[block] : blocks.first_anchor[block + 1]]:
        total += distance_cost(view, anchor[X], anchor[Y], anchor[Z])
    return total


@inlined
def _point(layout: Layout, taken: Ints, anchors: Floats, index: int) -> tuple[float, float, float]:
    if index < len(taken):
        cell = unsigned(taken[index])
        return layout.cells[X, cell], layout.cells[Y, cell], layout.cells[Z, cell]
    anchor = anchors[index - len(taken)]
    return anchor[X], anchor[Y], anchor[Z]


@routine
def _describe(layout: Layout, blocks: Blocks, visits: Visits, visit: int, work: Scratch) -> None:
    """List the cells that the model took, and find their own centre, pull and cost."""
    block, view, linear, count = visits.block[visit], view_of(work), 0.0, 0
    taken = visits.taken[visits.first_taken[visit] : visits.first_taken[visit + 1]]
    for row in range(blocks.model.first[block + 1] - blocks.model.first[block]):
        for index in range(work.kinds_held[row]):
            kind = work.held[row, index]
            linear += work.amount[row, index] * work.costs[row, kind]
            for place in range(min(work.used[kind], len(taken) - count)):
                taken[count] = work.cell[layout.first_cell[kind] + place]
                count += 1
            work.used[kind] = NONE
    anchors = blocks.anchors[blocks.first_anchor[block] : blocks.first_anchor[block + 1]]
    size = len(taken) + len(anchors)
    sum_x = sum_y = sum_z = weights = blur = charged = 0.0
    for index in range(size):
        x, y, z = _point(layout, taken, anchors, index)
        squared = (x - view[X]) ** 2 + (y - view[Y]) ** 2 + (z - view[Z]) ** 2
        blur += math.sqrt(squared) - shortened(view, squared)
        charged += distance_cost(view, x, y, z)
        # A free x takes Weiszfeld's step towards the least sum of distances.
        weight = 1 / math.sqrt(squared + 1e-4) if blocks.in_strip[block] else 1.0
        sum_x, sum_y, sum_z, weights = sum_x + weight * x, sum_y + y, sum_z + z, weights + weight
    centre, pull, spread = visits.own_centre[visit], visits.own_pull[visit], 0.0
    centre[X] = 0.0 if layout.folded else sum_x / weights
    centre[Y], centre[Z] = sum_y / size, sum_z / size
    for index in range(size):
        x, y, z = _point(layout, taken, anchors, index)
        dx, dy, dz = centre[X] - x, centre[Y] - y, centre[Z] - z
        length = math.sqrt(dx * dx + dy * dy + dz * dz)
        spread, share = spread + length, 1 / ((length + 1e-6) * size)
        pull[X] += 0.0 if blocks.in_strip[block] else dx * share
        pull[Y], pull[Z] = pull[Y] + dy * share, pull[Z] + dz * share
    visits.cost[visit] = linear + view[WEIGHT] * spread
    visits.ceiling[visit] = visits.lower[visit] + view[WEIGHT] * spread - charged
    visits.blur[visit] = view[WEIGHT] * blur
    work.scene[WORK] += 400 + 25 * size


@kernel
def pay_visits(
    layout: Layout, blocks: Blocks, prices: Floats, visits: Visits, prove: bool, work: Scratch
) -> None:
    """A visit with no guess at its worth starts from the one before, if that was of its block."""
    scene, model = work.scene, blocks.model
    for visit in range(len(visits.block)):
        block, radius = visits.block[visit], visits.radius[visit]
        worth = visits.worth[visits.first_worth[visit] : visits.first_worth[visit + 1]]
        counts = model.amount[model.first[block] : model.first[block + 1]]
        for axis in range(3):
            scene[axis], scene[PULL + axis] = visits.centre[visit, axis], visits.pull[visit, axis]
        scene[WEIGHT], scene[WORK] = blocks.per_distance[block], 0.0
        scene[RADIUS_SQUARED], scene[PER_RADIUS] = radius * radius, 1 / (radius + 1e-100)
        follows = visit > 0 and block == visits.block[visit - 1]
        if not follows:
            _fill_costs(layout, model, block, work)
        guessed = not math.isnan(worth[0])
        for row in range(len(counts) if guessed else 0):
            work.worth[row] = worth[row]
        price_kinds(layout, prices, work)
        place_model(layout, prices, work, counts, guessed or follows)
        for row in range(len(counts)):
            worth[row] = work.worth[row]
        if prove:
            visits.lower[visit] = _proven(layout, blocks, block, prices, work)
        _describe(layout, blocks, visits, visit, work)
        visits.work[visit] = scene[WORK]
