"""The cranes' part of the report."""

from typing import NamedTuple

from components import crane_findings as cranes
from components.backtest_findings import backtest_table
from components.figures.cranes import growth_figure, load_figure, work_figure
from components.figures.style import Figure
from components.findings import TextTable
from solver.files.scenario import Scenario
from solver.studies.backtest_words import limit_in_words, realised_in_words
from solver.studies.batch import Study


class Section(NamedTuple):
    title: str
    paragraphs: list[str]
    tables: list[TextTable]
    figures: list[Figure]


def crane_section(scenario: Scenario, backtest: Study | None = None) -> Section:
    """`backtest` must be of the scenario's inputs."""
    problem, plans = scenario.inputs.problem, cranes.compared_plans(scenario)
    plan, figures = [*plans.values()][-1], cranes.figures_of(problem, plans)
    section = Section("Cranes", [cranes.capacity_in_words(figures)], [], [])
    if figures:
        section.paragraphs.append(cranes.balance_in_words(problem, plan))
        section.paragraphs.append(
            f"The crane: {cranes.crane_in_words(problem.rack)}. {cranes.CYCLES_NOTE}"
        )
        section.tables.append(cranes.crane_table(problem.rack, figures))
        section.figures.append(work_figure(problem, plan, figures))
    if backtest and backtest["rows"]:
        findings = realised_in_words(backtest), limit_in_words(backtest)
        section.paragraphs.extend([f"Backtest. {' '.join(findings)}", backtest["note"]])
        section.tables.append(backtest_table(backtest))
        section.figures.extend([load_figure(backtest), growth_figure(backtest)])
    return section
