"""Joins uploaded files to a site: first as a preview, and then for good."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple, cast

from dash import dcc

from components.panels.upload.preview import PreviewAnswer, preview
from components.panels.upload.site_files import join
from components.sites.site import LISTS, TICKS, Site, is_answer, new_site, patch_of, plain
from components.sites.store import Change, Visit, operation
from components.sites.work_lists import Lists
from components.state.callbacks import site_service
from components.state.types import KeptList, Step, UploadQuestion
from solver.files.mapping import mapping_bytes, parse_mapping
from solver.model.errors import InputError
from solver.model.expiring import ExpiringStore
from solver.model.notices import Notice

# No inputs have this fingerprint.
_OUTDATED = "outdated"


class _Previewed(NamedTuple):
    choices: str
    site: Site
    step: Step | None


# By browser tab, so that using the files need not read them again.
_previews: ExpiringStore[_Previewed] = ExpiringStore(8)


def question_of(visit: Visit, request: Mapping[str, Any]) -> UploadQuestion:
    """`request` has the set-up's `list` of files and its `picks`."""
    site, lists = visit.site, Lists(visit.site)
    roles = {file["role"] for file in site.files.get("list", ())}
    files = [{**f, "contents": visit.sites.contents(f["upload"])} for f in request["list"]]
    opened = request["picks"].get("mapping")
    return {
        "mapping": opened and parse_mapping(opened["name"], visit.sites.contents(opened["upload"])),
        "list": cast(Any, files),
        "picks": request["picks"],
        "opened": request.get("opened", []),
        "first": request.get("first", ""),
        "inputs": site.inputs,
        "used": site.files or None,
        "order_lines": None if roles & {"orders", "movements"} else site.parts.get("orderLines"),
        "movements": None if "movements" in roles else site.parts.get("movements"),
        "is_sample": bool(site.parts.get("isMadeUp")),
        "assumed": site.assumed,
        "lists": lists.all,
        "ticks": lists.ticks,
    }


def _choices(request: Mapping[str, Any]) -> str:
    return json.dumps([request["list"], request["picks"]], sort_keys=True)


@site_service("preview")
def show_preview(visit: Visit, request: Mapping[str, Any]) -> PreviewAnswer:
    site = visit.site
    answer = preview(question_of(visit, request))
    _previews.set(visit.tab, _Previewed(_choices(request), site, step := answer["step"]))
    shown = step and {name: step.get(name) for name in ("changes", "newSite")}
    return {**answer, "step": cast(Step, shown)}


@site_service("download-mapping")
def download_mapping(visit: Visit, request: Mapping[str, Any]) -> Any:
    joined = join(question_of(visit, request))
    files = joined.step["files"] if joined.step else None
    mapping = files["mapping"] if files else joined.reading.mapping
    return dcc.send_bytes(mapping_bytes(mapping), "mapping.toml")


@operation("use-files")
def use_files(visit: Visit, request: Mapping[str, Any]) -> Change:
    site, seen = visit.site, _previews.delete(visit.tab)
    is_same = seen and seen.choices == _choices(request) and seen.site.id == site.id
    if seen and is_same and all(map(is_answer, seen.site.differences(site.parts))):
        step = seen.step
    else:
        step = join(question_of(visit, request)).step
    if not step:
        message = "The files cannot be used yet. Correct what the set-up shows in red, or cancel."
        raise InputError(Notice("unusable_files", message))
    if step.get("newSite"):
        return Change(message=step["message"], opens=new_site(step, "own", site.inputs))
    patch = plain(patch_of(site, step))
    patch |= _answers_after(site, patch) | _lists_after(Lists(site), step)
    return Change(patch, step["message"], undo=True, restores=["inputs.goods", LISTS])


def _lists_after(lists: Lists, step: Step) -> dict[str, Any]:
    """With the steps that a new stock export shows as done."""
    if not (progress := step.get("lists")):
        return {}

    def updated(one: KeptList) -> KeptList:
        own = progress.get(one["key"])
        return {**one, "applied": own["done"], "closed": own["closed"]} if own else one

    ticks = lists.ticks | {key: own["done"] for key, own in progress.items()}
    return lists.holding([*map(updated, lists.all)]) | {TICKS: ticks}


def _answers_after(site: Site, patch: Mapping[str, Any]) -> dict[str, Any]:
    """Each storage area has its own result and studies. Other lines or movements outdate them."""
    answers = {name: one for name, one in site.parts.items() if is_answer(name) and one}
    area = patch["files"]["area"]
    if site.area and area != site.area and site.area in patch["files"]["other_areas"]:
        waiting = site.parts.get(f"area.{area}") or {}
        return (
            dict.fromkeys(answers) | waiting | {f"area.{site.area}": answers, f"area.{area}": None}
        )
    if all(patch[name] == site.parts.get(name) for name in ("orderLines", "movements")):
        return {}

    def outdated(own: Mapping[str, Any]) -> dict[str, Any]:
        return {name: {**one, "fingerprint": _OUTDATED} for name, one in own.items()}

    # A result that its inputs have outdated keeps its fingerprint, by which its list is known.
    if any(name.startswith("inputs.") for name in site.differences(patch)):
        answers.pop("result", None)
    others = {f"area.{name}": outdated(own) for name, own in site.group("area").items()}
    return outdated(answers) | others
