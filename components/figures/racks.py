"""A plan in 3D.

Each trace of loads has its other colourings in `meta.paints`, so that the page can switch between
them without asking the server. Demand is the exception, because it also changes the loads' sizes.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from components.figures.arrows import find_drawing, move_tags
from components.figures.colours import Paint, category_keys, demand_of, heat_of, paint
from components.figures.faces import faces_figure
from components.figures.hover import hover_texts
from components.figures.look import Look, colourings_of, marks_of
from components.figures.rules import area_drawing, limit_drawing, rule_areas
from components.figures.scene import Scene
from components.figures.shapes import (
    SCALE_TOP,
    TRIANGLE_SIDES,
    cell_boxes,
    exact_scale,
    packed,
    points,
    shaded_solids,
    shading,
)
from components.figures.structure import structure_traces
from components.figures.style import INK, UNGROUPED, Figure, Mark, figure
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints, Rack

__all__ = ["Look", "marks_of", "rack_figure"]

_TracesAndTags = tuple[list[Figure], list[Figure]]
_LEAST_MARK, _CLEAR_MARK, _LARGEST_MARK = 1.6, 5.6, 26
# Among more loads than this, pallets are too small to be seen.
_MANY = 1_000
_MOST_SLOW_MOVERS = 3_000
# Coloured by demand, loads below this heat get small marks, and the slowest box has this size.
_WARM, _COLD_BOX = 0.25, 0.3


def rack_figure(problem: Problem, plan: Ints, look: Look) -> Figure:
    """The loads in full colour come first, then the muted ones. Loads at NONE are left out."""
    if look.flat:
        return faces_figure(problem, plan, look.aisle, look)
    rack, space, marks = problem.rack, problem.space, look.marks or marks_of(problem.goods)
    scene, taken = Scene(rack, space.exists, look), np.zeros(rack.size, dtype=bool)
    taken[plan[plan != NONE]] = True
    areas = rule_areas(rack, problem.rules, marks, problem)
    return assembled(
        scene,
        _load_traces(scene, problem, plan, marks),
        find_drawing(scene, problem, plan),
        ([], move_tags(scene)),
        area_drawing(scene, areas, space.blocked & space.exists, taken),
        limit_drawing(scene, problem.rules),
    )


def hides_slow_movers(problem: Problem, look: Look) -> bool:
    """So many would cover the fast movers, and take seconds to draw."""
    is_whole_rack = look.aisle is None and look.level is None and not look.changes_only
    return look.colour_by == "turnover" and is_whole_rack and len(problem.loads) > _MOST_SLOW_MOVERS


def switchable_colourings(problem: Problem, look: Look) -> list[str]:
    """The colourings that the figure for this `look` can show, its own included."""
    if look.flat or look.colour_by == "turnover":
        return [look.colour_by]
    others = [name for name in colourings_of(problem) if name != "turnover"]
    return [*dict.fromkeys([look.colour_by, *others])]


def assembled(
    scene: Scene, loads: list[Figure], *drawings: _TracesAndTags, has_cranes: bool = True
) -> Figure:
    traces = [
        *loads,
        *structure_traces(scene, has_cranes),
        *(one for some, _ in drawings for one in some),
    ]
    return figure(
        with_uids(traces),
        **scene.layout([tag for _, tags in drawings for tag in tags]),
        margin=dict.fromkeys("lrtb", 0),
        showlegend=False,
    )


def with_uids(traces: list[Figure]) -> list[Figure]:
    """Without one, Plotly reuses the mesh that had the same index before, with its old colours."""
    return [
        one | {"uid": f"{''.join(filter(str.isalpha, one['name']))}{n}"}
        for n, one in enumerate(traces)
    ]


def _load_traces(
    scene: Scene, problem: Problem, plan: Ints, marks: Mapping[str, Mark]
) -> list[Figure]:
    look, texts = scene.look, hover_texts(problem, plan)
    shown = (plan != NONE) & scene.chosen[plan]
    if look.changes_only:
        shown &= look.in_full_colour(problem, plan)
    if look.colour_by == "turnover":
        heat = heat_of(demand_of(problem))
        bright, sizes = heat >= _WARM, _COLD_BOX + (0.94 - _COLD_BOX) * np.sqrt(heat)
        if hides_slow_movers(problem, look):
            shown &= bright
    else:
        bright = look.in_full_colour(problem, plan)
        sizes = np.where(bright, 0.88, 0.74)
    paints = {
        name: paint(problem, plan, replace(look, colour_by=name, marks=marks))
        for name in switchable_colourings(problem, look)
    }
    shapes = np.array([marks.get(key, UNGROUPED).shape for key in category_keys(problem)])
    # Every load is a square, but for a mixed one and for the categories whose colours are alike.
    is_mixed = np.bincount(problem.loads.entry_load) > 1
    shape = np.where(is_mixed, "circle", shapes[problem.loads.category])
    traces = []
    for is_bright in (True, False):
        if not len(members := np.flatnonzero(shown & (bright == is_bright))):
            continue
        own = {name: Paint(palette, index[members]) for name, (palette, index) in paints.items()}
        hovers = [texts[load] for load in members.tolist()]
        # The few busy loads of a large rack are boxes, so that they stand out from the marks.
        if look.solid or (
            is_bright and look.colour_by == "turnover" and len(problem.loads) > _MANY
        ):
            heights = problem.loads.height[members] * (look.colour_by != "turnover")
            trace = _boxes(scene.rack, plan[members], heights, sizes[members], own, hovers)
        else:
            trace = _marks(scene, plan[members], shape[members].tolist(), is_bright, own, hovers)
        trace["meta"]["painted"] = look.colour_by
        for path, value in trace["meta"]["paints"][look.colour_by].items():
            owner, _, name = path.rpartition(".")
            (trace[owner] if owner else trace)[name] = value
        traces.append(trace | {"name": "Loads" if is_bright else "Stock"})
    if not look.solid and 0 < shown.sum() <= _MANY:
        traces.append(_pallets(scene.rack, plan[shown]))
    return traces


def _pallets(rack: Rack, cells: Ints) -> Figure:
    boxes = cell_boxes(rack, cells)
    boxes[:, 1, 2] = boxes[:, 0, 2] + 0.12 * rack.cell_heights[cells]
    boxes[:, :, :2] += np.array([[0.05], [-0.05]]) * (rack.cell_width, rack.cell_length)
    return shaded_solids(boxes, "Pallets", ["#c9a26b"], np.zeros(len(cells), int))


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
            "cmax": SCALE_TOP,
        },
        "text": hovers,
        "hoverinfo": "text",
        "meta": {
            "mark": {"metres": metres, "pixels": (least, _LARGEST_MARK)},
            "paints": {
                name: {
                    "marker.color": packed(index, "u1"),
                    "marker.colorscale": exact_scale(palette),
                }
                for name, (palette, index) in paints.items()
            },
        },
    }


def _boxes(
    rack: Rack,
    cells: Ints,
    heights: Floats,
    sizes: Floats,
    paints: Mapping[str, Paint],
    hovers: list[str],
) -> Figure:
    """Each box stands on its beam, and has the load's height if that is known.

    `sizes` are shares of the bin's width.
    """
    boxes = cell_boxes(rack, cells)
    room = boxes[:, 1] - boxes[:, 0]
    margin = room[:, :2] * (1 - sizes[:, None]) / 2
    boxes[:, 0, :2] += margin
    boxes[:, 1, :2] -= margin
    usual = room[:, 2] * 0.95 * sizes
    tall = np.where(heights > 0, heights.clip(0.3 * room[:, 2], 0.94 * room[:, 2]), usual)
    boxes[:, 1, 2] = boxes[:, 0, 2] + tall
    shaded = {name: shading(*one) for name, one in paints.items()}
    # Plotly wants a text for every triangle, so the page shows these itself.
    meta = {"paints": shaded, "hovers": hovers, "triangles": len(TRIANGLE_SIDES)}
    return shaded_solids(boxes, "", *next(iter(paints.values()))) | {
        "hoverinfo": "none",
        "meta": meta,
    }
