"""The order of movements that have the same time, as all of a day do where a log has only dates.

A pallet arrives and leaves in turn, and a bin holds one pallet after another. The file's order is
kept wherever it agrees with that.
"""

from collections.abc import Collection

import numpy as np
import pandas as pd

from solver.model.loads import NONE
from solver.model.notices import Notice

# A wrong log may contradict every order, so the search for one must end.
_MOST_ROUNDS = 20


def in_order(rows: pd.DataFrame, in_stock: Collection[str]) -> tuple[pd.DataFrame, list[Notice]]:
    """`in_stock` has the pallet ids of the closing stock."""
    times = rows["time"]
    is_newest_first = times.is_monotonic_decreasing and not times.is_monotonic_increasing
    # In an export that has the newest row first, rows with the same time are usually reversed too.
    as_given = rows.reset_index(drop=True)
    rows = rows.iloc[::-1].reset_index(drop=True) if is_newest_first else as_given
    chains = _chains(rows, in_stock)
    if not len(disordered := _disordered_times(chains)):
        return rows, []
    if is_newest_first and not len(_disordered_times(_chains(as_given, in_stock))):
        return as_given, []

    position = pd.Series(rows.index, dtype=float)
    is_affected = rows["time"].isin(disordered)
    position[is_affected] = _positions(
        rows[is_affected], [chain[chain["time"].isin(disordered)] for chain in chains]
    )
    template = (
        "Movements with the same date or time are not in the order in which they happened, first "
        "on {day}. They are put in an order that suits the pallet ids."
    )
    notice = Notice("ordered_by_pallets", template, day=f"{disordered.min():%Y-%m-%d}")
    return rows.iloc[position.argsort(kind="stable")].reset_index(drop=True), [notice]


def _chains(rows: pd.DataFrame, in_stock: Collection[str]) -> list[pd.DataFrame]:
    """By bin, and by pallet: the rows of one `time` and `key` must happen in this order."""
    named = rows.loc[rows["pallet"] != "", ["time", "pallet", "direction", "cell"]]
    named["pallet"], names = pd.factorize(named["pallet"])
    if not (
        named.duplicated(["time", "pallet"]).any()
        or named[named["cell"] != NONE].duplicated(["time", "cell"]).any()
    ):
        return []
    is_there = _is_there_before(named, names.isin(in_stock) if in_stock else None)
    turn = named.groupby(["time", "pallet", "direction"]).cumcount()
    named["step"] = 2 * turn + (is_there == (named["direction"] > 0))

    # A stay is a put-away and the next retrieval of its pallet. In a bin, the stay that began at an
    # earlier time comes first, and the one that lasts until a later time comes last.
    named["stay"], named["row"] = (named["step"] + is_there) // 2, named.index
    stays = named.groupby(["time", "pallet", "stay"]).transform
    named["net"], named["start"] = stays("sum")["direction"], stays("min")["row"]
    named["cell"] = stays("max")["cell"]
    by_bin = named[named["cell"] != NONE].sort_values(["net", "start", "step"])
    by_pallet = named.sort_values("step", kind="stable")
    return [by_bin.rename(columns={"cell": "key"}), by_pallet.rename(columns={"pallet": "key"})]


def _is_there_before(named: pd.DataFrame, is_in_stock: np.ndarray | None) -> np.ndarray:
    """For each row, whether its pallet is in the rack before the first movement of that time."""
    net = named.groupby(["pallet", "time"])["direction"].sum()
    change = net.where(net != 0)
    by_pallet = change.groupby(level="pallet")
    last = by_pallet.ffill().groupby(level="pallet").shift()
    state = last.fillna(-by_pallet.bfill())
    # A pallet that always comes and goes at one time is a new one, unless it is a returning tote.
    if is_in_stock is None:
        is_tote = np.full(len(net), 2 * ((change > 0) & (last < 0)).sum() > (change > 0).sum())
    else:
        is_tote = is_in_stock[net.index.get_level_values("pallet")]
    is_there = (state > 0) | (state.isna() & is_tote)
    return is_there.reindex(pd.MultiIndex.from_frame(named[["pallet", "time"]])).to_numpy(bool)


def _disordered_times(chains: list[pd.DataFrame]) -> pd.Index:
    falls = (one["time"][one.groupby(["time", "key"])["row"].diff() < 0] for one in chains)
    return pd.Index(sorted({time for own in falls for time in own.drop_duplicates()}))


def _positions(rows: pd.DataFrame, chains: list[pd.DataFrame]) -> pd.Series:
    """Mixes put-aways and retrievals evenly, and delays each until its pallet and bin are ready."""
    alike = rows.groupby(["time", "direction"])["direction"]
    position = (alike.cumcount() + 0.5) / alike.transform("size")
    gap = 1e-9
    for _ in range(_MOST_ROUNDS):
        before = position.copy()
        for chain in chains:
            groups = [chain["time"], chain["key"]]
            offset = gap * chain.groupby(groups).cumcount()
            earliest = (position.loc[chain.index] - offset).groupby(groups).cummax() + offset
            position.loc[chain.index] = earliest
        if (position - before).max() < gap / 2:
            break
    return position
