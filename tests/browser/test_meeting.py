import base64
import json
from pathlib import Path

from selenium.webdriver import ActionChains, Keys

from tests.browser.test_plan import CLIPPED
from tests.chromium import set_viewport
from tests.servers import Server, until

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "scenario-v1.json"


def save(page, name):
    page.tab("scenarios")
    page.type("#scenario-name", name)
    page.click("#scenario-save")
    page.shows("#scenario-list", name)


def test_studies_run_stop_and_export(page):
    page.tab("studies")
    page.type("#option-runs", 100)
    page.click("#stability-run")
    until(lambda: page.js("return document.getElementById('stability-progress').value") > 0.04)
    page.click("#stability-stop")
    page.shows("#stability-finding", "Stopped early. The IGA beats the GA on")
    runs = page.state("studies.stability.seeds.length")
    until(lambda: len(page.all("#stability-figure .point")) == 3 * runs)

    page.type("#option-largest", 20)
    page.run("#capacity-run")
    page.shows("#capacity-finding", "at 20 loads")
    table = page.download("#capacity-csv", "capacity.csv").read_text(encoding="utf-8-sig")
    assert [line.split(",")[0] for line in table.splitlines()] == ["Loads", "10", "20"]
    set_viewport(page.driver, 1366, 768)
    until(lambda: page.js(CLIPPED) == [])
    page.type("#seed", 5)
    page.shows("#capacity-status", "Stale")


def test_clicking_a_trade_off_sets_the_sliders_and_shows_its_rack(page):
    page.tab("tradeoffs")
    page.run("#tradeoff-run")
    rightmost = max(
        until(lambda: page.all("#tradeoff-figure .point")), key=lambda point: point.rect["x"]
    )
    ActionChains(page.driver).move_to_element(rightmost).pause(0.3).click().perform()
    until(lambda: page.plot("tradeoff-rack", "plot.data[0]?.x.length") == 30)
    page.idle()
    slowest = max(row["travel_s"] for row in page.state("studies.tradeoff.rows") if row["unbeaten"])
    chosen = [
        row["weights"]
        for row in page.state("studies.tradeoff.rows")
        if row["travel_s"] > slowest - 0.005
    ]
    assert page.state("inputs.weights") in chosen
    assert float(page.one("#weights-travel input").get_attribute("value")) == page.state(
        "inputs.weights.travel"
    )
    assert page.text("#tradeoff-status") == ""
    set_viewport(page.driver, 1366, 768)
    until(lambda: page.js(CLIPPED) == [])


def test_scenarios_are_saved_compared_loaded_renamed_and_deleted(page):
    first_verdict = page.text("#verdict")
    save(page, "Narrow")
    page.type("#rack-rows", 14)
    page.run()
    save(page, "Deep <b>")
    page.reload()
    page.tab("scenarios")
    page.pick("#compare-a", "Narrow")
    page.pick("#compare-b", "Deep <b>")
    page.shows("#compare-note", "not comparable (different rack)")
    page.shows("#compare-tables", "Rows1014")
    page.shows("#compare-moved-count", "of 30 shared goods sit elsewhere")
    until(lambda: page.plot("compare-rack-b", "plot.data[0]?.x.length") == 30)
    assert page.text("#compare-name-b") == "Deep <b>"
    set_viewport(page.driver, 1366, 768)
    until(lambda: page.js(CLIPPED) == [])

    page.pick("#scenario-list", "Narrow")
    assert (
        json.loads(page.download("#scenario-download", "Narrow.json").read_bytes())["version"] == 1
    )
    page.click("#scenario-load")
    page.shows("#verdict", first_verdict)
    page.idle()
    assert page.one("#rack-rows").get_attribute("value") == "10"
    assert not page.all(".stale-result")

    page.tab("scenarios")
    page.type("#scenario-name", "Old")
    page.click("#scenario-rename")
    page.shows("#scenario-list", "Deep <b>Old")
    page.click("#scenario-delete")
    page.driver.switch_to.alert.accept()
    until(lambda: page.text("#scenario-list") == "Deep <b>")


def test_scenario_files_open_or_change_nothing(page, tmp_path):
    page.tab("scenarios")
    newer = VERSION_1.read_text().replace('"version":1', '"version":7')
    for text, message in ((newer, "from a newer rackplan"), (newer[:99], "is damaged")):
        (file := tmp_path / f"{len(text)}.json").write_text(text)
        page.upload(file, "scenario")
        page.shows("#messages", message)
        assert (page.state("inputs.goods.length"), page.text("#scenario-list")) == (30, "")
    page.upload(VERSION_1, "scenario")
    page.shows("#scenario-list", "Version 1")
    page.idle()
    assert page.state("inputs") == json.loads(VERSION_1.read_text())["inputs"]
    assert not page.all(".stale-result")


def test_a_full_store_is_reported(page):
    page.js(
        """for (let size = 2 ** 22, n = 0; size >= 1; n += 1) {
          try { localStorage.setItem(`filler${n}`, "x".repeat(size)); } catch { size /= 2; }
        }"""
    )
    page.tab("scenarios")
    page.type("#scenario-name", "No room")
    page.click("#scenario-save")
    page.shows("#messages", "Not saved: the browser’s storage is full")
    assert page.text("#scenario-list") == ""


def test_the_report_opens_from_disk_with_no_server(blank_page):
    page = blank_page
    with Server() as server:
        page.open(server.url)
        verdict = page.text("#verdict")
        page.tab("studies")
        page.type("#option-runs", 3)
        page.run("#stability-run")
        report = page.download("#report", "rackplan-report.html")
        page.tab("put-away")
        page.click("#print-list")
        assert "Aisle 1" in page.one("#print-frame").get_attribute("srcdoc")
        page.driver.get("about:blank")
    page.driver.get(report.as_uri())
    page.shows(".verdict", verdict)
    until(
        lambda: len(page.all(".rack .gl-container canvas")) == 3 and page.all("#stability .point")
    )
    assert not page.all(".no-webgl")
    assert len(page.all("#put-away tbody tr")) == 30
    assert page.js("return performance.getEntriesByType('resource').length") == 0
    assert page.console_errors() == []

    until(lambda: len(page.all(".still[src]")) == 3)
    pdf = base64.b64decode(page.driver.print_page())
    assert pdf.count(b"/Width 624") >= 3, "the racks are on paper"
    page.js("window.print = () => {}")
    page.click("header button:last-child")
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    assert [s.get_attribute("id") for s in page.all("section") if s.is_displayed()] == ["put-away"]


def test_presenting_and_the_replay(page):
    def sizes():
        font = page.one("#verdict").value_of_css_property("font-size")
        return float(font.removesuffix("px")), page.one("#rack-ga").rect["width"]

    before, final = sizes(), page.plot("rack-iga", "plot.data[0].y")
    page.click("#present")
    assert not page.one("#controls").is_displayed()
    assert all(large > 1.15 * small for small, large in zip(before, sizes(), strict=True))

    page.tab("replay")
    page.shows("#replay-caption-iga", "generation 0")
    assert until(lambda: page.plot("replay-iga", "plot.data[0]?.y")) != final
    page.one("#replay-step [role=slider]").send_keys(Keys.END)
    page.shows("#replay-caption-ga", "generation 1,000")
    until(lambda: page.plot("replay-iga", "plot.data[0].y") == final)
    page.click("#replay-play")
    until(lambda: not page.text("#replay-caption-ga").endswith((" 0", "1,000")))
    page.press(Keys.ESCAPE)
    assert page.one("#controls").is_displayed()
