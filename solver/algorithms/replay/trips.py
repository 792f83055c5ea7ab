"""Each crane groups its waiting jobs into trips, which lead from the I/O point back to it.

This module does not import numba, so that the page can play one day back without loading it.
`compiled_trips` compiles the same functions for everything else.
"""

from types import ModuleType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.expiring import expiring_cache
from solver.model.rack import NONE, Flags, Floats, Ints, Rack

# In place of a cell.
INPUT, OUTPUT = -1, -2
# What a crane does at a stop. The last two handle the load that is in the way of the job's own.
NOTHING, PICK, DROP, PICK_FRONT, DROP_FRONT = range(5)
_PUTAWAYS, _RETRIEVALS = 0, 1


class Runs(NamedTuple):
    """The seconds that a crane needs between two bins of its aisle."""

    row: Ints  # by cell
    level: Ints  # by cell
    along: Floats  # by the number of rows between them
    up: Floats  # by both levels
    is_sequential: bool


class Cranes(NamedTuple):
    runs: Runs
    # By cell.
    crane: Ints
    lane: Ints  # the front cell of its lane
    from_input: Floats
    to_output: Floats
    handling_at: Floats
    # The same for all cranes.
    handling: float
    return_time: float
    most_loads: int
    is_dual: bool


class Work(NamedTuple):
    """By job, in order of arrival.

    A load that is in the way goes from `moved_from` to `moved_to`: before a retrieval, or after a
    put-away. Both are empty if no job moves one. A job waits for those of the other kind up to
    `after`, which `link_jobs` completes.
    """

    cell: Ints
    is_putaway: Flags
    moved_from: Ints
    moved_to: Ints
    after: Ints
    following: Ints  # the crane's next job of the same kind


class Times(NamedTuple):
    """By job. The jobs of one trip have the same start and end, and equal shares of its work."""

    start: Floats
    end: Floats
    work: Floats
    running: Floats  # the part of the work that is not handling
    is_paired: Flags


class Stops(NamedTuple):
    """Each trip begins and ends with a stop at which the crane does NOTHING."""

    time: Floats  # when the action ends
    place: Ints
    job: Ints
    action: NDArray[np.int8]


def runs_of(rack: Rack) -> Runs:
    heights, rows = rack.positions[: rack.levels, 2], np.arange(rack.rows, dtype=np.float64)
    rises = np.abs(heights[:, None] - heights)
    return Runs(
        rack.grid[:, 1].copy(),
        rack.grid[:, 2].copy(),
        rack.crane_times(rack.cell_length * rows, 0 * rows),
        rack.crane_times(0 * rises, rises),
        rack.travel == "sequential",
    )


@expiring_cache(2)
def cranes_of(rack: Rack) -> Cranes:
    return Cranes(
        runs_of(rack),
        rack.aisle_of,
        np.where(rack.is_rear, rack.lane_mate, np.arange(rack.size, dtype=np.int32)),
        rack.input_times - rack.reach_times,
        rack.output_times - rack.reach_times,
        rack.handling + 2 * rack.reach_times,
        float(rack.handling),
        rack.return_time,
        rack.crane_loads,
        rack.cycles == "dual",
    )


def empty_times(jobs: int) -> Times:
    start, end, work, running = np.empty((4, jobs))
    return Times(start, end, work, running, np.empty(jobs, dtype=bool))


def empty_stops(count: int) -> Stops:
    place, job = np.empty((2, count), dtype=np.int32)
    return Stops(np.empty(count), place, job, np.empty(count, dtype=np.int8))


def run_time(runs: Runs, origin: int, target: int) -> float:
    along = runs.along[abs(runs.row[origin] - runs.row[target])]
    up = runs.up[runs.level[origin], runs.level[target]]
    return along + up if runs.is_sequential else max(along, up)


def link_jobs(cranes: Cranes, work: Work, first: Ints, last_in_lane: Ints) -> None:
    """Makes the two queues of each crane, and lets no job overtake another in the same lane.

    `first` is by crane and kind, and starts at the number of jobs. `last_in_lane` is by lane and
    kind, and starts at NONE. It is empty if the cranes take one job at a time.
    """
    for job in range(len(work.cell) - 1, -1, -1):
        crane = cranes.crane[work.cell[job]]
        kind = _PUTAWAYS if work.is_putaway[job] else _RETRIEVALS
        work.following[job] = first[crane, kind]
        first[crane, kind] = job
    for job in range(len(work.cell) if len(last_in_lane) else 0):
        kind = _PUTAWAYS if work.is_putaway[job] else _RETRIEVALS
        for visit in range(3 if len(work.moved_to) and work.moved_to[job] != NONE else 1):
            cell = (work.cell, work.moved_from, work.moved_to)[visit][job]
            lane = cranes.lane[cell]
            work.after[job] = max(work.after[job], last_in_lane[lane, 1 - kind])
            last_in_lane[lane, kind] = job


