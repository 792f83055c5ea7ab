from solver import read_goods
from tests.servers import until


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
    page.shows("#task-summary", "2 goods")
    page.click(page.cell(1, "id"))
    page.paste('007\t0,5\t1.200\t"two\nlines"\r\nB\t3\t4\tx\r\n')
    page.shows("#task-summary", "3 goods")
    pasted = read_goods(page.download("#goods-csv", "goods.csv")).goods[1]
    assert (pasted.id, pasted.turnover, pasted.mass, pasted.category) == (
        "007",
        0.5,
        1200,
        "two\nlines",
    )
    page.click("#undo")
    page.shows("#task-summary", "2 goods")
    page.click("#goods-grid .ag-header-select-all")
    page.click("#delete-rows")
    page.shows("#messages", "table is empty")


def test_upload_mapping_run_accept_and_a_second_batch(page, tmp_path):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    first.write_bytes(
        "Artikelnummer;Zugriffe;Last;Warengruppe\n01;3;2,5;Bücher\n02;1;9;Bücher\n".encode("cp1252")
    )
    second.write_text("id,turnover,mass,category\nN1,9,1,Bücher\n", encoding="utf-8")
    page.upload(first)
    page.shows("#preview", "No mass for any good")
    page.pick("#pick-goods-mass", "Last")
    page.shows("#preview", "2 goods, 2 loads, 1 category; turnover 4, mass 11.5 kg")
    page.run()
    assert [good["mass"] for good in page.state("result.inputs.goods")] == [2.5, 9]

    page.tab("work-list")
    page.click("#accept")
    page.shows("#task-summary", "2 in stock")
    page.click("#message-notice button")
    until(lambda: "in stock" not in page.text("#task-summary"))
    page.idle()
    page.click("#accept")
    stock = page.state("result.results.best.cells")

    page.upload(second)
    page.shows("#preview", "second.csv")
    page.click("#upload-use")
    page.shows("#task-summary", "3 goods, 1 category, 2 in stock")
    page.run()
    for algorithm in ("ga", "iga", "best"):
        assert page.state(f"result.results.{algorithm}.cells")[:2] == stock
    assert page.plot("rack-best", "plot.data.slice(0, 2).map((goods) => goods.x.length)") == [1, 2]

    page.tab("warehouse")
    for row, action, count in ((2, "#pin", 3), (0, "#release", 2)):
        page.click(f'#goods-grid [row-index="{row}"] .ag-selection-checkbox')
        page.click(action)
        page.shows("#task-summary", f"{count} in stock")


def test_a_refused_file_keeps_the_table_and_a_choice_can_mend_it(page, tmp_path):
    (goods := tmp_path / "goods.tsv").write_text("sku\tweight\nA\t1.250\nB\t2\n")
    (orders := tmp_path / "orders.csv").write_text("order,sku\n1,A\n2,A\n3,Z\n")
    page.upload(goods)
    page.shows("#preview", "Line 2, column “weight” (B): “1.250” is ambiguous")
    page.click("#run")
    page.shows("#messages", "cannot be used yet")
    page.shows("#task-summary", "30 goods")
    page.pick("#pick-both-decimal", "Comma: 1.234,5")
    page.shows("#preview", "mass 1,252 kg")
    page.upload(orders, "orders")
    page.shows("#preview", "not in the goods table (Z)")
    page.click("#upload-use")
    page.shows("#task-summary", "2 goods")
    assert [(g["turnover"], g["mass"]) for g in page.state("inputs.goods")] == [(2, 1250), (0, 2)]


def test_rules_are_drawn_and_kept(page):
    page.tab("warehouse")
    page.type("#rule-level", 1)
    page.click("#rule-block")
    page.shows("#rule-list", "Blocked: *-*-1")
    page.type("#rule-column", "1-5")
    page.click("#rule-reopen")
    page.shows("#rule-list", "Blocked: 6..10-*-1")
    page.pick("#zone-category", "Art")
    page.click("#rule-zone")
    page.shows("#rule-list", "Zone of Art: 1..5-*-1")
    page.type("#limit-level", 1)
    page.type("#limit-kg", 60)
    page.click("#rule-limit")
    page.shows("#messages", "3 cells short")
    page.idle()
    assert {"Blocked", "Zone", "Mass limit"} <= set(
        page.plot("rules-rack", "plot.data.map((t) => t.name)")
    )
    page.click("#rule-list li:nth-child(2) button")
    until(lambda: "short" not in page.text("#messages"))
    page.run()
    page.tab("work-list")
    for good in read_goods(page.download("#put-away-csv", "put-away.csv")).goods:
        column, _, level = good.locations[0]
        assert column <= 5 or level > 1
        assert good.category != "Art" or level == 1
