"""The rack size to offer when the loads do not fit. The page and the command line both use it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver.model.errors import InputError
from solver.model.notices import Remedy
from solver.model.rack import Rack

# An offered rack is this full, which leaves the search some bins to choose from.
_OFFERED_FILL = 0.85


def size_for(loads: int, rack: Rack) -> tuple[int, int, int] | None:
    """Keeps the height. A rack with bin codes gets longer aisles; any other also gets more."""
    stacks = loads / _OFFERED_FILL / rack.levels
    per_aisle = rack.columns_per_aisle
    wider = per_aisle * round(math.sqrt(stacks * rack.columns / rack.rows) / per_aisle)
    for columns in (rack.columns, wider) if rack.codes else (wider, rack.columns):
        columns = max(columns, rack.columns)
        try:
            larger = replace(
                rack, columns=columns, rows=max(math.ceil(stacks / columns), rack.rows)
            )
        except InputError:
            continue
        if larger.naming.has_code.sum() >= loads:
            return larger.shape
    return None


def size_remedy(shape: Sequence[int]) -> Remedy:
    return Remedy("rack", "x".join(map(str, shape)))
