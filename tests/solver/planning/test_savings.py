"""What a plan saves against today, and the words for it."""

import json
import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Rack, Result, Rules, Settings, Weights, solve
from solver.algorithms.settings import Inputs
from solver.planning.budget import problem_for
from solver.planning.result import savings_data
from solver.studies.batch import Control
from solver.studies.moves import moves
from solver.text import formatting
from solver.text.moves import best_budget, saving_sentences, task_note, verdict
from tests import demand_histories as histories
from tests.generated_sites import stocked_site
from tests.reference import all_cells, travel_time
from tests.stocked_sites import step_seconds

BRIEF = Settings(effort=0.05)
TRAVEL = Weights(1, 0, 0)
# Moving D from 10-10-4 to 9-1-1 takes 42.67 s, and shortens its travel by 14 s each way.
GOODS = [
    Good("A", 800, 20, "x", locations=[(1, 1, 1)]),
    Good("B", 500, 40, "x", locations=[(2, 1, 2)]),
    Good("C", 100, 10, "x", locations=[(3, 4, 1)]),
    Good("D", 300, 30, "y", locations=[(10, 10, 4)]),
]
SECONDS, SAVED = 128 / 3, 2 * 14 * 300 / 1700


def example(goods=GOODS, **options):
    problem = Problem(goods, **{"max_moves": 1, "period_days": 7} | options)
    plan = problem.loads.home.copy()
    plan[3] = problem.rack.code(problem.rack.cell_of("9-1-1")) - 1
    return Result(problem, "best", plan, 0, 0, before=problem.loads.home)


def words(result):
    headline, details, _ = verdict(result)
    return " ".join([headline, *details])


@pytest.mark.parametrize("cycles", [1, 2])
def test_the_worked_example(cycles):
    result = example(crane_cost=90, currency="€", count_putaways=cycles == 2)
    savings, hours = result.savings, cycles * SAVED * 1700 / 3600
    assert (savings.expected_s, savings.move_seconds) == pytest.approx((SAVED, SECONDS))
    assert savings.retrieval_s.today == pytest.approx(2 * 9300 / 1700 + 10)
    assert savings.saved_hours_per_week == pytest.approx(hours)
    assert savings.payback_days == pytest.approx(7 * SECONDS / 3600 / hours)
    assert savings.net_hours == pytest.approx(hours * 30 / 7 - SECONDS / 3600)
    assert savings.money_per_year == pytest.approx(52 * 90 * hours)
    assert savings.capacity.planned == pytest.approx(example().savings.capacity.planned / cycles)
    assert result.problem.objective.capacity(result.measures) == pytest.approx(
        savings.capacity.planned
    )
    assert (result.moves.payback_days, result.moves.hours_a_week) == pytest.approx(
        (savings.payback_days, hours)
    )


def test_the_words_name_the_condition_and_the_evidence():
    assert words(example(crane_cost=90, currency="€")) == (
        "1 move would cut crane time by 24 % and pay back within 1 day. "
        "That is 4.9 s less per retrieval (20.9 s today, 16.0 s planned), or 2.3 crane hours per "
        "week. At that rate the plan saves €10,900 per year. "
        "The move takes 43 s of crane time, worth €1.07. "
        "This assumes that each SKU keeps its bin (dedicated storage). "
        "The cranes can serve 295 retrievals per hour (not counting put-aways). "
        "The saving is untested: it rests on a turnover column, not on order lines."
    )
    assert "pay back after 9 retrievals" in words(example(period_days=None))


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"operation": "flow"}, "put-away study"),
        ({"goods": [replace(good, turnover=None) for good in GOODS]}, "no turnover"),
    ],
)
def test_no_payback_is_claimed_under_flow_or_without_demand(options, reason):
    result = example(crane_cost=90, **options)
    listed, data = result.moves, savings_data(result)
    assert (listed.payback_days, listed.payback_retrievals, listed.hours_a_week) == (None,) * 3
    claims = [data[key] for key in data if key.startswith(("expected", "past", "money"))]
    assert claims == [None] * 5
    assert reason in words(result)
    assert "%" not in words(result)


