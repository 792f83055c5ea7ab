"""The Plan tab's racks, and the tools that say how they are drawn."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import Input, Output, State, callback, dcc, html, no_update

from components.figures.hover import found_loads
from components.figures.look import COLOURINGS, Look, changed_loads, marks_of
from components.figures.racks import rack_figure
from components.figures.scene import VIEWS
from components.figures.style import blank
from components.panels.plan import generation_slider
from components.panels.plan.cards import Card, compared_cards, today_cards
from components.panels.plan.legend import MOST_WITHOUT_SEARCH, key_of, legend, option_of
from components.state.callbacks import in_browser
from components.state.stores import scenario_of, while_shown
from components.state.types import ShownResult
from components.state.views import stock_hides_changes
from components.text.headline import MEANINGS
from components.text.plans import proposal
from components.widgets import button, choice, field, group, rack_graph, switch, text_box
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import counted

_CARDS = ("today", "ga", "iga", "best")
_DRAWN_AS = {"marks": "Marks", "solid": "Solid"}
_PAIRS = {"ga-iga": "GA and IGA", "iga-best": "IGA and best plan"}


def tools(view_switch: html.Div) -> html.Div:
    cameras = [button(label, f"view-{view}", "view") for view, label in VIEWS.items()]
    category = choice("only-category", placeholder="search", searchable=True, clearable=True)
    first = [
        view_switch,
        html.Div(switch("Pair", "rack-pair", _PAIRS, "ga-iga"), className="pair"),
        html.Div(switch("Draw", "drawn-compare", _DRAWN_AS, "marks"), className="in-compare"),
        html.Div(switch("Draw", "drawn-today", _DRAWN_AS, "solid"), className="in-today"),
        field("Show", choice("rack-part", {"all": "Whole rack"}, "all"), kind="inline part"),
        group("Camera", cameras, "views"),
        field("Find", text_box("find", placeholder="SKU or bin", debounce=0.3), kind="inline"),
    ]
    second = [
        switch("Colour", "colour-by", COLOURINGS, "category"),
        html.Div(id="legend"),
        field("Category", category, kind="inline category-search"),
        generation_slider.layout(),
    ]
    stores = [
        dcc.Store("rack-pixels", data=Look.pixels),
        dcc.Store("usual-part", data="all"),
        dcc.Store("flat", data=False),
        dcc.Store("racks-drawn", data={}),
    ]
    rows = [html.Div(row, className="toolbar") for row in (first, second)]
    return html.Div([*rows, *stores], className="rack-tools")


def cards() -> html.Div:
    return html.Div([*map(_card, _CARDS)], className="racks")


def _card(name: str) -> html.Section:
    title = ALGORITHM_NAMES.get(name, "Today")
    labelled: Any = {"aria-label": f"{title} progress"}
    head = [
        html.H2(title, id=f"title-{name}"),
        html.Span(MEANINGS.get(name), id=f"meaning-{name}", className="note"),
        html.Span(id=f"caption-{name}", className="score of-result"),
    ]
    parts = [
        html.Header(head),
        html.Progress(id=f"progress-{name}", max="1", value="0", **labelled),
        rack_graph(f"rack-{name}"),
        button("Run GA and IGA", f"add-{name}", "primary add") if name in ("ga", "iga") else None,
    ]
    return html.Section(parts, className=f"card {name}")


in_browser("plan.colour", Input("colour-by", "value"))
in_browser("plan.pair", Input("rack-pair", "value"))


@callback(
    Output("rack-part", "options"),
    Output("rack-part", "value"),
    Output("usual-part", "data"),
    Output("only-category", "options"),
    while_shown("plan", "result"),
    State("rack-part", "value"),
    State("usual-part", "data"),
    prevent_initial_call=True,
)
def offer(result: ShownResult | None, part: str, usual_before: str) -> tuple[Any, ...]:
    """The user's choice holds until a task of the other kind comes."""
    problem = scenario_of(result).inputs.problem
    parts, marks = _parts(problem), marks_of(problem.goods)
    usual = "changes" if stock_hides_changes(problem) else "all"
    return (
        [{"value": value, "label": label} for value, label in parts.items()],
        part if part in parts and usual == usual_before else usual,
        usual,
        [{"value": option_of(key), "label": mark.name} for key, mark in marks.items()],
    )


