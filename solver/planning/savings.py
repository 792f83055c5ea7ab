"""Every figure of what a plan saves and costs. Summary, page, studies and report all show these.

The baseline is always today: the stock where it stands, and inbound loads in the closest open bins.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver.algorithms.reslot.chains import ROUNDING, movable_stock
from solver.model.cranes import capacity
from solver.model.demand import Demand
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints
from solver.planning.move_list import MoveList

WEEKS_PER_YEAR = 52

Evidence = Literal["later_days", "random_lines", "untested", "no_demand"]
WhyNoPayback = Literal["no_moves", "flow", "no_demand", "no_saving"]
WhyOnlyForced = Literal["flow", "no_demand", "no_period"]
WhyNoMoves = Literal["no_stock", "none_allowed", "all_pinned", "none_pays"] | WhyOnlyForced


class Comparison(NamedTuple):
    today: float
    planned: float

    @property
    def saved(self) -> float:
        difference = self.today - self.planned
        return 0.0 if abs(difference) <= ROUNDING * self.today else difference

    @property
    def percent(self) -> float:
        return 100 * self.saved / self.today if self.today else 0.0

    def times(self, factor: float) -> "Comparison":
        return Comparison(self.today * factor, self.planned * factor)


@dataclass(frozen=True)
class Savings:
    """A figure that the inputs cannot back is None.

    Comparisons use the demand that is expected next month, except `past_retrieval_s`, which uses
    the turnover that the plan was made from. `retrieval_s` is one single cycle. Hours, capacity,
    money and payback also count a put-away for each retrieval if `counts_putaways`.
    Only the capacity follows `crane_cycles` and `crane_loads`, since it alone assumes full queues.
    `other_gains` names the score's other terms that the plan improves.
    """

    operation: str
    counts_putaways: bool
    evidence: Evidence
    demand: Demand | None
    retrieval_s: Comparison | None
    past_retrieval_s: Comparison | None
    travel_s: Comparison | None
    capacity: Comparison | None
    retrievals_per_week: float | None
    other_gains: tuple[str, ...]
    has_stock: bool
    inbound_loads: int
    moves: int
    forced_moves: int
    move_seconds: float
    why_no_moves: WhyNoMoves | None
    why_only_forced: WhyOnlyForced | None
    payback_limit_days: float
    moves_are_auto: bool
    crane_cost: float | None
    currency: str
    crane_cycles: str = "single"
    crane_loads: int = 1

    @property
    def _cycles(self) -> int:
        return 2 if self.counts_putaways else 1

    @property
    def _is_lasting(self) -> bool:
        return self.operation == "dedicated" and self.evidence != "no_demand"

    @property
    def expected_s(self) -> float | None:
        """Crane seconds per retrieval that the plan should save over the next 30 days."""
        return self.retrieval_s.saved if self.retrieval_s and self._is_lasting else None

    @property
    def expected_percent(self) -> float | None:
        return self.retrieval_s.percent if self.retrieval_s and self._is_lasting else None

    @property
    def past_s(self) -> float | None:
        return self.past_retrieval_s.saved if self.past_retrieval_s and self._is_lasting else None

    @property
    def hours_per_week(self) -> Comparison | None:
        if not (self.retrieval_s and self.retrievals_per_week and self._is_lasting):
            return None
        return self.retrieval_s.times(self._cycles * self.retrievals_per_week / 3600)

    @property
    def saved_hours_per_week(self) -> float | None:
        return None if (hours := self.hours_per_week) is None else hours.saved

    @property
    def saved_hours_per_year(self) -> float | None:
        return None if (hours := self.saved_hours_per_week) is None else hours * WEEKS_PER_YEAR

    @property
    def money_per_year(self) -> float | None:
        hours = self.saved_hours_per_year
        return None if hours is None or self.crane_cost is None else hours * self.crane_cost

    @property
    def move_cost(self) -> float | None:
        return None if self.crane_cost is None else self.move_seconds / 3600 * self.crane_cost

    @property
    def why_no_payback(self) -> WhyNoPayback | None:
        if not self.moves:
            return "no_moves"
        if not self._is_lasting:
            return "flow" if self.operation == "flow" else "no_demand"
        return None if (self.expected_s or 0) > 0 else "no_saving"

    @property
    def payback_retrievals(self) -> float | None:
        if self.why_no_payback or not self.expected_s:
            return None
        return self.move_seconds / (self.expected_s * self._cycles)

    @property
    def payback_days(self) -> float | None:
        retrievals, per_week = self.payback_retrievals, self.retrievals_per_week
        return 7 * retrievals / per_week if retrievals and per_week else None

    @property
    def net_hours(self) -> float | None:
        """Crane hours saved within `payback_limit_days`, less those that the moves take."""
        if (hours := self.saved_hours_per_week) is None:
            return None
        return hours * self.payback_limit_days / 7 - self.move_seconds / 3600

    @property
    def growth_limit(self) -> Comparison | None:
        """How many times the busiest day's retrievals per hour the cranes can serve."""
        peak = self.demand.peak_per_hour if self.demand else None
        return self.capacity.times(1 / peak) if self.capacity and peak else None

    @property
    def busiest_hour_growth(self) -> Comparison | None:
        """How many times the busiest hour's retrievals the cranes can serve in an hour."""
        peak = self.demand.busiest_hour if self.demand else None
        return self.capacity.times(1 / peak) if self.capacity and peak else None