def test_a_put_away_into_an_empty_rack_names_its_baseline_and_its_condition():
    problem = Problem([replace(good, locations=()) for good in GOODS], Rack(2, 3, 2))
    dedicated, flow = (
        " ".join(saving_sentences(solve(replace(problem, operation=one), settings=BRIEF).savings))
        for one in ("dedicated", "flow")
    )
    assert "with the closest open bins" in dedicated
    assert "each SKU keeps its bin" in dedicated
    assert "no lasting saving is claimed. The put-away study" in flow
    assert "%" not in flow


def test_many_loads_per_sku_cast_doubt_on_dedicated_storage():
    goods = [Good(str(n), 5, 1, "x", 5, [(n, row, 1) for row in range(1, 6)]) for n in (1, 2)]
    (warning,) = Problem(goods, max_moves=3).warnings
    assert "--operation flow" in warning
    assert not Problem(goods, max_moves=3, operation="flow").warnings
    assert not Problem(GOODS, max_moves=3).warnings


def test_with_inbound_loads_the_baseline_is_still_today():
    result = solve(replace(stocked_site(80, delivery=12), max_moves=8), settings=BRIEF)
    problem, today = result.problem, result.today_plan
    loads, times = problem.loads, problem.rack.travel_times
    free = np.sort(np.delete(times, loads.home[loads.home >= 0]))
    assert np.sort(times[today[loads.incoming]]) == pytest.approx(free[:12])
    saved = 2 * np.average(times[today] - times[result.plan], weights=loads.turnover)
    assert result.savings.expected_s == pytest.approx(saved)
    assert replace(result, today=None).savings.expected_s == pytest.approx(saved)


def test_shown_figures_subtract_exactly():
    generator = np.random.default_rng(0)
    for today, share in zip(generator.lognormal(3, 2, 300), generator.random(300), strict=True):
        shown = formatting.before_after((today, today * share))
        before, after, saved = (float(text.replace(",", "").replace("−", "-")) for text in shown)
        assert before - after == pytest.approx(saved)
        assert saved == pytest.approx(today * (1 - share), rel=0.06, abs=0.005)


def test_payback_and_money_are_rounded_for_a_reader():
    assert [*map(formatting.payback, (0.2, 1.2, 3407))] == ["1 day", "2 days", "9.3 years"]
    amounts = ((12_345, "EUR"), (-1234.5, "$"), (7, ""))
    assert [formatting.money(*one) for one in amounts] == ["12,300 EUR", "−$1,230", "7.00"]


@pytest.fixture(scope="module")
def site():
    options = {"max_moves": "auto", "half_life": "auto"}
    return histories.generate(histories.drifting, 300, 8000, 180, **options).problem


def test_auto_makes_only_moves_that_pay_and_matches_the_best_fixed_budget(site):
    result = solve(site, settings=BRIEF)
    listed, times = result.moves, site.rack.travel_times
    plans = [listed.plan_after(n) for n in range(len(listed.chains) + 1)]
    saved = -2 * np.diff([site.expected_turnover @ times[plan] for plan in plans]) * 30 / 180
    assert len(saved) > 5
    assert (saved > np.diff([0, *(chain.seconds for chain in listed.chains)])).all()
    fixed = [solve(site.with_max_moves(n), settings=BRIEF, bound=False) for n in (10, 30, 60, 120)]
    assert result.savings.net_hours > 0.97 * max(one.savings.net_hours for one in fixed)
    assert result.lower_bound <= solve(site.with_max_moves(len(listed)), bound=False).score
    assert len(solve(replace(site, payback_days=365), settings=BRIEF).moves) > len(listed)


def test_counting_put_aways_makes_moves_pay_in_half_the_time(site):
    counted, longer = (
        solve(replace(site, **options), settings=BRIEF, bound=False)
        for options in ({"count_putaways": True}, {"payback_days": 60})
    )
    assert counted.moves.records() == longer.moves.records()
    assert counted.savings.payback_days == pytest.approx(longer.savings.payback_days / 2)


