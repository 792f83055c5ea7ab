"""The rule to adopt, as two tables that a WMS can load and that rackplan reads back."""

import numpy as np
import pandas as pd

from solver.model.rack import Rack
from solver.studies.putaway.options import NO_CLASS
from solver.studies.results import LearntRule


def sku_table(rule: LearntRule) -> pd.DataFrame:
    """The SKU with the shortest stay comes first."""
    stays = rule["stay_days"]
    ids = sorted(stays, key=stays.__getitem__)
    return pd.DataFrame(
        {
            "SKU": ids,
            "Class": [rule["sku_classes"][name] for name in ids],
            "Mean stay (days)": [round(stays[name], 2) for name in ids],
        }
    )


def bin_table(rule: LearntRule, rack: Rack) -> pd.DataFrame:
    """The bins that can be used. Rank 1 is the quickest; equally quick bins alternate aisles."""
    classes, (column, row, level) = np.array([*rule["bin_classes"]]), rack.grid.T
    cells = np.lexsort((column, rack.side_of, level, row, rack.travel_times.round(9)))
    cells = cells[classes[cells] != NO_CLASS]
    ranks = np.arange(len(cells)) + 1
    return pd.DataFrame({"Bin": rack.bins[cells], "Class": classes[cells], "Rank": ranks})
