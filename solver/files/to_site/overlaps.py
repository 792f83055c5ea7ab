"""Finds the rows that overlapping exports repeat, in several files or pasted into one."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from solver.files.thresholds import FEWEST_REPEATS, MOST_EXPORTS_PER_FILE, REPEATED_SHARE


def repeated_rows(files: Sequence[pd.DataFrame], columns: Sequence[str]) -> list[np.ndarray]:
    """For each file, the rows that an earlier export has too. `columns` include `time`."""
    is_repeat = [np.zeros(len(rows), dtype=bool) for rows in files]
    times = [rows["time"].to_numpy() for rows in files]
    exports = [(n, part) for n, own in enumerate(times) for part in _exports(own)]
    for (first, earlier), (second, later) in combinations(exports, 2):
        own, other = times[first][earlier], times[second][later]
        start, end = max(own.min(), other.min()), min(own.max(), other.max())
        earlier, later = (
            earlier[(own >= start) & (own <= end)],
            later[(other >= start) & (other <= end)],
        )
        fewer = min(len(earlier), len(later))
        if fewer >= FEWEST_REPEATS:
            known = _keys(files[first].iloc[earlier], columns)
            repeats = later[_keys(files[second].iloc[later], columns).isin(known)]
            is_repeat[second][repeats] |= len(repeats) >= REPEATED_SHARE * fewer
    return is_repeat


def _exports(times: np.ndarray) -> list[np.ndarray]:
    """The dated rows, split wherever the time turns against its usual direction."""
    rows = np.flatnonzero(~np.isnat(times))
    steps = np.sign(np.diff(times[rows].astype(np.int64)))
    turns = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1)) + 1
    parts = np.split(rows, turns) if len(turns) < MOST_EXPORTS_PER_FILE else [rows]
    return [part for part in parts if len(part)]


def _keys(rows: pd.DataFrame, columns: Sequence[str]) -> pd.MultiIndex:
    """Equal rows are numbered, since one export may rightly have a row several times."""
    turn = rows.groupby([*columns], dropna=False).cumcount().to_numpy()
    return pd.MultiIndex.from_frame(rows[[*columns]].assign(turn=turn))
