import csv

import pytest
from selenium.webdriver import Keys

from tests.chromium import set_viewport
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

ROWS = """return (async () => {
  const rows = [];
  (await dash_ag_grid.getApiAsync("work-grid")).forEachNode((node) => rows.push(node.data));
  return rows;
})()"""

_FRAME = 'const frame = document.querySelector("#work-grid").getBoundingClientRect();'
WHOLE_ROWS = f"""{_FRAME}
const bottom = Math.min(frame.bottom, innerHeight);
return [...document.querySelectorAll('#work-grid .ag-row [col-id="note"]')]
  .filter((cell) => cell.getBoundingClientRect().bottom <= bottom).length"""
CUT_CELLS = f"""{_FRAME}
const sticksOut = (cell) => cell.getBoundingClientRect().right > frame.right;
return [...document.querySelectorAll("#work-grid .ag-cell, #work-grid .ag-cell-value")]
  .filter((cell) => cell.scrollWidth > cell.clientWidth + 1 || sticksOut(cell))
  .map((cell) => cell.textContent)"""
LEAST_GAP_OF_ROW_LABELS = """const labels = document.querySelectorAll("#work-faces svg > text");
const boxes = [...labels].map((label) => label.getBoundingClientRect());
const gaps = boxes.slice(1)
  .flatMap((box, n) => (box.top === boxes[n].top ? box.left - boxes[n].right : []));
return gaps.length && Math.min(...gaps)"""


def cell(row, column):
    return f'#work-grid [row-index="{row}"] [col-id="{column}"]'


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
    return page.js(script, selector)


def open_site(page):
    page.sample("site")
    page.tab("work-list")
    page.shows("#work-summary", "moves and then 20 put-aways")
    return until(lambda: page.js(ROWS))


def bins_of(page):
    """Where the task table has each id."""
    bins = {}
    for good in page.state("inputs.goods"):
        bins |= dict.fromkeys(filter(None, good["location"].split("; ")), good["id"])
    return bins


def test_the_list_is_ticked_searched_exported_printed_and_shown_in_the_rack(page):
    steps = open_site(page)
    moves = len(steps) - 20
    assert [step["action"] for step in steps] == ["move"] * moves + ["put away"] * 20

    page.click(f"{cell(0, 'done')} input")
    page.click(cell(1, "step"))
    page.press(Keys.ARROW_LEFT, Keys.SPACE)
    page.shows("#work-count", f"2 of {len(steps)} done")
    page.pick("#work-filter", "To do")
    until(lambda: [step["step"] for step in page.js(ROWS)] == [*range(3, len(steps) + 1)])
    page.pick("#work-filter", "Put-aways")
    page.type("#work-search", steps[-1]["to"].lower())
    until(lambda: [step["step"] for step in page.js(ROWS)] == [len(steps)])

    text = page.download("#work-list-csv", "work-list.csv").read_text(encoding="utf-8-sig")
    exported = list(csv.DictReader(text.splitlines()))
    route = ("id", "from", "to")
    as_exported = [[s[name].replace("I/O point", "entry") for name in route] for s in steps]
    assert [[*map(row.get, route)] for row in exported] == as_exported
    assert [row["done"] for row in exported[:3]] == ["yes", "yes", ""]
    page.click("#print-list")
    sheet = page.one("#print-frame").get_attribute("srcdoc")
    assert (sheet.count('type="checkbox"'), sheet.count(" checked>")) == (len(steps), 2)
    assert all(f"<b>{step['to']}</b>" in sheet for step in steps)
    page.click("#print-faces")
    until(lambda: "Proposed</b> Aisle" in page.js("return rackplan.byId('print-frame').srcdoc"))

    page.pick("#work-filter", "Moves")
    move = next(s for s in steps if s["action"] == "move" and s["from"][0] == s["to"][0] != "A")
    page.type("#work-search", f"{move['from']} {move['to']}")
    page.shows(cell(0, "step"), str(move["step"]))
    page.shows("#work-count", "1 shown")
    page.click(cell(0, "id"))
    ends = {f"{move[end]}: {move['id']}" for end in ("from", "to")}
    until(lambda: set(texts(page, "#work-faces .selected title")) == ends)
    page.click("#show-arrows")
    for end in ("from", "to"):
        page.shows("#rack-right", move[end])


