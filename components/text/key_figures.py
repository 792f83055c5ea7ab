"""The few figures that a meeting decides on."""

import math
from typing import NamedTuple

from components.text.plans import crane_seconds, proposal, today_measures, today_name, was_searched
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import TERM_NAMES, Measures
from solver.model.problem import Problem
from solver.model.wording import counted
from solver.planning.result import Result
from solver.text.formatting import duration, gap_percent, share_percent

_MOST_BESIDE_THE_PROOF = 4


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
    today = today_measures(scenario)
    figures = [*_of_the_cranes(problem, result.measures, today), *_of_the_moves(result)]
    # Crane time alone would show only the price of a plan that buys grouping or stability.
    figures += _of_the_other_terms(problem, result.measures, today)
    return [*figures[:_MOST_BESIDE_THE_PROOF], *_proof(result)]


def _of_the_cranes(problem: Problem, plan: Measures, today: Measures | None) -> list[KeyFigure]:
    objective, turnover = problem.objective, float(problem.loads.turnover.sum())
    if not turnover:
        return []

    def cycle(measures: Measures) -> float:
        return crane_seconds(problem, measures)

    def hours(measures: Measures) -> float | None:
        days = problem.period_days
        return cycle(measures) * turnover / 3600 * 7 / days if days else None

    figures = []
    for measure, unit, label, digits in (
        (cycle, " s", "crane time per retrieval", 1),
        (objective.capacity, "", "retrievals per hour", 0),
        (hours, " h", "crane time per week", 1),
    ):
        if (value := measure(plan)) is not None:
            digits = 0 if value >= 1000 else digits + (value < 1)
            figures.append(_beside(problem, value, today and measure(today), digits, unit, label))
    return figures


def _of_the_other_terms(
    problem: Problem, plan: Measures, today: Measures | None
) -> list[KeyFigure]:
    """Those that have a weight, and that the plan changes."""
    if today is None:
        return []
    after, before = (
        dict(zip(TERM_NAMES, problem.objective.shown_terms(measures), strict=False))
        for measures in (plan, today)
    )
    return [
        _beside(problem, new, old, 2, " m", TERM_NAMES[term].lower())
        for term in ("dispersion", "gravity")
        if getattr(problem.weights, term)
        and (new := after[term]) is not None
        and (old := before[term]) is not None
        and round(new, 2) != round(old, 2)
    ]


def _beside(
    problem: Problem, value: float, today: float | None, digits: int, unit: str, label: str
) -> KeyFigure:
    note = "" if today is None else f"{today_name(problem).lower()} {today:,.{digits}f}{unit}"
    return KeyFigure(f"{value:,.{digits}f}{unit}", label, note)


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
