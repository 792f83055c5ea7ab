"""Bin lists, heights, reserved cells and shared loads, against the rules spelt out by hand."""

import json
import random
from dataclasses import replace

import pytest

from solver import Bin, Bins, Good, InputError, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data
from solver.model.bin_codes.codes import BinCodes
from tests import reference

BRIEF = Settings(population=20, populations=3, generations=20, effort=0.03)
CODES = BinCodes.learn("{column}-{row}-{level}", ["A-01-1", "B-02-2"])


def test_rows_that_share_a_bin_or_a_pallet_are_one_load():
    goods = [
        Good("soap", 1, 10, "Bath", locations=[(1, 1, 1)], height=0.5),
        Good("tea", 5, 20, "Food", locations=[(1, 1, 1)], height=1.1, pinned=True),
        Good("mop", 2, 3, "Home", pallet="P7"),
        Good("pail", 1, 4, "Bath", pallet="P7"),
    ]
    problem = Problem(goods, Rack(2, 2, 1), max_moves="all")
    loads = problem.loads
    assert (loads.turnover.tolist(), loads.mass.tolist()) == ([6, 3], [30, 7])
    assert [loads.category_names[category] for category in loads.category] == ["Food", "Home"]
    assert (loads.height.tolist(), loads.movable.tolist()) == ([1.1, 0], [1])
    cells = reference.cells_of(solve(problem.without_moves))
    assert cells == [(1, 1, 1), (1, 1, 1), (2, 1, 1), (2, 1, 1)]


def test_the_rules_of_every_row_bind_a_shared_load():
    goods = [Good("a", 9, 1, "A", pallet="P"), Good("b", 1, 1, "B", pallet="P")]
    rules = Rules(zones={"A": "1-2..4-1", "B": "1-3..5-1"}, reserved={"A": "1-3-1"})
    assert solve(Problem(goods, Rack(1, 5, 1), rules=rules)).placements[0].row == 4


def test_a_level_has_its_own_height_and_a_load_must_fit():
    rack = Rack(1, 1, 3, level_heights=[1, 2.5, 0.5])
    assert rack.positions[:, 2].tolist() == [0.5, 2.25, 3.75]
    goods = [Good("lamp", 9, 900, height=2.5), Good("mat", 1, 5, height=0.6)]
    assert [p.level for p in solve(Problem(goods, rack)).placements] == [2, 1]
    with pytest.raises(InputError, match=r"heights \(loads of 2.5 m.*lamp"):
        Problem(goods, Rack(1, 1, 2, level_heights=[1, 1]))
    assert "heights are not checked" in Problem(goods).warnings[-1]


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"rules": Rules(["A-*"])}, "in a blocked bin"),
        ({"rules": Rules(level_limits={1: 5})}, "over its bin’s mass limit"),
        ({"rules": Rules(zones={"dry": "B-*-*"})}, "outside its category’s zone"),
        ({"rules": Rules(reserved={"Acid": "A-01-1"})}, "in a bin reserved for another category"),
        ({"bins": Bins([Bin((1, 1, 1), height=1), Bin((2, 1, 1))])}, "higher than its bin"),
        ({"bins": Bins([Bin((2, 1, 1))])}, "in a bin that is not in the bin list"),
    ],
)
def test_stock_that_breaks_a_rule_stays_and_is_named(inputs, reason):
    goods = [Good("old", 1, 10, "Dry", locations=[(1, 1, 1)], height=2), Good("new", 1, 1, "Dry")]
    problem = Problem(goods, Rack(2, 2, 2, codes=CODES), **inputs)
    assert f"Stock {reason} stays where it is" in problem.warnings[0]
    assert "old at A-01-1" in problem.warnings[0]
    assert problem.space.misplaced.tolist() == [0]
    assert solve(problem, settings=BRIEF).to_frame()["bin"][0] == "A-01-1"


def test_only_bins_that_a_file_names_are_confirmed():
    goods = [Good("old", 1, 1, locations=[(1, 1, 1)]), Good("new", 1, 1)]
    rack = Rack(2, 2, 2, codes=CODES)
    for only, expected in ((False, ["B-01-1", True]), (True, ["B-02-2", False])):
        frame = solve(Problem(goods, rack, bins=Bins(seen=[(2, 2, 2)], seen_only=only))).to_frame()
        assert frame.loc[1, ["bin", "unconfirmed"]].tolist() == expected
        assert frame["status"].tolist() == ["stock", "new"]


def test_a_bin_lists_zone_names_cells():
    bins = Bins([Bin((1, row, 1), zone="Cold" if row == 3 else "Dry") for row in (1, 2, 3)])
    by_rule = Problem(
        [Good("ice", 1, 1, "Frozen")], bins=bins, rules=Rules(zones={"frozen": "cold"})
    )
    by_name = Problem([Good("ice", 1, 1, "COLD")], bins=bins)
    assert [solve(problem).placements[0].row for problem in (by_rule, by_name)] == [3, 3]
    assert "zone of its name" in by_name.warnings[0]
    assert "No rule uses" in Problem([Good("ice", 1, 1, "Frozen")], bins=bins).warnings[0]


