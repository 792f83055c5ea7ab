"""Order lines as the cranes' jobs under a plan, for either kind of operation."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.cranes import entry_ids
from solver.model.lanes import behind_another_sku, lane_mates
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints
from solver.studies.replay.days import seconds_of_day
from solver.studies.replay.jobs import AT_IO_POINT, Jobs, Relocations
from solver.studies.replay.movement_log import MovementLog

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from solver.studies.replay.storage import Storage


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


def _storage(problem: Problem, lines: Retrievals) -> "Storage":
    """For a log in which every line's load frees its bin, and is replaced by a new one.

    That happens after the day's last line, or earlier if a line of that day needs the new load.
    """
    # Imported here, so that the page can replay dedicated storage without loading numba.
    from solver.planning.solve import warm_up
    from solver.studies.replay.storage import Storage, sku_rows

    warm_up("replay")
    count, by_load = len(lines.load), np.argsort(lines.load, kind="stable")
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
    replaced = np.concatenate([np.arange(opening), lines.load])
    log = MovementLog(
        [*skus.values()],
        lines.first_day,
        np.concatenate([taken, opening + np.arange(count)])[order].astype(np.int32),
        order >= count,
        lines.day[line],
        lines.second[line],
        np.full(2 * count, NONE, dtype=np.int32),
        sku[problem.loads.good][replaced],
        np.append(problem.loads.home, np.full(count, NONE, dtype=np.int32)),
        opening,
        weighs_as=replaced,
    )
    return Storage(problem, log, seed=0)


class DedicatedLines:
    """Every load goes back to its bin. If put-aways are counted, one follows each retrieval.

    A load of another SKU in front of it is set aside for the retrieval, and is moved back after the
    put-away. If the load in front has the same SKU, it serves the line instead.
    """

    def __init__(self, problem: Problem, lines: Retrievals) -> None:
        self._problem, cycles = problem, problem.cycles_per_retrieval
        self._load, self._day, self._second = (np.repeat(one, cycles) for one in lines[:3])
        self._is_putaway = np.arange(len(self._load)) % cycles == 1
        if problem.rack.depth > 1:
            nothing = Retrievals(lines.load[:0], lines.day[:0], lines.second[:0], lines.first_day)
            self._storage = _storage(problem, nothing)

    def jobs(self, plan: Ints) -> Jobs:
        jobs = Jobs(plan[self._load], self._is_putaway, self._day, self._second, self._load)
        return jobs if self._problem.rack.depth == 1 else self._in_lanes(jobs, plan)

    def _in_lanes(self, jobs: Jobs, plan: Ints) -> Jobs:
        problem, rack, is_putaway = self._problem, self._problem.rack, self._is_putaway
        mate, is_behind = lane_mates(rack, plan), behind_another_sku(rack, problem.loads, plan)
        takes_mate = rack.is_rear[plan] & (mate != NONE) & ~is_behind
        load = np.where(takes_mate, mate, np.arange(len(plan), dtype=np.int32))[self._load]

        # By the load behind: the load in front, its own bin, and the bin that it waits in.
        moved, home, aside = np.full((3, len(plan)), NONE, dtype=np.int32)
        behind = np.flatnonzero(is_behind & (np.bincount(load, minlength=len(plan)) > 0))
        moved[behind], home[behind] = mate[behind], plan[mate[behind]]
        found = self._storage.bins_aside(plan, mate[behind])
        no_bin = AT_IO_POINT if problem.count_putaways else home[behind]
        aside[behind] = np.where(found == NONE, no_bin, found)
        origin = np.where(is_putaway, aside[load], home[load])
        target = np.where(is_putaway, home[load], aside[load])
        after = None
        if problem.space.beams.apply:
            # The limits were checked for one load aside at a time.
            after = np.where(is_behind[load], np.arange(len(load)) - 1, NONE)
        relocations = Relocations(moved[load], origin, target)
        return jobs._replace(cell=plan[load], load=load, moved=relocations, after=after)


class FlowLines:
    """Every load frees its bin, and a new one of its SKU takes the closest open bin."""

    def __init__(self, problem: Problem, lines: Retrievals) -> None:
        self._counts_putaways, self._storage = problem.count_putaways, _storage(problem, lines)
        self._storage.check_masses()

    def jobs(self, plan: Ints) -> Jobs:
        from solver.studies.replay.storage import Rule

        log = self._storage.log
        layout, whole = np.append(plan, log.known_cell[log.opening :]), slice(0, len(log))
        jobs = self._storage.run(layout, whole, Rule()).jobs.placed()
        return jobs if self._counts_putaways else jobs.part(~jobs.is_putaway)
