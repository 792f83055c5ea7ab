"""Two saved scenarios side by side."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html

from components.descriptions import input_differences, moved_goods, terms_side_by_side
from components.figures.racks import Look, marks_of, rack_figure
from components.figures.style import blank
from components.findings import TextTable
from components.widgets import (
    card,
    choice,
    field,
    in_browser,
    legend,
    list_grid,
    plan_switch,
    rack_graph,
    shows_refusal,
    table,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenario import Data, parse_scenario

_SIDES = {"a": "First", "b": "Second"}


def layout() -> html.Section:
    pickers = [
        field(label, choice(f"compare-{side}"), kind="inline wide")
        for side, label in _SIDES.items()
    ]
    names = [html.H3(id=f"compare-name-{side}") for side in _SIDES]
    racks = [rack_graph(f"compare-rack-{side}") for side in _SIDES]
    details = [
        html.Div([*names, *racks], className="pairs compared"),
        html.Div(id="compare-legend", className="legend"),
        html.Div(id="compare-tables"),
        html.H3(id="compare-moved-count"),
        list_grid("compare-moved", {"id": "Id", **_SIDES}),
    ]
    return card(
        "Compare two",
        html.Div(pickers, className="pairs"),
        html.P(
            "Save two scenarios, then choose them here.", id="compare-note", className="finding"
        ),
        html.Div(details, id="compare-details", className="stack", hidden=True),
        dcc.Store("compared"),
        kind="scrolls",
        tools=plan_switch("compare-plan"),
    )


in_browser("scenarios.compare", *(Input(f"compare-{side}", "value") for side in _SIDES))


@callback(
    output={
        "hidden": Output("compare-details", "hidden"),
        "note": Output("compare-note", "children"),
        "names": [Output(f"compare-name-{side}", "children") for side in _SIDES],
        "racks": [Output(f"compare-rack-{side}", "figure") for side in _SIDES],
        "legend": Output("compare-legend", "children"),
        "tables": Output("compare-tables", "children"),
        "count": Output("compare-moved-count", "children"),
        "moved": Output("compare-moved", "rowData"),
    },
    inputs=[Input("compared", "data"), Input("compare-plan", "value"), State("camera", "data")],
    prevent_initial_call=True,
)
@shows_refusal
def compare(stored: list[Data] | None, algorithm: str, camera: Data | None) -> dict[str, Any]:
    shown = {
        "hidden": True,
        "names": [None] * 2,
        "racks": [blank()] * 2,
        "legend": None,
        "tables": None,
        "count": None,
        "moved": [],
    }
    if not stored:
        return shown | {"note": "Save two scenarios, then choose them here."}
    scenarios = [parse_scenario(one["name"], one["text"].encode()) for one in stored]
    names = [scenario.name for scenario in scenarios]
    rows = input_differences(*(scenario.inputs for scenario in scenarios))
    differences = (
        table(TextTable(["", *names], rows, ["", "words", "words"])) if rows else html.P("None.")
    )
    tables = [html.Div([html.H3("Differences in the inputs"), differences])]
    shown |= {"hidden": False, "tables": tables}
    if lacking := [s.name for s in scenarios if algorithm not in s.results]:
        note = f"{lacking[0]} has no result of {ALGORITHM_NAMES[algorithm]}: run it first."
        return shown | {"note": note}

    one, other = results = [scenario.results[algorithm] for scenario in scenarios]
    terms, note = terms_side_by_side(one, other, names)
    moved, count = moved_goods(one, other)
    marks = marks_of(one.problem.goods, other.problem.goods)
    look = Look(camera=camera, pixels=280, marks=marks)
    return shown | {
        "note": note,
        "names": names,
        "racks": [rack_figure(result.problem, result.plan, look) for result in results],
        "legend": legend(marks),
        "tables": [*tables, html.Div([html.H3("In real units"), table(terms)])],
        "count": count,
        "moved": [dict(zip(("id", *_SIDES), row, strict=True)) for row in moved],
    }
