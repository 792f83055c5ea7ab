"""The limit on the number of moves, and which algorithms can keep to it."""

from contextlib import suppress

from solver.algorithms.reslot.chains import movable_stock
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.problem import Problem


def budget_fault(problem: Problem, algorithm: str) -> Notice | None:
    """Why the algorithm cannot plan within the problem's number of moves, if it cannot."""
    if algorithm == "best" or problem.max_moves in (0, "all") or not movable_stock(problem):
        return None
    return Notice(
        "algorithm_takes_no_budget",
        "The {algorithm} cannot keep to a number of moves: allow 0 or all, not {moves}, "
        "or use the best plan.",
        remedy=[Remedy("max_moves", "all"), Remedy("algorithm", "best")],
        field="max_moves",
        algorithm=ALGORITHM_NAMES[algorithm],
        moves=problem.max_moves,
    )


def problem_for(problem: Problem, algorithm: str) -> Problem:
    """The nearest task that the algorithm can plan: the put-away alone if there is one, and
    otherwise the whole rack with no limit on moves."""
    if budget_fault(problem, algorithm) is None:
        return problem
    if len(problem.loads.incoming):
        with suppress(InputError):
            return problem.without_moves
    return problem.with_max_moves("all")
