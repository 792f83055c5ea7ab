"""The one rule for numbers that a user types, on the page or on the command line.

A point is the decimal mark. So is a comma, unless it could separate thousands, as in 1,200.
"""

import re
from typing import Any

from solver.files.to_frames.numbers import parse_number, split_unit
from solver.model.errors import InputError
from solver.model.notices import Notice


def typed_number(value: Any) -> Any:
    """None for blank text. A value that is not text is returned as it is. Raises InputError."""
    if not isinstance(value, str):
        return value
    if not value.strip():
        return None
    digits, unit = split_unit(value)
    point, comma = parse_number(digits, "."), parse_number(digits, ",")
    if unit or (point is None and comma is None):
        raise InputError(Notice("not_a_number", "{value:quote} is not a number.", value=value))
    if "," in digits and point is not None and comma is not None:
        template = "{value:quote} is ambiguous: write {point:g} or {comma:g}."
        raise InputError(
            Notice("ambiguous_number", template, value=value, point=point, comma=comma)
        )
    return comma if point is None else point


def typed_numbers(text: str) -> list[float]:
    """A list, such as `1.2, 1.8`, `1.2,1.8`, `1,2 1,8` or `1,2; 1,8`. Raises InputError.

    Spaces and semicolons separate numbers, and so does a comma before a space or beside a
    number with a decimal point. In text with no other separator every comma does: `2,2,3`.
    """
    parts = re.split(r",?[;\s]+", text.strip())
    if len(parts) == 1:
        parts = parts[0].split(",")
    pieces = (piece for part in parts for piece in (part.split(",") if "." in part else [part]))
    return [typed_number(piece) for piece in pieces if piece]
