"""The rack's lanes, what stands in them, and which bin of a lane a load can take.

Lanes are numbered by rank, the quickest first. In a single-deep rack each bin is a lane.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, routine, signed
from solver.algorithms.replay.bitsets import Bitset, bit, bitset
from solver.algorithms.replay.compiled_trips import run_time
from solver.algorithms.replay.masses import Masses, carries
from solver.algorithms.replay.trips import Runs
from solver.model.rack import NONE, Flags, Ints, Rack

# Travel times that agree to this many decimals are equal.
_TIME_DECIMALS = 9


class Ranking(NamedTuple):
    """By rank. A tier is a range of equally quick lanes, which are sorted by aisle within it."""

    aisle: Ints
    tier_start: Ints
    tier_end: Ints
    aisle_end: Ints  # where the lanes of this aisle end within the tier


class Lanes(NamedTuple):
    front: Ints  # by rank, the cell
    rear: Ints  # the same, and empty in a single-deep rack
    holder: Ints  # by cell: the load, or NONE
    allowed: Flags  # by kind of load and cell


class Rows(NamedTuple):
    """The lanes by their position, for relocations. A row is counted over all aisles."""

    runs: Runs
    of_lane: Ints  # by rank
    lanes: Ints  # by row: the ranks on both sides and all levels
    with_room: Ints  # by row: how many of them have an empty front bin


class Room(NamedTuple):
    """The lanes that can take a load. In a half-full lane only the rear bin holds one."""

    any_room: Bitset
    empty: Bitset
    first_half_full: Ints  # by the SKU in the rear bin; empty unless the rule fills lanes by SKU
    next_half_full: Ints  # by rank


def ranked_lanes(rack: Rack) -> tuple[Ranking, Ints]:
    """With each lane's front cell."""
    front = np.flatnonzero(~rack.is_rear).astype(np.int32)
    tier = np.unique(rack.travel_times[front].round(_TIME_DECIMALS), return_inverse=True)[1]
    order = np.lexsort((rack.aisle_of[front], tier))
    tier, aisle = tier[order], rack.aisle_of[front[order]]
    run = tier * rack.aisles + aisle
    ranking = Ranking(
        aisle,
        np.searchsorted(tier, tier).astype(np.int32),
        np.searchsorted(tier, tier, "right").astype(np.int32),
        np.searchsorted(run, run, "right").astype(np.int32),
    )
    return ranking, front[order]


def empty_rows(rack: Rack, runs: Runs, front: Ints) -> Rows:
    """A single-deep rack has no relocations, and gets no rows."""
    front = front if rack.depth > 1 else front[:0]
    row = rack.aisle_of[front] * np.int32(rack.rows) + runs.row[front]
    lanes = np.argsort(row, kind="stable").astype(np.int32).reshape(-1, 2 * rack.levels)
    with_room = np.full(len(lanes), 2 * rack.levels, dtype=np.int32)
    return Rows(runs, row, lanes, with_room)


def all_room(lanes: int, skus: int) -> Room:
    everywhere = bitset(np.ones(lanes, dtype=bool))
    first, following = (np.full(count, NONE, dtype=np.int32) for count in (skus, lanes))
    return Room(everywhere, everywhere.copy(), first, following)


@inlined
def open_bin(lanes: Lanes, masses: Masses, rank: int, kind: int, mass: int, named: int) -> int:
    """The bin that a load takes in a lane whose front bin is empty: the rear one if it can.

    NONE if it may take neither. The cell `named` is exempt from all rules but the masses.
    """
    for depth in range(1 if len(lanes.rear) else 0, -1, -1):
        cell = signed(lanes.rear[rank] if depth else lanes.front[rank])
        is_allowed = lanes.holder[cell] == NONE and (lanes.allowed[kind, cell] or cell == named)
        if is_allowed and (not len(masses.supports) or carries(masses, cell, mass)):
            return cell
    return NONE


@routine
def nearest_open_bin(
    lanes: Lanes, masses: Masses, rows: Rows, rank: int, kind: int, mass: int
) -> int:
    """Where the front load of this lane is relocated to. NONE if its aisle has no bin for it."""
    origin, runs = lanes.front[rank], rows.runs
    own_row, best, best_front, least = runs.row[origin], NONE, NONE, np.inf
    for turn in range(1, 2 * len(runs.along)):
        apart = turn >> 1
        if runs.along[apart] > least:
            break
        shift = apart if turn & 1 else -apart
        row = rows.of_lane[rank] + shift
        if not 0 <= own_row + shift < len(runs.along) or not rows.with_room[row]:
            continue
        for place in range(rows.lanes.shape[1]):
            other = signed(rows.lanes[row, place])
            front = signed(lanes.front[other])
            if other == rank or lanes.holder[front] != NONE:
                continue
            time = run_time(runs, origin, front)
            if time < least or (time == least and front < best_front):
                cell = open_bin(lanes, masses, other, kind, mass, NONE)
                if cell != NONE:
                    best, best_front, least = cell, front, time
    return best


@inlined
def set_holder(
    lanes: Lanes, room: Room, rows: Rows, sku_of: Ints, rank: int, cell: int, load: int
) -> None:
    """Puts a load into a cell of this lane, or empties the cell if `load` is NONE."""
    word, front, holder = rank >> 6, lanes.front[rank], lanes.holder
    if cell == front:
        room.any_room[word] ^= bit(rank)
    if not len(lanes.rear):
        holder[cell] = load
        return

    rear, lists_lanes = lanes.rear[rank], len(room.first_half_full) > 0
    if lists_lanes and holder[front] == NONE and holder[rear] != NONE:
        sku, following = sku_of[holder[rear]], room.next_half_full
        before = room.first_half_full[sku]
        if before == rank:
            room.first_half_full[sku] = following[rank]
        else:
            while following[before] != rank:
                before = following[before]
            following[before] = following[rank]
    holder[cell] = load
    if cell == front:
        rows.with_room[rows.of_lane[rank]] += 1 if load == NONE else -1
    room.empty[word] &= ~bit(rank)
    if holder[front] == NONE and holder[rear] == NONE:
        room.empty[word] |= bit(rank)
    elif lists_lanes and holder[front] == NONE:
        sku = sku_of[holder[rear]]
        room.next_half_full[rank], room.first_half_full[sku] = room.first_half_full[sku], rank
