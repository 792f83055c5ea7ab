"""Simulated annealing with rising penalties: makes a plan keep the shared rules, and improves it.

Each beam and bay has its own price for excess mass, which rises while it is overloaded and falls
while it is not. The price of a step follows the budget in the same way.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.algorithms.annealing.metropolis import GROUP_COLUMNS, AnnealingState
from solver.algorithms.annealing.search import neighbour_table, planned_moves, temperature_unit
from solver.algorithms.idle import idle_pull
from solver.algorithms.instance import TIME, Instance
from solver.algorithms.randomness import Stream, streams
from solver.algorithms.reslot.annealer import UNLIMITED
from solver.algorithms.reslot.stock import holders
from solver.algorithms.run import Run
from solver.algorithms.shared.arrays import Shared
from solver.algorithms.shared.lane_moves import Guide, Prices, anneal_lanes, expected_steps
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# In units of `temperature_unit`: a price that nothing outweighs, and one that only breaks ties.
_PROHIBITIVE, _TIE_BREAK = 1e9, 1e-4
# Stages between two checks of the stop flag, and the share of a time limit that cooling may take.
_STAGES_PER_STEP, _COOLING_TIME = 4, 0.8
# Exchanging two rear loads takes so many free bins, beside the I/O point.
_BINS_TO_SET_ASIDE = 3


@dataclass(frozen=True)
class Schedule:
    """Temperatures are in units of `temperature_unit`. There is one replica for each of `heats`."""

    heats: Sequence[float]
    cold: float
    stages: int = 120
    # Of the moves of a plain annealing run, each of which is about four times as quick.
    share_of_moves: float = 0.25
    # Factors per stage for the price of an overloaded support, and for any other.
    rise: float = 1.5
    fall: float = 0.98
    # After the cooling, prices rise by this factor until all rules are kept.
    tightening: float = 1.6
    most_tightenings: int = 60

    @classmethod
    def of(cls, task: Instance, step_price: float = 0.0) -> "Schedule":
        """`step_price` is what the last move within a budget gains, in the same units."""
        heats: Sequence[float] = 4.0, 2.0
        if len(task.group) <= 100:
            heats = 8.0, 3.0, 1.0, 0.3
        elif len(task.group_size):
            # More heat would dissolve the groups, which cannot form again in time.
            heats = 0.4, 0.2
        scale = max(step_price / heats[0], 1)
        return cls([scale * heat for heat in heats], 0.02 * scale)


@dataclass(frozen=True)
class Goal:
    """What a search must keep to. A step that gains less than `least_gain` is left out.

    A strict search may exceed a support's `room` only if that has a finite price `per_kilogram`.
    """

    room: Floats
    most_steps: int = UNLIMITED
    least_gain: float = 0.0
    per_kilogram: Floats | float = np.inf
    first_step_price: float = 0.0


class SharedSearch:
    """Plans are in the kernels' numbering. `before` is the plan without moves, if there is one."""

    def __init__(self, problem: Problem, task: Instance, before: Ints | None = None) -> None:
        assert task.shared is not None
        self.shared: Shared = task.shared
        self.cut_short = False
        self.unit = temperature_unit(problem, task)
        pull = _TIE_BREAK * self.unit * idle_pull(problem) / np.ptp(np.r_[0, task.cells[:, TIME]])
        self.task = task.relaxed._replace(per_second=task.per_second + pull / 2)
        by_time = np.argsort(task.cells[:, TIME], kind="stable").astype(np.int32)
        self.guide = Guide(
            neighbours=neighbour_table(problem),
            by_time=by_time,
            time_rank=by_time.argsort().astype(np.int32),
            sku_loads=np.argsort(self.shared.sku, kind="stable").astype(np.int32),
            first_of_sku=np.r_[0, np.bincount(self.shared.sku).cumsum()].astype(np.int32),
            before=np.full_like(self.shared.home, NONE) if before is None else before,
        )

    def expected_steps(self, plan: Ints) -> int:
        return round(expected_steps(self.shared, plan, holders(plan, len(self.task.cells))))

    def keep_rear_loads_in_place(self) -> bool:
        """For a rack with too few free bins to set front loads aside. False if nothing changes."""
        shared = self.shared
        if len(shared.owner) - (shared.owner != NONE).sum() >= _BINS_TO_SET_ASIDE:
            return False
        is_covered = shared.is_rear & (shared.mate != NONE) & (shared.owner[shared.mate] != NONE)
        self.shared = shared._replace(takes_no_more=shared.takes_no_more | is_covered)
        return bool((is_covered & ~shared.takes_no_more).any())

    def plans(
        self,
        start: Ints,
        goal: Goal,
        effort: float,
        seed: int,
        run: Run,
        schedule: Schedule,
        is_strict: bool = False,
    ) -> list[Ints]:
        """One plan from each replica. They may break a rule, unless `start` keeps all of them and
        the search `is_strict`."""
        moves = schedule.share_of_moves * planned_moves(len(start), effort) / len(schedule.heats)
        sweeps = max(round(moves / schedule.stages / len(start)), 1)
        replicas = [
            _Replica(self, start, goal, stream, schedule, heat, sweeps, is_strict)
            for heat, stream in zip(schedule.heats, streams(seed, len(schedule.heats)), strict=True)
        ]

        def advance(step: Callable[[_Replica], None]) -> None:
            run.map(step, replicas)

        for first in range(0, schedule.stages, _STAGES_PER_STEP):
            done = (first + _STAGES_PER_STEP) / schedule.stages
            if run.should_stop():
                break
            if run.time_limit and run.seconds > _COOLING_TIME * done * run.time_limit:
                # Skip stages, so that the plan is cold when the time ends.
                self.cut_short = True
                continue
            advance(partial(_Replica.cool, stages=range(first, first + _STAGES_PER_STEP)))
            run.report(0.9 * done)
        self.cut_short |= run.stopped
        advance(partial(_Replica.finish, is_brief=self.cut_short))
        run.evaluations += sum(replica.tried for replica in replicas)
        return [replica.state.plan for replica in replicas]


