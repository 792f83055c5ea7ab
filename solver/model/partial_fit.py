"""Chooses the inbound loads that fit, busiest first, and says why each of the others does not."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.feasibility import Space
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.matching import Flow, take_while_they_fit
from solver.model.wording import listed


class Unplaced(NamedTuple):
    """One load of the SKU in `row` (from 0) of the goods as they were given."""

    id: str
    reason: str
    row: int


def helps_to_leave_out(space: Space) -> bool:
    """Whether leaving out inbound loads gives a task that fits, and is not empty."""
    loads, kinds = space.loads, space.kinds(space.loads.movable)
    stock = kinds.of_load[loads.home[loads.movable] != NONE]
    counts = np.bincount(stock, minlength=len(kinds.loads))
    if Flow(kinds.allowed, counts, kinds.cells).loads_left_over:
        return False
    return len(loads.incoming) < len(loads) or bool(kinds.allowed.any())


def leave_out(space: Space) -> tuple[tuple[Good, ...], tuple[Unplaced, ...]]:
    """The goods without the loads that do not fit, and those loads. All stock is kept."""
    loads, kinds = space.loads, space.kinds(space.loads.movable)
    order = np.lexsort((-loads.turnover[loads.movable], loads.home[loads.movable] == NONE))

    def fits(chosen: np.ndarray) -> bool:
        counts = np.bincount(chosen, minlength=len(kinds.loads))
        return not Flow(kinds.allowed, counts, kinds.cells).loads_left_over

    taken = take_while_they_fit(kinds.of_load[order], fits, len(space.open_cells))
    left_out, is_full = order[~taken], taken.sum() == len(space.open_cells)
    _, first, kind = np.unique(kinds.of_load[left_out], return_index=True, return_inverse=True)
    reasons = [_reason(space, load, is_full) for load in loads.movable[left_out[first]]]
    reason_of = dict(zip(loads.movable[left_out].tolist(), kind.tolist(), strict=True))
    unplaced = tuple(
        Unplaced(space.goods[row].id, reasons[reason_of[load]], row)
        for row, load in zip(loads.entry_good.tolist(), loads.entry_load.tolist(), strict=True)
        if load in reason_of
    )
    missing = Counter(one.row for one in unplaced)
    kept = tuple(
        _with_loads(good, good.loads - missing[row])
        for row, good in enumerate(space.goods)
        if missing[row] < good.loads
    )
    return kept, unplaced


def _with_loads(good: Good, count: int) -> Good:
    """Each load keeps its share of the turnover."""
    if count == good.loads:
        return good
    turnover = good.turnover and good.turnover * count / good.loads
    # A pallet id counts only in a row of one load, so it must not start to count now.
    return replace(good, loads=count, turnover=turnover, pallet="" if count == 1 else good.pallet)


def _reason(space: Space, load: int, is_full: bool) -> str:
    cells = space.open_cells[space.zone_cells[space.zone[load], space.open_cells]]
    if not len(space.open_cells):
        return "The rack has no free bin."
    if not len(cells):
        return f"No free bin is allowed under {listed(space.zone_rules[space.zone[load]])}."
    if (limit := space.mass_limit[cells].max()) < space.loads.mass[load]:
        return f"Its mass is over the limit of every free bin that it may use ({limit:g} kg)."
    if is_full:
        return "The rack is full: the free bins went to loads that are at least as busy."
    return "The bins that suit it went to stock, or to loads that are at least as busy."
