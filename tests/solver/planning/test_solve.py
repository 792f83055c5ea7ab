from itertools import pairwise

import pytest

from solver import Good, InputError, Problem, Rack, Settings, solve
from solver.algorithms.baselines import baseline_terms
from solver.algorithms.settings import ALGORITHMS
from solver.files.samples import random_goods
from tests import reference

BRIEF = Settings(population=21, populations=3, generations=25, effort=0.02)
ENDLESS = Settings(generations=100_000, effort=100)
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)


@each_algorithm
@pytest.mark.parametrize("rules", [False, True])
def test_plans_are_feasible_and_scored_as_a_plain_recomputation(algorithm, rules):
    for seed in range(30):
        problem = reference.random_problem(seed, reference.SMALL_RACKS, [1, 9, 25, 48], rules)
        result = solve(problem, algorithm, seed=seed, settings=BRIEF)
        cells = reference.cells_of(result)
        assert reference.is_feasible(problem, cells), seed
        assert result.score == pytest.approx(reference.scorer(problem)(cells)), seed
        assert result.curve[-1].score == pytest.approx(result.score), seed
        assert all(b.score <= a.score for a, b in pairwise(result.curve)), seed


@each_algorithm
def test_a_seed_gives_one_plan_on_any_number_of_threads(algorithm, books):
    one, *others = (solve(books, algorithm, settings=BRIEF, threads=n) for n in (1, 2, 5))
    for other in others:
        assert (other.placements, other.lower_bound) == (one.placements, one.lower_bound)
    assert solve(books, algorithm, settings=BRIEF, seed=2).placements != one.placements


@each_algorithm
@pytest.mark.parametrize(
    "problem",
    [
        Problem([Good("A", 1, 1, "x")], Rack(1, 1, 1)),
        Problem([Good(str(n), 0, 0, "x") for n in range(5)]),
        Problem([Good(str(n), 0, 0) for n in range(5)]),
        Problem(random_goods(24, 3, 1), Rack(4, 3, 2)),
    ],
    ids=["one good", "one category, no turnover", "nothing to score", "exactly full"],
)
def test_edge_cases_are_planned(algorithm, problem):
    result = solve(problem, algorithm, settings=BRIEF)
    assert reference.is_feasible(problem, reference.cells_of(result))


def test_evaluations_follow_the_paper_and_equal_effort_matches_them(books):
    assert solve(books, "iga").evaluations == 10 * (100 + 1000 * 80 * 2)
    assert solve(books, "ga").evaluations == 100 + 1000 * 99
    equal = solve(books, "ga", settings=Settings(equal_effort=True))
    assert 0 <= equal.evaluations - 1_601_000 < 99


@each_algorithm
def test_stop_keeps_the_best_so_far(algorithm, books):
    reports = []
    result = solve(
        books, algorithm, settings=ENDLESS, progress=reports.append, stop=lambda: bool(reports)
    )
    assert result.stopped
    assert reports[0].fraction < 1
    assert result.score <= reports[0].curve[-1].score * (1 + 1e-12)


@each_algorithm
def test_a_time_limit_ends_the_run(algorithm, books):
    result = solve(books, algorithm, settings=ENDLESS, time_limit=0.02)
    assert result.stopped
    assert reference.is_feasible(books, reference.cells_of(result))


def test_replay_frames_lead_to_the_plan(books):
    result = solve(books, "iga", settings=BRIEF)
    assert (result.frames[0].generation, result.frames[-1].generation) == (0, 25)
    assert result.frames[-1].plan.tolist() == result.plan.tolist()


@pytest.mark.parametrize(
    "options", [{"algorithm": "x"}, {"seed": -1}, {"time_limit": 0}, {"threads": 0}]
)
def test_bad_options_are_refused(options, books):
    with pytest.raises(InputError, match="must be"):
        solve(books, **options)


def test_baselines(books):
    baselines = baseline_terms(books, 1)
    turnovers = sorted((good.turnover for good in books.goods), reverse=True)
    times = sorted(reference.travel_time(books.rack, c) for c in reference.all_cells(books.rack))
    assert baselines["nearest"].travel == pytest.approx(sum(map(float.__mul__, turnovers, times)))
    assert books.objective.score(baselines["random"]) == pytest.approx(100, abs=3)
