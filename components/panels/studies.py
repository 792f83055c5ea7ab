"""The stability and capacity studies, and the frame that the trade-off study shares."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.figures.studies import study_figure
from components.findings import STUDY_TITLES, study_in_words, study_text_table
from components.widgets import (
    button,
    card,
    download_buttons,
    field,
    graph,
    table,
    table_download,
    text_box,
)
from solver.model.errors import InputError
from solver.studies.batch import Study
from solver.studies.capacity import HOW_TASKS_ARE_DRAWN
from solver.studies.catalogue import study_table


def layout() -> list[Any]:
    def option(name: str, label: str, value: int) -> html.Div:
        return field(label, text_box(f"option-{name}", value, inputMode="numeric"), kind="inline")

    stability = study_card(
        "stability", "Runs every algorithm on many seeds.", option("runs", "Seeds", 20)
    )
    capacity = study_card(
        "capacity",
        HOW_TASKS_ARE_DRAWN,
        option("largest", "Up to", 80),
        option("seeds", "Seeds", 5),
    )
    return [html.Div([stability, capacity], className="halves")]


def study_card(kind: str, purpose: str, *options: Any) -> html.Section:
    """Declares the card's callbacks too."""

    @callback(
        Output(f"{kind}-finding", "children"),
        Output(f"{kind}-figure", "figure"),
        Output(f"{kind}-table", "children"),
        Output(f"{kind}-note", "children"),
        Input(f"{kind}-study", "data"),
        prevent_initial_call=True,
    )
    def show(study: Study | None) -> tuple[Any, ...]:
        if not study:
            raise PreventUpdate
        figures = table(study_text_table(study))
        return study_in_words(study), study_figure(study), figures, study["note"]

    @table_download(kind, State(f"{kind}-study", "data"))
    def rows(study: Study | None) -> list[Study]:
        if not study or not study["rows"]:
            raise InputError("Run the study first.")
        return study_table(study)

    labelled: Any = {"aria-label": f"{kind} progress"}
    start = [
        *options,
        button("Run study", f"{kind}-run", "primary"),
        button("Stop", f"{kind}-stop", disabled=True),
    ]
    return card(
        STUDY_TITLES[kind],
        html.Div([*start, html.Span(id=f"{kind}-status", className="note")], className="row"),
        html.Progress(id=f"{kind}-progress", max="1", value="0", **labelled),
        html.P(id=f"{kind}-finding", className="finding"),
        graph(f"{kind}-figure", message="Press Run study."),
        html.Div(id=f"{kind}-table", className="scrolls"),
        html.Div(
            [html.P(purpose, id=f"{kind}-note", className="note"), *download_buttons(kind)],
            className="row foot",
        ),
        dcc.Store(f"{kind}-study"),
        kind="study",
        id=f"{kind}-card",
    )
