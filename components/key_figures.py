"""The few figures that a meeting decides on."""

import math
from typing import NamedTuple

from components.findings import proposal, today_measures, today_name, was_searched
from solver.algorithms.reslot.words import duration, share_percent
from solver.algorithms.result import Result, gap_percent
from solver.files.scenario import Scenario
from solver.model.errors import counted
from solver.model.objective import Measures
from solver.model.problem import Problem


class KeyFigure(NamedTuple):
    value: str
    label: str
    note: str


def key_figures(scenario: Scenario) -> list[KeyFigure]:
    """Of the proposal, each beside today's. What the inputs cannot back is left out."""
    if not scenario.results:
        return []
    problem, result = scenario.inputs.problem, proposal(scenario)
    if not was_searched(problem):
        return _of_the_cranes(problem, result.measures, None)
    cranes = _of_the_cranes(problem, result.measures, today_measures(scenario))
    return [*cranes, *_of_the_moves(result), *_proof(result)]


def _of_the_cranes(problem: Problem, plan: Measures, today: Measures | None) -> list[KeyFigure]:
    objective, turnover = problem.objective, float(problem.loads.turnover.sum())
    if not turnover:
        return []

    def cycle(measures: Measures) -> float:
        return 2 * measures.travel / turnover + 2 * problem.rack.handling

    def hours(measures: Measures) -> float | None:
        days = problem.period_days
        return cycle(measures) * turnover / 3600 * 7 / days if days else None

    figures = []
    for measure, unit, label, digits in (
        (cycle, " s", "crane time a retrieval", 1),
        (objective.capacity, "", "retrievals an hour", 0),
        (hours, " h", "crane time a week", 1),
    ):
        if (value := measure(plan)) is not None:
            before = today and measure(today)
            digits = 0 if value >= 1000 else digits + (value < 1)
            note = f"{today_name(problem).lower()} {before:,.{digits}f}{unit}" if before else ""
            figures.append(KeyFigure(f"{value:,.{digits}f}{unit}", label, note))
    return figures


def _of_the_moves(result: Result) -> list[KeyFigure]:
    if not (moves := result.moves):
        return []
    cost = f"{duration(moves.seconds)} of moves"
    if moves.payback_retrievals is None:
        return [KeyFigure("No payback", f"on {cost}", "")]
    if moves.payback_days is None:
        return [
            KeyFigure(
                f"{math.ceil(moves.payback_retrievals):,}", f"to pay back {cost}", "retrievals"
            )
        ]
    return [KeyFigure(counted(math.ceil(moves.payback_days), "day"), f"to pay back {cost}", "")]


def _proof(result: Result) -> list[KeyFigure]:
    note = "proof cut short" if result.bound_cut_short else "proven"
    if (share := result.proven_share) is not None:
        return [KeyFigure("≥ " * (share < 1) + share_percent(share), "of the possible gain", note)]
    if result.gap is None:
        return []
    if result.gap == 0:
        return [KeyFigure("Optimal", "no plan scores lower", "proven")]
    return [KeyFigure(f"≤ {gap_percent(result.gap)}", "above the optimum", note)]
