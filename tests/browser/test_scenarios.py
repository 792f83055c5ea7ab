import json
from pathlib import Path

import pytest

from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "scenario-v1.json"


def save(page, name):
    page.tab("scenarios")
    page.type("#scenario-name", name)
    page.click("#scenario-save")
    page.shows("#scenario-list", name)


def test_scenarios_are_saved_compared_loaded_renamed_and_deleted(page):
    first_verdict = page.text("#verdict")
    save(page, "Narrow")
    page.type("#rack-rows", 14)
    page.run()
    save(page, "Deep <b>")
    page.shows("#compare-name-b", "Deep <b>")
    page.reload()
    page.pick("#compare-a", "Narrow")
    page.pick("#compare-b", "Deep <b>")
    page.shows("#compare-note", "not comparable (different rack)")
    page.shows("#compare-tables", "Rows1014")
    page.shows("#compare-moved-count", "of 30 shared SKUs are in different bins")
    until(lambda: page.plot("compare-rack-b", "plot.data[0]?.x.length") == 30)

    page.type("#scenario-name", "Hasty")
    page.js(
        "for (const action of ['save', 'download']) rackplan.byId(`scenario-${action}`).click()"
    )
    until(lambda: (page.downloads / "Hasty.json").exists())
    page.shows("#scenario-list", "Hasty")
    page.click("#scenario-delete")
    page.answer()
    until(lambda: "Hasty" not in page.text("#scenario-list"))

    page.pick("#scenario-list", "Narrow")
    saved = json.loads(page.download("#scenario-download", "Narrow.json").read_bytes())
    assert (saved["version"], saved["inputs"]["rack"]["rows"]) == (4, 10)
    page.click("#scenario-load")
    page.shows("#verdict", first_verdict)
    page.idle()
    assert page.one("#rack-rows").get_attribute("value") == "10"
    assert not page.all(".stale-result")

    page.tab("scenarios")
    page.click("#scenario-rename")
    page.answer("Old")
    page.shows("#scenario-list", "Deep <b>Old")
    page.click("#scenario-delete")
    page.answer()
    until(lambda: page.text("#scenario-list") == "Deep <b>")


def test_scenario_files_open_or_change_nothing(page, tmp_path):
    page.tab("scenarios")
    newer = VERSION_1.read_text().replace('"version":1', '"version":7')
    for text, message in ((newer, "from a newer rackplan"), (newer[:99], "is damaged")):
        (file := tmp_path / f"{len(text)}.json").write_text(text)
        page.upload(file, to="scenario")
        page.shows("#messages", message)
        assert (page.state("inputs.goods.length"), page.text("#scenario-list")) == (30, "")
    page.upload(VERSION_1, to="scenario")
    page.shows("#scenario-list", "Version 1")
    page.idle()
    assert page.state("inputs.goods") == json.loads(VERSION_1.read_text())["inputs"]["goods"]
    assert not page.all(".stale-result")
