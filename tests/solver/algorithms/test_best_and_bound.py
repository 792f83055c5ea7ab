import numpy as np
import pytest

from solver import Good, Problem, Rack, Settings, solve
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.bound import blocks, relaxation, search
from solver.algorithms.instance import flatten, whole_plan
from solver.algorithms.result import gap_in_words
from solver.algorithms.run import Run
from solver.files.samples import random_goods
from tests import reference

WIDE_RACKS = [(6, 1, 1), (7, 1, 1), (9, 1, 1), (10, 1, 1), (5, 2, 1)]


@pytest.mark.parametrize("rules", [False, True])
def test_best_equals_brute_force_and_the_bound_stays_below(rules):
    gaps = []
    for seed in range(70):
        problem = reference.random_problem(seed, reference.TINY_RACKS, [2, 3, 4, 5], rules)
        result, optimum = solve(problem, seed=seed), reference.optimum(problem)
        assert result.score == pytest.approx(optimum, rel=1e-9), seed
        assert result.lower_bound <= optimum * (1 + 1e-12), seed
        gaps.append(result.gap)
    assert np.median(gaps) < 0.01


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [(relaxation, "_FEW_LOADS", 0), (blocks, "_GROUP_MODEL", 2), (search, "_MOST_GROUPS", 1)],
    ids=["middle columns only", "scale model", "pooled groups"],
)
def test_the_shortcuts_for_large_tasks_keep_the_bound_valid(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    for seed in range(40):
        problem = reference.random_problem(seed, WIDE_RACKS, [3, 4], rules=seed % 3 == 0)
        assert solve(problem).lower_bound <= reference.optimum(problem) * (1 + 1e-12), seed


def test_a_bound_cut_short_or_misled_by_a_bad_plan_is_still_valid():
    for seed in range(30):
        problem = reference.random_problem(seed, reference.TINY_RACKS, [4], rules=seed % 2)
        task, optimum = flatten(problem), reference.optimum(problem)
        for patience in (0, 3, 30, 160) if len(task.group) else ():
            looks = iter(range(patience))
            with Run("best", 1, stop=lambda looks=looks: next(looks, None) is None) as run:
                bound = search.lower_bound(problem, task, task.fitting_plan, 1e8, 1.0, run)
            assert 0 <= bound <= optimum * (1 + 1e-12), (seed, patience)


@pytest.mark.parametrize(
    ("count", "rack", "gap"), [(30, Rack(), 0.02), (300, Rack(12, 10, 4), 0.1)]
)
def test_the_gap_is_small(count, rack, gap):
    result = solve(Problem(random_goods(count, 6, 7, skewed=True), rack))
    assert result.lower_bound < result.score
    assert result.gap < gap


def test_new_goods_gather_round_stock_of_their_category():
    stock = [Good(f"s{n}", 1, 1, "x", locations=[(8, 9, n)]) for n in (1, 2, 3)]
    problem = Problem([*stock, Good("new", 0, 0, "x")])
    assert solve(problem, settings=Settings(effort=0.1)).placements[-1][1:] in {
        (9, 9, 2),
        (8, 8, 2),
        (8, 10, 2),
    }


def test_the_nearest_first_baseline_keeps_the_rules():
    for seed in range(60):
        problem = reference.random_problem(seed, reference.SMALL_RACKS, [20, 40], rules=True)
        plan = whole_plan(problem, nearest_plan(problem, flatten(problem)))
        assert reference.is_feasible(problem, [problem.rack.cell(m + 1) for m in plan.tolist()])


def test_a_gap_is_never_rounded_down():
    assert gap_in_words(0.01101) == "at most 1.2 % above the optimum"
    assert gap_in_words(1e-6) == "at most 0.1 % above the optimum"
