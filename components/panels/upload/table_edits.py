"""Finds the item data that the user has edited, by comparing the table with what the files gave."""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from components.state.table_rows import bins_of, changed, grouped, loads_of, value_of
from components.state.types import ItemEdit, ItemEdits
from solver.files.scenarios.types import TaskRow
from solver.model.wording import counted, listed

# These describe a SKU rather than where it is, so they outlive a stock export.
ITEM_FIELDS = ("mass", "category", "height", "class")
# Two rows are the same load if they agree in these fields. The surest test comes first.
_SAME_LOAD = (("id", "location", "pallet"), ("id", "pallet", "mass", "loads"), ("id",))


def paired(old: Sequence[TaskRow], new: Sequence[TaskRow]) -> dict[int, int]:
    """For each old row that still exists, its position among the new rows."""
    pairs: dict[int, int] = {}
    for names in _SAME_LOAD:
        if len(pairs) == min(len(old), len(new)):
            break
        taken = set(pairs.values())
        free: dict[Hashable, deque[int]] = defaultdict(deque)
        for number, row in enumerate(new):
            if number not in taken:
                free[tuple(value_of(row, name) for name in names)].append(number)
        for number, row in enumerate(old):
            if number not in pairs and (alike := free.get(tuple(value_of(row, n) for n in names))):
                pairs[number] = alike.popleft()
    return pairs


def total_turnover(rows: Iterable[TaskRow]) -> float | None:
    given = [value for row in rows if isinstance(value := row.get("turnover"), int | float)]
    return math.fsum(given) if given else None


def same_amount(one: float | None, other: float | None) -> bool:
    return one is other if one is None or other is None else math.isclose(one, other)


def load_keys(row: TaskRow) -> list[tuple[str, str, str]]:
    """What identifies the row's loads in another export: the pallet id, or else the bin."""
    pallets = [(row["id"], "pallet", row["pallet"])] if row.get("pallet") else []
    return pallets + [(row["id"], "bin", code) for code in bins_of(row)]


@dataclass
class Edits:
    """`of_sku` holds for all loads of a SKU, and `of_load` for single ones, by their `load_keys`.

    `known` and `known_of_load` have what else the table says. That only fills blanks. `added` are
    the rows that were typed since the files were last read.
    """

    of_sku: ItemEdits = field(default_factory=dict)
    of_load: dict[tuple[str, str, str], dict[str, Any]] = field(default_factory=dict)
    turnover: dict[str, float | None] = field(default_factory=dict)
    known: dict[str, dict[str, Any]] = field(default_factory=dict)
    known_of_load: dict[tuple[str, str, str], dict[str, Any]] = field(default_factory=dict)
    added: list[TaskRow] = field(default_factory=list)
    lost = ()

    @classmethod
    def between(
        cls, base: Sequence[TaskRow], table: Sequence[TaskRow], earlier: ItemEdits
    ) -> "Edits":
        """`earlier` are the edits that the last reading found. Their SKUs may be out of stock."""
        edits = cls(added=[row for row in table if "file" not in row] if base else [])
        read, in_table = grouped(base, "id"), grouped(table, "id")
        edits.of_sku = {sku: own for sku, own in earlier.items() if sku not in in_table}
        for sku, rows in in_table.items():
            for name in ITEM_FIELDS:
                as_read = {value_of(row, name) for row in read.get(sku, ())}
                if edit := earlier.get(sku, {}).get(name):
                    # A row that came from no file is read with its edit in it.
                    as_read = (as_read | set(edit["instead_of"])) - {edit["value"]}
                edits._compare(sku, name, rows, as_read)
            if base and _turnover_was_edited(rows, read.get(sku, [])):
                edits.turnover[sku] = total_turnover(rows)
        return edits

    def _compare(self, sku: str, name: str, rows: list[TaskRow], as_read: set[Any]) -> None:
        values = {value_of(row, name) for row in rows}
        if len(values) == 1 and as_read and not values <= as_read:
            edit = ItemEdit(value=values.pop(), instead_of=sorted(as_read, key=str))
            self.of_sku.setdefault(sku, {})[name] = edit
        elif len(values) == 1 and values != {None}:
            self.known.setdefault(sku, {})[name] = values.pop()
        elif len(values) > 1:
            # Without an earlier reading, as in a scenario, nothing shows that a value is an edit.
            by_load = self.of_load if as_read else self.known_of_load
            for row in rows:
                for key in load_keys(row) if value_of(row, name) not in as_read else ():
                    by_load.setdefault(key, {})[name] = row.get(name)

    def applied_to(self, row: TaskRow) -> TaskRow:
        """For a row of a new file. A value that the files did not have before beats an edit."""
        known = self.known.get(row["id"], {})
        for key in load_keys(row) if self.known_of_load else ():
            known = known | self.known_of_load.get(key, {})
        values = {name: value for name, value in known.items() if value_of(row, name) is None}
        for name, edit in self.of_sku.get(row["id"], {}).items():
            if value_of(row, name) in (None, *edit["instead_of"]):
                values[name] = edit["value"]
        for key in load_keys(row) if self.of_load else ():
            values |= self.of_load.get(key, {})
        return changed(row, **values) if values else row

    @property
    def skus(self) -> list[str]:
        """Those that the files have, and whose data the user has changed."""
        edited = [*self.of_sku, *(key[0] for key in self.of_load), *self.turnover]
        added = {row["id"] for row in self.added}
        return [sku for sku in dict.fromkeys(edited) if sku not in added]

    def in_words(self) -> str:
        added = [*dict.fromkeys(row["id"] for row in self.added)]
        return ", ".join(
            f"{counted(len(skus), 'SKU')} {what} ({listed(skus, 3)})"
            for skus, what in ((self.skus, "changed"), (added, "added"))
            if skus
        )


def _turnover_was_edited(rows: list[TaskRow], as_read: list[TaskRow]) -> bool:
    now, before = total_turnover(rows), total_turnover(as_read)
    if now is None or same_amount(now, before):
        return False
    # Deleting a row changes the SKU's total, but not its turnover per load.
    return before is None or not same_amount(
        now / sum(map(loads_of, rows)), before / sum(map(loads_of, as_read))
    )
