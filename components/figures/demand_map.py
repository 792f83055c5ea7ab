"""Heat maps of demand: the rack from the side, with the retrievals of all aisles added up.

In a single-deep rack, travel time depends only on row and level, so this view shows the whole gain
of a plan. Unlike a 3D rack, it stays readable with any number of loads.
"""

from collections.abc import Sequence

import numpy as np

from components.figures.colours import HEAT, demand_of
from components.figures.io_points import io_points
from components.figures.look import Look
from components.figures.style import INK, MUTED, Figure, axis, figure, plain
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

# The scale ends at this percentile, so that one very busy SKU does not leave the rest pale.
_DARKEST_PERCENTILE = 98.5
_MOST_TICKS, _TICK_CHARACTERS = 10, 44


def demand_maps(problem: Problem, plans: Sequence[Ints], look: Look | None = None) -> list[Figure]:
    """A figure for each plan, all on one colour scale. `look` may choose one aisle or level."""
    shown = (look or Look()).cells(problem.rack) & problem.space.exists
    shares = [demand_shares(problem, plan, shown) for plan in plans]
    darkest = max(_darkest(one) for one in shares) or 1
    title = "Row (all aisles)" if len(set(problem.rack.aisle_of[shown])) > 1 else "Row"
    return [_heat_map(problem, one, darkest, title) for one in shares]


def demand_shares(problem: Problem, plan: Ints, shown: np.ndarray) -> Floats:
    """The percentage of all retrievals, by level and row. NaN where no aisle has a bin."""
    rack, demand, placed = problem.rack, demand_of(problem), plan != NONE
    by_bin = np.bincount(plan[placed], demand[placed], rack.size) * shown
    shares = 100 * by_bin.reshape(rack.shape).sum(axis=0) / (demand.sum() or 1)
    return np.where(shown.reshape(rack.shape).any(axis=0), shares, np.nan).T


def _darkest(shares: Floats) -> float:
    used = shares[shares > 0]
    return float(np.percentile(used, _DARKEST_PERCENTILE)) if len(used) else 0.0


def _heat_map(problem: Problem, shares: Floats, darkest: float, title: str) -> Figure:
    rack, points = problem.rack, io_points(problem.rack)
    along = rack.start_width + np.arange(rack.rows + 1) * rack.cell_length
    up = np.r_[0, rack.cell_heights[: rack.levels].cumsum()]
    rows, levels = ([*map(plain, names)] for names in (rack.labels.rows, rack.labels.levels))
    gap = 2 if rack.rows <= 30 else 1 if rack.rows <= 60 else 0
    heat = {
        "type": "heatmap",
        "x": along.tolist(),
        "y": up.tolist(),
        "z": np.where(np.isnan(shares), None, shares.round(4)).tolist(),  # type: ignore[call-overload]
        "text": [[f"Row {row}, level {level}" for row in rows] for level in levels],
        "zmin": 0,
        "zmax": darkest,
        "colorscale": [[n / (len(HEAT) - 1), colour] for n, colour in enumerate(HEAT)],
        "showscale": False,
        "xgap": gap,
        "ygap": gap,
        "hoverongaps": False,
        "hovertemplate": "%{text}<br>%{z:.2f} % of all retrievals<extra></extra>",
    }
    # In a long aisle the I/O point needs more room than its true distance gives.
    room = 0.05 * (along[-1] - along[0])
    beside = {"first": along[0] - room, "last": along[-1] + room}
    positions = [beside[point.end] for point in points]
    markers = {
        "x": positions,
        "y": [point.z for point in points],
        "text": [f"<b>{point.name}</b>" for point in points],
        "mode": "markers+text",
        "textposition": "top center",
        "marker": {"symbol": "diamond", "size": 16, "color": INK},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    ends = [*along[[0, -1]], *positions]
    span = [min(ends) - 0.6 * room, max(ends) + 0.6 * room]
    return figure(
        [heat, markers],
        xaxis=_axis(title, rows, along, span),
        yaxis=_axis("Level", levels, up, [0, max(up[-1], rack.io_height)]),
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        showlegend=False,
    )


def _axis(title: str, names: list[str], edges: Floats, span: list[float]) -> Figure:
    most = min(_MOST_TICKS, max(_TICK_CHARACTERS // max(map(len, names)), 2))
    step = -(-len(names) // most)
    return axis(
        title,
        tickvals=((edges[:-1] + edges[1:]) / 2)[::step].tolist(),
        ticktext=names[::step],
        tickfont={"size": 12, "color": MUTED},
        range=[float(end) for end in span],
        ticks="",
        ticklabelstandoff=7,
        tickangle=0,
        showgrid=False,
        showline=False,
        fixedrange=True,
    )
