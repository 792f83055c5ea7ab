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
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.objective import Objective, Weights
from solver.model.rack import Ints, Rack
from solver.model.rules import Rules
from solver.model.warnings import goods_notices, rule_notices, stock_notices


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
        help="the most steps that the move list may have, or all",
    )
    period_days: float | None = number(
        None,
        "Period",
        0.01,
        36_500,
        unit="days",
        blank="unknown",
        group="Moves",
        help="the days that the turnover covers; taken from the order dates if there are any",
    )
    fitting_plan: Ints = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "goods", tuple(self.goods))
        if not self.goods:
            raise InputError(
                Notice("empty_task", "The task table is empty: add SKUs, or upload a file.")
            )
        if (count := sum(good.loads for good in self.goods)) > MAX_LOADS:
            template = "The task has {count:,} loads; the limit is {limit:,}."
            raise InputError(Notice("too_many_loads", template, count=count, limit=MAX_LOADS))
        validate(self)
        rule_faults = self.rules.faults(self.rack, self.bins.zones(self.rack))
        refuse([*rule_faults, *self.bins.faults(self.rack), *self._outside_faults()])
        refuse(self._mass_faults())
        object.__setattr__(self, "fitting_plan", fitting_plan(self.space))

    def _outside_faults(self) -> list[Notice]:
        return [
            Notice(
                "location_outside_rack",
                "Row {number}: {id} is at {cell}, outside the {rack} rack.",
                field="location",
                row=row,
                number=row + 1,
                id=good.id,
                cell=str(cell),
                rack=str(self.rack),
            )
            for row, good in enumerate(self.goods)
            for cell in good.locations
            if not self.rack.holds(cell)
        ]

    def _mass_faults(self) -> list[Notice]:
        if not self._limits_mass:
            return []
        loads = self.loads
        to_place = loads.entry_good[loads.home[loads.entry_load] == NONE]
        return [
            Notice(
                "mass_needed",
                "Row {number}: {id} has no mass. Enter one, because a mass limit applies.",
                field="mass",
                row=row,
                number=row + 1,
                id=self.goods[row].id,
            )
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
    def notices(self) -> list[Notice]:
        return [
            *stock_notices(self.space, bool(self.max_moves)),
            *goods_notices(self.goods),
            *rule_notices(self.space, self.rules, self.bins),
        ]

    @cached_property
    def warnings(self) -> list[str]:
        return [str(notice) for notice in self.notices]
