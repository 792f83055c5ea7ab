"""A goods or stock file's rows: each is in stock, to place, merged, empty or off the rack."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from solver.files.read_options import ReadOptions
from solver.files.reading import OFF_RACK, OTHER_AREA
from solver.files.sources import KEEP, LEAVE, column_remedy
from solver.files.thresholds import FEW_SHARED_BINS
from solver.files.to_frames.numbers import is_blank
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_grids.values import as_text
from solver.files.to_site.checks import ask_if_most_are_lost
from solver.files.to_site.items import ItemMaster
from solver.files.to_site.pieces import check_count, pieces_to_loads
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.rack import Cell

# In the order of the fields of `Good`.
_FIELDS = (
    *("id", "turnover", "mass", "category", "loads", "cells", "height", "pinned", "pallet"),
    *("class", "lot", "expiry", "reserved"),
)


class LoadRows:
    def __init__(
        self, typed: TypedTable, place: np.ndarray, cells: np.ndarray | None, elsewhere: np.ndarray
    ) -> None:
        """`place` is each row's location as text, and `cells` is None if the codes are unknown.

        `elsewhere` marks the rows in other storage areas.
        """
        self.typed, self.view = typed, typed.view
        self.off_rack_rows = 0
        rows = typed.frame(*(field for field in _FIELDS if field != "cells"), "incoming")
        rows["quantity"] = typed.column("quantity", strict=False)
        rows["place"] = place
        rows["cells"] = [()] * len(rows) if cells is None else cells
        rows["is_off"] = (rows["place"] != "") & (rows["cells"].map(len) == 0) & (cells is not None)
        self.rows = rows[~elsewhere] if elsewhere.any() else rows
        self.view.count(OTHER_AREA, elsewhere.sum())

    def goods(
        self, options: ReadOptions, masters: Sequence[ItemMaster], taken: set[Cell | str]
    ) -> list[Good]:
        """`taken` has the cells and pallet ids of earlier rows, and gains this file's."""
        rows = self._without_off_rack(self._without_empty(self._with_awaited(self.rows)), options)
        rows = self._with_reserved_pinned(rows, options)
        check_count(len(rows))
        self._warn_of_blanks(rows)
        self._count(rows, taken)
        self._ask_about_shared_bins(rows)
        rows = pieces_to_loads(rows, self.typed, masters)
        tare = self.typed.column("tare")[rows.index]
        for master in (master for master in masters if "tare" in master.typed):
            tare = tare.fillna(master.values_for(rows["id"], "tare").astype(float))
        rows = rows.assign(mass=rows["mass"] + tare.fillna(0).to_numpy())
        fields = rows[[*_FIELDS]].to_numpy(object, na_value=None).tolist()
        goods, bin_unknown = [], self.view.role == "stock" and not self.typed.has_locations
        for row, values in zip(rows.index.tolist(), fields, strict=True):
            name, turnover, mass, category, loads, cells, *more = values
            loads = max(len(cells), 1) if loads is None else loads
            more.append(bin_unknown)
            try:
                goods.append(
                    Good(name or self._name(row), turnover, mass, category, loads, cells, *more)
                )
            except InputError as error:
                for fault in error.faults:
                    self.typed.refuse(row, fault.field or "id", fault)
        self.typed.raise_faults()
        return goods

    def _name(self, row: int) -> str:
        line, offset = self.typed.table.lines[row], self.typed.table.offsets[row]
        return f"line {line}" + (f".{offset}" if offset else "")

    def _warn_of_lines(self, code: str, template: str, rows: pd.Index) -> None:
        if rows.size:
            self.view.warn(Notice(code, template, lines=self.typed.lines_of(rows)))

    def _with_awaited(self, rows: pd.DataFrame) -> pd.DataFrame:
        """An empty bin that is waiting for a receipt is not free, so it gets a pinned load."""
        is_awaited = rows["incoming"] & (rows["cells"].map(len) > 0)
        is_awaited &= (rows["quantity"] == 0) | (rows["loads"] == 0)
        self._warn_of_lines(
            "awaiting_receipt",
            "The bin on line {lines} is empty, but is waiting for a receipt. It is planned as "
            "holding that load, which is pinned.",
            rows.index[is_awaited],
        )
        blanks = {name: rows[name].mask(is_awaited) for name in ("quantity", "loads")}
        return rows.assign(**blanks, pinned=rows["pinned"] | is_awaited, is_awaited=is_awaited)

    def _with_reserved_pinned(self, rows: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
        is_held = rows["reserved"] & ~rows["pinned"] & (rows["cells"].map(len) > 0)
        if not is_held.any():
            return rows
        facts = {"count": int(is_held.sum()), "bins": rows["place"][is_held].tolist()}
        found = "{count:count load} in stock {count:agree is|are} reserved ({bins:list})"
        if options.pin_reserved:
            self.view.warn(Notice("reserved_loads", found + ": pinned, as chosen.", **facts))
            return rows.assign(pinned=rows["pinned"] | is_held)
        template = found + ". A plan may move reserved loads, unless you pin them."
        self.view.ask(Notice("reserved_loads", template, remedy=Remedy("pin_reserved"), **facts))
        return rows

    def _without_empty(self, rows: pd.DataFrame) -> pd.DataFrame:
        typed, quantity = self.typed, rows["quantity"]
        if not (typed.has_locations or "per_pallet" in typed or self.view.role == "stock"):
            return rows
        is_empty = (quantity == 0) | ((rows["loads"] == 0) & typed.has_locations)
        if "turnover" in typed and "per_pallet" not in typed and not any(rows["cells"]):
            is_empty &= self._leaves_out_sold_out(rows.index[quantity == 0]) | (quantity != 0)
        is_sold_out = (quantity == 0) & is_empty & ~rows["id"].isin(_placeholders(rows["id"]))
        self._warn_of_lines(
            "zero_quantity",
            "The quantity on line {lines} is 0, so the row is not a load.",
            rows.index[is_empty & (rows["id"] != "")],
        )
        if "id" in typed:
            holds_something = (rows[["turnover", "mass", "loads", "quantity"]] > 0).any(axis=1)
            is_bare = ~holds_something & ~rows["is_awaited"] & (rows["place"] != "")
            if is_bare.any():
                is_unnamed = rows["id"].isin(_placeholders(rows["id"])) & (rows["pallet"] == "")
                is_empty |= is_unnamed & is_bare
        self.view.count("empty", is_empty.sum())
        ask_if_most_are_lost(typed, "quantity", int(is_sold_out.sum()), "name a SKU, but are at 0")
        if (below := rows.index[(quantity < 0) & ~is_empty]).size:
            self._warn_of_lines(
                "negative_quantity",
                "The quantity on line {lines} is negative. The row is kept, because its bin may "
                "not be empty.",
                below,
            )
        return rows[~is_empty]

    def _leaves_out_sold_out(self, rows: pd.Index) -> bool:
        """A table of SKUs with picks and no bins plans for all of them, unless the user objects."""
        if self.view.role == "stock" and not self.view.role_is_guess:
            return True
        if rows.size and (header := self.typed.header("quantity")) not in self.typed.source.mark:
            value = as_text(self.typed.table.cells[rows[0], self.typed.mapping["quantity"]])
            question = Notice(
                "skus_without_stock",
                "Do SKUs need a bin if {header:quote} is 0? They get one: line {lines}.",
                remedy=[self.view.remedy_for(header, value, one) for one in (KEEP, LEAVE)],
                field="mark",
                header=header,
                lines=self.typed.lines_of(rows),
                answers=["Yes, keep them", "No, leave them out"],
            )
            self.view.ask(question)
        return False

    def _without_off_rack(self, rows: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
        off = rows["place"][rows["is_off"]]
        self.off_rack_rows = len(off)
        if not len(off):
            return rows
        if options.off_rack == "incoming":
            self.view.warn(off_rack_notice(off.tolist(), "to be put away."))
            return rows
        self.view.count(OFF_RACK, len(off))
        ids = [*filter(None, rows["id"][off.index].unique())]
        outcome = "left out" + ", with {ids:list}" * bool(ids) + ". They can be put away instead."
        remedy = Remedy("off_rack", "incoming")
        self.view.ask(off_rack_notice(off.tolist(), outcome, remedy=remedy, ids=ids))
        return rows[~rows["is_off"]]

    def _warn_of_blanks(self, rows: pd.DataFrame) -> None:
        typed, cells = self.typed, rows["cells"].map(len)
        template = "No id on line {lines}: the SKU is named after the line."
        if not any(question.code == "id_not_found" for question in self.view.questions):
            self._warn_of_lines("no_id", template, rows.index[rows["id"] == ""])
        if self.view.role == "stock" and not self.view.role_is_guess and cells.any():
            is_short = (cells < rows["loads"].fillna(1)) & ~rows["is_off"]
            template = "Stock without a bin for each load is to be put away: line {lines}."
            self._warn_of_lines("stock_without_bin", template, rows.index[is_short])
        if "loads" in typed and "per_pallet" not in typed:
            is_uncounted = rows["loads"].isna() & (cells == 0)
            template = "No number of loads on line {lines}: taken as 1."
            self._warn_of_lines("no_load_count", template, rows.index[is_uncounted])

    def _ask_about_shared_bins(self, rows: pd.DataFrame) -> None:
        """A deep lane or a wide bay holds several pallets under one code, unlike our bins."""
        if "pallet" not in self.typed:
            return
        named = rows[(rows["pallet"] != "") & (rows["cells"].map(len) == 1)]
        pallets = named.groupby("place", sort=False)["pallet"].nunique()
        if len(shared := pallets[pallets > 1]) > max(1, FEW_SHARED_BINS * len(pallets)):
            header = self.typed.header("pallet")
            self.view.ask(
                Notice(
                    "several_pallets_per_bin",
                    "Does {header:quote} name pallets? {count:count bin} ({samples:list}) hold up "
                    "to {most} of them. rackplan plans one load per bin, so the pallets in a bin "
                    "are merged and count as one move. To keep them apart, add each pallet's "
                    "position to its bin code. If these are cartons, leave the column out. If they "
                    "stand behind one another, choose the column that gives the depth. Lanes of "
                    "more than two pallets, as in channel storage, cannot be planned.",
                    remedy=[column_remedy(self.view.role, "pallet", one) for one in (header, "")],
                    field="columns",
                    header=header,
                    count=len(shared),
                    samples=shared.index.tolist(),
                    most=int(shared.max()),
                )
            )

    def _count(self, rows: pd.DataFrame, taken: set[Cell | str]) -> None:
        merged = []
        fates = Counter[str]()
        columns = (rows[name].tolist() for name in ("id", "cells", "pallet", "loads"))
        for row, name, cells, pallet, loads in zip(rows.index.tolist(), *columns, strict=True):
            pallets = [pallet] if pallet and not loads > 1 else []
            if (keys := cells or pallets) and taken.issuperset(keys):
                merged.append(name or self._name(row))
            else:
                fates["in stock" if cells else "to place"] += 1
            taken.update(cells, pallets)
        for fate, count in fates.items():
            self.view.count(fate, count)
        self.view.count("merged", len(merged))
        if merged:
            template = (
                "Merged into the load of an earlier row in the same bin or on the same pallet: "
                "{rows:count row} ({ids:list})."
            )
            ids = [*dict.fromkeys(merged)]
            self.view.warn(Notice("merged_rows", template, rows=len(merged), ids=ids))


def off_rack_notice(locations: Sequence[str], outcome: str, **more: Any) -> Notice:
    """`outcome` ends the template, and says what became of the rows."""
    counts = Counter(locations).most_common()
    named = [f"{text[:40]} × {rows}" if rows > 1 else text[:40] for text, rows in counts]
    template = "{rows:count row} off the rack ({locations:list}): " + outcome
    return Notice("off_rack", template, rows=len(locations), locations=named, **more)


def _placeholders(ids: pd.Series) -> list[str]:
    """The ids that stand for an empty bin. A lone 0 among 1, 2, 3 is an id, and so is NA."""
    counts = ids.value_counts()
    counts_from_zero = counts.get("0") == 1 and "1" in counts
    return [
        name
        for name in counts.index
        if (is_blank(name) and name != "NA")
        or (not name.strip("0") and not counts_from_zero)
        or (len(name) < 16 and not name[-1].isdigit() and key(name) in terms("empty"))
    ]
