"""Takes over the work that earlier releases kept in a browser."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypedDict, cast

from components.samples.catalogue import SAMPLES
from components.sites.scenarios import is_of_site, site_of, text_of
from components.sites.site import LISTS, Site, plain
from components.sites.store import Sites, Visit, free_name
from components.sites.upgrade import SavedWork, upgrade
from components.state.callbacks import site_service
from solver.files.scenarios.scenario import parse_scenario


class EarlierWork(TypedDict, total=False):
    """One thing from the browser: a site or draft with its `head` and `parts`, the `draft` of the
    first release by its keys in web storage, or a `scenario` as its name and its text."""

    head: dict[str, Any]
    parts: dict[str, Any]
    draft: dict[str, str]
    scenario: list[str]


@site_service("earlier-work")
def take_over(visit: Visit, work: EarlierWork) -> bool:
    """Says whether the server keeps it for good. Sending the same again changes nothing."""
    sites, database = visit.sites, visit.sites.database
    if "draft" in work:
        work = _first_release(work["draft"])
    identity = work.get("scenario") or work["head"]["id"]
    key = hashlib.sha256(json.dumps([visit.browser, identity]).encode()).hexdigest()[:32]
    with sites.locked(visit.browser):
        if database.head(key) or database.operation(key):
            return database.is_kept
        if "scenario" in work:
            _add_scenario(sites, visit.browser, key, *work["scenario"])
            return database.is_kept
        site, contents = _site(work["head"], work["parts"])
        edited = (work["head"].get("edited") or work["head"].get("saved") or 0) / 1000
        with database.transaction():
            for file, content in contents:
                file["upload"] = database.add_upload(content)
            # Spare sites are erased by age, which must not count the time before today.
            when = edited if site.kind == "own" else None
            sites.save(replace(site, id=key), {}, visit.browser, when)
    return database.is_kept


def _first_release(draft: Mapping[str, str]) -> EarlierWork:
    saved = {**json.loads(draft["inputs"]), **json.loads(draft.get("answers") or "{}")}
    parts = {name: saved.get(name) for name in ("source", "result")}
    for group in ("inputs", "studies", "kept"):
        parts |= {f"{group}.{key}": part for key, part in (saved.get(group) or {}).items()}
    return {"head": {"id": saved["inputs"], "label": saved.get("source")}, "parts": parts}


def _site(
    head: Mapping[str, Any], parts: Mapping[str, Any]
) -> tuple[Site, list[tuple[Any, bytes]]]:
    """Also gives each of its files with the contents, which are kept apart from the site."""
    old = Site(parts)
    saved = {"inputs": old.inputs, "result": old.result, "studies": old.group("studies")}
    new = plain(upgrade(cast(SavedWork, saved | {"accepted": parts.get(LISTS)})))
    source = parts.get("source") or ""
    # The first two releases did not record this.
    label, titles = source.removesuffix(", edited"), [one.title for one in SAMPLES.values()]
    is_made_up = label in titles or label.endswith("(made up)")
    patch = {
        "name": parts.get("name") or head.get("name") or head.get("label") or "Site",
        "source": source,
        "assumed": old.assumed,
        "isMadeUp": is_made_up if parts.get("isMadeUp") is None else parts["isMadeUp"],
        "files": plain(parts.get("files")),
        "result": new["result"],
        LISTS: new["accepted"],
        **{f"{group}.{k}": v for group in ("inputs", "studies") for k, v in new[group].items()},
    }
    kind: Any = head.get("kind") or ("trial" if head.get("edition") == "untouched" else "own")
    site = Site({**parts, **patch}, kind)
    contents = (
        [
            (file, base64.b64decode(file.pop("contents").partition(",")[2]))
            for file in patch["files"]["list"]
        ]
        if patch["files"]
        else []
    )
    return site, contents


def _add_scenario(sites: Sites, browser: str, key: str, name: str, text: str) -> None:
    """Scenarios belonged to the browser. Each now joins the site that it is about, or gets one."""
    scenario, database = replace(parse_scenario(name, text.encode()), name=name), sites.database
    heads = [one for one in database.heads(browser) if one.kind != "untouched" and not one.deleted]
    heads.sort(key=lambda one: one.name != scenario.site_name)
    known = (sites.get({"site": one.id}) for one in heads)
    site = next((one for one in known if is_of_site(scenario, one)), None) or site_of(scenario)
    with sites.locked(site.id), database.transaction():
        site = sites.get({"site": site.id}) if site.revision else site
        if site.kind != "own":
            site = sites.save(site, {}, browser, kind="own")
        name = free_name(name, database.scenario_names(site.family))
        database.set_scenario(site.family, name, text_of(replace(scenario, name=name)))
        database.add_operation(key, None)
