"""Builds the log to replay from a site's movements, or from its order lines alone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.studies.replay import log_checks
from solver.studies.replay.days import dated_lines, seconds_of_day, with_days
from solver.studies.replay.matching import Matching
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.row_order import in_order
from solver.studies.replay.storage import sku_rows

_BLANKS = {"loads": 1, "pallet": "", "cell": NONE}
# Far more than a file of the largest size has rows. It takes some 3 GB to replay.
_MOST_MOVEMENTS = 20_000_000


def log_of_movements(problem: Problem, movements: pd.DataFrame, shift_hours: float) -> MovementLog:
    """`movements` is as `Reading.movements`. The problem's stock is that at the end of the log."""
    return log_of_stock(problem.requested_goods, problem.rack, movements, shift_hours)


def check_rack_size(goods: Sequence[Good], rack: Rack, movements: pd.DataFrame) -> None:
    """Names the day and the bins where even the closing stock is too much to make a Problem of."""
    log_checks.check_room(log_of_stock(goods, rack, movements, shift_hours=24), rack.size)


def log_of_stock(
    goods: Sequence[Good], rack: Rack, movements: pd.DataFrame, shift_hours: float
) -> MovementLog:
    has_stock = movements.attrs.get("has_stock", True)
    rows = movements.assign(**{name: _BLANKS[name] for name in _BLANKS if name not in movements})
    rows.attrs = {}
    if "line" not in rows:
        rows["line"] = np.arange(len(rows)) + 1
    shape = tuple(movements.attrs.get("shape") or rack.shape)
    rows, outside = log_checks.in_rack(rows, shape, rack)
    rows, notices = log_checks.usable_rows(rows)
    stock = _closing_stock(goods, rack) if has_stock else None
    rows, reordered = in_order(rows, set() if stock is None else {*stock["pallet"]} - {""})
    dated = with_days(rows)
    rows = rows.assign(day=dated["day"], second=seconds_of_day(dated, shift_hours))
    return _log(goods, stock, rows, outside + notices + reordered)


def log_of_lines(problem: Problem, lines: pd.DataFrame | None, shift_hours: float) -> MovementLog:
    """Each line retrieves a load, which is replaced after the last retrieval of that day.

    Where a SKU runs out during the day, a replacement comes just before the line that needs it.
    """
    dated = dated_lines(lines, "Without movements, the put-away study")
    assert lines is not None
    dated["second"] = seconds_of_day(dated, shift_hours)
    known = dated[dated["id"].isin({good.id for good in problem.goods})]
    if known.empty:
        raise InputError(Notice("no_known_lines", "No order line is for a SKU in the rack."))
    leaving = known.sort_values(["day", "second"], kind="stable").assign(direction=-1)
    stock = _closing_stock(problem.goods, problem.rack)
    held = leaving["id"].astype(object).map(stock["id"].value_counts()).fillna(1)
    is_early = (leaving.groupby(["day", "id"]).cumcount() >= held).to_numpy()
    line, days = np.arange(len(leaving)), leaving["day"].to_numpy()
    beside = np.where(is_early, line, np.searchsorted(days, days, "right") - 1)
    arriving = leaving.assign(direction=1, second=leaving["second"].to_numpy()[beside])
    positions = np.concatenate([line, beside + np.where(is_early, -0.25, 0.25)])
    rows = pd.concat([leaving, arriving], ignore_index=True).iloc[positions.argsort(kind="stable")]
    notices = log_checks.lines_alone(
        int(is_early.sum()), len(dated) - len(known), len(lines) - len(dated)
    )
    return _log(problem.goods, stock, rows.assign(**_BLANKS), notices)


def _log(
    goods: Sequence[Good], stock: pd.DataFrame | None, rows: pd.DataFrame, notices: list[Notice]
) -> MovementLog:
    rows = _one_row_per_load(rows)
    has_stock = stock is not None
    stock = pd.DataFrame(columns=["id", "pallet", "cell"]) if stock is None else stock
    codes, logged_ids = pd.factorize(rows["id"])
    # Sorted, so that neither the order of the table nor a later movement breaks a tie.
    ids = pd.Index(sorted({*map(str, logged_ids), *stock["id"].unique()}))
    sku = ids.get_indexer(logged_ids.astype(str)).astype(np.int32)[codes]
    stock["sku"] = ids.get_indexer(stock["id"])
    closing = np.bincount(stock["sku"], minlength=len(ids)) if has_stock else None

    is_putaway, cell = rows["direction"].to_numpy() > 0, rows["cell"].to_numpy(np.int32)
    pallet = np.full(len(rows), NONE, dtype=np.int32)
    has_pallet = rows["pallet"].to_numpy(object) != ""
    pallet[has_pallet], pallet_names = pd.factorize(rows["pallet"][has_pallet])
    matching = Matching(sku, is_putaway, pallet, cell, len(ids), closing)
    if "line" in rows:
        notices += log_checks.repeats(rows, matching)
        if closing is not None:
            notices += log_checks.against_stock(rows, sku, matching, closing, stock)
    if not has_stock:
        notices += log_checks.without_stock(int(matching.opening.sum()))

    days = rows["day"].to_numpy().astype("datetime64[D]")
    log = MovementLog(
        _skus(goods, ids, rows, sku),
        days[0],
        matching.load,
        is_putaway,
        (days - days[0]).astype(np.int64),
        rows["second"].to_numpy(),
        cell,
        matching.sku_of_load,
        np.full(len(matching.sku_of_load), NONE, dtype=np.int32),
        int(matching.opening.sum()),
        notices,
        matching.load[matching.takes_its_pallet],
    )
    is_untouched = ~stock["cell"].isin(cell[cell != NONE]) & ~stock["pallet"].isin(pallet_names)
    return replace(log, known_cell=_known_cells(log, stock[is_untouched & (stock["cell"] != NONE)]))


