"""Which movements belong to another storage area, even where the log names no bins."""

import numpy as np
import pandas as pd

from solver.files.to_site.ids import loose_keys


def in_other_areas(log: pd.DataFrame, stock: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `log` that are elsewhere, and those whose area is in doubt. These are kept.

    Both tables have `id`, `pallet`, `is_here` and `is_elsewhere`; a row without a bin is neither.
    Such a row is in the only area in which its pallet was seen, or else its SKU.
    """
    rows = pd.concat([log, stock], ignore_index=True)
    is_here, is_elsewhere = (rows[name].to_numpy(bool) for name in ("is_here", "is_elsewhere"))
    if not is_elsewhere.any():
        return is_elsewhere[: len(log)], is_elsewhere[: len(log)]
    for column in ("pallet", "id"):
        key = loose_keys(rows[column])
        is_open = ~(is_here | is_elsewhere) & (rows[column] != "").to_numpy()
        seen_here, seen_elsewhere = (np.isin(key, key[seen]) for seen in (is_here, is_elsewhere))
        is_here = is_here | (is_open & seen_here & ~seen_elsewhere)
        is_elsewhere = is_elsewhere | (is_open & seen_elsewhere & ~seen_here)
    return is_elsewhere[: len(log)], ~(is_here | is_elsewhere)[: len(log)]
