"""The files of a site whose pallets take any free bin."""

from itertools import product

import pandas as pd

from tests.generated_sites import generated_log


def write_movement_files(folder):
    """A log, and a stock count without bins. They fit a rack of 4 x 16 x 6 bins."""
    movements, stock = generated_log(30, 270, 30, 4, seed=1)
    log = movements.assign(direction=movements["direction"].map({1: "in", -1: "out"}))
    closing = pd.DataFrame([(good.id, good.loads) for good in stock], columns=["SKU", "Pallets"])
    paths = folder / "log.csv", folder / "stock.csv"
    log.set_axis(["Time", "SKU", "Direction"], axis=1).to_csv(paths[0], index=False)
    closing.to_csv(paths[1], index=False)
    return paths


def write_site_files(folder):
    """The log, a stock export, a bin list with limits, and today's inbound pallets.

    The rack has 4 x 25 x 4 bins. Every other SKU is too heavy for the two upper levels.
    """
    log, closing = write_movement_files(folder)
    counts = pd.read_csv(closing).set_index("SKU")["Pallets"]
    mass = {f"S{number:02}": 1100 if number % 2 else 600 for number in range(1, 31)}
    bins = pd.DataFrame(
        [
            (f"{aisle:02}-{side}-{row:02}-{level}", 1200 if level < 3 else 950, status)
            for aisle, side, row, level in product((1, 2), "LR", range(1, 26), range(1, 5))
            for status in ["blocked" if (side, row) == ("L", 2) else "open"]
        ],
        columns=["Bin", "Max weight (kg)", "Status"],
    )
    free = bins[bins["Status"] == "open"].sample(frac=1, random_state=1)
    stock = []
    for sku in sorted(counts.index, key=mass.get, reverse=True):
        taken = free[free["Max weight (kg)"] >= mass[sku]][: counts[sku]]
        stock += [(code, sku, mass[sku]) for code in taken["Bin"]]
        free = free.drop(taken.index)
    tables = {
        "stock.csv": pd.DataFrame(stock, columns=["Bin", "SKU", "Weight (kg)"]),
        "bins.csv": bins,
        "inbound.csv": pd.DataFrame([*mass.items()][:12], columns=["SKU", "Weight (kg)"]),
    }
    for name, table in tables.items():
        table.to_csv(folder / name, index=False)
    return [log, *(folder / name for name in tables)]
