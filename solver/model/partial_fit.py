"""Chooses the inbound loads that fit, busiest first, and says why each of the others does not."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.feasibility import Space
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.matching import Flow, take_while_they_fit
from solver.model.rack import Flags
from solver.model.wording import listed

# Each trial under beam and bay limits is a search. So in a large task, once a load does not fit,
# only those with less than this share of its mass are tried.
_FEW_LOADS, _WORTH_TRYING = 200, 0.7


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
    return 0 < len(loads.incoming) < len(loads) or bool(len(loads.incoming) and kinds.allowed.any())


def leave_out(
    space: Space, can_be_arranged: Callable[[tuple[Good, ...]], bool]
) -> tuple[tuple[Good, ...], tuple[Unplaced, ...]]:
    """The goods without the loads that do not fit, and those loads. All stock is kept.

    `can_be_arranged` judges a choice of goods under the rules that concern several bins.
    """
    loads, kinds = space.loads, space.kinds(space.loads.movable)
    is_inbound = loads.home[loads.movable] == NONE
    order = np.lexsort((-loads.turnover[loads.movable], is_inbound))
    zone, mass = space.zone[loads.movable], loads.mass[loads.movable]
    lighter = 1 if len(order) <= _FEW_LOADS else _WORTH_TRYING

    def fits(chosen: np.ndarray) -> bool:
        counts = np.bincount(kinds.of_load[chosen], minlength=len(kinds.loads))
        if Flow(kinds.allowed, counts, kinds.cells).loads_left_over:
            return False
        if space.shared is None or not is_inbound[chosen].any():
            return True
        return can_be_arranged(_without(space, np.delete(loads.movable, chosen)))

    def also_fail(later: np.ndarray, failed: int) -> Flags:
        alike = kinds.of_load[later] == kinds.of_load[failed]
        if not (space.beams.apply and kinds.allowed[kinds.of_load[failed]].any()):
            return alike
        return (zone[later] == zone[failed]) & (mass[later] >= lighter * mass[failed])

    taken = take_while_they_fit(order, fits, len(space.open_cells), also_fail)
    left_out, is_full = order[~taken], taken.sum() == len(space.open_cells)
    _, first, kind = np.unique(kinds.of_load[left_out], return_index=True, return_inverse=True)
    reasons = [_reason(space, load, is_full) for load in loads.movable[left_out[first]]]
    reason_of = dict(zip(loads.movable[left_out].tolist(), kind.tolist(), strict=True))
    unplaced = tuple(
        Unplaced(space.goods[row].id, reasons[reason_of[load]], row)
        for row, load in zip(loads.entry_good.tolist(), loads.entry_load.tolist(), strict=True)
        if load in reason_of
    )
    return _without(space, loads.movable[left_out]), unplaced


def _without(space: Space, left_out: np.ndarray) -> tuple[Good, ...]:
    loads = space.loads
    missing = Counter(loads.entry_good[np.isin(loads.entry_load, left_out)].tolist())
    return tuple(
        _with_loads(good, good.loads - missing[row])
        for row, good in enumerate(space.goods)
        if missing[row] < good.loads
    )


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
    if (room := space.mass_room[cells].max()) < space.loads.mass[load]:
        return f"No beam or bay that it may use has room for its mass (at most {room:,.0f} kg)."
    if is_full:
        return "The rack is full: the free bins went to loads that are at least as busy."
    if space.beams.apply:
        return (
            "No room was found for it within the beam and bay limits, beside the stock and the "
            "loads that are at least as busy."
        )
    return "The bins that suit it went to stock, or to loads that are at least as busy."
