"""The trade-off study: a click on a plan sets the sliders and shows its rack."""

from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from components.figures.racks import Look, marks_of, rack_figure
from components.figures.studies import tradeoff_in_words
from components.figures.style import blank
from components.panels.studies import study_card
from components.widgets import card, choice, field, in_browser, legend, option_list, rack_graph
from solver.files.scenario import Data, inputs_from_data, plan_from_codes
from solver.studies.batch import Study

_PROMPT = "Click a plan in the chart."


def layout() -> list[Any]:
    chosen = card(
        "The chosen plan",
        field("Plan", choice("tradeoff-choice", placeholder=_PROMPT), kind="inline wide"),
        rack_graph("tradeoff-rack"),
        html.Div(id="tradeoff-legend", className="legend"),
    )
    study = study_card(
        "tradeoff", "Sweeps the three weights, and keeps the plans that no other beats."
    )
    return [html.Div([study, chosen], className="halves"), dcc.Store("new-weights")]


@callback(
    Output("tradeoff-choice", "options"),
    Output("tradeoff-choice", "value"),
    Input("tradeoff-study", "data"),
    Input("tradeoff-figure", "clickData"),
    prevent_initial_call=True,
)
def offer(study: Study | None, click: Data | None) -> tuple[Any, Any]:
    """The drop-down follows the chart, and is the way in for a keyboard."""
    if not study:
        raise PreventUpdate
    if ctx.triggered_id == "tradeoff-figure" and click:
        return no_update, str(click["points"][0]["customdata"])
    rows = sorted(enumerate(study["rows"]), key=lambda pair: pair[1]["travel_s"])
    return option_list({str(n): tradeoff_in_words(row) for n, row in rows if row["unbeaten"]}), None


@callback(
    Output("tradeoff-rack", "figure"),
    Output("tradeoff-legend", "children"),
    Output("new-weights", "data"),
    Input("tradeoff-choice", "value"),
    State("tradeoff-study", "data"),
    State("camera", "data"),
    State("rack-pixels", "data"),
    prevent_initial_call=True,
)
def choose(choice: str | None, study: Study, camera: Data | None, pixels: float) -> tuple[Any, ...]:
    if choice is None:
        return blank(), None, no_update
    problem = inputs_from_data(study["inputs"]).problem
    plan = plan_from_codes(problem, study["plans"][int(choice)])
    drawn = rack_figure(problem, plan, Look(camera=camera, pixels=1.4 * pixels))
    return drawn, legend(marks_of(problem.goods)), study["rows"][int(choice)]["weights"]


in_browser("inputs.newWeights", Input("new-weights", "data"))
