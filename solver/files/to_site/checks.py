"""Checks on the goods as a whole: similar categories, and whether the loads fit the rack."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from solver.files.reading import Reading
from solver.model.bins import mask_of
from solver.model.errors import InputError
from solver.model.goods import Good, category_key
from solver.model.loads import count_loads
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack
from solver.model.wording import quoted

# An offered rack is this full, which leaves the search some bins to choose from.
_OFFERED_FILL = 0.85


def category_notices(goods: Sequence[Good]) -> list[Notice]:
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name in dict.fromkeys(good.category for good in goods):
        bare = key = category_key(name)
        while bare and (bare[-1] == " " or unicodedata.category(bare[-1]) in ("Po", "Pd")):
            bare = bare[:-1]
        if bare:
            spellings[bare].setdefault(key, name)
    alike = [" and ".join(map(quoted, s.values())) for s in spellings.values() if len(s) > 1]
    if not alike:
        return []
    template = "These categories differ only in closing punctuation, and stay apart: {pairs:list}."
    return [Notice("similar_categories", template, pairs=alike)]


def check_room(reading: Reading) -> None:
    """Warns where the loads outnumber the free bins, and offers a size that fits."""
    rack, bins = reading.rack, reading.bins
    loads, in_stock = count_loads(reading.goods)
    free = rack.naming.has_code.copy()
    if bins.listed or bins.seen_only:
        free &= mask_of(
            [b.cell for b in bins.listed if not b.blocked] if bins.listed else bins.seen, rack
        )
    free &= ~mask_of((cell for good in reading.goods for cell in good.locations), rack)
    if loads - in_stock <= free.sum():
        return
    remedies, size = [], None
    if bins.listed or bins.seen_only:
        advice = "Only the bins that appear in the files are used."
    elif size := size_for(loads, rack):
        reading.fitting_size = size
        advice = "A rack of {larger} would hold them."
        remedies = [size_remedy(size)]
    else:
        advice = "Give the rack's real size, or a bin list."
        remedies = [Remedy("rack", "CxRxL"), Remedy("bins", "FILE")]
    reading.too_small = Notice(
        "rack_too_small",
        "The {rack} rack is too small: {loads:count load} to place in {free:count free bin}. "
        + advice,
        remedy=remedies,
        rack=str(rack),
        loads=loads - in_stock,
        free=int(free.sum()),
        larger=size and str(Rack(*size)),
    )


def size_remedy(shape: Sequence[int]) -> Remedy:
    return Remedy("rack", "x".join(map(str, shape)))


def size_for(loads: int, rack: Rack) -> tuple[int, int, int] | None:
    """Keeps the height. A rack with bin codes gets longer aisles; any other also gets more."""
    stacks = loads / _OFFERED_FILL / rack.levels
    wider = 2 * round(math.sqrt(stacks * rack.columns / rack.rows) / 2)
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
