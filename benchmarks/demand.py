"""The estimate of demand against known true rates, and what it and `auto` add to a run's time."""

import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from benchmarks.common import heading, row, target, timed
from solver import Problem, Weights, read_goods, solve
from solver.planning.move_list import move_seconds
from tests import demand_histories as histories
from tests.demand_histories import generate

SKUS, MOVES, SEEDS = 4000, 500, range(3)
# Name, true rates, lines, days, and whether the rack is already sorted by the true rates.
CASES = (
    ("steady", histories.steady, 500_000, 365, False),
    ("drifting", histories.drifting, 500_000, 365, False),
    ("retail", histories.retail, 500_000, 365, False),
    ("retail, two months", histories.retail, 80_000, 60, False),
    ("retail, two weeks", histories.retail, 20_000, 14, False),
    ("dead stock", histories.with_dead_stock, 500_000, 365, False),
    ("thin", histories.steady, 6_000, 90, False),
    ("equally popular", histories.equally_popular, 4_000, 90, False),
    ("drifting, sorted rack", histories.drifting, 250_000, 180, True),
    ("thin, sorted rack", histories.steady, 6_000, 90, True),
)


def forecast_row(name, rates, lines, days, is_slotted):
    figures, half_lives = [], []
    for seed in SEEDS:
        site = generate(rates, SKUS, lines, days, seed, is_slotted, max_moves=MOVES)
        plain = solve(site.problem, bound=False)
        auto = solve(replace(site.problem, half_life="auto"), bound=False)
        half_lives.append(auto.problem.demand.half_life_days)
        savings = auto.savings
        figures.append(
            (site.true_saving(plain), savings.past_s, savings.expected_s, site.true_saving(auto))
        )
    *_, expected, true = np.transpose(figures)
    ratios = 100 * expected / true
    if true.min() > 1:
        is_met = ratios.min() >= 75 and ratios.max() <= 110
        error = target(f"{ratios.min():.0f} to {ratios.max():.0f} %", is_met)
    else:
        error = f"within {np.abs(expected - true).max():.2f} s"
    chosen = ", ".join(f"{days:g}" if days else "none" for days in half_lives)
    row(name, chosen, *(f"{mean(column):.2f}" for column in zip(*figures, strict=True)), error)


def best_net_hours(problem):
    """An exact assignment with each move's own cost. It leaves out a cycle's extra step."""
    rack, home = problem.rack, problem.loads.home
    value = 2 * problem.expected_turnover * problem.payback_days / problem.period_days
    origins, targets = (grid.ravel() for grid in np.meshgrid(home, range(rack.size), indexing="ij"))
    costs = np.where(origins == targets, 0, move_seconds(rack, origins, targets))
    costs = costs.reshape(len(home), -1) + np.outer(value, rack.travel_times)
    return (value @ rack.travel_times[home] - costs[linear_sum_assignment(costs)].sum()) / 3600


def name_of(weights):
    return ",".join(f"{weight:g}" for weight in weights.as_tuple()[:3])


def quickest(repeats, function, *arguments, **options):
    runs = (timed(function, *arguments, **options) for _ in range(repeats))
    return min(runs, key=lambda run: run[1])


def auto_row(lines, weights, repeats):
    site = generate(histories.retail, 1000, lines, 365, half_life="auto", max_moves="auto")
    problem = replace(site.problem, weights=weights)
    auto, seconds = quickest(repeats, solve, problem, threads=1)
    fixed = quickest(repeats, solve, problem.with_max_moves(len(auto.moves)), threads=1)[1]
    budgets = (25, 50, 100, 200, 400, 800)
    others = [solve(problem.with_max_moves(n), bound=False).savings.net_hours for n in budgets]
    hours = (auto.savings.net_hours, max(others), best_net_hours(problem))
    ratio = target(f"{seconds / fixed:.1f} ×", seconds <= 3 * fixed)
    row(f"{lines:,}", name_of(weights), len(auto.moves), *(f"{one:.1f}" for one in hours), ratio)


