"""The side bar: a summary of the task, and a control for each declared input."""

from typing import Any, TypedDict

from dash import Input, dcc, html

from components.samples.catalogue import SAMPLES
from components.state.callbacks import in_browser
from components.state.types import Changes
from components.widgets import assumed_tag, button, choice, field, fold, group, menu, text_box
from solver.algorithms.settings import DECLARED
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import value_at
from solver.files.scenarios.types import InputsData
from solver.model.cranes import STACKER_CRANE
from solver.model.declared import Spec

_WEIGHTS = [path for path in DECLARED if path.startswith("weights-")]
# Travel, centre of gravity, category spread and busiest crane.
_WEIGHT_PRESETS = {
    "The paper’s": (1, 1, 1, 0),
    "Crane time": (1, 0, 0, 0),
    "Stability": (1, 3, 0, 0),
    "Grouping": (1, 0, 3, 0),
    "Even cranes": (1, 0, 0, 1),
}
_CUSTOM = "Custom"
# The inputs that are always in view have a short label. Their full one is in the tooltip.
_SHORT_LABELS = {"max_moves": "Moves", "half_life": "Half-life (days)"}
# What an empty box means, where the declared words are too long for the box.
_SHORT_BLANKS = {"rack-places_per_bay": "auto"}
_RACK_SIZE = ("rack-columns", "rack-rows", "rack-levels")
_STOCK = ("operation", "max_moves")
_SAVINGS = ("payback_days", "period_days", "crane_cost", "currency", "count_putaways")


class ControlsData(TypedDict):
    """For assets/13-controls.js: the controls' kinds, the presets, and each assumption's paths."""

    kinds: dict[str, str]
    presets: dict[str, dict[str, Any]]
    weights: dict[str, Changes]
    assumptions: dict[str, list[str]]


def _paths(*groups: str) -> list[str]:
    return [path for path, spec in DECLARED.items() if spec.group in groups]


def for_scripts() -> ControlsData:
    def defaults(paths: list[str]) -> Changes:
        return {path: DECLARED[path].default for path in paths}

    presets = {
        "crane-paper": (defaults(_paths("Crane")), "The crane is now the paper’s."),
        "crane-stacker": (
            {f"rack-{name}": value for name, value in STACKER_CRANE.items()},
            "The crane is now a typical stacker crane for pallets. Check it against yours.",
        ),
        "reset": (
            defaults(_paths("What matters", "Run", "Algorithm settings")),
            "The weights and settings are the paper’s again. The rack is unchanged.",
        ),
    }
    return {
        "kinds": {path: spec.kind for path, spec in DECLARED.items()},
        "presets": {name: {"changes": c, "message": m} for name, (c, m) in presets.items()},
        "weights": {
            name: dict(zip(_WEIGHTS, values, strict=True))
            for name, values in _WEIGHT_PRESETS.items()
        },
        "assumptions": {key: [*one.paths] for key, one in ASSUMPTIONS.items()},
    }


def layout(start: InputsData) -> html.Aside:
    """Every declared input gets a control. One that has no place of its own goes under Advanced."""
    unused = {path: _control(path, value_at(start, path)) for path in DECLARED}

    def take(*paths: str, kind: str = "rows") -> html.Div:
        return html.Div([unused.pop(path) for path in paths], className=kind)

    samples = [button(one.title, f"sample-{name}", "item") for name, one in SAMPLES.items()]
    task = [
        html.P(id="task-summary"),
        html.Div([button("Upload", "upload"), button("Edit table", "edit")], className="pairs"),
    ]
    rack = [take(*_RACK_SIZE, kind="triples"), take("place_what_fits", kind="if-too-full")]
    stock = [take(*_STOCK)]
    half_life = take("half_life"), html.P(id="chosen-half-life", className="note")
    presets = [{"value": name, "label": name} for name in _WEIGHT_PRESETS]
    preset = dcc.Dropdown(
        presets, id="weight-preset", placeholder=_CUSTOM, clearable=False, searchable=False
    )
    weights = take(*_WEIGHTS, kind="weights")
    cranes = [button("Paper’s crane", "crane-paper"), button("Pallet crane", "crane-stacker")]
    folds = [
        fold(
            ["Crane and bins", assumed_tag()],
            html.Div(cranes, className="pairs"),
            take(*_paths("Crane")),
            html.H3("Depth, beams and bays"),
            take("rack-depth", *_paths("Beams and bays")),
            *(
                part
                for name in ("I/O point", "Bins and aisles")
                for part in (html.H3(name), take(*_paths(name)))
            ),
            id="site-facts",
        ),
        fold("Savings", take(*_SAVINGS), *half_life, id="savings-settings"),
    ]
    algorithms = take(*_paths("Algorithm settings"))
    reset = button("Reset weights and settings", "reset", "link")
    advanced = fold(
        "Advanced", take(*[*unused]), html.H3("Algorithms"), algorithms, reset, id="advanced"
    )
    named: Any = {"aria-label": "Task and settings"}
    return html.Aside(
        [
            _section("task", "Task", menu("Samples", *samples, id="samples"), task),
            _section("rack", "Rack", html.Span(id="task-fill", className="note"), rack),
            _section("stock", "Stock", None, stock),
            _section("weights", "Weights", group("Weight preset", preset, "preset"), [weights]),
            *folds,
            advanced,
        ],
        id="controls",
        **named,
    )


def _section(name: str, title: str, beside: Any, body: list[Any]) -> html.Div:
    heading = html.Div([html.H2(title), beside], className="heading")
    return html.Div([heading, *body], id=f"{name}-section", className="section")


def _control(path: str, value: Any) -> html.Div:
    spec = DECLARED[path]
    if path in _WEIGHTS:
        return _slider(path, spec, value)
    if spec.kind == "switch":
        tick = dcc.Checklist([{"value": "on", "label": spec.label}], ["on"] * value, id=path)
        return html.Div(tick, className="field whole tick", title=spec.help)
    if spec.kind == "choice":
        return field(spec.label, choice(path, spec.choices, value), "whole", spec.help)
    # A list, or a word such as "all", needs the whole keyboard.
    keys = "decimal" if spec.kind == "number" and not spec.choices else None
    blank = _SHORT_BLANKS.get(path, spec.blank)
    box = text_box(path, value, inputMode=keys, placeholder=blank or None)
    hint = ": ".join(filter(None, [f"{spec.caption} {spec.symbol}".strip(), spec.help]))
    if path in _SHORT_BLANKS:
        hint += f". If empty: {spec.blank}"
    return field(
        _SHORT_LABELS.get(path, spec.caption), box, "whole" * (spec.kind == "numbers"), hint
    )


def _slider(path: str, spec: Spec, value: float) -> html.Div:
    caption = html.Span(spec.label, className="caption", title=f"{spec.help} ({spec.symbol})")
    slider = dcc.Slider(
        0, 10, 0.1, value=value, marks=None, allow_direct_input=False, id=f"{path}-slider"
    )
    box = text_box(path, value, inputMode="decimal")
    return group(f"{spec.label} weight", [caption, slider, box], "field weight")


in_browser("controls.changed", *(Input(path, "value") for path in DECLARED))
in_browser("controls.slid", *(Input(f"{path}-slider", "value") for path in _WEIGHTS))
in_browser("controls.preset", Input("weight-preset", "value"))
