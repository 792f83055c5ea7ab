"""A site's work lists and their ticks, and the operations that change them.

A plan's list is kept as soon as it is printed, downloaded, ticked or accepted. Its ticks say what
the crew has done. Its `applied` steps are those that have been written into the stock.
"""

from collections.abc import Collection, Mapping
from datetime import date
from functools import cached_property
from typing import Any, cast

from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import routes_of, with_steps
from components.sites.caching import cached_by_identity
from components.sites.open_steps import faults_of_steps
from components.sites.site import LISTS, TICKS, Site, patch_of, plain
from components.sites.store import Change, Visit, operation
from components.state.table_rows import normalised
from components.state.types import Checked, KeptList, ShownResult, Ticks
from components.state.validation import checked
from components.text.work_list import Work, work_of
from solver.files.scenarios.inputs_data import rack_from_data
from solver.files.scenarios.types import ScenarioData
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import counted


@cached_by_identity
def work_in(result: ScenarioData, algorithm: str) -> Work:
    return work_of({"result": result, "algorithm": algorithm})


@cached_by_identity
def _list_of_plan(result: ShownResult, algorithm: str) -> KeptList:
    work = work_in(result, algorithm)
    name = work.result.algorithm
    plan = {**result["results"][name], "curve": [], "frames": []}
    return {
        "key": work.key,
        "number": work.number,
        "date": "",
        "area": "",
        "steps": len(work.steps),
        "routes": plain(routes_of(work)),
        "applied": [],
        "closed": False,
        "algorithm": name,
        "result": cast(ShownResult, {**result, "results": {name: plan}}),
    }


class Lists:
    """`here` are those of the storage area that is open. `last` is as in `Accepted`."""

    def __init__(self, site: Site) -> None:
        kept = site.parts.get(LISTS) or {}
        self.site, self.last = site, kept.get("last", "")
        self.all: list[KeptList] = kept.get("lists", [])
        self.ticks: Ticks = site.parts.get(TICKS) or {}
        self.here = [one for one in self.all if self._is_here(one)]

    def _is_here(self, one: KeptList) -> bool:
        """A site has no area names until its files show more than one area."""
        return one["area"] == self.site.area or not (one["area"] and self.site.area)

    @cached_property
    def checked(self) -> Checked:
        return checked(self.site.id, self.site.inputs)

    def is_current(self, result: ShownResult | None) -> bool:
        now = self.checked.get("fingerprints", {}).get("run")
        return result is not None and result["fingerprint"] == now

    def ticks_of(self, one: KeptList) -> list[str]:
        return self.ticks.get(one["key"], [])

    def is_started(self, one: KeptList) -> bool:
        return bool(one["applied"] or self.ticks_of(one))

    def open_steps(self, one: KeptList) -> int:
        return 0 if one["closed"] else one["steps"] - len(self.ticks_of(one))

    def new_ticks(self, one: KeptList) -> list[str]:
        """Done by the crew, but not in the stock yet."""
        return [] if one["closed"] else minus(self.ticks_of(one), one["applied"])

    def with_key(self, key: str) -> KeptList | None:
        return next((one for one in self.all if one["key"] == key), None)

    def of_plan(self, algorithm: str) -> KeptList | None:
        """The same steps can be planned again after a list was accepted. That is another list."""
        if not self.site.result or not self.site.result["results"]:
            return None
        planned = _list_of_plan(self.site.result, algorithm)
        key, count = planned["key"], 1
        while (kept := self.with_key(key)) and (
            kept["applied"] or kept["closed"] or not self._is_here(kept)
        ):
            key = f"{planned['key']}-{(count := count + 1)}"
        if kept and kept["result"]["fingerprint"] == planned["result"]["fingerprint"]:
            return kept
        return {**planned, "key": key, "date": str(date.today()), "area": self.site.area}

    def find(self, request: Mapping[str, Any]) -> KeptList:
        """The list with this `key`: a kept one, or that of the plan by this `algorithm`."""
        kept = self.with_key(request["key"])
        if kept and (kept["applied"] or kept["closed"] or self.is_current(kept["result"])):
            return kept
        planned = self.of_plan(request.get("algorithm", "best"))
        if found := planned if planned and planned["key"] == request["key"] else kept:
            return found
        message = "That work list is no longer there: someone has cleared it, or made another plan."
        raise InputError(Notice("list_gone", message))

    def why_out_of_date(self, one: KeptList) -> str:
        """Blank only if the steps that are not ticked can be carried out under today's rules."""
        if one["closed"]:
            return "This list is closed: the stock has changed since it was planned."
        if not one["applied"]:
            is_current = self.is_current(one["result"])
            changed = "This list is out of date: the inputs have changed since it was planned."
            return "" if is_current else changed
        if not self._is_here(one):
            return f"This list is for the storage area “{one['area']}”, which is not open."
        done, inputs = set(self.ticks_of(one)), self.site.inputs
        ruled = (inputs["goods"], inputs["rack"], inputs["rules"], inputs["bins"])
        faults = faults_of_steps(*ruled, one["routes"], one["applied"])
        fault = next((why for key, why in faults.items() if key not in done), "")
        return fault and f"This list is out of date. {fault} Press Run."

    def including(self, new: KeptList) -> list[KeptList]:
        """A list that was only printed gives way to the next one."""
        if self.with_key(new["key"]):
            return [new if one["key"] == new["key"] else one for one in self.all]
        return [*(one for one in self.all if self.is_started(one) or not self._is_here(one)), new]

    def holding(self, lists: list[KeptList], last: str | None = None) -> dict[str, Any]:
        return {LISTS: {"lists": lists, "last": self.last if last is None else last}}

    def check_is_alone(self, own: KeptList) -> None:
        """Two lists cannot both be under way, since each starts from the stock as it was."""
        for one in self.here if self._is_here(own) else ():
            if one["key"] != own["key"] and self.new_ticks(one):
                template = (
                    "Work list {number} has ticked steps that are not in the stock yet. Accept or "
                    "untick them first."
                )
                raise InputError(Notice("other_list_under_way", template, number=one["number"]))

    def writing(self, own: KeptList, wanted: list[str]) -> dict[str, Any]:
        """The patch that makes the stock show exactly the `wanted` steps of this list."""
        if own["closed"] or not self._is_here(own):
            raise InputError(Notice("list_out_of_date", "{why}", why=self.why_out_of_date(own)))
        rack = rack_from_data(self.site.inputs["rack"])
        rows = normalised(self.site.inputs["goods"], rack)
        goods = with_steps(rows, own["routes"], own["applied"], wanted, Racking(rack))
        lists: list[KeptList] = []
        for one in self.including({**own, "applied": wanted}):
            # Another list's steps that are not in the stock were planned for a stock that is gone.
            is_other = one["key"] != own["key"] and self._is_here(one)
            if not is_other or len(one["applied"]) == one["steps"]:
                lists.append(one)
            elif self.is_started(one):
                lists.append({**one, "closed": True})
        patch = patch_of(self.site, {"changes": {"goods": goods}})
        return patch | self.holding(lists, own["result"]["fingerprint"])


