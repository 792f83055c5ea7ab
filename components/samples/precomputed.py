"""The samples' results, stored so that the page has racks to show before any kernel is compiled."""

import json
from pathlib import Path

from components.jobs.dispatch import perform
from components.samples.catalogue import SAMPLES, sample_step
from components.state.callbacks import service
from components.state.current_result import shown_scenario
from solver.files.scenarios.inputs_data import Data, inputs_from_data
from solver.files.scenarios.scenario import Scenario

PATH = Path(__file__).with_suffix(".json")
_ANSWERS = "fingerprint", "results", "baselines", "today", "can_add"


@service("stored")
def stored_result(question: Data) -> Data:
    """Empty unless the inputs are just those that the sample's result was made from."""
    answers = json.loads(PATH.read_text(encoding="utf-8")).get(question["sample"])
    task = shown_scenario(Scenario(inputs_from_data(question["inputs"])))
    if answers is None or answers["fingerprint"] != task["fingerprint"]:
        return {}
    return task | answers | {"stored": True}


def fresh_answers(sample: str) -> Data:
    request = {"kind": "run", "inputs": sample_step(sample)["changes"]}
    result = perform(lambda _: None, request, lambda: False)
    return {part: result[part] for part in _ANSWERS}


if __name__ == "__main__":
    fresh = {sample: fresh_answers(sample) for sample in SAMPLES}
    PATH.write_text(json.dumps(fresh, separators=(",", ":")) + "\n", encoding="utf-8")
