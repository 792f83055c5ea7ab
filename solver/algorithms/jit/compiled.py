"""How kernels are compiled. numba's private options are used here and nowhere else.

Every kernel's cache is keyed by this file's text, so a change here compiles them all again.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba.extending import register_jitable

from solver.algorithms.jit.kernel_cache import cached_njit

_F = TypeVar("_F", bound=Callable[..., Any])

# No fastmath, so that sums round alike on every processor. Without numba's runtime (_nrt) a kernel
# cannot allocate, but neither does it count references to each array, which costs tenfold here.
OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}

# An index that cannot be negative spares numba's wrap-around check on every access.
unsigned: Any = np.uint32
signed: Any = np.int64


def kernel(function: _F) -> _F:
    """Compile on first use, and keep the result on disk."""
    return cast(_F, cached_njit(function, OPTIONS))


def routine(function: _F) -> _F:
    """A part of other kernels. It needs no entry from Python, which is slow to compile."""
    return register_jitable(**OPTIONS)(function)


def inlined(function: _F) -> _F:
    """A small routine of hot loops, where passing arrays would cost more than its work."""
    return register_jitable(forceinline=True, **OPTIONS)(function)
