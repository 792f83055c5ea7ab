"""The backtest against hand arithmetic, a plain simulation and queueing theory."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Rack, Settings, Weights
from solver.algorithms.settings import Inputs
from solver.files.samples import SITE_FILES
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.split import split_lines
from solver.studies.backtest.study import backtest
from solver.studies.batch import Control
from solver.studies.replay.cranes import Replay
from solver.studies.replay.jobs import Jobs
from solver.studies.replay.order_lines import DedicatedLines
from tests import reference
from tests.generated_sites import order_lines, stocked_site
from tests.solver.model.test_cranes import EXAMPLE

MONDAY = pd.Timestamp("2026-03-02")


def lines_of(*lines):
    """From (id, day, second); no second is a date without a time."""
    times = [MONDAY + pd.Timedelta(days=day, seconds=second or 0) for _, day, second in lines]
    timed = [second is not None for _, _, second in lines]
    return pd.DataFrame({"id": [line[0] for line in lines], "time": times, "timed": timed})


def run(problem, lines, **options):
    return backtest(Inputs(problem, Settings(effort=0.05)), Control(threads=1), lines, **options)


def rows_of(study):
    return {row["plan"]: row for row in study["rows"]}


def retrieval_times(goods, lines, **given):
    options = BacktestOptions(**given)
    split = split_lines(Problem(goods), lines, options)
    jobs = DedicatedLines(split.problem, split.later).jobs(split.problem.loads.home)
    return Replay(Rack(), jobs).lead_times(options.growth)


WORKED = lines_of(("D", 0, 9), ("A", 1, 0), ("B", 1, 5), ("C", 1, 5), ("A", 1, 60))


def test_the_worked_example():
    expected = [14.666667, 27.666667, 20.666667, 14.666667]
    assert retrieval_times(EXAMPLE, WORKED) == pytest.approx(expected)
    study = run(Problem(EXAMPLE), WORKED)
    assert (study["lines"], study["unknown_lines"], study["days"]) == (4, 0, ["2026-03-03"])
    assert list(rows_of(study)) == ["today", "random", "nearest", "best"]
    assert rows_of(study)["today"] == pytest.approx(
        {
            "plan": "today",
            "promised_travel_s": 16.333333,
            "travel_s": 3.5,
            "mean_delivery_s": 19.416667,
            "p95_delivery_s": 26.616667,
            "peak_load_percent": 100 * 47.333333 / 28_800,
            "growth_limit": 28_800 / 47.333333,
            "busiest_hour_percent": 100 * 47.333333 / 3600,
        }
        | {"expected_travel_s": rows_of(study)["today"]["expected_travel_s"]}
    )
    assert json.loads(json.dumps(study, allow_nan=False)) == study


def test_a_counted_put_away_follows_each_retrieval():
    # B waits for both of A's cycles, and the second A finds the crane busy until 65.33 s.
    today = rows_of(run(Problem(EXAMPLE, count_putaways=True), WORKED))["today"]
    assert today["travel_s"] == pytest.approx(3.5)
    assert today["mean_delivery_s"] == pytest.approx((14.666667 + 42.333333 + 20.666667 + 20) / 4)
    assert today["peak_load_percent"] == pytest.approx(200 * 47.333333 / 28_800)


def test_under_flow_a_load_is_replaced_in_the_closest_open_bin():
    # The bins of rows 1, 2 and 9 are 2.33, 3.33 and 10.33 s away.
    goods = [Good("A", locations=[(1, 9, 1)]), Good("B", locations=[(1, 1, 1)])]
    later = [("A", 1, 0), ("B", 1, 100), ("B", 1, 200), ("A", 2, 0), ("B", 2, 100)]
    problem = Problem(goods, Rack(1, 9, 1), operation="flow")
    study = run(problem, lines_of(("A", 0, 0), *later), plan_until="2026-03-03")
    assert rows_of(study)["today"]["travel_s"] == pytest.approx((10 + 2 + 2 + 2 + 3) / 5 + 1 / 3)
    assert "replaced that night" in study["note"]


def test_growth_packs_a_day_into_less_time():
    expected = [14.666667, 30.166667, 20.666667, 17.333333]
    assert retrieval_times(EXAMPLE, WORKED, growth=2) == pytest.approx(expected)
    study, doubled = run(Problem(EXAMPLE), WORKED), run(Problem(EXAMPLE), WORKED, growth=2)
    on_slider = study["replays"]["best"]["mean_delivery_s"][study["growths"].index(2)]
    assert on_slider == rows_of(doubled)["best"]["mean_delivery_s"] == pytest.approx(20.708333)


def test_lines_without_a_time_are_spread_over_the_shift():
    lines = lines_of(("D", 0, None), *[("D", 1, None)] * 10)
    assert retrieval_times(EXAMPLE, lines) == pytest.approx([42.666667] * 10)
    # One every 36 s, and each takes 6.67 s longer than that.
    tight = retrieval_times(EXAMPLE, lines.drop(columns="timed"), shift_hours=0.1)
    assert tight == pytest.approx(42.666667 + 6.666667 * np.arange(10))


def test_a_backlog_lasts_through_the_night():
    lines = lines_of(("A", 0, 0), ("D", 1, 86_390), ("D", 2, 0))
    assert retrieval_times(EXAMPLE, lines, plan_until="2026-03-03")[1] == pytest.approx(75.333333)


def test_the_loads_of_a_good_take_turns_even_across_rows_and_shared_bins():
    goods = [
        Good("A", loads=2, locations=[(1, 1, 1), (3, 4, 1)]),
        Good("B", locations=[(10, 10, 4)]),
        Good("A", locations=[(10, 10, 4)]),
    ]
    lines = lines_of(("A", 0, 0), *((name, 1, 100 * n) for n, name in enumerate("AABAA")))
    expected = [14.666667, 20.666667, 42.666667, 42.666667, 14.666667]
    assert retrieval_times(goods, lines) == pytest.approx(expected)


def test_a_site_replays_as_in_a_plain_simulation():
    site = stocked_site(60, seed=3)
    lines = order_lines(site.goods, 9000, 3).sample(frac=1, random_state=1)
    cell = {good.id: good.locations[0] for good in site.goods}
    free_at, busy, taken = Counter(), Counter(), []
    later = lines[lines["time"] >= "2026-03-04"].sort_values("time", kind="stable")
    for name, time in zip(later["id"], later["time"], strict=True):
        now, crane = (time - MONDAY).total_seconds(), cell[name].aisle
        cycle = 2 * reference.travel_time(site.rack, cell[name]) + 10
        free_at[crane] = max(free_at[crane], now) + cycle
        busy[crane] += cycle
        taken.append(free_at[crane] - now)
    study = run(site, lines)
    today = rows_of(study)["today"]
    assert today["mean_delivery_s"] == pytest.approx(np.mean(taken))
    assert today["p95_delivery_s"] == pytest.approx(np.percentile(taken, 95))
    by_crane = [busy[crane] / 288 for crane in sorted(busy)]
    assert study["replays"]["today"]["load_percent"] == [pytest.approx(by_crane, abs=1e-3)]


@pytest.mark.parametrize("utilisation", [0.3, 0.7])
def test_the_pollaczek_khinchine_mean_wait(utilisation):
    rack, rng, count = Rack(1, 30, 6), np.random.default_rng(7), 1_000_000
    cycles = np.array([2 * reference.travel_time(rack, c) + 10 for c in reference.all_cells(rack)])
    rate = utilisation / cycles.mean()
    day, second = np.divmod(rng.exponential(1 / rate, count).cumsum(), 86_400)
    jobs = Jobs(rng.integers(rack.size, size=count), np.zeros(count, bool), day.astype(int), second)
    delivered = Replay(rack, jobs).lead_times()
    wait = rate * (cycles**2).mean() / (2 * (1 - utilisation))
    assert (delivered - cycles[jobs.cell]).mean() == pytest.approx(wait, rel=0.02)


@pytest.mark.parametrize(("max_moves", "half_life"), [(6, "none"), ("all", "auto"), ("auto", 2)])
def test_no_later_line_leaks_into_a_plan(max_moves, half_life):
    """As a file would, the later lines also change the table's turnover and its order."""
    site = replace(stocked_site(50, seed=2), max_moves=max_moves, weights=Weights(1, 1, 1, 1))
    lines = order_lines(site.goods, 200, 6)
    is_later = lines["time"] >= "2026-03-06"

    def seen_with(later_ids):
        changed = lines.assign(id=lines["id"].mask(is_later, later_ids))
        counts = Counter(changed["id"])
        goods = [replace(good, turnover=counts[good.id]) for good in site.goods]
        goods.sort(key=lambda good: -good.turnover)
        problem = replace(site, goods=goods, half_life=half_life, order_lines=changed)
        return split_lines(problem, changed, BacktestOptions()).problem, run(problem, changed)

    slowest = min(site.goods, key=lambda good: good.turnover).id
    (problem, study), (other_problem, other) = seen_with(lines["id"]), seen_with(slowest)
    assert problem == other_problem
    assert (problem.expected_turnover == other_problem.expected_turnover).all()
    assert round(problem.loads.turnover.sum()) == (~is_later).sum() == study["planning_lines"]
    for name, row in rows_of(study).items():
        assert row["promised_travel_s"] == rows_of(other)[name]["promised_travel_s"]
        assert row["travel_s"] != rows_of(other)[name]["travel_s"]


