"""The answer first: what a result gains on today and what it gives up, in the planner's units."""

import math
from typing import NamedTuple

from components.state.views import usual_view
from components.text.plans import (
    crane_seconds,
    plan_name,
    proposal,
    today_measures,
    today_name,
    unconfirmed_in_words,
    was_searched,
)
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import TERM_NAMES, Measures
from solver.model.problem import Problem
from solver.planning.result import Result, gain
from solver.studies.results import Study
from solver.text import moves as words
from solver.text.backtest import realised_in_words

MEANINGS = {
    "ga": "a plain genetic algorithm",
    "iga": "the improved genetic algorithm",
    "best": "annealing, with a proof",
}
# A change of fewer per cent is not worth a word in a headline.
_NOTICED = 0.5


class Headline(NamedTuple):
    answer: str
    details: list[str]


def headline(
    scenario: Scenario, backtest: Study | None = None, view: str | None = None
) -> Headline:
    """GA against IGA leads only where their plans are fit for use."""
    if not scenario.results:
        return Headline("No result yet.", ["Press Run."])
    problem, result = scenario.inputs.problem, proposal(scenario)
    if not was_searched(problem):
        why = "no move is allowed" if not problem.max_moves else "none may move"
        sentences = [f"Every load is in stock and {why}, so nothing was planned."]
    elif view != "today" and _duel_leads(scenario):
        sentences = [
            _duel(scenario),
            *(_proposal_in_words(scenario) if "best" in scenario.results else ()),
        ]
    else:
        sentences = _proposal_in_words(scenario)
        if view != "today" and {"ga", "iga"} <= scenario.results.keys():
            sentences.append(_duel(scenario) + _both_behind(scenario))
    stopped = result.stopped or (
        view != "today" and any(r.stopped for r in scenario.results.values())
    )
    answer, *details = sentences
    realised = [realised_in_words(backtest)] if backtest and backtest["rows"] else []
    return Headline("Stopped early. " * stopped + answer, details + _doubts(result) + realised)


def _doubts(result: Result) -> list[str]:
    if not (targets := int(result.problem.space.unconfirmed[result.plan].sum())):
        return []
    return [f"{unconfirmed_in_words(targets)} Upload a bin list to check."]


def score_in_words(problem: Problem) -> str:
    if problem.scale == "raw":
        return "The score is the weighted sum of the terms, as in the paper; lower is better."
    return "The score weighs all terms: random is about 100, lower is better."


def _duel_leads(scenario: Scenario) -> bool:
    if not {"ga", "iga"} <= scenario.results.keys():
        return False
    return usual_view(scenario.inputs.problem) == "compare" and not _both_behind(scenario)


def _both_behind(scenario: Scenario) -> str:
    problem, today = scenario.inputs.problem, today_measures(scenario)
    lowest = min(scenario.results[name].score for name in ("ga", "iga"))
    if today is None or lowest <= problem.objective.score(today) * (1 + 1e-9):
        return ""
    return f" Both do worse than {today_name(problem).lower()}."


def _duel(scenario: Scenario) -> str:
    winner, loser = sorted((scenario.results[a] for a in ("ga", "iga")), key=lambda r: r.score)
    lead = gain(loser.score, winner.score) or 0
    if lead < 0.05:
        return f"The GA and the IGA tie, with a score of {winner.score:,.2f}."
    return (
        f"The {ALGORITHM_NAMES[winner.algorithm]} beats the {ALGORITHM_NAMES[loser.algorithm]} "
        f"by {lead:.1f} % in score, {_effort(winner.evaluations / max(loser.evaluations, 1))}."
    )


def _effort(ratio: float) -> str:
    if 0.95 < ratio < 1.05:
        return "at equal effort"
    if ratio < 1:
        return f"with {ratio * 100:.2g} % of the evaluations"
    return f"with {ratio:,.{0 if ratio >= 10 else 1}f} times the evaluations"


def _proposal_in_words(scenario: Scenario) -> list[str]:
    result = proposal(scenario)
    if (verdict := words.verdict(result)) is None:
        return _against_today(scenario)
    proof = [verdict.proof] if verdict.proof else []
    if result.before is None:
        return [*_against_today(scenario), *proof]
    if not result.moves:
        put_away = _against_today(scenario) if len(result.problem.loads.incoming) else []
        return [verdict.headline, *put_away, *proof]
    # The moves' own words cover travel, whichever way it goes.
    _, losses = _differences(result.problem, result.measures_before, result.measures, travel=False)
    return [verdict.headline, *verdict.details, *_basis(result), *_price(losses), *proof]


def _basis(result: Result) -> list[str]:
    """With a delivery the moves are not measured against today, so the figure is given."""
    problem = result.problem
    if not len(problem.loads.incoming) or not problem.loads.turnover.any():
        return []
    seconds = crane_seconds(problem, result.measures_before)
    return [f"That is against the put-away alone, at {seconds:,.1f} s per retrieval."]


def _against_today(scenario: Scenario) -> list[str]:
    problem, result, today = scenario.inputs.problem, proposal(scenario), today_measures(scenario)
    name = plan_name(result)
    if today is None:
        return [f"The {name} scores {result.score:,.2f}."]
    rival = "nearest first" if len(problem.loads.incoming) else "today"
    gains, losses = _differences(problem, today, result.measures)
    if gains:
        also = [f"It also {gains[1]}."] if len(gains) > 1 else []
        return [f"Against {rival}, the {name} {gains[0]}.", *also, *_price(losses)]
    lead = gain(problem.objective.score(today), result.score) or 0
    side = f"{abs(lead):.2f} % {'below' if lead > 0 else 'above'}"
    change = "the same as" if abs(lead) < 0.005 else side
    return [f"The {name} scores {result.score:,.2f}, {change} {rival}.", *_price(losses)]


def _price(losses: list[str]) -> list[str]:
    if not losses:
        return []
    *others, last = losses
    return [f"The price is {', '.join(others)}{' and ' * bool(others)}{last}."]


def _differences(
    problem: Problem, before: Measures, after: Measures, travel: bool = True
) -> tuple[list[str], list[str]]:
    """What is gained, the weightiest first, and what is given up."""
    objective = problem.objective
    old, new = ([*objective.shown_terms(m), objective.capacity(m)] for m in (before, after))
    gains, losses = [], []
    for n, (term, a, b) in enumerate(zip(TERM_NAMES, old, new, strict=True)):
        if not a or b is None or abs(percent := 100 * (b - a) / a) < _NOTICED:
            continue
        if round(a, 2) == round(b, 2):
            continue
        name, size = TERM_NAMES[term].lower(), f"{abs(percent):.0f} %"
        amount = f"{abs(round(b, 2) - round(a, 2)):,.2f}"
        size = size if abs(percent) >= 0.95 else f"{abs(percent):.1f} %"
        won, lost = {
            "travel": (
                f"saves {amount} s of {name} each way",
                f"{amount} s more {name} each way",
            ),
            "gravity": (f"lowers the {name} by {amount} m", f"a {name} {amount} m higher"),
            "dispersion": (f"cuts {name} by {size}", f"{size} more {name}"),
            "balance": (
                f"allows {size} more retrievals per hour",
                f"{size} fewer retrievals per hour",
            ),
        }[term]
        if (percent > 0) == (term == "balance"):
            weight = objective.factors[n] * (before[n] - after[n])
            # A saving in travel is what a planner asks for first.
            gains.append((math.inf if term == "travel" else weight, won))
        elif travel or term != "travel":
            losses.append(lost)
    return [text for _, text in sorted(gains, reverse=True)], losses
