"""Reads a table's mapped columns as text, numbers and locations, collecting every fault."""

import re

import pandas as pd

from solver.files.text_guard import unguard
from solver.files.to_frames.headers import unit_in
from solver.files.to_frames.numbers import (
    SPREADSHEET_ERRORS,
    evident_marks,
    is_ambiguous,
    is_blank,
    parse_number,
    readings,
    split_unit,
)
from solver.files.to_frames.table import Row, Table
from solver.files.to_frames.vocabulary import KILOGRAMS_IN
from solver.files.to_grids.grid import Value, as_text
from solver.model.cells import parse_locations
from solver.model.errors import Fault, InputError, quoted
from solver.model.goods import category_key
from solver.model.rack import Cell, Rack

_NUMERIC = ("turnover", "mass", "loads")
_EVIDENCE_ROWS = 2000


class FieldReader:
    def __init__(self, table: Table, mapping: dict[str, int], decimal: str | None) -> None:
        self.table, self.mapping, self.decimal = table, mapping, decimal
        self.faults: list[tuple[int, Fault]] = []

    def refuse(self, row: Row, field: str, problem: str) -> None:
        place = self.table.place(row, self.mapping[field])
        self.faults.append((row.line, Fault(f"{place}: {problem}", field)))

    def raise_faults(self) -> None:
        by_line = [fault for _, fault in sorted(self.faults, key=lambda pair: pair[0])]
        if self.table.faults or by_line:
            raise InputError([*self.table.faults, *by_line])

    def texts(self, field: str) -> list[str]:
        if field not in self.mapping:
            return [""] * len(self.table.rows)
        texts = [as_text(value) for value in self.table.values(self.mapping[field])]
        return [unguard(text) for text in texts] if self.table.sheet.separator else texts

    def frame(self, *fields: str) -> pd.DataFrame:
        """The id and category of every row, and these numeric fields with NaN for a blank."""
        numbers = {field: pd.Series(self.numbers(field), dtype=float) for field in fields}
        return pd.DataFrame({"id": self.texts("id"), "category": self.categories(), **numbers})

    def categories(self) -> list[str]:
        """Each in the spelling of its first appearance."""
        spelling = dict.fromkeys(SPREADSHEET_ERRORS, "")
        return [spelling.setdefault(category_key(text), text) for text in self.texts("category")]

    def numbers(self, field: str) -> list[float | None]:
        """None for a blank or a fault. Masses are in kilograms."""
        if field not in self.mapping:
            return [None] * len(self.table.rows)
        column = self.mapping[field]
        mark, units = self._decimal_mark(field), [""] * len(self.table.rows)
        if field == "mass":
            in_header = unit_in(self.table.headers[column], KILOGRAMS_IN) or "kg"
            units = [unit.casefold() or in_header for unit in self.texts("mass_unit")]
        return [
            self._number(row, field, row.cells[column], mark, unit)
            for row, unit in zip(self.table.rows, units, strict=True)
        ]

    def _number(self, row: Row, field: str, value: Value, mark: str, unit: str) -> float | None:
        if is_blank(value):
            return None
        digits, own_unit = split_unit(value) if isinstance(value, str) else ("", "")
        number = parse_number(digits, mark) if isinstance(value, str) else value
        factors = KILOGRAMS_IN if field == "mass" else {"": 1.0, "%": 0.01}
        factor = factors.get(own_unit or unit)
        if number is None and readings(value):
            name = "point" if mark == "." else "comma"
            problem = f"does not go with the decimal {name} of the other numbers"
        elif number is None or (factor is None and own_unit):
            problem = "is not a number"
        elif factor is None:
            problem = f"has the unknown unit {quoted(unit)}"
        elif number < 0:
            problem = "is negative"
        else:
            return number if factor == 1 else float(f"{number * factor:.15g}")
        self.refuse(row, field, f"{quoted(value)} {problem}.")
        return None

    def _decimal_mark(self, field: str) -> str:
        """The user's choice, else what the column shows, else the file, else its separator."""
        table, column = self.table, self.mapping[field]
        if marks := self.decimal or evident_marks(dict.fromkeys(table.values(column))):
            return marks[0]
        doubtful = [row for row in table.rows if is_ambiguous(row.cells[column])]
        if not doubtful:
            return "."
        numeric = [self.mapping[name] for name in _NUMERIC if name in self.mapping]
        unmapped = [c for c in range(len(table.headers)) if c not in self.mapping.values()]
        for columns in (numeric, [c for c in unmapped if self._is_numeric(c)]):
            cells = (row.cells[c] for c in columns for row in table.rows[:_EVIDENCE_ROWS])
            if len(marks := evident_marks(cells)) == 1:
                return marks[0]

        row, value = doubtful[0], as_text(doubtful[0].cells[column])
        used = {mark for row in doubtful for mark in ".," if mark in as_text(row.cells[column])}
        if (table.sheet.separator, used) == (",", {"."}):
            return "."
        point, comma = (f"{number:g}" for number in readings(value).values())
        if (table.sheet.separator, used) == (";", {","}):
            table.warnings.append(
                f"{table.place(row, column)}: {quoted(value)} was read as {comma}, as is usual "
                f"with semicolons. If it means {point}, choose the decimal point."
            )
            return ","
        self.refuse(
            row,
            field,
            f"{quoted(value)} is ambiguous: {point} with a decimal point, {comma} with a decimal "
            "comma. Choose the decimal mark (--decimal point or --decimal comma).",
        )
        return "."

    def _is_numeric(self, column: int) -> bool:
        cells = (row.cells[column] for row in self.table.rows[:_EVIDENCE_ROWS])
        return all(is_blank(cell) or readings(cell) for cell in cells)

    def locations(self, rack: Rack, was_chosen: bool) -> list[tuple[Cell, ...]]:
        """A column in some other code is unmapped with a warning, unless the user chose it."""
        texts = ["" if is_blank(text) else text for text in self.texts("location")]
        found: list[tuple[Cell, ...]] = []
        unreadable = []
        for row, text in zip(self.table.rows, texts, strict=True):
            try:
                found.append(parse_locations(text))
            except InputError as error:
                found.append(())
                unreadable.append((row, text, str(error)))

        # Padded numbers mark a warehouse's own code. Plain ones outside the rack are a mistake.
        padded = any(re.search(r"\b0", text) for text in texts)
        foreign = [text for _, text, _ in unreadable if 2 * len(unreadable) > sum(map(bool, texts))]
        foreign += [
            text
            for text, cells in zip(texts, found, strict=True)
            if padded and not all(map(rack.holds, cells))
        ]
        if foreign and not was_chosen:
            header = self.table.headers[self.mapping.pop("location")]
            self.table.warnings.append(
                f"The location column {quoted(header)} is left unmapped: {quoted(foreign[0])} is "
                f"not a column-row-level of the {rack} rack. All goods are planned afresh."
            )
            return [()] * len(texts)
        for row, _, problem in unreadable:
            self.refuse(row, "location", problem)
        return found
