"""The part of a cell's cost that is the same for every load of a block: price and distance."""

import math

import numpy as np

from solver.algorithms.bound.arrays import CellTable, SubproblemWorkspace
from solver.algorithms.instance import X, Y, Z
from solver.algorithms.jit.compiled import inlined, routine, unsigned
from solver.model.loads import NONE
from solver.model.rack import Floats

# In `SubproblemWorkspace.scalars`, after the centre's X, Y and Z.
MULTIPLIER, WEIGHT, RADIUS_SQUARED, PER_RADIUS, WORK = 3, 6, 7, 8, 9
CentreData = tuple[float, ...]


@inlined
def centre_data_of(work: SubproblemWorkspace) -> CentreData:
    """The centre and its parameters as a tuple, which loops can keep in registers."""
    v = work.scalars
    return v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]


@inlined
def shortened(centre_data: CentreData, squared: float) -> float:
    """A reduced distance whose mean over a box's corners is at most the distance from inside it."""
    left = squared - centre_data[RADIUS_SQUARED]
    root, line = math.sqrt(left if left > 0 else 0.0), left * centre_data[PER_RADIUS]
    return root if root < line else line


@inlined
def distance_cost(centre_data: CentreData, x: float, y: float, z: float) -> float:
    dx, dy, dz = x - centre_data[X], y - centre_data[Y], z - centre_data[Z]
    linear_part = (
        centre_data[MULTIPLIER + X] * dx
        + centre_data[MULTIPLIER + Y] * dy
        + centre_data[MULTIPLIER + Z] * dz
    )
    return centre_data[WEIGHT] * (shortened(centre_data, dx * dx + dy * dy + dz * dz) + linear_part)


@routine
def price_kinds(table: CellTable, prices: Floats, work: SubproblemWorkspace) -> None:
    """Fills `work.least` with the least cell cost of each kind."""
    centre_data, least, costs = centre_data_of(work), work.least, work.cell_cost
    x, y, z = table.cells[X], table.cells[Y], table.cells[Z]
    if table.alike and centre_data[MULTIPLIER + X] == 0:
        columns, nearest = table.first_cell[1], x[0]
        for column in range(columns):
            if abs(x[column] - centre_data[X]) < abs(nearest - centre_data[X]):
                nearest = x[column]
        y, z = table.y, table.z
        for kind in range(len(least)):
            least[kind] = distance_cost(centre_data, nearest, y[kind], z[kind])
        for kind in range(len(least)):
            least[kind] += prices[unsigned(kind * columns)]
        work.scalars[WORK] += 2.5 * len(least)
        return
    for cell in range(len(costs)):
        costs[cell] = prices[cell] + distance_cost(centre_data, x[cell], y[cell], z[cell])
    for kind in range(len(least)):
        lowest = np.inf
        for cell in range(table.first_cell[kind], table.first_cell[kind + 1]):
            cost = costs[unsigned(cell)]
            lowest = cost if cost < lowest else lowest
        least[kind] = lowest
    work.scalars[WORK] += 2 * (len(costs) + len(least))


@inlined
def _bring_forward(table: CellTable, work: SubproblemWorkspace, kind: int) -> None:
    """Put the cheapest of a kind's unused cells first among them."""
    first, end = table.first_cell[kind] + work.used[kind], table.first_cell[kind + 1]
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
    work.scalars[WORK] += 15 + 2 * (end - first)


@inlined
def take_cell(table: CellTable, prices: Floats, work: SubproblemWorkspace, kind: int) -> None:
    """Use the kind's cheapest unused cell. Its cells are priced only once one is wanted."""
    if work.used[kind] == NONE:
        centre_data, y, z = centre_data_of(work), table.y[kind], table.z[kind]
        for index in range(table.first_cell[kind], table.first_cell[kind + 1]):
            cell = unsigned(index)
            work.cell_cost[cell] = prices[cell] + distance_cost(
                centre_data, table.cells[X, cell], y, z
            )
            work.cell[cell] = cell
        work.used[kind] = 0
        _bring_forward(table, work, kind)
    work.used[kind] += 1
    _bring_forward(table, work, kind)


@inlined
def last_cost(table: CellTable, work: SubproblemWorkspace, kind: int) -> float:
    """The cost of the kind's most expensive cell in use."""
    return work.cell_cost[table.first_cell[kind] + work.used[kind] - 1]
