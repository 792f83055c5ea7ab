"""Made-up tasks: the page's samples, and random SKUs."""

from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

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
from solver.model.rack import Rack

_DATA = Path(__file__).parent.parent / "data"
SAMPLE_PATH = _DATA / "books.csv"
SITE_NAME = "Grocery wholesaler (made up)"
# In the order in which the command line reads them, so that both give the same plan.
SITE_FILES = {
    "goods": _DATA / "site" / "delivery.csv",
    "stock": _DATA / "site" / "stock.csv",
    "bins": _DATA / "site" / "bins.csv",
    "items": _DATA / "site" / "items.csv",
    "orders": _DATA / "site" / "orders.csv",
}
SITE_OPTIONS = ReadOptions(bin_pattern="{aisle}-{side}-{row}-{level}")
_PALLET_RACK = Rack(
    cell_width=1.2,
    cell_length=1.4,
    cell_height=1.6,
    aisle_width=1.6,
    cycles="dual",
    **STACKER_CRANE,
)


class SampleSite(NamedTuple):
    """`files` are by role. `rack` has what they do not say: the bin size and the crane."""

    name: str
    files: dict[str, Path]
    rack: Rack
    operation: Literal["dedicated", "flow"]
    options: ReadOptions = SITE_OPTIONS

    def read(self) -> tuple[Reading, Problem]:
        """The files are read as any site's are, and get the page's defaults for a site."""
        from solver.files.to_site.assemble import read_site

        sources = [Source(path.name, path.read_bytes(), role) for role, path in self.files.items()]
        reading = read_site(sources, self.options, self.rack)
        if reading.error:
            raise reading.error
        return reading, reading.problem(
            weights=Weights(1, 0, 0),
            max_moves="auto",
            operation=self.operation,
            count_putaways=True,
            half_life="auto",
            spread_work=True,
        )


DEDICATED_SITE = SampleSite(SITE_NAME, SITE_FILES, _PALLET_RACK, "dedicated")
FLOW_SITE = SampleSite(
    "Drinks bottler (made up)",
    {role: _DATA / "flow" / f"{role}.csv" for role in ("stock", "bins", "movements")},
    replace(_PALLET_RACK, cell_height=2.0),
    "flow",
)
DEEP_SITE = SampleSite(
    "Double-deep paint store (made up)",
    {role: _DATA / "deep" / path.name for role, path in SITE_FILES.items()},
    replace(_PALLET_RACK, cell_length=1.0),
    "dedicated",
    ReadOptions(bin_pattern="{aisle}-{side}-{row}-{level}-{place}-{depth}"),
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
