import numpy as np

from solver import Good, Problem, Rack, Result, Rules, Weights
from solver.files.exports.work_list import plan_number, work_list, work_steps
from solver.model.bin_codes.codes import BinCodes

CODES = BinCodes.learn("{aisle}-{side}-{row}-{level}", ["A-L-01-1", "A-L-02-1", "A-R-03-2"])
RACK = Rack(*CODES.shape, codes=CODES, speed_up=1)


def at(*codes):
    return tuple(map(RACK.cell_of, codes))


def result_of(goods, before, after, **more):
    problem = Problem(goods, RACK, Weights(1, 0, 0), max_moves=9, **more)
    before, plan = (
        np.array([RACK.code(cell) - 1 for cell in at(*text.split())], dtype=np.int32)
        for text in (before, after)
    )
    return Result(problem, "best", plan, 0, 0.0, before=before)


def test_moves_come_before_put_aways_and_untouched_stock_is_left_out():
    goods = [
        Good("new", 1, 30),
        Good("slow", 1, 10, locations=at("A-L-03-1")),
        Good("rider", 1, 5, locations=at("A-L-03-2")),
        Good("fast", 9, 20, locations=at("A-L-03-2")),
    ]
    result = result_of(goods, "A-R-02-1 A-L-03-1 A-L-03-2", "A-R-02-1 A-L-03-1 A-L-01-1")
    rows = work_list(result).to_dict("records")
    assert [(r["step"], r["action"], r["id"], r["from"], r["to"]) for r in rows] == [
        (1, "move", "fast + rider", "A-L-03-2", "A-L-01-1"),
        (2, "put away", "new", "entry", "A-R-02-1"),
    ]
    # Out 3.5 + 1.5, across 2 + 1, back 1.5 + 0.5; then 2.5 + 0.5 each way. Handling is 2 x 5.
    assert [(r["mass (kg)"], r["crane time (s)"]) for r in rows] == [(25, 20), (30, 16)]
    assert [(r["may stop"], r["unconfirmed"]) for r in rows] == [(True, True), (False, True)]
    assert rows[0]["gain (%)"] == 100


def test_one_may_not_stop_while_a_load_waits_at_the_entry():
    goods = [Good("slow", 1, locations=at("A-L-01-1")), Good("fast", 9, locations=at("A-L-03-2"))]
    steps = work_list(result_of(goods, "A-L-01-1 A-L-03-2", "A-L-03-2 A-L-01-1"))
    assert (steps["to"][0], steps["from"][2]) == ("entry", "entry")
    assert steps["may stop"].tolist() == [False, False, True]
    assert steps["mass (kg)"].isna().all()
    assert "unconfirmed" not in steps


def test_one_may_not_stop_before_the_rules_are_kept():
    homes = "A-L-03-1 A-L-03-2 A-R-03-2"
    goods = [Good(code, 5, locations=at(code)) for code in homes.split()]
    rules = Rules(blocked=["A-L-03-*"])
    steps = work_list(result_of(goods, homes, "A-L-01-1 A-L-01-2 A-R-01-1", rules=rules))
    assert steps["required"].tolist() == [True, True, False]
    assert steps["may stop"].tolist() == [False, True, True]


def test_a_plan_that_changes_nothing_has_no_steps():
    goods = [Good("a", locations=at("A-L-01-1"))]
    assert work_list(result_of(goods, "A-L-01-1", "A-L-01-1")).empty


def test_reserved_lot_and_expiry_follow_the_released_columns():
    def listed(**details):
        goods = [Good("a", 1, locations=at("A-L-03-1"), **details)]
        return work_list(result_of(goods, "A-L-03-1", "A-L-01-1"), done=[True])

    plain, full = listed(), listed(reserved=True, lot="L7", expiry="2027-01-31")
    assert plain.columns[-1] == "done"
    assert [*full.columns] == [*plain.columns, "reserved", "lot", "expiry"]
    assert full.iloc[0, -3:].tolist() == [True, "L7", "2027-01-31"]


def test_the_plan_number_follows_the_steps():
    def number(target):
        goods = [Good("a", 1, locations=at("A-L-03-1"))]
        return plan_number(work_steps(result_of(goods, "A-L-03-1", target)))

    assert number("A-L-01-1") == number("A-L-01-1") != number("A-L-02-1")
