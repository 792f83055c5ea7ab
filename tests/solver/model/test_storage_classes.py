"""The class rule, against worked cases and the same rule applied by brute force."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Bin, Bins, Good, InputError, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.baselines import baseline_plans
from tests import reference
from tests.solver.algorithms.reslot.test_budgets import check_list
from tests.stocked_sites import StockedSite, cells_of

BRIEF = Settings(population=20, populations=3, generations=20, effort=0.05)


def aisle(classes, goods, **more):
    """One row of bins, quickest first, with these classes."""
    listed = [Bin((1, row, 1), storage_class=name) for row, name in enumerate(classes, 1)]
    return Problem(goods, Rack(1, len(listed), 1), Weights(1, 0, 0), bins=Bins(listed), **more)


def sku(name, turnover, storage_class, row=None):
    cells = [(1, row, 1)] if row else []
    return Good(name, turnover, 1, locations=cells, storage_class=storage_class)


def rows(problem):
    return [placement.row for placement in solve(problem, settings=BRIEF).placements]


def notices(problem):
    return {notice.code: notice for notice in problem.space.classes.notices()}


def test_a_load_takes_its_own_class_even_if_a_quicker_bin_is_free():
    problem = aisle("AABBCC", [sku("c", 9, "C"), sku("b", 1, "b"), sku("none", 5, "")])
    assert rows(problem) == [5, 3, 1]
    assert notices(problem)["skus_without_class"].parameters["ids"] == ["none"]
    [breach] = problem.space.breaches(problem.goods, np.array([1, 2, 0]))
    assert "c at 1-2-1 is in a bin of the wrong class" in breach.message


def test_the_least_busy_loads_overflow_into_the_next_class():
    goods = [sku("a1", 5, "A"), sku("a2", 6, "A"), sku("b", 9, "B"), sku("old", 0, "C", 1)]
    problem = aisle("AABCC", goods)
    assert rows(problem) == [3, 2, 4, 1]
    assert notices(problem)["class_is_full"].parameters["ids"] == ["a1", "b"]


def test_the_last_class_overflows_into_the_slowest_of_the_quicker_ones():
    assert rows(aisle("ABC", [sku("c1", 2, "C"), sku("c2", 1, "C")])) == [3, 2]


@pytest.mark.parametrize(
    ("classes", "own", "next_row"),
    [
        ("ACB", "A", 3),
        (["2", "10", "3"], "2.0", 3),
        (["gold", "silver", "bronze"], "Gold", 2),
        ([0, 2, 1], "00", 3),
        ("HML", "H", 2),
        (["A", "", "C"], "A", 3),
    ],
)
def test_letters_and_numbers_rank_by_name_and_other_names_by_travel(classes, own, next_row):
    assert rows(aisle(classes, [sku("first", 2, own), sku("second", 1, own)])) == [1, next_row]


def test_a_class_without_bins_is_full():
    assert rows(aisle("ACD", [sku("b", 1, "B")])) == [2]


def test_classes_that_cannot_apply_are_named_and_change_nothing():
    for classes, own, code in (
        (["", ""], "B", "bins_without_classes"),
        ("AB", "bulky", "skus_without_class"),
        ([str(n) for n in range(40)], "7", "too_many_classes"),
    ):
        problem = aisle(classes, [sku("x", 1, own)])
        assert (rows(problem), [*notices(problem)]) == ([1], [code])


def test_a_class_gives_way_where_another_rule_needs_its_bin():
    goods = [sku("a", 9, "A"), replace(sku("cold", 1, "B"), category="cold")]
    assert rows(aisle("AB", goods, rules=Rules(zones={"cold": "1-1-1"}))) == [2, 1]


def test_stock_is_not_forced_to_move_and_never_moves_away_from_its_class():
    goods = [sku("c in A", 1, "C", 1), sku("busy c", 9, "C", 6), sku("a in C", 5, "A", 7)]
    problem = aisle("AAABCCC", goods, max_moves="all")
    assert not len(problem.space.misplaced)
    assert rows(problem) == [2, 5, 1]
    assert len(solve(replace(problem, max_moves="auto", operation="flow")).moves) == 0


def test_stock_in_a_full_rack_can_swap_towards_its_classes():
    problem = aisle("AB", [sku("b", 1, "B", 1), sku("a", 9, "A", 2)], max_moves=3)
    assert rows(problem) == [2, 1]


def test_stock_that_must_move_takes_a_bin_of_its_class():
    problem = aisle("AABB", [sku("b", 9, "B", 1)], max_moves=1, rules=Rules(blocked=["1-1-1"]))
    assert rows(problem) == [3]


def test_stock_makes_room_for_an_inbound_load_that_fits_nowhere_else():
    goods = [sku("a", 9, "A", 1), replace(sku("cold", 1, "B"), category="cold")]
    problem = aisle("ABC", goods, max_moves=1, rules=Rules(zones={"cold": "1-1-1"}))
    assert rows(problem) == [2, 1]


def random_site(seed):
    """The problem, and the bins that each load may take under the rules and its class."""
    rng = random.Random(seed)
    problem = reference.random_problem(seed, reference.TINY_RACKS, [3, 4, 5], rules=True)
    goods = [replace(good, storage_class=rng.choice([*"AABC", ""])) for good in problem.goods]
    class_of = {cell: rng.choice("ABC") for cell in reference.all_cells(problem.rack)}
    bins = Bins([Bin(cell, storage_class=name) for cell, name in class_of.items()])
    choices = reference.choices(goods, problem.rack, problem.rules)
    to_place = [
        (good.storage_class, -good.turnover / good.loads, load)
        for load, (good, fixed) in enumerate(reference.loads_of(goods))
        if good.storage_class and not fixed
    ]
    for own, _, load in sorted(to_place):
        anywhere = choices[load]
        for name in {"A": "ABC", "B": "BCA", "C": "CBA"}[own]:
            choices[load] = [cell for cell in anywhere if class_of[cell] == name]
            if next(reference.all_plans(choices), None):
                break
    return replace(problem, goods=goods, bins=bins), choices


def test_every_algorithm_baseline_and_bound_keeps_the_classes():
    overflowing = 0
    for seed in range(40):
        problem, choices = random_site(seed)
        overflowing += "class_is_full" in notices(problem)
        plans = set(reference.all_plans(choices))
        optimum = min(map(reference.scorer(problem), plans))
        for algorithm in ("ga", "iga", "best"):
            result = solve(problem, algorithm, settings=BRIEF, threads=1)
            assert tuple(reference.cells_of(result)) in plans, (seed, algorithm)
        assert result.score == pytest.approx(optimum), seed
        assert result.lower_bound <= optimum * (1 + 1e-9), seed
        for drawn in baseline_plans(problem, seed, 3).values():
            assert {tuple(problem.rack.cell(m + 1) for m in plan) for plan in drawn} <= plans
    assert overflowing > 10


def test_with_moves_classes_refuse_no_task_and_every_plan_keeps_them():
    planned = 0
    for seed in range(60):
        problem, _ = random_site(seed)
        try:
            replace(problem, max_moves="all", bins=Bins())
        except InputError:
            continue
        movable = replace(problem, max_moves="all")
        result = solve(movable, settings=Settings(effort=0.01), threads=1)
        assert not movable.space.breaches(movable.goods, result.plan), seed
        if not len(movable.space.misplaced):
            assert not movable.space.breaches(movable.goods, problem.space.loads.home), seed
            assert not any(chain.required for chain in result.moves.chains), seed
        planned += 1
    assert planned > 40


def site_with_stock_in_any_class(seed):
    """Each load may stay in the class of its bin, or move towards its own class."""
    rng = random.Random(seed)
    shape = rng.choice([(1, 3, 2), (1, 2, 3), (1, 7, 1)])
    goods, rack, weights, scale, _ = reference.random_inputs(rng, shape, 4, False)
    class_of = {cell: rng.choice("ABC") for cell in reference.all_cells(rack)}
    homes = rng.sample([*class_of], len(goods))
    goods = [
        replace(good, locations=[home], storage_class=rng.choice("ABC"))
        for good, home in zip(goods, homes, strict=True)
    ]
    ranges = [sorted(good.storage_class + class_of[good.locations[0]]) for good in goods]
    choices = [[c for c, name in class_of.items() if low <= name <= high] for low, high in ranges]
    bins = Bins([Bin(cell, storage_class=name) for cell, name in class_of.items()])
    problem = Problem(goods, rack, weights, scale, bins=bins, max_moves="all")
    return StockedSite(problem, [g.id for g in goods], homes, choices, reference.scorer(problem))


def test_moves_and_their_bound_keep_the_classes_as_brute_force_does():
    binding = 0
    for seed in range(12):
        site = site_with_stock_in_any_class(seed)
        optima = site.optima()
        anywhere = site._replace(choices=[reference.all_cells(site.problem.rack)] * 4)
        binding += min(anywhere.optima().values()) < min(optima.values()) * (1 - 1e-9)
        for algorithm in ("ga", "iga"):
            plan = solve(site.problem, algorithm, settings=BRIEF, threads=1).plan
            assert tuple(cells_of(site.problem, plan)) in set(reference.all_plans(site.choices))
        for budget in (2, 6):
            lowest = min(score for steps, score in optima.items() if steps <= budget)
            result = solve(replace(site.problem, max_moves=budget), settings=BRIEF, threads=1)
            check_list(site, result)
            assert result.score == pytest.approx(lowest), (seed, budget)
            assert result.lower_bound <= lowest * (1 + 1e-9), (seed, budget)
    assert binding > 6
