"""Turns a reading of the files into the step that the page takes when the user accepts them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from components.panels.upload.held_files import files_record, label_of
from components.panels.upload.site_inputs import (
    answered,
    defaults_for_new_data,
    depth_of,
    new_site_defaults,
    rack_after,
    still_assumed,
)
from components.panels.upload.stock_export import (
    ExportOutcome,
    outcome_of_export,
    without_open_put_aways,
)
from components.panels.upload.table_edits import Edits, total_turnover
from components.panels.upload.table_update import TableUpdate, with_turnover
from components.panels.upload.typical import likely_answers
from components.panels.work_list.racking import Racking
from components.state.bin_classes import classes_of, with_edited_classes
from components.state.table_rows import grouped
from components.state.types import Changes, FilesRecord, HeldFile, Step, UploadQuestion
from solver.files.movements import movements_to_data
from solver.files.order_lines import lines_to_data
from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import bins_to_data, rack_to_data, with_changes
from solver.files.scenarios.rows import rows_from_goods
from solver.files.scenarios.types import InputsData, TaskRow
from solver.files.sources import SHARED_LIMITS
from solver.model.rack import Rack

_DEMAND_ROLES = ("orders", "movements")
# For the first, "off" is an answer and differs from none. The second has the answers that were
# given for other storage areas, until those are opened.
_KEPT_AS_PICKED = ("seen_bins_only", "of_areas")


@dataclass
class Joined:
    """`step` is None if the files cannot be used yet.

    `inputs` and `assumed` are the page's after the step. `changes` say what a stock export changes.
    `rivals` has, for each new file, the files in use that have the same role.
    """

    files: list[HeldFile]
    reading: Reading
    options: ReadOptions
    anew: bool
    inputs: InputsData
    step: Step | None = None
    assumed: list[str] = field(default_factory=list)
    edits: Edits = field(default_factory=Edits)
    changes: list[str] = field(default_factory=list)
    rivals: dict[str, list[HeldFile]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def add_step(
    joined: Joined,
    question: UploadQuestion,
    current: Rack,
    base: Sequence[TaskRow],
    table: Sequence[TaskRow],
    own: Sequence[TaskRow],
) -> None:
    """`base` has the rows of the last reading, and `own` those of the table that were read too."""
    reading, picks, before = joined.reading, question["picks"], question["inputs"]
    used: FilesRecord = question["used"] or {}
    if joined.anew:
        used, base, table = {}, [], []
    rack = rack_after(reading.rack, current, picks, joined.anew)
    if current.level_heights and not rack.level_heights:
        joined.notes.append("The rack now has other levels. Enter their heights again.")

    record = files_record(
        joined.files, reading, joined.options, rows_from_goods(reading.goods, rack)
    )
    answers = used.get("picks", {}) | picks
    record["picks"] |= {name: answers[name] for name in _KEPT_AS_PICKED if name in answers}
    if not answers.get("seen_bins_only") and _stock_is_incomplete(reading):
        reading.bins = replace(reading.bins, seen_only=True)
    # The next file in a role is read like the last, even if the site has none in between.
    mapping, in_use = record["mapping"], {view.role for view in reading.views}
    earlier = (question.get("mapping") or used.get("mapping") or mapping)["files"]
    waiting = [entry for entry in earlier if entry["role"] not in in_use]
    record["mapping"] = {**mapping, "files": [*mapping["files"], *waiting]}
    record["other_areas"] = used.get("other_areas", {})
    if not joined.anew:
        record["own_bins"] = used["own_bins"] if used.get("list") else before["bins"]
    roles = {file["key"]: file["role"] for file in record["list"]}
    update = TableUpdate(table, base, record["base"], own, roles)
    outcome = _table_after(joined, question, update, used, record, rack)

    # A table that replaces one in a rack of the user's own keeps that rack's rules and settings.
    is_unrelated = question["is_sample"] or rack.codes or before["rack"].get("codes")
    start = with_changes(before, new_site_defaults()) if joined.anew and is_unrelated else before
    assumed = _assumed_before(joined, question, used)
    joined.assumed, had = still_assumed(assumed, picks, reading), _had(table, used)
    is_real = rack.codes or reading.movements is not None or _had(outcome.rows, {})
    is_new_site = bool(is_real) and not had & {"stock", "movements"}
    bins = bins_to_data(reading.bins, rack)
    record["bin_classes"] = classes_of(bins)
    if not joined.anew:
        bins = with_edited_classes(bins, before["bins"], used.get("bin_classes", {}), rack)
    changes: Changes = {
        "goods": outcome.rows,
        "rack": rack_to_data(rack),
        # A depth that does not suit the rack is kept, so that the set-up can say why.
        "rack-depth": max(rack.depth, depth_of(current, picks)),
        "bins": bins,
        **defaults_for_new_data(start, outcome.rows, reading, had, assumed),
        **likely_answers(rack, assumed, picks, is_new_site),
    }
    was_read = start["period_days"] in (None, used.get("period_days"))
    if joined.anew or _has_new_demand(record, used) or (was_read and used.get("list")):
        changes["period_days"] = reading.period_days
    inputs = with_changes(with_changes(start, changes), answered(picks, rack))
    shown = joined.inputs
    joined.inputs, joined.changes = inputs, outcome.lines
    lines, movements = reading.order_lines, reading.movements
    step: Step = {
        "changes": {name: part for name, part in inputs.items() if part != shown.get(name)},
        "files": record,
        "orderLines": None if lines is None else lines_to_data(lines),
        "movements": None if movements is None else movements_to_data(movements),
        "assumed": joined.assumed,
        "lists": outcome.progress,
        "message": outcome.lines,
    }
    # Files that are joined to a sample do not make it real.
    if joined.anew or not question["is_sample"]:
        step["source"], step["isMadeUp"] = label_of(reading.views), False
    if joined.anew:
        step["newSite"] = True
    joined.step = step


def _stock_is_incomplete(reading: Reading) -> bool:
    """Order lines show only the stock that was picked, so any other bin may be full."""
    is_from_lines = any(notice.code == "stock_from_lines" for notice in reading.file_notices)
    return is_from_lines and not reading.bins.has_list


def _table_after(
    joined: Joined,
    question: UploadQuestion,
    update: TableUpdate,
    used: FilesRecord,
    record: FilesRecord,
    rack: Rack,
) -> ExportOutcome:
    lists = [one for one in question["lists"] if _is_in(one["area"], record["area"])]
    ticks, racking = question["ticks"], Racking(rack, joined.reading.bins)
    if update.has_new_export and not joined.anew:
        update.table, lists = without_open_put_aways(update.table, lists, ticks)
    joined.edits = edits = Edits.between(update.base, update.table, used.get("item_edits", {}))
    if question["picks"].get("edits") == "discard":
        update.discard(edits)
        edits = Edits(known=edits.known, known_of_load=edits.known_of_load)
    record["item_edits"] = edits.of_sku
    outcome = ExportOutcome(update.loads(edits))
    if update.has_new_export and not joined.anew:
        outcome = outcome_of_export(
            update.table, outcome.rows, lists, ticks, update.lost_pins, racking
        )
        outcome.lines += _drop_spent_files(record, outcome.rows)
    totals = _turnover_by_sku(update, edits, outcome.rows, used, record)
    outcome.rows = [{"file": "", **row} for row in with_turnover(outcome.rows, totals)]
    return outcome


def _is_in(area: str, other: str) -> bool:
    """A site has no area names until its files show more than one area."""
    return area == other or not (area and other)


def _drop_spent_files(record: FilesRecord, rows: Sequence[TaskRow]) -> list[str]:
    """Files of inbound loads that have all been put away."""
    in_table = {row.get("file") for row in rows}
    spent = [f for f in record["list"] if f["role"] == "goods" and f["key"] not in in_table]
    keys = {file["key"] for file in spent}
    record["list"] = [file for file in record["list"] if file["key"] not in keys]
    if spent and all(file["role"] != "goods" for file in record["list"]):
        del record["names"]["goods"]
    record["base"] = [row for row in record["base"] if row["file"] not in keys]
    return [f"{file['name']} is no longer used: its loads have been put away." for file in spent]


def _turnover_by_sku(
    update: TableUpdate,
    edits: Edits,
    rows: Sequence[TaskRow],
    used: FilesRecord,
    record: FilesRecord,
) -> dict[str, float | None]:
    """Each SKU's total, where that is not simply the sum of its rows."""

    def totals(rows: Sequence[TaskRow]) -> dict[str, float | None]:
        return {sku: total_turnover(own) for sku, own in grouped(rows, "id").items()}

    was_by_sku = used.get("turnover_by_sku", "orders" in used.get("names", {}))
    if record["turnover_by_sku"]:
        # If the order lines are removed, rows without a file get their own turnover back.
        record["own_turnover"] = used.get("own_turnover", {}) if was_by_sku else totals(update.own)
        is_new = _has_new_demand(record, used)
        return totals(update.fresh) | ({} if is_new else edits.turnover)
    if was_by_sku:
        return totals(update.fresh) | used.get("own_turnover", {})
    blank = {sku for sku, total in totals(rows).items() if total is None}
    earlier = totals(update.table) if update.has_new_export else {}
    return {sku: total for sku, total in earlier.items() if sku in blank}


