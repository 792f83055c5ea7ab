import pytest

from solver import Rack, read_goods
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def test_edit_mark_undo_and_reload(page):
    page.tab("warehouse")
    page.edit(1, "mass", "heavy")
    page.shows("#messages", "Row 2: mass “heavy” is not a number")
    page.one(page.cell(1, "mass") + ".bad-cell")
    page.click("#undo")
    page.shows(page.cell(1, "mass"), "31")
    until(lambda: not page.all(".bad-cell"))

    page.edit(0, "category", "<b>bold</b>")
    page.edit(2, "turnover", "")
    page.shows("#messages", "No turnover for FIC-03")
    page.click('#goods-grid [row-index="3"] .ag-selection-checkbox')
    page.click("#delete-rows")
    page.click("#add-row")
    page.type("#rack-rows", 7)
    page.idle()
    page.reload()
    page.tab("warehouse")
    page.shows(page.cell(0, "category"), "<b>bold</b>")
    page.shows(page.cell(3, "id"), "FIC-05")
    assert page.one("#rack-rows").get_attribute("value") == "7"
    goods = read_goods(page.download("#goods-xlsx", "goods.xlsx")).goods
    assert (len(goods), goods[2].turnover, goods[-1].id) == (30, None, "new-1")
    page.run()
    page.shows("#legend", "<b>bold</b>")


def test_pasting_a_block_grows_the_table_and_undoes_in_one_step(page):
    page.tab("warehouse")
    page.type("#random-count", 2)
    page.click("#generate")
    page.shows("#task-summary", "2 SKUs")
    page.click(page.cell(1, "id"))
    page.paste('007\t0,5\t1.200\t"two\nlines"\r\nB\t3\t4\tx\r\n')
    page.shows("#task-summary", "3 SKUs")
    pasted = read_goods(page.download("#goods-csv", "goods.csv")).goods[1]
    assert (pasted.id, pasted.turnover, pasted.mass, pasted.category) == (
        "007",
        0.5,
        1200,
        "two\nlines",
    )
    page.click("#undo")
    page.shows("#task-summary", "2 SKUs")
    page.click("#goods-grid .ag-header-select-all")
    page.click("#delete-rows")
    page.shows("#messages", "table is empty")


def test_a_pasted_header_sorts_the_columns_and_a_cell_can_be_copied(page):
    page.tab("warehouse")
    page.click(page.cell(0, "id"))
    page.paste("Gewicht\tArtikelnummer\tFarbe\n7,5\tN-1\trot\n")
    page.shows(page.cell(0, "id"), "N-1")
    page.shows("#messages", "no column for “Farbe”")
    assert page.state("inputs.goods[0].mass") == 7.5
    assert page.state("inputs.goods.length") == 30
    page.paste("id\tweight (lb)\nN-2\t10\n")
    page.shows("#messages", "is not in kg, so nothing was pasted")
    page.idle()
    assert page.state("inputs.goods[0].id") == "N-1"

    page.click(page.cell(2, "id"))
    page.chord("c")
    page.click(page.cell(4, "category"))
    page.chord("v")
    page.shows(page.cell(4, "category"), "FIC-03")


def test_search_pin_and_release(page):
    page.tab("warehouse")
    page.type("#goods-search", "TXT-02")
    page.shows(page.cell(0, "id"), "TXT-02")
    page.click("#goods-grid .ag-header-select-all")
    page.click("#pin")
    page.shows("#task-summary", "1 load in stock")
    planned = Rack().bins[page.state("result.results.best.cells")[9] - 1]
    assert page.state("inputs.goods[9]").items() >= {"location": planned, "pinned": True}.items()
    page.shows(page.cell(0, "pinned"), "yes")
    assert page.one("#max_moves").is_displayed()
    page.click("#goods-grid .ag-header-select-all")
    page.click("#release")
    until(lambda: "in stock" not in page.text("#task-summary"))
    assert not page.one("#max_moves").is_displayed()


def test_an_edit_sends_its_row_and_draws_no_other_tab(page):
    page.tab("warehouse")
    page.type("#random-count", 350)
    page.click("#generate")
    page.shows("#task-summary", "350 SKUs")
    page.idle()
    page.js(
        """window.sent = [];
        for (const [owner, name] of [[window, "fetch"], [rackplan.requests, "send"]]) {
          const plain = owner[name];
          owner[name] = (url, options) => (sent.push(options?.body ?? ""), plain(url, options));
        }"""
    )
    page.edit(0, "turnover", 77)
    page.idle()
    sent = "".join(page.js("return sent.splice(0)"))
    assert sent.count('"turnover":77') == 1
    assert "G002" not in sent
    for tab in ("scenarios", "warehouse"):
        page.tab(tab)
        page.idle()
    assert not any("G002" in body for body in page.js("return sent"))
