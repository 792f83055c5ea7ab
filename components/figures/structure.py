"""The rack itself in 3D: frames, aisles, the entry line, rules, and the scene round them."""

import itertools
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from components.figures.style import ALERT, FRAME, INK, UNGROUPED, Figure, Mark, plain
from solver.model.cells import Block, parse_block
from solver.model.goods import category_key
from solver.model.rack import Rack
from solver.model.rules import Rules

Point = tuple[float, float, float]
Box = tuple[tuple[float, float], ...]

_EYES = {"3d": (0.5, -1.45, 1.15), "front": (0, -2, 0), "top": (0, -0.001, 2), "side": (2, 0, 0)}
CAMERAS = {
    view: {
        "eye": dict(zip("xyz", eye, strict=True)),
        "up": {"x": 0, "y": 0, "z": 1},
        "center": {"x": 0, "y": 0, "z": 0},
        "projection": {"type": "orthographic"},
    }
    for view, eye in _EYES.items()
}
# More lines than these along an axis would hide the goods.
_MOST_FRAMES, _MOST_RUNS = 5, 40
_FINELY_DRAWN_CELLS = 2500
# What an orthographic scene shows of its own units in a card of the usual shape.
_VIEW_WIDTH, _VIEW_HEIGHT = 2.45, 1.9


def block_box(rack: Rack, block: Block) -> Box:
    """The extent in metres of a block of cells."""
    first, last = (
        rack.positions[np.ravel_multi_index([span[end] for span in block], rack.shape)]
        for end in (0, -1)
    )
    half = np.array([rack.cell_width, rack.cell_length, rack.cell_height]) / 2
    return tuple(zip((first - half).tolist(), (last + half).tolist(), strict=True))


