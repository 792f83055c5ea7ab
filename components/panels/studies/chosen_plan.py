"""Turns one row of a study into the current result, with the inputs that gave that plan."""

from dataclasses import replace
from typing import NotRequired, TypedDict, cast

from components.state.types import Changes
from components.text.studies import offered_rows
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import Scenario, plan_from_codes, today_from_codes
from solver.files.scenarios.types import InputsData
from solver.model.demand import Demand, DemandData
from solver.model.objective import Measures, Weights
from solver.model.problem import Problem
from solver.planning.result import Result
from solver.studies.moves import result_of
from solver.studies.results import MovesStudy, Study, TradeoffStudy

StudyWithPlans = MovesStudy | TradeoffStudy


class CurrentPlan(TypedDict):
    """The store "plan-on-show": as much of the best plan as it takes to find it in a study."""

    cells: list[int]
    weights: NotRequired[dict[str, float]]
    max_moves: NotRequired[int | str]


class _References(TypedDict):
    """What components/jobs/dispatch.py adds to a study that has plans."""

    inputs: InputsData
    baselines: NotRequired[dict[str, dict[str, float]]]
    today: NotRequired[list[int] | None]
    demand: NotRequired[DemandData | None]


def changed_inputs(study: StudyWithPlans, row: int) -> Changes:
    if study["study"] == "moves":
        return {"max_moves": study["rows"][row]["budget"]}
    return {"weights": study["rows"][row]["weights"]}


def scenario_at(study: StudyWithPlans, row: int) -> Scenario:
    references = cast(_References, study)
    inputs = inputs_from_data(references["inputs"])
    problem = inputs.problem
    if demand := references.get("demand"):
        problem = replace(problem, saved_demand=Demand.from_data(demand))
    today = today_from_codes(problem, references.get("today"))
    if study["study"] == "moves":
        result = result_of(problem, study, row, today)
    else:
        result = replace(_tradeoff_result(problem, study, row), today=today)
    return Scenario(
        replace(inputs, problem=result.problem),
        {"best": result},
        {name: Measures(**values) for name, values in references.get("baselines", {}).items()},
        today=today,
    )


def _tradeoff_result(problem: Problem, study: TradeoffStudy, row: int) -> Result:
    problem = replace(problem, weights=Weights(**study["rows"][row]["weights"]))
    return Result(
        problem,
        "best",
        plan_from_codes(problem, study["plans"][row]),
        study["evaluations"][row] if "evaluations" in study else 0,
        study["seconds"][row] if "seconds" in study else 0.0,
        before=today_from_codes(problem, study["befores"][row] if "befores" in study else None),
    )


def place_on_show(study: Study, current: CurrentPlan | None) -> int | None:
    """The row of the study whose plan is the current one, if there is one."""
    if not current or (study["study"] != "moves" and study["study"] != "tradeoff"):
        return None
    same = [row for row in offered_rows(study) if study["plans"][row] == current["cells"]]
    exact = [row for row in same if changed_inputs(study, row).items() <= current.items()]
    return next(iter(exact or same), None)
