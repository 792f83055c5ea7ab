"""The task table. Edits, undo and pasting happen in the browser (assets/14-table.js)."""

from typing import Any, TypedDict

import dash_ag_grid as dag
from dash import Input, State, callback, html

from components.panels.warehouse.pinning import pinned_locations
from components.state.callbacks import in_browser, service, shows_refusal
from components.state.downloads import FILE_KINDS, table_download
from components.state.stores import change_inputs, scenario_of
from components.state.types import Changes, ShownResult
from components.widgets import GRID_THEME, button, field, menu, text_box
from solver.files.samples import random_goods
from solver.files.scenarios.inputs_data import rack_from_data, rules_to_data
from solver.files.scenarios.rows import (
    OPTIONAL_FIELDS,
    goods_from_rows,
    rows_from_goods,
)
from solver.files.scenarios.types import InputsData, RackData, TaskRow
from solver.files.to_frames.headers import recognised_fields, unit_in
from solver.files.to_frames.vocabulary import KILOGRAMS_IN, METRES_IN
from solver.files.typed_numbers import typed_number
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rules import Rules

# Each field's header, and the least width of its column.
_COLUMNS = {
    "id": ("SKU", 78),
    "turnover": ("Turnover", 78),
    "mass": ("Mass (kg)", 84),
    "category": ("Category", 104),
    "loads": ("Loads", 56),
    "location": ("Location", 92),
    "pinned": ("Pinned", 64),
    "height": ("Height (m)", 90),
    "pallet": ("Pallet", 84),
    "class": ("Class", 60),
    "lot": ("Lot", 84),
    "expiry": ("Expiry", 96),
}
# These are shown while some row has a value, or if the user asks for all columns.
_IF_USED = ("pinned", "height", "pallet", "class", "lot", "expiry")
_NUMERIC = ("turnover", "mass", "loads", "height")
_THEME = {
    "function": GRID_THEME["function"]
    + ".withParams({fontSize: 13.5, headerFontSize: 13.5, spacing: 5, cellHorizontalPadding: 7})"
}
FOR_SCRIPTS = {"fields": [*_COLUMNS], "numeric": _NUMERIC, "if_used": _IF_USED}


def layout() -> html.Div:
    for_ticked = [
        button("Pin", "pin", title="Keep the ticked rows in their current or planned bins"),
        button("Unpin", "unpin", title="Let the ticked rows move again"),
        button("Release", "release", title="Clear the ticked rows’ bins, to plan new ones"),
        button("Delete", "delete-rows", title="Delete the ticked rows"),
    ]
    sizes = [
        field("SKUs", text_box("random-count", 60, inputMode="numeric")),
        field("Categories", text_box("random-categories", 6, inputMode="numeric")),
    ]
    more = menu(
        "More",
        button("Show all columns", "all-columns", "item", title="Class, height, pallet and others"),
        *(button(f"Download as {kind.upper()}", f"goods-{kind}", "item") for kind in FILE_KINDS),
        html.Div(sizes, className="pairs"),
        button("Make a random task", "generate", title="Open a new site with made-up SKUs"),
        id="table-menu",
    )
    tools = [
        button("Add row", "add-row"),
        html.Div(for_ticked, className="row if-ticked"),
        field("Search", text_box("goods-search", debounce=0.3), kind="inline search"),
        more,
    ]
    hint = "Type or paste from Excel. Tick rows to pin or delete them. Grey values are defaults."
    return html.Div(
        [
            html.Div(tools, className="row"),
            html.Div(_grid(), className="grid"),
            html.P(hint, className="note"),
        ],
        id="goods-view",
        className="view-body",
    )


