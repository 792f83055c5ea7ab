"""Solves the linear assignment problem of travel and gravity, and checks it against its dual.

It is a multiscale method. A sample of the loads, in a rack that is shrunk to match, gives cell
prices (dual values) that are nearly right. Starting from those, few loads of the next larger sample
have to displace another.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.assignment.shortest_paths import (
    Network,
    PartialAssignment,
    augment,
    empty_matching,
    least_costs,
)
from solver.algorithms.instance import TIME, Instance, Z, mass_classes
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# Loads x kinds of cell. Beyond this the exact solver would take minutes.
_MOST_PAIRS = 2_000_000_000
# Each sample is three times the last. Fewer than 100 loads are quick without a sample.
_SMALLEST_SAMPLE, _GROWTH = 100, 3
# Loads between two checks of the stop flag.
_LOADS_PER_STEP = 128


class LinearPlan(NamedTuple):
    """`bound` is a lower bound on travel, gravity and penalties. `prices` are by open cell."""

    plan: Ints
    bound: float
    prices: Floats


def solve_linear(problem: Problem, task: Instance, run: Run) -> Ints | None:
    """None if the run was stopped, or the task is too large."""
    found = LinearSolver(problem, task).solve(run)
    return None if found is None else found.plan


def kinds_of_cell(problem: Problem, task: Instance) -> np.ndarray:
    """A number for each open cell, equal for cells that cost the same and admit the same loads."""
    time = task.cells[:, TIME] * task.per_second.any()
    height = task.cells[:, Z] * task.per_metre.any()
    return number_alike(problem.space.zone_pattern, height, time)


def number_alike(*columns: np.ndarray) -> np.ndarray:
    """Numbers the distinct rows of these columns from 0, in sorted order."""
    number = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        rank = np.unique(column, return_inverse=True)[1]
        number = np.unique(number * len(number) + rank, return_inverse=True)[1]
    return number


class LinearSolver:
    """Ignores dispersion. `home` is each load's open cell today, or NONE."""

    def __init__(self, problem: Problem, task: Instance, home: Ints | None = None) -> None:
        self._task, self._kind = task, kinds_of_cell(problem, task)
        _, example_cell, self._room = np.unique(self._kind, return_index=True, return_counts=True)
        home = np.full(len(task.mass), NONE, dtype=np.int32) if home is None else home
        self._has_home = home != NONE
        may_stay = task.zone_cells[task.zone, home] & (task.mass <= task.mass_limit[home])
        self._home = np.where(self._has_home & may_stay, home, NONE)

        limit = task.mass_limit[example_cell]
        mass_class = mass_classes(task.mass, limit)
        load_type = number_alike(task.zone, mass_class, task.per_second, task.per_metre)
        example_load = np.unique(load_type, return_index=True)[1]
        self._network = Network(
            time=task.cells[example_cell, TIME],
            height=task.cells[example_cell, Z],
            limit=limit,
            admits=np.ascontiguousarray(task.zone_cells[:, example_cell]),
            per_second=np.append(task.per_second[example_load], 0),
            per_metre=np.append(task.per_metre[example_load], 0),
            mass=np.append(task.mass[example_load], -np.inf),
            zone=np.append(task.zone[example_load], 0).astype(np.int32),
            load_type=np.append(load_type, len(example_load)).astype(np.int32),
            home=np.r_[np.where(self._home == NONE, NONE, self._kind[home]), NONE].astype(np.int32),
            penalties=np.zeros(len(load_type) + 1),
        )
        self._prices: Floats | None = None

    def solve(self, run: Run, penalty: float = 0.0) -> LinearPlan | None:
        """The best plan if each load that leaves its home costs `penalty` more.

        None if the run was stopped, or the task is too large. A later call starts from this one.
        """
        loads, kinds = len(self._home), len(self._room)
        if loads * kinds > _MOST_PAIRS:
            return None
        network = self._network._replace(penalties=np.append(penalty * self._has_home, 0.0))
        prices, stride = self._prices, 1
        if prices is None:
            prices = np.zeros(kinds)
            while loads >= _SMALLEST_SAMPLE * _GROWTH * stride:
                stride *= _GROWTH
        order = similar_together(self._task)
        while stride:
            sample = order[stride // 2 :: stride]
            room = np.diff(np.cumsum(self._room) * len(sample) // loads, prepend=0)
            matching = empty_matching(network, room, prices)
            if not _assign_all(network, matching, sample, run):
                return None
            prices, stride = matching.prices - matching.prices.min(), stride // _GROWTH
        self._prices = prices
        run.evaluations += loads * kinds
        plan = self._cells(matching.kind_of[:-1])
        return LinearPlan(plan, self._dual_bound(network, prices, plan), prices[self._kind])

    def _cells(self, kind_of: Ints) -> Ints:
        """Within its kind a load keeps its home, or takes the first cell that is left."""
        stays = kind_of == self._network.home[:-1]
        plan = np.where(stays, self._home, NONE).astype(np.int32)
        left = np.setdiff1d(np.arange(len(self._kind)), plan[stays])
        left = left[np.argsort(self._kind[left], kind="stable")]
        movers = np.flatnonzero(~stays)
        movers = movers[np.argsort(kind_of[movers], kind="stable")]
        kinds = kind_of[movers]
        rank = np.arange(len(movers)) - np.searchsorted(kinds, kinds)
        plan[movers] = left[np.searchsorted(self._kind[left], kinds) + rank]
        return plan

    def _dual_bound(self, network: Network, prices: Floats, plan: Ints) -> float:
        """The dual objective. Raises an error unless it equals the cost of the plan."""
        task, penalties = self._task, network.penalties[:-1]

        def costs(cells: Ints) -> Floats:
            return task.per_second * task.cells[cells, TIME] + task.per_metre * task.cells[cells, Z]

        least = np.empty(len(network.zone))
        least_costs(network, prices, np.empty(len(prices)), least)
        at_home = np.where(
            self._home == NONE, np.inf, costs(self._home) + prices[network.home[:-1]]
        )
        paid = np.minimum(least[network.load_type[:-1]] + penalties, at_home).sum()
        bound = paid - (prices * self._room).sum()
        reached = (costs(plan) + penalties * (plan != self._home)).sum()
        if abs(reached - bound) > 1e-9 * paid:
            raise RuntimeError(f"The duals prove {bound}, but the assignment costs {reached}.")
        return float(task.constant + min(bound, reached))


def similar_together(task: Instance) -> Ints:
    """The loads in an order in which every n-th one makes a representative sample."""
    loads = len(task.mass)
    strip = np.empty(loads, dtype=np.int64)
    strip[np.lexsort((task.per_metre, task.per_second))] = np.arange(loads) // np.sqrt(loads)
    return np.lexsort((task.per_second, task.per_metre, strip, task.zone)).astype(np.int32)


def _assign_all(network: Network, matching: PartialAssignment, loads: Ints, run: Run) -> bool:
    """False if stopped. Loads of a sample that do not fit its shrunken zones are left out."""

    def in_steps(waiting: np.ndarray, displace: bool) -> bool:
        for first in range(0, len(waiting), _LOADS_PER_STEP):
            if first and run.should_stop():
                return False
            step = waiting[first : first + _LOADS_PER_STEP].astype(np.int32)
            augment(network, matching, step, displace)
        return True

    loads = np.random.default_rng(0).permutation(loads)
    if not (in_steps(loads, False) and in_steps(loads[matching.kind_of[loads] == NONE], True)):
        return False
    # At the optimum a kind with free cells has no price. Dummy loads fill those that still do.
    matching.room[matching.prices == 0] = 0
    return in_steps(np.full(matching.room.sum(), len(network.load_type) - 1), True)
