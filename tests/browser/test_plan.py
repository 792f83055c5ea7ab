import io
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from components.figures.colours import HEAT, SCALE
from solver import solve
from solver.algorithms.settings import Inputs, Settings
from solver.files.scenarios.inputs_data import inputs_to_data
from tests.browser.test_report import switch_webgl_off
from tests.chromium import set_viewport
from tests.generated_sites import stocked_site
from tests.servers import until

TABS = ["plan", "warehouse", "work-list", "cranes", "sizing", "studies", "scenarios"]
SIDES = ("left", "right")
CLIPPED = """
const overflowing = (e) => e.checkVisibility() && e.scrollWidth > e.clientWidth + 1;
const parts = `#top, #controls, main, .card, .button, label, .caption, .scrolls, .toolbar,
  .ag-header-cell-text`;
return [...document.querySelectorAll(parts)].filter(overflowing)
  .map((e) => e.outerHTML.slice(0, 90));
"""
UNNAMED = """
const named = (e) =>
  e.labels?.length || e.ariaLabel || e.getAttribute("aria-labelledby") || e.innerText;
return [...document.querySelectorAll("input, button, [role=slider]")]
  .filter((e) => e.checkVisibility() && e.offsetWidth > 1 && e.type !== "file" && !e.ariaHidden)
  .filter((e) => !named(e))
  .map((e) => e.outerHTML.slice(0, 90));
"""
# Words are counted wherever they stand, in plots too. A bare number is not a word.
FIRST_SCREEN = """
const isShown = (e) => e.checkVisibility({ visibilityProperty: true })
  && e.getBoundingClientRect().width > 1;
const controls = "button, input, select, summary, a[href], [role=slider]";
const texts = document.createTreeWalker(document.getElementById("shell"), NodeFilter.SHOW_TEXT);
const words = [];
while (texts.nextNode()) {
  const { parentElement, data } = texts.currentNode;
  if (isShown(parentElement)) words.push(...data.split(/\\s/).filter((w) => /\\p{L}/u.test(w)));
}
return {
  words,
  controls: [...document.querySelectorAll(controls)].filter(isShown).map((e) => e.id || e.tagName),
  scrolls: [...document.querySelectorAll("html, main, #controls, #comparison, .key-figure")]
    .filter((e) => e.scrollHeight > e.clientHeight + 1).map((e) => e.id || e.tagName),
};
"""
SITE = replace(stocked_site(120, delivery=4), max_moves=6, period_days=28)


@pytest.fixture(autouse=True)
def drawing_on_demand(blank_page):
    """Without a graphics card, drawing takes most of a test's time, so `pixels` switches it on."""
    source = """{
        const { prototype } = WebGLRenderingContext, { drawArrays } = prototype;
        prototype.drawArrays = function (...all) { if (window.draws) drawArrays.apply(this, all); };
    }"""
    blank_page.at_each_load(source)


def pixels(page, rack):
    page.js("window.draws = true")
    page.plot(
        f"rack-{rack}", "plot._fullLayout.scene && plot.pixelsPerMetre && rackViews.redraw(plot)"
    )
    picture = Image.open(io.BytesIO(page.one(f"#rack-{rack}").screenshot_as_png))
    page.js("window.draws = false")
    return np.array(picture.convert("RGB"), int)


def pixels_of(page, rack, colour):
    return (abs(pixels(page, rack) - [*bytes.fromhex(colour[1:])]).sum(axis=2) < 9).sum()


def scale(page, rack):
    return page.plot(f"rack-{rack}", "plot.pixelsPerMetre")


def box(page, selector):
    return page.js("return document.querySelector(arguments[0]).getBoundingClientRect()", selector)


def plan_for(page, problem):
    page.change(**inputs_to_data(Inputs(problem, Settings(generations=20, effort=0.1))))
    page.run()


def resize(page, *size):
    """Until the racks have their new size."""
    set_viewport(page.driver, *size)
    racks_have_settled(page)


