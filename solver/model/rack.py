"""The rack: where its cells are and how long the crane takes to reach them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.model.bin_codes.codes import PLAIN_CODES, BinCodes
from solver.model.bin_codes.naming import AxisLabels, Naming, naming_of
from solver.model.declared import choice, number, numbers, validate
from solver.model.errors import InputError
from solver.model.limits import MAX_AXIS_CELLS, MAX_CELLS, MAX_VALUE
from solver.model.notices import Notice

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

_count = partial(number, low=1, high=MAX_AXIS_CELLS, whole=True, group="Rack")
_length = partial(number, low=0.01, high=100, unit="m", group="Bins and aisles")
_speed = partial(number, low=0.01, high=100, unit="m/s", group="Crane")
_acceleration = partial(_speed, None, unit="m/s²", blank="instant")
_load_limit = partial(
    number, None, low=0, high=MAX_VALUE, unit="kg", blank="none", group="Beams and bays"
)
# In place of a cell or a load, where there is none.
NONE = -1


def _end(label: str, help: str) -> Any:
    ends = {"first": "Before the first row", "last": "After the last row"}
    return choice("first", label, ends, group="I/O point", help=help)


class Cell(NamedTuple):
    """A location, counted from 1."""

    column: int
    row: int
    level: int

    def __str__(self) -> str:
        return f"{self.column}-{self.row}-{self.level}"

    @property
    def aisle(self) -> int:
        """In a single-deep rack. `Rack.aisle` knows the depth."""
        return (self.column + 1) // 2


@dataclass(frozen=True)
class Rack:
    """Lengths are in metres and times in seconds. The defaults are the paper's."""

    SECTION: ClassVar = "rack"

    columns: int = _count(
        10, "Columns", symbol="Nx", help="an aisle has two, or four if double deep"
    )
    rows: int = _count(10, "Rows", symbol="Ny", help="bins along an aisle")
    levels: int = _count(4, "Levels", symbol="Nz", help="bins above one another")
    cell_width: float = _length(1.0, "Bin width", symbol="dx", help="across the aisles")
    cell_length: float = _length(1.0, "Bin length", symbol="dy", help="along an aisle")
    cell_height: float = _length(1.0, "Bin height", symbol="dz")
    aisle_width: float = _length(2.0, "Aisle width", low=0, symbol="Wx")
    start_width: float = _length(
        1.0, "Front clearance", low=0, symbol="Wy", help="from the I/O point to the first row"
    )
    speed_along: float = _speed(1.0, "Travel speed", symbol="vy")
    speed_up: float = _speed(0.6, "Lift speed", symbol="vz")
    travel: Literal["sequential", "simultaneous"] = choice(
        "sequential",
        "Crane travel",
        {"sequential": "Travel, then lift", "simultaneous": "Both at once"},
        group="Crane",
    )
    acceleration_along: float | None = _acceleration("Travel acceleration")
    acceleration_up: float | None = _acceleration("Lift acceleration")
    handling: float = number(
        5.0, "Handling time", 0, 3600, unit="s", group="Crane", help="to pick up or set down a load"
    )
    level_heights: tuple[float, ...] | None = numbers(
        "Level heights",
        0.01,
        100,
        unit="m",
        group="Bins and aisles",
        blank="all equal",
        help="one for each level, from the floor up; a load must then fit its bin",
    )
    codes: BinCodes | None = None
    io_height: float = _length(
        0.0, "I/O point height", low=0, group="I/O point", help="above the floor of the rack"
    )
    input_end: Literal["first", "last"] = _end("Input end", help="where loads enter an aisle")
    output_end: Literal["first", "last"] = _end("Output end", help="where loads leave an aisle")
    depth: int = _count(
        1, "Depth", high=2, help="bins behind one another: 1 is single deep, 2 is double deep"
    )
    rear_handling: float = number(
        2.0,
        "Rear handling",
        0,
        3600,
        unit="s",
        symbol="e",
        group="Crane",
        help="how much longer it takes to pick up or set down a load in a rear bin",
    )
    places_per_bay: int | None = _count(
        None,
        "Places per bay",
        blank="as in the bin codes, or 1",
        group="Beams and bays",
        help="bins side by side on one pair of beams",
    )
    beam_limit: float | None = _load_limit(
        label="Beam limit", help="the most that one level of one bay may hold"
    )
    bay_limit: float | None = _load_limit(
        label="Bay limit", help="the most that all levels of one bay may hold"
    )
    cycles: Literal["single", "dual"] = choice(
        "single",
        "Crane cycles",
        {"single": "Single cycles", "dual": "Dual cycles"},
        group="Crane",
        help="with dual cycles, a crane that has both kinds of job waiting puts away and retrieves "
        "in one trip",
    )
    crane_loads: int = number(
        1,
        "Loads per crane",
        1,
        2,
        whole=True,
        group="Crane",
        help="how many loads a crane carries at once",
    )

    def __post_init__(self) -> None:
        validate(self)
        if isinstance(self.codes, Mapping):
            object.__setattr__(self, "codes", BinCodes.from_data(self.codes))
        if not isinstance(self.codes, BinCodes | None):
            raise InputError(
                Notice("bad_bin_codes", "A rack’s bin codes must come from reading a site’s files.")
            )
        if self.size > MAX_CELLS:
            raise InputError(
                Notice(
                    "rack_too_large",
                    "A {rack} rack has {size:,} bins; the limit is {limit:,}.",
                    field="rack-columns",
                    rack=str(self),
                    size=self.size,
                    limit=MAX_CELLS,
                )
            )
        if self.codes and (fault := self.codes.depth_fault(self.depth)):
            raise InputError(fault)
        if self.depth > 1 and self.columns % self.columns_per_aisle:
            raise InputError(
                Notice(
                    "columns_do_not_suit_depth",
                    "A double-deep aisle has four columns: rear, front, front and rear. With "
                    "{columns:count column}, aisle {aisle} has only {rest}. Use {enough} columns, "
                    "and block those that do not exist.",
                    field="rack-columns",
                    columns=self.columns,
                    aisle=self.aisles,
                    rest=self.columns % self.columns_per_aisle,
                    enough=self.aisles * self.columns_per_aisle,
                )
            )
        if self.level_heights and len(self.level_heights) != self.levels:
            raise InputError(
                Notice(
                    "level_heights_mismatch",
                    "The rack has {levels:count level} but {heights:count level height}: "
                    "give one for each level.",
                    field="rack-level_heights",
                    levels=self.levels,
                    heights=len(self.level_heights),
                )
            )

    def __str__(self) -> str:
        return f"{self.columns} × {self.rows} × {self.levels}"

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.columns, self.rows, self.levels

    @property
    def size(self) -> int:
        return self.columns * self.rows * self.levels

    @property
    def columns_per_aisle(self) -> int:
        return 2 * self.depth

    @property
    def aisles(self) -> int:
        return -(-self.columns // self.columns_per_aisle)

    def aisle(self, cell: Cell) -> int:
        """The cell's aisle, from 1."""
        return (cell.column - 1) // self.columns_per_aisle + 1

    def columns_of(self, aisle: int) -> range:
        """An aisle's columns from left to right. Both count from 0."""
        return range(self.columns)[aisle * self.columns_per_aisle :][: self.columns_per_aisle]

    def holds(self, cell: Cell) -> bool:
        column, row, level = cell
        return 1 <= column <= self.columns and 1 <= row <= self.rows and 1 <= level <= self.levels

    def code(self, cell: Cell) -> int:
        """The paper's space-mapping code m, from 1. Arrays over cells are indexed by m - 1."""
        return ((cell.column - 1) * self.rows + cell.row - 1) * self.levels + cell.level

    def cell(self, code: int) -> Cell:
        stack, level = divmod(code - 1, self.levels)
        column, row = divmod(stack, self.rows)
        return Cell(column + 1, row + 1, level + 1)

    @cached_property
    def naming(self) -> Naming:
        return naming_of(self.codes or PLAIN_CODES, self.shape, self.depth)

    @property
    def bins(self) -> np.ndarray:
        """Every cell as the site writes it."""
        return self.naming.bins

    @property
    def labels(self) -> AxisLabels:
        return self.naming.axis_labels

    def bin_of(self, cell: Cell) -> str:
        return self.bins[self.code(cell) - 1] if self.codes and self.holds(cell) else str(cell)

    def cell_of(self, code: str) -> Cell:
        """Raises InputError unless `code` names a cell of this rack."""
        return Cell(*self.naming.cell_of(code))

    @cached_property
    def grid(self) -> Ints:
        """Column, row and level of every cell, from 0."""
        return np.ascontiguousarray(np.indices(self.shape, dtype=np.int32).reshape(3, -1).T)

    @cached_property
    def aisle_of(self) -> Ints:
        """Every cell's aisle, and so its crane, from 0."""
        return self.grid[:, 0] // np.int32(self.columns_per_aisle)

    @cached_property
    def side_of(self) -> Ints:
        """0 for every cell on the left of its aisle, and 1 on the right."""
        return self.grid[:, 0] // np.int32(self.depth) % np.int32(2)

    @cached_property
    def is_rear(self) -> Flags:
        """Whether a cell is behind another one, which must be empty for the crane to reach it."""
        outermost = 0, self.columns_per_aisle - 1
        return np.isin(self.grid[:, 0] % self.columns_per_aisle, outermost) & (self.depth > 1)

    @cached_property
    def lane_mate(self) -> Ints:
        """The other cell of every cell's lane, or NONE in a single-deep rack."""
        if self.depth == 1:
            return np.full(self.size, NONE, dtype=np.int32)
        by_side = np.arange(self.size, dtype=np.int32).reshape(-1, 2, self.rows * self.levels)
        return by_side[:, ::-1].ravel()

    @property
    def places(self) -> int:
        """The places per bay that apply."""
        return self.places_per_bay or (self.codes.places if self.codes else 1)

    @property
    def bays_per_column(self) -> int:
        """The last bay may have fewer places than the others."""
        return -(-self.rows // self.places)

    @cached_property
    def bay_of(self) -> Ints:
        """Every cell's bay, from 0, column by column."""
        column, row, _ = self.grid.T
        return column * np.int32(self.bays_per_column) + row // np.int32(self.places)

    @cached_property
    def beam_of(self) -> Ints:
        """Every cell's pair of beams, from 0, bay by bay."""
        return self.bay_of * np.int32(self.levels) + self.grid[:, 2]

    @cached_property
    def cell_heights(self) -> Floats:
        heights = self.level_heights or [self.cell_height] * self.levels
        return np.array(heights, dtype=np.float64)[self.grid[:, 2]]

    @cached_property
    def positions(self) -> Floats:
        """x, y and z of every cell's middle."""
        column, row, level = self.grid.T + 1
        aisles_passed = self.aisle_of + self.side_of
        x = (column - 0.5) * self.cell_width + aisles_passed * self.aisle_width
        y = self.start_width + (row - 0.5) * self.cell_length
        z = (level - 0.5) * self.cell_height
        if self.level_heights:
            z = np.cumsum(self.level_heights)[level - 1] - self.cell_heights / 2
        return np.column_stack([x, y, z])

    @property
    def length(self) -> float:
        """Of the rack itself, without the clearance at its ends."""
        return self.rows * self.cell_length

    @property
    def height(self) -> float:
        return sum(self.level_heights) if self.level_heights else self.levels * self.cell_height

    @property
    def input_point(self) -> tuple[float, float]:
        """y and z of the point where loads enter each aisle."""
        return self._io_point(self.input_end)

    @property
    def output_point(self) -> tuple[float, float]:
        """y and z of the point where loads leave each aisle."""
        return self._io_point(self.output_end)

    def _io_point(self, end: str) -> tuple[float, float]:
        return 0.0 if end == "first" else self.length + 2 * self.start_width, self.io_height

    @cached_property
    def input_times(self) -> Floats:
        """One-way crane time from the input point to every cell."""
        return self.times_between(self.input_point, self.positions[:, 1:]) + self.reach_times

    @cached_property
    def output_times(self) -> Floats:
        """One-way crane time from every cell to the output point."""
        return self.times_between(self.positions[:, 1:], self.output_point) + self.reach_times

    @cached_property
    def reach_times(self) -> Floats:
        """e / 2 for a rear cell. It counts on the way there and again on the way back."""
        return np.where(self.is_rear, self.rear_handling / 2, 0.0)

    @property
    def relocation_time(self) -> float:
        """R = 2 h + 2 (the run of one row): the time to set a front load aside."""
        return 2 * self.handling + 2 * float(self.times_between((0, 0), (self.cell_length, 0)))

    @cached_property
    def travel_times(self) -> Floats:
        """T: every cell's mean one-way time, over a put-away and a retrieval.

        A load behind another SKU takes longer: see `Objective.travel_times`.
        """
        return (self.input_times + self.output_times) / 2

    @property
    def combines_jobs(self) -> bool:
        """Whether one trip of a crane may serve several jobs."""
        return self.cycles == "dual" or self.crane_loads > 1

    @property
    def return_time(self) -> float:
        """The empty run from the output point to the input point, 0 if they are the same."""
        return float(self.times_between(self.output_point, self.input_point))

    @cached_property
    def cycle_times(self) -> Floats:
        """The mean single cycle to every cell: there, pick up, back, set down."""
        return 2 * self.travel_times + 2 * self.handling

    def leg_times(self, origins: Any, targets: Any) -> Floats:
        """The travel time between cells (m - 1) of one aisle."""
        run = self.times_between(self.positions[origins, 1:], self.positions[targets, 1:])
        return run + self.reach_times[origins] + self.reach_times[targets]

    def times_between(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """The travel time between points (y, z) of one aisle."""
        apart = np.abs(np.subtract(origins, targets))
        return self.crane_times(apart[..., 0], apart[..., 1])

    def crane_times(self, metres_along: Floats, metres_up: Floats) -> Floats:
        along = _axis_time(metres_along, self.speed_along, self.acceleration_along)
        up = _axis_time(metres_up, self.speed_up, self.acceleration_up)
        return along + up if self.travel == "sequential" else np.maximum(along, up)


def _axis_time(distance: Floats, speed: float, acceleration: float | None) -> Floats:
    if acceleration is None:
        return distance / speed
    reaches_full_speed = distance >= speed**2 / acceleration
    cruising = distance / speed + speed / acceleration
    return np.where(reaches_full_speed, cruising, 2 * np.sqrt(distance / acceleration))
