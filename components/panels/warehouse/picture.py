"""The warehouse as it stands, or as an open preview would make it: in 3D, and aisle by aisle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypedDict

from dash import Input, Output, State, callback, dcc, html, no_update

from components.figures.faces import Faces
from components.figures.racks import Look, marks_of, rack_figure
from components.figures.style import blank
from components.panels.aisle_faces import aisle_faces, faces_view
from components.state.callbacks import in_browser, send
from components.state.stores import while_shown
from components.state.validation import Held, held_under
from components.widgets import card, legend, rack_graph, rule_legend
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE, count_loads
from solver.model.problem import Problem
from solver.model.rules import Rules
from solver.model.wording import counted

_MOST_BOXES = 3_000


class PictureRequest(TypedDict, total=False):
    """Either the inputs to draw, or the key under which the server holds them."""

    key: str
    inputs: InputsData


def layout() -> html.Section:
    return card(
        html.Span("The warehouse today", id="picture-title"),
        rack_graph("warehouse-rack"),
        html.Div(id="picture-legend", className="legend"),
        html.Div(aisle_faces("rule-faces", selectable=True), id="picture-faces"),
        dcc.Store("pictured"),
        dcc.Store("faced"),
        dcc.Store("forgotten"),
        tools=html.Span(id="picture-caption", className="note"),
        id="picture",
    )


in_browser("warehouse.resend", Input("forgotten", "data"))


def suits_boxes(problem: Problem) -> bool:
    """Stock is clearest as boxes, if there are few enough to draw quickly."""
    return 0 < (problem.loads.home != NONE).sum() <= _MOST_BOXES


def _pictured(given: PictureRequest | None, store: str) -> tuple[Problem, Sequence[Good]] | None:
    """If the server no longer holds the inputs under the key, it asks the page to send them."""
    if not given:
        return None
    held = held_under(given["key"]) if "key" in given else Held(given["inputs"])
    if held is None:
        send("forgotten", id=store)
        return None
    if held.inputs:
        return held.inputs.problem, held.inputs.problem.goods
    return _drawable(held.data)


def _drawable(inputs: InputsData) -> tuple[Problem, list[Good]]:
    """The valid part of invalid inputs, and all their SKUs. A picture helps to find the fault."""
    rack = rack_from_data(inputs["rack"])
    bins = bins_from_data(inputs["bins"], rack)
    try:
        goods = goods_from_rows(inputs["goods"], rack)
    except InputError as error:
        bad = {fault.row for fault in error.faults}
        goods = goods_from_rows([r for n, r in enumerate(inputs["goods"]) if n not in bad], rack)
    stock = [
        replace(good, loads=len(good.locations))
        for good in goods
        if good.locations and all(map(rack.holds, good.locations))
    ]
    rules = rules_from_data(inputs["rules"])
    for some_goods, some_rules in ((goods, rules), (stock, rules), (stock, Rules())):
        with suppress(InputError):
            return Problem(some_goods, rack, rules=some_rules, bins=bins), goods
    # A Problem needs at least one load. This one has no bin, so it is not drawn.
    return Problem([Good("", mass=0)], rack, rules=rules, bins=bins), goods


@callback(
    Output("warehouse-rack", "figure"),
    Output("picture-legend", "children"),
    Output("picture-caption", "children"),
    while_shown("warehouse", "pictured"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def draw(given: PictureRequest | None, flat: bool | None) -> Any:
    try:
        if not (pictured := _pictured(given, "pictured")):
            return no_update
    except InputError:
        return blank("The rack cannot be drawn until its size and rules are corrected."), None, None
    problem, goods = pictured
    rack, marks = problem.rack, marks_of(goods)
    loads, stock = count_loads(goods)
    look = Look(marks=marks, solid=suits_boxes(problem), flat=bool(flat), pixels=520)
    chips = [*(legend(marks) if stock else []), *rule_legend(problem)]
    caption = (
        f"{counted(rack.aisles, 'aisle')}, {counted(int(problem.space.exists.sum()), 'bin')}: "
        f"{stock:,} in stock, {loads - stock:,} to put away"
    )
    return rack_figure(problem, problem.loads.home, look), chips, caption


@callback(
    Output("rule-faces-view", "data"),
    while_shown("warehouse", "faced"),
    Input("rule-faces-aisle", "value"),
    prevent_initial_call=True,
)
def draw_faces(given: PictureRequest | None, aisle: int | None) -> Any:
    try:
        if not (pictured := _pictured(given, "faced")):
            return no_update
    except InputError:
        return no_update
    problem, goods = pictured
    today = Faces.of(problem, problem.loads.home, Look(marks=marks_of(goods)))
    return faces_view({"Today": today}, aisle)
