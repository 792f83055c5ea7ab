"""A task that is known to be valid and to fit its rack."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from solver.model.bins import Bins
from solver.model.declared import choice, number, validate
from solver.model.errors import InputError, refuse
from solver.model.feasibility import Space
from solver.model.fitting import fitting_plan
from solver.model.goods import Good
from solver.model.limits import MAX_LOADS
from solver.model.loads import NONE, Loads, goods_warnings
from solver.model.notices import Notice, uncoded
from solver.model.objective import Objective, Weights
from solver.model.rack import Ints, Rack
from solver.model.rules import Rules
from solver.model.warnings import rule_warnings, stock_warnings


@dataclass(frozen=True)
class Problem:
    """Raises InputError, with every cause, unless a plan exists."""

    goods: Sequence[Good]
    rack: Rack = field(default_factory=Rack)
    weights: Weights = field(default_factory=Weights)
    scale: Literal["balanced", "raw"] = choice(
        "balanced", "Scale", {"balanced": "Balanced", "raw": "Raw (paper)"}, group="What matters"
    )
    rules: Rules = field(default_factory=Rules)
    bins: Bins = field(default_factory=Bins)
    max_moves: int | Literal["all"] = number(
        0,
        "Moves allowed",
        0,
        2 * MAX_LOADS,
        whole=True,
        choices={"all": "all"},
        group="Moves",
        help="steps in the list that re-slots the stock, or all",
    )
    period_days: float | None = number(
        None,
        "Period",
        0.01,
        36_500,
        unit="days",
        blank="unknown",
        group="Moves",
        help="the days that the turnover covers; order dates give it",
    )
    fitting_plan: Ints = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "goods", tuple(self.goods))
        if not self.goods:
            raise InputError("The task table is empty: add goods, or upload a file.")
        if (count := sum(good.loads for good in self.goods)) > MAX_LOADS:
            raise InputError(f"The task has {count:,} loads; the limit is {MAX_LOADS:,}.")
        validate(self)
        rule_faults = self.rules.faults(self.rack, self.bins.zones(self.rack))
        refuse([*rule_faults, *self.bins.faults(self.rack), *self._outside_faults()])
        refuse(self._mass_faults())
        object.__setattr__(self, "fitting_plan", fitting_plan(self.space))

    def _outside_faults(self) -> list[Notice]:
        where = f"outside the {self.rack} rack"
        return [
            uncoded(f"Row {row + 1}: {good.id} is at {cell}, {where}.", "location", row)
            for row, good in enumerate(self.goods)
            for cell in good.locations
            if not self.rack.holds(cell)
        ]

    def _mass_faults(self) -> list[Notice]:
        if not self._limits_mass:
            return []
        loads, why = self.loads, "has no mass, and under a mass limit none is guessed"
        to_place = loads.entry_good[loads.home[loads.entry_load] == NONE]
        return [
            uncoded(f"Row {row + 1}: {self.goods[row].id} {why}.", "mass", row)
            for row in dict.fromkeys(to_place.tolist())
            if self.goods[row].mass is None
        ]

    @cached_property
    def _limits_mass(self) -> bool:
        return bool(self.rules.level_limits) or self.bins.limits_mass

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.goods, self.rack, bool(self.max_moves), self._limits_mass)

    @cached_property
    def space(self) -> Space:
        return Space(self.goods, self.rack, self.rules, self.bins, self.loads)

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.rack, self.loads, self.weights, self.scale)

    @cached_property
    def without_moves(self) -> "Problem":
        """The same loads in the same order. Raises InputError if they fit only with moves."""
        return replace(self, max_moves=0) if self.max_moves else self

    @cached_property
    def warnings(self) -> list[str]:
        return [
            *stock_warnings(self.space, bool(self.max_moves)),
            *goods_warnings(self.goods),
            *rule_warnings(self.space, self.rules, self.bins),
        ]
