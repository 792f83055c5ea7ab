"""Runs through put-aways and retrievals in time order, and decides which bins each one uses."""

from typing import NamedTuple

from solver.algorithms.jit.compiled import inlined, kernel, routine, signed
from solver.algorithms.randomness import Stream, below
from solver.algorithms.replay.bitsets import Bitset, bit, next_in_both, previous_in_both
from solver.algorithms.replay.masses import (
    Masses,
    Milligrams,
    add_mass,
    last_needed_removal,
)
from solver.algorithms.replay.occupancy import (
    Lanes,
    Ranking,
    Room,
    Rows,
    nearest_open_bin,
    open_bin,
    set_holder,
)
from solver.model.rack import NONE, Flags, Ints

# In place of the cell of a load that has left.
GONE = -2
# How a lane is chosen. FIRST_FREE is as quick as SPREAD in a plain rack, but ignores the aisles.
RANDOM, FIRST_FREE, SPREAD = 0, 1, 2
# After this many draws that hit no open lane, counting the open lanes is quicker.
_MOST_DRAWS = 40


class Stock(NamedTuple):
    """By load."""

    cell: Ints  # NONE before it arrives or if it found no bin, and GONE once it has left
    sku: Ints
    mass: Milligrams  # empty without limits on beams or bays


class Ages(NamedTuple):
    """Each SKU's loads from the oldest on, without those that a retrieval names by their pallet.

    Only a double-deep rack needs them, since there the rule decides which load leaves.
    """

    oldest: Ints  # by SKU
    younger: Ints  # by load
    is_named: Flags  # by load


class Policy(NamedTuple):
    """What the put-away rule knows."""

    ranking: Ranking
    rank: Ints  # by cell, that of its lane
    allowed: Bitset  # by kind of load, the lanes in which it may use a bin
    kind: Ints  # by SKU
    first_rank: Ints  # by SKU: where its class begins
    loads_in_aisle: Ints  # by SKU and aisle
    last_put_away: Ints  # by aisle
    choice: int


class Steps(NamedTuple):
    """By movement. The kernel fills all from `cell` on, and corrects `load`."""

    is_putaway: Flags
    named: Ints  # the cell to use if possible; empty unless the rule follows the log
    load: Ints
    cell: Ints  # NONE if the load has no bin
    # These two are empty in a single-deep rack. A load that is moved within its lane waits at the
    # I/O point meanwhile, because its aisle has no open bin for it.
    moved_load: Ints
    moved_to: Ints
    after: Ints  # the latest step that makes room for its mass; empty without limits


@kernel
def put_away(
    lanes: Lanes,
    room: Room,
    rows: Rows,
    masses: Masses,
    stock: Stock,
    ages: Ages,
    policy: Policy,
    in_rack: Ints,
    steps: Steps,
    stream: Stream,
) -> None:
    """Starts from an empty rack, and first puts the loads `in_rack` in their cells of `stock`."""
    is_deep, has_limits = len(lanes.rear) > 0, len(masses.supports) > 0
    for step in range(-len(in_rack), len(steps.load)):
        is_putaway = step < 0 or steps.is_putaway[step]
        load = signed(in_rack[step] if step < 0 else steps.load[step])
        named = signed(steps.named[step]) if step >= 0 and len(steps.named) else NONE
        if is_deep and not is_putaway:
            load = steps.load[step] = _leaving_load(lanes, stock, ages, policy.rank, load, named)
        if is_putaway and step >= 0:
            cell = _arrival_bin(lanes, room, masses, stock, policy, load, named, stream)
        else:
            cell = signed(stock.cell[load])
        if step >= 0:
            steps.cell[step] = cell
        if cell == NONE:
            stock.cell[load] = NONE if is_putaway else GONE
            continue

        # A retrieval from behind another load has three changes: that load is taken out, the
        # wanted one leaves, and the first is set down again.
        own_rank, moved, target = signed(policy.rank[cell]), NONE, NONE
        front = signed(lanes.front[own_rank])
        if not is_putaway and cell != front:
            moved = signed(lanes.holder[front])
        for change in range(1 if moved == NONE else 3):
            one, place, arrives = load, cell, is_putaway
            if moved != NONE and change == 0:
                one, place = moved, front
            elif moved != NONE and change == 2:
                one, place, arrives = moved, target, True
            sku, rank = stock.sku[one], signed(policy.rank[place])
            mass = stock.mass[one] if has_limits else 0
            set_holder(lanes, room, rows, stock.sku, rank, place, one if arrives else NONE)
            stock.cell[one] = place if arrives else GONE
            policy.loads_in_aisle[sku, policy.ranking.aisle[rank]] += 1 if arrives else -1
            if has_limits:
                add_mass(masses, place, mass if arrives else -mass, max(step, NONE))
            if moved != NONE and change == 0:
                target = nearest_open_bin(lanes, masses, rows, rank, policy.kind[sku], mass)
            elif moved != NONE and change == 1 and target == NONE:
                mass = stock.mass[moved] if has_limits else 0
                target = open_bin(lanes, masses, rank, policy.kind[stock.sku[moved]], mass, NONE)
                target = front if target == NONE else target

        if moved != NONE:
            steps.moved_load[step], steps.moved_to[step] = moved, target
        if is_putaway and step >= 0:
            policy.last_put_away[policy.ranking.aisle[own_rank]] = step
            if has_limits:
                steps.after[step] = last_needed_removal(masses, cell)


