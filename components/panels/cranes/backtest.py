"""The backtest's card on the Cranes tab. Its slider only picks among replays that are done."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.figures.cranes import growth_figure, load_figure
from components.state.callbacks import in_browser
from components.state.downloads import table_download
from components.state.stores import load_sample, while_shown
from components.text.backtest import backtest_table
from components.widgets import (
    button,
    card,
    download_buttons,
    field,
    graph,
    group,
    table,
    text_box,
)
from solver.files.scenarios.types import PackedLines
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import counted
from solver.studies.backtest.options import BacktestOptions
from solver.studies.catalogue import study_table
from solver.studies.replay.days import dated_lines
from solver.studies.results import BacktestStudy
from solver.text.backtest import growth_in_words, limit_in_words, realised_in_words

_OPTIONS = {name: specs(BacktestOptions)[name] for name in ("plan_until", "shift_hours")}
_PURPOSE = (
    "Plans on the earlier order lines and replays the later ones: does the saving hold, how long "
    "does a retrieval take, and how far can orders grow?"
)
_NO_LINES = "It needs order lines with dates. Upload their file with the stock."


def layout() -> html.Section:
    def option(name: str) -> html.Div:
        spec = _OPTIONS[name]
        box = text_box(f"backtest-{name}", spec.default, placeholder=spec.blank and "YYYY-MM-DD")
        return html.Div(field(spec.caption, box, kind="inline"), title=spec.help)

    start = [
        html.Span(id="backtest-status", className="note"),
        *map(option, _OPTIONS),
        button("Run backtest", "backtest-run", "primary"),
        button("Stop", "backtest-stop", disabled=True),
    ]
    invitation = [
        html.P(_PURPOSE),
        html.P(_NO_LINES, id="backtest-lines", className="note"),
        button("Try it on the sample site", "backtest-sample"),
    ]
    labelled: Any = {"aria-label": "backtest progress"}
    return card(
        "Backtest on later orders",
        html.Progress(id="backtest-progress", max="1", value="0", **labelled),
        html.Div(invitation, id="backtest-invitation"),
        html.Div(_answer(), id="backtest-answer", hidden=True),
        dcc.Store("backtest-study"),
        tools=html.Div(start, className="row"),
        id="backtest-card",
    )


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
    foot = [html.P(id="backtest-note", className="note"), *download_buttons("backtest")]
    return [
        html.P(id="backtest-finding", className="finding"),
        html.Div(growth, className="backtest-growth"),
        html.Div(evidence, className="backtest-evidence"),
        html.Div(foot, className="row foot"),
    ]


in_browser("cranes.bringIntoView", Input("backtest-finding", "children"))
in_browser(
    "cranes.startBacktest",
    Input("backtest-run", "n_clicks"),
    State("order-lines", "data"),
    *(State(f"backtest-{name}", "value") for name in _OPTIONS),
)


@callback(
    Output("backtest-lines", "children"),
    Output("backtest-sample", "hidden"),
    while_shown("cranes", "order-lines"),
    prevent_initial_call=True,
)
def _describe_lines(data: PackedLines | None) -> tuple[str, bool]:
    from solver.files.order_lines import lines_from_data

    if not data:
        return _NO_LINES, False
    try:
        days = dated_lines(lines_from_data(data))["day"]
    except InputError as error:
        return str(error), True
    return (
        f"{counted(len(days), 'order line')}, from {days.min():%Y-%m-%d} to {days.max():%Y-%m-%d}. "
        f"Without a date above, it plans on {_OPTIONS['plan_until'].blank}."
    ), True


@callback(Input("backtest-sample", "n_clicks"), prevent_initial_call=True)
def _open_sample(_: int) -> None:
    load_sample("site")


@callback(
    Output("backtest-invitation", "hidden"),
    Output("backtest-answer", "hidden"),
    Output("backtest-finding", "children"),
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
        return False, True, "", None, "", 1, None, 0
    growths = study["growths"]
    stride = len(growths) // 8 + 1
    marks = {step: f"{growths[step]:g} ×" for step in range(0, len(growths), stride)}
    finding = f"{realised_in_words(study)} {limit_in_words(study)}"
    figures = table(backtest_table(study))
    return True, False, finding, figures, study["note"], len(growths) - 1, marks, 0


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
