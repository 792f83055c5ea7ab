"""Warnings about a task that can still be planned."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solver.model.bin_codes.notation import zone_key
from solver.model.bins import Bins
from solver.model.demand import Demand
from solver.model.feasibility import Space
from solver.model.goods import Good, category_key
from solver.model.loads import NONE, default_for
from solver.model.notices import Notice, Remedy
from solver.model.partial_fit import Unplaced
from solver.model.rack import Cell, Flags, Rack
from solver.model.rules import Rules

# A SKU with this many loads in stock is probably stored wherever there is room.
_MANY_LOADS = 4
# With fewer returns to the own bin, in per cent, most of a move's saving would not last.
_DEDICATED_FROM = 80


def goods_notices(goods: Sequence[Good]) -> list[Notice]:
    """Every default that the plan will use for a blank value, and repeated ids."""

    def subject(ids: list[str]) -> str:
        if len(ids) == len(goods) > 1:
            return "any SKU"
        return "{ids:list}" if len(ids) == 1 else "{count:,} SKUs ({ids:list})"

    notices = []
    for field, unit in (("turnover", ""), ("mass", " kg")):
        if blank := [good.id for good in goods if getattr(good, field) is None]:
            source = "." if len(blank) == len(goods) else ", the median of the others."
            template = f"No {field} for {subject(blank)}: taken as {{default:g}}{unit}{source}"
            default = default_for(field, goods)
            notices.append(
                Notice(f"no_{field}", template, ids=blank, count=len(blank), default=default)
            )
    if ungrouped := [good.id for good in goods if not category_key(good.category)]:
        template = f"No category for {subject(ungrouped)}: left ungrouped."
        notices.append(Notice("no_category", template, ids=ungrouped, count=len(ungrouped)))
    # In stock, and on pallets, an id is expected in many rows.
    rows_of = Counter(good.id for good in goods if not (good.locations or good.pallet))
    if repeated := [name for name, rows in rows_of.items() if rows > 1]:
        template = "{count:count id} repeated ({ids:list}): each row is another load."
        notices.append(Notice("repeated_ids", template, ids=repeated, count=len(repeated)))
    return notices


def stock_notices(space: Space, may_move: bool) -> Iterator[Notice]:
    loads = space.loads
    is_fixed = loads.fixed_cell != NONE

    def about(chosen: Flags, code: str, text: str, **parameters: Any) -> Iterator[Notice]:
        if names := space.stock_names(chosen):
            template = text + ": {count:count load} ({loads:list})."
            yield Notice(code, template, count=len(names), loads=names, **parameters)

    why = "it is pinned or has no mass" if may_move else "no moves are allowed"
    if loads.behind_fixed_stock.any():
        why = "it is pinned, has no mass, or stands behind such a load"
    for reason, breaks_it in space.broken_rules(loads.home).items():
        stays = "Stock {reason} stays where it is, because " + why
        yield from about(breaks_it & is_fixed, "misplaced_stock_stays", stays, reason=reason)
        moves = "Stock {reason} moves first"
        yield from about(breaks_it & ~is_fixed, "misplaced_stock_moves", moves, reason=reason)
    if may_move:
        text = "Under a mass limit, stock without a mass is not moved"
        without_mass = is_fixed & ~loads.pinned & ~loads.behind_fixed_stock
        yield from about(without_mass, "stock_without_mass_stays", text)
        text = "Stock behind a load that may not move stays where it is"
        yield from about(loads.behind_fixed_stock, "stock_behind_fixed_stock_stays", text)

    bins_of: dict[str, set[Cell]] = defaultdict(set)
    for good in space.goods:
        if good.pallet and good.loads == 1:
            bins_of[good.pallet].update(good.locations)
    if split := [pallet for pallet, cells in bins_of.items() if len(cells) > 1]:
        yield Notice(
            "pallet_in_several_bins",
            "A pallet id appears in more than one bin ({pallets:quoted-list}), "
            "so each bin is counted as its own load.",
            pallets=split,
        )


def rule_notices(space: Space, rules: Rules, bins: Bins) -> Iterator[Notice]:
    loads = space.loads
    for name in rules.zones:
        if category_key(name) not in loads.category_of_key:
            template = "The zone of {category:quote} has no effect: no SKU has that category."
            yield Notice("zone_without_skus", template, category=name)
    for name in rules.reserved:
        if category_key(name) not in loads.category_of_key:
            template = (
                "The bins reserved for {category:quote} stay empty: no SKU has that category."
            )
            yield Notice("reservation_without_skus", template, category=name)

    if namesakes := [bins.zone_names[key] for key in space.namesakes.values()]:
        template = "Each category is kept to the bin list’s zone of its name: {zones:quoted-list}."
        yield Notice("zones_named_as_categories", template, zones=namesakes)
    used = {*space.namesakes.values(), *map(zone_key, rules.blocks)}
    if len(bins.zone_names) > 1 and not used & bins.zone_names.keys():
        yield Notice(
            "zones_unused",
            "No rule uses the bin list’s zones ({zones:list}). "
            "To use one, give its name as a category’s zone or as its reserved bins.",
            zones=sorted(bins.zone_names.values()),
        )

    heights = loads.height[loads.movable]
    if not np.isfinite(space.height_limit).any():
        if heights.any():
            yield Notice(
                "heights_unchecked",
                "The loads’ heights are not checked. "
                "To check them, give level heights or a bin list with heights.",
            )
    elif loads.height.any() and not heights.all():
        ids = space.ids(loads.movable[heights == 0])
        yield Notice("no_height", "No height for {ids:list}: assumed to fit any bin.", ids=ids)


def bins_needed(inbound_loads: int) -> Notice:
    template = (
        "No file names the bins that the stock is in, so it is not known which bins are free, and "
        "there is no work list. Add a stock export that has the bins."
    )
    if inbound_loads:
        template += " Then the {count:count inbound load} can be put away."
    return Notice("bins_needed", template, count=inbound_loads)


def io_point_above_rack(rack: Rack) -> Notice | None:
    if rack.io_height <= (height := rack.height) + 1e-9:
        return None
    return Notice(
        "io_point_above_rack",
        "The I/O point is {io_height:g} m above the floor, but the rack is only {height:g} m high. "
        "Check the I/O point height and the bin height.",
        field="rack-io_height",
        io_height=rack.io_height,
        height=height,
    )


def own_bin_notices(demand: Demand | None) -> Iterator[Notice]:
    """For a site that is planned as if its loads took any free bin."""
    if demand and (demand.own_bin_percent or 0) >= _DEDICATED_FROM:
        yield Notice(
            "flow_is_doubtful",
            "In the log, {share:.0f} % of the loads went back to their own bins. If each SKU keeps "
            "its bins, moves can pay: set the operation accordingly.",
            remedy=Remedy("operation", "dedicated"),
            field="operation",
            share=demand.own_bin_percent,
        )


def operation_notices(goods: Sequence[Good], demand: Demand | None) -> Iterator[Notice]:
    """A warning if the log, or else the stock, does not look like SKUs that keep their bins."""
    if demand and demand.own_bin_percent is not None:
        if demand.own_bin_percent < _DEDICATED_FROM:
            yield Notice(
                "dedicated_is_doubtful",
                "The savings assume that each SKU keeps its bins. But in the log, only "
                "{share:.0f} % of the loads went back to their own bins. If loads take any free "
                "bin, moves will not pay: set the operation accordingly.",
                remedy=Remedy("operation", "flow"),
                field="operation",
                share=demand.own_bin_percent,
            )
        return
    bins_of: dict[str, set[Cell]] = defaultdict(set)
    for good in goods:
        bins_of[good.id].update(good.locations)
    counts = [len(cells) for cells in bins_of.values() if cells]
    in_large_lots = sum(count for count in counts if count >= _MANY_LOADS)
    if 2 * in_large_lots > sum(counts):
        yield Notice(
            "dedicated_is_doubtful",
            "The savings assume that each SKU keeps its bins. But {share:.0f} % of the stock "
            "belongs to SKUs with {many} or more loads, as is usual if loads take any free bin. "
            "If they do, moves will not pay: set the operation accordingly.",
            remedy=Remedy("operation", "flow"),
            field="operation",
            share=100 * in_large_lots / sum(counts),
            many=_MANY_LOADS,
        )


def demand_notices(demand: Demand | None, half_life: float | str) -> Iterator[Notice]:
    if demand is None:
        return
    if demand.is_thin:
        yield Notice(
            "thin_demand",
            "Demand is thin: {lines:count order line} for {skus:count SKU}. "
            "Chance decides much of the ranking, so a longer history would give a better plan.",
            lines=demand.lines,
            skus=len(demand.ids),
        )
    if demand.has_few_days:
        yield Notice(
            "few_days_of_demand",
            "The order lines cover only {days:count day}, so next month’s demand may differ.",
            days=demand.days,
        )
    if demand.days is None and not isinstance(half_life, str):
        message = "The half-life has no effect, because the order lines have no dates."
        yield Notice("half_life_without_dates", message, field="half_life")


def unplaced_notices(unplaced: Sequence[Unplaced]) -> Iterator[Notice]:
    ids_by_reason: dict[str, list[str]] = defaultdict(list)
    for one in unplaced:
        ids_by_reason[one.reason].append(one.id)
    for reason, ids in ids_by_reason.items():
        yield Notice(
            "unplaced",
            "{count:count load} not placed ({ids:list}). {reason}",
            count=len(ids),
            ids=[*dict.fromkeys(ids)],
            reason=reason,
        )
