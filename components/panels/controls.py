"""The side bar: the task at a glance, the rack, the weights and the settings."""

from typing import Any

from dash import Input, Output, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.descriptions import LABELS, value_at
from components.figures.structure import CAMERAS
from components.widgets import button, choice, field, group, in_browser, switch, text_box
from components.work import check_request, fingerprints
from solver.algorithms.settings import Inputs
from solver.files.samples import sample_goods
from solver.files.scenario import Data, inputs_to_data
from solver.model import limits
from solver.model.errors import InputError
from solver.model.loads import default_for
from solver.model.problem import Problem

_WEIGHTS = [path for path in LABELS if path.startswith("weights-")]
_CONTROL_OF_FIELD = {path.rpartition("-")[2]: path for path in LABELS if path not in _WEIGHTS}
_PLACEHOLDERS = {
    "rack-acceleration_along": "instant",
    "rack-acceleration_up": "instant",
    "time_limit": "none",
}
_MOST_MARKED = 2_000


def layout() -> html.Aside:
    start = inputs_to_data(Inputs(Problem(sample_goods())))

    def boxes(*paths: str, kind: str = "pairs") -> html.Div:
        return html.Div([_number(path, start) for path in paths], className=kind)

    def rack(*names: str, kind: str = "pairs") -> html.Div:
        return boxes(*(f"rack-{name}" for name in names), kind=kind)

    travel = {"sequential": "Along, then up", "simultaneous": "Both at once"}
    genetic = "population", "populations", "generations", "crossover", "mutation", "retention"
    equal_effort = [{"value": "on", "label": "Equal effort: as many evaluations for the GA"}]
    defaults = {
        "inputs": start,
        "controls": [*LABELS],
        "cameras": CAMERAS,
        "max_file_bytes": limits.MAX_FILE_BYTES,
    }
    return html.Aside(
        [
            html.H2("Task"),
            html.P(id="task-summary"),
            html.Div(
                [button("Upload a file", "upload"), button("Edit table", "edit")], className="pairs"
            ),
            html.H2("Rack"),
            rack("columns", "rows", "levels", kind="triples"),
            html.H2("What matters"),
            *(_slider(path, start) for path in _WEIGHTS),
            switch(
                "Scale", "scale", {"balanced": "Balanced", "raw": "Raw (paper)"}, start["scale"]
            ),
            boxes("seed", "time_limit"),
            html.Div(
                dcc.Checklist(equal_effort, [], id="settings-equal_effort"), className="field"
            ),
            _folded(
                "Cells and aisles",
                rack("cell_width", "cell_length", "cell_height", "aisle_width", "start_width"),
            ),
            _folded(
                "Crane",
                rack("speed_along", "speed_up", "acceleration_along", "acceleration_up"),
                field(LABELS["rack-travel"][0], choice("rack-travel", travel, "sequential")),
            ),
            _folded("Algorithm settings", boxes(*(f"settings-{n}" for n in (*genetic, "effort")))),
            button("Reset the settings", "reset", "link"),
            dcc.Store("defaults", data=defaults),
        ],
        id="controls",
    )


def _number(path: str, start: Data) -> html.Div:
    hint = _PLACEHOLDERS.get(path)
    box = text_box(path, value_at(start, path), inputMode="decimal", placeholder=hint)
    return field(LABELS[path][0], box, LABELS[path][1])


def _slider(path: str, start: Data) -> html.Div:
    label, symbol = LABELS[path]
    caption = html.Span([label, html.Span(symbol, className="symbol")], className="caption")
    slider = dcc.Slider(0, 10, 0.1, value=value_at(start, path), marks=None, id=path)
    return group(label, [caption, slider], "field weight")


def _folded(title: str, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), *children])


in_browser("inputs.controlsChanged", *(Input(path, "value") for path in LABELS))
in_browser("inputs.checked", Input("checked", "data"))


@callback(Output("checked", "data"), Input("inputs", "data"), prevent_initial_call=True)
def check(data: Data | None) -> Data:
    if not data:
        raise PreventUpdate
    answer = {"revision": data.get("revision")}
    try:
        inputs = check_request({"kind": "run", "inputs": data})
    except InputError as error:
        faults = error.faults[:_MOST_MARKED]
        return answer | {
            "errors": error.messages(),
            "cells": {f"{f.row}:{f.field}": f.message for f in faults if f.row is not None},
            "controls": [_CONTROL_OF_FIELD.get(f.field or "") for f in faults if f.row is None],
        }
    goods = inputs.problem.goods
    return answer | {
        "fingerprints": fingerprints(inputs),
        "warnings": inputs.problem.warnings,
        "defaults": {name: default_for(name, goods) for name in ("turnover", "mass")},
    }
