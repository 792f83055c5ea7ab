"""The Work list tab: a plan's steps and aisle faces, to tick, print, download and accept.

assets/21-work-list.js puts the list that the user has chosen in the store "work-source", and its
ticks in "work-progress".
"""

from typing import Any, NotRequired, TypedDict

from dash import Input, Output, State, callback, ctx, dcc, html

from components.figures.look import Look
from components.panels.aisle_faces import aisle_faces, colour_legend, faces_view, useful_colourings
from components.panels.work_list.grid import steps_grid
from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import can_be_finished, routes_of, with_steps
from components.report.documents import faces_sheet, work_sheet
from components.state.callbacks import in_browser, send, service, shows_refusal
from components.state.downloads import FILE_KINDS, Titled, table_download
from components.state.stores import kept
from components.state.table_rows import normalised
from components.state.types import Changes, Route, Sources, WorkSource
from components.text.work_list import Work, work_of
from components.widgets import button, card, field, menu, option_list, plan_switch, switch, text_box
from solver.files.exports.tables import put_away_table
from solver.files.exports.work_list import MOVE, PUT_AWAY, export_title, work_list
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data
from solver.files.scenarios.types import BinsData, RackData, TaskRow
from solver.text.moves import restrictions

_FILTERS = {"all": "All", MOVE: "Moves", PUT_AWAY: "Put-aways", "open": "To do"}
_LIST = State("work-source", "data"), State("work-progress", "data"), State("sources", "data")


class ListState(TypedDict):
    """The keys of the ticked steps, and whether the list no longer fits the inputs."""

    done: list[str]
    stale: bool


class ShownSteps(TypedDict):
    """`request` is that of the source, so the page can tell which list this describes.

    `order_matters` and `put_aways_wait` are as in `Work`.
    """

    request: str
    key: str
    number: str
    steps: list[dict[str, Any]]
    routes: list[Route]
    order_matters: bool
    put_aways_wait: bool


class StockQuestion(TypedDict):
    """The task table, and a list of which it has the `applied` steps."""

    goods: list[TaskRow]
    rack: RackData
    bins: NotRequired[BinsData]
    routes: list[Route]
    applied: list[str]
    wanted: list[str]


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
    stores = ("work-source", "work-steps", "work-progress", "printable")
    return [
        html.Section([head, html.P(words), skipped], id="work-top", className="card"),
        html.Div(cards, id="work-body"),
        *map(dcc.Store, stores),
        kept("accepted"),
        kept("ticks"),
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
    Output("work-steps", "data"),
    Output("work-summary", "children"),
    Output("work-advice", "children"),
    Output("work-restrictions", "children"),
    Input("work-source", "data"),
    prevent_initial_call=True,
)
def show_steps(source: WorkSource | None) -> tuple[ShownSteps | None, str, str, str]:
    if not source:
        return None, "There is no work list. Press Run to plan one.", "", ""
    work = work_of(source)
    aisle_of = work.result.problem.rack.aisle_of
    steps = [
        {
            **step,
            "face": int(aisle_of[step["from cell"] if step["to cell"] < 0 else step["to cell"]]),
        }
        for step in work.steps
    ]
    shown: ShownSteps = {
        "request": source.get("request", ""),
        "key": work.key,
        "number": work.number,
        "steps": steps,
        "routes": routes_of(work),
        "order_matters": work.order_matters,
        "put_aways_wait": work.put_aways_wait,
    }
    return shown, work.summary, work.advice, restrictions(work.result.problem)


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
def show_faces(source: WorkSource | None, aisle: int | None, colour_by: str) -> tuple[Any, ...]:
    if not source:
        return None, None, [], colour_by
    work = work_of(source)
    problem = work.result.problem
    offered = useful_colourings(problem)
    look = Look(colour_by if colour_by in offered else next(iter(offered)))
    view = faces_view(work.faces(look), aisle)
    return view, colour_legend(problem, look), option_list(offered), look.colour_by


def _ticked(source: WorkSource | None, progress: ListState | None) -> Work:
    return Work(work_of(source).result, frozenset(progress["done"] if progress else ()))


@table_download("work-list", *_LIST)
def steps_table(source: WorkSource | None, progress: ListState, sources: Sources) -> Titled:
    work = _ticked(source, progress)
    table = work_list(work.result, [step["done"] for step in work.steps])
    return _titled(table, work.heading(sources["name"]), progress)


@table_download("put-away", *_LIST)
def locations_table(source: WorkSource | None, progress: ListState, sources: Sources) -> Titled:
    result = work_of(source).result
    table = put_away_table(result.problem, result.plan)
    return _titled(table, export_title("Locations", result, sources["name"]), progress)


def _titled(table: Any, title: str, progress: ListState) -> Titled:
    if progress["stale"]:
        return Titled(table, f"OUT OF DATE · {title}", "-out-of-date")
    return Titled(table, title)


@callback(
    Input("print-list", "n_clicks"),
    Input("print-faces", "n_clicks"),
    *_LIST,
    State("work-faces-aisle", "value"),
    State("faces-colour", "value"),
    prevent_initial_call=True,
)
@shows_refusal
def print_sheet(
    _: int,
    __: int,
    source: WorkSource,
    progress: ListState,
    sources: Sources,
    aisle: int | None,
    colour_by: str,
) -> None:
    work, site, stale = _ticked(source, progress), sources["name"], progress["stale"]
    if ctx.triggered_id == "print-list":
        send("printable", html=work_sheet(work, site, stale))
    else:
        send("printable", html=faces_sheet(work, aisle or 0, colour_by, site, stale))


def _rows(question: StockQuestion) -> list[TaskRow]:
    return normalised(question["goods"], rack_from_data(question["rack"]))


def _racking(question: StockQuestion) -> Racking:
    rack = rack_from_data(question["rack"])
    return Racking(rack, bins_from_data(question.get("bins") or {}, rack))


@service("accept")
def accept(question: StockQuestion) -> Changes:
    routes, applied, wanted = question["routes"], question["applied"], question["wanted"]
    return {"goods": with_steps(_rows(question), routes, applied, wanted, _racking(question))}


@service("can-finish")
def can_finish(question: StockQuestion) -> dict[str, bool]:
    routes, applied = question["routes"], question["applied"]
    return {"possible": can_be_finished(_rows(question), routes, applied, _racking(question))}


in_browser("workList.print", Input("printable", "data"))
in_browser("workList.choose", Input("work-choice", "value"), Input("chosen-plan", "value"))
in_browser(
    "workList.show",
    Input("work-steps", "data"),
    Input("work-filter", "value"),
    Input("work-search", "value"),
)
in_browser("workList.selected", Input("work-grid", "selectedRows"))
