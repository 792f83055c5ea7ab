"""Tells a file's format from its content, whatever its name says."""

import hashlib
import threading
import time

import numpy as np
import pandas as pd

from solver.files.to_grids.delimited import Familiar, read_delimited
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import value_of
from solver.files.to_grids.workbook import is_workbook, read_workbook

# A preview reads the same files again after every choice, and workbooks are slow to open.
_KEPT_CELLS, _KEPT_BOOKS, _KEPT_SECONDS = 4_000_000, 8, 600
_kept: dict[tuple[bytes, str | None], tuple[float, list[Grid]]] = {}
_keeping = threading.Lock()


def grids_of(data: bytes | pd.DataFrame, encoding: str | None, familiar: Familiar) -> list[Grid]:
    """`familiar` counts the known headers in a row, which helps to find a separator."""
    if isinstance(data, pd.DataFrame):
        return [_grid_of_frame(data)]
    if not is_workbook(data):
        return [read_delimited(data, encoding, familiar)]
    key = hashlib.sha256(data).digest(), encoding
    _, grids = _kept.get(key) or (0, read_workbook(data, encoding))
    with _keeping:
        _kept.pop(key, None)
        _kept[key] = time.monotonic(), grids
        while _kept and _keeps_too_much():
            del _kept[next(iter(_kept))]
    return grids


def _keeps_too_much() -> bool:
    cells = sum(grid.cells.size for _, grids in _kept.values() for grid in grids)
    age = time.monotonic() - min(used for used, _ in _kept.values())
    return cells > _KEPT_CELLS or len(_kept) > _KEPT_BOOKS or age > _KEPT_SECONDS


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
