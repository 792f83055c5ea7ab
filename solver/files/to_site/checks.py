"""What a planner should hear about the goods as a whole, before using them."""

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
from solver.model.notices import uncoded
from solver.model.rack import Rack
from solver.model.wording import counted, listed, quoted

_OFFERED_FILL = 0.85


def category_warnings(goods: Sequence[Good]) -> list[str]:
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
    return [
        f"These categories differ only in closing punctuation, and stay apart: {listed(alike)}."
    ]


def check_room(reading: Reading) -> None:
    """Warns where the loads outnumber the cells, and offers a size that fits."""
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
    if bins.listed or bins.seen_only:
        advice = "Only the bins that the files name are used."
    elif size := size_for(loads, rack):
        reading.fitting_size = size
        advice = f"One of {Rack(*size)} would hold them (--rack {'x'.join(map(str, size))})."
    else:
        advice = "Give the rack's real size (--rack) or a bin list (--bins)."
    reading.too_small = uncoded(
        f"The {rack} rack is too small: {counted(loads - in_stock, 'load')} to place in "
        f"{counted(int(free.sum()), 'free cell')}. {advice}"
    )


def size_for(loads: int, rack: Rack) -> tuple[int, int, int] | None:
    """As high as it is. A site's own rack grows along its aisles; another also gains aisles."""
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
