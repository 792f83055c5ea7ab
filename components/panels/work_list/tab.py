"""The Work list tab: a plan's steps and aisle faces, to tick, print, download and accept.

assets/21-work-list.js fills it from components/sites/list_view.py, and names the list on show in
the store "work-source".
"""

from typing import Any

from dash import Input, Output, callback, dcc, html

from components.figures.look import Look
from components.panels.aisle_faces import aisle_faces, colour_legend, faces_view, useful_colourings
from components.panels.work_list.grid import steps_grid
from components.sites.list_view import work_of_list
from components.sites.routes import site_at
from components.sites.work_lists import Lists
from components.state.callbacks import in_browser
from components.state.downloads import FILE_KINDS
from components.widgets import button, card, field, menu, option_list, plan_switch, switch, text_box
from solver.files.exports.work_list import MOVE, PUT_AWAY
from solver.model.errors import InputError

_FILTERS = {"all": "All", MOVE: "Moves", PUT_AWAY: "Put-aways", "open": "To do"}


def layout() -> list[Any]:
    choices = [switch("List", "work-choice", {}, ""), plan_switch("chosen-plan")]
    actions = [
        button("Clear list", "clear-list"),
        _downloads(),
        button("Print", "print-list"),
        button(
            "Accept ticked steps",
            "accept-ticked",
            title="Make the stock show the ticked steps, and no others of this list",
            hidden=True,
        ),
        button("Accept plan", "accept", "primary", title="Write every step into the stock"),
    ]
    head = html.Header(
        [
            html.H2(["Work list ", html.Span(id="work-number")]),
            *choices,
            html.Div(actions, className="row"),
        ],
        id="work-head",
    )
    words: list[Any] = [
        html.Strong(id="work-summary"),
        " ",
        html.Span(id="work-advice", className="note"),
        " ",
        html.Span(id="work-restrictions", className="note"),
        " ",
        html.Span(id="work-status"),
        button("See the put-away study", "to-putaway-study", "link", hidden=True),
    ]
    skipped = html.P(id="work-skipped", className="message warning", role="alert")
    finders = [
        switch("Show", "work-filter", _FILTERS, "all"),
        field("Search", text_box("work-search", placeholder="SKU, bin, category"), kind="inline"),
        html.Span(id="work-count", className="note", role="status"),
        button("Show in 3D", "show-arrows", "link", hidden=True),
    ]
    steps = [
        html.Div(finders, className="row", id="work-tools"),
        html.Div(steps_grid(), className="grid"),
    ]
    faces = aisle_faces(
        "work-faces",
        switch("Colour", "faces-colour", {}, "category"),
        button("Print aisle", "print-faces", "link"),
    )
    cards = [
        html.Section(steps, id="work-card", className="card"),
        card(
            "Aisle faces", faces, html.Div(id="faces-legend", className="legend"), id="faces-card"
        ),
    ]
    return [
        html.Section([head, html.P(words), skipped], id="work-top", className="card"),
        html.Div(cards, id="work-body"),
        dcc.Store("work-source"),
    ]


def _downloads() -> html.Details:
    tables = {"work-list": "The steps", "put-away": "All locations"}
    links = [
        button(f"{label} as {kind.upper()}", f"{name}-{kind}", "item")
        for name, label in tables.items()
        for kind in FILE_KINDS
    ]
    return menu("Download", *links, id="work-downloads")


@callback(
    Output("work-faces-view", "data"),
    Output("faces-legend", "children"),
    Output("faces-colour", "options"),
    Output("faces-colour", "value"),
    Input("work-source", "data"),
    Input("work-faces-aisle", "value"),
    Input("faces-colour", "value"),
    prevent_initial_call=True,
)
def show_faces(source: dict[str, Any] | None, aisle: int | None, colour_by: str) -> tuple[Any, ...]:
    try:
        lists = Lists(site_at(source["ref"])) if source else None
        work = work_of_list(lists, lists.find(source)) if lists and source else None
    except InputError:
        work = None  # Someone has replaced the list, and the page is about to show the new one.
    if not work:
        return None, None, [], colour_by
    problem = work.result.problem
    offered = useful_colourings(problem)
    look = Look(colour_by if colour_by in offered else next(iter(offered)))
    view = faces_view(work.faces(look), aisle)
    return view, colour_legend(problem, look), option_list(offered), look.colour_by


in_browser("workList.choose", Input("work-choice", "value"), Input("chosen-plan", "value"))
in_browser("workList.filter", Input("work-filter", "value"), Input("work-search", "value"))
in_browser("workList.selected", Input("work-grid", "selectedRows"))
