"""Sets of lanes as bits, so that one step of a search passes over 64 of them."""

import numpy as np
from numpy.typing import NDArray

from solver.algorithms.jit.compiled import inlined
from solver.model.rack import Flags

Bitset = NDArray[np.uint64]


def bitset(flags: Flags) -> Bitset:
    """Packs the last axis."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    packed = np.packbits(np.pad(flags, padding), axis=-1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")


@inlined
def bit(rank: int) -> np.uint64:
    return np.uint64(1) << np.uint64(rank & 63)


@inlined
def next_in_both(one: Bitset, other: Bitset, start: int, end: int) -> int:
    """The first member of both sets from `start` on, or `end` if there is none before that."""
    mask = ~(bit(start) - np.uint64(1))
    for word in range(start >> 6, (end + 63) >> 6):
        found = one[word] & other[word] & mask
        if found:
            return min(64 * word + _bit_count(~found & (found - np.uint64(1))), end)
        mask = ~np.uint64(0)
    return end


@inlined
def previous_in_both(one: Bitset, other: Bitset, end: int) -> int:
    """The last member of both sets before `end`, or -1."""
    mask = (bit(end - 1) << np.uint64(1)) - np.uint64(1)
    for word in range((end - 1) >> 6, -1, -1):
        found = one[word] & other[word] & mask
        if found:
            rank = 64 * word - 1
            while found:
                found >>= np.uint64(1)
                rank += 1
            return rank
        mask = ~np.uint64(0)
    return -1


@inlined
def _bit_count(word: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count
