"""The Work list tab: a plan's steps and aisle faces, to tick, print, download and accept.

assets/21-work-list.js puts the list that the user has chosen in the store "work-source": the
result on show, or one that was accepted.
"""

import secrets
from dataclasses import replace
from datetime import date
from typing import Any

import dash_ag_grid as dag
from dash import Input, Output, State, callback, ctx, dcc, html

from components.figures.look import COLOURINGS, Look
from components.panels.aisle_faces import aisle_faces, faces_view
from components.report.documents import faces_sheet, work_sheet
from components.state.callbacks import in_browser, send, shows_refusal
from components.state.current_result import shown
from components.state.downloads import FILE_KINDS, table_download
from components.state.stores import change_inputs, kept
from components.state.types import Accepted, Ticks, WorkSource
from components.text.work_list import work_of
from components.widgets import (
    GRID_THEME,
    button,
    card,
    field,
    legend,
    plan_switch,
    switch,
    text_box,
)
from solver.files.exports.tables import put_away_table
from solver.files.exports.work_list import MOVE, PUT_AWAY, goods_after, work_list
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.rows import rows_from_goods
from solver.files.scenarios.scenario import Scenario, scenario_to_data
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import counted

_FILTERS = {"all": "All", MOVE: "Moves", PUT_AWAY: "Put-aways", "open": "To do"}
_COLUMNS = [
    {
        "field": "done",
        "headerName": "Done",
        "width": 68,
        "cellRenderer": "WorkTick",
        "cellRendererParams": {"function": "keepsItsClicks()"},
    },
    {"field": "step", "headerName": "Step", "width": 68},
    {"field": "action", "headerName": "Action", "width": 96},
    {"field": "id", "headerName": "Id", "flex": 2, "cellClass": "strong"},
    {"field": "from", "headerName": "From", "flex": 2},
    {"field": "to", "headerName": "To", "flex": 2, "cellClass": "strong"},
    {"field": "category", "headerName": "Category", "flex": 3},
    {"field": "mass (kg)", "headerName": "Mass (kg)", "width": 108, "type": "numericColumn"},
    {"field": "note", "headerName": "Note", "flex": 5, "minWidth": 240, "tooltipField": "note"},
    {"colId": "brief", "headerName": "Step", "flex": 1, "cellRenderer": "WorkBrief", "hide": True},
]
_SOURCE = State("work-source", "data"), State("ticks", "data")


def layout() -> list[Any]:
    choices = [switch("List", "work-choice", {}, ""), plan_switch("chosen-plan")]
    actions = [
        _downloads("work-list", "List"),
        _downloads("put-away", "All locations"),
        button("Print", "print-list"),
        button("Clear list", "clear-list"),
        button("Accept plan", "accept", "primary", title="Write this plan into the stock"),
    ]
    finders = [
        switch("Show", "work-filter", _FILTERS, "all"),
        field("Search", text_box("work-search", placeholder="id, bin, category"), kind="inline"),
        html.Span(id="work-count", className="note", role="status"),
        button("Show selected in 3D", "show-arrows", "link", hidden=True),
    ]
    steps = card(
        "Work list",
        html.P(
            [html.Strong(id="work-summary"), " ", html.Span(id="work-advice", className="note")]
        ),
        html.Div(finders, className="row", id="work-tools"),
        html.Div(_grid(), className="grid"),
        tools=html.Div([*choices, html.Div(actions, className="row")], className="row"),
        id="work-card",
    )
    faces = aisle_faces(
        "work-faces",
        switch("Colour", "faces-colour", COLOURINGS, "category"),
        html.Div(id="faces-legend", className="legend"),
        button("Print aisle", "print-faces"),
    )
    stores = ("work-source", "work-steps", "accept-request", "printable")
    return [
        steps,
        card("Aisle faces", faces, id="faces-card"),
        *map(dcc.Store, stores),
        kept("accepted"),
        kept("ticks"),
    ]


def _grid() -> dag.AgGrid:
    return dag.AgGrid(
        id="work-grid",
        columnDefs=_COLUMNS,
        defaultColDef={
            "cellDataType": False,
            # The order is part of the plan.
            "sortable": False,
            "suppressMovable": True,
            "minWidth": 68,
        },
        rowClassRules={
            "may-stop": "params.data['may stop']",
            "unconfirmed": "params.data.unconfirmed",
            "done": "params.data.done",
        },
        getRowId="params.data.key",
        rowData=[],
        dashGridOptions={
            "theme": GRID_THEME,
            "animateRows": False,
            "alwaysShowVerticalScroll": True,
            "rowHeight": 28,
            "headerHeight": 32,
            "localeText": {"noRowsToShow": "No steps"},
            "rowSelection": {
                "mode": "multiRow",
                "checkboxes": False,
                "headerCheckbox": False,
                "enableClickSelection": True,
            },
        },
        style={"height": "100%"},
    )


