"""Every design that gives the places, with its size, crane load and cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.cranes import fem_cycles
from solver.model.errors import InputError
from solver.model.limits import MAX_AXIS_CELLS
from solver.model.notices import Notice, Remedy
from solver.model.rack import Flags, Floats, Rack
from solver.studies.results import DesignRow, Need
from solver.studies.sizing.cycles import mean_trips, seconds_per_hour
from solver.studies.sizing.options import DEPTH_NAMES, SizingOptions

MOST_AISLES = 200
# Fifteen levels of 1.6 m fit under 24 m, although their product in floating point is larger.
_SLACK = 1 + 1e-9
_LIMITS = {
    "max_height": ("the height limit", "m"),
    "max_length": ("the length limit", "m"),
    "max_width": ("the width limit", "m"),
    "utilisation": ("the highest crane load", "%"),
}


class Shapes(NamedTuple):
    depth: np.ndarray
    aisles: np.ndarray
    rows: np.ndarray
    levels: np.ndarray


def plain_rack(rack: Rack) -> Rack:
    """The crane, bin size and I/O point of a rack. Unequal levels count with their mean height."""
    height = rack.height / rack.levels if rack.level_heights else rack.cell_height
    return replace(
        rack, cell_height=height, level_heights=None, codes=None, beam_limit=None, bay_limit=None
    )


def rack_of(like: Rack, design: DesignRow) -> Rack:
    """Raises InputError if it has more bins than can be planned."""
    depth, rows, levels = design["depth"], design["rows"], design["levels"]
    return replace(
        like, columns=2 * depth * design["aisles"], rows=rows, levels=levels, depth=depth
    )


def shapes_for(places: int, options: SizingOptions, most_levels: int = MAX_AXIS_CELLS) -> Shapes:
    """Each depth, number of aisles and number of levels, with the fewest rows for the places."""
    found = []
    for depth in sorted({*map(int, options.depths or DEPTH_NAMES)}):
        for aisles in range(1, MOST_AISLES + 1):
            per_face = -(-places // (2 * depth * aisles))
            levels = np.arange(1, most_levels + 1)
            rows = -(-per_face // levels)
            found.append(np.broadcast_arrays(depth, aisles, rows, levels))
    shapes = np.concatenate(found, axis=1)
    return Shapes(*shapes[:, shapes[2] <= MAX_AXIS_CELLS])


class Designs:
    """The arrays have an entry for each design."""

    def __init__(self, rack: Rack, need: Need, options: SizingOptions, shapes: Shapes) -> None:
        self.rack, self.options, self.shapes = rack, options, shapes
        depth, aisles, rows, levels = shapes
        self.bins = 2 * depth * aisles * rows * levels
        self.length, self.height = rows * rack.cell_length, levels * rack.cell_height
        self.width = aisles * (2 * depth * rack.cell_width + rack.aisle_width)
        self.area = np.round(self.length * self.width, 6)
        self.trips = mean_trips(rack, depth, rows, levels, options.fill)
        flows = need["inbound_per_hour"], need["outbound_per_hour"]
        self.load = seconds_per_hour(rack, self.trips, *flows) / (3600 * aisles)
        self.cost: Floats | None = None
        if prices := options.prices:
            self.cost = (np.array(prices) @ np.array([aisles, self.bins, self.area])).round(6)
        self._values = dict(
            zip(_LIMITS, (self.height, self.length, self.width, self.load), strict=True)
        )

    @classmethod
    def within_height(cls, rack: Rack, need: Need, options: SizingOptions) -> "Designs":
        """Raises InputError if none of them keeps all limits."""
        levels = min((options.max_height or np.inf) * _SLACK / rack.cell_height, MAX_AXIS_CELLS)
        shapes = shapes_for(need["places"], options, int(levels))
        if len(shapes.rows) and (designs := cls(rack, need, options, shapes)).keeping().any():
            return designs
        raise InputError(cls(rack, need, options, shapes_for(need["places"], options))._obstacle())

    def keeping(self, *ignored: str) -> Flags:
        """Whether a design reaches the I/O point, and keeps all limits but those."""
        kept = self.height * _SLACK >= self.rack.io_height
        for name, values in self._values.items():
            if name not in ignored and (limit := getattr(self.options, name)):
                kept &= values <= limit * _SLACK
        return kept

    def with_aisles(self, depth: int, aisles: int, among: Flags) -> np.ndarray:
        return np.flatnonzero(among & (self.shapes.aisles == aisles) & (self.shapes.depth == depth))

    def best_first(self, indices: np.ndarray) -> np.ndarray:
        """The cheapest, then the fewest cranes, the smallest floor area and the lowest load."""
        keys = [
            self.load,
            self.area,
            self.shapes.aisles,
            *([] if self.cost is None else [self.cost]),
        ]
        return indices[np.lexsort([key[indices] for key in keys])]

    def quickest(self, indices: np.ndarray) -> int:
        return int(indices[self.load[indices].argmin()])

    def row(self, index: int) -> DesignRow:
        depth, aisles, rows, levels = (int(one[index]) for one in self.shapes)
        length, height = float(self.length[index]), float(self.height[index])
        is_quoted = depth == self.rack.crane_loads == 1
        fem = fem_cycles(self.rack, (length, height)) if is_quoted else None
        return {
            "depth": depth,
            "aisles": aisles,
            "rows": rows,
            "levels": levels,
            "bins": int(self.bins[index]),
            "length_m": length,
            "width_m": float(self.width[index]),
            "height_m": height,
            "single_cycle_s": float(self.trips.single[index]),
            "dual_cycle_s": float(self.trips.dual[index]),
            "fem_single_cycle_s": fem.single if fem else None,
            "fem_dual_cycle_s": fem.dual if fem else None,
            "load_percent": 100 * float(self.load[index]),
            "cost": None if self.cost is None else float(self.cost[index]),
        }

    def breaches(self, index: int) -> list[str]:
        """Each limit that a design breaks, as words that follow "it"."""
        verbs = {"max_height": "high", "max_length": "long", "max_width": "wide"}
        found = []
        for name, values in self._values.items():
            if (limit := getattr(self.options, name)) and values[index] > limit * _SLACK:
                # Rounding must not make it equal to the limit.
                value = _shown(name, max(values[index], _rounded_up(name, limit * _SLACK**2)))
                fact = (
                    f"is {value} {verbs[name]}" if name in verbs else f"loads its cranes to {value}"
                )
                found.append(f"{fact}, above the limit of {_shown(name, limit)}")
        return found

    def _obstacle(self) -> Notice:
        """How far each limit would have to give, if all the others stay."""
        ways, remedies = [], []
        for name, values in self._values.items():
            kept = self.keeping(name)
            if kept.any() and (name != "utilisation" or values[kept].min() <= 1):
                least = _rounded_up(name, values[kept].min())
                limit = getattr(self.options, name)
                ways.append(
                    f"{_LIMITS[name][0]} from {_shown(name, limit)} to {_shown(name, least)}"
                )
                remedies.append(Remedy(name, f"{least:g}"))
        if ways:
            template = "No design passes. One would if you raised {ways}."
            return Notice("no_design", template, remedy=remedies, ways=", or ".join(ways))
        template = "No design of up to {most} aisles passes, and no single limit is the cause. "
        template += "The nearest, with {aisles:count aisle}, {faults}."
        if not (reachable := np.flatnonzero(self.keeping(*_LIMITS))).size:
            template = "No design reaches the I/O point, which is {height:g} m above the floor."
            return Notice("no_design", template, height=self.rack.io_height)
        nearest = self.nearest(reachable)
        faults = ", and ".join(self.breaches(nearest))
        aisles = int(self.shapes.aisles[nearest])
        return Notice("no_design", template, most=MOST_AISLES, aisles=aisles, faults=faults)

    def nearest(self, indices: np.ndarray) -> int:
        """The design whose worst figure is the smallest multiple of its limit."""
        limits = ((getattr(self.options, name), one) for name, one in self._values.items())
        shares = [values[indices] / limit for limit, values in limits if limit]
        return int(indices[np.max(shares, axis=0).argmin()])


def _rounded_up(name: str, value: float) -> float:
    steps = 1000 if name == "utilisation" else 10
    return float(np.ceil(value * steps / _SLACK) / steps)


def _shown(name: str, value: float) -> str:
    value = round(value * (100 if name == "utilisation" else 1), 1)
    return f"{value:,.6g} {_LIMITS[name][1]}"
