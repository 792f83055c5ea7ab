"""The backtest's card on the Cranes tab. Its slider only picks among replays that are done."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.figures.cranes import growth_figure, load_figure
from components.panels.studies.assumed import tagged
from components.panels.studies.card import study_card
from components.state.downloads import table_download
from components.state.stores import while_shown
from components.text.backtest import backtest_table
from components.widgets import (
    download_buttons,
    field,
    fold,
    graph,
    group,
    table,
    text_box,
)
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.backtest.options import BacktestOptions
from solver.studies.catalogue import study_table
from solver.studies.results import BacktestStudy
from solver.text.backtest import growth_in_words, limit_in_words, realised_in_words

_OPTIONS = {name: specs(BacktestOptions)[name] for name in ("plan_until", "shift_hours")}
_PURPOSE = "Plans on the earlier order lines and replays the later ones. Does the saving hold?"


def layout() -> html.Section:
    options = [
        field(
            spec.caption,
            text_box(f"backtest-{name}", spec.default, placeholder=spec.blank and "YYYY-MM-DD"),
            hint=spec.help,
        )
        for name, spec in _OPTIONS.items()
    ]
    title = "Backtest on later orders"
    return study_card("backtest", title, _PURPOSE, options, _answer(), "Run backtest")


def _answer() -> list[Any]:
    slider = dcc.Slider(
        0,
        1,
        1,
        value=0,
        id="backtest-growth",
        updatemode="drag",
        allow_direct_input=False,
    )
    growth = [
        group("Growth", [html.Span("Growth", className="caption"), slider], "backtest-slider"),
        html.P(id="backtest-at-growth"),
    ]
    evidence = [
        html.Div([html.H3("Each crane’s load by day"), graph("backtest-load")]),
        html.Div([html.H3("Retrieval time as orders grow"), graph("backtest-delivery")]),
        html.Div(id="backtest-table", className="scrolls"),
    ]
    foot = [
        fold("Method", html.P(id="backtest-note", className="note")),
        *download_buttons("backtest"),
    ]
    return [
        html.P(tagged("backtest-finding"), className="finding"),
        html.P(id="backtest-limit"),
        html.Div(growth, className="backtest-growth"),
        html.Div(evidence, className="backtest-evidence"),
        html.Div(foot, className="row foot"),
    ]


@callback(
    Output("backtest-outcome", "hidden"),
    Output("backtest-finding", "children"),
    Output("backtest-limit", "children"),
    Output("backtest-table", "children"),
    Output("backtest-note", "children"),
    Output("backtest-growth", "max"),
    Output("backtest-growth", "marks"),
    Output("backtest-growth", "value"),
    while_shown("cranes", "backtest-study"),
    prevent_initial_call=True,
)
def _show(study: BacktestStudy | None) -> tuple[Any, ...]:
    if not study or not study["rows"]:
        return True, "", "", None, "", 1, None, 0
    growths = study["growths"]
    stride = len(growths) // 8 + 1
    marks = {step: f"{growths[step]:g} ×" for step in range(0, len(growths), stride)}
    findings = realised_in_words(study), limit_in_words(study)
    figures = table(backtest_table(study))
    return False, *findings, figures, study["note"], len(growths) - 1, marks, 0


@callback(
    Output("backtest-at-growth", "children"),
    Output("backtest-load", "figure"),
    Output("backtest-delivery", "figure"),
    Input("backtest-growth", "value"),
    State("backtest-study", "data"),
    prevent_initial_call=True,
)
def _show_growth(step: int, study: BacktestStudy | None) -> tuple[Any, ...]:
    if not study or not study["rows"]:
        raise PreventUpdate
    step = min(step, len(study["growths"]) - 1)
    growth = study["growths"][step]
    return growth_in_words(study, step), load_figure(study, growth), growth_figure(study, growth)


@table_download("backtest", State("backtest-study", "data"))
def _rows(study: BacktestStudy | None) -> list[dict[str, Any]]:
    if not study or not study["rows"]:
        raise InputError(Notice("study_not_run", "Run the backtest first."))
    return study_table(study)
