import base64
import io

from PIL import Image
from pypdf import PdfReader

from tests.servers import until

NO_WEBGL = """const plain = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : plain.call(this, kind, ...rest);
};"""


def switch_webgl_off(page):
    page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": NO_WEBGL})


def printed(page, button):
    """The pages that come out once the button has called the browser's print."""
    page.js("window.wasPrinted = false; window.print = () => (window.wasPrinted = true)")
    page.click(button)
    until(lambda: page.js("return window.wasPrinted"))
    pages = PdfReader(io.BytesIO(base64.b64decode(page.driver.print_page()))).pages
    assert not page.all(".no-webgl")
    assert all(one.extract_text().strip() for one in pages), "no page is blank"
    return pages


def colours(image):
    return len(set(Image.open(io.BytesIO(image.data)).convert("RGB").getcolors(1 << 24)))


def test_the_report_opens_from_disk_and_prints_with_or_without_webgl(page):
    page.click("#report")
    page.type("#report-title", "Week <12>")
    page.type("#report-notes", "Ask the night shift.")
    page.idle()
    page.reload()
    page.click("#report")
    until(lambda: page.one("#report-title").get_attribute("value") == "Week <12>")
    report = page.download("#report-download", "rackplan-report.html")

    page.driver.get(report.as_uri())
    assert (page.text("h1"), page.text("#notes")) == ("Week <12>", "Ask the night shift.")
    until(lambda: len(page.all(".rack canvas")) == 5)
    assert page.js("return performance.getEntriesByType('resource').length") == 0
    first = printed(page, "#print-all")[0]
    assert sum(colours(image) > 50 for image in first.images) == 2, "the racks are on paper"

    switch_webgl_off(page)
    page.driver.refresh()
    until(lambda: len(page.all(".rack image")) == 5)
    texts = [one.extract_text() for one in printed(page, "#print-all")]
    assert "FIC-01" in texts[0]
    assert "Aisle 5, column 10" in texts[-1]
    alone = "".join(one.extract_text() for one in printed(page, "#print-list"))
    assert (alone.count("entry"), "Cranes" in alone) == (30, False)
