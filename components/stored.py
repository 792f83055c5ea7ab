"""The sample's result, stored so that the page has racks to show before any kernel is compiled."""

import json
from pathlib import Path

from components.shown import shown_scenario
from components.work import perform
from solver.algorithms.settings import Inputs
from solver.files.inputs_data import Data, inputs_to_data
from solver.files.samples import sample_goods
from solver.files.scenario import Scenario
from solver.model.problem import Problem

PATH = Path(__file__).with_suffix(".json")
_ANSWERS = "results", "baselines", "today", "can_add"


def stored_result() -> Data:
    answers = json.loads(PATH.read_text(encoding="utf-8"))
    return shown_scenario(Scenario(_sample())) | answers | {"stored": True}


def fresh_answers() -> Data:
    request = {"kind": "run", "inputs": inputs_to_data(_sample())}
    result = perform(lambda _: None, request, lambda: False)
    return {part: result[part] for part in _ANSWERS}


def _sample() -> Inputs:
    return Inputs(Problem(sample_goods()))


if __name__ == "__main__":
    PATH.write_text(json.dumps(fresh_answers(), separators=(",", ":")) + "\n", encoding="utf-8")
