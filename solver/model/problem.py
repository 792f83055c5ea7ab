"""A task that is known to be valid and to fit its rack."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from solver.model.errors import Fault, InputError, quoted, refuse
from solver.model.feasibility import Space
from solver.model.goods import Good, category_key
from solver.model.limits import MAX_LOADS
from solver.model.loads import Loads, goods_warnings
from solver.model.objective import SCALES, Objective, Weights
from solver.model.rack import Ints, Rack
from solver.model.rules import Rules


@dataclass(frozen=True)
class Problem:
    """Raises InputError, with every cause, unless a plan exists."""

    goods: Sequence[Good]
    rack: Rack = field(default_factory=Rack)
    weights: Weights = field(default_factory=Weights)
    scale: Literal["balanced", "raw"] = "balanced"
    rules: Rules = field(default_factory=Rules)
    fitting_plan: Ints = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "goods", tuple(self.goods))
        if not self.goods:
            raise InputError("The task table is empty: add goods, or upload a file.")
        if (count := sum(good.loads for good in self.goods)) > MAX_LOADS:
            raise InputError(f"The task has {count:,} loads; the limit is {MAX_LOADS:,}.")
        if self.scale not in SCALES:
            raise InputError(f"The scale must be balanced or raw, not {quoted(self.scale)}.")
        refuse([*self.rules.faults(self.rack), *self._row_faults()])
        refuse(self.space.breaches(self.goods, self.loads.fixed_cell))
        object.__setattr__(self, "fitting_plan", self.space.fitting_plan())

    def _row_faults(self) -> list[Fault]:
        faults = []
        for row, good in enumerate(self.goods):
            who = f"Row {row + 1}: {good.id}"
            faults += [
                Fault(f"{who} is at {cell}, outside the {self.rack} rack.", "location", row)
                for cell in good.locations
                if not self.rack.holds(cell)
            ]
            if good.mass is None and self.rules.level_limits:
                message = f"{who} has no mass, and under a mass limit none is guessed."
                faults.append(Fault(message, "mass", row))
        return faults

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.goods, self.rack)

    @cached_property
    def space(self) -> Space:
        return Space(self.rack, self.rules, self.loads)

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.rack, self.loads, self.weights, self.scale)

    @cached_property
    def warnings(self) -> list[str]:
        idle_zones = [
            f"The zone of {quoted(name)} has no effect: no good has that category."
            for name in self.rules.zones
            if category_key(name) not in self.loads.category_of_key
        ]
        return goods_warnings(self.goods) + idle_zones
