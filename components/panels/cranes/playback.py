"""The playback's card on the Cranes tab. assets/19-playback.js builds the player inside it."""

from typing import Any, Literal

import numpy as np
from dash import Input, Output, State, callback, dcc, html, no_update

from components.figures.hall import hall_figure
from components.panels.cranes.playback_data import Playback, dedicated_playback
from components.panels.studies.assumed import tagged
from components.panels.studies.putaway_data import ShownPutaway
from components.state.callbacks import in_browser
from components.state.stores import scenario_of, while_shown
from components.state.types import ShownResult
from components.text.cranes import compared_plans
from components.text.playback import dedicated_note, flow_note, playback_finding
from components.widgets import button, rack_graph
from solver.files.scenarios.inputs_data import rack_from_data
from solver.files.scenarios.types import PackedLines
from solver.model.errors import InputError

# Set by assets/19-playback.js. Where loads take any free bin, the day is the put-away study's.
PlaybackSource = Literal["plan", "study", "missing-study"]
_SIDES = range(2)
_TITLE = "Watch the cranes"
_NO_WEBGL = "This browser has no WebGL, so the cranes are shown from the side, and not in 3D."
_NEEDS_LINES = "Upload order lines with dates, and watch the cranes work through a real day."
_NEEDS_PLAN = "Press Run, and watch the cranes work through a real day under the plan."
_NEEDS_STUDY = (
    "Loads take any free bin here, so what counts is the rule that chooses it. Run the put-away "
    "study, and watch a real day under today’s rule and under another."
)


def layout() -> html.Section:
    in_browser("playback.show", Input("playback-data", "data"))
    invitation = [
        html.P(_NEEDS_LINES, id="playback-needs"),
        button("Try it on the sample site", "playback-sample"),
        button("Run the put-away study", "playback-study", "primary", hidden=True),
    ]
    head = [html.H2(tagged("playback-finding", _TITLE)), html.Div(id="playback-controls")]
    return html.Section(
        [
            html.Header(head),
            html.Div(invitation, id="playback-invitation", className="row"),
            html.Div([*map(_side, _SIDES)], id="playback-player"),
            html.Div(
                [html.P(id="playback-note", className="note"), html.Div(id="playback-legend")],
                className="row apart",
            ),
            dcc.Store("playback-source"),
            dcc.Store("playback-data"),
        ],
        id="playback",
        className="card",
    )


def _side(place: int) -> html.Div:
    """The script puts the counters and the side view in the first part."""
    parts = [html.Div(className="aisle-view"), rack_graph(f"playback-rack-{place}")]
    return html.Div(parts, className="playback-side")


@callback(
    Output("playback-data", "data"),
    Output("playback-finding", "children"),
    Output("playback-note", "children"),
    Output("playback-invitation", "hidden"),
    Output("playback-needs", "children"),
    Output("playback-sample", "hidden"),
    Output("playback-study", "hidden"),
    *(Output(f"playback-rack-{place}", "figure") for place in _SIDES),
    while_shown("cranes", "playback-source"),
    while_shown("cranes", "result"),
    while_shown("cranes", "order-lines"),
    while_shown("cranes", "putaway-study"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def _show(
    source: PlaybackSource | None,
    result: ShownResult | None,
    lines: PackedLines | None,
    study: ShownPutaway | None,
    flat: bool,
) -> tuple[Any, ...]:
    found = _playback_or_reason(source, result, lines, study)
    if isinstance(found, str):
        offers = found != _NEEDS_LINES, found != _NEEDS_STUDY
        return None, _TITLE, "", False, found, *offers, no_update, no_update
    finding = playback_finding(found["day"], [side["totals"] for side in found["sides"]])
    if study and source == "study":
        rack, note = rack_from_data(study["rack"]), flow_note(found["is_whole_day"], study)
    else:
        rack = scenario_of(result).inputs.problem.rack
        has_putaways = any(found["sides"][0]["is_putaway"])
        note = dedicated_note(found["is_whole_day"], has_putaways, found.get("spread_over_hours"))
    if flat:
        return found, finding, f"{_NO_WEBGL} {note}", True, "", True, True, no_update, no_update
    hall = hall_figure(rack, np.array([*found["sides"][0]["bins"]]) != "-")
    return found, finding, note, True, "", True, True, hall, hall


def _playback_or_reason(
    source: PlaybackSource | None,
    result: ShownResult | None,
    lines: PackedLines | None,
    study: ShownPutaway | None,
) -> Playback | str:
    from solver.files.order_lines import lines_from_data

    if source == "study" and study:
        return study["playback"]
    if not lines:
        return _NEEDS_LINES
    if source == "missing-study":
        return _NEEDS_STUDY
    scenario = scenario_of(result) if result and result["results"] else None
    if scenario is None or scenario.inputs.problem.operation == "flow":
        return _NEEDS_PLAN
    try:
        problem, plans = scenario.inputs.problem, compared_plans(scenario)
        return dedicated_playback(problem, plans, lines_from_data(lines)) or _NEEDS_PLAN
    except InputError as error:
        return " ".join(error.messages())
