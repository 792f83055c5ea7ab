"""The report's sections between the recommendation and the inputs."""

from collections.abc import Sequence
from dataclasses import replace

from components.figures.curves import curves_figure
from components.figures.look import Look, changed_loads
from components.figures.racks import rack_figure
from components.figures.studies import study_figure
from components.figures.style import Figure
from components.panels.plan.cards import today_cards
from components.panels.studies.chosen_plan import place_on_show
from components.report.crane_section import backtest_section, crane_section
from components.state.views import stock_hides_changes
from components.text import plan_tables
from components.text.headline import MEANINGS, score_in_words
from components.text.plans import plan_caption, proposal
from components.text.scenarios import compared_in_words
from components.text.section import RackPicture, Section
from components.text.studies import STUDY_TITLES, study_in_words, study_text_table
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.studies.results import Study


def sections(
    scenario: Scenario, studies: dict[str, Study], compared: Sequence[Scenario]
) -> list[Section]:
    """`studies` are keyed by their kind, and were run on this scenario's inputs."""
    found = [
        _today_and_proposed(scenario),
        crane_section(scenario),
    ]
    if studies.get("backtest", {}).get("rows"):
        found.append(backtest_section(studies["backtest"]))
    if compared:
        sentence, tables = compared_in_words(compared[0], compared[1])
        title = "Scenarios: " + " against ".join(one.name for one in compared)
        found.append(Section(title, [sentence], [table for _, table in tables]))
    if len(scenario.results) > 1:
        found.append(_algorithms(scenario))
    return found + [_study(scenario, studies[kind]) for kind in STUDY_TITLES if kind in studies]


def _figures(problem: Problem, plan: Ints, look: Look) -> dict[str, Figure]:
    looks = {"3d": look, "flat": replace(look, flat=True)}
    return {name: rack_figure(problem, plan, one) for name, one in looks.items()}


def _today_and_proposed(scenario: Scenario) -> Section:
    problem, result = scenario.inputs.problem, proposal(scenario)
    picked, hides_stock = changed_loads(problem, result.plan), stock_hides_changes(problem)
    look = Look(pixels=340, solid=True, picked=picked, changes_only=hides_stock)
    racks = [
        RackPicture(card.title, kind, card.meaning, _figures(problem, card.plan, look))
        for kind, card in today_cards(scenario, look).items()
        if card.plan is not None
    ]
    return Section(
        " and ".join(rack.title for rack in racks).capitalize(),
        tables=[plan_tables.today_table(scenario)],
        racks=racks,
        note=f"{plan_tables.TERMS_NOTE} {score_in_words(problem)}",
    )


def _algorithms(scenario: Scenario) -> Section:
    problem, results = scenario.inputs.problem, scenario.results
    racks = [
        RackPicture(
            ALGORITHM_NAMES[name],
            name,
            plan_caption(scenario, result),
            _figures(problem, result.plan, Look(pixels=260)),
        )
        for name, result in results.items()
    ]
    curves = {name: result.curve for name, result in results.items()}
    return Section(
        "The algorithms compared",
        [" ".join(f"{ALGORITHM_NAMES[name]}: {MEANINGS[name]}." for name in results)],
        [plan_tables.comparison(scenario)],
        [curves_figure(curves, "evaluations", scenario.lower_bound)],
        racks,
        plan_tables.COMPARISON_NOTE,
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
