"""Among plans with the same score, the work is spread over the cranes."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from solver import Good, Problem, Rack, Rules, Settings, Weights, solve

TRAVEL = Weights(1, 0, 0)
BRIEF = Settings(effort=0.05, generations=5)


def busiest(result):
    return result.problem.objective.aisle_work(result.plan).max()


def plain_and_spread(problem, algorithm="best"):
    return [
        solve(replace(problem, spread_work=on), algorithm, settings=BRIEF, bound=False)
        for on in (False, True)
    ]


def test_the_busiest_loads_go_to_different_cranes():
    goods = [Good(name, turnover) for name, turnover in zip("ABCD", (9, 8, 2, 1), strict=True)]
    plain, spread = plain_and_spread(Problem(goods, Rack(4, 3, 1), TRAVEL))
    aisles = {name: (column + 1) // 2 for name, column, _, _ in spread.placements}
    assert aisles["A"] == aisles["D"] != aisles["B"] == aisles["C"]
    objective = spread.problem.objective
    optimal = [
        objective.aisle_work(np.array(plan)).max()
        for plan in permutations(range(12), 4)
        if objective.score_of(np.array(plan)) <= plain.score * (1 + 1e-12)
    ]
    assert busiest(spread) == pytest.approx(min(optimal))
    assert max(optimal) > 1.5 * min(optimal)


def generated(seed, **rack):
    generator = np.random.default_rng(seed)
    goods = [
        Good(f"S{n}", generator.lognormal(1, 1.2), int(generator.integers(200, 900)), loads=2)
        for n in range(60)
    ]
    goods += [Good(f"K{n}", 1, 300, locations=[(1, n + 1, 1)]) for n in range(3)]
    return goods, Rack(8, 9, 3, travel="simultaneous", **rack)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("rack", "options"),
    [
        ({}, {}),
        ({}, {"max_moves": "auto", "operation": "flow"}),
        ({}, {"weights": Weights(1, 1, 0), "rules": Rules(["3-*-1"], {3: 500})}),
        ({"depth": 2}, {}),
        ({"depth": 2, "places_per_bay": 3, "beam_limit": 1900, "bay_limit": 4500}, {}),
    ],
)
def test_the_score_and_the_rules_are_kept(seed, rack, options):
    problem = Problem(*generated(seed, **rack), **{"weights": TRAVEL} | options)
    plain, spread = plain_and_spread(problem)
    assert spread.score == pytest.approx(plain.score, rel=1e-12)
    assert not problem.space.breaches(problem.goods, spread.plan)
    work = problem.objective.aisle_work(spread.plan)
    assert work.max() < busiest(plain)
    if not ("rules" in options or "beam_limit" in rack):
        assert work.max() < 1.1 * work.mean()


@pytest.mark.parametrize(("algorithm", "weights"), [("ga", TRAVEL), ("best", Weights())])
def test_the_papers_algorithms_and_scored_categories_are_left_alone(algorithm, weights):
    goods, rack = generated(0)
    goods = [replace(good, category=f"C{n % 4}") for n, good in enumerate(goods)]
    plain, spread = plain_and_spread(Problem(goods, rack, weights), algorithm)
    assert spread.placements == plain.placements
