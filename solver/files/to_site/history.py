"""What a site's logs say: its order lines, its movements, and the turnover that follows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solver.files.movements import SKU_FACTS, movements_in
from solver.files.order_lines import days_covered
from solver.files.reading import OTHER_AREA, Reading
from solver.files.to_frames.direction_words import RETRIEVAL
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.ids import in_one_spelling, pallets_respelled, respelled
from solver.files.to_site.items import ItemMaster
from solver.files.to_site.layout import Layout
from solver.files.to_site.log_areas import in_other_areas
from solver.files.to_site.log_measures import with_logged_measures
from solver.files.to_site.movements import count_rows, read_movements
from solver.files.to_site.opened import LOAD_ROLES, noting
from solver.files.to_site.orders import join_lines, no_line_matches, note_mass_of_lines, retrievals
from solver.files.to_site.overlaps import repeated_rows
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.own_bins import own_bin_percent

Lines = dict[TypedTable, pd.DataFrame]
_SAME_MOVEMENT = ["time", "id", "direction", "loads", "pallet", "place"]


class History:
    """`lines` has the rows that name SKUs, by file: the order lines, or else the movements."""

    def __init__(self, files: Sequence[TypedTable]) -> None:
        self._stock = [file for file in files if file.view.role in LOAD_ROLES]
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
        layout: Layout,
        masters: Sequence[ItemMaster],
        *,
        has_stock: bool,
        earlier_lines: pd.DataFrame | None = None,
        earlier_movements: pd.DataFrame | None = None,
    ) -> None:
        """Sets the reading's movements, order lines, period and turnover.

        The earlier lines and movements are the caller's, and are used if no file replaces them.
        """
        if self._logs:
            logs = _without_duplicates(self._of_this_area(layout), layout)
            for file, own in logs.items():
                count_rows(file, own)
            frames = [_with_bins(file, own, reading, layout) for file, own in logs.items()]
            log = pd.concat(frames, ignore_index=True)
            log["id"] = in_one_spelling(log["id"])
            _match_to_goods(log, reading)
            notices = _notices_of(self._logs, reading)
            reading.goods = with_logged_measures(reading.goods, log, notices)
            reading.movements = _with_facts(log, reading, masters, has_stock)
        elif earlier_movements is not None:
            log = movements_in(earlier_movements, reading.rack.shape).copy()
            had_stock = log.attrs.get("has_stock", False)
            _match_to_goods(log, reading)
            reading.movements = _with_facts(log, reading, masters, had_stock)

        if self._orders or (earlier_lines is not None and not self._logs):
            self._join_orders(reading, earlier_lines)
            for file in () if has_stock else self._orders:
                note_mass_of_lines(file)
        elif reading.movements is not None:
            self._join_retrievals(reading, reading.movements)
        if reading.movements is not None and reading.order_lines is not None:
            reading.order_lines.attrs["own_bin_percent"] = own_bin_percent(reading.movements)

    def _of_this_area(self, layout: Layout) -> Lines:
        if not layout.reading.area:
            return self._logs

        def sightings(file: TypedTable) -> pd.DataFrame:
            rows = file.frame("id", "pallet").assign(is_elsewhere=layout.elsewhere(file))
            cells = layout.places_of(file)[1]
            return rows.assign(is_here=False if cells is None else [*map(bool, cells)])

        every = pd.concat([sightings(file).loc[log.index] for file, log in self._logs.items()])
        stock = pd.concat([every[:0], *map(sightings, self._stock)])
        ends = np.cumsum([*map(len, self._logs.values())])[:-1]
        parts = (np.split(rows, ends) for rows in in_other_areas(every, stock))
        logs = {}
        for (file, log), is_elsewhere, is_doubtful in zip(self._logs.items(), *parts, strict=True):
            logs[file] = log[~is_elsewhere]
            file.view.count(OTHER_AREA, log.index.nunique() - logs[file].index.nunique())
            if ids := log["id"][is_doubtful].unique().tolist():
                template = (
                    "No file shows in which storage area {count:count movement} of {ids:list} "
                    "took place. They count for {area:quote}. A bin in each row would settle that."
                )
                facts = {"count": int(is_doubtful.sum()), "ids": ids, "area": layout.reading.area}
                file.view.warn(Notice("movement_area_unknown", template, **facts))
        if not any(map(len, logs.values())):
            template = "All movements are in other storage areas than {area:quote}."
            raise InputError(Notice("no_movements", template, area=layout.reading.area))
        return logs

    def _join_orders(self, reading: Reading, earlier: pd.DataFrame | None) -> None:
        frames = [*self._orders.values()] or [earlier]
        every = pd.concat(frames, ignore_index=True)
        notices = _notices_of(self._orders, reading)
        repeats = repeated_rows([*self._orders.values()], ["time", "id"])
        for (file, lines), is_repeat in zip(self._orders.items(), repeats, strict=True):
            # Order lines have no pallet ids that could prove it, so the user decides.
            outcome = "They are counted twice. Remove them if the exports overlap."
            _warn_of_duplicates(file, lines.index[is_repeat], outcome)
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
        lines.attrs = {"undated": "", "from_movements": True}
        reading.order_lines, reading.period_days = lines, days_covered(log)


def _notices_of(files: Lines, reading: Reading) -> list[Notice]:
    return next(iter(files)).view.notices if len(files) == 1 else reading.site_notices


def _without_duplicates(logs: Lines, layout: Layout) -> Lines:
    placed = [log.assign(place=layout.places_of(file)[0][log.index]) for file, log in logs.items()]
    repeats, kept = repeated_rows(placed, _SAME_MOVEMENT), {}
    for (file, log), rows, is_repeat in zip(logs.items(), placed, repeats, strict=True):
        # One pallet cannot make the same movement twice at one time of day.
        is_exact = (rows["timed"] & (rows["pallet"] != "")).to_numpy()
        if is_exact.any():
            is_repeat = is_repeat | (is_exact & rows.duplicated(_SAME_MOVEMENT).to_numpy())
        kept[file] = log[~is_repeat]
        file.view.count("left out as duplicates", log.index.nunique() - kept[file].index.nunique())
        _warn_of_duplicates(file, log.index[is_repeat].unique(), "They are left out.")
    return kept


def _warn_of_duplicates(file: TypedTable, rows: pd.Index, outcome: str) -> None:
    if len(rows):
        template = (
            "{count:count row} {count:agree is a duplicate|are duplicates} of earlier rows, as "
            "where two exports overlap (line {lines}). "
        )
        lines = file.lines_of(rows)
        file.view.warn(Notice("duplicate_rows", template + outcome, count=len(rows), lines=lines))


def _with_bins(
    file: TypedTable, log: pd.DataFrame, reading: Reading, layout: Layout
) -> pd.DataFrame:
    """Adds `cell`, and `category` if the file has one."""
    rack, rows = reading.rack, log.index.to_numpy()
    texts, cells = layout.places_of(file)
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


def _match_to_goods(log: pd.DataFrame, reading: Reading) -> None:
    """Spells the log's SKUs and pallets as the stock does."""
    log["id"] = respelled(log["id"], [good.id for good in reading.goods], reading.site_notices)
    log["pallet"] = pallets_respelled(log["pallet"], (good.pallet for good in reading.goods))


def _with_facts(
    log: pd.DataFrame, reading: Reading, masters: Sequence[ItemMaster], has_stock: bool
) -> pd.DataFrame:
    """With each SKU's category, highest mass and highest height, from the log or an item master."""
    index, ids = log["id"].factorize()
    skus = pd.Series(ids, dtype=object)
    for name in SKU_FACTS:
        facts = pd.Series(None, skus.index, dtype=object)
        if name in log:
            own = log[name].mask(log[name] == "").groupby(index)
            facts = (own.first() if name == "category" else own.max()).astype(object)
        for master in masters:
            facts = facts.where(facts.notna(), master.of_loads(skus, name))
        if facts.notna().any():
            facts = facts.where(facts.notna(), "") if name == "category" else facts.astype(float)
            log[name] = pd.Series(facts.to_numpy()[index], log.index, dtype=facts.dtype)
        elif name in log:
            del log[name]
    log.attrs = {"has_stock": has_stock, "shape": reading.rack.shape}
    return log
