"""The fewest steps that bring all stock within the rules and make room for the inbound loads."""

from solver.algorithms.instance import Instance, indifferent
from solver.algorithms.randomness import streams
from solver.algorithms.reslot.annealer import UNLIMITED, BudgetAnnealer
from solver.algorithms.reslot.multipliers import new_multipliers
from solver.algorithms.reslot.penalty_search import PenaltySearch
from solver.algorithms.reslot.stock import Stock, count_moved, count_steps
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# The annealing only has to open rings, so it is short.
_TRIALS_PER_MOVE, _FEWEST_TRIALS, _MOST_TRIALS = 2000, 200_000, 4_000_000
# Epsilon-scaling: epsilon is divided by this from one auction to the next.
_EPSILON_FALL = 8
# Temperatures, in steps. Only a small task has enough trials to recover from a hot start.
_SMALL_TASK, _HOT_IF_SMALL, _HOT, _COLD = 50, 0.4, 0.08, 0.05


def fewest_steps(problem: Problem, task: Instance, stock: Stock, neighbours: Ints) -> Ints:
    """A plan that moves as few loads as any can, with as few rings as a search finds.

    It ignores the seed, so that the budget which a refusal names works with every seed.
    """
    task = indifferent(task)
    multipliers = new_multipliers(problem, task)
    # At this price a load's home costs it as much as a free cell, so it does not bid again.
    multipliers.prices[stock.owner != NONE] = 1
    penalty_search = PenaltySearch(task, stock, multipliers, stock.home)
    penalty_search.penalty, epsilon = 1.0, 1.0
    # Costs are integers, so the auction is exact once epsilon x loads is below 1.
    while epsilon * len(stock.home) >= 1:
        epsilon /= _EPSILON_FALL
        penalty_search.run_auction(epsilon, None)
    plan = penalty_search.auction.plan
    moved = count_moved(stock, plan)
    if count_steps(stock, plan) == moved:
        return plan
    annealer = BudgetAnnealer(task, stock, neighbours, streams(0, 1)[0], plan, UNLIMITED, 1.0)
    trials = min(max(_TRIALS_PER_MOVE * moved, _FEWEST_TRIALS), _MOST_TRIALS)
    annealer.anneal(trials, _HOT_IF_SMALL if len(plan) < _SMALL_TASK else _HOT, _COLD, 1.0)
    return annealer.best_plan
