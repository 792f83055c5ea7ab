import io
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin

from components.figures.colours import SCALE
from solver import solve
from solver.algorithms.settings import Inputs, Settings
from solver.files.samples import stocked_site
from solver.files.scenarios.inputs_data import inputs_to_data
from tests.browser.test_report import switch_webgl_off
from tests.chromium import set_viewport
from tests.servers import until

TABS = ["plan", "warehouse", "work-list", "cranes", "studies", "scenarios"]
COMPARED = ("ga", "iga", "best")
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


SITE = replace(stocked_site(120, delivery=4), max_moves=6, period_days=28)


@pytest.fixture(autouse=True)
def drawing_on_demand(blank_page):
    """Without a graphics card, drawing takes most of a test's time, so `pixels` switches it on."""
    source = """{
        const { prototype } = WebGLRenderingContext, { drawArrays } = prototype;
        prototype.drawArrays = function (...all) { if (window.draws) drawArrays.apply(this, all); };
    }"""
    blank_page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": source})


def pixels(page, rack):
    page.js("window.draws = true")
    page.plot(f"rack-{rack}", "plot.pixelsPerMetre && rackViews.redraw(plot)")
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
    changes = inputs_to_data(Inputs(problem, Settings(generations=20, effort=0.1)))
    page.js("rackplan.inputs.change({ changes: arguments[0] })", changes)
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


