"""Caches for users' data, which a server must not keep for long. docs/team.md states the times.

Nothing here runs by itself: the server calls `forget_expired` every few seconds.
"""

import threading
import time
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, Generic, TypeVar, cast

from cachetools import TTLCache

CACHE_SECONDS = 600

_Value = TypeVar("_Value")
_Function = TypeVar("_Function", bound=Callable[..., Any])
_stores: list["ExpiringStore[Any]"] = []
_cached_functions: list[Any] = []
_functions_cleared_at = time.monotonic()


def _now() -> float:
    return time.monotonic()


class ExpiringStore(Generic[_Value]):
    """Holds up to `size` values, each until `seconds` after it was last set or touched."""

    def __init__(self, size: float, seconds: float = CACHE_SECONDS) -> None:
        self._values: TTLCache[Hashable, _Value] = TTLCache(size, seconds, _now)
        self._lock = threading.RLock()
        _stores.append(self)

    def get(self, key: Hashable) -> _Value | None:
        with self._lock:
            return self._values.get(key)

    def set(self, key: Hashable, value: _Value) -> None:
        with self._lock:
            self._values[key] = value

    def add(self, key: Hashable, value: _Value) -> None:
        """Sets the value unless the key has one."""
        with self._lock:
            self._values.setdefault(key, value)

    def touch(self, key: Hashable) -> _Value | None:
        """Gets the value, and starts its time again."""
        with self._lock:
            if (value := self._values.get(key)) is not None:
                self._values[key] = value
            return value

    def delete(self, key: Hashable) -> _Value | None:
        with self._lock:
            return self._values.pop(key, None)

    def expire(self) -> None:
        with self._lock:
            self._values.expire()


def expiring_cache(size: int) -> Callable[[_Function], _Function]:
    """`functools.lru_cache`, emptied every CACHE_SECONDS."""

    def decorate(function: _Function) -> _Function:
        _cached_functions.append(cached := lru_cache(size)(function))
        return cast(_Function, cached)

    return decorate


def forget_expired() -> None:
    for store in _stores:
        store.expire()
    if _now() - _functions_cleared_at >= CACHE_SECONDS:
        clear_cached_functions()


def clear_cached_functions() -> None:
    global _functions_cleared_at
    _functions_cleared_at = _now()
    for function in _cached_functions:
        function.cache_clear()
