"""What a block pays at least, about one centre and over a box of centres.

Only `_dual_values` and `_least_over_corners` carry the proof. The rest looks for good values to
hand them, and any values at all give a valid bound.
"""

import math

import numpy as np

from solver.algorithms.assignment import assign
from solver.algorithms.bound.blocks import MASS, PER_METRE, PER_SECOND, Block, Layout, Scratch
from solver.algorithms.compiled import inlined, kernel, routine
from solver.algorithms.instance import X, Y, Z, distance
from solver.model.loads import NONE
from solver.model.rack import Floats

Point = tuple[float, float, float]
_GOLDEN = 0.6180339887498949


@routine
def select(values: Floats, count: int, rank: int) -> float:
    """Reorder values[:count] so that the `rank` smallest come first. Returns the last of them."""
    low, high, wanted = 0, count - 1, rank - 1
    while low < high:
        pivot, left, right = values[wanted], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < wanted:
            low = left
        if wanted < left:
            high = right
    return values[wanted]


@inlined
def _linear(layout: Layout, loads: Floats, load: int, slot: int) -> float:
    cost = (
        loads[load, PER_SECOND] * layout.slot_time[slot]
        + loads[load, PER_METRE] * layout.slot_z[slot]
    )
    return cost if loads[load, MASS] <= layout.slot_limit[slot] else np.inf


@routine
def _price_cells(layout: Layout, block: Block, prices: Floats, at: Point, work: Scratch) -> None:
    """The part of each cell's cost that is the same for every load: price and distance."""
    slots, cheapest, squares = len(layout.slot_y), work.slot_cheapest, work.slot_cost
    for slot in range(slots):
        cheapest[slot] = np.inf
        squares[slot] = (layout.slot_y[slot] - at[Y]) ** 2 + (layout.slot_z[slot] - at[Z]) ** 2
    for column in range(len(layout.column_x)):
        across = (layout.column_x[column] - at[X]) ** 2
        costs, usable, price = work.cell_cost[column], block.usable[column], prices[column]
        for slot in range(slots):
            cost = price[slot] + block.per_distance * math.sqrt(across + squares[slot])
            cost = cost if usable[slot] else np.inf
            costs[slot] = cost
            cheapest[slot] = cost if cost < cheapest[slot] else cheapest[slot]


@inlined
def _lower_slot_costs(
    layout: Layout, loads: Floats, load: int, value: float, costs: Floats
) -> None:
    for slot in range(len(costs)):
        cost = _linear(layout, loads, load, slot) - value
        costs[slot] = cost if cost < costs[slot] else costs[slot]


@inlined
def _fill(values: Floats, value: float) -> None:
    for index in range(len(values)):
        values[index] = value


@routine
def _dual_values(layout: Layout, loads: Floats, slot_price: Floats, slot_cost: Floats) -> float:
    """Give each load the value u of its cheapest slot, and each slot the least cost - u of any
    load. Then a load's cost in a slot is at least u + the slot's cost. Returns the sum of u."""
    _fill(slot_cost, np.inf)
    total = 0.0
    for load in range(len(loads)):
        value = np.inf
        for slot in range(len(slot_price)):
            cost = _linear(layout, loads, load, slot) + slot_price[slot]
            if cost < value:
                value = cost
        total += value
        _lower_slot_costs(layout, loads, load, value, slot_cost)
    return total


@routine
def _pick_cheapest(work: Scratch, wanted: int, margin: float) -> tuple[int, float]:
    """List the `wanted` cheapest cells and all within `margin` of them, in `picked` and `keys`.

    Returns how many are listed, and the cost of the last wanted one.
    """
    columns, slots = work.cell_cost.shape
    cutoff = 1e300
    if wanted <= slots:
        for slot in range(slots):
            work.values[slot] = work.slot_cost[slot] + work.slot_cheapest[slot]
        cutoff = min(select(work.values, slots, wanted) + margin, cutoff)
    count = 0
    for slot in range(slots):
        if work.slot_cost[slot] + work.slot_cheapest[slot] <= cutoff:
            for column in range(columns):
                key = work.slot_cost[slot] + work.cell_cost[column, slot]
                if key <= cutoff:
                    work.picked[count, 0], work.picked[count, 1] = column, slot
                    work.keys[count] = work.values[count] = key
                    count += 1
    last = select(work.values, count, min(wanted, count))
    kept = 0
    for index in range(count):
        work.picked[kept, 0], work.picked[kept, 1] = work.picked[index, 0], work.picked[index, 1]
        work.keys[kept] = work.keys[index]
        kept += work.keys[index] <= last + margin
    return kept, last


