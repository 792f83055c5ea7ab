"""A point of a study as the result on show: that very plan, under the inputs that made it."""

from dataclasses import replace

from components.text.studies import offered
from solver.files.scenarios.inputs_data import Data, inputs_from_data
from solver.files.scenarios.scenario import Scenario, plan_from_codes, today_from_codes
from solver.model.objective import Measures, Weights
from solver.planning.result import Result
from solver.studies.batch import Study
from solver.studies.moves import result_of


def changed_inputs(study: Study, place: int) -> Data:
    row = study["rows"][place]
    return (
        {"max_moves": row["budget"]} if study["study"] == "moves" else {"weights": row["weights"]}
    )


def scenario_at(study: Study, place: int) -> Scenario:
    inputs = inputs_from_data(study["inputs"])
    if study["study"] == "moves":
        result = result_of(inputs.problem, study, place)
    else:
        problem = replace(inputs.problem, weights=Weights(**study["rows"][place]["weights"]))
        # A study that an earlier version left in the browser has only its plans.
        evaluations, seconds, before = (
            study[key][place] if key in study else None
            for key in ("evaluations", "seconds", "befores")
        )
        plan, before = (
            plan_from_codes(problem, study["plans"][place]),
            today_from_codes(problem, before),
        )
        result = Result(problem, "best", plan, evaluations or 0, seconds or 0.0, before=before)
    return Scenario(
        replace(inputs, problem=result.problem),
        {"best": result},
        {name: Measures(**measures) for name, measures in study.get("baselines", {}).items()},
        today=today_from_codes(result.problem, study.get("today")),
    )


def place_on_show(study: Study, shown: Data | None) -> int | None:
    """`shown` has the cells, weights and budget of the best plan on show."""
    if not shown or "plans" not in study:
        return None
    same = [place for place in offered(study) if study["plans"][place] == shown["cells"]]
    exact = [place for place in same if changed_inputs(study, place).items() <= shown.items()]
    return next(iter(exact or same), None)
