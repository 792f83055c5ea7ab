import numpy as np
import pytest
from selenium.webdriver import ActionChains

from solver import Rack
from solver.files.scenarios.inputs_data import inputs_from_data
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def test_rules_are_set_by_dragging_or_by_ranges_and_kept(page):
    page.show("Rules")
    page.click("#rule-block")
    page.shows("#messages", "Select bins first")
    assert page.state("inputs.rules.blocked") == []

    first, last = (page.one(f'#rule-faces [data-at="{at}"]') for at in ("0 0 0", "0 4 1"))
    ActionChains(page.driver).click_and_hold(first).move_to_element(last).release().perform()
    page.shows("#rule-row-to", "5")
    page.click("#rule-block")
    page.shows("#rule-list", "Blocked: column 1, rows 1 to 5, levels 1 to 2")
    page.pick("#rule-level", "2")
    page.click("#rule-reopen")
    page.shows("#rule-list", "Blocked: column 1, rows 1 to 5, level 1")

    page.pick("#rule-column-to", "2")
    page.pick("#zone-category", "Art")
    page.click("#rule-zone")
    page.shows("#rule-list", "Zone of Art: columns 1 to 2, rows 1 to 5, level 2")
    page.click("#rule-reserve")
    page.shows("#rule-list", "Reserved for Art")
    page.pick("#limit-level", "2")
    page.type("#limit-kg", 60)
    page.click("#rule-limit")
    page.shows("#messages", "3 bins short")
    page.click("#rule-list li:nth-child(2) button")
    until(lambda: "short" not in page.text("#messages"))

    page.run()
    cells = map(Rack().cell, page.state("result.results.best.cells"))
    for good, (column, row, level) in zip(page.state("inputs.goods"), cells, strict=True):
        assert (column <= 2 and row <= 5 and level == 2) == (good["category"] == "Art")
        assert not (column == 1 and row <= 5 and level == 1)


def test_an_aisle_that_holds_goods_can_be_closed(page):
    page.click("#sample-site")
    page.shows("#task-summary", "in stock")
    page.type("#max_moves", 0)
    page.show("Rules")
    page.pick("#rule-column", "C L")
    page.pick("#rule-column-to", "C R")
    page.click("#rule-block")
    page.shows("#rule-list", "Blocked: aisle C")
    page.shows("#message-warnings", "Stock in a blocked bin stays where it is")
    page.shows("#message-warnings", " at C-")
    page.run()
    problem = inputs_from_data(page.state("inputs")).problem
    plan = np.array(page.state("result.results.best.cells")) - 1
    is_stock = problem.loads.home >= 0
    assert (plan[is_stock] == problem.loads.home[is_stock]).all()
    assert {code[0] for code in problem.rack.bins[plan[~is_stock]]} == {"A", "B"}
