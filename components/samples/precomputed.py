"""The samples' results, stored so that the page has racks to show before any kernel is compiled."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict, cast

from components.jobs.dispatch import perform
from components.jobs.requests import JobRequest
from components.samples.catalogue import SAMPLES, sample_step
from components.state.callbacks import service
from components.state.current_result import shown_scenario
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import Scenario
from solver.files.scenarios.types import InputsData

PATH = Path(__file__).with_suffix(".json")
_ANSWERS = "fingerprint", "results", "baselines", "today", "demand"


class StoredQuestion(TypedDict):
    sample: str
    inputs: InputsData


@service("stored")
def stored_result(question: StoredQuestion) -> Mapping[str, Any]:
    """A `ShownResult`, or nothing if the inputs differ from those of the stored result."""
    answers = json.loads(PATH.read_text(encoding="utf-8")).get(question["sample"])
    task = shown_scenario(Scenario(inputs_from_data(question["inputs"])))
    if answers is None or answers["fingerprint"] != task["fingerprint"]:
        return {}
    return {**task, **answers, "stored": True}


def fresh_answers(sample: str) -> Mapping[str, Any]:
    step = sample_step(sample)
    inputs = cast(InputsData, step["changes"])
    request: JobRequest = {"kind": "run", "inputs": inputs, "order_lines": step["orderLines"]}
    result = perform(lambda _: None, request, lambda: False)
    return {part: result.get(part) for part in _ANSWERS}


if __name__ == "__main__":
    fresh = {sample: fresh_answers(sample) for sample in SAMPLES}
    PATH.write_text(json.dumps(fresh, separators=(",", ":")) + "\n", encoding="utf-8")
