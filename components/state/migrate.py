"""Converts work that the first release kept in the browser to the current format."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypedDict, cast

from components.state.callbacks import service
from components.state.current_result import fingerprints, shown_scenario
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data
from solver.files.scenarios.scenario import scenario_from_data
from solver.files.scenarios.types import InputsData, ScenarioData
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.objective import Weights
from solver.model.problem import Problem


class SavedWork(TypedDict):
    inputs: InputsData
    result: ScenarioData | None
    studies: dict[str, dict[str, Any]]


@service("upgrade")
def upgrade(work: SavedWork) -> SavedWork:
    """The inputs may be half typed. Answers that were current stay so, and stale ones stale."""
    defaults = inputs_to_data(Inputs(Problem([Good("any")])))
    saved: Any = work["inputs"]
    inputs = {
        key: default | saved.get(key, {}) if isinstance(default, dict) else saved.get(key, default)
        for key, default in defaults.items()
    }
    result, tasks = None, []
    with suppress(InputError):
        tasks.append(inputs_from_data(inputs))
    with suppress(InputError):
        scenario = scenario_from_data(work.get("result"))
        result = shown_scenario(scenario)
        tasks.append(scenario.inputs)
    studies = {kind: dict(study) for kind, study in (work.get("studies") or {}).items() if study}
    for kind, study in studies.items():
        for task in tasks:
            if study.get("fingerprint") == _old_fingerprint(task, kind, saved):
                study["fingerprint"] = fingerprints(task)[kind]
    return {"inputs": cast(InputsData, inputs), "result": result, "studies": studies}


def _old_fingerprint(inputs: Inputs, kind: str, example: dict[str, Any]) -> str:
    """As version 1 made it, of the keys that it had, which are those of `example`."""
    if kind == "tradeoff":
        inputs = replace(inputs, problem=replace(inputs.problem, weights=Weights()))

    def old_part(key: str, part: Any) -> Any:
        return {name: part[name] for name in example[key]} if isinstance(part, dict) else part

    old = {
        key: old_part(key, part) for key, part in inputs_to_data(inputs).items() if key in example
    }
    by_value = json.loads(json.dumps(old), parse_int=float)
    return hashlib.sha256(json.dumps(by_value, sort_keys=True).encode()).hexdigest()[:16]
