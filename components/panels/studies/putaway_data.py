"""The put-away study as the page keeps it: with its rack, and with one day to play back."""

from typing import Any, cast

from components.panels.cranes.playback_data import Playback, flow_playback
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import rack_to_data
from solver.files.scenarios.types import RackData
from solver.studies.batch import Control
from solver.studies.putaway.study import compare_rules, summary_of
from solver.studies.results import PutawayStudy
from solver.text.putaway import proposed_rule


class ShownPutaway(PutawayStudy):
    """The store "putaway-study"."""

    rack: RackData
    playback: Playback


def shown_putaway(inputs: Inputs, control: Control, **options: Any) -> ShownPutaway:
    comparison = compare_rules(inputs, control, **options)
    study = summary_of(comparison)
    if comparison is None:
        return cast(ShownPutaway, study)
    rack = rack_to_data(inputs.problem.rack)
    return {**study, "rack": rack, "playback": flow_playback(comparison, proposed_rule(study))}
