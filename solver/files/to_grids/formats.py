"""Detects a file's format from its content, whatever its name says."""

import hashlib
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.files.to_grids.archive import tables_in
from solver.files.to_grids.delimited import HeaderCounter, read_delimited
from solver.files.to_grids.grid import Grid
from solver.files.to_grids.values import value_of
from solver.files.to_grids.workbook import is_workbook, read_workbook
from solver.model.expiring import ExpiringStore

# A preview reads the same files again after every choice, and workbooks are slow to open.
# By the most cells that a file may have: several small ones are kept, and two large ones.
_RECENT: dict[int, ExpiringStore[list[Grid]]] = {
    500_000: ExpiringStore(12),
    4_000_000: ExpiringStore(2),
}


def grids_of(
    data: bytes | pd.DataFrame,
    encoding: str | None,
    count_headers: HeaderCounter,
    is_read_often: bool = False,
) -> list[Grid]:
    """`count_headers` counts the known headers in a row, which helps to find a separator."""
    if isinstance(data, pd.DataFrame):
        return [_grid_of_frame(data)]
    if not (is_read_often or is_workbook(data)):
        return _read(data, encoding, count_headers)
    key = hashlib.sha256(data).digest(), encoding
    for store in _RECENT.values():
        if grids := store.touch(key):
            return grids
    grids = _read(data, encoding, count_headers)
    cells = sum(grid.cells.size for grid in grids)
    if fitting := [store for most, store in _RECENT.items() if cells <= most]:
        fitting[0].set(key, grids)
    return grids


def _read(data: bytes, encoding: str | None, count_headers: HeaderCounter) -> list[Grid]:
    if not is_workbook(data):
        return [read_delimited(data, encoding, count_headers)]
    if tables := tables_in(data):
        named = {name: read_delimited(one, encoding, count_headers) for name, one in tables.items()}
        return [replace(grid, name=name) for name, grid in named.items()]
    return read_workbook(data, encoding)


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