def test_it_opens_on_the_stored_result_from_its_own_server_alone(page, server, books):
    page.shows("#task-summary", "made up")
    page.shows("#verdict-basis", "Stored result")
    for algorithm in COMPARED:
        page.shows(f"#caption-{algorithm}", f"{solve(books, algorithm).score:.2f} · at most")
        until(lambda rack=algorithm: pixels_of(page, rack, "#009e73") > 300)
        drawn = np.flatnonzero((pixels(page, algorithm) < 245).any(axis=(0, 2)))
        assert np.ptp(drawn) > 0.9 * box(page, f"#rack-{algorithm}")["width"]
    assert not page.all(".no-webgl")
    assert page.plot("curves", "plot.data.length") == 4
    fetched = page.js("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert [url for url in fetched if not url.startswith(server.url)] == []
    assert not [url for url in fetched if "cacheKey" in url], "a job was started"
    page.run()
    assert "Stored" not in page.text("#verdict-basis")


def test_the_answer_is_in_view_on_a_laptop_and_nothing_overlaps_on_a_tablet(page):
    def check(racks, last_row):
        resize(page, 1366, 768)
        parts = ["#verdict", *(f"#rack-{rack}" for rack in racks), ".evidence"]
        assert all(0 < box(page, part)["bottom"] <= 768 for part in parts)
        row = f"#comparison tbody tr:nth-child({last_row})"
        assert "Retrievals per hour" in page.text(row)
        assert box(page, row)["bottom"] <= box(page, "#comparison")["bottom"]
        for size in ((1024, 768), (768, 1024)):
            resize(page, *size)
            boxes = [box(page, f"#rack-{rack}") for rack in racks]
            assert max(one["bottom"] for one in boxes) <= box(page, ".evidence")["top"]
            assert all(one["right"] <= size[0] and one["height"] > 200 for one in boxes)

    check(COMPARED, 5)
    plan_for(page, SITE)
    check(("today", "best"), 5)


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_no_tab_clips_its_content_or_has_an_unnamed_control(page, size):
    set_viewport(page.driver, *size)
    page.js("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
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
        return [page.plot(f"rack-{name}", camera) for name in COMPARED]

    before = eyes()[0]
    drag = ActionChains(page.driver).click_and_hold(page.one("#rack-ga"))
    drag.move_by_offset(40, 0).move_by_offset(40, 10).pause(0.5).release().perform()
    until(lambda: eyes()[0] != pytest.approx(before, abs=2))
    until(lambda: all(eye == pytest.approx(eyes()[0], abs=0.1) for eye in eyes()))
    fitted = scale(page, "best")
    origin = ScrollOrigin.from_element(page.one("#rack-ga"))
    ActionChains(page.driver).scroll_from_origin(origin, 0, -100).perform()
    until(lambda: scale(page, "best") > 1.1 * fitted)
    page.click("#view-side")
    page.pick("#colour-by", "Mass")
    until(lambda: pixels_of(page, "best", "#009e73") < 20)
    assert eyes() == [pytest.approx({"x": 40, "y": 0, "z": 0}, abs=0.1)] * 3
    # From the side the rack is 11 m long.
    assert 11 * scale(page, "best") > 0.75 * box(page, "#rack-best")["width"]


def test_finding_a_good_one_category_one_aisle_and_the_time_axis(page):
    page.type("#find", "art-02")
    page.shows("#rack-iga", "ART-02 at")
    page.click("#legend button.chip")
    until(lambda: pixels_of(page, "ga", "#009e73") < 20 < pixels_of(page, "ga", "#0072b2"))
    page.pick("#rack-part", "Aisle 2")
    until(lambda: page.plot("rack-best", "plot.data[0].x.every((x) => x > 4 && x < 8)"))
    page.pick("#axis", "Time")
    page.shows("#curves", "Time (s)")


def test_the_replay_goes_back_to_the_first_generation_and_ends_on_the_result(page):
    final = page.text("#caption-iga")
    page.one("#replay-step [role=slider]").send_keys(Keys.HOME)
    page.shows("#caption-iga", "generation 0")
    page.press(Keys.END, Keys.ARROW_LEFT, Keys.ARROW_LEFT)
    page.click("#replay-play")
    page.shows("#caption-iga", final)


def test_a_site_opens_on_today_and_proposed_with_its_moves_picked_out(page):
    plan_for(page, SITE)
    moves = solve(SITE, settings=Settings(effort=0.1)).moves
    page.shows("#verdict", f"{len(moves)} moves")
    page.shows("#key-figures", "to pay back")
    page.shows("#meaning-best", f"{len(moves.moved)} moved and 4 new")
    assert page.plot("rack-best", "plot.data[0].meta.hovers.length") == len(moves.moved) + 4
    for label in page.all("#arrow-moves label")[:2]:
        label.click()
    for end in ("from", "to"):
        page.shows("#rack-today", moves.records()[2][end])

    page.js("window.draws = true")
    page.plot("rack-best", "plot._fullLayout.scene._scene.glplot.update()")
    ActionChains(page.driver).move_to_element(page.one("#rack-best")).move_by_offset(3, 3).perform()
    until(lambda: "Turnover" in page.text(".rack-hover:not([hidden])"))

    asked = "return performance.getEntriesByType('resource').length"
    page.js("performance.clearResourceTimings()")
    before = sum(pixels_of(page, "best", colour) for colour in SCALE[-8:])
    page.pick("#colour-by", "Turnover")
    until(lambda: sum(pixels_of(page, "best", colour) for colour in SCALE[-8:]) > before + 30)
    assert page.js(asked) == 0

    page.pick("#plan-view", "Compare algorithms")
    page.shows("#caption-ga", "Allow 0 moves, or all")


def test_arrows_and_floor_stay_right_when_the_rack_is_drawn_anew(page):
    def arrows():
        return [
            page.js(
                "return [...document.querySelectorAll(arguments[0])].map((e) => e.getBBox().width)",
                f"#rack-{rack} .annotation-arrow-g",
            )
            for rack in ("today", "best")
        ]

    plan_for(page, SITE)
    wide = until(lambda: arrows()[0])
    resize(page, 1366, 768)
    until(lambda: max(arrows()[0]) < 0.9 * max(wide))
    until(lambda: arrows()[0] == pytest.approx(arrows()[1], abs=2))
    floor = pixels_of(page, "best", "#e1e8ee")
    page.pick("#rack-part", "Changes")
    page.shows("#meaning-best", "stock that stays is hidden")
    until(lambda: pixels_of(page, "best", "#e1e8ee") > floor + 300)

    # From the side, an arrow is as wide as its move is long.
    page.click("#view-side")
    steps = solve(SITE, settings=Settings(effort=0.1)).moves.steps[:3]
    along = SITE.rack.positions[:, 1]
    longest = max(abs(along[step.origin] - along[step.target]) for step in steps)
    until(lambda: max(arrows()[1]) == pytest.approx(longest * scale(page, "best"), abs=12))


def test_the_site_sample_is_stored_too_and_its_headline_quotes_the_backtest(page):
    page.click("#sample-site")
    page.shows("#verdict", "moves cut crane time")
    page.shows("#verdict-basis", "Stored result")
    page.idle()
    assert not page.all(".stale-result")
    page.tab("cranes")
    page.run("#backtest-run")
    page.tab("plan")
    page.shows("#verdict-details", "later order lines")


def test_ga_and_iga_are_one_click_away_from_the_best_plan_alone(page):
    page.pick("#plan-view", "Today and proposed")
    page.type("#seed", 2)
    page.run()
    best = page.state("result.results")
    assert [*best] == ["best"]
    page.shows("#title-today", "Nearest first")
    page.pick("#plan-view", "Compare algorithms")
    page.shows("#verdict", "The IGA beats the GA")
    assert page.state("result.results.best") == best["best"]


def test_the_imbalance_notice_offers_the_weight(page):
    page.shows("#imbalance", "above an even share")
    page.run("#offer-balance")
    assert page.state("result.inputs.weights.balance") == 1
    until(lambda: not page.text("#imbalance"))


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_present_and_enlarge_make_the_racks_large(page, size):
    def check(rack, figures):
        resize(page, *size)
        usual = scale(page, rack)
        page.click("#present")
        until(lambda: scale(page, rack) >= 1.5 * usual)
        for part in (figures, "#weights-travel", "#colour-by"):
            assert page.one(part).is_displayed()
            assert box(page, part)["bottom"] <= size[1]
        page.press(Keys.ESCAPE)
        until(lambda: scale(page, rack) == pytest.approx(usual))

    check("iga", "#comparison")
    page.click("#sample-site")
    page.shows("#meaning-best", "moved")
    check("best", "#key-figures")
    page.click(".card.best .enlarge")
    until(lambda: box(page, "#rack-best")["width"] > 0.95 * size[0])
    page.press(Keys.ESCAPE)
    until(lambda: not page.all(".enlarged"))


def test_without_webgl_the_racks_are_aisle_faces(blank_page, server):
    switch_webgl_off(blank_page)
    blank_page.open(server.url)
    until(lambda: pixels_of(blank_page, "best", "#009e73") > 50)
    blank_page.pick("#colour-by", "Mass")
    until(lambda: pixels_of(blank_page, "best", "#009e73") < 5)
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
    page.start_endless_run()
    until(lambda: page.state("result.results.iga") is None)
    page.shows("#caption-best", "above the optimum")
    until(lambda: page.plot("rack-iga", "!plot.data.length"))
    until(lambda: page.plot("curves", "plot.data.some((line) => line.name === 'IGA')"))
    assert page.all(".running-run")
    page.click("#run-stop")
    page.shows("#verdict", "Stopped early")
    assert page.state("result.results.iga.stopped")


def test_opening_a_sample_ends_the_run_under_way(page):
    page.start_endless_run()
    page.click("#sample-books")
    page.shows("#verdict-basis", "Stored result")
    page.run()
    assert "lost" not in page.text("#messages")
    assert page.state("result.stored") is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"#rack-columns": 1, "#rack-rows": 2}, "22 bins short"),
        ({"#rack-levels": "four"}, "Levels must be a whole number"),
        ({"#rack-rows": 2000, "#rack-columns": 2000}, "the limit is 250,000"),
        (
            {f"#weights-{term} input": "0\t" for term in ("travel", "gravity", "dispersion")},
            "weights are zero",
        ),
    ],
)
def test_bad_settings_are_named_before_any_run(page, changes, message):
    before = page.state("result.fingerprint")
    for selector, value in changes.items():
        page.type(selector, value)
    page.shows("#messages", message)
    page.run()
    assert page.state("result.fingerprint") == before
    assert page.state("inputs.goods.length") == 30
