"""Generated sites, order lines and movement logs of any size, for tests and benchmarks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from solver.files.samples import random_goods
from solver.model.errors import number_fault, refuse
from solver.model.goods import Good
from solver.model.problem import Problem
from solver.model.rack import Floats, Rack

if TYPE_CHECKING:
    from pandas import DataFrame

_FIRST_MONDAY, _FIRST_HOUR, _HOURS_PER_DAY, _DAYS_PER_WEEK = "2026-03-02", 7, 8, 5
# Standard deviations of the logarithms of the SKUs' demand and of their stay.
_DEMAND_SPREAD, _STAY_SPREAD = 1.0, 1.1


def stocked_site(
    loads: int,
    seed: int = 0,
    *,
    fill: float = 0.85,
    delivery: int = 0,
    categories: int = 12,
    rack: Rack | None = None,
) -> Problem:
    """`loads` in stock in random bins, and `delivery` inbound loads. Each load is its own SKU.

    A fifth of the SKUs make about four fifths of the turnover. Unless `rack` is given, these
    loads together fill about `fill` of it.
    """
    rack = rack or rack_for(loads + delivery, fill)
    refuse([number_fault(loads, "The number of loads", "loads", 1, rack.size, whole=True)])
    goods = random_goods(loads + delivery, categories, seed, skewed=True)
    generator = np.random.default_rng([seed, 1])
    turnover = _heavy_tail(len(goods), generator).tolist()
    homes = [(rack.cell(code + 1),) for code in generator.permutation(rack.size)[:loads].tolist()]
    rows = zip(goods, turnover, homes + [()] * delivery, strict=True)
    return Problem([replace(good, turnover=t, locations=home) for good, t, home in rows], rack)


def rack_for(loads: int, fill: float) -> Rack:
    """Whole aisles, about four times as long as high, that `loads` fill to about `fill`."""
    refuse([number_fault(fill, "The fill", "fill", 0.01, 1)])
    cells = loads / fill
    side = (cells / 5) ** (1 / 3)
    columns, levels = 2 * max(round(0.6 * side), 1), max(round(side), 1)
    rows = max(round(cells / columns / levels), math.ceil(loads / columns / levels))
    return Rack(columns, rows, levels)


def order_lines(
    goods: Sequence[Good], lines: int, days: int, seed: int = 0, start: str = "2026-03-02"
) -> "DataFrame":
    """`time` and `id` of single retrievals, drawn by turnover, from 8:00 to 16:00 on each day."""
    import pandas as pd

    generator = np.random.default_rng([seed, 2])
    demand = np.array([good.turnover or 0 for good in goods], dtype=np.float64)
    ids = generator.choice([good.id for good in goods], lines, p=demand / demand.sum())
    day, second = generator.integers(days, size=lines), generator.integers(8 * 3600, size=lines)
    seconds = np.sort(day * 86_400 + 8 * 3600 + second)
    return pd.DataFrame({"time": pd.Timestamp(start) + pd.to_timedelta(seconds, "s"), "id": ids})


def _heavy_tail(count: int, generator: np.random.Generator) -> Floats:
    """Evenly spaced quantiles of a log-normal distribution, so that small sites are 80:20 too."""
    distribution = NormalDist(1.5, 1.7)
    logs = [distribution.inv_cdf((rank + 0.5) / count) for rank in range(count)]
    return generator.permutation(np.ceil(np.exp(logs)))


def generated_log(
    skus: int, stock: int, days: int, mean_stay: float, seed: int = 0
) -> tuple["DataFrame", list[Good]]:
    """Movements (`time`, `id`, `direction`) over `days` working days, and the stock at their end.

    About `stock` loads are in the rack, and stay `mean_stay` working days. Each SKU arrives in
    regular batches and leaves at random. Its stay does not depend on its demand.
    """
    import pandas as pd

    generator = np.random.default_rng([seed, 4])
    rate, stay = (generator.lognormal(0, spread, skus) for spread in (_DEMAND_SPREAD, _STAY_SPREAD))
    rate *= stock / mean_stay / rate.sum()
    stay *= stock / (rate @ stay)
    horizon = days + 2 * stay
    sku = np.repeat(np.arange(skus), generator.poisson(rate * horizon))
    leaves = generator.random(len(sku)) * horizon[sku]
    # A batch comes in over a fifth of the time between batches, which is one mean stay.
    phase = generator.random(skus)[sku]
    batch = np.floor(leaves / stay[sku] - 0.6 + phase) - phase
    arrives = (batch + 0.2 * generator.random(len(sku))) * stay[sku]

    ids = np.array([f"S{number + 1:0{len(str(skus))}}" for number in range(skus)], dtype=object)
    times, directions = np.concatenate([arrives, leaves]), np.repeat([1, -1], len(sku))
    logged = np.flatnonzero((times >= 0) & (times < days))
    logged = logged[np.argsort(times[logged])]
    day, share = np.divmod(times[logged], 1)
    day += day // _DAYS_PER_WEEK * (7 - _DAYS_PER_WEEK)
    seconds = (3600 * (24 * day + _FIRST_HOUR + _HOURS_PER_DAY * share)).astype("timedelta64[s]")
    movements = pd.DataFrame(
        {
            "time": np.datetime64(_FIRST_MONDAY) + seconds,
            "id": ids[sku[logged % len(sku)]],
            "direction": directions[logged],
        }
    )
    closing = np.bincount(sku[(arrives < days) & (leaves >= days)], minlength=skus)
    return movements, [Good(name, loads=int(n)) for name, n in zip(ids, closing, strict=True) if n]
