"""The Warehouse tab's view of how heavily each beam and bay is loaded, today and in the plan."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import Input, Output, callback, dcc, html, no_update

from components.figures.beam_loads import loading_html, marks
from components.panels.aisle_faces import FacesView, aisle_faces
from components.panels.warehouse.picture import PictureRequest, pictured
from components.state.current_result import shown
from components.state.stores import while_shown
from components.text.beam_loads import MEANING, BeamLoads, Highest, beam_loads, highest_of
from components.text.plans import proposal
from components.widgets import card, chip
from solver.files.scenarios.types import ScenarioData
from solver.model.errors import InputError


class LoadsRequest(PictureRequest, total=False):
    """The store "weighed". While there is a result of the current inputs, it has only that."""

    result: ScenarioData


def summary() -> html.Div:
    return html.Div(id="beams-view", className="view-body scrolls")


def faces_card() -> html.Section:
    return card(
        "Share of each limit in use (%)",
        aisle_faces("beam-faces", html.Div(id="beams-legend", className="legend")),
        dcc.Store("weighed"),
        tools=html.Span("Point at a box to see its kilograms.", className="note"),
        id="beams-card",
    )


@callback(
    Output("beams-view", "children"),
    Output("beams-legend", "children"),
    Output("beam-faces-view", "data"),
    while_shown("warehouse", "weighed"),
    Input("beam-faces-aisle", "value"),
    prevent_initial_call=True,
)
def show(given: LoadsRequest | None, aisle: int | None) -> Any:
    notes = [MEANING]
    try:
        if given and "result" in given:
            result = proposal(shown(given["result"]))
            plans = beam_loads(result.problem, result)
        elif found := pictured(given, "weighed"):
            plans = beam_loads(found[0])
            notes.insert(0, "Press Run to see the loads under a plan too.")
        else:
            return no_update
    except InputError:
        return html.P("The loads cannot be shown until the rack is corrected."), None, None
    parts = [
        *(_finding(title, one) for title, one in plans.items()),
        *(_highest(heading, own) for heading, own in highest_of(plans).items()),
        *(html.P(note, className="note") for note in notes),
    ]
    return parts, [*map(chip, marks(plans))], _faces(plans, aisle)


def _finding(title: str, loads: BeamLoads) -> html.P:
    needs_care = (loads.overloaded | (loads.unknown & loads.limited)).any()
    return html.P(loads.finding(title), className=f"message {'warning' if needs_care else 'info'}")


def _highest(heading: str, by_title: Mapping[str, Highest]) -> html.Div:
    tiles = [
        html.Div(
            [
                html.Span(title),
                html.Strong(one.share),
                html.Span(one.mass),
                html.Span(one.place, className="note"),
            ],
            className="overloaded" if one.is_overloaded else "",
        )
        for title, one in by_title.items()
    ]
    return html.Div([html.H3(heading), html.Div(tiles, className="highest")])


def _faces(plans: Mapping[str, BeamLoads], asked: int | None) -> FacesView:
    """It opens on the aisle with the highest load. The picker marks overloaded aisles."""
    labels = next(iter(plans.values())).problem.rack.labels.aisles
    highest = np.max([one.by_aisle() for one in plans.values()], axis=0)
    aisle = asked if asked is not None and asked < len(labels) else int(highest.argmax())
    return {
        "html": loading_html(plans, aisle),
        "aisle": aisle,
        "asked": asked,
        "options": [
            {"label": f"{name}: overloaded" if highest[n] > 100 else name, "value": n}
            for n, name in enumerate(labels)
        ],
    }
