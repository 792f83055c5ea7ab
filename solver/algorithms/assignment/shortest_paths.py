"""Assigns loads to kinds of cell by shortest augmenting paths, with no matrix of costs.

Every placed load is in its cheapest kind, counting rent. Rents only rise, so a shortlist of a
load's cheapest kinds stays good until a path search has gone as far as the best kind left off it.
Only then are all kinds looked at again.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.selection import select
from solver.model.loads import NONE
from solver.model.rack import Flags, Floats, Ints

_SHORTLIST = 24


class Market(NamedTuple):
    """Loads of one sort cost the same everywhere, but for the toll on leaving home.

    The last load and sort are the vacancy, which costs nothing and stands for all empty cells.
    """

    time: Floats  # by kind
    height: Floats
    limit: Floats
    admits: Flags  # by zone and kind
    per_second: Floats  # by sort
    per_metre: Floats
    mass: Floats
    zone: Ints
    sort: Ints  # by load
    home: Ints  # a kind that admits the load, or NONE
    toll: Floats


class Seating(NamedTuple):
    kind_of: Ints
    next_load: Ints  # the loads of a kind are a linked list
    first_load: Ints
    room: Ints
    rent: Floats
    shortlist: Ints  # by sort: kinds, ended by NONE
    short_cost: Floats
    beyond: Floats  # no kind off the shortlist costs less, with its rent
    # The current search. Its nodes are the kinds, then for each sort "all beyond the shortlist".
    reach: Floats
    via: Ints
    base: Floats  # by sort: the length of a path, less the cost and rent of its last step
    is_fresh: Flags
    heap: Ints
    place: Ints  # in the heap, or NONE
    touched: Ints
    settled_at: Floats
    counts: Ints
    values: Floats
    spare: Floats


# In `counts`. The goal is the nearest kind with room so far.
_HEAP, _TOUCHED, _GOAL = range(3)


def empty_seating(market: Market, room: np.ndarray, rent: Floats) -> Seating:
    loads, kinds, sorts = len(market.sort), len(room), len(market.zone)
    # One more node, never reached, is the goal until there is one.
    nodes = kinds + sorts + 1

    def nones(*shape: int) -> Ints:
        return np.full(shape, NONE, dtype=np.int32)

    return Seating(
        kind_of=nones(loads),
        next_load=nones(loads),
        first_load=nones(kinds),
        room=room.astype(np.int32),
        rent=rent.copy(),
        shortlist=nones(sorts, _SHORTLIST + 1),
        short_cost=np.zeros((sorts, _SHORTLIST)),
        beyond=np.full(sorts, -1e300),
        reach=np.full(nodes, np.inf),
        via=nones(nodes),
        base=np.full(sorts, np.inf),
        is_fresh=np.zeros(sorts, dtype=bool),
        heap=nones(nodes),
        place=nones(nodes),
        touched=nones(nodes),
        settled_at=np.full(nodes, np.inf),
        counts=nones(3),
        values=np.zeros(kinds),
        spare=np.zeros(max(kinds, _SHORTLIST + 1)),
    )


@inlined
def _cost(market: Market, sort: int, kind: int) -> float:
    return (
        market.per_second[sort] * market.time[kind] + market.per_metre[sort] * market.height[kind]
    )


@routine
def _price_kinds(market: Market, sort: int, rent: Floats, values: Floats) -> None:
    per_second, per_metre, mass = market.per_second[sort], market.per_metre[sort], market.mass[sort]
    time, height, limit = market.time, market.height, market.limit
    admits = market.admits[market.zone[sort]]
    for kind in range(len(values)):
        value = per_second * time[kind] + per_metre * height[kind] + rent[kind]
        values[kind] = value if admits[kind] & (mass <= limit[kind]) else np.inf


@routine
def _renew_shortlist(market: Market, seats: Seating, sort: int) -> None:
    values, spare, lanes = seats.values, seats.spare, seats.shortlist.shape[1]
    # The least of each lane of the values: so many are at most the greatest of these.
    for lane in range(lanes):
        spare[lane] = np.inf
    for first in range(0, len(values) - lanes + 1, lanes):
        for lane in range(lanes):
            value = values[unsigned(first + lane)]
            spare[lane] = value if value < spare[lane] else spare[lane]
    cut, count = -np.inf, 0
    for lane in range(lanes):
        cut = max(cut, spare[lane])
    for value in values:
        if value < cut:
            spare[count] = value
            count += 1
    if count >= lanes:
        cut = select(spare, count, lanes)
    count = 0
    for kind in range(len(values)):
        if values[kind] < cut:
            seats.shortlist[sort, count] = kind
            seats.short_cost[sort, count] = _cost(market, sort, kind)
            count += 1
    seats.shortlist[sort, count], seats.beyond[sort] = NONE, cut


@inlined
def _offer(seats: Seating, node: int, length: float, load: int) -> None:
    reach, heap, counts = seats.reach, seats.heap, seats.counts
    if length >= reach[unsigned(node)] or length >= reach[unsigned(counts[_GOAL])]:
        return
    if reach[node] == np.inf:
        seats.touched[counts[_TOUCHED]] = node
        counts[_TOUCHED] += 1
    reach[node], seats.via[node] = length, load
    if node < len(seats.room) and seats.room[node]:
        counts[_GOAL] = node
        return
    at = seats.place[node]
    if at == NONE:
        at = counts[_HEAP]
        counts[_HEAP] += 1
    while at and length < reach[heap[(at - 1) // 2]]:
        heap[at] = heap[(at - 1) // 2]
        seats.place[heap[at]] = at
        at = (at - 1) // 2
    heap[at], seats.place[node] = node, at


@inlined
def _pop(seats: Seating) -> None:
    reach, heap = seats.reach, seats.heap
    seats.counts[_HEAP] -= 1
    size, top, at = seats.counts[_HEAP], heap[0], 0
    last = heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and reach[heap[child + 1]] < reach[heap[child]]
        if reach[last] <= reach[heap[child]]:
            break
        heap[at], seats.place[heap[child]] = heap[child], at
        at = child
    heap[at], seats.place[last] = last, at
    seats.place[top] = NONE


@routine
def _offer_shortlist(seats: Seating, sort: int, load: int) -> None:
    base, kinds, costs = seats.base[sort], seats.shortlist[sort], seats.short_cost[sort]
    for index in range(len(kinds)):
        kind = kinds[index]
        if kind == NONE:
            break
        _offer(seats, kind, base + costs[index] + seats.rent[unsigned(kind)], load)
    # Always noted as touched, however far, so that `base` is reset.
    node = len(seats.room) + sort
    if seats.reach[node] == np.inf:
        seats.touched[seats.counts[_TOUCHED]] = node
        seats.counts[_TOUCHED] += 1
    if seats.place[node] == NONE:
        seats.reach[node] = 1e308
    _offer(seats, node, base + seats.beyond[sort], load)


@inlined
def _offer_moves(market: Market, seats: Seating, load: int, base: float) -> None:
    sort, home = market.sort[load], market.home[load]
    if home != NONE:
        _offer(seats, home, base + _cost(market, sort, home) + seats.rent[home], load)
    if base + market.toll[load] < seats.base[sort]:
        seats.base[sort] = base + market.toll[load]
        _offer_shortlist(seats, sort, load)


@routine
def _look_beyond(market: Market, seats: Seating, sort: int, load: int, length: float) -> None:
    _price_kinds(market, sort, seats.rent, seats.values)
    base = seats.base[sort]
    if not seats.is_fresh[sort]:
        seats.is_fresh[sort] = True
        _renew_shortlist(market, seats, sort)
        if base + seats.beyond[sort] > length:
            _offer_shortlist(seats, sort, load)
            return
    for kind in range(len(seats.values)):
        _offer(seats, kind, base + seats.values[kind], load)


@routine
def _search(market: Market, seats: Seating, new_load: int, displace: bool) -> bool:
    """Dijkstra's search from a load to the nearest kind with room. False if it finds none."""
    kinds, reach, counts = len(seats.room), seats.reach, seats.counts
    counts[_HEAP], counts[_TOUCHED], counts[_GOAL] = 0, 0, len(reach) - 1
    _offer_moves(market, seats, new_load, 0.0)
    while counts[_HEAP] and reach[seats.heap[0]] < reach[counts[_GOAL]]:
        node = seats.heap[0]
        length = reach[node]
        _pop(seats)
        if node >= kinds:
            _look_beyond(market, seats, node - kinds, seats.via[node], length)
            continue
        if not displace:
            return False
        seats.settled_at[node], reach[node] = length, -np.inf
        load = seats.first_load[node]
        while load != NONE:
            paid = _cost(market, market.sort[load], node) + seats.rent[node]
            paid += 0.0 if market.home[load] == node else market.toll[load]
            _offer_moves(market, seats, load, length - paid)
            load = seats.next_load[load]
    return counts[_GOAL] < kinds


