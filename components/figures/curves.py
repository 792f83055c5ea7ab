"""Convergence curves, with the lower bound as a dashed line."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from components.figures.style import ALGORITHM_COLOURS, MUTED, Figure, axis, figure
from solver.algorithms.progress import CurvePoint
from solver.algorithms.settings import ALGORITHM_NAMES

AXES = {"generation": "Generation", "evaluations": "Evaluations", "seconds": "Time"}


def curves_figure(
    curves: Mapping[str, Sequence[CurvePoint]], against: str | None, bound: float | None = None
) -> Figure:
    against = against if against in AXES else "evaluations"
    # A log scale has no place for a point before the first evaluation.
    kept = {
        algorithm: [point for point in curve if point.evaluations or against != "evaluations"]
        for algorithm, curve in curves.items()
    }
    drawn = {algorithm: curve for algorithm, curve in kept.items() if curve}
    places = {name: [getattr(point, against) for point in curve] for name, curve in drawn.items()}
    if against == "generation" and "best" in drawn:
        # The best plan has no generations, so it is a horizontal line.
        end = max((xs[-1] for name, xs in places.items() if name != "best"), default=1)
        drawn["best"], places["best"] = [drawn["best"][-1]] * 2, [0, end]
    everywhere = [x for xs in places.values() for x in xs] or [1]
    span = [min(everywhere), max(everywhere)]

    traces = [
        _curve(name, places[name], [point.score for point in curve])
        for name, curve in drawn.items()
    ]
    notes = _corner_legend(traces)
    if bound is not None:
        name = f"Lower bound {bound_text(bound)}"
        start = {"xref": "paper", "x": 0.05, "xanchor": "left", "y": bound, "yanchor": "bottom"}
        notes.append(
            start | {"text": name, "showarrow": False, "font": {"size": 12, "color": MUTED}}
        )
        traces.append(
            {
                "x": span,
                "y": [bound, bound],
                "name": name,
                "mode": "lines",
                "line": {"color": MUTED, "dash": "dash", "width": 2},
                "hovertemplate": "No plan scores below this<extra></extra>",
            }
        )
    # With ticks only at powers of ten, a short curve could get a single tick.
    ticks = 1 if span[1] > 100 * span[0] else "D2"
    titles = {
        "generation": _axis("Generation"),
        "evaluations": _axis(
            "Evaluations (log scale)",
            type="log",
            dtick=ticks,
            exponentformat="SI",
            minorloglabels="complete",
        ),
        "seconds": _axis("Time (s)", rangemode="tozero"),
    }
    return figure(
        traces,
        xaxis=titles[against],
        yaxis=_axis("Score"),
        showlegend=False,
        annotations=notes,
        margin={"l": 8, "r": 8, "t": 4, "b": 8},
    )


def _axis(title: str, **options: Any) -> Figure:
    small = {"text": title, "standoff": 4, "font": {"color": MUTED, "size": 12}}
    return axis(title, tickfont={"size": 12}, **options) | {"title": small}


def _corner_legend(traces: list[Figure]) -> list[Figure]:
    """Falling curves leave this corner free. Plotly's legend would take a third of the card."""
    names = (f'<span style="color:{one["line"]["color"]}">{one["name"]}</span>' for one in traces)
    corner = {"xref": "paper", "yref": "paper", "x": 1, "y": 1, "align": "right"}
    return [corner | {"text": "<br>".join(names), "showarrow": False, "font": {"size": 12}}]


def bound_text(bound: float) -> str:
    """Rounded down, so that the figure shown is still a bound."""
    return f"{math.floor(bound * 100) / 100:,.2f}"


def _curve(algorithm: str, x: list[float], y: list[float]) -> Figure:
    colour = ALGORITHM_COLOURS[algorithm]
    return {
        "x": x,
        "y": y,
        "name": ALGORITHM_NAMES[algorithm],
        "mode": "lines+markers",
        "line": {"color": colour, "width": 3, "shape": "hv"},
        "marker": {
            "color": colour,
            "size": [0] * (len(x) - 1) + [11],
            "opacity": 1,
            "symbol": {"ga": "square", "iga": "circle", "best": "diamond"}[algorithm],
        },
        "hovertemplate": "%{y:.2f} at %{x:,.4~r}",
    }
