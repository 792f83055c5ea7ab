"""A problem as flat arrays for the kernels, and the score in compiled form."""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.jit.scratch import aisle_scratch
from solver.algorithms.shared.arrays import Shared, shared_arrays
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints

X, Y, Z, TIME = range(4)


class Instance(NamedTuple):
    """The open cells and the movable loads of a problem, each numbered from 0.

    A plan in the kernels holds the open cell of each movable load. A group is a category whose
    dispersion the plan can change, and its anchors are its fixed loads.
    """

    cells: Floats  # one row per cell: X, Y, Z, TIME
    per_second: Floats  # by load: what one second of travel adds to the score
    per_metre: Floats  # by load: what one metre of height adds
    per_distance: float  # what one metre between a load and its group's centroid adds
    constant: float  # what the fixed loads add in every plan
    group: Ints  # by load, or NONE
    members: Ints  # loads, group by group
    first_member: Ints  # where each group starts in `members`
    anchors: Floats  # positions of the groups' fixed loads, group by group
    first_anchor: Ints
    anchor_sum: Floats
    group_size: Floats  # movable and fixed loads together
    restricted: bool  # whether a rule keeps any load out of any open cell
    mass: Floats
    mass_limit: Floats
    zone: Ints  # by load
    zone_cells: Flags  # by zone and cell: whether the zone's loads may use the cell
    zone_list: Ints  # cells, zone by zone
    first_in_zone: Ints
    fitting_plan: Ints  # any plan that keeps the rules
    balanced: bool  # whether the busiest crane's work is part of the score
    aisle: Ints  # by cell
    cycle: Floats  # seconds of a single cycle, by cell
    per_cycle: Floats  # by load: what one second of cycle adds to its crane's work, as score
    fixed_work: Floats  # by aisle: the crane's work for fixed loads, as score
    shared: Shared | None  # None unless a rule concerns several bins

    @property
    def relaxed(self) -> "Instance":
        """Without the limits of beams and bays, the order of lanes, and relocations."""
        return self._replace(shared=None)


def flatten(problem: Problem) -> Instance:
    rack, loads, space, objective = problem.rack, problem.loads, problem.space, problem.objective
    movable, fixed = loads.movable, np.flatnonzero(loads.fixed_cell != NONE)
    per_second = objective.factors.travel * loads.turnover
    per_metre = objective.factors.gravity * objective.mass_share

    categories = np.unique(loads.category[movable])
    categories = categories[categories != NONE]
    categories = categories[objective.category_sizes[categories] > 1]
    if objective.factors.dispersion == 0:
        categories = categories[:0]
    # One extra entry at the end, so that the index NONE (-1) gives NONE.
    group_of_category = np.full(len(loads.category_names) + 1, NONE, dtype=np.int32)
    group_of_category[categories] = np.arange(len(categories))
    group = group_of_category[loads.category]
    members, first_member = _by_group(group[movable], len(categories))
    anchored, first_anchor = _by_group(group[fixed], len(categories))
    anchors = rack.positions[loads.fixed_cell[fixed[anchored]]]
    anchor_sum = np.zeros((len(categories), 3))
    np.add.at(anchor_sum, group[fixed[anchored]], anchors)

    fixed_cells = loads.fixed_cell[fixed]
    in_fixed_categories = fixed[(group[fixed] == NONE) & (loads.category[fixed] != NONE)]
    constant = (
        (per_second[fixed] * objective.travel_times(loads.fixed_cell)[fixed]).sum()
        + (per_metre[fixed] * rack.positions[fixed_cells, Z]).sum()
        + objective.factors.dispersion
        * objective.dispersion(in_fixed_categories, loads.fixed_cell[in_fixed_categories])
    )
    per_cycle = objective.factors.busiest * loads.turnover
    fixed_work = per_cycle[fixed] * objective.cycle_times(loads.fixed_cell)[fixed]
    zone_cells = np.ascontiguousarray(space.zone_cells[:, space.open_cells])
    return Instance(
        cells=np.column_stack([rack.positions, rack.travel_times])[space.open_cells],
        per_second=per_second[movable],
        per_metre=per_metre[movable],
        per_distance=objective.factors.dispersion if len(categories) else 0.0,
        constant=float(constant),
        group=group[movable],
        members=members,
        first_member=first_member,
        anchors=anchors,
        first_anchor=first_anchor,
        anchor_sum=anchor_sum,
        group_size=objective.category_sizes[categories].astype(np.float64),
        restricted=space.restricted,
        mass=loads.mass[movable],
        mass_limit=space.mass_room[space.open_cells],
        zone=space.zone[movable],
        zone_cells=zone_cells,
        zone_list=np.nonzero(zone_cells)[1].astype(np.int32),
        first_in_zone=np.cumsum([0, *zone_cells.sum(axis=1)]).astype(np.int32),
        fitting_plan=problem.fitting_plan,
        balanced=bool(per_cycle.any()),
        aisle=rack.aisle_of[space.open_cells],
        cycle=rack.cycle_times[space.open_cells],
        per_cycle=per_cycle[movable],
        fixed_work=np.bincount(rack.aisle_of[fixed_cells], fixed_work, rack.aisles).astype(float),
        shared=shared_arrays(problem),
    )