def _grid() -> dag.AgGrid:
    number: dict[str, Any] = {
        "headerName": "Row",
        "valueGetter": {"function": "params.data.row + 1"},
    }
    number |= {"colId": "row", "editable": False, "width": 56}
    columns = [
        {
            "colId": name,
            "headerName": header,
            "flex": width,
            "minWidth": width,
            "hide": name in _IF_USED,
        }
        | ({"type": "rightAligned"} if name in _NUMERIC else {})
        for name, (header, width) in _COLUMNS.items()
    ]
    return dag.AgGrid(
        id="goods-grid",
        columnDefs=[number, *columns],
        defaultColDef={
            "editable": True,
            "sortable": False,
            "suppressMovable": True,
            "cellDataType": False,
            "valueGetter": {"function": "cellValue(params)"},
            "valueFormatter": {"function": "cellText(params)"},
            "tooltipValueGetter": {"function": "cellFault(params)"},
            "cellClassRules": {"bad-cell": "cellFault(params)", "default-cell": "isBlank(params)"},
        },
        rowData=[],
        getRowId="'' + params.data.row",
        dashGridOptions={
            "theme": _THEME,
            "rowSelection": {"mode": "multiRow", "selectAll": "filtered"},
            "selectionColumnDef": {"width": 32, "minWidth": 32},
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
            "suppressColumnVirtualisation": True,
            "tooltipShowDelay": 200,
            "animateRows": False,
            "readOnlyEdit": True,
        },
        eventListeners={"cellEditRequest": ["cellEdited(params)"]},
        style={"height": "100%"},
    )


in_browser("table.search", Input("goods-search", "value"))


@callback(
    Input("generate", "n_clicks"),
    State("random-count", "value"),
    State("random-categories", "value"),
    State("inputs", "data"),
    prevent_initial_call=True,
)
@shows_refusal
def generate(_: int, count: str, categories: str, inputs: InputsData) -> None:
    goods = random_goods(*map(typed_number, (count, categories, inputs["seed"])))
    changes: Changes = {"goods": rows_from_goods(goods), "period_days": None, "max_moves": 0}
    if inputs["rack"].get("codes"):
        changes |= {"rack-codes": None, "rules": rules_to_data(Rules())}
    change_inputs(changes | {"bins": {}}, source="Random task (made up)")


@service("pasted-header")
def pasted_header(cells: list[str]) -> dict[str, list[str | None] | None]:
    """The field of each cell, if the row is a header. One word alone could be a SKU."""
    own = {"id": "id"} | {header.casefold(): name for name, (header, _) in _COLUMNS.items()}
    named = {columns[0]: name for name, columns in recognised_fields(cells).items()}
    named |= {n: own[key] for n, cell in enumerate(cells) if (key := cell.casefold()) in own}
    fields = [named.get(n) if named.get(n) in _COLUMNS else None for n in range(len(cells))]
    if sum(map(bool, fields)) < min(2, len(cells)) or any(map(_is_number, cells)):
        return {"fields": None}
    if len(cells) == 1 and cells[0].casefold() not in own and len(cells[0].strip()) < 3:
        return {"fields": None}
    for cell, name in zip(cells, fields, strict=True):
        units = {"mass": (KILOGRAMS_IN, "kg"), "height": (METRES_IN, "m")}.get(name or "")
        if units and (unit := unit_in(cell, units[0])) and units[0][unit] != 1:
            template = (
                "The pasted column {header:quote} is not in {unit}, so nothing was pasted. "
                "Upload it as a file, and the unit is converted."
            )
            raise InputError(Notice("pasted_unit", template, header=cell, unit=units[1]))
    return {"fields": fields}


def _is_number(text: str) -> bool:
    return text.strip().replace(",", "").replace(".", "").isdigit()


class PinQuestion(TypedDict):
    """`rows` are the numbers of the ticked rows, and `plan` names one of the result's plans."""

    goods: list[TaskRow]
    rack: RackData
    rows: list[int]
    result: ShownResult | None
    plan: str | None


@service("pin")
def pin(question: PinQuestion) -> dict[int, str]:
    results = scenario_of(question["result"]).results if question["result"] else {}
    result = results.get(question.get("plan") or "best") or results.get("best")
    rack = rack_from_data(question["rack"])
    return pinned_locations(
        goods_from_rows(question["goods"], rack), rack, question["rows"], result
    )


@table_download("goods", State("inputs", "data"))
def goods_table(inputs: InputsData) -> list[dict[str, Any]]:
    if not inputs["goods"]:
        template = "The task table is empty, so there is nothing to download."
        raise InputError(Notice("empty_table", template))
    rack = rack_from_data(inputs["rack"])
    rows = rows_from_goods(goods_from_rows(inputs["goods"], rack), rack)
    for row in rows:
        row.pop("bin_unknown", None)
    blanks = {name: None for name in OPTIONAL_FIELDS if any(name in row for row in rows)}
    return [{**row, **{name: row.get(name) for name in blanks}} for row in rows]
