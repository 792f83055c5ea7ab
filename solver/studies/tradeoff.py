"""The best plan under many weightings, and which of those plans are Pareto-optimal."""

from dataclasses import asdict, replace

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.cranes import capacity
from solver.model.limits import MAX_WEIGHT, MIN_EFFORT
from solver.model.objective import Weights
from solver.studies.batch import Control, run_batch
from solver.studies.results import TradeoffStudy

# The three weights of a weighting add up to this, which gives a grid of 36.
_PARTS = 7
# A term with no weight at all would be left to chance, and make its plan needlessly bad.
_LEAST_WEIGHT = 0.1
# Of the usual effort, so that all the weightings together take seconds.
_EFFORT = 0.3
# Multiples of the user's own fourth weight.
_BALANCES = (0, 0.25, 0.5, 2, 4)


def weightings(own: Weights) -> list[Weights]:
    """A grid over three terms. A fourth weight keeps its share, and is also varied by itself."""
    three = own.travel + own.gravity + own.dispersion
    balance = float(f"{min(_PARTS * own.balance / (three or own.balance), MAX_WEIGHT):.2g}")
    shares = [
        [share or _LEAST_WEIGHT for share in (first, second, _PARTS - first - second)]
        for first in range(_PARTS + 1)
        for second in range(_PARTS + 1 - first)
    ]
    grid = [Weights(travel, gravity, spread, balance) for travel, gravity, spread in shares]
    varied = [replace(own, balance=min(own.balance * n, MAX_WEIGHT)) for n in _BALANCES if three]
    return list(dict.fromkeys([own, *grid, *varied]))


def tradeoff(inputs: Inputs, control: Control) -> TradeoffStudy:
    problem, objective = inputs.problem, inputs.problem.objective
    settings = replace(inputs.settings, effort=max(inputs.settings.effort * _EFFORT, MIN_EFFORT))
    tasks = [
        replace(inputs, problem=problem.with_weights(weights), settings=settings)
        for weights in weightings(problem.weights)
    ]
    results = run_batch([(task, "best") for task in tasks], control)
    measures = [result.measures for result in results]
    units = [*map(objective.in_planner_units, measures)]
    judged: list = units
    if problem.weights.balance:
        judged = [(*three, one.busiest) for three, one in zip(units, measures, strict=True)]
    return {
        "study": "tradeoff",
        "rows": [
            {
                "weights": asdict(result.problem.weights),
                "travel_s": three.travel,
                "gravity_m": three.gravity,
                "dispersion_m": three.dispersion,
                "retrievals_an_hour": capacity(problem, result.plan, problem.loads.turnover),
                "unbeaten": unbeaten,
            }
            for result, three, unbeaten in zip(results, units, pareto_optimal(judged), strict=True)
        ],
        "plans": [(result.plan + 1).tolist() for result in results],
        "befores": [None if r.before is None else (r.before + 1).tolist() for r in results],
        "evaluations": [result.evaluations for result in results],
        "seconds": [result.seconds for result in results],
        "stopped": len(results) < len(tasks),
        "note": f"Your weights and a grid of others were each planned at {100 * _EFFORT:.0f} % of "
        "the usual effort. A plan is unbeaten if no other plan is as good on all "
        f"{'four' if problem.weights.balance else 'three'} terms and better on one.",
    }


def pareto_optimal(points: list) -> list[bool]:
    values = np.array(points).round(9)
    return [not ((values <= one).all(axis=1) & (values < one).any(axis=1)).any() for one in values]
