"""The first screen: the answer, two racks, and the figures behind them. update.py fills it."""

from typing import Any

from dash import Input, dcc, html

from components.figures.curves import AXES
from components.figures.look import COLOURINGS, Look
from components.figures.scene import VIEWS
from components.panels.plan import generation_slider, rule
from components.panels.plan.choices import DRAWINGS
from components.panels.plan.update import SIDES
from components.samples import precomputed  # noqa: F401  (declares its service)
from components.state.callbacks import in_browser
from components.widgets import (
    button,
    card,
    choice,
    field,
    graph,
    group,
    menu,
    rack_graph,
    switch,
    text_box,
)
from solver.algorithms.settings import ALGORITHM_NAMES


def layout() -> list[Any]:
    stored = html.Span("Stored", id="stored", title="A stored result. Run computes it again")
    back = button("Back to the put-away rule", "rule-show", "link")
    verdict = [
        html.P("Loading the plan …", id="verdict"),
        html.P([html.Span(id="verdict-details"), back, " ", stored]),
    ]
    page: list[Any] = [
        html.Div(verdict, className="verdict of-result"),
        html.Div([*map(_rack_card, SIDES, ("ga", "iga"))], className="racks"),
        _toolbar(),
        _evidence(),
    ]
    named: Any = {"aria-label": "Compiling the solver"}
    compiling: list[Any] = [
        "The solver is compiling. This happens only once, and you can use the page meanwhile.",
        html.Progress(id="compiling-progress", max="1", value="0", **named),
    ]
    stores: dict[str, Any] = {
        "plan-drawn": {},
        "rack-pixels": Look.pixels,
        "flat": False,
        "details-open": False,
        "arrow-moves": [],
    }
    return [
        html.P("There is no plan yet. Please correct the inputs first.", id="cannot-plan"),
        rule.layout(),
        html.Div(page, id="plan", className="compares"),
        html.Div(compiling, id="compiling", role="status"),
        *(dcc.Store(name, data=data) for name, data in stores.items()),
        *map(dcc.Store, ("unplanned", "redraw-curves", "redraw-racks")),
    ]


def _rack_card(side: str, plan: str) -> html.Section:
    title = group(
        f"Plan in the {side} rack", choice(f"plan-{side}", ALGORITHM_NAMES, plan), "title"
    )
    note = html.Span(id=f"note-{side}", className="note of-result")
    head = html.Header([title, note, html.Span(id=f"caption-{side}", className="score of-result")])
    missing = [
        html.P("This plan has not been computed."),
        button("Compute it", f"add-{side}", "primary"),
    ]
    parts = [head, rack_graph(f"rack-{side}"), html.Div(missing, className="missing-plan")]
    return html.Section(parts, id=f"card-{side}", className=f"card {plan}")


def _toolbar() -> html.Div:
    cameras = [button(label, f"view-{view}", "view") for view, label in VIEWS.items()]
    in_view = {name: VIEWS[name] for name in ("3d", "side", "top")}
    category = choice("only-category", placeholder="All", searchable=True, clearable=True)
    view = menu(
        "View",
        field("Draw", choice("drawing", DRAWINGS, "auto")),
        field("Show", choice("rack-part", {"auto": "Automatic"}, "auto")),
        field("Category", category),
        html.Div(
            [html.Span("Camera", className="caption"), group("Camera", cameras, "views")],
            className="camera if-compares",
        ),
        html.Div(switch("Convergence by", "axis", AXES, "evaluations"), className="if-compares"),
        kind="up",
        id="view-menu",
    )
    bars = [
        html.Label([title, html.Progress(id=f"progress-{name}", max="1")], className=name)
        for name, title in ALGORITHM_NAMES.items()
    ]
    tools = [
        field("Colour", choice("colour-by", COLOURINGS, "category"), kind="inline"),
        html.Div(id="legend"),
        html.Div(bars, id="run-bars"),
        button("Hide arrows", "hide-arrows", "link"),
        html.Div(switch("Camera", "camera", in_view, "3d"), className="camera if-today"),
        button("Aisle ›", "next-aisle", "if-today", title="Show the next aisle alone"),
        field("Find", text_box("find", placeholder="SKU or bin", debounce=0.3), kind="inline"),
        view,
        menu("Details", html.Div(id="details-body", tabIndex=0), kind="up", id="details"),
    ]
    return html.Div(tools, className="rack-tools")


def _evidence() -> html.Div:
    parts = [
        card("Convergence", graph("curves"), kind="curves", tools=generation_slider.layout()),
        html.Div(id="key-figures", className="of-result"),
        html.Div(id="comparison", className="card of-result", tabIndex=0),
    ]
    return html.Div(parts, className="evidence")


in_browser("plan.colour", Input("colour-by", "value"))
in_browser("plan.camera", Input("camera", "value"))
in_browser("plan.part", Input("rack-part", "value"))
in_browser("plan.category", Input("only-category", "value"))
in_browser("plan.drawn", Input("plan-drawn", "data"))
