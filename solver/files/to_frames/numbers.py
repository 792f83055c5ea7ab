"""Numbers as people write them. The decimal mark is decided for a column, never for a cell."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from solver.files.to_grids.values import Amount, Value

DECIMAL_MARKS = {"point": ".", "comma": ","}
SPREADSHEET_ERRORS = frozenset(
    ["#n/a", "#nv", "#n/d", "#value!", "#wert!", "#div/0!", "#ref!", "#name?", "#num!", "#null!"]
)
_BLANKS = SPREADSHEET_ERRORS | {"", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "\\n", "无"}
_BLANKS |= {"nan", "null", "none", "<na>"}
_BARE_DIGITS = re.compile(r"[0-9.,]+")
_SUFFIX = re.compile(r"(.*?[\d.,])\s*(%|[^\W\d_]+)\.?", re.DOTALL)
_ACCOUNTANTS_MINUS = re.compile(r"([\d.,]+) ?-|\(([\d.,]+)\)")
_FEET_AND_INCHES = re.compile(r"""(?:(\d{1,2}) ?['’′])?[ -]?(?:(\d{1,3}) ?(?:["”]|′′))?(?<![ -])""")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} '’]\d{{3}})+"
    indian = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    digits = rf"(?:{grouped}|{indian}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and value.casefold() in _BLANKS


def split_unit(text: str) -> tuple[str, str]:
    """`12,5 kg` as its digits and its unit."""
    if _BARE_DIGITS.fullmatch(text):
        return text, ""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip().removeprefix("'")
    if signed := _ACCOUNTANTS_MINUS.fullmatch(text):
        text = f"-{signed[1] or signed[2]}"
    if (height := _FEET_AND_INCHES.fullmatch(text)) and text:
        return f"{12 * int(height[1] or 0) + int(height[2] or 0)}", "in"
    match = _SUFFIX.fullmatch(text) if len(text) < 80 else None
    return (match[1], match[2].casefold()) if match else (text, "")


def parse_number(digits: str, decimal: str) -> float | None:
    if digits.isascii() and digits.replace(decimal, "", 1).isdigit():
        return float(digits.replace(",", "."))
    if not _PATTERNS[decimal].fullmatch(digits):
        return None
    return float(re.sub(rf"[^\d{decimal}eE+-]", "", digits).replace(",", "."))


def readings(value: Value) -> dict[str, float]:
    """What a cell would mean with each decimal mark that suits it."""
    if not isinstance(value, str):
        return dict.fromkeys(_PATTERNS, value.number if isinstance(value, Amount) else value)
    if value.isascii() and value.isdigit():
        return dict.fromkeys(_PATTERNS, float(value))
    digits = split_unit(value)[0]
    return {mark: n for mark in _PATTERNS if (n := parse_number(digits, mark)) is not None}


def evident_marks(values: Iterable[Value]) -> list[str]:
    """The decimal marks that some cell admits alone, the most used first."""
    votes = Counter(next(iter(found)) for value in values if len(found := readings(value)) == 1)
    return [mark for mark, _ in votes.most_common()]


def is_ambiguous(value: Value) -> bool:
    return len(set(readings(value).values())) > 1
