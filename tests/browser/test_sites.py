import json
from pathlib import Path

import pytest

from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

# Copied from browsers in which the releases had been used: local storage, and IndexedDB by table.
STORE_1, STORE_2, STORE_3 = (
    json.loads((Path(__file__).parents[1] / "fixtures" / name).read_text("utf-8"))
    for name in (f"browser-store-v{version}.json" for version in (1, 2, 3))
)
FILL_DATABASE = """const [tables, version, done] = arguments;
const request = indexedDB.open("rackplan", version);
request.onupgradeneeded = () => {
  for (const [name, entries] of Object.entries(tables)) {
    const table = request.result.createObjectStore(name);
    for (const [key, value] of entries) table.put(value, key);
  }
};
request.onsuccess = () => done(request.result.close());"""
# As in a tab that the browser has frozen.
MISS_OTHER_TABS = """BroadcastChannel.prototype.postMessage = () => {};
Object.defineProperty(document, "hidden", { get: () => true });"""
CLOSE_DATABASE = """const { transaction } = IDBDatabase.prototype;
IDBDatabase.prototype.transaction = function (...more) {
  IDBDatabase.prototype.transaction = transaction;
  this.close();
  return this.transaction(...more);
};"""


def test_all_that_the_first_release_kept_opens_whole(blank_page, server):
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
        assert not STORE_1.keys() & page.js("return Object.keys(localStorage)")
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


def test_all_that_the_second_release_kept_opens_whole_with_its_hidden_draft(blank_page, server):
    page = blank_page
    page.driver.get(f"{server.url}assets/01-base.css")
    page.driver.execute_async_script(FILL_DATABASE, STORE_2, 2)
    (hidden,) = (head for _, head in STORE_2["drafts"] if head["goods"] == 12)
    parts = {name: part for (draft, name), part in STORE_2["parts"] if draft == hidden["id"]}
    page.open(server.url)
    assert page.state("inputs.goods.length") == 3
    assert not page.all(".stale-result")

    page.open_site(hidden["label"])
    for _ in range(2):
        inputs = page.state("inputs")
        for name, old in parts.items():
            if (key := name.removeprefix("inputs.")) != name:
                assert (
                    inputs[key].items() >= old.items() if type(old) is dict else inputs[key] == old
                )
        assert (inputs["count_putaways"], inputs["half_life"]) == (False, "none")
        assert page.state("files") == parts["files"]
        assert page.state("orderLines") == parts["orderLines"]
        assert page.state("kept['report-text']") == parts["kept.report-text"]
        assert (
            page.state("result.results.best.cells") == parts["result"]["results"]["best"]["cells"]
        )
        page.tab("work-list")
        page.shows("#work-count", "2 of 7 done")
        page.idle()
        page.reload()
        page.idle()
    page.tab("studies")
    until(lambda: page.text("#moves-finding"))

    page.tab("scenarios")
    page.click("#scenario-load")
    page.shows("#task-summary", "Scenario: Four moves")
    page.idle()
    assert not page.all(".stale-result")
    assert page.state("kept['report-text'].notes") == "Agreed with the night shift"
    assert page.console_errors() == []


def test_a_site_of_the_third_release_opens_with_its_result_and_its_ticks(blank_page, server):
    page = blank_page
    page.driver.get(f"{server.url}assets/01-base.css")
    page.driver.execute_async_script(FILL_DATABASE, STORE_3, 3)
    page.open(f"{server.url}#work-list")
    page.shows("#work-count", "2 of 7 done")
    page.shows("#work-status", "The stock includes 1 of these steps.")

    page.open_site("stock.csv and 4 more files")
    page.tab("work-list")
    page.reload()
    page.shows("#work-count", "2 of 8 done")
    page.idle()
    assert (page.state("inputs.rack.depth"), page.state("isMadeUp")) == (1, False)
    assert not page.all(".stale-result, .stale-list, .card.stale")
    assert page.console_errors() == []


def test_two_tabs_share_a_site_and_a_conflict_keeps_both_sides(page, server):
    def on(window):
        page.driver.switch_to.window(window)
        return page

    def change(window, step):
        on(window).js("rackplan.inputs.change(arguments[0])", step)
        page.idle()

    first = page.driver.current_window_handle
    page.tab("work-list")
    page.tick(0)
    page.idle()
    page.driver.switch_to.new_window()
    page.skip_drawing()
    page.open(f"{server.url}#work-list")
    second = page.driver.current_window_handle
    page.shows("#work-count", "1 of 30 done")
    page.tick(1)
    on(first).shows("#work-count", "2 of 30 done")
    change(first, {"changes": {"rack-rows": 9}})
    until(lambda: on(second).state("inputs.rack.rows") == 9)

    for window in (first, second):
        on(window).js(MISS_OTHER_TABS)
    on(first).tick(2)
    change(first, {"changes": {"seed": 2}})
    on(second).tick(0)
    change(second, {"changes": {"scale": "raw"}})
    assert page.state("inputs.seed") == 2
    assert page.js("return Object.values(rackplan.state.kept.ticks)[0].length") == 2

    change(first, {"changes": {"seed": 3}})
    change(second, {"changes": {"seed": 4}})
    page.shows("#messages", "Your version is saved as “Book warehouse (made up) (copy)”")
    page.reload()
    assert page.state("inputs.seed") == 4
    page.open_site("Book warehouse (made up)")
    assert (page.state("inputs.seed"), page.state("inputs.scale")) == (3, "raw")


def test_a_site_outlives_a_sample_a_closed_database_and_a_reload(page, server):
    page.allow_persistent_storage(server.url, "denied")
    page.tab("warehouse")
    page.edit(0, "mass", 77)
    page.idle()
    page.js(CLOSE_DATABASE)
    page.edit(1, "mass", 78)
    page.idle()
    page.tab("scenarios")
    page.shows("#storage-note", "has not agreed to keep your sites")
    page.click("#site-list [aria-label^=Rename]")
    page.answer("Leeds <b>")
    page.shows("#site-list", "Leeds <b>")

    page.click("#sample-books")
    page.shows("#messages", "“Leeds <b>” is saved")
    page.idle()
    page.allow_persistent_storage(server.url, "granted")
    page.reload()
    assert page.state("inputs.goods[0].mass") == 24
    page.open_site("Leeds <b>")
    assert page.js("return rackplan.database.askToPersist()")
    assert page.text("#storage-note") == ""
    assert [row["mass"] for row in page.state("inputs.goods")[:2]] == [77, 78]

    page.tab("scenarios")
    page.click("#site-list [aria-label^=Delete]")
    page.answer()
    until(lambda: not page.all("#site-list li"))
    page.idle()
    page.reload()
    assert page.state("inputs.goods[0].mass") == 24


def test_a_sample_that_is_edited_twice_gives_two_sites(page):
    for mass in (77, 78):
        page.change(goods=[{"id": "A", "turnover": 1, "mass": mass}])
        page.sample("books")
    for name, mass in (("Book warehouse (made up)", 77), ("Book warehouse (made up) (2)", 78)):
        page.open_site(name)
        assert page.state("inputs.goods[0].mass") == mass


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
