"""Placing what fits, against worked cases and the same choice made by brute force."""

import math
import random

import pytest

from solver import Bins, Cell, Good, InputError, Problem, Rack, Rules
from solver.model.feasibility import Space
from solver.model.fitting import what_fits
from solver.model.loads import Loads
from tests import reference


def fit(goods, rack, rules=None, may_move=False):
    def space_for(own):
        return Space(own, rack, rules or Rules(), Bins(), Loads(own, rack, may_move))

    return what_fits(space_for(goods), space_for)


def test_the_busiest_loads_are_kept_with_their_share_of_the_turnover():
    goods = [Good("slow", 1), Good("many", 12, loads=4), Good("fast", 5)]
    kept, unplaced = fit([*goods, Good("old", 0, locations=[(1, 1, 1)])], Rack(1, 4, 1))
    assert [(good.id, good.loads, good.turnover) for good in kept] == [
        ("many", 2, 6),
        ("fast", 1, 5),
        ("old", 1, 0),
    ]
    assert [(one.id, one.row) for one in unplaced] == [("slow", 0), ("many", 1), ("many", 1)]
    assert all("The rack is full" in one.reason for one in unplaced)


def test_each_load_that_is_left_out_has_its_own_reason():
    goods = [
        Good("heavy", 9, 120),
        Good("tall", 9, 1, height=3),
        Good("cold", 5, 1, "cold"),
        Good("also cold", 4, 1, "cold", pallet="P"),
        Good("on its pallet", 0, 1, pallet="P"),
        Good("light", 1, 1),
    ]
    rules = Rules(level_limits={1: 100}, zones={"cold": "1-1-1"})
    kept, unplaced = fit(goods, Rack(1, 5, 1, level_heights=[2]), rules)
    assert [good.id for good in kept] == ["cold", "light"]
    reasons = {one.id: one.reason for one in unplaced}
    assert "mass is over the limit of every free bin that it may use (100 kg)" in reasons["heavy"]
    assert "heights (loads of 3 m or more)" in reasons["tall"]
    assert "at least as busy" in reasons["also cold"]
    assert reasons["on its pallet"] == reasons["also cold"]


def test_the_refusal_offers_it_only_where_it_helps():
    stock = [Good(str(row), 1, 1, locations=[(1, row, 1)]) for row in (1, 2)]
    limit, blocked = Rules(level_limits={1: 5}), Rules(blocked=["1-1-1"])
    for goods, more, helps in (
        ([*stock, Good("new")], {}, True),
        ([Good("light", 1, 1), Good("heavy", 1, 9)], {"rules": limit}, True),
        ([Good("heavy", 1, 9)], {"rules": limit}, False),
        (stock, {"rules": blocked, "max_moves": 5}, False),
    ):
        with pytest.raises(InputError) as error:
            Problem(goods, Rack(1, 2, 1), **more)
        assert ("--place-what-fits" in str(error.value)) == helps
        if not helps:
            with pytest.raises(InputError):
                fit(goods, Rack(1, 2, 1), more["rules"], "max_moves" in more)


def test_stock_that_may_move_is_never_left_out():
    goods = [Good("new", 9, 1, loads=2), Good("old", 0, 1, locations=[Cell(1, 1, 1)])]
    kept, unplaced = fit(goods, Rack(1, 2, 1), may_move=True)
    assert ([good.loads for good in kept], len(unplaced)) == ([1, 1], 1)


def test_each_load_is_kept_if_it_fits_beside_the_busier_ones():
    short = 0
    for seed in range(150):
        rng = random.Random(seed)
        shape = rng.choice([(2, 1, 2), (1, 3, 2), (3, 2, 1)])
        goods, rack, *_, rules = reference.random_inputs(rng, shape, math.prod(shape) + 1, True)
        loads, choices = reference.loads_of(goods), reference.choices(goods, rack, rules)
        chosen, left_out = [], []
        for (good, _), cells in sorted(
            zip(loads, choices, strict=True),
            key=lambda pair: (not pair[0][1], -pair[0][0].turnover / pair[0][0].loads),
        ):
            if next(reference.all_plans([*chosen, cells]), None):
                chosen.append(cells)
            else:
                left_out.append(good.id)
        if chosen:
            kept, unplaced = fit(goods, rack, rules)
            assert sorted(one.id for one in unplaced) == sorted(left_out), seed
            assert len(Problem(kept, rack, rules=rules).loads) == len(chosen), seed
            short += len(left_out) > 1
    assert short > 50
