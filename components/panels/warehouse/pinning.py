"""Finds the bins for Pin: the current bin for stock, and the planned bin for inbound loads."""

from collections.abc import Sequence

import numpy as np

from solver.model.bin_codes.notation import format_locations
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice
from solver.model.rack import Cell, Rack
from solver.planning.result import Result


def pinned_locations(
    goods: Sequence[Good], rack: Rack, rows: Sequence[int], result: Result | None
) -> dict[int, str]:
    """By row, the locations of each good that still lacks some."""
    holders = {cell: good for good in goods for cell in good.locations}
    locations = {}
    for row in rows:
        good = goods[row]
        if len(good.locations) == good.loads:
            continue
        cells = _planned(result, rack, row, good)[len(good.locations) :]
        # Two rows in one bin would become one load.
        for cell in cells:
            if (holder := holders.get(cell)) and not (good.pallet and good.pallet == holder.pallet):
                template = (
                    "The plan puts {id} in {bin}, where {other} stands today, so nothing was "
                    "pinned. Accept the plan first, or type a location."
                )
                code = rack.bin_of(cell)
                raise InputError(
                    Notice("pin_bin_taken", template, id=good.id, bin=code, other=holder.id)
                )
        locations[row] = format_locations([*good.locations, *cells], rack)
    return locations


def _planned(result: Result | None, rack: Rack, row: int, good: Good) -> list[Cell]:
    if result and result.problem.rack.codes == rack.codes:
        problem = result.problem
        if [(one.id, one.loads) for one in problem.goods[row : row + 1]] == [(good.id, good.loads)]:
            first = np.searchsorted(problem.loads.entry_good, row)
            loads = problem.loads.entry_load[first : first + good.loads]
            return [problem.rack.cell(index + 1) for index in result.plan[loads].tolist()]
    template = "The current plan does not include {id}. Press Run, or type a location."
    raise InputError(Notice("pin_not_planned", template, id=good.id))
