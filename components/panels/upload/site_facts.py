"""Set-up, step 3: the facts that no export gives. The form is fixed; assets/14-site-facts.js
fills it, so that a new reading of the files never disturbs the user's typing.
"""

from typing import Any, TypedDict

from dash import ALL, Input, html

from components.panels.upload import typical
from components.panels.upload.controls import action
from components.panels.upload.site_files import Joined
from components.panels.upload.site_inputs import SIZE_PATHS, given_by_files
from components.state.callbacks import in_browser
from components.state.types import Changes, PickValues
from components.widgets import choice, field, text_box
from solver.algorithms.settings import DECLARED
from solver.files.scenarios.inputs_data import value_at

_CRANES = {
    "pallet": "Typical pallet crane",
    "mini-load": "Typical mini-load",
    "paper": "The paper’s crane",
    "own": "Our own crane",
}
_SIZE_LABELS = ("Columns (rack faces)", "Rows along an aisle", "Levels")
_ENDS = {"first": "At the first row", "last": "At the last row"}
_DEPTHS = {"1": "Single deep", "2": "Double deep"}
# Each is a fact by itself, under the name of its input.
_RACKING = ("depth", "places_per_bay", "beam_limit", "bay_limit")
_UNNAMED_BINS = {"off": "They exist and are empty", "on": "Do not use them"}
_CRANE_PATHS = tuple(typical.CRANES["paper"])
_BIN_PATHS = tuple(typical.BINS["paper"])
_IO_PATHS = ("rack-input_end", "rack-output_end", "rack-io_height")


class Facts(TypedDict):
    """`values` are by the name of their control, and `rows` names the rows that apply."""

    values: Changes
    rows: list[str]
    assumed: list[str]
    presets: dict[str, Changes]


def form() -> list[Any]:
    crane = field("Kind of crane", choice({"fact": "crane"}, _CRANES, "paper"))
    unnamed = choice({"fact": "seen_bins_only"}, _UNNAMED_BINS, "off")
    why = html.P("Without this, no move can be shown to pay, so none is planned.", className="note")
    return [
        html.P(
            "The plan depends on these facts, and your files do not give them.", className="note"
        ),
        _row("size", "Rack size", *map(_control, SIZE_PATHS, _SIZE_LABELS)),
        _row("period", "Demand", _control("period_days", "Days that the turnover covers"), why),
        html.Div([*map(_racking_row, _RACKING)], id="racking"),
        _row("bin_size", "Bin size", *map(_control, _BIN_PATHS)),
        _row("crane", "Crane", crane, html.Div([*map(_control, _CRANE_PATHS)], id="own-crane")),
        _row("io_point", "I/O point", *map(_control, _IO_PATHS)),
        _row("operation", "Operation", _control("operation", "Do SKUs keep their bins?")),
        _row("bins_exist", "Other bins", field("Bins that are not in your files", unnamed)),
    ]


def _control(path: str, label: str = "") -> html.Div:
    spec, name = DECLARED[path], {"fact": path}
    captions = _ENDS if path.endswith("_end") else spec.choices
    control = (
        choice(name, captions) if spec.kind == "choice" else text_box(name, placeholder=spec.blank)
    )
    return field(label or spec.caption, control, kind=spec.kind, hint=spec.help)


def _racking_row(name: str) -> html.Section:
    spec, control = DECLARED[f"rack-{name}"], {"fact": f"rack-{name}"}
    blank = "1" if name == "places_per_bay" else spec.blank
    box = choice(control, _DEPTHS, "1") if name == "depth" else text_box(control, placeholder=blank)
    return _row(name, spec.caption, field(spec.caption, box, hint=spec.help))


def _row(fact: str, title: str, *controls: Any) -> html.Section:
    named: Any = {"aria-label": f"Confirm: {title}"}
    mark = [html.Span("assumed", className="assumed"), action("Confirm", "confirm", fact, **named)]
    head = html.Header([html.H3(title), html.Div(mark, className="doubt")])
    return html.Section([head, html.Div(controls)], id=f"fact-{fact}", className="fact")


def facts_of(joined: Joined, picks: PickValues) -> Facts:
    reading = joined.reading
    paths = (*SIZE_PATHS, *_BIN_PATHS, *_CRANE_PATHS, *_IO_PATHS, "operation", "period_days")
    racking = {name: f"rack-{name}" for name in _RACKING}
    values = {path: value_at(joined.inputs, path) for path in (*paths, *racking.values())}
    crane = next(
        (name for name, one in typical.CRANES.items() if one.items() <= values.items()), "own"
    )
    rows = ["bin_size", "crane", "io_point", "operation"]
    given = given_by_files(reading)
    # An answer stays in view, so that it can be taken back.
    rows += [name for name, path in racking.items() if name not in given or path in picks]
    if values["rack-depth"] != reading.rack.depth:
        rows += ["depth"]
        rows += ["size"] if reading.rack.columns % 4 else []
    if not reading.bins.has_list:
        rows += [] if reading.rack.codes else ["size"]
        rows += ["bins_exist"] if reading.areas else []
    table = joined.inputs["goods"]
    has_both = all(any(row.get(name) for row in table) for name in ("location", "turnover"))
    rows += ["period"] if has_both and reading.period_days is None else []
    unnamed = "on" if reading.bins.seen_only else "off"
    return {
        "values": values | {"crane": crane, "seen_bins_only": unnamed},
        "rows": rows if joined.step else [],
        "assumed": joined.assumed,
        "presets": typical.CRANES,
    }


in_browser("siteFacts.chosen", Input({"fact": ALL}, "value"))
