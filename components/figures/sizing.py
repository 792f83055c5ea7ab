"""The figures of the sizing study: designs at one scale, and the cranes' load."""

import math
from collections.abc import Sequence

import numpy as np

from components.figures.cranes_3d import above_rack, crane_parts, standing_cranes
from components.figures.racks import with_uids
from components.figures.scene import Stage
from components.figures.shapes import label, shaded_solids, solids
from components.figures.style import ALERT, ALGORITHM_COLOURS, INK, MUTED, Figure, axis, figure
from solver.model.rack import Floats
from solver.studies.results import DesignRow, SizingStudy
from solver.studies.sizing.options import DEPTH_NAMES
from solver.text.formatting import figure as rounded

_DEPTH_COLOURS = {1: ALGORITHM_COLOURS["iga"], 2: "#7b4fa3"}
_LOAD_COLOURS = ["#d9b382", "#cda46e", "#e2c197"]
_STEEL = "#6f8aa6"
# Beyond so many boxes, one box stands for several loads.
_MOST_BOXES = 5_000
_PIXELS = 300


def design_figures(study: SizingStudy, designs: Sequence[DesignRow], flat: bool) -> list[Figure]:
    """All are drawn in the box of the largest, so that they have one scale."""
    sizes = np.array([(one["width_m"], one["length_m"], one["height_m"]) for one in designs])
    if flat:
        return [_from_above(one, study, sizes.max(axis=0)) for one in designs]
    return [_in_3d(one, study, sizes.max(axis=0)) for one in designs]


def _boxes(*spans: Floats) -> Floats:
    """One for each combination of a span across, a span along and a span up."""
    picks = np.indices([len(one) for one in spans]).reshape(3, -1)
    return np.stack([one[pick] for one, pick in zip(spans, picks, strict=True)], axis=2)


def _spans(starts: object, size: float) -> Floats:
    return np.asarray(starts, dtype=float).reshape(-1, 1) + np.array([0, size])


def _faces(design: DesignRow, study: SizingStudy) -> tuple[Floats, Floats]:
    """Where each column begins, and the middle of each aisle."""
    width, aisle, depth = study["rack"]["cell_width"], study["rack"]["aisle_width"], design["depth"]
    lefts = np.arange(design["aisles"]) * (2 * depth * width + aisle)
    within = np.arange(2 * depth) * width + np.repeat([0, aisle], depth)
    return (lefts[:, None] + within).ravel(), lefts + depth * width + aisle / 2


