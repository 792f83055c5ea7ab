"""The fourth term in the kernels, against the model in plain Python."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Good, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.balance import (
    linear_underestimates,
    shift_work,
    smoothing_level,
    work_change,
)
from solver.algorithms.baselines import baseline_plans, nearest_layout
from solver.algorithms.instance import flatten, is_linear, score, tally_work
from tests import reference
from tests.generated_sites import stocked_site

FOUR = Weights(1, 1, 1, 1)


def tiny_problem(seed):
    racks = [(4, 2, 1), (5, 1, 2), (3, 1, 2), (6, 1, 1), (3, 3, 1), (2, 2, 2)]
    problem, rng = reference.random_problem(seed, racks, [3, 4], seed % 2), random.Random(seed)
    weights = replace(problem.weights, balance=rng.choice([0.3, 1, 5]))
    if seed % 3 == 0:
        weights = replace(weights, travel=weights.travel or 0.1, dispersion=0)
    rack = replace(problem.rack, handling=rng.choice([0, 5, 20]))
    return replace(problem, weights=weights, rack=rack)


def every_plan(problem):
    return reference.all_plans(reference.choices(problem.goods, problem.rack, problem.rules))


def kernel_plan(problem, cells):
    codes = np.ravel_multi_index((np.array(cells) - 1).T, problem.rack.shape)
    return np.searchsorted(problem.space.open_cells, codes[problem.loads.movable]).astype(np.int32)


@pytest.mark.parametrize("seed", range(24))
def test_kernels_score_four_terms_and_no_folding_scores_higher(seed):
    problem = tiny_problem(seed)
    task, expected = flatten(problem), reference.scorer(problem)
    lower = linear_underestimates(task)
    for cells in every_plan(problem):
        plan = kernel_plan(problem, cells)
        assert score(task, plan) == pytest.approx(expected(cells))
        assert max(score(one, plan) for one in lower) <= expected(cells) + 1e-9


def test_each_folding_is_exact_where_its_floor_is_the_busiest_crane():
    def gaps(goods, cells):
        problem = Problem(goods, Rack(4, 2, 1), FOUR)
        task, plan = flatten(problem), kernel_plan(problem, cells)
        return [score(task, plan) - score(one, plan) < 1e-9 for one in linear_underestimates(task)]

    assert gaps([Good(name, 1) for name in "abcd"], [(n, 1, 1) for n in (1, 2, 3, 4)]) == [1, 0, 0]
    assert gaps([Good("a", 9), Good("b", 1)], [(1, 1, 1), (3, 1, 1)]) == [0, 1, 0]
    stock = Good("a", 9, locations=[(1, 1, 1)])
    assert gaps([stock, Good("b", 1)], [(1, 1, 1), (3, 1, 1)]) == [0, 0, 1]


@pytest.mark.parametrize("seed", range(48))
def test_best_finds_the_four_term_optimum_and_its_bound_is_below(seed):
    problem = tiny_problem(seed)
    optimum = reference.optimum(problem)
    result = solve(problem, settings=Settings(effort=0.1), threads=1)
    assert result.score == pytest.approx(optimum)
    assert result.lower_bound <= optimum + 1e-9


def test_a_move_is_priced_as_the_change_in_the_maximum():
    rng = np.random.default_rng(1)
    task = flatten(Problem([Good(str(n), n % 7) for n in range(20)], Rack(7, 3, 2), FOUR))
    plan, work, anew = rng.permutation(42)[:20], np.empty(4), np.empty(4)
    level = tally_work(task, plan, work)
    for load, target in rng.integers(0, (20, 42), (300, 2)):
        move = task.per_cycle[load], plan[load], target
        change = work_change(task, work, level, 0.0, *move)
        plan[load] = target
        assert level + change == pytest.approx(tally_work(task, plan, anew))
        level = shift_work(task, work, level, 0.0, *move)
    assert work == pytest.approx(anew)


def test_the_water_level_has_the_softness_above_it():
    work = np.array([5.0, 1.0, 4.0])
    assert [smoothing_level(work, smoothing) for smoothing in (0, 0.5, 3, 10)] == [5, 4.5, 3, 0]


@pytest.mark.parametrize("algorithm", ["ga", "iga", "best"])
def test_every_algorithm_evens_the_cranes_under_the_weight(algorithm, books):
    def planned(weights):
        problem = replace(books, weights=weights)
        result = solve(problem, algorithm, settings=Settings(generations=100, effort=0.1))
        assert result.curve[-1].score == pytest.approx(result.score)
        return problem.objective.capacity(result.measures)

    assert planned(Weights(1, 1, 1, 3)) > 1.15 * planned(Weights())


def test_the_weight_makes_a_linear_task_a_search(books):
    assert is_linear(flatten(replace(books, weights=Weights(1, 1, 0))))
    assert not is_linear(flatten(replace(books, weights=Weights(1, 1, 0, 1))))


@pytest.mark.parametrize("max_moves", [0, 5, "all"])
def test_baselines_put_a_delivery_away_round_todays_stock(max_moves):
    site = replace(stocked_site(40, delivery=5), max_moves=max_moves)
    plans, home = baseline_plans(site, 1), site.loads.home
    for plan in (*plans["random"], *plans["nearest"]):
        assert plan[:40].tolist() == home[:40].tolist()
        assert len(set(plan)) == 45
    free = np.delete(site.rack.travel_times, home[:40])
    assert sorted(site.rack.travel_times[plans["nearest"][0][40:]]) == sorted(free)[:5]
    assert nearest_layout(site).tolist() == plans["nearest"][0].tolist()


def test_without_a_delivery_baselines_lay_out_the_stock_only_if_all_may_move():
    site = stocked_site(40)
    home = site.loads.home.tolist()
    assert baseline_plans(replace(site, max_moves=5), 1)["nearest"][0].tolist() == home
    free = replace(site, max_moves="all")
    times = site.rack.travel_times
    assert sorted(times[baseline_plans(free, 1)["nearest"][0]]) == sorted(times)[:40]
    assert nearest_layout(free).tolist() == home


def test_baselines_move_stock_where_the_delivery_fits_in_no_other_way():
    goods = [Good("old", 1, 1, locations=[(1, 1, 1)]), Good("new", 1, 1, "cold")]
    problem = Problem(goods, Rack(1, 2, 1), rules=Rules(zones={"cold": ["1-1-1"]}), max_moves=1)
    assert baseline_plans(problem, 1)["nearest"][0].tolist() == [1, 0]
    assert nearest_layout(problem) is None
