"""The searches compared with each other, on the turnover that they were given."""

from collections.abc import Collection
from itertools import zip_longest

from components.text.assumptions import unconfirmed_bins
from components.text.plans import (
    TERM_LABELS,
    TextTable,
    joined,
    plan_name,
    proposal,
    today_name,
    was_searched,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import Measures
from solver.model.problem import Problem
from solver.planning.result import Result, gain, proven_gap
from solver.text import moves
from solver.text.formatting import NOTHING, figure, fixed, gap_percent, percent
from solver.text.proof import gap_in_words

MEANINGS = {
    "ga": "a plain genetic algorithm",
    "iga": "the improved genetic algorithm",
    "best": "simulated annealing, with a proven lower bound",
}
COMPARISON_NOTE = (
    "Travel is the one-way time from the I/O point to the bin, per retrieval. "
    "For the best plan, each trial move counts as one plan tried."
)
_FULL_NAMES = {
    "ga": "the plain algorithm (GA)",
    "iga": "the improved algorithm (IGA)",
    "best": "the best plan",
}
_AS_RIVAL = _FULL_NAMES | {"ga": "the plain one (GA)", "iga": "the improved one (IGA)"}
# By the number of plans that answer another task, and whether those move stock.
_OTHER_TASK = {
    (1, False): "The {} cannot keep to a number of moves, so it plans only the put-away.",
    (1, True): "The {} cannot keep to a number of moves, so it moves any number of loads.",
    (2, False): "Neither can keep to a number of moves, so both plan only the put-away.",
    (2, True): "Neither can keep to a number of moves, so both move any number of loads.",
}
# Scores and travel times that differ by fewer per cent count as equal.
_TIE_PERCENT, _NOTICEABLE_PERCENT = 0.05, 0.5
_DIGITS = 2


def one_against_other(scenario: Scenario, names: Collection[str]) -> list[str]:
    """For two algorithms: the answer, and the short sentences that qualify it."""
    problem, results = scenario.inputs.problem, [scenario.results[name] for name in sorted(names)]
    winner, loser = sorted(results, key=lambda result: result.score)
    travel, *_, score = _gains(loser, winner)
    subject = f"In this warehouse, {_FULL_NAMES[winner.algorithm]}"
    rival, effort = plan_name(loser), _effort(winner, loser)
    if (score or 0) < _TIE_PERCENT:
        first, second = (result.algorithm for result in results)
        lines = [f"In this warehouse, {_FULL_NAMES[first]} and {_AS_RIVAL[second]} tie."]
    elif travel is not None and travel >= _NOTICEABLE_PERCENT:
        lines = [f"{subject} needs {figure(travel)} % less crane travel than the {rival}.", effort]
    else:
        lines = [f"{subject} scores {figure(score or 0)} % better than the {rival}.", effort]
    if other_task := [one for one in results if one.problem.max_moves != problem.max_moves]:
        moves_stock = bool(other_task[0].problem.max_moves)
        lines.append(_OTHER_TASK[len(other_task), moves_stock].format(plan_name(other_task[0])))
    if winner.score > problem.objective.score_of(winner.today_plan) * (1 + 1e-9):
        baseline = "today" if winner.savings.has_stock else "the closest open bin"
        lines.append(f"Both are worse than {baseline}.")
    if problem.operation == "flow":
        return [*lines, "Loads do not keep their bins here, so neither layout lasts."]
    return [*lines, "Both assume that SKUs keep their bins."]


def _effort(winner: Result, loser: Result) -> str:
    if "best" in (winner.algorithm, loser.algorithm):
        return "The best plan comes from a third search, simulated annealing."
    ratio = winner.evaluations / max(loser.evaluations, 1)
    if 0.95 < ratio < 1.05:
        return "Both try the same number of plans."
    # The headline has no room to say what the loser's abbreviation stands for.
    rival = _AS_RIVAL[loser.algorithm]
    if ratio < 1:
        return f"It tries only {figure(100 * ratio)} % as many plans as {rival}."
    return f"It tries {figure(ratio)} times as many plans as {rival}."


def _values(problem: Problem, measures: Measures) -> list[float | None]:
    return [*problem.objective.shown_terms(measures), problem.objective.score(measures)]


def _gains(reference: Result, result: Result) -> list[float | None]:
    """In per cent, between the figures as the tables show them."""
    before, after = (_values(one.problem, one.measures) for one in (reference, result))
    return [
        None if old is None or new is None else gain(round(old, _DIGITS), round(new, _DIGITS))
        for old, new in zip(before, after, strict=True)
    ]


def _labels(problem: Problem) -> list[str]:
    # The headline's figures are a forecast where there are order lines. These are not.
    travel = "Travel on past orders (s)" if problem.demand else TERM_LABELS[0]
    return [travel, *TERM_LABELS[1:], "Score"]


def _cells(problem: Problem, measures: Measures) -> list[str]:
    return [fixed(value, _DIGITS) for value in _values(problem, measures)]


def _title(result: Result) -> str:
    return (
        f"{ALGORITHM_NAMES[result.algorithm]} (stopped)"
        if result.stopped
        else ALGORITHM_NAMES[result.algorithm]
    )


def stopped_in_words(scenario: Scenario) -> str:
    stopped = [f"the {plan_name(one)}" for one in scenario.results.values() if one.stopped]
    if not stopped:
        return ""
    return f"The search was stopped early for {joined(stopped)}. A full run may give other figures."


def algorithms_table(scenario: Scenario) -> TextTable:
    problem, columns = scenario.inputs.problem, [("", "", _labels(scenario.inputs.problem))]
    for name, result in scenario.results.items():
        columns.append((_title(result), name, _cells(problem, result.measures)))
    return _from_columns(columns)


def comparison(scenario: Scenario) -> TextTable:
    """The paper's table 2, with the baselines, the best plan and the proof."""
    problem, results = scenario.inputs.problem, scenario.results
    # Stock that stays makes up most of the score, so there the gap would flatter every plan.
    is_proven = scenario.lower_bound is not None and not proposal(scenario).savings.has_stock

    def cells(measures: Measures) -> list[str]:
        gap = proven_gap(problem.objective.score(measures), scenario.lower_bound)
        return (
            _cells(problem, measures) + [NOTHING if gap is None else gap_percent(gap)] * is_proven
        )

    labels = [*_labels(problem), *["Above the optimum, at most"] * is_proven]
    columns = [("", "", [*labels, "Search time (s)", "Plans tried"])]
    if (random := _random_measures(scenario)) is not None:
        columns.append(("Random", "random", cells(random)))
    today = problem.objective.measures(proposal(scenario).today_plan)
    columns.append((today_name(problem), "today", cells(today)))
    for name, result in results.items():
        effort = [f"{result.seconds:.2f}", _short_count(result.evaluations)]
        columns.append((_title(result), name, [*cells(result.measures), *effort]))
        if name == "iga" and "ga" in results:
            gains = _gains(results["ga"], result)
            texts = [NOTHING if one is None else _signed_percent(one) for one in gains]
            columns.append(("IGA better than GA by", "gain", texts))
    return _from_columns(columns)


def _signed_percent(value: float) -> str:
    """With as many digits as the headline gives."""
    return f"{'−' * (value < 0)}{figure(abs(value))} %" if abs(value) >= 0.01 else percent(0, 0)


def _random_measures(scenario: Scenario) -> Measures | None:
    """Only for an empty rack: in a stocked one, the baseline leaves the stock where it is."""
    return None if proposal(scenario).savings.has_stock else scenario.baselines.get("random")


def score_in_words(scenario: Scenario) -> str:
    problem, random = scenario.inputs.problem, _random_measures(scenario)
    if problem.scale == "raw":
        return "The score is the weighted sum of the terms, as in the paper. Lower is better."
    text = "The score combines the terms by their weights. Lower is better."
    if random is None:
        return text
    return f"{text} Random layouts score {problem.objective.score(random):,.2f} here, on average."


def proof_in_words(result: Result) -> str:
    if result.gap is None or not was_searched(result.problem):
        return ""
    if result.savings.has_stock:
        proof = moves.proof(result) or ""
        unchecked = (
            " It also assumes that the bins which are not in your files exist and are empty."
        )
        return proof + unchecked * bool(proof and unconfirmed_bins(result))
    gap = gap_in_words(result.gap, result.bound_cut_short)
    return f"The score of the best plan is {gap}. {moves.ABOUT_THE_SEARCH}"


def _from_columns(columns: list[tuple[str, str, list[str]]]) -> TextTable:
    """Without the rows that no plan has a figure for."""
    headers, classes, cells = zip(*columns, strict=True)
    rows = [[*row] for row in zip_longest(*cells, fillvalue="")]
    return TextTable([*headers], [row for row in rows if {*row[1:]} - {NOTHING, ""}], [*classes])


def _short_count(count: int) -> str:
    return f"{count / 1e6:,.1f} M" if count >= 1e6 else f"{count:,}"
