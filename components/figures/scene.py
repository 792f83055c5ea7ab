"""The scene round a rack: its cameras, its scale, and the numbers of aisles, rows and levels."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from components.figures.cranes_3d import above_rack, crane_parts
from components.figures.io_points import io_points
from components.figures.look import Look
from components.figures.shapes import cell_boxes, corners, label
from components.figures.style import INK, IO_COLOUR, MUTED, Figure
from solver.model.rack import Flags, Floats, Rack

VIEWS = {"3d": "3D", "front": "Front", "top": "Top", "side": "Side"}
# The view is orthographic, so the eye has only to be outside the scene.
_EYE_DISTANCE = 40
_ROUND_STEPS = [first * 10**power for power in range(4) for first in (1, 2, 5)]
_LEAST_TILT = math.radians(25)
_IO_LABEL = {"name": "io", "bgcolor": "rgba(255,255,255,0.85)"}
_CARD_SHAPE, _LABEL_PIXELS = 1.5, 22


class Stage:
    """A box in true proportions, scaled for a card of typical shape and `pixels` high.

    In a browser, assets/16-rack-views.js scales it again for the actual card.
    """

    def __init__(self, low: Floats, high: Floats, pixels: float) -> None:
        self.low, self.high, self._pixels = low, high, max(pixels, 100)
        width, depth, height = self.high - self.low
        self._is_long = depth > width
        turn = math.radians(np.interp(depth / width, (0.6, 1.2, 4), (22, 40, 62)))
        tilt = math.radians(np.interp(height / min(width, depth), (0.1, 0.4, 1.5), (52, 42, 30)))
        self._angles = turn, tilt
        across = width * math.cos(turn) + depth * math.sin(turn)
        upright = (width * math.sin(turn) + depth * math.cos(turn)) * math.sin(tilt)
        upright += height * math.cos(tilt)
        room = np.array([_CARD_SHAPE, 1]) * self._pixels - 2 * _LABEL_PIXELS
        self.pixels_per_metre = float((room / (across, upright)).min())

    def on_screen(self, step: Floats) -> tuple[float, float]:
        """A step in metres as pixels to the right and up, in the first view."""
        (x, y, z), (turn, tilt) = step * self.pixels_per_metre, self._angles
        away = y * math.cos(turn) - x * math.sin(turn)
        return x * math.cos(turn) + y * math.sin(turn), away * math.sin(tilt) + z * math.cos(tilt)

    def layout(self, tags: list[Figure]) -> Figure:
        # Room for labels and arrows. Only the rack itself has to fit the card.
        reach = 0.5 * (self.high - self.low).max() + 60 / self.pixels_per_metre
        low, high = self.low - reach, self.high + reach
        units = (high - low) * self.pixels_per_metre * 2 / self._pixels
        cameras = self._cameras()
        scene = {
            f"{name}axis": {"range": span, "visible": False, "showspikes": False}
            for name, *span in zip("xyz", low.tolist(), high.tolist(), strict=True)
        } | {
            "aspectmode": "manual",
            "aspectratio": dict(zip("xyz", units.tolist(), strict=True)),
            "camera": cameras["3d"][0],
            "dragmode": "turntable",
            "annotations": [*tags, *self._numbers()],
        }
        outline = corners(np.array([[self.low, self.high]]))[0].tolist()
        return {"scene": scene, "meta": {"outline": outline, "cameras": cameras}}

    def _cameras(self) -> Figure:
        """Candidate cameras for each view. The page takes the one that fills the card best."""
        turn, tilt = self._angles
        broadside = math.radians(72 if self._is_long else 14)
        flatter = [
            (turn + share * (broadside - turn), tilt + share * (min(_LEAST_TILT, tilt) - tilt))
            for share in (0, 0.5, 1)
        ]
        angles: dict[str, list[tuple[float, float]]] = {
            "3d": flatter,
            "front": [(0, 0)],
            "top": [(math.pi / 2 * self._is_long, math.radians(89.9))],
            "side": [(math.pi / 2, 0)],
        }
        return {view: [_camera(*pair) for pair in pairs] for view, pairs in angles.items()}

    def _numbers(self) -> list[Figure]:
        return []


class Scene(Stage):
    """The visible part of a rack."""

    def __init__(self, rack: Rack, exists: Flags, look: Look) -> None:
        self.rack, self.look, self.chosen = rack, look, look.cells(rack)
        self.cells = self.chosen & exists
        self._drawn = np.flatnonzero(self.cells if self.cells.any() else self.chosen)
        boxes = cell_boxes(rack, self._drawn)
        self.low, self.high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        self.aisles = np.unique(rack.aisle_of[self._drawn])
        # An odd last column faces an aisle beyond it.
        self.high[0] = max(self.high[0], self.aisle_middle(self.aisles[-1]) + rack.aisle_width / 2)
        self.low[0] = min(self.low[0], self.aisle_middle(self.aisles[0]) - rack.aisle_width / 2)
        self.io_points = io_points(rack)
        self.crane = crane_parts(rack.aisle_width, rack.cell_length, float(self.high[2]))
        self.low[1] = min(part.box[0][1] for part in self.crane)
        self.high[1] = max(self.high[1], *(point.y for point in self.io_points))
        if look.level is None:
            self.high[2] = max(self.high[2] + above_rack(self.high[2]), rack.io_height)
        super().__init__(self.low, self.high, look.pixels)

    def aisle_middle(self, aisle: Any) -> Any:
        rack = self.rack
        return (aisle + 0.5) * (rack.columns_per_aisle * rack.cell_width + rack.aisle_width)

    @property
    def io_height(self) -> float:
        """Where one level is shown alone, the I/O point is drawn on that level."""
        return self.low[2] if self.look.level is not None else self.rack.io_height

    def _numbers(self) -> list[Figure]:
        """The labels of aisles, rows and levels, on three edges of the rack.

        The page shifts them away from those edges by a few pixels, depending on the camera.
        """
        rack, names = self.rack, self.rack.labels
        (left, front, floor), (right, back, _) = self.low, self.high
        _, rows, levels = (np.unique(axis) for axis in rack.grid[self._drawn].T)
        y, z = rack.positions[rows * rack.levels, 1], rack.positions[levels, 2]
        most = int(np.clip(self.look.pixels / 56, 5, 12))
        aisle_places = [(x, front, floor) for x in self.aisle_middle(self.aisles)]
        row_places = [(right, along, floor) for along in y]
        level_places = [(left, front, up) for up in z]
        top = z[-1]
        titles = [
            _title("Aisle", "aisle", ((left + right) / 2, front, floor), "beside"),
            _title("Row", "row", (right, (front + back) / 2, floor), "beside"),
            _title("Level", "level", (left, front, top), "beyond"),
        ]
        return [
            *(
                label(point.name, (right, point.y, self.io_height), IO_COLOUR, **_IO_LABEL)
                for point in self.io_points
            ),
            *_axis("aisle", names.aisles, self.aisles, aisle_places, 2 * most),
            *_axis("level", names.levels, levels, level_places, most),
            *_axis("row", names.rows, rows, row_places, most),
            *(titles if self.look.names_axes else []),
        ]


def _camera(turn: float, tilt: float) -> Figure:
    eye = math.sin(turn) * math.cos(tilt), -math.cos(turn) * math.cos(tilt), math.sin(tilt)
    return {
        "eye": {axis: _EYE_DISTANCE * part for axis, part in zip("xyz", eye, strict=True)},
        "up": {"x": 0, "y": 0, "z": 1},
        "center": {"x": 0, "y": 0, "z": 0},
        "projection": {"type": "orthographic"},
    }


def _axis(
    axis: str, names: Sequence[str], indices: np.ndarray, places: list[Any], most: int
) -> list[Figure]:
    """Both ends and even steps between. Where labels collide the page keeps the earlier ones."""
    last = len(indices) - 1
    step = next(step for step in _ROUND_STEPS if step * most > last)
    between = range(step - 1, last, step)
    order = dict.fromkeys([0, last, *between[1::2], *between[::2]])
    return [label(str(names[indices[n]]), places[n], INK, name=axis) for n in order]


def _title(text: str, axis: str, point: tuple[float, float, float], stands: str) -> Figure:
    """It `stands` beside the numbers, or beyond the last."""
    return label(text, point, MUTED, name=axis, stands=stands)
