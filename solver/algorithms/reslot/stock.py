"""Where the movable loads stand today, in the kernels' numbering, and the steps of a plan."""

from typing import NamedTuple

import numpy as np

from solver.model import lanes
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints


class Stock(NamedTuple):
    """Today's cells. A load in a blocked cell has no `home`, since it must move in every plan.

    `evicted` counts such loads. Each takes one step, which the kernels do not count.
    """

    home: Ints  # by load, or NONE
    owner: Ints  # by cell, the load whose home it is, or NONE
    evicted: int


def stock_of(problem: Problem) -> Stock:
    loads = problem.loads
    home = problem.space.open_plan(loads.home)
    evicted = (loads.home[loads.movable] != NONE) & (home == NONE)
    return Stock(home, holders(home, len(problem.space.open_cells)), int(evicted.sum()))


def holders(plan: Ints, cells: int) -> Ints:
    return lanes.holders(plan, cells)[:-1]


def most_moved(stock: Stock, budget: int) -> int:
    """With no free cell, any plan that moves a load has a ring, which takes one more step."""
    return max(budget - int((stock.owner != NONE).all()), 0)


def count_moved(stock: Stock, plan: Ints) -> int:
    return int(((plan != stock.home) & (stock.home != NONE)).sum())


def count_steps(stock: Stock, plan: Ints) -> int:
    """A step for each load that moves, and one more for each ring."""
    moved = np.flatnonzero((plan != stock.home) & (stock.home != NONE))
    # The extra last entries, at the index NONE (-1), are the end of every open chain.
    place = np.full(len(plan) + 1, NONE)
    place[moved] = numbers = np.arange(len(moved))
    following, lowest = np.r_[place[stock.owner[plan[moved]]], NONE], np.r_[numbers, NONE]
    # Pointer jumping: each load learns the lowest number in its ring, which one load per ring has.
    for _ in range(len(moved).bit_length()):
        lowest, following = np.minimum(lowest, lowest[following]), following[following]
    return len(moved) + int((lowest[:-1] == numbers).sum())
