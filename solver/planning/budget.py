"""The limit on the number of moves, and which algorithms can keep to it."""

from solver.algorithms.reslot.chains import movable_stock
from solver.algorithms.settings import ALGORITHM_NAMES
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
