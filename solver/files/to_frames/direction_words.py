"""Which words and codes mean a put-away, and which a retrieval."""

import re
from collections.abc import Collection

from solver.files.to_frames.vocabulary import key, mentions, spellings, terms
from solver.model.expiring import expiring_cache

PUT_AWAY, RETRIEVAL = 1, -1
_WAYS = {"inbound": PUT_AWAY, "outbound": RETRIEVAL}


def directions_of(values: Collection[str], *, codes: bool = True) -> dict[str, int]:
    """For those of a column's values that are understood.

    With `codes`, SAP's movement types count too, and single letters where both of a pair occur:
    S is a put-away beside H (Soll, Haben) and a retrieval beside E (entrada, salida).
    """
    found = {value: way for value in values if (way := _direction(value, codes))}
    keys = {key(value.removeprefix("+")): value for value in values if value not in found}
    for pair in spellings("direction_pairs") if codes else ():
        coming, going = map(key, pair.split())
        if coming in keys and going in keys:
            return found | {keys[coming]: PUT_AWAY, keys[going]: RETRIEVAL}
    return found


@expiring_cache(1024)
def _direction(text: str, codes: bool) -> int:
    """0 if the text names no direction, or both."""
    number = re.match(r"\d{3}\b", text) if codes else None
    for name, way in _WAYS.items():
        if key(text) in terms(name) or (number and number[0] in terms(f"{name}_types")):
            return way
    if mentions(text, "reversal"):
        return 0
    return sum(way for name, way in _WAYS.items() if mentions(text, name))
