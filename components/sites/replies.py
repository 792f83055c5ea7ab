"""What a browser is told of a site: the parts that it shows, as far as they are new to it."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, NotRequired, TypedDict

from components.sites.database import StorageError
from components.sites.site import LISTS, Site, new_id
from components.sites.store import Visit
from components.state.callbacks import site_service
from components.state.types import SiteRef
from components.state.validation import checked

# The browser needs only these of the record of the files, and none of a kept list's plan.
_OF_FILES = ("list", "names", "area", "picks")


class Reply(TypedDict):
    """`opened` is another site, which an operation has made."""

    site: str
    revision: int
    kind: str
    deleted: bool
    parts: dict[str, Any]
    scenarios: list[str]
    undo: bool
    redo: bool
    message: NotRequired[list[str]]
    opened: NotRequired["Reply"]
    conflict: NotRequired[bool]
    sample: NotRequired[str]
    warnings: NotRequired[list[str]]
    is_kept: NotRequired[bool]


def reply_of(
    visit: Visit, site: Site, since: int | None = None, has: Collection[str] = ()
) -> Reply:
    """With the parts that have changed `since` that revision, except those the browser `has`."""
    # The revision goes back if a backup has been restored.
    is_whole = since is None or since > site.revision
    names = [
        name
        for name in site.parts
        if is_whole or (site.revisions.get(name, 0) > (since or 0) and name not in has)
        if name != LISTS and not name.startswith("area.")
    ]
    parts = {name: site.parts[name] for name in names}
    if parts.get("files"):
        parts["files"] = {key: parts["files"][key] for key in _OF_FILES if key in parts["files"]}
    undo, redo = visit.sites.can_travel(visit.tab, site.id)
    return {
        "site": site.id,
        "revision": site.revision,
        "kind": site.kind,
        "deleted": site.is_deleted,
        "parts": parts,
        "scenarios": visit.sites.database.scenario_names(site.family),
        "undo": undo,
        "redo": redo,
    }


@site_service("open")
def open_site(visit: Visit, _: object) -> Reply:
    """The site at an address, or a sample. With neither, the browser's latest site or a sample."""
    sites, ref = visit.sites, visit.ref
    sites.erase_expired()
    if not ref.get("site"):
        heads = [one for one in sites.database.heads(visit.browser) if not one.deleted]
        latest = [one.id for kind in ("own", "trial") for one in heads if one.kind == kind]
        fresh: SiteRef = {"site": new_id(), "sample": ref.get("sample") or "books"}
        ref = {"site": latest[0]} if latest and not ref.get("sample") else fresh
    site = sites.get(ref)
    if site.revision:
        # A site can be looked at while the disk is full.
        with suppress(StorageError):
            sites.database.add_visit(visit.browser, site.id)
    return {
        **reply_of(visit, site),
        "sample": ref.get("sample") or "",
        "warnings": [*sites.warnings],
        "is_kept": sites.database.is_kept,
    }


@site_service("changes")
def changes(visit: Visit, since: int) -> Reply:
    """Browsers ask for this every few seconds, so an unchanged site is not even loaded."""
    visit.sites.erase_expired()
    head = visit.sites.database.head(visit.ref["site"])
    if head and head.revision == since:
        site = Site({}, head.kind, head.id, head.family, since, {}, head.deleted is not None)
        return reply_of(visit, site, since)
    return reply_of(visit, visit.site, since)


@site_service("check")
def check(visit: Visit, _: object) -> dict[str, Any]:
    """`revision` is that at which the inputs last changed."""
    site = visit.site
    revision = max(
        (n for name, n in site.revisions.items() if name.startswith("inputs.")), default=0
    )
    return {"checked": checked(site.id, site.inputs), "revision": revision}


@site_service("operation")
def perform(visit: Visit, request: Mapping[str, Any]) -> Reply:
    """The request `has` the parts that the browser has worked out for itself."""
    since = request.get("since", 0)
    with visit.sites.locked(visit.ref["site"]):
        before, change = visit.sites.perform(visit, request)
        site = visit.site
    # Where someone else has changed a part too, the browser cannot have the outcome.
    has = [
        name
        for name in request.get("has", ())
        if before.parts and before.revisions.get(name, 0) <= since
    ]
    reply = reply_of(visit, site, since, has)
    reply["message"] = [*filter(None, change.message)]
    if change.opens:
        reply["opened"], reply["conflict"] = reply_of(visit, change.opens), change.is_conflict
    return reply
