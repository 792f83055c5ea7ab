"""Blocked cells, mass limits and zones, on a drawing of the rack as it stands."""

import re
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from components.descriptions import rules_in_words
from components.figures.racks import Look, empty_rack_figure, rack_figure
from components.figures.style import blank, category_marks
from components.stores import while_shown
from components.widgets import (
    button,
    card,
    choice,
    field,
    in_browser,
    option_list,
    rack_graph,
    shows_refusal,
    text_box,
)
from solver.files.rows import typed_number
from solver.files.scenario import Data, inputs_from_data, rules_from_data
from solver.model.cells import Block, format_block, parse_block, subtract_block
from solver.model.errors import InputError, number_fault, refuse
from solver.model.rack import Rack
from solver.model.rules import Rules

_AXES = ("column", "row", "level")
_ACTIONS = ("block", "reopen", "zone", "limit")


def layout() -> list[Any]:
    cells = [
        field(f"{axis.capitalize()}s", text_box(f"rule-{axis}", placeholder="all"))
        for axis in _AXES
    ]
    limit = [
        field("Level", text_box("limit-level", inputMode="numeric")),
        field("Kilograms a cell", text_box("limit-kg", inputMode="decimal")),
        button("Set limit", "rule-limit"),
    ]
    zone = [
        field("Category", choice("zone-category", searchable=True)),
        button("Set as its zone", "rule-zone"),
    ]
    form = card(
        "Rules",
        html.P("No plan breaks a rule, whatever the weights.", className="note"),
        html.H3("Cells"),
        html.Div(cells, className="triples"),
        html.P("A number, a range such as 2..5, or blank for all.", className="note"),
        html.Div(
            [button("Block", "rule-block"), button("Reopen", "rule-reopen")], className="pairs"
        ),
        html.Div(zone, className="pairs"),
        html.H3("Mass limit"),
        html.Div(limit, className="triples"),
        html.H3("In force"),
        html.Ul(id="rule-list", className="items"),
        kind="scrolls",
    )
    drawing = card("The rack with its rules and stock", rack_graph("rules-rack"))
    return [html.Div([form, drawing], className="form-and-view"), dcc.Store("new-rules")]


in_browser("inputs.newRules", Input("new-rules", "data"))


@callback(
    Output("rules-rack", "figure"),
    Output("rule-list", "children"),
    Output("zone-category", "options"),
    while_shown("warehouse", "inputs"),
    State("camera", "data"),
    State("rack-pixels", "data"),
    prevent_initial_call=True,
)
def show(inputs: Data | None, camera: Data | None, pixels: float) -> tuple[Any, ...]:
    if not inputs:
        raise PreventUpdate
    rules = rules_from_data(inputs["rules"])
    marks = category_marks(str(row.get("category") or "") for row in inputs["goods"])
    items = [
        html.Li([html.Span(words), button("Remove", {"rule": index}, "link")])
        for index, (_, _, words) in enumerate(rules_in_words(rules))
    ]
    return (
        _drawing(inputs, rules, Look(camera=camera, pixels=1.7 * pixels, marks=marks)),
        items or html.Li("None.", className="note"),
        option_list([mark.name for key, mark in marks.items() if key]),
    )


def _drawing(inputs: Data, rules: Rules, look: Look) -> Data:
    """As much as the inputs allow: a rule that does not fit is when the drawing helps most."""
    try:
        problem = inputs_from_data(inputs).problem
        return rack_figure(problem, problem.loads.fixed_cell, look)
    except InputError:
        try:
            return empty_rack_figure(Rack(**inputs["rack"]), rules, look.marks or {}, look)
        except InputError:
            return blank("The rack is drawn once its size and rules agree.")


@callback(
    output=Output("new-rules", "data"),
    inputs=[
        [Input(f"rule-{action}", "n_clicks") for action in _ACTIONS],
        Input({"rule": ALL}, "n_clicks"),
    ],
    state=[
        [State(f"rule-{axis}", "value") for axis in _AXES],
        State("zone-category", "value"),
        [State("limit-level", "value"), State("limit-kg", "value")],
        State("inputs", "data"),
    ],
    prevent_initial_call=True,
)
@shows_refusal
def edit(
    _: object, __: object, spans: list[str], category: str | None, limit: list[str], inputs: Data
) -> Data:
    if not ctx.triggered[0]["value"]:
        raise PreventUpdate
    rules, action = inputs["rules"], ctx.triggered_id
    if isinstance(action, dict):
        kind, key, _ = rules_in_words(rules_from_data(rules))[action["rule"]]
        del rules[kind][rules[kind].index(key) if kind == "blocked" else str(key)]
        return rules

    rack = Rack(**inputs["rack"])
    if action == "rule-limit":
        level, kilograms = map(typed_number, limit)
        refuse([number_fault(level, "The level", "rules", 1, rack.levels, whole=True)])
        rules["level_limits"][str(int(level))] = kilograms
    else:
        # People write a range as 2-5 too.
        text = "-".join(re.sub("[-–]", "..", (span or "").strip()) or "*" for span in spans)
        _apply_to_cells(rules, str(action), parse_block(text, rack), category, rack)
    rules_from_data(rules)
    return rules


def _apply_to_cells(
    rules: Data, action: str, block: Block, category: str | None, rack: Rack
) -> None:
    if action == "rule-reopen":
        rest = (subtract_block(parse_block(text, rack), block) for text in rules["blocked"])
        rules["blocked"] = [format_block(part, rack) for parts in rest for part in parts]
        return
    if action == "rule-zone" and not category:
        raise InputError("Choose the category that the zone is for.")
    cells = rules["blocked"] if action == "rule-block" else rules["zones"].setdefault(category, [])
    if format_block(block, rack) not in cells:
        cells.append(format_block(block, rack))
