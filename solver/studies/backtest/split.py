"""Splits order lines in two: the earlier give a problem's turnover, the later its demand."""

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from solver.model.cranes import entry_ids
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.replay import Demand

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_PLANNED_SHARE = 2 / 3
_ONE_DAY = np.timedelta64(1, "D")


class Split(NamedTuple):
    """`problem` knows only the earlier lines. `days` are those of `demand` that have lines."""

    problem: Problem
    demand: Demand
    days: list[str]
    plan_until: str
    planning_lines: int
    unknown_lines: int
    undated_lines: int


def split_lines(problem: Problem, lines: "DataFrame | None", options: BacktestOptions) -> Split:
    dated = dated_lines(lines)
    assert lines is not None
    until = _first_replayed_day(np.unique(dated["day"].to_numpy()), options.plan_until)
    is_earlier = dated["day"] < until
    known = dated["id"].isin({good.id for good in problem.goods})
    earlier, later = dated[is_earlier & known], dated[~is_earlier]
    until_text = str(until.astype("datetime64[D]"))
    for period, count in (("before", len(earlier)), ("from", known[~is_earlier].sum())):
        if not count:
            template = "No order line {period} {day} is for a SKU in the rack."
            raise InputError(Notice("no_known_lines", template, period=period, day=until_text))

    period_days = (until - dated["day"].min()) / _ONE_DAY
    planned = _as_known_before(problem, earlier["id"].value_counts(), float(period_days))
    replayed = later.assign(second=_seconds(later, options.shift_hours))[known[~is_earlier]]
    replayed = replayed.sort_values(["day", "second"], kind="stable")
    days = replayed["day"].to_numpy().astype("datetime64[D]")
    return Split(
        planned,
        Demand(
            _loads_in_turn(planned, replayed["id"]),
            (days - days[0]).astype(np.int64),
            replayed["second"].to_numpy(),
        ),
        np.unique(days).astype(str).tolist(),
        until_text,
        planning_lines=len(earlier),
        unknown_lines=len(later) - len(replayed),
        undated_lines=len(lines) - len(dated),
    )


def dated_lines(lines: "DataFrame | None") -> "DataFrame":
    """Their `id`, `day`, `second` of the day and `timed`; else InputError says what is lacking."""
    if lines is None or lines.empty:
        template = "A backtest needs order lines with dates, and there are no order lines."
        raise InputError(Notice("no_order_lines", template))
    if "time" not in lines or lines["time"].isna().all():
        why = lines.attrs.get("undated") or "These order lines have none."
        template = "A backtest needs the date of each order line. {why}"
        raise InputError(Notice("undated_order_lines", template, why=why))
    dated = lines[lines["time"].notna()].reset_index(drop=True)
    time = dated["time"].dt.tz_localize(None)
    day = time.dt.normalize()
    timed = dated["timed"] if "timed" in dated else bool((time != day).any())
    return dated[["id"]].assign(day=day, second=(time - day).dt.total_seconds(), timed=timed)


def _first_replayed_day(days: np.ndarray, plan_until: str | None) -> np.datetime64:
    days = days.astype("datetime64[D]")
    if len(days) == 1:
        template = (
            "All order lines are dated {day}. A backtest needs two days or more: "
            "some to plan on, and later ones to replay."
        )
        raise InputError(Notice("too_few_days", template, day=str(days[0])))
    if plan_until is None:
        return days[min(round(len(days) * _PLANNED_SHARE), len(days) - 1)]
    until = np.datetime64(plan_until)
    if not days[0] < until <= days[-1]:
        lacking = "plan on" if until <= days[0] else "replay"
        template = (
            "Planning until {until} leaves no order line to {lacking}: the lines cover "
            "{days:count day}, from {first} to {last}."
        )
        known: dict[str, Any] = {"days": len(days), "first": str(days[0]), "last": str(days[-1])}
        known |= {"until": plan_until, "lacking": lacking}
        raise InputError(Notice("split_outside_days", template, field="plan_until", **known))
    return until


def _as_known_before(problem: Problem, lines_by_id: "Series", period_days: float) -> Problem:
    lines = lines_by_id.to_dict()
    loads: Counter[str] = Counter()
    for good in problem.goods:
        loads[good.id] += good.loads
    # The table's order breaks ties in every plan, and may itself come from the later lines.
    goods = [
        replace(good, turnover=lines.get(good.id, 0) * good.loads / loads[good.id])
        for good in sorted(problem.goods, key=lambda good: good.id)
    ]
    return replace(problem, goods=goods, period_days=min(period_days, 36_500))


def _seconds(lines: "DataFrame", shift_hours: float) -> "Series":
    """Lines without a time are spread in their order, from the day's first line that has one."""
    if lines["timed"].all():
        return lines["second"]
    start = lines["second"].where(lines["timed"]).groupby(lines["day"]).transform("min").fillna(0)
    alike = lines.groupby(["day", "timed"])["second"]
    spread = start + alike.cumcount() / alike.transform("size") * shift_hours * 3600
    return lines["second"].where(lines["timed"], spread)


def _loads_in_turn(problem: Problem, ids: "Series") -> np.ndarray:
    """The load that serves each line: those of one id take turns."""
    numbers, number_of_entry = entry_ids(problem)
    counts = np.bincount(number_of_entry)
    number = ids.map(numbers).astype(np.int64)
    turn, good = number.groupby(number).cumcount().to_numpy(), number.to_numpy()
    loads = problem.loads.entry_load[np.argsort(number_of_entry, kind="stable")]
    return loads[(np.cumsum(counts) - counts)[good] + turn % counts[good]]
