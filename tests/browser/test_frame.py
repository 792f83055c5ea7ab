from collections import Counter

import pytest
import requests

from solver.algorithms.settings import DECLARED
from solver.model.cranes import STACKER_CRANE
from tests.chromium import set_viewport
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def shown(page):
    return page.js("return document.querySelector('.panel.shown')?.id")


def test_back_and_a_reload_keep_the_tab(page):
    page.tab("warehouse")
    page.tab("work-list")
    assert page.driver.current_url.endswith("#work-list")
    page.reload()
    assert shown(page) == "panel-work-list"
    page.shows("#panel-work-list", "FIC-")
    page.driver.back()
    until(lambda: shown(page) == "panel-warehouse")
    page.shows("#picture-caption", "30 to put away")
    page.driver.back()
    until(lambda: shown(page) == "panel-plan")


def test_no_callback_shadows_another(server):
    """Dash names a callback that has no output after its inputs, and keeps one of each name."""
    declared = requests.get(f"{server.url}_dash-dependencies", timeout=30, proxies={"http": ""})
    names = Counter(callback["output"] for callback in declared.json())
    assert len(names) > 50
    assert [name for name, count in names.items() if count > 1] == []


def test_presets_and_reset_change_only_what_they_name(page):
    page.type("#rack-rows", 12)
    page.type("#seed", 9)
    page.click("#crane-stacker")
    until(lambda: page.one("#rack-speed_along").get_attribute("value") == "3")
    page.click("#reset")
    page.idle()
    rack = page.state("inputs.rack")
    assert (page.state("inputs.seed"), rack["rows"]) == (1, 12)
    assert rack.items() >= STACKER_CRANE.items()
    page.click("#message-notice button")
    until(lambda: page.one("#seed").get_attribute("value") == "9")
    assert all(page.all(f"#{path}") for path in DECLARED)


def test_a_weight_preset_sets_the_sliders_and_follows_them(page):
    preset = "#weight-preset .dash-dropdown-value"
    page.pick("#weight-preset", "Stability")
    until(lambda: page.one("#weights-gravity").get_attribute("value") == "3")
    assert page.state("inputs.weights") == {
        "travel": 1,
        "gravity": 3,
        "dispersion": 0,
        "balance": 0,
    }
    page.type("#weights-gravity", "2\t")
    page.shows(preset, "Custom")
    page.type("#weights-gravity", "0\t")
    page.shows(preset, "Crane time")


def test_the_side_bar_shows_only_what_is_of_use(page):
    def in_view(*ids):
        return [page.one(f"#{one}").is_displayed() for one in ids]

    stock = "operation", "max_moves", "half_life", "savings-settings"
    assert not any(in_view(*stock, "seed"))
    page.sample("site")
    page.click("#savings-settings summary")
    assert all(in_view(*stock))
    page.type("#crane_cost", 40)
    page.type("#currency", "CHF")
    page.click("#count_putaways label")
    page.type("#max_moves", 5)
    page.run()
    page.shows("#key-figures", "CHF")
    page.shows("#comparison", "excl. put-aways")
    page.pick("#operation", "Loads take any free bin")
    page.run()
    page.shows("#verdict", "do not keep their bins")
    page.tab("cranes")
    assert in_view("controls", "settings-toggle") == [False, True]


def test_a_message_comes_once_and_goes_with_its_cause(page):
    page.type("#rack-rows", "x")
    page.shows("#messages", "Rows must be")
    page.tab("scenarios")
    page.type("#scenario-name", "Broken")
    page.click("#scenario-save")
    page.idle()
    assert page.text("#messages").count("Rows must be") == 1
    page.type("#rack-rows", 10)
    page.idle()
    assert page.text("#messages") == ""

    page.type("#rack-rows", 1)
    page.type("#rack-levels", 2)
    page.shows("#task-fill", "150 % full")
    assert page.one("#task-fill").get_attribute("title").startswith("30 loads in 20 bins")
    page.click("#message-errors button")
    page.idle()
    assert not page.all("#message-errors")
    assert page.state("inputs.rack.levels") == 2


def test_the_frame_fits_narrow_screens(page):
    overflow = """return [document.documentElement, document.querySelector("main")]
        .map((box) => box.scrollWidth - box.clientWidth)"""
    for size in ((1024, 768), (768, 1024), (390, 844)):
        set_viewport(page.driver, *size)
        for tab in ("warehouse", "scenarios", "work-list"):
            page.tab(tab)
            until(lambda: page.js(overflow) == [0, 0])
        assert not page.one("#rack-rows").is_displayed()
        page.click("#settings-toggle")
        page.type("#seed", 1)
        page.click("#settings-toggle")
