"""Gives SKUs and bins the classes of a put-away rule, and changes nothing else about them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solver.model.bins import Bin, Bins
from solver.model.goods import Good
from solver.model.notices import Notice
from solver.model.rack import Cell, Rack
from solver.model.storage_classes import class_key

# The headers of the rule's two tables, and the id of the row that has the class for new SKUs.
SKU_HEADERS, BIN_HEADERS = ("SKU", "Class", "Mean stay (days)"), ("Bin", "Class", "Rank")
NEW_SKUS = "*"


def goods_with_classes(
    goods: Sequence[Good], classes: Mapping[str, str], new_sku_class: str
) -> tuple[list[Good], list[Notice]]:
    """`classes` is by SKU. The notice names the SKUs that had another class."""
    changed, conflicts = [], {}
    for good in goods:
        new = classes.get(good.id) or new_sku_class or good.storage_class
        changed.append(good if new == good.storage_class else replace(good, storage_class=new))
        if _differs(good.storage_class, new):
            conflicts[good.id] = f"{good.id} from {good.storage_class} to {new}"
    return changed, _conflicts("SKU", [*conflicts.values()])


def bins_with_classes(
    bins: Bins, classes: Mapping[Cell, str], rack: Rack
) -> tuple[Bins, list[Notice]]:
    """The same bins exist afterwards. The notice names those that had another class."""
    listed = {Cell(*one.cell) for one in bins.listed}
    added = [] if bins.has_list else [Bin(c, assumed=True) for c in classes if c not in listed]
    changed, conflicts = [], []
    for one in (*bins.listed, *added):
        new = classes.get(one.cell, one.storage_class)
        changed.append(one._replace(storage_class=new))
        if _differs(one.storage_class, new):
            conflicts.append(f"{rack.bin_of(Cell(*one.cell))} from {one.storage_class} to {new}")
    return replace(bins, listed=changed), _conflicts("bin", conflicts)


def _differs(old: str, new: str) -> bool:
    return bool(old) and class_key(str(old)) != class_key(new)


def _conflicts(noun: str, changes: list[str]) -> list[Notice]:
    template = (
        f"The put-away rule gives {{count:count {noun}}} another class than the site did, and "
        "the rule’s class is used: {changes:list}."
    )
    notice = Notice(f"{noun.lower()}_class_replaced", template, count=len(changes), changes=changes)
    return [notice] if changes else []
