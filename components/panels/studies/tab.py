"""The Studies tab. A click on a plan in a study makes it the current result."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from components.figures.racks import Look, marks_of, rack_figure
from components.figures.studies import study_figure
from components.panels.studies import putaway
from components.panels.studies.assumed import declare_tags, tagged
from components.panels.studies.card import study_card
from components.panels.studies.chosen_plan import (
    CurrentPlan,
    StudyWithPlans,
    changed_inputs,
    place_on_show,
    scenario_at,
)
from components.state.callbacks import in_browser, send, shows_refusal
from components.state.current_result import shown_scenario
from components.state.downloads import table_download
from components.state.stores import while_shown
from components.state.types import Checked
from components.text.studies import (
    STUDY_TITLES,
    TRADED,
    offered_rows,
    study_in_words,
    study_text_table,
    weights_in_words,
)
from components.widgets import (
    button,
    download_buttons,
    field,
    fold,
    graph,
    legend,
    rack_graph,
    switch,
    table,
    text_box,
)
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import counted
from solver.studies.catalogue import study_frame
from solver.studies.results import Study

_PURPOSES = {
    "moves": "For SKUs that keep their bins. Compares what several numbers of moves save and cost.",
    "tradeoff": "Tries many weights, and keeps the plans that no other plan beats.",
    "stability": "Runs each algorithm on many seeds, and shows how far its score varies.",
    "capacity": "Runs the GA and the IGA on more and more inbound loads, drawn from the table.",
}
_WITH_PLANS = ("moves", "tradeoff")
_PLAN_ON_SHOW = Input("plan-on-show", "data")


def layout() -> list[Any]:
    def option(name: str, label: str, value: int) -> html.Div:
        return field(label, text_box(f"option-{name}", value, inputMode="numeric"))

    terms = {key: label.split(" (")[0] for key, label in [*TRADED.items()][1:]}
    against = switch("Against", "tradeoff-against", terms, "dispersion_m")
    rack = html.Div(
        [rack_graph("tradeoff-rack"), html.Div(id="tradeoff-legend", className="legend")],
        id="tradeoff-picture",
        hidden=True,
    )
    in_browser("studies.result", Output("plan-on-show", "data"), while_shown("studies", "result"))
    in_browser("studies.picked", Input("picked", "data"))
    declare_tags("studies", "putaway-finding", *(f"{kind}-finding" for kind in _WITH_PLANS))
    return [
        html.H2("For your site", className="group"),
        putaway.layout(),
        _card("moves"),
        _card("tradeoff", tool=against, picture=rack),
        html.H2("About the paper’s algorithms", className="group"),
        _card("stability", option("runs", "Seeds", 20)),
        _card("capacity", option("largest", "Most loads", 80), option("seeds", "Seeds", 5)),
        dcc.Store("plan-on-show"),
        dcc.Store("picked"),
    ]


def _card(kind: str, *options: Any, tool: Any = None, picture: Any = None) -> html.Section:
    """Declares the card's callbacks too."""
    _declare_drawing(kind)
    if kind in _WITH_PLANS:
        _declare_picking(kind)

    @table_download(kind, State(f"{kind}-study", "data"))
    def rows(study: Study | None) -> Any:
        if not study or not study["rows"]:
            raise InputError(Notice("study_not_run", "Run the study first."))
        return study_frame(study)

    scrollable: Any = {"aria-label": f"{STUDY_TITLES[kind]} Table", "role": "group", "tabIndex": 0}
    figures = html.Div(id=f"{kind}-table", className="scrolls", **scrollable)
    method = fold("Method", html.P(id=f"{kind}-method", className="note"))
    outcome = [
        html.Div([html.P(tagged(f"{kind}-finding"), className="finding"), tool], className="row"),
        html.Div([graph(f"{kind}-figure"), figures, picture], className="study-body"),
        html.Div([method, *download_buttons(kind)], className="row foot"),
    ]
    return study_card(kind, STUDY_TITLES[kind], _PURPOSES[kind], options, outcome)


