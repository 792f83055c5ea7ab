"""Dates and times as people export them. The order of day and month is decided for a column.

Texts that differ only in their digits have one shape. A shape is matched once, and the numbers of
all its texts are then cut out together, so half a million time stamps take no loop over them.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from solver.files.to_frames.vocabulary import key, terms

_ZERO = bytes.maketrans(b"123456789", b"000000000")
_WIDE = dict(zip("０１２３４５６７８９／－．\u00a0\u202f", "0123456789/-.  ", strict=True))
_LONGEST = 60
_NAME = r"(?P<name>[^\W\d_]{3,})\.?"
_YEAR = r"(?P<year>0000|00)(?: ?г\.)?"
_CLOCK = (
    r"(?P<half>上午|下午|오전|오후|午前|午後)? ?"
    r"(?P<hour>00?)(?:[:：.h时時시] ?(?P<minute>00?)[分분]?|(?= ?[ap]))"
    r"(?:[:：.]?(?P<second>00)(?:[.,:]0+)?秒?)? ?(?P<noon>[ap])?(?(noon)\.? ?m\.?)"
    r" ?(?P<zone>z|[a-z]{3,4})? ?(?:(?P<sign>[-+])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?"
    r"(?: [a-z]{3,4}| ?\[?[a-z]+/[a-z_/]+\]?)?"
)
_WEEKDAY = r"(?: ?\([^\W\d_]+\)| ?(?:星期|周)\w)?"
_AT = r"(?:[ ,t_:-]*|,? (?:at|à|um|в) )"
_DATES = [
    re.compile(rf"(?:[^\W\d_]+\.?,? )??{day}{_WEEKDAY}(?:{_AT}(?<!0){_CLOCK}|z)?")
    for day in (
        r"(?P<year>0000) ?[-/.年년 ] ?(?P<month>00?) ?[-/.月월 ] ?(?P<day>00?)[日号일.]?",
        rf"(?P<first>00?)(?P<mark>[-/. ]) ?(?P<middle>00?)[-/. ] ?{_YEAR}",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)(?:\.0$)?",
        rf"(?P<day>00?)(?:st|nd|rd|th|er|\.)?[-/ ]?(?:de )?{_NAME}[-/ ,]*(?:de )?{_YEAR}",
        rf"{_NAME}[-/ ]?(?P<day>00?)(?:st|nd|rd|th)?[-/ ,]+{_YEAR}",
        rf"(?P<year>0000)[-/ ]{_NAME}[-/ ](?P<day>00?)",
    )
] + [
    re.compile(
        r"(?P<year>0000)(?P<month>00)(?P<day>00)[t _]?(?P<hour>00)(?P<minute>00)(?P<second>00)?z?"
    ),
    re.compile(rf"[a-z]{{3}} {_NAME} +(?P<day>00?) {_CLOCK} (?P<year>0000)"),
    re.compile(rf"{_CLOCK},? (?P<first>00?)(?P<mark>[-/.])(?P<middle>00?)[-/.]{_YEAR}"),
    re.compile(r"(?P<serial>00000)(?:[.,](?P<fraction>0{1,12})0*)?"),
    re.compile(r"(?:/date\()?(?P<epoch>0{10})(?:000|\.0+)?(?:\)/)?"),
]
_TIMES = [
    re.compile(rf"(?:0+[-/.]0+[-/.]0+[ t])?{_CLOCK.replace(':：.h', ':：h')}"),
    re.compile(r"(?P<hour>00?)(?P<minute>00)(?P<second>00)"),
    re.compile(r"(?P<hour>00?)(?P<minute>00)"),
    re.compile(r"(?P<hour>00?)\.(?P<minute>00)\.(?P<second>00)"),
    re.compile(r"(?P<whole>0)[.,](?P<fraction>0{1,12})0*"),
]
_WORDS = ("name", "half", "noon", "zone", "sign", "mark")
# The parts that say the day, each with a bound on its values.
_OF_DAY = {
    "year": 10_001,
    "month": 101,
    "day": 101,
    "first": 101,
    "middle": 101,
    "serial": 200_000,
    "dotted": 3,
}
_DAY = 86_400
_EXCEL_DAYS_AT_EPOCH = 25_569
# Beyond these are the stand-ins for "no date": 1900-01-01, 1970-01-01, 9999-12-31.
_EARLIEST, _LATEST = 365, 47_482


class Dates:
    """The readings of some texts: days and seconds since 1970, NaN where there is none."""

    def __init__(self, texts: Sequence[str]) -> None:
        parts = _parts(texts, _DATES)
        self.seconds, self._offsets = _seconds_of_day(parts), parts["offset"]
        if "epoch" in parts:
            parts["serial"] = np.fmax(
                parts["serial"], parts["epoch"] // _DAY + _EXCEL_DAYS_AT_EPOCH
            )
        # Many time stamps share a day, which is worked out once.
        stamps = np.zeros(len(texts), dtype=np.int64)
        for name, span in _OF_DAY.items():
            if name in parts:
                stamps = stamps * span + np.fmax(parts[name] + 1, 0).astype(np.int64)
        self._codes, distinct = pd.factorize(stamps)
        examples = np.empty(len(distinct), dtype=np.intp)
        examples[self._codes] = np.arange(len(texts))
        self._days = pd.DataFrame({name: parts[name][examples] for name in _OF_DAY})

    @property
    def has_year(self) -> np.ndarray:
        return self._days["year"].notna().to_numpy()[self._codes]

    def days(self, order: str) -> np.ndarray:
        """`order` says what 04/03/26 starts with: "day", "month" or "year"."""
        return self._distinct_days(order)[self._codes]

    def orders(self) -> list[str]:
        """Those that could be meant, of which each gives other dates."""
        if not (is_unordered := self._days["first"].notna().to_numpy()).any():
            return ["day"]
        days = {o: self._distinct_days(o)[is_unordered] for o in ("day", "month", "year")}
        valid = {order: ~np.isnan(found) for order, found in days.items()}
        span = {o: np.ptp(days[o][valid[o]]) if valid[o].any() else np.inf for o in days}
        # Year first is rare, and counts only where it brings the dates closer together.
        is_closest = span["year"] < min(span["day"], span["month"])
        rivals = ["day", "month", *["year"] * bool(is_closest)]
        some_order = np.any([valid[order] for order in rivals], axis=0)
        whole = [order for order in rivals if (valid[order] == some_order).all()]
        if "day" in whole and (
            (self._days["dotted"][is_unordered] == 1).all()
            or np.array_equal(days["day"], days["month"], equal_nan=True)
        ):
            return [order for order in whole if order != "month"]
        return whole

    def zone_shifts(self, counts: np.ndarray) -> np.ndarray:
        """The seconds that bring each time into the zone that most lines are in."""
        if np.isnan(self._offsets).all():
            return np.zeros(len(counts))
        usual = pd.Series(counts).groupby(self._offsets).sum().idxmax()
        return np.nan_to_num(usual - self._offsets)

    def _distinct_days(self, order: str) -> np.ndarray:
        year, month, day, first, middle, serial, _ = (self._days[name] for name in _OF_DAY)
        if order == "year":
            year, day = first.where(year < 100).fillna(year), day.fillna(year)
        month = month.fillna(first if order == "month" else middle)
        day = day.fillna(middle if order == "month" else first)
        year = year.mask(year < 100, year + np.where(year < 70, 2000, 1900))
        stamps = (year * 10_000 + month * 100 + day).where(year >= 1000).fillna(0)
        dates = pd.to_datetime(stamps.astype(int).astype(str), format="%Y%m%d", errors="coerce")
        days = (dates - pd.Timestamp(0).as_unit("s")).dt.days.astype(float)
        days = days.fillna(serial - _EXCEL_DAYS_AT_EPOCH)
        return days.where(days.between(_EARLIEST, _LATEST)).to_numpy()


def times_of_day(texts: Sequence[str]) -> np.ndarray:
    """Seconds from midnight, NaN where there is none."""
    # As numbers, 083000 and 0007 have lost their zeros. The longest shows if they have seconds.
    digits = max((len(text) for text in texts[:2000] if text.isdigit()), default=0)
    if digits > 2:
        texts = [text.zfill(4 if digits <= 4 else 6) if text.isdigit() else text for text in texts]
    parts = _parts(texts, _TIMES)
    return np.where(parts["whole"] > 0, np.nan, _seconds_of_day(parts))


def looks_like_dates(texts: Sequence[str]) -> np.ndarray:
    """True where a text is a date in writing, with a year of four digits or a month's name."""
    dates = Dates(texts)
    is_written = np.array([bool(re.search(r"\d{4}\D|\D\d{4}|[^\W\d]{3}", t)) for t in texts], bool)
    is_valid = ~np.isnan(dates.days("day")) | ~np.isnan(dates.days("month"))
    return is_valid & is_written & dates.has_year


