"""Order lines as the cranes' jobs under a plan, for either kind of operation."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.cranes import entry_ids
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints
from solver.studies.replay.cranes import Jobs
from solver.studies.replay.days import seconds_of_day
from solver.studies.replay.movement_log import MovementLog

if TYPE_CHECKING:
    from pandas import DataFrame, Series


class Retrievals(NamedTuple):
    """Order lines in time order, as arrays with one entry per line."""

    load: np.ndarray
    day: np.ndarray  # counted from `first_day`
    second: Floats
    first_day: np.datetime64


def retrievals_of(problem: Problem, dated: "DataFrame", shift_hours: float) -> Retrievals:
    """`dated` is as `dated_lines` gives it, with at least one line for a SKU of the problem."""
    lines = dated.assign(second=seconds_of_day(dated, shift_hours))
    lines = lines[lines["id"].isin({good.id for good in problem.goods})]
    lines = lines.sort_values(["day", "second"], kind="stable")
    days = lines["day"].to_numpy().astype("datetime64[D]")
    load = _loads_in_turn(problem, lines["id"])
    return Retrievals(load, (days - days[0]).astype(np.int64), lines["second"].to_numpy(), days[0])


def _loads_in_turn(problem: Problem, ids: "Series") -> np.ndarray:
    """The load that serves each line. The loads of a SKU take turns."""
    numbers, number_of_entry = entry_ids(problem)
    counts = np.bincount(number_of_entry)
    number = ids.map(numbers).astype(np.int64)
    turn, sku = number.groupby(number).cumcount().to_numpy(), number.to_numpy()
    loads = problem.loads.entry_load[np.argsort(number_of_entry, kind="stable")]
    return loads[(np.cumsum(counts) - counts)[sku] + turn % counts[sku]]


class DedicatedLines:
    """Every load goes back to its bin. If put-aways are counted, one follows each retrieval."""

    def __init__(self, problem: Problem, lines: Retrievals) -> None:
        cycles = problem.cycles_per_retrieval
        self.load, self._day, self._second = (np.repeat(one, cycles) for one in lines[:3])
        self._is_putaway = np.arange(len(self.load)) % cycles == 1

    def jobs(self, plan: Ints) -> Jobs:
        return Jobs(plan[self.load], self._is_putaway, self._day, self._second)


class FlowLines:
    """Every load leaves for good, and a new one of its SKU takes the closest open bin.

    That happens after the day's last line, or earlier if a line of that day needs the new load.
    """

    def __init__(self, problem: Problem, lines: Retrievals) -> None:
        # Imported here, so that the page can replay dedicated storage without loading numba.
        from solver.planning.solve import warm_up
        from solver.studies.replay.storage import Storage, sku_rows

        warm_up("replay")
        self._counts_putaways, count = problem.count_putaways, len(lines.load)
        by_load = np.argsort(lines.load, kind="stable")
        repeats = np.flatnonzero(np.diff(lines.load[by_load]) == 0)
        earlier, later = by_load[repeats], by_load[repeats + 1]

        # Line n is at position n. A replacement comes a quarter step before or after another line.
        position = np.searchsorted(lines.day, lines.day, "right") - 0.75
        same_day = lines.day[earlier] == lines.day[later]
        position[earlier[same_day]] = later[same_day] - 0.25
        opening, taken = len(problem.loads), lines.load.copy()
        taken[later] = opening + earlier
        positions = np.concatenate([np.arange(count), position])
        order = np.argsort(positions, kind="stable")
        line = positions[order].round().astype(np.int64)

        skus = sku_rows(problem.goods)
        numbers = {name: number for number, name in enumerate(skus)}
        sku = np.array([numbers[good.id] for good in problem.goods], dtype=np.int32)
        sku = sku[problem.loads.good]
        log = MovementLog(
            [*skus.values()],
            lines.first_day,
            np.concatenate([taken, opening + np.arange(count)])[order].astype(np.int32),
            order >= count,
            lines.day[line],
            lines.second[line],
            np.full(2 * count, NONE, dtype=np.int32),
            np.concatenate([sku, sku[lines.load]]),
            np.full(opening + count, NONE, dtype=np.int32),
            opening,
        )
        self._storage = Storage(problem, log, seed=0)

    def jobs(self, plan: Ints) -> Jobs:
        from solver.studies.replay.storage import Rule

        log = self._storage.log
        layout, whole = np.append(plan, log.known_cell[log.opening :]), slice(0, len(log))
        jobs = log.jobs(self._storage.run(layout, whole, Rule()), whole)
        return jobs if self._counts_putaways else jobs.part(~jobs.is_putaway)
