"""The cranes serve each kind of job oldest first, in single or dual cycles."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.algorithms.replay import trips
from solver.model.rack import NONE, Flags, Floats, Ints, Rack
from solver.studies.replay.jobs import DAY, Jobs, Relocations
from solver.studies.results import DayTotals

if TYPE_CHECKING:
    from pandas import DataFrame

IO_POINT = "I/O point"
_HOUR = 3600


class Events(NamedTuple):
    """One entry per job, with the start and the end of its trip.

    Times are seconds from the midnight before day 0.
    """

    crane: Ints
    arrival: Floats
    start: Floats
    end: Floats


class Stops(NamedTuple):
    """Where the cranes stop, crane by crane in the order of their work.

    Each trip begins and ends with a stop at which no load is handled.
    """

    job: np.ndarray
    trip: np.ndarray  # counted from 0, over all cranes
    time: Floats  # when the action ends
    place: Ints  # a cell, or INPUT or OUTPUT of `trips`
    load: np.ndarray  # NONE if none is handled
    picks: Flags


class Replay:
    """Without `compiled`, it is much slower but does not load numba."""

    def __init__(self, rack: Rack, jobs: Jobs, compiled: bool = True) -> None:
        self.rack, self.jobs, self.crane = rack, jobs, rack.aisle_of[jobs.cell]
        functions = trips
        if compiled:
            from solver.algorithms.replay import compiled_trips

            functions = compiled_trips  # type: ignore[misc]
        # The cranes' tasks are the jobs, and the trips of loads that wait at the I/O point.
        self._job_of: np.ndarray | slice = slice(None)
        self._task_of: np.ndarray | slice = slice(None)
        tasks = self._tasks()
        moved = tasks.moved and tasks.moved[1:]
        self._queues = trips.Queues(
            rack, functions, tasks.cell, tasks.is_putaway, moved, tasks.after
        )

    def _tasks(self) -> Jobs:
        jobs, moved = self.jobs, self.jobs.moved
        if moved is None or not (waits := moved.by_io_point(self.rack)).any():
            return jobs
        leaves, returns = waits & (moved.origin >= 0), waits & (moved.target >= 0)
        counts = 1 + leaves.astype(np.int64) + returns
        last = np.cumsum(counts) - 1
        job, own = np.repeat(np.arange(len(counts)), counts), last - returns
        self._job_of, self._task_of = job, own
        cell, is_putaway = jobs.cell[job], jobs.is_putaway[job]
        cell[own[leaves] - 1], is_putaway[own[leaves] - 1] = moved.origin[leaves], False
        cell[last[returns]], is_putaway[last[returns]] = moved.target[returns], True
        return jobs._replace(
            cell=cell,
            is_putaway=is_putaway,
            moved=Relocations._make(np.where(waits, NONE, column)[job] for column in moved),
            after=None if jobs.after is None else np.append(last, NONE)[jobs.after][job],
        )

    def _arrival(self, growth: float = 1.0) -> Floats:
        return self.jobs.day * DAY + self.jobs.second / growth

    @cached_property
    def _times(self) -> trips.Times:
        return self._queues.times(self._arrival()[self._job_of])

    def _by_job(self, by_task: Floats) -> Floats:
        if isinstance(self._job_of, slice):
            return by_task
        return np.bincount(self._job_of, by_task).astype(np.float64)

    @property
    def travel(self) -> Floats:
        """The one-way travel time T of each job."""
        return self.jobs.travel(self.rack)

    @property
    def work(self) -> Floats:
        """The crane's seconds for each job. The jobs of one trip have equal shares of it."""
        return self._by_job(self._times.work)

    @property
    def running(self) -> Floats:
        """The part of `work` that is not handling."""
        return self._by_job(self._times.running)

    @property
    def is_paired(self) -> Flags:
        """Whether a job is part of a dual cycle."""
        return self._times.is_paired[self._task_of]

    def lead_times(self, growth: float = 1.0) -> Floats:
        """Seconds from each job's arrival to the end of its trip. A backlog lasts overnight."""
        arrival = self._arrival(growth)
        times = self._times if growth == 1 else self._queues.times(arrival[self._job_of])
        return times.end[self._task_of] - arrival

    def events(self) -> Events:
        start, end = self._times.start[self._task_of], self._times.end[self._task_of]
        return Events(self.crane, self._arrival(), start, end)

    @cached_property
    def stops(self) -> Stops:
        """The jobs must have their `load`."""
        assert self.jobs.load is not None
        time, place, task, action = self._queues.stops(self._arrival()[self._job_of])
        job = np.arange(len(self.crane))[self._job_of][task]
        load = np.where(action == trips.NOTHING, NONE, self.jobs.load[job])
        if self.jobs.moved:
            is_own = np.arange(len(self._times.end))[self._task_of][job] == task
            is_moved = (action >= trips.PICK_FRONT) | (~is_own & (action != trips.NOTHING))
            load[is_moved] = self.jobs.moved.load[job[is_moved]]
        trip = (np.cumsum(action == trips.NOTHING) - 1) // 2
        return Stops(job, trip, time, place, load, np.isin(action, (trips.PICK, trips.PICK_FRONT)))

    def metres(self) -> Floats:
        """The distance that is travelled for each job, along plus up."""
        rack, stops = self.rack, self.stops
        points = np.vstack([rack.positions[:, 1:], rack.output_point, rack.input_point])
        legs = np.abs(np.diff(points[stops.place], axis=0)).sum(axis=1) * (np.diff(stops.trip) == 0)
        return np.bincount(stops.job[1:], legs, len(self.crane)).astype(np.float64)

    def event_table(self, first_day: np.datetime64) -> "DataFrame":
        """The events with the site's names for aisles and bins, and with calendar times."""
        import pandas as pd

        events, bins = self.events(), self.rack.bins[self.jobs.cell]
        times = {
            name: pd.Timestamp(first_day) + pd.to_timedelta(getattr(events, name).round(3), "s")
            for name in ("arrival", "start", "end")
        }
        return pd.DataFrame(
            {
                "crane": np.array(self.rack.labels.aisles)[events.crane],
                **times,
                "from": np.where(self.jobs.is_putaway, IO_POINT, bins),
                "to": np.where(self.jobs.is_putaway, bins, IO_POINT),
            }
        )

    def busy_seconds(self) -> Floats:
        """A row for each day that has jobs, and a column for each crane."""
        return self._work_by(self.jobs.day)

    def busiest_hour(self) -> float:
        """The most work that arrives for one crane in one hour of the clock, in hours."""
        return float(self.busiest_hours().max())

    def busiest_hours(self) -> Floats:
        """As `busiest_hour`, for each crane."""
        return self._work_by((self._arrival() / _HOUR).astype(np.int64)).max(axis=0) / _HOUR

    def totals(self) -> DayTotals:
        return {
            "loads": len(self.crane),
            "metres": float(self.metres().sum()),
            "travel_seconds": float(self.running.sum()),
        }

    def _work_by(self, period: np.ndarray) -> Floats:
        row, cranes = np.cumsum(np.diff(period, prepend=period[0]) > 0), self.rack.aisles
        busy = np.bincount(row * cranes + self.crane, self.work, (row[-1] + 1) * cranes)
        return busy.astype(np.float64).reshape(-1, cranes)


def trips_in_words(rack: Rack) -> str:
    """How the movements are served. It follows "replayed"."""
    if rack.cycles == "dual":
        loads = ", with up to two loads each way" if rack.crane_loads > 1 else ""
        return f"in dual cycles whenever a crane has both kinds of job waiting{loads}"
    return (
        "in single cycles of up to two loads"
        if rack.crane_loads > 1
        else "each as one single cycle"
    )
