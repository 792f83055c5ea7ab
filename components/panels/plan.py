"""The first screen: the verdict, three racks, the curves and the comparison."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html

from components.figures.curves import AXES, curves_figure
from components.figures.hover import found_loads
from components.figures.look import COLOURINGS, Look, marks_of
from components.figures.racks import rack_figure
from components.figures.style import Figure, blank
from components.findings import COMPARISON_NOTE, best_in_words, comparison, plan_caption, verdict
from components.widgets import (
    button,
    card,
    field,
    graph,
    group,
    rack_graph,
    scenario_of,
    swatch,
    switch,
    table,
    text_box,
)
from solver.algorithms.settings import ALGORITHM_NAMES, ALGORITHMS
from solver.files.scenario import Data
from solver.model.errors import counted

_MEANINGS = {
    "ga": "The plain genetic algorithm",
    "iga": "The paper’s improved genetic algorithm",
    "best": "Annealing, with a proven lower bound",
}
_VIEWS = {"3d": "3D", "front": "Front", "top": "Top", "side": "Side"}
_MOST_CHIPS = 200


def layout() -> list[Any]:
    views = [button(label, f"view-{view}", "view") for view, label in _VIEWS.items()]
    find = text_box("find", placeholder="id", debounce=0.3)
    return [
        html.Div(
            [html.P("No result yet.", id="verdict"), html.P(id="verdict-best")],
            className="verdict of-result",
        ),
        html.Div(
            [
                html.Div(id="legend", className="legend"),
                switch("Colour", "colour-by", COLOURINGS, "category"),
                group("View", views, "views"),
                field("Find", find, kind="inline"),
            ],
            className="toolbar",
        ),
        html.Div([_rack_card(algorithm) for algorithm in ALGORITHMS], className="racks"),
        html.Div(
            [
                card(
                    "Convergence", graph("curves"), tools=switch("By", "axis", AXES, "evaluations")
                ),
                card(
                    "Comparison",
                    html.Div(id="comparison", className="scrolls of-result"),
                    html.P(COMPARISON_NOTE, className="note"),
                    kind="comparison",
                ),
            ],
            className="evidence",
        ),
        dcc.Store("only-category"),
        dcc.Store("flat", data=False),
        dcc.Store("rack-pixels", data=Look.pixels),
        dcc.Store("redraw-curves"),
    ]


def _rack_card(algorithm: str) -> html.Section:
    name = ALGORITHM_NAMES[algorithm]
    labelled: Any = {"aria-label": f"{name} progress"}
    return card(
        html.Abbr(name, title=_MEANINGS[algorithm]),
        html.Progress(id=f"progress-{algorithm}", max="1", value="0", **labelled),
        rack_graph(f"rack-{algorithm}"),
        kind=algorithm,
        tools=html.Span(id=f"caption-{algorithm}", className="score of-result"),
    )


@callback(
    output={
        "verdict": Output("verdict", "children"),
        "best": Output("verdict-best", "children"),
        "comparison": Output("comparison", "children"),
        "captions": [Output(f"caption-{algorithm}", "children") for algorithm in ALGORITHMS],
    },
    inputs=[Input("result", "data")],
    prevent_initial_call=True,
)
def describe(result: Data | None) -> dict[str, Any]:
    scenario = scenario_of(result)
    captions = {a: plan_caption(r, scenario.lower_bound) for a, r in scenario.results.items()}
    return {
        "verdict": verdict(scenario),
        "best": best_in_words(scenario),
        "comparison": table(comparison(scenario)),
        "captions": [captions.get(algorithm) for algorithm in ALGORITHMS],
    }


@callback(
    Output("curves", "figure"),
    Input("result", "data"),
    Input("axis", "value"),
    Input("redraw-curves", "data"),
    prevent_initial_call=True,
)
def draw_curves(result: Data | None, axis: str, _: object) -> Figure:
    if not result:
        return blank()
    scenario = scenario_of(result)
    curves = {algorithm: one.curve for algorithm, one in scenario.results.items()}
    return curves_figure(curves, axis, scenario.lower_bound)


@callback(
    [Output(f"rack-{algorithm}", "figure") for algorithm in ALGORITHMS],
    Output("legend", "children"),
    Output("only-category", "data"),
    Input("result", "data"),
    Input("colour-by", "value"),
    Input("find", "value"),
    Input({"chip": ALL}, "n_clicks"),
    Input("rack-pixels", "data"),
    State("only-category", "data"),
    State("camera", "data"),
    prevent_initial_call=True,
)
def draw_racks(
    result: Data | None,
    colour_by: str,
    find: str | None,
    _: object,
    pixels: float,
    only: str | None,
    camera: Data | None,
) -> list[Any]:
    scenario = scenario_of(result)
    problem = scenario.inputs.problem
    marks = marks_of(problem.goods)
    if isinstance(ctx.triggered_id, dict) and ctx.triggered[0]["value"]:
        clicked = [*marks][ctx.triggered_id["chip"]]
        only = None if clicked == only else clicked
    look = Look(colour_by, find or "", only, camera, pixels, marks)
    figures = {a: rack_figure(problem, r.plan, look) for a, r in scenario.results.items()}

    chips: list[Any] = []
    if look.find.strip():
        found = len(found_loads(problem, [*scenario.results.values()][-1].plan, look.find))
        chips.append(html.Strong(f"{counted(found, 'good')} found", className="chip"))
    if len(problem.loads.movable) < len(problem.loads):
        chips.append(html.Span([html.Span(className="swatch hollow"), "Stock"], className="chip"))
    if colour_by == "category":
        for index, (key, mark) in enumerate([*marks.items()][:_MOST_CHIPS]):
            pressed: Any = {
                "aria-pressed": str(key == only).lower(),
                "title": "Show this one alone",
            }
            chips.append(
                html.Button([swatch(mark), mark.name], {"chip": index}, className="chip", **pressed)
            )
    return [*(figures.get(a) or blank("Not in this scenario") for a in ALGORITHMS), chips, only]
