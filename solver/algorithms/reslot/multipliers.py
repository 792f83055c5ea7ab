"""Lagrangian multipliers, which split the problem into one per load.

A load pays its cell's price, and a penalty if it leaves its home cell. Its category's centre is
held fixed, and the busiest crane is replaced by a weighted mean of all cranes.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, X, Y, Z, distance
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints

# Rows of `Multipliers.kinds`, after X (unused), Y, Z and TIME. WORK is cycle x crane weight.
WORK, LIMIT = 4, 5
# Columns of `Multipliers.centres`, after X, Y and Z. The multiplier of the constraint
# "centre = centroid" is a vector no longer than 1.
CENTROID_MULTIPLIER = 3


class Multipliers(NamedTuple):
    """Cells of one kind admit the same loads, and differ only in their column and price."""

    kinds: Floats  # one column per kind
    zone_kinds: Flags
    kind_of: Ints
    cells: Ints  # kind by kind
    first_cell: Ints
    prices: Floats  # by cell
    centres: Floats  # one row per group
    crane_weights: Floats  # by aisle; they add up to 1


def new_multipliers(problem: Problem, task: Instance) -> Multipliers:
    rack = problem.rack
    key = problem.space.zone_pattern.astype(np.int64) * rack.aisles + task.aisle * task.balanced
    key = key * rack.size + problem.space.open_cells % (rack.rows * rack.levels)
    key = key * 2 + rack.is_rear[problem.space.open_cells]
    _, example, kind_of, counts = np.unique(key, True, True, True)
    kinds = np.vstack([task.cells[example].T, task.cycle[example], task.mass_limit[example]])
    multipliers = Multipliers(
        kinds=np.ascontiguousarray(kinds),
        zone_kinds=np.ascontiguousarray(task.zone_cells[:, example]),
        kind_of=kind_of.astype(np.int32),
        cells=np.argsort(kind_of, kind="stable").astype(np.int32),
        first_cell=np.cumsum([0, *counts]).astype(np.int32),
        prices=np.zeros(len(task.cells)),
        centres=np.zeros((len(task.group_size), CENTROID_MULTIPLIER + 3)),
        crane_weights=np.zeros(rack.aisles),
    )
    set_crane_weights(
        task, multipliers, np.bincount(task.aisle, minlength=rack.aisles).clip(1e-3, 1)
    )
    return multipliers


def set_crane_weights(task: Instance, multipliers: Multipliers, weights: Floats) -> None:
    multipliers.crane_weights[:] = weights / weights.sum()
    example = multipliers.cells[multipliers.first_cell[:-1]]
    multipliers.kinds[WORK] = task.cycle[example] * multipliers.crane_weights[task.aisle[example]]


def centres_of(task: Instance, plan: Ints) -> Floats:
    """Each group's centroid, and the multiplier at which that is the best centre for its loads."""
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
def kind_cost(task: Instance, multipliers: Multipliers, load: int, kind: int) -> float:
    kinds = multipliers.kinds
    return (
        task.per_second[load] * kinds[TIME, kind]
        + task.per_metre[load] * kinds[Z, kind]
        + task.per_cycle[load] * kinds[WORK, kind]
    )


@inlined
def kind_costs(task: Instance, multipliers: Multipliers, load: int, costs: Floats) -> None:
    """`kind_cost` of every kind, infinite where a rule forbids it."""
    times, heights, works = multipliers.kinds[TIME], multipliers.kinds[Z], multipliers.kinds[WORK]
    second, metre, cycle = task.per_second[load], task.per_metre[load], task.per_cycle[load]
    for kind in range(len(times)):
        costs[kind] = second * times[kind] + metre * heights[kind] + cycle * works[kind]
    if task.restricted:
        inside, limits = multipliers.zone_kinds[task.zone[load]], multipliers.kinds[LIMIT]
        mass = task.mass[load]
        for kind in range(len(times)):
            costs[kind] = costs[kind] if inside[kind] & (mass <= limits[kind]) else math.inf


@inlined
def spread_cost(task: Instance, points: Floats, point: int, centres: Floats, group: int) -> float:
    """A load's distance term, which is never negative. Its linear part sums to 0 over a group."""
    if group == NONE:
        return 0.0
    row = unsigned(group)
    x, y, z = centres[row, X], centres[row, Y], centres[row, Z]
    return task.per_distance * (
        distance(points, point, x, y, z)
        + centres[row, CENTROID_MULTIPLIER + X] * (points[point, X] - x)
        + centres[row, CENTROID_MULTIPLIER + Y] * (points[point, Y] - y)
        + centres[row, CENTROID_MULTIPLIER + Z] * (points[point, Z] - z)
    )
