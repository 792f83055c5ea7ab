"""The assignment of loads to cells at a market's prices, by Bertsekas's auction.

An auction resumes from any rents, so a change of prices costs only the bids that it upsets.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, X, Y, Z, allowed
from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.reslot.multipliers import (
    PULL,
    WORK,
    Market,
    kind_cost,
    kind_costs,
    spread_cost,
)
from solver.algorithms.reslot.stock import Stock, holders
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


class Auction(NamedTuple):
    """Settled, each load is within `slack` of its cheapest cell, and free cells have no rent."""

    plan: Ints  # NONE for a load that has yet to bid
    holder: Ints
    paid: Floats  # by load, with rent and price
    lowest_rent: Floats  # by kind
    floors: Floats  # by kind: working space
    offers: Floats  # by load: likewise


def new_auction(market: Market, plan: Ints) -> Auction:
    lowest = np.minimum.reduceat(market.rent[market.cells], market.first_cell[:-1])
    holder = holders(plan, len(market.rent))
    paid, offers = np.zeros((2, len(plan)))
    return Auction(plan.copy(), holder, paid, lowest, np.zeros(len(lowest)), offers)


@inlined
def _cost(
    task: Instance, stock: Stock, market: Market, load: int, cell: int, price: float
) -> float:
    leaves = (stock.home[load] != NONE) & (stock.home[load] != cell)
    spread = spread_cost(task, task.cells, cell, market.centres, task.group[load])
    return kind_cost(task, market, load, market.kind_of[cell]) + spread + price * leaves


@inlined
def _set_rent(market: Market, auction: Auction, cell: int, rent: float) -> None:
    market.rent[cell], kind = rent, market.kind_of[cell]
    for index in range(market.first_cell[kind], market.first_cell[kind + 1]):
        rent = min(rent, market.rent[market.cells[index]])
    auction.lowest_rent[kind] = rent


@inlined
def _fill_floors(task: Instance, market: Market, auction: Auction, load: int) -> None:
    """For each kind, a cost that none of its cells is below, whatever its column."""
    floors, group = auction.floors, task.group[load]
    kind_costs(task, market, load, floors)
    for kind in range(len(floors)):
        floors[kind] += auction.lowest_rent[kind]
    if group == NONE:
        return
    centre, ys, zs, weight = (
        market.centres[group],
        market.kinds[Y],
        market.kinds[Z],
        task.per_distance,
    )
    slant = math.sqrt(max(1 - centre[PULL + X] ** 2, 0.0))
    y, z, pull_y, pull_z = centre[Y], centre[Z], centre[PULL + Y], centre[PULL + Z]
    for kind in range(len(floors)):
        dy, dz = ys[kind] - y, zs[kind] - z
        floors[kind] += weight * (slant * math.sqrt(dy * dy + dz * dz) + pull_y * dy + pull_z * dz)


@routine
def _two_cheapest(
    task: Instance,
    stock: Stock,
    market: Market,
    auction: Auction,
    load: int,
    price: float,
    ceiling: float,
) -> tuple[int, float, float]:
    """The cheapest cell, its cost and the next cost. Costs above `ceiling` count as that."""
    home, group, floors = stock.home[load], task.group[load], auction.floors
    best, least, second = NONE + 0, ceiling, ceiling
    if home != NONE and allowed(task, load, home):
        cost = _cost(task, stock, market, load, home, price) + market.rent[home]
        if cost < least:
            best, least = home, cost
    price = 0.0 if home == NONE else price
    _fill_floors(task, market, auction, load)
    # Starting at the kind that the load is likeliest to take spares looking into most others.
    first, lowest = 0, math.inf
    for kind in range(len(floors)):
        if floors[kind] < lowest:
            first, lowest = kind, floors[kind]
    if lowest + price >= second:
        return best, least, second
    for turn in range(len(floors)):
        kind = unsigned(first if turn == 0 else 0 if turn == first else turn)
        if floors[kind] + price >= second:
            continue
        linear = kind_cost(task, market, load, kind) + price
        for index in range(market.first_cell[kind], market.first_cell[kind + 1]):
            cell = unsigned(market.cells[unsigned(index)])
            cost = linear + market.rent[cell]
            if cost >= second or cell == home:
                continue
            cost += spread_cost(task, task.cells, cell, market.centres, group)
            if cost < least:
                best, least, second = cell, cost, least
            elif cost < second:
                second = cost
    return best, least, second


@kernel
def cheapest(
    task: Instance, stock: Stock, market: Market, auction: Auction, price: float, least: Floats
) -> None:
    """What each load pays in its own cell, and the `least` that it could pay in any."""
    for load in range(len(least)):
        cell, paid = auction.plan[load], math.inf
        if cell != NONE and allowed(task, load, cell):
            paid = _cost(task, stock, market, load, cell, price) + market.rent[cell]
        auction.paid[load] = paid
        least[load] = _two_cheapest(task, stock, market, auction, load, price, paid)[1]


@routine
def _two_offers(
    task: Instance,
    stock: Stock,
    market: Market,
    auction: Auction,
    cell: int,
    price: float,
    least: float,
) -> tuple[int, float, float]:
    """The load that would pay most rent for a cell, that rent and the next, both at `least`."""
    kind, paid, offers = unsigned(market.kind_of[cell]), auction.paid, auction.offers
    time, height, work = market.kinds[TIME, kind], market.kinds[Z, kind], market.kinds[WORK, kind]
    by_second, by_metre, by_cycle, home = (
        task.per_second,
        task.per_metre,
        task.per_cycle,
        stock.home,
    )
    for load in range(len(paid)):
        linear = by_second[load] * time + by_metre[load] * height + by_cycle[load] * work
        leaves = (home[load] != NONE) & (home[load] != cell)
        offers[load] = paid[load] - linear - (price if leaves else 0.0)
    for group in range(len(market.centres)):
        spread = spread_cost(task, task.cells, cell, market.centres, group)
        for member in range(task.first_member[group], task.first_member[group + 1]):
            offers[unsigned(task.members[unsigned(member)])] -= spread
    taker, most, second = NONE + 0, least, least
    for load in range(len(paid)):
        if offers[load] > second and allowed(task, load, cell):
            if offers[load] > most:
                taker, most, second = load, offers[load], most
            else:
                second = offers[load]
    return taker, most, second


@kernel
def lower_rents(
    task: Instance, stock: Stock, market: Market, auction: Auction, price: float, rent: Floats
) -> None:
    """Lower each `rent` to the most that any load but the cell's holder would pay."""
    for cell in range(len(rent)):
        if rent[cell] > 0:
            taker, most, second = _two_offers(task, stock, market, auction, cell, price, 0.0)
            rent[cell] = min(rent[cell], second if taker == auction.holder[cell] else most)


@kernel
def bid(
    task: Instance,
    stock: Stock,
    market: Market,
    auction: Auction,
    price: float,
    slack: float,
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
            cell, least, second = _two_cheapest(task, stock, market, auction, load, price, math.inf)
            # A load that has no other cell needs only to outbid the rest.
            rise = slack + (second - least if second < math.inf else least + price)
            _set_rent(market, auction, cell, market.rent[cell] + rise)
            outbid = holder[cell]
            plan[load], holder[cell], auction.paid[load] = cell, load, least + rise
            if outbid != NONE:
                plan[outbid] = NONE
            load = outbid
    for first in range(len(holder)):
        cell = first
        while holder[cell] == NONE and market.rent[cell] > 0:
            if bids == 0:
                return 0
            bids -= 1
            taker, most, second = _two_offers(task, stock, market, auction, cell, price, slack)
            _set_rent(market, auction, cell, second - slack)
            if taker != NONE:
                auction.paid[taker] += second - slack - most
                freed = plan[taker]
                plan[taker], holder[cell], holder[freed] = cell, taker, NONE
                cell = freed
    return bids
