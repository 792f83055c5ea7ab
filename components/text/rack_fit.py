"""How full a task makes its rack, and what to offer if the loads do not fit."""

from contextlib import suppress

from components.state.types import RackFit, SuggestedChange
from solver.files.scenarios.inputs_data import inputs_from_data, rack_from_data, with_changes
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData
from solver.files.to_site.rack_size import size_for
from solver.model.errors import InputError
from solver.model.loads import count_loads
from solver.model.problem import Problem
from solver.model.wording import counted


def fill_of(problem: Problem) -> RackFit:
    return _fill(len(problem.loads), int(problem.space.exists.sum()))


def _fill(loads: int, cells: int) -> RackFit:
    """Only a full rack is 100 % full, and only an empty one 0 %."""
    exact = 100 * loads / cells
    percent = max(round(exact), 101) if exact > 100 else min(max(round(exact), 1), 99)
    percent = int(exact) if exact in (0, 100) else percent
    share = f"{percent:,} % full"
    return {"fill": f"{counted(loads, 'load')} in {counted(cells, 'bin')}: {share}", "share": share}


def offers_for(data: InputsData, error: InputError) -> RackFit:
    """For refused inputs: how full the rack is, and the changes that would make them valid."""
    fit = too_small(data) if any(fault.field == "rack-rows" for fault in error.faults) else {}
    if any(one.setting == "place_what_fits" for fault in error.faults for one in fault.remedies):
        offer: SuggestedChange = {"label": "Place what fits", "changes": {"place_what_fits": True}}
        return {**fit, "other_remedy": offer} if "remedy" in fit else {**fit, "remedy": offer}
    return fit


def too_small(data: InputsData) -> RackFit:
    """For a task with too few free bins: its `fill`, and a larger rack that has been tried."""
    with suppress(InputError):
        rack = rack_from_data(data["rack"])
        loads, _ = count_loads(goods_from_rows(data["goods"], rack))
        bins = data.get("bins") or {}
        # A larger rack would have no more usable bins.
        if listed := bins.get("listed", {}).get("bin"):
            return _fill(loads, len(set(listed)))
        if bins.get("seen_only"):
            return {}
        fill = _fill(loads, rack.size)
        # Rules can leave too few bins in a rack that would otherwise be large enough.
        for wanted in (max(loads, rack.size), 2 * max(loads, rack.size)):
            columns, rows, _ = size_for(wanted, rack) or rack.shape
            changes = {"rack-columns": columns, "rack-rows": rows}
            with suppress(InputError):
                grown = inputs_from_data(with_changes(data, changes)).problem
                label = f"Make the rack {grown.rack} ({fill_of(grown)['share']})"
                return {**fill, "remedy": {"label": label, "changes": changes}}
        return fill
    return {}
