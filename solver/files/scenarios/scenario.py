"""A task, its settings and its results as plain JSON data. docs/scenarios.md has the format."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from solver.algorithms.progress import CurvePoint, Frame
from solver.algorithms.settings import ALGORITHMS, Inputs
from solver.files.packed import PackedLines, PackedMovements
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import (
    damaged,
    inputs_from_data,
    inputs_to_data,
    well_formed,
)
from solver.files.scenarios.types import (
    AnswersData,
    RackData,
    ResultData,
    ScenarioData,
)
from solver.files.sources import check_file_size
from solver.model.demand import Demand
from solver.model.errors import InputError, number_fault
from solver.model.notices import Notice
from solver.model.objective import Measures
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import quoted
from solver.planning.budget import problem_for
from solver.planning.result import Result

# Each version only adds keys, and each key's default means what the earlier versions did.
FORMAT, VERSION = "rackplan-scenario", 4
BASELINES = ("random", "nearest")


@dataclass(frozen=True)
class Scenario:
    """`today` is the stock where it stands, with each inbound load in the closest open bin.

    `files` names the source file of each role, and `order_lines` and `movements` hold their
    data. The inputs are those of one `area` of the site, and `areas` has the racks of the others.
    `assumed` has the keys of the `ASSUMPTIONS` that the user has not confirmed.
    """

    inputs: Inputs
    results: dict[str, Result] = field(default_factory=dict)
    baselines: dict[str, Measures] = field(default_factory=dict)
    name: str = ""
    today: Ints | None = None
    notes: str = ""
    files: dict[str, str] = field(default_factory=dict)
    order_lines: PackedLines | None = None
    movements: PackedMovements | None = None
    site_name: str = ""
    area: str = ""
    areas: dict[str, RackData] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()

    @property
    def lower_bound(self) -> float | None:
        return self.results["best"].lower_bound if "best" in self.results else None


def scenario_to_data(scenario: Scenario) -> ScenarioData:
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        "notes": scenario.notes,
        "files": scenario.files,
        "inputs": inputs_to_data(scenario.inputs),
        "order_lines": scenario.order_lines,
        "movements": scenario.movements,
        "site_name": scenario.site_name,
        "area": scenario.area,
        "areas": scenario.areas,
        "assumed": [*scenario.assumed],
        **answers_to_data(scenario),
    }


def answers_to_data(scenario: Scenario) -> AnswersData:
    """The part of a scenario that a run makes."""
    demand = scenario.inputs.problem.demand
    return {
        "results": {name: result_to_data(result) for name, result in scenario.results.items()},
        "baselines": {name: terms._asdict() for name, terms in scenario.baselines.items()},
        "today": _codes(scenario.today),
        "demand": demand.to_data() if demand else None,
    }


def scenario_from_data(data: Any) -> Scenario:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(Notice("not_a_scenario", "This is not a rackplan scenario."))
    version = data.get("version")
    if type(version) is int and version > VERSION:
        template = (
            "This scenario has format version {version}, from a newer rackplan; "
            "this one reads up to version {known}. Update rackplan to open it."
        )
        raise InputError(Notice("newer_scenario", template, version=version, known=VERSION))
    with well_formed():
        if version not in range(1, VERSION + 1):
            raise ValueError(f"format version {quoted(version)}")
        demand = Demand.from_data(data["demand"]) if data.get("demand") else None
        inputs = inputs_from_data(data["inputs"], demand)
        today = today_from_codes(inputs.problem, data.get("today"))
        stored, baselines = data.get("results", {}), data.get("baselines", {})
        if unknown := (stored.keys() - set(ALGORITHMS)) | (baselines.keys() - set(BASELINES)):
            raise ValueError(f"an unknown plan {quoted(min(unknown))}")
        return Scenario(
            inputs,
            {
                a: result_from_data(inputs.problem, a, stored[a], today)
                for a in ALGORITHMS
                if a in stored
            },
            {name: Measures(*map(_amount, Measures(**one))) for name, one in baselines.items()},
            str(data.get("name", "")),
            today,
            str(data.get("notes") or ""),
            {str(role): str(name) for role, name in (data.get("files") or {}).items()},
            cast(PackedLines, dict(data["order_lines"])) if data.get("order_lines") else None,
            cast(PackedMovements, dict(data["movements"])) if data.get("movements") else None,
            str(data.get("site_name") or ""),
            str(data.get("area") or ""),
            {str(name): cast(RackData, dict(rack)) for name, rack in data.get("areas", {}).items()},
            tuple(fact for fact in ASSUMPTIONS if fact in data.get("assumed", ())),
        )


def is_scenario(path: str) -> bool:
    return path.lower().endswith(".json")


def parse_scenario(name: str, data: bytes) -> Scenario:
    check_file_size(name, len(data))
    try:
        return scenario_from_data(json.loads(data))
    except InputError as error:
        raise InputError(fault.in_file(name).at(None) for fault in error.faults) from None
    except (ValueError, RecursionError) as error:
        template = "{name} is damaged, or not a scenario file: {cause}."
        raise InputError(
            Notice("damaged_scenario", template, name=name, cause=str(error))
        ) from None


def scenario_bytes(scenario: Scenario) -> bytes:
    return json.dumps(scenario_to_data(scenario), separators=(",", ":")).encode()


def result_to_data(result: Result) -> ResultData:
    return {
        "cells": (result.plan + 1).tolist(),
        "before": _codes(result.before),
        "score": result.score,
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        "lower_bound": result.lower_bound,
        "bound_seconds": result.bound_seconds,
        "bound_cut_short": result.bound_cut_short,
        "score_nearest": result.score_nearest,
        "curve": [list(point) for point in result.curve],
        "frames": [[frame.generation, _codes(frame.plan)] for frame in result.frames],
    }


def result_from_data(
    problem: Problem, algorithm: str, data: Mapping[str, Any], today: Ints | None = None
) -> Result:
    problem = problem_for(problem, algorithm)
    bound, nearest = data.get("lower_bound"), data.get("score_nearest")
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
        before=today_from_codes(problem, data.get("before")),
        score_nearest=None if nearest is None else _amount(nearest),
        bound_cut_short=bool(data.get("bound_cut_short")),
        today=today,
    )
    # Inputs edited by hand would leave a bound and curves that belong to another task.
    if not np.isclose(result.score, data["score"]) or (bound or 0) > result.score * (1 + 1e-9):
        raise ValueError(f"the stored {algorithm} result does not belong to these inputs")
    return result


def plan_from_codes(problem: Problem, codes: list[int]) -> Ints:
    plan = _cells(problem, codes)
    if breaches := problem.space.breaches(problem.goods, plan):
        raise damaged(f"a plan breaks a rule. {breaches[0].message}")
    return plan


def today_from_codes(problem: Problem, codes: list[int] | None) -> Ints | None:
    """A plan with no moves. It is not checked against the rules, since the stock may break them."""
    if codes is None:
        return None
    plan, home = _cells(problem, codes), problem.loads.home
    if len(set(codes)) < len(codes) or ((home >= 0) & (plan != home)).any():
        raise damaged("today’s layout does not match the stock")
    return plan


def _cells(problem: Problem, codes: list[int]) -> Ints:
    size = problem.rack.size
    if len(codes) != len(problem.loads) or not all(type(m) is int and 0 < m <= size for m in codes):
        raise damaged("a plan does not fit its loads or its rack")
    return np.array(codes, dtype=np.int32) - 1


def _codes(plan: Ints | None) -> list[int] | None:
    return None if plan is None else (plan + 1).tolist()


def _amount(value: Any) -> Any:
    if number_fault(value, "", "", 0, 1e300):
        raise ValueError(f"{quoted(value)} in place of a number")
    return value