def test_the_command_line_gives_a_saving_that_the_true_rates_bear_out(rackplan, tmp_path):
    site = histories.generate(histories.drifting, 300, 30_000, 180)
    problem, rack = site.problem, site.problem.rack
    stock = [(good.id, str(good.locations[0])) for good in problem.goods]
    pd.DataFrame(stock, columns=["id", "location"]).to_csv(tmp_path / "stock.csv", index=False)
    problem.order_lines.to_csv(tmp_path / "orders.csv", index=False)
    words = ["solve", "--stock", tmp_path / "stock.csv", "--orders", tmp_path / "orders.csv"]
    words += ["--rack", "x".join(map(str, rack.shape)), "--half-life", "auto", "--json"]

    data = json.loads(rackplan(*words, "--max-moves", "auto", "--crane-cost", 80)[1])
    planned = {one["id"]: (one["column"], one["row"], one["level"]) for one in data["placements"]}
    true = sum(
        2 * share * (travel_time(rack, good.locations[0]) - travel_time(rack, planned[good.id]))
        for good, share in zip(problem.goods, site.future, strict=True)
    )
    assert data["half_life_days"] <= 28
    assert 0.75 * true < data["expected_saving_s"] < 1.1 * true < 1.1 * data["past_saving_s"]
    hours = data["expected_saving_s"] * len(problem.order_lines) / 180 * 7 / 3600
    assert data["money_per_year"] == pytest.approx(52 * 80 * hours)
    assert data["expected_payback_days"] == pytest.approx(7 * data["move_seconds"] / 3600 / hours)

    data = json.loads(rackplan(*words, "--max-moves", 9, "--operation", "flow")[1])
    claims = ("expected_saving_s", "payback_days", "payback_retrievals", "crane_hours_a_week")
    assert (len(data["moves"]), [data[key] for key in claims]) == (9, [None] * 4)


def test_auto_comes_close_to_the_best_net_saving_of_all_plans():
    reached = possible = 0
    for seed in range(40):
        rng = random.Random(seed)
        rack = Rack(*rng.choice([(1, 6, 1), (2, 3, 1), (3, 2, 1)]), cell_length=rng.choice([4, 10]))
        homes = rng.sample(all_cells(rack), 3)
        rates = [rng.lognormvariate(1.5, 1.5) for _ in homes]
        goods = [Good(str(n), rates[n], 1, locations=[homes[n]]) for n in range(3)]
        # Cycles are charged no extra step here, which can only raise this figure.
        best = max(
            sum(
                2 * rate * (travel_time(rack, home) - travel_time(rack, cell))
                - step_seconds(rack, home, cell)
                for rate, home, cell in zip(rates, homes, cells, strict=True)
                if cell != home
            )
            for cells in permutations(all_cells(rack), 3)
        )
        problem = Problem(goods, rack, TRAVEL, max_moves="auto", period_days=30)
        net = 3600 * solve(problem, settings=BRIEF, bound=False).savings.net_hours
        assert 0 <= net <= best + 1e-9, seed
        reached, possible = reached + net, possible + best
    assert reached > 0.97 * possible


def test_auto_finds_a_single_move_that_only_just_pays():
    rates = {(2, 1, 1): 1.1, (2, 2, 1): 1.9, (2, 3, 1): 1.8}
    goods = [Good(str(cell[1]), rate, 1, locations=[cell]) for cell, rate in rates.items()]
    problem = Problem(goods, Rack(2, 3, 1, cell_length=10), max_moves="auto", period_days=30)
    # The move takes 63.67 s, and saves 1.8 x 2 x 20 s.
    result = solve(problem, settings=BRIEF)
    assert result.moves.records() == [{"id": "3", "from": "2-3-1", "to": "1-1-1"}]
    assert 3600 * result.savings.net_hours == pytest.approx(72 - 191 / 3)


