import io
from contextlib import suppress

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from solver import read_goods, solve
from tests.chromium import set_viewport
from tests.servers import until

TABS = ["plan", "goods", "rules", "put-away", "studies", "tradeoffs", "replay", "scenarios"]
CLIPPED = """
const overflowing = (e) => e.offsetParent && e.scrollWidth > e.clientWidth + 1;
const parts = `#top, #controls, main, .card, .button, label, .caption, .scrolls, .toolbar,
  .ag-header-cell-text`;
return [...document.querySelectorAll(parts)].filter(overflowing)
  .map((e) => e.outerHTML.slice(0, 90));
"""
UNNAMED = """
const named = (e) =>
  e.labels?.length || e.ariaLabel || e.getAttribute("aria-labelledby") || e.innerText;
return [...document.querySelectorAll("input, button, [role=slider]")]
  .filter((e) => e.offsetParent && e.offsetWidth > 1 && e.type !== "file" && !e.ariaHidden)
  .filter((e) => !named(e))
  .map((e) => e.outerHTML.slice(0, 90));
"""


def test_it_opens_on_a_drawn_result_from_its_own_server_alone(page, server, books):
    page.shows("#task-summary", "made up")
    for algorithm in ("ga", "iga", "best"):
        page.shows(f"#caption-{algorithm}", f"{solve(books, algorithm).score:.2f} · at most")
        rack = page.one(f"#rack-{algorithm}")

        def green_pixels(rack=rack):
            pixels = np.array(Image.open(io.BytesIO(rack.screenshot_as_png)).convert("RGB"), int)
            return (abs(pixels - (0x00, 0x9E, 0x73)).sum(axis=2) < 12).sum()

        until(lambda: green_pixels() > 300)
    assert not page.all(".no-webgl")
    assert page.plot("curves", "plot.data.length") == 4
    fetched = page.js("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert [url for url in fetched if not url.startswith(server.url)] == []
    assert page.js(
        "const m = document.querySelector('main'); return m.scrollHeight <= m.clientHeight"
    )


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


def test_cameras_are_linked_and_the_views_work(page):
    def eyes():
        return [
            page.plot(f"rack-{a}", "plot._fullLayout.scene._scene.getCamera().eye")
            for a in ("ga", "iga", "best")
        ]

    before = eyes()[0]
    drag = ActionChains(page.driver).click_and_hold(page.one("#rack-ga"))
    drag.move_by_offset(40, 0).move_by_offset(40, 10).pause(0.5).release().perform()
    until(lambda: eyes()[0] != pytest.approx(before, abs=0.1))
    until(lambda: all(eye == pytest.approx(eyes()[0], abs=0.01) for eye in eyes()))
    page.click("#view-side")
    page.pick("#colour-by", "Mass")
    until(lambda: page.plot("rack-best", "plot.data[0].marker.color[0]") == 24)
    assert eyes() == [pytest.approx({"x": 2, "y": 0, "z": 0}, abs=0.01)] * 3


def test_finding_a_good_isolating_a_category_and_the_time_axis(page):
    page.type("#find", "art-02")
    page.shows("#rack-iga", "ART-02 at")
    page.click("button.chip")
    until(lambda: page.plot("rack-ga", "new Set(plot.data[0].marker.color).size") == 2)
    page.pick("#axis", "Time")
    page.shows("#curves", "Time (s)")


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


def test_stop_keeps_the_best_so_far_after_live_curves(page):
    page.start_endless_run()
    until(lambda: page.plot("curves", "!plot.data.some((line) => line.name.includes('bound'))"))
    page.click("#run-stop")
    page.shows("#verdict", "Stopped early")
    page.tab("put-away")
    assert len(read_goods(page.download("#put-away-csv", "put-away.csv")).goods) == 30


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"#rack-columns": 1, "#rack-rows": 2}, "22 cells short"),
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
