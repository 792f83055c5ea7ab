"""Prices that make each load's choice of cell its own affair.

A load pays the cell's rent, and a price if it leaves home. Its category's centre is held still,
and the busiest crane is replaced by a weighted mean of all cranes.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, X, Y, Z, distance
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints

# Rows of `Market.kinds`, after X (unused), Y, Z and TIME. WORK is cycle x the aisle's share.
WORK, LIMIT = 4, 5
# Columns of `Market.centres`, after X, Y and Z. PULL, a vector no longer than 1, stands in for
# the way in which a centroid follows its loads.
PULL = 3


class Market(NamedTuple):
    """Cells of one kind admit the same loads, and differ only in their column and rent."""

    kinds: Floats  # a column a kind
    zone_kinds: Flags
    kind_of: Ints
    cells: Ints  # kind by kind
    first_cell: Ints
    rent: Floats  # by cell
    centres: Floats  # a row a group
    shares: Floats  # by aisle; they add up to 1


def new_market(problem: Problem, task: Instance) -> Market:
    rack = problem.rack
    key = problem.space.zone_pattern.astype(np.int64) * rack.aisles + task.aisle * task.balanced
    key = key * rack.size + problem.space.open_cells % (rack.rows * rack.levels)
    _, example, kind_of, counts = np.unique(key, True, True, True)
    kinds = np.vstack([task.cells[example].T, task.cycle[example], task.mass_limit[example]])
    market = Market(
        kinds=np.ascontiguousarray(kinds),
        zone_kinds=np.ascontiguousarray(task.zone_cells[:, example]),
        kind_of=kind_of.astype(np.int32),
        cells=np.argsort(kind_of, kind="stable").astype(np.int32),
        first_cell=np.cumsum([0, *counts]).astype(np.int32),
        rent=np.zeros(len(task.cells)),
        centres=np.zeros((len(task.group_size), PULL + 3)),
        shares=np.zeros(rack.aisles),
    )
    share_out(task, market, np.bincount(task.aisle, minlength=rack.aisles).clip(1e-3, 1))
    return market


def share_out(task: Instance, market: Market, weights: Floats) -> None:
    market.shares[:] = weights / weights.sum()
    example = market.cells[market.first_cell[:-1]]
    market.kinds[WORK] = task.cycle[example] * market.shares[task.aisle[example]]


def centres_of(task: Instance, plan: Ints) -> Floats:
    """Each group's centroid, and the pull at which no other centre would suit its loads better."""
    numbers = np.arange(len(task.group_size))
    group = np.r_[task.group[task.members], np.repeat(numbers, np.diff(task.first_anchor))]
    points = np.vstack([task.cells[plan[task.members], :TIME], task.anchors])

    def mean(values: Floats) -> Floats:
        sums = [np.bincount(group, axis, len(numbers)) for axis in values.T]
        return np.column_stack(sums) / task.group_size[:, None]

    centroids = mean(points)
    inwards = centroids[group] - points
    lengths = np.linalg.norm(inwards, axis=1, keepdims=True)
    return np.hstack([centroids, mean(inwards / (lengths + 1e-9))])


@inlined
def kind_cost(task: Instance, market: Market, load: int, kind: int) -> float:
    kinds = market.kinds
    return (
        task.per_second[load] * kinds[TIME, kind]
        + task.per_metre[load] * kinds[Z, kind]
        + task.per_cycle[load] * kinds[WORK, kind]
    )


@inlined
def kind_costs(task: Instance, market: Market, load: int, costs: Floats) -> None:
    """`kind_cost` of every kind, infinite where a rule forbids it."""
    times, heights, works = market.kinds[TIME], market.kinds[Z], market.kinds[WORK]
    second, metre, cycle = task.per_second[load], task.per_metre[load], task.per_cycle[load]
    for kind in range(len(times)):
        costs[kind] = second * times[kind] + metre * heights[kind] + cycle * works[kind]
    if task.restricted:
        inside, limits = market.zone_kinds[task.zone[load]], market.kinds[LIMIT]
        mass = task.mass[load]
        for kind in range(len(times)):
            costs[kind] = costs[kind] if inside[kind] & (mass <= limits[kind]) else math.inf


@inlined
def spread_cost(task: Instance, points: Floats, point: int, centres: Floats, group: int) -> float:
    """Never negative. About a group's centroid, the pulls on its loads add up to nothing."""
    if group == NONE:
        return 0.0
    row = unsigned(group)
    x, y, z = centres[row, X], centres[row, Y], centres[row, Z]
    return task.per_distance * (
        distance(points, point, x, y, z)
        + centres[row, PULL + X] * (points[point, X] - x)
        + centres[row, PULL + Y] * (points[point, Y] - y)
        + centres[row, PULL + Z] * (points[point, Z] - z)
    )
