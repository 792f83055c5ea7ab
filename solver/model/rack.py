"""The rack: where its cells are and how long the crane takes to reach them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.errors import Fault, InputError, number_fault, quoted, refuse
from solver.model.limits import MAX_AXIS_CELLS, MAX_CELLS

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

TRAVEL_MODES = ("sequential", "simultaneous")
_COUNTS = {"columns": "Columns", "rows": "Rows", "levels": "Levels"}
_MEASURES = {
    "cell_width": ("Cell width (m)", 0.01),
    "cell_length": ("Cell length (m)", 0.01),
    "cell_height": ("Cell height (m)", 0.01),
    "aisle_width": ("Aisle width (m)", 0),
    "start_width": ("Start width (m)", 0),
    "speed_along": ("Speed along the aisle (m/s)", 0.01),
    "speed_up": ("Speed up (m/s)", 0.01),
}
_ACCELERATIONS = {
    "acceleration_along": "Acceleration along the aisle (m/s²)",
    "acceleration_up": "Acceleration up (m/s²)",
}


class Cell(NamedTuple):
    """A location, counted from 1."""

    column: int
    row: int
    level: int

    def __str__(self) -> str:
        return f"{self.column}-{self.row}-{self.level}"

    @property
    def aisle(self) -> int:
        return (self.column + 1) // 2


@dataclass(frozen=True)
class Rack:
    """Lengths are in metres and times in seconds. The defaults are the paper's."""

    columns: int = 10
    rows: int = 10
    levels: int = 4
    cell_width: float = 1.0
    cell_length: float = 1.0
    cell_height: float = 1.0
    aisle_width: float = 2.0
    start_width: float = 1.0
    speed_along: float = 1.0
    speed_up: float = 0.6
    travel: Literal["sequential", "simultaneous"] = "sequential"
    acceleration_along: float | None = None
    acceleration_up: float | None = None

    def __post_init__(self) -> None:
        faults = [
            number_fault(getattr(self, name), label, name, 1, MAX_AXIS_CELLS, whole=True)
            for name, label in _COUNTS.items()
        ]
        faults += [
            number_fault(getattr(self, name), label, name, low, 100)
            for name, (label, low) in _MEASURES.items()
        ]
        faults += [
            number_fault(getattr(self, name), label, name, 0.01, 100)
            for name, label in _ACCELERATIONS.items()
            if getattr(self, name) is not None
        ]
        if self.travel not in TRAVEL_MODES:
            message = f"Crane travel must be sequential or simultaneous, not {quoted(self.travel)}."
            faults.append(Fault(message, "travel"))
        refuse(faults)
        for name in _COUNTS:
            object.__setattr__(self, name, int(getattr(self, name)))
        if self.size > MAX_CELLS:
            message = f"A {self} rack has {self.size:,} cells; the limit is {MAX_CELLS:,}."
            raise InputError([Fault(message, "columns")])

    def __str__(self) -> str:
        return f"{self.columns} × {self.rows} × {self.levels}"

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.columns, self.rows, self.levels

    @property
    def size(self) -> int:
        return self.columns * self.rows * self.levels

    def holds(self, cell: Cell) -> bool:
        return all(1 <= part <= most for part, most in zip(cell, self.shape, strict=True))

    def code(self, cell: Cell) -> int:
        """The paper's space-mapping code m, from 1. Arrays over cells are indexed by m - 1."""
        return ((cell.column - 1) * self.rows + cell.row - 1) * self.levels + cell.level

    def cell(self, code: int) -> Cell:
        stack, level = divmod(code - 1, self.levels)
        column, row = divmod(stack, self.rows)
        return Cell(column + 1, row + 1, level + 1)

    @cached_property
    def grid(self) -> Ints:
        """Column, row and level of every cell, from 0."""
        return np.ascontiguousarray(np.indices(self.shape, dtype=np.int32).reshape(3, -1).T)

    @cached_property
    def positions(self) -> Floats:
        """x, y and z of every cell's middle."""
        column, row, level = self.grid.T + 1
        x = (column - 0.5) * self.cell_width + column // 2 * self.aisle_width
        y = self.start_width + (row - 0.5) * self.cell_length
        return np.column_stack([x, y, (level - 0.5) * self.cell_height])

    @cached_property
    def travel_times(self) -> Floats:
        """One-way crane time from the entry line to every cell."""
        along = _axis_time(self.positions[:, 1], self.speed_along, self.acceleration_along)
        up = _axis_time(self.positions[:, 2], self.speed_up, self.acceleration_up)
        return along + up if self.travel == "sequential" else np.maximum(along, up)


def _axis_time(distance: Floats, speed: float, acceleration: float | None) -> Floats:
    if acceleration is None:
        return distance / speed
    reaches_full_speed = distance >= speed**2 / acceleration
    cruising = distance / speed + speed / acceleration
    return np.where(reaches_full_speed, cruising, 2 * np.sqrt(distance / acceleration))
