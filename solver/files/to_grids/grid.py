"""A grid of cells as a file has it, before any of them has a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.files.to_grids.sheets import check_extent
from solver.files.to_grids.values import Value
from solver.model.notices import Notice

Cells = NDArray[np.object_]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Grid:
    """`lines` has the line or row number of each row of `cells`.

    Only text has a `separator`, and `widths`: how many cells each row was written with.
    """

    name: str
    cells: Cells
    lines: Indices
    hidden: bool = False
    separator: str | None = None
    encoding: str | None = None
    notices: tuple[Notice, ...] = ()
    widths: Indices | None = None


def rectangle(rows: Sequence[Sequence[Value]]) -> Cells:
    """Short rows are filled up with blanks."""
    width = max(map(len, rows), default=0)
    check_extent(len(rows), width)
    cells = np.full((len(rows), max(width, 1)), "", dtype=object)
    for index, row in enumerate(rows):
        cells[index, : len(row)] = row
    return cells
