"""The estimate of demand: by hand arithmetic, and against generated demand with known rates."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Settings, solve
from solver.model.demand import Demand, estimate_demand
from tests import demand_histories as histories
from tests.demand_histories import generate

BRIEF = Settings(effort=0.05)


def lines(*pairs):
    """Each pair is an id and a day of January, or None."""
    times = [day and pd.Timestamp(2026, 1, day) for _, day in pairs]
    return pd.DataFrame({"id": [name for name, _ in pairs], "time": pd.to_datetime(times)})


def planned(rates, count, days, **options):
    site = generate(rates, 600, count, days, **{"max_moves": 75, "half_life": "auto"} | options)
    result = solve(site.problem, settings=BRIEF, bound=False)
    return result.savings, site.true_saving(result)


def test_a_line_counts_half_after_one_half_life_and_the_sum_is_kept():
    history = lines(("A", 1), ("A", 8), ("B", 15), ("unknown", 15))
    problem = Problem([Good("A", loads=2), Good("B"), Good("C")], half_life=7, order_lines=history)
    assert [good.turnover for good in problem.goods] == [2, 1, 0]
    expected = np.array([0.375, 0.375, 1, 0]) * 3 / 1.75
    assert problem.loads.turnover == pytest.approx(expected)
    assert solve(problem).to_frame()["turnover"].tolist() == pytest.approx(expected)
    assert replace(problem, half_life="none").loads.turnover.tolist() == [1, 1, 1, 0]
    assert problem.expected_turnover.sum() == pytest.approx(3)


def test_a_line_without_a_date_gets_the_mean_weight():
    demand = estimate_demand(lines(("A", 1), ("B", 8), ("C", None)), "ABC", 7)
    assert demand.weighted == pytest.approx(np.array([0.5, 1, 0.75]) * 3 / 2.25)


def test_a_turnover_that_was_raised_by_hand_is_kept():
    goods = [Good("A", 1), Good("B", 1), Good("promoted", 50), Good("new", 20)]
    history = lines(("A", 1), ("B", 29), ("promoted", 1))
    turnover = Problem(goods, half_life=7, order_lines=history).loads.turnover
    assert turnover[1] / turnover[0] == pytest.approx(16)
    assert turnover[2] / turnover[3] == pytest.approx(2.5)
    assert turnover[2] > 45


def test_one_misdated_line_does_not_outweigh_the_others():
    history = generate(histories.drifting, 50, 5000, 60).problem.order_lines
    ids = history["id"].unique()
    stray = pd.DataFrame({"id": ids[:1], "time": [pd.Timestamp("2062-01-05")]})
    clean, dirty = (estimate_demand(one, ids, 7) for one in (history, pd.concat([history, stray])))
    assert dirty.days == clean.days == 60
    assert np.abs(dirty.weighted - clean.weighted).max() < 10


def test_the_estimate_does_not_depend_on_the_order_of_lines_or_skus():
    history = generate(histories.retail, 80, 4000, 90).problem.order_lines
    ids = history["id"].unique()
    for table in (history, history.assign(time=pd.NaT)):
        one = estimate_demand(table, ids, "auto")
        other = estimate_demand(table.sample(frac=1, random_state=1), ids[::-1], "auto")
        assert other.expected == pytest.approx(one.expected, rel=1e-5)


@pytest.mark.parametrize(
    ("rates", "count", "days"),
    [
        (histories.steady, 80_000, 365),
        (histories.steady, 1_200, 90),
        (histories.drifting, 80_000, 365),
        (histories.with_dead_stock, 80_000, 365),
        (histories.retail, 80_000, 365),
    ],
)
def test_the_next_month_bears_out_the_expected_saving(rates, count, days):
    """One month of 600 SKUs depends on a few of them, so four sites are added up."""
    sites = [planned(rates, count, days, seed=seed) for seed in range(4)]
    assert {savings.evidence for savings, _ in sites} == {"later_days"}
    expected, true = np.sum([(savings.expected_s, true) for savings, true in sites], axis=0)
    assert 0.75 * true < expected < 1.1 * true


def test_auto_follows_drifting_demand_and_leaves_steady_demand_alone():
    savings, true = planned(histories.retail, 80_000, 365)
    assert savings.demand.half_life_days <= 28
    assert true > 1.04 * planned(histories.retail, 80_000, 365, half_life="none")[1]
    assert planned(histories.steady, 80_000, 365)[0].demand.half_life_days is None


@pytest.mark.parametrize("is_dated", [True, False])
def test_luck_among_equally_popular_skus_is_not_promised(is_dated):
    site = generate(histories.equally_popular, 600, 600, 90, max_moves=75)
    history = site.problem.order_lines
    problem = replace(site.problem, order_lines=history if is_dated else history[["id"]])
    result = solve(problem, settings=BRIEF, bound=False)
    savings, true = result.savings, site.true_saving(result)
    assert savings.past_s > true + 3
    assert savings.expected_s == pytest.approx(true, abs=1)
    assert savings.evidence == ("later_days" if is_dated else "random_lines")
    assert "thin_demand" in [notice.code for notice in problem.notices]


def test_a_few_lines_do_not_promise_to_improve_a_well_sorted_rack():
    savings, true = planned(histories.steady, 900, 90, is_slotted=True)
    assert max(true, savings.expected_s) < 0 < savings.past_s


@pytest.mark.parametrize("seed", range(40))
def test_any_small_history_gives_a_sound_estimate(seed):
    generator = np.random.default_rng(seed)
    count, skus, days = (
        int(generator.choice(sizes)) for sizes in ([1, 3, 40], [1, 2, 9], [1, 4, 31])
    )
    pairs = [
        (str(generator.integers(skus)), int(generator.integers(seed % 2, days + 1)) or None)
        for _ in range(count)
    ]
    ids = [str(n) for n in range(skus + seed % 3)]
    travel = dict(zip(ids[1:], generator.random(len(ids)), strict=False))
    demand = estimate_demand(lines(*pairs), ids, ("auto", 0.1, "none")[seed % 3], travel)
    for values in (demand.weighted, demand.expected):
        assert values.min() >= 0
        assert values.sum() == pytest.approx(count)


def test_short_and_undated_histories_are_named():
    def codes(history):
        problem = Problem([Good("A", mass=1, category="x")], half_life=7, order_lines=history)
        return [notice.code for notice in problem.notices]

    assert codes(lines(*[("A", 1), ("A", 3)] * 5)) == ["few_days_of_demand"]
    assert codes(lines(*[("A", None)] * 10)) == ["half_life_without_dates"]
    assert codes(lines(*[("A", 1), ("A", 30)] * 5)) == []
    with pytest.raises(InputError, match="DataFrame with the columns id and time"):
        codes(["A"])


def test_a_saved_estimate_stands_in_for_the_lines():
    problem = generate(histories.drifting, 60, 9000, 120, half_life="auto").problem
    data = json.loads(json.dumps(problem.demand.to_data()))
    again = replace(problem, order_lines=None, saved_demand=Demand.from_data(data))
    assert again.loads.turnover.tolist() == problem.loads.turnover.tolist()
    assert again.expected_turnover.tolist() == problem.expected_turnover.tolist()
    for damage in ({"counts": [1]}, {"days": -1}, {"ids": ["A"] * 60}):
        with pytest.raises(ValueError, match=r"demand|shape"):
            Demand.from_data(data | damage)
