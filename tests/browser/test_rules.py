import numpy as np
import pytest
from selenium.webdriver import ActionChains

from solver import Rack
from solver.files.scenarios.inputs_data import inputs_from_data
from tests.browser.test_work_list import ROWS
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

    page.change(**{"settings-effort": 0.05, "settings-generations": 10})
    page.run()
    cells = map(Rack().cell, page.state("result.results.best.cells"))
    for good, (column, row, level) in zip(page.state("inputs.goods"), cells, strict=True):
        assert (column <= 2 and row <= 5 and level == 2) == (good["category"] == "Art")
        assert not (column == 1 and row <= 5 and level == 1)


def test_an_aisle_that_holds_goods_can_be_closed(page):
    page.sample("site")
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


def test_bins_and_skus_get_classes_that_the_plan_keeps(page, tmp_path):
    codes = [f"A-{bay:02}-{level}" for bay in range(1, 5) for level in (1, 2)]
    (bins := tmp_path / "bins.csv").write_text("Bin,Max load (kg)\n" + ",900\n".join([*codes, ""]))
    (skus := tmp_path / "delivery.csv").write_text("SKU,Turnover,Weight (kg)\nX,9,5\nY,1,5")
    page.use(bins, skus)
    page.click("#all-columns")
    page.edit(0, "class", "B")
    page.show("Rules")
    page.pick("#rule-row", "04")
    page.type("#bin-class", "B")
    page.click("#rule-class")
    page.shows("#rule-list", "Storage classes: B (2 bins)")
    page.shows("#picture-legend", "Class B")
    page.shows("#rule-faces", "A-04-2: B")
    page.change(**{"settings-effort": 0.02, "settings-generations": 10})
    page.run()
    page.tab("work-list")
    page.shows('#work-grid .ag-row:has([col-id="to"])', "A-0")
    steps = page.js(ROWS)
    assert {step["id"]: step["to"][:4] for step in steps} == {"X": "A-04", "Y": "A-01"}
