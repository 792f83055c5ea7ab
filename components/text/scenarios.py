"""Two scenarios in words and tables, for the page and the report."""

from collections import Counter

from components.text.inputs import input_differences
from components.text.plan_tables import Row, row_of_texts, rows_of
from components.text.plans import TextTable
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import NOTHING, listed, quoted
from solver.planning.result import Result
from solver.text.formatting import fixed


def compared_in_words(
    one: Scenario, other: Scenario, algorithm: str = "best"
) -> tuple[str, list[tuple[str, TextTable]]]:
    """A verdict, and tables with their titles."""
    names = [one.name, other.name]
    inputs = input_differences(one.inputs, other.inputs) or [["None", "", ""]]
    tables = [
        ("Differences in the inputs", TextTable(["", *names], inputs, ["", "words", "words"]))
    ]
    if lacking := [s.name for s in (one, other) if algorithm not in s.results]:
        plan = ALGORITHM_NAMES[algorithm]
        return f"{quoted(lacking[0])} has no {plan} result. Open it, run it and save it.", tables

    first, second = one.results[algorithm], other.results[algorithm]
    figures = [rows_of(first), rows_of(second)]
    if differences := _score_inputs_that_differ(first, second):
        verdict = (
            f"Scores are not comparable (different {listed(differences)}). "
            "Compare the figures in real units."
        )
    else:
        verdict = _by_score(first.score, second.score, names)
    rows: list[Row] = []
    for key, row in figures[0].items():
        if key not in figures[1] or (key == "score" and differences):
            continue
        if (theirs := figures[1][key]).label == row.label:
            rows.append(row_of_texts(row.label, row.planned, theirs.planned))
        else:
            # They measure different things, such as retrievals with and without put-aways.
            rows.append(Row(row.label, row.planned, NOTHING, NOTHING))
            rows.append(Row(theirs.label, NOTHING, theirs.planned, NOTHING))
    if first.moves or second.moves:
        counts, minutes = zip(*map(_of_the_moves, (first, second)), strict=True)
        rows += [
            row_of_texts("Moves", *counts),
            row_of_texts("Crane time of the moves (min)", *minutes),
        ]
    return verdict, [
        ("In real units", TextTable(["", *names, "Change"], [[*row] for row in rows])),
        *tables,
    ]


def _of_the_moves(result: Result) -> tuple[str, str]:
    return fixed(len(result.moves), 0), fixed(result.moves.seconds / 60, 1)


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
