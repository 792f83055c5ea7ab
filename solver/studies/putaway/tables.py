"""The rule to adopt, as two tables that a WMS can load and that rackplan reads back."""

import numpy as np
import pandas as pd

from solver.model.class_rule import BIN_HEADERS, NEW_SKUS, SKU_HEADERS
from solver.model.rack import Rack
from solver.studies.putaway.options import NO_CLASS
from solver.studies.results import LearntRule


def sku_table(rule: LearntRule) -> pd.DataFrame:
    """The SKU with the shortest stay comes first."""
    stays = rule["stay_days"]
    ids = sorted(stays, key=stays.__getitem__)
    rows = [(name, rule["sku_classes"][name], round(stays[name], 2)) for name in ids]
    return pd.DataFrame(rows, columns=[*SKU_HEADERS])


def sku_table_to_export(rule: LearntRule) -> pd.DataFrame:
    """With a last row that gives the class for new SKUs."""
    table = sku_table(rule)
    table.loc[len(table)] = [NEW_SKUS, rule["new_sku_class"], np.nan]
    return table


def bin_table(rule: LearntRule, rack: Rack) -> pd.DataFrame:
    """The bins that can be used. Rank 1 is the quickest; equally quick bins alternate aisles."""
    classes, (column, row, level) = np.array([*rule["bin_classes"]]), rack.grid.T
    cells = np.lexsort((column, rack.side_of, level, row, rack.travel_times.round(9)))
    cells = cells[classes[cells] != NO_CLASS]
    ranks = np.arange(len(cells)) + 1
    columns = rack.bins[cells], classes[cells], ranks
    return pd.DataFrame(dict(zip(BIN_HEADERS, columns, strict=True)))