def scaling_row(skus):
    seconds, moves = [], []
    for count in (skus, 10 * skus):
        site = generate(
            histories.retail, count, 125 * count, 365, half_life="auto", max_moves="auto"
        )
        problem = replace(site.problem, weights=Weights(1, 0, 0))
        # A new problem each time, since a problem keeps its estimate of demand.
        result, own = quickest(3, lambda task: solve(replace(task), threads=1), problem)
        seconds.append(own)
        moves.append(f"{len(result.moves):,}")
    ratio = seconds[1] / seconds[0]
    times = " and ".join(f"{own:.2f}" for own in seconds)
    row(
        f"{skus:,} and {10 * skus:,}",
        " and ".join(moves),
        times,
        target(f"{ratio:.1f} ×", ratio <= 12),
    )


def write_site(folder):
    problem = generate(histories.retail, SKUS, 500_000, 365).problem
    stock = [(good.id, str(good.locations[0]), good.mass, good.category) for good in problem.goods]
    table = pd.DataFrame(stock, columns=["id", "location", "mass", "category"])
    table.to_csv(folder / "stock.csv", index=False)
    problem.order_lines.to_csv(folder / "orders.csv", index=False)


def time_row(folder, weights, repeats):
    def run(max_moves, half_life):
        """What `rackplan solve` does. Without a half-life, the lines are only counted."""
        site = read_goods(stock=folder / "stock.csv", orders=folder / "orders.csv")
        options = {"max_moves": max_moves, "period_days": site.period_days}
        if half_life:
            options |= {"order_lines": site.order_lines, "half_life": half_life}
        return solve(Problem(site.goods, site.rack, weights, **options), threads=1).savings

    (_, plain), (_, fixed), (savings, auto) = (
        quickest(repeats, run, *options)
        for options in ((MOVES, None), (MOVES, "auto"), ("auto", "auto"))
    )
    added = target(f"{100 * (fixed / plain - 1):.0f} %", fixed <= 1.5 * plain)
    ratio = target(f"{auto / fixed:.1f} ×", auto <= 3 * fixed)
    seconds = (f"{one:.2f} s" for one in (plain, fixed, auto))
    row(name_of(weights), *seconds, f"{savings.moves:,}", added, ratio)


def main():
    heading(
        f"{MOVES} moves among {SKUS:,} SKUs: crane seconds saved per retrieval, as the mean of "
        f"{len(SEEDS)} seeds. True savings use the true rates of the next 30 days.",
        *("demand", "half-lives chosen", "true, plain count", "past lines, auto"),
        *("expected, auto", "true, auto", "expected against true"),
    )
    for case in CASES:
        forecast_row(*case)

    heading(
        "Moves auto among 1,000 SKUs: net crane hours in 30 days. The ceiling is an exact "
        "assignment. The time is against a fixed budget of as many moves.",
        *("lines per year", "weights", "moves", "auto", "best of six budgets", "ceiling", "time"),
    )
    auto_row(15_000, Weights(1, 0, 0), repeats=5)
    auto_row(130_000, Weights(1, 0, 0), repeats=5)
    auto_row(130_000, Weights(), repeats=1)

    heading(
        "Moves auto at ten times the loads and lines, at weights 1,0,0, with the forecast",
        *("loads", "moves", "CPU seconds", "ratio"),
    )
    for skus in (400, 1000, 2000):
        scaling_row(skus)

    heading(
        f"Reading 500,000 lines and planning for {SKUS:,} loads, in CPU time",
        *("weights", f"{MOVES} moves, plain count", "with half-life auto and the forecast"),
        *("with moves auto too", "its moves", "the forecast adds", f"auto against {MOVES} moves"),
    )
    with tempfile.TemporaryDirectory() as folder:
        write_site(Path(folder))
        time_row(Path(folder), Weights(1, 0, 0), repeats=3)
        time_row(Path(folder), Weights(), repeats=1)
