"""The list of sites, where they are renamed, deleted and restored."""

from collections.abc import Mapping
from typing import Any

from components.sites.database import DAY, RESTORABLE_DAYS
from components.sites.store import Visit
from components.state.callbacks import site_service

LONGEST_NAME = 80


@site_service("sites")
def listed(visit: Visit, _: object) -> list[dict[str, Any]]:
    """The user's own come first, then trials, then deleted ones. Times are Unix times."""
    heads = [one for one in visit.sites.heads(visit.browser) if one.kind != "untouched"]
    return [
        {
            **{name: getattr(one, name) for name in ("id", "name", "kind", "rows", "edited")},
            "erased": one.deleted and one.deleted + RESTORABLE_DAYS * DAY,
        }
        for one in sorted(heads, key=lambda one: (bool(one.deleted), one.kind != "own"))
    ]


@site_service("set-site")
def set_site(visit: Visit, wanted: Mapping[str, Any]) -> bool:
    """Gives the `site` another `name`, or sets whether it is `deleted`."""
    sites = visit.sites
    with sites.locked(wanted["site"]), sites.database.transaction():
        site = sites.get({"site": wanted["site"]})
        name = str(wanted.get("name", "")).strip()[:LONGEST_NAME]
        patch = {"name": name} if name else {}
        is_deleted = bool(wanted.get("deleted", site.is_deleted))
        sites.save(site, patch, visit.browser, kind=site.kind_after(patch), is_deleted=is_deleted)
    return True
