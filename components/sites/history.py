"""Undo and redo. Each browser tab has its own history of each site, in the server's memory."""

from dataclasses import dataclass, field
from typing import Any

from components.sites.merging import Conflict, merged
from components.sites.site import LISTS, TICKS, Parts, Site, is_answer
from components.state.types import Accepted, Ticks

_MOST_UNDONE = 100
# These only describe the site, so a later change to one of them does not stop Undo.
_LABELS = ("source", "assumed")


@dataclass
class Entry:
    """Some parts before and after an operation, and the reading of the files that it left."""

    before: dict[str, Any]
    after: dict[str, Any]
    reading: object

    @classmethod
    def of(cls, site: Site, patch: Parts) -> "Entry":
        before = {name: site.parts.get(name) for name in patch}
        return cls(before, {**patch}, _reading(site.with_parts(patch)))


@dataclass
class History:
    past: list[Entry] = field(default_factory=list)
    future: list[Entry] = field(default_factory=list)

    def record(self, entry: Entry) -> None:
        self.past, self.future = [*self.past, entry][-_MOST_UNDONE:], []

    def absorb(self, site: Site, patch: Parts) -> None:
        """A change that is no step of its own, such as typing, is undone with the one before it."""
        for name in (name for name in patch if name.startswith("inputs.")):
            entry = next((one for one in reversed(self.past) if name in one.after), None)
            if entry and entry.after[name] == site.parts.get(name):
                entry.after[name] = patch[name]


def _reading(site: Site) -> object:
    """A step means something else in another storage area, or after another stock export."""
    return site.area, [file["key"] for file in site.files.get("list", ())]


def taken_back(site: Site, entry: Entry) -> dict[str, Any]:
    """The patch that undoes an entry, and keeps all that has been done since. Raises Conflict."""
    if _reading(site) != entry.reading:
        raise Conflict
    patch: dict[str, Any] = {}
    ticks = _with_more_ticks(site.parts.get(TICKS) or {}, entry.before.get(TICKS) or {})
    for name, before in entry.before.items():
        after, now = entry.after[name], site.parts.get(name)
        if name == TICKS:
            patch[name] = ticks
        elif name == LISTS:
            patch[name] = _earlier_lists(before, after, now, ticks)
        elif is_answer(name) or name.startswith("area."):
            patch[name] = before
        elif name in _LABELS:
            patch[name] = before if now == after else now
        elif name in ("files", "inputs.goods") and "files" in entry.before and now != after:
            # Rows from two readings of the files must not be mixed.
            raise Conflict
        else:
            patch[name] = merged(after, before, now)
    return patch


def _with_more_ticks(ticks: Ticks, more: Ticks) -> Ticks:
    """What the crew did is a record, so Undo only ever adds ticks."""
    keys = {**ticks, **more}
    return {key: [*dict.fromkeys([*ticks.get(key, ()), *more.get(key, ())])] for key in keys}


def _earlier_lists(
    before: Accepted | None, after: Accepted | None, now: Accepted | None, ticks: Ticks
) -> Accepted:
    old, new, current = (
        {one["key"]: one for one in (side["lists"] if side else ())}
        for side in (before, after, now)
    )
    # Steps that have gone into the stock since would be left without their list, or counted twice.
    for key, one in current.items():
        expected = new.get(key, {"applied": [], "closed": False})
        if (one["applied"], one["closed"]) != (expected["applied"], expected["closed"]):
            raise Conflict
    lists = [one for key, one in old.items() if key in current or key not in new]
    for key, one in current.items():
        if key not in old and (ticks.get(key) or key not in new or one["applied"]):
            lists.append({**one, "applied": [], "closed": False} if key in new else one)
    return {"lists": lists, "last": before["last"] if before else ""}
