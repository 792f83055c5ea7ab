"""On every sample, the figures that a reader can subtract agree, wherever they are shown."""

import html
import re
from decimal import Decimal

import pytest

from components.jobs.dispatch import perform
from components.report.documents import Cover, report
from components.samples.catalogue import SAMPLES, sample_step
from components.text import cranes
from components.text.details import details
from components.text.headline import headline
from components.text.key_figures import key_figures
from components.text.plan_tables import compact_table, today_table
from components.text.plans import proposal, rack_caption
from components.text.putaway import rules_table
from components.text.studies import study_text_table
from components.text.work_list import Work
from solver.files.scenarios.inputs_data import with_changes
from solver.files.scenarios.scenario import scenario_from_data
from solver.text.moves import verdict

CASES = {name: (name, {}) for name in SAMPLES} | {
    "site with a cost": ("site", {"crane_cost": 55, "currency": "EUR"}),
    "flow with a cost": ("flow", {"crane_cost": 55, "currency": "EUR"}),
    "site with 40 moves": ("site", {"max_moves": 40, "weights-dispersion": 1}),
    "site with 1 move": ("site", {"max_moves": 1, "count_putaways": False}),
}
NUMBER = r"\d[\d,]*(?:\.\d+)?"
TIME, HOURS = "Crane time per retrieval (s)", "Crane hours per week"


def performed(case, kind):
    """As the page gets it."""
    sample, changes = CASES[case]
    step = sample_step(sample)
    inputs = with_changes(step["changes"], changes | {"settings-effort": 0.1})
    request = {"kind": kind, "inputs": inputs, "order_lines": step["orderLines"]}
    request["movements"] = step["movements"]
    return perform(lambda _: None, request, lambda: False)


@pytest.fixture(scope="module")
def scenarios():
    return {case: scenario_from_data(performed(case, "run")) for case in CASES}


@pytest.fixture(params=CASES)
def scenario(request, scenarios):
    return scenarios[request.param]


def number(text):
    return Decimal(text.replace(",", "").replace("−", "-"))


def half_digit(value):
    return Decimal(5).scaleb(value.as_tuple().exponent - 1)


def table_of(scenario):
    return {label: cells for label, *cells in today_table(scenario).rows}


def report_text(scenario, *studies):
    document = report(scenario, [("Work list", Work(proposal(scenario)))], Cover(), studies)
    body = document.partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub(r"<script.*?</script>|<[^>]+>", " ", body)).split())


def all_text(scenario):
    """The headline, the details, the command line's summary and the whole report."""
    result = proposal(scenario)
    summary = verdict(result)
    parts = [*headline(scenario), *(text for one in details(scenario) for text in one.paragraphs)]
    parts += [summary.headline, *summary.details] if summary else []
    return " ".join([*parts, report_text(scenario)])


def test_every_change_is_the_difference_of_its_row(scenario):
    table = table_of(scenario)
    assert TIME in table
    for today, *rest in table.values():
        assert not rest or number(rest[0]) - number(today) == number(rest[1])
    assert all(table[label] == cells for label, *cells in compact_table(scenario).rows)


def test_cards_captions_and_the_cranes_tab_repeat_the_table(scenario):
    table = table_of(scenario)
    rows = {(cells[0], cell.lstrip("+−")) for cells in table.values() for cell in cells}
    cards = [card for card in key_figures(scenario) if re.search("retrieval|week| m$", str(card))]
    assert cards
    for card in cards:
        value, note = (re.search(NUMBER, text) for text in (card.value, card.note))
        assert ((note or value)[0], value[0]) in rows

    assert rack_caption(scenario, "today") == f"{table[TIME][0]} s per retrieval"
    assert rack_caption(scenario, "best") == f"{table[TIME][:2][-1]} s per retrieval"
    figures = cranes.figures_of(scenario.inputs.problem, cranes.compared_plans(scenario))
    for label, *cells in cranes.crane_table(scenario, figures).rows[:2]:
        assert cells[: len(figures)] == table[label][: len(figures)]


def test_every_sentence_quotes_the_table(scenario):
    table, text = table_of(scenario), all_text(scenario)
    capacity = next(cells for label, cells in table.items() if label.startswith("Retrievals"))

    def quoted(pattern):
        return set(re.findall(pattern.replace("N", f"({NUMBER})"), text))

    assert quoted("can serve N retrievals") == {capacity[:2][-1]}
    if scenario.inputs.problem.operation == "flow":
        assert not quoted("crane time by N %") | quoted("N s less") | quoted("pay back within N")
        return
    today, planned, change = table[TIME]
    assert quoted(r"That is N s \w+ per retrieval \(N s [a-z ]+, N s planned") == {
        (change[1:], today, planned)
    }
    assert quoted("or N crane hours per week") == (
        {table[HOURS][2][1:]} if HOURS in table else set()
    )
    (percent,) = map(number, quoted("crane time (?:rises )?by N %"))
    saved, base = abs(number(change)), number(today)
    assert abs(percent - 100 * saved / base) <= half_digit(percent) + 100 * half_digit(saved) / base


