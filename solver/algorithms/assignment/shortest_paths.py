"""Assigns loads to kinds of cell by successive shortest augmenting paths, without a cost matrix.

Cells of one kind have the same costs and admit the same loads. Every assigned load is in its
cheapest kind, price included. Prices only rise, so a shortlist of a load's cheapest kinds stays
valid until a search reaches the cost of the best kind that is not on it. Only then are all kinds
scanned again.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.algorithms.selection import select
from solver.model.loads import NONE
from solver.model.rack import Flags, Floats, Ints

# A longer list slows every search, and a shorter one has to be renewed more often.
_SHORTLIST = 24


class Network(NamedTuple):
    """The costs. Loads of one type cost the same everywhere, apart from the penalty for moving.

    The last load and type are a dummy, which costs nothing and stands for all empty cells.
    """

    time: Floats  # by kind
    height: Floats
    limit: Floats
    admits: Flags  # by zone and kind
    per_second: Floats  # by load type
    per_metre: Floats
    mass: Floats
    zone: Ints
    load_type: Ints  # by load
    home: Ints  # a kind that admits the load, or NONE
    penalties: Floats


class PartialAssignment(NamedTuple):
    kind_of: Ints
    next_load: Ints  # the loads of a kind are a linked list
    first_load: Ints
    room: Ints
    prices: Floats
    shortlist: Ints  # by load type: kinds, ended by NONE
    short_cost: Floats
    beyond: Floats  # no kind off the shortlist costs less, price included
    # The current search. Its nodes are the kinds, then one per load type for all other kinds.
    distance: Floats
    via: Ints
    base: Floats  # by load type: a path's length without the cost and price of its last step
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


def empty_matching(network: Network, room: np.ndarray, prices: Floats) -> PartialAssignment:
    loads, kinds, load_types = len(network.load_type), len(room), len(network.zone)
    # One more node, never reached, is the goal until there is one.
    nodes = kinds + load_types + 1

    def nones(*shape: int) -> Ints:
        return np.full(shape, NONE, dtype=np.int32)

    return PartialAssignment(
        kind_of=nones(loads),
        next_load=nones(loads),
        first_load=nones(kinds),
        room=room.astype(np.int32),
        prices=prices.copy(),
        shortlist=nones(load_types, _SHORTLIST + 1),
        short_cost=np.zeros((load_types, _SHORTLIST)),
        beyond=np.full(load_types, -1e300),
        distance=np.full(nodes, np.inf),
        via=nones(nodes),
        base=np.full(load_types, np.inf),
        is_fresh=np.zeros(load_types, dtype=bool),
        heap=nones(nodes),
        place=nones(nodes),
        touched=nones(nodes),
        settled_at=np.full(nodes, np.inf),
        counts=nones(3),
        values=np.zeros(kinds),
        spare=np.zeros(max(kinds, _SHORTLIST + 1)),
    )


@inlined
def _cost(network: Network, load_type: int, kind: int) -> float:
    return (
        network.per_second[load_type] * network.time[kind]
        + network.per_metre[load_type] * network.height[kind]
    )


@routine
def _price_kinds(network: Network, load_type: int, prices: Floats, values: Floats) -> None:
    per_second, per_metre, mass = (
        network.per_second[load_type],
        network.per_metre[load_type],
        network.mass[load_type],
    )
    time, height, limit = network.time, network.height, network.limit
    admits = network.admits[network.zone[load_type]]
    for kind in range(len(values)):
        value = per_second * time[kind] + per_metre * height[kind] + prices[kind]
        values[kind] = value if admits[kind] & (mass <= limit[kind]) else np.inf


@routine
def _renew_shortlist(network: Network, matching: PartialAssignment, load_type: int) -> None:
    values, spare, lanes = matching.values, matching.spare, matching.shortlist.shape[1]
    # Split the values into lanes. At least `lanes` values are at most the largest lane minimum.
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
            matching.shortlist[load_type, count] = kind
            matching.short_cost[load_type, count] = _cost(network, load_type, kind)
            count += 1
    matching.shortlist[load_type, count], matching.beyond[load_type] = NONE, cut


@inlined
def _relax(matching: PartialAssignment, node: int, length: float, load: int) -> None:
    distance, heap, counts = matching.distance, matching.heap, matching.counts
    if length >= distance[unsigned(node)] or length >= distance[unsigned(counts[_GOAL])]:
        return
    if distance[node] == np.inf:
        matching.touched[counts[_TOUCHED]] = node
        counts[_TOUCHED] += 1
    distance[node], matching.via[node] = length, load
    if node < len(matching.room) and matching.room[node]:
        counts[_GOAL] = node
        return
    at = matching.place[node]
    if at == NONE:
        at = counts[_HEAP]
        counts[_HEAP] += 1
    while at and length < distance[heap[(at - 1) // 2]]:
        heap[at] = heap[(at - 1) // 2]
        matching.place[heap[at]] = at
        at = (at - 1) // 2
    heap[at], matching.place[node] = node, at


@inlined
def _pop(matching: PartialAssignment) -> None:
    distance, heap = matching.distance, matching.heap
    matching.counts[_HEAP] -= 1
    size, top, at = matching.counts[_HEAP], heap[0], 0
    last = heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]
        if distance[last] <= distance[heap[child]]:
            break
        heap[at], matching.place[heap[child]] = heap[child], at
        at = child
    heap[at], matching.place[last] = last, at
    matching.place[top] = NONE


@routine
def _relax_shortlist(matching: PartialAssignment, load_type: int, load: int) -> None:
    base, kinds, costs = (
        matching.base[load_type],
        matching.shortlist[load_type],
        matching.short_cost[load_type],
    )
    for index in range(len(kinds)):
        kind = kinds[index]
        if kind == NONE:
            break
        _relax(matching, kind, base + costs[index] + matching.prices[unsigned(kind)], load)
    # Always noted as touched, however far, so that `base` is reset.
    node = len(matching.room) + load_type
    if matching.distance[node] == np.inf:
        matching.touched[matching.counts[_TOUCHED]] = node
        matching.counts[_TOUCHED] += 1
    if matching.place[node] == NONE:
        matching.distance[node] = 1e308
    _relax(matching, node, base + matching.beyond[load_type], load)


@inlined
def _relax_moves(network: Network, matching: PartialAssignment, load: int, base: float) -> None:
    load_type, home = network.load_type[load], network.home[load]
    if home != NONE:
        _relax(matching, home, base + _cost(network, load_type, home) + matching.prices[home], load)
    if base + network.penalties[load] < matching.base[load_type]:
        matching.base[load_type] = base + network.penalties[load]
        _relax_shortlist(matching, load_type, load)


@routine
def _relax_all_kinds(
    network: Network, matching: PartialAssignment, load_type: int, load: int, length: float
) -> None:
    _price_kinds(network, load_type, matching.prices, matching.values)
    base = matching.base[load_type]
    if not matching.is_fresh[load_type]:
        matching.is_fresh[load_type] = True
        _renew_shortlist(network, matching, load_type)
        if base + matching.beyond[load_type] > length:
            _relax_shortlist(matching, load_type, load)
            return
    for kind in range(len(matching.values)):
        _relax(matching, kind, base + matching.values[kind], load)


@routine
def _dijkstra(network: Network, matching: PartialAssignment, new_load: int, displace: bool) -> bool:
    """The shortest path from a load to a kind with a free cell. False if there is none."""
    kinds, distance, counts = len(matching.room), matching.distance, matching.counts
    counts[_HEAP], counts[_TOUCHED], counts[_GOAL] = 0, 0, len(distance) - 1
    _relax_moves(network, matching, new_load, 0.0)
    while counts[_HEAP] and distance[matching.heap[0]] < distance[counts[_GOAL]]:
        node = matching.heap[0]
        length = distance[node]
        _pop(matching)
        if node >= kinds:
            _relax_all_kinds(network, matching, node - kinds, matching.via[node], length)
            continue
        if not displace:
            return False
        matching.settled_at[node], distance[node] = length, -np.inf
        load = matching.first_load[node]
        while load != NONE:
            paid = _cost(network, network.load_type[load], node) + matching.prices[node]
            paid += 0.0 if network.home[load] == node else network.penalties[load]
            _relax_moves(network, matching, load, length - paid)
            load = matching.next_load[load]
    return counts[_GOAL] < kinds


@inlined
def _transfer(matching: PartialAssignment, load: int, kind: int) -> int:
    """Move a load into a kind. Returns the kind that it left."""
    left = matching.kind_of[load]
    if left != NONE and matching.first_load[left] == load:
        matching.first_load[left] = matching.next_load[load]
    elif left != NONE:
        before = matching.first_load[left]
        while matching.next_load[before] != load:
            before = matching.next_load[before]
        matching.next_load[before] = matching.next_load[load]
    if load < len(matching.kind_of) - 1:
        matching.kind_of[load], matching.next_load[load] = kind, matching.first_load[kind]
        matching.first_load[kind] = load
    return left


@kernel
def augment(network: Network, matching: PartialAssignment, loads: Ints, displace: bool) -> None:
    """Assigns these loads. Without `displace`, only those whose cheapest kind has a free cell."""
    kinds = len(matching.room)
    for load in loads:
        found = _dijkstra(network, matching, load, displace)
        kind = matching.counts[_GOAL]
        length = matching.distance[kind]
        for index in range(matching.counts[_TOUCHED]):
            node = matching.touched[index]
            if node >= kinds:
                matching.base[node - kinds], matching.is_fresh[node - kinds] = np.inf, False
            elif found and matching.settled_at[node] < length:
                matching.prices[node] += length - matching.settled_at[node]
            matching.distance[node] = matching.settled_at[node] = np.inf
            matching.place[node] = NONE
        if found:
            matching.room[kind] -= 1
            while kind != NONE:
                kind = _transfer(matching, matching.via[kind], kind)


@kernel
def least_costs(network: Network, prices: Floats, values: Floats, least: Floats) -> None:
    """Each load type's least cost with prices. It scans all kinds, to check the shortlists."""
    for load_type in range(len(least)):
        _price_kinds(network, load_type, prices, values)
        lowest = np.inf
        for value in values:
            lowest = value if value < lowest else lowest
        least[load_type] = lowest
