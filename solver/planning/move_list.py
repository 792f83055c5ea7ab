"""The steps that lead from one plan to another, and what they cost and save."""

from typing import NamedTuple

import numpy as np

from solver.algorithms.reslot.chains import IO_POINT as IO_POINT
from solver.algorithms.reslot.chains import (
    ROUNDING,
    Link,
    Route,
    Stage,
    carried_out,
    stages,
    start_and_links,
)
from solver.algorithms.reslot.shared_chains import sequenced_stages
from solver.model.lanes import lane_mates
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints, Rack


class Move(NamedTuple):
    """`origin` and `target` are m - 1, or IO_POINT. `chain` indexes the list's chains."""

    load: int
    origin: int
    target: int
    seconds: float
    chain: int


class Chain(NamedTuple):
    """Steps that belong together, and end before `steps[end]`. The crew may stop after a chain
    once no `required` chain is left. Those move the stock that breaks a rule.

    The figures are for the list up to here. `share` is the fraction of the whole list's gain in
    score, if it has one, and `saved` is crane seconds per retrieval.
    """

    end: int
    required: bool
    score: float
    share: float | None
    seconds: float
    saved: float


class MoveList:
    """`before` has all stock where it is today. Put-aways come later, and are not steps.

    The savings here are against `before`, on the turnover that the plan was made from. Those that
    are shown to users are in `Savings`.
    """

    def __init__(self, problem: Problem, before: Ints, plan: Ints) -> None:
        self._problem, self._plan = problem, plan
        self._turnover = float(problem.loads.turnover.sum())
        objective, is_stock = problem.objective, problem.loads.home != NONE
        self._before, self._after = objective.measures(before), objective.measures(plan)
        self.moved = np.flatnonzero(is_stock & (before != plan))
        if problem.space.shared is None:
            self._start, links = start_and_links(problem, before, plan)
            self._stages = [
                stage._replace(routes=self._routes_of(stage, is_stock))
                for stage in (stages(problem, self._start, plan, links) if links else ())
            ]
        else:
            self._stages = list(sequenced_stages(problem, before, plan))
            self._start = before if self._stages else plan
        routes = [
            (*route, chain) for chain, stage in enumerate(self._stages) for route in stage.routes
        ]
        _, origins, targets, chains = np.array(routes, dtype=np.int32).reshape(-1, 4).T
        seconds = move_seconds(problem.rack, origins, targets)
        self.steps = tuple(
            Move(load, origin, target, time, chain)
            for (load, origin, target, chain), time in zip(routes, seconds.tolist(), strict=True)
        )
        self.seconds = float(seconds.sum())

        first, last = objective.score(self._before), objective.score(self._after)
        ends, spent = np.bincount(chains).cumsum(), np.bincount(chains, seconds).cumsum()
        saved_by_load = self._travel_saved()
        travel = [
            sum(saved_by_load[link.loads].sum() for link in stage.links) for stage in self._stages
        ]
        total = self._before.travel - self._after.travel
        # Counted back from the whole list's, which includes put-aways that wait for no move.
        so_far = (total - sum(travel) + np.cumsum(travel)).tolist()
        self.chains = tuple(
            Chain(
                end,
                stage.required,
                stage.score,
                (first - stage.score) / (first - last) if last < first * (1 - ROUNDING) else None,
                time,
                self._per_retrieval(float(saved)),
            )
            for stage, end, time, saved in zip(
                self._stages, ends.tolist(), spent.tolist(), so_far, strict=True
            )
        )

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def forced(self) -> int:
        """How many steps, from the top of the list, the rules require."""
        return max((chain.end for chain in self.chains if chain.required), default=0)

    def _routes_of(self, stage: Stage, is_stock: Flags) -> tuple[Route, ...]:
        return tuple(route for link in stage.links for route in self._routes(link, is_stock))

    def _routes(self, link: Link, is_stock: Flags) -> list[Route]:
        """Load, origin and target of each of a link's steps."""
        loads, rack = np.array(link.loads), self._problem.rack
        origins, targets = self._start[loads], self._plan[loads]
        routes = list(zip(link.loads, origins.tolist(), targets.tolist(), strict=True))
        if not is_stock[loads].all():
            # The bin that a put-away would have had is still free, so the cycle can start there.
            first = int(is_stock[loads].argmin()) if link.closed else 0
            return [route for route in routes[first:] + routes[:first] if is_stock[route[0]]]
        if not link.closed:
            return routes
        # The crane passes the I/O point on every move, so a load is parked there most quickly.
        by_io_point = rack.cycle_times[origins] + rack.cycle_times[targets]
        detour = by_io_point - move_seconds(rack, origins, targets)
        first = int(np.lexsort((self._problem.loads.turnover[loads], detour.round(6)))[0])
        (parked, origin, target), *others = routes[first:] + routes[:first]
        return [(parked, origin, IO_POINT), *others, (parked, IO_POINT, target)]

    def plan_after(self, chains: int) -> Ints:
        """The plan if the crew stops after so many chains."""
        return carried_out(self._start, self._plan, self._stages[:chains])

    def records(self) -> list[dict[str, str]]:
        """The steps in the site's codes. A shared load is named after its busiest SKU."""
        goods, rows, rack = self._problem.goods, self._problem.loads.good, self._problem.rack

        def place(cell: int) -> str:
            return "entry" if cell == IO_POINT else str(rack.bins[cell])

        return [
            {"id": goods[rows[step.load]].id, "from": place(step.origin), "to": place(step.target)}
            for step in self.steps
        ]

    def _travel_saved(self) -> Floats:
        return travel_saved(self._problem, self._start, self._plan, self._problem.loads.turnover)

    def _per_retrieval(self, travel: float) -> float:
        if abs(travel) <= ROUNDING * self._before.travel:
            return 0.0
        return 2 * travel / self._turnover

    @property
    def saved(self) -> float:
        """Crane seconds saved per retrieval; negative if travel increases."""
        return self._per_retrieval(self._before.travel - self._after.travel)

    @property
    def _lasting_saving(self) -> float | None:
        """Crane seconds saved per retrieval, including its put-away if those are counted."""
        problem = self._problem
        if problem.operation == "flow" or not problem.has_demand:
            return None
        return self.saved * problem.cycles_per_retrieval

    @property
    def payback_retrievals(self) -> float | None:
        saved = self._lasting_saving or 0
        return self.seconds / saved if self.steps and saved > 0 else None

    @property
    def payback_days(self) -> float | None:
        days, retrievals = self._problem.period_days, self.payback_retrievals
        return retrievals / self._turnover * days if days and retrievals else None

    @property
    def hours_a_week(self) -> float | None:
        days, saved = self._problem.period_days, self._lasting_saving
        return saved * self._turnover / days * 7 / 3600 if days and saved is not None else None


def travel_saved(problem: Problem, before: Ints, plan: Ints, weight: Floats) -> Floats:
    """By load, its `weight` x the fall in its T.

    What a load that stays gains or loses counts for the load that leaves or enters its lane.
    """
    objective, rack = problem.objective, problem.rack
    saved = weight * (objective.travel_times(before) - objective.travel_times(plan))
    if len(stays := np.flatnonzero((before == plan) & (saved != 0))):
        old, new = (lane_mates(rack, one)[stays] for one in (before, plan))
        np.add.at(saved, np.where(new == NONE, old, new), saved[stays])
        saved[stays] = 0
    return saved


def move_seconds(rack: Rack, origins: Ints, targets: Ints) -> Floats:
    """The crane time of each step, from the I/O point and back to it."""
    out, back = (
        np.where(ends == IO_POINT, 0, rack.cycle_times[ends]) for ends in (origins, targets)
    )
    one_crane = (rack.aisle_of[origins] == rack.aisle_of[targets]) & (origins != IO_POINT)
    direct = rack.travel_times[origins] + rack.leg_times(origins, targets)
    direct += rack.travel_times[targets] + 2 * rack.handling
    return np.where(one_crane & (targets != IO_POINT), direct, out + back)
