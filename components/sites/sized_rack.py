"""*Use this rack*: a design opens as a new site, with the SKUs and the log of the present one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from components.sites.site import new_site
from components.sites.store import Change, Visit, operation
from components.state.types import Step
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data
from solver.model.bins import Bins
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import NONE, Rack
from solver.model.rules import Rules
from solver.studies.sizing.designs import rack_of
from solver.text.sizing import aisles_in_words

_OPEN_FACTS = ("crane", "bin_size", "io_point", "operation")


@operation("use-rack")
def use_rack(visit: Visit, request: Mapping[str, Any]) -> Change:
    """`row` is the design's place in the study. Bins, rules and limits stay with the old rack."""
    site, row = visit.site, request["row"]
    study = site.parts.get("studies.sizing")
    if not study or row not in range(len(study["rows"])):
        raise InputError(Notice("study_not_run", "Size the rack first."))
    design, inputs = study["rows"][row], inputs_from_data(site.inputs)
    rack, log = rack_of(Rack(**study["rack"]), design), site.parts.get("movements")
    # With a log the stock stays stock, in bins that the replay chooses. Otherwise it is put away.
    goods = [
        replace(
            good,
            locations=(),
            pinned=False,
            storage_class="",
            bin_unknown=bool(log and (good.locations or good.bin_unknown)),
        )
        for good in inputs.problem.requested_goods
    ]
    problem = replace(
        inputs.problem,
        goods=goods,
        rack=rack,
        rules=Rules(),
        bins=Bins(),
        max_moves=0,
        operation="flow" if log else inputs.problem.operation,
        place_what_fits=sum(good.loads for good in goods) > rack.size,
    )
    name = f"{aisles_in_words(design)}, {design['bins']:,} places"
    step: Step = {
        "source": name,
        "changes": {**inputs_to_data(replace(inputs, problem=problem))},
        "isMadeUp": bool(site.parts.get("isMadeUp")),
        "orderLines": site.parts.get("orderLines"),
        "movements": log and _without_bins(log),
        "assumed": [fact for fact in _OPEN_FACTS if fact in (*site.assumed, *study["typical"])],
    }
    message = f"“{name}” is a new site, with the SKUs{' and the log' * bool(log)} of “{site.name}”."
    return Change(message=[message], opens=new_site(step, "own"))


def _without_bins(log: Any) -> Any:
    from solver.files.movements import movements_from_data, movements_to_data

    movements = movements_from_data(log).assign(cell=NONE)
    movements.attrs["shape"] = ()
    return movements_to_data(movements)
