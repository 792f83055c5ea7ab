"""Order lines as counts per SKU, split into lines to learn from and lines to test on.

`auto` tries 7, 14, 28, 56, 112 and 224 days, where the history is longer than that. Shorter
half-lives would favour the last weekday. For each, it ranks the SKUs on the lines before a test
period, and adds up the travel that this ranking would have caused in it. The best is taken if
it beats the plain count by two standard errors.

A test period is the last 28 days, or a third of a shorter history. It is longer where that is
needed for 1,000 lines. Up to two earlier periods are tested too, as long as most lines lie
before them. A few lines (under 1 %) that are dated more than 28 days after all others count as
lines of the last day.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.rack import Flags, Floats

if TYPE_CHECKING:
    from pandas import DataFrame

# Whole weeks, since a shorter half-life would favour the SKUs of the last weekday.
HALF_LIVES = (7.0, 14.0, 28.0, 56.0, 112.0, 224.0)

# A test period has four whole weeks, and more where that is needed for a thousand lines. It never
# takes much more than a third of the history.
_TEST_DAYS, _FEWEST_TEST_LINES, _LARGEST_TEST_SHARE = 28, 1000, 1 / 3
# Several test periods even out an unusual month. Older ones would say little about today.
_MOST_TEST_PERIODS = 3
_FEWEST_DAYS_TO_SPLIT = 3
_RANDOM_FOLDS = 10
# Up to this share of the lines, dated more than a test period after all others, is taken for
# misdated. They would otherwise outweigh the rest.
_STRAY_SHARE = 0.01
# A day counts as at least one shift, as in the backtest.
_SHIFT_HOURS = 8
_SECONDS_PER_DAY = 86_400


class Fold(NamedTuple):
    """`learnt` has the counts by SKU for each half-life, and for None. `tested` has the others'."""

    learnt: dict[float | None, Floats]
    tested: Floats


