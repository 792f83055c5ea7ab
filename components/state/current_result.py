"""The current result as the browser holds it, and the fingerprints that show when it is stale."""

import json
import threading
from collections.abc import Mapping
from typing import Any

from components.state.types import ShownResult
from solver.algorithms.settings import Inputs
from solver.files.scenarios.fingerprint import fingerprint, fingerprints_without
from solver.files.scenarios.scenario import Scenario, scenario_from_data, scenario_to_data
from solver.files.scenarios.types import ScenarioData
from solver.model.expiring import expiring_cache
from solver.studies.catalogue import STUDIES

# The inputs that a study does not depend on.
_OF_THE_SEARCH = ("weights", "scale", "max_moves", "payback_days", "settings", "time_limit")
_IRRELEVANT = {
    "tradeoff": ("weights",),
    "moves": ("max_moves",),
    "putaway": _OF_THE_SEARCH,
}
_parsing = threading.Lock()


def fingerprints(inputs: Inputs, like: Mapping[str, Any] | None = None) -> dict[str, str]:
    """For each kind of job, a hash of the inputs on which its answer depends."""
    whole, *others = fingerprints_without(inputs, (), *_IRRELEVANT.values(), like=like)
    found = dict.fromkeys(("run", *STUDIES), whole) | dict(zip(_IRRELEVANT, others, strict=True))
    return found | {"sizing": found["putaway"]}


def shown_scenario(scenario: Scenario) -> ShownResult:
    return {**scenario_to_data(scenario), "fingerprint": fingerprint(scenario.inputs)}


def shown(result: ScenarioData) -> Scenario:
    """Many callbacks get the same result at once, so it is parsed once and cached."""
    text = json.dumps(result)
    with _parsing:
        return _read(text)


@expiring_cache(3)
def _read(text: str) -> Scenario:
    return scenario_from_data(json.loads(text))
