"""Splits order lines in two: the earlier ones give the turnover, and the rest are replayed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.demand import with_counts
from solver.model.demand_history import has_times
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.limits import MAX_DAYS
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Flags
from solver.studies.backtest.options import BacktestOptions
from solver.studies.replay.days import dated_lines, first_replayed_day
from solver.studies.replay.order_lines import Retrievals, retrievals_of

if TYPE_CHECKING:
    from pandas import DataFrame

_ONE_DAY = np.timedelta64(1, "D")


class Split(NamedTuple):
    """`problem` knows only the earlier lines. `days` are the later days that have lines."""

    problem: Problem
    later: Retrievals
    days: list[str]
    plan_until: str
    planning_lines: int
    unknown_lines: int
    undated_lines: int
    has_times: bool = False


def split_lines(problem: Problem, lines: "DataFrame | None", options: BacktestOptions) -> Split:
    dated = dated_lines(lines)
    assert lines is not None
    until = first_replayed_day(np.unique(dated["day"].to_numpy()), options.plan_until, "order line")
    is_earlier = (dated["day"] < until).to_numpy()
    until_text = str(until.astype("datetime64[D]"))

    def lines_for(goods: Sequence[Good], among: Flags, period: str) -> Flags:
        is_known = among & dated["id"].isin({good.id for good in goods}).to_numpy()
        if not is_known.any():
            template = "No order line {period} {day} is for a SKU in the rack."
            raise InputError(Notice("no_known_lines", template, period=period, day=until_text))
        return is_known

    # The later lines may have decided the table's order, which breaks ties in every plan, and which
    # of the inbound loads fit. So both are decided again.
    goods = sorted(problem.requested_goods, key=lambda good: good.id)
    earlier = lines[lines["time"].notna()][lines_for(goods, is_earlier, "before")]
    planned = replace(
        problem,
        goods=with_counts(goods, earlier["id"]),
        order_lines=earlier,
        saved_demand=None,
        period_days=min(float((until - dated["day"].min()) / _ONE_DAY), MAX_DAYS),
    )
    is_replayed = lines_for(planned.goods, ~is_earlier, "from")
    later = retrievals_of(planned, dated[~is_earlier], options.shift_hours)
    return Split(
        planned,
        later,
        (later.first_day + np.unique(later.day)).astype(str).tolist(),
        until_text,
        planning_lines=len(earlier),
        unknown_lines=int((~is_earlier & ~is_replayed).sum()),
        undated_lines=len(lines) - len(dated),
        has_times=has_times(lines[lines["time"].notna()][is_replayed]),
    )
