"""Bertsekas's forward and reverse auction, which assigns loads to cells at given multipliers.

An auction can resume from any cell prices. After a change of the multipliers, only the loads that
are no longer in their cheapest cell bid again.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, X, Y, Z, allowed
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.reslot.multipliers import (
    CENTROID_MULTIPLIER,
    WORK,
    Multipliers,
    kind_cost,
    kind_costs,
    spread_cost,
)
from solver.algorithms.reslot.stock import Stock, holders
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints

_MOST_CEILINGS = 2_000_000


class Auction(NamedTuple):
    """At its end each load is within `epsilon` of its cheapest cell, and free cells cost 0."""

    plan: Ints  # NONE for a load that has yet to bid
    holder: Ints
    paid: Floats  # by load, with the cell's price and the penalty for moving
    lowest_price: Floats  # by kind
    lower_bounds: Floats  # by kind: working space
    spread: Floats  # by group + 1: working space
    # By kind and block of loads: no load offers more, but for its own home. Offers only fall while
    # cells bid for loads, so most blocks need no second look.
    offer_ceilings: Floats


def new_auction(multipliers: Multipliers, plan: Ints) -> Auction:
    lowest = np.minimum.reduceat(multipliers.prices[multipliers.cells], multipliers.first_cell[:-1])
    holder = holders(plan, len(multipliers.prices))
    blocks = max(min(2 * math.isqrt(len(plan)), _MOST_CEILINGS // len(lowest)), 1)
    paid, spread = np.zeros(len(plan)), np.zeros(len(multipliers.centres) + 1)
    ceilings = np.full((len(lowest), blocks), math.inf)
    return Auction(plan.copy(), holder, paid, lowest, np.zeros(len(lowest)), spread, ceilings)


@inlined
def _cost(
    task: Instance, stock: Stock, multipliers: Multipliers, load: int, cell: int, penalty: float
) -> float:
    leaves = (stock.home[load] != NONE) & (stock.home[load] != cell)
    spread = spread_cost(task, task.cells, cell, multipliers.centres, task.group[load])
    return kind_cost(task, multipliers, load, multipliers.kind_of[cell]) + spread + penalty * leaves


@inlined
def _set_price(multipliers: Multipliers, auction: Auction, cell: int, price: float) -> None:
    multipliers.prices[cell], kind = price, multipliers.kind_of[cell]
    for index in range(multipliers.first_cell[kind], multipliers.first_cell[kind + 1]):
        price = min(price, multipliers.prices[multipliers.cells[index]])
    auction.lowest_price[kind] = price


@inlined
def _fill_lower_bounds(
    task: Instance, multipliers: Multipliers, auction: Auction, load: int
) -> None:
    """For each kind, a lower bound on the load's cost in any of its cells."""
    lower_bounds, group = auction.lower_bounds, task.group[load]
    kind_costs(task, multipliers, load, lower_bounds)
    for kind in range(len(lower_bounds)):
        lower_bounds[kind] += auction.lowest_price[kind]
    if group == NONE:
        return
    centre, ys, zs, weight = (
        multipliers.centres[group],
        multipliers.kinds[Y],
        multipliers.kinds[Z],
        task.per_distance,
    )
    slant = math.sqrt(max(1 - centre[CENTROID_MULTIPLIER + X] ** 2, 0.0))
    y, z, slope_y, slope_z = (
        centre[Y],
        centre[Z],
        centre[CENTROID_MULTIPLIER + Y],
        centre[CENTROID_MULTIPLIER + Z],
    )
    for kind in range(len(lower_bounds)):
        dy, dz = ys[kind] - y, zs[kind] - z
        lower_bounds[kind] += weight * (
            slant * math.sqrt(dy * dy + dz * dz) + slope_y * dy + slope_z * dz
        )


@routine
def _two_cheapest(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    auction: Auction,
    load: int,
    penalty: float,
    ceiling: float,
) -> tuple[int, float, float]:
    """The cheapest cell, its cost and the next cost. Costs above `ceiling` count as that."""
    home, group, lower_bounds = stock.home[load], task.group[load], auction.lower_bounds
    best, least, second = NONE + 0, ceiling, ceiling
    if home != NONE and allowed(task, load, home):
        cost = _cost(task, stock, multipliers, load, home, penalty) + multipliers.prices[home]
        if cost < least:
            best, least = home, cost
    penalty = 0.0 if home == NONE else penalty
    _fill_lower_bounds(task, multipliers, auction, load)
    # Starting at the kind that the load is likeliest to take spares looking into most others.
    first, lowest = 0, math.inf
    for kind in range(len(lower_bounds)):
        if lower_bounds[kind] < lowest:
            first, lowest = kind, lower_bounds[kind]
    if lowest + penalty >= second:
        return best, least, second
    for turn in range(len(lower_bounds)):
        kind = unsigned(first if turn == 0 else 0 if turn == first else turn)
        if lower_bounds[kind] + penalty >= second:
            continue
        linear = kind_cost(task, multipliers, load, kind) + penalty
        for index in range(multipliers.first_cell[kind], multipliers.first_cell[kind + 1]):
            cell = unsigned(multipliers.cells[unsigned(index)])
            cost = linear + multipliers.prices[cell]
            if cost >= second or cell == home:
                continue
            cost += spread_cost(task, task.cells, cell, multipliers.centres, group)
            if cost < least:
                best, least, second = cell, cost, least
            elif cost < second:
                second = cost
    return best, least, second


