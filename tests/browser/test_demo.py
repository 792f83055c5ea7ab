"""The five-minute demo of docs/demo.md, word for word."""

import html
import re

import numpy as np
from selenium.webdriver import ActionChains, Keys

from tests.servers import ROOT, until

VISIBLE_WITH_LABEL = """const [label, within] = arguments;
  const controls = "button, label, summary, .dash-dropdown-option";
  return [...document.querySelectorAll(`${within} :is(${controls})`)].filter((one) =>
    one.checkVisibility({ visibilityProperty: true }) && !one.disabled
    && one.innerText.trim() === label && !one.querySelector(controls))"""


class Demo:
    """`says` reads on in the text. Only what it has just read in bold can be clicked."""

    def __init__(self, page):
        manual = (ROOT / "docs" / "demo.md").read_text(encoding="utf-8")
        steps = re.findall(r"^\d+\. (.*(?:\n +.*)*)", manual, re.MULTILINE)
        self.page, self.unread, self.labels = page, " ".join(" ".join(steps).split()), []

    def says(self, words):
        assert not self.labels, "every control that the text names is clicked"
        assert self.unread[: len(words)] == words
        self.unread = self.unread[len(words) :].lstrip()
        self.labels = re.findall(r"\*\*(.+?)\*\*", words)

    def click(self, within="body"):
        page, label = self.page, self.labels.pop(0)
        (control,) = page.wait(lambda: page.js(VISIBLE_WITH_LABEL, label, within), f"No {label}")
        page.js("arguments[0].scrollIntoView({block: 'center'})", control)
        control.click()
        page.idle()

    def does(self, words):
        self.says(words)
        while self.labels:
            self.click()


def test_the_demo(no_triangles, page):
    demo = Demo(page)
    compare_the_algorithms(demo, page)
    size_a_rack(demo, page)
    find_a_put_away_rule(demo, page)
    plan_the_moves(demo, page)
    watch_the_cranes(demo, page)
    assert (demo.unread, demo.labels) == ("", [])


def ranking(page):
    results = page.state("result.results")
    return sorted(results, key=lambda name: results[name]["score"])


def effort_ratio(page):
    iga, ga = (page.state(f"result.results.{name}.evaluations") for name in ("iga", "ga"))
    return iga / ga


def shows_plans(page, left, right):
    until(lambda: (page.text("#plan-left"), page.text("#plan-right")) == (left, right))


def turn(page, dragged, other):
    eye = "plot.layout.scene?.camera.eye"
    before = until(lambda: page.plot(other, eye))
    drag = ActionChains(page.driver).click_and_hold(page.one(f"#{dragged} canvas"))
    drag.move_by_offset(40, 0).move_by_offset(40, 10).release().perform()
    until(lambda: before != page.plot(other, eye) == page.plot(dragged, eye))


def compare_the_algorithms(demo, page):
    demo.says("The page opens on a book warehouse with 30 SKUs to put away.")
    page.shows("#task-summary", "Book warehouse")
    page.shows("#task-summary", "30 SKUs")
    demo.says("The left rack is the plan of a plain genetic algorithm (GA),")
    demo.says("and the right rack is that of an improved one (IGA). Each colour is a category.")
    shows_plans(page, "GA", "IGA")
    page.shows("#colour-by", "Category")
    demo.says("The headline says how much less crane travel the IGA's plan needs.")
    until(lambda: re.search(r"\(IGA\) needs \d+ % less crane travel", page.text("#verdict")))

    demo.says("Drag one rack, and the other turns with it.")
    turn(page, "rack-left", "rack-right")

    demo.says("The IGA also tries many more plans.")
    assert effort_ratio(page) > 5
    demo.does("Under **Advanced**, tick **Equal effort** and press **Run**.")
    demo.says("With the same number of tries, the GA is ahead.")
    page.shows("#verdict", "the plain algorithm (GA)")
    page.shows("#verdict-details", "Both try the same number of plans")

    demo.does("Click the title **IGA** and choose **Best plan**.")
    demo.says("It comes from a third search, and beats both. A site would use this plan.")
    shows_plans(page, "GA", "Best plan")
    assert ranking(page) == ["best", "ga", "iga"]
    until(lambda: re.search("the best plan (needs|scores).* than the GA", page.text("#verdict")))


def size_a_rack(demo, page):
    demo.does("Under **Sizing**,")
    demo.says("enter 12000 places, 180 loads in and out per hour, and a height of 30 m.")
    need = {"places": 12000, "inbound_per_hour": 180, "outbound_per_hour": 180, "max_height": 30}
    for name, number in need.items():
        page.type(f"#sizing-{name}", number)
    demo.does("Press **Size the rack**.")
    demo.says("It needs six aisles, and the page says why five will not do.")
    page.shows("#sizing-finding", "You need 6 ")
    page.shows("#sizing-reasons", "The best design has 5 ")


