"""Checks on the goods as a whole: similar categories, and whether the loads fit the rack."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence

from solver.files.reading import Reading
from solver.files.to_site.rack_size import size_for, size_remedy
from solver.model.bins import mask_of
from solver.model.goods import Good, category_key
from solver.model.loads import count_loads
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack
from solver.model.wording import quoted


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
    if bins.has_list or bins.seen_only:
        free &= mask_of(
            [b.cell for b in bins.listed if not b.blocked] if bins.has_list else bins.seen, rack
        )
    free &= ~mask_of((cell for good in reading.goods for cell in good.locations), rack)
    if loads - in_stock <= free.sum():
        return
    size = None
    if bins.has_list or bins.seen_only:
        advice = "Only the bins that appear in the files are used. The busiest loads can be placed."
        remedies = [Remedy("place_what_fits")]
    elif size := size_for(max(loads, rack.size), rack):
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
