"""Among plans with the same score, chooses one that spreads the work over the cranes.

A position is a bin, or in a double-deep rack a whole lane. Positions of one kind score alike, so
their contents can be exchanged. The busiest contents choose first, and go to the crane that has
the least work so far (Graham's longest processing time rule).
"""

from collections import defaultdict

import numpy as np

from solver.algorithms.assignment.linear import number_alike
from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.reslot.chains import ROUNDING
from solver.model.lanes import holders
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# Under beam and bay limits an exchange can fail. Trying every position would take quadratic time.
_TRIES_PER_AISLE = 8


def spread_over_cranes(problem: Problem, task: Instance, plan: Ints) -> Ints:
    """`plan`, or one with the same score and less work for the busiest crane.

    Loads whose category is scored stay, since the distance between aisles counts for them.
    """
    if not problem.spread_work or task.balanced or problem.rack.aisles == 1:
        return plan
    space, objective = problem.space, problem.objective
    given = space.whole_plan(plan)
    positions = _positions(task, plan)
    contents = holders(plan, len(task.cells))[positions]
    seconds = (problem.loads.turnover * objective.cycle_times(given))[problem.loads.movable]
    work = np.r_[seconds, 0.0][contents].sum(axis=1)
    aisle = task.aisle[positions[:, 0]]
    others = objective.aisle_work(given) - np.bincount(aisle, work, problem.rack.aisles)
    kinds = number_alike(
        *space.zone_pattern[positions].T,
        task.cells[positions[:, 0], TIME],
        task.cells[positions[:, 0], Z] * task.per_metre.any(),
    )
    limits = _Limits(task, plan, positions, contents)
    contents = contents[_exchanged(kinds.tolist(), aisle.tolist(), work, others, limits)]

    spread = plan.copy()
    spread[contents[contents != NONE]] = positions[contents != NONE]
    new = space.whole_plan(spread)
    is_better = objective.aisle_work(new).max() < objective.aisle_work(given).max() * (1 - ROUNDING)
    # An exchange can make room on the beam behind a front load, which would then have to go back.
    return spread if is_better and not space.breaks_a_rule(new).any() else plan


def _positions(task: Instance, plan: Ints) -> Ints:
    """One row of open cells for each position whose contents may be exchanged."""
    positions = np.arange(len(task.cells), dtype=np.int32)[:, None]
    stays = np.zeros(len(task.cells), dtype=bool)
    stays[plan[task.group != NONE]] = True
    if (shared := task.shared) is not None:
        stays |= shared.takes_no_more
        if shared.has_lanes:
            positions = np.c_[positions, shared.mate][shared.is_rear & (shared.mate != NONE)]
    return positions[~stays[positions].any(axis=1)]


class _Limits:
    """What each beam and bay can still take. Positions are numbered by their row."""

    def __init__(self, task: Instance, plan: Ints, positions: Ints, contents: Ints) -> None:
        self._apply = task.shared is not None and task.shared.has_limits
        if task.shared is not None and self._apply:
            supports, room = task.shared.supports, task.shared.room
            carried = np.bincount(supports[:, plan].ravel(), np.tile(task.mass, 2), len(room))
            self._room: list[float] = (room - carried).tolist()
            self._supports: list[list[int]] = np.hstack([*supports[:, positions]]).tolist()
            self._mass: list[list[float]] = np.tile(np.r_[task.mass, 0.0][contents], 2).tolist()

    def exchange(self, one: int, other: int) -> bool:
        """False, and no change, if a limit forbids it. The two are in different aisles."""
        if not self._apply:
            return True
        room, mass = self._room, self._mass
        gains = [theirs - own for own, theirs in zip(mass[one], mass[other], strict=True)]
        changes = [*zip(self._supports[one], gains, strict=True)]
        changes += zip(self._supports[other], (-gain for gain in gains), strict=True)
        if any(gain > max(room[support], 0) for support, gain in changes):
            return False
        for support, gain in changes:
            room[support] -= gain
        mass[one], mass[other] = mass[other], mass[one]
        return True


def _exchanged(
    kinds: list[int], aisle: list[int], work: Floats, others: Floats, limits: _Limits
) -> list[int]:
    """For each position, the one whose contents it gets. `others` is each crane's other work."""
    source, place = list(range(len(kinds))), list(range(len(kinds)))
    # By kind and aisle, the positions whose contents have yet to choose, as an ordered set.
    undecided: dict[int, dict[int, dict[int, None]]] = defaultdict(lambda: defaultdict(dict))
    for position, (kind, crane) in enumerate(zip(kinds, aisle, strict=True)):
        undecided[kind][crane][position] = None
    total = others.tolist()

    def chosen(here: int) -> int:
        by_aisle = undecided[kinds[here]]
        for crane in sorted(by_aisle, key=total.__getitem__):
            if total[crane] >= total[aisle[here]]:
                break
            for there, _ in zip(reversed(by_aisle[crane]), range(_TRIES_PER_AISLE), strict=False):
                if limits.exchange(here, there):
                    return there
        return here

    for contents in np.argsort(-work, kind="stable")[: np.count_nonzero(work)].tolist():
        here = place[contents]
        there = chosen(here)
        source[here], source[there] = source[there], source[here]
        place[source[here]], place[contents] = here, there
        del undecided[kinds[there]][aisle[there]][there]
        total[aisle[there]] += float(work[contents])
    return source
