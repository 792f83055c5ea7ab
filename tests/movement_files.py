"""The two files of a site whose pallets leave: a log, and a stock count without bins."""

import pandas as pd

from tests.generated_sites import generated_log


def write_movement_files(folder):
    """They fit a rack of 4 x 16 x 6 bins."""
    movements, stock = generated_log(30, 270, 30, 4, seed=1)
    log = movements.assign(direction=movements["direction"].map({1: "in", -1: "out"}))
    closing = pd.DataFrame([(good.id, good.loads) for good in stock], columns=["SKU", "Pallets"])
    paths = folder / "log.csv", folder / "stock.csv"
    log.set_axis(["Time", "SKU", "Direction"], axis=1).to_csv(paths[0], index=False)
    closing.to_csv(paths[1], index=False)
    return paths
