"""Lines, boxes and labels in a 3D scene. A box is its lowest and its highest corner."""

import base64
import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np

from components.figures.style import INK, Figure, blend, plain
from solver.model.rack import Floats, Rack

_CORNERS = np.array([*itertools.product((0, 1), repeat=3)])
# The top, the two ends and the two sides. Nobody sees a box from below.
_FACES = (1, 3, 7, 5), (0, 1, 5, 4), (2, 3, 7, 6), (0, 1, 3, 2), (4, 5, 7, 6)
_TRIANGLES = np.array([half for a, b, c, d in _FACES for half in ((a, b, c), (a, c, d))])
TRIANGLE_SIDES = np.array([0, 0, 1, 1, 1, 1, 2, 2, 2, 2])
# The top, the ends and the sides of a box, as if lit from above.
_SHADES = ("#ffffff", 0.28), ("#000000", 0.0), ("#000000", 0.13)
# WebGL samples a colour scale at 256 points, numbered from 0.
SCALE_TOP = 255


def packed(values: np.ndarray, dtype: str) -> Figure:
    """Plotly's binary form of an array: a third of the size, and no parsing."""
    return {"dtype": dtype, "bdata": base64.b64encode(values.astype(f"<{dtype}").data).decode()}


def cell_boxes(rack: Rack, first: np.ndarray, last: np.ndarray | None = None) -> Floats:
    """The box of each of these cells, or from each `first` to its `last`."""
    half = np.empty((rack.size, 3))
    half[:] = rack.cell_width / 2, rack.cell_length / 2, 0
    half[:, 2] = rack.cell_heights / 2
    last = first if last is None else last
    return np.stack([rack.positions[first] - half[first], rack.positions[last] + half[last]], 1)


def corners(boxes: Floats) -> Floats:
    """Eight for each box."""
    return boxes[:, _CORNERS, [0, 1, 2]]


def points(places: Floats) -> Figure:
    return dict(zip("xyz", places.round(3).T.tolist(), strict=True))


def lines(paths: Any, colour: str, width: float, name: str) -> Figure:
    """`paths` are of equal length."""
    gapped = np.pad(np.asarray(paths, float), ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    return _packed_points(gapped) | {
        "type": "scatter3d",
        "mode": "lines",
        "name": name,
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
    }


def solids(boxes: Floats, name: str, **options: Any) -> Figure:
    faces = (_TRIANGLES + len(_CORNERS) * np.arange(len(boxes))[:, None, None]).reshape(-1, 3)
    dtype = "u2" if faces.max() < 2**16 else "u4"
    return _packed_points(corners(boxes)) | {
        "type": "mesh3d",
        "name": name,
        **{axis: packed(part, dtype) for axis, part in zip("ijk", faces.T, strict=True)},
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0},
        "hoverinfo": "skip",
        **options,
    }


def shaded_solids(boxes: Floats, name: str, palette: list[str], indices: np.ndarray) -> Figure:
    scale = {"intensitymode": "cell", "cmin": -0.5, "cmax": SCALE_TOP + 0.5, "showscale": False}
    return solids(boxes, name, **scale, **shading(palette, indices))


def shading(palette: list[str], indices: np.ndarray) -> Figure:
    """The part of `shaded_solids` that gives each box its colour."""
    return {
        "intensity": packed((len(_SHADES) * indices[:, None] + TRIANGLE_SIDES).ravel(), "u1"),
        "colorscale": exact_scale([blend(c, *shade) for c in palette for shade in _SHADES]),
    }


def exact_scale(palette: list[str]) -> list[list[Any]]:
    """The colour scale on which the number n is exactly the nth colour."""
    return [*([n / SCALE_TOP, colour] for n, colour in enumerate(palette)), [1, palette[-1]]]


def label(text: str, point: Iterable[float], colour: str = INK, **options: Any) -> Figure:
    """An annotation of the scene, which no load can hide."""
    return dict(zip("xyz", (round(float(part), 3) for part in point), strict=True)) | {
        "text": plain(text),
        "showarrow": False,
        "font": {"color": colour, "size": 12},
        "borderpad": 0,
        **options,
    }


def tag(text: str, point: Iterable[float], colour: str = INK, **options: Any) -> Figure:
    """A label above a point, readable in front of anything."""
    ground = {"yanchor": "bottom", "bgcolor": "rgba(255,255,255,0.88)", "borderpad": 2}
    return label(text, point, colour, **ground | options)


def _packed_points(places: Floats) -> Figure:
    parts = places.reshape(-1, 3).T
    return {axis: packed(part, "f4") for axis, part in zip("xyz", parts, strict=True)}
