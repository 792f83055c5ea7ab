"""The Warehouse tab: the files, the task table and the rules, beside a picture of the rack."""

from typing import Any

from dash import Input, dcc, html

from components.panels.upload import preview
from components.panels.warehouse import beam_loads, picture, rules_form, task_table
from components.state.callbacks import in_browser
from components.widgets import button, switch

_VIEWS = {"goods": "Task table", "rules": "Rules", "beams": "Beam loads"}


def layout() -> list[Any]:
    history = [
        button("Undo", "undo", disabled=True, title="Ctrl+Z"),
        button("Redo", "redo", disabled=True, title="Ctrl+Y"),
    ]
    head = html.Header(
        [switch("Show", "warehouse-view", _VIEWS, "goods"), html.Div(history, className="row")]
    )
    editor = html.Section(
        [head, task_table.layout(), rules_form.layout(), beam_loads.summary()],
        id="editor",
        className="card",
    )
    return [
        preview.strip(),
        html.Div(
            [editor, preview.preview_card(), picture.layout(), beam_loads.faces_card()],
            id="warehouse-body",
        ),
        dcc.Store("ruled"),
    ]


in_browser("warehouse.view", Input("warehouse-view", "value"))
