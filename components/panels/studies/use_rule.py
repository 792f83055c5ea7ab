"""*Use this rule*: gives the site's SKUs and bins the classes that the put-away study learnt."""

from dataclasses import replace
from typing import TypedDict

from components.panels.studies.putaway_data import ShownPutaway, StudiedTask, studied_task
from components.state.callbacks import service
from components.state.current_result import fingerprints
from components.state.table_rows import changed
from components.state.types import Changes
from solver.files.scenarios.inputs_data import bins_to_data, inputs_from_data
from solver.files.scenarios.types import InputsData
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.putaway.adopting import with_rule
from solver.studies.results import LearntRule
from solver.text.putaway import advises_classes


class RuleQuestion(TypedDict):
    """`fingerprint` is that of the study that learnt the rule."""

    inputs: InputsData
    learnt: LearntRule
    fingerprint: str


class RuleAnswer(TypedDict):
    """The study ignores a site's classes, so with this `fingerprint` and `task` it still holds."""

    changes: Changes
    message: list[str]
    fingerprint: str
    task: StudiedTask


def offers_use(study: ShownPutaway) -> bool:
    task = study.get("task")
    return bool(
        task and advises_classes(study) and not task["uses_rule"] and not task["needs_bins"]
    )


@service("use-rule")
def use_rule(question: RuleQuestion) -> RuleAnswer:
    inputs = inputs_from_data(question["inputs"])
    if fingerprints(inputs)["putaway"] != question["fingerprint"]:
        message = "The inputs have changed since this rule was learnt. Press Run first."
        raise InputError(Notice("stale_study", message))
    problem, notices = with_rule(inputs.problem, question["learnt"])
    pairs = zip(question["inputs"]["goods"], problem.requested_goods, strict=True)
    return {
        "changes": {
            "goods": [changed(row, **{"class": good.storage_class}) for row, good in pairs],
            "bins": bins_to_data(problem.bins, problem.rack),
        },
        "message": [
            "Each SKU and each bin now has its class. All limits and rules stay as they were.",
            *(notice.message for notice in notices),
        ],
        "fingerprint": fingerprints(replace(inputs, problem=problem))["putaway"],
        "task": studied_task(problem, uses_rule=True),
    }
