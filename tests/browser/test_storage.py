import json
from pathlib import Path

import pytest

from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

# The local storage of a browser in which the first release had been used.
STORE_1 = json.loads((Path(__file__).parents[1] / "fixtures" / "browser-store-v1.json").read_text())


def test_all_that_version_1_kept_opens_whole(blank_page, server):
    page = blank_page
    page.driver.get(f"{server.url}assets/01-base.css")
    page.js("Object.assign(localStorage, arguments[0])", STORE_1)
    draft, answers = (json.loads(STORE_1[f"rackplan.draft.1.{p}"]) for p in ("inputs", "answers"))
    for _ in range(2):
        page.open(server.url)
        inputs = page.state("inputs")
        for key, old in draft["inputs"].items():
            assert inputs[key].items() >= old.items() if type(old) is dict else inputs[key] == old
        page.shows("#task-summary", draft["source"])
        for name, old in answers["result"]["results"].items():
            assert page.state(f"result.results.{name}.cells") == old["cells"]
        assert not page.all(".stale-result")
        assert page.js("return localStorage.length") == 0
    page.tab("studies")
    page.idle()
    assert [card.get_attribute("id") for card in page.all(".card.stale")] == ["capacity-card"]
    for kind in answers["studies"]:
        until(lambda kind=kind: page.text(f"#{kind}-finding"))

    page.tab("scenarios")
    page.click("#scenario-load")
    page.shows("#task-summary", "Scenario: Monday")
    page.idle()
    saved = json.loads(STORE_1["rackplan.scenario.Monday"])
    assert page.state("result.results.best.cells") == saved["results"]["best"]["cells"]
    assert not page.all(".stale-result")
    assert page.console_errors() == []


def test_two_browser_tabs_keep_both_their_edits(page, server):
    def new_tab():
        page.driver.switch_to.new_window()
        page.open(server.url)
        return page.driver.current_window_handle

    def edit(window, control, value):
        page.driver.switch_to.window(window)
        page.type(control, value)
        page.idle()

    first = page.driver.current_window_handle
    edit(first, "#seed", 2)
    second = new_tab()
    edit(second, "#rack-rows", 7)
    page.reload()
    page.idle()
    assert "Other work" not in page.text("#messages"), "it only carried the first tab's work on"
    edit(first, "#seed", 3)
    page.reload()
    assert (page.state("inputs.seed"), page.state("inputs.rack.rows")) == (3, 10)
    edit(second, "#seed", 4)
    edit(first, "#seed", 5)

    third = new_tab()
    for window in (first, second):
        page.driver.switch_to.window(window)
        page.driver.close()
    page.driver.switch_to.window(third)
    assert (page.state("inputs.seed"), page.state("inputs.rack.rows")) == (5, 10)
    page.shows("#messages", "Other work, from another browser tab, is kept too")
    page.click("#message-drafts button")
    until(lambda: page.js("return window.rackplan?.state.inputs?.seed") == 4)
    assert page.state("inputs.rack.rows") == 7
    page.tab("scenarios")
    page.click("#draft-list button:last-child")
    page.answer_yes()
    until(lambda: not page.all("#draft-list li"))


def test_a_full_store_is_reported(blank_page, server):
    page = blank_page
    quota = {"origin": server.url.rstrip("/"), "quotaSize": 1}
    page.driver.execute_cdp_cmd("Storage.overrideQuotaForOrigin", quota)
    page.open(server.url)
    page.type("#seed", 2)
    page.shows("#messages", "a reload would lose your edits")
    page.tab("scenarios")
    page.type("#scenario-name", "No room")
    page.click("#scenario-save")
    page.shows("#messages", "Not saved: the browser’s storage is full")
    assert page.text("#scenario-list") == ""
    saved = json.loads(page.download("#message-notice button", "No-room.json").read_bytes())
    assert saved["inputs"]["seed"] == 2
