"""The cranes' and the backtest's parts of the report."""

from components.figures.cranes import growth_figure, load_figure, work_figure
from components.text import cranes
from components.text.backtest import backtest_table
from components.text.section import Section
from solver.files.scenarios.scenario import Scenario
from solver.studies.results import Study
from solver.text.backtest import limit_in_words, realised_in_words


def crane_section(scenario: Scenario) -> Section:
    problem, plans = scenario.inputs.problem, cranes.compared_plans(scenario)
    plan, figures = [*plans.values()][-1], cranes.figures_of(problem, plans)
    if not figures:
        return Section("Cranes", [cranes.NO_DEMAND], [], [])
    paragraphs = [
        f"{cranes.capacity_in_words(figures)} {cranes.balance_in_words(problem, plan)}",
        f"The crane: {cranes.crane_in_words(problem.rack)}. {cranes.CYCLES_NOTE}",
    ]
    table = cranes.crane_table(problem.rack, figures)
    return Section("Cranes", paragraphs, [table], [work_figure(problem, plan, figures)])


def backtest_section(study: Study) -> Section:
    """`study` must have rows."""
    paragraphs = [
        f"{realised_in_words(study)} {limit_in_words(study)}",
        study["note"],
        "The map shows each crane’s load by day, in per cent. The curves show the retrieval time "
        "as orders grow. A cross marks where one crane needs a whole working day.",
    ]
    figures = [load_figure(study), growth_figure(study)]
    return Section("Backtest on later orders", paragraphs, [backtest_table(study)], figures)