def test_auto_exchanges_two_loads_only_if_that_pays_in_time():
    goods = [Good("slow", 0, 1, locations=[(1, 1, 1)]), Good("fast", 300, 1, locations=[(1, 2, 1)])]
    problem = Problem(goods, Rack(1, 2, 1), TRAVEL, max_moves="auto", period_days=30)
    days = solve(problem).savings.payback_days
    assert len(solve(replace(problem, payback_days=1.05 * days)).moves) == 3
    result = solve(replace(problem, payback_days=round(0.95 * days, 1)))
    assert verdict(result).headline.startswith("No move pays back within")
    assert (len(result.moves), verdict(result).proof) == (0, None)


@pytest.mark.parametrize(
    ("options", "reason"),
    [({"operation": "flow"}, "a retrieval frees its bin"), ({"period_days": None}, "period")],
)
def test_auto_that_cannot_judge_makes_only_the_forced_moves(site, options, reason):
    problem = replace(site, **options)
    assert verdict(solve(problem, settings=BRIEF)).headline.startswith("No moves are planned")
    result = solve(replace(problem, rules=Rules(blocked=["1-1..2-*"])), settings=BRIEF)
    blocked = result.problem.space.blocked[site.loads.home]
    assert result.moves.moved.tolist() == np.flatnonzero(blocked).tolist() != []
    assert reason in verdict(result).details[0]


@pytest.mark.parametrize("seed", range(4))
def test_auto_keeps_the_rules_with_inbound_loads_and_all_four_weights(seed):
    problem = replace(
        stocked_site(60, seed, delivery=6, fill=0.7),
        weights=Weights(1, 1, 1, 1),
        rules=Rules(blocked=["1-1-*"]),
        max_moves="auto",
        period_days=10**seed,
    )
    result = solve(problem, settings=BRIEF)
    assert len(set(result.plan.tolist())) == 66
    assert not problem.space.blocked[result.plan].any()
    assert result.curve[-1].score == pytest.approx(result.score)


def test_the_study_has_the_headlines_figures_and_marks_the_best(site):
    study = moves(Inputs(site, BRIEF), Control())
    savings = solve(site, settings=BRIEF).savings
    (auto,) = [row for row in study["rows"] if row["budget"] == "auto"]
    assert (auto["moves"], auto["saving_s"]) == (savings.moves, savings.expected_s)
    assert (auto["payback_days"], auto["net_hours"]) == (savings.payback_days, savings.net_hours)
    hours = [row["net_hours"] for row in study["rows"]]
    assert hours[study["best_row"]] == max(hours) > max(hours[0], hours[-1])
    assert "if each SKU keeps its bin" in best_budget(study)
    assert moves(Inputs(replace(site, operation="flow"), BRIEF), Control())["best_row"] is None


def test_the_genetic_algorithms_get_the_nearest_task_that_they_can_plan(site):
    with_inbound = replace(stocked_site(30, delivery=3), max_moves=5)
    assert [problem_for(one, "ga").max_moves for one in (with_inbound, site)] == [0, "all"]
    assert problem_for(site, "iga").loads.turnover.tolist() == site.loads.turnover.tolist()
    assert problem_for(site, "best") is site
    assert task_note(with_inbound, "iga").endswith("plans only the put-away.")
    with pytest.raises(InputError, match="not auto"):
        solve(site, "ga")


def test_what_does_not_fit_is_listed_and_is_not_lost():
    goods = [Good(name, turnover, 1, "x") for name, turnover in zip("abc", (5, 1, 9), strict=True)]
    with pytest.raises(InputError, match="--place-what-fits"):
        Problem(goods, Rack(1, 2, 1))
    problem = Problem(goods, Rack(1, 2, 1), place_what_fits=True)
    assert [one.id for one in solve(problem).placements] == ["a", "c"]
    assert [one.id for one in problem.unplaced] == ["b"]
    assert "1 load not placed (b)" in problem.warnings[0]
    assert replace(problem, weights=TRAVEL).unplaced == problem.unplaced
    assert replace(problem, rack=Rack()).goods == problem.requested_goods == tuple(goods)
