"""The cranes' and the backtest's parts of the report."""

from components.figures.cranes import growth_figure, load_figure, work_figure
from components.text import cranes
from components.text.backtest import backtest_table
from components.text.details import BACKTEST_HAS_ITS_OWN_PLAN
from components.text.section import Section
from solver.files.scenarios.scenario import Scenario
from solver.studies.results import BacktestStudy
from solver.text.backtest import limit_in_words, realised_in_words


def crane_section(scenario: Scenario) -> Section:
    problem, plans = scenario.inputs.problem, cranes.compared_plans(scenario)
    plan, figures = [*plans.values()][-1], cranes.figures_of(problem, plans)
    if not figures:
        return Section("Cranes", [cranes.NO_DEMAND], [], [])
    findings = cranes.capacity_in_words(scenario), cranes.condition_in_words(scenario)
    return Section(
        "Cranes",
        [" ".join(findings), cranes.balance_in_words(problem, plan)],
        [cranes.crane_table(scenario, figures)],
        [work_figure(problem, plan, figures)],
        note=f"The crane: {cranes.crane_in_words(problem.rack)}. "
        + cranes.cycles_note(problem.rack),
    )


def backtest_section(study: BacktestStudy) -> Section:
    """`study` must have rows."""
    legend = (
        "The map shows each crane’s load by day, in per cent. The curves show how long a retrieval "
        "takes as orders grow. A cross marks where one of the cranes becomes busy all day."
    )
    return Section(
        "Backtest on later orders",
        [f"{realised_in_words(study)} {limit_in_words(study)}", BACKTEST_HAS_ITS_OWN_PLAN],
        [backtest_table(study)],
        [load_figure(study), growth_figure(study)],
        note=f"{study['note']} {legend}",
    )
