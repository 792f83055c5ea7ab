"""What the planner should know about a task that can be planned all the same."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.model.bin_codes.notation import zone_key
from solver.model.bins import Bins
from solver.model.feasibility import Space
from solver.model.goods import category_key
from solver.model.loads import NONE
from solver.model.rack import Cell
from solver.model.rules import Rules
from solver.model.wording import counted, listed, quoted


def stock_warnings(space: Space, may_move: bool) -> Iterator[str]:
    loads = space.loads
    is_fixed = loads.fixed_cell != NONE

    def named(chosen: np.ndarray) -> str:
        names = [
            f"{space.goods[loads.good[load]].id} at {space.rack.bins[loads.home[load]]}"
            for load in np.flatnonzero(chosen)
        ]
        return f"{counted(len(names), 'load')} ({listed(names)})"

    staying = "it is pinned or has no mass" if may_move else "no moves are allowed"
    for reason, wrong in space.broken_rules(loads.home).items():
        if (wrong & is_fixed).any():
            yield f"Stock {reason} stays where it is, as {staying}: {named(wrong & is_fixed)}."
        if (wrong & ~is_fixed).any():
            yield f"Stock {reason} moves first: {named(wrong & ~is_fixed)}."
    if may_move and (held := is_fixed & ~loads.pinned).any():
        yield f"Under a mass limit, stock without a mass is not moved: {named(held)}."

    cells: dict[str, set[Cell]] = defaultdict(set)
    for good in space.goods:
        if good.pallet and good.loads == 1:
            cells[good.pallet].update(good.locations)
    if split := [quoted(pallet) for pallet, places in cells.items() if len(places) > 1]:
        yield f"A pallet id stands in more than one bin ({listed(split)}): each bin is a load."


def rule_warnings(space: Space, rules: Rules, bins: Bins) -> Iterator[str]:
    loads = space.loads
    for name in rules.zones:
        if category_key(name) not in loads.category_of_key:
            yield f"The zone of {quoted(name)} has no effect: no good has that category."
    for name in rules.reserved:
        if category_key(name) not in loads.category_of_key:
            yield f"The cells reserved for {quoted(name)} stay empty: no good has that category."

    if namesakes := [quoted(bins.zone_names[key]) for key in space.namesakes.values()]:
        yield f"Each category is kept to the bin list’s zone of its name: {listed(namesakes)}."
    used = {*space.namesakes.values(), *map(zone_key, rules.blocks)}
    if len(bins.zone_names) > 1 and not used & bins.zone_names.keys():
        yield (
            f"No rule uses the bin list’s zones ({listed(sorted(bins.zone_names.values()))}): "
            "give a zone’s name as a category’s zone or as its reserved cells."
        )

    heights = loads.height[loads.movable]
    if not np.isfinite(space.height_limit).any():
        if heights.any():
            yield "The loads’ heights are not checked: give level heights, or bins with heights."
    elif loads.height.any() and not heights.all():
        unknown = listed(space.ids(loads.movable[heights == 0]))
        yield f"No height for {unknown}: taken to fit any cell."
