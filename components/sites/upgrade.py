"""Converts work that earlier releases kept in the browser to the current format."""

import hashlib
import json
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypedDict, cast

from components.panels.work_list.routes import routes_of
from components.state.current_result import fingerprints, shown_scenario
from components.state.types import Accepted, KeptList
from components.text.work_list import work_of
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data, with_keys_of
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
    accepted: Accepted | None


def upgrade(work: SavedWork) -> SavedWork:
    """The inputs may be half typed. Answers that were current stay so, and stale ones stay stale.

    Inputs that are newer than the work get the defaults that give its old results.
    """
    defaults: dict[str, Any] = {**inputs_to_data(Inputs(Problem([Good("any")])))}
    saved: dict[str, Any] = {**work["inputs"]}
    inputs = {
        key: default | (saved.get(key) or {})
        if isinstance(default, dict)
        else saved.get(key, default)
        for key, default in defaults.items()
    }
    saved_result: Any = work.get("result")
    result, tasks = None, []
    with suppress(InputError):
        tasks.append(inputs_from_data(inputs))
    with suppress(InputError):
        scenario = scenario_from_data(saved_result)
        result = cast(ScenarioData, {**saved_result, **shown_scenario(scenario)})
        tasks.append(scenario.inputs)
    renewed = {
        (kind, _old_fingerprint(task, kind, saved)): new
        for task in tasks
        for kind, new in fingerprints(task).items()
    }

    def renew(kind: str, old: str) -> str:
        return renewed.get((kind, old), old)

    studies = {
        kind: study | {"fingerprint": renew(kind, study.get("fingerprint", ""))}
        for kind, study in (work.get("studies") or {}).items()
        if study
    }
    accepted = work.get("accepted")
    if accepted:
        lists = [*map(_kept_list, accepted["lists"])]
        for one in lists:
            # The second release kept no fingerprint with a list.
            fingerprint = renew("run", one["result"].get("fingerprint", one["key"]))
            one["result"] = {**one["result"], "fingerprint": fingerprint}
        accepted = {"lists": lists, "last": renew("run", accepted["last"])}
    return {
        "inputs": cast(InputsData, inputs),
        "result": result,
        "studies": studies,
        "accepted": accepted,
    }


def _kept_list(old: KeptList) -> KeptList:
    """The second release kept no routes, and accepted a list only as a whole."""
    if old.get("routes") is not None:
        return old.copy()
    work = work_of(old)
    routes = routes_of(work)
    applied = [route["key"] for route in routes]
    return {
        **old,
        "number": work.number,
        "area": "",
        "routes": routes,
        "applied": applied,
        "closed": False,
    }


def _old_fingerprint(inputs: Inputs, kind: str, saved: dict[str, Any]) -> str:
    """As the release that wrote `saved` made it. The first release had no bin lists."""
    if "bins" in saved:
        return fingerprints(inputs, like=saved)[kind]
    if kind == "tradeoff":
        inputs = replace(inputs, problem=replace(inputs.problem, weights=Weights()))
    old = with_keys_of(inputs_to_data(inputs), saved)
    by_value = json.loads(json.dumps(old), parse_int=float)
    return hashlib.sha256(json.dumps(by_value, sort_keys=True).encode()).hexdigest()[:16]
