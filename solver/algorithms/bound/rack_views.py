"""Three relaxations of the rack, coarse to fine: columns folded, columns alike, cell by cell."""

from typing import NamedTuple

import numpy as np

from solver.algorithms.assignment.linear import number_alike
from solver.algorithms.bound.arrays import CellTable, firsts
from solver.algorithms.instance import TIME, Instance, X, Y, Z
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints, Rack


class RackView(NamedTuple):
    """Cells of one class share a price. Each group's centre lies between `low` and `high`."""

    table: CellTable
    price_class: Ints  # by cell of the table
    open_class: np.ndarray  # by open cell
    low: Floats
    high: Floats
    in_strip: Flags


def columns_folded(problem: Problem, task: Instance) -> RackView:
    """Like `columns_alike`, but the centre's x is eliminated and need not be searched."""
    view = columns_alike(problem, task)
    view.table.cells[X] = np.tile(folded_x(problem.rack), len(view.table.time))
    view.low[:, X] = view.high[:, X] = 0
    view.in_strip[:] = True
    return view._replace(table=view.table._replace(folded=True))


def columns_alike(problem: Problem, task: Instance) -> RackView:
    """Treats all columns as equal, so that a group without stock is best near the rack's middle.

    A slot is a row and a level. It gets one price, and a cell in every column that admits whatever
    any of the slot's open cells admits, at the time of the quickest of them.
    """
    rack = problem.rack
    slot = number_alike(problem.space.open_cells % (rack.rows * rack.levels))
    table, _ = _cell_table(task, slot)
    slots, across = len(table.time), column_x(rack)
    cells = np.array([np.tile(across, slots), *np.repeat([table.y, table.z], rack.columns, 1)])
    table = table._replace(first_cell=firsts([rack.columns] * slots), cells=cells, alike=True)
    low, high = _centroid_ranges(task)
    in_strip = np.diff(task.first_anchor) == 0
    low[in_strip, X], high[in_strip, X] = middle_strip(rack)
    price_class = np.repeat(np.arange(slots, dtype=np.int32), rack.columns)
    return RackView(table, price_class, slot, low, high, in_strip)


def cell_by_cell(problem: Problem, task: Instance) -> RackView:
    """The rack as it is, with a price for each cell, or for each pair of mirror images."""
    rack, space = problem.rack, problem.space
    column, slot = np.divmod(space.open_cells, rack.rows * rack.levels)
    table, order = _cell_table(task, number_alike(slot, space.zone_pattern, task.cells[:, TIME]))
    low, high = _centroid_ranges(task)
    patterns = _patterns(problem)
    if rack.columns % 2 == 0 and not len(task.anchors) and (patterns == patterns[::-1]).all():
        column = np.minimum(column, rack.columns - 1 - column)
        high[:, X] = np.maximum(column_x(rack).mean(), low[:, X])
    open_class = number_alike(slot, column)
    in_strip = np.zeros(len(low), dtype=bool)
    return RackView(table, open_class[order].astype(np.int32), open_class, low, high, in_strip)


def odd_cells(problem: Problem) -> int:
    """How many cells differ from most of their slot, by being closed or admitting other loads."""
    patterns = np.sort(_patterns(problem), axis=0)
    return int(np.count_nonzero(patterns != patterns[len(patterns) // 2]))


def column_x(rack: Rack) -> Floats:
    return rack.positions[:: rack.rows * rack.levels, X]


def middle_strip(rack: Rack) -> tuple[float, float]:
    """For any x there is one in this range whose k-th nearest column is no farther, for every k."""
    across, period = column_x(rack), rack.columns_per_aisle
    if len(across) < 2 * period:
        return across[0], across[-1]
    reach = (across[period] - across[0]) / 2
    middles = (across[0] + across[-1]) / 2, (across[1] + across[-2]) / 2
    mirrored = len(across) % 2 == 0
    return min(middles) - reach, max(middles) + (0 if mirrored else reach)


def folded_x(rack: Rack) -> Floats:
    """Rising distances. The squares of the first k add up to no more than those of any k columns
    from any x."""
    across, least = column_x(rack), np.full(rack.columns, np.inf)
    # The closest k columns are neighbours, and the rack repeats with each aisle.
    for run in (across[first:] - across[first] for first in rack.columns_of(0)):
        squares = np.cumsum(run**2) - np.cumsum(run) ** 2 / np.arange(1, len(run) + 1)
        least[: len(run)] = np.minimum(least[: len(run)], squares)
    return np.sqrt(np.sort(np.diff(least, prepend=0)))


def _patterns(problem: Problem) -> np.ndarray:
    """Each cell's `zone_pattern`, by column and slot. NONE for a closed cell."""
    patterns = np.full(problem.rack.size, NONE)
    patterns[problem.space.open_cells] = problem.space.zone_pattern
    return patterns.reshape(problem.rack.columns, -1)


def _cell_table(task: Instance, kind: np.ndarray) -> tuple[CellTable, np.ndarray]:
    """The table, and the open cells in its order."""
    order, first = np.argsort(kind, kind="stable"), firsts(np.bincount(kind))
    cells, starts = task.cells[order], first[:-1]
    table = CellTable(
        time=np.minimum.reduceat(cells[:, TIME], starts),
        y=cells[starts, Y],
        z=cells[starts, Z],
        limit=np.maximum.reduceat(task.mass_limit[order], starts),
        admits=np.ascontiguousarray(np.logical_or.reduceat(task.zone_cells[:, order], starts, 1)),
        first_cell=first,
        cells=np.ascontiguousarray(cells[:, :TIME].T),
        alike=False,
        folded=False,
    )
    return table, order


def _centroid_ranges(task: Instance) -> tuple[Floats, Floats]:
    """For each group the lowest and highest corner of a box that holds its centroid."""
    corners = np.zeros((2, len(task.zone_cells), 3))
    for zone in np.unique(task.zone[task.members]):
        inside = task.cells[task.zone_cells[zone], :TIME]
        corners[:, zone] = inside.min(axis=0), inside.max(axis=0)
    sums = np.add.reduceat(corners[:, task.zone[task.members]], task.first_member[:-1], axis=1)
    low, high = (sums + task.anchor_sum) / task.group_size[:, None]
    return low, high