def _in_3d(design: DesignRow, study: SizingStudy, largest: Floats) -> Figure:
    width, length, height = size = design["width_m"], design["length_m"], design["height_m"]
    columns, aisles = _faces(design, study)
    merged = math.sqrt(max(design["bins"] / _MOST_BOXES, 1))
    levels = math.ceil(design["levels"] / int(merged))
    rows = min(max(_MOST_BOXES // (levels * len(columns)), 1), design["rows"])
    bin_width, bay, tier = study["rack"]["cell_width"], length / rows, height / levels
    loads = _boxes(
        _spans(columns + 0.08 * bin_width, 0.84 * bin_width),
        _spans((np.arange(rows) + 0.1) * bay, 0.8 * bay),
        _spans((np.arange(levels) + 0.04) * tier, 0.72 * tier),
    )
    chance = np.random.default_rng(1).random(len(loads))
    loads = loads[chance <= max(study["options"]["fill"], chance.min())]
    bar = largest.max() / 450
    edges = _spans(np.unique(np.append(columns, columns + bin_width).round(6)) - bar / 2, bar)
    frames = _spans(np.linspace(0, length, min(rows, 12) + 1) - bar / 2, bar)
    steel = [
        _boxes(edges, frames, _spans(0, height)),
        _boxes(edges, _spans(0, length), _spans(np.linspace(0, height, min(levels, 20) + 1), bar)),
    ]
    crane = crane_parts(study["rack"]["aisle_width"], study["rack"]["cell_length"], height)
    front = min(part.box[0][1] for part in crane) - 2
    floor = _boxes(_spans(-1, width + 2), _spans(front, length + 1 - front), _spans(-2 * bar, bar))
    traces = [
        shaded_solids(loads, "Loads", _LOAD_COLOURS, np.arange(len(loads)) * 7 // 5 % 3),
        solids(np.concatenate(steel), "Steel", color=_STEEL),
        standing_cranes(crane, np.array([(x, -1, 0.1 * height) for x in aisles])),
        solids(floor, "Floor", color="#dfe6ec"),
    ]
    spare = (largest - size) * [0.5, 0.5, 0]
    stage = Stage(-spare - [0, 4, 0], largest - spare + [0, 0, above_rack(largest[2])], _PIXELS)
    # The names make the page move each label clear of that edge.
    edges_at = {
        "aisle": (width, (width / 2, front, 0)),
        "row": (length, (width + 1, length / 2, 0)),
        "level": (height, (0, front, height / 2)),
    }
    labels = [
        label(f"{rounded(metres)} m", at, name=name) for name, (metres, at) in edges_at.items()
    ]
    margin = dict.fromkeys("lrtb", 0)
    layout = stage.layout(labels)
    layout["meta"]["scaledWith"] = "designs"
    return figure(with_uids(traces), **layout, margin=margin, showlegend=False)


def _from_above(design: DesignRow, study: SizingStudy, largest: Floats) -> Figure:
    """For a browser without WebGL."""
    width = study["rack"]["cell_width"]
    columns = {
        "type": "bar",
        "orientation": "h",
        "y": (_faces(design, study)[0] + width / 2).tolist(),
        "x": [design["length_m"]] * (2 * design["depth"] * design["aisles"]),
        "width": 0.9 * width,
        "marker": {"color": _LOAD_COLOURS[1]},
        "hoverinfo": "skip",
    }
    return figure(
        [columns],
        xaxis=axis("Length (m)", range=[0, largest[1]], constrain="domain"),
        yaxis=axis("Width (m)", range=[0, largest[0]], constrain="domain", scaleanchor="x"),
    )


def load_figure(study: SizingStudy) -> Figure:
    """A design that does not pass has a hollow mark, and the best one a ring."""
    limit, best, traces = 100 * study["options"]["utilisation"], study["rows"][0], list[Figure]()
    for depth, name in DEPTH_NAMES.items():
        if points := [point for point in study["curve"] if point["depth"] == depth]:
            colour = _DEPTH_COLOURS[depth]
            fewest = min((one["aisles"] for one in points if one["listed"]), default=math.inf)
            fills = [colour if one["aisles"] >= fewest else "white" for one in points]
            traces.append(
                {
                    "name": name.capitalize(),
                    "x": [point["aisles"] for point in points],
                    "y": [point["load_percent"] for point in points],
                    "mode": "lines+markers",
                    "line": {"color": colour},
                    "marker": {"size": 9, "color": fills, "line": {"color": colour, "width": 2}},
                    "hovertemplate": "%{x} aisles: %{y:.1f} %",
                }
            )
    ring = {"size": 20, "symbol": "circle-open", "color": INK, "line": {"width": 2}}
    where = {"x": [best["aisles"]], "y": [best["load_percent"]], "mode": "markers"}
    traces.append(where | {"marker": ring, "showlegend": False, "hoverinfo": "skip"})
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": limit, "y1": limit}
    line = {"type": "line", "line": {"color": ALERT, "width": 1.5, "dash": "dash"}, **across}
    text = {"text": f"Limit {limit:g} %", "font": {"color": MUTED}, "showarrow": False}
    place = {"xref": "paper", "x": 1, "y": limit, "xanchor": "right", "yanchor": "bottom"}
    return figure(
        traces,
        xaxis=axis("Aisles", dtick=len(study["curve"]) // 24 + 1, showgrid=False, fixedrange=True),
        yaxis=axis("Crane load (%)", rangemode="tozero", fixedrange=True),
        shapes=[line],
        annotations=[text | place],
        showlegend=True,
    )
