"""Splits order lines in two: the earlier ones give the turnover, and the rest are replayed."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.demand import with_counts
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.studies.backtest.options import BacktestOptions
from solver.studies.replay.days import dated_lines, first_replayed_day
from solver.studies.replay.order_lines import Retrievals, retrievals_of

if TYPE_CHECKING:
    from pandas import DataFrame

_ONE_DAY = np.timedelta64(1, "D")
_LONGEST_PERIOD_DAYS = 36_500


class Split(NamedTuple):
    """`problem` knows only the earlier lines. `days` are the later days that have lines."""

    problem: Problem
    later: Retrievals
    days: list[str]
    plan_until: str
    planning_lines: int
    unknown_lines: int
    undated_lines: int


def split_lines(problem: Problem, lines: "DataFrame | None", options: BacktestOptions) -> Split:
    dated = dated_lines(lines)
    assert lines is not None
    until = first_replayed_day(np.unique(dated["day"].to_numpy()), options.plan_until, "order line")
    is_earlier = (dated["day"] < until).to_numpy()
    is_known = dated["id"].isin({good.id for good in problem.goods}).to_numpy()
    until_text = str(until.astype("datetime64[D]"))
    for period, part in (("before", is_earlier), ("from", ~is_earlier)):
        if not (is_known & part).any():
            template = "No order line {period} {day} is for a SKU in the rack."
            raise InputError(Notice("no_known_lines", template, period=period, day=until_text))

    earlier = lines[lines["time"].notna()][is_earlier & is_known]
    # The table's order breaks ties in every plan, and may itself come from the later lines.
    goods = sorted(problem.goods, key=lambda good: good.id)
    planned = replace(
        problem,
        goods=with_counts(goods, earlier["id"]),
        order_lines=earlier,
        saved_demand=None,
        period_days=min(float((until - dated["day"].min()) / _ONE_DAY), _LONGEST_PERIOD_DAYS),
    )
    later = retrievals_of(planned, dated[~is_earlier], options.shift_hours)
    return Split(
        planned,
        later,
        (later.first_day + np.unique(later.day)).astype(str).tolist(),
        until_text,
        planning_lines=len(earlier),
        unknown_lines=int((~is_earlier & ~is_known).sum()),
        undated_lines=len(lines) - len(dated),
    )
