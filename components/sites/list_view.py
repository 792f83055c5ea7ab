"""What the Work list tab shows of a site, and the sheets and tables that it gives out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from dash import dcc

from components.report.documents import faces_sheet, work_sheet
from components.sites.store import Visit
from components.sites.work_lists import Lists, minus, work_in
from components.state.callbacks import site_service
from components.state.types import KeptList
from components.text.work_list import Work
from solver.files.exports.tables import put_away_table, table_bytes
from solver.files.exports.work_list import export_title, work_list
from solver.model.wording import counted
from solver.text.moves import restrictions

PLAN = "plan"


class ListQuestion(TypedDict):
    """`choice` is a kept list's key, PLAN, or blank for the list that the crew is working on.

    Steps are sent only while the tab `is_shown`, and not for the list that the browser `has`.
    """

    choice: str
    is_users_choice: bool
    algorithm: str
    is_shown: bool
    has: NotRequired[str]


@site_service("work-list")
def overview(visit: Visit, question: ListQuestion) -> dict[str, Any]:
    lists, result = Lists(visit.site), visit.site.result
    is_spent = bool(result and result["fingerprint"] == lists.last and not lists.is_current(result))
    has_plan = bool(result and result["results"]) and not is_spent

    def is_of_plan(one: KeptList) -> bool:
        """Until it is accepted, the list of the current result is shown as that result's."""
        is_same = result and one["result"]["fingerprint"] == result["fingerprint"]
        if not (has_plan and is_same) or one["applied"] or one["closed"]:
            return False
        planned = lists.of_plan(one["algorithm"])
        return planned is not None and planned["key"] == one["key"]

    started = [one for one in lists.here if lists.is_started(one) or one["closed"]]
    offered = {one["key"]: one for one in started if not is_of_plan(one)}
    options = [{"value": key, "label": _label(lists, one)} for key, one in offered.items()]
    options += [{"value": PLAN, "label": "New plan"}] if has_plan else []
    unfinished = [key for key, one in offered.items() if lists.open_steps(one)]
    fallback = next(iter([*unfinished, *reversed(offered), PLAN]))
    under_way = (key for key in reversed(unfinished) if offered[key]["applied"])
    choice = question["choice"] or next(under_way, PLAN)
    if choice not in [option["value"] for option in options]:
        choice = PLAN if has_plan and lists.with_key(choice) else fallback
    one = None
    if question["is_shown"]:
        one = offered.get(choice) or (lists.of_plan(question["algorithm"]) if has_plan else None)
        if one and not one["steps"] and offered and not question["is_users_choice"]:
            one = offered[choice := fallback]
    return {
        "options": options,
        "choice": choice,
        "one_plan": choice != PLAN or not result or len(result["results"]) < 2,
        "is_spent": is_spent,
        "spent": _accepted_in_words(lists) if is_spent and offered else "",
        "unfinished": _unfinished(lists, [offered[key] for key in unfinished]),
        "list": one and _shown(lists, one, question.get("has", "")),
    }


def _label(lists: Lists, one: KeptList) -> str:
    left = lists.open_steps(one)
    progress = "closed" if one["closed"] else f"{left} to do" if left else "done"
    return f"{one['number']}: {progress}"


def _accepted_in_words(lists: Lists) -> str:
    own = [one for one in lists.here if one["result"]["fingerprint"] == lists.last]
    if own and (count := len(own[-1]["applied"])) < own[-1]["steps"]:
        return (
            f"The stock includes {count:,} of this plan’s {counted(own[-1]['steps'], 'step')}, and "
            "the others are under Work list. Press Run to plan again from the stock as it is now."
        )
    return "This plan was accepted, and its steps are under Work list. Press Run to plan the next."


