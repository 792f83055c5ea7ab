"""Dates and times as people export them. The order of day and month is decided for a column.

Texts that differ only in their digits have one shape. A shape is matched once, and the numbers of
all its texts are then cut out together, so half a million time stamps take no loop over them.
"""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from solver.files.to_frames.vocabulary import key, terms

_ZERO = str.maketrans("123456789\u00a0\u202f", "000000000  ")
_WIDE = str.maketrans("０１２３４５６７８９／－．", "0123456789/-.")
_LONGEST = 60
_NAME = r"(?P<name>[^\W\d_]{3,})\.?"
_YEAR = r"(?P<year>0000|00)(?: ?г\.)?"
_CLOCK = (
    r"(?P<half>上午|下午)? ?(?P<hour>00?)(?:[:：.h时] ?(?P<minute>00?)分?|(?= ?[ap]))"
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
_DAY = 86_400
_EXCEL_DAYS_AT_EPOCH = 25_569
# Beyond these are the stand-ins for "no date": 1900-01-01, 1970-01-01, 9999-12-31.
_EARLIEST, _LATEST = 365, 47_482


class Dates:
    """The readings of some distinct texts: days and seconds since 1970, NaN where there is none."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.parts = _parts(texts, _DATES)
        self.seconds = _seconds_of_day(self.parts)
        self.is_unordered = self.parts["first"].notna().to_numpy()

    def days(self, order: str) -> np.ndarray:
        """`order` says what 04/03/26 starts with: "day", "month" or "year"."""
        parts = self.parts
        year, month, day = parts["year"], parts["month"], parts["day"]
        if self.is_unordered.any():
            first, middle = parts["first"], parts["middle"]
            if order == "year":
                year, day = first.where(year < 100).fillna(year), day.fillna(year)
            month = month.fillna(first if order == "month" else middle)
            day = day.fillna(middle if order == "month" else first)
        year = year.mask(year < 100, year + np.where(year < 70, 2000, 1900))
        codes, stamps = pd.factorize(year * 10_000 + month.clip(0, 99) * 100 + day.clip(0, 99))
        dates = pd.to_datetime(stamps.astype(int).astype(str), format="%Y%m%d", errors="coerce")
        known = (dates - pd.Timestamp(0).as_unit("s")).days.to_numpy(float)
        days = np.r_[np.where(stamps < 1e7, np.nan, known), np.nan][codes]
        for counted in (parts["serial"] - _EXCEL_DAYS_AT_EPOCH, parts["epoch"] // _DAY):
            days = np.where(counted.isna(), days, counted)
        return np.where((days >= _EARLIEST) & (days <= _LATEST), days, np.nan)

    def orders(self) -> list[str]:
        """Those that could be meant, of which each gives other dates."""
        if not self.is_unordered.any():
            return ["day"]
        days = {order: self.days(order)[self.is_unordered] for order in ("day", "month", "year")}
        valid = {order: ~np.isnan(found) for order, found in days.items()}
        span = {o: np.ptp(days[o][valid[o]]) if valid[o].any() else np.inf for o in days}
        # Year first is rare, and counts only where it brings the dates closer together.
        is_closest = span["year"] < min(span["day"], span["month"])
        rivals = ["day", "month", *["year"] * bool(is_closest)]
        some_order = np.any([valid[order] for order in rivals], axis=0)
        whole = [order for order in rivals if (valid[order] == some_order).all()]
        if "day" in whole and (
            self.parts["dotted"][self.is_unordered].all()
            or np.array_equal(days["day"], days["month"], equal_nan=True)
        ):
            return [order for order in whole if order != "month"]
        return whole

    def zone_shifts(self, counts: np.ndarray) -> np.ndarray:
        """The seconds that bring each time into the zone that most lines are in."""
        offsets = self.parts["offset"]
        if offsets.isna().all():
            return np.zeros(len(offsets))
        return (pd.Series(counts).groupby(offsets).sum().idxmax() - offsets).fillna(0).to_numpy()


def times_of_day(texts: Sequence[str]) -> np.ndarray:
    """Seconds from midnight, NaN where there is none."""
    # As numbers, 083000 and 000512 have lost their zeros.
    if any(len(text) > 4 and text.isdigit() for text in texts[:2000]):
        texts = [text.zfill(6) if text.isdigit() else text for text in texts]
    parts = _parts(texts, _TIMES)
    return np.where(parts["whole"] > 0, np.nan, _seconds_of_day(parts))


def looks_like_dates(texts: Sequence[str]) -> np.ndarray:
    """True where a text is a date in writing, with a year of four digits or a month's name."""
    dates = Dates(texts)
    is_written = np.array([bool(re.search(r"\d{4}\D|\D\d{4}|[^\W\d]{3}", t)) for t in texts], bool)
    is_valid = ~np.isnan(dates.days("day")) | ~np.isnan(dates.days("month"))
    return is_valid & is_written & dates.parts["year"].notna().to_numpy()


def _seconds_of_day(parts: pd.DataFrame) -> np.ndarray:
    hour = parts["hour"].mask(parts["afternoon"].notna(), parts["hour"] % 12 + parts["afternoon"])
    minute, second = parts["minute"].fillna(0), parts["second"].fillna(0)
    clock = (hour * 3600 + minute * 60 + second).where((hour <= 24) & (minute < 60) & (second < 61))
    return clock.fillna((parts["fraction"] * _DAY).round()).fillna(parts["epoch"] % _DAY).to_numpy()


def _parts(texts: Sequence[str], forms: Sequence[re.Pattern[str]]) -> pd.DataFrame:
    """The numbers that the first fitting form finds in each text."""
    if not all(map(str.isascii, texts[:100])):
        texts = [text.translate(_WIDE) for text in texts]
    names = "year month day first middle dotted hour minute second afternoon offset"
    columns = [*names.split(), "serial", "whole", "fraction", "epoch"]
    parts = np.full((len(columns), len(texts)), np.nan)
    given = np.array(texts, dtype=object)
    for shape, rows in _by_shape(texts):
        match = next(filter(None, (form.fullmatch(shape) for form in forms)), None)
        if match is None or len(given[rows[0]]) != len(shape):
            continue
        digits = given[rows].astype(f"U{len(shape)}").view(np.uint32).reshape(len(rows), -1)
        for name, values in _numbers(match, digits).items():
            parts[columns.index(name), rows] = values
    return pd.DataFrame(parts.T, columns=columns, copy=False)


def _by_shape(texts: Sequence[str]) -> Iterator[tuple[str, np.ndarray]]:
    shapes = "\0".join(texts).translate(_ZERO).split("\0")
    if len(shapes) != len(texts):
        shapes = [text.translate(_ZERO) for text in texts]
    codes, distinct = pd.factorize(np.array(shapes, dtype=object))
    groups = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    for shape, rows in zip(distinct, groups, strict=False):
        if len(shape) <= _LONGEST:
            yield shape.lower(), rows


def _numbers(match: re.Match[str], digits: np.ndarray) -> dict[str, np.ndarray | float]:
    found = {name: text for name, text in match.groupdict().items() if text}
    numbers: dict[str, np.ndarray | float] = {
        name: (digits[:, slice(*match.span(name))] - 48) @ 10.0 ** np.arange(len(text))[::-1]
        for name, text in found.items()
        if name not in _WORDS
    }
    if "fraction" in found:
        numbers["fraction"] /= 10 ** len(found["fraction"])
    if "name" in found:
        starts = enumerate(terms("months"))
        name = key(found["name"])
        numbers["month"] = next((n % 12 + 1 for n, one in starts if name.startswith(one)), np.nan)
    if half := found.get("noon") or found.get("half"):
        numbers["afternoon"] = 12 * (half in ("p", "下午"))
    if "sign" in found or found.get("zone") in ("z", "utc", "gmt"):
        ahead = numbers.pop("zone_hour", 0) * 3600 + numbers.pop("zone_minute", 0) * 60
        numbers["offset"] = -ahead if found.get("sign") == "-" else ahead
    return numbers | {"dotted": found.get("mark") == "."}
