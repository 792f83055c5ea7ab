"""The user's edits of the task table, told from what files gave, and carried over to new files."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from solver.files.scenarios.types import TaskRow
from solver.model.goods import FIELDS, SITE_FIELDS
from solver.model.wording import counted, listed

_FIELDS = (*FIELDS, *SITE_FIELDS)
# From the surest sign that two rows are one, to the weakest.
_LIKENESSES = (
    _FIELDS,
    tuple(name for name in _FIELDS if name != "turnover"),
    ("id", "location", "pallet"),
    ("id", "pallet"),
    ("id",),
)


def _value(row: TaskRow, name: str) -> Hashable:
    """Blanks are alike, however they are written."""
    value = row.get(name)
    return None if value is False or value == "" else value


def _bins(row: TaskRow) -> set[str]:
    return {code.strip() for code in str(row.get("location") or "").split(";")} - {""}


def paired(old: Sequence[TaskRow], new: Sequence[TaskRow]) -> dict[int, int]:
    """For each old row that lives on, its place among the new."""
    pairs: dict[int, int] = {}
    for names in _LIKENESSES:
        taken = set(pairs.values())
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for place, row in enumerate(new):
            if place not in taken:
                waiting[tuple(_value(row, name) for name in names)].append(place)
        for place, row in enumerate(old):
            if place not in pairs and (alike := waiting.get(tuple(_value(row, n) for n in names))):
                pairs[place] = alike.popleft()
    return pairs


def claims(rows: Iterable[TaskRow]) -> set[tuple[str, str]]:
    """Pairs of a bin and an id that stands in it."""
    return {(code, str(row["id"])) for row in rows for code in _bins(row)}


@dataclass
class Edits:
    """`changed` has the new values by row of `base`; a deleted row has None.

    `lost` are the ids whose place a stock export has given to another load. Unless
    `keeps_turnover`, order lines may count that of the `added` rows.
    """

    base: list[TaskRow] = field(default_factory=list)
    changed: dict[int, Any] = field(default_factory=dict)
    added: list[TaskRow] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    keeps_turnover: bool = True

    @classmethod
    def between(cls, base: list[TaskRow], table: list[TaskRow]) -> "Edits":
        pairs = paired(base, table)
        kept = set(pairs.values())
        edits = cls([*base], added=[row for n, row in enumerate(table) if n not in kept])
        for place, row in enumerate(base):
            if place not in pairs:
                edits.changed[place] = None
                continue
            now = table[pairs[place]]
            if values := {n: now.get(n) for n in _FIELDS if _value(now, n) != _value(row, n)}:
                edits.changed[place] = values
        return edits

    def __bool__(self) -> bool:
        return bool(self.changed or self.added)

    def take_put_away(self, own: list[TaskRow]) -> list[TaskRow]:
        """The rows of a delivery that have been given a place. They outlive its file.

        A new delivery's row of the same id is another load, and must not inherit the place.
        """
        rows, of_no_file = [], set(paired(own, self.base).values())
        for place, values in [*self.changed.items()]:
            row = self.base[place]
            if values and _bins(values) and not _bins(row) and place not in of_no_file:
                rows.append(row | values)
                self.base[place] = row | {"location": values["location"]}
                self.changed[place] = {n: v for n, v in values.items() if n != "location"}
        return rows

    def give_way(self, news: set[tuple[str, str]], own: list[TaskRow]) -> list[TaskRow]:
        """A new stock export knows best what stands in its bins. Gives what is left of `own`."""
        taken = {code for code, _ in news}

        def is_listed(row: TaskRow) -> bool:
            return bool(_bins(row)) and claims([row]) <= news

        def remaining(rows: list[TaskRow]) -> list[TaskRow]:
            rows = [row for row in rows if not is_listed(row)]
            self.lost += [str(row["id"]) for row in rows if _bins(row) & taken]
            return [row | {"location": ""} if _bins(row) & taken else row for row in rows]

        for place, values in self.changed.items():
            if values and _bins(values) & taken:
                row, rest = self.base[place], {n: v for n, v in values.items() if n != "location"}
                self.lost += [] if is_listed(row | values) else [str(row["id"])]
                has_arrived = is_listed(row | values) and not _bins(row)
                self.changed[place] = None if has_arrived else rest
        self.added = remaining(self.added)
        return remaining(own)

    def applied(self, fresh: list[TaskRow]) -> list[TaskRow]:
        """`fresh` is what the files give now, the added rows among it.

        Where the files have moved a load too, they are right.
        """
        rows: list[Any] = [*fresh]
        pairs = paired([*self.base, *self.added], fresh) if self else {}
        self.changed = {place: values for place, values in self.changed.items() if place in pairs}
        for place, values in self.changed.items():
            row = fresh[pairs[place]]
            if values is not None and _bins(row) != _bins(self.base[place]):
                values = {name: value for name, value in values.items() if name != "location"}
            rows[pairs[place]] = None if values is None else row | values
        for place, row in enumerate(self.added if self.keeps_turnover else (), len(self.base)):
            if place in pairs and row.get("turnover") is not None:
                rows[pairs[place]] = fresh[pairs[place]] | {"turnover": row["turnover"]}
        return [row for row in rows if row]

    def in_words(self) -> str:
        def some(rows: list[TaskRow], what: str) -> str:
            names = [*dict.fromkeys(str(row["id"]) for row in rows)]
            return f"{counted(len(rows), 'row')} {what} ({listed(names, 3)})" if rows else ""

        changed = [self.base[place] for place, values in self.changed.items() if values]
        deleted = [self.base[place] for place, values in self.changed.items() if values is None]
        parts = some(changed, "changed"), some(self.added, "added"), some(deleted, "deleted")
        return ", ".join(filter(None, parts))
