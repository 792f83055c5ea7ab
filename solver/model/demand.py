"""The one estimate of demand from order lines, for plans, the backtest and the studies.

docs/demand.md describes the method.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, NotRequired, TypedDict

import numpy as np

from solver.model.demand_forecast import best_half_life, expected_shares
from solver.model.demand_history import OrderHistory
from solver.model.goods import Good
from solver.model.loads import default_for
from solver.model.rack import Floats, Rack

if TYPE_CHECKING:
    from pandas import DataFrame, Series

HeldOut = Literal["later_days", "random_lines"]

# With fewer lines per SKU, chance decides much of the ranking: a count of 5 varies by 45 %.
_THIN_LINES_PER_SKU = 5
# A shorter history covers less time than the month that is forecast from it.
_FEW_DAYS = 28
# A table's turnover is rounded, so it may exceed the count of lines by this factor unedited.
_ROUNDED = 1.001


class DemandData(TypedDict):
    ids: list[str]
    counts: list[float]
    weighted: list[float]
    expected: list[float]
    half_life_days: float | None
    half_life_is_auto: bool
    held_out: HeldOut
    days: int | None
    peak_per_hour: float | None
    busiest_hour: NotRequired[float | None]  # the releases saved none of these three
    sold_out_lines: NotRequired[int]
    own_bin_percent: NotRequired[float | None]


@dataclass(frozen=True, eq=False)
class Demand:
    """The arrays have an entry for each of `ids`, and all add up to the number of lines.

    `weighted` counts recent lines more, and plans are made from it. `expected` is the forecast for
    the next month, and savings are stated on it. `days` and `peak_per_hour`, the busiest day's
    retrievals per working hour, are None without dates. `busiest_hour` is the most retrievals in
    one hour of the clock, and is None without times of day.

    Where the lines are a log's retrievals, those of SKUs that have left the stock are work for the
    cranes too. They are the `sold_out_lines`, and count in both peaks. `own_bin_percent` is how
    often the log's loads went back to their own bins, if it names bins.
    """

    ids: tuple[str, ...]
    counts: Floats
    weighted: Floats
    expected: Floats
    half_life_days: float | None
    half_life_is_auto: bool
    held_out: HeldOut
    days: int | None
    peak_per_hour: float | None
    busiest_hour: float | None = None
    sold_out_lines: int = 0
    own_bin_percent: float | None = None

    @property
    def lines(self) -> int:
        return round(self.counts.sum())

    @property
    def is_thin(self) -> bool:
        return _is_thin(self.counts)

    @property
    def has_few_days(self) -> bool:
        return self.days is not None and self.days < _FEW_DAYS

    def by_entry(self, goods: Sequence[Good], estimate: Floats) -> Floats:
        """`estimate` for each load of each row, scaled to the sum of the goods' turnover.

        A SKU whose turnover was raised above its count of lines, as for a planned promotion,
        keeps that turnover.
        """
        blank = default_for("turnover", goods)
        turnover = np.array([blank if g.turnover is None else g.turnover for g in goods], float)
        number = {name: n for n, name in enumerate(self.ids)}
        sku = np.array([number.setdefault(good.id, len(number)) for good in goods])
        counts, values = (
            np.pad(array, (0, len(number) - len(array)))[sku] for array in (self.counts, estimate)
        )
        loads = np.array([good.loads for good in goods], dtype=np.float64)
        share = np.divide(
            turnover, counts, out=loads / np.bincount(sku, loads)[sku], where=counts > 0
        )
        rows = np.where(
            np.bincount(sku, turnover)[sku] > counts * _ROUNDED, turnover, share * values
        )
        rows = rows * (turnover.sum() / rows.sum()) if rows.any() else turnover
        return np.repeat(rows / loads, loads.astype(np.int64))

    def to_data(self) -> DemandData:
        return {
            "ids": list(self.ids),
            "counts": self.counts.tolist(),
            "weighted": self.weighted.tolist(),
            "expected": self.expected.tolist(),
            "half_life_days": self.half_life_days,
            "half_life_is_auto": self.half_life_is_auto,
            "held_out": self.held_out,
            "days": self.days,
            "peak_per_hour": self.peak_per_hour,
            "busiest_hour": self.busiest_hour,
            "sold_out_lines": self.sold_out_lines,
            "own_bin_percent": self.own_bin_percent,
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Demand":
        """Raises ValueError, TypeError or KeyError if `data` is damaged."""
        ids = tuple(map(str, data["ids"]))
        arrays = np.array([data[key] for key in ("counts", "weighted", "expected")], dtype=float)
        half_life, days, peak = (
            None if data[key] is None else float(data[key])
            for key in ("half_life_days", "days", "peak_per_hour")
        )
        hour, sold_out, own_bins = (
            None if data.get(key) is None else float(data[key])
            for key in ("busiest_hour", "sold_out_lines", "own_bin_percent")
        )
        others = (half_life, days, peak, hour, sold_out, own_bins)
        numbers = np.append(arrays, [value or 0 for value in others])
        is_sound = np.isfinite(numbers).all() and numbers.min() >= 0
        if not is_sound or arrays.shape != (3, len(set(ids))) or len(set(ids)) < len(ids):
            raise ValueError("the estimate of demand")
        return cls(
            ids,
            arrays[0],
            arrays[1],
            arrays[2],
            half_life,
            bool(data["half_life_is_auto"]),
            "later_days" if data["held_out"] == "later_days" else "random_lines",
            None if days is None else int(days),
            peak,
            hour,
            int(sold_out or 0),
            own_bins,
        )


def estimate_demand(
    lines: "DataFrame",
    ids: Sequence[str],
    half_life: float | str = "none",
    travel_today: Mapping[str, float] | None = None,
) -> Demand | None:
    """Demand for the SKUs `ids`, from `lines` (`id`, `time`) alone. None if no line is for them.

    `half_life` is days, "auto" or "none". `travel_today` is the travel time to each stocked SKU.
    The answer's ids are sorted, so that it does not depend on the order of a table.
    """
    names = tuple(sorted(set(ids)))
    history = OrderHistory(lines, names)
    if not history.counts.any():
        return None
    if history.days is None or half_life == "none":
        days = None
    else:
        days = best_half_life(history) if half_life == "auto" else float(half_life)
    travel = None
    if travel_today and _is_thin(history.counts):
        # Where lines say little, today's layout is evidence too: the site may know its fast movers.
        travel = np.array([travel_today.get(name, np.nan) for name in names])
    total = history.counts.sum()
    weighted = history.weighted_counts(days)
    work = history
    if lines.attrs.get("from_movements") and total < len(lines):
        work = OrderHistory(lines, [*map(str, lines["id"].unique())])
    return Demand(
        names,
        history.counts,
        _rounded(weighted * (total / weighted.sum())),
        _rounded(expected_shares(history, travel) * total),
        days,
        half_life == "auto",
        "later_days" if history.is_split_by_date else "random_lines",
        history.days,
        work.peak_per_hour(),
        work.busiest_hour(),
        round(work.counts.sum() - total),
        lines.attrs.get("own_bin_percent"),
    )


def with_counts(goods: Sequence[Good], ids: "Series") -> list[Good]:
    """The goods with their number of lines as turnover, shared among a SKU's loads."""
    lines = ids.value_counts().to_dict()
    loads: Counter[str] = Counter()
    for good in goods:
        loads[good.id] += good.loads
    return [replace(g, turnover=lines.get(g.id, 0) * g.loads / loads[g.id]) for g in goods]


def travel_to_stock(goods: Sequence[Good], rack: Rack) -> dict[str, float]:
    """For each SKU in stock, the mean travel time to its bins."""
    cells: dict[str, list[int]] = {}
    for good in goods:
        for cell in good.locations:
            cells.setdefault(good.id, []).append(rack.code(cell) - 1)
    times = rack.travel_times.tolist()
    return {name: sum(times[cell] for cell in own) / len(own) for name, own in cells.items()}


def _is_thin(counts: Floats) -> bool:
    return bool(counts.mean() < _THIN_LINES_PER_SKU)


def _rounded(values: Floats) -> Floats:
    """Keeps saved results small, and equal on processors that round the last digits differently."""
    return np.array([float(f"{value:.9g}") for value in values.tolist()])
