"""Reads a table's mapped columns as a typed DataFrame, collecting every fault with its place."""

import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from solver.files.reading import FileView
from solver.files.sources import PART_FIELDS, ROLE_FIELDS, Source, flag_of
from solver.files.text_guard import unguard
from solver.files.to_frames.headers import meaning
from solver.files.to_frames.number_column import NumberColumn
from solver.files.to_frames.numbers import SPREADSHEET_ERRORS, is_blank
from solver.files.to_frames.table import Table
from solver.files.to_frames.time_column import read_times
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_grids.grid import Cells
from solver.files.to_grids.values import UNCALCULATED, Value, as_text
from solver.model.errors import Fault, InputError, listed, quoted
from solver.model.goods import category_key

_NUMBERS = ("turnover", "mass", "piece_mass", "mass_limit", "height", "loads", "quantity")
_MOST_FAULTS_A_COLUMN = 1000


class TypedTable:
    """A field is read when it is asked for, so a fault in a column that is not used stops nothing.

    Rows are numbered from 0. A blank is NaN in numbers, and "" in text.
    """

    def __init__(
        self, table: Table, mapping: dict[str, int], source: Source, view: FileView
    ) -> None:
        self.table, self.mapping, self.source, self.view = table, mapping, source, view
        self.unused: set[str] = set()
        self._faults: list[tuple[int, Fault]] = []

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
            for row, problem, choice in numbers.faults if strict else ():
                self.refuse(row, field, problem, choice)
            self.view.warnings += numbers.warnings if strict else []
            if numbers.unit_column is not None and field != "height":
                self.mapping.setdefault("mass_unit", numbers.unit_column)
            return pd.Series(values)
        if field in ("pinned", "blocked"):
            return pd.Series(self._marks(field), dtype=bool)
        read: Callable[[str], str] = _unless_blank
        if field in ("category", "zone"):
            read = _first_spellings()
        elif field in ("id", "movement", "pallet"):
            read = _pallet if field == "pallet" else str
        return pd.Series(self._texts(field, read), dtype=object)

    def times(self) -> pd.DataFrame:
        """`time` and `timed`, with the reason in `attrs["undated"]` if there are no dates."""
        return read_times(self.table, self.mapping, self.source.date_order, self.view)

    def refuse(self, row: int, field: str, problem: str, choice: str | None = None) -> None:
        column = self.mapping.get(field, next(iter(self.mapping.values())))
        if field == "location" and self.part_fields:
            column = self.mapping[self.part_fields[0]]
        fault = Fault(f"{self.table.place(row, column)}: {problem}", choice)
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
                self.refuse(row, field, NumberColumn.UNCALCULATED)
        text: Callable[[Any], str] = unguard if self.table.grid.separator else as_text
        # macOS stores an accent apart from its letter, and the same id must match across files.
        found = [read(unicodedata.normalize("NFC", text(value))) for value in values]
        return np.array(found, dtype=object)[codes]

    def _marks(self, field: str) -> Cells:
        """Under "Active" or "Status", it is the opposite or a word that says "blocked"."""
        if field not in self:
            return np.zeros(len(self.table), dtype=object)
        kind = (meaning(self.header(field)) or (field,))[0]
        true, false = {*terms("yes")}, {*terms("no")}
        if field == "blocked":
            true, false = (false, true) if kind == "usable" else (true, false)
            if kind == "status":
                true, false = set(), set()
            true, false = true - {*terms("open")} | {*terms("closed")}, false | {*terms("open")}
        unknown: list[str] = []

        def read(text: str) -> bool:
            if is_blank(text):
                return False
            if (word := key(text)) not in true and word not in false:
                unknown.append(text)
                # Under "Blocked", any other entry is the reason for the block.
                return kind == "blocked"
            return word in true

        marks = self._texts(field, read)
        if unknown:
            self.view.warnings.append(
                f"{listed([*map(quoted, unknown)])} in the column {quoted(self.header(field))} "
                f"was taken as {'' if kind == 'blocked' else 'not '}{field}. To say otherwise, "
                f"write yes or no, or filter the rows ({flag_of(self.view.role, 'where')})."
            )
        return marks


def _unless_blank(text: Value) -> str:
    return "" if is_blank(text) else str(text)


def _pallet(text: str) -> str:
    return "" if is_blank(text) or not text.strip("0") else text


def _first_spellings() -> Callable[[str], str]:
    """Gives each name in the spelling of its first appearance."""
    spelling = dict.fromkeys(SPREADSHEET_ERRORS, "")
    return lambda text: spelling.setdefault(category_key(text), text)
