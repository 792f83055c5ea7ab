"""The five-minute demo of docs/page.md, word for word."""

import re
from itertools import pairwise

from selenium.webdriver import ActionChains, Keys

from tests.browser.test_work_list import cell, texts
from tests.servers import ROOT, until

SHOWN_WITH_LABEL = """return [...document.querySelectorAll(`${arguments[1]} :is(button, label)`)]
  .filter((e) => e.checkVisibility() && !e.disabled)
  .filter((e) => e.textContent.split(":")[0] === arguments[0])"""


class Demo:
    """`says` reads on in the text. Only what it has just read in bold can be pressed."""

    def __init__(self, page):
        manual = (ROOT / "docs" / "page.md").read_text(encoding="utf-8")
        steps = re.search(r"^1\. .*?(?=\n\n)", manual, re.DOTALL | re.MULTILINE)[0]
        self.page, self.unread = page, " ".join(re.sub(r"(?m)^\d+\. ", "", steps).split())
        self.labels = []

    def says(self, words):
        assert not self.labels, "every button that the text names is pressed"
        assert self.unread[: len(words)] == words
        self.unread = self.unread[len(words) :].lstrip()
        self.labels = re.findall(r"\*\*(.+?)\*\*", words)

    def press(self, within="body"):
        label = self.labels.pop(0)
        (control,) = until(lambda: self.page.js(SHOWN_WITH_LABEL, label, within))
        control.click()
        self.page.idle()

    def does(self, words):
        self.says(words)
        while self.labels:
            self.press()

    def save(self, name):
        self.page.type("#scenario-name", name)
        self.page.click("#scenario-save")
        self.page.shows("#scenario-list", name)


def ranking(page):
    results = page.state("result.results")
    return sorted(results, key=lambda name: results[name]["score"])


def evaluations(page):
    return page.state("result.results.iga.evaluations") / page.state(
        "result.results.ga.evaluations"
    )


def test_the_demo(page):
    demo = Demo(page)
    compare_the_algorithms(demo, page)
    open_the_site(demo, page)
    choose_a_budget(demo, page)
    take_it_away(demo, page)
    assert (demo.unread, demo.labels) == ("", [])


def compare_the_algorithms(demo, page):
    demo.says("The page opens on a book warehouse with 30 goods to put away.")
    page.shows("#task-summary", "Book warehouse (made up)\n30 goods")
    demo.says("The IGA beats the GA, and the best plan beats both.")
    page.shows("#verdict", "The IGA beats the GA")
    assert ranking(page) == ["best", "iga", "ga"]
    assert evaluations(page) > 2

    demo.says("Drag one rack, and the others turn with it.")
    eye = "plot.layout.scene?.camera.eye"
    before = until(lambda: page.plot("rack-best", eye))
    drag = ActionChains(page.driver).click_and_hold(page.one("#rack-ga canvas"))
    drag.move_by_offset(40, 0).pause(0.2).move_by_offset(40, 10).pause(0.2).release().perform()
    until(lambda: before != page.plot("rack-best", eye) == page.plot("rack-iga", eye))

    demo.does("Tick **Equal effort** and press **Run**.")
    demo.says("Now the GA is ahead: the IGA's lead came from making more evaluations.")
    page.shows("#verdict", "The GA beats the IGA")
    assert 0.95 < evaluations(page) < 1.05
    demo.says("The best plan still beats both.")
    assert ranking(page) == ["best", "ga", "iga"]


def open_the_site(demo, page):
    demo.does("Click **Stocked site**: a nearly full rack with its own bin codes, and a delivery.")
    page.shows("#task-summary", "(made up)")
    page.shows("#task-fill", "88 % full")
    assert {
        bool(re.fullmatch(r"[ABC]-[LR]-\d\d-\d", good["location"]))
        for good in page.state("inputs.goods")
    } == {True, False}
    demo.says("The headline says what 40 moves save and in how many days they pay back.")
    headline = r"40 moves cut crane time by \d+ % and pay back in \d+ days\."
    until(lambda: re.fullmatch(headline, page.text("#verdict")))

    def area():
        return max(rack.rect["width"] * rack.rect["height"] for rack in page.all("#plan .rack"))

    usual = area()
    demo.does("Press **Present** for larger racks, and Esc to leave.")
    until(lambda: area() > 1.4 * usual)
    page.press(Keys.ESCAPE)
    until(lambda: not page.all(".presenting"))

    demo.does("Under **Scenarios**,")
    demo.says('type the name "40 moves" and press **Save current**.')
    page.type("#scenario-name", "40 moves")
    demo.press()
    page.shows("#scenario-list", "40 moves")


def choose_a_budget(demo, page):
    demo.does("Under **Studies**,")
    demo.says("press **Run study** beside *How many moves?*")
    page.shows("#moves-card h2", "How many moves?")
    demo.press("#moves-card")
    demo.says("The first moves gain the most.")
    rows = page.state("studies.moves.rows")
    a_move = [
        (b["gain_percent"] - a["gain_percent"]) / (b["moves"] - a["moves"])
        for a, b in pairwise(rows)
    ]
    assert a_move[0] == max(a_move) > 5 * a_move[-1]

    demo.says("Click **Take** beside 15 moves,")
    demo.press(f"#moves-table tbody tr:nth-child({[row['moves'] for row in rows].index(15) + 1})")
    page.shows("#moves-table .picked td", "15")
    demo.does("then **Run**, which proves how close to the best 15 they are.")
    page.shows("#verdict-details", "of what any 15 can")

    demo.does('Under **Scenarios**, save that as "15 moves".')
    demo.save("15 moves")
    demo.says("The two are compared, and 40 moves score better.")
    until(lambda: re.search(r"“40 moves” scores [\d.]+ better", page.text("#panel-scenarios")))

    demo.does("Under **Cranes**, press **Run backtest**.")
    demo.says("Planned on the earlier orders, the saving holds on the later ones.")
    kept = until(
        lambda: re.search(r"(\d+) % of the [\d.]+ s that it promised", page.text("#backtest-card"))
    )
    assert int(kept[1]) >= 80


def take_it_away(demo, page):
    demo.does("Under **Work list**, click the first step: its bin is ringed on the aisle faces.")
    page.shows("#work-summary", "15 moves")
    page.click(cell(0, "id"))
    target = f"{page.text(cell(0, 'to'))}: {page.text(cell(0, 'id'))}"
    until(lambda: target in texts(page, "#work-faces .selected title"))
    demo.says("Tick it off.")
    page.click(f"{cell(0, 'done')} input")

    demo.does("Press **Report**,")
    demo.says("type a title and press **Download**.")
    page.type("#report-title", "Spring re-slot")
    demo.press("#report-form")
    demo.says("The file has the recommendation, the backtest, the two scenarios, the study")
    demo.says("and the work list.")
    report = page.downloads / "rackplan-report.html"
    text = until(report.exists) and report.read_text(encoding="utf-8").partition("<script>")[0]
    parts = ["<h1>Spring re-slot", page.text("#verdict"), "<h2>Backtest", "<h2>Scenarios: "]
    parts += ["<h2>How many moves?", "<h2>Work list", " checked>"]
    assert sorted(parts, key=text.index) == parts
    assert "orders.csv" in text
    assert "other inputs" not in text

    demo.does("Press **Accept plan**.")
    demo.says("The delivery is now stock, and the list keeps its tick, even after a reload.")
    page.shows("#work-choice", "Accepted")
    page.idle()
    page.reload()
    page.shows("#work-count", "1 of 35 done")
    assert all(good["location"] for good in page.state("inputs.goods"))
