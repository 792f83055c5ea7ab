"""Made-up tasks: the page's three samples, random SKUs and stocked sites of any size."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from solver.files.goods_file import read_goods
from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.sources import Source
from solver.model.cranes import STACKER_CRANE
from solver.model.errors import number_fault, refuse
from solver.model.goods import Good
from solver.model.limits import MAX_LOADS, MAX_SEED
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Floats, Rack

if TYPE_CHECKING:
    from pandas import DataFrame

_DATA = Path(__file__).parent.parent / "data"
SAMPLE_PATH = _DATA / "books.csv"
SITE_NAME = "Grocery wholesaler (made up)"
SITE_FILES = {
    "stock": _DATA / "site" / "stock.csv",
    "bins": _DATA / "site" / "bins.csv",
    "items": _DATA / "site" / "items.csv",
    "goods": _DATA / "site" / "delivery.csv",
    "orders": _DATA / "site" / "orders.csv",
}
SITE_OPTIONS = ReadOptions(bin_pattern="{aisle}-{side}-{row}-{level}")
_PALLET_RACK = Rack(
    cell_width=1.2, cell_length=1.4, cell_height=1.6, aisle_width=1.6, **STACKER_CRANE
)


class SampleSite(NamedTuple):
    """`files` are by role. `rack` has what they do not say: the bin size and the crane."""

    name: str
    files: dict[str, Path]
    rack: Rack
    operation: Literal["dedicated", "flow"]

    def read(self) -> tuple[Reading, Problem]:
        """The files are read as any site's are, and get the page's defaults for a site."""
        from solver.files.to_site.assemble import read_site

        sources = [Source(path.name, path.read_bytes(), role) for role, path in self.files.items()]
        reading = read_site(sources, SITE_OPTIONS, self.rack)
        if reading.error:
            raise reading.error
        return reading, Problem(
            reading.goods,
            reading.rack,
            Weights(1, 0, 0),
            bins=reading.bins,
            max_moves="auto",
            period_days=reading.period_days,
            operation=self.operation,
            count_putaways=True,
            half_life="auto",
            order_lines=reading.order_lines,
        )


DEDICATED_SITE = SampleSite(SITE_NAME, SITE_FILES, _PALLET_RACK, "dedicated")
FLOW_SITE = SampleSite(
    "Drinks bottler (made up)",
    {role: _DATA / "flow" / f"{role}.csv" for role in ("stock", "bins", "movements")},
    replace(_PALLET_RACK, cell_height=2.0),
    "flow",
)


def sample_goods() -> list[Good]:
    return read_goods(SAMPLE_PATH).goods


def random_goods(count: int, categories: int, seed: int, skewed: bool = False) -> list[Good]:
    """If `skewed`, a few SKUs make most of the turnover and a few categories most of the SKUs."""
    refuse(
        [
            number_fault(count, "The number of goods", "count", 1, MAX_LOADS, whole=True),
            number_fault(categories, "Categories", "categories", 1, MAX_LOADS, whole=True),
            number_fault(seed, "The seed", "seed", 0, MAX_SEED, whole=True),
        ]
    )
    count, categories, generator = int(count), int(categories), np.random.default_rng(int(seed))
    if skewed:
        popularity = 1 / np.arange(1, categories + 1)
        turnover = np.ceil(generator.lognormal(1.5, 1.2, count))
        mass = generator.lognormal(2.8, 0.8, count).round(1)
    else:
        popularity = np.ones(categories)
        turnover = generator.uniform(0.05, 1, count).round(2)
        mass = generator.uniform(10, 60, count).round()
    category = generator.choice(categories, count, p=popularity / popularity.sum())
    return [
        Good(
            f"G{n + 1:0{len(str(count))}}",
            float(turnover[n]),
            float(mass[n]),
            f"K{category[n] + 1}",
        )
        for n in range(count)
    ]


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
