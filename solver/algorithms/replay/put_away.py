"""Runs through put-aways and retrievals in time order, and chooses a bin for each put-away.

Bins are numbered by rank, the quickest first. Sets of bins are bitsets over the ranks, so that one
step of a search passes over 64 bins.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.algorithms.jit.compiled import inlined, kernel, routine, signed
from solver.algorithms.randomness import Stream, below, streams
from solver.model.rack import Flags, Ints

Bitset = NDArray[np.uint64]
NO_BIN = -1
# How a bin is chosen. FIRST_FREE gives the same travel as SPREAD, but ignores the aisles.
RANDOM, FIRST_FREE, SPREAD = 0, 1, 2
# After this many draws that hit no free bin, counting the free bins is quicker.
_MOST_DRAWS = 40


class RankedBins(NamedTuple):
    """By rank. A tier is a range of equally quick bins, which are sorted by aisle within it."""

    aisle: Ints
    tier_start: Ints
    tier_end: Ints
    aisle_end: Ints  # where the bins of this aisle end within the tier
    allowed: Bitset  # a row for each kind of load


class Arrivals(NamedTuple):
    """What the rule knows about the loads."""

    sku: Ints  # by load
    wanted: Ints  # by load: a bin to take if it is free, or NO_BIN
    kind: Ints  # by SKU
    first_rank: Ints  # by SKU: where its class begins


class Occupancy(NamedTuple):
    rank: Ints  # by load
    free: Bitset
    loads_in_aisle: Ints  # by SKU and aisle
    last_put_away: Ints  # by aisle


def bitset(flags: Flags) -> Bitset:
    """Packs the last axis."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    packed = np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")


@kernel
def put_away(
    bins: RankedBins,
    arrivals: Arrivals,
    now: Occupancy,
    loads: Ints,
    is_putaway: Flags,
    choice: int,
    stream: Stream,
) -> None:
    """Updates `now`. A load for which no allowed bin is free gets the rank NO_BIN."""
    for step in range(len(loads)):
        load = loads[step]
        sku = arrivals.sku[load]
        if is_putaway[step]:
            rank = signed(arrivals.wanted[load])
            if rank == NO_BIN or not now.free[rank >> 6] & _bit(rank):
                rank = _choose(bins, arrivals, now, sku, choice, stream)
            now.rank[load] = rank
            if rank != NO_BIN:
                now.free[rank >> 6] &= ~_bit(rank)
                now.loads_in_aisle[sku, bins.aisle[rank]] += 1
                now.last_put_away[bins.aisle[rank]] = step
        elif now.rank[load] != NO_BIN:
            rank = signed(now.rank[load])
            now.free[rank >> 6] |= _bit(rank)
            now.loads_in_aisle[sku, bins.aisle[rank]] -= 1


@routine
def _choose(
    bins: RankedBins, arrivals: Arrivals, now: Occupancy, sku: int, choice: int, stream: Stream
) -> int:
    allowed, count = bins.allowed[arrivals.kind[sku]], len(bins.aisle)
    if choice == RANDOM:
        return _random_free(now.free, allowed, count, stream)
    first = signed(arrivals.first_rank[sku])
    rank = _next_free(now.free, allowed, first, count)
    if rank == NO_BIN:
        rank = _last_free(now.free, allowed, first)
    if rank == NO_BIN or choice == FIRST_FREE:
        return rank

    # The aisle with the fewest loads of this SKU, and then the one that has waited the longest.
    held, end = now.loads_in_aisle[sku], signed(bins.tier_end[rank])
    best = rank = _next_free(now.free, allowed, signed(bins.tier_start[rank]), end)
    while rank != NO_BIN:
        aisle, rival = bins.aisle[rank], bins.aisle[best]
        if held[aisle] < held[rival] or (
            held[aisle] == held[rival] and now.last_put_away[aisle] < now.last_put_away[rival]
        ):
            best = rank
        rank = _next_free(now.free, allowed, signed(bins.aisle_end[rank]), end)
    return best


@inlined
def _next_free(free: Bitset, allowed: Bitset, start: int, end: int) -> int:
    """The first free, allowed rank from `start` to before `end`."""
    mask = ~(_bit(start) - np.uint64(1))
    for word in range(start >> 6, (end + 63) >> 6):
        found = free[word] & allowed[word] & mask
        if found:
            rank = 64 * word + _lowest_bit(found)
            return rank if rank < end else NO_BIN
        mask = ~np.uint64(0)
    return NO_BIN


@routine
def _last_free(free: Bitset, allowed: Bitset, end: int) -> int:
    """The last free, allowed rank, given that there is none from `end` on."""
    for word in range((end - 1) >> 6, -1, -1):
        found = free[word] & allowed[word]
        if found:
            return 64 * word + _nth_bit(found, _bit_count(found) - 1)
    return NO_BIN


@routine
def _random_free(free: Bitset, allowed: Bitset, count: int, stream: Stream) -> int:
    for _ in range(_MOST_DRAWS):
        rank = below(stream, count)
        if free[rank >> 6] & allowed[rank >> 6] & _bit(rank):
            return rank
    choices = 0
    for word in range(len(free)):
        choices += _bit_count(free[word] & allowed[word])
    skip = below(stream, choices)
    for word in range(len(free)):
        found = free[word] & allowed[word]
        if skip < _bit_count(found):
            return 64 * word + _nth_bit(found, skip)
        skip -= _bit_count(found)
    return NO_BIN


@inlined
def _bit(rank: int) -> np.uint64:
    return np.uint64(1) << np.uint64(rank & 63)


@inlined
def _bit_count(word: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@inlined
def _lowest_bit(word: np.uint64) -> int:
    return _bit_count(~word & (word - np.uint64(1)))


@inlined
def _nth_bit(word: np.uint64, skip: int) -> int:
    for _ in range(skip):
        word &= word - np.uint64(1)
    return _lowest_bit(word)


def exercise() -> None:
    """Compiles or loads the kernel, on one bin and one load."""
    zero, one, anywhere = np.zeros(1, np.int32), np.ones(1, np.int32), np.ones((1, 1), bool)
    bins = RankedBins(zero, zero, one, one, bitset(anywhere))
    now = Occupancy(zero.copy(), bitset(anywhere[0]), np.zeros((1, 1), np.int32), zero.copy())
    arrivals = Arrivals(zero, zero, zero, zero)
    put_away(bins, arrivals, now, zero, anywhere[0], SPREAD, streams(0, 1)[0])
