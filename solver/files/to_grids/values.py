"""What a cell can hold."""

import datetime
import math
import re
from dataclasses import dataclass
from numbers import Number


@dataclass(frozen=True)
class Amount:
    """A number that its cell's format shows with a unit, as 1500 lbs."""

    number: float
    unit: str


# Dates and times are ISO text.
Value = str | float | Amount

UNCALCULATED = "#UNCALCULATED"
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')


def value_of(cell: object) -> Value:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds() / 86_400
    if isinstance(cell, Number) and not isinstance(cell, bool | complex):
        try:
            number = float(cell)  # type: ignore[arg-type]
        except OverflowError:
            return str(cell)
        # A float would round a long id.
        is_rounded = isinstance(cell, int) and number != cell
        return number if math.isfinite(number) and not is_rounded else str(cell)
    return str(cell).strip()


def as_text(value: Value) -> str:
    """A workbook's 417.0 is the id 417."""
    if isinstance(value, str):
        return value
    if isinstance(value, Amount):
        return f"{as_text(value.number)} {value.unit}"
    return str(int(value)) if value.is_integer() else repr(value)


def as_shown(value: Value, number_format: str) -> Value:
    """Applies what a number format adds: a unit, or a code's leading zeros and dashes."""
    if not isinstance(value, float):
        return value
    section = number_format.split(";")[0]
    code = _LITERAL.sub(_literal, section)
    if re.fullmatch(r"0+(-?0+)+", code) and value.is_integer() and value >= 0:
        digits = as_text(value).zfill(code.count("0"))
        extra = len(digits) - code.count("0")
        return digits[:extra] + code.replace("0", "{}").format(*digits[extra:])
    unit = re.search(r"(?:[0#?]|General)\s*([^\W\d_]+)\.?\s*$", code)
    return Amount(value, unit[1]) if unit else value


def _literal(match: re.Match[str]) -> str:
    return match[1] or match[2] or match[3] or ""


def column_letter(index: int) -> str:
    before, letter = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)
