"""Loads that nobody retrieves leave the quick cells free."""

from dataclasses import replace

import pandas as pd
import pytest

from solver import Good, Problem, Rack, Rules, Weights, solve
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.idle import move_idle_loads_back
from solver.algorithms.instance import flatten, score
from tests import reference
from tests.stocked_sites import stocked_site


@pytest.mark.parametrize("max_moves", [0, 5])
def test_idle_loads_go_far_back_and_a_heavy_one_stays_low(max_moves):
    goods = [
        Good("stock", 9, 50, locations=[(1, 1, 1)]),
        Good("fast", 5, 0),
        Good("heavy", 0, 50),
        Good("light", 0, 0),
        Good("zoned", 0, 0, "cold"),
    ]
    rules = Rules(zones={"cold": ["1-1..3-2"]})
    result = solve(Problem(goods, Rack(1, 5, 2), rules=rules, max_moves=max_moves))
    assert {name: (row, level) for name, _, row, level in result.placements} == {
        "stock": (1, 1),
        "fast": (2, 1),
        "heavy": (5, 1),
        "light": (5, 2),
        "zoned": (3, 2),
    }
    assert result.gap == 0


@pytest.mark.parametrize(("half_life", "row"), [("none", 100), ("auto", 91)])
def test_a_new_sku_stays_in_front_where_new_skus_sell(half_life, row):
    # S0 sells every day. Each other SKU sells on one day only, and was never ordered before.
    days = pd.date_range("2026-01-01", periods=90)
    ids = [f"S{n}" for n in range(90)]
    lines = pd.DataFrame({"id": ids * 20 + ["S0"] * 90, "time": [*days] * 21})
    goods = [Good(name, (lines["id"] == name).sum()) for name in [*ids, "new"]]
    problem = Problem(goods, Rack(1, 100, 1), order_lines=lines, half_life=half_life)
    assert {name: row for name, _, row, _ in solve(problem).placements}["new"] == row


@pytest.mark.parametrize("seed", range(20))
def test_the_score_and_the_rules_are_kept(seed):
    site = stocked_site(seed, reference.SMALL_RACKS, 100).problem
    goods = [replace(good, turnover=good.turnover * (n % 2)) for n, good in enumerate(site.goods)]
    problem = replace(site, goods=goods, max_moves="all", weights=Weights(1, 1, 0, seed % 2))
    task = flatten(problem)
    before = nearest_plan(problem, task)
    after = move_idle_loads_back(problem, task, before)
    assert score(task, after) == pytest.approx(score(task, before), rel=1e-12)
    assert problem.space.breaches(goods, problem.space.whole_plan(after)) == []
