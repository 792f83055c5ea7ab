"""The figures of the three studies."""

from components.figures.style import ALGORITHM_COLOURS, FRAME, INK, Figure, axis, figure
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.studies.batch import Study

_GAINS = {
    "score": ("Score", INK, "solid"),
    "travel": ("Travel", "#0072b2", "dot"),
    "gravity": ("Gravity", "#d55e00", "dash"),
    "dispersion": ("Grouping", "#009e73", "dashdot"),
}


def study_figure(study: Study) -> Figure:
    draw = {"stability": _stability, "capacity": _capacity, "tradeoff": _tradeoff}
    return draw[study["study"]](study)


def _stability(study: Study) -> Figure:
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


def _capacity(study: Study) -> Figure:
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


def _tradeoff(study: Study) -> Figure:
    front = {index: row for index, row in enumerate(study["rows"]) if row["unbeaten"]}
    points = {
        "x": [row["travel_s"] for row in front.values()],
        "y": [row["dispersion_m"] for row in front.values()],
        "customdata": [*front],
        "text": [tradeoff_in_words(row).replace("; ", "<br>") for row in front.values()],
        "hoverinfo": "text",
        "mode": "markers",
        "marker": {
            "size": 17,
            "color": [row["gravity_m"] for row in front.values()],
            "colorscale": "Viridis",
            "line": {"color": INK, "width": 1},
            "colorbar": {
                "title": {"text": "Centre of gravity (m)", "side": "right", "font": {"size": 14}},
                "thickness": 12,
                "outlinewidth": 0,
            },
        },
    }
    return figure(
        [points],
        xaxis=axis("Crane travel a retrieval (s)"),
        yaxis=axis("From the category’s centre (m)"),
        hovermode="closest",
    )


def tradeoff_in_words(row: Study) -> str:
    weights = " : ".join(f"{weight:g}" for weight in row["weights"].values())
    return (
        f"Weights {weights}; travel {row['travel_s']:.2f} s; gravity {row['gravity_m']:.2f} m; "
        f"from centre {row['dispersion_m']:.2f} m"
    )
