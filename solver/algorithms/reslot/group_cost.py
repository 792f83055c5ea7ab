"""A lower bound on one group's cost at given multipliers, for every centre in a box."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import Instance, X, Y, Z
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.reslot.multipliers import CENTROID_MULTIPLIER, Multipliers, kind_costs
from solver.algorithms.reslot.stock import Stock
from solver.algorithms.selection import select
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

# Columns of a box, after its middle's X, Y and Z.
HALF, LOWER = 3, 6


class GroupWorkspace(NamedTuple):
    """One thread's working arrays. An option is a cell, or a load's staying at home."""

    costs: Floats  # by kind
    kind_least: Floats
    kind_excess: Floats
    values: Floats  # by option
    cells: Ints
    slopes: Floats
    keys: Floats


def new_workspace(task: Instance, multipliers: Multipliers) -> GroupWorkspace:
    kinds, options = multipliers.kinds.shape[1], len(task.cells) + len(task.group)
    costs, least, excess = np.zeros((3, kinds))
    values, keys = np.zeros((2, options))
    cells = np.zeros(options, dtype=np.int32)
    return GroupWorkspace(costs, least, excess, values, cells, np.zeros((options, 4)), keys)


@routine
def _least_sum(keys: Floats, count: int, wanted: int) -> tuple[float, float]:
    """The sum of the `wanted` smallest of the first `count` keys, and the largest of those."""
    largest, total = select(keys, count, wanted), 0.0
    for index in range(wanted):
        total += keys[index]
    return total, largest


@inlined
def _spread(task: Instance, points: Floats, point: int, box: Floats, centre_row: Floats) -> float:
    dx, dy, dz = points[point, X] - box[X], points[point, Y] - box[Y], points[point, Z] - box[Z]
    linear_part = (
        centre_row[CENTROID_MULTIPLIER + X] * dx
        + centre_row[CENTROID_MULTIPLIER + Y] * dy
        + centre_row[CENTROID_MULTIPLIER + Z] * dz
    )
    return task.per_distance * (math.sqrt(dx * dx + dy * dy + dz * dz) + linear_part)


@inlined
def _slopes(
    task: Instance, points: Floats, point: int, box: Floats, centre_row: Floats
) -> tuple[float, float, float]:
    """The change in the tangent of `_spread` along each axis, from the box's middle to its side."""
    dx, dy, dz = box[X] - points[point, X], box[Y] - points[point, Y], box[Z] - points[point, Z]
    inverse = 1 / (math.sqrt(dx * dx + dy * dy + dz * dz) + 1e-300)
    return (
        task.per_distance * (dx * inverse - centre_row[CENTROID_MULTIPLIER + X]) * box[HALF + X],
        task.per_distance * (dy * inverse - centre_row[CENTROID_MULTIPLIER + Y]) * box[HALF + Y],
        task.per_distance * (dz * inverse - centre_row[CENTROID_MULTIPLIER + Z]) * box[HALF + Z],
    )


@routine
def _list_options(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    penalty: float,
    group: int,
    box: Floats,
    work: GroupWorkspace,
) -> tuple[float, int, float, float]:
    """Lists the group's options with its centre in the box's middle (see docs/bound.md).

    The group pays a base cost plus one option per load. Returns the base, the number of options,
    the sum of those taken and the most expensive of those.
    """
    centre_row, values, costs = multipliers.centres[group], work.values, work.costs
    least, excess, cells = work.kind_least, work.kind_excess, len(task.cells)
    for kind in range(len(costs)):
        least[kind] = excess[kind] = math.inf
    for cell in range(cells):
        values[cell] = multipliers.prices[cell] + _spread(task, task.cells, cell, box, centre_row)
        work.cells[cell], kind = cell, unsigned(multipliers.kind_of[cell])
        least[kind] = min(least[kind], values[cell])

    base, count = 0.0, cells
    for member in range(task.first_member[group], task.first_member[group + 1]):
        load, own = task.members[member], math.inf
        kind_costs(task, multipliers, load, costs)
        for kind in range(len(costs)):
            if costs[kind] + least[kind] < own:
                own = costs[kind] + least[kind]
        home = stock.home[load]
        if home != NONE:
            stay = costs[multipliers.kind_of[home]] + values[home] - penalty
            # A load that would rather stay must not make its favourite cells look cheap to others.
            own = min(own, (own + stay) / 2)
            values[count], work.cells[count] = stay - own, home
            base, count = base + penalty, count + 1
        base += own
        for kind in range(len(costs)):
            over = costs[kind] - own
            excess[kind] = over if over < excess[kind] else excess[kind]
    for cell in range(cells):
        values[cell] += excess[unsigned(multipliers.kind_of[cell])]
    for anchor in range(task.first_anchor[group], task.first_anchor[group + 1]):
        base += _spread(task, task.anchors, anchor, box, centre_row)
    for option in range(count):
        work.keys[option] = values[option]
    wanted = task.first_member[group + 1] - task.first_member[group]
    total, costliest = _least_sum(work.keys, count, wanted)
    return base, count, total, costliest


