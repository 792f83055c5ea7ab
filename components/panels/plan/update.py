"""The one callback that fills the Plan tab, so that a large result travels to the server once."""

import hashlib
from dataclasses import replace
from typing import Any, TypedDict

from dash import Input, Output, State, callback, no_update
from dash.exceptions import PreventUpdate

from components.figures.curves import curves_figure
from components.figures.look import marks_of
from components.figures.racks import switchable_colourings
from components.figures.style import Figure
from components.panels.plan.answer import PARTS, answer, detail_sections
from components.panels.plan.choices import (
    Choices,
    Usual,
    look_of,
    offered_colourings,
    parts_of,
    plan_titles,
    resolved,
    shows_map,
    usual_choices,
)
from components.panels.plan.generation_slider import last_step
from components.panels.plan.legend import legend, option_of
from components.panels.plan.racks import arrows_of, rack_cards
from components.state.stores import scenario_of, while_shown
from components.state.types import ShownResult, Sources
from components.state.validation import held_under
from components.state.views import charted, usual_view
from components.text.plans import compares_algorithms
from components.widgets import option_list
from solver.files.scenarios.scenario import Scenario
from solver.studies.results import BacktestStudy

SIDES = ("left", "right")
_CONTROLS = {
    "left": "plan-left",
    "right": "plan-right",
    "colour": "colour-by",
    "part": "rack-part",
    "drawing": "drawing",
    "camera": "camera",
    "find": "find",
    "only": "only-category",
    "step": "replay-step",
}
_LISTS = ("left", "right", "colour", "part", "only")


class Drawn(TypedDict, total=False):
    """The store "plan-drawn": what is on the screen. A part is sent only if its stamp changes."""

    stamps: dict[str, str]
    shown: list[str]
    colourings: list[str]
    usual: Usual
    usual_view: str


class _Stamps:
    def __init__(self, drawn: Drawn) -> None:
        self.before = drawn.get("stamps", {})
        self.now = dict(self.before)

    def changed(self, part: str, *depends_on: object) -> bool:
        self.now[part] = hashlib.sha256(repr(depends_on).encode()).hexdigest()[:16]
        return self.now[part] != self.before.get(part)


