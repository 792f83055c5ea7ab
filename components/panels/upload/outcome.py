"""The lines above the set-up's steps: what the site would hold, or why it cannot be planned."""

from collections.abc import Sequence, Sized
from typing import Any

from dash import html

from components.panels.upload.controls import SITE, action, remarks
from components.panels.upload.site_files import Joined
from components.text.rack_fit import fill_of, offers_for
from solver.files.goods_file import totals
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.sources import ROLES
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.wording import counted
from solver.planning.savings import why_only_forced
from solver.text.formatting import figure

# More than this would push the steps out of view. The page lists all once the files are used.
_MOST_FAULTS = 3
_TONNES_FROM = 10_000
_NO_MOVES = {
    "no_demand": "No file gives any demand, so no moves will be planned. Add order lines.",
    "no_period": "No moves will be planned until the period that the turnover covers is known.",
}


def outcome_of(joined: Joined) -> tuple[list[Any], list[Notice] | None]:
    """Also gives the routine notes about the SKUs, or None if it shows an error."""
    if joined.step is None:
        return [_finding("These files cannot be used yet. Nothing has been changed.")], None
    if not joined.inputs["goods"]:
        text = "No SKUs yet. Add stock or inbound loads, now or later."
        if any(view.role == "items" for view in joined.reading.views):
            text += f" To plan the rows of an item master, read it as “{ROLES['goods']}”."
        return [_finding(text)], []
    changes = remarks(joined.changes, "info")
    try:
        problem = inputs_from_data(joined.inputs).problem
    except InputError as error:
        return [_finding(_counts(joined.reading.goods)), _refusal(joined, error), changes], None
    sums = _sums(problem, joined.reading.order_lines)
    rack = f"Area “{joined.reading.area}”, rack" if joined.reading.area else "Rack"
    facts = [
        f"{rack} {problem.rack}, {counted(problem.rack.aisles, 'crane')}",
        fill_of(problem)["fill"],
        *sums,
    ]
    if problem.bins.seen_only and not problem.bins.has_list:
        facts += ["Only the bins that your files name are used"]
    unplaced = [notice for notice in problem.notices if notice.code == "unplaced"]
    lines = [
        _finding(_counts(problem.requested_goods)),
        html.P(" ".join(f"{fact}." for fact in facts if fact)),
        remarks(unplaced[:_MOST_FAULTS], "warning"),
        _why_no_moves(problem),
        changes,
    ]
    return lines, [notice for notice in problem.notices if notice not in unplaced[:_MOST_FAULTS]]


def _sums(problem: Problem, order_lines: Sized | None) -> list[str]:
    """Of what the files give. A sum is left out where no SKU has a value for it."""
    sums, days = totals(problem.requested_goods), problem.period_days
    mass, turnover = sums["mass_kg"], sums["turnover"] if order_lines is None else len(order_lines)
    weight = f"{mass / 1000:,.1f} t" if mass >= _TONNES_FROM else f"{round(mass, 3):,.10g} kg"
    demand = (
        f"{figure(turnover / days)} retrievals per day" if days else f"Turnover {turnover:,.10g}"
    )
    return [f"Mass {weight}"] * bool(mass) + [demand] * bool(turnover)


def _why_no_moves(problem: Problem) -> html.Div | None:
    """Said before the first Run, which would otherwise plan nothing."""
    why = why_only_forced(problem)
    if why not in _NO_MOVES or (problem.loads.home == NONE).all():
        return None
    enter = action("Enter the period", "show", "site", id="enter-period")
    text = html.P([_NO_MOVES[why], enter if why == "no_period" else None])
    return html.Div(text, className="question", id="no-moves")


def _counts(goods: Sequence[Good]) -> str:
    sums = totals(goods)
    nouns = {"goods": ["SKU"], "loads": ["load"], "categories": ["category", "categories"]}
    return ", ".join(counted(int(sums[name]), *noun) for name, noun in nouns.items() if sums[name])


def _finding(text: str) -> html.P:
    return html.P(text, className="finding")


def _refusal(joined: Joined, error: InputError) -> html.Div:
    fit = offers_for(joined.inputs, error)
    lines = error.messages()[:_MOST_FAULTS]
    buttons = []
    if "fill" in fit and not (joined.reading.rack.codes or joined.reading.bins.has_list):
        lines.insert(0, "Your files do not say how large the rack is.")
        buttons.append(action("Enter your rack’s size", "show", "site", "", id="enter-rack"))
    for name, offer in {"remedy": fit.get("remedy"), "other": fit.get("other_remedy")}.items():
        if offer:
            detail = [SITE, offer["changes"]]
            buttons.append(action(offer["label"], "answer", detail, "", id=f"preview-{name}"))
    buttons.append(
        action("Use the files, and correct this afterwards", "use", None, id="use-anyway")
    )
    answers = html.Div(buttons, className="answers")
    return html.Div([html.P(" ".join(lines)), answers], className="question error")