class _Parts(dict[str, np.ndarray]):
    """Numbers by name, one for each text. A part that no text has is NaN, and takes no memory."""

    def __init__(self, count: int) -> None:
        self.blank = np.broadcast_to(np.nan, count)

    def __missing__(self, name: str) -> np.ndarray:
        return self.blank


def _seconds_of_day(parts: _Parts) -> np.ndarray:
    hour, minute, second = parts["hour"], np.fmax(parts["minute"], 0), np.fmax(parts["second"], 0)
    if "afternoon" in parts:
        hour = np.where(np.isnan(parts["afternoon"]), hour, hour % 12 + parts["afternoon"])
    is_valid = (hour <= 24) & (minute < 60) & (second < 61)
    clock = np.where(is_valid, hour * 3600 + minute * 60 + second, np.nan)
    if "fraction" in parts:
        clock = np.fmax(clock, (parts["fraction"] * _DAY).round())
    return np.fmax(clock, parts["epoch"] % _DAY) if "epoch" in parts else clock


def _parts(texts: Sequence[str], forms: Sequence[re.Pattern[str]]) -> _Parts:
    """The numbers that the first fitting form finds in each text."""
    parts = _Parts(len(texts))
    for shape, rows, characters in _by_shape(texts):
        match = next(filter(None, (form.fullmatch(shape) for form in forms)), None)
        for name, values in _numbers(match, characters).items() if match else ():
            if name not in parts:
                parts[name] = parts.blank.copy()
            parts[name][rows] = values
    return parts