def find_a_put_away_rule(demo, page):
    demo.does("Go back to **Plan**. Under **Samples**, choose **Drinks bottler (made up)**.")
    demo.says("Its pallets take any free bin, so the answer is a put-away rule.")
    demo.says("Classes by length of stay need less crane travel than the closest open bin")
    demo.says("and than ABC by picks, on days that they did not learn from.")
    page.shows("#rule-finding", "Classes by length of stay cut crane travel")
    travel = {row["rule"]: row["travel_s"] for row in page.state("studies.putaway.rows")}
    assert travel["classes"] < min(travel["closest"], travel["abc"])
    demo.says("The chart gives each crane's load in its busiest hour.")
    loads = page.state("studies.putaway.busiest_hour_by_crane.classes")
    until(lambda: page.plot("rule-cranes", "plot.data[1]?.y") == loads)
    demo.does("Click **Use this rule**,")
    demo.says("and each SKU and each bin has its class.")
    page.shows("#rule-status", "The rule is in use")
    assert all(row["class"] for row in page.state("inputs.goods"))


def plan_the_moves(demo, page):
    demo.does("Under **Samples**, choose **Grocery wholesaler (made up)**.")
    page.shows("#verdict", "should cut this warehouse’s crane time")
    demo.does("Fast movers are large and red. **Side** adds up all aisles.")
    demo.says("Today the busy bins are scattered,")
    demo.says("and in the best plan they are next to the I/O point.")
    shows_plans(page, "Today", "Best plan")

    def share_of_the_first_rows(side):
        shares = page.plot(f"rack-{side}", "plot.data[0].z?.[0]?.length === 14 && plot.data[0].z")
        return np.nansum(np.array(shares, dtype=float)[:, :4]) if shares else np.nan

    until(lambda: share_of_the_first_rows("left") < 50 < share_of_the_first_rows("right"))
    demo.says(
        "The cards give the crane hours saved per week, the payback, and how far orders can grow."
    )
    for words in ("less crane time per week", "to pay back", "over the busiest hour"):
        page.shows("#key-figures", words)

    demo.does("Under **Savings**,")
    demo.says("enter 55 as the cost per crane hour and € as the currency,")
    page.type("#crane_cost", 55)
    page.type("#currency", "€")
    page.idle()
    demo.does("and press **Run**.")
    demo.says("A card gives the saving per year.")
    until(lambda: re.search(r"€[\d,]+saved per year", page.text("#key-figures")))
    headline, moves = page.text("#verdict"), re.match(r"\d+ moves", page.text("#verdict"))[0]

    demo.does("**Work list** has the steps for the crew, in order.")
    page.shows("#work-summary", moves)
    page.shows('#work-grid [row-index="0"] [col-id="step"]', "1")

    demo.does("Press **Report**,")
    demo.says("then **Download**.")
    demo.click("#report-form")
    demo.says("The first page of the file asks the board to approve these moves,")
    demo.says("and gives their cost, their saving and the assumptions.")
    report = page.downloads / "rackplan-report.html"
    until(report.exists)
    body = html.unescape(report.read_text(encoding="utf-8")).partition('id="first-page"')[2]
    first_page = body.partition("</section>")[0]
    for words in (f"Approve {moves}", headline, "costs €", "saved per year", "What was assumed"):
        assert words in first_page


def watch_the_cranes(demo, page):
    def counters(name):
        script = "return [...document.querySelectorAll(arguments[0])].map((one) => one.textContent)"
        texts = page.js(script, f".aisle-view tr.{name} td:last-child")
        return [int(text.replace(",", "") or 0) for text in texts]

    demo.does("Under **Cranes**, click **Test it on later orders**.")
    demo.says("It plans on the earlier orders only, and the saving holds on the later ones.")
    page.shows("#backtest-finding", "the plan saves")
    saving = page.state("studies.backtest.savings[rackplan.state.studies.backtest.reference]")
    assert saving["realised_s"] >= saving["expected_s"] > 0

    whole_day = until(lambda: counters("loads"))[0]
    demo.does("Press **Present**, then **Play**.")
    demo.says("All cranes work through the busiest day,")
    until(lambda: 0 < counters("loads")[0] < whole_day)
    page.shows("#playback-note", "busiest")
    demo.says("with today's layout on the left and the best plan on the right.")
    left, right = page.all(".presenting .aisle-view")
    assert (left.text[:5], right.text[:9]) == ("Today", "Best plan")
    assert left.rect["x"] < right.rect["x"]
    demo.says("Turn the view while they work.")
    turn(page, "playback-rack-0", "playback-rack-1")
    page.shows("#playback-play", "Pause")

    demo.says("Drag the time to the late afternoon, and set the speed to 1500 ×.")
    slider = page.one("#playback-time")
    late = round(0.38 * slider.rect["width"])
    ActionChains(page.driver).move_to_element_with_offset(slider, late, 0).click().perform()
    page.shows("#playback-clock", "15:")
    page.one("#playback-speed").send_keys(Keys.END)
    page.shows("#playback-speed :checked", "1500 ×")
    demo.says("When the day ends, the cranes have served the same number of loads under both")
    demo.says("layouts, and have travelled fewer metres under the best plan.")
    page.shows("#playback-play", "Play")
    assert counters("loads") == [whole_day, whole_day]
    today, planned = counters("metres")
    assert 0 < planned < today
