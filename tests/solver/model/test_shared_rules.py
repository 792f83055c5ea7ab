"""Beams, bays and lanes in the model: times by hand, what fits, and what the planner is told."""

import random
from dataclasses import replace

import numpy as np
import pytest

from solver import Bin, Bins, Cell, Good, InputError, Problem, Rack, Rules, Weights, solve
from solver.model import exact_fit
from solver.model.cranes import crane_figures
from solver.planning.move_list import move_seconds
from tests.rack_referee import replay

DEEP = Rack(4, 10, 4, depth=2)
ONE_BEAM = Rack(1, 3, 1, places_per_bay=3, beam_limit=2400)


def at(*cells):
    return [Cell(*map(int, cell.split("-"))) for cell in cells]


def loads(*masses):
    return [Good(f"P{n}", n + 1, mass) for n, mass in enumerate(masses)]


def fault_of(*arguments, **options):
    with pytest.raises(InputError) as refusal:
        Problem(*arguments, **options)
    (fault,) = refusal.value.faults
    return fault


def notice(problem, code):
    (found,) = (one for one in problem.notices if one.code == code)
    return found.message


@pytest.mark.parametrize(
    ("place", "in_front", "seconds"),
    [
        ("2-1-1", None, 2.333333),
        ("1-1-1", None, 3.333333),
        ("4-1-1", None, 3.333333),
        ("1-1-1", "A", 3.333333),
        ("1-1-1", "B", 9.333333),
    ],
)
def test_travel_time_in_a_lane(place, in_front, seconds):
    goods = [Good("A", 1, locations=at(place))]
    goods += [Good(in_front, 0, locations=at("2-1-1"))] if in_front else []
    result = solve(Problem(goods, DEEP))
    assert result.terms.travel == pytest.approx(seconds)
    assert result.savings.retrieval_s.planned == pytest.approx(2 * seconds + 10)
    assert crane_figures(result.problem, result.plan).single_cycle == pytest.approx(
        [2 * seconds + 10]
    )


def test_an_aisle_has_four_columns_and_one_crane():
    rack = Rack(8, 1, 1, depth=2)
    assert rack.positions[:, 0].tolist() == [0.5, 1.5, 4.5, 5.5, 6.5, 7.5, 10.5, 11.5]
    assert rack.aisle_of.tolist() == [0, 0, 0, 0, 1, 1, 1, 1]
    assert (rack.lane_mate + 1).tolist() == [2, 1, 4, 3, 6, 5, 8, 7]


def test_a_move_reaches_into_the_rear_once_at_each_end():
    def seconds(origin, target):
        ends = (np.array([DEEP.code(cell) - 1]) for cell in at(origin, target))
        return move_seconds(DEEP, *ends)[0]

    front_to_front = seconds("2-1-1", "3-5-2")
    assert seconds("1-1-1", "3-5-2") == pytest.approx(front_to_front + 2)
    assert seconds("1-1-1", "4-5-2") == pytest.approx(front_to_front + 4)


@pytest.mark.parametrize(("columns", "aisle"), [(2, 1), (6, 2), (9, 3)])
def test_columns_must_suit_the_depth(columns, aisle):
    with pytest.raises(InputError, match=f"aisle {aisle} has only .* Use {4 * aisle} columns"):
        Rack(columns, depth=2)


def test_a_beam_takes_unequal_loads_up_to_its_limit():
    replay(solve(Problem(loads(1100, 700, 600), ONE_BEAM)))
    fault = fault_of(loads(1100, 700, 601), ONE_BEAM)
    assert "cannot fit, because they weigh 2,401 kg" in fault.message
    assert "only 2,400 kg" in fault.message


def test_the_lower_of_the_racks_and_the_lists_limit_applies():
    def listed(limit):
        return Bins([Bin(cell, beam_limit=limit) for cell in at("1-1-1", "1-2-1", "1-3-1")])

    assert "only 2,000 kg" in fault_of(loads(900, 700, 600), ONE_BEAM, bins=listed(2000)).message
    assert "only 2,400 kg" in fault_of(loads(900, 900, 900), ONE_BEAM, bins=listed(3000)).message


def test_a_refusal_counts_the_heavy_loads():
    fault = fault_of(loads(1300, 1300, 1300, 100), replace(ONE_BEAM, levels=2))
    assert "3 loads weigh 1,300 kg or more" in fault.message
    assert "room for only 2" in fault.message


def test_a_refusal_says_whether_it_is_certain(monkeypatch):
    # Two beams of 100 kg, and 200 kg that cannot be split evenly.
    goods, rack = loads(60, 55, 35, 30, 20), replace(ONE_BEAM, levels=2, beam_limit=100)
    assert "cannot fit, because every arrangement" in fault_of(goods, rack).message
    monkeypatch.setattr(exact_fit, "_MOST_VARIABLES", 5)
    message = fault_of(goods, rack).message
    assert "No arrangement was found" in message
    assert "overloads the beam 1-1-" in message


@pytest.mark.parametrize("seed", range(4))
def test_a_hidden_arrangement_that_uses_98_percent_of_every_beam_is_found(seed):
    rng, masses = random.Random(seed), []
    for _ in range(100):
        first, second = rng.randint(400, 1000), rng.randint(400, 1000)
        masses += [first, second, 2352 - first - second]
    rng.shuffle(masses)
    problem = Problem(loads(*masses), replace(ONE_BEAM, columns=4, rows=15, levels=5))
    by_place = np.zeros(300)
    by_place[problem.fitting_plan] = masses
    assert by_place.reshape(4, 5, 3, 5).sum(axis=2).max() <= 2400


