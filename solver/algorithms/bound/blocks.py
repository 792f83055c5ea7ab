"""The relaxed problem: blocks of loads that each choose cells alone, and pay a price for them.

Arrays over cells are indexed by column and slot. A slot is a row and a level, which is all that
travel, gravity and mass limits depend on.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.assignment import Assignment, empty_assignment
from solver.algorithms.instance import Instance, X, Y, Z
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Rack

PER_SECOND, PER_METRE, MASS = range(3)
# Beyond this many loads, a block's assignment is solved on a scale model of this size.
_GROUP_MODEL, _POOL_MODEL = 32, 160


class Layout(NamedTuple):
    column_x: Floats
    slot_y: Floats
    slot_z: Floats
    slot_time: Floats
    slot_limit: Floats


class Block(NamedTuple):
    """A group, or with `per_distance` 0 a pool of loads whose dispersion is left out."""

    loads: Floats  # a row a load: PER_SECOND, PER_METRE, MASS
    model: Floats  # the same for the scale model; the loads themselves if they are few
    usable: Flags
    anchors: Floats
    per_distance: float


class Scratch(NamedTuple):
    """One thread's working arrays."""

    cell_cost: Floats
    slot_cheapest: Floats
    slot_cost: Floats
    slot_price: Floats
    values: Floats
    picked: np.ndarray  # column and slot of some cells
    booked: np.ndarray
    keys: Floats
    slopes: Floats
    costs: Floats
    model_value: Floats
    assignment: Assignment


def layout_of(problem: Problem) -> Layout:
    rack = problem.rack
    slots = rack.rows * rack.levels
    return Layout(
        column_x=rack.positions[::slots, X].copy(),
        slot_y=rack.positions[:slots, Y].copy(),
        slot_z=rack.positions[:slots, Z].copy(),
        slot_time=rack.travel_times[:slots].copy(),
        slot_limit=problem.space.mass_limit.reshape(-1, slots).max(axis=0),
    )


def new_scratch(rack: Rack) -> Scratch:
    slots, widest = rack.rows * rack.levels, 12 * _POOL_MODEL
    return Scratch(
        cell_cost=np.empty((rack.columns, slots)),
        slot_cheapest=np.empty(slots),
        slot_cost=np.empty(slots),
        slot_price=np.empty(slots),
        values=np.empty(rack.size),
        picked=np.empty((rack.size, 2), dtype=np.int64),
        booked=np.empty((rack.size, 2), dtype=np.int64),
        keys=np.empty(rack.size),
        slopes=np.empty((rack.size, 3)),
        costs=np.empty((_POOL_MODEL, widest)),
        model_value=np.empty(_POOL_MODEL),
        assignment=empty_assignment(_POOL_MODEL, np.ones(widest)),
    )


def make_block(task: Instance, members: np.ndarray, usable: Flags, group: int | None) -> Block:
    loads = np.column_stack([task.per_second, task.per_metre, task.mass])[members]
    if group is None:
        return Block(loads, _scale_model(loads, _POOL_MODEL), usable, np.empty((0, 3)), 0.0)
    anchors = task.anchors[task.first_anchor[group] : task.first_anchor[group + 1]]
    return Block(loads, _scale_model(loads, _GROUP_MODEL), usable, anchors, task.per_distance)


def _scale_model(loads: Floats, size: int) -> Floats:
    """`size` typical loads, each standing for an equal share of similar ones."""
    if len(loads) <= size:
        return loads
    if size == 1:
        return np.array([[*loads[:, :MASS].mean(axis=0), loads[:, MASS].min()]])
    axis = loads[:, :MASS].std(axis=0).argmax()
    ordered = loads[np.lexsort((loads[:, MASS], loads[:, axis]))]
    half = size // 2
    cut = round(len(loads) * half / size)
    return np.vstack([_scale_model(ordered[:cut], half), _scale_model(ordered[cut:], size - half)])


def centre_box(block: Block, layout: Layout) -> Floats:
    """The lowest and highest corner of a box that holds the block's centroid in every plan."""
    columns, slots = block.usable.any(axis=1), block.usable.any(axis=0)
    axes = layout.column_x[columns], layout.slot_y[slots], layout.slot_z[slots]
    extremes = np.array([[axis.min() for axis in axes], [axis.max() for axis in axes]])
    movable = len(block.loads)
    return (block.anchors.sum(axis=0) + movable * extremes) / (len(block.anchors) + movable)


def middle_of_rack(column_x: Floats) -> tuple[float, float]:
    """Where all columns are alike, some best centre has its x in this range."""
    if len(column_x) < 4:
        return column_x[0], column_x[-1]
    reach = (column_x[2] - column_x[0]) / 2
    middles = (column_x[0] + column_x[-1]) / 2, (column_x[1] + column_x[-2]) / 2
    mirrored = len(column_x) % 2 == 0
    return min(middles) - reach, max(middles) + (0 if mirrored else reach)
