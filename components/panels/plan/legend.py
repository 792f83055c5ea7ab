"""The legend of the Plan tab's racks. It holds every colouring; the page shows the one in use."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.figures.colours import HEAT, SCALE, sku_class_marks
from components.figures.look import Look
from components.figures.style import OTHER_COLOUR, Mark
from components.widgets import chip, rule_legend, swatch
from components.widgets import legend as chips_of
from solver.model.problem import Problem
from solver.model.wording import counted

# More buttons than this would crowd the first screen. View has a list of all categories.
_MOST_BUTTONS = 6


def legend(problem: Problem, look: Look, as_map: bool) -> list[Any]:
    mass = problem.loads.mass
    demand = ("Few retrievals", "Many") if as_map else ("Slow", "Fast")
    return [
        html.Div(_categories(look.marks or {}, look.only), className="legend by-category"),
        html.Div(chips_of(sku_class_marks(problem)), className="legend by-class"),
        _scale("turnover", HEAT, *demand),
        _scale("mass", SCALE, f"{mass.min():,.4g} kg", f"{mass.max():,.4g} kg"),
        *([] if as_map else rule_legend(problem)),
    ]


def _categories(marks: Mapping[str, Mark], only: str | None) -> list[Any]:
    coloured = {key: mark for key, mark in marks.items() if not key or mark.colour != OTHER_COLOUR}
    chips: list[Any] = []
    for key, mark in coloured.items():
        state: Any = {"aria-pressed": str(key == only).lower(), "title": "Show only this category"}
        content: list[Any] = [swatch(mark), mark.name]
        as_button = html.Button(content, value=option_of(key), className="chip", **state)
        chips.append(as_button if len(coloured) <= _MOST_BUTTONS else chip(mark))
    if grey := len(marks) - len(coloured):
        chips.append(chip(Mark(counted(grey, "other"), OTHER_COLOUR, "square")))
    return chips


def option_of(key: str) -> str:
    """SKUs with no category have a blank key, which a drop-down would take for no choice."""
    return f"={key}"


def key_of(option: str | None) -> str | None:
    return option[1:] if option else None


def _scale(name: str, palette: list[str], low: str, high: str) -> html.Div:
    gradient = f"linear-gradient(90deg,{','.join(palette)})"
    ramp = html.Span(className="ramp", style={"background": gradient})
    return html.Div([low, ramp, high], className=f"scale by-{name}")
