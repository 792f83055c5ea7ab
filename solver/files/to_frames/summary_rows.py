"""Rows of a table that are not data: totals, subtotals, separator lines and footnotes."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from solver.files.sources import PART_FIELDS
from solver.files.to_frames.numbers import readings
from solver.files.to_frames.sums import Sums
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import mentions, spellings
from solver.files.to_grids.grid import Cells, Mask
from solver.files.to_grids.values import UNCALCULATED, as_text
from solver.model.notices import Notice

_TERMS = spellings("total")
_ANY_TERM = "|".join(r"\s*".join(term) if term >= "\u2e80" else term for term in _TERMS)
_WORD = rf"(grand |sub ?-?|sous[- ]|общий )?({_ANY_TERM})( general| geral| général)?"
_TOTAL = re.compile(rf"{_WORD}\s*(\(.*\)|[:：].*)?", re.IGNORECASE)
# "Fiction Total" or "Total books" is a total only if there is more evidence.
_MAYBE_TOTAL = re.compile(rf"(.* |[\u2e80-\uffff]*){_WORD}( .*|[:：])?", re.IGNORECASE)
_SEPARATOR_LINE = re.compile(r"[-–—=_`*.+| ]+")
_CLUES = {term[-1] if term >= "\u2e80" else term[:5] for term in _TERMS}


def is_total_word(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text))


def drop_summary_rows(
    table: Table, mapping: Mapping[str, int], known: Mask | None, *, by_sums: bool
) -> int:
    """Leaves them out with the `known` ones, and counts them. `by_sums` finds unlabelled totals."""
    dropped = _footnotes(table) if len(mapping) > 1 else np.zeros(len(table), dtype=bool)
    dropped |= False if known is None else known
    labels, unsure = first_cells(table.cells, are_text=bool(table.grid.separator)), []
    suspects = {*_suspect_rows(labels), *(_bare_rows(table, mapping) if by_sums else ())}
    for row in sorted(suspects):
        verdict = _is_total(table.cells[row], labels[row][:80], mapping)
        if verdict is None and not dropped[row]:
            unsure.append(row)
        dropped[row] |= bool(verdict) or _is_starred_sum(table, row, labels[row])
    if unsure:
        dropped[Sums(table, mapping, dropped, unsure).totals()] = True
    dropped[_subtotals_with_their_sku(table, mapping, dropped) if by_sums else []] = True
    if lines := [*map(str, np.unique(table.lines[dropped]))]:
        template = "Left out as totals, separator lines or footnotes: line {lines:list}."
        table.notices.append(Notice("summary_rows", template, lines=lines))
    table.keep(~dropped)
    return int(dropped.sum())


def first_cells(cells: Cells, *, are_text: bool = False) -> list[str]:
    """The first filled cell of every row."""
    labels = cells[:, 0].copy()
    rows = np.flatnonzero(labels == "")
    for column in range(1, cells.shape[1]):
        labels[rows] = cells[rows, column]
        rows = rows[labels[rows] == ""]
    return labels.tolist() if are_text else [*map(as_text, labels)]


def _suspect_rows(labels: list[str]) -> Iterator[int]:
    """Rows that may be totals or separator lines. One search of all labels is fastest."""
    text = "\0".join(["", *labels, ""]).lower()
    ends = [match.start() + 1 for match in re.finditer(f"\0{_SEPARATOR_LINE.pattern}(?=\0)", text)]
    for clue in _CLUES if re.search(r"[^\0-@]", text) else ():
        if clue in text:
            ends += [match.start() for match in re.finditer(clue, text)]
    row, start = -1, 0
    for end in sorted(ends):
        row, start = row + text.count("\0", start, end), end
        yield row


def _bare_rows(table: Table, mapping: Mapping[str, int]) -> list[int]:
    """Rows with neither an id nor a location. Without ids, those that lack the first column."""
    naming = [mapping[name] for name in ("location", "pallet", *PART_FIELDS) if name in mapping]
    cells = table.cells[:, [mapping.get("id", 0), *naming]]
    return np.flatnonzero((cells == "").all(axis=1)).tolist()


def _subtotals_with_their_sku(table: Table, mapping: Mapping[str, int], known: Mask) -> list[int]:
    """The rows that leave some column blank, if each repeats the SKU above it and is a sum."""
    if "id" not in mapping or mapping.keys() & {"location", *PART_FIELDS}:
        return []
    ids = table.cells[:, mapping["id"]]
    repeats_sku = np.r_[False, ids[1:] == ids[:-1]]
    for is_blank in (table.cells == "").T & ~known if repeats_sku.any() else ():
        rows = np.flatnonzero(is_blank).tolist()
        could_be = 2 < len(rows) <= len(table) / 2 and (repeats_sku | (ids == ""))[rows].all()
        if could_be and Sums(table, mapping, known, rows).totals() == rows:
            return rows
    return []


def _is_total(cells: Cells, label: str, mapping: Mapping[str, int]) -> bool | None:
    """None where only the sums can tell."""
    if _SEPARATOR_LINE.fullmatch(label) and _SEPARATOR_LINE.fullmatch("".join(map(as_text, cells))):
        return True
    fields = {field: cells[column] for field, column in mapping.items()}
    unnamed, category = fields.get("id") == "", fields.get("category", "")
    location = fields.get("location", "")
    if not _MAYBE_TOTAL.fullmatch(label):
        if unnamed and {*cells} <= {"", UNCALCULATED}:
            return True
        return None if fields.get("id", "") == "" and location == "" else False
    if unnamed and location in ("", label):
        return True
    # A SKU may be called Total. It then has a category or a bin of its own.
    lacks_category = category in ("", "-", label) or bool(readings(category))
    is_bare = lacks_category and fields.get("loads") not in ("1", 1.0) and location in ("", label)
    is_named_so = label in (fields.get("id", label), cells[0])
    return True if is_bare and is_named_so and _TOTAL.fullmatch(label) else None


def _is_starred_sum(table: Table, row: int, label: str) -> bool:
    """SAP marks its sums with stars and leaves the rest blank; elsewhere a star marks a SKU."""
    if not label or label.strip("* "):
        return False
    filled = (table.cells[max(row - 20, 0) : row + 20] != "").sum(axis=1)
    return bool((table.cells[row] != "").sum() < np.median(filled))


def _footnotes(table: Table) -> Mask:
    """Lone cells of prose at the end: after an empty row, marked as a remark, or "Page 1 of 3"."""
    grid = table.grid
    gap = min(grid.lines[-20:][(grid.cells[-20:] == "").all(axis=1)], default=np.inf)
    notes = np.zeros(len(table), dtype=bool)
    for row in range(len(table) - 1, 0, -1):
        filled = [as_text(cell) for cell in table.cells[row] if cell != ""]
        prose = r"[:：]|\s.*\s|^[(#*]" if table.lines[row] > gap else r": |：|^[(#*].* "
        note = filled[0][:500]
        is_count = re.search(r"\d\s|\s\d|\d[页条]", note) and mentions(note, "footer")
        if len(filled) > 1 or not (is_count or re.search(prose, note)):
            break
        notes[row] = True
    return notes
