"""Two saved scenarios side by side."""

from dataclasses import replace
from typing import Any

import dash_ag_grid as dag
import numpy as np
from dash import Input, Output, State, callback, dcc, html

from components.figures.racks import Look, marks_of, rack_figure
from components.figures.style import blank
from components.panels.aisle_faces import colour_legend, useful_colourings
from components.panels.warehouse.picture import suits_boxes
from components.sites.routes import current_sites, site_at
from components.sites.scenarios import saved_scenario
from components.state.callbacks import in_browser, shows_refusal
from components.state.stores import while_shown
from components.text.inputs import moved_goods
from components.text.scenarios import compared_in_words
from components.widgets import (
    GRID_THEME,
    card,
    choice,
    field,
    plan_switch,
    rack_graph,
    table,
)

_STEPS = (
    "Save the current plan as a scenario.",
    "Change the moves, the weights or a rule, and press Run.",
    "Save that plan too. The two are then compared here.",
)
_SIDES = {"a": "First", "b": "Second"}


def layout() -> html.Section:
    pickers = [
        field(label, choice(f"compare-{side}"), kind="inline wide")
        for side, label in _SIDES.items()
    ]
    pickers.append(html.Div(plan_switch("compare-plan"), id="compare-plans"))
    names = [html.H3(id=f"compare-name-{side}") for side in _SIDES]
    racks = [rack_graph(f"compare-rack-{side}") for side in _SIDES]
    moved = dag.AgGrid(
        id="compare-moved",
        defaultColDef={"cellDataType": False, "wrapText": True, "autoHeight": True},
        dashGridOptions={"theme": GRID_THEME, "enableCellTextSelection": True},
        style={"height": "100%"},
    )
    drawn = [
        html.Div([*names, *racks], className="pairs compared"),
        html.Div(id="compare-legend", className="legend"),
        html.H3(id="compare-moved-count"),
        html.Div(moved, className="grid"),
    ]
    return card(
        "Compare two scenarios",
        html.Div(pickers, id="compare-choices", className="row", hidden=True),
        html.Ol([*map(html.Li, _STEPS)], id="compare-steps"),
        html.P(id="compare-note", className="finding"),
        html.Div(id="compare-tables"),
        html.Div(drawn, id="compare-details", className="stack", hidden=True),
        dcc.Store("compared"),
        kind="scrolls",
    )


in_browser("scenarios.compare", *(Input(f"compare-{side}", "value") for side in _SIDES))


@callback(
    output={
        "hidden": Output("compare-details", "hidden"),
        "one_plan": Output("compare-plans", "hidden"),
        "note": Output("compare-note", "children"),
        "names": [Output(f"compare-name-{side}", "children") for side in _SIDES],
        "racks": [Output(f"compare-rack-{side}", "figure") for side in _SIDES],
        "legend": Output("compare-legend", "children"),
        "tables": Output("compare-tables", "children"),
        "count": Output("compare-moved-count", "children"),
        "columns": Output("compare-moved", "columnDefs"),
        "moved": Output("compare-moved", "rowData"),
    },
    inputs=[
        while_shown("scenarios", "compared"),
        Input("compare-plan", "value"),
        State("flat", "data"),
    ],
    prevent_initial_call=True,
)
@shows_refusal
def compare(stored: dict[str, Any] | None, algorithm: str, flat: bool | None) -> dict[str, Any]:
    shown = dict.fromkeys(("note", "legend", "tables", "count")) | {
        "one_plan": True,
        "hidden": True,
        "names": [None] * 2,
        "racks": [blank()] * 2,
        "columns": [],
        "moved": [],
    }
    if not stored:
        return shown
    site = site_at(stored["ref"])
    first, second = scenarios = [saved_scenario(current_sites(), site, n) for n in stored["names"]]
    shown["one_plan"] = {*first.results, *second.results} <= {"best"}
    algorithm = "best" if shown["one_plan"] else algorithm
    note, tables = compared_in_words(first, second, algorithm)
    titled = [html.Div([html.H3(title), table(content)]) for title, content in tables]
    shown |= {"note": note, "tables": titled}
    if any(algorithm not in scenario.results for scenario in scenarios):
        return shown

    one, other = results = [scenario.results[algorithm] for scenario in scenarios]
    moved, count = moved_goods(one, other)
    marks = marks_of(one.problem.goods, other.problem.goods)
    solid = all(suits_boxes(result.problem) for result in results)
    colour_by = next(iter(useful_colourings(one.problem)))
    look = Look(colour_by, pixels=280, marks=marks, solid=solid, flat=bool(flat))
    # The two plans are compared with each other, so no load is muted for staying where it is.
    looks = [replace(look, picked=np.ones(len(result.plan), bool)) for result in results]
    return shown | {
        "hidden": False,
        "names": [first.name, second.name],
        "racks": [
            rack_figure(r.problem, r.plan, own) for r, own in zip(results, looks, strict=True)
        ],
        "legend": colour_legend(one.problem, look),
        "count": count,
        "columns": [
            {"field": name, "headerName": header, "flex": 1 if name == "id" else 2}
            for name, header in zip(("id", *_SIDES), ("SKU", first.name, second.name), strict=True)
        ],
        "moved": [dict(zip(("id", *_SIDES), row, strict=True)) for row in moved],
    }
