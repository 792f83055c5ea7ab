"""The headline, the key figures and the tables, on plans small enough to work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from components.state.views import algorithms_for, stock_hides_changes, usual_view, view_for
from components.text import plan_tables
from components.text import plans as findings
from components.text.headline import headline
from components.text.key_figures import key_figures
from solver import Good, Problem, Rack
from solver.algorithms.settings import Inputs
from solver.files.samples import stocked_site
from solver.files.scenarios.scenario import Scenario
from solver.model.bin_codes.codes import BinCodes
from solver.planning.result import Result

# One face of one level, where the crane takes r + 1 seconds to row r.
RACK = Rack(1, 10, 1, speed_up=1)


def rows(*numbers):
    return np.array(numbers, dtype=np.int32) - 1


def scenario_with(problem, today=None, **plans):
    results = {
        name: Result(problem, name, **{"evaluations": 10, "seconds": 1.0} | fields)
        for name, fields in plans.items()
    }
    return Scenario(Inputs(problem), results, today=today)


def by_label(table):
    return {row[0]: dict(zip(table.headers[1:], row[1:], strict=True)) for row in table.rows}


@pytest.fixture
def delivery():
    return Problem([Good("A", 6, 1, "x"), Good("B", 3, 1, "y"), Good("C", 1, 1, "x")], RACK)


@pytest.fixture
def stock():
    goods = [Good("A", 30, locations=[(1, 10, 1)]), Good("B", 10, locations=[(1, 2, 1)])]
    return Problem(goods, RACK, max_moves=1, period_days=7)


def test_a_move_is_told_in_crane_time_and_payback(stock):
    scenario = scenario_with(stock, best={"plan": rows(1, 2), "before": rows(10, 2)})
    # Travel falls from (30 x 11 + 10 x 3) / 40 = 9 s to 2.25 s. The move takes 11 + 9 + 2 + 10 s.
    assert key_figures(scenario) == [
        ("14.5 s", "crane time per retrieval", "today 28.0 s"),
        ("248", "retrievals per hour", "today 129"),
        ("0.16 h", "crane time per week", "today 0.31 h"),
        ("1 day", "to pay back 32 s of moves", ""),
    ]
    assert headline(scenario).answer.startswith("1 move cuts crane time by 48 %")
    table = by_label(plan_tables.today_table(scenario))
    assert table["Travel (s)"] == {"Today": "9.00", "Proposed": "2.25", "Change": "−6.75 s"}
    assert table["Centre of gravity (m)"]["Change"] == findings.NOTHING


def test_the_headline_says_what_is_given_up_against_nearest_first(delivery):
    scenario = scenario_with(delivery, rows(1, 2, 3), best={"plan": rows(1, 3, 2)})
    assert headline(scenario) == (
        "Against nearest first, the best plan cuts category spread by 50 %.",
        ["The price is 0.20 s more travel each way and 3 % fewer retrievals per hour."],
    )


def test_the_key_figures_show_the_gain_beside_its_price(delivery):
    scenario = scenario_with(delivery, rows(1, 2, 3), best={"plan": rows(1, 3, 2)})
    assert key_figures(scenario) == [
        ("15.4 s", "crane time per retrieval", "nearest first 15.0 s"),
        ("234", "retrievals per hour", "nearest first 240"),
        ("0.33 m", "category spread", "nearest first 0.67 m"),
    ]


def test_moves_beside_a_delivery_give_the_figure_that_they_are_measured_against(stock):
    both = replace(stock, goods=[*stock.goods, Good("C", 10)])
    plans = {"plan": rows(1, 2, 3), "before": rows(10, 2, 3)}
    details = " ".join(headline(scenario_with(both, rows(10, 2, 1), best=plans)).details)
    # Travel is (30 x 11 + 10 x 3 + 10 x 4) / 50 = 8 s without the move, and 2.6 s with it.
    assert "saves 11 s a retrieval" in details
    assert "against the put-away alone, at 26.0 s per retrieval" in details


def test_only_a_few_changes_in_much_stock_are_shown_alone():
    small, large = stocked_site(300, delivery=5), stocked_site(1200)
    assert stock_hides_changes(replace(large, max_moves=50))
    assert not stock_hides_changes(replace(small, max_moves=50))
    assert not any(stock_hides_changes(replace(large, max_moves=n)) for n in (0, 900, "all"))


def test_ga_against_iga_leads_only_while_their_plans_are_of_use(delivery):
    def answer(ga, iga, view="compare"):
        plans = {"ga": {"plan": ga}, "iga": {"plan": iga}, "best": {"plan": rows(1, 3, 2)}}
        return headline(scenario_with(delivery, rows(1, 2, 3), **plans), view=view)

    good, fair, bad = rows(1, 3, 2), rows(2, 1, 4), rows(10, 9, 1)
    lead = 100 * (1 - delivery.objective.score_of(good) / delivery.objective.score_of(fair))
    assert answer(fair, good).answer.startswith(f"The IGA beats the GA by {lead:.1f} %")
    assert answer(good, fair).answer.startswith(f"The GA beats the IGA by {lead:.1f} %")
    assert "tie" in answer(good, good).answer
    assert answer(fair, good, "today").answer.startswith("Against nearest first")
    assert answer(bad, bad).answer.startswith("Against nearest first")
    assert answer(bad, bad).details[-1].endswith("Both do worse than nearest first.")


def test_a_layout_that_nobody_searched_is_not_called_optimal(stock):
    still = replace(stock, max_moves=0)
    bound = still.objective.score_of(still.loads.home)
    scenario = scenario_with(still, best={"plan": still.loads.home, "lower_bound": bound})
    caption = findings.plan_caption(scenario, scenario.results["best"])
    told = str([headline(scenario), key_figures(scenario), caption]).lower()
    assert "nothing was planned" in told
    assert "optim" not in told
    assert "proven" not in told
    gaps = by_label(plan_tables.comparison(scenario))["Above optimum, at most"]
    assert set(gaps.values()) == {findings.NOTHING}


def test_a_put_away_into_stock_is_measured_against_nearest_first(stock):
    task = replace(stock, goods=[*stock.goods, Good("C", 1)], max_moves=0)
    worst, fair, best = (rows(10, 2, row) for row in (9, 5, 1))
    score = task.objective.score_of
    proof = {"lower_bound": score(best) - 1e-6, "score_nearest": score(worst)}
    plans = {"ga": {"plan": worst}, "iga": {"plan": fair}, "best": {"plan": best} | proof}
    scenario = scenario_with(task, worst, **plans)
    ga, iga = (findings.plan_caption(scenario, scenario.results[name]) for name in ("ga", "iga"))
    # Row 5 is half way from row 9 to row 1, though only about 1 % above the optimum.
    assert iga.endswith("≥ 49 % of the possible gain")
    assert ga.endswith("no gain on nearest first")
    assert by_label(plan_tables.comparison(scenario))["Of the possible gain"]["IGA"] == "≥ 49 %"


def test_a_change_is_the_difference_of_the_figures_shown():
    problem = Problem([Good("A", 1), Good("B", 0.0086), Good("C", 0)], replace(RACK, speed_up=3))
    scenario = scenario_with(problem, rows(1, 2, 10), best={"plan": rows(1, 4, 10)})
    before, after = (
        problem.objective.terms(p).travel / 1.0086 for p in (rows(1, 2, 10), rows(1, 4, 10))
    )
    assert f"{after - before:.2f}" == "0.02"
    travel = by_label(plan_tables.today_table(scenario))["Travel (s)"]
    assert float(travel["Change"].removesuffix(" s")) == pytest.approx(
        float(travel["Proposed"]) - float(travel["Nearest first"])
    )
    assert travel["Change"] != "+0.02 s"


def test_every_plan_and_baseline_has_its_retrievals_an_hour(delivery):
    scenario = scenario_with(delivery, rows(1, 2, 3), ga={"plan": rows(3, 3, 3)})
    scenario = replace(scenario, baselines={"random": delivery.objective.measures(rows(9, 9, 9))})
    # Cycles of 30 s, 15 s and 18 s.
    rates = by_label(plan_tables.comparison(scenario))["Retrievals per hour"]
    assert rates == {"Random": "120", "Nearest first": "240", "GA": "200"}


def test_the_usual_view_and_what_it_runs(delivery, stock):
    def placing(count):
        return Problem([Good(str(n)) for n in range(count)])

    assert [*map(usual_view, (placing(200), placing(201), stock))] == ["compare", "today", "today"]
    assert view_for(delivery, "today", "compare") == "today"
    assert view_for(stock, "compare", "compare") == "today"
    assert algorithms_for(delivery, "today") == algorithms_for(stock, "compare") == ("best",)
    assert algorithms_for(replace(stock, max_moves="all"), "compare") == ("ga", "iga", "best")


def test_a_saving_that_rests_on_unconfirmed_bins_says_so(stock):
    def details(problem):
        moved = {"plan": rows(1, 2), "before": rows(10, 2)}
        return " ".join(headline(scenario_with(problem, best=moved)).details)

    codes = BinCodes.learn("A{row}", ["A1", "A2", "A10"])
    coded = replace(stock, rack=replace(RACK, codes=codes))
    assert "1 target bin is not in your files" in details(coded)
    assert "not in your files" not in details(stock)
