"""What do we give up for what? The best plan under many weightings."""

from dataclasses import asdict, replace

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.objective import Weights
from solver.studies.batch import Control, Study, run_batch

_PARTS = 7
# A term with no weight at all would be left to chance, and make its plan needlessly bad.
_LEAST_WEIGHT = 0.1
_EFFORT = 0.3


def weightings() -> list[Weights]:
    return [
        Weights(*(share or _LEAST_WEIGHT for share in (first, second, _PARTS - first - second)))
        for first in range(_PARTS + 1)
        for second in range(_PARTS + 1 - first)
    ]


def tradeoff(inputs: Inputs, control: Control) -> Study:
    settings = replace(inputs.settings, effort=max(inputs.settings.effort * _EFFORT, 0.01))
    tasks = [
        replace(inputs, problem=replace(inputs.problem, weights=weights), settings=settings)
        for weights in dict.fromkeys([inputs.problem.weights, *weightings()])
    ]
    results = run_batch([(task, "best") for task in tasks], control)
    terms = [result.problem.objective.in_planner_units(result.terms) for result in results]
    return {
        "study": "tradeoff",
        "rows": [
            {
                "weights": asdict(result.problem.weights),
                "travel_s": units.travel,
                "gravity_m": units.gravity,
                "dispersion_m": units.dispersion,
                "unbeaten": unbeaten,
            }
            for result, units, unbeaten in zip(results, terms, unbeaten_of(terms), strict=True)
        ],
        "plans": [(result.plan + 1).tolist() for result in results],
        "stopped": len(results) < len(tasks),
        "note": f"Your weights and a grid of others, each planned at {_EFFORT:.0%} of the usual "
        "effort. A plan is unbeaten if no other is as good on all three terms and better on one.",
    }


def unbeaten_of(points: list) -> list[bool]:
    values = np.array(points).round(9)
    return [not ((values <= one).all(axis=1) & (values < one).any(axis=1)).any() for one in values]