class OrderHistory:
    """Lines for other SKUs than `ids` are ignored. `days` is None if no line has a date."""

    def __init__(self, lines: "DataFrame", ids: Sequence[str]) -> None:
        codes, names = lines["id"].factorize(use_na_sentinel=False)
        number = {name: n for n, name in enumerate(ids)}
        sku = np.array([number.get(str(name), -1) for name in names], dtype=np.int64)[codes]
        times = _days_since_epoch(lines)
        is_dated = (sku >= 0) & ~np.isnan(times)
        self.counts: Floats = np.bincount(sku[sku >= 0], minlength=len(ids)).astype(np.float64)
        self._times_of_day = times[is_dated & _is_timed(lines)] if has_times(lines) else times[:0]
        self._sku, times = sku[is_dated], times[is_dated]
        self._undated = self.counts - np.bincount(self._sku, minlength=len(ids))

        # A line's age is in days before the end of the last day. Its `_day` is 0 on that day.
        last_day = _last_day(times) if len(times) else 0.0
        self._age: Floats = np.maximum(last_day + 1 - times, 0)
        self._day = np.maximum(last_day - np.floor(times), 0).astype(np.int64)
        self._lines_by_day = np.bincount(self._day)
        self.days = len(self._lines_by_day) or None
        self.is_split_by_date = bool(
            np.count_nonzero(self._lines_by_day) >= _FEWEST_DAYS_TO_SPLIT
            and len(times) > self._undated.sum()
        )

    def weighted_counts(self, half_life: float | None) -> Floats:
        """Each line weighs 0.5 ^ (age / half-life). A line without a date gets the mean weight."""
        if half_life is None:
            return self.counts
        weights = np.exp2((self._age.min() - self._age) / half_life)
        return np.bincount(self._sku, weights, len(self.counts)) + weights.mean() * self._undated

    @cached_property
    def half_lives(self) -> list[float | None]:
        """Those that this history is long enough to tell apart."""
        longest = self.days if self.days and self.is_split_by_date else 0
        return [None, *(days for days in HALF_LIVES if days < longest)]

    @cached_property
    def folds(self) -> list[Fold]:
        return self._later_days() if self.is_split_by_date else self._random_lines()

    @property
    def untested_share(self) -> float:
        """By how much of its usual length the test period falls short. 0 without test periods."""
        return max(1 - self._test_edges()[0] / _TEST_DAYS, 0) if self.is_split_by_date else 0.0

    def _later_days(self) -> list[Fold]:
        """Rolling-origin evaluation: each test period is predicted from the lines before it."""
        edges, size = self._test_edges(), len(self.counts)
        period = np.searchsorted(edges, self._day, side="right")

        def by_period(weights: Floats | None) -> Floats:
            sums = np.bincount(period * size + self._sku, weights, (len(edges) + 1) * size)
            return sums.reshape(-1, size).astype(np.float64)

        sums = {
            days: by_period(None if days is None else np.exp2(-self._age / days))
            for days in self.half_lives
        }
        return [
            Fold({days: one[n + 1 :].sum(axis=0) for days, one in sums.items()}, sums[None][n])
            for n in range(len(edges))
        ]

    def _test_edges(self) -> list[int]:
        """How many days back each test period reaches, the latest period first."""
        so_far, days = self._lines_by_day.cumsum(), len(self._lines_by_day)
        needed = min(_FEWEST_TEST_LINES, _LARGEST_TEST_SHARE * so_far[-1])
        length = min(_TEST_DAYS, round(_LARGEST_TEST_SHARE * days))
        length = min(max(length, int(np.searchsorted(so_far, needed)) + 1), days - 1)
        # An earlier period counts only if most of the lines are still before it.
        earlier = range(2 * length, min(_MOST_TEST_PERIODS * length + 1, days), length)
        return [length, *(edge for edge in earlier if so_far[edge - 1] < so_far[-1] / 2)]

    def _random_lines(self) -> list[Fold]:
        """Cross-validation: each line is held out in one fold."""
        chances = np.full(_RANDOM_FOLDS, 1 / _RANDOM_FOLDS)
        held_out = np.random.default_rng(0).multinomial(self.counts.astype(np.int64), chances)
        return [Fold({None: self.counts - one}, one.astype(np.float64)) for one in held_out.T]

    def peak_per_hour(self) -> float | None:
        """The busiest day's lines per hour of a shift, or of its span of lines if longer."""
        if self.days is None:
            return None
        first, last = np.zeros(self.days), np.full(self.days, np.inf)
        np.maximum.at(first, self._day, self._age)
        np.minimum.at(last, self._day, self._age)
        return float((self._lines_by_day / np.maximum(24 * (first - last), _SHIFT_HOURS)).max())

    def busiest_hour(self) -> float | None:
        """The most lines in one hour of the clock. None unless the lines have times of day."""
        if not len(self._times_of_day):
            return None
        hours = np.rint(self._times_of_day * _SECONDS_PER_DAY) // 3600
        return float(np.unique(hours, return_counts=True)[1].max())


def has_times(lines: "DataFrame") -> bool:
    """Whether most of these order lines or movements have a time of day."""
    return bool(2 * _is_timed(lines).sum() > len(lines))


def _is_timed(lines: "DataFrame") -> Flags:
    """Without the column `timed`, lines that are all at midnight have only dates."""
    days = _days_since_epoch(lines)
    is_dated = ~np.isnan(days)
    if "timed" in lines:
        return is_dated & lines["timed"].to_numpy(bool, na_value=False)
    return is_dated & bool((days[is_dated] % 1).any())


def _days_since_epoch(lines: "DataFrame") -> Floats:
    """NaN for a line without a date."""
    if "time" not in lines or lines["time"].isna().all():
        return np.full(len(lines), np.nan)
    times = lines["time"].dt.tz_localize(None).to_numpy("datetime64[s]")
    return np.where(np.isnat(times), np.nan, times.astype(np.int64) / _SECONDS_PER_DAY)


def _last_day(times: Floats) -> float:
    usual = np.quantile(times, 1 - _STRAY_SHARE, method="lower")
    days = np.unique(np.floor(times[times >= usual]))
    gaps = np.flatnonzero(np.diff(days) > _TEST_DAYS)
    return float(days[gaps[0] if len(gaps) else -1])
