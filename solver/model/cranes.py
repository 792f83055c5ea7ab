"""The cranes' workload under a plan. Each aisle has one crane."""

from typing import Any, NamedTuple

import numpy as np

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
        return float(3600 / (self.demand * cycle).max())


class Imbalance(NamedTuple):
    """The busiest crane works `excess` more than an even share. `load` alone would cause that."""

    aisle: int
    excess: float
    load: int | None


class FemCycles(NamedTuple):
    """Seconds per cycle to the two test points of FEM 9.851, which data sheets quote."""

    single: float
    dual: float


def fem_cycles(rack: Rack) -> FemCycles | None:
    """None unless loads enter and leave at one floor corner, the only case that we know."""
    if rack.io_height or rack.input_end != rack.output_end:
        return None
    corner = 0.0, 0.0
    first = rack.length / 5, 2 * rack.height / 3
    second = 2 * rack.length / 3, rack.height / 5
    to_first, between, back = rack.times_between([corner, first, second], [first, second, corner])
    single = to_first + back + 2 * rack.handling
    return FemCycles(float(single), float(single + between + 2 * rack.handling))


def crane_figures(problem: Problem, plan: Ints) -> CraneFigures | None:
    """For the expected demand. None where no SKU is ever retrieved."""
    rack, turnover = problem.rack, problem.expected_turnover
    if not turnover.any():
        return None
    share, aisle = turnover / turnover.sum(), rack.aisle_of[plan]
    demand = np.bincount(aisle, share, rack.aisles).astype(np.float64)
    in_aisle = np.divide(share, demand[aisle], out=np.zeros(len(share)), where=share > 0)
    cycles = in_aisle * problem.objective.cycle_times(plan)
    single = np.bincount(aisle, cycles, rack.aisles).astype(np.float64)
    # The put-away reaches into the rear as often as the retrieval, but sets no load aside.
    reach = 2 * np.bincount(aisle, in_aisle * rack.reach_times[plan], rack.aisles)
    second_load = 2 * rack.handling + reach + _mean_legs(rack, plan, in_aisle) + rack.return_time
    dual = single + second_load * (demand > 0)
    return CraneFigures(demand, single, dual, _out_of_reach(problem, aisle))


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
