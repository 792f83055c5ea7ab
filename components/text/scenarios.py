"""Two scenarios in words and tables, for the page and the report."""

from collections import Counter

from components.text.inputs import input_differences
from components.text.plans import NOTHING, TERM_LABELS, TextTable, change_text
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import listed, quoted
from solver.planning.result import Result


def compared_in_words(
    one: Scenario, other: Scenario, algorithm: str = "best"
) -> tuple[str, list[tuple[str, TextTable]]]:
    """A verdict, and tables with their titles."""
    names = [one.name, other.name]
    rows = input_differences(one.inputs, other.inputs) or [["None", "", ""]]
    tables = [("Differences in the inputs", TextTable(["", *names], rows, ["", "words", "words"]))]
    if lacking := [s.name for s in (one, other) if algorithm not in s.results]:
        plan = ALGORITHM_NAMES[algorithm]
        return f"{quoted(lacking[0])} has no result of {plan}: load it, run it and save it.", tables

    first, second = one.results[algorithm], other.results[algorithm]
    figures = [_figures(first), _figures(second)]
    if unlike := _unlike(first, second):
        verdict = f"Scores are not comparable (different {listed(unlike)}): use the real units."
    else:
        verdict = _by_score(first.score, second.score, names)
        for own, result in zip(figures, (first, second), strict=True):
            own["Score (lower is better)"] = result.score, 2
    if not first.moves and not second.moves:
        figures = [{k: v for k, v in own.items() if "oves" not in k} for own in figures]
    rows = [
        [label, *shown_change(a, figures[1][label][0], digits)]
        for label, (a, digits) in figures[0].items()
    ]
    return verdict, [("In real units", TextTable(["", *names, "Change"], rows)), *tables]


def shown_change(before: float | None, after: float | None, digits: int) -> list[str]:
    """Both values and their change, which is that of the values as they are shown."""
    shown = [NOTHING if one is None else f"{one:,.{digits}f}" for one in (before, after)]
    return [*shown, change_text(before, after, digits)]


def _figures(result: Result) -> dict[str, tuple[float | None, int]]:
    """By label, a value and its decimals."""
    problem = result.problem
    terms = zip(TERM_LABELS, problem.objective.shown_terms(result.measures), strict=False)
    return {
        **{label: (value, 2) for label, value in terms},
        "Retrievals an hour": (problem.objective.capacity(result.measures), 0),
        "Moves": (len(result.moves), 0),
        "Crane time of the moves (min)": (result.moves.seconds / 60, 1),
    }


def _unlike(one: Result, other: Result) -> list[str]:
    """What the score depends on, and the two do not share."""

    def goods(result: Result) -> Counter[tuple[object, ...]]:
        return Counter(
            (g.id, g.turnover, g.mass, g.category, g.loads) for g in result.problem.goods
        )

    parts = ("weights", "scale", "rack")
    unlike = [name for name in parts if getattr(one.problem, name) != getattr(other.problem, name)]
    same_loads = goods(one) == goods(other) and len(one.plan) == len(other.plan)
    return unlike + ["goods"] * (not same_loads)


def _by_score(first: float, second: float, names: list[str]) -> str:
    (low, better), (high, worse) = sorted(
        zip((round(first, 2), round(second, 2)), names, strict=True)
    )
    same = "The goods, rack and weights are the same, so the scores are comparable."
    if low == high:
        return f"Both score {low:,.2f}. {same}"
    return f"{quoted(better)} scores {high - low:,.2f} better than {quoted(worse)}. {same}"
