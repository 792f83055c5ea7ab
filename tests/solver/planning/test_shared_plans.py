"""Plans and work lists under beam, bay and lane rules, against brute force and a referee."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Cell, Good, InputError, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.baselines import baseline_plans
from solver.algorithms.settings import Inputs
from solver.planning.step_check import impossible_steps
from solver.studies.batch import Control
from solver.studies.moves import moves, result_of
from solver.text.moves import forced_moves
from tests.deep_sites import deep_site
from tests.rack_referee import Referee, replay, supports
from tests.reference import cells_of

BRIEF = Settings(effort=0.02, generations=10, population=10, populations=2)
TRAVEL = Weights(1, 0, 0)
RACK = Rack(8, 6, 3, depth=2, places_per_bay=3, beam_limit=2200, bay_limit=5200)


def cells_in(problem, plan):
    return tuple(tuple(problem.rack.cell(m + 1)) for m in plan.tolist())


@pytest.mark.parametrize("max_moves", [0, 2, 4, "all"])
def test_tiny_sites_against_brute_force(max_moves):
    optimal, refused = [], 0
    for seed in range(40 if max_moves == 0 else 25):
        site = deep_site(seed, max_moves)
        plans = set(site.plans())
        try:
            problem = site.problem()
            results = [solve(problem, settings=BRIEF)]
        except InputError:
            assert not plans, seed
            refused += 1
            continue
        if max_moves in (0, "all"):
            results += [solve(problem, name, settings=BRIEF) for name in ("ga", "iga")]
        for result in results:
            replay(result)
            assert tuple(cells_of(result)) in plans, seed
            assert result.score == pytest.approx(site.score(cells_of(result))), seed
            assert max_moves == "all" or len(result.moves) <= max_moves
        if max_moves == 0:
            for drawn in baseline_plans(problem, 1, 3).values():
                assert {cells_in(problem, plan) for plan in drawn} <= plans, seed
        best = min(map(site.score, plans))
        assert results[0].lower_bound <= best * (1 + 1e-9), seed
        optimal.append(results[0].score <= best * (1 + 1e-6))
    assert refused
    assert np.mean(optimal) >= 0.75


def test_place_what_fits_against_brute_force():
    cut = 0
    for seed in range(60):
        site = deep_site(seed)
        try:
            problem = site.problem(place_what_fits=True)
        except InputError:
            assert not site.homes
            continue
        assert bool(problem.unplaced) != any(True for _ in site.plans()), seed
        if problem.unplaced:
            replay(solve(problem, settings=BRIEF, bound=False))
            cut += 1
    assert cut > 5


def stocked(seed, rack=RACK, count=110, inbound=6, weights=TRAVEL, **options):
    """Stock in random bins that keep the limits, which the loads use to about 85 %."""
    rng, goods = random.Random(seed), []
    for _ in range(count):
        sku = rng.randrange(count // 2)
        goods.append(
            Good(f"P{sku}", rng.lognormvariate(0, 1.5), rng.randint(300, 1000), "abc"[sku % 3])
        )
    plan = baseline_plans(Problem(goods, rack), seed, 1)["random"][0]
    cells = [rack.cell(m + 1) for m in plan.tolist()]
    fronts = [n for n, m in enumerate(plan) if not rack.is_rear[m]][:inbound]
    goods = [g if n in fronts else replace(g, locations=[cells[n]]) for n, g in enumerate(goods)]
    return Problem(goods, rack, weights, period_days=1, **options)


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("max_moves", [7, 40, "all", "auto"])
def test_every_step_can_be_made_and_the_crew_may_stop_after_any_chain(depth, max_moves):
    weights = Weights(3, 1, 1, 1) if depth == 2 and max_moves == 40 else TRAVEL
    problem = stocked(depth, replace(RACK, depth=depth), weights=weights, max_moves=max_moves)
    result = solve(problem, settings=BRIEF, bound=False)
    replay(result)
    chains, objective = result.moves.chains, problem.objective
    assert result.score < 0.95 * result.score_before
    assert isinstance(max_moves, str) or 0.7 * max_moves <= len(result.moves) <= max_moves
    assert max_moves != "auto" or result.savings.net_hours > 0
    where = problem.loads.home.copy()
    for number, chain in enumerate(chains):
        for step in result.moves.steps[chains[number - 1].end if number else 0 : chain.end]:
            where[step.load] = step.target
        reached, is_stock = result.moves.plan_after(number + 1), problem.loads.home >= 0
        assert (reached == where)[is_stock].all()
        assert problem.space.breaches(problem.goods, reached) == []
        assert chain.score == pytest.approx(objective.score_of(reached))
    assert (reached == result.plan).all()


@pytest.mark.parametrize("algorithm", ["ga", "iga"])
def test_the_genetic_algorithms_score_lanes_exactly_and_give_a_list_that_works(algorithm):
    problem = stocked(3, inbound=0, weights=Weights(3, 1, 1, 1), max_moves="all")
    result = solve(problem, algorithm, settings=replace(BRIEF, generations=150))
    replay(result)
    assert result.score < result.score_before
    assert result.curve[-2].score == pytest.approx(result.score)


def test_loads_of_one_sku_share_lanes_and_a_slow_load_stands_behind_a_fast_one():
    goods = [Good("A", 8, loads=2), Good("B", 6, loads=2), Good("fast", 5), Good("slow", 0.1)]
    result = solve(Problem(goods, Rack(4, 3, 1, depth=2, cell_length=20), TRAVEL))
    lane = {}
    for one in result.placements:
        lane.setdefault((one.column > 2, one.row), {})[one.column in (1, 4)] = one.id
    pairs = {(loads.get(True), loads.get(False)) for loads in lane.values()}
    assert {("A", "A"), ("B", "B")} <= pairs
    assert ("fast", "slow") not in pairs


def test_the_closest_open_bin_fills_the_quickest_lane_from_the_rear_within_its_limits():
    goods = [Good(name, 9 - n, 600) for n, name in enumerate("ABCDEF")]
    rack = Rack(4, 6, 1, depth=2, places_per_bay=3, beam_limit=1000)
    problem = Problem(goods, rack)
    (plan,) = baseline_plans(problem, 1, 1)["nearest"]
    assert cells_in(problem, plan) == (
        (1, 1, 1), (2, 1, 1), (4, 1, 1), (3, 1, 1), (1, 4, 1), (2, 4, 1)
    )  # fmt: skip


def test_a_front_load_is_set_aside_and_comes_back():
    stock = [("slow", 0, 1, 1), ("A", 50, 2, 1), ("A", 9, 1, 9)]
    goods = [Good(name, p, locations=[Cell(column, row, 1)]) for name, p, column, row in stock]
    rack, one_side = Rack(4, 9, 1, depth=2), Rules(blocked=["3..4-*-*", "*-2..7-*"])
    result = solve(Problem(goods, rack, TRAVEL, rules=one_side, max_moves=4))
    assert [tuple(step.values()) for step in result.moves.records()] == [
        ("A", "2-1-1", "entry"),
        ("slow", "1-1-1", "1-8-1"),
        ("A", "1-9-1", "1-1-1"),
        ("A", "entry", "2-1-1"),
    ]


def overloaded(max_moves):
    """Three beams of 2,400 kg carry 2,500, 2,700 and 3,300 kg. Every load is in a quick bin."""
    goods = [
        Good(
            f"P{column}",
            5,
            mass / 3,
            loads=3,
            locations=[Cell(column, row, 1) for row in (1, 2, 3)],
        )
        for column, mass in enumerate((2500, 2700, 3300), 1)
    ]
    rack = Rack(4, 6, 2, places_per_bay=3, beam_limit=2400)
    return Problem(goods, rack, TRAVEL, max_moves=max_moves, period_days=365)


@pytest.mark.parametrize(
    ("max_moves", "left"), [(1, {1, 2}), (2, {1}), (9, set()), ("auto", set())]
)
def test_moves_relieve_the_worst_overloads_first(max_moves, left):
    result = solve(overloaded(max_moves), settings=BRIEF)
    referee = replay(result)
    beams = {column: supports(referee.rack, (column, 1, 1))[0] for column in (1, 2, 3)}
    assert {column for column, beam in beams.items() if referee.is_overloaded(beam)} == left
    assert result.moves.forced == 3 - len(left)
    assert "overloaded beams or bays" in forced_moves(result)


def test_a_rack_without_a_free_bin_exchanges_front_loads():
    problem = stocked(5, Rack(4, 4, 2, depth=2), 32, 0, max_moves="all")
    result = solve(problem, settings=BRIEF)
    replay(result)
    assert result.score < 0.97 * result.score_before


def test_a_seed_gives_one_plan_and_a_stopped_run_gives_a_list_that_works():
    problem = stocked(4, max_moves=20)
    one, two = (solve(problem, settings=BRIEF, threads=n, bound=False) for n in (1, 2))
    assert (one.plan == two.plan).all()
    for calls in (0, 3, 30):
        asked = iter(range(10**9))
        result = solve(problem, stop=lambda asked=asked, calls=calls: next(asked) >= calls)
        assert result.stopped
        replay(result)


def test_each_budget_of_the_study_gives_a_list_that_works():
    problem = stocked(6, Rack(4, 6, 2, depth=2, places_per_bay=3, beam_limit=2200), 30, 2)
    study = moves(Inputs(problem, BRIEF), Control())
    scores = [row["score"] for row in study["rows"]]
    assert scores == sorted(scores, reverse=True)
    for point, row in enumerate(study["rows"]):
        replay(result := result_of(problem, study, point))
        assert row["budget"] == "all" or len(result.moves) <= row["budget"]


def test_the_check_after_a_solve_and_the_referee_both_catch_steps_out_of_order():
    result = solve(stocked(7, max_moves=30), settings=BRIEF, bound=False)
    assert [*impossible_steps(result)] == []
    result.moves.steps = result.moves.steps[::-1]
    assert "cannot be carried out" in next(impossible_steps(result)).message
    with pytest.raises(AssertionError):
        replay(result)
    with pytest.raises(AssertionError, match="reaches through"):
        Referee(RACK, {(1, 1, 1): 5, (2, 1, 1): 5}).move((1, 1, 1), None)