def racks_have_settled(page):
    script = """return [...document.querySelectorAll(".racks .js-plotly-plot")].every((plot) =>
        !plot.checkVisibility() || ["Width", "Height"].every((side) =>
          Math.abs(plot._fullLayout[side.toLowerCase()]
            - plot.closest(".rack")[`client${side}`]) < 2))"""
    until(lambda: page.js(script))
    page.idle()


def titles(page):
    return [page.text(f"#plan-{side} .dash-dropdown-value") for side in SIDES]


def drawn_as(page):
    return [page.plot(f"rack-{side}", "plot.data[0]?.type") for side in SIDES]


def test_it_opens_on_ga_beside_iga_from_its_own_server_alone(page, server, books):
    page.shows("#task-summary", "made up")
    assert page.one("#stored").is_displayed()
    assert (titles(page), drawn_as(page)) == (["GA", "IGA"], ["scatter3d"] * 2)
    scores = "".join(f"{solve(books, name).score:.2f}" for name in ("ga", "iga", "best"))
    page.shows("#comparison", scores)
    for side in SIDES:
        until(lambda rack=side: pixels_of(page, rack, "#009e73") > 300)
        drawn = np.flatnonzero((pixels(page, side) < 245).any(axis=(0, 2)))
        assert np.ptp(drawn) > 0.9 * box(page, f"#rack-{side}")["width"]
    assert not page.all(".no-webgl")
    assert page.plot("rack-left", "plot.querySelector('.gl-container canvas').width") < 900
    assert page.plot("curves", "plot.data.length") == 4
    fetched = page.js("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert [url for url in fetched if not url.startswith(server.url)] == []
    assert not [url for url in fetched if "cacheKey" in url], "a job was started"
    page.run()
    assert not page.one("#stored").is_displayed()


def test_the_first_screen_is_simple_on_a_laptop_and_nothing_overlaps_on_a_tablet(page):
    def check(sample):
        resize(page, 1366, 768)
        # The curves are resized a moment after the racks.
        page.wait(lambda: page.js(FIRST_SCREEN)["scrolls"] == [], f"{sample} scrolls", 10)
        screen = page.js(FIRST_SCREEN)
        assert 20 < len(screen["controls"]) <= 40, sample
        assert 60 < len(screen["words"]) <= 180, sample

    for sample in ("books", "site", "flow"):
        page.sample(sample)
        if sample == "flow":
            page.shows("#rule-finding", "Classes by length of stay")
            check("the rule")
            page.click("#rule-stock")
        check(sample)
        for rack in (box(page, f"#rack-{side}") for side in SIDES):
            assert rack["width"] >= 480
            assert rack["height"] >= 340
    for size in ((1024, 768), (768, 1024)):
        resize(page, *size)
        boxes = [box(page, f"#rack-{side}") for side in SIDES]
        assert max(one["bottom"] for one in boxes) <= box(page, ".evidence")["top"]
        assert all(one["right"] <= size[0] and one["height"] > 200 for one in boxes)


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_no_tab_clips_its_content_or_has_an_unnamed_control(page, size):
    set_viewport(page.driver, *size)
    page.js("document.querySelectorAll('.fold').forEach((fold) => (fold.open = true))")
    for tab in TABS:
        page.tab(tab)
        page.idle()
        # A plot takes its size a moment after its tab opens.
        with suppress(AssertionError):
            until(lambda: not page.js(CLIPPED), 20)
        assert page.js(CLIPPED) == [], tab
        assert page.js(UNNAMED) == [], tab


def test_rotation_and_zoom_are_linked_and_the_views_work(page):
    def eyes():
        camera = "plot._fullLayout.scene._scene.getCamera().eye"
        return [page.plot(f"rack-{side}", camera) for side in SIDES]

    before = eyes()[0]
    drag = ActionChains(page.driver).click_and_hold(page.one("#rack-left"))
    drag.move_by_offset(40, 0).move_by_offset(40, 10).pause(0.5).release().perform()
    until(lambda: eyes()[0] != pytest.approx(before, abs=2))
    until(lambda: all(eye == pytest.approx(eyes()[0], abs=0.1) for eye in eyes()))
    fitted = scale(page, "right")
    origin = ScrollOrigin.from_element(page.one("#rack-left"))
    ActionChains(page.driver).scroll_from_origin(origin, 0, -100).perform()
    until(lambda: scale(page, "right") > 1.1 * fitted)
    page.click("#view-side")
    page.pick("#colour-by", "Mass")
    until(lambda: pixels_of(page, "right", "#009e73") < 20)
    assert eyes() == [pytest.approx({"x": 40, "y": 0, "z": 0}, abs=0.1)] * 2
    # From the side the rack is 11 m long.
    assert 11 * scale(page, "right") > 0.75 * box(page, "#rack-right")["width"]


def test_finding_a_sku_one_category_one_aisle_the_time_axis_and_the_replay(page):
    final = page.text("#caption-right")
    page.one("#replay-step [role=slider]").send_keys(Keys.HOME)
    page.shows("#caption-right", "Generation 0")
    page.press(Keys.END, Keys.ARROW_LEFT, Keys.ARROW_LEFT)
    page.click("#replay-play")
    page.shows("#caption-right", final)

    page.type("#find", "art-02")
    page.shows("#rack-right", "ART-02 at")
    page.click("#legend button.chip")
    until(lambda: pixels_of(page, "left", "#009e73") < 20 < pixels_of(page, "left", "#0072b2"))
    page.pick("#rack-part", "Aisle 2")
    until(lambda: page.plot("rack-right", "plot.data[0].x.every((x) => x > 4 && x < 8)"))
    page.pick("#axis", "Time")
    page.shows("#curves", "Time (s)")


def test_a_site_opens_on_its_demand_in_3d_and_its_categories_pick_out_the_moves(page):
    plan_for(page, SITE)
    moves = solve(SITE, settings=Settings(effort=0.1)).moves
    page.shows("#verdict", f"{len(moves)} moves")
    page.shows("#key-figures", "to pay back")
    assert (titles(page), drawn_as(page)) == (["Today", "Best plan"], ["mesh3d"] * 2)
    until(lambda: pixels_of(page, "right", HEAT[-1]) > 30)
    page.pick("#camera", "Side")
    until(lambda: drawn_as(page) == ["heatmap"] * 2)
    until(lambda: pixels_of(page, "right", HEAT[-1]) > 300)
    page.click("#next-aisle")
    page.shows("#next-aisle", "Aisle 1")
    until(lambda: page.plot("rack-right", "plot.layout.xaxis.title.text") == "Row")
    page.pick("#rack-part", "Automatic")
    page.pick("#camera", "3D")

    page.pick("#colour-by", "Category")
    page.shows("#note-right", "loads that stay are pale")
    until(lambda: drawn_as(page) == ["mesh3d"] * 2)
    assert page.plot("rack-right", "plot.data[0].meta.hovers.length") == len(moves.moved) + 4
    page.js("window.draws = true")
    page.plot("rack-right", "plot._fullLayout.scene._scene.glplot.update()")

    def hovers_over_a_load():
        # The pointer may be over a gap between the boxes, so it moves on.
        pointer = ActionChains(page.driver, duration=0)
        pointer.move_to_element_with_offset(page.one("#rack-right"), next(offsets), 30).perform()
        return "Turnover" in page.text(".rack-hover:not([hidden])")

    offsets = cycle(range(-90, 90, 7))
    until(hovers_over_a_load)

    page.js("performance.clearResourceTimings()")
    before = sum(pixels_of(page, "right", colour) for colour in SCALE)
    page.pick("#colour-by", "Mass")
    until(lambda: sum(pixels_of(page, "right", colour) for colour in SCALE) > before + 30)
    fetched = page.js("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert [url for url in fetched if not url.endswith("/changes")] == []

    page.show_plan("left", "GA")
    page.shows("#note-left", "put-away only")
    until(lambda: page.plot("curves", "plot.data.map((line) => line.name)") == ["GA", "IGA"])


def test_arrows_and_floor_stay_right_when_the_rack_is_drawn_anew(page):
    def arrows():
        widths = "return [...document.querySelectorAll(arguments[0])].map((e) => e.getBBox().width)"
        return [page.js(widths, f"#rack-{side} .annotation-arrow-g") for side in SIDES]

    plan_for(page, SITE)
    page.pick("#colour-by", "Category")
    page.js("rackplan.store('arrow-moves', [0, 1, 2])")
    until(lambda: all(arrows()))
    page.idle()
    wide = arrows()[0]
    resize(page, 1366, 768)
    until(lambda: max(arrows()[0]) < 0.9 * max(wide))
    until(lambda: arrows()[0] == pytest.approx(arrows()[1], abs=2))
    floor = pixels_of(page, "right", "#e1e8ee")
    page.pick("#rack-part", "Changes")
    page.shows("#note-right", "loads that stay are hidden")
    page.press(Keys.ESCAPE)
    until(lambda: pixels_of(page, "right", "#e1e8ee") > floor + 300)

    # From the side, an arrow is as wide as its move is long.
    page.pick("#camera", "Side")
    steps = solve(SITE, settings=Settings(effort=0.1)).moves.steps[:3]
    along = SITE.rack.positions[:, 1]
    longest = max(abs(along[step.origin] - along[step.target]) for step in steps)
    until(lambda: max(arrows()[1]) == pytest.approx(longest * scale(page, "right"), abs=12))
    page.click("#hide-arrows")
    until(lambda: arrows() == [[], []])


def test_the_site_sample_is_stored_too_and_its_details_quote_the_backtest(page):
    page.sample("site")
    page.shows("#verdict", "cut this warehouse’s crane time")
    assert page.one("#stored").is_displayed()
    assert not page.all(".stale-result")
    days = page.state("result.demand.half_life_days")
    assert page.text("#chosen-half-life") == f"Chosen half-life: {days:g} days"
    assert page.text("#weight-preset .dash-dropdown-value") == "Crane time"
    page.tab("cranes")
    page.run("#backtest-run")
    page.tab("plan")
    page.click("#details summary")
    page.shows("#details-body", "The backtest makes its own plan")


def test_ga_and_iga_are_computed_when_a_title_asks_for_them(page):
    page.show_plan("left", "Closest open bin")
    page.show_plan("right", "Best plan")
    page.type("#seed", 2)
    page.run()
    best = page.state("result.results")
    assert [*best] == ["best"]
    page.show_plan("left", "GA")
    page.show_plan("right", "IGA")
    page.shows("#verdict", "the improved algorithm (IGA)")
    assert page.state("result.results.best") == best["best"]


def test_a_site_where_no_move_is_allowed_offers_the_moves_that_pay(page):
    plan_for(page, replace(stocked_site(120), period_days=28))
    page.shows("#note-right", "same as today")
    page.run("#offer-moves")
    assert page.state("inputs.max_moves") == "auto"
    page.shows("#key-figures", "to pay back")


def test_a_new_site_shows_its_stock_before_any_run_and_no_cards_while_it_is_refused(page):
    inputs = inputs_to_data(Inputs(SITE))
    step = {"changes": inputs | {"rack-levels": "x"}, "source": "Mine", "newSite": "own"}
    page.js("rackplan.inputs.change(arguments[0])", step)
    until(page.one("#cannot-plan").is_displayed)
    assert not page.one("#card-left").is_displayed()
    page.type("#rack-levels", SITE.rack.levels)
    until(lambda: titles(page) == ["Today", "Best plan"] and drawn_as(page) == ["mesh3d"] * 2)
    assert page.one("#rack-left").is_displayed()
    page.run("#add-right")
    page.shows("#caption-right", "per retrieval")


def test_present_and_enlarge_make_the_racks_large(page):
    def area():
        rack = box(page, "#rack-right")
        return rack["width"] * rack["height"]

    def check(figures, size):
        resize(page, *size)
        # Until the curves have their new size, a scroll bar may make the racks narrower.
        with suppress(AssertionError):
            until(lambda: page.js(FIRST_SCREEN)["scrolls"] == [], 10)
        usual = area()
        page.click("#present")
        racks_have_settled(page)
        assert area() > 1.2 * usual
        for part in (figures, "#weights-travel", "#colour-by"):
            assert page.one(part).is_displayed()
            assert box(page, part)["bottom"] <= size[1]
        page.press(Keys.ESCAPE)
        until(lambda: area() == usual)
        racks_have_settled(page)

    check("#comparison", (1366, 768))
    usual = scale(page, "right")
    page.click("#card-right .enlarge")
    until(lambda: scale(page, "right") > 1.5 * usual)
    page.press(Keys.ESCAPE)
    until(lambda: scale(page, "right") == pytest.approx(usual))
    page.sample("site")
    check("#key-figures", (1920, 1080))


def test_without_webgl_the_racks_are_aisle_faces(blank_page, server):
    switch_webgl_off(blank_page)
    blank_page.open(server.url)
    until(lambda: pixels_of(blank_page, "right", "#009e73") > 50)
    blank_page.pick("#colour-by", "Mass")
    until(lambda: pixels_of(blank_page, "right", "#009e73") < 5)
    assert not blank_page.all(".no-webgl")


def test_changed_inputs_make_the_result_stale_until_a_run_from_the_keyboard(page):
    before = page.text("#verdict")
    page.one(".weight [role=slider]").send_keys(Keys.ARROW_RIGHT)
    page.shows("#messages", "Stale")
    page.press(Keys.ARROW_LEFT)
    until(lambda: not page.all(".stale-result"))
    page.type("#seed", 2)
    page.shows("#messages", "Stale")
    page.one("#seed").send_keys(Keys.CONTROL, Keys.ENTER)
    until(lambda: page.text("#verdict") != before)
    page.idle()
    assert page.text("#messages") == ""


def test_a_plan_shows_when_it_is_ready_and_stop_keeps_the_best_so_far(page):
    page.show_plan("left", "Best plan")
    page.start_endless_run()
    until(lambda: page.state("result.results.iga") is None)
    until(lambda: page.all("#card-right.is-missing") and not page.all("#card-left.is-missing"))
    page.shows("#caption-left", "travel")
    until(lambda: page.plot("curves", "plot.data.some((line) => line.name === 'IGA')"))
    assert page.all(".running-run")
    page.click("#run-stop")
    page.idle()
    assert page.state("result.results.iga.stopped")
    page.show_plan("left", "GA")
    page.shows("#verdict", "Stopped early")


def test_opening_a_sample_ends_the_run_under_way(page):
    page.start_endless_run()
    page.sample("books")
    assert page.one("#stored").is_displayed()
    page.run()
    assert "lost" not in page.text("#messages")
    assert page.state("result.stored") is None


def test_bad_settings_are_named_before_any_run(page):
    before = page.state("result.fingerprint")
    weights = [f"#weights-{term}" for term in ("travel", "gravity", "dispersion")]
    cases = {
        "22 bins short": {"#rack-columns": 1, "#rack-rows": 2},
        "Levels must be a whole number": {"#rack-levels": "four"},
        "the limit is 250,000": {"#rack-levels": 4, "#rack-rows": 2000, "#rack-columns": 2000},
        "weights are zero": {"#rack-rows": 10, "#rack-columns": 10} | dict.fromkeys(weights, "0\t"),
    }
    for message, changes in cases.items():
        for selector, value in changes.items():
            page.type(selector, value)
        page.shows("#messages", message)
        page.run()
        assert page.state("result.fingerprint") == before
        assert page.state("inputs.goods.length") == 30