@inlined
def _transfer(seats: Seating, load: int, kind: int) -> int:
    """Move a load into a kind. Returns the kind that it left."""
    left = seats.kind_of[load]
    if left != NONE and seats.first_load[left] == load:
        seats.first_load[left] = seats.next_load[load]
    elif left != NONE:
        before = seats.first_load[left]
        while seats.next_load[before] != load:
            before = seats.next_load[before]
        seats.next_load[before] = seats.next_load[load]
    if load < len(seats.kind_of) - 1:
        seats.kind_of[load], seats.next_load[load] = kind, seats.first_load[kind]
        seats.first_load[kind] = load
    return left


@kernel
def seat(market: Market, seats: Seating, loads: Ints, displace: bool) -> None:
    """Place these loads; without `displace`, only those whose cheapest kind has room."""
    kinds = len(seats.room)
    for load in loads:
        found = _search(market, seats, load, displace)
        kind = seats.counts[_GOAL]
        length = seats.reach[kind]
        for index in range(seats.counts[_TOUCHED]):
            node = seats.touched[index]
            if node >= kinds:
                seats.base[node - kinds], seats.is_fresh[node - kinds] = np.inf, False
            elif found and seats.settled_at[node] < length:
                seats.rent[node] += length - seats.settled_at[node]
            seats.reach[node] = seats.settled_at[node] = np.inf
            seats.place[node] = NONE
        if found:
            seats.room[kind] -= 1
            while kind != NONE:
                kind = _transfer(seats, seats.via[kind], kind)


@kernel
def cheapest(market: Market, rent: Floats, values: Floats, least: Floats) -> None:
    """For each sort its least cost with rent, over every kind. It trusts no shortlist."""
    for sort in range(len(least)):
        _price_kinds(market, sort, rent, values)
        lowest = np.inf
        for value in values:
            lowest = value if value < lowest else lowest
        least[sort] = lowest
