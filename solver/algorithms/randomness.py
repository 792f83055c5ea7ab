"""SplitMix64 streams. Each population or chain owns one, so threads cannot affect a result."""

import numpy as np
from numpy.typing import NDArray

from solver.algorithms.jit.compiled import inlined, signed

Stream = NDArray[np.uint64]

# Each state has its own cache line, because neighbouring streams run on different cores.
_STREAM_WORDS = 16


def streams(seed: int, count: int) -> NDArray[np.uint64]:
    """`count` independent streams, one per row."""
    states = np.zeros((count, _STREAM_WORDS), dtype=np.uint64)
    states[:, 0] = np.random.SeedSequence(seed).generate_state(count, np.uint64)
    return states


@inlined
def bits(stream: Stream) -> np.uint64:
    state = stream[0] + np.uint64(0x9E3779B97F4A7C15)
    stream[0] = state
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@inlined
def below(stream: Stream, bound: int) -> int:
    """A whole number from 0 to bound - 1."""
    return signed(((bits(stream) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@inlined
def uniform(stream: Stream) -> float:
    return float(signed(bits(stream) >> np.uint64(11))) * 2.0**-53
