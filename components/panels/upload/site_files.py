"""Reads the files that the page holds, and decides what they replace and which site they join."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from components.panels.upload.held_files import options_of, picks_of, source_of, with_files
from components.panels.upload.site_areas import in_chosen_area
from components.panels.upload.site_inputs import NEW_RACK, depth_of, resized, with_picked_bays
from components.panels.upload.site_step import Joined, add_step
from components.panels.upload.table_update import own_rows
from components.state.table_rows import changed, normalised, stock_of
from components.state.types import FilesRecord, HeldFile, UploadQuestion
from solver.files.mapping import SiteMapping
from solver.files.movements import movements_from_data
from solver.files.order_lines import lines_from_data
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView, Reading
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data
from solver.files.scenarios.rows import goods_from_rows
from solver.files.to_site.assemble import read_site
from solver.model.errors import InputError
from solver.model.expiring import ExpiringStore
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.text.racking import rear_label

__all__ = ["Joined", "join"]
_OF_LOADS = {"goods", "stock"}
# With one of these picks, the user says what the rack is.
_OF_RACK = {"bin_pattern", "rear_label", "rack-depth", "rack-columns", "rack-rows", "rack-levels"}
_READ_WITH = {*_OF_RACK, "rack-places_per_bay", "rack-beam_limit", "rack-bay_limit"}
_OF_SITE = ("inputs", "used", "is_sample", "order_lines", "movements", "mapping")
# By the keys of the files: all that their last reading depended on, and that reading.
_readings: ExpiringStore[tuple[object, Reading]] = ExpiringStore(4)


class _Setup(NamedTuple):
    """What is read: the files with these `keys`, beside the table's rows with these numbers."""

    anew: bool
    keys: tuple[str, ...]
    own: tuple[int, ...] = ()
    own_have_bins: bool = False


def join(question: UploadQuestion) -> Joined:
    """Nothing changes until the page takes the answer's `step`."""
    question = {"assumed": [], "lists": [], "ticks": {}, **question}
    site = _Site(in_chosen_area(question))
    first = site.setup({}, None)
    reading = site.read(first)
    views = dict(zip(first.keys, reading.views, strict=False))
    # A file's role, and so the file that it replaces, is known only once it has been read.
    setup = site.setup(views, reading)
    rivals = {} if setup.anew else site.rivals(views)
    for file in site.new:
        file["picks"] = file["picks"] | {"role": views[file["key"]].role}
    setup = setup._replace(keys=_in_order(setup.keys, views))
    if setup != first:
        reading = site.read(setup)

    files = site.with_keys(setup.keys)
    joined = Joined(files, reading, site.options(setup.anew), setup.anew, question["inputs"])
    joined.rivals = rivals
    # A bin list, an item master, a load notice or a rule may come before any loads.
    awaits_loads = {view.role for view in reading.views} <= {"bins", "items", "limits", "rule"}
    faults = reading.error.faults if reading.error else []
    if all(awaits_loads and fault.code == "no_goods" for fault in faults):
        own = [site.table[number] for number in setup.own]
        add_step(joined, site.question, site.rack(setup.anew), site.base, site.table, own)
    return joined


def _in_order(keys: tuple[str, ...], views: dict[str, FileView]) -> tuple[str, ...]:
    """The files that give loads, in the order of the command line, whichever was chosen first."""
    of_loads = [key for key in keys if key in views and views[key].role in _OF_LOADS]
    in_order = iter(sorted(of_loads, key=lambda key: (views[key].role, views[key].name)))
    return tuple(next(in_order) if key in of_loads else key for key in keys)