def _downloads(name: str, label: str) -> html.Span:
    links = [
        button(
            kind.upper(), f"{name}-{kind}", "link", title=f"Download: {label}, as {kind.upper()}"
        )
        for kind in FILE_KINDS
    ]
    return html.Span([html.Span(f"{label}:", className="note"), *links], className="downloads")


@callback(
    Output("work-steps", "data"),
    Output("work-summary", "children"),
    Output("work-advice", "children"),
    Input("work-source", "data"),
    prevent_initial_call=True,
)
def show_steps(source: WorkSource | None) -> tuple[Any, str, str]:
    if not source:
        return None, "There is no work list. Press Run to plan one.", ""
    work = work_of(source)
    aisle_of = work.result.problem.rack.aisle_of
    steps = [
        step | {"face": int(aisle_of[step["from cell" if step["to cell"] < 0 else "to cell"]])}
        for step in work.steps
    ]
    return {"key": source.get("key") or work.key, "steps": steps}, work.summary, work.advice


@callback(
    Output("work-faces-view", "data"),
    Output("faces-legend", "children"),
    Input("work-source", "data"),
    Input("work-faces-aisle", "value"),
    Input("faces-colour", "value"),
    prevent_initial_call=True,
)
def show_faces(source: WorkSource | None, aisle: int | None, colour_by: str) -> tuple[Any, Any]:
    if not source:
        return None, None
    work = work_of(source)
    return faces_view(work.faces(Look(colour_by)), aisle), legend(work.legend(colour_by))


@table_download("work-list", *_SOURCE)
def steps_table(source: WorkSource | None, ticks: Ticks | None) -> Any:
    work = work_of(source, ticks)
    return work_list(work.result).assign(done=[step["done"] for step in work.steps])


@table_download("put-away", _SOURCE[0])
def locations_table(source: WorkSource | None) -> Any:
    result = work_of(source).result
    return put_away_table(result.problem, result.plan)


@callback(
    Input("print-list", "n_clicks"),
    Input("print-faces", "n_clicks"),
    *_SOURCE,
    State("work-faces-aisle", "value"),
    State("faces-colour", "value"),
    prevent_initial_call=True,
)
@shows_refusal
def print_sheet(
    _: int, __: int, source: WorkSource, ticks: Ticks, aisle: int | None, by: str
) -> None:
    work, is_list = work_of(source, ticks), ctx.triggered_id == "print-list"
    send("printable", html=work_sheet(work) if is_list else faces_sheet(work, aisle or 0, by))


@callback(
    Input("accept-request", "data"), *_SOURCE, State("accepted", "data"), prevent_initial_call=True
)
@shows_refusal
def accept(_: object, source: WorkSource, ticks: Ticks | None, accepted: Accepted | None) -> None:
    work, lists = work_of(source, ticks), accepted["lists"] if accepted else []
    if not work.steps:
        raise InputError(Notice("no_steps", "There is nothing to accept: this plan has no steps."))
    result, key = replace(work.result, curve=(), frames=()), secrets.token_hex(8)
    problem, inputs = result.problem, shown(source["result"]).inputs
    entry = {
        "key": key,
        "date": date.today().isoformat(),
        "steps": len(work.steps),
        "algorithm": result.algorithm,
        "result": scenario_to_data(Scenario(inputs, {result.algorithm: result})),
    }
    change_inputs(
        {"goods": rows_from_goods(goods_after(problem, result.plan), problem.rack)},
        f"Accepted: {counted(len(problem.loads), 'load')} now in stock as planned. "
        "The work list stays here until you clear it.",
        keep={
            "accepted": {"lists": [*lists, entry], "last": fingerprint(inputs)},
            "ticks": (ticks or {}) | {key: sorted(work.done)},
        },
    )


in_browser("shell.print", Input("printable", "data"))
in_browser(
    "workList.choose",
    Input("work-choice", "value"),
    Input("chosen-plan", "value"),
    *(Input(store, "data") for store in ("result", "accepted", "ticks")),
)
in_browser(
    "workList.show",
    Input("work-steps", "data"),
    Input("work-filter", "value"),
    Input("work-search", "value"),
)
in_browser("workList.selected", Input("work-grid", "selectedRows"))
