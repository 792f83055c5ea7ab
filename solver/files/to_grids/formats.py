"""Tells a file's format from its content, whatever its name says."""

from collections.abc import Callable, Sequence

import pandas as pd

from solver.files.to_grids.delimited import read_delimited
from solver.files.to_grids.grid import Grid, Value
from solver.files.to_grids.workbook import is_workbook, read_workbook


def grids_of(
    data: bytes | pd.DataFrame, encoding: str | None, familiar: Callable[[Sequence[Value]], int]
) -> list[Grid]:
    """`familiar` counts the known headers in a row, which helps to find a separator."""
    if isinstance(data, pd.DataFrame):
        rows = [[*data.columns], *data.astype(object).to_numpy().tolist()]
        return [Grid("", [[*map(_value, row)] for row in rows], [*range(1, len(rows) + 1)])]
    return read_workbook(data) if is_workbook(data) else [read_delimited(data, encoding, familiar)]


def _value(cell: object) -> Value:
    if pd.isna(cell):
        return ""
    return float(cell) if isinstance(cell, int | float) else str(cell).strip()
