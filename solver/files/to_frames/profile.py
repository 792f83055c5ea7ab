"""The evidence about one column: what its header may mean, and what its cells look like."""

import re
from collections import Counter
from functools import cached_property

from solver.files.thresholds import FEW_VALUES
from solver.files.to_frames.bin_codes import are_codes
from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.headers import meaning
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_grids.grid import Cells
from solver.files.to_grids.values import as_text

# Parsing dates is slow, and this many cells show whether a column holds them.
_DATES_TRIED = 20
_CODE = re.compile(r"(?!\d{1,3}$|-?\d+[.,]\d+$)(?=.*\d)\S+")


class Profile:
    """Each property is worked out once, from a sample of the table's rows.

    `field` is what the header names, or "". A lower `rank` is surer: below 1 the header is a usual
    name for the field, and from 1 on it is vague, such as "Type" or "No.".
    """

    def __init__(self, index: int, header: str, sample: Cells, table_rows: int) -> None:
        self.index, self.header = index, header
        self.field, self.rank = meaning(header) or ("", 0.0)
        self._sample, self._table_rows = sample, table_rows

    @property
    def is_vague(self) -> bool:
        return self.rank >= 1

    def mentions(self, *names: str) -> bool:
        """Whether the header has a word from one of these lists of the vocabulary."""
        return any(mentions(self.header, name) for name in names)

    @cached_property
    def by_row(self) -> list[str]:
        """The sampled cells with their blanks. All columns of a table have the same rows."""
        return [*map(as_text, self._sample.tolist())]

    @cached_property
    def cells(self) -> list[str]:
        return [cell for cell in self.by_row if cell]

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each value occurs. Blanks and stand-ins for them, such as N/A, are left out."""
        return Counter({cell: n for cell, n in Counter(self.cells).items() if not is_blank(cell)})

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells)

    @property
    def examples(self) -> list[str]:
        """The most common values, to show with a question."""
        return [cell for cell, _ in self.counts.most_common(3)]

    @property
    def is_mostly_empty(self) -> bool:
        return 2 * len(self.cells) < len(self._sample)

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @property
    def has_few_values(self) -> bool:
        return 0 < len(self.counts) <= FEW_VALUES

    @cached_property
    def numbers(self) -> dict[str, float]:
        """The values that are numbers, with a decimal point where both marks would fit."""
        return {
            cell: next(iter(found.values())) for cell in self.counts if (found := readings(cell))
        }

    @cached_property
    def is_numeric(self) -> bool:
        """At least half of the values are numbers. An empty column counts as numeric."""
        texts = [cell for cell in self.counts if cell not in self.numbers and cell[0] != "#"]
        return 2 * sum(key(text) not in terms("unlimited") for text in texts) <= len(self.counts)

    @cached_property
    def is_all_digits(self) -> bool:
        return bool(self.cells) and all(map(str.isdecimal, self.distinct))

    @cached_property
    def is_serial(self) -> bool:
        """Whether it numbers the rows, as a database key does: no repeats, and few gaps."""
        if not (self.is_all_digits and self.is_unique and len(self.cells) > 2):
            return False
        numbers = [*map(float, self.distinct)]
        return max(numbers) - min(numbers) < 1.5 * self._table_rows

    @cached_property
    def holds_codes(self) -> bool:
        """Mostly single words with a digit, and neither decimals nor small numbers."""
        is_code = [bool(_CODE.fullmatch(cell)) for cell in self.first_values]
        return sum(is_code) > 0.8 * len(is_code) and not self.holds_dates

    @cached_property
    def holds_bin_codes(self) -> bool:
        return are_codes(self.cells)

    @cached_property
    def holds_dates(self) -> bool:
        """Written so that they can be nothing else: with a full year or the name of a month."""
        cells = self.first_values
        may_be = any(re.search(r"\d[-/.年년 ].*\d", cell) for cell in cells[:3])
        return may_be and bool(looks_like_dates(cells).mean() > 0.8)

    @property
    def first_values(self) -> list[str]:
        return [*self.counts][:_DATES_TRIED]
