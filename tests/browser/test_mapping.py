"""An export in an unknown language is set up by clicks, and the next ones need none."""

from itertools import product

import pytest

from tests.browser.test_plan import CLIPPED
from tests.chromium import set_viewport
from tests.solver.files.making import xlsx

pytestmark = pytest.mark.usefixtures("no_triangles")

HEADERS = ["Nimike", "Hyllypaikka", "Paino", "<b>Tila</b>", *(f"Kenttä {n}" for n in range(56))]


def export(path, *statuses):
    """Its codes are aisle, side, level and row, which the guess cannot know."""
    codes = map("".join, product("123", "12", "1234", ["01", "02", "03", "04", "05"]))
    rows = [
        [f"T{n}", code, 100 + n, statuses[n % len(statuses)], *range(n, n + 56)]
        for n, code in enumerate(codes)
        if n % 7
    ]
    path.write_text("\n".join(";".join(map(str, row)) for row in [HEADERS, *rows]), "utf-8")
    return path


def test_a_planner_confirms_once_and_is_then_asked_only_what_is_new(page, tmp_path):
    set_viewport(page.driver, 1366, 768)
    page.preview(may := export(tmp_path / "may.csv", "K1", "K1", "X9", "L2"))
    assert not page.one("#upload-use").is_enabled()
    for header, field in zip(HEADERS, ["Id", "Location", "Mass"], strict=False):
        page.read_as(header, field)
    page.shows('[data-code="unused_groups"]', "“<b>Tila</b>”")
    page.select("“X9” in “<b>Tila</b>”", "Leave out")
    page.select("“L2” in “<b>Tila</b>”", "On hold: never move")
    assert (page.js(CLIPPED), page.all(".column-table b")) == ([], [])
    page.step("bins")

    def cut(*places):
        for at in places:
            page.all("#cutter .cut")[at - 1].click()
            page.idle()

    pressed = "return [...document.querySelectorAll('#cutter .cut')].map((one) => one.ariaPressed)"
    assert page.js(pressed) != ["true", "true", "true", "false"]
    cut(*(n for n, is_cut in enumerate(page.js(pressed), 1) if (is_cut == "true") != (n < 4)))
    for part, name in enumerate(["Aisle", "Side", "Level", "Row"], 1):
        page.choose(f"Part {part}", name)
    page.shows("#pattern-rack", "3 aisles (1 to 3), 5 rows (01 to 05), 4 levels (1 to 4)")
    page.step("files")
    mapping = page.download("#mapping button", "mapping.toml")
    page.use()
    first = page.state("inputs.goods")
    assert (len(first), sum(bool(row.get("pinned")) for row in first)) == (76, 25)

    page.reload()
    page.preview(export(tmp_path / "june.csv", "X9", "K1"))
    assert (page.text("#open-files"), page.text("#open-bins")) == ("", "")
    page.use()
    assert page.state("inputs.goods.length") == 51

    page.preview(export(tmp_path / "july.csv", "K1", "Z7"))
    assert len(page.all("#step-files .question, #step-bins .question")) == 1
    page.reply("Leave out")
    assert page.text("#open-files") == ""
    page.use()
    assert page.state("inputs.goods.length") == 51

    page.sample("books")
    page.upload(may, mapping)
    page.shows("#preview-outcome", "76 SKUs")
    assert page.text("#open-files") == ""


def test_the_sheets_of_next_months_workbook_are_found_by_the_mapping(page, tmp_path):
    def book(name, picks):
        stock, lines = [["Bin", "SKU"], ["A-01-1", "S"]], [["Order", "SKU"], *[[1, "S"]] * picks]
        (tmp_path / name).write_bytes(xlsx(Stock=stock, Lines=lines))
        return tmp_path / name

    page.preview(book("may.xlsx", 2))
    page.click(".other-sheets .button")
    page.use()
    page.use(book("june.xlsx", 5))
    assert page.state("files.names") == {"stock": "june.xlsx", "orders": "june.xlsx"}
    assert page.state("inputs.goods[0].turnover") == 5