def test_later_lines_do_not_decide_which_loads_fit():
    lines = lines_of(*[("A", 0, 0)] * 3, ("B", 0, 0), ("B", 0, 0), ("C", 0, 0), *[("C", 1, 0)] * 9)
    lines = pd.concat([lines, lines_of(("A", 1, 0))], ignore_index=True)
    problem = Problem([*map(Good, "ABC")], Rack(1, 2, 1), place_what_fits=True, order_lines=lines)
    assert [one.id for one in problem.unplaced] == ["B"]
    split = split_lines(problem, lines, BacktestOptions())
    assert [one.id for one in split.problem.unplaced] == ["C"]
    assert (len(split.later.load), split.unknown_lines) == (1, 9)


def test_a_saving_is_lost_when_demand_turns():
    goods = [Good("early", locations=[(1, 9, 1)]), Good("late", locations=[(1, 1, 1)])]
    lines = lines_of(("early", 0, 0), *[("early", 1, 0)] * 3, ("late", 1, 0))
    closed = replace(Problem(goods).rules, blocked=["1-2..8-1"])
    problem = Problem(goods, Rack(1, 9, 1), Weights(1, 0, 0), rules=closed, max_moves="all")
    expected = {"promised_s": 8, "realised_s": 4, "kept_percent": 50}
    saving = run(problem, lines)["savings"]["today"]
    assert {key: saving[key] for key in expected} == pytest.approx(expected)
    # The swap takes three steps.
    assert run(replace(problem, max_moves=2), lines)["savings"]["today"]["realised_s"] == 0