def serve(
    cranes: Cranes,
    work: Work,
    arrival: Floats,
    waiting: Ints,
    free_at: Floats,
    stands_at: Ints,
    trip: Ints,
    times: Times,
    stops: Stops,
) -> int:
    """Fills `times`, and `stops` unless that is empty. Returns the number of stops.

    `waiting` starts as `first` of `link_jobs`. `free_at` and `stands_at` are by crane, and `trip`
    has room for the jobs of one trip.
    """
    # A plain single cycle is timed as C, from the input to the output, without the run back.
    is_plain = not cranes.is_dual and cranes.most_loads == 1
    count, stop = len(arrival), 0
    for oldest in range(count):
        crane = cranes.crane[work.cell[oldest]]
        oldest_kind = _PUTAWAYS if work.is_putaway[oldest] else _RETRIEVALS
        if waiting[crane, oldest_kind] != oldest:
            continue

        start, jobs, putaways = max(free_at[crane], arrival[oldest]), 0, 0
        for kind in range(2):
            putaways = jobs
            for _ in range(cranes.most_loads if cranes.is_dual or kind == oldest_kind else 0):
                job = waiting[crane, kind]
                if job == count or arrival[job] > start:
                    break
                if work.after[job] >= waiting[crane, 1 - kind]:
                    break
                waiting[crane, kind], trip[jobs] = work.following[job], job
                jobs += 1

        place, running, handling = stands_at[crane], 0.0, 0.0
        stop = note_stop(stops, stop, start, place, oldest, NOTHING)
        if putaways:
            running = cranes.return_time if place == OUTPUT else 0.0
            place, handling = INPUT, cranes.handling
        for turn in range(putaways):
            stop = note_stop(stops, stop, start + running + handling, place, trip[turn], PICK)

        for turn in range(jobs):
            job, is_putaway = trip[turn], turn < putaways
            visits = 3 if len(work.moved_to) and work.moved_to[job] != NONE else 1
            for visit in range(visits):
                if visit == (0 if is_putaway else visits - 1):
                    cell, action = work.cell[job], DROP if is_putaway else PICK
                elif visit == (1 if is_putaway else 0):
                    cell, action = work.moved_from[job], PICK_FRONT
                else:
                    cell, action = work.moved_to[job], DROP_FRONT
                if place == INPUT:
                    running += cranes.from_input[cell]
                elif place == OUTPUT:
                    running += cranes.to_output[cell]
                else:
                    running += run_time(cranes.runs, place, cell)
                place = cell
                handling += cranes.handling_at[cell]
                stop = note_stop(stops, stop, start + running + handling, place, job, action)

        ends_at = OUTPUT if is_plain or jobs > putaways else INPUT
        running += cranes.to_output[place] if ends_at == OUTPUT else cranes.from_input[place]
        if jobs > putaways:
            handling += cranes.handling
        end = start + running + handling
        for turn in range(putaways, jobs):
            stop = note_stop(stops, stop, end, OUTPUT, trip[turn], DROP)
        stop = note_stop(stops, stop, end, ends_at, oldest, NOTHING)
        free_at[crane], stands_at[crane] = end, INPUT if is_plain else ends_at
        for turn in range(jobs):
            job = trip[turn]
            times.start[job], times.end[job] = start, end
            times.work[job], times.running[job] = (running + handling) / jobs, running / jobs
            times.is_paired[job] = 0 < putaways < jobs
    return stop


def note_stop(stops: Stops, stop: int, time: float, place: int, job: int, action: int) -> int:
    if len(stops.time):
        stops.time[stop], stops.place[stop] = time, place
        stops.job[stop], stops.action[stop] = job, action
    return stop + 1


class Queues:
    """The cranes' jobs, ready to be served at any arrival times.

    `functions` has `link_jobs` and `serve`: it is this module, or `compiled_trips`.
    """

    def __init__(
        self,
        rack: Rack,
        functions: ModuleType,
        cell: Ints,
        is_putaway: Flags,
        moved: tuple[Ints, Ints] | None = None,
        after: Ints | None = None,
    ) -> None:
        count, self._serve, self.cranes = len(cell), functions.serve, cranes_of(rack)
        cell = np.array(cell, dtype=np.int32)
        moved_from, moved_to = (
            np.array(one, dtype=np.int32) for one in moved or (cell[:0], cell[:0])
        )
        after = np.full(count, NONE, dtype=np.int32) if after is None else after.astype(np.int32)
        following = np.empty(count, dtype=np.int32)
        self._work = Work(cell, np.array(is_putaway), moved_from, moved_to, after, following)
        self._first = np.full((rack.aisles, 2), count, dtype=np.int32)
        last_in_lane = np.full((rack.size if rack.combines_jobs else 0, 2), NONE, dtype=np.int32)
        functions.link_jobs(self.cranes, self._work, self._first, last_in_lane)

    def times(self, arrival: Floats) -> Times:
        return self._served(arrival, empty_stops(0))[0]

    def stops(self, arrival: Floats) -> Stops:
        """Crane by crane, each in the order of its work."""
        stops = empty_stops(4 * len(arrival) + 2 * int((self._work.moved_to != NONE).sum()))
        count = self._served(arrival, stops)[1]
        crane = self.cranes.crane[self._work.cell[stops.job[:count]]]
        order = np.argsort(crane, kind="stable")
        return Stops._make(column[order] for column in stops)

    def _served(self, arrival: Floats, stops: Stops) -> tuple[Times, int]:
        cranes, times = len(self._first), empty_times(len(arrival))
        count = self._serve(
            self.cranes,
            self._work,
            np.array(arrival, dtype=np.float64),
            self._first.copy(),
            np.full(cranes, -np.inf),
            np.full(cranes, INPUT, dtype=np.int32),
            np.empty(2 * self.cranes.most_loads, dtype=np.int32),
            times,
            stops,
        )
        return times, count
