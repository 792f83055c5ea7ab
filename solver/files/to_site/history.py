"""What a site's logs say: its order lines, its movements, and the turnover that follows."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from solver.files.movements import SKU_FACTS, movements_in
from solver.files.order_lines import days_covered
from solver.files.reading import Reading
from solver.files.to_frames.direction_words import RETRIEVAL
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.ids import in_one_spelling, respelled
from solver.files.to_site.items import ItemMaster
from solver.files.to_site.movements import count_rows, read_movements
from solver.files.to_site.opened import noting
from solver.files.to_site.orders import join_lines, no_line_matches, note_mass_of_lines, retrievals
from solver.model.notices import Notice, Remedy

Lines = dict[TypedTable, pd.DataFrame]
# For a file: each row's place as text, and its cells, or None if the codes are unknown.
PlacesOf = Callable[[TypedTable], tuple[np.ndarray, np.ndarray | None]]


class History:
    """`lines` has the rows that name SKUs, by file: the order lines, or else the movements."""

    def __init__(self, files: Sequence[TypedTable]) -> None:
        self._orders: Lines = {}
        self._logs: Lines = {}
        for file in files:
            with noting(file.view):
                if file.view.role == "orders":
                    self._orders[file] = retrievals(file)
                elif file.view.role == "movements":
                    self._logs[file] = read_movements(file)
        self.lines = self._orders or self._logs

    def join(
        self,
        reading: Reading,
        places_of: PlacesOf,
        masters: Sequence[ItemMaster],
        *,
        has_stock: bool,
        elsewhere: Callable[[TypedTable], np.ndarray] | None = None,
        earlier_lines: pd.DataFrame | None = None,
        earlier_movements: pd.DataFrame | None = None,
    ) -> None:
        """Sets the reading's movements, order lines, period and turnover.

        The earlier lines and movements are the caller's, and are used if no file replaces them.
        `elsewhere` gives the rows of a file whose bin is in a storage area that is not planned.
        """
        if self._logs:
            frames = []
            for file, whole in self._logs.items():
                own = whole[~elsewhere(file)[whole.index]] if elsewhere else whole
                file.view.count("in another area", whole.index.nunique() - own.index.nunique())
                count_rows(file, own)
                frames.append(_with_bins(file, own, reading, places_of))
            log = pd.concat(frames, ignore_index=True)
            log["id"] = in_one_spelling(log["id"])
            reading.movements = _of_site(log, reading, masters, has_stock)
        elif earlier_movements is not None:
            log = movements_in(earlier_movements, reading.rack.shape).copy()
            reading.movements = _of_site(log, reading, masters, log.attrs.get("has_stock", False))

        if self._orders or (earlier_lines is not None and not self._logs):
            self._join_orders(reading, earlier_lines)
            for file in () if has_stock else self._orders:
                note_mass_of_lines(file)
        elif reading.movements is not None:
            self._join_retrievals(reading, reading.movements)

    def _join_orders(self, reading: Reading, earlier: pd.DataFrame | None) -> None:
        frames = [*self._orders.values()] or [earlier]
        every = pd.concat(frames, ignore_index=True)
        notices = _notices_of(self._orders, reading)
        reading.goods, every["id"], is_known = join_lines(reading.goods, every["id"], notices)
        ends = np.cumsum([len(frame) for frame in self._orders.values()], dtype=int)
        for file, known in zip(self._orders, np.split(is_known, ends), strict=False):
            file.view.count("counted", known.sum())
            file.view.count("left out: not among the goods", (~known).sum())
            if not known.any():
                file.view.ask(no_line_matches(file, reading.goods))
        reading.period_days = days_covered(every)
        reasons = (frame.attrs.get("undated", "") for frame in frames if frame is not None)
        every.attrs["undated"] = "" if reading.period_days else next(reasons)
        reading.order_lines = every

    def _join_retrievals(self, reading: Reading, log: pd.DataFrame) -> None:
        """Each load that leaves is one order line."""
        rows = np.repeat(np.arange(len(log)), log["loads"] * (log["direction"] == RETRIEVAL))
        notices = _notices_of(self._logs, reading)
        if not len(rows):
            template = "The movements have no retrievals, so they give no turnover."
            notices.append(Notice("no_retrievals", template))
            return
        lines = log[["id", "time", "timed"]].iloc[rows].reset_index(drop=True)
        reading.goods, _, _ = join_lines(reading.goods, lines["id"], notices, from_movements=True)
        lines.attrs = {"undated": ""}
        reading.order_lines, reading.period_days = lines, days_covered(log)


def _notices_of(files: Lines, reading: Reading) -> list[Notice]:
    return next(iter(files)).view.notices if len(files) == 1 else reading.site_notices


def _with_bins(
    file: TypedTable, log: pd.DataFrame, reading: Reading, places_of: PlacesOf
) -> pd.DataFrame:
    """Adds `cell`, and `category` if the file has one."""
    rack, rows = reading.rack, log.index.to_numpy()
    texts, cells = places_of(file)
    codes = np.full(len(texts), -1)
    if cells is not None:
        index, distinct = pd.factorize(cells)
        known = [rack.code(c[0]) - 1 if c and rack.holds(c[0]) else -1 for c in distinct]
        codes = np.array(known)[index]
    if (unread := np.unique(rows[(codes[rows] < 0) & (texts[rows] != "")])).size:
        file.view.warn(
            Notice(
                "movement_bins_unknown",
                "{count:count movement} {count:agree names|name} a bin that is not in the rack, "
                "such as {code:quote} (line {lines}). They are used without their bins.",
                remedy=() if cells is not None else Remedy("bin_pattern", "auto"),
                count=len(unread),
                code=texts[unread[0]],
                lines=file.lines_of(unread),
            )
        )
    facts = {"category": file.column("category").to_numpy()[rows]} if "category" in file else {}
    return log.assign(cell=codes[rows], **facts)


def _of_site(
    log: pd.DataFrame, reading: Reading, masters: Sequence[ItemMaster], has_stock: bool
) -> pd.DataFrame:
    """With the SKUs spelled as in the stock, and with what the item masters know about them."""
    log["id"] = respelled(log["id"], [good.id for good in reading.goods], reading.site_notices)
    index, ids = log["id"].factorize()
    skus = pd.Series(ids, dtype=object)
    for name in SKU_FACTS:
        facts = pd.Series(None, skus.index, dtype=object)
        if name in log:
            facts = log[name].mask(log[name] == "").groupby(index).first().astype(object)
        for master in masters:
            facts = facts.where(facts.notna(), master.of_loads(skus, name))
        if facts.notna().any():
            facts = facts.where(facts.notna(), "") if name == "category" else facts.astype(float)
            log[name] = pd.Series(facts.to_numpy()[index], log.index, dtype=facts.dtype)
        elif name in log:
            del log[name]
    log.attrs = {"has_stock": has_stock, "shape": reading.rack.shape}
    return log
