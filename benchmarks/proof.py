"""The proven gap where proofs are hard: heavy-tailed demand, many categories, zones, tall racks."""

from dataclasses import replace

from benchmarks.common import TALL_RACK, generated, heading, heavy_tailed, row, target
from solver import Rack, Rules, solve

FULL_RACK = Rack(10, 30, 6)


def cases():
    """What sets each apart, the problem, and the target for its gap."""
    heavy = heavy_tailed(1500, 20, FULL_RACK)
    far_end = Rules(zones={"K3": ["*-20..30-*"]})
    aisles = Rules(zones={"K2": ["7..10-10..30-*"], "K3": ["1..2-*-*"]}, level_limits={6: 20})
    yield "even demand", generated(80, 25, (10, 10, 4)), 0.01
    yield "skewed demand", generated(80, 25, (10, 10, 4), skewed=True), 0.01
    yield "heavy tail", heavy_tailed(80, 25, Rack()), 0.01
    yield "heavy tail", heavy, 0.03
    yield "heavy tail, a zone at the far end", replace(heavy, rules=far_end), 0.03
    yield "heavy tail, two zones of aisles, a mass limit", replace(heavy, rules=aisles), 0.03
    yield "heavy tail", heavy_tailed(1500, 250, FULL_RACK), 0.05
    yield "heavy tail, simultaneous travel", heavy_tailed(4000, 30, TALL_RACK), 0.03
    yield "heavy tail", heavy_tailed(10_000, 500, Rack(20, 60, 10)), 0.05


def main():
    heading(
        "The proof on hard cases; up to 1,500 SKUs the worse of two seeds",
        *("goods", "categories", "rack", "case", "score", "seconds", "bound / plan"),
        *("proven gap", "target"),
    )
    for name, problem, most_gap in cases():
        seeds = (1, 2) if len(problem.goods) <= 1500 else (1,)
        results, rack = [solve(problem, seed=seed) for seed in seeds], problem.rack
        plan = sum(result.seconds for result in results)
        bound = sum(result.bound_seconds for result in results)
        gap = max(result.gap for result in results)
        row(
            f"{len(problem.goods):,}",
            len(problem.loads.category_names),
            f"{rack.columns}x{rack.rows}x{rack.levels}",
            name,
            f"{max(result.score for result in results):.2f}",
            f"{plan / len(seeds):.2f}",
            target(f"{bound / plan:.2f}", bound <= plan),
            target(f"{gap:.1%}", gap <= most_gap),
            f"{most_gap:.0%}",
        )
