"""Reports grouped by bin or by SKU: their subtotals, and values that are written once per group."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver.files.reading import FileView
from solver.files.thresholds import CONTINUED_SHARE
from solver.files.to_frames.numbers import readings
from solver.files.to_frames.summary_rows import first_cells, is_total_word
from solver.files.to_frames.table import Table
from solver.files.to_grids.grid import Mask
from solver.files.to_grids.values import as_text
from solver.model.notices import Notice, Remedy

# What a report may be grouped by, and the field that each row of a group then has.
_GROUPINGS = (("location", "id"), ("id", "location"), ("id", "date"))
_SUMMED = ("quantity", "loads", "mass", "turnover")


def subtotal_rows(table: Table, mapping: Mapping[str, int]) -> Mask:
    """Rows that lack a SKU or a bin, and add up their group. Their label may be in any language."""
    found = np.zeros(len(table), dtype=bool)
    if not {"id", "location"} <= mapping.keys():
        return found
    ids, bins = (table.cells[:, mapping[name]] for name in ("id", "location"))
    is_partial = (ids == "") | (bins == "")
    if not is_partial.sum() > 1 or not (bins != "").any():
        return found
    amounts = _amounts(table, mapping)
    rows, keys = np.flatnonzero(is_partial), {*map(as_text, {*ids, *bins})}
    by_label = defaultdict(list)
    for row, text in zip(rows.tolist(), first_cells(table.cells[rows]), strict=True):
        parts = text.split()
        by_label[" ".join(p for p in parts if len(parts) < 2 or p not in keys)].append(row)
    for label, members in by_label.items():
        is_word = len(members) > 1 and len(label) > 1 and not any(map(str.isdigit, label))
        if is_word and (is_total_word(label) or _close_their_groups(amounts, members)):
            found[members] = True
    for key, other in ((ids, bins), (bins, ids)):
        found |= _totals_under_own_key(key, (other != "") & ~found, amounts, found)
    is_grand_total = is_partial[-1] and np.isclose(amounts[-1], amounts[:-1][~found[:-1]].sum())
    found[-1] |= found.any() and is_grand_total and amounts[-1] > 0
    return found


def opening_totals(table: Table, mapping: Mapping[str, int]) -> Mask:
    """Rows above their groups that hold the group's sum, as in 1C reports and pivot tables.

    They are known by a column that only they leave blank. The last may be a grand total.
    """
    found = np.zeros(len(table), dtype=bool)
    # A heading that names a SKU or a bin gives it to its rows, in `fill_groups`.
    if len(table) < 4 or "id" not in mapping or "location" in mapping:
        return found
    blank = np.flatnonzero(table.cells[0] == "")
    if mapping["id"] not in blank:
        # The group's name may stand in the SKU's column, and again in a column of each member.
        blank = blank[table.cells[1, blank] == table.cells[0, mapping["id"]]]
    for column in blank:
        rows = np.flatnonzero((table.cells[:, column] == "") & (table.cells[:, 0] != ""))
        if not 1 < len(rows) <= len(table) / 2 or rows[0]:
            continue
        amounts = _amounts(table, mapping)
        sums = np.add.reduceat(amounts, rows) - amounts[rows]
        fits = np.isclose(sums, amounts[rows])
        is_total = fits | (amounts[rows] == 0)
        if (fits & (sums > 0)).sum() > 1 and is_total[:-1].all():
            found[rows[is_total]] = True
            break
    return found


def _amounts(table: Table, mapping: Mapping[str, int]) -> np.ndarray:
    name = next((name for name in _SUMMED if name in mapping), None)
    if name is None:
        return np.zeros(len(table))
    codes, values = table.distinct(mapping[name])
    numbers = np.array([next(iter(readings(value).values()), 0) for value in values], dtype=float)
    return np.where(abs(numbers) < 1e100, numbers, 0)[codes]


def _close_their_groups(amounts: np.ndarray, rows: list[int]) -> bool:
    """Whether each is the sum of the rows since the one before. The last may be a grand total."""
    sums = np.array([part[:-1].sum() for part in np.split(amounts, np.add(rows, 1))[:-1]])
    fits = np.isclose(sums, amounts[rows]) & (sums > 0)
    return fits.sum() > 1 and bool(fits[:-1].all())


def _totals_under_own_key(
    keys: np.ndarray, is_detail: Mask, amounts: np.ndarray, is_known: Mask
) -> Mask:
    """Every group has one more row, with the group's SKU or bin and the sum of its amounts."""
    is_total = (keys != "") & ~is_detail & ~is_known & (amounts > 0)
    details = pd.Series(amounts[is_detail]).groupby(keys[is_detail], sort=False)
    totals = pd.Series(amounts[is_total], keys[is_total])
    if details.ngroups < 2 or not totals.index.is_unique or details.size().max() < 2:
        return np.zeros_like(is_total)
    sums = details.sum()
    fits = np.isclose(sums, totals.reindex(sums.index)).all()
    return is_total & pd.Index(keys).isin(sums.index) & fits


