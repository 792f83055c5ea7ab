"""A table's date and time columns as one time for each row. A doubt here never refuses a file."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver.files.reading import FileView
from solver.files.thresholds import FEWEST_DATED_LINES, SHORTEST_STRAY_GAP, STRAY_SHARE
from solver.files.to_frames.dates import Dates, times_of_day
from solver.files.to_frames.table import Table
from solver.files.to_grids.values import as_text
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted

_DAY = 86_400
_UNREAD = {
    "orders": "{lines:count order line} without a {what} that can be read; they still count as "
    "turnover. ",
    "movements": "{lines:count row} without a {what} that can be read. ",
}


def read_times(
    table: Table, mapping: Mapping[str, int], order: str | None, view: FileView, keep_strays: bool
) -> pd.DataFrame:
    """`time` and `timed` for each row. If no row has a date, `attrs["undated"]` says why."""
    seconds, clock = np.full(len(table), np.nan), np.full(len(table), np.nan)
    undated = "The order lines have no dates. If a column holds them, choose it as the date."
    if "date" in mapping and len(table):
        column = mapping["date"]
        codes, texts = _texts(table, column)
        dates = Dates(texts)
        orders = [order] if order else dates.orders()
        if len(orders) == 1:
            days = dates.days(orders[0])
            some = Dates(texts[:50])
            if not np.array_equal(some.days("day"), some.days("month"), equal_nan=True):
                view.found["date_order"] = orders[0]
            shifts = dates.zone_shifts(np.bincount(codes))
            seconds, clock = (days * _DAY + shifts)[codes], dates.seconds[codes]
            undated = _unread(table, mapping, "date", np.isnan(seconds), view) or undated
            if not keep_strays and (is_stray := _strays(days[codes])).any():
                view.ask(_stray_question(table, column, is_stray, days[codes]))
                seconds[is_stray] = np.nan
        else:
            view.ask(question := _question(table, column, dates, orders, codes, texts))
            undated = question.message
    if "date" in mapping and mapping.get("time", mapping["date"]) != mapping["date"] and len(table):
        codes, texts = _texts(table, mapping["time"])
        own = times_of_day(texts)[codes]
        is_untimed = np.isnan(own) & ~(clock > 0) & ~np.isnan(seconds)
        _unread(table, mapping, "time", is_untimed, view)
        clock = np.where(np.isnan(own), clock, own)

    is_dated = ~np.isnan(seconds)
    # A column in which every time is midnight holds only dates.
    timed = is_dated & ~np.isnan(clock) & (clock > 0).any()
    times = np.full(len(table), "NaT", dtype="datetime64[s]")
    times[is_dated] = (seconds + np.nan_to_num(clock))[is_dated].astype(np.int64)
    frame = pd.DataFrame({"time": times, "timed": timed})
    frame.attrs["undated"] = "" if is_dated.any() else undated
    return frame


def _strays(days: np.ndarray) -> np.ndarray:
    """A few dates whose distance from all the others is longer than the period that those cover."""
    counts = pd.Series(days).value_counts().sort_index()
    if counts.sum() < FEWEST_DATED_LINES:
        return np.zeros(len(days), dtype=bool)
    distinct, before = counts.index.to_numpy(), counts.cumsum().to_numpy()
    spare = max(1, int(STRAY_SHARE * before[-1]))
    first, last = np.searchsorted(before, [spare + 1, before[-1] - spare])
    gaps = np.diff(distinct) > max(SHORTEST_STRAY_GAP, distinct[last] - distinct[first])
    stretch = np.r_[0, gaps.cumsum()]
    usual = distinct[(stretch >= stretch[first]) & (stretch <= stretch[last])]
    return (days < usual[0]) | (days > usual[-1])


def _stray_question(table: Table, column: int, is_stray: np.ndarray, days: np.ndarray) -> Notice:
    rows = np.flatnonzero(is_stray)
    first, last = (np.datetime64(int(f(days[~is_stray])), "D") for f in (np.nanmin, np.nanmax))
    return Notice(
        "stray_dates",
        "{count:count date} in {header:quote} {count:agree is|are} far from all the others, which "
        "run from {first} to {last}: {samples:quoted-list} on line {lines:list}. "
        "{count:agree It is|They are} taken as a mistake, and not used.",
        remedy=[Remedy("stray_dates", "leave"), Remedy("stray_dates", "keep")],
        field="stray_dates",
        count=len(rows),
        header=table.headers[column],
        first=str(first),
        last=str(last),
        samples=[*dict.fromkeys(map(as_text, table.cells[rows, column]))][:3],
        lines=table.lines[rows].tolist(),
    )


def _texts(table: Table, column: int) -> tuple[np.ndarray, list[str]]:
    """Each row's index into a list of texts, and that list."""
    profile = table.profiles[column]
    if len(profile.distinct) > 0.98 * len(profile.cells):  # Time stamps hardly repeat.
        codes, values = np.arange(len(table)), table.cells[:, column]
    else:
        codes, values = table.distinct(column)
    if table.grid.separator:
        is_guarded = values[0].startswith(("'", "="))
        return codes, [text.strip("'=\"") for text in values] if is_guarded else values.tolist()
    return codes, [*map(as_text, values)]


def _unread(
    table: Table, mapping: Mapping[str, int], field: str, is_unread: np.ndarray, view: FileView
) -> str:
    if is_unread.any() and "id" in mapping:
        # A row without a SKU is left out anyway, with a warning of its own.
        is_unread = is_unread & (table.cells[:, mapping["id"]] != "")
    if not is_unread.any():
        return ""
    column, what = mapping[field], "date" if field == "date" else "time of day"
    row = int(is_unread.argmax())
    cell = as_text(table.cells[row, column])
    notice = Notice(
        "unreadable_time",
        _UNREAD[view.role]
        + ("{place}: {cell:quote} is not a {what}." if cell else "{place}: it is empty."),
        lines=int(is_unread.sum()),
        what=what,
        place=table.place(row, column),
        cell=cell,
    )
    view.warn(notice)
    return notice.message


def _question(
    table: Table, column: int, dates: Dates, orders: list[str], codes: np.ndarray, texts: list[str]
) -> Notice:
    def example(is_example: np.ndarray) -> str:
        index = int(is_example.argmax())
        return f"{quoted(texts[index])} on line {table.lines[np.argmax(codes == index)]}"

    if orders:
        one, other = (dates.days(order) for order in orders[:2])
        ways = " or the ".join(orders)
        doubt = f"may have the {ways} first, as {example((one != other) & ~np.isnan(one))}"
    else:
        day, month = (np.isnan(dates.days(order)) for order in ("day", "month"))
        doubt = f"mix day first ({example(month & ~day)}) and month first ({example(day & ~month)})"
    return Notice(
        "date_order",
        "The dates in {header:quote} {doubt}, and are not used until you choose the order.",
        remedy=[Remedy("date_order", order) for order in orders or ("day", "month")],
        field="date_order",
        header=table.headers[column],
        doubt=doubt,
    )
