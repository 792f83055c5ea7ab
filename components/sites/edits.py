"""The operations that edit a site, keep a job's answer, and undo or redo a step."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

from components.panels.upload.site_areas import in_area
from components.sites.history import Entry, taken_back
from components.sites.merging import Conflict, Splice, merged, with_splice
from components.sites.site import Site, is_answer, new_site, patch_of
from components.sites.store import Change, Visit, operation
from components.state.types import Changes, Step
from solver.files.scenarios.inputs_data import value_at
from solver.model.errors import InputError
from solver.model.notices import Notice

_REPORT_TEXT = "kept.report-text"
_NO_TEXT = {"title": "", "notes": ""}


class Edit(TypedDict):
    """`values` has the old and the new value of inputs, by path. `rows` is a splice of the table.

    `report` has the old and the new title and notes, and `answers` has results and studies.
    `area` is the storage area that the user saw.
    """

    area: str
    values: NotRequired[dict[str, list[Any]]]
    rows: NotRequired[list[Any]]
    report: NotRequired[list[Any]]
    answers: NotRequired[dict[str, Any]]
    undo: NotRequired[bool]


@operation("edit")
def edit(visit: Visit, request: Edit) -> Change:
    """If it conflicts with another user's edit, the site keeps that, and a copy gets this one."""
    site = visit.site
    try:
        if request["area"] != site.area and request["area"] in site.files.get("other_areas", {}):
            raise Conflict
        return Change(_edited(site, request, mine_wins=False), undo=request.get("undo", False))
    except Conflict:
        copy = _with_area_open(site, request["area"])
        patch = _edited(copy, request, mine_wins=True) | {"name": f"{site.name} (copy)"}
        message = (
            f"Someone else changed the same thing in “{site.name}” at the same time, and that site "
            "keeps their change. Yours is in this copy. Both are listed under Scenarios."
        )
        opens = Site(copy.with_parts(patch).parts, "own", family=site.family)
        return Change(message=[message], opens=opens, is_conflict=True)


def _edited(site: Site, request: Edit, mine_wins: bool) -> dict[str, Any]:
    changes: Changes = {
        path: merged(old, new, value_at(site.inputs, path), mine_wins=mine_wins)
        for path, (old, new) in request.get("values", {}).items()
    }
    if rows := request.get("rows"):
        changes["goods"] = with_splice(site.inputs["goods"], Splice(*rows), mine_wins=mine_wins)
    patch = patch_of(site, {"changes": changes})
    if report := request.get("report"):
        old, now = (one or _NO_TEXT for one in (report[0], site.parts.get(_REPORT_TEXT)))
        patch[_REPORT_TEXT] = merged(old, report[1], now, mine_wins=mine_wins)
    return patch | {n: one for n, one in request.get("answers", {}).items() if is_answer(n)}


def _with_area_open(site: Site, area: str) -> Site:
    inputs, assumed, files = in_area(site.inputs, site.assumed, site.files, area)
    files = {**files, "list": site.files.get("list", [])} if site.files else files
    step: Step = {"changes": {**inputs}, "assumed": assumed, "files": files or None}
    return site.with_parts(patch_of(site, step))


@operation("answer")
def keep_answer(visit: Visit, request: Mapping[str, Any]) -> Change:
    """A study that was stopped does not replace one that had more to say."""
    site, name, answer = visit.site, request["name"], request["answer"]
    if not is_answer(name) or request["area"] != site.area:
        return Change()
    earlier = site.parts.get(name)
    if earlier and answer.get("stopped"):
        is_current = earlier["fingerprint"] == answer["fingerprint"]
        if not answer["rows"] or (is_current and not earlier.get("stopped")):
            return Change(message=["The study was stopped. Its earlier result is still shown."])
    return Change({name: answer})


@operation("new-task")
def new_task(visit: Visit, request: Mapping[str, Any]) -> Change:
    step: Step = {"changes": request["changes"], "source": request["source"], "isMadeUp": True}
    return Change(opens=new_site(step, "trial", visit.site.inputs))


@operation("undo")
def undo(visit: Visit, _: object) -> Change:
    return _travel(visit.site, visit.history.past, visit.history.future)


@operation("redo")
def redo(visit: Visit, _: object) -> Change:
    return _travel(visit.site, visit.history.future, visit.history.past)


def _travel(site: Site, source: list[Entry], target: list[Entry]) -> Change:
    if not source:
        message = "There is no step to take back. The server forgets the steps when it restarts."
        raise InputError(Notice("nothing_to_undo", message))
    try:
        patch = taken_back(site, source[-1])
    except Conflict:
        source.clear()
        message = "That step cannot be taken back, because someone has changed the same data since."
        raise InputError(Notice("changed_since", message)) from None

    def move_entry() -> None:
        source.pop()
        target.append(Entry.of(site, patch))

    return Change(patch, then=move_entry)
