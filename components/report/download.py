"""The Report button."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html

from components.report.documents import report
from components.widgets import button, scenario_of, shows_refusal
from solver.files.scenario import Data
from solver.model.errors import InputError
from solver.studies.batch import Study
from solver.studies.catalogue import STUDIES


def layout() -> html.Button:
    return button("Report", "report", "quiet", title="Download the result on show as one HTML file")


@callback(
    Output("download", "data", allow_duplicate=True),
    Input("report", "n_clicks"),
    State("result", "data"),
    State("chosen-plan", "value"),
    *(State(f"{kind}-study", "data") for kind in STUDIES),
    prevent_initial_call=True,
)
@shows_refusal
def send(_: int, result: Data | None, algorithm: str, *studies: Study | None) -> Any:
    if not result:
        raise InputError("There is no result to report yet: press Run.")
    document = report(scenario_of(result), algorithm, [study for study in studies if study])
    return dcc.send_bytes(document.encode(errors="replace"), "rackplan-report.html")
