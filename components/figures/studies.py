"""The figures of the studies."""

import math

from components.figures.style import ALERT, ALGORITHM_COLOURS, FRAME, INK, Figure, axis, figure
from components.text.studies import (
    TRADED,
    offered_rows,
    study_text_table,
    traded_value,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.model.objective import TERM_NAMES
from solver.model.wording import counted
from solver.studies.results import MovesStudy, StabilityStudy, Study, TaskSizeStudy, TradeoffStudy

_GAINS = {
    "score": ("Score", INK, "solid"),
    "travel": (TERM_NAMES["travel"], "#0072b2", "dot"),
    "gravity": (TERM_NAMES["gravity"], "#d55e00", "dash"),
    "dispersion": (TERM_NAMES["dispersion"], "#009e73", "dashdot"),
}
# As a share of the axis. Closer labels would overlap.
_LEAST_TICK_GAP = 0.075


def study_figure(study: Study, picked: int | None = None, against: str = "") -> Figure:
    """`picked` is the current plan's row. Trade-offs plot travel `against` a key of TRADED."""
    if study["study"] == "tradeoff":
        return _tradeoff(study, picked, against)
    if study["study"] == "moves":
        return _moves(study, picked)
    if study["study"] == "stability":
        return _stability(study)
    assert study["study"] == "capacity"
    return _task_size(study)


def _stability(study: StabilityStudy) -> Figure:
    boxes = [
        {
            "type": "box",
            "y": scores,
            "name": ALGORITHM_NAMES[algorithm],
            "text": [f"seed {seed}" for seed in study["seeds"]],
            "boxpoints": "all",
            "pointpos": 0,
            "jitter": 0.6,
            "marker": {"color": ALGORITHM_COLOURS[algorithm], "size": 7},
            "hoveron": "points",
            "hovertemplate": "%{y:.2f}, %{text}<extra></extra>",
        }
        for algorithm, scores in study["scores"].items()
    ]
    return figure(boxes, xaxis=axis(""), yaxis=axis("Score (lower is better)"), showlegend=False)


def _task_size(study: TaskSizeStudy) -> Figure:
    rows = study["rows"]
    lines = [
        {
            "x": [row["size"] for row in rows],
            "y": [row["gain_percent"][term] for row in rows],
            "name": name,
            "mode": "lines+markers",
            "line": {"color": colour, "dash": dash, "width": 4 if term == "score" else 2},
            "hovertemplate": "%{y:.1f} % at %{x} loads",
        }
        for term, (name, colour, dash) in _GAINS.items()
    ]
    ticks = rows[:: len(rows) // 11 + 1]
    sizes = axis(
        "Loads to place, and rack fill",
        tickvals=[row["size"] for row in ticks],
        ticktext=[f"{row['size']}<br>{row['fill_percent']:.3g} %" for row in ticks],
    )
    gains = axis("IGA below GA (%)", zeroline=True, zerolinecolor=FRAME, rangemode="tozero")
    return figure(lines, xaxis=sizes, yaxis=gains)


def _tradeoff(study: TradeoffStudy, picked: int | None, against: str) -> Figure:
    rows = [study["rows"][index] for index in offered_rows(study)]
    values = {key: [traded_value(row, key) for row in rows] for key in TRADED}
    # A term that is the same in every plan would draw a flat line.
    terms = sorted(
        ("dispersion_m", "gravity_m", "retrievals_an_hour"),
        key=lambda key: (len(set(values[key])) < 2, key != against),
    )
    up, shade = terms[:2]
    scale = {
        "color": values[shade],
        "colorscale": "Viridis",
        "colorbar": {
            "title": {"text": TRADED[shade], "side": "right", "font": {"size": 14}},
            "thickness": 12,
            "outlinewidth": 0,
        },
    }
    points = _points(study, values["travel_s"], values[up]) | {
        "marker": {"size": 17, "line": {"color": INK, "width": 1}} | scale
    }
    return figure(
        [points, *_ring(points, picked)],
        xaxis=axis(TRADED["travel_s"]),
        yaxis=axis(TRADED[up]),
        hovermode="closest",
        showlegend=False,
    )


def _moves(study: MovesStudy, picked: int | None) -> Figure:
    """Net hours against moves. Where they are unknown, the gain in score stands in."""
    rows, best = study["rows"], study.get("best_row")
    # The small budgets matter most, and would crowd on an even scale.
    places = [math.sqrt(row["moves"]) for row in rows]
    if best is None:
        fades = " until the loads leave" * (study.get("operation") == "flow")
        title, values = f"Score gain{fades} (%)", [row["gain_percent"] for row in rows]
    else:
        title = f"Net crane hours saved in {study['payback_days']:g} days"
        values = [row["net_hours"] for row in rows]
    colour = ALGORITHM_COLOURS["best"]
    points = _points(study, places, values) | {
        "mode": "lines+markers",
        "line": {"color": colour, "width": 3},
        "marker": {"size": 14},
    }
    marks = [
        {
            "x": places[row],
            "y": values[row],
            "text": f"<b>Best: {counted(rows[row]['moves'], 'move')}</b>",
            "font": {"color": colour, "size": 15},
            "arrowcolor": colour,
            "standoff": 14,
            **{"ax": 0, "ay": -40},
        }
        for row in ([] if best is None else [best])
    ]
    ticks: dict[float, str] = {}
    for place, row in sorted(zip(places, rows, strict=True), key=lambda pair: pair[0]):
        if not ticks or place - max(ticks) > _LEAST_TICK_GAP * max(places):
            ticks[place] = f"{row['moves']:,}"
    return figure(
        [points, *_ring(points, picked)],
        xaxis=axis("Moves (square-root scale)", tickvals=[*ticks], ticktext=[*ticks.values()]),
        yaxis=axis(title, rangemode="tozero", zeroline=True, zerolinecolor=FRAME),
        annotations=marks,
        hovermode="closest",
        showlegend=False,
    )


def _points(study: MovesStudy | TradeoffStudy, x: list, y: list) -> Figure:
    """A point for each plan that is offered. Its tooltip repeats its row of the table."""
    headers, rows, _ = study_text_table(study)
    texts = ["<br>".join(map(": ".join, zip(headers, row, strict=True))) for row in rows]
    pickable = {"customdata": offered_rows(study), "text": texts, "hoverinfo": "text"}
    return {"x": x, "y": y, "mode": "markers", "cliponaxis": False} | pickable


def _ring(points: Figure, picked: int | None) -> list[Figure]:
    if picked not in points["customdata"]:
        return []
    place = points["customdata"].index(picked)
    ring = {
        "x": [points["x"][place]],
        "y": [points["y"][place]],
        "name": "Current plan",
        "mode": "markers",
        "marker": {"size": 29, "symbol": "circle-open", "color": ALERT, "line": {"width": 3}},
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
    return [ring]
