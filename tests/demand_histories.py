"""Generated order lines whose true rates are known, for tests and benchmarks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver import Problem, Weights
from solver.model.demand import with_counts
from tests.generated_sites import stocked_site

NEXT_DAYS = 30
WEEK = np.array([1.1, 1.2, 1.2, 1.3, 1.0, 0.0, 0.6])


class Generated(NamedTuple):
    """`future` is each SKU's true share of the lines of the next 30 days, in table order."""

    problem: Problem
    future: np.ndarray

    def true_saving(self, result):
        times = self.problem.rack.travel_times
        return 2 * float(self.future @ (times[result.today_plan] - times[result.plan]))


def steady(generator, skus, days):
    return np.tile(generator.lognormal(0, 1.4, skus), (days, 1))


def equally_popular(generator, skus, days):
    return np.ones((days, skus))


def with_dead_stock(generator, skus, days):
    """A fifth of the SKUs never sell, and a fifth stop selling on some day."""
    end = generator.choice([0, -1, days], skus, p=[0.2, 0.2, 0.6])
    end = np.where(end < 0, generator.integers(days, size=skus), end)
    return steady(generator, skus, days) * (np.arange(days)[:, None] < end)


def drifting(generator, skus, days):
    """Each log rate is an autoregressive process with a memory of about three months."""
    memory, level, levels = np.exp(-1 / 90), generator.normal(size=skus), []
    for _ in range(days):
        level = memory * level + np.sqrt(1 - memory**2) * generator.normal(size=skus)
        levels.append(level)
    return generator.lognormal(0, 1.1, skus) * np.exp(0.9 * np.array(levels))


def retail(generator, skus, days):
    """Drift, launches that fade, seasonal SKUs, a weekly rhythm and bursts, all at once."""
    day = np.arange(days)[:, None]
    since = day - generator.integers(-2 * days, days, skus)
    life = (since >= 0) * (0.3 * (generator.random(skus) < 0.7) + np.exp(-since.clip(0) / 120))
    season = np.exp(2 * np.cos(2 * np.pi * (day / 365 + generator.random(skus))))
    season = np.where(generator.random(skus) < 0.2, season / 2, 1)
    bursts = generator.gamma(0.7, 1 / 0.7, (days, skus))
    return drifting(generator, skus, days) ** 0.8 * life * season * bursts * WEEK[day % 7]


def generate(rates_of, skus, lines, days, seed=0, is_slotted=False, **options):
    """A site with one load per SKU, at random, or if `is_slotted` by the first day's true rates."""
    generator = np.random.default_rng([seed, 7])
    site = stocked_site(skus, seed)
    goods, rates = site.goods, rates_of(generator, skus, days + NEXT_DAYS)
    if is_slotted:
        quickest = np.argsort(site.rack.travel_times, kind="stable")[
            (-rates[0]).argsort().argsort()
        ]
        cells = [site.rack.cell(int(code) + 1) for code in quickest]
        goods = [replace(good, locations=(cell,)) for good, cell in zip(goods, cells, strict=True)]
    past, future = rates[:days], rates[days:].sum(axis=0)
    counts = generator.poisson(past * lines / past.sum()).ravel()
    day, sku = np.divmod(np.repeat(np.arange(past.size), counts), skus)
    seconds = day * 86_400 + generator.integers(8 * 3600, 16 * 3600, len(day))
    order_lines = pd.DataFrame(
        {
            "id": np.array([good.id for good in goods], dtype=object)[sku],
            "time": pd.Timestamp("2026-01-05") + pd.to_timedelta(seconds, "s"),
        }
    )
    options = {"weights": Weights(1, 0, 0), "period_days": days} | options
    problem = Problem(
        with_counts(goods, order_lines["id"]), site.rack, order_lines=order_lines, **options
    )
    return Generated(problem, future / future.sum())
