"""The fewest steps that bring all stock within the rules, and make room for the delivery."""

import numpy as np

from solver.algorithms.instance import Instance
from solver.algorithms.randomness import streams
from solver.algorithms.reslot.multipliers import new_market
from solver.algorithms.reslot.penalty_search import Steering
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps
from solver.algorithms.reslot.walker import UNLIMITED, Walker
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

_TRIALS_A_MOVE, _FEWEST_TRIALS, _MOST_TRIALS = 2000, 200_000, 4_000_000


def fewest_steps(problem: Problem, task: Instance, stock: Stock, near: Ints) -> Ints:
    """A plan that moves as few loads as any can, with as few rings as a search finds.

    It ignores the seed, so that the budget which a refusal names works with every seed.
    """
    none = np.zeros(len(stock.home))
    indifferent = task._replace(
        per_second=none,
        per_metre=none,
        per_cycle=none,
        per_distance=0.0,
        constant=1.0,
        balanced=False,
        group=np.full_like(task.group, NONE),
        group_size=task.group_size[:0],
    )
    market = new_market(problem, indifferent)
    # At this rent a load is as happy at home as in a free cell, and so is left alone.
    market.rent[stock.owner != NONE] = 1
    steering = Steering(indifferent, stock, market, stock.home)
    steering.price, slack = 1.0, 1.0
    # Counts are whole, so an auction that misses less than 1 in all is exact.
    while slack * len(none) >= 1:
        slack /= 8
        steering.settle(slack, None)
    plan = steering.auction.plan
    moved = count_moved(stock, plan)
    if count_steps(stock, plan) == moved:
        return plan
    walker = Walker(indifferent, stock, near, streams(0, 1)[0], plan, UNLIMITED, 1.0)
    trials = min(max(_TRIALS_A_MOVE * moved, _FEWEST_TRIALS), _MOST_TRIALS)
    walker.anneal(trials, 0.4 if len(plan) < 50 else 0.08, 0.05, 1.0)
    return walker.kept
