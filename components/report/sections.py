"""The report's picture, and its sections between the first page and the inputs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from components.figures.curves import curves_figure
from components.figures.demand_map import demand_maps
from components.figures.look import Look, changed_loads, marks_of
from components.figures.putaway import putaway_section, rule_figure, week_figure
from components.figures.racks import rack_figure
from components.figures.studies import study_figure
from components.figures.style import Figure, Mark, class_marks, legend_marks
from components.panels.studies.chosen_plan import place_on_show
from components.report.crane_section import backtest_section, crane_section
from components.state.views import stock_hides_changes
from components.text.beam_loads import beams_section
from components.text.details import saving_section, search_section, unplaced_section
from components.text.inputs import genetic_settings_in_words
from components.text.plans import changes_nothing, gains_nothing, proposal, rack_caption, today_name
from components.text.scenarios import compared_in_words
from components.text.section import RackPicture, Section
from components.text.studies import STUDY_TITLES, study_in_words, study_text_table
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.studies.results import BacktestStudy, PutawayStudy, Study
from solver.text.putaway import advises_classes, today_in_words

_HEAT_NOTE = (
    "The rack from the side. The darker a position, the more retrievals it serves. "
    "The cranes travel least when the dark positions are close to the I/O point."
)


class Studies(NamedTuple):
    """The studies that were run on the report's inputs."""

    backtest: BacktestStudy | None
    putaway: PutawayStudy | None
    others: list[Study]

    def deciding_rule(self, scenario: Scenario) -> PutawayStudy | None:
        """Where loads take any free bin, the report is about the put-away study if there is one."""
        return self.putaway if scenario.inputs.problem.operation == "flow" else None

    @classmethod
    def of(cls, studies: Sequence[Study]) -> "Studies":
        return cls(
            next((one for one in studies if one["study"] == "backtest"), None),
            next((one for one in studies if one["study"] == "putaway"), None),
            [one for one in studies if one["study"] not in ("backtest", "putaway")],
        )


def picture(scenario: Scenario, studies: Studies) -> Section:
    """For the first page: whichever view shows what the decision gains."""
    if rule := studies.deciding_rule(scenario):
        return _put_away_rule(scenario.inputs.problem, rule)
    return _demand(scenario) if _is_about_demand(scenario) else _racks(scenario)


def sections(scenario: Scenario, studies: Studies, compared: Sequence[Scenario]) -> list[Section]:
    rack, scenarios = scenario.inputs.problem.rack, _scenarios(*compared) if compared else None
    unplaced, beams = unplaced_section(scenario.inputs.problem), beams_section(scenario)
    if rule := studies.deciding_rule(scenario):
        # The plan's own figures hold only until the loads have left, and have another baseline.
        return [one for one in (putaway_section(rule, rack), unplaced, beams, scenarios) if one]
    found = [
        saving_section(scenario),
        unplaced,
        beams,
        _changes(scenario),
        crane_section(scenario),
        backtest_section(studies.backtest) if studies.backtest else None,
        scenarios,
        *(_study(scenario, study) for study in studies.others),
        putaway_section(studies.putaway, rack) if studies.putaway else None,
        _search(scenario),
    ]
    return [section for section in found if section]


def _changes(scenario: Scenario) -> Section | None:
    """Only if the first page does not have it, and if the changes are few enough to be seen."""
    changed = changed_loads(scenario.inputs.problem, proposal(scenario).plan)
    if _is_about_demand(scenario) and 0 < changed.mean() <= 0.5:
        return _racks(scenario)._replace(title="The loads that change")
    return None


def _is_about_demand(scenario: Scenario) -> bool:
    result = proposal(scenario)
    is_saving = (result.savings.expected_s or 0) > 0
    return result.problem.has_demand and (
        is_saving or gains_nothing(result) or result.problem.operation == "flow"
    )


