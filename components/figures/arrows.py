"""Highlights in a 3D rack: arrows for moves, and rings round the results of Find."""

import numpy as np

from components.figures.hover import found_cell, found_loads
from components.figures.io_points import IoPoint
from components.figures.scene import Scene
from components.figures.shapes import label, points, tag
from components.figures.style import ALERT, INK, Figure
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

_MOST_FOUND, _MOST_NAMED, _MOST_NAMED_MOVES = 100, 3, 1


def move_tags(scene: Scene) -> list[Figure]:
    """Arrows are annotations, so no load hides them. The page turns them with the camera."""
    moves = [m for m in scene.look.arrows if any(c != NONE and scene.cells[c] for c in m)]
    tags = []
    for origin, target in moves:
        start = _arrow_end(scene, origin, target, scene.io_points[0])
        end = _arrow_end(scene, target, origin, scene.io_points[-1])
        right, up = scene.on_screen(start - end)
        arrow = {"showarrow": True, "ax": right, "ay": -up, "tail": start.tolist()}
        tags += [
            label(
                "", end, arrowcolor=colour, arrowwidth=width, arrowsize=size, arrowhead=2, **arrow
            )
            for colour, width, size in (("#ffffff", 4.5, 0.7), (INK, 2, 1.2))
        ]
        if len(moves) <= _MOST_NAMED_MOVES:
            for cell, stop, is_upper in ((origin, start, up > 0), (target, end, up <= 0)):
                name = "I/O point" if cell == NONE else scene.rack.bins[cell]
                anchor, shift = ("bottom", 5) if is_upper else ("top", -5)
                tags.append(tag(name, stop, bordercolor=INK, yanchor=anchor, yshift=shift))
    return tags


def _arrow_end(scene: Scene, cell: int, other: int, io_point: IoPoint) -> Floats:
    """For NONE: the I/O point of the aisle that the `other` end is in."""
    if cell == NONE:
        x = scene.aisle_middle(scene.rack.aisle_of[other])
        return np.array([x, io_point.y, scene.io_height])
    return scene.rack.positions[cell]


def find_drawing(scene: Scene, problem: Problem, plan: Ints) -> tuple[list[Figure], list[Figure]]:
    rack, text = scene.rack, scene.look.find
    found = found_loads(problem, plan, text).items()
    names = {int(plan[load]): f"{name} at {rack.bins[plan[load]]}" for load, name in found}
    if not names and text.strip() and (cell := found_cell(rack, text)) != NONE:
        names = {
            cell: f"{rack.bins[cell]} is {'empty' if problem.space.exists[cell] else 'not a bin'}"
        }
    cells = [cell for cell in names if scene.cells[cell]][:_MOST_FOUND]
    if not cells:
        return [], []
    rings = points(rack.positions[cells]) | {
        "type": "scatter3d",
        "mode": "markers",
        "name": "Found",
        "marker": {"size": 16, "symbol": "circle-open", "color": ALERT},
        "hoverinfo": "skip",
    }
    arrow = {"showarrow": True, "arrowcolor": ALERT, "arrowwidth": 1.5, "ax": 0}
    return [rings], [
        tag(names[cell], rack.positions[cell], ALERT, ay=-44 - 20 * turn, **arrow)
        for turn, cell in enumerate(cells[:_MOST_NAMED])
    ]
