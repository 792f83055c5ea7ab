"""A task, its settings and its results as plain JSON data. docs/scenarios.md has the format."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, TypeVar

import numpy as np

from solver.algorithms.result import CurvePoint, Frame, Result
from solver.algorithms.settings import ALGORITHMS, Inputs, Settings, run_faults
from solver.files.rows import goods_from_rows, rows_from_goods
from solver.files.source import check_file_size
from solver.model.errors import Fault, InputError, number_fault, quoted, refuse
from solver.model.objective import Terms, Weights
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.model.rules import Rules

FORMAT, VERSION = "rackplan-scenario", 1
BASELINES = ("random", "nearest")
Data = dict[str, Any]
_T = TypeVar("_T")


@dataclass(frozen=True)
class Scenario:
    inputs: Inputs
    results: dict[str, Result] = field(default_factory=dict)
    baselines: dict[str, Terms] = field(default_factory=dict)
    name: str = ""

    @property
    def lower_bound(self) -> float | None:
        return self.results["best"].lower_bound if "best" in self.results else None


def inputs_to_data(inputs: Inputs) -> Data:
    problem, rules = inputs.problem, inputs.problem.rules
    return {
        "goods": rows_from_goods(problem.goods),
        "rack": asdict(problem.rack),
        "weights": asdict(problem.weights),
        "scale": problem.scale,
        "rules": {
            "blocked": list(rules.blocked),
            "level_limits": {str(level): kg for level, kg in rules.level_limits.items()},
            "zones": {name: list(cells) for name, cells in rules.zones.items()},
        },
        "settings": asdict(inputs.settings),
        "seed": inputs.seed,
        "time_limit": inputs.time_limit,
    }


def fingerprint(inputs: Inputs) -> str:
    """The same for inputs that mean the same, however their numbers are written."""
    by_value = json.loads(json.dumps(inputs_to_data(inputs)), parse_int=float)
    return hashlib.sha256(json.dumps(by_value, sort_keys=True).encode()).hexdigest()[:16]


def inputs_from_data(data: Mapping[str, Any]) -> Inputs:
    """Checks everything, whoever wrote `data`, and raises InputError with all faults at once."""
    faults: list[Fault | None] = []

    def part(build: Callable[[], _T]) -> _T:
        try:
            return build()
        except InputError as error:
            faults.extend(error.faults)
            return None  # type: ignore[return-value]

    with _well_formed():
        rack = part(lambda: Rack(**data.get("rack", {})))
        weights = part(lambda: Weights(**data.get("weights", {})))
        settings = part(lambda: Settings(**data.get("settings", {})))
        rules = part(lambda: rules_from_data(data.get("rules", {})))
        goods = part(lambda: goods_from_rows(data["goods"]))
        seed, time_limit = data.get("seed", 1), data.get("time_limit")
        refuse([*faults, *run_faults(seed, time_limit)])
        problem = Problem(goods, rack, weights, data.get("scale", "balanced"), rules)
    return Inputs(problem, settings, int(seed), time_limit)


def rules_from_data(data: Mapping[str, Any]) -> Rules:
    limits = {int(level): kg for level, kg in data.get("level_limits", {}).items()}
    return Rules(**{**data, "level_limits": limits})


def scenario_to_data(scenario: Scenario) -> Data:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        "inputs": inputs_to_data(scenario.inputs),
        "results": {name: _result_to_data(result) for name, result in scenario.results.items()},
        "baselines": {name: terms._asdict() for name, terms in scenario.baselines.items()},
    }


def scenario_from_data(data: Any) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError("This is not a rackplan scenario.")
    version = data.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This scenario has format version {version}, from a newer rackplan; "
            f"this one reads up to version {VERSION}. Update rackplan to open it."
        )
    with _well_formed():
        if version != VERSION:
            raise ValueError(f"format version {quoted(version)}")
        inputs = inputs_from_data(data["inputs"])
        stored, baselines = data.get("results", {}), data.get("baselines", {})
        if unknown := (stored.keys() - set(ALGORITHMS)) | (baselines.keys() - set(BASELINES)):
            raise ValueError(f"an unknown plan {quoted(min(unknown))}")
        return Scenario(
            inputs,
            {a: _result_from_data(inputs.problem, a, stored[a]) for a in ALGORITHMS if a in stored},
            {name: Terms(*map(_amount, Terms(**terms))) for name, terms in baselines.items()},
            str(data.get("name", "")),
        )


def is_scenario(path: str) -> bool:
    return path.lower().endswith(".json")


def parse_scenario(name: str, data: bytes) -> Scenario:
    check_file_size(name, len(data))
    try:
        return scenario_from_data(json.loads(data))
    except InputError as error:
        raise InputError([Fault(f"{name}: {fault.message}") for fault in error.faults]) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is damaged, or not a scenario file: {error}.") from None


def scenario_bytes(scenario: Scenario) -> bytes:
    return json.dumps(scenario_to_data(scenario), separators=(",", ":")).encode()


def _result_to_data(result: Result) -> Data:
    return {
        "cells": (result.plan + 1).tolist(),
        "score": result.score,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        "lower_bound": result.lower_bound,
        "bound_seconds": result.bound_seconds,
        "curve": [list(point) for point in result.curve],
        "frames": [[frame.generation, (frame.plan + 1).tolist()] for frame in result.frames],
    }


def _result_from_data(problem: Problem, algorithm: str, data: Mapping[str, Any]) -> Result:
    bound = data.get("lower_bound")
    result = Result(
        problem,
        algorithm,
        plan_from_codes(problem, data["cells"]),
        int(_amount(data["evaluations"])),
        _amount(data["seconds"]),
        bool(data.get("stopped")),
        None if bound is None else _amount(bound),
        _amount(data.get("bound_seconds", 0)),
        tuple(CurvePoint(*map(_amount, point)) for point in data.get("curve", ())),
        tuple(
            Frame(int(generation), plan_from_codes(problem, codes))
            for generation, codes in data.get("frames", ())
        ),
    )
    # Inputs edited by hand would leave a bound and curves that belong to another task.
    if not np.isclose(result.score, data["score"]) or (bound or 0) > result.score * (1 + 1e-9):
        raise ValueError(f"the stored {algorithm} result does not belong to these inputs")
    return result


def plan_from_codes(problem: Problem, codes: list[int]) -> Ints:
    size = problem.rack.size
    if len(codes) != len(problem.loads) or not all(type(m) is int and 0 < m <= size for m in codes):
        raise InputError("The scenario is damaged: a plan does not fit its goods or its rack.")
    plan = np.array(codes, dtype=np.int32) - 1
    if breaches := problem.space.breaches(problem.goods, plan):
        raise InputError(f"The scenario is damaged: a plan breaks a rule. {breaches[0].message}")
    return plan


def _amount(value: Any) -> Any:
    if number_fault(value, "", "", 0, 1e300):
        raise ValueError(f"{quoted(value)} in place of a number")
    return value


@contextmanager
def _well_formed() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (TypeError, KeyError, ValueError, AttributeError, OverflowError) as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"The scenario is damaged: {detail}.") from None
