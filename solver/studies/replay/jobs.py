"""The cranes' jobs: one for each put-away or retrieval, with any relocation that it needs."""

from typing import NamedTuple

import numpy as np

from solver.model.rack import NONE, Flags, Floats, Ints, Rack

DAY = 86_400
# In place of the cell that a relocated load comes from or goes to.
AT_IO_POINT = -2


class Relocations(NamedTuple):
    """By job, the load that is moved for it, or NONE in all three.

    A load that has no other bin to go to waits at the I/O point. One of its cells is then
    AT_IO_POINT, or both are in one lane if the same job also brings it back.
    """

    load: Ints
    origin: Ints
    target: Ints

    def by_io_point(self, rack: Rack) -> Flags:
        _, origin, target = self
        is_same_lane = (origin == target) | (rack.lane_mate[origin] == target)
        return (self.load != NONE) & (is_same_lane | (np.minimum(origin, target) == AT_IO_POINT))


class Jobs(NamedTuple):
    """Put-aways and retrievals in time order, as arrays with one entry per job."""

    cell: Ints
    is_putaway: Flags
    day: np.ndarray  # counted from the first day of the log
    second: Floats  # of its day
    load: Ints | None = None
    moved: Relocations | None = None
    # The latest job that must be done first, because of a limit on a beam or a bay, or NONE.
    after: np.ndarray | None = None

    def part(self, chosen: Flags | slice) -> "Jobs":
        after = self.after
        if after is not None:
            after = np.searchsorted(np.arange(len(after))[chosen], after[chosen], "right") - 1
        return Jobs(
            self.cell[chosen],
            self.is_putaway[chosen],
            self.day[chosen],
            self.second[chosen],
            None if self.load is None else self.load[chosen],
            self.moved and Relocations._make(column[chosen] for column in self.moved),
            after,
        )

    def placed(self) -> "Jobs":
        """Without the movements of loads that found no bin."""
        return self.part(self.cell != NONE) if (self.cell == NONE).any() else self

    @property
    def relocations(self) -> int:
        return int(((self.moved.load != NONE) & ~self.is_putaway).sum()) if self.moved else 0

    def travel(self, rack: Rack) -> Floats:
        """T by job: that of its bin, plus half the time of its relocation."""
        travel = rack.travel_times[self.cell]
        if self.moved:
            jobs = np.flatnonzero(self.moved.load != NONE)
            moved = Relocations._make(column[jobs] for column in self.moved)
            by_io_point = sum(rack.cycle_times[end] * (end >= 0) for end in moved[1:]) / 2
            direct = rack.leg_times(moved.origin, moved.target) + rack.handling
            travel[jobs] += np.where(moved.by_io_point(rack), by_io_point, direct)
        return travel


def working_seconds(jobs: Jobs, shift_hours: float) -> Floats:
    """For each day that has jobs: the shift, or from its first job to its last if longer."""
    first = np.flatnonzero(np.diff(jobs.day, prepend=-1))
    last = np.append(first[1:], len(jobs.day)) - 1
    return np.maximum(jobs.second[last] - jobs.second[first], shift_hours * 3600)
