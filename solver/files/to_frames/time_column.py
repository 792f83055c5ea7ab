"""A table's date and time columns as one time for each row. A doubt here never refuses a file."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver.files.reading import FileView
from solver.files.to_frames.dates import Dates, times_of_day
from solver.files.to_frames.table import Table
from solver.files.to_grids.values import as_text
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted


def read_times(
    table: Table, mapping: Mapping[str, int], order: str | None, view: FileView
) -> pd.DataFrame:
    seconds, clock = np.full(len(table), np.nan), np.full(len(table), np.nan)
    undated = "The order lines have no dates. If a column holds them, choose it as the date."
    if "date" in mapping and len(table):
        column = mapping["date"]
        codes, texts = _texts(table, column)
        dates = Dates(texts)
        orders = [order] if order else dates.orders()
        if len(orders) == 1:
            days = dates.days(orders[0])
            shifts = dates.zone_shifts(np.bincount(codes))
            seconds, clock = (days * 86_400 + shifts)[codes], dates.seconds[codes]
            undated = _unread(table, column, np.isnan(seconds), "date", view)
        else:
            view.ask(question := _question(table, column, dates, orders, codes, texts))
            undated = question.message
    if mapping.get("time", mapping.get("date")) != mapping.get("date") and len(table):
        codes, texts = _texts(table, mapping["time"])
        own = times_of_day(texts)[codes]
        if not np.isnan(seconds).all():
            _unread(table, mapping["time"], np.isnan(own) & ~(clock > 0), "time of day", view)
        clock = np.where(np.isnan(own), clock, own)

    is_dated = ~np.isnan(seconds)
    # A column of midnights holds dates alone.
    timed = is_dated & ~np.isnan(clock) & (clock > 0).any()
    times = np.full(len(table), "NaT", dtype="datetime64[s]")
    times[is_dated] = (seconds + np.nan_to_num(clock))[is_dated].astype(np.int64)
    frame = pd.DataFrame({"time": times, "timed": timed})
    frame.attrs["undated"] = "" if is_dated.any() else undated
    return frame


def _texts(table: Table, column: int) -> tuple[np.ndarray, list[str]]:
    """Each row's index into a list of texts, and that list."""
    sample = table.sample(column)
    if len(set(sample)) > 0.98 * len(sample):  # Time stamps hardly repeat.
        codes, values = np.arange(len(table)), table.cells[:, column]
    else:
        codes, values = table.distinct(column)
    if table.grid.separator:
        is_guarded = values[0].startswith(("'", "="))
        return codes, [text.strip("'=\"") for text in values] if is_guarded else values.tolist()
    return codes, [*map(as_text, values)]


def _unread(table: Table, column: int, is_unread: np.ndarray, what: str, view: FileView) -> str:
    if not is_unread.any():
        return ""
    row = int(is_unread.argmax())
    cell = as_text(table.cells[row, column])
    notice = Notice(
        "unreadable_time",
        "{lines:count order line} without a {what} that can be read; they still count as turnover. "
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
