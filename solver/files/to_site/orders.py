"""Turnover from order lines: one line is one retrieval."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from solver.model.errors import counted, listed
from solver.model.goods import Good


def named_lines(lines: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Those with an id. Ids that differ only in letter case are one, in their first spelling."""
    if blank := int((lines["id"] == "").sum()):
        warnings.append(f"{counted(blank, 'order line')} without an id: not counted.")
    ids = lines["id"].groupby(lines["id"].str.casefold()).transform("first")
    return lines.assign(id=ids)[ids != ""]


def goods_from_orders(lines: pd.DataFrame) -> list[Good]:
    """One good an id. It takes a mass or category only where all its lines agree on one."""
    by_id = lines[["mass", "category"]].replace("", None).groupby(lines["id"], sort=False)
    goods = by_id.first().where(by_id.nunique() == 1).assign(turnover=by_id.size())
    return [
        Good(name, float(turnover), mass, category)
        for name, mass, category, turnover in goods.astype(object)
        .where(goods.notna(), None)
        .itertuples()
    ]


def join_orders(goods: Sequence[Good], lines: pd.Series) -> tuple[list[Good], list[str]]:
    """The goods with their number of `lines` as turnover, shared among the loads of an id."""
    loads: Counter[str] = Counter()
    for good in goods:
        loads[good.id] += good.loads
    # A spreadsheet often strips the leading zeros from one of the two files.
    finders = [_finder(loads, key) for key in (str, str.casefold, lambda name: name.lstrip("0"))]
    turnover: Counter[str] = Counter()
    unmatched, loosely = [], []
    for name, count in lines.items():
        matches = [find(name) for find in finders]
        if match := next(filter(None, matches), None):
            turnover[match] += count
            loosely += [] if any(matches[:2]) else [name]
        else:
            unmatched.append(name)

    warnings = []
    if unmatched:
        lost = counted(sum(lines[name] for name in unmatched), "line")
        warnings.append(
            f"{counted(len(unmatched), 'ordered id')} not in the goods table "
            f"({listed(unmatched)}): {lost} not counted."
        )
    if loosely:
        warnings.append(f"Matched to goods by ignoring leading zeros: {listed(loosely)}.")
    if idle := [name for name in loads if name not in turnover]:
        warnings.append(
            f"No order line for {counted(len(idle), 'good')} ({listed(idle)}): turnover 0."
        )
    if any(good.turnover is not None for good in goods):
        warnings.append("The order lines replace the turnover of the goods table.")
    joined = [replace(g, turnover=turnover[g.id] * g.loads / loads[g.id]) for g in goods]
    return joined, warnings


def _finder(ids: Counter[str], key: Callable[[str], str]) -> Callable[[str], str | None]:
    """Finds the one id that has the same key as a name."""
    owners: dict[str, str | None] = {}
    for name in ids:
        owners[key(name)] = None if key(name) in owners else name
    return lambda name: owners.get(key(name))
