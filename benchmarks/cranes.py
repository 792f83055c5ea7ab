"""What the fourth weight gains and costs, and the backtest's speed against reading its lines."""

import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.common import heading, row, target, timed
from solver import Rack, Settings, Weights, read_goods, solve
from solver.planning.solve import warm_up
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.split import split_lines
from solver.studies.backtest.study import baseline_plans_of, replay_study
from tests.generated_sites import order_lines, stocked_site

SITES = ((340, (10, 10, 4), 8), (4000, (8, 50, 12), 20))
LONG_EFFORT = 3
LINES = 500_000


def main():
    warm_up("best")
    balance()
    backtest_speed()


def capacity(result):
    return result.problem.objective.capacity(result.measures)


def balance():
    heading(
        f"Weights 1,1,1,1 against 1,1,1 and against a run of {LONG_EFFORT} times the effort",
        "loads",
        "retrievals per hour, three terms",
        "four terms",
        "of the long run's",
        "score above the long run's",
        "three terms given up",
        "processor time, times three terms",
        "proven gap, three terms",
        "four terms",
    )
    for loads, shape, categories in SITES:
        site = stocked_site(loads, seed=loads, categories=categories, rack=Rack(*shape))
        free = replace(site, max_moves="all")
        balanced = replace(free, weights=Weights(1, 1, 1, 1))
        (three, three_seconds), (four, four_seconds) = timed(solve, free), timed(solve, balanced)
        long = solve(balanced, seed=2, settings=Settings(effort=LONG_EFFORT), bound=False)
        share, slower = capacity(four) / capacity(long), four_seconds / three_seconds
        row(
            f"{loads:,}",
            f"{capacity(three):.0f}",
            f"{capacity(four):.0f}",
            target(f"{100 * share:.1f} %", share >= 0.99),
            f"{100 * (four.score / long.score - 1):.2f} %",
            f"{100 * (free.objective.score_of(four.plan) / three.score - 1):.1f} %",
            target(f"{slower:.2f}", slower <= 2),
            f"{100 * three.gap:.1f} %",
            target(f"{100 * four.gap:.1f} %", four.gap <= three.gap + 0.03),
        )


def backtest_speed():
    heading(
        f"Backtest of {LINES:,} order lines, solve apart (processor time)",
        "loads",
        "dates",
        "reading (s)",
        "backtest (s)",
        "times reading",
    )
    for loads, written in ((1000, "%Y-%m-%d"), (10_000, "%Y-%m-%d %H:%M:%S")):
        site = replace(stocked_site(loads), max_moves="all")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "orders.csv"
            order_lines(site.goods, LINES, 250).to_csv(path, index=False, date_format=written)
            reading, reading_seconds = timed(read_goods, orders=path)
        _, seconds = timed(backtest_without_solve, site, reading.order_lines)
        ratio = seconds / reading_seconds
        row(
            f"{loads:,}",
            "with times" if "%H" in written else "alone",
            f"{reading_seconds:.2f}",
            f"{seconds:.2f}",
            target(f"{ratio:.2f}", ratio <= 1),
        )


def backtest_without_solve(problem, lines):
    """The closest-open-bin plan stands in for the best plan, which would take as long to replay."""
    options = BacktestOptions()
    split = split_lines(problem, lines, options)
    plans = baseline_plans_of(split, 1)
    return replay_study(split, plans | {"best": plans["nearest"]}, options)
