"""The Cranes tab, as a planner uses it."""

import csv
import re

import pytest
from selenium.webdriver import Keys

from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def retrievals(page):
    return int(re.search(r"([\d,]+) retrievals", page.text("#crane-capacity"))[1].replace(",", ""))


def test_the_offer_evens_the_cranes_and_the_preset_changes_their_cycles(page):
    page.tab("cranes")
    page.shows("#crane-balance", "more than an even share")
    uneven = retrievals(page)
    minutes = until(lambda: page.plot("crane-work", "plot.data[1]?.y"))
    assert uneven == round(6000 / max(minutes))
    page.shows("#crane-table", "FEM 9.851")

    page.click("#backtest-run")
    page.shows("#messages", "A backtest needs order lines with dates")

    page.click("#crane-offer")
    page.shows("#crane-balance", "The work is well spread")
    assert page.state("result.inputs.weights.balance") == 1
    assert retrievals(page) > uneven
    assert not page.one("#crane-offer").is_displayed()

    page.idle()
    page.click("#crane-preset")
    page.shows("#crane-kind", "3 m/s along, 1 m/s lifting, both axes at once, with acceleration")
    assert page.state("result.inputs.rack.travel") == "simultaneous"


def test_the_backtest_its_growth_slider_and_the_headline(page):
    def loads():
        return page.plot("backtest-load", "plot.data[1]?.z.flat()")

    page.tab("cranes")
    page.click("#playback-sample")
    page.shows("#playback-finding", "March 2026")
    page.idle()
    page.type("#backtest-plan_until", "2031-01-01")
    page.click("#backtest-run")
    page.shows("#messages", "leaves no order line to replay")
    page.type("#backtest-plan_until", "")
    page.click("#backtest-run")
    page.shows("#backtest-at-growth", "At 1 ×, with the proposed plan, the cranes cope")
    study, at_first = page.state("studies.backtest"), until(loads)
    saving = f"saves {2 * study['savings'][study['reference']]['realised_s']:.1f} s per retrieval"
    assert saving in page.text("#backtest-finding")

    page.js("rackplan.jobs.start = () => console.error('The slider started a job.')")
    page.one("#backtest-growth [role=slider]").send_keys(Keys.END)
    page.shows("#backtest-at-growth", "fall behind")
    grown = [load * study["growths"][-1] for load in at_first]
    until(lambda: loads() == pytest.approx(grown, rel=0.01))

    with page.download("#backtest-csv", "backtest.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == len(study["rows"])
    page.tab("plan")
    page.click("#details > summary")
    page.shows("#details-body", saving)

    page.reload()
    page.tab("cranes")
    page.shows("#backtest-at-growth", "At 1 ×")
    page.js("rackplan.inputs.change({ changes: { max_moves: 10 } })")
    page.shows("#backtest-status", "Stale")
