"""The decision about a put-away rule. All of its figures come from the study's replay."""

from components.text.assumptions import Fact, assumed_in_words, site_facts
from components.text.decision import Decision
from components.text.headline import Headline
from components.text.key_figures import MOST_FIGURES, KeyFigure, money_figure
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import counted
from solver.planning.savings import WEEKS_PER_YEAR
from solver.studies.replay.cranes import trips_in_words
from solver.studies.results import PutawayStudy
from solver.text import putaway
from solver.text.formatting import figure, fixed, multiple, percent

# The request and its cost, by the rule that is recommended.
_CHANGES = {
    "classes": (
        "Approve a put-away rule with classes by length of stay.",
        "The rule needs no moves. The WMS has to load a class for each SKU and for each bin.",
    ),
    "lanes": (
        "Approve a put-away rule that fills each lane with one SKU.",
        "The rule needs no moves. It has to be set in the WMS.",
    ),
    "closest": (
        "Approve the closest open bin as the put-away rule.",
        "The rule needs no moves. It has to be set in the WMS.",
    ),
}


def rule_decision(scenario: Scenario, study: PutawayStudy) -> Decision:
    problem, is_change = scenario.inputs.problem, putaway.changes_the_rule(study)
    if is_change:
        request, cost = _CHANGES[putaway.advised_rule(study)]
        yearly = figure(max(_hours_saved_per_week(study), 0) * WEEKS_PER_YEAR)
        saving = f"About {yearly} crane hours per year, at the rate of the days that were replayed."
    else:
        request, cost, saving = "Keep the present put-away rule.", "Nothing.", "Nothing changes."
    figures = rule_figures(study, problem.crane_cost, problem.currency)
    return Decision(
        request,
        Headline(putaway.recommendation(study), putaway.load_in_words(study)),
        cost,
        saving,
        [one._replace(assumed=assumed_in_words(scenario)) for one in figures],
        _facts(scenario, study),
        is_change,
    )


def rule_figures(study: PutawayStudy, crane_cost: float | None, currency: str) -> list[KeyFigure]:
    """The saving, if the rule should change, and the cranes' load. The Plan tab shows them too."""
    today, baseline = putaway.today_rule(study), _baseline(study)
    hours_today = putaway.weekly_hours(study, today)
    if not putaway.changes_the_rule(study):
        hours = KeyFigure(fixed(hours_today, 1, " h"), "crane time per week", baseline)
        return [hours, *_load_figures(study, today)]
    rule, saved = putaway.advised_rule(study), _hours_saved_per_week(study)
    travel = putaway.row_of(study, today)["travel_s"]
    figures = [
        KeyFigure(
            percent(putaway.saving_against(study, today, rule)),
            "less crane travel",
            f"{travel:,.2f} s {baseline}",
        ),
        KeyFigure(
            fixed(abs(saved), 1, " h"),
            "less crane time per week" if saved >= 0 else "more crane time per week",
            f"{hours_today:,.1f} h {baseline}",
        ),
        money_figure(crane_cost, currency, max(saved, 0) * WEEKS_PER_YEAR),
        *_load_figures(study, rule),
    ]
    return [one for one in figures if one][:MOST_FIGURES]


def _hours_saved_per_week(study: PutawayStudy) -> float:
    """The difference of the two figures in the study's table."""
    rules = putaway.today_rule(study), putaway.advised_rule(study)
    before, after = (round(putaway.weekly_hours(study, rule), 1) for rule in rules)
    return before - after


def _load_figures(study: PutawayStudy, rule: str) -> list[KeyFigure]:
    """The highest load of a crane, and the room for growth that it leaves."""
    today = putaway.today_rule(study)
    hour, day = putaway.busiest_hour(study, rule), putaway.row_of(study, rule)["peak_load_percent"]
    load_today = (
        putaway.busiest_hour(study, today) or putaway.row_of(study, today)["peak_load_percent"]
    )
    beside = _baseline(study) if rule == today else f"{load_today:,.0f} % {_baseline(study)}"
    if hour is None:
        return [
            KeyFigure(f"{day:,.0f} %", "crane load on the busiest day", beside),
            KeyFigure(multiple(100 / day), "the busiest day’s work", "can be served"),
        ]
    served = f"can be served (busiest day: {multiple(100 / day)})"
    return [
        KeyFigure(f"{hour:,.0f} %", "crane load in the busiest hour", beside),
        KeyFigure(multiple(100 / hour), "the busiest hour’s work", served),
    ]


def _baseline(study: PutawayStudy) -> str:
    return "today" if putaway.today_rule(study) == "site" else "with closest open bins"


def _facts(scenario: Scenario, study: PutawayStudy) -> list[Fact]:
    baseline = "Today is the site’s own rule: each load goes to the bin that the log names."
    if putaway.today_rule(study) != "site":
        baseline = "The log names no bins, so the closest open bin stands in for the site’s rule."
    rack = scenario.inputs.problem.rack
    start = "starting from the same rack"
    if putaway.is_double_deep(study) and putaway.today_rule(study) != "site":
        start = "starting from a rack whose lanes were filled in its own way"
    test = (
        f"The classes were learnt from {counted(study['earlier_days'], 'day')}. Every rule was "
        f"then replayed on the {counted(study['movements'], 'movement')} of "
        f"{counted(study['later_days'], 'later day')}, {start}."
    )
    operation = (
        "Loads take any free bin, and a retrieval frees it again. Crane hours count put-aways "
        f"and retrievals, {trips_in_words(rack)}."
    )
    return [
        Fact("Operation", operation, "operation" in scenario.assumed),
        Fact("Baseline", baseline),
        Fact("Test", test),
        *site_facts(scenario),
    ]
