"""Builds a site from its files: rack, bins, stock, inbound loads, item master and order lines."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from solver.files.mapping import SiteMapping
from solver.files.paused_collector import paused_collector
from solver.files.read_options import ReadOptions
from solver.files.reading import OTHER_AREA, FileView, Reading
from solver.files.sources import ROLES, Source
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.checks import (
    ask_about_losses,
    ask_about_shared_zones,
    category_notices,
    check_room,
)
from solver.files.to_site.confirmed import conclude
from solver.files.to_site.history import History, Lines
from solver.files.to_site.ids import in_one_spelling
from solver.files.to_site.items import ItemMaster
from solver.files.to_site.layout import Layout, Sizing
from solver.files.to_site.load_limits import apply_load_notice, ask_for_places
from solver.files.to_site.opened import LOAD_ROLES, noting, open_files, raise_faults
from solver.files.to_site.orders import goods_from_lines
from solver.files.to_site.pieces import check_count
from solver.files.to_site.putaway_rule import apply_rule
from solver.files.to_site.stock import LoadRows
from solver.model.bins import Bins
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.rack import Cell, Rack


@paused_collector()
def read_site(
    sources: Sequence[Source],
    options: ReadOptions | None = None,
    rack: Rack | None = None,
    *,
    keep_size: bool = False,
    may_grow: bool = False,
    is_double_deep: bool = False,
    keeps_bins: bool = False,
    goods: Sequence[Good] | None = None,
    bins: Bins | None = None,
    order_lines: pd.DataFrame | None = None,
    movements: pd.DataFrame | None = None,
    mapping: SiteMapping | None = None,
) -> Reading:
    """A refusal is returned in `error`, beside the views, so that a preview can offer choices.

    The files' codes size `rack`, unless `keep_size`. A few plain locations outside it are refused,
    unless it `may_grow`. If it `keeps_bins`, the files can only add to its codes.

    `goods`, `bins` and `order_lines` are what the caller already has in that
    rack: files add to the goods, and replace the other two.

    `is_double_deep` guides the guess of the bin pattern, where `rack` cannot have that depth until
    the files have given it its columns. The caller merges the options of a `mapping` with its own.
    """
    views = [
        FileView(one.name, one.role if one.role in [*ROLES] else "goods", not one.role)
        for one in sources
    ]
    reading = Reading([*(goods or ())], rack or Rack(), bins or Bins(), views=views)
    reading.origins = [-1] * len(reading.goods)
    options = options or ReadOptions()
    files: list[TypedTable] = []
    try:
        files = open_files(sources, views, options, reading.bins.has_list, mapping)
        sizing: Sizing = "keep" if keep_size else "grow" if may_grow else "learn"
        sizing = "extend" if keeps_bins else sizing
        _assemble(reading, files, options, sizing, is_double_deep, order_lines, movements)
    except InputError as error:
        reading.goods, reading.origins, reading.error = [], [], error
    for file in files:
        file.view.columns = file.columns
        ask_about_losses(file, reading)
    ask_about_shared_zones(files)
    conclude(reading, files, options)
    for view in views:
        view.notices = [*dict.fromkeys(view.notices)]
    return reading


def _assemble(
    reading: Reading,
    files: Sequence[TypedTable],
    options: ReadOptions,
    sizing: Sizing,
    is_double_deep: bool,
    earlier_lines: pd.DataFrame | None,
    earlier_movements: pd.DataFrame | None,
) -> None:
    rule, files = [f for f in files if f.is_rule], [f for f in files if not f.is_rule]
    masters: list[ItemMaster] = []
    for file in files:
        with noting(file.view):
            if file.view.role == "items":
                masters.append(ItemMaster(file))
    history = History(files)
    lines = history.lines
    loaded = [file for file in files if file.view.role in LOAD_ROLES]
    is_alone = not loaded and not reading.goods
    lines_add_stock = bool(lines) and _adds_stock(reading, loaded, lines)
    is_double_deep |= reading.rack.depth == 2
    layout = Layout(reading, files, options, sizing, lines_add_stock, is_double_deep)

    taken: set[Cell | str] = {cell for good in reading.goods for cell in good.locations}
    taken.update(good.pallet for good in reading.goods if good.pallet)
    for file in loaded:
        with noting(file.view):
            rows = LoadRows(file, *layout.places_of(file), layout.elsewhere(file))
            _add(reading, rows.goods(options, masters, taken), file.view)
            reading.off_rack_rows += rows.off_rack_rows
    if lines and (is_alone or layout.stock_is_from_lines):
        _add(reading, _goods_of_lines(reading, lines, layout, options), next(iter(lines)).view, 0)
    else:
        for file in lines:
            file.unused |= {"mass", "category"} if file.view.role == "orders" else set()
    layout.set_bins()
    for file in files:
        with noting(file.view):
            if file.view.role == "limits":
                apply_load_notice(reading, file)
    ask_for_places(reading, files)
    raise_faults(reading.views)
    _check_has_goods(reading)

    for master in masters:
        reading.goods = master.fill(reading.goods)
    apply_rule(reading, rule)
    history.join(
        reading,
        layout,
        masters,
        has_stock=not is_alone,
        earlier_lines=earlier_lines,
        earlier_movements=earlier_movements,
    )
    _settle_blank_turnover(reading, options)
    check_count(sum(good.loads for good in reading.goods))
    reading.site_notices += category_notices(reading.goods)
    check_room(reading)


def _add(reading: Reading, goods: list[Good], view: FileView, at: int | None = None) -> None:
    at = len(reading.goods) if at is None else at
    origin = next(n for n, one in enumerate(reading.views) if one is view)
    reading.goods[at:at], reading.origins[at:at] = goods, [origin] * len(goods)


def _adds_stock(reading: Reading, loaded: Sequence[TypedTable], lines: Lines) -> bool:
    """Whether only the order lines show the stock: they come alone, or with inbound loads only."""
    if any(file.has_locations for file in loaded) or any(g.locations for g in reading.goods):
        return False
    if not any(file.has_locations and file.view.role == "orders" for file in lines):
        return False
    known = {good.id for good in reading.goods}.union(*(file.column("id") for file in loaded))
    keys = {name.casefold().lstrip("0") for name in known}
    ordered = {name for frame in lines.values() for name in frame["id"].unique()}
    return 2 * sum(name.casefold().lstrip("0") in keys for name in ordered) <= len(ordered)


def _goods_of_lines(
    reading: Reading, lines: Lines, layout: Layout, options: ReadOptions
) -> list[Good]:
    frames = []
    for file, frame in lines.items():
        # The masses of a log are filled in later, with those of the stock.
        fields = ("mass", "category") if file.view.role == "orders" else ("category",)
        facts = {field: file.column(field) for field in fields if field in file}
        if layout.stock_is_from_lines and file.has_locations:
            facts["place"], facts["cell"] = layout.picks_of(file)
        is_here = ~layout.elsewhere(file)[frame.index]
        if file.view.role == "orders" and not is_here.all():
            file.view.count(OTHER_AREA, (~is_here).sum())
            lines[file] = frame[is_here]
        frames.append(frame.assign(**facts)[is_here])
        with noting(file.view):
            file.raise_faults()
    every = pd.concat(frames, ignore_index=True)
    every["id"] = in_one_spelling(every["id"])
    check_count(every["id"].nunique())
    goods = goods_from_lines(every)
    if "direction" in every:
        goods = [replace(good, bin_unknown=True) for good in goods]
    if not layout.stock_is_from_lines:
        return goods

    view = next(file.view for file in lines if file.has_locations)
    in_stock = {good.id for good in goods if good.locations}
    view.warn(
        Notice(
            "stock_from_lines",
            "{count:count SKU} taken to be in the bin of the latest order line. Stock that was "
            "never ordered is missing; a stock export would show it.",
            remedy=Remedy("stock", "FILE"),
            count=len(in_stock),
        )
    )
    off = every[every["place"].notna() & (every["place"] != "") & ~every["id"].isin(in_stock)]
    reading.off_rack_rows += len(off)
    if len(off):
        names = off["id"].unique().tolist()
        where = "{count:count SKU} only picked off the rack ({ids:list}; at {locations:list}): "
        facts = {"count": len(names), "ids": names, "locations": off["place"].unique().tolist()}
        if options.off_rack == "incoming":
            view.warn(Notice("off_rack", where + "to be put away.", **facts))
        else:
            template = where + "left out. They can be put away instead."
            view.ask(Notice("off_rack", template, remedy=Remedy("off_rack", "incoming"), **facts))
            left_out = set(names)
            return [good for good in goods if good.id not in left_out]
    return goods


def _check_has_goods(reading: Reading) -> None:
    if reading.goods:
        return
    told = [f" {v.name} has {v.account_in_words}." for v in reading.views if v.role in LOAD_ROLES]
    files = "".join(told)
    if reading.area and any(OTHER_AREA in v.account for v in reading.views if v.role in LOAD_ROLES):
        template = (
            "The area {area:quote} holds no stock.{files} Choose another area, or add inbound "
            "loads."
        )
        others = [Remedy("area", area.name) for area in reading.areas if area.name != reading.area]
        raise InputError(
            Notice("empty_area", template, remedy=others[:3], area=reading.area, files=files)
        )
    if reading.off_rack_rows:
        template = "There are no SKUs to plan: all are off the rack. They can be put away."
        raise InputError(Notice("all_off_rack", template, remedy=Remedy("off_rack", "incoming")))
    template = "There are no SKUs to plan. Give a table of SKUs, order lines or both.{files}"
    field = None if told else "goods"
    raise InputError(Notice("no_goods", template, field=field, files=files))


def _settle_blank_turnover(reading: Reading, options: ReadOptions) -> None:
    blank = [good.id for good in reading.goods if good.turnover is None]
    if blank and options.blank_turnover == "zero":
        reading.goods = [replace(good, turnover=good.turnover or 0.0) for good in reading.goods]
        template = "No turnover for {ids:list}: taken as 0, as chosen."
        reading.site_notices.append(Notice("blank_turnover_zero", template, ids=blank))
    elif 0 < len(blank) < len(reading.goods):
        template = "If the blank turnover of {ids:list} means never picked, it can count as 0."
        remedy = Remedy("blank_turnover", "zero")
        reading.site_notices.append(Notice("blank_turnover", template, remedy=remedy, ids=blank))
