import json
from pathlib import Path

import pytest

from tests.components.sites.test_database import TWO_AREAS
from tests.servers import Server, until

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
# The page then learns of others' changes only with its own.
MISS_OTHERS = """const plain = rackplan.requests.send;
rackplan.requests.send = (path, ...more) =>
  path.endsWith("/changes") ? Promise.reject(new Error()) : plain(path, ...more);"""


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
        assert page.state("files.names") == parts["files"]["names"]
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


def as_another_browser(page, url):
    page.js("localStorage.clear()")
    page.open(url)


def test_a_colleague_carries_on_after_a_killed_server_and_on_another_one(
    blank_page, server, tmp_path
):
    page = blank_page
    (stock := tmp_path / "Leeds.csv").write_text(TWO_AREAS)

    def carries_on(ticked):
        page.tab("work-list")
        page.shows("#work-count", f"{ticked} of 6 done")
        assert page.text("#work-number") == number
        page.tick(ticked)
        page.shows("#work-count", f"{ticked + 1} of 6 done")
        page.idle()

    with Server() as first:
        page.open(first.url)
        page.use(stock)
        page.change(max_moves=6, **{"settings-effort": 0.02})
        page.run()
        page.tab("work-list")
        number = until(lambda: page.text("#work-number"))
        carries_on(0)
        page.click("#share")
        page.shows("#message-notice", address := page.driver.current_url)
        page.shows("#save-state", "Saved")

        page.give_up_at_once()
        first.kill()
        page.click('#work-grid [row-index="1"] [col-id="done"] input')
        page.shows("#save-state", "Not saved")
        page.shows("#messages", "This page keeps them")
        with first.successor():
            page.shows("#save-state", "Saved")
            page.driver.get(f"{first.url}healthz")
            as_another_browser(page, address)
            carries_on(2)
            page.tab("scenarios")
            file = page.download("#site-list [aria-label^=Download]", "Leeds.csv.rackplan")

    page.open(f"{server.url}?{address.partition('?')[2]}")
    page.shows("#messages", "There is no site at this address")
    page.upload(file, to="scenario")
    page.shows("#messages", "Opened “Leeds.csv” as a new site")
    carries_on(3)
    page.tab("warehouse")
    page.click("#reopen-set-up")
    page.idle()
    page.reply("MZ")
    page.use()
    assert page.state("inputs.goods.every((row) => row.location.startsWith('MZ'))")


def test_two_users_see_each_others_work_and_a_conflict_keeps_both_sides(page):
    def on(window):
        page.driver.switch_to.window(window)
        return page

    first = page.driver.current_window_handle
    assert "?sample=books" in page.driver.current_url
    page.tab("work-list")
    page.tick(0)
    page.idle()
    address = page.driver.current_url
    page.driver.switch_to.new_window()
    page.skip_drawing()
    page.open(address)
    second = page.driver.current_window_handle
    page.shows("#work-count", "1 of 30 done")
    page.tick(1)
    on(first).shows("#work-count", "2 of 30 done")
    on(first).change(**{"rack-rows": 9})
    until(lambda: on(second).one("#rack-rows").get_attribute("value") == "9")

    on(second).js(MISS_OTHERS)
    on(first).tick(2)
    on(first).change(seed=2)
    on(second).tick(0)
    on(second).change(scale="raw")
    assert page.state("inputs.seed") == 2
    assert page.js("return Object.values(rackplan.state.kept.ticks)[0].length") == 2

    on(first).change(seed=3)
    on(second).change(seed=4)
    page.shows("#messages", "Yours is in this copy")
    page.reload()
    assert (page.state("inputs.seed"), page.state("name")[-6:]) == (4, "(copy)")
    page.open_site("Book warehouse (made up)")
    assert (page.state("inputs.seed"), page.state("inputs.scale")) == (3, "raw")


def test_a_site_is_renamed_outlives_a_sample_and_is_deleted_and_restored(page):
    page.tab("warehouse")
    page.edit(0, "mass", 77)
    page.tab("scenarios")
    page.click("#site-list [aria-label^=Rename]")
    page.answer("Leeds <b>")
    page.shows("#site-list", "Leeds <b>")

    page.click("#sample-books")
    page.shows("#messages", "“Leeds <b>” is saved")
    assert page.state("inputs.goods[0].mass") == 24
    page.open_site("Leeds <b>")
    assert page.state("inputs.goods[0].mass") == 77

    page.tab("scenarios")
    page.click("#site-list [aria-label^=Delete]")
    page.answer()
    page.shows("#site-list", "It will be erased on")
    until(lambda: page.state("inputs.goods[0].mass") == 24)
    page.click("#site-list [aria-label^=Restore]")
    page.open_site("Leeds <b>")
    assert page.state("inputs.goods[0].mass") == 77
