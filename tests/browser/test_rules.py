from selenium.webdriver import ActionChains

from solver import Rack
from tests.servers import until


def test_rules_are_set_by_dragging_or_by_ranges_and_kept(page):
    page.show("Rules")
    page.click("#rule-block")
    page.shows("#messages", "Choose cells first")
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
    page.shows("#messages", "3 cells short")
    page.click("#rule-list li:nth-child(2) button")
    until(lambda: "short" not in page.text("#messages"))

    page.run()
    cells = map(Rack().cell, page.state("result.results.best.cells"))
    for good, (column, row, level) in zip(page.state("inputs.goods"), cells, strict=True):
        assert (column <= 2 and row <= 5 and level == 2) == (good["category"] == "Art")
        assert not (column == 1 and row <= 5 and level == 1)
