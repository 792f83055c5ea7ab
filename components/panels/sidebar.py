"""The side bar: a summary of the task, and a control for each declared input."""

from typing import Any, TypedDict

from dash import Input, dcc, html

from components.samples.catalogue import SAMPLES
from components.state.callbacks import in_browser
from components.state.types import Changes, Step
from components.widgets import button, choice, field, group, switch, text_box
from solver.algorithms.settings import DECLARED
from solver.files.scenarios.inputs_data import value_at
from solver.files.scenarios.types import InputsData
from solver.model.cranes import STACKER_CRANE
from solver.model.declared import Spec

_WEIGHTS = [path for path in DECLARED if path.startswith("weights-")]
_IN_VIEW = ("Rack", "Moves", "What matters", "Run")


def _kind(path: str) -> str:
    return "slider" if path in _WEIGHTS else DECLARED[path].kind


def _paths(*groups: str) -> list[str]:
    return [path for path, spec in DECLARED.items() if spec.group in groups]


class ControlsData(TypedDict):
    """For assets/13-controls.js: the kind of each control, and the step of each preset button."""

    kinds: dict[str, str]
    presets: dict[str, Step]


def for_scripts() -> ControlsData:
    def defaults(paths: list[str]) -> Changes:
        return {path: DECLARED[path].default for path in paths}

    presets = {
        "crane-paper": (defaults(_paths("Crane")), "The crane is the paper’s."),
        "crane-stacker": (
            {f"rack-{name}": value for name, value in STACKER_CRANE.items()},
            "The crane is a typical stacker crane for pallets. Check it against yours.",
        ),
        "reset": (
            defaults(_paths("What matters", "Run", "Algorithm settings")),
            "The weights and settings are the paper’s again. The rack is unchanged.",
        ),
    }
    return {
        "kinds": {path: _kind(path) for path in DECLARED},
        "presets": {name: {"changes": c, "message": m} for name, (c, m) in presets.items()},
    }


def layout(start: InputsData) -> html.Aside:
    def controls(name: str, kind: str = "pairs") -> html.Div:
        return html.Div([_control(path, start) for path in _paths(name)], className=kind)

    samples = [
        button(sample.short, f"sample-{name}", "link", title=f"Open the sample: {sample.title}")
        for name, sample in SAMPLES.items()
    ]
    cranes = [button("Paper’s crane", "crane-paper"), button("Stacker crane", "crane-stacker")]
    extras = {"Crane": html.Div(cranes, className="pairs")}
    folded = [
        html.Details([html.Summary(name), extras.get(name), controls(name)])
        for name in dict.fromkeys(spec.group for spec in DECLARED.values())
        if name not in _IN_VIEW
    ]
    more = "Also weigh how evenly the cranes are loaded"
    named: Any = {"aria-label": "Task and settings"}
    return html.Aside(
        [
            _heading("Task", html.Span("Samples", className="note"), *samples),
            html.P(id="task-summary"),
            html.Div(
                [button("Upload files", "upload"), button("Edit table", "edit")], className="pairs"
            ),
            _heading("Rack", html.Span(id="task-fill", className="note")),
            controls("Rack", "triples"),
            html.Div(controls("Moves"), id="moves-controls"),
            _heading("What matters", button("More", "show-balance", "link", title=more)),
            html.Div([_control(path, start) for path in _WEIGHTS], id="weights"),
            *(_control(path, start) for path in _paths("What matters") if path not in _WEIGHTS),
            controls("Run"),
            *folded,
            button("Reset weights and settings", "reset", "link"),
        ],
        id="controls",
        **named,
    )


def _heading(title: str, *beside: Any) -> html.Div:
    return html.Div([html.H2(title), *beside], className="heading")


def _control(path: str, start: InputsData) -> html.Div:
    spec, value = DECLARED[path], value_at(start, path)
    if path in _WEIGHTS:
        return _slider(path, spec, value)
    if spec.kind == "switch":
        option = {"value": "on", "label": f"{spec.label}: {spec.help}"}
        return html.Div(dcc.Checklist([option], [], id=path), className="field whole tick")
    if spec.kind == "choice" and spec.group in _IN_VIEW:
        return switch(spec.label, path, spec.choices, value)
    if spec.kind == "choice":
        return field(spec.label, choice(path, spec.choices, value))
    # A list, or a word such as "all", needs the whole keyboard.
    keys = "decimal" if spec.kind == "number" and not spec.choices else None
    box = text_box(path, value, inputMode=keys, placeholder=spec.blank or None)
    caption = ", or ".join([spec.caption, *spec.choices.values()])
    return field(caption, box, spec.symbol, "whole" * (spec.kind == "numbers"), spec.help)


def _slider(path: str, spec: Spec, value: float) -> html.Div:
    parts: Any = [spec.label, html.Span(spec.help.lower(), className="aim")]
    caption = html.Span(parts, className="caption", title=f"The weight {spec.symbol}")
    slider = dcc.Slider(0, 10, 0.1, value=value, marks=None, id=path)
    return group(f"{spec.label} weight", [caption, slider], "field weight")


in_browser("controls.changed", *(Input(path, "value") for path in DECLARED))