def test_limits_that_differ_within_a_beam_are_named_and_the_lowest_applies():
    limits = zip(at("1-1-1", "1-2-1", "1-3-1"), (2400, 1800, None), strict=True)
    bins = Bins([Bin(cell, beam_limit=limit) for cell, limit in limits])
    rack = replace(ONE_BEAM, beam_limit=None)
    message = notice(Problem(loads(900, 900), rack, bins=bins), "limits_contradict")
    assert "1-1-1 to 1-3-1 (1,800, 2,400 kg)" in message
    assert "only 1,800 kg" in fault_of(loads(900, 901), rack, bins=bins).message


def test_an_inbound_load_needs_a_mass_under_a_bay_limit():
    fault = fault_of([Good("A", 1, 5), Good("B", 1)], Rack(bay_limit=900))
    assert (fault.code, fault.row) == ("mass_needed", 1)


def test_nothing_is_added_to_the_bay_of_an_overloaded_beam():
    stock = Good("S", 1, 1300, loads=2, locations=at("1-1-2", "1-2-2"))
    problem = Problem([stock, Good("N", 9, 10)], replace(ONE_BEAM, rows=6, levels=2))
    assert "1-1-2 to 1-3-2 (2,600 of 2,400 kg)" in notice(problem, "stock_overloads_beam")
    assert solve(problem).placements[-1] == ("N", 1, 4, 1)


def test_nothing_is_added_beside_stock_of_unknown_mass():
    goods = [Good("S", 1, locations=at("1-2-1")), Good("N", 9, 10)]
    problem = Problem(goods, replace(ONE_BEAM, levels=2), Weights(1, 0, 0), max_moves="all")
    assert "S at 1-2-1" in notice(problem, "stock_without_mass_closes_beams")
    assert solve(problem).placements == [("S", 1, 2, 1), ("N", 1, 1, 2)]


def test_a_rear_bin_behind_stock_is_named_and_not_used():
    goods = [Good("S", 1, locations=at("2-1-1")), Good("N", 9, loads=2)]
    rack = Rack(4, 1, 1, depth=2)
    problem = Problem(goods, rack)
    assert "S at 2-1-1" in notice(problem, "stock_before_empty_rear")
    assert {one.column for one in solve(problem).placements[1:]} == {3, 4}
    goods[1] = Good("N", 9, loads=3)
    assert "1 out of reach behind stock" in fault_of(goods, rack).message
    result = solve(Problem(goods, rack, max_moves=1))
    assert len(replay(result).held) == 4


def test_a_pinned_front_load_keeps_the_rear_one_in_place():
    goods = [Good("R", 9, locations=at("1-9-4")), Good("F", 1, locations=at("2-9-4"), pinned=True)]
    problem = Problem(goods, DEEP, max_moves="all")
    assert "R at 1-9-4" in notice(problem, "stock_behind_fixed_stock_stays")
    assert len(solve(problem).moves) == 0


def test_a_class_gives_way_where_its_beams_are_full():
    rack = replace(ONE_BEAM, rows=6)
    bins = Bins([Bin(Cell(1, row, 1), storage_class="AB"[row > 3]) for row in range(1, 7)])
    problem = Problem([Good("P", 1, 1000, loads=3, storage_class="A")], rack, bins=bins)
    assert "1 load goes to another class" in notice(problem, "class_is_full")
    assert sorted(one.row for one in solve(problem).placements) == [1, 2, 4]


def test_place_what_fits_takes_the_busiest_and_then_lighter_loads():
    goods = [Good("A", 9, 1100), Good("B", 8, 1000), Good("C", 7, 900), Good("D", 6, 300)]
    assert fault_of(goods, replace(ONE_BEAM, rows=4, places_per_bay=4)).remedies
    problem = Problem(goods, replace(ONE_BEAM, rows=4, places_per_bay=4), place_what_fits=True)
    assert [one.id for one in problem.unplaced] == ["C"]
    assert "beam and bay limits" in problem.unplaced[0].reason
    replay(solve(problem))
    assert len(problem.with_weights(Weights(1, 0, 0)).goods) == 3


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (("1-1-1", "1-2-1", "2-3-1"), "over its limit"),
        (("1-1-1", "4-2-1", "2-3-1"), None),
        (("1-1-1", "3-2-1", "2-3-1"), "in front of an empty rear bin"),
        (("4-1-1", "1-3-1", "2-3-1"), "behind stock"),
    ],
)
def test_the_check_of_a_plan_names_the_shared_rule(cells, reason):
    goods = [*loads(60, 50), Good("S", 1, 1, locations=at("2-3-1"))]
    problem = Problem(
        goods, Rack(4, 3, 1, depth=2, places_per_bay=3, beam_limit=100), rules=Rules()
    )
    plan = np.array([problem.rack.code(cell) - 1 for cell in at(*cells)], dtype=np.int32)
    messages = [one.message for one in problem.space.breaches(goods, plan)]
    assert bool(messages) == bool(reason)
    assert all(reason in message for message in messages)
