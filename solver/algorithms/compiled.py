"""How kernels are compiled and cached."""

import hashlib
import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

_F = TypeVar("_F", bound=Callable[..., Any])
_HERE = Path(__file__).parent
_CACHE_FOLDER = Path(os.environ.get("NUMBA_CACHE_DIR") or _HERE / "__pycache__") / "kernels"
_IMPORT = re.compile(r"^from solver\.algorithms\.([\w.]+) import", re.MULTILINE)


@cache
def _source_hash(file: str) -> str:
    """Of a kernel's module and of the algorithm modules that it imports, however indirectly."""
    source = Path(file).read_text(encoding="utf-8")
    imported = [_HERE / f"{name.replace('.', '/')}.py" for name in _IMPORT.findall(source)]
    parts = [source, *(_source_hash(str(path)) for path in imported)]
    return hashlib.sha256("".join(parts).encode()).hexdigest()[:12]


class SourceHashLocator:
    """numba's own locators notice a change in a kernel's file, not in the kernels that it calls."""

    def __init__(self, function: Any, file: str) -> None:
        self._line, self._hash = function.__code__.co_firstlineno, _source_hash(file)

    @classmethod
    def from_function(cls, function: Any, file: str) -> "SourceHashLocator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_CACHE_FOLDER / self._hash)

    def ensure_cache_path(self) -> None:
        os.makedirs(self.get_cache_path(), exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._hash

    def get_disambiguator(self) -> str:
        return str(self._line)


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
    outer = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceHashLocator.__name__}"
    try:
        return cast(_F, numba.njit(function, cache=True, **_OPTIONS))
    finally:
        config.CACHE_LOCATOR_CLASSES = outer


def is_cached() -> bool:
    return any(_CACHE_FOLDER.rglob("*.nbi"))


def routine(function: _F) -> _F:
    """A part of other kernels. It needs no entry from Python, which is slow to compile."""
    return register_jitable(**_OPTIONS)(function)


def inlined(function: _F) -> _F:
    """A small routine of hot loops, where passing arrays would cost more than its work."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)