def _plans(scenario: Scenario) -> dict[str, tuple[str, Ints]]:
    """Titles and plans, by name."""
    result = proposal(scenario)
    today = {"today": (today_name(result.problem), result.today_plan)}
    planned = {result.algorithm: (ALGORITHM_NAMES[result.algorithm], result.plan)}
    return today if changes_nothing(result) else today | planned


def _demand(scenario: Scenario) -> Section:
    plans = _plans(scenario)
    maps = demand_maps(scenario.inputs.problem, [plan for _, plan in plans.values()])
    pictures = [
        RackPicture(title, name, rack_caption(scenario, name), {"flat": figure})
        for (name, (title, _)), figure in zip(plans.items(), maps, strict=True)
    ]
    return Section("", racks=pictures, note=_HEAT_NOTE)


def _put_away_rule(problem: Problem, study: PutawayStudy) -> Section:
    weeks = RackPicture(
        "Travel saved", "best", f"against {today_in_words(study)}", {"flat": week_figure(study)}
    )
    if not advises_classes(study):
        return Section("", racks=[weeks])
    figures = {kind: rule_figure(study, problem.rack, kind == "flat") for kind in ("3d", "flat")}
    return Section(
        "",
        racks=[RackPicture("The classes of the bins", "best", "", figures), weeks],
        note="SKUs that stay the shortest time get class A, whose bins are the quickest to reach.",
        legend=[*class_marks([*study["learnt"]["from_s"]]).values()],
    )


def _racks(scenario: Scenario) -> Section:
    problem, result = scenario.inputs.problem, proposal(scenario)
    picked = changed_loads(problem, result.plan)
    hides_stock = stock_hides_changes(picked)
    look = Look(pixels=340, solid=True, picked=picked, changes_only=hides_stock)
    pictures = [
        RackPicture(title, name, rack_caption(scenario, name), _figures(problem, plan, look))
        for name, (title, plan) in _plans(scenario).items()
    ]
    note = "Loads that are new or move are in full colour. "
    note += f"The stock that stays is {'hidden' if hides_stock else 'muted'}."
    note *= bool(picked.any() and not picked.all())
    return Section("", racks=pictures, note=note, legend=_categories(problem))


def _categories(problem: Problem) -> list[Mark]:
    return legend_marks(marks_of(problem.goods))


def _figures(problem: Problem, plan: Ints, look: Look) -> dict[str, Figure]:
    looks = {"3d": look, "flat": replace(look, flat=True)}
    return {name: rack_figure(problem, plan, one) for name, one in looks.items()}


def _scenarios(first: Scenario, second: Scenario) -> Section:
    sentence, tables = compared_in_words(first, second)
    title = f"Scenarios: {first.name} against {second.name}"
    return Section(
        title,
        [f"The figures are those of each scenario’s best plan. {sentence}"],
        [table for _, table in tables],
    )


def _search(scenario: Scenario) -> Section | None:
    section, results = search_section(scenario), scenario.results
    if section is None or results.keys() == {"best"}:
        return section
    racks = [
        RackPicture(
            ALGORITHM_NAMES[name],
            name,
            rack_caption(scenario, name, results),
            _figures(result.problem, result.plan, Look(pixels=260)),
        )
        for name, result in results.items()
    ]
    curves = {name: result.curve for name, result in results.items()}
    return section._replace(
        figures=[curves_figure(curves, "evaluations", scenario.lower_bound)],
        racks=racks,
        legend=_categories(scenario.inputs.problem),
        note=f"{section.note} {genetic_settings_in_words(scenario.inputs)}",
    )


def _study(scenario: Scenario, study: Study) -> Section:
    picked = place_on_show(study, {"cells": (proposal(scenario).plan + 1).tolist()})
    return Section(
        STUDY_TITLES[study["study"]],
        [study_in_words(study)],
        [study_text_table(study)],
        [study_figure(study, picked)],
        note=study["note"],
    )
