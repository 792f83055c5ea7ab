"""A task that is known to be valid and to fit its rack."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from solver.model.bins import Bins
from solver.model.declared import choice, number, switch, text, validate
from solver.model.demand import Demand, estimate_demand, travel_to_stock, with_counts
from solver.model.errors import InputError, refuse
from solver.model.feasibility import Space
from solver.model.fitting import fitting_plan, what_fits
from solver.model.goods import Good
from solver.model.limits import MAX_DAYS, MAX_LOADS, MAX_VALUE
from solver.model.loads import Loads
from solver.model.notices import Notice
from solver.model.objective import Objective, Weights
from solver.model.partial_fit import Unplaced
from solver.model.rack import Floats, Ints, Rack
from solver.model.row_faults import locations_outside, missing_masses
from solver.model.rules import Rules
from solver.model.shared_warnings import shared_rule_notices
from solver.model.warnings import (
    bins_needed,
    demand_notices,
    goods_notices,
    io_point_above_rack,
    operation_notices,
    own_bin_notices,
    rule_notices,
    stock_notices,
    unplaced_notices,
)

if TYPE_CHECKING:
    from pandas import DataFrame


class _FittedGoods(tuple[Good, ...]):
    """The goods that fit. They keep the others, so that `dataclasses.replace` loses none."""

    requested: tuple[Good, ...]


@dataclass(frozen=True)
class Problem:
    """Raises InputError, with every cause, unless a plan exists.

    The goods' turnover is a plain count. With `order_lines`, `loads.turnover` weighs them by
    `half_life`. A saved result has no lines, and passes their estimate as `saved_demand` instead.
    """

    goods: Sequence[Good]
    rack: Rack = field(default_factory=Rack)
    weights: Weights = field(default_factory=Weights)
    scale: Literal["balanced", "raw"] = choice(
        "balanced", "Scale", {"balanced": "Balanced", "raw": "Raw (paper)"}, group="What matters"
    )
    rules: Rules = field(default_factory=Rules)
    bins: Bins = field(default_factory=Bins)
    max_moves: int | Literal["all", "auto"] = number(
        0,
        "Moves allowed",
        0,
        2 * MAX_LOADS,
        whole=True,
        choices={"all": "all", "auto": "auto"},
        group="Moves",
        help="the most steps in the move list, all, or auto for as many as pay back in time",
    )
    period_days: float | None = number(
        None,
        "Period",
        0.01,
        MAX_DAYS,
        unit="days",
        blank="unknown",
        group="Moves",
        help="the days that the turnover covers; taken from the order dates if there are any",
    )
    payback_days: float = number(
        30.0,
        "Pay back within",
        0.01,
        MAX_DAYS,
        unit="days",
        group="Moves",
        help="with auto, every move must earn back its crane time within so many days",
    )
    half_life: float | Literal["auto", "none"] = number(
        "none",
        "Demand half-life",
        0.1,
        MAX_DAYS,
        unit="days",
        choices={"auto": "auto", "none": "none"},
        group="Moves",
        help="an order line of this age counts half; auto chooses it, none counts all lines alike",
    )
    operation: Literal["dedicated", "flow"] = choice(
        "dedicated",
        "Operation",
        {"dedicated": "SKUs keep their bins", "flow": "Loads take any free bin"},
        group="Operation",
        help="dedicated if a SKU keeps its bin, flow if a retrieval frees the bin",
    )
    count_putaways: bool = switch(
        "Count put-aways",
        group="Operation",
        help="each retrieval brings one put-away, in capacity, crane hours and payback",
    )
    crane_cost: float | None = number(
        None,
        "Cost per crane hour",
        0,
        MAX_VALUE,
        blank="not given",
        group="Operation",
        help="gives the savings in money per year",
    )
    currency: str = text("", "Currency", group="Operation", help="of that cost, such as EUR or $")
    place_what_fits: bool = switch(
        "Place what fits",
        group="Operation",
        help="if not all inbound loads fit, place the busiest and list the others",
    )
    order_lines: "DataFrame | None" = field(default=None, repr=False, compare=False)
    saved_demand: Demand | None = field(default=None, repr=False, compare=False)
    spread_work: bool = switch(
        "Spread work over cranes",
        group="Operation",
        help="among best plans of equal score, choose one that loads the cranes evenly",
    )
    unplaced: tuple[Unplaced, ...] = field(default=(), init=False, repr=False, compare=False)
    fitting_plan: Ints = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "goods", self.requested_goods)
        if not self.goods:
            raise InputError(
                Notice("empty_task", "The task table is empty: add SKUs, or upload a file.")
            )
        if (count := sum(good.loads for good in self.goods)) > MAX_LOADS:
            template = "The task has {count:,} loads; the limit is {limit:,}."
            raise InputError(Notice("too_many_loads", template, count=count, limit=MAX_LOADS))
        validate(self)
        rule_faults = self.rules.faults(self.rack, self.bins.zones(self.rack))
        outside = locations_outside(self.goods, self.rack)
        refuse([*rule_faults, *self.bins.faults(self.rack), *outside])
        self._count_order_lines()
        if self._limits_mass:
            refuse(missing_masses(self.goods, self.loads))
        try:
            plan = fitting_plan(self.space)
        except InputError:
            if not self.place_what_fits:
                raise
            self._leave_out_what_does_not_fit()
            plan = fitting_plan(self.space)
        object.__setattr__(self, "fitting_plan", plan)

    def _leave_out_what_does_not_fit(self) -> None:
        kept, unplaced = what_fits(self.space, self._space_for)
        goods = _FittedGoods(kept)
        goods.requested = tuple(self.goods)
        object.__setattr__(self, "goods", goods)
        object.__setattr__(self, "unplaced", unplaced)
        del vars(self)["loads"], vars(self)["space"]

    def _space_for(self, goods: tuple[Good, ...]) -> Space:
        return Space(goods, self.rack, self.rules, self.bins, self._loads_of(goods))

    def _count_order_lines(self) -> None:
        if self.order_lines is None:
            return
        if "id" not in getattr(self.order_lines, "columns", ()):
            message = "The order lines must be a DataFrame with the columns id and time."
            raise InputError(Notice("bad_order_lines", message))
        if all(good.turnover is None for good in self.goods):
            counted = with_counts(self.goods, self.order_lines["id"])
            object.__setattr__(self, "goods", tuple(counted))

    @property
    def requested_goods(self) -> tuple[Good, ...]:
        """The goods as they were given, including those that are `unplaced`."""
        return self.goods.requested if isinstance(self.goods, _FittedGoods) else tuple(self.goods)

    @cached_property
    def _limits_mass(self) -> bool:
        rated = self.rack.beam_limit is not None or self.rack.bay_limit is not None
        return rated or bool(self.rules.level_limits) or self.bins.limits_mass

    @cached_property
    def loads(self) -> Loads:
        return self._loads_of(self.goods)

    def _loads_of(self, goods: Sequence[Good]) -> Loads:
        loads = Loads(goods, self.rack, bool(self.max_moves), self._limits_mass)
        if self.half_life != "none" and self.demand and self.demand.half_life_days:
            by_entry = self.demand.by_entry(goods, self.demand.weighted)
            loads.entry_turnover, loads.turnover = by_entry, _by_load(loads, by_entry)
        return loads

    @cached_property
    def demand(self) -> Demand | None:
        """None unless there are order lines for these goods."""
        if self.order_lines is None:
            return self.saved_demand
        ids, travel = [g.id for g in self.requested_goods], travel_to_stock(self.goods, self.rack)
        return estimate_demand(self.order_lines, ids, self.half_life, travel)

    @cached_property
    def expected_turnover(self) -> Floats:
        """By load, with the shares that are forecast for the next month, and the same sum."""
        if self.demand is None:
            return self.loads.turnover
        return _by_load(self.loads, self.demand.by_entry(self.goods, self.demand.expected))

    @cached_property
    def has_demand(self) -> bool:
        """Without any, the plan treats all goods as equally busy, and no saving can be stated."""
        return any(good.turnover for good in self.goods)

    @cached_property
    def _stock_without_bins(self) -> int:
        rows = self.loads.good[self.loads.incoming].tolist()
        return sum(self.goods[row].bin_unknown for row in rows)

    @property
    def needs_bins(self) -> bool:
        """Stock stands in bins that no file names, so no bin is known to be free.

        Under dedicated storage, such stock is planned as the first filling of an empty rack.
        """
        return self.operation == "flow" and self._stock_without_bins > 0

    @property
    def inbound_loads(self) -> int:
        return len(self.loads.incoming) - (self._stock_without_bins if self.needs_bins else 0)

    @property
    def cycles_per_retrieval(self) -> int:
        return 2 if self.count_putaways else 1

    @cached_property
    def space(self) -> Space:
        return Space(self.goods, self.rack, self.rules, self.bins, self.loads)

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.rack, self.loads, self.weights, self.scale, self.cycles_per_retrieval)

    @cached_property
    def without_moves(self) -> "Problem":
        """The same loads in the same order. Raises InputError if they fit only with moves."""
        return self.with_max_moves(0)

    def with_max_moves(self, max_moves: int | Literal["all", "auto"]) -> "Problem":
        """The same loads in the same order, with the same estimate of demand."""
        return self if max_moves == self.max_moves else self._varied(max_moves=max_moves)

    def with_weights(self, weights: Weights) -> "Problem":
        """The same loads in the same order, with the same estimate of demand."""
        return self._varied(weights=weights)

    def _varied(self, **changes: Any) -> "Problem":
        problem = replace(
            self,
            goods=tuple(self.goods),
            place_what_fits=False,
            order_lines=None,
            saved_demand=self.demand,
            **changes,
        )
        object.__setattr__(problem, "unplaced", self.unplaced)
        return problem

    @cached_property
    def notices(self) -> list[Notice]:
        states_a_saving = self.operation == "dedicated" and len(self.loads.movable) > 0
        return [
            *unplaced_notices(self.unplaced),
            *([bins_needed(self.inbound_loads)] if self.needs_bins else ()),
            *(operation_notices(self.goods, self.demand) if states_a_saving else ()),
            *(own_bin_notices(self.demand) if self.operation == "flow" else ()),
            *filter(None, [io_point_above_rack(self.rack)]),
            *(demand_notices(self.demand, self.half_life) if states_a_saving else ()),
            *stock_notices(self.space, bool(self.max_moves)),
            *shared_rule_notices(self.space),
            *goods_notices(self.goods),
            *rule_notices(self.space, self.rules, self.bins),
            *self.space.classes.notices(),
        ]

    @cached_property
    def warnings(self) -> list[str]:
        return [str(notice) for notice in self.notices]


def _by_load(loads: Loads, by_entry: Floats) -> Floats:
    return np.bincount(loads.entry_load, by_entry).astype(np.float64)
