"""A put-away rule among a site's files: it gives SKUs and bins their classes, and no more."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from solver.files.reading import Reading
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.ids import match_ids
from solver.model.class_rule import NEW_SKUS, bins_with_classes, goods_with_classes
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import Cell


def apply_rule(reading: Reading, files: Sequence[TypedTable]) -> None:
    """`files` are the tables of the rule. Where two give a class, the later one counts."""
    of_skus: dict[str, str] = {}
    of_bins: dict[Cell, str] = {}
    outside: list[str] = []
    for file in files:
        rows = file.frame("id", "location", "class")
        file.raise_faults()
        skus, bins = (rows[(rows[key] != "") & (rows["class"] != "")] for key in ("id", "location"))
        cells = _cells(reading, bins["location"])
        is_inside = bins["location"].isin(cells.keys())
        of_skus |= zip(skus["id"], skus["class"], strict=True)
        of_bins |= {cells[c]: name for c, name in bins[is_inside][["location", "class"]].to_numpy()}
        outside += bins["location"][~is_inside].tolist()
        used = skus.index.union(bins.index[is_inside])
        file.view.count("with a class", len(used))
        file.view.count("left out: no class, or not a bin of the rack", len(rows) - len(used))
    if outside and not of_bins:
        template = (
            "The put-away rule is not used, because none of its bins ({bins:list}) is in this "
            "rack. It may be for another storage area."
        )
        reading.site_notices.append(Notice("rule_for_another_rack", template, bins=outside))
        return
    if outside:
        template = (
            "The put-away rule has {count:count bin} that the {rack} rack does not have "
            "({bins:list}). If they exist, give the rack’s size or a bin list."
        )
        count, rack = len(outside), str(reading.rack)
        notice = Notice("rule_bins_outside_rack", template, count=count, bins=outside, rack=rack)
        reading.site_notices.append(notice)
    if of_bins:
        reading.bins, conflicts = bins_with_classes(reading.bins, of_bins, reading.rack)
        reading.site_notices += conflicts
    if of_skus:
        _classify_goods(reading, of_skus)


def _cells(reading: Reading, codes: pd.Series) -> dict[str, Cell]:
    cells = {}
    for code in codes:
        with suppress(InputError):
            cells[code] = reading.rack.cell_of(code)
    return {code: cell for code, cell in cells.items() if reading.rack.holds(cell)}


def _classify_goods(reading: Reading, of_skus: dict[str, str]) -> None:
    new_sku_class, notices = of_skus.pop(NEW_SKUS, ""), reading.site_notices
    ids = [*dict.fromkeys(good.id for good in reading.goods)]
    classes = {name: of_skus[own] for name, own in match_ids(ids, of_skus, notices).items()}
    reading.goods, conflicts = goods_with_classes(reading.goods, classes, new_sku_class)
    notices += conflicts
    if new := [name for name in ids if name not in classes]:
        template = "The put-away rule does not know {count:count SKU} ({ids:list})"
        if new_sku_class:
            template += ". {count:agree It gets|They get} class {name}, its class for new SKUs."
        else:
            template += ", and its table gives no class for new SKUs."
        notices.append(Notice("not_in_rule", template, count=len(new), ids=new, name=new_sku_class))
