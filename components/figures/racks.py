"""A plan in 3D."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from components.figures.structure import label, labels, rule_traces, scene, structure_traces
from components.figures.style import ALERT, INK, Figure, Mark, category_marks, figure, plain
from solver.model.goods import Good, category_key
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.model.rules import Rules

COLOURINGS = {"category": "Category", "turnover": "Turnover", "mass": "Mass"}
_FADED = "#d9dfe5"
_MOST_FOUND, _MOST_NAMED = 100, 3


@dataclass(frozen=True)
class Look:
    """How racks are drawn. `only` is a category key; `pixels` is roughly the card's height."""

    colour_by: str = "category"
    find: str = ""
    only: str | None = None
    camera: Mapping[str, Any] | None = None
    pixels: float = 380
    marks: Mapping[str, Mark] | None = None


def marks_of(*tables: Sequence[Good]) -> dict[str, Mark]:
    return category_marks(good.category for goods in tables for good in goods)


def found_rows(goods: Sequence[Good], text: str) -> list[int]:
    """The rows with this id or, failing that, with an id that contains it."""
    wanted = text.strip().casefold()
    ids = [good.id.casefold() for good in goods] if wanted else []
    exact = [row for row, name in enumerate(ids) if name == wanted]
    return exact or [row for row, name in enumerate(ids) if wanted in name]


def empty_rack_figure(rack: Rack, rules: Rules, marks: Mapping[str, Mark], look: Look) -> Figure:
    view = scene(rack, look.camera)[0]
    return figure(
        structure_traces(rack) + rule_traces(rack, rules, marks),
        scene=view | {"annotations": labels(rack, rules)},
        meta={"fitted": view["aspectratio"]},
        margin=dict.fromkeys("lrtb", 0),
        showlegend=False,
    )


def rack_figure(problem: Problem, plan: Ints, look: Look) -> Figure:
    """The first trace holds the new loads, in table order. Loads at NONE are left out."""
    rack, loads = problem.rack, problem.loads
    marks = look.marks or marks_of(problem.goods)
    drawn = empty_rack_figure(rack, problem.rules, marks, look)
    spacing = min(rack.cell_width, rack.cell_length, rack.cell_height)
    size = float(np.clip(0.29 * spacing * scene(rack, None)[1] * look.pixels, 2, 16))

    is_stock = loads.fixed_cell != NONE
    goods = [
        _goods_trace(problem, plan, np.flatnonzero(chosen), stock, size, marks, look)
        for stock, chosen in ((False, ~is_stock & (plan != NONE)), (True, is_stock))
    ]
    found = np.flatnonzero(np.isin(loads.good, found_rows(problem.goods, look.find)))[:_MOST_FOUND]
    drawn["data"] = [*goods, *drawn["data"]]
    if len(found):
        _point_out(drawn, problem, plan, found, size)
    return drawn


def coordinates(rack: Rack, cells: Ints) -> Figure:
    return dict(zip("xyz", rack.positions[cells].round(3).T.tolist(), strict=True))


def _goods_trace(
    problem: Problem,
    plan: Ints,
    members: np.ndarray,
    stock: bool,
    size: float,
    marks: Mapping[str, Mark],
    look: Look,
) -> Figure:
    goods = [problem.goods[row] for row in problem.loads.good[members]]
    keys = [category_key(good.category) for good in goods]
    marker: Figure = {
        "size": size * (0.75 if stock else 1),
        "opacity": 1,
        "symbol": [marks[key].shape + ("-open" if stock else "") for key in keys],
        "line": {"width": 1 if size > 4 and not stock else 0, "color": INK},
    }
    if look.colour_by in ("turnover", "mass"):
        marker |= _colour_scale(getattr(problem.loads, look.colour_by), members, look.colour_by)
        marker["showscale"] = stock == (len(problem.loads.movable) == 0)
    else:
        only = look.only if look.only in marks else None
        marker["color"] = [marks[key].colour if only in (None, key) else _FADED for key in keys]
    cells = (problem.rack.grid[plan[members]] + 1).tolist()
    return coordinates(problem.rack, plan[members]) | {
        "type": "scatter3d",
        "mode": "markers",
        "name": "Stock" if stock else "New",
        "marker": marker,
        "text": [_hover(good, cell, stock) for good, cell in zip(goods, cells, strict=True)],
        "hoverinfo": "text",
    }


def _colour_scale(values: np.ndarray, members: np.ndarray, field: str) -> Figure:
    # A few outliers would leave all the rest one colour.
    top = float(np.percentile(values, 98, method="higher"))
    title = {"turnover": "Turnover", "mass": "kg"}[field]
    return {
        "color": values[members].tolist(),
        "colorscale": "Viridis",
        "reversescale": True,
        "cmin": float(values.min()),
        "cmax": top,
        "colorbar": {
            "title": {"text": title + (" (capped)" if top < values.max() else ""), "side": "right"},
            "thickness": 10,
            "len": 0.7,
            "outlinewidth": 0,
            "tickfont": {"size": 12},
        },
    }


def _hover(good: Good, cell: list[int], stock: bool) -> str:
    turnover = "not given" if good.turnover is None else f"{good.turnover:g}"
    mass = "not given" if good.mass is None else f"{good.mass:g} kg"
    shared = f" over {good.loads} loads" if good.loads > 1 else ""
    return (
        f"<b>{plain(good.id)}</b>{' (stock)' if stock else ''}<br>"
        f"Location {cell[0]}-{cell[1]}-{cell[2]}<br>Turnover {turnover}{shared}<br>"
        f"Mass {mass}<br>Category {plain(good.category) or 'none'}"
    )


def _point_out(drawn: Figure, problem: Problem, plan: Ints, found: np.ndarray, size: float) -> None:
    marker = {"size": size + 8, "symbol": "circle-open", "color": ALERT}
    rings = {"type": "scatter3d", "mode": "markers", "marker": marker, "hoverinfo": "skip"}
    drawn["data"].append(coordinates(problem.rack, plan[found]) | rings)
    arrow = {"showarrow": True, "arrowcolor": ALERT, "ax": 0, "ay": -60}
    for load in found if len(found) <= _MOST_NAMED else ():
        name, cell = problem.goods[int(problem.loads.good[load])].id, int(plan[load])
        text, point = f"{name} at {problem.rack.cell(cell + 1)}", problem.rack.positions[cell]
        drawn["layout"]["scene"]["annotations"].append(label(text, point.tolist(), ALERT, **arrow))
