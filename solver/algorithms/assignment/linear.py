"""The exact optimum of travel and gravity, proven by its duals.

A sample of the loads in a rack shrunk to match gives rents that are nearly right. From those,
few loads of the next larger sample have to displace another.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.assignment.shortest_paths import (
    Market,
    Seating,
    cheapest,
    empty_seating,
    seat,
)
from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# Loads x kinds of cell. Beyond this the exact path would take minutes.
_MOST_PAIRS = 2_000_000_000
_SMALLEST_SAMPLE, _GROWTH = 100, 3
_LOADS_IN_A_STEP = 128


class LinearPlan(NamedTuple):
    """No plan's travel, gravity and tolls come to less than `bound`. `rent` is by open cell."""

    plan: Ints
    bound: float
    rent: Floats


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
    """Dispersion is left out. `home` is an open cell for each load, or NONE."""

    def __init__(self, problem: Problem, task: Instance, home: Ints | None = None) -> None:
        self._task, self._kind = task, kinds_of_cell(problem, task)
        _, a_cell, self._room = np.unique(self._kind, return_index=True, return_counts=True)
        home = np.full(len(task.mass), NONE, dtype=np.int32) if home is None else home
        self._has_home = home != NONE
        may_stay = task.zone_cells[task.zone, home] & (task.mass <= task.mass_limit[home])
        self._home = np.where(self._has_home & may_stay, home, NONE)

        limit = task.mass_limit[a_cell]
        strength = np.searchsorted(np.sort(limit), task.mass)
        sort = number_alike(task.zone, strength, task.per_second, task.per_metre)
        a_load = np.unique(sort, return_index=True)[1]
        self._market = Market(
            time=task.cells[a_cell, TIME],
            height=task.cells[a_cell, Z],
            limit=limit,
            admits=np.ascontiguousarray(task.zone_cells[:, a_cell]),
            per_second=np.append(task.per_second[a_load], 0),
            per_metre=np.append(task.per_metre[a_load], 0),
            mass=np.append(task.mass[a_load], -np.inf),
            zone=np.append(task.zone[a_load], 0).astype(np.int32),
            sort=np.append(sort, len(a_load)).astype(np.int32),
            home=np.r_[np.where(self._home == NONE, NONE, self._kind[home]), NONE].astype(np.int32),
            toll=np.zeros(len(sort) + 1),
        )
        self._rent: Floats | None = None

    def solve(self, run: Run, price: float = 0.0) -> LinearPlan | None:
        """The best plan if each load that leaves its home costs `price` more.

        None if the run was stopped, or the task is too large. A later call starts from this one.
        """
        loads, kinds = len(self._home), len(self._room)
        if loads * kinds > _MOST_PAIRS:
            return None
        market = self._market._replace(toll=np.append(price * self._has_home, 0.0))
        rent, stride = self._rent, 1
        if rent is None:
            rent = np.zeros(kinds)
            while loads >= _SMALLEST_SAMPLE * _GROWTH * stride:
                stride *= _GROWTH
        order = similar_together(self._task)
        while stride:
            sample = order[stride // 2 :: stride]
            room = np.diff(np.cumsum(self._room) * len(sample) // loads, prepend=0)
            seats = empty_seating(market, room, rent)
            if not _seat_all(market, seats, sample, run):
                return None
            rent, stride = seats.rent - seats.rent.min(), stride // _GROWTH
        self._rent = rent
        run.evaluations += loads * kinds
        plan = self._cells(seats.kind_of[:-1])
        return LinearPlan(plan, self._proof(market, rent, plan), rent[self._kind])

    def _cells(self, kind_of: Ints) -> Ints:
        """Within its kind a load keeps its home, or takes the first cell that is left."""
        stays = kind_of == self._market.home[:-1]
        plan = np.where(stays, self._home, NONE).astype(np.int32)
        left = np.setdiff1d(np.arange(len(self._kind)), plan[stays])
        left = left[np.argsort(self._kind[left], kind="stable")]
        movers = np.flatnonzero(~stays)
        movers = movers[np.argsort(kind_of[movers], kind="stable")]
        kinds = kind_of[movers]
        rank = np.arange(len(movers)) - np.searchsorted(kinds, kinds)
        plan[movers] = left[np.searchsorted(self._kind[left], kinds) + rank]
        return plan

    def _proof(self, market: Market, rent: Floats, plan: Ints) -> float:
        """What the loads pay, each in its cheapest cell, less all rents. It must meet the plan."""
        task, toll = self._task, market.toll[:-1]

        def costs(cells: Ints) -> Floats:
            return task.per_second * task.cells[cells, TIME] + task.per_metre * task.cells[cells, Z]

        least = np.empty(len(market.zone))
        cheapest(market, rent, np.empty(len(rent)), least)
        at_home = np.where(self._home == NONE, np.inf, costs(self._home) + rent[market.home[:-1]])
        paid = np.minimum(least[market.sort[:-1]] + toll, at_home).sum()
        bound = paid - (rent * self._room).sum()
        reached = (costs(plan) + toll * (plan != self._home)).sum()
        if abs(reached - bound) > 1e-9 * paid:
            raise RuntimeError(f"The duals prove {bound}, but the assignment costs {reached}.")
        return float(task.constant + min(bound, reached))


def similar_together(task: Instance) -> Ints:
    """The loads in such an order that every n-th makes a fair sample."""
    loads = len(task.mass)
    strip = np.empty(loads, dtype=np.int64)
    strip[np.lexsort((task.per_metre, task.per_second))] = np.arange(loads) // np.sqrt(loads)
    return np.lexsort((task.per_second, task.per_metre, strip, task.zone)).astype(np.int32)


def _seat_all(market: Market, seats: Seating, loads: Ints, run: Run) -> bool:
    """False if stopped. A sample may not fit its shrunken zones: such loads are left out."""

    def in_steps(waiting: np.ndarray, displace: bool) -> bool:
        for first in range(0, len(waiting), _LOADS_IN_A_STEP):
            if first and run.should_stop():
                return False
            step = waiting[first : first + _LOADS_IN_A_STEP].astype(np.int32)
            seat(market, seats, step, displace)
        return True

    loads = np.random.default_rng(0).permutation(loads)
    if not (in_steps(loads, False) and in_steps(loads[seats.kind_of[loads] == NONE], True)):
        return False
    # A kind with room may charge no rent. Vacancies fill the others, or draw loads into them.
    seats.room[seats.rent == 0] = 0
    return in_steps(np.full(seats.room.sum(), len(market.sort) - 1), True)