@routine
def _assign_model(layout: Layout, block: Block, work: Scratch, candidates: int) -> bool:
    """Assign the scale model to a like share of the picked cells, and note each load's value."""
    model, state = block.model, work.assignment
    rows = len(model)
    columns = min(max(candidates * rows // len(block.loads), rows), work.costs.shape[1])
    stride = candidates / columns
    for index in range(columns):
        # An irregular offset, so that the sample does not fall into step with the rack's grid.
        offset = index * _GOLDEN % 1 if columns < candidates else 0.5
        drawn = int((index + offset) * stride)
        column, slot = work.picked[drawn, 0], work.picked[drawn, 1]
        for row in range(rows):
            work.costs[row, index] = (
                _linear(layout, model, row, slot) + work.cell_cost[column, slot]
            )
        state.first_row[index], state.room[index], state.rent[index] = NONE, 1, 0.0
    if not assign(state, work.costs, columns, 0, rows):
        return False
    for row in range(rows):
        index = state.column_of[row]
        work.model_value[row] = work.costs[row, index] + state.rent[index]
    return True


@routine
def _model_values(layout: Layout, block: Block, prices: Floats, at: Point, work: Scratch) -> float:
    """Fill `cell_cost` and `slot_cost` from the scale model. Returns its sum of u."""
    model, loads = block.model, len(block.loads)
    _price_cells(layout, block, prices, at, work)
    total = _dual_values(layout, model, work.slot_cheapest, work.slot_cost)
    # Mass limits can leave the first candidates without a cell for some load.
    for wanted in (2 * loads + 8, 10 * loads + 40):
        candidates, _ = _pick_cheapest(work, wanted, 0.0)
        if candidates >= loads and _assign_model(layout, block, work, candidates):
            _fill(work.slot_cost, np.inf)
            total = 0.0
            for row in range(len(model)):
                total += work.model_value[row]
                _lower_slot_costs(layout, model, row, work.model_value[row], work.slot_cost)
            break
    return total


@routine
def _load_values(layout: Layout, block: Block, prices: Floats, at: Point, work: Scratch) -> float:
    """Fill `cell_cost` and `slot_cost` for the real loads. Returns their sum of u."""
    total = _model_values(layout, block, prices, at, work)
    if len(block.model) == len(block.loads):
        return total
    _, last = _pick_cheapest(work, len(block.loads), 0.0)
    for slot in range(len(work.slot_price)):
        work.slot_price[slot] = max(work.slot_cheapest[slot], last - work.slot_cost[slot])
    return _dual_values(layout, block.loads, work.slot_price, work.slot_cost)


@inlined
def _sum_of_smallest(values: Floats, count: int, wanted: int) -> float:
    select(values, count, wanted)
    total = 0.0
    for index in range(wanted):
        total += values[index]
    return total


@routine
def _least_over_corners(
    layout: Layout, block: Block, at: Point, half: Point, work: Scratch
) -> tuple[float, float]:
    """The block's cheapest cells, each distance replaced by its tangent plane at the box's middle.

    Returns the least sum at any corner, and the sum at the middle.
    """
    loads, weight = len(block.loads), block.per_distance
    # Within the box no tangent rises or falls by more than this.
    reach = weight * math.sqrt(half[X] ** 2 + half[Y] ** 2 + half[Z] ** 2)
    count, _ = _pick_cheapest(work, loads, 2 * reach)
    for index in range(count):
        column, slot = work.picked[index, 0], work.picked[index, 1]
        dx = at[X] - layout.column_x[column]
        dy, dz = at[Y] - layout.slot_y[slot], at[Z] - layout.slot_z[slot]
        scale = weight / (math.sqrt(dx * dx + dy * dy + dz * dz) + 1e-300)
        work.slopes[index, X], work.slopes[index, Y] = dx * scale, dy * scale
        work.slopes[index, Z] = dz * scale
        work.values[index] = work.keys[index]
    middle = _sum_of_smallest(work.values, count, loads)

    anchored = pull_x = pull_y = pull_z = 0.0
    for anchor in range(len(block.anchors)):
        length = distance(block.anchors, anchor, at[X], at[Y], at[Z])
        anchored += weight * length
        pull_x += (at[X] - block.anchors[anchor, X]) * weight / (length + 1e-300)
        pull_y += (at[Y] - block.anchors[anchor, Y]) * weight / (length + 1e-300)
        pull_z += (at[Z] - block.anchors[anchor, Z]) * weight / (length + 1e-300)

    least = middle
    for corner in range(8 if reach else 0):
        dx = half[X] if corner & 1 else -half[X]
        dy = half[Y] if corner & 2 else -half[Y]
        dz = half[Z] if corner & 4 else -half[Z]
        for index in range(count):
            slope = work.slopes[index]
            work.values[index] = work.keys[index] + slope[X] * dx + slope[Y] * dy + slope[Z] * dz
        pulled = pull_x * dx + pull_y * dy + pull_z * dz
        least = min(least, _sum_of_smallest(work.values, count, loads) + pulled)
    return least + anchored, middle + anchored


@kernel
def box_cost(
    layout: Layout, block: Block, prices: Floats, at: Point, half: Point, work: Scratch
) -> tuple[float, float]:
    """Lower bounds on the block's cost: for any centre within `half` of `at`, and at `at`."""
    total = _load_values(layout, block, prices, at, work)
    least, middle = _least_over_corners(layout, block, at, half, work)
    return total + least, total + middle


@kernel
def try_centre(
    layout: Layout, block: Block, prices: Floats, centre: Floats, work: Scratch
) -> tuple[float, int]:
    """Estimate the block's cost about `centre`, then step `centre` towards the cells it took.

    Returns the estimate and the number of those cells, which are left in `work.picked`.
    """
    at, loads = (centre[X], centre[Y], centre[Z]), len(block.loads)
    total = _load_values(layout, block, prices, at, work)
    count, last = _pick_cheapest(work, loads, 0.0)
    total -= (count - loads) * last
    x = y = z = weights = 0.0
    for index in range(count + len(block.anchors)):
        if index < count:
            column, slot = work.picked[index, 0], work.picked[index, 1]
            point = layout.column_x[column], layout.slot_y[slot], layout.slot_z[slot]
        else:
            anchor = block.anchors[index - count]
            point = anchor[X], anchor[Y], anchor[Z]
        length = math.sqrt(
            (point[X] - at[X]) ** 2 + (point[Y] - at[Y]) ** 2 + (point[Z] - at[Z]) ** 2
        )
        total += work.keys[index] if index < count else block.per_distance * length
        # Weiszfeld's step towards the point with the least sum of distances.
        weight = 1 / (length + 1e-3)
        x, y, z = x + weight * point[X], y + weight * point[Y], z + weight * point[Z]
        weights += weight
    centre[X], centre[Y], centre[Z] = x / weights, y / weights, z / weights
    return total, count
