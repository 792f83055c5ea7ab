"""The put-away list of one plan: to read, download, print and accept."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.report.documents import put_away_sheet
from components.widgets import (
    button,
    card,
    download_buttons,
    in_browser,
    list_grid,
    plan_switch,
    scenario_of,
    shows_refusal,
    table_download,
)
from solver.algorithms.result import Result
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.export import put_away_list
from solver.files.scenario import Data
from solver.model.errors import InputError

_COLUMNS = {
    "aisle": "Aisle",
    "location": "Location",
    "id": "Id",
    "category": "Category",
    "turnover": "Turnover",
    "mass": "Mass (kg)",
    "status": "Status",
}
_CHOSEN = State("result", "data"), State("chosen-plan", "value")


def layout() -> list[Any]:
    actions = [
        plan_switch("chosen-plan"),
        *download_buttons("put-away"),
        button("Print", "print-list"),
        button("Accept plan", "accept", "primary"),
    ]
    note = (
        "Sorted by aisle; a location is column-row-level. Accepting writes the locations into the "
        "task table, so that the next batch is planned around them."
    )
    return [
        card(
            "Put-away list",
            html.P(note, className="note"),
            list_grid("put-away-grid", _COLUMNS, "of-result"),
            kind="fills",
            tools=html.Div(actions, className="row"),
        ),
        dcc.Store("printable"),
    ]


def _chosen(result: Data | None, algorithm: str) -> Result:
    results = scenario_of(result).results if result else {}
    if algorithm not in results:
        raise InputError(f"There is no result of {ALGORITHM_NAMES[algorithm]} yet: press Run.")
    return results[algorithm]


@callback(
    Output("put-away-grid", "rowData"),
    Input("result", "data"),
    Input("chosen-plan", "value"),
    Input("tab", "data"),
    prevent_initial_call=True,
)
def show(result: Data | None, algorithm: str, tab: str) -> list[Data]:
    if tab != "put-away":
        raise PreventUpdate
    chosen = scenario_of(result).results.get(algorithm)
    return put_away_list(chosen.problem, chosen.plan) if chosen else []


@table_download("put-away", *_CHOSEN)
def put_away_table(result: Data | None, algorithm: str) -> list[Data]:
    chosen = _chosen(result, algorithm)
    return put_away_list(chosen.problem, chosen.plan)


@callback(
    Output("printable", "data"),
    Input("print-list", "n_clicks"),
    *_CHOSEN,
    prevent_initial_call=True,
)
@shows_refusal
def printable(clicks: int, result: Data | None, algorithm: str) -> Data:
    return {"html": put_away_sheet(_chosen(result, algorithm)), "click": clicks}


in_browser("shell.print", Input("printable", "data"))
in_browser("table.choosePlan", Input("chosen-plan", "value"), at_start=True)
