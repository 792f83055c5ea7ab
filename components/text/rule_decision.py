"""The decision about a put-away rule. All of its figures come from the study's replay."""

from components.text.assumptions import Fact, assumed_in_words, site_facts
from components.text.decision import Decision
from components.text.headline import Headline
from components.text.key_figures import KeyFigure, money_figure
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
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


def changes_the_rule(study: PutawayStudy) -> bool:
    return not study["too_short"] and study["recommended"] != putaway.today_rule(study)


def rule_decision(scenario: Scenario, study: PutawayStudy) -> Decision:
    today, is_change = putaway.today_rule(study), changes_the_rule(study)
    if is_change:
        request, cost = _CHANGES[study["recommended"]]
        yearly = figure(max(_hours_saved_per_week(study), 0) * WEEKS_PER_YEAR)
        saving = f"About {yearly} crane hours per year, at the rate of the days that were replayed."
        figures = _of_the_change(scenario.inputs.problem, study)
    else:
        request = "Keep the present put-away rule."
        cost, saving = "Nothing.", "Nothing changes."
        hours = fixed(putaway.weekly_hours(study, today), 1, " h")
        figures = [
            KeyFigure(hours, "crane time per week", _baseline(study)),
            KeyFigure(_growth(study, today), "the busiest day’s work", "can be served"),
        ]
    return Decision(
        request,
        Headline(putaway.recommendation(study), putaway.evidence(study)),
        cost,
        saving,
        [one._replace(assumed=assumed_in_words(scenario)) for one in figures],
        _facts(scenario, study),
        is_change,
    )


def _hours_saved_per_week(study: PutawayStudy) -> float:
    """The difference of the two figures in the study's table."""
    rules = putaway.today_rule(study), study["recommended"]
    before, after = (round(putaway.weekly_hours(study, rule), 1) for rule in rules)
    return before - after


def _of_the_change(problem: Problem, study: PutawayStudy) -> list[KeyFigure]:
    today, rule, baseline = putaway.today_rule(study), study["recommended"], _baseline(study)
    before, after = (putaway.row_of(study, name)["travel_s"] for name in (today, rule))
    hours, hours_today = _hours_saved_per_week(study), putaway.weekly_hours(study, today)
    figures = [
        KeyFigure(
            percent(100 * (1 - after / before)), "less crane travel", f"{before:,.2f} s {baseline}"
        ),
        KeyFigure(
            fixed(hours, 1, " h"), "less crane time per week", f"{hours_today:,.1f} h {baseline}"
        ),
        money_figure(problem, hours * WEEKS_PER_YEAR),
        KeyFigure(
            _growth(study, rule),
            "the busiest day’s work",
            f"can be served ({baseline}: {_growth(study, today)})",
        ),
    ]
    return [one for one in figures if one]


def _baseline(study: PutawayStudy) -> str:
    return "today" if putaway.today_rule(study) == "site" else "with closest open bins"


def _growth(study: PutawayStudy, rule: str) -> str:
    return multiple(100 / putaway.row_of(study, rule)["peak_load_percent"])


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
