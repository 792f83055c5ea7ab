"""The cranes' workload under a plan. Each aisle has one crane."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from solver.model.objective import per_hour
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints, Rack

# Round figures that are typical of a pallet crane, as fields of `Rack`.
STACKER_CRANE: dict[str, Any] = {
    "travel": "simultaneous",
    "speed_along": 3.0,
    "speed_up": 1.0,
    "acceleration_along": 0.5,
    "acceleration_up": 0.5,
    "handling": 8.0,
}
# Demand varies from day to day, so a smaller imbalance is not worth a warning.
TOLERATED_EXCESS = 0.15


def plans_site_with_paper_crane(rack: Rack, file_roles: Iterable[str]) -> bool:
    """Only a real site has such files, and no real crane is as slow as the default one."""
    is_site = not {"stock", "bins", "movements"}.isdisjoint(file_roles)
    return is_site and has_paper_crane(rack)


def has_paper_crane(rack: Rack) -> bool:
    return all(getattr(rack, name) == getattr(Rack, name) for name in STACKER_CRANE)


class CraneFigures(NamedTuple):
    """One entry per crane. Times are seconds, and 0 for a crane without demand."""

    demand: Floats  # its share of all retrievals
    single_cycle: Floats
    dual_cycle: Floats
    out_of_reach: Floats  # the share of all retrievals that no other crane could serve

    @property
    def work(self) -> Floats:
        """Each crane's seconds per retrieval from the whole rack."""
        return self.demand * self.single_cycle

    def mean(self, cycle: Floats) -> float:
        return float(self.demand @ cycle)

    def per_hour(self, cycle: Floats) -> float:
        """The rack's cycles per hour when its busiest crane works without a break."""
        return per_hour(1, float((self.demand * cycle).max()))


class Imbalance(NamedTuple):
    """The busiest crane works `excess` more than an even share. `load` alone would cause that."""

    aisle: int
    excess: float
    load: int | None


class FemCycles(NamedTuple):
    """Seconds per cycle to the two test points of FEM 9.851, which data sheets quote."""

    single: float
    dual: float


def fem_cycles(rack: Rack, size: tuple[float, float] | None = None) -> FemCycles | None:
    """None unless loads enter and leave at one floor corner, the only case that we know.

    `size` is another length and height than the rack's.
    """
    if rack.io_height or rack.input_end != rack.output_end:
        return None
    length, height = size or (rack.length, rack.height)
    corner, first, second = (0.0, 0.0), (length / 5, 2 * height / 3), (2 * length / 3, height / 5)
    to_first, between, back = rack.times_between([corner, first, second], [first, second, corner])
    single = to_first + back + 2 * rack.handling
    return FemCycles(float(single), float(single + between + 2 * rack.handling))


def crane_figures(problem: Problem, plan: Ints) -> CraneFigures | None:
    """For the expected demand. None where no SKU is ever retrieved."""
    if not problem.expected_turnover.any():
        return None
    trips = _MeanTrips(problem, plan, problem.expected_turnover)
    out_of_reach = _out_of_reach(problem, problem.rack.aisle_of[plan])
    return CraneFigures(trips.demand, trips.single_cycle, trips.dual_cycle(1), out_of_reach)


def capacity(problem: Problem, plan: Ints, turnover: Floats | None = None) -> float | None:
    """Retrievals per hour with full queues, each with its put-away if those are counted.

    The cranes make the trips that the rack's `cycles` and `crane_loads` allow. `turnover` is by
    load, and is the expected one unless given. None if the cranes have no work.
    """
    turnover = problem.expected_turnover if turnover is None else turnover
    if not turnover.any():
        return None
    trips = _MeanTrips(problem, plan, turnover)
    busiest = float((trips.demand * trips.per_retrieval(problem.count_putaways)).max())
    return per_hour(1, busiest) if busiest else None


