"""What a new stock export changes: the stock, the inbound loads and the open work lists."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import cast

from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import (
    can_be_finished,
    parked_rows,
    steps_done,
    without_steps,
)
from components.state.table_rows import bins_of, changed, stock_of, waiting, without_waiting
from components.state.types import KeptList, ListProgress, Ticks
from solver.files.scenarios.types import TaskRow
from solver.model.wording import counted, listed


@dataclass
class ExportOutcome:
    """`lines` say it in words, and `progress` has the new state of each open work list."""

    rows: list[TaskRow]
    lines: list[str] = field(default_factory=list)
    progress: dict[str, ListProgress] = field(default_factory=dict)


def without_open_put_aways(
    table: Sequence[TaskRow], lists: Sequence[KeptList], ticks: Ticks
) -> tuple[list[TaskRow], list[KeptList]]:
    """Loads whose put-away was accepted but not ticked wait again, until an export shows them."""
    rows, earlier = [*table], []
    for one in reversed(lists):
        moved = {route["load"] for route in one["routes"] if route["origin"]}
        is_open = set(one["applied"]) - set(ticks.get(one["key"], ()))
        routes = [r for r in one["routes"] if r["key"] in is_open and r["load"] not in moved]
        rows, undone = without_steps(rows, [] if one["closed"] else routes)
        earlier.append(cast(KeptList, {**one, "applied": [*set(one["applied"]) - undone]}))
    return rows, earlier[::-1]


def outcome_of_export(
    before: Sequence[TaskRow],
    after: Sequence[TaskRow],
    lists: Sequence[KeptList],
    ticks: Ticks,
    lost_pins: Sequence[str],
    racking: Racking,
) -> ExportOutcome:
    """`after` has the export's loads, and also the inbound loads that were waiting `before`."""
    open_lists = [one for one in lists if not _is_finished(one, ticks)]
    done = {
        one["key"]: steps_done(after, one["routes"], set(ticks.get(one["key"], ())))
        for one in open_lists
    }
    earlier_files = {row.get("file") for row in before}
    earlier = [row for row in after if row.get("file") in earlier_files and waiting(row)]
    arrived = _arrived(before, after, earlier, open_lists, done)
    still_waiting = without_waiting(earlier, arrived)
    is_earlier = set(map(id, earlier))
    outcome = ExportOutcome([*(row for row in after if id(row) not in is_earlier), *still_waiting])
    if not arrived:
        outcome.rows = [*after]

    if stock_of(before):
        outcome.lines.append(_stock_in_words(before, after))
        outcome.lines += _inbound_in_words(arrived.total(), sum(map(waiting, still_waiting)))
    if lost_pins:
        outcome.lines.append(
            f"{counted(len(lost_pins), 'pinned load')} no longer in stock: "
            f"{listed([*dict.fromkeys(lost_pins)])}."
        )
    for one in open_lists:
        steps, ticked = done[one["key"]], ticks.get(one["key"], [])
        parked = _parked(before, outcome.rows, one, steps)
        is_possible = can_be_finished([*outcome.rows, *parked], one["routes"], steps, racking)
        if parked and is_possible:
            outcome.rows += parked
            outcome.lines.append(
                f"{listed([row['id'] for row in parked])} stays in the table, because work list "
                f"{one['number']} has set it aside at the I/O point."
            )
        outcome.progress[one["key"]] = {"done": steps, "closed": not is_possible}
        outcome.lines += _list_in_words(one, set(steps), set(ticked), is_possible)
    return outcome


def _parked(
    before: Sequence[TaskRow], after: Sequence[TaskRow], one: KeptList, done: Sequence[str]
) -> list[TaskRow]:
    """The stock that is missing from the export because the list has it at the I/O point."""
    still_there = {(row.get("file"), row["id"]) for row in after if waiting(row)}
    export = next((row.get("file", "") for row in after if bins_of(row)), "")
    # An inbound load of the same SKU must not be taken for the one that has been set aside.
    others = [r for r in before if bins_of(r) or (r.get("file"), r["id"]) not in still_there]
    parked = parked_rows(others, one["routes"], set(one["applied"]), set(done))
    return [changed(row, file=export) for row in parked]


def _is_finished(one: KeptList, ticks: Ticks) -> bool:
    return one["closed"] or len(one["applied"]) == len(ticks.get(one["key"], ())) == one["steps"]


def _arrived(
    before: Sequence[TaskRow],
    after: Sequence[TaskRow],
    inbound: Sequence[TaskRow],
    lists: Sequence[KeptList],
    done: dict[str, list[str]],
) -> Counter[str]:
    """By SKU, the waiting loads that have been put away since. They must not be counted twice."""
    put_away: Counter[str] = Counter()
    for one in lists:
        since = set(done[one["key"]]) - set(one["applied"])
        moved = {route["load"] for route in one["routes"] if route["origin"]}
        for route in one["routes"]:
            if route["key"] in since and route["load"] not in moved:
                put_away.update(member["id"] for member in route["members"])
    old, new = (Counter(sku for _, sku in stock_of(rows)) for rows in (before, after))
    # Among a site's first files, stock and inbound loads of the same SKU are different loads.
    gained = new - old if old else Counter()
    pallets = {row.get("pallet") for row in after if bins_of(row)} - {None, ""}
    by_pallet = Counter(row["id"] for row in inbound if row.get("pallet") in pallets)
    expected = Counter(row["id"] for row in inbound for _ in range(waiting(row)))
    return (put_away | gained | by_pallet) & expected


def _stock_in_words(before: Sequence[TaskRow], after: Sequence[TaskRow]) -> str:
    old, new = stock_of(before), stock_of(after)
    left, came = (Counter(sku for _, sku in pairs) for pairs in (old - new, new - old))
    counts = {
        "gone": (left - came).total(),
        "new": (came - left).total(),
        "in another bin": (left & came).total(),
    }
    changes = ", ".join(f"{count:,} {what}" for what, count in counts.items() if count)
    loads = counted(len({code for code, _ in new}), "load")
    return f"The stock follows the new export: {loads} ({changes or 'the same as before'})."


def _inbound_in_words(arrived: int, still_waiting: int) -> list[str]:
    lines = []
    if arrived:
        lines.append(f"The export shows {counted(arrived, 'inbound load')} as put away.")
    if still_waiting:
        lines.append(
            f"Still waiting to be put away: {counted(still_waiting, 'inbound load')} from before. "
            "If that is out of date, remove or replace the file of inbound loads."
        )
    return lines


def _list_in_words(one: KeptList, done: set[str], ticked: set[str], is_possible: bool) -> list[str]:
    def numbers(keys: set[str]) -> str:
        return _ranges([route["step"] for route in one["routes"] if route["key"] in keys])

    name, rest = f"Work list {one['number']}", one["steps"] - len(done)
    line = f"{name}: the export shows {len(done):,} of {counted(one['steps'], 'step')} as done"
    line += f" ({numbers(done)})." if done and rest else "."
    if rest:
        line += (
            " The rest can still be carried out."
            if is_possible
            else " The rest no longer match the stock, so the list is closed. Run a new plan."
        )
    if undone := ticked - done:
        return [line, f"{name}: ticks removed, as those loads have not moved ({numbers(undone)})."]
    return [line]


def _ranges(numbers: Sequence[int]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    return f"{'step' if len(numbers) == 1 else 'steps'} {listed(spans, 8)}"
