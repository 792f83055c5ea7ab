"""The colour of every load: by category, demand, mass or class, and muted for stock that stays."""

import math
from typing import NamedTuple

import numpy as np
from plotly.colors import hex_to_rgb, label_rgb, sample_colorscale, unlabel_rgb

from components.figures.look import Look, marks_of
from components.figures.style import INK, OTHER_COLOUR, UNGROUPED, Mark, blend, class_marks
from solver.model.goods import category_key
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints


def _sampled(scale: str | list[str], start: float) -> list[str]:
    colours = sample_colorscale(scale, np.linspace(start, 1, 24))
    return ["#" + bytes(map(int, unlabel_rgb(colour))).hex() for colour in colours]


# For mass, from light to heavy.
SCALE = _sampled("Viridis_r", 0.04)
# For demand, from slow to busy.
_HEAT_STOPS = "#e3e8ee", "#fde9a9", "#fdb04a", "#f0642a", "#c81e1e", "#8a0b22"
HEAT = _sampled([label_rgb(hex_to_rgb(colour)) for colour in _HEAT_STOPS], 0)
_FADED, _MUTING = "#dfe4e9", ("#dde3e9", 0.8)
# The busiest tenth of the loads get the upper half of the heat scale, but no more than this many.
_HOT_SHARE, _MOST_HOT = 0.1, 250


class Paint(NamedTuple):
    """A palette, and for each load the index of its colour."""

    palette: list[str]
    indices: np.ndarray


def load_colours(problem: Problem, plan: Ints, look: Look) -> list[str]:
    palette, index = paint(problem, plan, look)
    return [palette[n] for n in index.tolist()]


def paint(problem: Problem, plan: Ints, look: Look) -> Paint:
    if look.colour_by == "turnover":
        # Nothing is muted: the picture is about where the busy loads are, moved or not.
        return Paint(HEAT, _steps(heat_of(demand_of(problem)), HEAT))
    if look.colour_by == "mass":
        palette, index = SCALE, _steps(_ranks(problem.loads.mass), SCALE)
    elif look.colour_by == "class":
        palette, index = _by_class(problem)
    else:
        palette, index = _by_category(problem, look)
    muted = [blend(colour, *_MUTING) for colour in palette]
    return Paint(palette + muted, index + len(palette) * ~look.in_full_colour(problem, plan))


def demand_of(problem: Problem) -> Floats:
    """By load: the retrievals that the page's figures are based on."""
    return problem.expected_turnover


def heat_of(demand: Floats) -> Floats:
    """From 0 to 1. It rises steeply with the rank, so that only the fast movers stand out."""
    hot_share = min(_HOT_SHARE, _MOST_HOT / max(len(demand), 1))
    return np.where(demand > 0, _ranks(demand) ** (math.log(0.5) / math.log(1 - hot_share)), 0)


def demand_colours(demand: Floats) -> list[str]:
    return [HEAT[n] for n in _steps(heat_of(np.asarray(demand)), HEAT).tolist()]


def _ranks(values: Floats) -> Floats:
    """From 0 to 1. On a linear scale, a few large values would give all the rest one colour."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2 / len(values)


def _steps(shares: Floats, palette: list[str]) -> np.ndarray:
    return (shares * len(palette)).astype(int)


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


def sku_class_marks(problem: Problem) -> dict[str, Mark]:
    names = {good.storage_class for good in problem.goods}
    return class_marks(sorted(names - {""})) | (
        {"": UNGROUPED._replace(name="No class")} if "" in names else {}
    )


def _by_class(problem: Problem) -> Paint:
    marks = sku_class_marks(problem)
    colours = [marks[good.storage_class].colour for good in problem.goods]
    palette, index = np.unique(colours, return_inverse=True)
    return Paint(palette.tolist(), index[problem.loads.good])
