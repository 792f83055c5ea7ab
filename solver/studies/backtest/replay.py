"""Order lines served by the cranes: a line is one single cycle, first come, first served."""

from typing import NamedTuple

import numpy as np

from solver.model.rack import Floats, Ints, Rack

DAY = 86_400


class Demand(NamedTuple):
    """Order lines in time order, as arrays with one entry a line."""

    load: np.ndarray
    day: np.ndarray  # counted from the first
    second: Floats  # of its day


class Replay:
    """The cranes at work on `demand`, with the loads where `plan` has them."""

    def __init__(self, rack: Rack, plan: Ints, demand: Demand) -> None:
        cells = plan[demand.load]
        self._cranes, self._demand = rack.aisles, demand
        self._crane, self._cycle = rack.aisle_of[cells], rack.cycle_times[cells]
        self.travel = float(rack.travel_times[cells].mean())
        by_crane = np.argsort(self._crane.astype(np.int16), kind="stable")
        self._queues = np.split(by_crane, np.cumsum(np.bincount(self._crane))[:-1])

    def deliveries(self, growth: float = 1.0) -> Floats:
        """Seconds from each line to the end of its cycle. A backlog lasts through the night."""
        arrival = self._demand.day * DAY + self._demand.second / growth
        delivery = np.empty(len(arrival))
        for queue in self._queues:
            arrived, cycle = arrival[queue], self._cycle[queue]
            # A line waits by as much as the crane's idle time so far exceeds what it alone implies.
            idle = arrived - (np.cumsum(cycle) - cycle)
            delivery[queue] = np.maximum.accumulate(idle) - idle + cycle
        return delivery

    def busy_seconds(self) -> Floats:
        """A row for each day that has lines, a column for each crane."""
        day = np.cumsum(np.diff(self._demand.day, prepend=self._demand.day[0]) > 0)
        size = (day[-1] + 1) * self._cranes
        busy = np.bincount(day * self._cranes + self._crane, self._cycle, size)
        return busy.astype(np.float64).reshape(-1, self._cranes)


def working_seconds(demand: Demand, shift_hours: float) -> Floats:
    """For each day that has lines: the shift, or from its first line to its last if longer."""
    first = np.flatnonzero(np.diff(demand.day, prepend=-1))
    last = np.append(first[1:], len(demand.day)) - 1
    return np.maximum(demand.second[last] - demand.second[first], shift_hours * 3600)
