"""The cranes serve their jobs first come, first served. Each job is one single cycle."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.rack import Flags, Floats, Ints, Rack

if TYPE_CHECKING:
    from pandas import DataFrame

DAY = 86_400
IO_POINT = "I/O point"


class Jobs(NamedTuple):
    """Put-aways and retrievals in time order, as arrays with one entry per job."""

    cell: Ints
    is_putaway: Flags
    day: np.ndarray  # counted from the first day of the log
    second: Floats  # of its day

    def part(self, chosen: np.ndarray | slice) -> "Jobs":
        return Jobs._make(column[chosen] for column in self)


class Events(NamedTuple):
    """One entry per job. Times are seconds from the midnight before day 0."""

    crane: Ints
    arrival: Floats
    start: Floats
    end: Floats


class Replay:
    def __init__(self, rack: Rack, jobs: Jobs) -> None:
        self.rack, self.jobs = rack, jobs
        self.crane, self.cycle = rack.aisle_of[jobs.cell], rack.cycle_times[jobs.cell]
        by_crane = np.argsort(self.crane.astype(np.int16), kind="stable")
        self._queues = np.split(by_crane, np.cumsum(np.bincount(self.crane))[:-1])

    @property
    def travel(self) -> Floats:
        """The one-way travel time of each job."""
        return self.rack.travel_times[self.jobs.cell]

    def metres(self) -> Floats:
        """Each job's distance from the input to its bin and on to the output, along plus up."""
        bins = self.rack.positions[self.jobs.cell, 1:]
        return (np.abs(bins - self.rack.input_point) + np.abs(bins - self.rack.output_point)).sum(
            axis=1
        )

    def lead_times(self, growth: float = 1.0) -> Floats:
        """Seconds from each job's arrival to the end of its cycle. A backlog lasts overnight."""
        arrival = self.jobs.day * DAY + self.jobs.second / growth
        lead_time = np.empty(len(arrival))
        for queue in self._queues:
            arrived, cycle = arrival[queue], self.cycle[queue]
            # Lindley's recursion in closed form: a running maximum of the crane's idle time.
            idle = arrived - (np.cumsum(cycle) - cycle)
            lead_time[queue] = np.maximum.accumulate(idle) - idle + cycle
        return lead_time

    def events(self) -> Events:
        arrival = self.jobs.day * DAY + self.jobs.second
        end = arrival + self.lead_times()
        return Events(self.crane, arrival, end - self.cycle, end)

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
        day, cranes = (
            np.cumsum(np.diff(self.jobs.day, prepend=self.jobs.day[0]) > 0),
            self.rack.aisles,
        )
        busy = np.bincount(day * cranes + self.crane, self.cycle, (day[-1] + 1) * cranes)
        return busy.astype(np.float64).reshape(-1, cranes)


def working_seconds(jobs: Jobs, shift_hours: float) -> Floats:
    """For each day that has jobs: the shift, or from its first job to its last if longer."""
    first = np.flatnonzero(np.diff(jobs.day, prepend=-1))
    last = np.append(first[1:], len(jobs.day)) - 1
    return np.maximum(jobs.second[last] - jobs.second[first], shift_hours * 3600)
