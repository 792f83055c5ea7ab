"""In a log with a from-bin and a to-bin, which end of each movement is in the rack."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from solver.files.thresholds import STATION_SHARE
from solver.files.to_frames.bin_codes import is_code
from solver.files.to_grids.grid import Cells, Mask


def ends_in_rack(origins: Cells, targets: Cells) -> tuple[Mask, Mask]:
    """The rack's codes are those of the commonest shape. Docks and documents have other shapes."""
    codes, names = pd.factorize(np.concatenate([origins, targets]))
    ends = codes.reshape(2, -1)
    shapes = np.array([_shape(name) for name in names], dtype=object)
    looks_coded = np.array([*map(is_code, names)], dtype=bool)
    on_both_sides = set(shapes[np.unique(ends[0])]) & set(shapes[np.unique(ends[1])])
    counts = Counter(shape for shape in shapes if "0" in shape)
    coded = set(shapes[looks_coded])
    usual = max(counts, key=lambda s: (s in on_both_sides, s in coded, counts[s]), default=None)
    in_rack = looks_coded | (shapes == usual)
    if 2 * in_rack[ends].all(axis=0).sum() > ends.shape[1]:
        in_rack &= ~_stations(ends, len(names))
    return in_rack[ends[0]], in_rack[ends[1]]


def _shape(name: str) -> str:
    return re.sub(r"[^\W\d_]+", "A", re.sub(r"\d+", "0", name))


def _stations(ends: np.ndarray, places: int) -> Mask:
    """Where stations have codes like bins: the few places that cover one end of most movements."""
    is_station, left = np.zeros(places, dtype=bool), ends
    while left.size:
        counts = np.bincount(left.ravel())
        if counts.max() < max(3, STATION_SHARE * ends.shape[1]):
            break
        is_station[counts.argmax()] = True
        left = left[:, ~is_station[left].any(axis=0)]
    return is_station
