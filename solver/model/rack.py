"""The rack: where its cells are and how long the crane takes to reach them."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.declared import choice, number, validate
from solver.model.errors import Fault, InputError
from solver.model.limits import MAX_AXIS_CELLS, MAX_CELLS

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

_count = partial(number, low=1, high=MAX_AXIS_CELLS, whole=True, group="Rack")
_length = partial(number, low=0.01, high=100, unit="m", group="Cells and aisles")
_speed = partial(number, low=0.01, high=100, unit="m/s", group="Crane")
_acceleration = partial(_speed, None, unit="m/s²", blank="instant")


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

    SECTION: ClassVar = "rack"

    columns: int = _count(10, "Columns", symbol="Nx", help="rack faces; an aisle has two")
    rows: int = _count(10, "Rows", symbol="Ny", help="cells along an aisle")
    levels: int = _count(4, "Levels", symbol="Nz", help="cells above one another")
    cell_width: float = _length(1.0, "Cell width", symbol="dx", help="across the aisles")
    cell_length: float = _length(1.0, "Cell length", symbol="dy", help="along an aisle")
    cell_height: float = _length(1.0, "Cell height", symbol="dz")
    aisle_width: float = _length(2.0, "Aisle width", low=0, symbol="Wx")
    start_width: float = _length(
        1.0, "Start width", low=0, symbol="Wy", help="from the entry line to the first row"
    )
    speed_along: float = _speed(1.0, "Speed along", symbol="vy")
    speed_up: float = _speed(0.6, "Speed up", symbol="vz")
    travel: Literal["sequential", "simultaneous"] = choice(
        "sequential",
        "Crane travel",
        {"sequential": "Along, then up", "simultaneous": "Both at once"},
        group="Crane",
    )
    acceleration_along: float | None = _acceleration("Accel. along")
    acceleration_up: float | None = _acceleration("Accel. up")

    def __post_init__(self) -> None:
        validate(self)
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
