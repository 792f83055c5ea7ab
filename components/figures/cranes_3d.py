"""A stacker crane as boxes."""

from typing import NamedTuple

import numpy as np

from components.figures.shapes import shaded_solids
from components.figures.style import Figure
from solver.model.rack import Floats

CRANE_COLOURS = ["#ffc400", "#17498a"]
_YELLOW, _BLUE = 0, 1


class CranePart(NamedTuple):
    """`box` is in metres from the foot of the carriage. A part that `lifts` rises with that."""

    box: list[list[float]]
    colour: int
    lifts: bool


def crane_parts(aisle_width: float, bin_length: float, height: float) -> list[CranePart]:
    """The chassis, the mast, its head and the carriage. A high rack gets a stouter crane."""
    half, reach = max(0.25 * aisle_width, 0.15), max(bin_length / 2, height / 50)
    mast, top = max(0.09, height / 60), height + above_rack(height)
    back = -reach - 2 * mast
    chassis = [[-half / 2, back - mast, 0], [half / 2, reach, 2 * mast]]
    head = [[-2 * mast, back - mast, top - 2 * mast], [2 * mast, mast - reach, top]]
    return [
        CranePart(chassis, _BLUE, False),
        CranePart([[-mast, back, 0], [mast, -reach, top - mast]], _BLUE, False),
        CranePart(head, _YELLOW, False),
        CranePart([[-half, -reach, -1.5 * mast], [half, reach, 0]], _YELLOW, True),
    ]


def above_rack(height: float) -> float:
    """The mast is higher than the rack, so that a crane can be seen in any aisle."""
    return height / 7


def standing_cranes(parts: list[CranePart], feet: Floats) -> Figure:
    """`feet` has the foot of each crane's carriage."""
    boxes, lifts = np.array([part.box for part in parts]), [part.lifts for part in parts]
    shifts = feet[:, None, :] * np.array([(1, 1, one) for one in lifts])
    colours = np.tile([part.colour for part in parts], len(feet))
    placed = (boxes + shifts[:, :, None, :]).reshape(-1, 2, 3)
    return shaded_solids(placed, "Cranes", CRANE_COLOURS, colours)
