"""A raised I/O point, or one at either end, against published formulas and brute force."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from solver import Good, InputError, Problem, Rack, Settings, Weights, solve
from solver.algorithms.baselines import baseline_terms, nearest_layout
from tests import reference
from tests.ruled_sites import ruled_site
from tests.solver.algorithms.reslot.test_budgets import TINY_RACKS, check_list
from tests.stocked_sites import stocked_site

IO_POINTS = [
    {"io_height": 1.7},
    {"output_end": "last"},
    {"input_end": "last", "output_end": "last"},
    {"input_end": "last", "io_height": 3},
]
BRIEF = Settings(population=20, populations=3, generations=20, effort=0.05)


@pytest.mark.parametrize(
    ("io_point", "seconds"),
    [
        ({}, 2.333333),
        ({"output_end": "last"}, 6.833333),
        ({"input_end": "last"}, 6.833333),
        ({"input_end": "last", "output_end": "last"}, 11.333333),
        ({"io_height": 2}, 4),
    ],
)
def test_the_travel_time_to_the_first_bin(io_point, seconds):
    assert Rack(**io_point).travel_times[0] == pytest.approx(seconds)


def test_a_put_away_and_a_retrieval_each_use_their_own_end():
    rack = Rack(output_end="last")
    assert (rack.input_times[0], rack.output_times[0]) == pytest.approx((2.333333, 11.333333))
    assert rack.return_time == 12


@pytest.mark.parametrize("bad", [{"io_height": -1}, {"output_end": "middle"}])
def test_an_impossible_io_point_is_refused(bad):
    with pytest.raises(InputError, match=r"I/O point height|Output end must be first or last"):
        Rack(**bad)


@pytest.mark.parametrize(("levels", "height"), [(100, 50), (60, 15), (25, 25)])
def test_bozer_and_whites_single_cycle_from_a_raised_io_point(levels, height):
    crane = {"speed_up": 1, "travel": "simultaneous", "handling": 0}
    rack = Rack(1, 100, levels, start_width=0, io_height=height, **crane)
    b, d = levels / 100, height / 100
    assert rack.cycle_times.mean() == pytest.approx(100 * (1 + b**2 / 3 - d * (b - d)), rel=3e-4)


@pytest.mark.parametrize("io_point", IO_POINTS, ids=str)
def test_every_algorithm_and_the_bound_against_brute_force(io_point):
    for seed in range(10):
        weights = Weights(1, 1, 0) if seed < 3 else None
        site = ruled_site(seed, reference.TINY_RACKS, [3, 4], weights, **io_point)
        optimum = site.optimum()
        for algorithm in ("ga", "iga", "best"):
            result = solve(site.problem, algorithm, settings=BRIEF, threads=1)
            cells = [tuple(site.problem.rack.cell(m + 1)) for m in result.plan.tolist()]
            assert result.score == pytest.approx(site.score(cells)), (seed, algorithm)
        assert result.score == pytest.approx(optimum, rel=1e-9), seed
        assert result.lower_bound <= optimum * (1 + 1e-12), seed


@pytest.mark.parametrize("io_point", IO_POINTS, ids=str)
def test_moves_and_their_cost_against_brute_force(io_point):
    for seed in range(10, 16):
        site = stocked_site(seed, TINY_RACKS, 5, **io_point)
        optima = site.optima()
        budget = min(optima) + 3
        lowest = min(score for steps, score in optima.items() if steps <= budget)
        result = solve(replace(site.problem, max_moves=budget), threads=1)
        check_list(site, result)
        assert result.score == pytest.approx(lowest, rel=1e-7), seed
        assert result.lower_bound <= lowest * (1 + 1e-9), seed


def test_the_baselines_start_from_the_io_point():
    rack = Rack(1, 5, 4, input_end="last", output_end="last", io_height=2.5)
    problem = Problem([Good("slow", 1), Good("fast", 9)], rack)
    assert [rack.cell(m + 1) for m in nearest_layout(problem)] == [(1, 4, 3), (1, 5, 3)]
    mean = np.mean([reference.travel_time(rack, cell) for cell in reference.all_cells(rack)])
    assert baseline_terms(problem, 1)["random"].travel == pytest.approx(10 * mean, rel=0.06)


@pytest.mark.parametrize("max_moves", [0, 2])
def test_the_bound_holds_even_if_the_aisles_differ_in_travel_time(max_moves):
    rack = Rack(4, 2, 2)
    vars(rack)["travel_times"] = rack.travel_times + rack.aisle_of
    goods = [Good("a", 1, 1, "x", locations=[(1, 1, 1)]), Good("b", 2, 1, "x", loads=2)]
    problem = Problem(goods if max_moves == 0 else goods[:1], rack, max_moves=max_moves)
    plans = map(np.array, permutations(range(rack.size), len(problem.loads)))
    allowed = (plan for plan in plans if max_moves or plan[0] == 0)
    assert solve(problem).lower_bound <= min(map(problem.objective.score_of, allowed)) + 1e-9
