"""The columns that only order lines have: the kind of movement, the date and the time."""

import re
from collections.abc import Mapping
from itertools import product

from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.headers import Candidates
from solver.files.to_frames.table import FEW_VALUES, Table
from solver.files.to_frames.vocabulary import has_word, key, mentions, terms, words


def weigh_for_lines(table: Table, found: Candidates, mapping: Mapping[str, int]) -> None:
    found["mass"] = found.get("mass") or found.get("piece_mass", [])
    found["movement"] = found.get("movement") or _movement_columns(table)
    found["date"] = found.get("date") or _date_columns(table, mapping)
    found["quantity"].sort(key=lambda column: not mentions(table.headers[column], "outbound"))
    _pair_date_and_time(table, found)


def _movement_columns(table: Table) -> list[int]:
    """A few kinds of line, of which one says "receipt": under "Type", or beside "issue"."""
    found = []
    for column, header in enumerate(table.headers):
        cells = set(table.sample(column))
        kinds = {*map(key, cells)} if len(cells) <= FEW_VALUES else set()
        is_type = has_word(header, "type|kind|typ|art|action|operation|activity")
        if kinds & {*terms("inbound")} and (is_type or kinds & {*terms("outbound")}):
            found.append(column)
    return found


def _pair_date_and_time(table: Table, found: Candidates) -> None:
    """Puts a pair first: "Order time" goes with "Order date", not with "Ship date"."""
    for date, time in product(found["date"], found.get("time", ())):
        if {*words(table.headers[date])} & {*words(table.headers[time])}:
            found["date"].sort(key=lambda column: column != date)
            found["time"].sort(key=lambda column: column != time)
            return


def _date_columns(table: Table, mapping: Mapping[str, int]) -> list[int]:
    """Under any header, dates in writing."""
    samples = {
        column: cells
        for column in range(len(table.headers))
        if column not in mapping.values() and (cells := table.sample(column)[:20])
        if re.search(r"\d[-/.年 ].*\d", cells[0])
    }
    return [column for column, cells in samples.items() if looks_like_dates(cells).mean() > 0.8]
