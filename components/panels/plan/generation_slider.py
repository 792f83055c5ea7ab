"""The slider that takes the racks of GA and IGA back through their generations."""

from typing import Any

from dash import Output, callback, dcc, html

from components.state.stores import scenario_of, while_shown
from components.state.types import ShownResult
from components.widgets import button, group
from solver.algorithms.progress import Frame
from solver.files.scenarios.scenario import Scenario
from solver.planning.result import Result


def layout() -> html.Div:
    slider = dcc.Slider(
        0, 1, 1, value=1, marks=None, id="replay-step", updatemode="drag", allow_direct_input=False
    )
    return group("Generation", [button("Replay", "replay-play"), slider], "player")


@callback(
    Output("replay-step", "max"),
    Output("replay-step", "value"),
    while_shown("plan", "result"),
    prevent_initial_call=True,
)
def wind_to_the_end(result: ShownResult | None) -> tuple[Any, ...]:
    last = max(len(_generations(scenario_of(result))) - 1, 1)
    return last, last


def frame_at(scenario: Scenario, result: Result, step: int) -> Frame | None:
    """None at the slider's end, where the result itself is shown."""
    generations = _generations(scenario)
    if not 0 <= step < len(generations) - 1:
        return None
    past = [frame for frame in result.frames if frame.generation <= generations[step]]
    return past[-1] if past else None


def _generations(scenario: Scenario) -> list[int]:
    return sorted({frame.generation for one in scenario.results.values() for frame in one.frames})
