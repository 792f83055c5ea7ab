"""The goods table as arrays with one entry a load, blanks filled with stated defaults."""

from collections import Counter
from collections.abc import Sequence
from statistics import median

import numpy as np

from solver.model.errors import counted, listed
from solver.model.goods import Good, category_key
from solver.model.rack import Floats, Ints, Rack

NONE = -1
# With no value at all, every good moves equally often and gravity drops out of the score.
_WITHOUT_ANY_VALUE = {"turnover": 1.0, "mass": 0.0}


def default_for(field: str, goods: Sequence[Good]) -> float:
    """What a blank turnover or mass counts as: the median of the values given."""
    given = [value for good in goods if (value := getattr(good, field)) is not None]
    return float(median(given)) if given else _WITHOUT_ANY_VALUE[field]


def goods_warnings(goods: Sequence[Good]) -> list[str]:
    """Every default that the plan will rest on, and repeated ids."""

    def who(ids: list[str]) -> str:
        if len(ids) == len(goods) > 1:
            return "any good"
        return ids[0] if len(ids) == 1 else f"{len(ids):,} goods ({listed(ids)})"

    warnings = []
    for field, unit in (("turnover", ""), ("mass", " kg")):
        if blank := [good.id for good in goods if getattr(good, field) is None]:
            source = "" if len(blank) == len(goods) else ", the median of the others"
            default = f"{default_for(field, goods):g}{unit}{source}"
            warnings.append(f"No {field} for {who(blank)}: taken as {default}.")
    if ungrouped := [good.id for good in goods if not category_key(good.category)]:
        warnings.append(f"No category for {who(ungrouped)}: left ungrouped.")
    if repeated := [name for name, rows in Counter(good.id for good in goods).items() if rows > 1]:
        warnings.append(
            f"{counted(len(repeated), 'id')} repeated ({listed(repeated)}): "
            "each row is another load."
        )
    return warnings


class Loads:
    """`good` is the table row. `category` and `fixed_cell` (m - 1) are NONE where there is none."""

    def __init__(self, goods: Sequence[Good], rack: Rack) -> None:
        counts = [good.loads for good in goods]
        self.good: Ints = np.repeat(np.arange(len(goods), dtype=np.int32), counts)
        self.turnover: Floats = (_filled("turnover", goods) / counts)[self.good]
        self.mass: Floats = _filled("mass", goods)[self.good]

        self.category_names: list[str] = []
        self.category_of_key: dict[str, int] = {}
        categories = [self._number(good.category) for good in goods]
        self.category: Ints = np.array(categories, dtype=np.int32)[self.good]

        self.fixed_cell: Ints = np.full(len(self.good), NONE, dtype=np.int32)
        for first, good in zip(np.cumsum([0, *counts]).tolist(), goods, strict=False):
            for load, cell in enumerate(good.locations, first):
                self.fixed_cell[load] = rack.code(cell) - 1
        self.movable = np.flatnonzero(self.fixed_cell == NONE)

    def __len__(self) -> int:
        return len(self.good)

    def _number(self, name: str) -> int:
        key = category_key(name)
        if key and key not in self.category_of_key:
            self.category_of_key[key] = len(self.category_names)
            self.category_names.append(name.strip())
        return self.category_of_key.get(key, NONE)


def _filled(field: str, goods: Sequence[Good]) -> Floats:
    default = default_for(field, goods)
    values = (getattr(good, field) for good in goods)
    return np.array([default if value is None else value for value in values], dtype=np.float64)
