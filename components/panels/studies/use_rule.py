"""*Use this rule*: gives the site's SKUs and bins the classes that the put-away study learnt."""

from dataclasses import replace
from typing import Any

from components.panels.studies.putaway_data import ShownPutaway, studied_task
from components.state.current_result import fingerprints
from components.state.table_rows import changed
from components.state.types import Step
from solver.files.scenarios.inputs_data import bins_to_data, inputs_from_data
from solver.files.scenarios.types import InputsData
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.putaway.adopting import with_rule
from solver.text.putaway import advises_classes


def offers_use(study: ShownPutaway) -> bool:
    task = study.get("task")
    return bool(
        task and advises_classes(study) and not task["uses_rule"] and not task["needs_bins"]
    )


def use_rule(data: InputsData, study: Any) -> Step:
    """The study ignores a site's classes, so it stays current."""
    inputs = inputs_from_data(data)
    if fingerprints(inputs)["putaway"] != study["fingerprint"]:
        message = "The inputs have changed since this rule was learnt. Press Run first."
        raise InputError(Notice("stale_study", message))
    problem, notices = with_rule(inputs.problem, study["learnt"])
    pairs = zip(data["goods"], problem.requested_goods, strict=True)
    renewed = {
        "fingerprint": fingerprints(replace(inputs, problem=problem))["putaway"],
        "task": studied_task(problem, uses_rule=True),
    }
    return {
        "changes": {
            "goods": [changed(row, **{"class": good.storage_class}) for row, good in pairs],
            "bins": bins_to_data(problem.bins, problem.rack),
        },
        "message": [
            "Each SKU and each bin now has its class. All limits and rules stay as they were.",
            *(notice.message for notice in notices),
        ],
        "studies": {"putaway": study | renewed},
    }