def test_with_inbound_loads_the_reference_is_the_closest_open_bin():
    study = run(Problem([*EXAMPLE, Good("E", 1, 1)]), WORKED)
    assert (study["reference"], list(rows_of(study))) == ("nearest", ["random", "nearest", "best"])


def test_the_default_plans_on_two_thirds_of_the_days_and_strays_are_counted():
    lines = lines_of(*(("A", day, 0) for day in range(16)), ("X", 0, 0), ("X", 15, 0), ("A", 0, 0))
    lines.loc[18, "time"] = pd.NaT
    study = run(Problem(EXAMPLE), lines)
    counts = [study[f"{kind}lines"] for kind in ("planning_", "", "unknown_", "undated_")]
    assert (study["plan_until"], counts) == ("2026-03-13", [11, 5, 1, 1])
    assert "1 line for SKUs that are not in the rack" in study["note"]
    assert run(Problem(EXAMPLE), lines, plan_until="2026-03-17")["lines"] == 1


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        (None, {}, "no order lines"),
        (WORKED[["id"]], {}, "needs the date of each order line"),
        (WORKED[1:], {}, "All order lines are dated 2026-03-03"),
        (WORKED, {"plan_until": "2026-03-02"}, "no order line to plan on"),
        (WORKED, {"plan_until": "2026-03-04"}, "no order line to replay"),
        (WORKED, {"plan_until": "3/4/2026"}, "written as 2026-03-04"),
        (WORKED, {"growth": 0}, "Growth"),
        (WORKED, {"shift_hours": 25}, "Shift"),
        (lines_of(("X", 0, 0), ("A", 1, 0)), {}, "No order line before 2026-03-03"),
        (lines_of(("A", 0, 0), ("X", 1, 0)), {}, "No order line from 2026-03-03"),
    ],
)
def test_it_says_what_it_lacks(lines, options, message):
    with pytest.raises(InputError, match=message):
        run(Problem(EXAMPLE), lines, **options)


def test_it_passes_on_why_the_dates_could_not_be_read():
    lines = WORKED.assign(time=pd.NaT)
    lines.attrs["undated"] = "Is the day or the month first?"
    with pytest.raises(InputError, match="day or the month first"):
        run(Problem(EXAMPLE), lines)


def test_a_stopped_backtest_has_no_rows(books):
    study = backtest(Inputs(books), Control(stop=lambda: True), order_lines(books.goods, 50, 3))
    assert (study["stopped"], study["rows"]) == (True, [])


def test_the_exported_table_ends_with_the_savings_that_the_page_states(rackplan, tmp_path):
    files = [f"--{role}={SITE_FILES[role]}" for role in ("stock", "orders")]
    flags = [*files, "--bin-pattern=auto", "--weights=1,0,0", "--max-moves=20", "--json"]
    _, out, _ = rackplan("study", "backtest", *flags, "--out", tmp_path / "backtest.csv")
    study, table = json.loads(out), pd.read_csv(tmp_path / "backtest.csv", index_col="Plan")
    saving = study["savings"][study["reference"]]
    stated = [2 * saving["expected_s"], 2 * saving["realised_s"]]
    assert table.loc["best"].tolist()[-2:] == pytest.approx(stated)
    assert min(stated) > 0

    _, out, _ = rackplan("study", "moves", *flags, "--out", tmp_path / "moves.csv")
    saved = [row["saving_percent"] for row in json.loads(out)["rows"]]
    assert pd.read_csv(tmp_path / "moves.csv").iloc[:, -1].tolist() == pytest.approx(saved)