def _unfinished(lists: Lists, others: list[KeptList]) -> dict[str, str] | None:
    """A new plan is never silently put on top of a list that the crew has not finished."""
    if not others or not lists.is_current(lists.site.result):
        return None
    one = others[-1]
    line = (
        f"Work list {one['number']} has {counted(lists.open_steps(one), 'open step')}. This plan "
        "replaces them, so the crew must stop working on that list."
    )
    if assumed := len(minus(one["applied"], lists.ticks_of(one))):
        line = (
            f"Work list {one['number']} has {counted(assumed, 'step')} not ticked yet. This plan "
            "assumes that the crew finishes that list first."
        )
    return {"line": line, "key": one["key"]}


def _shown(lists: Lists, one: KeptList, has: str) -> dict[str, Any]:
    applied, why = len(one["applied"]), lists.why_out_of_date(one)
    is_partly_in = 0 < applied < one["steps"]
    shown: dict[str, Any] = {
        **{name: one[name] for name in ("key", "number", "closed", "algorithm")},
        "identity": f"{one['key']} {one['result']['fingerprint']} {one['algorithm']}",
        "stale": bool(why),
        "status": why
        or (f"The stock includes {applied:,} of these steps." if is_partly_in else ""),
        "can_accept": not one["closed"] and applied < one["steps"],
        "new_ticks": len(lists.new_ticks(one)),
        "differs": not one["closed"] and set(one["applied"]) != set(lists.ticks_of(one)),
    }
    if has != shown["identity"]:
        shown["work"] = _steps(work_of_list(lists, one))
    return shown


def work_of_list(lists: Lists, one: KeptList) -> Work:
    """Without its ticks. The site's result has been read already, so it is used where it can be."""
    result, name = lists.site.result, one["algorithm"]
    if result and result["fingerprint"] == one["result"]["fingerprint"]:
        plan = result["results"].get(name)
        if plan and plan["cells"] == one["result"]["results"][name]["cells"]:
            return work_in(result, name)
    return work_in(one["result"], name)


def _steps(work: Work) -> dict[str, Any]:
    aisle_of = work.result.problem.rack.aisle_of
    ends = (step["from cell"] if step["to cell"] < 0 else step["to cell"] for step in work.steps)
    return {
        "steps": [
            {**s, "face": int(aisle_of[end])} for s, end in zip(work.steps, ends, strict=True)
        ],
        "order_matters": work.order_matters,
        "put_aways_wait": work.put_aways_wait,
        "summary": work.summary,
        "advice": work.advice,
        "restrictions": restrictions(work.result.problem),
    }


def ticked_work(lists: Lists, one: KeptList) -> Work:
    return replace(work_of_list(lists, one), done=frozenset(lists.ticks_of(one)))


@site_service("work-sheet")
def sheet(visit: Visit, request: Mapping[str, Any]) -> str:
    """The steps to print, or with an `aisle` its faces."""
    lists = Lists(visit.site)
    one, name = lists.find(request), visit.site.name
    work, is_stale = ticked_work(lists, one), bool(lists.why_out_of_date(one))
    if "aisle" in request:
        return faces_sheet(work, request["aisle"] or 0, request["colour"], name, is_stale)
    return work_sheet(work, name, is_stale)


@site_service("work-table")
def table(visit: Visit, request: Mapping[str, Any]) -> Any:
    """The `table` "work-list" or "put-away", as a file of this `kind`."""
    lists = Lists(visit.site)
    one, site, name, kind = lists.find(request), visit.site.name, request["table"], request["kind"]
    work = ticked_work(lists, one)
    if name == "work-list":
        rows, title = work_list(work.result, [s["done"] for s in work.steps]), work.heading(site)
    else:
        rows = put_away_table(work.result.problem, work.result.plan)
        title = export_title("Locations", work.result, site)
    if work.result.algorithm != "best":
        name = f"{name}-{work.result.algorithm}"
    if lists.why_out_of_date(one):
        title, name = f"OUT OF DATE · {title}", f"{name}-out-of-date"
    return dcc.send_bytes(table_bytes(rows, kind, title), f"{name}.{kind}")
