"""The sizing study as the page asks for it and keeps it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from components.panels.upload.typical import BINS, CRANES
from components.state.callbacks import service
from components.state.types import ShownSizing
from solver.algorithms.settings import Inputs
from solver.model.cranes import has_paper_crane
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.rack import Rack
from solver.studies.batch import Control
from solver.studies.sizing.options import SizingOptions
from solver.studies.sizing.study import size_rack

# A whole number has no decimals, so each of these marks separates thousands.
_GROUPED = re.compile(r"\d{1,3}([,.' ]\d{3})+")


def shown_sizing(inputs: Inputs, control: Control, **options: Any) -> ShownSizing:
    """The paper's crane and its bins of 1 m give way to typical ones for pallets."""
    problem = inputs.problem
    rack, typical = problem.rack, dict[str, Any]()
    if has_paper_crane(rack):
        typical["crane"] = CRANES["pallet"] | {"rack-cycles": "dual"}
    if rack.cell_length == rack.cell_height == Rack.cell_height and not rack.level_heights:
        typical["bin_size"] = BINS["pallet"]
    for changes in typical.values():
        rack = replace(rack, **{path.removeprefix("rack-"): one for path, one in changes.items()})
    study = size_rack(rack, control, stock=problem.requested_goods, seed=inputs.seed, **options)
    return {**study, "typical": [*typical], "currency": problem.currency}


@service("sizing-options")
def read_form(form: Mapping[str, Any]) -> dict[str, Any]:
    """The `options` for the texts that are `typed`, or else the `faults` by field."""
    # Imported here, so that a server's start does not wait for pandas.
    from solver.files.typed_numbers import typed_number, typed_numbers

    options: dict[str, Any] = {}
    faults: dict[str, str] = {}
    for name, spec in specs(SizingOptions).items():
        text = str(form["typed"].get(name, "")).strip()
        if spec.whole and _GROUPED.fullmatch(text):
            text = re.sub(r"\D", "", text)
        try:
            value = typed_numbers(text) if spec.kind == "numbers" else typed_number(text)
        except InputError as error:
            faults[name] = error.messages()[0]
            continue
        if not text:
            continue
        if fault := spec.fault(value, name):
            faults[name] = fault.message
        else:
            options[name] = value
    try:
        checked = SizingOptions(**options)
        if not form["has_log"]:
            checked.check_complete()
    except InputError as error:
        faults = {str(fault.field): fault.message for fault in error.faults} | faults
    return {"options": options, "faults": faults}
