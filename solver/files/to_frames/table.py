"""Finds the table on a sheet: its header, its rows, and what is neither."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.numbers import readings
from solver.files.to_frames.vocabulary import KILOGRAMS_IN, words
from solver.files.to_grids.grid import Grid, Value, as_text, column_letter
from solver.model.errors import Fault, InputError, quoted

_HEADER_SEARCH_ROWS = 60


class Row(NamedTuple):
    """`offset` is the sheet column of the first cell, where a table is folded into blocks."""

    line: int
    offset: int
    cells: list[Value]


@dataclass
class Table:
    sheet: Grid
    headers: list[str]
    rows: list[Row]
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def values(self, column: int) -> list[Value]:
        return [row.cells[column] for row in self.rows]

    def place(self, row: Row, column: int) -> str:
        letter = column_letter(row.offset + column)
        return f"Line {row.line}, column {quoted(self.headers[column])} ({letter})"

    def column(self, header: str) -> int | None:
        """By header, exactly or but for case and spaces; failing that, by letter."""
        for names in (self.headers, [_squeezed(name) for name in self.headers]):
            for wanted in (header, _squeezed(header)):
                if wanted in names:
                    return names.index(wanted)
        letters = [column_letter(column) for column in range(len(self.headers))]
        return letters.index(header) if header in letters else None


def header_row(sheet: Grid) -> tuple[int | None, int]:
    """The index of the row that names the most fields, and how many it names."""
    filled = [index for index, row in enumerate(sheet.rows[:5000]) if filled_cells(row)]
    widths = {index: filled_cells(sheet.rows[index]) for index in filled[:_HEADER_SEARCH_ROWS]}
    if not widths:
        return None, 0
    usual = max(Counter(widths.values()).items(), key=lambda pair: pair[::-1])[0]
    named = {
        index: len(recognised_fields(sheet.rows[index]))
        for index, width in widths.items()
        if width >= min(usual, 2) and not _has_numbers(sheet.rows[index], half_of=width)
    }
    best = max(named, key=named.__getitem__, default=None)
    first = next(index for index, width in widths.items() if width >= usual)
    # One familiar word below the first full row is a value, such as the category "Parts".
    if best is not None and named[best] > (best > first and usual > 2):
        return best, named[best]
    return (None if _has_numbers(sheet.rows[first]) else first), 0


def find_table(sheet: Grid) -> Table:
    top, _ = header_row(sheet)
    body = [
        (line, row)
        for index, (line, row) in enumerate(zip(sheet.lines, sheet.rows, strict=True))
        if (top is None or index > top) and filled_cells(row)
    ]
    if not body:
        raise InputError(
            "The file has no rows of data." if top is not None else "The file is empty."
        )
    header = [] if top is None else sheet.rows[top]
    names = [" ".join(as_text(cell).split()) for cell in header]
    if len(body) > 1 and _is_units_row(body[0][1], header):
        units = [*body.pop(0)[1], *[""] * len(names)]
        names = [f"{name} {unit}".strip() for name, unit in zip(names, units, strict=False)]
    names = names or [""] * max(len(row) for _, row in body)

    offsets, width = _blocks(names)
    table = Table(sheet, _unique(names[offsets[0] :][:width]), [], [*sheet.warnings])
    for offset in offsets:
        for line, row in body:
            cells = row if offset == 0 and len(row) == width else row[offset : offset + width]
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if row != header and filled_cells(cells):
                table.rows.append(Row(line, offset, cells))
    table.faults = [
        Fault(
            f"Line {line} has more cells than the header's {len(names)}. "
            f"A value that holds {quoted(sheet.separator)} needs quotation marks."
        )
        for line, row in body
        if len(row) > len(names) and filled_cells(row[len(names) :])
    ]
    return table


def filled_cells(row: list[Value]) -> int:
    return len(row) - row.count("")


def _has_numbers(row: list[Value], half_of: int = 0) -> bool:
    return 2 * sum(bool(readings(cell)) for cell in row) > half_of


def _is_units_row(row: list[Value], header: list[Value]) -> bool:
    """A second header line, with a unit under the mass."""
    cells = [row[c] for c in recognised_fields(header).get("mass", []) if c < len(row)]
    return any(as_text(cell).strip("()[]").casefold() in KILOGRAMS_IN for cell in cells)


def _blocks(names: list[str]) -> tuple[list[int], int]:
    """Where the copies of a repeated header start, and their width."""
    keys = ["".join(words(name)) for name in names]
    first = next((column for column, key in enumerate(keys) if key), 0)
    starts = [column for column, key in enumerate(keys) if key and key == keys[first]]
    if len(starts) > 1:
        block = keys[first : starts[1]]
        while not block[-1]:
            block.pop()
        if len(block) > 1 and all(_begins_like(keys[start:], block) for start in starts):
            return starts, len(block)
    return [0], len(names)


def _begins_like(keys: list[str], block: list[str]) -> bool:
    """The last block may end early."""
    shared = min(len(keys), len(block))
    return shared > 1 and keys[:shared] == block[:shared]


def _unique(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [
        name if name and counts[name] == 1 else _numbered(name, column)
        for column, name in enumerate(names)
    ]


def _numbered(name: str, column: int) -> str:
    # A number, since "Weight G" would read as grams.
    return f"{name} #{column + 1}" if name else f"Column {column_letter(column)}"


def _squeezed(text: str) -> str:
    return "".join(text.split()).casefold()
