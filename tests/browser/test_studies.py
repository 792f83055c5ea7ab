import pytest
from selenium.webdriver import ActionChains

from tests.browser.test_plan import CLIPPED
from tests.chromium import set_viewport
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def click_point(page, point):
    page.js("arguments[0].scrollIntoView({ block: 'center' })", point)
    ActionChains(page.driver).move_to_element(point).pause(0.3).click().perform()


def ring(page, kind):
    return page.plot(f"{kind}-figure", "plot.data.find((trace) => trace.name === 'Current plan')")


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
    page.type("#option-seeds", 2)
    page.run("#capacity-run")
    page.shows("#capacity-finding", "at 20 loads")
    table = page.download("#capacity-csv", "capacity.csv").read_text(encoding="utf-8-sig")
    assert [line.split(",")[0] for line in table.splitlines()] == ["Loads", "10", "20"]
    set_viewport(page.driver, 1366, 768)
    until(lambda: page.js(CLIPPED) == [])
    page.js("rackplan.inputs.change({ changes: { seed: 5 } })")
    page.shows("#capacity-status", "Stale")


def test_a_picked_trade_off_is_marked_and_stays_the_plan(page):
    page.tab("studies")
    page.run("#tradeoff-run")
    points = until(lambda: page.all("#tradeoff-figure .trace:first-child .point"))
    page.shows("#tradeoff-finding", f"{len(points)} plans")
    assert len(page.all("#tradeoff-table tbody tr")) == len(points)

    click_point(page, max(points, key=lambda point: point.rect["x"]))
    page.shows("#tradeoff-table tr:last-child.picked", "In use")
    study, plan = page.state("studies.tradeoff"), page.state("result.results.best.cells")
    row = study["rows"][study["plans"].index(plan)]
    assert row["travel_s"] == max(one["travel_s"] for one in study["rows"] if one["unbeaten"])
    assert page.state("inputs.weights") == row["weights"]
    until(lambda: (marked := ring(page, "tradeoff")) and marked["x"] == [row["travel_s"]])
    until(lambda: page.plot("tradeoff-rack", "plot.data[0]?.x.length") == 30)
    page.idle()
    assert not page.all(".stale-result, .card.stale")
    set_viewport(page.driver, 1366, 768)
    until(lambda: page.js(CLIPPED) == [])

    score = page.state("result.results.best.score")
    page.run()
    best = page.state("result.results.best")
    assert best["cells"] == plan or best["score"] < score - 1e-6

    page.js("rackplan.inputs.change({ changes: { 'rack-rows': 11 } })")
    page.idle()
    page.tab("studies")
    page.click("#tradeoff-table button")
    page.shows("#messages", "The inputs have changed since this study")
    assert page.state("inputs.weights") == row["weights"]


def test_a_point_of_how_many_moves_becomes_the_work_list(page):
    page.click("#sample-site")
    page.shows("#verdict", "moves")
    page.tab("studies")
    page.run("#moves-run")
    click_point(page, until(lambda: page.all("#moves-figure .trace:first-child .point"))[3])
    page.shows("#moves-table tr:nth-child(4).picked", "In use")
    study = page.state("studies.moves")
    row = study["rows"][3]
    page.shows("#moves-figure", f"Best: {study['rows'][study['best_row']]['moves']} moves")
    assert page.state("result.results.best.cells") == study["plans"][3]
    assert page.one("#max_moves").get_attribute("value") == str(row["budget"])
    until(lambda: (marked := ring(page, "moves")) and marked["y"] == [row["net_hours"]])
    page.tab("work-list")
    page.shows("#work-summary", f"{row['moves']} moves")
    page.idle()
    assert not page.all(".stale-result, .card.stale")
