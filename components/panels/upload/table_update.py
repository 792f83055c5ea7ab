"""Updates the task table from a new reading of the files.

The table is the record of the stock. A file changes its loads once: when it is new, or is read
differently. Each row has the key of the `file` that it came from, so a file replaces only its own
rows. The exception is a stock export, which replaces every load that is in a bin.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from components.panels.upload.table_edits import (
    ITEM_FIELDS,
    Edits,
    load_keys,
    paired,
    same_amount,
    total_turnover,
)
from components.state.table_rows import (
    bins_of,
    changed,
    grouped,
    loads_of,
    split,
    stock_of,
    value_of,
    waiting,
    with_pins,
    without_waiting,
)
from solver.files.scenarios.types import TaskRow

_REREAD_FIELDS = (*ITEM_FIELDS, "turnover", "pinned", "lot", "expiry")


@dataclass
class TableUpdate:
    """`base` has the rows of the last reading, and `fresh` those of this one.

    `own` are the table's rows that were read beside the files. `roles` has the role of each file
    in use now, by its key. `lost_pins` is filled by `loads`.
    """

    table: Sequence[TaskRow]
    base: Sequence[TaskRow]
    fresh: Sequence[TaskRow]
    own: Sequence[TaskRow]
    roles: Mapping[str, str]
    lost_pins: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._before, self._now = grouped(self.base, "file"), grouped(self.fresh, "file")
        self._in_table = grouped(self.table, "file")

    @cached_property
    def renewed(self) -> set[str]:
        """The keys of the files whose loads are new, gone or different."""
        keys = (self._before.keys() | self._now.keys()) - {"", None}
        return {key for key in keys if self._differs(key)}

    def _differs(self, key: str) -> bool:
        before, now = self._before.get(key, []), self._now.get(key, [])
        if [*map(_identity, before)] != [*map(_identity, now)]:
            return True
        # An item master can change how many loads a quantity makes, but not once they are stored.
        is_untouched = sum(map(waiting, self._in_table.get(key, ()))) == sum(map(waiting, before))
        return is_untouched and sum(map(waiting, before)) != sum(map(waiting, now))

    def _lists_stock(self, key: str | None) -> bool:
        rows = self._now.get(key) or self._before.get(key, [])
        return bool(key) and (self.roles.get(key or "") == "stock" or _is_mostly_stored(rows))

    @cached_property
    def has_new_export(self) -> bool:
        return any(key in self._now and self._lists_stock(key) for key in self.renewed)

    def discard(self, edits: Edits) -> None:
        """Takes typed rows and edited item data out of the table. The loads keep their bins."""
        added, skus = set(map(id, edits.added)), set(edits.skus)
        rows = [row for row in self.table if id(row) not in added]
        for number, other in paired(rows, self.base).items():
            if rows[number]["id"] in skus:
                as_read = {name: self.base[other].get(name) for name in (*ITEM_FIELDS, "turnover")}
                rows[number] = changed(rows[number], **as_read)
        self.table = rows

    def loads(self, edits: Edits) -> list[TaskRow]:
        """The rows that stay, with any new item data, and the rows of the renewed files."""
        kept = self._kept()
        if not self.renewed:
            return kept
        stored = Counter((row.get("file"), row["id"]) for row in kept for _ in bins_of(row))
        rows: list[TaskRow] = []
        by_file = grouped(kept, "file")
        # In the order of the reading, which decides the colours of the categories.
        for key in [*(key for key in by_file if key not in self._now), *self._now]:
            rows += by_file.get(key, [])
            if key in self.renewed:
                put_away = Counter({sku: n for (file, sku), n in stored.items() if file == key})
                rows += map(edits.applied_to, without_waiting(self._now.get(key, ()), put_away))
        return self._with_pins(rows) if self.has_new_export else rows

    def _kept(self) -> list[TaskRow]:
        is_stock = {key: self._lists_stock(key) for key in self._in_table}
        news, kept = self._new_values(), []
        for row in self.table:
            key = row.get("file")
            row = _with_new_values(row, news)
            keeps_inbound = key not in self.renewed
            keeps_stored = keeps_inbound if is_stock[key] else not self.has_new_export
            if keeps_inbound and keeps_stored:
                kept.append(row)
            elif keeps_inbound or keeps_stored:
                stored, inbound = split(row, bins_of(row))
                kept += filter(None, [stored if keeps_stored else inbound])
        return kept

    def _new_values(self) -> dict[tuple[Any, ...], Any]:
        """Where an unchanged file's row now reads differently: the new value, by the old one.

        A value that the user has edited is not among the old ones, so it stays.
        """
        old = [row for row in self.base if row.get("file") and row["file"] not in self.renewed]
        new = [row for row in self.fresh if row.get("file") and row["file"] not in self.renewed]
        pairs = [(old[number], new[other]) for number, other in paired(old, new).items()]
        pairs += zip(self.own, self._now.get("", ()), strict=False)
        news: dict[tuple[Any, ...], Any] = {}
        for before, now in pairs:
            for name in _REREAD_FIELDS:
                if (value := value_of(before, name)) != value_of(now, name):
                    news.setdefault((before["id"], name, value), now.get(name))
                    news[before["id"], name, value, *_identity(before)] = now.get(name)
        return news

    def _with_pins(self, rows: list[TaskRow]) -> list[TaskRow]:
        """A pin stays with its pallet or its bin, or else follows its SKU to a new bin."""
        pinned = [row for row in self.table if row.get("pinned") and bins_of(row)]
        if not pinned:
            return rows
        old_stock, new_stock = stock_of(self.table), stock_of(rows)
        by_key = {key: row for row in rows for key in load_keys(row)}
        newcomers = defaultdict(list)
        for code, sku in sorted(new_stock - old_stock, reverse=True):
            newcomers[sku].append(code)
        bins: set[str] = set()
        for row in pinned:
            if row.get("pallet") and (same := by_key.get(load_keys(row)[0])):
                bins.update(bins_of(same))
                continue
            for code in bins_of(row):
                if (code, row["id"]) in new_stock:
                    bins.add(code)
                elif newcomers[row["id"]]:
                    bins.add(newcomers[row["id"]].pop())
                else:
                    self.lost_pins.append(row["id"])
        return with_pins(rows, bins, True)


def own_rows(
    table: Sequence[TaskRow], base: Sequence[TaskRow], roles: Mapping[str, str]
) -> tuple[int, ...]:
    """The numbers of the rows that will stay, but come from none of the files with these `roles`.

    They were typed, came with a scenario, or were put away from a file that is gone.
    """
    earlier = grouped(base, "file")
    # Order lines give SKUs only if there are no others, so nothing may be read beside them.
    if any(roles.get(key) in ("orders", "movements") for key in earlier):
        return ()
    expects_export = any(role == "stock" and key not in earlier for key, role in roles.items())
    was_stock = {key: bool(key) and _is_mostly_stored(rows) for key, rows in earlier.items()}

    def stays(row: TaskRow) -> bool:
        key = row.get("file")
        if row.get("location"):
            return not expects_export and not was_stock.get(key)
        return not key or key not in earlier

    return tuple(n for n, row in enumerate(table) if row.get("file") not in roles and stays(row))


def _is_mostly_stored(rows: Sequence[TaskRow]) -> bool:
    return 2 * sum(bool(row.get("location")) for row in rows) > len(rows)


def with_turnover(rows: Sequence[TaskRow], totals: Mapping[str, float | None]) -> list[TaskRow]:
    """Shares each SKU's total among its loads, unless its rows already add up to it."""
    loads = {
        sku: sum(map(loads_of, own))
        for sku, own in grouped(rows, "id").items()
        if sku in totals and not same_amount(total_turnover(own), totals[sku])
    }
    return [
        changed(row, turnover=(total := totals[sku]) and total * loads_of(row) / loads[sku])
        if (sku := row["id"]) in loads
        else row
        for row in rows
    ]


def _identity(row: TaskRow) -> tuple[Any, ...]:
    return row["id"], row.get("location") or "", row.get("pallet") or ""


def _with_new_values(row: TaskRow, news: Mapping[tuple[Any, ...], Any]) -> TaskRow:
    values = {
        name: news.get((*key, *_identity(row)), news[key])
        for name in (_REREAD_FIELDS if news else ())
        if (key := (row["id"], name, value_of(row, name))) in news
    }
    return changed(row, **values) if values else row
