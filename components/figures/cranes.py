"""Work by crane, and the backtest's load by day and retrieval times."""

from collections.abc import Mapping

import numpy as np

from components.figures.style import (
    ALERT,
    ALGORITHM_COLOURS,
    INK,
    MUTED,
    Figure,
    axis,
    figure,
    plain,
)
from solver.model.cranes import CraneFigures, cranes_in_use
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.studies.results import BacktestStudy
from solver.text.backtest import growth_limit, plan_name, shown_replays
from solver.text.formatting import duration

TODAY_COLOUR, PROPOSED_COLOUR = "#9aa7b4", ALGORITHM_COLOURS["best"]
_MOST_LABELLED_BARS = 12
_MOST_LABELLED_DAYS, _MOST_LABELLED_CRANES = 8, 12
_MOST_DAY_TICKS, _FULL_SCALE = 5, 125
# The blue gets darker up to a full day's work, and turns red beyond it.
_LOAD_COLOURS = [
    [0, "#f3f6f9"],
    [100 / _FULL_SCALE, "#4f9bd6"],
    [100 / _FULL_SCALE, "#ee7d70"],
    [1, "#e5564a"],
]
_TIME_TICKS = (1, 3, 10, 30, 60, 180, 600, 1800, 7200, 28_800, 86_400, 360_000)


def work_figure(problem: Problem, plan: Ints, figures: Mapping[str, CraneFigures]) -> Figure:
    """`figures` has today first. The even share is that of the last, whose plan is `plan`."""
    if problem.period_days:
        unit, scale = (
            "Hours per week",
            problem.loads.turnover.sum() * 7 / problem.period_days / 3600,
        )
    else:
        unit, scale = "Minutes per 100 retrievals", 100 / 60
    scale *= problem.cycles_per_retrieval
    in_use = cranes_in_use(problem, plan)
    cranes = np.union1d(in_use, np.flatnonzero(sum(one.demand for one in figures.values())))
    bars = [
        {
            "type": "bar",
            "name": name,
            "x": [plain(str(problem.rack.labels.aisles[crane])) for crane in cranes],
            "y": (scale * one.work[cranes]).tolist(),
            "customdata": np.column_stack(
                [100 * one.demand, one.single_cycle, one.dual_cycle, 100 * one.out_of_reach]
            )[cranes].tolist(),
            "marker": {"color": PROPOSED_COLOUR if is_planned else TODAY_COLOUR},
            "texttemplate": "%{y:,.1f}"
            if len(cranes) * len(figures) <= _MOST_LABELLED_BARS
            else "",
            "textposition": "inside",
            "insidetextanchor": "start",
            "textangle": 0,
            "textfont": {"color": "white" if is_planned else INK},
            "hovertemplate": "Aisle %{x}: %{y:,.2f}<br>%{customdata[0]:.1f} % of retrievals<br>"
            "Single cycle %{customdata[1]:.1f} s, dual %{customdata[2]:.1f} s<br>"
            "%{customdata[3]:.1f} % out of reach if it fails",
        }
        for is_planned, (name, one) in enumerate(figures.items())
    ]
    even = float(scale * [*figures.values()][-1].work.sum() / len(in_use))
    line = {
        "type": "line",
        "name": "Even share" + (", planned" if len(figures) > 1 else ""),
        "showlegend": True,
        "xref": "paper",
        **{"x0": 0, "x1": 1, "y0": even, "y1": even},
        "line": {"color": INK, "width": 1.5, "dash": "dash"},
    }
    return figure(
        bars,
        xaxis=axis("Aisle", type="category", showgrid=False, fixedrange=True),
        yaxis=axis(unit, fixedrange=True),
        shapes=[line],
        showlegend=True,
        bargap=0.25,
    )


