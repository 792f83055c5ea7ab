"""Order lines: one line is one retrieval. They give turnover, and alone also the SKUs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from solver.files.sources import column_remedy
from solver.files.to_frames.directions import by_two_columns, by_words, questions_about
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_site.ids import match_ids
from solver.model.demand import with_counts
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy


def retrievals(typed: TypedTable) -> pd.DataFrame:
    """`id`, `time` and `timed` of the rows that count, under their row numbers."""
    view, lines = typed.view, typed.times()
    lines.insert(0, "id", typed.column("id"))
    typed.raise_faults()
    is_kept = lines["id"].to_numpy() != ""
    if blank := int((~is_kept).sum()):
        template = "{lines:count order line} without an id: not counted."
        view.warn(Notice("lines_without_id", template, lines=blank))
        view.count("left out: no id", blank)
    is_kept &= _are_retrievals(typed, is_kept)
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
        if typed.options.leave_out_returns:
            view.warn(Notice("returns_left_out", what + ": left out.", **found))
            view.count("left out as returns", is_void.sum())
            is_kept &= ~is_void
        else:
            template = what + ": counted like the others. They can be left out."
            setting = "leave_out_returns"
            view.ask(Notice("returns", template, remedy=Remedy(setting), field=setting, **found))
    if not is_kept.any():
        template = "No order line has an id." if blank else "No order line is a retrieval."
        raise InputError(Notice("no_lines_left", template, field="columns"))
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
    for column in typed.table.profiles:
        if column.mentions("status"):
            own = typed.table.rows_where(column.index, lambda text: key(text) in terms("cancelled"))
            rows |= own
            typed.view.helpers |= {column.header: "Status of the line"} if own.any() else {}
    return rows & among, "marked as cancelled or returned"


def _are_retrievals(typed: TypedTable, among: np.ndarray) -> np.ndarray:
    """If the lines are of several kinds with plain directions, only the retrievals count."""
    every = np.ones_like(among)
    filtered = [typed.table.column(header) for header in typed.source.where if header]
    if typed.mapping.get("movement") in filtered:
        return every
    worded, ledger = by_words(typed), by_two_columns(typed)
    if worded and worded.is_out.any():
        for question in questions_about(typed, worded):
            typed.view.ask(question)
        is_retrieval, header = worded.is_out, typed.header("movement")
        remedy = Remedy("where", f"{header}=*", "orders")
    elif ledger:
        is_retrieval, header = ledger.is_out | ~ledger.is_in, typed.header("quantity_out")
        remedy = column_remedy("orders", "quantity_in", "")
    else:
        # The column then says nothing that is understood, so its values are asked about.
        typed.mapping.pop("movement", None)
        return every
    if (others := among & ~is_retrieval).any():
        typed.view.count("left out: not retrievals", others.sum())
        typed.view.warn(
            Notice(
                "only_retrievals_counted",
                "Going by {header:quote}, {count:count line} {count:agree is a retrieval|are "
                "retrievals}. {others:count other line} {others:agree is|are} not counted "
                "(line {lines}).",
                remedy=remedy,
                header=header,
                count=int((among & is_retrieval).sum()),
                others=int(others.sum()),
                lines=typed.lines_of(others),
            )
        )
    return is_retrieval


def note_mass_of_lines(typed: TypedTable) -> None:
    """For order lines that come alone, and so give the SKUs their masses."""
    if "mass" in typed and "quantity" in typed and not typed.is_mass_of_load:
        header = typed.header("mass")
        typed.view.ask(
            Notice(
                "mass_from_lines",
                "Is {header:quote} the mass of a whole load? It is used as that where all lines "
                "of a SKU agree. If it is the mass of a piece or of a line, leave it out.",
                remedy=[column_remedy("orders", "mass", one) for one in (header, "")],
                field="columns",
                header=header,
                samples=typed.profile("mass").examples,
            )
        )


def no_line_matches(typed: TypedTable, goods: Sequence[Good]) -> Notice:
    return Notice(
        "no_line_matches",
        "Does {header:quote} hold the SKUs? None of its values ({samples:list}) is among the SKUs "
        "to plan ({ids:list}), so these lines give no turnover. Choose another column, or check "
        "that the files are from the same warehouse.",
        remedy=[column_remedy("orders", "id", typed.header("id")), column_remedy("orders", "id")],
        field="columns",
        header=typed.header("id"),
        samples=typed.profile("id").examples,
        ids=[*dict.fromkeys(good.id for good in goods)][:3],
    )


def goods_from_lines(lines: pd.DataFrame) -> list[Good]:
    """One row per SKU. It gets a mass or a category only if all its lines agree on one.

    `cell` is where a line was picked, if that is to be read: a SKU is in its latest bin.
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
    goods: Sequence[Good], ids: pd.Series, notices: list[Notice], *, from_movements: bool = False
) -> tuple[list[Good], pd.Series, np.ndarray]:
    """The goods with turnover from the lines, each line's id as they spell it, and if it is known.

    An id's turnover is shared among its loads.
    """
    known = dict.fromkeys(good.id for good in goods)
    index, distinct = ids.factorize()
    notes: list[Notice] = []
    names = pd.Series(distinct, dtype=object)
    matched = names.map(match_ids(names, known, notes)).astype(object)
    counts = pd.Series(np.bincount(index))
    ordered = set(matched.dropna())

    unknown = names[matched.isna()].tolist()
    # Some SKUs of a log have sold out by its end. If most have, the ids probably do not match.
    if from_movements and 2 * len(unknown) > len(names):
        template = (
            "{count:count SKU} in the movements {count:agree is|are} not in stock at their end "
            "({ids:list}). Their movements are kept."
        )
        notices.append(Notice("not_in_stock", template, count=len(unknown), ids=unknown))
    elif unknown and not from_movements:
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
    if idle := [name for name in known if name not in ordered]:
        start = "No retrieval of" if from_movements else "No order line for"
        template = start + " {count:count SKU} ({ids:list}): turnover 0."
        notices.append(Notice("never_ordered", template, count=len(idle), ids=idle))
    if any(good.turnover is not None for good in goods):
        source = "movements" if from_movements else "order lines"
        template = "The " + source + " replace the turnover in the SKU table."
        notices.append(Notice("turnover_replaced", template))
    as_goods = pd.Series(matched.fillna(names).to_numpy(object)[index], ids.index, dtype=object)
    return with_counts(goods, as_goods), as_goods, matched.notna().to_numpy()[index]