def _by_shape(texts: Sequence[str]) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each shape, the texts that have it, and a row of character codes for each of those."""
    joined = "\0".join(texts) + "\0"
    if joined.count("\0") > len(texts):
        joined = "".join(text.replace("\0", " ") + "\0" for text in texts)
    if not joined.isascii():
        for wide, plain in _WIDE.items():
            joined = joined.replace(wide, plain)
    # One byte a character; only digits are read from these.
    codes = np.frombuffer(joined.encode("ascii", "replace"), np.uint8)
    starts = np.r_[0, np.flatnonzero(codes == 0)[:-1] + 1]
    shapes = joined.encode(errors="replace").translate(_ZERO).decode()
    first = shapes[: shapes.index("\0") + 1]
    if len(shapes) == len(first) * len(texts) and shapes == first * len(texts):
        index, distinct = np.zeros(len(texts), dtype=np.intp), np.array([first[:-1]], dtype=object)
    else:
        index, distinct = pd.factorize(np.array(shapes.split("\0")[:-1], dtype=object))
    groups = np.split(np.argsort(index, kind="stable"), np.bincount(index).cumsum()[:-1])
    for shape, rows in zip(distinct, groups, strict=True):
        if 0 < len(shape) == len(shape.lower()) <= _LONGEST:
            yield shape.lower(), rows, sliding_window_view(codes, len(shape))[starts[rows]]


def _number(digits: np.ndarray) -> np.ndarray:
    number = np.zeros(len(digits))
    for digit in digits.T:
        number *= 10
        number += digit - ord("0")
    return number


def _numbers(match: re.Match[str], digits: np.ndarray) -> dict[str, np.ndarray | float]:
    found = {name: text for name, text in match.groupdict().items() if text}
    numbers: dict[str, np.ndarray | float] = {
        name: _number(digits[:, slice(*match.span(name))]) for name in found if name not in _WORDS
    }
    if "fraction" in found:
        numbers["fraction"] /= 10 ** len(found["fraction"])
    if "name" in found:
        starts = enumerate(terms("months"))
        name = key(found["name"])
        numbers["month"] = next((n % 12 + 1 for n, one in starts if name.startswith(one)), np.nan)
    if half := found.get("noon") or found.get("half"):
        numbers["afternoon"] = 12 * (half in ("p", "下午", "오후", "午後"))
    if "sign" in found or found.get("zone") in ("z", "utc", "gmt"):
        ahead = numbers.pop("zone_hour", 0) * 3600 + numbers.pop("zone_minute", 0) * 60
        numbers["offset"] = -ahead if found.get("sign") == "-" else ahead
    return numbers | {"dotted": found.get("mark") == "."}
