"""How often a load goes back to its own bin. That tells `dedicated` from `flow`."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from pandas import DataFrame

# A share of fewer put-aways says too little.
_FEWEST_PUT_AWAYS = 30


def own_bin_percent(movements: "DataFrame") -> float | None:
    """The share of the put-aways whose bin last held the same pallet or the same SKU.

    Only those count whose pallet or SKU has left a bin before. None if the log names too few bins.
    """
    if "cell" not in movements:
        return None
    rows = movements[(movements["cell"] >= 0) & movements["time"].notna()]
    # A retrieval with the same date or time may be that of the very load that is put away.
    rows = rows.sort_values(["time", "direction", "id"], ascending=[True, False, True])
    cell, is_putaway = rows["cell"].to_numpy(), rows["direction"].to_numpy() > 0
    has_left, is_own = np.zeros((2, len(rows)), dtype=bool)
    for name in (name for name in ("id", "pallet") if name in rows):
        key, is_named = rows[name].factorize()[0], (rows[name] != "").to_numpy()
        leaving = rows["direction"].lt(0) & is_named
        has_left |= leaving.groupby(key).cummax().to_numpy()
        left_last = leaving.map({True: 1, False: np.nan}) * key
        is_own |= left_last.groupby(cell).ffill().to_numpy() == key
    counted = is_putaway & has_left
    return 100 * float(is_own[counted].mean()) if counted.sum() >= _FEWEST_PUT_AWAYS else None
