"""The later days of one log, replayed under each put-away rule from the same rack."""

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
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.storage import Rule, Storage

# The site's own rule is replayed if the log gives the bins of at least this share of the put-aways.
_LEAST_NAMED_SHARE = 0.5


class RuleComparison:
    """Call `replay_under` for each of `rules`. `layouts` then has every load's bin under each."""

    def __init__(
        self, problem: Problem, log: MovementLog, options: PutawayOptions, seed: int
    ) -> None:
        self.log, self.options = log, options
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
        arriving = log.load[self.later][log.is_putaway[self.later]]
        self.unnamed_putaways = int((log.known_cell[arriving] == NONE).sum())
        names_bins = self.unnamed_putaways < (1 - _LEAST_NAMED_SHARE) * len(arriving)
        self.rules = ["site"] * names_bins + ["random", "closest", "abc", "classes"]
        self._opening = self.storage.opening_layout()
        self._start = self.storage.run(self._opening, self.earlier, Rule(as_logged=names_bins))
        self.layouts: dict[str, Ints] = {}

    @cached_property
    def _learner(self) -> Learner:
        return Learner(self.storage, self._opening, self.earlier.stop, self.options.classes)

    @cached_property
    def tested(self) -> ClassRule:
        """The rule `classes`, learnt from the earlier days alone."""
        return self._learner.learn("stay")

    @cached_property
    def learnt(self) -> ClassRule:
        """The rule to adopt, learnt from all days."""
        learner = Learner(self.storage, self._opening, len(self.log), self.options.classes)
        return learner.learn("stay")

    def replay_under(self, name: str) -> None:
        if name == "classes":
            rule = self.tested.rule
        elif name == "abc":
            rule = self._learner.learn("retrievals").rule
        else:
            rule = Rule(is_random=name == "random", as_logged=name == "site")
        self.layouts[name] = self.storage.run(self._start, self.later, rule)

    def replay(self, name: str, part: slice | None = None) -> Replay:
        """The cranes under this rule, on the later days or on a part of them."""
        jobs = self.log.jobs(self.layouts[name], part or self.later, as_logged=name == "site")
        return Replay(self.storage.rack, jobs)

    def unplaced(self, name: str, part: slice | None = None) -> np.ndarray:
        """The later movements whose load found no allowed bin free under this rule."""
        part = part or self.later
        lacks_bin = self.layouts[name][self.log.load[part]] == NONE
        if name == "site":
            lacks_bin &= self.log.named_cell[part] == NONE
        return part.start + np.flatnonzero(lacks_bin)