class _MeanTrips:
    """By aisle, the mean seconds of a trip whose loads are each drawn by demand.

    These are the trips that the crane simulation makes when its queues are full.
    """

    def __init__(self, problem: Problem, plan: Ints, turnover: Floats) -> None:
        self._rack, self._plan = problem.rack, plan
        share, self._aisle = turnover / turnover.sum(), problem.rack.aisle_of[plan]
        self.demand = np.bincount(self._aisle, share, problem.rack.aisles).astype(np.float64)
        of_aisle = self.demand[self._aisle]
        self._chance = np.divide(share, of_aisle, out=np.zeros(len(share)), where=share > 0)
        self.single_cycle = self._mean(problem.objective.cycle_times(plan))

    def _mean(self, by_load: Floats) -> Floats:
        sums = np.bincount(self._aisle, self._chance * by_load, self._rack.aisles)
        return sums.astype(np.float64)

    def _run(self, times: Floats) -> Floats:
        return self._mean((times - self._rack.reach_times)[self._plan])

    def _visits(self, count: int) -> Floats:
        """From the arrival at the first of so many bins until the crane leaves the last one."""
        rack = self._rack
        runs = self._run(rack.input_times) + self._run(rack.output_times)
        # What is left of a single cycle is the handling at the bin, with any relocation.
        at_bin = self.single_cycle - runs - self._at_io_point(rack.handling)
        legs = _mean_legs(rack, self._plan, self._chance) if count > 1 else 0.0
        return count * at_bin + (count - 1) * legs

    def _at_io_point(self, seconds: float) -> Floats:
        return np.where(self.demand > 0, seconds, 0.0)

    def dual_cycle(self, loads: int) -> Floats:
        """So many put-aways, as many retrievals, and the empty run back to the input."""
        rack = self._rack
        runs = self._run(rack.input_times) + self._run(rack.output_times)
        ends = self._at_io_point(2 * rack.handling + rack.return_time)
        return runs + self._visits(2 * loads) + ends

    def per_retrieval(self, with_putaway: bool) -> Floats:
        rack, loads = self._rack, self._rack.crane_loads
        if not rack.combines_jobs:
            return self.single_cycle * (2 if with_putaway else 1)
        if with_putaway and rack.cycles == "dual":
            return self.dual_cycle(loads) / loads
        to_input, to_output = self._run(rack.input_times), self._run(rack.output_times)
        handled = self._visits(loads) + self._at_io_point(rack.handling)
        if not with_putaway:
            return (2 * to_output + handled) / loads
        # The two kinds of trip take turns, so a trip of retrievals starts at the input.
        putaways = self._at_io_point(rack.return_time) + 2 * to_input + handled
        return (putaways + to_input + handled + to_output) / loads


def _mean_legs(rack: Rack, plan: Ints, chance: Floats) -> Floats:
    """By aisle, the time between two of its loads that are drawn independently.

    A leg depends only on its two levels and on how many rows it spans, so no pair is listed.
    """
    _, row, level = rack.grid[plan].T
    levels, level = np.unique(level, return_inverse=True)
    chances = np.zeros((rack.rows, rack.aisles, len(levels)))
    np.add.at(chances, (row, rack.aisle_of[plan], level), chance)
    legs = np.zeros(rack.aisles)
    for apart in range(row.max() - row.min() + 1):
        points = rack.positions[:, 1:]
        times = rack.times_between(points[levels[:, None]], points[levels + apart * rack.levels])
        one_way = (chances[: rack.rows - apart] @ times * chances[apart:]).sum(axis=(0, 2))
        legs += 2 * one_way if apart else one_way
    return legs


def _out_of_reach(problem: Problem, aisle: Ints) -> Floats:
    """A SKU stays in reach while any load with its id stands in another aisle."""
    loads, aisles = problem.loads, problem.rack.aisles
    ids, good = entry_ids(problem)
    stands_in = aisle[loads.entry_load]
    places = np.unique(good * aisles + stands_in)
    is_alone = np.bincount(places // aisles, minlength=len(ids))[good] == 1
    # Rows that share a load divide its expected demand by their turnover, or else evenly.
    weight = np.where(loads.turnover[loads.entry_load] > 0, loads.entry_turnover, 1)
    per_weight = problem.expected_turnover / np.bincount(loads.entry_load, weight)
    demand = weight * per_weight[loads.entry_load]
    return np.bincount(stands_in, demand * is_alone, aisles) / demand.sum()


def entry_ids(problem: Problem) -> tuple[dict[str, int], np.ndarray]:
    """A number for each distinct id, and that number for each entry of the loads."""
    ids: dict[str, int] = {}
    numbers = [ids.setdefault(good.id, len(ids)) for good in problem.goods]
    return ids, np.array(numbers)[problem.loads.entry_good]


def cranes_in_use(problem: Problem, plan: Ints) -> np.ndarray:
    """The aisles that hold a load or could: a closed aisle cannot share the work."""
    aisle_of = problem.rack.aisle_of
    return np.union1d(aisle_of[~problem.space.blocked], aisle_of[plan])


def imbalance(problem: Problem, plan: Ints) -> Imbalance | None:
    """None unless the busiest crane is more than `TOLERATED_EXCESS` above an even share."""
    rack, seconds = problem.rack, problem.expected_turnover * problem.objective.cycle_times(plan)
    work = np.bincount(rack.aisle_of[plan], seconds, rack.aisles)
    even = work.sum() / len(cranes_in_use(problem, plan))
    tolerated, busiest = even * (1 + TOLERATED_EXCESS), int(work.argmax())
    if work[busiest] <= tolerated:
        return None
    own = seconds * (rack.aisle_of[plan] == busiest)
    culprit = int(own.argmax()) if own.max() > tolerated else None
    return Imbalance(busiest, float(work[busiest] / even - 1), culprit)
