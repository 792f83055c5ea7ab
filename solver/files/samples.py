"""Made-up tasks: the book warehouse that the page opens on, and random ones."""

from pathlib import Path

import numpy as np

from solver.files.goods_file import read_goods
from solver.model.errors import number_fault, refuse
from solver.model.goods import Good
from solver.model.limits import MAX_LOADS, MAX_SEED

SAMPLE_PATH = Path(__file__).parent.parent / "data" / "books.csv"


def sample_goods() -> list[Good]:
    return read_goods(SAMPLE_PATH).goods


def random_goods(count: int, categories: int, seed: int, skewed: bool = False) -> list[Good]:
    """If `skewed`, a few goods make most of the turnover and a few categories most of the goods."""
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
