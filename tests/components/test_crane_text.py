"""What is said and drawn about the cranes."""

import json
from dataclasses import replace

import pytest

from components.figures.cranes import growth_figure, load_figure, work_figure
from components.report.crane_section import backtest_section, crane_section
from components.text import cranes as words
from components.text.backtest import backtest_table
from solver import Good, Problem, Rack, Weights, solve
from solver.algorithms.settings import Inputs
from solver.files.scenarios.scenario import Scenario
from solver.text.backtest import growth_in_words, limit_in_words, realised_in_words
from tests.solver.model.test_cranes import EXAMPLE, in_columns
from tests.solver.studies.test_backtest import WORKED, lines_of, run


def scenario_of(problem):
    return Scenario(Inputs(problem), {"best": solve(problem)})


def test_the_table_and_the_bars_of_the_worked_example():
    problem = Problem(EXAMPLE, period_days=7 / 3600 * 100)
    scenario = scenario_of(problem)
    figures = words.figures_of(problem, words.compared_plans(scenario))
    assert words.capacity_in_words(scenario) == (
        "The cranes can serve 295 retrievals per hour, not counting put-aways."
    )
    table = words.crane_table(scenario, figures)
    assert [row[1] for row in table.rows] == ["20.9", "295", "31.5", "176", "76 % (aisle 1)"]
    (bars,) = work_figure(problem, problem.loads.home, figures)["data"]
    assert bars["y"] == pytest.approx([0.20733333, 0.02066667, 0, 0, 0.128])


def test_counted_put_aways_halve_the_capacity_and_double_the_work():
    problem = Problem(EXAMPLE, period_days=7 / 3600 * 100, count_putaways=True)
    section = crane_section(scenario_of(problem))
    assert "148 retrievals per hour, each with its put-away" in section.paragraphs[0]
    assert section.figures[0]["data"][0]["y"][0] == pytest.approx(2 * 0.20733333)


def test_fem_cycles_are_shown_only_for_a_floor_corner():
    crane = {"speed_along": 2.5, "speed_up": 1, "handling": 5.5, "travel": "simultaneous"}
    crane |= {"acceleration_along": 0.5, "acceleration_up": 0.5}
    rack = Rack(2, 100, 30, start_width=0, **crane)
    (table,) = crane_section(scenario_of(Problem(EXAMPLE[:1], rack))).tables
    assert [table.headers[-1], table.rows[0][-1], table.rows[2][-1]] == [
        "FEM 9.851",
        "64.7",
        "99.3",
    ]
    raised = crane_section(scenario_of(Problem(EXAMPLE[:1], replace(rack, io_height=4))))
    assert "FEM" not in f"{raised.tables}{raised.note}"


def test_under_flow_no_gain_in_capacity_is_claimed():
    section = crane_section(scenario_of(Problem(EXAMPLE, max_moves="all", operation="flow")))
    assert "Best plan" not in section.tables[0].headers
    assert "Loads do not keep their bins" in section.paragraphs[0]


def test_the_weight_is_offered_only_where_it_can_help():
    def said(*turnovers, **more):
        problem, plan = in_columns(*turnovers, **more)
        return words.imbalance_in_words(problem, plan), words.offers_weight(problem, plan)

    uneven = "The crane of aisle 2 works 50 % more than an even share, and limits the whole rack."
    assert said(1, 1, 1, 1) == (None, False)
    assert said(1, 1, 3, 3) == (f"{uneven} Allow moves, so that stock can leave that aisle.", False)
    assert said(1, 1, 3, 3, max_moves=2)[1]
    assert said(1, 1, 3, 3, max_moves=2, weights=Weights(balance=1)) == (uneven, False)
    text, offered = said(1, 1, 6, 0, max_moves=2)
    assert "One load alone causes that: g3 at 3-1-1 has 75 % of all retrievals" in text
    assert not offered