class _Site:
    def __init__(self, question: UploadQuestion) -> None:
        self.question, self.picks = question, question["picks"]
        self.files = [file.copy() for file in question["list"]]
        self.inputs, self.is_sample = question["inputs"], question["is_sample"]
        self.used: FilesRecord = question["used"] or {}
        self.new = [file for file in self.files if file.get("is_new")]
        self.old = [file for file in self.files if not file.get("is_new")]
        try:
            self.current = rack_from_data(self.inputs["rack"])
        except InputError as error:
            if not self.is_sample:
                raise _correct_first("the rack’s settings", error) from None
            self.current = Rack()
        table = normalised(self.inputs["goods"], self.current)
        self.base, self.table = with_files(self.used, table)
        areas = self.used.get("other_areas", {}).values()
        rows = [*self.table, *(row for area in areas for row in area["inputs"].get("goods", ()))]
        self.skus = {str(row["id"]).casefold() for row in rows}
        self.has_stock = any(row.get("location") for row in rows)

    def with_keys(self, keys: tuple[str, ...]) -> list[HeldFile]:
        return [file for key in keys for file in self.files if file["key"] == key]

    def _keeps_rack(self) -> bool:
        """A rack never shrinks, unless the user changes it or how a file's bins are read."""
        before = {file["key"]: file.get("picks") for file in self.used.get("list", ())}
        is_reread = any(before.get(f["key"]) not in (None, f["picks"]) for f in self.old)
        return not is_reread and _OF_RACK.isdisjoint(self.picks)

    def rivals(self, views: dict[str, FileView]) -> dict[str, list[HeldFile]]:
        """For each new file, the files in use that have its role."""
        return {
            file["key"]: [old for old in self.old if _is_same_kind(old, file, views)]
            for file in self.new
            if not file.get("replaces")
        }

    def setup(self, views: dict[str, FileView], reading: Reading | None) -> _Setup:
        choice = self.picks.get("table")
        if self.new and (choice == "anew" if choice else self._starts_anew(views, reading)):
            return _Setup(True, tuple(file["key"] for file in self.new))
        rivals = self.rivals(views)
        replaced = {
            old["key"]
            for file in self.new
            if file["picks"].get("rival") != "keep"
            for old in rivals.get(file["key"], ())
        }
        roles = {f["key"]: _role(f, views) for f in self.files if f["key"] not in replaced}
        own = own_rows(self.table, self.base, roles)
        has_bins = "stock" not in roles.values() and bool(stock_of(self.table[n] for n in own))
        return _Setup(False, tuple(roles), own, has_bins)

    def _starts_anew(self, views: dict[str, FileView], reading: Reading | None) -> bool:
        roles = {_role(file, views) for file in self.new}
        if not self.skus and not self.old:
            return False
        if roles == {"goods"} and views and self.has_stock:
            return False
        if self.is_sample:
            news = [views[file["key"]] for file in self.new] if views else []
            is_about_table = all(view.role in ("orders", "items", "rule") for view in news)
            # A rule's table of bins names no SKU.
            of_skus = [view for view in news if view.role != "rule" or "id" in view.columns]
            return not (news and is_about_table and all(map(self._names_a_known_sku, of_skus)))
        if not reading:
            return False
        if roles == {"orders"}:
            return not any(views[file["key"]].account.get("counted") for file in self.new)
        if "movements" in roles and self.skus and reading.movements is not None:
            # A log that has none of the table's SKUs is from another warehouse.
            return self.skus.isdisjoint(map(str.casefold, reading.movements["id"].unique()))
        if "stock" in roles and self.has_stock:
            return self._is_another_site(views, reading)
        # A table that comes from no file is replaced by a file of the same kind.
        return not self.old and "goods" in roles and not self.has_stock

    def _is_another_site(self, views: dict[str, FileView], reading: Reading) -> bool:
        """A stock export that has none of the table's SKUs is from another warehouse."""
        exports = [views[f["key"]] for f in self.new if views[f["key"]].role == "stock"]
        numbers = {n for n, view in enumerate(reading.views) if any(view is v for v in exports)}
        pairs = zip(reading.goods, reading.origins, strict=False)
        skus = {good.id.casefold() for good, origin in pairs if origin in numbers}
        if any(view.faults or "id" not in view.columns for view in exports):
            return False
        is_known = any(map(self._names_a_known_sku, exports))
        return not is_known and skus.isdisjoint(self.skus)

    def _names_a_known_sku(self, view: FileView) -> bool:
        if "id" not in view.columns:
            return False
        column = view.headers.index(view.columns["id"])
        return any(row[column].casefold() in self.skus for row in view.sample)

    def options(self, anew: bool) -> ReadOptions:
        codes, area = self.current.codes, self.used.get("area")
        of_rack = {"bin_pattern": codes and codes.pattern, "rear_label": rear_label(self.current)}
        before = self.used.get("picks") or {**of_rack, "area": area}
        opened = self.question.get("mapping")
        of_mapping = picks_of(opened["options"]) if opened else {}
        return options_of(({} if anew else before) | of_mapping | self.picks)

    @cached_property
    def own_mapping(self) -> SiteMapping | None:
        """A site from an earlier release has none yet, but has the choices that give it."""
        if "mapping" in self.used or not self.old:
            return self.used.get("mapping")
        return read_site([*map(source_of, self.old)], self.options(False)).mapping

    def rack(self, anew: bool) -> Rack:
        """A new site keeps a rack that the user has entered, but nothing of another site's."""
        return NEW_RACK if anew and (self.is_sample or self.current.codes) else self.current

    def read(self, setup: _Setup) -> Reading:
        """Many answers, such as the crane's speed, do not change how the files are read."""
        files = [(f["name"], f.get("upload"), f["picks"]) for f in self.with_keys(setup.keys)]
        of_rack = {name: pick for name, pick in self.picks.items() if name in _READ_WITH}
        # The site's parts are never changed in place, so they compare at once.
        parts = {name: self.question.get(name) for name in _OF_SITE}
        key = (setup, files, self.options(setup.anew), of_rack, parts)
        earlier = _readings.touch(setup.keys)
        if not earlier or earlier[0] != key:
            _readings.set(setup.keys, earlier := (key, self._read(setup)))
        reading = earlier[1]
        views = [replace(view, questions=[*view.questions]) for view in reading.views]
        return replace(reading, views=views, site_questions=[*reading.site_questions])

    def _read(self, setup: _Setup) -> Reading:
        sources = [*map(source_of, self.with_keys(setup.keys))]
        current, question = self.rack(setup.anew), self.question
        rack = replace(current, codes=None, level_heights=None, depth=1)
        rack, is_double_deep = (
            with_picked_bays(rack, self.picks),
            depth_of(current, self.picks) == 2,
        )
        mapping = question.get("mapping")
        if setup.anew:
            options = self.options(True)
            return read_site(sources, options, rack, is_double_deep=is_double_deep, mapping=mapping)

        own_bins = self.used["own_bins"] if self.used.get("list") else self.inputs["bins"]
        is_placed = setup.own_have_bins or bool(own_bins.get("listed", {}).get("bin"))
        keeps_bins = bool(current.codes and sources) and self._keeps_rack()
        if (is_placed or keeps_bins) and current.codes:
            rack = replace(rack, codes=current.codes, depth=current.codes.depth or 1)
        elif current.codes:
            rack = resized(rack, Rack().shape)
        # These rows are read too, so that the item master and the order lines find them.
        own = [self.table[number] for number in setup.own]
        own = own if setup.own_have_bins else [changed(row, location="") for row in own]
        try:
            goods = goods_from_rows(own, rack)
        except InputError as error:
            raise _correct_first("the task table", error) from None
        lines, movements = question["order_lines"], question["movements"]
        return read_site(
            sources,
            self.options(False),
            rack,
            is_double_deep=is_double_deep,
            keeps_bins=keeps_bins,
            mapping=mapping or self.own_mapping,
            goods=goods or None,
            bins=bins_from_data(own_bins, rack) if is_placed else None,
            order_lines=lines_from_data(lines) if lines else None,
            movements=movements_from_data(movements) if movements else None,
        )


def _role(file: HeldFile, views: dict[str, FileView]) -> str:
    view = views.get(file["key"])
    return view.role if view else file["picks"].get("role", "")


def _is_same_kind(old: HeldFile, new: HeldFile, views: dict[str, FileView]) -> bool:
    """The two tables of a put-away rule have one role, but one does not replace the other."""
    if old["picks"]["role"] != _role(new, views):
        return False
    view = views.get(new["key"])
    if not view or view.role != "rule":
        return True
    named = {view.columns[field] for field in ("id", "location") if field in view.columns}
    return not named.isdisjoint(old.get("headers", named))


def _correct_first(what: str, error: InputError) -> InputError:
    template = "Correct {what} first. {cause}"
    return InputError(Notice("bad_inputs", template, what=what, cause=error.messages()[0]))
