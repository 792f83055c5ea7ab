from types import SimpleNamespace

import numpy as np
import pytest

from solver import Good, Problem, Rack, Settings, solve
from solver.algorithms import run
from solver.algorithms.annealing import search
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.instance import flatten
from solver.files.samples import random_goods
from solver.text.proof import gap_in_words
from tests import reference


@pytest.mark.parametrize("rules", [pytest.param(False, marks=pytest.mark.slow), True])
def test_best_equals_brute_force_and_the_bound_stays_below(rules):
    gaps = []
    for seed in range(70):
        problem = reference.random_problem(seed, reference.TINY_RACKS, [2, 3, 4, 5], rules)
        result = solve(problem, seed=seed, settings=Settings(effort=0.2), threads=1)
        optimum = reference.optimum(problem)
        assert result.score == pytest.approx(optimum, rel=1e-9), seed
        assert result.lower_bound <= optimum * (1 + 1e-12), seed
        gaps.append(result.gap)
    assert np.median(gaps) < 0.01


@pytest.mark.parametrize(
    ("count", "rack", "gap"),
    [(30, Rack(), 0.01), pytest.param(300, Rack(12, 10, 4), 0.02, marks=pytest.mark.slow)],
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


def test_the_closest_open_bin_baseline_keeps_the_rules():
    for seed in range(60):
        problem = reference.random_problem(seed, reference.SMALL_RACKS, [20, 40], rules=True)
        plan = problem.space.whole_plan(nearest_plan(problem, flatten(problem)))
        assert reference.is_feasible(problem, [problem.rack.cell(m + 1) for m in plan.tolist()])


def test_a_gap_is_never_rounded_down():
    assert gap_in_words(0.01101) == "at most 1.2 % above the optimum"
    assert gap_in_words(1e-6) == "at most 0.1 % above the optimum"


def test_on_a_slow_machine_the_search_leaves_the_bound_its_share_of_the_time(monkeypatch):
    now, anneal = [0.0], search._Replica.anneal

    def for_a_second(*given, **named):
        now[0] += 1
        return anneal(*given, **named)

    monkeypatch.setattr(search._Replica, "anneal", for_a_second)
    monkeypatch.setattr(run, "time", SimpleNamespace(perf_counter=lambda: now[0]))
    result = solve(Problem(random_goods(30, 4, 1, skewed=True)), time_limit=12, threads=1)
    assert result.stopped
    assert result.seconds <= 10
    assert not result.bound_cut_short
    assert result.gap < 0.03
