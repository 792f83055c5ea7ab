"""The racks of GA and IGA through the generations. The slider moves goods in the browser."""

from typing import Any

from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from components.figures.racks import Look, marks_of, rack_figure
from components.figures.shapes import points
from components.figures.style import blank
from components.widgets import button, card, group, in_browser, legend, rack_graph, scenario_of
from solver.algorithms.result import Result
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenario import Data

_REPLAYED = ("ga", "iga")


def layout() -> list[Any]:
    racks = [
        card(
            ALGORITHM_NAMES[algorithm],
            rack_graph(f"replay-{algorithm}", "Press Run first."),
            kind=algorithm,
            tools=html.Span(id=f"replay-caption-{algorithm}", className="score"),
        )
        for algorithm in _REPLAYED
    ]
    slider = dcc.Slider(
        0, 1, 1, value=0, marks=None, id="replay-step", updatemode="drag", allow_direct_input=False
    )
    player = [
        button("Play", "replay-play", "primary"),
        html.Span("Generation", className="caption"),
        slider,
    ]
    return [
        group("Generation", player, "player card"),
        html.Div(racks, className="halves of-result"),
        html.Div(id="replay-legend", className="legend"),
        dcc.Store("film"),
    ]


@callback(
    Output("film", "data"),
    Output("replay-legend", "children"),
    Output("replay-step", "max"),
    Output("replay-step", "marks"),
    Input("result", "data"),
    Input("tab", "data"),
    State("camera", "data"),
    State("rack-pixels", "data"),
    prevent_initial_call=True,
)
def film(result: Data | None, tab: str, camera: Data | None, pixels: float) -> tuple[Any, ...]:
    if tab != "replay":
        raise PreventUpdate
    scenario = scenario_of(result)
    problem = scenario.inputs.problem
    filmed = {a: r for a, r in scenario.results.items() if a in _REPLAYED and r.frames}
    generations = sorted({frame.generation for one in filmed.values() for frame in one.frames})
    look = Look(camera=camera, pixels=1.4 * pixels)
    reels: Data = {
        algorithm: {"figure": blank("Nothing to replay."), "frames": []} for algorithm in _REPLAYED
    }
    for algorithm, one in filmed.items():
        reels[algorithm] = {"figure": rack_figure(problem, one.plan, look), "frames": _frames(one)}
    last = max(len(generations) - 1, 0)
    labelled = [*enumerate(generations)][::-1][:: last // 8 + 1]
    marks = {step: f"{generation:,}" for step, generation in labelled}
    return (
        {"generations": generations, "reels": reels},
        legend(marks_of(problem.goods)),
        last,
        marks,
    )


def _frames(result: Result) -> list[Data]:
    problem, objective = result.problem, result.problem.objective
    return [
        {
            "generation": generation,
            "caption": f"{objective.score(objective.terms(plan)):,.2f} · generation {generation:,}",
            "places": points(problem.rack.positions[plan[problem.loads.movable]]),
        }
        for generation, plan in result.frames
    ]


in_browser("replay.show", Input("film", "data"), Input("replay-step", "value"))
