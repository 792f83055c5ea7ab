"""The aisle faces as a widget: an aisle to choose, and bins to select."""

from collections.abc import Mapping
from typing import Any, TypedDict

from dash import Input, dcc, html

from components.figures.face_legend import face_marks
from components.figures.faces import Faces, aisle_html
from components.figures.look import Look, colourings_of
from components.state.callbacks import in_browser
from components.widgets import choice, field, legend
from solver.model.problem import Problem

# In pixels. A longer aisle is cut into stretches, so that it fits its card on a laptop's screen.
_FACE_WIDTH = 560


class FacesView(TypedDict):
    """For assets/20-faces.js. `aisle` is the one drawn, and `asked` the picker's value."""

    html: str
    aisle: int
    asked: str | int | None
    options: list[dict[str, str | int]]


def aisle_faces(name: str, *tools: Any, selectable: bool = False) -> html.Div:
    """Draws what `faces_view` puts in the store NAME-view, for the value of NAME-aisle.

    If `selectable`, a click, a drag or the arrow keys put cells (m - 1) in the store NAME-cells.
    """
    in_browser("faces.show", Input(f"{name}-view", "data"))
    label = "Aisle faces" + (". Arrow keys select a bin, with Shift a block." if selectable else "")
    named: Any = {"aria-label": label}
    picker = field("Aisle", choice(f"{name}-aisle"), kind="inline aisle-picker")
    kind = "faces selectable" if selectable else "faces"
    return html.Div(
        [
            html.Div([picker, *tools], className="row"),
            html.Div(id=name, className=kind, role="group", tabIndex=0, **named),
            dcc.Store(f"{name}-view"),
            dcc.Store(f"{name}-cells"),
        ],
        className="aisle-faces",
    )


def faces_view(plans: Mapping[str, Faces], aisle: str | int | None) -> FacesView:
    """`plans` by title. An aisle (from 0) that this rack lacks gives the first."""
    labels = next(iter(plans.values())).rack.labels.aisles
    shown = int(aisle or 0) if int(aisle or 0) < len(labels) else 0
    return {
        "html": aisle_html(plans, shown, _FACE_WIDTH),
        "aisle": shown,
        "asked": aisle,
        "options": [{"label": label, "value": n} for n, label in enumerate(labels)],
    }


def useful_colourings(problem: Problem) -> dict[str, str]:
    """The first is the default. Category is left out if no SKU has one, and another is left."""
    offered = colourings_of(problem)
    if len(offered) > 1 and not problem.loads.category_names:
        del offered["category"]
    return offered


def colour_legend(problem: Problem, look: Look) -> list[html.Span]:
    return legend(face_marks(problem, look))