@pytest.mark.parametrize("case", [case for case in CASES if case.startswith("site")])
def test_there_is_one_payback_and_it_follows_from_the_hours(scenarios, case):
    scenario = scenarios[case]
    text, saved = all_text(scenario), -number(table_of(scenario)[HOURS][2])
    (days,) = set(re.findall(r"back within (\d+ days?)", text))
    ((amount, unit),) = set(re.findall(rf"The moves? takes? ({NUMBER}) (s|min|h)\b", text))
    assert (days, f"{amount} {unit} of moves") in [card[::2] for card in key_figures(scenario)]
    assert f": {amount} {unit} " in Work(proposal(scenario)).summary
    hours = float(amount) / {"s": 3600, "min": 60, "h": 1}[unit]
    computed = 7 * hours / float(saved)
    assert 0.95 * computed <= int(days.split()[0]) < 1.05 * computed + 1


def test_the_money_follows_from_the_hours(scenarios):
    scenario = scenarios["site with a cost"]
    text, weekly = all_text(scenario), -float(number(table_of(scenario)[HOURS][2]))
    (money,) = set(re.findall(rf"({NUMBER}) EUR\s+(?:saved )?per year", text))
    (yearly,) = set(re.findall(rf"({NUMBER}) crane hours per year", text))
    assert float(number(yearly)) == pytest.approx(52 * weekly, rel=0.005)
    assert float(number(money)) == pytest.approx(55 * 52 * weekly, rel=0.005)


def test_the_study_of_moves_tells_the_headlines_story_for_the_same_plan(scenarios):
    study, scenario = performed("site", "moves"), scenarios["site"]
    index = [row["budget"] for row in study["rows"]].index("auto")
    moves, percent, takes, payback, _ = study_text_table(study).rows[index]
    answer, support = headline(scenario)
    assert answer.startswith(moves.replace(" (auto)", " moves"))
    assert answer.endswith(f"by {percent}.")
    assert f"take {takes} and pay back within {payback}," in support


def test_the_algorithms_headline_follows_from_their_table(scenarios):
    books, shown = scenarios["books"], ("ga", "iga")
    _, ga, iga, _ = compact_table(books, shown).rows[0]
    percent = 100 * (1 - number(iga) / number(ga))
    assert f"needs {percent:.0f} % less crane travel" in headline(books, shown).answer
    assert [rack_caption(books, name, shown) for name in shown] == [
        f"{ga} s travel",
        f"{iga} s travel",
    ]


def test_the_growth_is_the_same_on_the_card_in_the_report_and_on_the_cranes_tab(scenarios):
    scenario = scenarios["site"]
    (card,) = [card for card in key_figures(scenario) if "busiest hour" in card.label]
    text = f"{all_text(scenario)} {cranes.condition_in_words(scenario)}"
    by_hour = re.findall(rf"({NUMBER} ×) the (?:orders of the )?busiest hour", text)
    (by_day,) = set(re.findall(rf"({NUMBER} ×) the rate of the busiest day", text))
    assert set(by_hour) == {card.value}
    assert card.note.endswith(f"busiest day: {by_day}")
    today, planned, _ = map(number, table_of(scenario)["Retrievals per hour, incl. put-aways"])
    growth_today, growth = (number(re.search(NUMBER, text)[0]) for text in (card.note, card.value))
    # Each growth is rounded down to one decimal.
    step = Decimal("0.1")
    assert growth / (growth_today + step) < planned / today < (growth + step) / growth_today


def test_the_report_on_a_put_away_rule_takes_every_figure_from_the_studys_table(scenarios):
    study = performed("flow with a cost", "putaway")
    text = report_text(scenarios["flow with a cost"], study)
    rows = {row[0]: row[1:] for row in rules_table(study).rows}
    travel, _, hours, load = rows["Closest open bin"]
    _, change, hours_after, load_after = rows["Classes by stay"]
    saved = number(hours) - number(hours_after)
    assert text.startswith("Decision requested Approve a put-away rule with classes")
    assert f"{change} less crane travel {travel} s with closest" in text
    assert f"{saved} h less crane time per week {hours} h with closest" in text
    assert f"by {change} against the closest open bin, or {saved} crane hours per week" in text
    assert f"{load_after} crane load in the busiest hour {load} with closest" in text
    assert f"About {52 * saved:,.0f} crane hours per year" in text
    (money,) = re.findall(rf"({NUMBER}) EUR saved per year", text)
    assert number(money) == pytest.approx(55 * 52 * saved, rel=Decimal("0.005"))
    assert "per retrieval" not in text, "the figures of today’s layout have another baseline"


@pytest.mark.parametrize("change", [{"too_short": True}, {"recommended": "closest"}])
def test_no_approval_is_asked_for_a_rule_that_is_not_shown_to_be_better(scenarios, change):
    text = report_text(scenarios["flow"], performed("flow", "putaway") | change)
    assert text.startswith("Recommendation Keep the present put-away rule.")
    assert not re.search("per year|Approved by", text)