@callback(
    output={
        "values": {name: Output(_CONTROLS[name], "value") for name in (*_LISTS, "step")},
        "options": {name: Output(_CONTROLS[name], "options") for name in _LISTS},
        "last_step": Output("replay-step", "max"),
        "words": {part: Output(part, "children") for part in PARTS},
        "details": Output("details-body", "children"),
        "curves": Output("curves", "figure"),
        "figures": [Output(f"rack-{side}", "figure") for side in SIDES],
        "captions": [Output(f"caption-{side}", "children") for side in SIDES],
        "notes": [Output(f"note-{side}", "children") for side in SIDES],
        "cards": [Output(f"card-{side}", "className") for side in SIDES],
        "legend": Output("legend", "children"),
        "classes": Output("plan", "className"),
        "drawn": Output("plan-drawn", "data"),
    },
    inputs={
        "result": while_shown("plan", "result"),
        "unplanned": Input("unplanned", "data"),
        "sources": while_shown("plan", "sources"),
        "backtest": while_shown("plan", "backtest-study"),
        # The page switches most colourings by itself, and sets "redraw-racks" for the others.
        "given": {
            name: (State if name == "colour" else Input)(control, "value")
            for name, control in _CONTROLS.items()
        },
        "steps": Input("arrow-moves", "data"),
        "shows_details": Input("details-open", "data"),
        "axis": Input("axis", "value"),
        "redraws": [Input("redraw-curves", "data"), Input("redraw-racks", "data")],
        "screen": [State("rack-pixels", "data"), Input("flat", "data")],
        "drawn": State("plan-drawn", "data"),
    },
    prevent_initial_call=True,
)
def update(
    result: ShownResult | None,
    unplanned: str | None,
    sources: Sources | None,
    backtest: BacktestStudy | None,
    given: Choices,
    steps: list[int],
    shows_details: bool,
    axis: str,
    redraws: list[object],
    screen: tuple[float, bool],
    drawn: Drawn,
) -> dict[str, Any]:
    scenario = scenario_of(result, sources) if result else _before_any_run(unplanned)
    problem, task = scenario.inputs.problem, result["fingerprint"] if result else unplanned
    stamps = _Stamps(drawn)
    plans = task, [(name, one.score, one.seconds) for name, one in scenario.results.items()]
    choices = resolved(problem, given, Usual(*drawn["usual"]) if drawn else None)
    if is_new := stamps.changed("result", plans):
        choices["step"] = last_step(scenario)
    shown = [choices["left"], choices["right"]]
    compares = compares_algorithms(shown)

    look = replace(look_of(scenario, choices, *screen), arrows=arrows_of(scenario, steps or ()))
    as_map = shows_map(choices, bool(look.find or look.arrows), look.flat)
    cards = rack_cards(scenario, shown, choices["step"], look, as_map)
    figures = [
        # While a plan is being computed, the rack that is there stays, and is dimmed.
        card.figure()
        if not (card.is_missing and result and side in stamps.before)
        and stamps.changed(side, task, card.stamp)
        else no_update
        for side, card in zip(SIDES, cards, strict=True)
    ]

    tested = backtest if backtest and backtest["fingerprint"] == task else None
    has_new_words = stamps.changed("words", plans, shown, sources)
    # The details hold more elements than the rest of the tab, so they are sent only while open.
    has_new_details = stamps.changed("details", shows_details and (plans, shown, tested, sources))
    has_new_curves = compares and result and stamps.changed("curves", plans, axis, redraws[0])
    classes = {
        "compares": compares,
        "has-frames": any(one.frames for one in scenario.results.values()),
        "is-stored": result and result.get("stored"),
        "is-solid": look.solid,
        "is-map": as_map,
        "has-arrows": look.arrows,
    }
    before: Any = given
    return {
        "values": {
            name: no_update if value == before[name] else value
            for name, value in choices.items()
            if name in (*_LISTS, "step")
        },
        "options": _options(scenario) if is_new else dict.fromkeys(_LISTS, no_update),
        "last_step": last_step(scenario) if is_new else no_update,
        "words": answer(scenario, shown) if has_new_words else dict.fromkeys(PARTS, no_update),
        "details": (detail_sections(scenario, shown, tested) if shows_details else None)
        if has_new_details
        else no_update,
        "curves": _curves(scenario, axis) if has_new_curves else no_update,
        "figures": figures,
        "captions": [card.caption for card in cards],
        "notes": [card.note for card in cards],
        "cards": [
            f"card {name}{' is-missing' * card.is_missing}"
            for name, card in zip(shown, cards, strict=True)
        ],
        "legend": legend(problem, look, as_map)
        if stamps.changed("legend", task, look.only, as_map)
        else no_update,
        "classes": " ".join(name for name, holds in classes.items() if holds),
        "drawn": Drawn(
            stamps=stamps.now,
            shown=shown,
            colourings=switchable_colourings(problem, look),
            usual=usual_choices(problem),
            usual_view=usual_view(problem),
        ),
    }


def _before_any_run(key: str | None) -> Scenario:
    held = held_under(key) if key else None
    if held is None or held.inputs is None:
        raise PreventUpdate
    return Scenario(held.inputs)


def _curves(scenario: Scenario, axis: str) -> Figure:
    names = charted(scenario.inputs.problem, scenario.results)
    curves = {name: scenario.results[name].curve for name in names}
    return curves_figure(curves, axis, scenario.lower_bound if "best" in names else None)


def _options(scenario: Scenario) -> dict[str, list[Any]]:
    problem = scenario.inputs.problem
    categories = {option_of(key): mark.name for key, mark in marks_of(problem.goods).items()}
    titles = plan_titles(problem)
    lists = titles, titles, offered_colourings(problem), parts_of(problem), categories
    return dict(zip(_LISTS, map(option_list, lists), strict=True))