def minus(keys: Collection[str], others: Collection[str]) -> list[str]:
    left_out = set(others)
    return [key for key in keys if key not in left_out]


@operation("tick")
def tick(visit: Visit, request: Mapping[str, Any]) -> Change:
    lists, step = Lists(visit.site), request["step"]
    one = lists.with_key(request["key"]) or lists.find(request)
    if not any(route["key"] == step for route in one["routes"]):
        raise InputError(Notice("unknown_step", "That step is not on this work list."))
    if request["done"] and not one["closed"] and step not in one["applied"]:
        lists.check_is_alone(one)
    own = minus(lists.ticks_of(one), [step]) + [step] * bool(request["done"])
    kept = {} if lists.with_key(one["key"]) else lists.holding(lists.including(one))
    return Change(kept | {TICKS: lists.ticks | {one["key"]: own}})


@operation("keep-list")
def keep(visit: Visit, request: Mapping[str, Any]) -> Change:
    """Once the crew has a list, the next stock export is compared with it."""
    lists = Lists(visit.site)
    one = lists.find(request)
    if not one["steps"] or lists.why_out_of_date(one):
        return Change()
    return Change(lists.holding(lists.including(one)))


@operation("accept")
def accept(visit: Visit, request: Mapping[str, Any]) -> Change:
    lists = Lists(visit.site)
    one = lists.find(request)
    lists.check_is_alone(one)
    if why := lists.why_out_of_date(one):
        only = "Only a finished plan of the current inputs can be accepted. Press Run first."
        raise InputError(Notice("list_out_of_date", "{why}", why=why if one["applied"] else only))
    message = f"Accepted all {counted(one['steps'], 'step')}: the stock is now as planned."
    if lists.open_steps(one):
        message += " The work list stays here until you clear it."
    every = [route["key"] for route in one["routes"]]
    return Change(lists.writing(one, every), [message], undo=True)


@operation("accept-ticked")
def accept_ticked(visit: Visit, request: Mapping[str, Any]) -> Change:
    lists = Lists(visit.site)
    one = lists.find(request)
    lists.check_is_alone(one)
    ticks, rest = lists.ticks_of(one), lists.open_steps(one)
    ending = f", and not the other {counted(rest, 'step')}." if rest else "."
    message = f"The stock now includes {counted(len(ticks), 'ticked step')}{ending}"
    return Change(lists.writing(one, ticks), [message], undo=True)


@operation("before-run")
def before_run(visit: Visit, _: object) -> Change:
    """A new plan must start from the real stock, so the ticked steps are written into it first."""
    lists = Lists(visit.site)
    if not (one := next(filter(lists.new_ticks, lists.here), None)):
        return Change()
    lists.check_is_alone(one)
    fresh = lists.new_ticks(one)
    message = (
        f"{counted(len(fresh), 'ticked step')} of work list {one['number']} went into the stock "
        "first, so the new plan starts from there."
    )
    return Change(lists.writing(one, [*one["applied"], *fresh]), [message], undo=True)


@operation("clear-list")
def clear(visit: Visit, request: Mapping[str, Any]) -> Change:
    """The user has agreed to lose so many `new_ticks`. A colleague may have made more meanwhile."""
    lists = Lists(visit.site)
    one = lists.find(request)
    if len(lists.new_ticks(one)) > request.get("new_ticks", 0):
        message = "Someone has just ticked more steps of this list, so it was not cleared."
        raise InputError(Notice("more_ticks", message))
    rest = f", with {counted(count, 'step')} not ticked" if (count := lists.open_steps(one)) else ""
    ticks = {key: own for key, own in lists.ticks.items() if key != one["key"]}
    patch = lists.holding([other for other in lists.all if other["key"] != one["key"]])
    message = f"The work list is cleared{rest}. The stock is unchanged."
    return Change(patch | {TICKS: ticks}, [message], undo=True)
