"""Joins the files that the page holds to its table, and loses none of the user's edits."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from components.panels.upload.held_files import (
    files_record,
    inherited_picks,
    label_of,
    options_of,
    source_of,
)
from components.panels.upload.table_edits import Edits, claims
from components.state.types import Changes, HeldFile, PickValues, Step, UploadQuestion
from solver.files.order_lines import lines_from_data, lines_to_data
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView, Reading
from solver.files.scenarios.inputs_data import (
    bins_from_data,
    bins_to_data,
    rack_from_data,
    rack_to_data,
    rules_to_data,
)
from solver.files.scenarios.rows import goods_from_rows, rows_from_goods
from solver.files.scenarios.types import BinsData, TaskRow
from solver.files.sources import Source
from solver.files.to_site.assemble import read_site
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.model.rules import Rules

_SIZE = ("rack-columns", "rack-rows", "rack-levels")


class _Setup(NamedTuple):
    """`gone` are the roles that lose a file, and `news` those that gain one, if that matters."""

    anew: bool
    keys: tuple[str, ...]
    gone: frozenset[str]
    news: frozenset[str]


@dataclass
class Joined:
    """`step` is what using the files does to the page; None if they cannot be used yet."""

    files: list[HeldFile]
    reading: Reading
    options: ReadOptions
    anew: bool
    edits: Edits
    step: Step | None = None
    rivals: dict[str, list[HeldFile]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def join(question: UploadQuestion) -> Joined:
    """`question` has the `list` of files and the `picks` for all, and what the page has now:
    its `inputs`, `order_lines`, the files `used`, and whether the task `is_sample`."""
    page = _Joiner(question)
    joined = page.read(first := page.setup({}))
    views = dict(zip(first.keys, joined.reading.views, strict=False))
    # What a file is for, and so which it replaces, is known only once it has been read.
    second = page.setup(views)
    rivals, notes = {} if second.anew else page.rivals(views), []
    for file in page.new:
        view = views[file["key"]]
        inherited: PickValues = {}
        for old in filter(None, (file.get("replaces"), *rivals.get(file["key"], ()))):
            if inherited := inherited_picks(old, view):
                notes.append(f"{view.name} is read with the choices made for {old['name']}.")
        file["picks"] = {"role": view.role} | inherited | file["picks"]
    if second != first or notes:
        joined = page.read(second)
    joined.rivals, joined.notes = rivals, joined.notes + notes
    return joined


class _Joiner:
    def __init__(self, question: UploadQuestion) -> None:
        self.files, self.picks = question["list"], question["picks"]
        self.inputs, self.is_sample = question["inputs"], question["is_sample"]
        self.used, self.order_lines = question["used"] or {}, question["order_lines"]
        self.new = [file for file in self.files if file.get("is_new")]
        self.old = [file for file in self.files if not file.get("is_new")]
        self.has_stock = any(row.get("location") for row in self.inputs["goods"])

    def rivals(self, views: dict[str, FileView]) -> dict[str, list[HeldFile]]:
        """For each new file, those in use that have its role."""
        return {
            file["key"]: [old for old in self.old if old["picks"]["role"] == role]
            for file in self.new
            if not file.get("replaces")
            for role in [views[file["key"]].role if views else file["picks"].get("role")]
        }

    def setup(self, views: dict[str, FileView]) -> _Setup:
        roles = {views[f["key"]].role if views else f["picks"].get("role") for f in self.new}
        table = self.picks.get("table")
        if self.new and (table == "anew" if table else self._starts_anew(views, roles)):
            return _Setup(True, tuple(file["key"] for file in self.new), frozenset(), frozenset())
        rivals = self.rivals(views)
        replaced = [
            old
            for file in self.new
            if file["picks"].get("rival") != "keep"
            for old in rivals.get(file["key"], ())
        ]
        keys = tuple(file["key"] for file in self.files if file not in replaced)
        gone = {file["role"] for file in self.used.get("list", ()) if file["key"] not in keys}
        is_plain = self.inputs["goods"] == self.used.get("base") and not self.used.get("own")
        news = () if is_plain else [role for role in ("stock", "orders") if role in roles]
        return _Setup(False, keys, frozenset(gone), frozenset(news))

    def _starts_anew(self, views: dict[str, FileView], roles: set[str | None]) -> bool:
        if not self.inputs["goods"] and not self.old:
            return False
        if roles == {"goods"} and views and self.has_stock:
            return False
        if roles == {"orders"} and views and not self.is_sample:
            return not any(views[file["key"]].account.get("counted") for file in self.new)
        if self.is_sample:
            news = [views[file["key"]] for file in self.new] if views else []
            return not news or not all(map(self._describes_the_table, news))
        # A table that comes from no file gives way to one like it.
        return not self.old and ("stock" if self.has_stock else "goods") in roles

    def _describes_the_table(self, view: FileView) -> bool:
        if view.role not in ("orders", "items") or "id" not in view.columns:
            return False
        ids = {str(row["id"]).casefold() for row in self.inputs["goods"]}
        column = view.headers.index(view.columns["id"])
        return any(row[column].casefold() in ids for row in view.sample)

    def _options(self, anew: bool) -> ReadOptions:
        codes = self.inputs["rack"].get("codes")
        before = self.used.get("picks") or {"bin_pattern": codes and codes["pattern"]}
        return options_of(({} if anew else before) | self.picks)

    def read(self, setup: _Setup) -> Joined:
        files = [file for file in self.files if file["key"] in setup.keys]
        sources, options = [*map(source_of, files)], self._options(setup.anew)
        current = Rack() if setup.anew and self.is_sample else rack_from_data(self.inputs["rack"])
        plain = replace(current, codes=None, level_heights=None)
        if setup.anew and current.codes:
            plain = _resized(plain, Rack().shape)

        own, own_bins, edits, found = self._own(setup, sources, options, plain)
        is_placed = bool(own_bins.get("listed", {}).get("bin") or claims(own))
        rack = replace(plain, codes=current.codes) if is_placed else plain
        try:
            goods = goods_from_rows(own, rack)
        except InputError as error:
            template, cause = "Correct the task table first. {cause}", error.messages()[0]
            raise InputError(Notice("bad_table", template, cause=cause)) from None
        kept_lines = None if setup.anew or "orders" in setup.gone else self.order_lines
        reading = read_site(
            sources,
            options,
            rack,
            goods=goods or None,
            bins=bins_from_data(own_bins, rack) if is_placed else None,
            order_lines=lines_from_data(kept_lines) if kept_lines else None,
        )
        joined = Joined(files, reading, options, setup.anew, found)
        # A bin list or an item master may come before any goods.
        awaits_goods = {view.role for view in reading.views} <= {"bins", "items"}
        faults = reading.error.faults if reading.error else []
        if all(awaits_goods and fault.code == "no_goods" for fault in faults):
            joined.step = self._step(joined, setup, current, edits)
            if record := joined.step["files"]:
                record["own"], record["own_bins"] = own, own_bins
        return joined

    def _own(
        self, setup: _Setup, sources: list[Source], options: ReadOptions, rack: Rack
    ) -> tuple[list[TaskRow], BinsData, Edits, Edits]:
        """The rows and bins that come from no file, the edits to keep, and all that were found."""
        if setup.anew:
            return [], {}, Edits(), Edits()
        if self.used.get("list"):
            own, own_bins = self.used["own"], self.used["own_bins"]
            edits = found = Edits.between(self.used["base"], self.inputs["goods"])
        else:
            own, own_bins = [], self.inputs["bins"]
            edits, found = Edits(added=self.inputs["goods"]), Edits()
        if found and self.picks.get("edits") == "discard":
            return own, own_bins, Edits(), found
        if "goods" in setup.gone:
            own = [*own, *edits.take_put_away(own)]
        if "stock" in setup.news:
            alone = read_site(sources, options, rack)
            stated = claims(rows_from_goods(alone.goods, alone.rack))
            own = edits.give_way(stated - (claims(self.used["base"]) - claims(own)), own)
        edits.keeps_turnover = "orders" not in setup.news
        return [*own, *edits.added], own_bins, edits, found

    def _step(self, joined: Joined, setup: _Setup, current: Rack, edits: Edits) -> Step:
        reading, rack = joined.reading, joined.reading.rack
        if not setup.anew and rack.codes == current.codes:
            rack = _resized(rack, map(max, rack.shape, current.shape))
        rack = _resized(rack, map(max, rack.shape, (self.picks.get(path, 1) for path in _SIZE)))
        if current.level_heights and len(current.level_heights) == rack.levels:
            rack = replace(rack, level_heights=current.level_heights)
        elif current.level_heights:
            joined.notes.append("The rack has other levels now: give their heights again.")

        base = rows_from_goods(reading.goods, rack)
        changes: Changes = {
            "goods": edits.applied(base),
            "rack": rack_to_data(rack),
            "bins": bins_to_data(reading.bins, rack),
        }
        roles = [view.role for view in reading.views]
        has_new_lines = any(
            f.get("is_new") for f, r in zip(joined.files, roles, strict=True) if r == "orders"
        )
        was_read = self.inputs["period_days"] in (None, self.used.get("period_days"))
        if setup.anew or has_new_lines or (was_read and self.used.get("list")):
            changes["period_days"] = reading.period_days
        if setup.anew and (self.is_sample or rack.codes != current.codes):
            changes |= {"rules": rules_to_data(Rules()), "max_moves": 0}
        return {
            "changes": changes,
            # What is joined to a sample does not make it real.
            **(
                {}
                if self.is_sample and not setup.anew
                else {"source": label_of(reading.views), "isMadeUp": False}
            ),
            **({"newSite": "own"} if setup.anew else {}),
            "files": files_record(joined.files, reading, joined.options, base),
            "orderLines": None
            if reading.order_lines is None
            else lines_to_data(reading.order_lines),
        }


def _resized(rack: Rack, shape: Iterable[int]) -> Rack:
    columns, rows, levels = shape
    return replace(rack, columns=columns, rows=rows, levels=levels)
