"""The slider that takes the racks of GA and IGA back through their generations."""

from dash import dcc, html

from components.widgets import button, group
from solver.files.scenarios.scenario import Scenario
from solver.planning.result import Frame, Result


def layout() -> html.Div:
    slider = dcc.Slider(
        0, 1, 1, value=1, marks=None, id="replay-step", updatemode="drag", allow_direct_input=False
    )
    return group("Generation", [button("Replay", "replay-play", "small"), slider], "player")


def last_step(scenario: Scenario) -> int:
    return max(len(_generations(scenario)) - 1, 1)


def frame_at(scenario: Scenario, result: Result, step: int) -> Frame | None:
    """None at the slider's end, where the result itself is shown."""
    generations = _generations(scenario)
    if not 0 <= step < len(generations) - 1:
        return None
    past = [frame for frame in result.frames if frame.generation <= generations[step]]
    return past[-1] if past else None


def _generations(scenario: Scenario) -> list[int]:
    return sorted({frame.generation for one in scenario.results.values() for frame in one.frames})
