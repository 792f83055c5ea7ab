"""Reads a table's mapped columns as a typed DataFrame, collecting every fault with its place."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import (
    BLOCKED,
    FIELD_LABELS,
    HELD,
    OCCUPIED,
    PART_FIELDS,
    ROLE_FIELDS,
    SHARED_LIMITS,
    Marks,
    Source,
)
from solver.files.text_guard import unguard
from solver.files.to_frames.dates import Dates
from solver.files.to_frames.headers import field_of
from solver.files.to_frames.marked_values import rows_marked
from solver.files.to_frames.marks import says_some, says_yes
from solver.files.to_frames.number_column import NEVER_CALCULATED, QUANTITIES, NumberColumn
from solver.files.to_frames.numbers import SPREADSHEET_ERRORS, is_blank
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.rack_ends import ends_in_rack
from solver.files.to_frames.statuses import (
    bin_states,
    block_columns,
    kind_of,
    occupancy_columns,
)
from solver.files.to_frames.table import Table
from solver.files.to_frames.time_column import read_times
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_grids.grid import Cells, Mask
from solver.files.to_grids.values import UNCALCULATED, as_text
from solver.model.errors import InputError
from solver.model.goods import category_key
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed

_NUMBERS = ("turnover", "mass", "piece_mass", "tare", "mass_limit", "height", "loads", "per_pallet")
_MOST_FAULTS_PER_COLUMN = 1000
# The faults that the option `bad_values` can turn into blanks.
_BAD_VALUES = ("not_a_number", "negative", "not_whole", "other_decimal_mark", "bad_number")
_ROUNDED = re.compile(r"\d(?:[.,]\d{1,5})?E\+\d\d")


class TypedTable:
    """A field is read when it is asked for, so a fault in a column that is not used stops nothing.

    Rows are numbered from 0. A blank is NaN in numbers, and "" in text.
    """

    def __init__(
        self,
        table: Table,
        mapping: dict[str, int],
        source: Source,
        view: FileView,
        options: ReadOptions,
    ) -> None:
        self.options = options
        self.table, self.mapping, self.source, self.view = table, mapping, source, view
        self.unused: set[str] = set()
        # A table of a put-away rule only adds classes, even if it was given in another role.
        self.is_rule = False
        # The headers and values that the confirmed mapping does not list.
        self.new_values: list[tuple[str, str]] = []
        self._faults: list[tuple[int, Notice]] = []

    def __contains__(self, field: str) -> bool:
        return field in self.mapping

    def header(self, field: str) -> str:
        return self.table.headers[self.mapping[field]]

    def profile(self, field: str) -> Profile:
        return self.table.profiles[self.mapping[field]]

    @property
    def own_profiles(self) -> list[Profile]:
        """Those of hidden columns too."""
        return (
            replace(self.table, hidden=frozenset()) if self.table.hidden else self.table
        ).profiles

    def is_filled(self, field: str) -> Mask:
        return ~self.table.rows_where(self.mapping[field], is_blank)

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
        if field in (*_NUMBERS, *SHARED_LIMITS, *QUANTITIES):
            return pd.Series(self._numbers(field, strict))
        if field in ("blocked", "occupied"):
            return pd.Series(self._has_state(field))
        if field in (HELD, "pinned"):
            return pd.Series(self._marks(field) | rows_marked(self.table, self.source, HELD))
        if field in ("reserved", "incoming"):
            return pd.Series(self._marks(field))
        if field == "location" and "to_location" in self:
            leaves, arrives = self.ends_in_rack()
            origins, targets = (self._texts(name, _place) for name in (field, "to_location"))
            return pd.Series(
                np.where(leaves, origins, np.where(arrives, targets, "")), dtype=object
            )
        if field == "expiry":
            return pd.Series(_as_iso_dates(self._texts(field, _place), self.source), dtype=object)
        read: Callable[[str], str] = _place
        if field in ("category", "zone", "class"):
            read = _first_spellings(blanks=field == "class")
        elif field in ("id", "movement", "pallet"):
            read = _pallet if field == "pallet" else str
        if field in ("id", "pallet") and field in self:
            self._warn_of_rounded_ids(field)
        return pd.Series(self._texts(field, read), dtype=object)

    def times(self) -> pd.DataFrame:
        """`time` and `timed`, with the reason in `attrs["undated"]` if there are no dates."""
        keep_strays = self.options.stray_dates == "keep"
        return read_times(self.table, self.mapping, self.source.date_order, self.view, keep_strays)

    def ends_in_rack(self) -> tuple[Mask, Mask]:
        """Whether each row's from-bin is in the rack, and whether its to-bin is."""
        return ends_in_rack(self._texts("location", _place), self._texts("to_location", _place))

    def refuse(self, row: int, field: str, problem: Notice) -> None:
        column = self.mapping.get(field, next(iter(self.mapping.values())))
        if field == "location" and self.part_fields:
            column = self.mapping[self.part_fields[0]]
        fault = self.table.located(problem, row, column)
        self._faults.append((self.table.lines[row], fault))

    def raise_faults(self) -> None:
        by_line = [fault for _, fault in sorted(self._faults, key=lambda pair: pair[0])]
        faults = [*dict.fromkeys(by_line)]
        first = next((fault for fault in faults if fault.code in _BAD_VALUES), None)
        if first:
            faults[faults.index(first)] = Notice(
                first.code,
                first.template + " Correct such values, or read them as blanks.",
                remedy=Remedy("bad_values", "blank"),
                field="bad_values",
                **first.parameters,
            )
        if self.table.faults or faults:
            raise InputError([*self.table.faults, *faults])

    def lines_of(self, rows: Any) -> str:
        return listed(self.table.lines[rows].astype(str).tolist())

    def _numbers(self, field: str, strict: bool) -> np.ndarray:
        if field not in self:
            return np.full(len(self.table), np.nan)
        numbers = NumberColumn(self.table, self.mapping, field, self.source, self.view.role)
        values = numbers.read()
        if strict:
            may_be_blank = self.options.bad_values == "blank"
            blanks = []
            for row, fault in numbers.faults:
                if self._may_hold_words(field) or (may_be_blank and fault.code in _BAD_VALUES):
                    blanks.append((row, fault))
                else:
                    self.refuse(row, field, fault)
            self._warn_of_blanks(field, blanks)
            self.view.warn(*numbers.notices)
            for question in numbers.questions:
                self.view.ask(question)
        if numbers.unit_column is not None and field != "height":
            self.mapping.setdefault("mass_unit", numbers.unit_column)
        elif numbers.unit_column is not None:
            self.view.helpers[self.table.headers[numbers.unit_column]] = "Height unit"
        for name, found in numbers.found.items():
            # Columns that differ leave the choice open.
            self.view.found[name] = found if self.view.found.get(name, found) == found else ""
        return self._with_held(values) if field == "quantity" else values

    def _texts(self, field: str, read: Callable[[str], object]) -> Cells:
        if field not in self:
            return np.full(len(self.table), read(""), dtype=object)
        codes, values = self.table.distinct(self.mapping[field])
        if (uncalculated := values == UNCALCULATED).any():
            for row in np.flatnonzero(uncalculated[codes])[:_MOST_FAULTS_PER_COLUMN]:
                self.refuse(row, field, NEVER_CALCULATED)
        texts = values.tolist() if self.table.grid.separator else [*map(as_text, values)]
        joined = "".join(texts)
        if self.table.grid.separator and ("'" in joined or "=" in joined):
            texts = [*map(unguard, texts)]
        if not joined.isascii():
            # macOS stores an accent apart from its letter, and an id must match across files.
            texts = [unicodedata.normalize("NFC", text) for text in texts]
        return np.array([*map(read, texts)], dtype=object)[codes]

    def _may_hold_words(self, field: str) -> bool:
        """Most tasks need no heights, nor a log's masses. So a column that nobody chose must not
        stop them."""
        is_optional = field == "height" or (field, self.view.role) == ("mass", "movements")
        return is_optional and self.view.role != "bins" and field not in self.source.columns

    def _warn_of_blanks(self, field: str, faults: list[tuple[int, Notice]]) -> None:
        if faults:
            row, first = faults[0]
            self.view.warn(
                Notice(
                    "read_as_blank",
                    "{cause} No {name} is taken from line {lines}.",
                    cause=self.table.located(first, row, self.mapping[field]).message,
                    name=FIELD_LABELS[field].lower(),
                    lines=self.lines_of([row for row, _ in faults]),
                )
            )

    def _warn_of_rounded_ids(self, field: str) -> None:
        if rounded := [*filter(_ROUNDED.fullmatch, self.profile(field).cells)]:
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
        is_free_stock = role in ("goods", "stock") and self.profile("quantity").mentions("free")
        if not is_free_stock or "quantity" in self.source.columns:
            return free
        for column in self.table.profiles:
            is_held = column.mentions("held") and not column.mentions("worth")
            if column is self.profile("quantity") or not is_held or not column.is_numeric:
                continue
            mapping = self.mapping | {"quantity": column.index}
            held = NumberColumn(self.table, mapping, "quantity", self.source, role).read()
            if (held > 0).any():
                self.view.helpers[column.header] = "Added to the quantity"
                free = np.where(held > 0, np.nan_to_num(free) + held, free)
                self.view.warn(
                    Notice(
                        "held_stock_added",
                        "{held:quote} is added to {free:quote}, since that stock takes space too.",
                        held=column.header,
                        free=self.header("quantity"),
                    )
                )
        return free

    def _marks(self, field: str) -> Mask:
        if field not in self:
            return np.zeros(len(self.table), dtype=bool)
        if field != "pinned":
            return self._texts(field, says_some).astype(bool)
        if unknown := [cell for cell in self.profile(field).counts if says_yes(cell) is None]:
            template = "{values:quoted-list} in the column {header:quote} was taken as not pinned."
            self.view.warn(
                Notice("unknown_mark", template, values=unknown, header=self.header(field))
            )
        return self._texts(field, says_yes).astype(bool)

    def _has_state(self, state: str) -> Mask:
        """A bin is blocked or occupied if any column says so, unless the user has chosen one."""
        found, chosen = rows_marked(self.table, self.source, state), self.source.columns
        found |= state == BLOCKED and rows_marked(self.table, self.source, HELD)
        used = [c for name, c in self.mapping.items() if name not in (BLOCKED, OCCUPIED)]
        free = [column for column in self.table.profiles if column.index not in used]
        columns = {}
        for field, detect in ((BLOCKED, block_columns), (OCCUPIED, occupancy_columns)):
            if field in chosen and field in self:
                column = self.profile(field)
                columns[column] = kind_of(column) if column in detect([column]) else field
            elif field not in chosen and state not in chosen:
                columns |= {column: kind_of(column) for column in detect(free)}
        if "usable" in self:
            columns[self.profile("usable")] = "usable"
        for column, kind in columns.items() if chosen.get(state) != "" else ():
            marks, answers = Marks(self.source, column.header), self.options.statuses
            rows = bin_states(self.table, column, kind, answers, marks, self.view) == state
            found |= rows
            self.view.helpers[column.header] = "Bin status"
            if kind not in ("id", "pallet", "amount"):
                texts = map(as_text, pd.unique(self.table.cells[rows, column.index]))
                self.view.note_marks(column.header, dict.fromkeys(texts, state))
        return found


def _as_iso_dates(texts: Cells, source: Source) -> Cells:
    """What is not clearly a date stays as it is written."""
    codes, values = pd.factorize(texts)
    if not any(values):
        return texts
    dates = Dates(values.tolist())
    if len(orders := [source.date_order] if source.date_order else dates.orders()) != 1:
        return texts
    days = dates.days(orders[0])
    written = np.nan_to_num(days).astype("int64").astype("datetime64[D]").astype(str)
    return np.where(np.isnan(days), values, written.astype(object))[codes]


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


def _first_spellings(*, blanks: bool) -> Callable[[str], str]:
    """Gives each name in the spelling of its first appearance. With `blanks`, "-" is none."""
    spelling = dict.fromkeys(SPREADSHEET_ERRORS, "")
    return lambda text: (
        "" if blanks and is_blank(text) else spelling.setdefault(category_key(text), text)
    )
