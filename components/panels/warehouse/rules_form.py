"""The rules form: blocked bins, zones, reserved bins, pins and mass limits."""

import textwrap
from collections import Counter
from contextlib import suppress
from typing import Any, TypedDict

import numpy as np
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from components.panels.warehouse import rule_edits
from components.panels.warehouse.rule_edits import Selection, Spans
from components.state.callbacks import shows_refusal
from components.state.stores import change_inputs, while_shown
from components.state.table_rows import bins_of, changed
from components.text.inputs import rules_in_words
from components.widgets import button, choice, field, fold, group, option_list, text_box
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.types import BinsData, InputsData, RackData, RulesData
from solver.model.bins import Bins
from solver.model.errors import InputError
from solver.model.goods import category_key
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.model.wording import counted, listed

_AXES = ("column", "row", "level")
_ENDS = [[f"rule-{axis}", f"rule-{axis}-to"] for axis in _AXES]
_ACTIONS = ("block", "reopen", "pin", "unpin", "zone", "reserve", "class", "no-class", "limit")
_MOST_BLOCKS_LISTED, _LONGEST_RULE = 8, 240


class RuledRack(TypedDict):
    """The store "ruled": the part of the inputs that the form lists."""

    rack: RackData
    rules: RulesData
    bins: BinsData
    categories: list[str]
    pinned: list[str]  # the locations of the pinned rows


def layout() -> html.Div:
    def picker(label: str, element_id: str, blank: str) -> html.Div:
        menu = choice(element_id, placeholder=blank, clearable=True, searchable=True)
        return field(label, menu)

    spans = [
        html.Div([picker(f"{axis.capitalize()}s", first, "all"), picker("to", last, "–")])
        for axis, (first, last) in zip(_AXES, _ENDS, strict=True)
    ]
    cells = [
        button("Block", "rule-block", title="No load may be put in these bins"),
        button("Reopen", "rule-reopen"),
        button("Pin stock", "rule-pin", title="The stock in these bins never moves"),
        button("Unpin", "rule-unpin"),
    ]
    zones = [
        field("Category", choice("zone-category", searchable=True, placeholder="choose")),
        button("Keep it here", "rule-zone", title="The category may be stored only in these bins"),
        button(
            "Keep others out",
            "rule-reserve",
            title="Only this category may be stored in these bins",
        ),
    ]
    classes = [
        field("Storage class", text_box("bin-class", placeholder="A", maxLength=20)),
        button("Set class", "rule-class", title="SKUs of this class are stored in these bins"),
        button("Remove class", "rule-no-class"),
    ]
    limit = [
        field("Level", choice("limit-level", placeholder="choose")),
        field("Kilograms per bin", text_box("limit-kg", inputMode="decimal")),
        button("Set limit", "rule-limit"),
    ]
    return html.Div(
        [
            html.Ul(id="rule-list", className="items"),
            html.H3("Select bins"),
            html.P("Drag over an aisle face, or set ranges.", className="note"),
            group("Bins", spans, "triples spans"),
            html.Div(picker("Zone of the bin list", "rule-bin-zone", "any"), id="rule-bin-zones"),
            html.H3("For the selected bins"),
            html.Div(cells, className="row", id="rule-buttons"),
            html.Div(zones, className="triples", id="rule-categories"),
            html.Div(classes, className="triples"),
            fold("Mass limit of a level", html.Div(limit, className="triples")),
            dcc.Store("rule-keys"),
        ],
        id="rules-view",
        className="view-body scrolls",
    )


@callback(
    output={
        "items": Output("rule-list", "children"),
        "keys": Output("rule-keys", "data"),
        "ends": [[Output(end, "options") for end in ends] for ends in _ENDS],
        "levels": Output("limit-level", "options"),
        "categories": Output("zone-category", "options"),
        "zones": Output("rule-bin-zone", "options"),
        "no_zones": Output("rule-bin-zones", "hidden"),
        "no_categories": Output("rule-categories", "hidden"),
    },
    inputs=[while_shown("warehouse", "ruled")],
    prevent_initial_call=True,
)
def show(inputs: RuledRack | None) -> dict[str, Any]:
    if not inputs:
        raise PreventUpdate
    rack, bins = None, Bins()
    with suppress(InputError):
        rack = rack_from_data(inputs["rack"])
        bins = bins_from_data(inputs["bins"], rack)
    rules = _listed(inputs["rules"], rack)
    if pinned := [code for text in inputs["pinned"] for code in bins_of({"location": text})]:
        codes = [*dict.fromkeys(pinned)]
        rules.append(("pinned", None, f"Pinned: {counted(len(codes), 'load')} ({listed(codes)})"))
    items = [
        html.Li([html.Span(words), button("Remove", {"rule": index}, "link")])
        for index, (_, _, words) in enumerate(rules)
    ] or [
        html.Li(
            "There are no rules yet. Every plan keeps the rules that you add.", className="note"
        )
    ]
    if bins.has_list:
        items.append(html.Li(_bin_list_in_words(bins), className="note"))
    if classes := Counter(one.storage_class for one in bins.listed if one.storage_class):
        sizes = [f"{name} ({counted(count, 'bin')})" for name, count in sorted(classes.items())]
        items.append(html.Li(f"Storage classes: {listed(sizes, 6)}"))
    labels = (rack.labels.columns, rack.labels.rows, rack.labels.levels) if rack else [()] * 3
    places = [[{"value": n, "label": label} for n, label in enumerate(axis)] for axis in labels]
    names = {category_key(name): name.strip() for name in reversed(inputs["categories"])}
    return {
        "items": items,
        "keys": [[kind, key] for kind, key, _ in rules],
        "ends": [[options] * 2 for options in places],
        "levels": places[2],
        "categories": option_list([names[key] for key in sorted(names) if key]),
        "zones": option_list(sorted(bins.zone_names.values())),
        "no_zones": not bins.zone_names,
        "no_categories": not any(names),
    }


