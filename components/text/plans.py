"""The plan that a result proposes and the baseline that it is measured against, by name."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.objective import TERM_NAMES
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import counted
from solver.planning.result import Result
from solver.text.formatting import before_after, fixed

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


def has_stock(problem: Problem) -> bool:
    return len(problem.loads.incoming) < len(problem.loads)


def today_name(problem: Problem) -> str:
    """An empty rack has no layout to compare with, so the usual practice stands for today."""
    return "Today" if has_stock(problem) else "Closest open bin"


def today_plan(scenario: Scenario) -> Ints:
    """The stock where it stands, and the inbound loads in the closest open bins if known."""
    if scenario.results:
        return proposal(scenario).today_plan
    return scenario.inputs.problem.loads.home if scenario.today is None else scenario.today


def was_searched(problem: Problem) -> bool:
    return len(problem.loads.movable) > 0


def changes_nothing(result: Result) -> bool:
    return not result.moves and not len(result.problem.loads.incoming)


def gains_nothing(result: Result) -> bool:
    """It moves no stock, and its put-aways are as good as the closest open bins."""
    savings = result.savings
    return not savings.moves and not savings.expected_s and not savings.other_gains


def compares_algorithms(shown: Collection[str]) -> bool:
    return not {"ga", "iga"}.isdisjoint(shown)


def work_phrase(result: Result) -> str:
    """For example "40 moves and 18 put-aways"."""
    counts = {"move": len(result.moves), "put-away": len(result.problem.loads.incoming)}
    return " and ".join(counted(count, noun) for noun, count in counts.items() if count)


def rack_caption(scenario: Scenario, name: str, shown: Collection[str] = ()) -> str:
    """The leading figure of the table, for the plan `name`: today, ga, iga or best."""
    if not scenario.results or (name != "today" and name not in scenario.results):
        return ""
    result = proposal(scenario) if name == "today" else scenario.results[name]
    if (seconds := result.savings.retrieval_s) is None:
        return ""
    if not compares_algorithms([name, *shown]):
        return f"{before_after(seconds, ' s')[name != 'today']} per retrieval"
    objective = result.problem.objective
    terms = objective.terms(result.today_plan if name == "today" else result.plan)
    return f"{fixed(objective.in_planner_units(terms).travel, 2, ' s')} travel"


def joined(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))
