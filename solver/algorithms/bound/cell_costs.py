"""The part of a cell's cost that is the same for every load of a block: price and distance."""

import math

import numpy as np

from solver.algorithms.bound.tables import Layout, Scratch
from solver.algorithms.instance import X, Y, Z
from solver.algorithms.jit.compiled import inlined, routine, unsigned
from solver.model.loads import NONE
from solver.model.rack import Floats

# In `Scratch.scene`, after the centre's X, Y and Z.
PULL, WEIGHT, RADIUS_SQUARED, PER_RADIUS, WORK = 3, 6, 7, 8, 9
View = tuple[float, ...]


@inlined
def view_of(work: Scratch) -> View:
    """As a tuple, which loops can keep in registers."""
    v = work.scene
    return v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]


@inlined
def shortened(view: View, squared: float) -> float:
    """A distance so shortened that its mean over a box's corners is below that from within."""
    left = squared - view[RADIUS_SQUARED]
    root, line = math.sqrt(left if left > 0 else 0.0), left * view[PER_RADIUS]
    return root if root < line else line


@inlined
def distance_cost(view: View, x: float, y: float, z: float) -> float:
    dx, dy, dz = x - view[X], y - view[Y], z - view[Z]
    pulled = view[PULL + X] * dx + view[PULL + Y] * dy + view[PULL + Z] * dz
    return view[WEIGHT] * (shortened(view, dx * dx + dy * dy + dz * dz) + pulled)


@routine
def price_kinds(layout: Layout, prices: Floats, work: Scratch) -> None:
    """Note the least cost in each kind."""
    view, least, costs = view_of(work), work.least, work.cell_cost
    x, y, z = layout.cells[X], layout.cells[Y], layout.cells[Z]
    if layout.alike and view[PULL + X] == 0:
        columns, nearest = layout.first_cell[1], x[0]
        for column in range(columns):
            if abs(x[column] - view[X]) < abs(nearest - view[X]):
                nearest = x[column]
        y, z = layout.y, layout.z
        for kind in range(len(least)):
            least[kind] = distance_cost(view, nearest, y[kind], z[kind])
        for kind in range(len(least)):
            least[kind] += prices[unsigned(kind * columns)]
        work.scene[WORK] += 2.5 * len(least)
        return
    for cell in range(len(costs)):
        costs[cell] = prices[cell] + distance_cost(view, x[cell], y[cell], z[cell])
    for kind in range(len(least)):
        lowest = np.inf
        for cell in range(layout.first_cell[kind], layout.first_cell[kind + 1]):
            cost = costs[unsigned(cell)]
            lowest = cost if cost < lowest else lowest
        least[kind] = lowest
    work.scene[WORK] += 2 * (len(costs) + len(least))


@inlined
def _bring_forward(layout: Layout, work: Scratch, kind: int) -> None:
    """Put the cheapest of a kind's unused cells first among them."""
    first, end = layout.first_cell[kind] + work.used[kind], layout.first_cell[kind + 1]
    costs, cells, cheapest = work.cell_cost, work.cell, first
    if first == end:
        work.next_cost[kind] = np.inf
        return
    for index in range(first + 1, end):
        if costs[unsigned(index)] < costs[unsigned(cheapest)]:
            cheapest = index
    costs[first], costs[cheapest] = costs[cheapest], costs[first]
    cells[first], cells[cheapest] = cells[cheapest], cells[first]
    work.next_cost[kind] = costs[first]
    work.scene[WORK] += 15 + 2 * (end - first)


@inlined
def take_cell(layout: Layout, prices: Floats, work: Scratch, kind: int) -> None:
    """Use the kind's cheapest unused cell. Its cells are priced only once one is wanted."""
    if work.used[kind] == NONE:
        view, y, z = view_of(work), layout.y[kind], layout.z[kind]
        for index in range(layout.first_cell[kind], layout.first_cell[kind + 1]):
            cell = unsigned(index)
            work.cell_cost[cell] = prices[cell] + distance_cost(view, layout.cells[X, cell], y, z)
            work.cell[cell] = cell
        work.used[kind] = 0
        _bring_forward(layout, work, kind)
    work.used[kind] += 1
    _bring_forward(layout, work, kind)


@inlined
def last_cost(layout: Layout, work: Scratch, kind: int) -> float:
    """Of the dearest cell in use."""
    return work.cell_cost[layout.first_cell[kind] + work.used[kind] - 1]
