"""The rules for the fields of order lines and movements: direction, date and time."""

import re
from collections.abc import Callable

import numpy as np

from solver.files.thresholds import DIRECTION_SHARE, FEW_VALUES
from solver.files.to_frames.dates import Dates
from solver.files.to_frames.direction_words import PUT_AWAY, RETRIEVAL, directions_of
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.vocabulary import key, terms, words

_AMOUNTS = ("", "quantity", "loads", "pallet", "incoming", "turnover")


def movement_columns(file: Evidence) -> list[Profile]:
    """A few kinds of line, under a header that says so, or in words that can be nothing else."""
    named = [c for c in file.named("movement") if 0 < len(c.distinct) <= 3 * FEW_VALUES]
    # "Action" or "Event" is also used for much else, so some of its values must be directions.
    named = [c for c in named if not c.is_vague or _direction_share(c, codes=False)]
    others = [c for c in file.unused if c.field in ("", "category", "status") and _shows_way(c)]
    return sorted(named + others, key=lambda c: -_direction_share(c, codes=c in named))


def _direction_share(column: Profile, *, codes: bool) -> float:
    known = directions_of(column.distinct, codes=codes)
    return sum(cell in known for cell in column.cells) / len(column.cells)


def _shows_way(column: Profile) -> bool:
    if not column.has_few_values:
        return False
    keys = {*map(key, column.counts)}
    if column.field == "status" and keys & {*terms("order_state")}:
        return False
    if column.mentions("kind") and keys & {*terms("inbound")}:
        return True
    ways = {*directions_of(column.distinct, codes=column.mentions("kind")).values()}
    share = _direction_share(column, codes=column.mentions("kind"))
    return ways == {PUT_AWAY, RETRIEVAL} and share >= DIRECTION_SHARE


def in_and_out_columns(file: Evidence) -> list[Profile]:
    """As "Qty in" beside "Qty out": both, or none. Some row must have only the first."""
    amounts = [
        column
        for column in file.table.profiles
        if column.field in _AMOUNTS and column.mentions("inbound") != column.mentions("outbound")
        if column.numbers and column.is_numeric and not column.mentions("worth", "stock", "cell")
    ]
    for coming in (column for column in amounts if column.mentions("inbound")):
        for going in (column for column in amounts if column.mentions("outbound")):
            rows = zip(coming.by_row, going.by_row, strict=True)
            if any(coming.numbers.get(a) and not going.numbers.get(b) for a, b in rows):
                return [coming, going]
    return []


def date_out_columns(file: Evidence) -> list[Profile]:
    """A log may have one row per pallet, with the date that it came and the date that it left."""
    if {"movement", "quantity_out", "to_location"} & file.mapping.keys():
        return []
    dated = [c for c in file.unused if c.mentions("inbound", "outbound") and c.holds_dates]
    has_arrival = any(not column.mentions("outbound") for column in dated)
    return [column for column in dated if has_arrival and column.mentions("outbound")]


def date_columns(file: Evidence) -> list[Profile]:
    """Without a header, any column of dates. One that never changes, the export's own, is last."""
    if "date_out" in file.mapping:
        return [c for c in file.unused if c.mentions("inbound") and c.holds_dates]
    named = sorted(file.named("date"), key=lambda c: not _times_for(c, file))
    if named and (len(named[0].counts) > 1 or len(file.table) <= FEW_VALUES):
        return named
    others = [c for c in file.unused if c.field not in ("date", "expiry") and c.holds_dates]
    others.sort(key=lambda column: not column.mentions("outbound"))
    compact = [column for column in file.unknown if _holds_compact_dates(column)]
    # A "Pick time" may hold Excel's day numbers.
    compact += [column for column in file.named("time") if may_hold_dates(column)]
    return sorted(named + others, key=lambda column: len(column.counts) < 2) or compact


def _holds_compact_dates(column: Profile) -> bool:
    is_compact = all(re.fullmatch(r"20\d{6}", cell) for cell in column.counts)
    return is_compact and may_hold_dates(column)


def may_hold_dates(column: Profile) -> bool:
    """Also in forms that could be something else, such as 04/03/26 or Excel's day number 46105."""
    cells = column.first_values
    if not cells or not all(len(cell) > 4 and re.search(r"\d", cell) for cell in cells):
        return False
    dates = Dates(cells)
    # Days since 1970, for the years 2000 to 2040.
    return any(np.all(abs(dates.days(order) - 18_262) < 7305) for order in ("day", "month"))


def time_columns(file: Evidence) -> list[Profile]:
    """If the date has times of its own, another column of times belongs to another event."""
    if (date := file.column("date")) is None:
        return []
    clocks = {*re.findall(r"\d+:[\d:]+", " ".join(date.first_values))}
    if len(clocks) > 1:
        return []
    has_time = any(clock.strip("0:") for clock in clocks)
    found = _times_for(date, file) or file.named("time")
    return [column for column in found if not (has_time and column.holds_dates)]


def _times_for(date: Profile, file: Evidence) -> list[Profile]:
    """ "Order time" goes with "Order date", and not with "Ship date"."""
    return [time for time in file.named("time") if {*words(date.header)} & {*words(time.header)}]


RULES: dict[str, Callable[[Evidence], list[Profile]]] = {
    "movement": movement_columns,
    "quantity_in": lambda file: in_and_out_columns(file)[:1],
    "quantity_out": lambda file: in_and_out_columns(file)[1:],
    "date_out": date_out_columns,
    "date": date_columns,
    "time": time_columns,
}
