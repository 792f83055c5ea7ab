"""Orders moves so that the cranes can make each: no reach through a load, no overloaded beam.

It is a depth-first search over who waits for whom. A load moves once nothing is in its way.
Where loads wait for each other, one is set aside: at the I/O point, or else in a free bin.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.reslot.chains import IO_POINT, Route
from solver.model.beams import ROUNDING
from solver.model.lanes import holders
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# A list this many times as long as the loads that it moves is going round in circles.
_MOST_STEPS_PER_LOAD = 8
# What counts against a free bin, in seconds: each load that it hinders, and that no file names it.
_IN_THE_WAY, _UNCONFIRMED = 1e6, 1e5


class NoSequenceError(Exception):
    """A load has to be set aside, and there is no place for it."""


class _Wait(NamedTuple):
    """A load that must leave its bin first or, without `is_in_the_way`, reach its rear bin."""

    load: int
    is_in_the_way: bool


class Sequencer:
    """Carries the stock from today to `plan`. `routes` has each step's load, origin and target."""

    def __init__(self, problem: Problem, plan: Ints) -> None:
        self._rack, self._space, loads = problem.rack, problem.space, problem.loads
        self._beams, self._mass = problem.space.beams, loads.mass * ~loads.mass_guessed
        # Inbound loads come after all moves, so their bins count as empty.
        goal = np.where(loads.home == NONE, NONE, plan)
        self._goal: list[int] = goal.tolist()
        self._cell: list[int] = loads.home.tolist()
        self._holder = holders(loads.home, self._rack.size)
        self._final_holder = holders(goal, self._rack.size)
        self._mate: list[int] = self._rack.lane_mate.tolist()
        self._is_rear: list[bool] = self._rack.is_rear.tolist()
        self._room = self._beams.limit * ROUNDING - self._beams.mass(loads.home)
        self._final_room = self._beams.limit * ROUNDING - self._beams.mass(goal)
        self._aside: dict[int, None] = {}
        self._parked = NONE
        self._most_steps = _MOST_STEPS_PER_LOAD * int((goal != loads.home).sum())
        self.routes: list[Route] = []

    def carry_out(self, loads: list[int]) -> list[int]:
        """Takes these loads to their bins, with any that they wait for. Returns all that moved.

        Afterwards no load is set aside. Raises NoSequenceError if that cannot be done.
        """
        first = len(self.routes)
        for load in loads:
            self._finish(load)
            while self._aside:
                self._finish(self._parked if self._parked != NONE else next(iter(self._aside)))
        return [load for load, _, _ in self.routes[first:]]

    def overloads(self, loads: list[int]) -> bool:
        """Whether any of these loads is now on a beam or in a bay that is over its limit."""
        cells = [self._cell[load] for load in loads if self._cell[load] != NONE]
        return bool((self._room[self._beams.of_cell[:, cells]] < 0).any())

    def _finish(self, first: int) -> None:
        # Each load on the stack waits for the next. Its value: is it in the way of the one before?
        stack = {first: False}
        while stack:
            load = next(reversed(stack))
            if self._cell[load] == self._goal[load]:
                del stack[load]
            elif (wait := self._waits_for(load, stack)) is None:
                self._move_on(load, stack)
            elif wait.load not in stack and self._cell[wait.load] != self._goal[wait.load]:
                stack[wait.load] = wait.is_in_the_way
            elif wait.is_in_the_way:
                self._set_aside(wait.load, load, stack)
            elif stack.pop(load):
                # It waits for the load that goes behind it, which in turn waits for it.
                self._set_aside(load, next(reversed(stack)), stack)

    def _move_on(self, first: int, stack: dict[int, bool]) -> None:
        """Takes a load to its bin, and then each load that has only been waiting for that lane."""
        queue = [first]
        while queue:
            load = queue.pop()
            if load == NONE or self._cell[load] == self._goal[load] or self._waits_for(load, stack):
                continue
            ends = [cell for cell in (self._cell[load], self._goal[load]) if cell != IO_POINT]
            self._move(load, self._goal[load])
            lanes = [*ends, *(self._mate[cell] for cell in ends)]
            queue += [*self._holder[lanes].tolist(), *self._final_holder[lanes].tolist()]

    def _in_front_of(self, cell: int) -> int:
        is_rear = cell != IO_POINT and self._is_rear[cell]
        return int(self._holder[self._mate[cell]]) if is_rear else NONE

    def _waits_for(self, load: int, stack: dict[int, bool]) -> _Wait | None:
        origin, goal = self._cell[load], self._goal[load]
        for other in (self._in_front_of(origin), self._in_front_of(goal), int(self._holder[goal])):
            if other not in (NONE, load):
                return _Wait(other, True)
        if (rear := self._mate[goal]) != NONE and not self._is_rear[goal]:
            holder, final = int(self._holder[rear]), int(self._final_holder[rear])
            if holder not in (NONE, final, load):
                return _Wait(holder, True)
            if final not in (NONE, holder):
                return _Wait(final, False)
        if self._beams.apply:
            for kind, support in enumerate(self._beams.of_cell[:, goal].tolist()):
                is_on_it = origin != IO_POINT and self._beams.of_cell[kind, origin] == support
                if not is_on_it and self._mass[load] > self._room[support]:
                    return _Wait(self._makes_room(support, load, stack), True)
        return None

    def _makes_room(self, support: int, load: int, stack: dict[int, bool]) -> int:
        """The load that should leave a beam or bay first: one that can go soon, or a heavy one."""
        cells = self._beams.cells(support)
        held = self._holder[cells]
        leaving = held[(held != NONE) & (held != self._final_holder[cells])].tolist()
        if not leaving:
            raise NoSequenceError

        def effort(other: int) -> tuple[bool, bool, int, float]:
            goal, missing = self._goal[other], self._mass[load] - self._room[support]
            stays_on_it = support in self._beams.of_cell[:, goal]
            in_its_way = self._in_front_of(self._cell[other]), self._in_front_of(goal)
            waits = sum(one != NONE for one in (*in_its_way, self._holder[goal]))
            return stays_on_it, other in stack, waits, -min(self._mass[other], missing)

        return min(leaving, key=effort)

    def _set_aside(self, load: int, waiting: int, stack: dict[int, bool]) -> None:
        """Moves a load, or else the one in front of it, out of the way of the `waiting` load."""
        if (in_front := self._in_front_of(self._cell[load])) != NONE:
            load = in_front
        target = IO_POINT if self._parked == NONE else self._free_bin(load, waiting)
        if target is None:
            # A lighter load, or one of another zone, may find a bin and so free the I/O point.
            if (target := self._free_bin(self._parked, waiting, self._cell[load])) is None:
                raise NoSequenceError
            self._move(self._parked, target)
            target = IO_POINT
        self._move(load, target)
        if load in stack:
            stack[load] = False

    def _free_bin(self, load: int, waiting: int, *others: int) -> int | None:
        """The nearest bin that can take the load now, if possible one that no other load needs.

        It is in no lane that the `waiting` load uses, nor in that of any of the `others` (cells).
        """
        rack, space, beams, mass = self._rack, self._space, self._beams, self._mass[load]
        cells = space.open_cells[self._holder[space.open_cells] == NONE]
        origin, mates = self._cell[load], rack.lane_mate[cells]
        suits = space.zone_cells[space.zone[load], cells] & (mass <= space.mass_limit[cells])
        # A lane fills from the rear, and only as far as the crane can reach.
        is_rear_free = (self._holder[mates] == NONE) & (space.open_index[mates] != NONE)
        suits &= np.where(rack.is_rear[cells], self._holder[mates] == NONE, ~is_rear_free)
        for cell in (origin, self._cell[waiting], self._goal[waiting], *others):
            suits &= (cells != cell) & ((mates != cell) | (mates == NONE))
        # About how many loads it would keep waiting.
        is_unsettled = self._holder[mates] != self._final_holder[mates]
        hindered = 1.0 * (self._final_holder[cells] != NONE) + is_unsettled * (
            self._final_holder[mates] != NONE
        )
        hindered += 2 * (is_unsettled & (self._holder[mates] != NONE))
        if beams.apply:
            supports, awaited = beams.of_cell[:, cells], beams.of_cell[:, [self._goal[waiting]]]
            needed = mass + self._mass[waiting] * (supports == awaited)
            suits &= (needed <= self._room[supports]).all(axis=0) & ~beams.takes_no_more[cells]
            hindered += (mass > self._final_room[supports]).any(axis=0) / 2
        if not suits.any():
            return None
        cells, hindered = cells[suits], hindered[suits]
        cost = _IN_THE_WAY * hindered + _UNCONFIRMED * space.unconfirmed[cells]
        for end in {origin, self._goal[load]} - {IO_POINT}:
            by_io_point = rack.travel_times[cells] + rack.travel_times[end] + 2 * rack.handling
            one_crane = rack.aisle_of[cells] == rack.aisle_of[end]
            cost += rack.travel_times[cells]
            cost += np.where(one_crane, rack.leg_times(cells, end), by_io_point)
        return int(cells[cost.argmin()])

    def _move(self, load: int, target: int) -> None:
        is_closed = target != IO_POINT and self._beams.takes_no_more[target]
        if is_closed or len(self.routes) >= self._most_steps:
            raise NoSequenceError
        origin = self._cell[load]
        for cell, holder, sign in ((origin, NONE, 1), (target, load, -1)):
            if cell == IO_POINT:
                self._parked = holder
            else:
                self._holder[cell] = holder
                if self._beams.apply:
                    self._room[self._beams.of_cell[:, cell]] += sign * self._mass[load]
        self._cell[load] = target
        if target == self._goal[load]:
            self._aside.pop(load, None)
        else:
            self._aside[load] = None
        self.routes.append((load, origin, target))
