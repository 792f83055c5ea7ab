"""Caches what is computed from a site's parts, which are too large to compare or hash."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from solver.model.expiring import ExpiringStore

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MOST_KEPT = 8


def cached_by_identity(function: _Function) -> _Function:
    known: ExpiringStore[tuple[Any, Any]] = ExpiringStore(_MOST_KEPT)

    @functools.wraps(function)
    def cached(*parts: Any) -> Any:
        key = tuple(part if isinstance(part, str) else id(part) for part in parts)
        if not (found := known.touch(key)):
            # The parts are kept too, so that no other object can get one of their ids.
            known.set(key, found := (parts, function(*parts)))
        return found[1]

    return cast(_Function, cached)