class _Replica:
    def __init__(
        self,
        search: SharedSearch,
        plan: Ints,
        goal: Goal,
        stream: Stream,
        schedule: Schedule,
        heat: float,
        sweeps: int,
        is_strict: bool,
    ) -> None:
        self._search, self._goal, self._schedule = search, goal, schedule
        self._sweeps, self._is_strict, self.tried = sweeps, is_strict, 0
        task, unit = search.task, search.unit
        self._temperatures = unit * np.geomspace(heat, schedule.cold, schedule.stages)
        groups, holder = (
            np.zeros((len(task.group_size), GROUP_COLUMNS)),
            holders(plan, len(task.cells)),
        )
        self.state = AnnealingState(plan.copy(), holder, groups, plan[:0].copy(), stream)
        self._steps = search.expected_steps(plan)
        self._mean_mass = float(task.mass.mean()) or 1.0
        self._per_kilogram = np.full(len(goal.room), heat * unit / self._mean_mass)
        prohibitive = np.full(len(goal.room), _PROHIBITIVE * unit)
        self._strict_per_kilogram = np.minimum(prohibitive, goal.per_kilogram)
        has_stock = search.shared.is_stock.any()
        self._least_per_step: float = max(goal.least_gain, _TIE_BREAK * unit) * has_stock
        self._per_step: float = self._least_per_step
        if goal.most_steps < UNLIMITED:
            self._per_step = max(self._per_step, heat * unit, goal.first_step_price)

    def _over(self) -> Floats:
        supports, room = self._search.shared.supports[:, self.state.plan], self._goal.room
        return np.bincount(supports.ravel(), np.tile(self._search.task.mass, 2), len(room)) - room

    def _anneal(self, temperature: float, sweeps: int, is_strict: bool) -> Floats:
        """Returns each support's mass beyond its room."""
        search, over, unit = self._search, self._over(), self._search.unit
        prices = Prices(
            self._strict_per_kilogram if is_strict else self._per_kilogram,
            _PROHIBITIVE * unit / 1000,
            self._per_step,
            _TIE_BREAK * unit * bool(self._per_step),
            self._goal.most_steps if is_strict else UNLIMITED,
        )
        given = search.task, search.shared, search.guide, self.state, over, prices
        self._steps = anneal_lanes(*given, self._steps, sweeps, temperature, 100 * temperature)
        self.tried += sweeps * len(self.state.plan)
        return over

    def cool(self, stages: range) -> None:
        schedule, budget = self._schedule, self._goal.most_steps
        for temperature in self._temperatures[stages].tolist():
            over = self._anneal(temperature, self._sweeps, self._is_strict)
            self._per_kilogram *= np.where(over > 0, schedule.rise, schedule.fall)
            self._per_kilogram.clip(temperature / self._mean_mass, out=self._per_kilogram)
            if budget < UNLIMITED:
                # A strict search never exceeds the budget, so it aims just below.
                aim = budget * (0.97 if self._is_strict else 1)
                factor = min(max((self._steps + 0.5) / (aim + 0.5), 0.8), 1.25)
                self._per_step = max(self._per_step * factor, self._least_per_step)

    def finish(self, is_brief: bool) -> None:
        """Raises the prices until the rules are kept, and then descends within them."""
        schedule, cold = self._schedule, float(self._temperatures[-1])
        sweeps = min(self._sweeps, 8) if is_brief else self._sweeps
        over = self._over()
        for _ in range(0 if self._is_strict else schedule.most_tightenings):
            is_long = self._steps > self._goal.most_steps
            if not (is_long or (over > 0).any()):
                break
            self._per_kilogram[over > 0] *= schedule.tightening
            self._per_step *= schedule.tightening ** (is_long / 4)
            over = self._anneal(cold, max(sweeps // 4, 8), False)
        # Falling prices let the best of the remaining moves use up the budget.
        for share in (1, 0.8, 0.6, 0.3, 0):
            self._per_step = max(self._per_step * share, self._least_per_step)
            self._anneal(0.0, max(sweeps, 8 if is_brief else 32), True)
