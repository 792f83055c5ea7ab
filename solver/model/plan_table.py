"""A plan as a table."""

from typing import TYPE_CHECKING

import numpy as np

from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

if TYPE_CHECKING:
    from pandas import DataFrame


def plan_table(problem: Problem, plan: Ints) -> "DataFrame":
    """A row for each good on each load, in table order. A blank value stays blank.

    `status` is new, stock or moved; `from_bin` is where the load stands today. Under a half-life,
    `turnover` is the weighted one that the plan was made from.
    """
    # Imported here: a job's process and `--help` should not wait for pandas.
    import pandas as pd

    rack, loads = problem.rack, problem.loads
    cells, homes = plan[loads.entry_load], loads.home[loads.entry_load]

    def of_goods(field: str, kind: type = object) -> np.ndarray:
        values = [getattr(good, field) for good in problem.goods]
        return np.array(values, dtype=kind)[loads.entry_good]

    turnover = of_goods("turnover", float) / of_goods("loads", float)
    if problem.half_life != "none":
        turnover = np.where(np.isnan(turnover), np.nan, loads.entry_turnover)

    column, row, level = rack.grid[cells].T + 1
    return pd.DataFrame(
        {
            "id": of_goods("id"),
            "column": column,
            "row": row,
            "level": level,
            "bin": rack.bins[cells],
            "aisle": np.array(rack.labels.aisles, dtype=object)[rack.aisle_of[cells]],
            "status": np.select([homes == NONE, homes == cells], ["new", "stock"], "moved"),
            "from_bin": np.where(homes == NONE, "", rack.bins[homes]),
            "unconfirmed": problem.space.unconfirmed[cells],
            "load": loads.entry_load,
            "turnover": turnover,
            "mass": of_goods("mass", float),
            "category": of_goods("category"),
            "height": of_goods("height", float),
            "pallet": of_goods("pallet"),
            "pinned": of_goods("pinned", bool),
        }
    )
