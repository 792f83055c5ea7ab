"""Whether a task opens on GA beside IGA or on today beside the best plan, and what each needs."""

from collections.abc import Collection

from solver.algorithms.settings import ALGORITHMS
from solver.model.problem import Problem
from solver.planning.budget import budget_fault

_VIEWS = ("compare", "today")
# Beyond this the GA and the IGA take long, and do worse than the closest open bin.
MOST_COMPARED_LOADS = 200
# In more stock than this, the loads that change are hidden behind those that stay.
_MOST_SEE_THROUGH_STOCK = 1000


def usual_view(problem: Problem) -> str:
    loads = problem.loads
    only_puts_away = 0 < len(loads.incoming) == len(loads.movable)
    return "compare" if only_puts_away and len(loads.incoming) <= MOST_COMPARED_LOADS else "today"


def view_for(problem: Problem, on_show: object, usual_before: object) -> str:
    """The user's choice holds until a task of the other kind comes."""
    usual = usual_view(problem)
    return str(on_show) if on_show in _VIEWS and usual == usual_before else usual


def stock_hides_changes(problem: Problem) -> bool:
    loads, budget = problem.loads, problem.max_moves
    if isinstance(budget, str) or not len(loads.movable):
        return False
    staying = len(loads) - len(loads.incoming) - budget
    return staying > max(_MOST_SEE_THROUGH_STOCK, len(loads) / 2)


def charted(problem: Problem, algorithms: Collection[str]) -> list[str]:
    """The algorithms whose curves share a chart.

    Under a limit on moves, the best plan solves another task than GA and IGA. Its curve and its
    lower bound then say nothing about theirs.
    """
    genetic = [name for name in algorithms if name != "best"]
    return genetic if genetic and budget_fault(problem, genetic[0]) else [*algorithms]


def algorithms_for(problem: Problem, view: str) -> tuple[str, ...]:
    """With no load to place or move, the GA and the IGA have nothing to search."""
    return ALGORITHMS if view == "compare" and len(problem.loads.movable) else ("best",)