@routine
def _bound_box(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    penalty: float,
    group: int,
    box: Floats,
    work: GroupWorkspace,
) -> float:
    """Sets the box's lower bound. Returns the bound at its middle."""
    base, count, total, costliest = _list_options(
        task, stock, multipliers, penalty, group, box, work
    )
    centre_row, slopes = multipliers.centres[group], work.slopes
    radius = math.sqrt(box[HALF + X] ** 2 + box[HALF + Y] ** 2 + box[HALF + Z] ** 2)
    # No option changes by more than twice the radius, so no corner takes a costlier one.
    reach = costliest + 4 * task.per_distance * radius
    highest = -math.inf
    close = 0
    for option in range(count):
        if work.values[option] <= reach:
            x, y, z = _slopes(task, task.cells, work.cells[option], box, centre_row)
            swing = abs(x) + abs(y) + abs(z)
            if work.values[option] <= costliest:
                highest = max(highest, work.values[option] + swing)
            slopes[close, X], slopes[close, Y], slopes[close, Z] = x, y, z
            slopes[close, 3] = work.values[option]
            close += 1
    kept = 0
    for row in range(close):
        swing = abs(slopes[row, X]) + abs(slopes[row, Y]) + abs(slopes[row, Z])
        if slopes[row, 3] - swing <= highest:
            for column in range(4):
                slopes[kept, column] = slopes[row, column]
            kept += 1
    anchors_x = anchors_y = anchors_z = 0.0
    for anchor in range(task.first_anchor[group], task.first_anchor[group + 1]):
        x, y, z = _slopes(task, task.anchors, anchor, box, centre_row)
        anchors_x, anchors_y, anchors_z = anchors_x + x, anchors_y + y, anchors_z + z

    lower, wanted = math.inf, task.first_member[group + 1] - task.first_member[group]
    for corner in range(8):
        x, y, z = 2.0 * (corner & 1) - 1, (corner & 2) - 1.0, (corner & 4) / 2 - 1
        for row in range(kept):
            work.keys[row] = (
                slopes[row, 3] + x * slopes[row, X] + y * slopes[row, Y] + z * slopes[row, Z]
            )
        anchors = x * anchors_x + y * anchors_y + z * anchors_z
        lower = min(lower, base + anchors + _least_sum(work.keys, kept, wanted)[0])
    box[LOWER] = max(box[LOWER], lower)
    return base + total


@kernel
def halve_boxes(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    penalty: float,
    group: int,
    boxes: Floats,
    count: int,
    best: Floats,
    tolerance: float,
    work: GroupWorkspace,
) -> int:
    """Branch and bound: halves the box with the lowest bound, until `boxes` is full or that bound
    is within `tolerance` of `best`, the cheapest centre seen. Returns the boxes filled."""
    while count < len(boxes):
        weakest = 0
        for index in range(1, count):
            if boxes[index, LOWER] < boxes[weakest, LOWER]:
                weakest = index
        box, twin = boxes[weakest], boxes[count]
        if box[LOWER] >= best[LOWER] - tolerance:
            break
        axis = X if box[HALF + X] >= box[HALF + Y] else Y
        axis = axis if box[HALF + axis] >= box[HALF + Z] else Z
        box[HALF + axis] /= 2
        for column in range(len(box)):
            twin[column] = box[column]
        box[axis] -= box[HALF + axis]
        twin[axis] += box[HALF + axis]
        for part in (box, twin):
            middle = _bound_box(task, stock, multipliers, penalty, group, part, work)
            if middle < best[LOWER]:
                best[X], best[Y], best[Z], best[LOWER] = part[X], part[Y], part[Z], middle
        count += 1
    return count


@kernel
def choose_cells(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    penalty: float,
    group: int,
    centre: Floats,
    chosen: Ints,
    work: GroupWorkspace,
) -> int:
    """Sets the bound of one `centre` and lists the cells taken. Returns how many loads stay."""
    base, count, total, costliest = _list_options(
        task, stock, multipliers, penalty, group, centre, work
    )
    centre[LOWER] = base + total
    taken = stays = 0
    for is_tied in (False, True):
        for option in range(count - 1, -1, -1):
            value = work.values[option]
            if taken < len(chosen) and (value == costliest if is_tied else value < costliest):
                chosen[taken] = work.cells[option]
                taken, stays = taken + 1, stays + (option >= len(task.cells))
    return stays
