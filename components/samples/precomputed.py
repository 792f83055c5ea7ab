"""The samples' results, stored so that the page has racks to show before any kernel is compiled."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, cast

from components.jobs.dispatch import perform
from components.jobs.requests import JobRequest
from components.samples.catalogue import SAMPLES, sample_step
from components.sites.site import Site, new_site
from components.state.current_result import shown_scenario
from components.state.types import ShownResult
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import Scenario
from solver.files.scenarios.types import InputsData

PATH = Path(__file__).with_suffix(".json")
_ANSWERS = "fingerprint", "results", "baselines", "today", "demand"


@cache
def sample_site(name: str) -> Site:
    step = sample_step(name)
    result = stored_result(name, cast(InputsData, step["changes"]))
    return new_site({**step, "isMadeUp": True, "result": result}, "untouched")


def stored_result(sample: str, inputs: InputsData) -> ShownResult | None:
    """None if the inputs differ from those of the stored result."""
    answers = json.loads(PATH.read_text(encoding="utf-8")).get(sample)
    task = shown_scenario(Scenario(inputs_from_data(inputs)))
    if answers is None or answers["fingerprint"] != task["fingerprint"]:
        return None
    return cast(ShownResult, {**task, **answers, "stored": True})


def fresh_answers(sample: str) -> Mapping[str, Any]:
    step = sample_step(sample)
    inputs = cast(InputsData, step["changes"])
    request: JobRequest = {"kind": "run", "inputs": inputs, "order_lines": step["orderLines"]}
    result = perform(lambda _: None, request, lambda: False)
    return {part: result.get(part) for part in _ANSWERS}


if __name__ == "__main__":
    fresh = {sample: fresh_answers(sample) for sample in SAMPLES}
    PATH.write_text(json.dumps(fresh, separators=(",", ":")) + "\n", encoding="utf-8")