def test_an_accepted_list_outlasts_a_reload_and_a_later_run_until_it_is_cleared(page):
    steps, stock = open_site(page), bins_of(page)
    page.click(f"{cell(0, 'done')} input")
    page.click("#accept")
    page.shows("#work-choice", f"{len(steps) - 1} to do")
    for step in steps:
        assert step["from"] == "I/O point" or stock.pop(step["from"]) == step["id"]
        if step["to"] != "I/O point":
            assert step["to"] not in stock
            stock[step["to"]] = step["id"]
    assert bins_of(page) == stock
    page.idle()
    assert page.one("#messages").text.count("Stale") == 0
    assert page.one("#work-grid").value_of_css_property("opacity") == "1"

    page.click(f"{cell(1, 'done')} input")
    page.type("#max_moves", 0)
    page.run()
    page.tab("work-list")
    page.shows("#work-choice", "New plan")
    page.shows("#work-choice label:has(:checked)", f"{len(steps) - 2} to do")
    page.idle()
    page.reload()
    page.shows("#work-count", f"2 of {len(steps)} done")
    until(lambda: [step["key"] for step in page.js(ROWS)] == [step["key"] for step in steps])

    set_viewport(page.driver, 390, 800)
    page.shows(cell(2, "brief"), f"{steps[2]['from']} → {steps[2]['to']}")
    page.click(f"{cell(2, 'done')} input")
    page.shows("#work-count", "3 of")
    assert page.js("return document.documentElement.scrollWidth") <= 390

    page.click("#clear-list")
    page.shows("#work-summary", "Nothing to do")
    assert bins_of(page) == stock
    page.click("#message-notice button")
    page.shows("#work-count", f"3 of {len(steps)} done")


def test_a_laptop_shows_many_steps_with_whole_notes_and_row_labels_apart(page, tmp_path):
    """Long bin codes and no bin list, so that the steps have their longest notes."""
    codes = [
        f"HB-{a}-{bay:04}-{level}" for a in "AB" for bay in range(1001, 1031) for level in "123"
    ]
    rows = [f"{code},SKU-{n:05},{n * n}" for n, code in enumerate(codes[::-7][::-1])]
    (stock := tmp_path / "stock.csv").write_text("\n".join(["Bin,SKU,Turnover", *rows]))
    set_viewport(page.driver, 1366, 768)
    page.use(stock)
    page.change(max_moves=20, **{"settings-effort": 0.02})
    page.run()
    page.tab("work-list")
    page.shows("#work-grid", "Unconfirmed bin. May stop")
    until(lambda: page.all("#work-faces svg"))
    assert page.js(WHOLE_ROWS) >= 14
    assert page.js(CUT_CELLS) == []
    assert page.js(LEAST_GAP_OF_ROW_LABELS) >= 3


def test_a_tick_outlasts_the_undo_of_an_acceptance_and_goes_into_the_next_plan(page):
    page.tab("work-list")
    first = until(lambda: page.js(ROWS))[0]
    page.click("#accept")
    page.shows("#messages", "the stock is now as planned")
    page.tick(0)
    page.tab("warehouse")
    page.click("#undo")
    until(lambda: bins_of(page) == {})
    page.change(**{"settings-effort": 0.02, "settings-generations": 10})
    page.run()
    assert bins_of(page) == {first["to"]: first["id"]}
    page.tab("work-list")
    page.shows("#work-summary", "29 put-aways")


def test_only_a_current_plan_is_accepted_and_its_list_does_not_come_back(page):
    page.tab("work-list")
    page.pick("#chosen-plan", "GA")
    page.idle()
    page.type("#seed", 2)
    page.idle()
    page.click("#accept")
    page.shows("#messages", "Press Run first")
    page.click("#print-list")
    sheet = page.one("#print-frame").get_attribute("srcdoc")
    for words in ("OUT OF DATE", "Book warehouse (made up)", page.text("#work-number")[-7:]):
        assert words.lower() in sheet.lower()
    page.type("#seed", 1)
    page.idle()
    page.click("#accept")
    page.shows("#work-choice", "30 to do")
    codes = page.state("result.results.ga.cells")
    places = [f"{(m - 1) // 40 + 1}-{(m - 1) // 4 % 10 + 1}-{(m - 1) % 4 + 1}" for m in codes]
    assert [good["location"] for good in page.state("inputs.goods")] == places
    page.click("#clear-list")
    page.shows("#work-summary", "There is no work list")
    page.click("#sample-books")
    page.shows("#work-summary", "30 put-aways")