def _runs(rack: Rack, block: Block) -> list[Box]:
    """A block cut at the aisles, into its runs of columns that stand back to back."""
    runs = [[*run] for _, run in itertools.groupby(block[0], lambda column: (column + 1) // 2)]
    return [block_box(rack, (range(run[0], run[-1] + 1), *block[1:])) for run in runs]


def _extent(rack: Rack) -> tuple[float, float, float]:
    (_, width), (_, depth), (_, height) = block_box(rack, tuple(map(range, rack.shape)))
    # An odd last column faces an aisle beyond it.
    return width + (rack.aisle_width if rack.columns % 2 else 0), depth, height


def scene(rack: Rack, camera: Mapping[str, Any] | None) -> tuple[Figure, float]:
    """A scene in true proportions that fits its card, and the scene units in a metre."""
    width, depth, height = _extent(rack)
    pad = 0.05 * max(width, depth, height)
    ranges = (-pad, width + pad), (-1.5 * pad, depth + pad / 2), (-pad / 2, height + pad)
    x, y, z = (high - low for low, high in ranges)
    eye_x, eye_y, eye_z = _EYES["3d"]
    turn, tilt = math.atan2(eye_x, -eye_y), math.atan2(eye_z, math.hypot(eye_x, eye_y))
    across = x * math.cos(turn) + y * math.sin(turn)
    upright = (x * math.sin(turn) + y * math.cos(turn)) * math.sin(tilt) + z * math.cos(tilt)
    scale = min(_VIEW_WIDTH / max(across, y), _VIEW_HEIGHT / max(upright, z, 0.95 * y))
    axes = {
        f"{name}axis": {"range": span, "visible": False, "showspikes": False}
        for name, span in zip("xyz", ranges, strict=True)
    }
    return axes | {
        "aspectmode": "manual",
        "aspectratio": {"x": x * scale, "y": y * scale, "z": z * scale},
        "camera": camera or CAMERAS["3d"],
        "dragmode": "turntable",
    }, scale


def structure_traces(rack: Rack) -> list[Figure]:
    width, depth, height = _extent(rack)
    runs = _runs(rack, tuple(map(range, rack.shape)))
    rows = _thinned(rack.rows, _MOST_FRAMES) * rack.cell_length + rack.start_width
    levels = (
        _thinned(rack.levels, _MOST_FRAMES if rack.size <= _FINELY_DRAWN_CELLS else 1)
        * rack.cell_height
    )
    paths: list[list[Point]] = []
    for (left, right), _, _ in runs[:: math.ceil(len(runs) / _MOST_RUNS)]:
        front = rack.start_width
        paths += [[(x, y, 0), (x, y, height)] for x in (left, right) for y in rows]
        corners = (left, front), (right, front), (right, depth), (left, depth), (left, front)
        paths += [[(x, y, z) for x, y in corners] for z in levels]

    starts = [box[0][1] for box in runs[: (rack.columns + 1) // 2]]
    aisles = [((x, x + rack.aisle_width), (0.0, depth), (0.0, 0.0)) for x in starts]
    return [
        _solids(aisles, "#dde6ee", 0.6, "Aisles"),
        _lines(paths, FRAME, 1.5, "Frames"),
        _lines([[(0, 0, 0), (width, 0, 0)]], INK, 6, "Entry line"),
    ]


def rule_traces(rack: Rack, rules: Rules, marks: Mapping[str, Mark]) -> list[Figure]:
    traces = []
    if blocked := [box for text in rules.blocked for box in _runs(rack, parse_block(text, rack))]:
        traces.append(_solids(blocked, "#3b4652", 0.28, "Blocked"))
        traces.append(_lines(_edges(blocked), "#3b4652", 2, "Blocked"))
    for name, texts in rules.zones.items():
        boxes = [block_box(rack, parse_block(text, rack)) for text in texts]
        colour = marks.get(category_key(name), UNGROUPED).colour
        traces.append(_lines(_edges(boxes), colour, 5, "Zone"))
    for level in rules.level_limits:
        whole_level = range(rack.columns), range(rack.rows), range(level - 1, level)
        (left, right), (front, back), heights = block_box(rack, whole_level)
        z = sum(heights) / 2
        corners = (left, back), (left, front), (right, front), (right, back), (left, back)
        traces.append(_lines([[(x, y, z) for x, y in corners]], ALERT, 3, "Mass limit"))
    return traces


def labels(rack: Rack, rules: Rules) -> list[Figure]:
    width, depth, _ = _extent(rack)
    found = [label("Entry", (width / 2, 0, 0), yanchor="top", yshift=-6)]
    for name, texts in rules.zones.items():
        for (left, right), (_, back), (_, top) in (
            block_box(rack, parse_block(t, rack)) for t in texts[:1]
        ):
            found.append(label(f"Zone: {name}", ((left + right) / 2, back, top)))
    for level, kilograms in rules.level_limits.items():
        point = 0.75 * width, depth, (level - 0.5) * rack.cell_height
        found.append(label(f"Level {level} ≤ {kilograms:g} kg", point, ALERT))
    return found


def _thinned(cells: int, most: int) -> np.ndarray:
    """Cell boundaries at even steps, with both ends."""
    return np.array([*range(0, cells, math.ceil(cells / most)), cells])


def _edges(boxes: Iterable[Box]) -> list[list[Any]]:
    pairs = [(a, a | bit) for a in range(8) for bit in (1, 2, 4) if not a & bit]
    corners = ([*itertools.product(*box)] for box in boxes)
    return [[corner[a], corner[b]] for corner in corners for a, b in pairs]


def _coordinates(points: Iterable[Any]) -> Figure:
    listed = [*points]
    return {
        name: [None if point is None else round(float(point[axis]), 3) for point in listed]
        for axis, name in enumerate("xyz")
    }


def _lines(paths: Iterable[list[Any]], colour: str, width: float, name: str) -> Figure:
    return _coordinates(point for path in paths for point in (*path, None)) | {
        "type": "scatter3d",
        "mode": "lines",
        "name": name,
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
    }


def _solids(boxes: Iterable[Box], colour: str, opacity: float, name: str) -> Figure:
    faces = (0, 2, 6, 4), (1, 3, 7, 5), (0, 1, 3, 2), (4, 5, 7, 6), (0, 1, 5, 4), (2, 3, 7, 6)
    points: list[Any] = []
    triangles = []
    for box in boxes:
        is_flat = box[2][0] == box[2][1]
        for a, b, c, d in np.array(faces[:1] if is_flat else faces) + len(points):
            triangles += [(a, b, c), (a, c, d)]
        points += itertools.product(*box)
    return _coordinates(points) | {
        "type": "mesh3d",
        "name": name,
        **dict(zip("ijk", np.array(triangles).T.tolist(), strict=True)),
        "color": colour,
        "opacity": opacity,
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0},
        "hoverinfo": "skip",
    }


def label(text: str, point: Iterable[float], colour: str = INK, **options: Any) -> Figure:
    """An annotation of the scene, which no good can hide."""
    return dict(zip("xyz", point, strict=True)) | {
        "text": plain(text),
        "showarrow": False,
        "yanchor": "bottom",
        "font": {"color": colour, "size": 13},
        "bgcolor": "rgba(255,255,255,0.8)",
        **options,
    }