def _one_row_per_load(rows: pd.DataFrame) -> pd.DataFrame:
    """In time order. A pallet or a bin holds one load, so only a row's first load keeps them."""
    times = rows["day"].to_numpy("datetime64[s]").astype(np.int64) + rows["second"].to_numpy()
    if (np.diff(times) < 0).any():
        rows = rows.iloc[np.argsort(times, kind="stable")]
    if (total := int(rows["loads"].sum())) > _MOST_MOVEMENTS:
        template = (
            "The log moves {total:,} loads, and the limit is {limit:,}. Check that its number of "
            "loads is not a number of pieces."
        )
        raise InputError(Notice("too_many_movements", template, total=total, limit=_MOST_MOVEMENTS))
    if (rows["loads"] != 1).any():
        rows = rows.loc[rows.index.repeat(rows["loads"])]
        is_first = ~rows.index.duplicated()
        rows = rows.reset_index(drop=True)
        rows = rows.assign(
            pallet=rows["pallet"].astype(str).where(is_first, ""),
            cell=rows["cell"].where(is_first, NONE),
        )
    return rows.reset_index(drop=True)


def _closing_stock(goods: Sequence[Good], rack: Rack) -> pd.DataFrame:
    """A row per load. Where some loads are known to be in stock, the others are inbound."""
    loads = Loads(goods, rack)
    names = np.array([(good.id, good.pallet) for good in goods], dtype=object)[loads.good]
    stock = pd.DataFrame({"id": names[:, 0], "pallet": names[:, 1], "cell": loads.home})
    is_stock = (loads.home != NONE) | np.array([good.bin_unknown for good in goods])[loads.good]
    return stock[is_stock].copy() if is_stock.any() else stock


def _skus(goods: Sequence[Good], ids: pd.Index, rows: pd.DataFrame, sku: Ints) -> list[Good]:
    """Each SKU is as heavy and as high as the stock or its movements ever show it."""
    fields = [name for name in ("mass", "height", "category") if name in rows]
    any_row = np.zeros(len(ids), dtype=np.int64)
    any_row[sku] = np.arange(len(sku))
    details = rows[fields].iloc[any_row].to_dict("records") if fields else [{}] * len(ids)
    is_logged = np.bincount(sku, minlength=len(ids)) > 0
    logged = [
        Good(name, **{str(k): v for k, v in own.items() if has_rows and not pd.isna(v)})
        for name, own, has_rows in zip(ids, details, is_logged, strict=True)
    ]
    stock = [good for good in goods if good.locations or good.bin_unknown] or goods
    past, with_inbound = sku_rows([*stock, *logged]), sku_rows([*goods, *logged])
    # Today's inbound loads were not in the rack on those days, so they only fill blanks.
    return [
        replace(any_load, mass=own.mass or any_load.mass, height=own.height or any_load.height)
        for own, any_load in ((past[name], with_inbound[name]) for name in ids)
    ]


def _known_cells(log: MovementLog, untouched_stock: pd.DataFrame) -> Ints:
    """A load's bin is the one that the log names, or the stock's if the load never moved."""
    known = log.known_cell.copy()
    for is_putaway in (False, True):
        named = np.flatnonzero((log.named_cell != NONE) & (log.is_putaway == is_putaway))
        known[log.load[named]] = log.named_cell[named]
    staying = log.in_stock_before(len(log))
    staying = staying[staying < log.opening]
    tables = pd.DataFrame({"sku": log.sku[staying], "load": staying}), untouched_stock
    loads, bins = (table.assign(turn=table.groupby("sku").cumcount()) for table in tables)
    pairs = loads.merge(bins, on=["sku", "turn"])
    known[pairs["load"].to_numpy()] = pairs["cell"].to_numpy()
    return known
