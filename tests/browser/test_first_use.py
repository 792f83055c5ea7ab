"""What a new user types, pastes and clicks, and may get wrong."""

import pytest
from selenium.webdriver import Keys

from solver.files.samples import SITE_FILES
from tests.browser.test_plan import CLIPPED, titles
from tests.chromium import set_viewport
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def test_a_run_from_the_keyboard_takes_what_is_being_typed(page):
    page.type("#weights-gravity", "0,5" + Keys.CONTROL + Keys.ENTER)
    until(lambda: page.state("result.inputs.weights.gravity") == 0.5)
    slider = page.one("#weights-gravity-slider [role=slider]")
    assert slider.get_attribute("aria-valuenow") == "0.5"
    slider.send_keys(Keys.ARROW_RIGHT)
    until(lambda: page.one("#weights-gravity").get_attribute("value") == "0.6")
    page.type("#weights-travel", "1" + Keys.BACKSPACE)
    page.shows("#messages", "it is empty")
    page.type("#weights-travel", "1")

    page.tab("warehouse")
    page.click(page.cell(0, "turnover"))
    page.press(Keys.ENTER)
    page.type(f"{page.cell(0, 'turnover')} input", "77" + Keys.CONTROL + Keys.ENTER)
    until(lambda: page.state("result.inputs.goods[0].turnover") == 77)


def test_a_paste_says_what_it_overwrote_and_delete_spares_hidden_rows(page):
    page.tab("warehouse")
    before = page.state("inputs.goods")
    page.click(page.cell(0, "id"))
    page.paste("N1\t5\t10\nN2\t6\t11")
    page.shows("#message-notice", f"overwrote cells in 2 rows (“{before[0]['id']}”")
    page.click("#message-notice button")
    until(lambda: page.state("inputs.goods") == before)

    page.js("dash_ag_grid.getApi('goods-grid').selectAll()")
    page.type("#goods-search", before[3]["id"])
    until(lambda: page.js("return dash_ag_grid.getApi('goods-grid').getDisplayedRowCount()") == 1)
    page.click("#delete-rows")
    until(lambda: page.state("inputs.goods") == before[:3] + before[4:])


def test_a_plan_from_a_study_is_shown_and_another_site_starts_without_the_search(page):
    page.type("#find", "art")
    page.tab("studies")
    page.run("#tradeoff-run")
    page.click("#tradeoff-table tbody tr:last-child button")
    page.shows("#message-notice", "See it")
    page.click("#message-notice button")
    until(lambda: titles(page) == ["Closest open bin", "Best plan"])
    page.idle()
    assert not page.all(".is-missing")
    page.sample("site")
    assert page.one("#find").get_attribute("value") == ""


def test_the_set_up_and_the_playback_fit_a_phone(page):
    page.sample("site")
    set_viewport(page.driver, 390, 800)
    page.tab("cranes")
    page.one("#playback-view").send_keys(Keys.END)
    page.wait(lambda: page.js(CLIPPED) == [], lambda: page.js(CLIPPED), 10)
    page.preview(*SITE_FILES.values())
    # These labels are one pixel wide on purpose: they are only for screen readers.
    clipped = CLIPPED.replace(" label,", " label:not(#racking *),")
    for step in ("files", "bins", "site"):
        page.step(step)
        page.wait(lambda: page.js(clipped) == [], lambda: page.js(clipped), 10)
