"""The first screen: the answer, the racks, and what backs them."""

import re
from collections.abc import Mapping
from typing import Any

from dash import Input, Output, State, callback, dcc, html

from components.figures.curves import AXES, curves_figure
from components.figures.style import Figure, blank
from components.panels.plan import racks
from components.samples import precomputed  # noqa: F401  (declares its service)
from components.state.stores import scenario_of, while_shown
from components.state.types import ShownResult
from components.state.views import VIEWS, usual_view, view_for
from components.text.cranes import offers_weight
from components.text.headline import headline, score_in_words
from components.text.key_figures import KeyFigure, key_figures
from components.text.plan_tables import COMPARISON_NOTE, TERMS_NOTE, comparison, today_table
from components.text.plans import proposal, was_searched
from components.widgets import button, card, graph, switch, table
from solver.files.scenarios.scenario import Scenario
from solver.model.cranes import imbalance
from solver.model.wording import counted
from solver.planning.result import Result

_MOST_LISTED_MOVES, _FIRST_ARROWS = 50, 3
# A twentieth of the loads tends to give a third of all that moving can gain.
_OFFERED_SHARE = 0.05
_QUANTITY = re.compile(r"(\d[\d,.]* (?:%|(?:s|m|h|min|days)\b))")


def layout() -> list[Any]:
    answer = [
        html.P("No result yet.", id="verdict"),
        html.P([html.Span(id="verdict-details"), " ", html.Span(id="verdict-basis")]),
    ]
    page: list[Any] = [
        html.Div(answer, className="verdict of-result"),
        html.Div(id="key-figures", className="of-result"),
        racks.tools(switch("View", "plan-view", VIEWS, "compare")),
        racks.cards(),
        html.Div([_curves_card(), _moves_card(), _table_card()], className="evidence"),
    ]
    named: Any = {"aria-label": "Compiling the solver"}
    compiling: list[Any] = [
        "The solver is compiling. This happens only once, and you can use the page meanwhile.",
        html.Progress(id="compiling-progress", max="1", value="0", **named),
    ]
    return [
        html.Div(page, id="plan", className="view-compare"),
        html.Div(compiling, id="compiling", role="status"),
        dcc.Store("usual-view", data="compare"),
        dcc.Store("redraw-curves"),
    ]


def _curves_card() -> html.Section:
    axes = switch("By", "axis", AXES, "evaluations")
    return card("Convergence", graph("curves"), kind="curves", tools=axes)


def _moves_card() -> html.Section:
    steps = dcc.Checklist([], [], id="arrow-moves", className="scrolls of-result")
    note = html.Span(id="moves-note", className="note")
    return card("First moves", steps, kind="moves", tools=note)


def _table_card() -> html.Section:
    return card(
        "Comparison",
        html.Div(id="comparison", className="scrolls of-result", tabIndex=0),
        kind="comparison",
        tools=html.Span(id="imbalance", className="of-result"),
    )


@callback(
    Output("plan-view", "value"),
    Output("usual-view", "data"),
    Output("arrow-moves", "options"),
    Output("arrow-moves", "value"),
    Output("moves-note", "children"),
    while_shown("plan", "result"),
    State("plan-view", "value"),
    State("usual-view", "data"),
    prevent_initial_call=True,
)
def set_out(result: ShownResult | None, view: str, usual: str) -> tuple[Any, ...]:
    scenario = scenario_of(result)
    problem = scenario.inputs.problem
    records = proposal(scenario).moves.records() if scenario.results else []
    steps = [
        {"value": step, "label": f"{step + 1}. {move['id']}: {move['from']} → {move['to']}"}
        for step, move in enumerate(records[:_MOST_LISTED_MOVES])
    ]
    note = f"Tick for arrows. The work list has all {len(records):,}."
    arrows = [step["value"] for step in steps[:_FIRST_ARROWS]]
    return view_for(problem, view, usual), usual_view(problem), steps, arrows, note


@callback(
    output={
        "answer": Output("verdict", "children"),
        "details": Output("verdict-details", "children"),
        "basis": Output("verdict-basis", "children"),
        "figures": Output("key-figures", "children"),
        "table": Output("comparison", "children"),
        "imbalance": Output("imbalance", "children"),
    },
    inputs=[
        while_shown("plan", "result"),
        Input("plan-view", "value"),
        while_shown("plan", "backtest-study"),
    ],
    prevent_initial_call=True,
)
def describe(result: ShownResult | None, view: str, backtest: Any | None) -> dict[str, Any]:
    marks: Mapping[str, Any] = result or {}
    scenario = scenario_of(result)
    problem = scenario.inputs.problem
    is_tested = backtest and backtest["fingerprint"] == marks.get("fingerprint")
    answer, details = headline(scenario, backtest if is_tested else None, view)
    label = html.Span("Stored result", className="stored", title="Run computes it afresh")
    is_compared, scale = view == "compare", score_in_words(problem)
    shown = {
        "answer": _unbroken(answer),
        "details": [*_unbroken(" ".join(details)), _offer_of_moves(scenario)],
        "basis": [scale if is_compared else None, label if marks.get("stored") else None],
        "figures": [*map(_key_figure, key_figures(scenario))],
    }
    if not scenario.results:
        return shown | {"table": None, "imbalance": None}
    figures = table((comparison if is_compared else today_table)(scenario))
    note = html.P(COMPARISON_NOTE if is_compared else f"{scale} {TERMS_NOTE}", className="note")
    return shown | {"table": [figures, note], "imbalance": _imbalance(proposal(scenario))}


def _unbroken(text: str) -> list[Any]:
    """No line ends between a number and its unit."""
    parts = enumerate(_QUANTITY.split(text))
    return [html.Span(part, className="quantity") if n % 2 else part for n, part in parts]


def _key_figure(figure: KeyFigure) -> html.Div:
    parts = html.Strong(figure.value), html.Small(figure.note), html.Span(figure.label)
    return html.Div([*parts], className="key-figure")


def _imbalance(result: Result) -> list[Any] | None:
    """In short; the Cranes tab says more."""
    problem = result.problem
    if (uneven := imbalance(problem, result.plan)) is None:
        return None
    aisle = problem.rack.labels.aisles[uneven.aisle]
    text = f"Aisle {aisle}’s crane works {100 * uneven.excess:.0f} % above an even share"
    if uneven.load is not None:
        text += f", for {problem.goods[problem.loads.good[uneven.load]].id} alone"
    offer = button("Balance the cranes", "offer-balance", "link")
    return [f"{text}.", offer if offers_weight(problem, result.plan) else None]


def _offer_of_moves(scenario: Scenario) -> html.Button | None:
    problem = scenario.inputs.problem
    if was_searched(problem) or problem.max_moves:
        return None
    budget = max(round(_OFFERED_SHARE * len(problem.loads)), min(len(problem.loads), 5))
    return button(f"Try {counted(budget, 'move')}", "offer-moves", "link", value=str(budget))


@callback(
    Output("curves", "figure"),
    while_shown("plan", "result"),
    Input("axis", "value"),
    Input("redraw-curves", "data"),
    prevent_initial_call=True,
)
def draw_curves(result: ShownResult | None, axis: str, _: object) -> Figure:
    if not result:
        return blank()
    scenario = scenario_of(result)
    if not was_searched(scenario.inputs.problem):
        return blank("Nothing was searched.")
    curves = {algorithm: one.curve for algorithm, one in scenario.results.items()}
    return curves_figure(curves, axis, scenario.lower_bound)