def test_cranes_that_are_nearly_even_are_given_their_own_figure():
    # 22 of 42 retrievals, against an even 21.
    assert "is 5 % above an even share" in words.balance_in_words(*in_columns(10, 10, 11, 11))
    assert "is under 1 % above" in words.balance_in_words(*in_columns(1, 1, 1, 1))


def turned_demand(late_lines, **options):
    """The plan swaps two goods whose cycles are 14.67 and 16.67 s."""
    goods = [Good("early", locations=[(1, 2, 1)]), Good("late", locations=[(1, 1, 1)])]
    later = [("early", 1, None)] * 24 + [("late", 1, None)] * late_lines
    problem = Problem(goods, Rack(1, 2, 1), max_moves="all")
    return run(problem, lines_of(("early", 0, None), *later), **options)


def test_the_realised_saving_is_worded_also_when_it_is_a_loss():
    study = turned_demand(6)
    expected = 2 * study["savings"]["today"]["expected_s"]
    assert 0 <= expected <= 2
    assert realised_in_words(study).startswith(
        "On 30 later order lines the plan saves 1.2 s per retrieval against today’s layout, "
        "if each SKU keeps its bin; "
    )
    assert [row[-1] for row in backtest_table(study).rows[:2]] == [f"{expected:.1f}", "1.2"]
    assert "loses 1.0 s per retrieval" in realised_in_words(turned_demand(72))
    assert "allow moves" in realised_in_words(run(Problem(EXAMPLE), WORKED))


def test_growth_says_where_the_cranes_stop_coping():
    # 24 cycles take 352 s of a 1,080 s shift, and 400 s today.
    study = turned_demand(0, shift_hours=0.3)
    assert limit_in_words(study) == (
        "The cranes cope with up to 3 × these orders, against 2.7 × with today’s layout, "
        "not counting put-aways."
    )
    at = study["growths"].index
    assert "the cranes cope. The highest load is 98 %" in growth_in_words(study, at(3))
    assert "fall behind on 1 of 1 day" in growth_in_words(study, at(4))
    # Rounded here and again in the plot, 41.46 would become 42.
    loads = [3 * study["replays"][name]["load_percent"][0][0] for name in ("today", "best")]
    assert [one["z"] for one in load_figure(study, 3)["data"]] == [[[load]] for load in loads]
    assert [round(load, 1) for load in loads] == [111.1, 97.8]
    times = growth_figure(study)
    low, *_, high = sorted(y for line in times["data"][:-1] for y in line["y"])
    assert sum(low <= tick <= high for tick in times["layout"]["yaxis"]["tickvals"]) > 1


def test_baselines_that_equal_today_are_not_repeated():
    assert backtest_table(run(Problem(EXAMPLE), WORKED)).headers[1:] == ["Today", "Proposed"]
    assert len(backtest_table(turned_demand(6)).headers) == 5


def test_stock_with_its_delivery_put_away_nearest_first_is_called_today():
    study = run(Problem([*EXAMPLE, Good("E", 1, 1)], max_moves=2), WORKED)
    assert backtest_table(study).headers[1] == "Today"
    assert "against today’s layout" in realised_in_words(study)
    empty = run(Problem([replace(good, locations=()) for good in EXAMPLE]), WORKED)
    assert backtest_table(empty).headers[1:] == ["Closest open bin", "Random", "Proposed"]


def test_the_reports_sections():
    cranes = crane_section(scenario_of(Problem(EXAMPLE, max_moves="all")))
    assert cranes.tables[0].headers == ["", "Today", "Best plan", "FEM 9.851"]
    backtest = backtest_section(turned_demand(6))
    assert "saves 1.2 s per retrieval" in backtest.paragraphs[0]
    figures = [*cranes.figures, *backtest.figures]
    assert len(json.loads(json.dumps(figures, allow_nan=False))) == 3


def test_goods_that_are_never_retrieved_give_no_figures():
    idle = Problem([replace(good, turnover=0) for good in EXAMPLE])
    section = crane_section(scenario_of(idle))
    assert (section.paragraphs, section.figures) == ([words.NO_DEMAND], [])
