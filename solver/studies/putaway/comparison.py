"""The later days of one log, replayed under each put-away rule."""

from functools import cached_property

import numpy as np

from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.studies.putaway.classes import ClassRule, Learner
from solver.studies.putaway.options import PutawayOptions
from solver.studies.replay.cranes import Replay
from solver.studies.replay.days import first_replayed_day
from solver.studies.replay.jobs import Jobs
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.storage import Rule, Storage

# The site's own rule is replayed if the log gives the bins of at least this share of the put-aways.
_LEAST_NAMED_SHARE = 0.5
_FILL_LANES = "lanes", "abc", "classes"


class RuleComparison:
    """Call `replay_under` for each of `rules`. `jobs` then has the later movements under each."""

    def __init__(
        self,
        problem: Problem,
        log: MovementLog,
        options: PutawayOptions,
        seed: int,
        has_times: bool = True,
    ) -> None:
        self.log, self.options, self.has_times = log, options, has_times
        days = log.first_day + np.flatnonzero(np.bincount(log.day))
        until = first_replayed_day(days, options.plan_until, "movement")
        self.until = int((until - log.first_day).astype(int))
        split = log.first_on(self.until)
        self.earlier, self.later = slice(0, split), slice(split, len(log))
        if log.is_putaway[self.earlier].all():
            template = (
                "The log is too short to learn a rule: it has no retrieval before {until}. "
                "Give a longer log, or a later day to plan until."
            )
            raise InputError(
                Notice("log_too_short", template, field="plan_until", until=str(until))
            )

        self.storage = Storage(problem, log, seed)
        self.storage.check_room()
        self.storage.check_masses()
        arriving = log.load[self.later][log.is_putaway[self.later]]
        self.unnamed_putaways = int((log.known_cell[arriving] == NONE).sum())
        names_bins = self.unnamed_putaways < (1 - _LEAST_NAMED_SHARE) * len(arriving)
        lanes = ["lanes"] if problem.rack.depth > 1 else []
        self.rules = ["site"] * names_bins + ["random", "closest", *lanes, "abc", "classes"]
        self.opening = self.storage.opening_layout()
        self._starts: dict[str, Ints] = {}
        self.jobs: dict[str, Jobs] = {}
        self.own_bin_percent: float | None = None

    @cached_property
    def _learner(self) -> Learner:
        return Learner(self.storage, self.opening, self.earlier.stop, self.options.classes)

    @cached_property
    def tested(self) -> ClassRule:
        """The rule `classes`, learnt from the earlier days alone."""
        return self._learner.learn("stay")

    @cached_property
    def learnt(self) -> ClassRule:
        """The rule to adopt, learnt from all days."""
        learner = Learner(self.storage, self.opening, len(self.log), self.options.classes)
        return learner.learn("stay")

    @cached_property
    def _abc(self) -> ClassRule:
        return self._learner.learn("retrievals")

    def rule(self, name: str) -> Rule:
        if name in ("classes", "abc"):
            return (self.tested if name == "classes" else self._abc).rule
        return Rule(None, name == "random", as_logged=name == "site", fills_lanes=name == "lanes")

    def _start(self, name: str) -> Ints:
        """The rack at the start of the later days.

        It takes weeks to sort mixed lanes out. So where the log does not show the lanes, the
        earlier days have filled them in the same way as the rule does.
        """
        earlier = "lanes" if "lanes" in self.rules and name in _FILL_LANES else "closest"
        earlier = "site" if "site" in self.rules else earlier
        if earlier not in self._starts:
            outcome = self.storage.run(self.opening, self.earlier, self.rule(earlier))
            self._starts[earlier] = outcome.layout
        return self._starts[earlier]

    def replay_under(self, name: str) -> None:
        self.jobs[name] = self.storage.run(self._start(name), self.later, self.rule(name)).jobs

    def layout_before(self, name: str, movement: int) -> Ints:
        """Every load's bin under this rule, before one of the later movements."""
        part = slice(self.later.start, movement)
        return self.storage.run(self._start(name), part, self.rule(name)).layout

    def replay(self, name: str, part: slice | None = None) -> Replay:
        """The cranes under this rule, on the later days or on a part of them."""
        jobs, first = self.jobs[name], self.later.start
        if part:
            jobs = jobs.part(slice(part.start - first, part.stop - first))
        return Replay(self.storage.rack, jobs.placed())

    @cached_property
    def busiest_day(self) -> slice:
        """The movements of the later day that has the most of them."""
        day = int(np.bincount(self.log.day[self.later]).argmax())
        return slice(self.log.first_on(day), self.log.first_on(day + 1))

    def missing_at_start(self) -> int:
        """The most loads that any rule starts without, because they had found no bin."""
        stock = self.log.in_stock_before(self.later.start)
        # In a double-deep rack another load of the SKU may have left, so only their number counts.
        return len(stock) - min(int((start >= 0).sum()) for start in self._starts.values())

    def unplaced(self, name: str) -> np.ndarray:
        """The later movements whose load found no allowed bin free under this rule."""
        return self.later.start + np.flatnonzero(self.jobs[name].cell == NONE)