def test_no_mass_is_guessed_for_a_load_that_moves_under_a_limit():
    stock, bins = Good("old", locations=[(1, 2, 1)]), Bins([Bin((1, 1, 1), 9), Bin((1, 2, 1), 9)])
    problem = Problem([stock], bins=bins, max_moves=5)
    assert len(problem.loads.movable) == 0
    assert "stock without a mass is not moved" in problem.warnings[0]
    with pytest.raises(InputError, match="new has no mass"):
        Problem([stock, Good("new")], bins=bins)


def random_site(rng):
    shape = rng.choice([(2, 2, 2), (3, 1, 3), (3, 2, 2), (4, 1, 2)])
    rack = Rack(*shape, level_heights=[rng.choice([0.8, 1.2, 2]) for _ in range(shape[2])])
    cells = reference.all_cells(rack)
    listed = [
        Bin(cell, rng.choice([None, 30, 50]), rng.choice([None, None, 1]), "", rng.random() < 0.1)
        for cell in cells
        if rng.random() < 0.85
    ]
    free = rng.sample(cells, 2)
    goods = [
        Good(
            f"g{n}",
            rng.randint(0, 20),
            rng.randint(1, 55),
            rng.choice("aab"),
            locations=[free.pop()] if free and rng.random() < 0.2 else [],
            height=rng.choice([None, 0.5, 1.1]),
        )
        for n in range(rng.randint(2, 5))
    ]
    rules = Rules(reserved={rng.choice("abc"): f"{rng.randint(1, shape[0])}-*-*"})
    return goods, rack, Weights(1, 1, rng.choice([0, 1, 3])), "balanced", rules, Bins(listed)


def allowed_cells(goods, rack, rules, bins):
    [(owner, blocks)] = rules.reserved.items()
    return [
        [tuple(cell) for cell in good.locations]
        or [
            one.cell
            for one in bins.listed
            if not one.blocked
            and good.mass <= (one.mass_limit or 1e9)
            and (good.height or 0) <= min(one.height or 9, rack.level_heights[one.cell[2] - 1])
            and (good.category == owner or not reference.named(one.cell, blocks))
        ]
        for good in goods
    ]


def test_every_algorithm_and_the_bound_keep_a_sites_rules():
    solved = refused = 0
    for seed in range(150):
        goods, rack, *_, rules, bins = inputs = random_site(random.Random(seed))
        plans = set(reference.all_plans(allowed_cells(goods, rack, rules, bins)))
        if not plans:
            refused += 1
            with pytest.raises(InputError):
                Problem(*inputs)
            continue
        solved += 1
        problem = Problem(*inputs)
        optimum = min(map(reference.scorer(problem), plans))
        for algorithm in ("ga", "iga", "best"):
            result = solve(problem, algorithm, settings=BRIEF, threads=1)
            assert tuple(reference.cells_of(result)) in plans, (seed, algorithm)
        assert result.score == pytest.approx(optimum), seed
        assert result.lower_bound <= optimum * (1 + 1e-9), seed
    assert min(solved, refused) > 20


def test_a_site_survives_its_scenario_data():
    goods = [Good("a", 1, 2, "x", 1, [(2, 2, 2)], 0.5, True, "P1"), Good("b", 3, 4)]
    bins = Bins([Bin((2, 2, 2), 9.5, 2, "Cold"), Bin((1, 1, 1), blocked=True), Bin((1, 2, 1))])
    rack = Rack(2, 2, 2, handling=7, level_heights=[1, 2], codes=CODES)
    rules = Rules(reserved={"x": "Cold"})
    inputs = Inputs(Problem(goods, rack, Weights(balance=2), "raw", rules, bins, "all", 28))
    data = json.loads(json.dumps(inputs_to_data(inputs)))
    assert data["goods"][0]["location"] == "B-02-2"
    assert inputs_from_data(data) == inputs
    for typed in ("1, 2", "1,0; 2,0"):
        data["rack"]["level_heights"] = typed
        assert inputs_from_data(data) == inputs


@pytest.mark.parametrize("rules", [Rules(blocked=["1-1..2-1"]), Rules(zones={"x": ["1-3-1"]})])
def test_stock_with_nowhere_to_go_is_refused_with_the_ways_out(rules):
    goods = [Good(name, 1, 1, "x", locations=[(1, row, 1)]) for row, name in enumerate("AB", 1)]
    site = Problem(goods, Rack(1, 3, 1), rules=rules)
    with pytest.raises(InputError, match=r"no room for all of it: 2 loads \(A.*B\)\. Pin") as error:
        replace(site, max_moves=5)
    assert "1 bin short" in str(error.value)
    pinned = replace(site, goods=[replace(goods[0], pinned=True), goods[1]], max_moves=5)
    moves = solve(pinned, settings=BRIEF).moves
    assert moves.records() == [{"id": "B", "from": "1-2-1", "to": "1-3-1"}]