def _declare_drawing(kind: str) -> None:
    more = [_PLAN_ON_SHOW] * (kind in _WITH_PLANS)
    more += [Input("tradeoff-against", "value")] * (kind == "tradeoff")

    @callback(
        Output(f"{kind}-outcome", "hidden"),
        Output(f"{kind}-finding", "children"),
        Output(f"{kind}-figure", "figure"),
        Output(f"{kind}-table", "children"),
        Output(f"{kind}-method", "children"),
        Output(f"{kind}-outcome", "className"),
        while_shown("studies", f"{kind}-study"),
        *more,
        prevent_initial_call=True,
    )
    def show(
        study: Study | None, shown: CurrentPlan | None = None, against: str = ""
    ) -> tuple[Any, ...]:
        if not study:
            return True, *[no_update] * 5
        picked = place_on_show(study, shown)
        figures, note = table(study_text_table(study)), study["note"]
        if study["study"] == "moves" or study["study"] == "tradeoff":
            _add_take_buttons(figures, study, picked)
            note = f"Click a point, or Take, to use that plan. {note}"
        classes = "study-outcome" if study["rows"] else "study-outcome is-empty"
        drawn = study_figure(study, picked, against)
        return False, study_in_words(study), drawn, figures, note, classes


def _add_take_buttons(figures: Any, study: StudyWithPlans, picked: int | None) -> None:
    head, body = figures.children
    head.children.children.append(html.Th("Plan"))
    for row, place in zip(body.children, offered_rows(study), strict=True):
        label, row.className = ("In use", "picked") if place == picked else ("Take", "")
        row.children.append(html.Td(button(label, {f"take-{study['study']}": place}, "link")))


def _declare_picking(kind: str) -> None:
    @callback(
        Output(f"{kind}-figure", "clickData"),
        Input(f"{kind}-figure", "clickData"),
        Input({f"take-{kind}": ALL}, "n_clicks"),
        State(f"{kind}-study", "data"),
        State("checked", "data"),
        prevent_initial_call=True,
    )
    @shows_refusal
    def pick(click: dict[str, Any], _: object, study: StudyWithPlans, checked: Checked) -> None:
        """The click is then forgotten, since Dash would not report the same one again."""
        if not ctx.triggered or not ctx.triggered[0]["value"]:
            raise PreventUpdate
        if study["fingerprint"] != checked.get("fingerprints", {}).get(kind):
            raise InputError(
                Notice("stale_study", "The inputs have changed since this study. Run it again.")
            )
        if isinstance(ctx.triggered_id, dict):
            place = ctx.triggered_id[f"take-{kind}"]
        else:
            place = click["points"][0]["customdata"]
        if study["study"] == "moves":
            which = f"with {counted(study['rows'][place]['moves'], 'move')}"
        else:
            which = f"for weights {weights_in_words(study, study['rows'][place])}"
        send(
            "picked",
            changes=changed_inputs(study, place),
            result=shown_scenario(scenario_at(study, place)),
            message=f"The plan {which} is now shown under Plan and Work list.",
        )


@callback(
    Output("tradeoff-picture", "hidden"),
    Output("tradeoff-rack", "figure"),
    Output("tradeoff-legend", "children"),
    while_shown("studies", "tradeoff-study"),
    _PLAN_ON_SHOW,
    State("flat", "data"),
    prevent_initial_call=True,
)
def show_rack(
    study: StudyWithPlans | None, shown: CurrentPlan | None, flat: bool
) -> tuple[Any, ...]:
    if not study or (place := place_on_show(study, shown)) is None:
        return True, no_update, no_update
    result = scenario_at(study, place).results["best"]
    drawn = rack_figure(result.problem, result.plan, Look(pixels=280, flat=bool(flat)))
    return False, drawn, legend(marks_of(result.problem.goods))
