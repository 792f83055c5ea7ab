"""From four numbers, or from a log, to a rack that opens as a site."""

import pandas as pd
import pytest
from selenium.webdriver import Keys

from solver import Rack, study_sizing
from solver.model.cranes import STACKER_CRANE
from tests.browser.test_accessibility import AXE, grave_faults
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

SCALES = """return [...document.querySelectorAll("#sizing-body .rack .js-plotly-plot")].map(
    (plot) => plot.pixelsPerMetre)"""


def test_four_numbers_give_a_rack_its_report_and_a_new_site(page):
    page.tab("sizing")
    need = {"places": "12,000", "inbound_per_hour": "-1", "max_height": "30", "cost_per_m2": "x"}
    for name, text in need.items():
        page.type(f"#sizing-{name}", text)
    page.click("#sizing-run")
    page.shows("#sizing-inbound_per_hour-fault", "from 0 to 50,000")
    page.shows("#sizing-outbound_per_hour-fault", "must be given")
    assert not page.state("studies.sizing")

    for name, text in (("cost_per_m2", "90"), ("inbound_per_hour", "180")):
        page.type(f"#sizing-{name}", text)
    page.type("#sizing-outbound_per_hour", "180" + Keys.ENTER)
    page.shows("#sizing-finding", "You need 6 double-deep aisles")
    rack = Rack(cell_length=1.4, cell_height=1.6, cycles="dual", **STACKER_CRANE)
    flows = {"inbound_per_hour": 180, "outbound_per_hour": 180}
    rows = study_sizing(rack, places=12_000, max_height=30, cost_per_m2=90, **flows)["rows"]
    assert page.state("studies.sizing.rows") == rows
    page.shows("#sizing-finding", "assumed")
    page.shows("#sizing-other-title", "6 single-deep aisles")
    until(lambda: len(scales := page.js(SCALES)) == 2 and scales[0] and scales[0] == scales[1])
    page.js(AXE.read_text())
    assert not grave_faults(page, "#panel-sizing")
    table = pd.read_csv(page.download("#sizing-csv", "sizing.csv"))
    assert table["Cost"].tolist() == pytest.approx([row["cost"] for row in rows])
    page.click("#report")
    report = page.download("#report-download", "rackplan-sizing.html").read_text()
    for text in ("Ask vendors for 6 double-deep", "What was assumed", "fire protection"):
        assert text in report

    page.reload()
    page.shows("#sizing-finding", "You need 6 double-deep aisles")
    assert page.one("#sizing-places").get_attribute("value") == "12000"
    page.click("#sizing-table tbody tr:nth-child(2) button")
    page.shows("#sizing-other-title", "7 double-deep aisles")
    before = page.js("return rackplan.site.id()")
    page.click("#sizing-use-other")
    page.wait(lambda: page.state("inputs.rack.columns") == 28, "The design never opened")
    assert page.js("return rackplan.site.id()") != before
    assert page.state("inputs.rack.rows") == rows[1]["rows"]
    assert page.console_errors() == []


def test_a_log_gives_a_rack_whose_cranes_can_be_watched(page):
    page.sample("flow")
    page.tab("sizing")
    page.type("#sizing-max_height", "15")
    page.type("#sizing-growth", "1.4")
    page.click("#sizing-run")
    page.shows("#sizing-evidence", "at today’s volume within")
    page.shows("#sizing-reasons", "Your present rack")
    best = page.state("studies.sizing.rows")[0]
    page.click("#sizing-use-best")
    page.wait(lambda: page.state("inputs.rack.rows") == best["rows"], "The design never opened")
    page.wait(lambda: page.all("#playback-play"), "The cranes were never shown")
    assert len(page.state("studies.putaway.playback.aisles")) == best["aisles"]
    assert page.console_errors() == []