def indifferent(task: Instance) -> Instance:
    """The same rules, with a score of 1 for every plan."""
    none = np.zeros(len(task.group))
    return task._replace(
        per_second=none,
        per_metre=none,
        per_cycle=none,
        per_distance=0.0,
        constant=1.0,
        balanced=False,
        group=np.full_like(task.group, NONE),
        group_size=task.group_size[:0],
        shared=task.shared and task.shared._replace(per_relocation=0.0),
    )


def is_linear(task: Instance) -> bool:
    """Whether each load's cost depends only on its own cell, as in an assignment problem."""
    return len(task.group_size) == 0 and not (task.balanced and task.per_cycle.any())


def mass_classes(masses: Floats, limits: Floats) -> np.ndarray:
    """For each mass, how many distinct limits it exceeds. One class may use the same cells."""
    return np.searchsorted(np.unique(limits), masses)


def _by_group(group: Ints, count: int) -> tuple[Ints, Ints]:
    order = np.argsort(group, kind="stable")
    order = order[group[order] != NONE]
    return order.astype(np.int32), np.searchsorted(group[order], range(count + 1)).astype(np.int32)


@inlined
def allowed(task: Instance, load: int, cell: int) -> bool:
    return task.zone_cells[task.zone[load], cell] & (task.mass[load] <= task.mass_limit[cell])


@inlined
def linear_cost(task: Instance, load: int, cell: int) -> float:
    return (
        task.per_second[load] * task.cells[cell, TIME] + task.per_metre[load] * task.cells[cell, Z]
    )


@inlined
def distance(points: Floats, point: int, x: float, y: float, z: float) -> float:
    dx, dy, dz = points[point, X] - x, points[point, Y] - y, points[point, Z] - z
    return math.sqrt(dx * dx + dy * dy + dz * dz)


@inlined
def centroid(task: Instance, plan: Ints, group: int) -> tuple[float, float, float]:
    x, y, z = task.anchor_sum[group, X], task.anchor_sum[group, Y], task.anchor_sum[group, Z]
    for member in range(task.first_member[group], task.first_member[group + 1]):
        cell = unsigned(plan[unsigned(task.members[unsigned(member)])])
        x += task.cells[cell, X]
        y += task.cells[cell, Y]
        z += task.cells[cell, Z]
    share = 1 / task.group_size[group]
    return x * share, y * share, z * share


@inlined
def spread_about(task: Instance, plan: Ints, group: int, x: float, y: float, z: float) -> float:
    """The sum of distances from a group's loads to a point."""
    total = 0.0
    for member in range(task.first_member[group], task.first_member[group + 1]):
        cell = unsigned(plan[unsigned(task.members[unsigned(member)])])
        total += distance(task.cells, cell, x, y, z)
    for anchor in range(task.first_anchor[group], task.first_anchor[group + 1]):
        total += distance(task.anchors, anchor, x, y, z)
    return total


@inlined
def tally_work(task: Instance, plan: Ints, work: Floats) -> float:
    """Fills `work` with each crane's work, and returns the largest: the score's fourth term."""
    for aisle in range(len(work)):
        work[aisle] = task.fixed_work[aisle]
    for load in range(len(plan)):
        cell = unsigned(plan[load])
        work[unsigned(task.aisle[cell])] += task.per_cycle[load] * task.cycle[cell]
    return most_work(work)


@inlined
def most_work(work: Floats) -> float:
    most = 0.0
    for aisle in range(len(work)):
        most = max(most, work[aisle])
    return most


@routine
def _busiest(task: Instance, plan: Ints) -> float:
    return tally_work(task, plan, aisle_scratch(len(task.fixed_work)))


@inlined
def evaluate(task: Instance, plan: Ints) -> float:
    linear = task.constant
    for load in range(len(plan)):
        linear += linear_cost(task, load, unsigned(plan[load]))
    spread = 0.0
    for group in range(len(task.group_size)):
        x, y, z = centroid(task, plan, group)
        spread += spread_about(task, plan, group, x, y, z)
    three_terms = linear + task.per_distance * spread
    return three_terms + _busiest(task, plan) if task.balanced else three_terms


@kernel
def score(task: Instance, plan: Ints) -> float:
    """The score of a plan, without relocations. Hot loops call `evaluate`, which is inlined."""
    return evaluate(task, plan)
