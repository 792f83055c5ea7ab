"""Columns with a few values: what those are, which rows they leave out, and whether to ask."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from solver.files.reading import FileView
from solver.files.sources import ANY, KEEP, LEAVE, MARKS, PART_FIELDS, Marks, Source
from solver.files.thresholds import LISTED_VALUES
from solver.files.to_frames.columns import column_of
from solver.files.to_frames.marks import is_yes_or_no
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.table import Table
from solver.files.to_grids.grid import Mask
from solver.files.to_grids.values import as_text
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

# For each column, a question offers to keep only the rows of one of its commonest values.
_VALUES_OFFERED = 3
_OF_OUR_EXPORT = {"status": {"new", "stock", "moved"}, "unconfirmed": {"yes", ""}}
_NAMING_ONE_THING = ("id", "order", "pallet", "lot", "date", "time", "expiry", "location")


def few_values(table: Table) -> dict[str, dict[str, int]]:
    """By header, the number of rows with each value, the commonest first."""
    found = {}
    for column, header in enumerate(table.headers):
        if len({*table.cells[:200, column]}) <= LISTED_VALUES:
            codes, values = table.distinct(column)
            if 0 < len(values) <= LISTED_VALUES:
                rows = sorted(zip(-np.bincount(codes), map(as_text, values), strict=True))
                found[header] = {value: -int(count) for count, value in rows}
    return found


def rows_marked(table: Table, source: Source, mark: str) -> Mask:
    found = np.zeros(len(table), dtype=bool)
    for header in (header for header, own in source.mark.items() if mark in own.values()):
        marks = Marks(source, header)
        found |= table.rows_where(table.column(header), lambda text: marks.of(text) == mark)  # noqa: B023
    return found


def with_exact_headers(table: Table, source: Source, role: str) -> Source:
    """The user may name a column by its letter, or in other case."""

    def exact(header: str, choice: str) -> str:
        column = column_of(table, "", header, choice)
        return "" if column is None else table.headers[column]

    marks: dict[str, dict[str, str]] = {}
    for header, own in source.mark.items():
        if unknown := [mark for mark in own.values() if mark not in MARKS[role]]:
            template = "In this file a value can be marked as {marks}, but not as {mark:quote}."
            known = ", ".join(MARKS[role])
            raise InputError(Notice("bad_mark", template, marks=known, mark=unknown[0]))
        if header:
            marks.setdefault(exact(header, "mark"), {}).update(own)
    where = {
        exact(header, "where"): [own] if isinstance(own, str) else [*map(str, own)]
        for header, own in source.where.items()
        if header
    }
    return replace(source, mark=marks, where=where)


def leave_out_rows(table: Table, source: Source, view: FileView) -> None:
    """A value's own mark comes before the filter `where`."""
    filters = source.where
    for header in {**filters, **source.mark}:
        codes, values = table.distinct(table.column(header))
        texts, marks = [*map(as_text, values)], Marks(source, header)
        keys = {value.strip().casefold() for value in filters.get(header, [ANY])}

        def mark_of(text: str) -> str:
            return marks.of(text) or (KEEP if keys & {ANY, text.casefold()} else LEAVE)  # noqa: B023

        view.marks[header] = {text: mark_of(text) for text in view.values.get(header, ())}
        kept = np.array([mark_of(text) != LEAVE for text in texts], dtype=bool)[codes]
        if not kept.any():
            raise _nothing_left(header, filters.get(header), texts, view.role)
        view.count("left out by the filter", int((~kept).sum()))
        table.keep(kept)


def _nothing_left(
    header: str, wanted: Sequence[object] | None, texts: list[str], role: str
) -> InputError:
    problem = "No row has {wanted:quoted-list} in" if wanted else "Every row is left out by"
    return InputError(
        Notice(
            "filter_matches_nothing",
            problem + " the column {header:quote}, which holds {held}. Change the filter.",
            remedy=Remedy("where", f"{header}=", role),
            field="where",
            wanted=[*map(str, wanted or ())],
            header=header,
            held=listed([*map(quoted, texts)], 10),
        )
    )


def names_kinds_of_row(column: Profile, counts: Mapping[str, int] | None) -> bool:
    """As a status or a type does: its values repeat, and are no dates, amounts or identifiers."""
    if not counts or not column.counts or column.field in (*PART_FIELDS, "rack"):
        return False
    if column.header in _OF_OUR_EXPORT and counts.keys() <= _OF_OUR_EXPORT[column.header]:
        return False
    if sum(counts.values()) < 2 * len(counts):
        is_flag = len(counts) > 1 and is_yes_or_no(column) and not column.is_numeric
        return is_flag or (column.field in ("movement", "site") and not column.is_vague)
    is_amount = column.is_numeric and (
        column.mentions("measure", "worth") or column.field not in ("", "status", "site", "zone")
    )
    is_named = column.field in _NAMING_ONE_THING and not column.is_vague and len(counts) == 1
    has_long_numbers = all(re.search(r"\d{5}|\d[.,:]\d", cell) for cell in column.counts)
    return not (is_amount or is_named or has_long_numbers or column.holds_dates)


def ask_about_groups(view: FileView, headers: Sequence[str]) -> None:
    """These unused columns divide the rows into a few groups, which may differ in meaning."""

    def shown(value: str) -> str:
        return quoted(value) if value else "blank"

    groups, answers = [], {Remedy("unused", ANY, view.role): "Yes, read all rows alike"}
    for header in headers:
        counts = view.values[header]
        groups.append(
            f"{quoted(header)} ({', '.join(f'{n:,} {shown(v)}' for v, n in counts.items())})"
        )
        for value in [*counts][:_VALUES_OFFERED]:
            caption = f"Only {shown(value)}" + f" in {quoted(header)}" * (len(headers) > 1)
            answers[view.remedy_for(header, value)] = caption
    view.ask(
        Notice(
            "unused_groups",
            "Do all rows mean the same? {count:agree A column that is|Columns that are} not used "
            "{count:agree divides|divide} them into groups: {groups}. If some rows do not count, "
            "or are blocked or on hold, mark their values.",
            remedy=answers,
            field="mark",
            count=len(headers),
            groups="; ".join(groups),
            headers=[*headers],
            answers=[*answers.values()],
        )
    )
