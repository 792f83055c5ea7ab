"""Three ways to see the rack: its columns folded, all alike, or cell by cell."""

from typing import NamedTuple

import numpy as np

from solver.algorithms.assignment.linear import number_alike
from solver.algorithms.bound.tables import Layout, firsts
from solver.algorithms.instance import TIME, Instance, X, Y, Z
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints, Rack


class Stage(NamedTuple):
    """Cells of a class share a price. Each group's centre is sought from `low` to `high`."""

    layout: Layout
    price_class: Ints  # by the layout's cell
    open_class: np.ndarray  # by open cell
    low: Floats
    high: Floats
    in_strip: Flags


def columns_folded(problem: Problem, task: Instance) -> Stage:
    """As `columns_alike`, but no x of a centre is left to try."""
    stage = columns_alike(problem, task)
    stage.layout.cells[X] = np.tile(folded_x(column_x(problem.rack)), len(stage.layout.time))
    stage.low[:, X] = stage.high[:, X] = 0
    stage.in_strip[:] = True
    return stage._replace(layout=stage.layout._replace(folded=True))


def columns_alike(problem: Problem, task: Instance) -> Stage:
    """A slot is a row and a level. It gets a cell in every column, which admits what any of its
    open cells does, and one price. Then a group without stock is best near the rack's middle."""
    rack = problem.rack
    slot = number_alike(problem.space.open_cells % (rack.rows * rack.levels))
    layout, _ = _layout(task, slot)
    slots, across = len(layout.time), column_x(rack)
    cells = np.array([np.tile(across, slots), *np.repeat([layout.y, layout.z], rack.columns, 1)])
    layout = layout._replace(first_cell=firsts([rack.columns] * slots), cells=cells, alike=True)
    low, high = _centroid_ranges(task)
    in_strip = np.diff(task.first_anchor) == 0
    low[in_strip, X], high[in_strip, X] = middle_strip(across)
    price_class = np.repeat(np.arange(slots, dtype=np.int32), rack.columns)
    return Stage(layout, price_class, slot, low, high, in_strip)


def cell_by_cell(problem: Problem, task: Instance) -> Stage:
    """The rack as it is, with a price for each cell, or for each pair of mirror images."""
    rack, space = problem.rack, problem.space
    column, slot = np.divmod(space.open_cells, rack.rows * rack.levels)
    layout, order = _layout(task, number_alike(slot, space.zone_pattern))
    low, high = _centroid_ranges(task)
    patterns = _patterns(problem)
    if rack.columns % 2 == 0 and not len(task.anchors) and (patterns == patterns[::-1]).all():
        column = np.minimum(column, rack.columns - 1 - column)
        high[:, X] = np.maximum(column_x(rack).mean(), low[:, X])
    open_class = number_alike(slot, column)
    in_strip = np.zeros(len(low), dtype=bool)
    return Stage(layout, open_class[order].astype(np.int32), open_class, low, high, in_strip)


def odd_cells(problem: Problem) -> int:
    """How many cells are closed, or admit other loads, unlike most of their slot."""
    patterns = np.sort(_patterns(problem), axis=0)
    return int(np.count_nonzero(patterns != patterns[len(patterns) // 2]))


def column_x(rack: Rack) -> Floats:
    return rack.positions[:: rack.rows * rack.levels, X]


def middle_strip(across: Floats) -> tuple[float, float]:
    """For any x there is one in this range whose k-th nearest column is no farther, for every k."""
    if len(across) < 4:
        return across[0], across[-1]
    reach = (across[2] - across[0]) / 2
    middles = (across[0] + across[-1]) / 2, (across[1] + across[-2]) / 2
    mirrored = len(across) % 2 == 0
    return min(middles) - reach, max(middles) + (0 if mirrored else reach)


def folded_x(across: Floats) -> Floats:
    """Rising distances. The squares of the first k add up to no more than those of any k columns
    from any x."""
    least = np.full(len(across), np.inf)
    # The closest k columns are neighbours, and the rack repeats after two.
    for run in (across[first:] - across[first] for first in range(min(len(across), 2))):
        squares = np.cumsum(run**2) - np.cumsum(run) ** 2 / np.arange(1, len(run) + 1)
        least[: len(run)] = np.minimum(least[: len(run)], squares)
    return np.sqrt(np.sort(np.diff(least, prepend=0)))


def _patterns(problem: Problem) -> np.ndarray:
    """By column and slot."""
    patterns = np.full(problem.rack.size, NONE)
    patterns[problem.space.open_cells] = problem.space.zone_pattern
    return patterns.reshape(problem.rack.columns, -1)


def _layout(task: Instance, kind: np.ndarray) -> tuple[Layout, np.ndarray]:
    """Also the open cells in the layout's order."""
    order, first = np.argsort(kind, kind="stable"), firsts(np.bincount(kind))
    cells, starts = task.cells[order], first[:-1]
    layout = Layout(
        time=cells[starts, TIME],
        y=cells[starts, Y],
        z=cells[starts, Z],
        limit=np.maximum.reduceat(task.mass_limit[order], starts),
        admits=np.ascontiguousarray(np.logical_or.reduceat(task.zone_cells[:, order], starts, 1)),
        first_cell=first,
        cells=np.ascontiguousarray(cells[:, :TIME].T),
        alike=False,
        folded=False,
    )
    return layout, order


def _centroid_ranges(task: Instance) -> tuple[Floats, Floats]:
    """For each group the lowest and highest corner of a box that holds its centroid."""
    corners = np.zeros((2, len(task.zone_cells), 3))
    for zone in np.unique(task.zone[task.members]):
        inside = task.cells[task.zone_cells[zone], :TIME]
        corners[:, zone] = inside.min(axis=0), inside.max(axis=0)
    sums = np.add.reduceat(corners[:, task.zone[task.members]], task.first_member[:-1], axis=1)
    low, high = (sums + task.anchor_sum) / task.group_size[:, None]
    return low, high
