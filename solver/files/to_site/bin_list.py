"""A bin list: the bins that exist, with their limits, zones, classes and states."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.files.reading import OFF_RACK, OTHER_AREA
from solver.files.sources import BLOCKED, HELD, SHARED_LIMITS, Marks
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.values import as_text
from solver.files.to_site.stock import off_rack_notice
from solver.model.bins import Bin
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.rack import Cell

_LIMITS = ("mass_limit", "height", *SHARED_LIMITS)
# A bin that is listed twice keeps its lower limits, and is blocked if either row says so.
_STRICTEST = dict.fromkeys(_LIMITS, "min") | {
    "zone": "first",
    "class": "first",
    "blocked": "any",
    "occupied": "any",
    "place": "first",
}


class BinList:
    def __init__(
        self, typed: TypedTable, texts: np.ndarray, cells: np.ndarray | None, elsewhere: np.ndarray
    ) -> None:
        self.typed, self.view = typed, typed.view
        rows = typed.frame(*_LIMITS, "zone", "class", "blocked", "occupied", HELD)
        rows = rows.assign(place=texts, cell=cells)[~elsewhere]
        typed.raise_faults()
        in_rack = rows["cell"].map(len) > 0
        off = rows["place"][~in_rack & (rows["place"] != "")]
        self.view.count(OTHER_AREA, elsewhere.sum())
        self.view.count(OFF_RACK, len(off))
        self.view.count("left out: no location", (~in_rack).sum() - len(off))
        self.rows = self._without_zero_limits(rows[in_rack])
        self.is_empty = not in_rack.any()
        self._count()
        if len(off):
            self.view.warn(off_rack_notice(off.tolist(), "left out."))

    def bins(self, stocked: Collection[Cell]) -> list[Bin]:
        """A bin that the list calls occupied is blocked, unless it is among the `stocked` ones."""
        names = {name: self.rows[name].mask(self.rows[name] == "") for name in ("zone", "class")}
        rows = self.rows.assign(**names).explode("cell")
        index, cells = rows["cell"].factorize()
        merged = rows.groupby(index).agg(_STRICTEST).astype(object)
        bins, unknown = [], []
        for cell, row in zip(cells, merged.where(merged.notna(), None).to_numpy(), strict=True):
            limit, height, beam, bay, zone, storage_class, is_blocked, is_occupied, text = row
            if is_occupied and not is_blocked and cell not in stocked:
                unknown.append(text)
                is_blocked = True
            zone, storage_class = zone or "", storage_class or ""
            bins.append(Bin(cell, limit, height, zone, is_blocked, storage_class, beam, bay))
        if unknown:
            self.view.warn(
                Notice(
                    "occupied_bins",
                    "{count:count bin} ({bins:list}) {count:agree is|are} occupied, but no stock "
                    "file says by what. The plan does not use {count:agree it|them}.",
                    remedy=Remedy("stock", "FILE"),
                    count=len(unknown),
                    bins=unknown,
                )
            )
        return bins

    def with_held_stock(self, goods: Sequence[Good]) -> list[Good]:
        """Stock in a bin on hold is pinned. That in a blocked bin may be moved out, so it asks."""
        rows, table = self.rows[self.rows["blocked"]].explode("cell"), self.typed.table
        rows = rows[rows["cell"].isin({cell for good in goods for cell in good.locations})]
        for header, marks in self.view.marks.items():
            values = pd.Series(table.cells[rows.index, table.column(header)]).map(as_text)
            for value, count in values.value_counts().items():
                is_open = not Marks(self.typed.source, header).of(str(value))
                if marks[str(value)] == BLOCKED and is_open:
                    self._ask_if_held(header, str(value), count)
        held = {*rows["cell"][rows[HELD]]}
        return [g if held.isdisjoint(g.locations) else replace(g, pinned=True) for g in goods]

    def _ask_if_held(self, header: str, value: str, count: int) -> None:
        question = Notice(
            "stock_in_blocked_bins",
            "May stock leave the bins that have {value:quote} in the column {header:quote}? They "
            "are read as blocked, so a plan with moves empties {count:count such bin}.",
            remedy=[self.view.remedy_for(header, value, mark) for mark in (BLOCKED, HELD)],
            field="mark",
            header=header,
            value=value,
            count=count,
            answers=["Yes, move it out", "No, it is on hold"],
        )
        self.view.ask(question)

    def _without_zero_limits(self, rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.assign(**{field: rows[field].mask(rows[field] == 0) for field in _LIMITS})
        for field in filter(self.typed.__contains__, _LIMITS):
            if (unlimited := rows["place"][rows[field].isna() & ~rows["blocked"]]).size:
                self.view.warn(
                    Notice(
                        "bins_without_limit",
                        "{header:quote} is blank or 0 for {count:count bin} ({bins:list}): "
                        "read as having no limit.",
                        header=self.typed.header(field),
                        count=len(unlimited),
                        bins=unlimited.tolist(),
                    )
                )
        return rows

    def _count(self) -> None:
        rows, view = self.rows, self.view
        is_repeat = rows["cell"].duplicated()
        is_open = ~is_repeat & ~rows["blocked"]
        view.count("listed", (is_open & ~rows["occupied"]).sum())
        view.count("occupied", (is_open & rows["occupied"]).sum())
        view.count("blocked", (~is_repeat & rows["blocked"]).sum())
        view.count("merged", is_repeat.sum())
        if is_repeat.any():
            template = (
                "Some bins are listed more than once ({bins:list}). The strictest row counts."
            )
            repeated = rows["place"][is_repeat].unique().tolist()
            view.warn(Notice("repeated_bins", template, bins=repeated))
