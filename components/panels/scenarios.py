"""Saved scenarios. The browser keeps them (assets/scenarios.js); the server only checks them."""

import base64
import re
from dataclasses import replace
from typing import Any

from dash import Input, Output, State, callback, dcc, html

from components.panels import compare
from components.widgets import button, card, field, group, in_browser, shows_refusal, text_box
from components.work import shown_scenario
from solver.files.scenario import (
    Data,
    Scenario,
    fingerprint,
    inputs_from_data,
    parse_scenario,
    scenario_bytes,
    scenario_from_data,
)


def layout() -> list[Any]:
    saved = dcc.RadioItems([], id="scenario-list", className="saved")
    opener = dcc.Upload(button("Open a scenario file", "scenario-open"), id="scenario-file")
    form = card(
        "Scenarios",
        field("Name", text_box("scenario-name", placeholder="Monday’s batch", maxLength=80)),
        html.Div(
            [
                button("Save current", "scenario-save", "primary"),
                button("Rename selected", "scenario-rename"),
            ],
            className="pairs",
        ),
        html.H3("Saved in this browser"),
        group("Saved scenarios", saved, "scrolls saved-list"),
        html.Div(
            [button(a.capitalize(), f"scenario-{a}") for a in ("load", "download", "delete")],
            className="triples",
        ),
        opener,
        *(dcc.Store(name) for name in ("scenario-request", "scenario-answer")),
    )
    return [html.Div([form, compare.layout()], className="form-and-view")]


in_browser("scenarios.selected", Input("scenario-list", "value"))
in_browser(
    "scenarios.opened", Input("scenario-file", "contents"), State("scenario-file", "filename")
)
in_browser("scenarios.answered", Input("scenario-answer", "data"))


@callback(
    Output("scenario-answer", "data"), Input("scenario-request", "data"), prevent_initial_call=True
)
@shows_refusal
def answer(request: Data) -> Data:
    """Whatever is saved, loaded or opened passes the same checks first."""
    action = request["action"]
    if action == "save":
        scenario = replace(_current(request), name=request["name"])
    elif action == "open":
        name, content = request["name"], base64.b64decode(request["contents"].partition(",")[2])
        scenario = parse_scenario(name, content)
        scenario = replace(scenario, name=scenario.name or name.rpartition(".")[0] or name)
    else:
        scenario = parse_scenario(request["name"], request["text"].encode())
    reply = {"action": action, "number": request["number"], "scenario": shown_scenario(scenario)}
    if action == "download":
        file_name = re.sub(r"[^\w.-]+", "-", scenario.name).strip("-.") or "scenario"
        reply["file"] = dcc.send_bytes(scenario_bytes(scenario), f"{file_name}.json")
    return reply


def _current(request: Data) -> Scenario:
    """The inputs, with the result only if it is theirs."""
    inputs, result = inputs_from_data(request["inputs"]), request["result"]
    if result and result["fingerprint"] == fingerprint(inputs):
        return scenario_from_data(result)
    return Scenario(inputs)
