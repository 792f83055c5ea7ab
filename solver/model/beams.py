"""The limits that several bins share: those of a pair of beams and of a bay."""

from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from solver.model.bins import Bins
from solver.model.loads import NONE, Loads
from solver.model.rack import Flags, Floats, Ints, Rack

Kind = Literal["beam", "bay"]
KINDS: tuple[Kind, Kind] = ("beam", "bay")
# Converting units, or adding up loads, must not round a mass over a limit that it meets.
ROUNDING = 1 + 1e-12
# In kilograms. It keeps the share of a limit of zero finite.
_LOWEST_LIMIT = 1e-3


class Loading(NamedTuple):
    """The mass on one beam or bay. `place` names its first and last bin."""

    place: str
    mass: float
    limit: float

    @property
    def percent(self) -> float:
        return 100 * self.mass / max(self.limit, _LOWEST_LIMIT)


class Beams:
    """A support is a pair of beams or a bay. They are numbered together, the beams first.

    `of_cell` has each cell's beam in its first row and its bay in the second. `limit` is by
    support, in kilograms, and infinite where there is none.
    """

    def __init__(self, rack: Rack, bins: Bins, loads: Loads) -> None:
        self._rack, self._bins, self._loads = rack, bins, loads
        self.apply = bins.limits_beams or (rack.beam_limit, rack.bay_limit) != (None, None)
        bays = rack.columns * rack.bays_per_column
        self.first_bay, self.count = bays * rack.levels, bays * (rack.levels + 1)

    @cached_property
    def of_cell(self) -> Ints:
        return np.array([self._rack.beam_of, self.first_bay + self._rack.bay_of], dtype=np.int32)

    @cached_property
    def _listed_limits(self) -> Floats:
        """Laid out as `of_cell`."""
        return np.array([self._bins.least(f"{kind}_limit", self._rack) for kind in KINDS])

    @cached_property
    def limit(self) -> Floats:
        limit = np.full(self.count, np.inf)
        for kind in KINDS:
            if (given := getattr(self._rack, f"{kind}_limit")) is not None:
                limit[self.of_kind(kind)] = given
        np.minimum.at(limit, self.of_cell, self._listed_limits)
        return limit

    def of_kind(self, kind: Kind) -> slice:
        return slice(self.first_bay) if kind == "beam" else slice(self.first_bay, self.count)

    def kind(self, support: int) -> Kind:
        return "beam" if support < self.first_bay else "bay"

    def place(self, support: int) -> str:
        """Its first and its last bin, as the site writes them."""
        return " to ".join(dict.fromkeys(self._rack.bins[self.cells(support)[[0, -1]]]))

    def cells(self, support: int) -> np.ndarray:
        order, first = self._cells_in_order
        return order[first[support] : first[support + 1]]

    @cached_property
    def _cells_in_order(self) -> tuple[np.ndarray, np.ndarray]:
        return members_of(self.of_cell, self.count)

    def summed(self, cells: np.ndarray, values: np.ndarray) -> Floats:
        """By support, the sum of the values that are in its cells. A cell may be NONE."""
        placed = cells != NONE
        supports = self.of_cell[:, cells[placed]].ravel()
        return np.bincount(supports, np.tile(values[placed], 2), self.count).astype(np.float64)

    def mass(self, plan: Ints) -> Floats:
        """By support. Loads of unknown mass are left out."""
        return self.summed(plan, self._loads.mass * ~self._loads.mass_guessed)

    def holds_unknown_mass(self, plan: Ints) -> Flags:
        return self.summed(plan, self._loads.mass_guessed) > 0

    def overloaded(self, plan: Ints) -> Flags:
        return self.mass(plan) > self.limit * ROUNDING

    @cached_property
    def takes_no_more(self) -> Flags:
        """By cell. Nothing is added to a bay in which the stock overloads a beam or the whole, nor
        where a limit applies to stock of unknown mass."""
        if not self.apply:
            return np.zeros(self._rack.size, dtype=bool)
        home, bay_of = self._loads.home, self.of_cell[1]
        unknown = self.holds_unknown_mass(home) & np.isfinite(self.limit)
        overloaded_bays = bay_of[self.overloaded(home)[self.of_cell].any(axis=0)]
        return unknown[self.of_cell].any(axis=0) | np.isin(bay_of, overloaded_bays)

    @cached_property
    def room(self) -> Floats:
        """By support, what the movable loads may weigh. Stock that overloads it may stay."""
        most = np.maximum(self.limit, self.mass(self._loads.home))
        return most * ROUNDING - self.mass(self._loads.fixed_cell)

    @cached_property
    def room_within_limits(self) -> Floats:
        """As `room`, if overloads are to be relieved."""
        return self.limit * ROUNDING - self.mass(self._loads.fixed_cell)

    def contradictions(self) -> dict[int, list[float]]:
        """The supports whose bins give different limits, with those limits."""
        given = np.isfinite(self._listed_limits)
        supports, limits = self.of_cell[given], self._listed_limits[given]
        lowest = np.full(self.count, np.inf)
        np.minimum.at(lowest, supports, limits)
        differs = np.isin(supports, supports[limits > lowest[supports] * ROUNDING])
        found: dict[int, list[float]] = {}
        pairs = zip(supports[differs].tolist(), limits[differs].tolist(), strict=True)
        for support, limit in sorted(set(pairs)):
            found.setdefault(support, []).append(limit)
        return found

    def loading(self, support: int, mass: Floats) -> Loading:
        return Loading(self.place(support), float(mass[support]), float(self.limit[support]))

    def highest(self, kind: Kind, plan: Ints) -> Loading | None:
        """The beam or bay that uses most of its limit. None if none has a limit."""
        supports = np.arange(self.count)[self.of_kind(kind)]
        if not len(supports := supports[np.isfinite(self.limit[supports])]):
            return None
        mass = self.mass(plan)
        used = mass[supports] / np.maximum(self.limit[supports], _LOWEST_LIMIT)
        return self.loading(int(supports[used.argmax()]), mass)


def members_of(supports: Ints, count: int) -> tuple[Ints, Ints]:
    """For an array laid out as `of_cell`: its cells support by support, and where each starts."""
    cells = np.argsort(supports, axis=None, kind="stable") % max(supports.shape[1], 1)
    first = np.r_[0, np.bincount(supports.ravel(), minlength=count).cumsum()]
    return cells.astype(np.int32), first.astype(np.int32)
