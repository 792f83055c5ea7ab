"""Order lines: one line is one retrieval. They give turnover, and alone also goods and stock."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solver.files.read_options import ReadOptions
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.numbers import readings
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_site.ids import match_ids
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.wording import counted, listed, quoted


def retrievals(typed: TypedTable, options: ReadOptions) -> pd.DataFrame:
    """`id`, `time` and `timed` of the rows that count, under their row numbers."""
    _ask_which_movements(typed)
    view, lines = typed.view, typed.times()
    lines.insert(0, "id", typed.column("id"))
    typed.raise_faults()
    is_kept = lines["id"].to_numpy() != ""
    if blank := int((~is_kept).sum()):
        template = "{lines:count order line} without an id: not counted."
        view.warn(Notice("lines_without_id", template, lines=blank))
        view.count("left out: no id", blank)
    if (is_receipt := _receipts(typed) & is_kept).any():
        view.warn(
            Notice(
                "receipts_left_out",
                "{count:count line} with a quantity in and none out (line {lines}): not counted.",
                count=int(is_receipt.sum()),
                lines=typed.lines_of(is_receipt),
            )
        )
        view.count("left out as receipts", is_receipt.sum())
        is_kept &= ~is_receipt
    for find in (_returns, _cancelled):
        is_void, sign = find(typed, is_kept)
        if not is_void.any():
            continue
        what = "{count:count order line} " + sign + " (line {lines}; {ids:list})"
        found: dict[str, Any] = {
            "count": int(is_void.sum()),
            "lines": typed.lines_of(is_void),
            "ids": [*lines["id"][is_void].unique()],
        }
        if options.leave_out_returns:
            view.warn(Notice("returns_left_out", what + ": left out.", **found))
            view.count("left out as returns", is_void.sum())
            is_kept &= ~is_void
        else:
            template = what + ": counted like the others. They can be left out."
            setting = "leave_out_returns"
            view.ask(Notice("returns", template, remedy=Remedy(setting), field=setting, **found))
    if not is_kept.any():
        raise InputError(Notice("no_line_has_id", "No order line has an id.", field="columns"))
    return lines if is_kept.all() else lines[is_kept]


def _returns(typed: TypedTable, among: np.ndarray) -> tuple[np.ndarray, str]:
    """Negative lines among positive ones; the other way round where issues are booked as minus."""
    quantity = typed.column("quantity", strict=False).to_numpy()
    negative, positive = (quantity < 0) & among, (quantity > 0) & among
    rows, sign = (
        (positive, "positive") if negative.sum() > 2 * positive.sum() else (negative, "negative")
    )
    return rows, f"with a {sign} quantity, as returns and cancellations have"


def _cancelled(typed: TypedTable, among: np.ndarray) -> tuple[np.ndarray, str]:
    rows = np.zeros_like(among)
    for column, header in enumerate(typed.table.headers):
        if mentions(header, "status"):
            rows |= typed.table.rows_where(column, lambda text: key(text) in terms("cancelled"))
    return rows & among, "marked as cancelled or returned"


def _receipts(typed: TypedTable) -> np.ndarray:
    """In a ledger with "Qty in" beside "Qty out", the lines that only bring goods."""
    table = typed.table
    quantities = recognised_fields(table.headers).get("quantity", ())
    coming = [c for c in quantities if mentions(table.headers[c], "inbound")]
    going = [c for c in quantities if mentions(table.headers[c], "outbound")]
    if not going or not (coming := [c for c in coming if c != going[0]]):
        return np.zeros(len(table), dtype=bool)
    brings, takes = (
        table.rows_where(columns[0], lambda text: any(readings(text).values()))
        for columns in (coming, going)
    )
    return brings & ~takes


def _ask_which_movements(typed: TypedTable) -> None:
    if "movement" not in typed or typed.source.where:
        return
    kinds = typed.column("movement").value_counts()
    if len(kinds) > 1:
        header = typed.header("movement")
        found = listed([f"{quoted(kind)} ({counted(n, 'line')})" for kind, n in kinds.items()], 8)
        raise InputError(
            Notice(
                "which_lines_are_retrievals",
                "Which lines are retrievals? {header:quote} holds {found}. Choose them with a "
                "filter; the value * keeps all.",
                remedy=Remedy("where", f"{header}=", "orders"),
                field="where",
                header=header,
                found=found,
            )
        )


def in_one_spelling(ids: pd.Series) -> pd.Series:
    """Ids that differ only in letter case are one, in their first spelling."""
    index, distinct = ids.factorize()
    first = distinct.to_series().groupby(distinct.str.casefold().to_numpy()).transform("first")
    return pd.Series(first.to_numpy(object)[index], ids.index, dtype=object)


def goods_from_lines(lines: pd.DataFrame) -> list[Good]:
    """One good an id. It takes a mass or category only where all its lines agree on one.

    `cell` is where a line was picked, if that is to be read: a good stands at its latest.
    """
    goods = pd.DataFrame(index=pd.Index(lines["id"].unique(), dtype=object))
    for field in ("mass", "category"):
        pairs = lines[["id", field]].drop_duplicates() if field in lines else None
        if pairs is not None:
            pairs = pairs[pairs[field].notna() & (pairs[field] != "")]
            goods[field] = pairs.drop_duplicates("id", keep=False).set_index("id")[field]
    if "cell" in lines:
        picked = lines[lines["cell"].notna()].sort_values(
            "time", kind="stable", na_position="first"
        )
        goods["cell"] = picked.drop_duplicates("id", keep="last").set_index("id")["cell"]
    goods = goods.reindex(columns=["mass", "category", "cell"]).astype(object)
    return [
        Good(name, None, mass, category, 1, (cell,) if cell else ())
        for name, mass, category, cell in goods.where(goods.notna(), None).itertuples()
    ]


def join_lines(
    goods: Sequence[Good], ids: pd.Series, notices: list[Notice]
) -> tuple[list[Good], pd.Series, np.ndarray]:
    """The goods with their lines as turnover, each line's id as the goods have it, and if they do.

    An id's turnover is shared among its loads.
    """
    loads: Counter[str] = Counter()
    for good in goods:
        loads[good.id] += good.loads
    index, distinct = ids.factorize()
    notes: list[Notice] = []
    names = pd.Series(distinct, dtype=object)
    matched = names.map(match_ids(names, loads, notes)).astype(object)
    counts = pd.Series(np.bincount(index))
    turnover = counts.groupby(matched).sum().to_dict()

    if unknown := names[matched.isna()].tolist():
        notices.append(
            Notice(
                "unknown_ordered_ids",
                "{count:count ordered id} not in the SKU table ({ids:list}): {lines:count line} "
                "not counted.",
                count=len(unknown),
                ids=unknown,
                lines=int(counts[matched.isna()].sum()),
            )
        )
    notices += notes
    if idle := [name for name in loads if name not in turnover]:
        template = "No order line for {count:count SKU} ({ids:list}): turnover 0."
        notices.append(Notice("never_ordered", template, count=len(idle), ids=idle))
    if any(good.turnover is not None for good in goods):
        template = "The order lines replace the turnover in the SKU table."
        notices.append(Notice("turnover_replaced", template))
    joined = [replace(g, turnover=turnover.get(g.id, 0) * g.loads / loads[g.id]) for g in goods]
    as_goods = pd.Series(matched.fillna(names).to_numpy(object)[index], ids.index, dtype=object)
    return joined, as_goods, matched.notna().to_numpy()[index]