def _listed(data: RulesData, rack: Rack | None) -> list[tuple[str, Any, str]]:
    """One drag can make many blocks, which are then one line."""
    rules = rules_in_words(rules_from_data(data), rack)
    if len(data["blocked"]) > _MOST_BLOCKS_LISTED:
        blocked = [words.partition(": ")[2] for kind, _, words in rules if kind == "blocked"]
        line = f"Blocked, in {len(blocked):,} parts: {'; '.join(blocked)}"
        rules = [("blocked", None, line), *rules[len(blocked) :]]
    return [
        (kind, key, textwrap.shorten(words, _LONGEST_RULE, placeholder=" …"))
        for kind, key, words in rules
    ]


def _bin_list_in_words(bins: Bins) -> str:
    counts = {
        "blocked": sum(one.blocked for one in bins.listed),
        "with a mass limit": sum(one.mass_limit is not None for one in bins.listed),
        "with a beam limit": sum(one.beam_limit is not None for one in bins.listed),
        "with a bay limit": sum(one.bay_limit is not None for one in bins.listed),
        "with a height": sum(one.height is not None for one in bins.listed),
    }
    details = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
    zones = f"; zones {listed(sorted(bins.zone_names.values()))}" if bins.zone_names else ""
    return f"From the bin list: {counted(len(bins.listed), 'bin')}{details}{zones}."


@callback(
    output=[[Output(end, "value") for end in ends] for ends in _ENDS],
    inputs=[Input("rule-faces-cells", "data"), State("ruled", "data")],
    prevent_initial_call=True,
)
def select(cells: list[int] | None, inputs: RuledRack) -> Spans:
    """Copies a selection on an aisle face into the ranges, where the user can widen it."""
    if not cells:
        raise PreventUpdate
    places = np.unravel_index(cells, rack_from_data(inputs["rack"]).shape)
    return [[int(axis.min()), int(axis.max())] for axis in places]


@callback(
    inputs={
        "clicks": [Input(f"rule-{action}", "n_clicks") for action in _ACTIONS],
        "spans": [[State(end, "value") for end in ends] for ends in _ENDS],
        "zone": State("rule-bin-zone", "value"),
        "category": State("zone-category", "value"),
        "bin_class": State("bin-class", "value"),
        "limit": [State("limit-level", "value"), State("limit-kg", "value")],
        "inputs": State("inputs", "data"),
    },
    prevent_initial_call=True,
)
@shows_refusal
def edit(
    clicks: object,
    spans: Spans,
    zone: str | None,
    category: str | None,
    bin_class: str | None,
    limit: list[Any],
    inputs: InputsData,
) -> None:
    action = str(ctx.triggered_id).removeprefix("rule-")
    if action == "limit":
        return change_inputs(rule_edits.limit_level(inputs["rules"], *limit))
    cells = Selection(inputs, spans, zone)
    if action in ("pin", "unpin"):
        return change_inputs(cells.pin(action == "pin"), f"The stock in these bins is {action}ned.")
    if action in ("class", "no-class"):
        name = (bin_class or "").strip() if action == "class" else ""
        if action == "class" and not name:
            raise InputError(Notice("no_class", "Type the name of the class first, such as A."))
        change_inputs(cells.set_class(name))
        return set_props("picture-shows", {"value": "classes"})
    if action in ("zone", "reserve"):
        return change_inputs(cells.assign("zones" if action == "zone" else "reserved", category))
    return change_inputs(cells.block() if action == "block" else cells.reopen())


@callback(
    Input({"rule": ALL}, "n_clicks"),
    State("rule-keys", "data"),
    State("inputs", "data"),
    prevent_initial_call=True,
)
def remove(_: object, keys: list[list[Any]], inputs: InputsData) -> None:
    # This also fires when the list is drawn, with no click.
    if ctx.triggered and ctx.triggered[0]["value"] and isinstance(ctx.triggered_id, dict):
        kind, key = keys[ctx.triggered_id["rule"]]
        if kind == "pinned":
            rows = [changed(r, pinned=False) if r.get("pinned") else r for r in inputs["goods"]]
            change_inputs({"goods": rows})
        else:
            change_inputs(rule_edits.remove_rule(inputs["rules"], kind, key))
