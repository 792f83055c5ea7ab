"""Reads a table's mapped columns as a typed DataFrame, collecting every fault with its place."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from solver.files.reading import FileView
from solver.files.sources import PART_FIELDS, ROLE_FIELDS, Source
from solver.files.text_guard import unguard
from solver.files.to_frames.headers import field_of
from solver.files.to_frames.marks import read_marks
from solver.files.to_frames.number_column import NEVER_CALCULATED, NumberColumn
from solver.files.to_frames.numbers import SPREADSHEET_ERRORS, is_blank
from solver.files.to_frames.other_columns import block_columns, held_columns
from solver.files.to_frames.table import Table
from solver.files.to_frames.time_column import read_times
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_grids.grid import Cells, Mask
from solver.files.to_grids.values import UNCALCULATED, as_text
from solver.model.errors import InputError
from solver.model.goods import category_key
from solver.model.notices import Notice, uncoded
from solver.model.wording import listed

_NUMBERS = ("turnover", "mass", "piece_mass", "mass_limit", "height", "loads", "quantity")
_MOST_FAULTS_A_COLUMN = 1000
_ROUNDED = re.compile(r"\d(?:[.,]\d{1,5})?E\+\d\d")


class TypedTable:
    """A field is read when it is asked for, so a fault in a column that is not used stops nothing.

    Rows are numbered from 0. A blank is NaN in numbers, and "" in text.
    """

    def __init__(
        self, table: Table, mapping: dict[str, int], source: Source, view: FileView
    ) -> None:
        self.table, self.mapping, self.source, self.view = table, mapping, source, view
        self.unused: set[str] = set()
        self._faults: list[tuple[int, Notice]] = []

    def __contains__(self, field: str) -> bool:
        return field in self.mapping

    def header(self, field: str) -> str:
        return self.table.headers[self.mapping[field]]

    @property
    def columns(self) -> dict[str, str]:
        """The header of each field that is in use."""
        fields = [name for name in ROLE_FIELDS[self.view.role] if name not in self.unused]
        return {name: self.header(name) for name in fields if name in self}

    @property
    def is_mass_of_load(self) -> bool:
        """Whether the header or the user has said that the mass is no piece's."""
        header = self.header("mass")
        if mentions(header, "piece"):
            return False
        return (
            "mass" in self.source.columns or mentions(header, "pallet") or mentions(header, "whole")
        )

    @property
    def is_mass_of_row(self) -> bool:
        """Whether it is the total of all the row's loads. One that the user chose is a load's."""
        is_found = "mass" in self and "mass" not in self.source.columns
        return is_found and field_of(self.header("mass")) == "total_mass"

    @property
    def part_fields(self) -> list[str]:
        return [] if "location" in self else [name for name in PART_FIELDS if name in self]

    @property
    def has_locations(self) -> bool:
        return "location" in self or bool(self.part_fields)

    def frame(self, *fields: str) -> pd.DataFrame:
        return pd.DataFrame({field: self.column(field) for field in fields})

    def column(self, field: str, *, strict: bool = True) -> pd.Series:
        """Unless `strict`, a number that cannot be read is a blank."""
        if field in (*_NUMBERS, "per_pallet"):
            if field not in self:
                return pd.Series(np.full(len(self.table), np.nan))
            numbers = NumberColumn(self.table, self.mapping, field, self.source, self.view.role)
            values = numbers.read()
            if strict and self._may_hold_words(field):
                self._warn_of_blanks(field, numbers.faults)
            else:
                for row, fault in numbers.faults if strict else ():
                    self.refuse(row, field, fault)
            self.view.notices += numbers.notices if strict else []
            if numbers.unit_column is not None and field != "height":
                self.mapping.setdefault("mass_unit", numbers.unit_column)
            return pd.Series(self._with_held(values) if field == "quantity" else values)
        if field in ("pinned", "blocked"):
            return pd.Series(self._marks(field))
        read: Callable[[str], str] = _place
        if field in ("category", "zone"):
            read = _first_spellings()
        elif field in ("id", "movement", "pallet"):
            read = _pallet if field == "pallet" else str
        if field in ("id", "pallet") and field in self:
            self._warn_of_rounded_ids(field)
        return pd.Series(self._texts(field, read), dtype=object)

    def times(self) -> pd.DataFrame:
        """`time` and `timed`, with the reason in `attrs["undated"]` if there are no dates."""
        return read_times(self.table, self.mapping, self.source.date_order, self.view)

    def refuse(
        self, row: int, field: str, problem: Notice | str, choice: str | None = None
    ) -> None:
        column = self.mapping.get(field, next(iter(self.mapping.values())))
        if field == "location" and self.part_fields:
            column = self.mapping[self.part_fields[0]]
        notice = uncoded(problem, choice) if isinstance(problem, str) else problem
        fault = self.table.located(notice, row, column)
        self._faults.append((self.table.lines[row], fault))

    def raise_faults(self) -> None:
        by_line = [fault for _, fault in sorted(self._faults, key=lambda pair: pair[0])]
        if self.table.faults or by_line:
            raise InputError([*self.table.faults, *dict.fromkeys(by_line)])

    def lines_of(self, rows: Any) -> str:
        return listed([*map(str, self.table.lines[rows])])

    def _texts(self, field: str, read: Callable[[str], object]) -> Cells:
        if field not in self:
            return np.full(len(self.table), read(""), dtype=object)
        codes, values = self.table.distinct(self.mapping[field])
        if (uncalculated := values == UNCALCULATED).any():
            for row in np.flatnonzero(uncalculated[codes])[:_MOST_FAULTS_A_COLUMN]:
                self.refuse(row, field, NEVER_CALCULATED)
        text: Callable[[Any], str] = unguard if self.table.grid.separator else as_text
        # macOS stores an accent apart from its letter, and the same id must match across files.
        found = [read(unicodedata.normalize("NFC", text(value))) for value in values]
        return np.array(found, dtype=object)[codes]

    def _may_hold_words(self, field: str) -> bool:
        """Most tasks need no heights, so a column that nobody chose must not stop them."""
        return field == "height" and self.view.role != "bins" and field not in self.source.columns

    def _warn_of_blanks(self, field: str, faults: list[tuple[int, Notice]]) -> None:
        if faults:
            row, first = faults[0]
            self.view.warn(
                Notice(
                    "read_as_blank",
                    "{cause} No {name} is taken from line {lines}.",
                    cause=self.table.located(first, row, self.mapping[field]).message,
                    name=field,
                    lines=self.lines_of([row for row, _ in faults]),
                )
            )

    def _warn_of_rounded_ids(self, field: str) -> None:
        if rounded := [*filter(_ROUNDED.fullmatch, self.table.sample(self.mapping[field]))]:
            fate = "are not used" if field == "pallet" else "may stand for several SKUs"
            self.view.warn(
                Notice(
                    "rounded_ids",
                    "A spreadsheet has rounded ids in {header:quote}, such as {value:quote}: they "
                    + fate
                    + ". Export the column as text.",
                    header=self.header(field),
                    value=rounded[0],
                )
            )

    def _with_held(self, free: np.ndarray) -> np.ndarray:
        """Stock that is reserved or blocked is not available, but it stands in its bin."""
        role = self.view.role
        if role == "orders" or "quantity" in self.source.columns:
            return free
        for column in held_columns(self.table, self.mapping["quantity"]):
            mapping = self.mapping | {"quantity": column}
            held = NumberColumn(self.table, mapping, "quantity", self.source, role).read()
            if (held > 0).any():
                free = np.where(held > 0, np.nan_to_num(free) + held, free)
                self.view.warn(
                    Notice(
                        "held_stock_added",
                        "{held:quote} is added to {free:quote}, since that stock takes space too.",
                        held=self.table.headers[column],
                        free=self.header("quantity"),
                    )
                )
        return free

    def _marks(self, field: str) -> Mask:
        """A bin is blocked if any column says so, unless the user has chosen one."""
        columns = [self.mapping[field]] if field in self else []
        if field == "blocked" and field not in self.source.columns:
            columns = block_columns(self.table)
        marks = np.zeros(len(self.table), dtype=bool)
        for column in columns:
            marks |= read_marks(self.table, column, field, self.view)
        return marks


def _place(text: str) -> str:
    """A Chinese keyboard types wide characters, and a script writes the level 3 as 3.0."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    return (
        "" if is_blank(text) else text[:-2] if text[-2:] == ".0" and text[:-2].isdigit() else text
    )


def _pallet(text: str) -> str:
    """Rows with one pallet id are one load, so what only stands in for an id must not count."""
    is_word = not text[-1:].isdigit() and key(text) in terms("no_pallet")
    return (
        ""
        if is_blank(text) or not text.strip("0*.") or is_word or _ROUNDED.fullmatch(text)
        else text
    )


def _first_spellings() -> Callable[[str], str]:
    """Gives each name in the spelling of its first appearance."""
    spelling = dict.fromkeys(SPREADSHEET_ERRORS, "")
    return lambda text: spelling.setdefault(category_key(text), text)
