"""The put-away study as the page keeps it: with its rack, and with one day to play back."""

from typing import Any, NotRequired, TypedDict, cast

from components.panels.cranes.playback_data import Playback, flow_playback
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import rack_to_data
from solver.files.scenarios.types import RackData
from solver.model.problem import Problem
from solver.studies.batch import Control
from solver.studies.putaway.adopting import with_rule
from solver.studies.putaway.study import compare_rules, summary_of
from solver.studies.results import LearntRule, PutawayStudy
from solver.text.putaway import advises_classes, proposed_rule


class StudiedTask(TypedDict):
    """What the Plan tab needs to know of the inputs, which the study's fingerprint ties it to."""

    crane_cost: float | None
    currency: str
    inbound_loads: int
    needs_bins: bool
    uses_rule: bool


class ShownPutaway(PutawayStudy):
    """The store "putaway-study"."""

    rack: RackData
    playback: Playback
    task: NotRequired[StudiedTask]  # the releases saved none


def shown_putaway(inputs: Inputs, control: Control, **options: Any) -> ShownPutaway:
    comparison = compare_rules(inputs, control, **options)
    study = summary_of(comparison)
    if comparison is None:
        return cast(ShownPutaway, study)
    return {
        **study,
        "rack": rack_to_data(inputs.problem.rack),
        "playback": flow_playback(comparison, proposed_rule(study)),
        "task": studied_task(inputs.problem, _uses_rule(inputs.problem, study["learnt"])),
    }


def studied_task(problem: Problem, uses_rule: bool) -> StudiedTask:
    return {
        "crane_cost": problem.crane_cost,
        "currency": problem.currency,
        "inbound_loads": problem.inbound_loads,
        "needs_bins": problem.needs_bins,
        "uses_rule": uses_rule,
    }


def offers_use(study: ShownPutaway) -> bool:
    task = study.get("task")
    return bool(
        task and advises_classes(study) and not task["uses_rule"] and not task["needs_bins"]
    )


def _uses_rule(problem: Problem, rule: LearntRule) -> bool:
    if not all(good.storage_class for good in problem.requested_goods):
        return False
    adopted = with_rule(problem, rule).problem
    return (adopted.requested_goods, adopted.bins) == (problem.requested_goods, problem.bins)