def fill_groups(
    table: Table, mapping: Mapping[str, int], view: FileView, has_subtotals: bool
) -> None:
    """Copies each group's SKU or bin into its rows, and drops the rows that were only headings."""
    for key, other in _GROUPINGS:
        if key not in mapping or other not in mapping or not len(table):
            continue
        has_key = table.cells[:, mapping[key]] != ""
        if has_key.all() or not has_key[0]:
            continue
        has_other = table.cells[:, mapping[other]] != ""
        is_member = ~has_key & has_other
        has_headings = not (has_key & has_other).any()
        if not has_headings:
            is_member &= _amounts(table, mapping) > 0
        first = np.maximum.accumulate(np.where(has_key, np.arange(len(table)), 0))
        leaders = np.unique(first[is_member])
        is_common = key == "id" and is_member.mean() >= CONTINUED_SHARE
        is_listed_once = pd.Index(table.cells[has_key, mapping[key]]).is_unique
        if len(leaders) > 1 and (has_headings or (is_listed_once and (has_subtotals or is_common))):
            _say_grouped(table, mapping[key], int(is_member.sum()), view, is_sure=has_headings)
            _copy_down(table, mapping, first, is_member, has_headings)
            if has_headings:
                view.count("left out as group headings", len(leaders))
                table.keep(~np.isin(np.arange(len(table)), leaders))
            return


def _copy_down(
    table: Table, mapping: Mapping[str, int], first: np.ndarray, is_member: Mask, has_headings: bool
) -> None:
    """Only columns that no member fills. A SKU's turnover is divided among its rows."""
    cells, members = table.cells.copy(), np.flatnonzero(is_member)
    totals = [mapping[name] for name in ("quantity", "loads") if name in mapping]
    for column in np.flatnonzero((cells[members] == "").all(axis=0)):
        if column == mapping.get("turnover"):
            for leader, size in zip(*np.unique(first[members], return_counts=True), strict=True):
                if len(numbers := {*readings(cells[leader, column]).values()}) == 1:
                    cells[leader, column] = float(numbers.pop() / (size + (not has_headings)))
        if column not in totals:
            cells[members, column] = cells[first[members], column]
    table.replace_cells(cells)


def _say_grouped(table: Table, column: int, rows: int, view: FileView, *, is_sure: bool) -> None:
    remedies = [Remedy("grouped", "auto"), Remedy("grouped", "no")]
    notice = Notice(
        "grouped_report",
        "The report is grouped by {header:quote}: {rows:count row} with a blank there "
        "{rows:agree takes|take} the value above.",
        remedy=remedies[is_sure:],
        field="grouped",
        header=table.headers[column],
        rows=rows,
        samples=table.profiles[column].examples,
    )
    (view.warn if is_sure else view.ask)(notice)
