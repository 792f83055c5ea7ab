"""The colour of every load: by category, turnover or mass, and muted for stock that stays."""

from typing import NamedTuple

import numpy as np
from plotly.colors import sample_colorscale, unlabel_rgb

from components.figures.look import Look, marks_of
from components.figures.style import INK, OTHER_COLOUR, UNGROUPED, blend
from solver.model.goods import category_key
from solver.model.problem import Problem
from solver.model.rack import Ints

SCALE = [
    "#" + bytes(map(int, unlabel_rgb(colour))).hex()
    for colour in sample_colorscale("Viridis_r", np.linspace(0.04, 1, 24))
]
_FADED, _MUTING = "#dfe4e9", ("#dde3e9", 0.74)


class Paint(NamedTuple):
    """A palette, and for each load the index of its colour."""

    palette: list[str]
    indices: np.ndarray


def load_colours(problem: Problem, plan: Ints, look: Look) -> list[str]:
    palette, index = paint(problem, plan, look)
    return [palette[n] for n in index.tolist()]


def paint(problem: Problem, plan: Ints, look: Look) -> Paint:
    if look.colour_by in ("turnover", "mass"):
        values = getattr(problem.loads, look.colour_by)
        ordered = np.sort(values)
        # By rank: on a linear scale, a few large values would give all the rest one colour.
        rank = (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2
        palette, index = SCALE, (rank / len(values) * len(SCALE)).astype(int)
    else:
        palette, index = _by_category(problem, look)
    muted = [blend(colour, *_MUTING) for colour in palette]
    return Paint(palette + muted, index + len(palette) * ~look.in_full_colour(problem, plan))


def category_keys(problem: Problem) -> list[str]:
    """To be indexed by `loads.category`, whose NONE is the last."""
    return [*map(category_key, problem.loads.category_names), ""]


def _by_category(problem: Problem, look: Look) -> Paint:
    marks, keys = look.marks or marks_of(problem.goods), category_keys(problem)
    colours = [marks.get(key, UNGROUPED).colour for key in keys]
    if look.only is not None and look.only in marks:
        own = marks[look.only].colour
        alone = INK if own == OTHER_COLOUR else own
        colours = [alone if key == look.only else _FADED for key in keys]
    palette, index = np.unique(colours, return_inverse=True)
    return Paint(palette.tolist(), index[problem.loads.category])
