"""Detects a file's format from its content, whatever its name says."""

import hashlib
import threading
import time

import numpy as np
import pandas as pd

from solver.files.to_grids.delimited import HeaderCounter, read_delimited
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import value_of
from solver.files.to_grids.workbook import is_workbook, read_workbook

# A preview reads the same files again after every choice, and workbooks are slow to open.
_CACHED_CELLS, _CACHED_BOOKS, _CACHED_SECONDS = 4_000_000, 8, 600
_cache: dict[tuple[bytes, str | None], tuple[float, list[Grid]]] = {}
_cache_lock = threading.Lock()


def grids_of(
    data: bytes | pd.DataFrame, encoding: str | None, count_headers: HeaderCounter
) -> list[Grid]:
    """`count_headers` counts the known headers in a row, which helps to find a separator."""
    if isinstance(data, pd.DataFrame):
        return [_grid_of_frame(data)]
    if not is_workbook(data):
        return [read_delimited(data, encoding, count_headers)]
    key = hashlib.sha256(data).digest(), encoding
    _, grids = _cache.get(key) or (0, read_workbook(data, encoding))
    with _cache_lock:
        _cache.pop(key, None)
        _cache[key] = time.monotonic(), grids
        while _cache and _cache_is_full():
            del _cache[next(iter(_cache))]
    return grids


def _cache_is_full() -> bool:
    cells = sum(grid.cells.size for _, grids in _cache.values() for grid in grids)
    age = time.monotonic() - min(used for used, _ in _cache.values())
    return cells > _CACHED_CELLS or len(_cache) > _CACHED_BOOKS or age > _CACHED_SECONDS


def _grid_of_frame(frame: pd.DataFrame) -> Grid:
    """Numbered like the lines of a file, with the header as line 1. A named index is a column."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    cells = np.full((len(frame) + 1, max(frame.shape[1], 1)), "", dtype=object)
    for index, (header, column) in enumerate(frame.items()):
        try:
            codes, distinct = pd.factorize(column)
        except TypeError:
            codes, distinct = pd.factorize(column.map(str))
        values = np.array([*map(value_of, distinct.tolist()), ""], dtype=object)
        cells[0, index], cells[1:, index] = str(header).strip(), values[codes]
    return Grid("", cells, np.arange(1, len(cells) + 1))
