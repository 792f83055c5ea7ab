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
        cells = np.flatnonzero(self.of_cell[int(support >= self.first_bay)] == support)
        return " to ".join(dict.fromkeys(self._rack.bins[cells[[0, -1]]]))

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