def load_figure(study: BacktestStudy, growth: float = 1.0) -> Figure:
    """A map of days and cranes for the reference, and one for the plan."""
    replays, days, cranes = shown_replays(study), study["days"], study["cranes"]
    labelled = len(days) <= _MOST_LABELLED_DAYS and len(cranes) <= _MOST_LABELLED_CRANES
    ticks = days[:: (len(days) - 1) // _MOST_DAY_TICKS + 1]
    maps, axes, titles = [], {}, []
    for index, (name, replay) in enumerate(replays.items()):
        suffix, left = str(index + 1) if index else "", index / len(replays)
        maps.append(
            {
                "type": "heatmap",
                "name": plan_name(study, name),
                "x": days,
                "y": [*map(plain, cranes)],
                "z": (growth * np.array(replay["load_percent"]).T).tolist(),
                "xaxis": f"x{suffix}",
                "coloraxis": "coloraxis",
                "xgap": int(len(days) <= 40),
                "ygap": int(len(cranes) <= 40),
                "texttemplate": "%{z:.0f}" if labelled else "",
                "textfont": {"color": INK, "size": 13},
                "hovertemplate": "Aisle %{y} on %{x}: %{z:.0f} %",
            }
        )
        axes[f"xaxis{suffix}"] = axis(
            "",
            type="category",
            domain=[left + 0.02 * index, left + 1 / len(replays) - 0.02 * (1 - index)],
            tickvals=ticks,
            ticktext=[_short_day(day) for day in ticks],
            tickangle=0,
            showgrid=False,
            fixedrange=True,
        )
        titles.append(
            {
                "text": f"<b>{plan_name(study, name)}</b>",
                "font": {"color": PROPOSED_COLOUR if name == "best" else MUTED},
                **{"xref": f"x{suffix} domain", "x": 0, "xanchor": "left"},
                **{"yref": "paper", "y": 1, "yanchor": "bottom"},
                "showarrow": False,
            }
        )
    scale = {
        "colorscale": _LOAD_COLOURS,
        "cmin": 0,
        "cmax": _FULL_SCALE,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "tickvals": [0, 50, 100], "xpad": 0}
        | {"ticktext": ["0", "50 %", "100 %"], "ypad": 0},
    }
    aisles = axis("Aisle", type="category", autorange="reversed", showgrid=False, fixedrange=True)
    return figure(maps, yaxis=aisles, coloraxis=scale, annotations=titles, **axes)


def _short_day(day: str) -> str:
    return f"{int(day[-2:])}<br>{np.datetime64(day).item():%b}"


def _time_ticks(seconds: list[float]) -> list[float]:
    """Round times, or the lowest and the highest if fewer than two of those lie between them."""
    low, high = min(seconds), max(seconds)
    between: list[float] = [tick for tick in _TIME_TICKS if low <= tick <= high]
    return between if len(between) > 1 else [low, high]


def growth_figure(study: BacktestStudy, growth: float | None = None) -> Figure:
    """The 95th percentile of retrieval time as orders grow. A cross marks the cranes' limit."""
    growths, traces = study["growths"], []
    for name, replay in shown_replays(study).items():
        colour, seconds = (
            PROPOSED_COLOUR if name == "best" else TODAY_COLOUR,
            replay["p95_delivery_s"],
        )
        traces.append(
            {
                "name": plan_name(study, name),
                "x": growths,
                "y": seconds,
                "text": [*map(duration, seconds)],
                "mode": "lines",
                "line": {"color": colour, "width": 3},
                "hovertemplate": "%{text} at %{x} ×",
            }
        )
    ends = [
        (limit, np.exp(np.interp(np.log(limit), np.log(growths), np.log(one["p95_delivery_s"]))))
        for name, one in shown_replays(study).items()
        if growths[0] <= (limit := growth_limit(study, name)) <= growths[-1]
    ]
    crosses = {
        "name": "Limit",
        "x": [limit for limit, _ in ends],
        "y": [float(seconds) for _, seconds in ends],
        "mode": "markers",
        "marker": {"symbol": "x", "size": 12, "color": ALERT},
        "hovertemplate": "A crane works the whole day at %{x:.2f} ×<extra></extra>",
    }
    chosen = {"type": "line", "yref": "paper", "x0": growth, "x1": growth, "y0": 0, "y1": 1}
    ticks = _time_ticks([s for one in shown_replays(study).values() for s in one["p95_delivery_s"]])
    marks = [g for g in growths if g in (1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000)]
    return figure(
        [*traces, crosses],
        xaxis=axis(
            "Orders",
            type="log",
            tickvals=marks,
            ticktext=[f"{mark:g} ×" for mark in marks],
            fixedrange=True,
        ),
        yaxis=axis(
            "95 % retrieved within",
            type="log",
            tickvals=ticks,
            ticktext=[duration(tick).replace(".0", "").replace("60 s", "1 min") for tick in ticks],
            fixedrange=True,
        ),
        shapes=[chosen | {"line": {"color": INK, "width": 1, "dash": "dot"}}] if growth else [],
        showlegend=True,
    )
