"""The Cranes tab: capacity, a day's playback, balance and the backtest."""

from typing import Any, NamedTuple

from dash import Input, Output, callback, html

from components.figures.cranes import work_figure
from components.figures.putaway import crane_load_figure
from components.figures.style import Figure, blank
from components.panels.cranes import backtest, playback
from components.panels.studies.assumed import declare_tags, tagged
from components.panels.studies.putaway_data import ShownPutaway
from components.state.stores import change_inputs, scenario_of, while_shown
from components.state.types import ShownResult, Sources
from components.text import cranes as words
from components.text.putaway import capacity_in_replay, cycles_in_replay
from components.widgets import button, card, fold, graph, table
from solver.files.scenarios.inputs_data import rack_from_data
from solver.files.scenarios.scenario import Scenario
from solver.model.cranes import STACKER_CRANE
from solver.model.rack import Rack

_STACKER_IN_WORDS = words.crane_in_words(Rack(**STACKER_CRANE))


def layout() -> list[Any]:
    test = button("Test it on later orders", "to-backtest", "link")
    verdict = html.Div(
        [html.P(tagged("crane-capacity")), html.P([html.Span(id="crane-condition"), " ", test])],
        className="verdict",
    )
    declare_tags("cranes", "crane-capacity", "playback-finding", "backtest-finding")
    offer = button("Balance the cranes", "crane-offer", "link", hidden=True)
    preset = button("Use a real stacker crane", "crane-preset", "link", title=_STACKER_IN_WORDS)
    cycles = card(
        "Cycles and capacity",
        html.Div(id="crane-table"),
        fold("The crane, and how this is computed", html.P(id="crane-kind", className="note")),
        tools=preset,
    )
    balance = html.P(id="crane-balance", className="note")
    work = card("Work by crane", graph("crane-work"), balance, tools=offer)
    return [
        html.Div(verdict, id="crane-head"),
        playback.layout(),
        html.Div([work, cycles], id="crane-pair", hidden=True),
        backtest.layout(),
    ]


class _Shown(NamedTuple):
    """In the order of the callback's outputs. Without a table, the two cards are hidden."""

    capacity: str = ""
    condition: str = ""
    balance: str = ""
    hides_offer: bool = True
    work: Figure = blank()
    cycles: html.Table | None = None
    rack: Rack = Rack()
    note: str = ""


@callback(
    Output("crane-capacity", "children"),
    Output("crane-condition", "children"),
    Output("crane-balance", "children"),
    Output("crane-offer", "hidden"),
    Output("crane-work", "figure"),
    Output("crane-table", "children"),
    Output("crane-kind", "children"),
    Output("crane-preset", "hidden"),
    Output("crane-pair", "hidden"),
    Output("crane-head", "className"),
    Output("crane-pair", "className"),
    while_shown("cranes", "result"),
    while_shown("cranes", "playback-source"),
    while_shown("cranes", "putaway-study"),
    while_shown("cranes", "sources"),
    prevent_initial_call=True,
)
def _show(
    result: ShownResult | None,
    source: playback.PlaybackSource | None,
    study: ShownPutaway | None,
    sources: Sources | None,
) -> tuple[Any, ...]:
    scenario = scenario_of(result) if result and result["results"] else None
    has_log = sources is not None and "movements" in sources["files"]
    # Under flow a plan's figures hold only until its loads have left, so the study's are shown.
    follows_log = source == "study" or (source == "missing-study" and has_log)
    if follows_log:
        shown = _of_replay(study) if study and source == "study" else _Shown()
    else:
        shown = _of_plan(scenario) if scenario else _Shown()
    *parts, rack, note = shown
    return (
        *parts,
        f"The crane: {words.crane_in_words(rack)}. {note or words.cycles_note(rack)}",
        all(getattr(rack, name) == value for name, value in STACKER_CRANE.items()),
        shown.cycles is None,
        *["" if follows_log else "of-result"] * 2,
    )


def _of_plan(scenario: Scenario) -> _Shown:
    problem, plans = scenario.inputs.problem, words.compared_plans(scenario)
    plan, figures = [*plans.values()][-1], words.figures_of(problem, plans)
    if not figures:
        return _Shown(words.NO_DEMAND)
    return _Shown(
        words.capacity_in_words(scenario),
        words.condition_in_words(scenario),
        words.balance_in_words(problem, plan),
        not words.offers_weight(problem, plan),
        work_figure(problem, plan, figures),
        table(words.crane_table(scenario, figures)),
        problem.rack,
    )


def _of_replay(study: ShownPutaway) -> _Shown:
    rack = rack_from_data(study["rack"])
    work, cycles = crane_load_figure(study), table(cycles_in_replay(study, rack))
    return _Shown(
        *capacity_in_replay(study), work=work, cycles=cycles, rack=rack, note=study["note"]
    )


@callback(Input("crane-preset", "n_clicks"), prevent_initial_call=True)
def _use_preset(_: int) -> None:
    changes = {f"rack-{name}": value for name, value in STACKER_CRANE.items()}
    message = f"A typical stacker crane: {_STACKER_IN_WORDS}. Check these against your own."
    change_inputs(changes, message, run=True)
