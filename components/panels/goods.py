"""The task table. Edits, undo and pasting happen in the browser (assets/table.js)."""

from typing import Any

import dash_ag_grid as dag
from dash import Input, Output, State, callback, dcc, html

from components.panels import upload
from components.stores import change_inputs
from components.widgets import (
    GRID_THEME,
    button,
    card,
    download_buttons,
    field,
    in_browser,
    shows_refusal,
    table_download,
    text_box,
)
from solver.files.rows import TaskRow, goods_from_rows, rows_from_goods, typed_number
from solver.files.samples import random_goods, sample_goods
from solver.files.scenario import Data
from solver.model.errors import InputError

_HEADERS = {
    "id": "Id",
    "turnover": "Turnover (P)",
    "mass": "Mass, kg (M)",
    "category": "Category (K)",
    "loads": "Cells taken",
    "location": "Location",
}
_NUMERIC = ("turnover", "mass", "loads")
_WIDTHS = {"id": 1.3, "turnover": 1.1, "mass": 1.15, "category": 1.7, "location": 1.1}


def layout() -> list[Any]:
    editing = [
        button("Add row", "add-row"),
        button("Delete rows", "delete-rows"),
        button("Pin", "pin", title="Fix the ticked goods where the chosen plan has them"),
        button("Release", "release", title="Let the ticked goods be planned again"),
        button("Undo", "undo", disabled=True),
        button("Redo", "redo", disabled=True),
    ]
    generating = [
        field("Goods", text_box("random-count", 60, inputMode="numeric"), kind="inline"),
        field("Categories", text_box("random-categories", 6, inputMode="numeric"), kind="inline"),
        button("Generate a random task", "generate"),
        button("Back to the sample", "sample"),
    ]
    hint = "Type to edit. Paste a block from Excel at the focused cell. Grey values are defaults. "
    hint += "A good with a location stays there."
    return [
        upload.layout(),
        card(
            "Task table",
            html.Div([*editing, html.Span(hint, className="note")], className="row"),
            html.Div(_grid(), className="grid"),
            html.Div(generating, className="row"),
            kind="fills",
            tools=html.Div(download_buttons("goods"), className="row"),
        ),
        dcc.Store("new-rows"),
    ]


def _grid() -> dag.AgGrid:
    number = {"headerName": "Row", "valueGetter": {"function": "params.data.row + 1"}}
    columns = [
        {"field": name, "headerName": header, "flex": _WIDTHS.get(name, 1)}
        | ({"type": "rightAligned"} if name in _NUMERIC else {})
        for name, header in _HEADERS.items()
    ]
    return dag.AgGrid(
        id="goods-grid",
        columnDefs=[number | {"colId": "row", "editable": False, "maxWidth": 90}, *columns],
        defaultColDef={
            "editable": True,
            "flex": 1,
            "sortable": False,
            "suppressMovable": True,
            "cellDataType": False,
            "valueFormatter": {"function": "cellText(params)"},
            "tooltipValueGetter": {"function": "cellFault(params)"},
            "cellClassRules": {"bad-cell": "cellFault(params)", "default-cell": "isBlank(params)"},
        },
        rowData=[],
        getRowId="'' + params.data.row",
        dashGridOptions={
            "theme": GRID_THEME,
            "rowSelection": {"mode": "multiRow"},
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
            "tooltipShowDelay": 200,
            "animateRows": False,
            "readOnlyEdit": True,
        },
        eventListeners={"cellEditRequest": ["cellEdited(params)"]},
        style={"height": "100%"},
    )


in_browser("table.newRows", Input("new-rows", "data"))


@callback(
    Output("new-rows", "data", allow_duplicate=True),
    Input("generate", "n_clicks"),
    State("random-count", "value"),
    State("random-categories", "value"),
    State("seed", "value"),
    prevent_initial_call=True,
)
@shows_refusal
def generate(clicks: int, count: str, categories: str, seed: str) -> Data:
    goods = random_goods(*map(typed_number, (count, categories, seed)))
    return {"rows": rows_from_goods(goods), "source": "Random task (made up)", "click": clicks}


@callback(Input("sample-request", "data"), prevent_initial_call=True)
def sample(_: Data) -> None:
    change_inputs({"goods": rows_from_goods(sample_goods())})


@table_download("goods", State("inputs", "data"))
def goods_table(inputs: Data) -> list[TaskRow]:
    if not inputs["goods"]:
        raise InputError("The task table is empty, so there is nothing to download.")
    return rows_from_goods(goods_from_rows(inputs["goods"]))