def savings_of(problem: Problem, today: Ints, plan: Ints, moves: MoveList | None = None) -> Savings:
    """For any plan. Pass `moves` if the plan's move list is at hand."""
    moves = MoveList(problem, today, plan) if moves is None else moves
    rack, loads, expected = problem.rack, problem.loads, problem.expected_turnover
    objective, total = problem.objective, float(loads.turnover.sum())

    def mean(times: Callable[[Ints], Floats], turnover: Floats) -> Comparison | None:
        if not total:
            return None
        return Comparison(*(float(turnover @ times(one)) / total for one in (today, plan)))

    retrieval_s = mean(objective.cycle_times, expected)
    rate_today, rate = capacity(problem, today), capacity(problem, plan)
    days = problem.period_days if problem.has_demand else None
    # Under dedicated storage this rate gives the saving, and a SKU without a bin saves nothing.
    sold_out = (
        problem.demand.sold_out_lines if problem.demand and problem.operation == "flow" else 0
    )
    return Savings(
        operation=problem.operation,
        counts_putaways=problem.count_putaways,
        evidence=_evidence(problem),
        demand=problem.demand,
        retrieval_s=retrieval_s,
        past_retrieval_s=mean(objective.cycle_times, loads.turnover),
        travel_s=mean(objective.travel_times, expected),
        capacity=Comparison(rate_today, rate) if rate_today and rate else None,
        retrievals_per_week=7 * (total + sold_out) / days if days else None,
        other_gains=_other_gains(problem, today, plan),
        has_stock=len(loads.incoming) < len(loads),
        inbound_loads=problem.inbound_loads,
        moves=len(moves),
        forced_moves=moves.forced,
        move_seconds=moves.seconds,
        why_no_moves=None if moves else _why_no_moves(problem),
        why_only_forced=why_only_forced(problem),
        payback_limit_days=problem.payback_days,
        moves_are_auto=problem.max_moves == "auto",
        crane_cost=problem.crane_cost,
        currency=problem.currency,
        crane_cycles=rack.cycles,
        crane_loads=rack.crane_loads,
    )


def why_only_forced(problem: Problem) -> WhyOnlyForced | None:
    """Why "auto" cannot tell that a move pays, and so makes only those that the rules force."""
    if problem.max_moves != "auto":
        return None
    if problem.operation == "flow":
        return "flow"
    if not problem.has_demand:
        return "no_demand"
    return None if problem.period_days else "no_period"


def _why_no_moves(problem: Problem) -> WhyNoMoves:
    if len(problem.loads.incoming) == len(problem.loads):
        return "no_stock"
    if not problem.max_moves:
        return "none_allowed"
    if not movable_stock(problem):
        return "all_pinned"
    return why_only_forced(problem) or "none_pays"


def _evidence(problem: Problem) -> Evidence:
    if not problem.has_demand:
        return "no_demand"
    return problem.demand.held_out if problem.demand else "untested"


def _other_gains(problem: Problem, today: Ints, plan: Ints) -> tuple[str, ...]:
    objective = problem.objective
    before, after = objective.measures(today), objective.measures(plan)
    return tuple(
        term
        for term in ("dispersion", "gravity", "busiest")
        if getattr(objective.factors, term)
        and Comparison(getattr(before, term), getattr(after, term)).saved > 0
    )
