"""The warehouse as it stands, or as an open preview would make it: in 3D, and aisle by aisle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypedDict

import numpy as np
from dash import Input, Output, State, callback, dcc, html, no_update

from components.figures.classes import class_figure
from components.figures.faces import Box, Faces
from components.figures.racks import Look, marks_of, rack_figure
from components.figures.style import blank, class_marks
from components.panels.aisle_faces import aisle_faces, colour_legend, faces_view, useful_colourings
from components.state.callbacks import in_browser, send
from components.state.stores import while_shown
from components.state.validation import Held, held_under
from components.widgets import card, legend, rack_graph, rule_legend, switch
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData
from solver.model.bins import Bin, mask_of
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE, count_loads
from solver.model.problem import Problem
from solver.model.rules import Rules
from solver.model.storage_classes import class_key
from solver.model.wording import counted

_MOST_BOXES = 3_000
_VIEWS = {"stock": "Stock", "classes": "Bin classes"}


class PictureRequest(TypedDict, total=False):
    """Either the inputs to draw, or the key under which the server holds them."""

    key: str
    inputs: InputsData


def layout() -> html.Section:
    return card(
        html.Span("The warehouse today", id="picture-title"),
        html.Div(switch("Show", "picture-shows", _VIEWS, "stock"), id="picture-views", hidden=True),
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


def pictured(given: PictureRequest | None, store: str) -> tuple[Problem, Sequence[Good]] | None:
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


def _bin_classes(problem: Problem) -> tuple[list[str], np.ndarray]:
    """The classes' names, the quickest first, and each cell's index into them, or -1."""
    members: dict[str, list[Bin]] = {}
    for one in problem.bins.listed:
        if key := class_key(one.storage_class or ""):
            members.setdefault(key, []).append(one)
    masks = {
        own[0].storage_class: mask_of((one.cell for one in own), problem.rack)
        for own in members.values()
    }
    names = sorted(masks, key=lambda name: problem.space.classes.of_cell[masks[name]][0])
    of_cell = np.full(problem.rack.size, -1)
    for number, name in enumerate(names):
        of_cell[masks[name]] = number
    return names, of_cell


def _look(problem: Problem, goods: Sequence[Good]) -> Look:
    return Look(next(iter(useful_colourings(problem))), marks=marks_of(goods))


@callback(
    Output("warehouse-rack", "figure"),
    Output("picture-legend", "children"),
    Output("picture-caption", "children"),
    Output("picture-views", "hidden"),
    while_shown("warehouse", "pictured"),
    Input("picture-shows", "value"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def draw(given: PictureRequest | None, view: str, flat: bool | None) -> Any:
    try:
        if not (found := pictured(given, "pictured")):
            return no_update
    except InputError:
        message = "The rack cannot be drawn until its size and rules are corrected."
        return blank(message), None, None, True
    problem, goods = found
    rack, exists = problem.rack, problem.space.exists
    loads, stock = count_loads(goods)
    counts = {"in stock": stock, "to put away": loads - stock}
    aisles = counted(rack.aisles, "double-deep aisle" if rack.depth > 1 else "aisle")
    caption = f"{aisles}, {counted(int(exists.sum()), 'bin')}: "
    caption += ", ".join(f"{count:,} {what}" for what, count in counts.items() if count) or "empty"
    names, classes = _bin_classes(problem)
    if names and view == "classes":
        figure = class_figure(rack, classes, names, exists, bool(flat))
        return figure, legend(class_marks(names)), caption, False
    look = replace(_look(problem, goods), solid=suits_boxes(problem), flat=bool(flat), pixels=520)
    chips = [*(colour_legend(problem, look) if stock else []), *rule_legend(problem)]
    return rack_figure(problem, problem.loads.home, look), chips, caption, not names


@callback(
    Output("rule-faces-view", "data"),
    while_shown("warehouse", "faced"),
    Input("rule-faces-aisle", "value"),
    Input("picture-shows", "value"),
    prevent_initial_call=True,
)
def draw_faces(given: PictureRequest | None, aisle: int | None, view: str) -> Any:
    try:
        if not (found := pictured(given, "faced")):
            return no_update
    except InputError:
        return no_update
    problem, goods = found
    names, classes = _bin_classes(problem)
    if names and view == "classes":
        marks = class_marks(names)
        boxes = [Box(name, marks[name].colour) for name in names]
        by_cell = {cell: boxes[n] for cell, n in enumerate(classes.tolist()) if n >= 0}
        faces = Faces(problem.rack, by_cell, problem.space.blocked, problem.space.exists)
        return faces_view({"Classes": faces}, aisle)
    return faces_view(
        {"Today": Faces.of(problem, problem.loads.home, _look(problem, goods))}, aisle
    )
