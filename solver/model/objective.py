"""The terms and the score. Every reported figure is computed here."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from solver.model.declared import number, validate
from solver.model.errors import InputError
from solver.model.lanes import behind_another_sku
from solver.model.limits import MAX_WEIGHT
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.rack import Floats, Ints, Rack

TERM_NAMES = {
    "travel": "Travel",
    "gravity": "Centre of gravity",
    "dispersion": "Category spread",
    "balance": "Busiest crane",
}


class Terms(NamedTuple):
    """The three terms of the paper's objective."""

    travel: float
    gravity: float
    dispersion: float


class Measures(NamedTuple):
    """The four terms of the score. `busiest` is 0 for a baseline that was saved without it."""

    travel: float
    gravity: float
    dispersion: float
    busiest: float = 0.0


def _weight(default: float, term: str, symbol: str, aim: str) -> Any:
    details = {"symbol": symbol, "help": aim, "group": "What matters"}
    return number(default, TERM_NAMES[term], 0, MAX_WEIGHT, called=f"The {term} weight", **details)


@dataclass(frozen=True)
class Weights:
    SECTION: ClassVar = "weights"

    travel: float = _weight(1.0, "travel", "w1", "Fast movers near the I/O point")
    gravity: float = _weight(1.0, "gravity", "w2", "Heavy loads low")
    dispersion: float = _weight(1.0, "dispersion", "w3", "Categories together")
    balance: float = _weight(0.0, "balance", "w4", "Cranes evenly loaded")

    def __post_init__(self) -> None:
        validate(self)
        if not any(self.as_tuple()):
            message = "All weights are zero, so every plan would score the same. Raise one of them."
            raise InputError(Notice("weights_all_zero", message, field="weights-travel"))

    def as_tuple(self) -> tuple[float, float, float, float]:
        return self.travel, self.gravity, self.dispersion, self.balance


def per_hour(jobs: float, busiest_seconds: float) -> float:
    """The rack's capacity, if these jobs take its busiest crane so long and it never rests."""
    return 3600 * jobs / busiest_seconds


class Objective:
    """score = sum of `factors` x measures. A plan holds the cell (m - 1) of every load."""

    def __init__(
        self, rack: Rack, loads: Loads, weights: Weights, scale: str, cycles_per_retrieval: int = 1
    ) -> None:
        self.rack, self.loads, self.cycles_per_retrieval = rack, loads, cycles_per_retrieval
        self.relocation_time = rack.relocation_time if rack.depth > 1 else 0.0
        self.grouped = np.flatnonzero(loads.category != NONE)
        self.category_sizes = np.bincount(
            loads.category[self.grouped], minlength=len(loads.category_names)
        )
        total_mass = loads.mass.sum()
        self.mass_share: Floats = loads.mass / total_mass if total_mass else loads.mass

        spread = np.linalg.norm(rack.positions - rack.positions.mean(axis=0), axis=1).mean()
        self.references = Measures(
            float(loads.turnover.sum() * rack.travel_times.mean()),
            float(rack.positions[:, 2].mean()),
            float(np.sqrt(self.category_sizes * (self.category_sizes - 1)).sum() * spread),
            float(loads.turnover.sum() * rack.cycle_times.mean() / rack.aisles),
        )
        factors = weights.as_tuple()
        if scale == "balanced":
            pairs = zip(factors, self.references, strict=True)
            self.factors = Measures(*(100 * w / sum(factors) / r if r else 0.0 for w, r in pairs))
        else:
            self.factors = Measures(*map(float, factors))

    def travel_times(self, plan: Ints) -> Floats:
        """T by load: that of its cell, and R / 2 more behind another SKU."""
        return self.rack.travel_times[plan] + self._relocation_times(plan) / 2

    def cycle_times(self, plan: Ints) -> Floats:
        """C = 2 T + 2 h, by load."""
        return self.rack.cycle_times[plan] + self._relocation_times(plan)

    def _relocation_times(self, plan: Ints) -> Floats | float:
        if not self.relocation_time:
            return 0.0
        return np.where(behind_another_sku(self.rack, self.loads, plan), self.relocation_time, 0.0)

    def terms(self, plan: Ints) -> Terms:
        return Terms(
            float((self.loads.turnover * self.travel_times(plan)).sum()),
            float((self.mass_share * self.rack.positions[plan, 2]).sum()),
            self.dispersion(self.grouped, plan[self.grouped]),
        )

    def measures(self, plan: Ints) -> Measures:
        return Measures(*self.terms(plan), float(self.aisle_work(plan).max()))

    def aisle_work(self, plan: Ints) -> Floats:
        """Each crane's seconds of single cycles, over the period that the turnover covers."""
        seconds = self.loads.turnover * self.cycle_times(plan)
        return np.bincount(self.rack.aisle_of[plan], seconds, self.rack.aisles).astype(np.float64)

    def capacity(self, measures: Measures) -> float | None:
        """Retrievals per hour in single cycles. `cranes.capacity` follows the rack's trips."""
        seconds = measures.busiest * self.cycles_per_retrieval
        return per_hour(float(self.loads.turnover.sum()), seconds) if seconds else None

    def dispersion(self, members: np.ndarray, cells: Ints) -> float:
        """The third term over these loads, which must make up whole categories."""
        positions, category = self.rack.positions[cells], self.loads.category[members]
        sums = np.column_stack([np.bincount(category, axis) for axis in positions.T])
        centroids = sums[category] / self.category_sizes[category, None]
        return float(np.linalg.norm(positions - centroids, axis=1).sum())

    def score(self, measures: Sequence[float]) -> float:
        """The fourth term may be left out if it has no weight."""
        pairs = zip(self.factors, measures, strict=bool(self.factors.busiest))
        return sum(factor * measure for factor, measure in pairs)

    def score_of(self, plan: Ints) -> float:
        return self.score(self.measures(plan))

    def in_planner_units(self, terms: Terms | Measures) -> Terms:
        """One-way travel per retrieval (s), height (m), distance to the category's centre (m)."""
        turnover = float(self.loads.turnover.sum())
        return Terms(
            terms.travel / turnover if turnover else 0.0,
            terms.gravity,
            terms.dispersion / len(self.grouped) if len(self.grouped) else 0.0,
        )

    def shown_terms(self, terms: Terms | Measures) -> list[float | None]:
        """In planner units; None for a term whose data (turnover, mass, category) is missing."""
        measurable = self.loads.turnover.any(), self.loads.mass.any(), len(self.grouped) > 0
        units = self.in_planner_units(terms)
        return [value if known else None for value, known in zip(units, measurable, strict=True)]
