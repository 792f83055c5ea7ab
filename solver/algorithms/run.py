"""What every search shares: the clock, stopping, progress and threads."""

import copy
import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from solver.algorithms.progress import CurvePoint, Frame, Progress

_T = TypeVar("_T")
_R = TypeVar("_R")
# Enough for a smooth progress bar and curve; more would only slow the search.
_SECONDS_BETWEEN_REPORTS = 0.05
_MOST_CURVE_POINTS = 120
# A part's time limit stays above zero, which would mean no limit.
_SHORTEST_PART = 1e-6


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Run:
    """Searches work in short steps, and between them call `note` and `should_stop`."""

    def __init__(
        self,
        algorithm: str,
        threads: int | None = None,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self.algorithm, self.time_limit = algorithm, time_limit
        self.threads = threads or usable_cores()
        self.curve: list[CurvePoint] = []
        self.frames: list[Frame] = []
        self.evaluations = 0
        self.stopped = False
        self._progress, self._stop = progress, stop
        self._pool = ThreadPoolExecutor(self.threads)
        self._started = self._curve_started = time.perf_counter()
        self._whole: Run | None = None
        self._span, self._fraction = (0.0, 1.0), 0.0
        self._reported = -_SECONDS_BETWEEN_REPORTS

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    @contextmanager
    def part(
        self, share: float, span: tuple[float, float] = (0.0, 1.0), recorded: bool = True
    ) -> Iterator["Run"]:
        """One phase of this run, with its own clock and `share` of the time left.

        Its progress covers `span` of this run's. It adds to the curve only if `recorded`.
        """
        part = copy.copy(self)
        part._whole, part._span, part._stop = self, span, self.should_stop
        part._started = time.perf_counter()
        if self.time_limit is not None:
            part.time_limit = max(share * (self.time_limit - self.seconds), _SHORTEST_PART)
        if not recorded:
            part.curve, part.frames = [], []
        yield part
        self.evaluations = part.evaluations

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def map(self, function: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
        work = list(items)
        if self.threads == 1 or len(work) == 1:
            return [function(item) for item in work]
        return list(self._pool.map(function, work))

    def shares(self, count: int) -> list[slice]:
        """`count` items split evenly among the threads."""
        parts = min(self.threads, count)
        return [slice(count * part // parts, count * (part + 1) // parts) for part in range(parts)]

    def should_stop(self) -> bool:
        out_of_time = self.time_limit is not None and self.seconds >= self.time_limit
        self.stopped = self.stopped or out_of_time or bool(self._stop and self._stop())
        return self.stopped

    def note(self, generation: int, score: float) -> None:
        seconds = time.perf_counter() - self._curve_started
        self.curve.append(CurvePoint(generation, self.evaluations, seconds, float(score)))

    def thinned_curve(self) -> tuple[CurvePoint, ...]:
        stride = len(self.curve) // _MOST_CURVE_POINTS + 1
        return (*self.curve[:-1:stride], *self.curve[-1:])

    def report(self, fraction: float) -> None:
        now, (start, end) = self.seconds, self._span
        if self._whole:
            self._whole.report(min(start + fraction * (end - start), 0.99))
        elif self._progress and (fraction >= 1 or now - self._reported >= _SECONDS_BETWEEN_REPORTS):
            self._reported = now
            if self.time_limit:
                fraction = min(max(fraction, now / self.time_limit), 1)
            self._fraction = max(self._fraction, fraction)
            self._progress(Progress(self.algorithm, self._fraction, self.thinned_curve()))
