"""A site's storage areas. One is open at a time, and the others wait in the record of the files."""

from typing import cast

from components.panels.upload.site_inputs import NEW_RACK
from components.state.types import FilesRecord, OtherArea, UploadQuestion
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import rack_to_data, rules_to_data, with_changes
from solver.files.scenarios.types import InputsData
from solver.model.rules import Rules

_INPUTS_OF_AREA = ("goods", "rack", "bins", "rules")
_PICKS_OF_AREA = {"bin_pattern": "auto", "rear_label": ""}


def in_chosen_area(question: UploadQuestion) -> UploadQuestion:
    """The question as if the area that the user has picked were open already."""
    before, wanted = question["inputs"], question["picks"].get("area")
    inputs, assumed, used = in_area(before, question["assumed"], question["used"] or {}, wanted)
    if inputs is before:
        return question
    return {**question, "inputs": inputs, "assumed": assumed, "used": used}


def in_area(
    inputs: InputsData, assumed: list[str], used: FilesRecord, wanted: str | None
) -> tuple[InputsData, list[str], FilesRecord]:
    current = used.get("area", "")
    if not current or not wanted or wanted == current:
        return inputs, assumed, used
    others = dict(used.get("other_areas", {}))
    target = others.pop(wanted, {})
    own = {**used, "other_areas": {}}
    others[current] = OtherArea(
        inputs={name: inputs.get(name) for name in _INPUTS_OF_AREA},
        assumed=assumed,
        record=cast(FilesRecord, own),
    )
    empty = {
        "goods": [],
        "rack": rack_to_data(NEW_RACK),
        "bins": {},
        "rules": rules_to_data(Rules()),
    }
    # The reading options hold for the whole site, but each area has its own bin codes.
    record: FilesRecord = target.get("record") or {"list": []}
    of_area = {name: record.get("picks", {}).get(name, new) for name, new in _PICKS_OF_AREA.items()}
    picks = used.get("picks", {}) | of_area
    if "mapping" in used:
        record = {**record, "mapping": used["mapping"]}
    return (
        with_changes(inputs, empty | target.get("inputs", {})),
        target.get("assumed", [*ASSUMPTIONS]),
        {**record, "picks": picks, "area": wanted, "other_areas": others},
    )
