"""Finds the table on a grid: its header and its rows."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from solver.files.to_frames.header_lines import MOST_COLUMNS, header_names, header_row
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.vocabulary import words
from solver.files.to_grids.grid import Cells, Grid, Indices, Mask
from solver.files.to_grids.values import Value, as_text, column_letter
from solver.model.errors import InputError
from solver.model.expiring import expiring_cache
from solver.model.notices import Notice
from solver.model.wording import quoted

# Columns are profiled on this many rows.
_SAMPLED_ROWS = 2000


@dataclass(eq=False)
class Table:
    """Where a table is folded into blocks, `offsets` has the grid column at which a row starts.

    The profile of a `hidden` column is that of an empty one, so no rule finds it.
    """

    grid: Grid
    headers: list[str]
    cells: Cells
    lines: Indices
    offsets: Indices
    notices: list[Notice] = field(default_factory=list)
    faults: list[Notice] = field(default_factory=list)
    hidden: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.lines)

    def keep(self, rows: Mask) -> None:
        if not rows.all():
            self.lines, self.offsets = self.lines[rows], self.offsets[rows]
            self.replace_cells(self.cells[rows])

    def replace_cells(self, cells: Cells) -> None:
        self.cells = cells
        vars(self).pop("profiles", None)

    @cached_property
    def profiles(self) -> list[Profile]:
        sample = self.sampled_rows
        blank = np.full(len(sample), "", dtype=object)
        return [
            Profile(n, "", blank, len(self))
            if name in self.hidden
            else Profile(n, name, sample[:, n], len(self))
            for n, name in enumerate(self.headers)
        ]

    def hiding(self, headers: Iterable[str]) -> "Table":
        """A copy, unless none of them is in sight."""
        hidden = self.hidden.union(filter(None, map(self.spelling, headers)))
        return self if hidden == self.hidden else replace(self, hidden=hidden)

    def spelling(self, header: str) -> str:
        """The header as this table writes it, or "" if it has no such column."""
        if header in self.headers:
            return header
        return next((own for own in self.headers if squeezed(own) == squeezed(header)), "")

    def named(self, *fields: str) -> list[Profile]:
        """The columns whose header names one of the fields, the surest first."""
        found = [column for column in self.profiles if column.field in fields]
        return sorted(found, key=lambda column: column.rank)

    def distinct(self, column: int) -> tuple[Indices, Cells]:
        """Each row's index into the column's distinct values, and those values."""
        return pd.factorize(self.cells[:, column])

    def rows_where(self, column: int, test: Callable[[str], bool]) -> Mask:
        codes, values = self.distinct(column)
        return np.array([test(as_text(value)) for value in values], dtype=bool)[codes]

    @property
    def sampled_rows(self) -> Cells:
        """Some rows from all over the table."""
        if len(self) <= _SAMPLED_ROWS:
            return self.cells
        return self.cells[_random_rows(len(self))]

    def place(self, row: int, column: int) -> str:
        letter = column_letter(int(self.offsets[row]) + column)
        return f"Line {self.lines[row]}, column {quoted(self.headers[column])} ({letter})"

    def located(self, notice: Notice, row: int, column: int) -> Notice:
        """The notice with the line and column of a cell in front."""
        return Notice(
            notice.code,
            "{place}: " + notice.template,
            remedy=notice.remedies,
            field=notice.field,
            **{**notice.parameters, "place": self.place(row, column)},
        )

    def column(self, header: str) -> int:
        """By header, exactly or but for case and spaces; failing that, by letter."""
        if own := self.spelling(header):
            return self.headers.index(own)
        letters = [column_letter(column) for column in range(len(self.headers))]
        if header not in letters:
            raise LookupError(header)
        return letters.index(header)


@expiring_cache(8)
def _random_rows(rows: int) -> Indices:
    """At random, since every fifth bin of a sorted list may be on the same level."""
    return np.sort(np.random.default_rng(0).choice(rows, _SAMPLED_ROWS, replace=False))


def find_table(grid: Grid) -> Table:
    top, _ = header_row(grid)
    start = 0 if top is None else top + 1
    body, lines = grid.cells[start:], grid.lines[start:]
    header = [] if top is None else [*grid.cells[top]]
    is_data = ~_rows_equal_to(body, [""] * body.shape[1])
    if header:
        is_data &= ~_rows_equal_to(body, header)
    rows = np.flatnonzero(is_data)
    if not len(rows):
        problem = "The file has no rows of data." if top is not None else "The file is empty."
        raise InputError(Notice("no_rows", problem, field="sheet" if grid.name else None))

    names = [""] * body.shape[1]
    if top is not None:
        names, more = header_names(grid, top, body[rows[:2]])
        rows = rows[more:]
    if len(rows) < len(body):
        body, lines = body[rows], lines[rows]
    named = _named_width(grid, top, body)
    if named > MOST_COLUMNS:
        template = "The table has {columns:,} columns; the limit is {limit:,}."
        raise InputError(Notice("too_many_columns", template, columns=named, limit=MOST_COLUMNS))

    table = _unfolded(grid, names[:named], body[:, :named], lines)
    table.faults = [
        Notice(
            "too_many_cells",
            "Line {line} has more cells than the header's {columns}. A value that contains "
            "{separator:quote} needs quotation marks.",
            line=int(line),
            columns=named,
            separator=grid.separator,
        )
        for line in lines[(body[:, named:] != "").any(axis=1)][:1000]
    ]
    return table


def _named_width(grid: Grid, top: int | None, body: Cells) -> int:
    """In text, cells beyond those of the header's line are a fault, not a column."""
    if top is not None and grid.widths is not None:
        return int(grid.widths[top])
    used = (body != "").any(axis=0) | (top is not None and grid.cells[top] != "")
    return int(np.flatnonzero(used)[-1]) + 1


def _rows_equal_to(cells: Cells, wanted: Sequence[Value]) -> Mask:
    """Narrowed column by column, so that most cells are never looked at."""
    rows = np.flatnonzero(cells[:, 0] == wanted[0])
    for column in range(1, len(wanted)):
        if not len(rows):
            break
        rows = rows[cells[rows, column] == wanted[column]]
    found = np.zeros(len(cells), dtype=bool)
    found[rows] = True
    return found


def _unfolded(grid: Grid, names: list[str], body: Cells, lines: Indices) -> Table:
    starts, width = _blocks(names)
    headers = _unique(names[starts[0] :][:width])
    if starts == [0]:
        return Table(grid, headers, body, lines, np.zeros_like(lines), [*grid.notices])
    padded = np.hstack([body, np.full((len(body), width), "", dtype=object)])
    cells = np.vstack([padded[:, start : start + width] for start in starts])
    offsets = np.repeat(starts, len(lines))
    table = Table(grid, headers, cells, np.tile(lines, len(starts)), offsets, [*grid.notices])
    table.keep((cells != "").any(axis=1))
    return table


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


def squeezed(text: str) -> str:
    return "".join(text.split()).casefold()
