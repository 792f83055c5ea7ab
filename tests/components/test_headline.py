"""The headline, the key figures and the tables, on plans small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from components.panels.plan.answer import answer as page_answer
from components.text import algorithms
from components.text.decision import decision
from components.text.details import details, search_section
from components.text.headline import headline
from components.text.key_figures import KeyFigure, key_figures
from components.text.plan_tables import compact_table, today_table
from components.text.scenarios import compared_in_words
from solver import Good, Problem, Rack
from solver.algorithms.settings import Inputs
from solver.files.scenarios.scenario import Scenario
from solver.model.bin_codes.codes import BinCodes
from solver.planning.result import Result

# One face of one level, where the crane takes r + 1 seconds to row r.
RACK = Rack(1, 10, 1, speed_up=1)


def rows(*numbers):
    return np.array(numbers, dtype=np.int32) - 1


def scenario_with(problem, **plans):
    results = {
        name: Result(problem, name, **{"evaluations": 10, "seconds": 1.0} | fields)
        for name, fields in plans.items()
    }
    return Scenario(Inputs(problem), results)


def by_label(table):
    return {row[0]: dict(zip(table.headers[1:], row[1:], strict=True)) for row in table.rows}


@pytest.fixture
def inbound():
    return Problem([Good("A", 6, 1, "x"), Good("B", 3, 1, "y"), Good("C", 1, 1, "x")], RACK)


@pytest.fixture
def stock():
    goods = [Good("A", 30, locations=[(1, 10, 1)]), Good("B", 10, locations=[(1, 2, 1)])]
    return Problem(goods, RACK, max_moves=1, period_days=7)


def moved(problem):
    """A goes from row 10 to row 1."""
    return scenario_with(problem, best={"plan": rows(1, 2), "before": rows(10, 2)})


def told(scenario, shown=()):
    sections = details(scenario, shown)
    lines = [text for one in sections for text in (one.title, *one.paragraphs, one.note)]
    return " ".join([*headline(scenario, shown), *lines])


def test_a_move_is_told_in_hours_money_payback_and_capacity(stock):
    busy = replace(stock, period_days=0.07, crane_cost=50, currency="€")
    # Travel falls from (30 x 11 + 10 x 3) / 40 = 9 s to 2.25 s, and the cycle from 28 to 14.5 s.
    # A week has 4,000 retrievals, so that is 15 h. The move takes 11 + 9 + 2 + 10 s.
    assert key_figures(moved(busy)) == [
        KeyFigure("15.0 h", "less crane time per week", "31.1 h today"),
        KeyFigure("€39,000", "saved per year", "at €50 per crane hour"),
        KeyFigure("1 day", "to pay back", "32 s of moves"),
        KeyFigure("248", "retrievals per hour", "excl. put-aways (today: 129)"),
    ]
    assert headline(moved(busy)) == (
        "1 move would cut this warehouse’s crane time by 48 %.",
        "The move takes 32 s and pays back within 1 day, if SKUs keep their bins. "
        "The saving is untested, because there are no order lines.",
    )
    assert by_label(compact_table(moved(busy))) == {
        "Crane time per retrieval (s)": {"Today": "28.0", "Best plan": "14.5", "Change": "−13.5"},
        "Retrievals per hour, excl. put-aways": {
            "Today": "129",
            "Best plan": "248",
            "Change": "+119",
        },
    }
    asked = decision(moved(busy))
    assert (asked.request, asked.needs_approval) == ("Approve 1 move.", True)
    assert "780 crane hours per year" in asked.saving


def test_counting_put_aways_doubles_the_hours_and_halves_the_capacity(stock):
    table = by_label(today_table(moved(replace(stock, period_days=0.07, count_putaways=True))))
    assert table["Crane hours per week"]["Change"] == "−30.0"
    assert table["Retrievals per hour, incl. put-aways"]["Best plan"] == "124"


def test_under_flow_no_saving_is_claimed_and_the_study_is_named(stock):
    scenario = moved(replace(stock, operation="flow", crane_cost=50))
    answer, support = headline(scenario)
    assert "will not pay" in answer
    assert "put-away study" in support
    assert [one.value for one in key_figures(scenario)] == ["28.0 s", "129", "No payback"]
    assert not decision(scenario).needs_approval
    assert "per year" not in told(scenario)
    assert compact_table(scenario).headers == ["", "Today", "Best plan"]
    assert "Best plan" in str(page_answer(scenario, ("today", "best"))["comparison"])


def test_under_flow_no_crane_time_is_given_for_stock_without_bins(inbound):
    problem = replace(inbound, operation="flow", period_days=7)
    scenario = scenario_with(problem, best={"plan": rows(1, 2, 3)})
    assert headline(scenario).answer.startswith("Moves will not pay")
    assert [one.value for one in key_figures(scenario)] == ["3", "10", "No payback"]


def test_without_demand_no_payback_is_quoted(stock):
    scenario = moved(replace(stock, goods=[replace(good, turnover=None) for good in stock.goods]))
    assert "no saving or payback" in headline(scenario).support
    assert "pay back" not in str([headline(scenario), key_figures(scenario)])


def test_thin_demand_and_the_half_life_are_named(stock):
    goods = [replace(good, turnover=count) for good, count in zip(stock.goods, (3, 1), strict=True)]
    lines = pd.DataFrame({"id": [*"ABAA"], "time": pd.date_range("2026-03-02", periods=4)})
    scenario = moved(replace(stock, goods=goods, order_lines=lines, half_life=7))
    assert "demand is thin" in headline(scenario).support
    assert "only 4 days" in headline(scenario).support
    assert "half-life of 7 days" in told(scenario)
    assert "past order lines" in told(scenario)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_moves": "auto"}, "No move pays in this warehouse"),
        ({"max_moves": "auto", "period_days": None}, "Enter the period"),
        ({"max_moves": "auto", "operation": "flow"}, "Moves will not pay"),
        ({"max_moves": 0}, "no moves are allowed"),
    ],
)
def test_a_plan_without_moves_says_why(stock, changes, words):
    scenario = scenario_with(replace(stock, **changes), best={"plan": rows(10, 2)})
    assert words in " ".join(headline(scenario))
    assert not decision(scenario).needs_approval
    assert compact_table(scenario).headers == ["", "Today"]


@pytest.mark.parametrize("new_row", [1, 3])
def test_that_no_move_pays_is_also_said_beside_inbound_loads(stock, new_row):
    both = replace(stock, goods=[*stock.goods, Good("C", 10)], max_moves="auto")
    scenario = scenario_with(both, best={"plan": rows(10, 2, new_row)})
    answer, support = headline(scenario)
    # Row 1 is the closest open bin, so with it the plan differs in nothing from today.
    assert "No move pays in this warehouse" in (answer if new_row == 1 else support)
    assert decision(scenario).request == "Approve the planned bins for 1 inbound load."
    assert "crane time" in key_figures(scenario)[0].label


def test_a_plan_that_groups_shows_its_gain_beside_its_drawback(inbound):
    scenario = scenario_with(inbound, best={"plan": rows(1, 3, 2)})
    assert "groups the categories better, but increases travel" in headline(scenario).answer
    assert key_figures(scenario)[:2] == [
        KeyFigure("0.34 m", "less category spread", "0.67 m with closest open bins"),
        KeyFigure("0.40 s", "more crane time per retrieval", "15.00 s with closest open bins"),
    ]


def test_moves_beside_inbound_loads_are_measured_against_today(stock):
    both = replace(stock, goods=[*stock.goods, Good("C", 10)])
    scenario = scenario_with(both, best={"plan": rows(1, 2, 3), "before": rows(10, 2, 3)})
    # Today C goes to row 1: travel is (30 x 11 + 10 x 3 + 10 x 2) / 50 = 7.6 s, and then 2.6 s.
    assert compact_table(scenario).rows[0][1:] == ["25.2", "15.2", "−10.0"]
    assert headline(scenario).answer.endswith("crane time by 40 %.")


def test_ga_against_iga_leads_when_both_are_shown(inbound):
    def lines(ga, iga, shown=("ga", "iga")):
        plans = {"ga": {"plan": ga}, "iga": {"plan": iga, "evaluations": 160}}
        return " ".join(headline(scenario_with(inbound, **plans), shown))

    # Travel is 2.7 s per retrieval with `good`, and 2.9 s with rows 2, 1 and 4.
    good, fair, bad = rows(1, 3, 2), rows(2, 1, 6), rows(10, 9, 1)
    assert "(IGA) needs 6.9 % less crane travel than the GA" in lines(rows(2, 1, 4), good)
    assert "16 times as many plans as the plain one (GA)" in lines(fair, good)
    assert "(GA) needs" in lines(good, fair)
    assert "tie" in lines(good, good)
    assert "Both are worse than the closest open bin" in lines(bad, bad)
    assert "than the GA" not in lines(fair, good, ("today", "iga"))


def test_the_proof_is_one_level_down_and_about_the_search(stock):
    bound = stock.objective.score_of(rows(1, 2))
    plans = {"plan": rows(1, 2), "before": rows(10, 2), "lower_bound": bound}
    scenario = scenario_with(stock, best=plans)
    assert "possible in 1 move. This proof is about the search" in told(scenario)
    assert "possible" not in str([headline(scenario), key_figures(scenario)])


def test_a_layout_that_nobody_searched_is_not_called_optimal(stock):
    still = replace(stock, max_moves=0)
    bound = still.objective.score_of(still.loads.home)
    text = told(scenario_with(still, best={"plan": still.loads.home, "lower_bound": bound}))
    assert "optim" not in text
    assert "proven" not in text


def test_the_random_score_is_the_measured_one(inbound):
    scenario = scenario_with(inbound, best={"plan": rows(1, 2, 3)})
    random = inbound.objective.measures(rows(9, 5, 1))
    assert "random" not in algorithms.score_in_words(scenario)
    measured = algorithms.score_in_words(replace(scenario, baselines={"random": random}))
    assert f"score {inbound.objective.score(random):.2f} here" in measured


def test_a_saving_that_rests_on_unconfirmed_bins_or_assumed_facts_says_so(stock):
    codes = BinCodes.learn("A{row}", ["A1", "A2", "A10"])
    coded = moved(replace(stock, rack=replace(RACK, codes=codes)))
    assert "1 target bin is not in your files" in headline(coded).support
    assert "not in your files" not in told(moved(stock))
    assert decision(coded).request == "Approve 1 move."

    best = replace(coded.results["best"], lower_bound=coded.results["best"].score)
    unanswered = replace(coded, results={"best": best}, assumed=("bins_exist",))
    assert headline(unanswered).answer.endswith("%, if the target bins are free.")
    assert decision(unanswered).request == (
        "Check that 1 target bin exists and is empty. Then approve 1 move."
    )
    assert "not about future demand. It also assumes that the bins" in told(unanswered)

    assumed = replace(moved(stock), assumed=("crane",))
    assert "assumed" in headline(assumed).support
    assert all("crane" in figure.assumed for figure in key_figures(assumed))
    assert "Crane (assumed)" in told(assumed)
    assert "Bin size:" in told(assumed)
    assert not any(figure.assumed for figure in key_figures(moved(stock)))


def test_loads_that_do_not_fit_are_listed_with_their_reason():
    goods = [Good("busy", 90, loads=9), Good("slow", 3, loads=3)]
    problem = Problem(goods, RACK, place_what_fits=True)
    scenario = scenario_with(problem, best={"plan": problem.fitting_plan})
    assert "2 loads could not be placed" in headline(scenario).support
    assert details(scenario)[0].tables[0].rows == [["slow", "2", problem.unplaced[0].reason]]


def test_scenarios_are_compared_in_the_figures_of_their_own_pages(stock):
    still = scenario_with(replace(stock, max_moves=0), best={"plan": rows(10, 2)})
    sentence, tables = compared_in_words(replace(still, name="A"), replace(moved(stock), name="B"))
    table = by_label(tables[0][1])
    assert sentence.startswith("“B” scores")
    assert table["Crane time per retrieval (s)"] == {"A": "28.0", "B": "14.5", "Change": "−13.5"}
    assert table["Moves"]["Change"] == "+1"
    assert "Moves" not in by_label(compared_in_words(still, still)[1][0][1])


def test_the_headline_is_about_the_two_plans_on_show(inbound):
    scenario = scenario_with(
        inbound,
        ga={"plan": rows(4, 3, 2)},
        iga={"plan": rows(3, 2, 1)},
        best={"plan": rows(1, 2, 3)},
    )
    answer = headline(scenario, ("ga", "best")).answer
    assert answer.startswith("In this warehouse, the best plan needs")
    assert answer.endswith("less crane travel than the GA.")
    assert "the GA" in headline(scenario, ("today", "ga")).answer.replace("The", "the")


def test_a_stopped_search_is_never_presented_as_a_full_run(inbound):
    scenario = scenario_with(inbound, ga={"plan": rows(4, 3, 2)}, best={"plan": rows(1, 2, 3)})
    results = scenario.results | {"ga": replace(scenario.results["ga"], stopped=True)}
    search = search_section(replace(scenario, results=results))
    assert "stopped early for the GA" in search.paragraphs[0]
    assert {"GA (stopped)", "Best plan"} <= {*search.tables[0].headers}


def test_capacities_with_and_without_put_aways_do_not_share_a_row(stock):
    counting = replace(stock, count_putaways=True)
    _, tables = compared_in_words(moved(stock), moved(counting))
    capacities = [row for row in tables[0][1].rows if row[0].startswith("Retrievals per hour")]
    assert [row.count("–") for row in capacities] == [2, 2]
