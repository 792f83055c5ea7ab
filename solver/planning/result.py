"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.algorithms.progress import CurvePoint, Frame
from solver.algorithms.reslot.chains import ROUNDING
from solver.model.lanes import put_away_order
from solver.model.objective import Measures, Terms
from solver.model.plan_table import plan_table
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.planning.move_list import MoveList
from solver.planning.savings import Savings, savings_of

if TYPE_CHECKING:
    from pandas import DataFrame


class Placement(NamedTuple):
    id: str
    column: int
    row: int
    level: int


@dataclass(frozen=True, eq=False)
class Result:
    """`plan` holds m - 1 for every load, in table order. `seconds` is the search alone.

    Where stock may move, `before` is the best plan in which none does. For a put-away into a
    stocked rack, `score_nearest` is the score of using the closest open bins. `today` has the
    stock where it stands and the inbound loads in the closest open bins that the rules allow.
    """

    problem: Problem = field(repr=False)
    algorithm: str
    plan: Ints = field(repr=False)
    evaluations: int
    seconds: float
    stopped: bool = False
    lower_bound: float | None = None
    bound_seconds: float = 0.0
    curve: tuple[CurvePoint, ...] = field(default=(), repr=False)
    frames: tuple[Frame, ...] = field(default=(), repr=False)
    before: Ints | None = field(default=None, repr=False)
    score_nearest: float | None = None
    bound_cut_short: bool = False
    today: Ints | None = field(default=None, repr=False)

    @cached_property
    def measures(self) -> Measures:
        return self.problem.objective.measures(self.plan)

    @property
    def terms(self) -> Terms:
        return Terms(*self.measures[:3])

    @property
    def score(self) -> float:
        return self.problem.objective.score(self.measures)

    @property
    def gap(self) -> float | None:
        """The score is at most this fraction above the optimum; None without a bound."""
        return proven_gap(self.score, self.lower_bound)

    @cached_property
    def measures_before(self) -> Measures:
        return (
            self.measures if self.before is None else self.problem.objective.measures(self.before)
        )

    @property
    def score_before(self) -> float:
        return self.problem.objective.score(self.measures_before)

    @cached_property
    def moves(self) -> MoveList:
        return MoveList(self.problem, self.plan if self.before is None else self.before, self.plan)

    @cached_property
    def put_aways(self) -> np.ndarray:
        """The inbound loads in the order in which they are put away, after the moves."""
        return put_away_order(self.problem.rack, self.problem.loads, self.plan)

    @cached_property
    def today_plan(self) -> Ints:
        """The baseline of every saving. Without `today`, inbound loads ignore the rules."""
        if self.today is not None:
            return self.today
        loads, rack = self.problem.loads, self.problem.rack
        plan, free = loads.home.copy(), np.setdiff1d(self.problem.space.open_cells, loads.home)
        busiest_first = loads.incoming[np.argsort(-loads.turnover[loads.incoming], kind="stable")]
        closest_first = free[np.argsort(rack.travel_times[free], kind="stable")]
        plan[busiest_first] = closest_first[: len(busiest_first)]
        return plan

    @cached_property
    def savings(self) -> Savings:
        return savings_of(self.problem, self.today_plan, self.plan, self.moves)

    @property
    def proven_share(self) -> float | None:
        """The plan achieves at least this fraction of the best possible improvement on `before`,
        or else on the closest open bins. None without a bound or an improvement."""
        reference = self.score_nearest if self.before is None else self.score_before
        return None if reference is None else proven_share(reference, self.score, self.lower_bound)

    @property
    def placements(self) -> list[Placement]:
        """A shared load has one placement for each of its SKUs."""
        goods, loads = self.problem.goods, self.problem.loads
        cells = (self.problem.rack.grid[self.plan[loads.entry_load]] + 1).tolist()
        rows = loads.entry_good.tolist()
        return [Placement(goods[row].id, *cell) for row, cell in zip(rows, cells, strict=True)]

    def to_frame(self) -> "DataFrame":
        """The placements with their bins, their status and their goods' fields."""
        return plan_table(self.problem, self.plan)


def gain(reference: float, value: float) -> float | None:
    """How many per cent `value` lies below `reference`."""
    if reference == 0:
        return 0.0 if value == 0 else None
    return 100 * (reference - value) / reference


def is_refuted(lower_bound: float, score: float) -> bool:
    """A bound above a plan's score is a defect, and proves nothing."""
    return not lower_bound <= score * (1 + ROUNDING)


def proven_gap(score: float, lower_bound: float | None) -> float | None:
    if lower_bound is None or is_refuted(lower_bound, score):
        return None
    if score <= lower_bound * (1 + ROUNDING):
        return 0.0
    return score / lower_bound - 1 if lower_bound > 0 else None


def proven_share(reference: float, score: float, lower_bound: float | None) -> float | None:
    if lower_bound is None or is_refuted(lower_bound, score) or score >= reference * (1 - ROUNDING):
        return None
    if proven_gap(score, lower_bound) == 0:
        return 1.0
    return (reference - score) / (reference - lower_bound)


def savings_data(result: Result) -> dict[str, object]:
    """The keys of `solve --json` that come from the savings."""
    savings, demand = result.savings, result.problem.demand
    return {
        "operation": savings.operation,
        "counts_putaways": savings.counts_putaways,
        "half_life_days": demand.half_life_days if demand else None,
        "saving_evidence": savings.evidence,
        "expected_saving_s": savings.expected_s,
        "past_saving_s": savings.past_s,
        "expected_hours_per_week": savings.saved_hours_per_week,
        "expected_payback_days": savings.payback_days,
        "money_per_year": savings.money_per_year,
        "currency": savings.currency,
    }
