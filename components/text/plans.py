"""What a result proposes and what it is measured against, for the page and the report alike."""

from typing import NamedTuple

from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import TERM_NAMES, Measures
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import NOTHING  # noqa: F401
from solver.planning.result import Result, proven_gap, proven_share
from solver.text.formatting import share_percent
from solver.text.proof import gap_in_words

TERM_LABELS = (
    f"{TERM_NAMES['travel']} (s)",
    f"{TERM_NAMES['gravity']} (m)",
    f"{TERM_NAMES['dispersion']} (m)",
)


class TextTable(NamedTuple):
    """`classes` has a CSS class for each column."""

    headers: list[str]
    rows: list[list[str]]
    classes: list[str] | None = None


def proposal(scenario: Scenario) -> Result:
    """The plan to use: the best plan, or failing that the one with the lowest score."""
    results = scenario.results
    return results.get("best") or min(results.values(), key=lambda result: result.score)


def plan_name(result: Result) -> str:
    """The plan's name as it is written within a sentence."""
    return "best plan" if result.algorithm == "best" else ALGORITHM_NAMES[result.algorithm]


def today_name(problem: Problem) -> str:
    """An empty rack has no layout to compare with, so the usual practice stands for today."""
    return "Today" if len(problem.loads.incoming) < len(problem.loads) else "Nearest first"


def today_plan(scenario: Scenario) -> Ints:
    """The stock where it stands, and the inbound loads in the closest open bins."""
    return scenario.inputs.problem.loads.home if scenario.today is None else scenario.today


def today_measures(scenario: Scenario) -> Measures | None:
    problem = scenario.inputs.problem
    if scenario.today is None and len(problem.loads.incoming):
        return scenario.baselines.get("nearest")
    return problem.objective.measures(today_plan(scenario))


def was_searched(problem: Problem) -> bool:
    return len(problem.loads.movable) > 0


def crane_seconds(problem: Problem, measures: Measures) -> float:
    """The mean single cycle time per retrieval."""
    return 2 * problem.objective.in_planner_units(measures).travel + 2 * problem.rack.handling


def plan_caption(scenario: Scenario, result: Result) -> str:
    gap = proven_gap(result.score, scenario.lower_bound)
    if not was_searched(result.problem):
        proof = " · the stock as it stands"
    elif gap is None:
        proof = ""
    elif gap and (nearest := put_away_reference(scenario)) is not None:
        share = proven_share(nearest, result.score, scenario.lower_bound)
        proof = " · no gain on nearest first"
        proof = proof if share is None else f" · ≥ {share_percent(share)} of the possible gain"
    else:
        proof = f" · {gap_in_words(gap, result.bound_cut_short)}"
    return f"Score {result.score:,.2f}{proof}"


def put_away_reference(scenario: Scenario) -> float | None:
    """Most of the score is stock that stays, so the gap would make any put-away look good."""
    result = proposal(scenario)
    return result.score_nearest if result.before is None else None


def unconfirmed_in_words(bins: int) -> str:
    subject = "1 target bin is" if bins == 1 else f"{bins:,} target bins are"
    return f"{subject} not in your files and may not exist."