@kernel
def find_bins_aside(
    lanes: Lanes,
    rows: Rows,
    masses: Masses,
    ranks: Ints,
    kinds: Ints,
    mass_of: Milligrams,
    to: Ints,
) -> None:
    """For the front load of each of these lanes, the bin that it would be relocated to."""
    for turn in range(len(ranks)):
        rank, mass = signed(ranks[turn]), mass_of[turn]
        front = signed(lanes.front[rank])
        if len(masses.supports):
            add_mass(masses, front, -mass, signed(turn))
        to[turn] = nearest_open_bin(lanes, masses, rows, rank, kinds[turn], mass)
        if len(masses.supports):
            add_mass(masses, front, mass, signed(turn))


@inlined
def _leaving_load(lanes: Lanes, stock: Stock, ages: Ages, rank: Ints, load: int, named: int) -> int:
    """The named pallet, or else the SKU's oldest load or one of the same SKU in front of that."""
    if ages.is_named[load]:
        return load
    sku = stock.sku[load]
    while stock.cell[ages.oldest[sku]] == GONE:
        ages.oldest[sku] = ages.younger[ages.oldest[sku]]
    load = ages.oldest[sku]
    for turn in range(2):
        cell = stock.cell[load] if turn else named
        if cell != NONE:
            other = lanes.holder[lanes.front[rank[cell]] if turn else cell]
            if other != NONE and stock.sku[other] == sku and not ages.is_named[other]:
                load = other
    return load


@inlined
def _arrival_bin(
    lanes: Lanes,
    room: Room,
    masses: Masses,
    stock: Stock,
    policy: Policy,
    load: int,
    named: int,
    stream: Stream,
) -> int:
    sku, mass = stock.sku[load], stock.mass[load] if len(stock.mass) else 0
    kind, first = policy.kind[sku], signed(policy.first_rank[sku])
    if named != NONE and lanes.holder[lanes.front[policy.rank[named]]] == NONE:
        cell = open_bin(lanes, masses, signed(policy.rank[named]), kind, mass, named)
        if cell != NONE:
            return cell

    fills_lanes, best = len(room.first_half_full) > 0, NONE
    rank = signed(room.first_half_full[sku]) if fills_lanes else NONE
    while rank != NONE:
        # As for any lane: the quickest from the SKU's class on, or else the slowest before that.
        is_better = best == NONE or (first <= rank < best if best >= first else rank > best)
        if is_better and open_bin(lanes, masses, rank, kind, mass, NONE) != NONE:
            best = rank
        rank = signed(room.next_half_full[rank])

    for turn in range(0 if fills_lanes else 1, 2):
        if best == NONE:
            free, allowed = room.any_room if turn else room.empty, policy.allowed[kind]
            if policy.choice == RANDOM:
                best = _random_lane(lanes, masses, free, allowed, kind, mass, stream)
            else:
                best = _quickest_lane(lanes, masses, free, allowed, policy, sku, mass)
    return NONE if best == NONE else open_bin(lanes, masses, best, kind, mass, NONE)


@inlined
def _quickest_lane(
    lanes: Lanes, masses: Masses, free: Bitset, allowed: Bitset, policy: Policy, sku: int, mass: int
) -> int:
    kind, first, ranking = policy.kind[sku], signed(policy.first_rank[sku]), policy.ranking
    rank = _next_open(lanes, masses, free, allowed, kind, mass, first, len(lanes.front))
    if rank == NONE:
        rank = previous_in_both(free, allowed, first)
        while rank != NONE and open_bin(lanes, masses, rank, kind, mass, NONE) == NONE:
            rank = previous_in_both(free, allowed, rank)
    if rank == NONE or policy.choice == FIRST_FREE:
        return rank

    # The aisle with the fewest loads of this SKU, and then the one that has waited the longest.
    held, waited = policy.loads_in_aisle[sku], policy.last_put_away
    best, start, end = NONE, signed(ranking.tier_start[rank]), signed(ranking.tier_end[rank])
    while True:
        rank = _next_open(lanes, masses, free, allowed, kind, mass, start, end)
        if rank == NONE:
            return best
        aisle, rival = ranking.aisle[rank], ranking.aisle[best]
        if (
            best == NONE
            or held[aisle] < held[rival]
            or (held[aisle] == held[rival] and waited[aisle] < waited[rival])
        ):
            best = rank
        start = signed(ranking.aisle_end[rank])


@inlined
def _next_open(
    lanes: Lanes,
    masses: Masses,
    free: Bitset,
    allowed: Bitset,
    kind: int,
    mass: int,
    start: int,
    end: int,
) -> int:
    """The first lane from `start` to before `end` that has a bin for the load."""
    is_plain = not len(lanes.rear) and not len(masses.supports)
    while True:
        rank = next_in_both(free, allowed, start, end)
        if rank == end:
            return NONE
        if is_plain or open_bin(lanes, masses, rank, kind, mass, NONE) != NONE:
            return rank
        start = rank + 1


@routine
def _random_lane(
    lanes: Lanes,
    masses: Masses,
    free: Bitset,
    allowed: Bitset,
    kind: int,
    mass: int,
    stream: Stream,
) -> int:
    count = len(lanes.front)
    for _ in range(_MOST_DRAWS):
        rank = below(stream, count)
        is_free = free[rank >> 6] & allowed[rank >> 6] & bit(rank)
        if is_free and open_bin(lanes, masses, rank, kind, mass, NONE) != NONE:
            return rank
    # The first pass counts the open lanes, and the second stops at the one that was drawn.
    drawn = NONE
    for turn in range(2):
        rank, passed = NONE, 0
        while True:
            rank = _next_open(lanes, masses, free, allowed, kind, mass, rank + 1, count)
            if rank == NONE:
                break
            if passed == drawn:
                return rank
            passed += 1
        if not turn:
            drawn = below(stream, passed)
    return NONE