@kernel
def cheapest(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    auction: Auction,
    penalty: float,
    least: Floats,
) -> None:
    """What each load pays in its own cell, and the `least` that it could pay in any."""
    for load in range(len(least)):
        cell, paid = auction.plan[load], math.inf
        if cell != NONE and allowed(task, load, cell):
            paid = _cost(task, stock, multipliers, load, cell, penalty) + multipliers.prices[cell]
        auction.paid[load] = paid
        least[load] = _two_cheapest(task, stock, multipliers, auction, load, penalty, paid)[1]


@routine
def _two_offers(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    auction: Auction,
    cell: int,
    penalty: float,
    least: float,
) -> tuple[int, float, float]:
    """The load that offers most for a cell, its offer and the second best. Both are >= `least`."""
    kind, paid, spread = unsigned(multipliers.kind_of[cell]), auction.paid, auction.spread
    time, height, work = (
        multipliers.kinds[TIME, kind],
        multipliers.kinds[Z, kind],
        multipliers.kinds[WORK, kind],
    )
    by_second, by_metre, by_cycle, home = (
        task.per_second,
        task.per_metre,
        task.per_cycle,
        stock.home,
    )
    for group in range(len(multipliers.centres)):
        spread[group + 1] = spread_cost(task, task.cells, cell, multipliers.centres, group)
    ceilings, owner = auction.offer_ceilings[kind], stock.owner[cell]
    size = -(-len(paid) // len(ceilings))
    taker, most, second = NONE + 0, least, least
    for block in range(len(ceilings)):
        first = block * size
        if ceilings[block] <= second and not first <= owner < first + size:
            continue
        ceiling = -math.inf
        for number in range(first, min(first + size, len(paid))):
            load = unsigned(number)
            linear = by_second[load] * time + by_metre[load] * height + by_cycle[load] * work
            moving = paid[load] - linear - (penalty if home[load] != NONE else 0.0)
            ceiling = max(ceiling, moving)
            offer = paid[load] - linear if number == owner else moving
            offer -= spread[unsigned(task.group[load] + 1)]
            if offer > second and allowed(task, number, cell):
                if offer > most:
                    taker, most, second = number, offer, most
                else:
                    second = offer
        ceilings[block] = ceiling
    return taker, most, second


@kernel
def lower_prices(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    auction: Auction,
    penalty: float,
    prices: Floats,
) -> None:
    """Lowers each of `prices` to the best offer of any load but the cell's holder."""
    for cell in range(len(prices)):
        if prices[cell] > 0:
            taker, most, second = _two_offers(task, stock, multipliers, auction, cell, penalty, 0.0)
            prices[cell] = min(prices[cell], second if taker == auction.holder[cell] else most)


@kernel
def bid(
    task: Instance,
    stock: Stock,
    multipliers: Multipliers,
    auction: Auction,
    penalty: float,
    epsilon: float,
    bids: int,
) -> int:
    """Loads bid for cells, then free cells for loads. Returns the bids left; 0 if unfinished."""
    plan, holder = auction.plan, auction.holder
    for first in range(len(plan)):
        load = first
        while load != NONE and plan[load] == NONE:
            if bids == 0:
                return 0
            bids -= 1
            cell, least, second = _two_cheapest(
                task, stock, multipliers, auction, load, penalty, math.inf
            )
            # A load that has no other cell needs only to outbid the rest.
            rise = epsilon + (second - least if second < math.inf else least + penalty)
            _set_price(multipliers, auction, cell, multipliers.prices[cell] + rise)
            outbid = holder[cell]
            plan[load], holder[cell], auction.paid[load] = cell, load, least + rise
            if outbid != NONE:
                plan[outbid] = NONE
            load = outbid
    for first in range(len(holder)):
        cell = first
        while holder[cell] == NONE and multipliers.prices[cell] > 0:
            if bids == 0:
                return 0
            bids -= 1
            taker, most, second = _two_offers(
                task, stock, multipliers, auction, cell, penalty, epsilon
            )
            _set_price(multipliers, auction, cell, second - epsilon)
            if taker != NONE:
                auction.paid[taker] += second - epsilon - most
                freed = plan[taker]
                plan[taker], holder[cell], holder[freed] = cell, taker, NONE
                cell = freed
    return bids