def _has_new_demand(record: FilesRecord, used: FilesRecord) -> bool:
    known = {file["key"] for file in used.get("list", ())}
    return any(f["role"] in _DEMAND_ROLES and f["key"] not in known for f in record["list"])


def _had(table: Sequence[TaskRow], used: FilesRecord) -> set[str]:
    roles = used.get("names", {})
    facts = {
        "stock": any(row.get("location") for row in table),
        "lines": any(role in roles for role in _DEMAND_ROLES),
        "movements": "movements" in roles,
    }
    return {name for name, is_so in facts.items() if is_so}


def _assumed_before(joined: Joined, question: UploadQuestion, used: FilesRecord) -> list[str]:
    if joined.anew:
        return [*ASSUMPTIONS]
    inputs = question["inputs"]
    # The question of unnamed bins arises with the first stock, or when the bin list is removed.
    is_first = not inputs["rack"].get("codes") and not _had(inputs["goods"], used) & {"stock"}
    is_open = "bins" in used.get("names", {}) or (is_first and not question["is_sample"])
    # It also arises when a stock export replaces the stock that order lines showed.
    is_open |= bool(inputs["bins"].get("seen_only")) and not joined.options.seen_bins_only
    # So does that of a limit, when the bin list that gave it is removed.
    listed: Mapping[str, Any] = inputs["bins"].get("listed", {})
    limits = [name for name in SHARED_LIMITS if any(listed.get(name, ()))]
    return [*question["assumed"], *limits, *(["bins_exist"] if is_open else [])]
