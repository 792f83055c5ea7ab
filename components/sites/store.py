"""All sites of a server: finds them, and carries out each operation in one transaction."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from components.samples.catalogue import sample_upload
from components.samples.precomputed import sample_site
from components.sites.database import Database, Head, StorageError
from components.sites.history import Entry, History
from components.sites.site import ID, Parts, Site
from components.state.types import SiteRef
from solver.model.errors import InputError
from solver.model.expiring import ExpiringStore
from solver.model.notices import Notice

_MOST_CACHED, _MOST_HISTORIES, _HISTORY_SECONDS = 16, 100, 8 * 3600
_SECONDS_BETWEEN_ERASURES = 3600
_Operation = TypeVar("_Operation", bound=Callable[..., "Change"])
_OPERATIONS: dict[str, Callable[["Visit", Any], "Change"]] = {}


@dataclass
class Change:
    """What an operation does to the open site, or the other site that it `opens` and saves.

    `scenarios` has the text of each scenario to save, or None to delete it. `uploads` are the
    contents of new files. `undo` makes it a step that Undo takes back, with any parts that it also
    `restores`. `then` is called once all is saved.
    """

    parts: Parts = field(default_factory=dict)
    message: Sequence[str] = ()
    undo: bool = False
    restores: Sequence[str] = ()
    opens: Site | None = None
    is_conflict: bool = False
    scenarios: Mapping[str, str | None] = field(default_factory=dict)
    uploads: Sequence[bytes] = ()
    then: Callable[[], object] | None = None


class Visit(NamedTuple):
    """A browser tab at a site."""

    sites: "Sites"
    browser: str
    tab: str
    ref: SiteRef

    @property
    def site(self) -> Site:
        return self.sites.get(self.ref)

    @property
    def history(self) -> History:
        return self.sites.history(self.tab, self.ref["site"])


def operation(name: str) -> Callable[[_Operation], _Operation]:
    """Declares a function that works out a change. It must not write anything itself."""

    def declare(function: _Operation) -> _Operation:
        _OPERATIONS[name] = function
        return function

    return declare


def free_name(wanted: str, taken: Sequence[str]) -> str:
    names = (wanted if n == 1 else f"{wanted} ({n})" for n in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


class Sites:
    """With `lists_all`, every browser sees every site. `warnings` are shown to each user."""

    def __init__(
        self, database: Database, lists_all: bool = True, warnings: Sequence[str] = ()
    ) -> None:
        self.database, self.lists_all, self.warnings = database, lists_all, warnings
        self._cache: ExpiringStore[Site] = ExpiringStore(_MOST_CACHED)
        self._histories: ExpiringStore[History] = ExpiringStore(_MOST_HISTORIES, _HISTORY_SECONDS)
        self._locks: WeakValueDictionary[str, Any] = WeakValueDictionary()
        self._making_locks, self._erased_at = threading.Lock(), float("-inf")
        self.erase_expired()

    def erase_expired(self) -> None:
        if (now := self.database.clock()) - self._erased_at > _SECONDS_BETWEEN_ERASURES:
            self._erased_at = now
            with suppress(StorageError):
                self.database.erase_expired()

    def get(self, ref: SiteRef) -> Site:
        """A sample is saved only with its first change. Until then, `ref` names the sample."""
        site_id, sample = str(ref["site"]), ref.get("sample")
        if ID.fullmatch(site_id):
            if site := self.database.load(site_id, self._cache.touch(site_id)):
                self._cache.set(site_id, site)
                return site
            if sample:
                return replace(sample_site(sample), id=site_id, family=site_id)
        template = (
            "There is no site at this address. Check that the address is complete, and that it is "
            "for this server. A deleted site is erased after 30 days."
        )
        raise InputError(Notice("unknown_site", template))

    def heads(self, browser: str) -> list[Head]:
        return self.database.heads(None if self.lists_all else browser)

    def history(self, tab: str, site: str) -> History:
        self._histories.add((tab, site), History())
        return self._histories.touch((tab, site)) or History()

    def can_travel(self, tab: str, site: str) -> tuple[bool, bool]:
        """Whether there is a step to undo, and one to redo."""
        history = self._histories.get((tab, site)) or History()
        return bool(history.past), bool(history.future)

    def contents(self, upload: str) -> bytes:
        if (content := self.database.upload(upload)) is None and not (
            content := sample_upload(upload)
        ):
            template = "An uploaded file is no longer on the server. Upload it again."
            raise InputError(Notice("upload_gone", template))
        return content

    @contextmanager
    def locked(self, site: str) -> Iterator[None]:
        with self._making_locks:
            lock = self._locks.setdefault(site, threading.RLock())
        with lock:
            yield

    def perform(self, visit: Visit, request: Mapping[str, Any]) -> tuple[Site, Change]:
        """Gives the site as it was, and what was done. An operation's `id` counts only once."""
        with self.locked(visit.ref["site"]):
            while True:
                before = visit.site
                if done := self.database.operation(request["id"]):
                    opens = self.get({"site": done[0]}) if done[0] else None
                    return Site({}), Change(opens=opens)
                if before.is_deleted:
                    template = (
                        "“{name}” has been deleted, so it cannot be changed. Restore it first."
                    )
                    raise InputError(Notice("deleted_site", template, name=before.name))
                change = _OPERATIONS[request["do"]](visit, request)
                if self._commit(visit, request["id"], before, change):
                    return before, change

    def _commit(self, visit: Visit, operation_id: str, before: Site, change: Change) -> bool:
        """False if another server has changed the site meanwhile."""
        patch = {**before.differences(change.parts)}
        with self.database.transaction():
            head = self.database.head(before.id)
            if (head.revision if head else 0) != before.revision:
                return False
            for content in change.uploads:
                self.database.add_upload(content)
            if change.opens:
                site = change.opens = self.save(change.opens, {}, visit.browser)
            else:
                kind = "own" if change.scenarios else before.kind_after(patch)
                site = self.save(before, patch, visit.browser, kind=kind)
            for name, text in change.scenarios.items():
                self.database.set_scenario(site.family, name, text)
            self.database.add_operation(operation_id, site.id if change.opens else None)
        self._cache.set(site.id, site)
        if change.then:
            change.then()
        elif change.undo and patch:
            restored = {name: before.parts.get(name) for name in change.restores}
            visit.history.record(Entry.of(before, restored | patch))
        elif any(self.can_travel(visit.tab, site.id)):
            visit.history.absorb(before, patch)
        return True

    def save(
        self, site: Site, patch: Parts, browser: str, edited: float | None = None, **head: Any
    ) -> Site:
        """Within a transaction. `head` has new values for the site's `kind` or `is_deleted`."""
        after = replace(site.with_parts(patch), revision=site.revision + 1, **head)
        is_new_kind = not site.revision or after.kind != site.kind
        if is_new_kind and after.kind == "own":
            taken = [
                one.name for one in self.heads(browser) if one.kind == "own" and not one.deleted
            ]
            patch = {**patch, **after.differences({"name": free_name(after.name, taken)})}
            after = after.with_parts(patch)
        # A browser already has the parts of the sample that it opened.
        after = replace(after, revisions={**site.revisions, **dict.fromkeys(patch, after.revision)})
        for upload in self.database.missing_uploads(
            after.uploads if "files" in patch or not site.revision else ()
        ):
            self.database.add_upload(self.contents(upload))
        self.database.write(after, patch if site.revision else after.parts, edited)
        self.database.add_visit(browser, after.id)
        if is_new_kind and after.kind != "own":
            self.database.erase_spare_sites(browser, after.kind)
        return after
