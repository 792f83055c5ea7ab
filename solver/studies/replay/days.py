"""The days of order lines or movements: which are learnt from, and at what time each line falls."""

from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

if TYPE_CHECKING:
    from pandas import DataFrame, Series

# Unless the user gives a date, this share of the days that have lines is learnt from.
_EARLIER_SHARE = 2 / 3


def checked_day(given: object) -> str | None:
    """The option `plan_until` as 2026-03-04, or None if it is blank."""
    if isinstance(given, date):
        return f"{given:%Y-%m-%d}"
    written = "" if given is None else str(given).strip()
    try:
        return date.fromisoformat(written).isoformat() if written else None
    except ValueError:
        template = "The day to plan until must be written as 2026-03-04, not {text:quote}."
        raise InputError(Notice("bad_date", template, field="plan_until", text=written)) from None


def dated_lines(lines: "DataFrame | None", user: str = "A backtest") -> "DataFrame":
    """The order lines that have a date, as `id`, `day`, `second` and `timed`.

    If there are none, an InputError says what `user` lacks.
    """
    if lines is None or lines.empty:
        template = "{user} needs order lines with dates, and there are no order lines."
        raise InputError(Notice("no_order_lines", template, user=user))
    if "time" not in lines or lines["time"].isna().all():
        why = lines.attrs.get("undated") or "These order lines have none."
        template = "{user} needs the date of each order line. {why}"
        remedies = Remedy("column", "HEADER", "orders", "date"), Remedy("date_order")
        raise InputError(Notice("undated_lines", template, remedy=remedies, user=user, why=why))
    return with_days(lines[lines["time"].notna()].reset_index(drop=True))


def with_days(dated: "DataFrame") -> "DataFrame":
    time = dated["time"].dt.tz_localize(None)
    day = time.dt.normalize()
    timed = dated["timed"] if "timed" in dated else bool((time != day).any())
    return dated[["id"]].assign(day=day, second=(time - day).dt.total_seconds(), timed=timed)


def seconds_of_day(lines: "DataFrame", shift_hours: float) -> "Series":
    """Lines without a time are spread over the shift, from the day's first line that has one."""
    if lines["timed"].all():
        return lines["second"]
    start = lines["second"].where(lines["timed"]).groupby(lines["day"]).transform("min").fillna(0)
    alike = lines.groupby(["day", "timed"])["second"]
    spread = start + alike.cumcount() / alike.transform("size") * shift_hours * 3600
    return lines["second"].where(lines["timed"], spread)


def first_replayed_day(days: np.ndarray, plan_until: str | None, noun: str) -> np.datetime64:
    """`days` are the distinct days, in order. `noun` is "order line" or "movement"."""
    days = days.astype("datetime64[D]")
    known: dict[str, Any] = {"noun": noun, "first": str(days[0]), "last": str(days[-1])}
    if len(days) == 1:
        template = (
            "All {noun}s are dated {first}, which is too short. The study needs two days or more: "
            "some to plan on, and later ones to replay."
        )
        raise InputError(Notice("too_few_days", template, **known))
    if plan_until is None:
        return days[min(round(len(days) * _EARLIER_SHARE), len(days) - 1)]
    until = np.datetime64(plan_until)
    if not days[0] < until <= days[-1]:
        template = (
            "Planning until {until} leaves no {noun} to {lacking}: the {noun}s cover "
            "{days:count day}, from {first} to {last}."
        )
        lacking = "plan on" if until <= days[0] else "replay"
        known |= {"until": plan_until, "lacking": lacking, "days": len(days)}
        raise InputError(Notice("split_outside_days", template, field="plan_until", **known))
    return until
