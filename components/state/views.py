"""Whether a task opens on GA beside IGA or on today beside the best plan, and what each needs."""

from collections.abc import Collection

from solver.algorithms.settings import ALGORITHMS
from solver.model.problem import Problem
from solver.model.rack import Flags
from solver.planning.budget import budget_fault

_VIEWS = ("compare", "today")
# Beyond this the GA and the IGA take long, and do worse than the closest open bin.
MOST_COMPARED_LOADS = 200
# With more loads than this, boxes hide each other and are slow to draw.
MOST_BOXES = 1_000


def usual_view(problem: Problem) -> str:
    loads = problem.loads
    only_puts_away = 0 < len(loads.incoming) == len(loads.movable)
    return "compare" if only_puts_away and len(loads.incoming) <= MOST_COMPARED_LOADS else "today"


def view_for(problem: Problem, on_show: object, usual_before: object) -> str:
    """The user's choice holds until a task of the other kind comes."""
    usual = usual_view(problem)
    return str(on_show) if on_show in _VIEWS and usual == usual_before else usual


def stock_hides_changes(changed: Flags) -> bool:
    """Whether a few loads that change would be hidden behind the many that stay."""
    return bool(0 < changed.sum() <= MOST_BOXES < (~changed).sum())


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
