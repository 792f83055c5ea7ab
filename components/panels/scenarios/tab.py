"""Saved scenarios. The browser keeps them (assets/17-scenarios.js); the server checks them."""

import base64
import re
from dataclasses import replace
from typing import Any, TypedDict

from dash import Input, dcc, html

from components.panels.scenarios import compare
from components.state.callbacks import in_browser, service
from components.state.current_result import shown_scenario
from components.state.types import ShownResult
from components.widgets import button, card, field, group, text_box
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import (
    Scenario,
    parse_scenario,
    scenario_bytes,
    scenario_from_data,
)
from solver.files.scenarios.types import InputsData, PackedLines


def layout() -> list[Any]:
    saved = dcc.RadioItems([], id="scenario-list", className="saved")
    none = html.P("None yet.", id="scenario-none", className="note")
    name = text_box("scenario-name", placeholder="Monday’s batch", maxLength=80)
    actions = [
        button("Load", "scenario-load"),
        button("Rename", "scenario-rename", title="Give it the name typed above"),
        button("Download", "scenario-download"),
        button("Delete", "scenario-delete"),
    ]
    drafts = [html.H3("Unsaved work from other tabs"), html.Ul(id="draft-list", className="items")]
    form = card(
        "Scenarios",
        html.Div(
            [field("Name", name), button("Save current", "scenario-save", "primary")],
            className="with-button",
        ),
        html.H3("Saved in this browser"),
        group("Saved scenarios", [none, saved], "scrolls saved-list"),
        html.Div(actions, className="pairs"),
        button("Open a scenario file", "scenario-open"),
        html.Div(id="scenario-file", hidden=True),
        html.Div(drafts, id="drafts", hidden=True),
        kind="scrolls",
    )
    return [html.Div([form, compare.layout()], className="form-and-view")]


in_browser("scenarios.selected", Input("scenario-list", "value"))


class ScenarioRequest(TypedDict, total=False):
    """`action` is "save", "open" (with a file's `contents`), or "load" or "download" (`text`)."""

    action: str
    name: str
    text: str
    contents: str
    notes: str
    files: dict[str, str]
    inputs: InputsData
    result: ShownResult | None
    order_lines: PackedLines | None


@service("scenario")
def answer(request: ScenarioRequest) -> Any:
    """Whatever is saved, loaded or opened passes the same checks first."""
    action, name = request["action"], request["name"]
    if action == "save":
        scenario = replace(
            _current(request),
            name=name,
            notes=request["notes"],
            files=request["files"],
            order_lines=request["order_lines"],
        )
    elif action == "open":
        scenario = parse_scenario(name, base64.b64decode(request["contents"].partition(",")[2]))
        scenario = replace(scenario, name=scenario.name or name.rpartition(".")[0] or name)
    else:
        scenario = replace(parse_scenario(name, request["text"].encode()), name=name)
    if action == "download":
        file_name = re.sub(r"[^\w.-]+", "-", scenario.name).strip("-.") or "scenario"
        return dcc.send_bytes(scenario_bytes(scenario), f"{file_name}.json")
    return shown_scenario(scenario)


def _current(request: ScenarioRequest) -> Scenario:
    """The inputs, with the result only if it is theirs."""
    inputs, result = inputs_from_data(request["inputs"]), request["result"]
    if result and result["fingerprint"] == fingerprint(inputs):
        return scenario_from_data(result)
    return Scenario(inputs)
