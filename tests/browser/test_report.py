import base64
from dataclasses import replace

import pypdfium2
import zxingcpp

from components.report.documents import Cover, report, work_sheet
from components.text.work_list import Work
from solver import Good, Problem, Rack, solve
from solver.algorithms.settings import Inputs
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.scenario import Scenario
from solver.model.bin_codes.codes import BinCodes
from tests.generated_sites import order_lines
from tests.servers import until

NO_WEBGL = """const plain = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : plain.call(this, kind, ...rest);
};"""


def switch_webgl_off(page):
    page.at_each_load(NO_WEBGL)


def pdf_pages(page):
    """On Letter paper, which is shorter than A4."""
    data = page.driver.execute_cdp_cmd("Page.printToPDF", {"paperWidth": 8.5, "paperHeight": 11})
    pages = [*pypdfium2.PdfDocument(base64.b64decode(data["data"]))]
    assert all(text_of(one).count(" ") > 12 for one in pages), "no page has only its footer"
    return pages


def text_of(pdf_page):
    return " ".join(pdf_page.get_textpage().get_text_bounded().split())


def printed(page, button):
    """The pages that come out once the button has called the browser's print."""
    page.js("window.wasPrinted = false; window.print = () => (window.wasPrinted = true)")
    page.click(button)
    until(lambda: page.js("return window.wasPrinted"))
    assert not page.all(".no-webgl")
    return pdf_pages(page)


def colourful_images(pdf_page):
    images = pdf_page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    return sum(len(one.get_bitmap().to_pil().getcolors(1 << 24)) > 50 for one in images)


def scanned(pages):
    """At 200 dots per inch, which any office printer exceeds."""
    pictures = (one.render(scale=200 / 72, grayscale=True).to_pil() for one in pages)
    return {code.text for picture in pictures for code in zxingcpp.read_barcodes(picture)}


def open_file(page, text):
    (path := page.downloads / "document.html").write_text(text, encoding="utf-8")
    page.driver.get(path.as_uri())


def test_the_report_opens_from_disk_and_prints_with_or_without_webgl(page):
    page.click("#report")
    page.type("#report-title", "Week <12>")
    page.type("#report-notes", "Ask the night shift.")
    page.idle()
    page.reload()
    page.click("#report")
    until(lambda: page.one("#report-title").get_attribute("value") == "Week <12>")
    file = page.download("#report-download", "rackplan-report.html")

    page.driver.get(file.as_uri())
    assert (page.text("h1"), page.text("#notes")) == ("Week <12>", "Ask the night shift.")
    until(lambda: len(page.all(".rack canvas")) == 5)
    assert page.js("return performance.getEntriesByType('resource').length") == 0
    assert colourful_images(printed(page, "#print-all")[0]) == 2, "the racks are on paper"

    switch_webgl_off(page)
    page.driver.refresh()
    until(lambda: len(page.all(".rack image")) == 5)
    texts = [*map(text_of, printed(page, "#print-all"))]
    assert "FIC-01" in texts[0]
    assert "Aisle 5, column 10" in texts[-1]
    sheet = printed(page, "#print-list")
    alone = " ".join(map(text_of, sheet))
    assert (alone.count("I/O point"), "Cranes" in alone, "Signature" in alone) == (30, False, True)
    assert len(scanned(sheet)) == 30


def coded_site(pattern):
    """Twenty SKUs, of which the busiest are the farthest from the I/O point."""
    bins = [pattern.format(row=f"{row:02}", level=level) for row in range(9, 19) for level in "12"]
    codes = BinCodes.learn(pattern, [pattern.format(row="01", level=1), *bins])
    rack = Rack(*codes.shape, codes=codes)
    goods = [Good(f"S{n}", n + 1, locations=[rack.cell_of(code)]) for n, code in enumerate(bins)]
    return Problem(goods, rack, max_moves=14)


def test_the_first_page_holds_every_caveat_and_the_line_to_sign(blank_page):
    site = coded_site("A-{row}-{level}")
    lines = order_lines(site.goods, 60, days=4)
    problem = replace(site, order_lines=lines, half_life=7, period_days=0.01, crane_cost=50)
    result = solve(problem)
    scenario = Scenario(Inputs(problem), {"best": result}, assumed=(*ASSUMPTIONS,))
    cover = Cover(notes="One.\nTwo.", sources="Files: stock.csv (stock).", is_stale=True)
    open_file(blank_page, report(scenario, [("Work list", Work(result))], cover))
    first = text_of(printed(blank_page, "#print-all")[0])
    for words in ("have changed", "may not exist", "demand is thin", "per year", "Approved by"):
        assert words in first


def test_the_printed_sheet_scans_and_names_its_site_and_plan_on_every_page(blank_page):
    # The first has the most characters that still get a linear barcode.
    for pattern in ("HALL-NORTH-{row}-{level}", "HALL-NORTH-EAST-AB-{row}-{level}"):
        work = Work(solve(coded_site(pattern)))
        open_file(blank_page, work_sheet(work, "Leeds"))
        assert blank_page.one(".list").rect["width"] <= blank_page.one("body").rect["width"]
        assert blank_page.one(".list .load").rect["width"] > 140, "the SKU has room"
        pages = pdf_pages(blank_page)
        bins = {step[end] for step in work.steps for end in ("from", "to")} - {"I/O point"}
        assert scanned(pages) == bins
        assert len(pages) > 1
        assert all(f"Leeds · Plan {work.number}" in text_of(one) for one in pages)
