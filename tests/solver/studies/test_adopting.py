from dataclasses import replace

import numpy as np
import pytest

from solver import Good, Problem, Rack, read_goods, solve
from solver.files.scenarios.inputs_data import bins_from_data, bins_to_data
from solver.model.bins import Bin, Bins
from solver.model.rack import Cell
from solver.studies.putaway.adopting import with_rule

RACK = Rack(1, 4, 1)
RULE = {"sku_classes": {"fast": "A", "slow": "B"}, "new_sku_class": "B", "bin_classes": "AABB"}


def test_a_rule_adds_classes_and_keeps_the_limits():
    listed = [Bin(Cell(1, row, 1), 500 if row == 1 else 1200, 1.8, "cold") for row in (1, 2, 3, 4)]
    goods = [Good("fast", 1, 1100), Good("new", 9, 100), Good("slow", 9, 100, storage_class="a")]
    problem, notices = with_rule(Problem(goods, RACK, bins=Bins(listed)), RULE)
    assert [good.storage_class for good in problem.goods] == ["A", "B", "B"]
    assert [one._replace(storage_class="") for one in problem.bins.listed] == listed
    assert [(n.code, n.parameters["changes"]) for n in notices] == [
        ("sku_class_replaced", ["slow from a to B"])
    ]
    rows = RACK.grid[solve(problem).plan, 1] + 1
    assert (rows[0], sorted(rows[1:])) == (2, [3, 4])


@pytest.mark.parametrize("seen_bins_only", [False, True])
def test_a_rack_without_a_bin_list_keeps_its_bins_and_its_doubts(tmp_path, seen_bins_only):
    (stock := tmp_path / "stock.csv").write_text("SKU,Bin\nfast,A-01-1\nslow,A-02-2\nslow,B-03-1\n")
    site = read_goods(stock=stock, bin_pattern="auto", seen_bins_only=seen_bins_only)
    before = Problem(site.goods, site.rack, bins=site.bins)
    after = with_rule(before, RULE | {"bin_classes": "-".ljust(site.rack.size, "A")}).problem
    after = replace(after, bins=bins_from_data(bins_to_data(after.bins, site.rack), site.rack))
    assert before.space.unconfirmed.any() != seen_bins_only
    assert np.array_equal(after.space.exists, before.space.exists)
    assert np.array_equal(after.space.unconfirmed, before.space.unconfirmed)