def _parts(problem: Problem) -> dict[str, str]:
    labels, loads = problem.rack.labels, problem.loads
    has_both = len(loads.incoming) < len(loads) and len(loads.movable)
    return {
        "all": "Whole rack",
        **({"changes": "Changes"} if has_both else {}),
        **{f"aisle {n}": f"Aisle {name}" for n, name in enumerate(labels.aisles)},
        **{f"level {n}": f"Level {name}" for n, name in enumerate(labels.levels)},
    }


@callback(
    output={
        "kind": Output("plan", "className"),
        "figures": [Output(f"rack-{name}", "figure") for name in _CARDS],
        "heads": [
            [Output(f"{part}-{name}", "children") for part in ("title", "meaning", "caption")]
            for name in _CARDS
        ],
        "legend": Output("legend", "children"),
        "drawn": Output("racks-drawn", "data"),
    },
    inputs={
        "result": while_shown("plan", "result"),
        "view": Input("plan-view", "value"),
        "step": Input("replay-step", "value"),
        "wishes": {
            "compare": Input("drawn-compare", "value"),
            "today": Input("drawn-today", "value"),
            "part": Input("rack-part", "value"),
            "find": Input("find", "value"),
            "only": Input("only-category", "value"),
            "arrows": Input("arrow-moves", "value"),
            "flat": Input("flat", "data"),
            "colour": State("colour-by", "value"),
            "pixels": State("rack-pixels", "data"),
        },
        "drawn": State("racks-drawn", "data"),
    },
    prevent_initial_call=True,
)
def draw(
    result: ShownResult | None,
    view: str,
    step: int,
    wishes: Mapping[str, Any],
    drawn: Mapping[str, str],
) -> dict[str, Any]:
    """A rack that would come out as it is on the screen is not sent again."""
    scenario = scenario_of(result)
    problem, look = scenario.inputs.problem, _look(scenario, view, wishes)
    shown = today_cards(scenario, look) if view == "today" else compared_cards(scenario, step)
    figures: list[Any] = []
    heads, stamps = [], {}
    for name in _CARDS:
        title, meaning, caption, plan = shown.get(name, Card())
        heads.append([title, meaning, _found(problem, plan, look.find) or caption])
        stamps[name] = _stamp(result and result["fingerprint"], plan, look, wishes["flat"])
        if stamps[name] == drawn.get(name):
            figures.append(no_update)
        else:
            figures.append(blank() if plan is None else rack_figure(problem, plan, look))
    marks = look.marks or {}
    kinds = {
        f"view-{view}": True,
        "with-moves": scenario.results and proposal(scenario).moves,
        "with-frames": any(one.frames for one in scenario.results.values()),
        "with-search": len(marks) > MOST_WITHOUT_SEARCH,
        "solid": look.solid,
        "can-add": result and result["can_add"],
        **{f"no-{name}": shown.get(name, Card()).plan is None for name in _CARDS},
    }
    return {
        "kind": " ".join(kind for kind, holds in kinds.items() if holds),
        "figures": figures,
        "heads": heads,
        "legend": legend(problem, marks, look.only),
        "drawn": stamps,
    }


def _look(scenario: Scenario, view: str, wishes: Mapping[str, Any]) -> Look:
    problem, (part, _, number) = scenario.inputs.problem, wishes["part"].partition(" ")
    look = Look(
        colour_by=wishes["colour"],
        find=wishes["find"] or "",
        only=key_of(wishes["only"]),
        pixels=wishes["pixels"],
        marks=marks_of(problem.goods),
        solid=wishes[view] == "solid",
        flat=bool(wishes["flat"]),
        aisle=int(number) if part == "aisle" else None,
        level=int(number) if part == "level" else None,
        changes_only=part == "changes",
    )
    if view != "today" or not scenario.results:
        return look
    result, ticked = proposal(scenario), set(wishes["arrows"] or ())
    arrows = [
        (move.origin, move.target) for n, move in enumerate(result.moves.steps) if n in ticked
    ]
    return replace(look, picked=changed_loads(problem, result.plan), arrows=arrows)


def _found(problem: Problem, plan: Ints | None, text: str) -> str:
    if plan is None or not text.strip():
        return ""
    return f"{counted(len(found_loads(problem, plan, text)), 'load')} found"


def _stamp(task: str | None, plan: Ints | None, look: Look, flat: object) -> str:
    """The page itself changes the colouring and the size of a 3D rack."""
    if plan is None:
        return ""
    picked = None if look.picked is None else look.picked.tobytes()
    rest = replace(look, colour_by="", pixels=0, marks=None, picked=None)
    return hashlib.sha256(repr((task, plan.tobytes(), picked, rest, flat)).encode()).hexdigest()
