"""The Scenarios tab. The browser keeps the sites and scenarios, and the server checks them."""

import base64
import re
from dataclasses import replace
from typing import Any, TypedDict

from dash import Input, dcc, html

from components.panels.scenarios import compare
from components.state.callbacks import in_browser, service
from components.state.current_result import shown_scenario
from components.state.types import ShownResult, Sources
from components.widgets import button, card, field, group, text_box
from solver.files.packed import PackedLines, PackedMovements
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import (
    Scenario,
    parse_scenario,
    scenario_bytes,
    scenario_from_data,
)
from solver.files.scenarios.types import InputsData, RackData


def layout() -> list[Any]:
    sites = card(
        "Sites",
        html.P(
            "Your sites appear here once you upload files or edit a sample.",
            id="site-none",
            className="note",
        ),
        html.Ul(id="site-list"),
        html.P(id="storage-note", className="note"),
        id="sites-card",
        tools=html.Span("Saved automatically in this browser", className="note"),
    )
    name = text_box("scenario-name", placeholder="40 moves", maxLength=80)
    actions = [
        button(label, f"scenario-{label.lower()}", "link")
        for label in ("Load", "Download", "Rename", "Delete")
    ]
    saved = [
        group(
            "Saved scenarios",
            dcc.RadioItems([], id="scenario-list", className="saved"),
            "saved-list",
        ),
        html.Div(actions, className="row"),
    ]
    scenarios = card(
        "Scenarios",
        html.Div(
            [field("Name", name), button("Save current", "scenario-save", "primary")],
            className="with-button",
        ),
        html.Div(saved, id="scenario-saved", hidden=True),
        html.Div(id="scenario-file", hidden=True),
        id="scenarios-card",
        tools=button("Open a file", "scenario-open", "link"),
    )
    lists = html.Div([sites, scenarios], id="saved-work", className="scrolls")
    return [html.Div([lists, compare.layout()], className="form-and-view")]


in_browser("scenarios.selected", Input("scenario-list", "value"))


class ScenarioRequest(TypedDict, total=False):
    """`action` is "save", "open" (with a file's `contents`), or "load" or "download" (`text`)."""

    action: str
    name: str
    text: str
    contents: str
    notes: str
    sources: Sources
    areas: dict[str, RackData]
    inputs: InputsData
    result: ShownResult | None
    order_lines: PackedLines | None
    movements: PackedMovements | None


@service("scenario")
def answer(request: ScenarioRequest) -> Any:
    """Whatever is saved, loaded or opened passes the same checks first."""
    action, name = request["action"], request["name"]
    if action == "save":
        scenario = replace(
            _current(request),
            name=name,
            notes=request["notes"],
            files=request["sources"]["files"],
            site_name=request["sources"]["name"],
            area=request["sources"]["area"],
            areas=request["areas"],
            assumed=tuple(request["sources"]["assumed"]),
            movements=request["movements"],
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
