"""Two scenarios in words and tables, for the page and the report."""

from collections import Counter
from typing import NamedTuple

from components.text.inputs import input_differences
from components.text.plans import TERM_LABELS, TextTable
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import listed, quoted
from solver.planning.result import Result
from solver.text.formatting import change, fixed


class _Figure(NamedTuple):
    label: str
    value: float | None
    digits: int


def compared_in_words(
    one: Scenario, other: Scenario, algorithm: str = "best"
) -> tuple[str, list[tuple[str, TextTable]]]:
    """A verdict, and tables with their titles."""
    names = [one.name, other.name]
    rows = input_differences(one.inputs, other.inputs) or [["None", "", ""]]
    tables = [("Differences in the inputs", TextTable(["", *names], rows, ["", "words", "words"]))]
    if lacking := [s.name for s in (one, other) if algorithm not in s.results]:
        plan = ALGORITHM_NAMES[algorithm]
        return f"{quoted(lacking[0])} has no {plan} result. Open it, run it and save it.", tables

    first, second = one.results[algorithm], other.results[algorithm]
    has_moves = bool(first.moves or second.moves)
    figures = [_figures(result, has_moves) for result in (first, second)]
    if differences := _score_inputs_that_differ(first, second):
        verdict = (
            f"Scores are not comparable (different {listed(differences)}). "
            "Compare the figures in real units."
        )
    else:
        verdict = _by_score(first.score, second.score, names)
        for own, result in zip(figures, (first, second), strict=True):
            own.append(_Figure("Score (lower is better)", result.score, 2))
    rows = [
        [a.label, *shown_change(a.value, b.value, a.digits)] for a, b in zip(*figures, strict=True)
    ]
    return verdict, [("In real units", TextTable(["", *names, "Change"], rows)), *tables]


def shown_change(before: float | None, after: float | None, digits: int) -> list[str]:
    """Both values, and the difference of the rounded values."""
    return [fixed(before, digits), fixed(after, digits), change(before, after, digits)]


def _figures(result: Result, with_moves: bool) -> list[_Figure]:
    objective, moves = result.problem.objective, result.moves
    terms = zip(TERM_LABELS, objective.shown_terms(result.measures), strict=True)
    figures = [_Figure(label, value, 2) for label, value in terms]
    figures.append(_Figure("Retrievals per hour", objective.capacity(result.measures), 0))
    if with_moves:
        figures.append(_Figure("Moves", len(moves), 0))
        figures.append(_Figure("Crane time of the moves (min)", moves.seconds / 60, 1))
    return figures


def _score_inputs_that_differ(one: Result, other: Result) -> list[str]:
    def goods(result: Result) -> Counter[tuple[object, ...]]:
        return Counter(
            (g.id, g.turnover, g.mass, g.category, g.loads) for g in result.problem.goods
        )

    parts = ("weights", "scale", "rack")
    unlike = [name for name in parts if getattr(one.problem, name) != getattr(other.problem, name)]
    same_loads = goods(one) == goods(other) and len(one.plan) == len(other.plan)
    return unlike + ["SKUs"] * (not same_loads)


def _by_score(first: float, second: float, names: list[str]) -> str:
    (low, better), (high, worse) = sorted(
        zip((round(first, 2), round(second, 2)), names, strict=True)
    )
    same = "The SKUs, rack and weights are the same, so the scores are comparable."
    if low == high:
        return f"Both score {low:,.2f}. {same}"
    return f"{quoted(better)} scores {high - low:,.2f} better than {quoted(worse)}. {same}"
