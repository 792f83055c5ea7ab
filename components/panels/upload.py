"""Uploads, and the preview that shows how a file was read before it replaces anything."""

import base64
from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html
from dash.exceptions import PreventUpdate

from components.findings import TextTable
from components.widgets import (
    bullets,
    button,
    card,
    choice,
    field,
    in_browser,
    option_list,
    switch,
    table,
)
from solver.files.encoding import ENCODINGS
from solver.files.goods_file import FileView, Reading, read_sources, totals_in_words
from solver.files.inputs_data import rack_from_data
from solver.files.rows import TaskRow, rows_from_goods
from solver.files.scenario import Data
from solver.files.sheet import as_text
from solver.files.source import Source
from solver.model.errors import InputError
from solver.model.goods import FIELDS
from solver.model.rack import Rack

_ROWS_PREVIEWED = 5
_FIELD_LABELS = {name: name.capitalize() for name in FIELDS}
# The drop-downs, as file, then choice.
_CHOICES = {
    "goods": {"sheet": "Sheet", **_FIELD_LABELS},
    "orders": {"sheet": "Orders sheet", "id": "Id in the orders"},
    "both": {"encoding": "Encoding", "decimal": "Decimal mark"},
}
_IDS = [f"pick-{role}-{name}" for role, names in _CHOICES.items() for name in names]
# No header starts with a space.
_NONE = " none"


def preview_card() -> None:
    return None


def strip() -> html.Div:
    def drop(role: str, title: str, detail: str) -> dcc.Upload:
        prompt = html.Button([html.Strong(title), html.Span(detail)], className="drop")
        return dcc.Upload(prompt, id=f"{role}-file")

    pickers = [
        field(label, choice(f"pick-{role}-{name}"))
        for role, labels in _CHOICES.items()
        for name, label in labels.items()
    ]
    modes = {"replace": "Replace the table", "add": "Add to the table"}
    actions = [
        switch("These goods", "upload-mode", modes, "replace"),
        button("Use these goods", "upload-use", "primary"),
        button("Cancel", "upload-cancel"),
    ]
    return html.Div(
        [
            html.Div(
                [
                    drop("goods", "Goods table", "Drop or choose a CSV, TSV or Excel file"),
                    drop(
                        "orders", "Order lines", "Optional: the lines of each id are its turnover"
                    ),
                ],
                className="pairs",
            ),
            card(
                "Preview",
                html.Div(pickers, className="pickers"),
                html.Div(id="preview-body"),
                id="preview",
                tools=html.Div(actions, className="row"),
            ),
            *(dcc.Store(name) for name in ("files", "file-choices", "previewed")),
        ],
        className="stack",
    )


for _role in ("goods", "orders"):
    in_browser(
        "upload.arrived", Input(f"{_role}-file", "contents"), State(f"{_role}-file", "filename")
    )
in_browser("upload.previewed", Input("previewed", "data"))


@callback(
    output={
        "body": Output("preview-body", "children"),
        "previewed": Output("previewed", "data"),
        "choices": Output("file-choices", "data"),
        "pickers": [[Output(i, part) for part in ("options", "value", "disabled")] for i in _IDS],
    },
    inputs={"files": Input("files", "data"), "picked": {i: Input(i, "value") for i in _IDS}},
    state={"choices": State("file-choices", "data"), "inputs": State("inputs", "data")},
    prevent_initial_call=True,
)
def preview(files: Data | None, picked: Data, choices: Data | None, inputs: Data) -> Data:
    if not files:
        raise PreventUpdate
    choices = _updated(choices or {}, files, picked)
    goods, orders = (_source(role, files.get(role), choices) for role in ("goods", "orders"))
    reading = read_sources(goods, orders, _rack_or_default(inputs))
    rows = rows_from_goods(reading.goods)
    names = " with ".join(source.name for source in (goods, orders) if source)
    return {
        "body": _body(names, reading, rows),
        "previewed": {
            "rows": None if reading.error else rows,
            "source": names,
            "of": files["number"],
        },
        "choices": choices,
        "pickers": _pickers(reading, choices),
    }


def _updated(choices: Data, files: Data, picked: Data) -> Data:
    """Only what the user picked is kept; all else is recognised afresh."""
    if "files" in ctx.triggered_prop_ids.values():
        keeps_goods = files["latest"] == "orders" and "goods" in files
        return {key: value for key, value in choices.items() if keeps_goods and "orders" not in key}
    changed = str(ctx.triggered_id)
    if changed.endswith(("sheet", "encoding")):
        # Other headers follow, so columns picked among the old ones mean nothing.
        choices = {k: v for k, v in choices.items() if k.rpartition("-")[2] not in FIELDS}
    return choices | {changed: picked[changed]}


def _source(role: str, file: Data | None, choices: Data) -> Source | None:
    if not file:
        return None
    given = {key: "" if value == _NONE else value for key, value in choices.items()}
    columns = {name: given[key] for name in FIELDS if (key := f"pick-{role}-{name}") in given}
    return Source(
        str(file["name"]),
        base64.b64decode(file["contents"].partition(",")[2]),
        given.get(f"pick-{role}-sheet"),
        columns,
        given.get("pick-both-encoding"),
        given.get("pick-both-decimal"),
    )


def _rack_or_default(inputs: Data) -> Rack:
    try:
        return rack_from_data(inputs["rack"])
    except InputError:
        return Rack()


def _body(names: str, reading: Reading, rows: list[TaskRow]) -> list[Any]:
    if reading.error:
        heading = html.P(html.Strong(f"{names} cannot be used yet. The table is unchanged."))
        return [heading, bullets(reading.error.messages(), "error")]
    cells = [
        [
            "" if value is None else as_text(value) if isinstance(value, float) else str(value)
            for value in row.values()
        ]
        for row in rows[:_ROWS_PREVIEWED]
    ]
    return [
        html.P([html.Strong(names), f": {totals_in_words(reading.goods)}"]),
        bullets(reading.warnings, "warning"),
        table(TextTable([*_FIELD_LABELS.values()], cells, ["words"] * len(FIELDS))),
    ]


def _pickers(reading: Reading, choices: Data) -> list[list[Any]]:
    """Options, value and whether it is disabled, for each of _IDS."""
    pickers = []
    for role in ("goods", "orders"):
        view = reading.views.get(role, FileView())
        pickers.append([option_list(view.sheets), view.sheet, len(view.sheets) < 2])
        headers = option_list({_NONE: "(none)"}) + option_list(view.headers)
        for name in [*_CHOICES[role]][1:]:
            pickers.append([headers, view.columns.get(name, _NONE), not view.headers])
    detected = next((view.encoding for view in reading.views.values() if view.encoding), None)
    encoding = choices.get("pick-both-encoding", _NONE)
    automatic = (
        f"Detected: {ENCODINGS.get(detected, detected)}"
        if detected and encoding == _NONE
        else "Detect"
    )
    all_workbooks = all(view.sheets for view in reading.views.values())
    marks = {_NONE: "Detect", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
    return [
        *pickers,
        [option_list({_NONE: automatic, **ENCODINGS}), encoding, all_workbooks],
        [option_list(marks), choices.get("pick-both-decimal", _NONE), False],
    ]
