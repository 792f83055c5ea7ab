"""Generates the movement log of a site whose pallets leave for good."""

from typing import TYPE_CHECKING

import numpy as np

from solver.model.goods import Good

if TYPE_CHECKING:
    from pandas import DataFrame

_FIRST_MONDAY, _FIRST_HOUR, _HOURS_PER_DAY, _DAYS_PER_WEEK = "2026-03-02", 7, 8, 5
# Standard deviations of the logarithms of the SKUs' demand and of their stay.
_DEMAND_SPREAD, _STAY_SPREAD = 1.0, 1.1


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
