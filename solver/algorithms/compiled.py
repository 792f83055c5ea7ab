"""How kernels are compiled and cached."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

_F = TypeVar("_F", bound=Callable[..., Any])
_HERE = Path(__file__).parent


def _cache_folder() -> Path:
    # numba notices a change in a kernel's own file only, not in the kernels that it calls.
    sources = b"".join(path.read_bytes() for path in sorted(_HERE.rglob("*.py")))
    base = Path(os.environ.get("NUMBA_CACHE_DIR") or _HERE / "__pycache__")
    return base / f"kernels-{hashlib.sha256(sources).hexdigest()[:12]}"


_CACHE_FOLDER = _cache_folder()


# No fastmath, so that sums round alike on every processor. Without numba's runtime (_nrt) a kernel
# cannot allocate, but neither does it count references to each array, which costs tenfold here.
_OPTIONS: dict[str, Any] = {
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
    config: Any = numba.config
    outer, config.CACHE_DIR = config.CACHE_DIR, str(_CACHE_FOLDER)
    try:
        return cast(_F, numba.njit(function, cache=True, **_OPTIONS))
    finally:
        config.CACHE_DIR = outer


def is_cached() -> bool:
    return any(_CACHE_FOLDER.rglob("*.nbi"))


def routine(function: _F) -> _F:
    """A part of other kernels. It needs no entry from Python, which is slow to compile."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: _F) -> _F:
    """A small routine of hot loops, where passing arrays would cost more than its work."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)
