"""Plans beside each other as tables of text, for the page and the report alike."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from components.text.plans import (
    TERM_LABELS,
    TextTable,
    crane_seconds,
    proposal,
    put_away_reference,
    today_measures,
    today_name,
    was_searched,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import TERM_NAMES, Measures
from solver.model.problem import Problem
from solver.model.wording import NOTHING
from solver.planning.result import gain, proven_gap, proven_share
from solver.text.formatting import change, fixed, gap_percent, percent, share_percent

BASELINE_NAMES = {"random": "Random", "nearest": "Nearest first"}


class _Row(NamedTuple):
    label: str
    unit: str
    digits: int


_ROWS = (
    _Row("Score", "", 2),
    *(_Row(label, unit, 2) for label, unit in zip(TERM_LABELS, (" s", " m", " m"), strict=True)),
    _Row("Retrievals per hour", "", 0),
)
TERMS_NOTE = (
    "Travel is a retrieval’s way from the entry to its bin; crane time adds the way back and the "
    "handling. Category spread is the mean distance from a category’s centre. Retrievals per hour "
    "hold when the busiest crane never rests."
)
COMPARISON_NOTE = (
    f"{TERMS_NOTE} Random is the mean of many random put-aways; nearest first gives the fastest "
    "movers the nearest cells. An evaluation of the best plan is one trial move."
)


def comparison(scenario: Scenario) -> TextTable:
    """The paper's table 2, between today's practice and the best plan."""
    problem, results = scenario.inputs.problem, scenario.results
    plans = _references(scenario) | {name: result.measures for name, result in results.items()}
    names = BASELINE_NAMES | ALGORITHM_NAMES | {"today": today_name(problem)}
    values = {name: _values(problem, measures) for name, measures in plans.items()}
    proof_label, proof_of = _proof_row(scenario)
    labels = [*(row.label for row in _ROWS), proof_label, "Time (s)", "Evaluations"]
    columns = [("", "", labels)]
    for name, figures in values.items():
        result = results.get(name)
        cells = [*_texts(figures, _ROWS), proof_of(figures[0] or 0)]
        cells += [f"{result.seconds:.2f}", _compact(result.evaluations)] if result else []
        columns.append((names[name], name, cells))
        if name == "iga" and "ga" in values:
            gains = [
                None if a is None or b is None else gain(a, b)
                for a, b in zip(values["ga"], figures, strict=True)
            ]
            # More retrievals are a gain, where more of anything else is a loss.
            gains[-1] = gains[-1] and -gains[-1]
            columns.append(("IGA gain", "gain", [percent(g) for g in gains]))
    return _from_columns(columns)


def today_table(scenario: Scenario) -> TextTable:
    """Each term in real units. With moves and a delivery, also what the put-away does alone."""
    problem, result, today = scenario.inputs.problem, proposal(scenario), today_measures(scenario)
    plans = {} if today is None else {today_name(problem): today}
    if result.moves and len(problem.loads.incoming):
        plans["Put-away alone"] = result.measures_before
    if was_searched(problem):
        plans["Proposed"] = result.measures
    rows = [*_ROWS[1:4], _Row(f"{TERM_NAMES['balance']} (% of the work)", " points", 1), _ROWS[4]]
    rows.append(_Row("Score (lower is better)", "", 2))
    values = {}
    for name, measures in plans.items():
        score, *terms, capacity = _values(problem, measures)
        work = crane_seconds(problem, measures) * float(problem.loads.turnover.sum())
        share = 100 * measures.busiest / work if measures.busiest else None
        values[name] = [*terms, share, capacity, score]
    columns = [("", "", [row.label for row in rows])]
    columns += [(n, "best" * (n == "Proposed"), _texts(one, rows)) for n, one in values.items()]
    if today is not None and "Proposed" in values:
        changes = _changes(values[today_name(problem)], values["Proposed"], rows)
        columns.append(("Change", "gain", changes))
    return _from_columns(columns)


def _proof_row(scenario: Scenario) -> tuple[str, Callable[[float], str]]:
    """Its label, and its text for a score."""
    bound = scenario.lower_bound if was_searched(scenario.inputs.problem) else None
    nearest = put_away_reference(scenario)

    def gap(score: float) -> str:
        return NOTHING if (value := proven_gap(score, bound)) is None else gap_percent(value)

    def share(score: float) -> str:
        value = None if nearest is None else proven_share(nearest, score, bound)
        return NOTHING if value is None else "≥ " * (value < 1) + share_percent(value)

    return ("Above optimum, at most", gap) if nearest is None else ("Of the possible gain", share)


def _references(scenario: Scenario) -> dict[str, Measures]:
    """The baselines that differ from today, and today."""
    problem, today = scenario.inputs.problem, today_measures(scenario)
    if len(problem.loads.incoming):
        kept = ["random"]
    else:
        kept = ["random", "nearest"] if problem.max_moves == "all" else []
    others = {name: scenario.baselines[name] for name in kept if name in scenario.baselines}
    return others | ({} if today is None else {"today": today})


def _values(problem: Problem, measures: Measures) -> list[float | None]:
    objective = problem.objective
    return [
        objective.score(measures),
        *objective.shown_terms(measures),
        objective.capacity(measures),
    ]


def _texts(values: list[float | None], rows: Sequence[_Row]) -> list[str]:
    pairs = zip(values, rows, strict=True)
    return [fixed(value, row.digits) for value, row in pairs]


def _changes(
    before: list[float | None], after: list[float | None], rows: Sequence[_Row]
) -> list[str]:
    triples = zip(before, after, rows, strict=True)
    return [change(a, b, row.digits, row.unit) for a, b, row in triples]


def _from_columns(columns: list[tuple[str, str, list[str]]]) -> TextTable:
    headers, classes, cells = zip(*columns, strict=True)
    return TextTable([*headers], [[*row] for row in zip_longest(*cells, fillvalue="")], [*classes])


def _compact(count: int) -> str:
    return f"{count / 1e6:,.1f} M" if count >= 1e6 else f"{count:,}"
