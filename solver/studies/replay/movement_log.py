"""A site's movements as loads that arrive and leave, with the stock that was there at the start."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from solver.model.goods import Good
from solver.model.notices import Notice
from solver.model.rack import Flags, Floats, Ints
from solver.studies.replay.jobs import DAY


@dataclass(frozen=True, eq=False)
class MovementLog:
    """The first `opening` loads are in stock at the start. Each later one has one put-away."""

    skus: list[Good]  # one for each SKU, with the mass, height and category that the rules need
    first_day: np.datetime64
    # By movement, in time order.
    load: Ints
    is_putaway: Flags
    day: np.ndarray
    second: Floats
    named_cell: Ints  # NONE where the log names no bin
    # By load.
    sku: Ints
    known_cell: Ints  # NONE where no file gives its bin
    opening: int
    notices: list[Notice] = field(default_factory=list)
    # The loads that a retrieval names by their pallet.
    named_loads: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=np.int32))
    # By load, the load of the problem whose mass it has, or NONE if it has that of its SKU.
    weighs_as: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.load)

    def date(self, day: int) -> str:
        return str(self.first_day + np.timedelta64(int(day), "D"))

    def first_on(self, day: int) -> int:
        """The index of the first movement on or after this day."""
        return int(np.searchsorted(self.day, day))

    def time(self, movement: int | slice) -> Floats:
        """In days."""
        return self.day[movement] + self.second[movement] / DAY

    def weeks_from(self, day: int) -> float:
        """How many weeks of work lie between this day and the end of the log.

        Each weekday counts by its usual share of the movements, so that Monday to Friday is a whole
        week where nothing moves at weekends.
        """
        movements = np.bincount(self.day)
        weekday = np.arange(len(movements)) % 7
        usual = np.bincount(weekday, movements) / np.bincount(weekday)
        return float(usual[weekday[day:]].sum() / (7 * usual.mean()))

    @cached_property
    def _lifetimes(self) -> tuple[Ints, Ints]:
        """By load, the movement that brings it (or -1) and the one that takes it (or len)."""
        arrival = np.full(len(self.sku), -1, dtype=np.int32)
        departure = np.full(len(self.sku), len(self), dtype=np.int32)
        arrival[self.load[self.is_putaway]] = np.flatnonzero(self.is_putaway)
        departure[self.load[~self.is_putaway]] = np.flatnonzero(~self.is_putaway)
        return arrival, departure

    def in_stock_before(self, movement: int) -> np.ndarray:
        arrival, departure = self._lifetimes
        return np.flatnonzero((arrival < movement) & (departure >= movement))

    def stock_levels(self, counted: Flags | None = None) -> np.ndarray:
        """The loads in stock at the start and after each movement. `counted` is by load."""
        counted = np.ones(len(self.sku), dtype=bool) if counted is None else counted
        steps = np.where(self.is_putaway, np.int8(1), np.int8(-1)) * counted[self.load]
        return np.append(0, np.cumsum(steps)) + counted[: self.opening].sum()
