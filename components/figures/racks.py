"""A plan in 3D.

Each trace of loads has its other colourings in `meta.paints`, so that the page can switch between
them without asking the server.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from components.figures.arrows import find_drawing, move_tags
from components.figures.colours import Paint, category_keys, paint
from components.figures.faces import faces_figure
from components.figures.hover import hover_texts
from components.figures.look import COLOURINGS, Look, marks_of
from components.figures.rules import area_drawing, limit_drawing, rule_areas
from components.figures.scene import Scene
from components.figures.shapes import TRIANGLE_SIDES, cell_boxes, packed, points, solids
from components.figures.structure import structure_traces
from components.figures.style import INK, UNGROUPED, Figure, Mark, blend, figure
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack

__all__ = ["Look", "marks_of", "rack_figure"]

_TracesAndTags = tuple[list[Figure], list[Figure]]
# The top, the ends and the sides of a box, as if lit from above.
_SHADES = ("#ffffff", 0.28), ("#000000", 0.0), ("#000000", 0.13)
# WebGL samples a colour scale at 256 points, numbered from 0.
_SCALE_TOP = 255
_LEAST_MARK, _CLEAR_MARK, _LARGEST_MARK = 1.6, 5.6, 26


def rack_figure(problem: Problem, plan: Ints, look: Look) -> Figure:
    """The loads in full colour come first, then the muted ones. Loads at NONE are left out."""
    if look.flat:
        return faces_figure(problem, plan, look.aisle, look)
    rack, space, marks = problem.rack, problem.space, look.marks or marks_of(problem.goods)
    scene, taken = Scene(rack, space.exists, look), np.zeros(rack.size, dtype=bool)
    taken[plan[plan != NONE]] = True
    areas = rule_areas(rack, problem.rules, marks, problem)
    return _assembled(
        scene,
        _load_traces(scene, problem, plan, marks),
        find_drawing(scene, problem, plan),
        ([], move_tags(scene)),
        area_drawing(scene, areas, space.blocked & space.exists, taken),
        limit_drawing(scene, problem.rules),
    )


def _assembled(scene: Scene, loads: list[Figure], *drawings: _TracesAndTags) -> Figure:
    traces = [*loads, *structure_traces(scene), *(one for some, _ in drawings for one in some)]
    # Without a uid, Plotly reuses the mesh that had the same index before, with its old colours.
    return figure(
        [one | {"uid": f"{one['name'].replace(' ', '')}{n}"} for n, one in enumerate(traces)],
        **scene.layout([tag for _, tags in drawings for tag in tags]),
        margin=dict.fromkeys("lrtb", 0),
        showlegend=False,
    )


def _load_traces(
    scene: Scene, problem: Problem, plan: Ints, marks: Mapping[str, Mark]
) -> list[Figure]:
    look, texts = scene.look, hover_texts(problem, plan)
    shown = (plan != NONE) & scene.chosen[plan]
    bright = look.in_full_colour(problem, plan)
    paints = {
        name: paint(problem, plan, replace(look, colour_by=name, marks=marks))
        for name in COLOURINGS
    }
    shapes = np.array([marks.get(key, UNGROUPED).shape for key in category_keys(problem)])
    shape = np.where(
        np.bincount(problem.loads.entry_load) > 1, "square", shapes[problem.loads.category]
    )
    traces = []
    for is_bright in (True,) if look.changes_only else (True, False):
        if not len(members := np.flatnonzero(shown & (bright == is_bright))):
            continue
        own = {name: Paint(palette, index[members]) for name, (palette, index) in paints.items()}
        hovers = [texts[load] for load in members.tolist()]
        if look.solid:
            heights = problem.loads.height[members]
            trace = _boxes(scene.rack, plan[members], heights, is_bright, own, hovers)
        else:
            trace = _marks(scene, plan[members], shape[members].tolist(), is_bright, own, hovers)
        colouring = look.colour_by if look.colour_by in COLOURINGS else "category"
        trace["meta"]["painted"] = colouring
        for path, value in trace["meta"]["paints"][colouring].items():
            owner, _, name = path.rpartition(".")
            (trace[owner] if owner else trace)[name] = value
        traces.append(trace | {"name": "Loads" if is_bright else "Stock"})
    return traces


def _marks(
    scene: Scene,
    cells: Ints,
    shapes: list[str],
    is_bright: bool,
    paints: Mapping[str, Paint],
    hovers: list[str],
) -> Figure:
    rack = scene.rack
    spacing = min(rack.cell_width, rack.cell_length, rack.cell_heights.min())
    # Plotly draws a mark about three times its size in an orthographic scene.
    metres = float(spacing) * (0.34 if is_bright else 0.23)
    true_size = metres * scene.pixels_per_metre
    # On a small card a mark may overlap its neighbours, so as to be seen.
    least = float(np.clip(1.4 * true_size, _LEAST_MARK, _CLEAR_MARK if is_bright else 3))
    size = float(np.clip(true_size, least, _LARGEST_MARK))
    return points(rack.positions[cells]) | {
        "type": "scatter3d",
        "mode": "markers",
        "marker": {
            "size": size,
            "opacity": 1,
            "symbol": shapes[0] if len(set(shapes)) == 1 else shapes,
            "line": {"width": 1 if is_bright and size > 4 else 0, "color": INK},
            "cmin": 0,
            "cmax": _SCALE_TOP,
        },
        "text": hovers,
        "hoverinfo": "text",
        "meta": {
            "mark": {"metres": metres, "pixels": (least, _LARGEST_MARK)},
            "paints": {
                name: {"marker.color": packed(index, "u1"), "marker.colorscale": _scale(palette)}
                for name, (palette, index) in paints.items()
            },
        },
    }


def _boxes(
    rack: Rack,
    cells: Ints,
    heights: np.ndarray,
    is_bright: bool,
    paints: Mapping[str, Paint],
    hovers: list[str],
) -> Figure:
    """Each box stands on its beam, and has the load's height if that is known."""
    boxes = cell_boxes(rack, cells)
    room = boxes[:, 1] - boxes[:, 0]
    margin = room[:, :2] * (0.06 if is_bright else 0.13)
    boxes[:, 0, :2] += margin
    boxes[:, 1, :2] -= margin
    usual = room[:, 2] * (0.84 if is_bright else 0.7)
    tall = np.where(heights > 0, heights.clip(0.3 * room[:, 2], 0.94 * room[:, 2]), usual)
    boxes[:, 1, 2] = boxes[:, 0, 2] + tall
    shaded = {
        name: {
            "intensity": packed((len(_SHADES) * index[:, None] + TRIANGLE_SIDES).ravel(), "u1"),
            "colorscale": _scale([blend(c, *shade) for c in palette for shade in _SHADES]),
        }
        for name, (palette, index) in paints.items()
    }
    # Plotly wants a text for every triangle, so the page shows these itself.
    meta = {"paints": shaded, "hovers": hovers, "triangles": len(TRIANGLE_SIDES)}
    scale = {"intensitymode": "cell", "cmin": -0.5, "cmax": _SCALE_TOP + 0.5, "showscale": False}
    return solids(boxes, "", hoverinfo="none", meta=meta, **scale)


def _scale(palette: list[str]) -> list[list[Any]]:
    """The scale on which the number n is exactly the nth colour."""
    return [*([n / _SCALE_TOP, colour] for n, colour in enumerate(palette)), [1, palette[-1]]]
