"""A column of numbers, with its decimal mark and its unit. Masses become kg, and heights m."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver.files.sources import Source
from solver.files.thresholds import HIGHEST_CM, HIGHEST_M
from solver.files.to_frames.headers import unit_in, units_of
from solver.files.to_frames.numbers import (
    DECIMAL_MARKS,
    evident_marks,
    is_ambiguous,
    is_blank,
    parse_number,
    readings,
    split_unit,
)
from solver.files.to_frames.table import Table
from solver.files.to_frames.units import unit_column
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_grids.values import UNCALCULATED, Amount, Value, as_text
from solver.model.errors import number_fault
from solver.model.limits import MAX_VALUE
from solver.model.notices import Notice, Remedy

_EVIDENCE = ("turnover", "mass", "piece_mass", "mass_limit", "height", "loads", "quantity")
QUANTITIES = ("quantity", "quantity_in", "quantity_out")
_MOST_FAULTS = 1000
NEVER_CALCULATED = Notice(
    "uncalculated_formula",
    "its formula was never calculated. Open the workbook in a spreadsheet program and save it.",
)


class NumberColumn:
    """After `read`, `faults` has each row that could not be read, with the reason.

    `found` has the choices that the column's cells made clear.
    """

    def __init__(
        self, table: Table, mapping: Mapping[str, int], field: str, source: Source, role: str
    ) -> None:
        self.table, self.mapping, self.field, self.role = table, mapping, field, role
        self.column, self.units, self.decimal = mapping[field], units_of(field), source.decimal
        self.header = table.headers[self.column]
        self.choice = "height_unit" if field == "height" else "mass_unit"
        self.chosen_unit = getattr(source, self.choice) if self.units else None
        self.unit_column = None
        if self.choice in source.columns and self.units:
            self.unit_column = mapping.get(self.choice)
        elif self.units:
            self.unit_column = unit_column(table, field, self.column)
        self.faults: list[tuple[int, Notice]] = []
        self.notices: list[Notice] = []
        self.questions: list[Notice] = []
        self.found: dict[str, str] = {}

    def read(self) -> np.ndarray:
        codes, values = self.table.distinct(self.column)
        mark = self._decimal_mark(codes, values)
        unit_codes, units = self._units(values, mark)
        codes, pairs = pd.factorize(codes * len(units) + unit_codes)
        cells = [(values[pair // len(units)], units[pair % len(units)]) for pair in pairs.tolist()]
        answers = [self._number(value, mark, unit) for value, unit in cells]
        faults = {n: answer for n, answer in enumerate(answers) if isinstance(answer, Notice)}
        for row in np.flatnonzero(np.isin(codes, [*faults]))[:_MOST_FAULTS]:
            self.faults.append((row, faults[codes[row]]))
        return np.array([np.nan if isinstance(a, Notice) else a for a in answers], float)[codes]

    def _units(self, values: np.ndarray, mark: str) -> tuple[np.ndarray, list[str]]:
        """The unit of numbers that are written without one: each row's index, and the units."""
        same = np.zeros(len(self.table), dtype=np.intp)
        if not self.units:
            return same, [""]
        in_header = unit_in(self.header, self.units)
        if self.chosen_unit:
            if in_header and self.units[in_header] != self.units[self.chosen_unit]:
                template = "{header:quote} is read in {unit}, as chosen."
                self.notices.append(
                    Notice("unit_chosen", template, header=self.header, unit=self.chosen_unit)
                )
            return same, [self.chosen_unit]
        if self.unit_column is None:
            return same, [in_header or self._usual_unit(values, mark)]
        codes, cells = self.table.distinct(self.unit_column)
        usual = in_header or ("m" if self.field == "height" else "kg")
        return codes, [usual if is_blank(cell) else key(as_text(cell)) for cell in cells]

    def _usual_unit(self, values: np.ndarray, mark: str) -> str:
        parts = [_split(value, mark) for value in values]
        bare = [number for number, unit in parts if number and not unit]
        written = {unit for number, unit in parts if number and unit in self.units}
        if self.field != "height":
            unit = "kg"
        else:
            most = np.median(bare) if bare else 0
            unit = "m" if most <= HIGHEST_M else "cm" if most <= HIGHEST_CM else "mm"
        differs = any(self.units[other] != self.units[unit] for other in written)
        if bare and (differs or unit not in ("kg", "m")):
            self.found |= {self.choice: unit} if self.field == "height" else {}
            self.notices.append(
                Notice(
                    "unit_assumed",
                    "Numbers without a unit in {header:quote} were read in {unit}. If that is "
                    "wrong, choose the unit.",
                    remedy=Remedy(self.choice, role=self.role),
                    header=self.header,
                    unit=unit,
                )
            )
        return unit

    def _number(self, value: Value, mark: str, unit: str) -> float | Notice:
        """NaN for a blank."""
        if is_blank(value):
            return np.nan
        if self.role == "bins" and key(as_text(value)) in terms("unlimited"):
            return np.nan
        if value == UNCALCULATED:
            return NEVER_CALCULATED
        number, own_unit = _split(value, mark)
        counts = self.field in (*QUANTITIES, "per_pallet") or isinstance(value, Amount)
        if self.units:
            factor = self.units.get(own_unit or unit)
        else:
            factor = 1.0 if counts else {"": 1.0, "%": 0.01}.get(own_unit)
        shown = as_text(value) if isinstance(value, Amount) else value
        if number is None and readings(value):
            template = "{value:quote} does not go with the decimal {mark} of the other numbers."
            name = "point" if mark == "." else "comma"
            return Notice("other_decimal_mark", template, value=shown, mark=name)
        if number is None or (factor is None and own_unit and isinstance(value, str)):
            return Notice("not_a_number", "{value:quote} is not a number.", value=shown)
        if factor is None:
            template = "{value:quote} has the unknown unit {unit:quote}."
            remedy, unit = Remedy(self.choice, role=self.role), own_unit or unit
            return Notice(
                "unknown_unit", template, remedy=remedy, field=self.choice, value=shown, unit=unit
            )
        may_be_signed = self.field in QUANTITIES or self.role == "movements"
        if number < 0 and not may_be_signed:
            return Notice("negative", "{value:quote} is negative.", value=shown)
        if self.field == "loads" and (number * factor) % 1 > 0:
            return Notice("not_whole", "{value:quote} is not a whole number of loads.", value=shown)
        number = number if factor == 1 else float(f"{number * factor:.15g}")
        fault = number_fault(abs(number), self.field, self.field, 0, MAX_VALUE)
        return fault.at(None) if fault else number

    def _decimal_mark(self, codes: np.ndarray, values: np.ndarray) -> str:
        """The user's choice, else what this column or another in use shows, else the separator."""
        table = self.table
        if self.decimal:
            return DECIMAL_MARKS[self.decimal]
        if marks := evident_marks(values):
            self.found["decimal"] = "point" if marks[0] == "." else "comma"
            return marks[0]
        doubtful = [index for index, value in enumerate(values) if is_ambiguous(value)]
        if not doubtful:
            return "."
        numeric = [self.mapping[name] for name in _EVIDENCE if name in self.mapping]
        cells = (cell for column in numeric for cell in set(table.cells[:2000, column]))
        if len(marks := evident_marks(cells)) == 1:
            return marks[0]

        row, value = int(np.argmax(codes == doubtful[0])), values[doubtful[0]]
        used = {mark for index in doubtful for mark in ".," if mark in values[index]}
        if (table.grid.separator, used) == (",", {"."}):
            return "."
        point, comma = (f"{number:g}" for number in readings(value).values())
        if table.grid.separator == ";" and len(used) == 1:
            assumed = Notice(
                "decimal_comma_assumed",
                "{value:quote} was read as {comma}, as is usual with semicolons. If it means "
                "{point}, choose the decimal point.",
                remedy=[Remedy("decimal", name) for name in ["comma"] * ("." in used) + ["point"]],
                value=value,
                point=point,
                comma=comma,
            )
            told = self.questions if "." in used else self.notices
            told.append(table.located(assumed, row, self.column))
            self.found["decimal"] = "comma"
            return ","
        ambiguous = Notice(
            "ambiguous_number",
            "{value:quote} is ambiguous: {point} with a decimal point, {comma} with a decimal "
            "comma. Choose the decimal mark.",
            remedy=[Remedy("decimal", name) for name in DECIMAL_MARKS],
            field="decimal",
            value=value,
            point=point,
            comma=comma,
        )
        self.faults.append((row, ambiguous))
        return "."


def _split(value: Value, mark: str) -> tuple[float | None, str]:
    """A cell's number, and the unit that it is written or shown with."""
    if isinstance(value, Amount):
        return value.number, value.unit.casefold()
    if not isinstance(value, str):
        return value, ""
    digits, unit = split_unit(value)
    return parse_number(digits, mark), unit
