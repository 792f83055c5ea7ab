"""The Cranes tab: capacity, a day's playback, balance and the backtest."""

from typing import Any

from dash import Input, Output, callback, html

from components.figures.cranes import work_figure
from components.figures.style import blank
from components.panels.cranes import backtest, playback
from components.panels.studies.assumed import declare_tags, tagged
from components.state.stores import change_inputs, scenario_of, while_shown
from components.state.types import ShownResult
from components.text import cranes as words
from components.widgets import button, card, fold, graph, table
from solver.model.cranes import STACKER_CRANE
from solver.model.rack import Rack

_NO_PLAN = "Press Run to see what the plan asks of the cranes."
_STACKER_IN_WORDS = words.crane_in_words(Rack(**STACKER_CRANE))


def layout() -> list[Any]:
    verdict = html.Div(
        [html.P(tagged("crane-capacity", _NO_PLAN)), html.P(id="crane-condition")],
        className="verdict",
    )
    declare_tags("cranes", "crane-capacity", "playback-finding", "backtest-finding")
    offer = button("Balance the cranes", "crane-offer", "link", hidden=True)
    preset = button("Use a real stacker crane", "crane-preset", "link", title=_STACKER_IN_WORDS)
    cycles = card(
        "Cycles and capacity",
        html.Div(id="crane-table", className="of-result"),
        fold("The crane, and how this is computed", html.P(id="crane-kind", className="note")),
        tools=preset,
    )
    balance = html.P(id="crane-balance", className="note of-result")
    work = card("Work by crane", graph("crane-work", "of-result"), balance, tools=offer)
    return [
        html.Div(verdict, className="crane-head of-result"),
        playback.layout(),
        html.Div([work, cycles], className="crane-pair"),
        backtest.layout(),
    ]


@callback(
    Output("crane-capacity", "children"),
    Output("crane-condition", "children"),
    Output("crane-balance", "children"),
    Output("crane-offer", "hidden"),
    Output("crane-work", "figure"),
    Output("crane-table", "children"),
    Output("crane-kind", "children"),
    Output("crane-preset", "hidden"),
    while_shown("cranes", "result"),
    prevent_initial_call=True,
)
def _show(result: ShownResult | None) -> tuple[Any, ...]:
    if not result or not (scenario := scenario_of(result)).results:
        return _NO_PLAN, "", "", True, blank(), None, "", False
    problem, plans = scenario.inputs.problem, words.compared_plans(scenario)
    rack, plan, figures = problem.rack, [*plans.values()][-1], words.figures_of(problem, plans)
    return (
        words.capacity_in_words(scenario),
        words.condition_in_words(scenario),
        words.balance_in_words(problem, plan),
        not words.offers_weight(problem, plan),
        work_figure(problem, plan, figures) if figures else blank(),
        table(words.crane_table(scenario, figures)) if figures else None,
        f"The crane: {words.crane_in_words(rack)}. {words.cycles_note(rack)}",
        all(getattr(rack, name) == value for name, value in STACKER_CRANE.items()),
    )


@callback(Input("crane-preset", "n_clicks"), prevent_initial_call=True)
def _use_preset(_: int) -> None:
    changes = {f"rack-{name}": value for name, value in STACKER_CRANE.items()}
    message = f"A typical stacker crane: {_STACKER_IN_WORDS}. Check these against your own."
    change_inputs(changes, message, run=True)
