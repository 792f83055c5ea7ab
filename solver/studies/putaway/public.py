"""The put-away study for programs."""

from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from solver.algorithms.settings import Inputs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.studies.batch import Control
from solver.studies.putaway import tables
from solver.studies.putaway.comparison import RuleComparison
from solver.studies.putaway.study import compare_rules, summary_of
from solver.studies.results import PutawayStudy


@dataclass(frozen=True, eq=False)
class PutawayResult:
    """`summary` is what `rackplan study putaway --json` prints."""

    summary: PutawayStudy = field(repr=False)
    _comparison: RuleComparison = field(repr=False)

    @property
    def sku_table(self) -> pd.DataFrame:
        """SKU, class and mean stay, learnt from all days."""
        return tables.sku_table(self.summary["learnt"])

    @property
    def bin_table(self) -> pd.DataFrame:
        """Bin, class and rank, learnt from all days."""
        return tables.bin_table(self.summary["learnt"], self._comparison.storage.rack)

    def events(self, rule: str = "classes") -> pd.DataFrame:
        """A row per replayed movement: `id`, `crane`, `arrival`, `start`, `end`, `from`, `to`."""
        comparison, log = self._comparison, self._comparison.log
        if rule not in comparison.rules:
            template = "The rule must be one of {rules:list}, not {rule:quote}."
            raise InputError(Notice("unknown_rule", template, rules=comparison.rules, rule=rule))
        events = comparison.replay(rule).event_table(log.first_day)
        replayed = pd.RangeIndex(comparison.later.start, len(log)).drop(comparison.unplaced(rule))
        ids = pd.Index([good.id for good in log.skus])
        events.insert(0, "id", ids[log.sku[log.load[replayed]]])
        return events


def study_putaway(
    problem: Problem,
    movements: pd.DataFrame | None = None,
    *,
    order_lines: pd.DataFrame | None = None,
    plan_until: str | date | None = None,
    classes: int = 3,
    shift_hours: float = 8.0,
    seed: int = 1,
) -> PutawayResult:
    """Learn a put-away rule from the days before `plan_until`, and replay the later days.

    `movements` and `order_lines` are as `read_goods` gives them, and the problem's goods are the
    stock at the end of the log. Without movements, each order line retrieves a load that is
    replaced that night.
    """
    lines = problem.order_lines if order_lines is None else order_lines
    options = {"plan_until": plan_until, "classes": classes, "shift_hours": shift_hours}
    comparison = compare_rules(Inputs(problem, seed=seed), Control(), movements, lines, **options)
    assert comparison is not None
    return PutawayResult(summary_of(comparison), comparison)
