"""Budgeted runs at sizes beyond brute force: quality, seeds, Stop and time limits."""

import json
from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solver import Good, InputError, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.reslot.reslotting import Reslotting
from solver.algorithms.settings import Inputs
from solver.studies.batch import Control
from solver.studies.moves import budgets, moves, result_of
from tests import reference
from tests.generated_sites import stocked_site

BRIEF = Settings(effort=0.05)


@pytest.fixture(scope="module")
def site():
    return replace(stocked_site(150, delivery=10), weights=Weights(1, 1, 1, 1), max_moves=20)


@pytest.mark.parametrize("price", [0.05, 0.4])
def test_two_terms_match_an_exact_priced_assignment(price):
    problem = replace(stocked_site(250, seed=3), weights=Weights(1, 1, 0))
    rack, loads, objective = problem.rack, problem.loads, problem.objective
    costs = objective.factors.travel * np.outer(loads.turnover, rack.travel_times)
    costs += objective.factors.gravity * np.outer(objective.mass_share, rack.positions[:, 2])
    plan = linear_sum_assignment(costs + price * (loads.home[:, None] != np.arange(rack.size)))[1]
    result = solve(replace(problem, max_moves=int((plan != loads.home).sum())))
    exact = objective.score_of(plan)
    assert result.lower_bound <= exact <= result.score + 1e-9
    assert (result.score_before - result.score) / (result.score_before - exact) > 0.995
    assert result.proven_share > 0.99


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_that_a_search_finds_is_below_another_runs_bound(seed):
    """Brief runs leave poor prices and wide boxes, where a wrong bound would show."""
    problem = replace(stocked_site(40, seed, categories=3), max_moves=4 + 3 * seed)
    best = solve(problem, bound=False).score
    for effort in (0.01, 0.2):
        assert (
            0.8 * best
            < solve(problem, seed=9, settings=Settings(effort=effort)).lower_bound
            <= best
        )


def test_a_seed_gives_one_list_on_any_number_of_threads(site):
    one, *others = (solve(site, settings=BRIEF, threads=threads) for threads in (1, 2, 5))
    for other in others:
        assert (other.moves.steps, other.lower_bound) == (one.moves.steps, one.lower_bound)
    assert not one.stopped
    assert not one.bound_cut_short


@pytest.mark.parametrize("budget", [20, 80, "all"])
def test_progress_and_the_curve_only_advance(site, budget):
    seen = []
    result = solve(replace(site, max_moves=budget), settings=BRIEF, progress=seen.append)
    assert all(a.fraction <= b.fraction for a, b in pairwise(seen))
    assert [report.fraction for report in seen].index(1) == len(seen) - 1
    assert all(
        b.score <= a.score + 1e-6 and a.seconds <= b.seconds for a, b in pairwise(result.curve)
    )
    assert result.curve[-1].score == pytest.approx(result.score)


@pytest.mark.parametrize("calls", [0, 5, 40, 90])
def test_a_stopped_run_still_keeps_the_rules_and_the_budget(site, calls):
    problem = replace(site, rules=Rules(blocked=["1-1..3-*"]))
    asked = count()
    result = solve(problem, stop=lambda: next(asked) >= calls)
    assert result.stopped or result.bound_cut_short
    assert 0 < len(result.moves) <= 20
    assert reference.is_feasible(
        replace(problem, goods=[replace(good, locations=()) for good in problem.goods]),
        reference.cells_of(result),
    )
    assert result.lower_bound <= solve(problem, settings=BRIEF, bound=False).score


def test_a_time_limit_hurries_the_search_and_says_so(site):
    result = solve(site, settings=Settings(effort=100), time_limit=0.3)
    assert result.stopped
    assert result.score <= result.score_before


def test_a_bound_above_the_score_is_dropped_with_a_warning(site, monkeypatch):
    solve(site, settings=BRIEF, bound=False)
    monkeypatch.setattr(Reslotting, "bound", lambda *_: 1e6)
    with pytest.warns(RuntimeWarning, match="above the score"):
        assert solve(site, settings=BRIEF).lower_bound is None


@pytest.mark.parametrize("budget", [1, "all"])
@pytest.mark.parametrize("weights", [Weights(), Weights(1, 0, 0), Weights(0, 0, 0, 1)])
@pytest.mark.parametrize("rack", [Rack(1, 1, 1), Rack(2, 2, 2)])
def test_where_nothing_can_be_gained_nothing_moves(rack, weights, budget):
    problem = Problem([Good("A", 0, 0, locations=[(1, 1, 1)])], rack, weights, max_moves=budget)
    result = solve(problem, settings=BRIEF)
    assert (len(result.moves), result.gap) == (0, 0)


def test_the_study_rises_and_each_point_is_its_very_plan(site):
    study = json.loads(json.dumps(moves(Inputs(site, BRIEF), Control())))
    rows = study["rows"]
    assert [row["budget"] for row in rows] == [0, 1, 3, 7, 20, 30, 52, 75, "all"]
    assert all(b["score"] < a["score"] for a, b in pairwise(rows))
    for point, row in enumerate(rows):
        result = result_of(site, study, point)
        assert result.problem.max_moves == row["budget"]
        assert (len(result.moves), result.moves.seconds) == (row["moves"], row["move_seconds"])
        assert row["budget"] == "all" or row["moves"] <= row["budget"]
        cells = reference.cells_of(result)
        assert row["score"] == pytest.approx(reference.scorer(site)(cells))
        if point:
            assert 0 < result.proven_share <= 1


def test_the_study_starts_at_the_moves_that_the_rules_take():
    assert budgets(1000, 40, 0) == [40, 64, 88, 136, 230, 380, 520, "all"]
    assert budgets(2, 0, 0) == [1, 2, "all"]
    assert budgets(2, 3, 1) == [3, "all"]


def test_the_study_can_be_stopped_and_needs_stock(site):
    done = []
    control = Control(lambda finished, _: done.append(finished), lambda: len(done) > 2)
    study = moves(Inputs(site, BRIEF), control)
    assert study["stopped"]
    assert len(study["rows"]) == len(study["plans"]) == 3
    with pytest.raises(InputError, match="No stock can move"):
        moves(Inputs(Problem([Good("A")])), Control())
