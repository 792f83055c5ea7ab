"""Rows of a table that are no goods: totals, subtotals and closing notes."""

import math
import re

from solver.files.to_frames.numbers import readings
from solver.files.to_frames.table import Row, Table, filled_cells
from solver.files.to_grids.grid import Value, as_text
from solver.model.errors import listed

_WORD = (
    r"(grand |sub ?-?)?(totals?|totales|totais|sum|summe|gesamt(summe)?|insgesamt|zwischensumme|"
    r"suma|soma|合\s*计|总\s*计|小\s*计|汇总)( general| geral)?"
)
_TOTAL = re.compile(rf"{_WORD}\s*(\(.*\)|[:：].*)?", re.IGNORECASE)
# "Fiction Total" or "Total books" is one only if more speaks for it.
_MAYBE_TOTAL = re.compile(rf"(.* |[^\x00-\x7f]*){_WORD}( .*|[:：])?", re.IGNORECASE)
_RULING = re.compile(r"[-–—=_`*.+| ]+")
# Each check adds up the rows above, so their number is capped to keep reading linear.
_MOST_ROWS_ADDED = 1_000_000


def drop_summary_rows(table: Table, mapping: dict[str, int]) -> None:
    """Leave them out, and say so."""
    dropped = _pop_closing_notes(table) if len(mapping) > 1 else []
    numeric = [mapping[name] for name in ("turnover", "mass") if name in mapping]
    kept: list[Row] = []
    block = section = added = 0
    for row in table.rows:
        if kept and row.offset != kept[-1].offset:
            block = section = len(kept)
        is_total = _is_total({field: row.cells[column] for field, column in mapping.items()}, row)
        if is_total is None and added < _MOST_ROWS_ADDED:
            added += len(kept)
            is_total = any(_is_sum(row, kept[first:], numeric) for first in {0, block, section})
        (dropped if is_total else kept).append(row)
        section = len(kept) if is_total else section
    table.rows = kept
    if dropped:
        lines = [str(line) for line in sorted({row.line for row in dropped})]
        table.warnings.append(
            f"Left out as totals, a ruling or a closing note: line {listed(lines)}."
        )


def _is_total(fields: dict[str, Value], row: Row) -> bool | None:
    """None where only the sums can tell."""
    label = as_text(next(cell for cell in row.cells if cell != ""))[:80]
    if _RULING.fullmatch(label) and _RULING.fullmatch("".join(map(as_text, row.cells))):
        return True
    unnamed, category = fields.get("id") == "", fields.get("category", "")
    if not _MAYBE_TOTAL.fullmatch(label):
        return None if unnamed and category == "" else False
    if unnamed:
        return True
    # A good may be called Total. It then has a category or a cell of its own, and is no sum.
    lacks_category = category in ("", "-", label) or bool(readings(category))
    is_bare = lacks_category and fields.get("loads") not in ("1", 1.0)
    is_named_so = label == fields.get("id", label) or label == row.cells[0]
    return True if is_bare and is_named_so and _TOTAL.fullmatch(label) else None


def _is_sum(row: Row, above: list[Row], numeric: list[int]) -> bool:
    def adds_up(column: int, mark: str) -> bool:
        total = sum(readings(other.cells[column]).get(mark, 0) for other in above)
        return math.isclose(readings(row.cells[column]).get(mark, -1), total, rel_tol=1e-3)

    given = [column for column in numeric if row.cells[column] != ""]
    sums = [any(adds_up(column, mark) for mark in ".,") for column in given]
    return len(above) > 1 and bool(sums) and all(sums)


def _pop_closing_notes(table: Table) -> list[Row]:
    """Lone cells of prose at the end: after an empty row, or marked as a remark."""
    tail = zip(table.sheet.lines[-20:], table.sheet.rows[-20:], strict=True)
    gap = min((line for line, row in tail if not filled_cells(row)), default=math.inf)
    notes = []
    while len(table.rows) > 1 and filled_cells((row := table.rows[-1]).cells) == 1:
        prose = r"[:：]|\s.*\s|^[(#*]" if row.line > gap else r": |：|^[(#*].* "
        if not re.search(prose, "".join(map(as_text, row.cells))):
            break
        notes.append(table.rows.pop())
    return notes
