"""The legend of the Plan tab's racks. It holds every colouring; the page shows the one in use."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import html

from components.figures.colours import SCALE
from components.figures.style import OTHER_COLOUR, Mark
from components.widgets import swatch
from solver.model.problem import Problem
from solver.model.rack import Floats
from solver.model.wording import counted

# With more than these, a search finds a category faster than the eye.
MOST_WITHOUT_SEARCH = 8


def legend(problem: Problem, marks: Mapping[str, Mark], only: str | None) -> list[Any]:
    chips: list[Any] = []
    grey = [key for key, mark in marks.items() if key and mark.colour == OTHER_COLOUR]
    for key, mark in marks.items():
        if key not in grey:
            pressed: Any = {
                "aria-pressed": str(key == only).lower(),
                "title": "Show this one alone",
            }
            content: list[Any] = [swatch(mark), mark.name]
            chips.append(html.Button(content, value=option_of(key), className="chip", **pressed))
    if grey:
        rest = Mark(counted(len(grey), "other"), OTHER_COLOUR, "circle")
        chips.append(html.Span([swatch(rest), rest.name], className="chip"))
    return [
        html.Div(chips, className="legend by-category"),
        _scale("turnover", problem.loads.turnover, ""),
        _scale("mass", problem.loads.mass, " kg"),
    ]


def option_of(key: str) -> str:
    """A drop-down takes the blank key, that of goods with no category, for no choice."""
    return f"={key}"


def key_of(option: str | None) -> str | None:
    return option[1:] if option else None


def _scale(name: str, values: Floats, unit: str) -> html.Div:
    low, middle, high = (f"{value:,.4g}{unit}" for value in np.percentile(values, (0, 50, 100)))
    halves = [
        html.Span(
            className="ramp", style={"background": f"linear-gradient(90deg,{','.join(half)})"}
        )
        for half in (SCALE[: len(SCALE) // 2], SCALE[len(SCALE) // 2 :])
    ]
    return html.Div(
        [low, halves[0], f"median {middle}", halves[1], high], className=f"scale by-{name}"
    )
