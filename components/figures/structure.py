"""The rack itself in 3D: the floor, uprights and beams, and the cranes at their I/O points."""

import math

import numpy as np

from components.figures.cranes_3d import standing_cranes
from components.figures.scene import Scene
from components.figures.shapes import cell_boxes, corners, lines, solids
from components.figures.style import IO_COLOUR, Figure
from solver.model.rack import Flags, Floats, Rack

# The colours of uprights and of beams.
_STEEL, _PALE_STEEL = ("#5d7a99", "#b4c1ce"), ("#8fa1b3", "#c0cbd6")
# Below this scale a bar would be thinner than a pixel, and a line is drawn.
_BAR_METRES, _BAR_SCALE = 0.08, 12
# Lines closer than this on the screen would hide the loads.
_BAY_PIXELS, _BEAM_PIXELS = 34, 7
_UNDERSIDE = np.array([0, 4, 6, 2, 0])


def structure_traces(scene: Scene, has_cranes: bool = True) -> list[Figure]:
    rack, cells = scene.rack, scene.cells
    (left, front, floor), (right, back, _) = scene.low, scene.high
    sunk = floor - np.array([0.012, 0.006]) * (scene.high - scene.low).max()
    half = rack.aisle_width / 2
    ground = np.array([[(left, front, sunk[0]), (right, back, sunk[0])]])
    middles = scene.aisle_middle(scene.aisles)
    aisles = np.array([[(x - half, front, sunk[1]), (x + half, back, sunk[1])] for x in middles])
    upright, beam = _STEEL if scene.pixels_per_metre >= _BAR_SCALE else _PALE_STEEL
    rail = max(0.04, 0.6 / scene.pixels_per_metre)
    rails = np.array([[(x - rail, front, sunk[1]), (x + rail, back, floor)] for x in middles])
    feet = np.array([(x, rack.input_point[0], scene.io_height + 0.45) for x in middles])
    is_whole = has_cranes and scene.look.level is None
    fixed = [
        solids(ground, "Floor", color="#e1e8ee"),
        solids(aisles, "Aisles", color="#f5f8fa"),
        _steel(scene, _uprights(scene, cells), upright, "Uprights"),
        _steel(scene, _beams(scene, cells), beam, "Beams"),
        solids(rails, "Rails", color=_STEEL[1]),
    ]
    look = scene.look
    if not look.solid or look.changes_only or look.colour_by == "turnover":
        # The picture is about a few loads, so the page draws these behind all of them.
        fixed = [trace | {"meta": {"isBackdrop": True}} for trace in fixed]
    cranes = [standing_cranes(scene.crane, feet)] if is_whole else []
    return [*fixed, *_io_stations(scene), *cranes]


def _io_stations(scene: Scene) -> list[Figure]:
    """A line that joins the I/O points, and a platform in each aisle, on a post if raised."""
    (left, _, floor), right, z = scene.low, scene.high[0], scene.io_height
    spots = [(x, point.y) for point in scene.io_points for x in scene.aisle_middle(scene.aisles)]
    paths = [[(left, point.y, z), (right, point.y, z)] for point in scene.io_points]
    paths += [[(x, y, floor), (x, y, z)] for x, y in spots if z > floor]
    half = max(0.14 * scene.rack.aisle_width, 2 / scene.pixels_per_metre)
    platforms = [[(x - half, y - half, z), (x + half, y + half, z + half / 2)] for x, y in spots]
    return [
        lines(paths, IO_COLOUR, 3, "I/O line"),
        solids(np.array(platforms), "I/O points", color=IO_COLOUR),
    ]


def _steel(scene: Scene, paths: Floats, colour: str, name: str) -> Figure:
    if not (scene.pixels_per_metre >= _BAR_SCALE and len(paths)):
        return lines(paths, colour, 1.4, name)
    ends = np.sort(np.stack([paths[:, :-1], paths[:, 1:]], axis=2).reshape(-1, 2, 3), axis=1)
    return solids(ends + np.array([[-0.5], [0.5]]) * _BAR_METRES, name, color=colour)


def runs(rack: Rack, cells: Flags) -> Floats:
    """The boxes of the unbroken runs of these cells along the aisles."""
    along = cells.reshape(rack.shape).transpose(0, 2, 1).astype(np.int8)
    change = np.diff(along, prepend=0, append=0)
    (column, level, first), (_, _, end) = np.nonzero(change == 1), np.nonzero(change == -1)
    ends = (np.ravel_multi_index((column, row, level), rack.shape) for row in (first, end - 1))
    return cell_boxes(rack, *ends)


def _beams(scene: Scene, cells: Flags) -> Floats:
    """A shelf under each run of cells, and a rail over the highest."""
    rack = scene.rack
    step = math.ceil(_BEAM_PIXELS / (scene.pixels_per_metre * rack.cell_heights.mean()))
    if step > 1 and scene.look.solid:
        step = rack.levels
    above = np.pad(cells.reshape(rack.shape)[:, :, 1:], ((0, 0), (0, 0), (0, 1))).ravel()
    shelves = corners(runs(rack, cells & (rack.grid[:, 2] % step == 0)))[:, _UNDERSIDE]
    return np.concatenate([shelves, corners(runs(rack, cells & ~above))[:, _UNDERSIDE + 1]])


def _uprights(scene: Scene, cells: Flags) -> Floats:
    """On both sides of each column, between bays and wherever its height changes."""
    rack = scene.rack
    bay_pixels = scene.pixels_per_metre * rack.cell_length * rack.places
    rows_between = rack.places * math.ceil(_BAY_PIXELS / bay_pixels)
    tops = np.where(cells, rack.positions[:, 2] + rack.cell_heights / 2, 0).reshape(rack.shape)
    stacks = np.pad(tops.max(axis=2), ((0, 0), (1, 1)))
    before, after = stacks[:, :-1], stacks[:, 1:]
    is_bay_end = np.arange(rack.rows + 1) % rows_between == 0
    column, row = np.nonzero((is_bay_end & (after > 0)) | (before != after))
    top = np.maximum(before, after)[column, row]
    x = rack.positions[column * rack.rows * rack.levels, 0]
    y, floor = rack.start_width + row * rack.cell_length, np.full(len(row), scene.low[2])
    sides = (x + side * rack.cell_width / 2 for side in (-1, 1))
    return np.concatenate([np.transpose([(x, y, floor), (x, y, top)], (2, 0, 1)) for x in sides])
