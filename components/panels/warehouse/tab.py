"""The Warehouse tab: what do we have? Files, task table and rules, beside a picture."""

from typing import Any

from dash import Input, dcc, html

from components.panels.upload import preview as upload
from components.panels.warehouse import picture
from components.panels.warehouse import rules_form as rules
from components.panels.warehouse import task_table as goods
from components.state.callbacks import in_browser
from components.widgets import button, switch

_VIEWS = {"goods": "Task table", "rules": "Rules"}


def layout() -> list[Any]:
    history = [
        button("Undo", "undo", disabled=True, title="Ctrl+Z"),
        button("Redo", "redo", disabled=True, title="Ctrl+Y"),
    ]
    head = html.Header(
        [switch("Show", "warehouse-view", _VIEWS, "goods"), html.Div(history, className="row")]
    )
    editor = html.Section([head, goods.layout(), rules.layout()], id="editor", className="card")
    return [
        upload.strip(),
        html.Div([editor, upload.preview_card(), picture.layout()], id="warehouse-body"),
        dcc.Store("ruled"),
    ]


in_browser("warehouse.view", Input("warehouse-view", "value"))
