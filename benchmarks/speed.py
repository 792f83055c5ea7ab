"""GA and IGA against pymoo, their growth with size, and the trade-off sweep."""

import time
from statistics import median

from benchmarks.common import generated, heading, row, seconds_of, target
from benchmarks.peer import pymoo_ga
from solver import solve
from solver.algorithms.settings import Inputs
from solver.studies.batch import Control
from solver.studies.tradeoff import tradeoff

SEEDS = range(1, 6)


def main():
    problem = generated(30, 5, (10, 10, 4))
    against_pymoo(problem)
    growth()
    sweep(problem)


def against_pymoo(problem):
    def own(algorithm, threads):
        results = (solve(problem, algorithm, seed=seed, threads=threads) for seed in SEEDS)
        return [(result.score, result.evaluations, result.seconds) for result in results]

    contenders = {
        "pymoo GA": [pymoo_ga(problem, ("n_gen", 1000), seed) for seed in SEEDS],
        "GA": own("ga", 1),
        "IGA, one thread": own("iga", 1),
        "IGA": own("iga", None),
    }
    heading(
        "30 goods, median of 5 seeds", "", "score", "seconds", "evaluations a second", "times pymoo"
    )
    rates = {name: median(count / s for _, count, s in runs) for name, runs in contenders.items()}
    for name, runs in contenders.items():
        score, _, seconds = map(median, zip(*runs, strict=True))
        ratio = rates[name] / rates["pymoo GA"]
        times = target(f"{ratio:.0f}", ratio >= 100 or name == "pymoo GA")
        row(name, f"{score:.2f}", f"{seconds:.3f}", f"{rates[name]:,.0f}", times)


def growth():
    heading(
        "Growth", "SKUs", "GA (s)", "IGA (s)", "GA time per SKU, against 30", "the same for IGA"
    )
    smallest = None
    for goods, rack in ((30, (10, 10, 4)), (300, (20, 20, 10)), (3000, (40, 100, 10))):
        problem = generated(goods, 5, rack)
        seconds = [
            seconds_of(problem, algorithm, 5 if goods < 3000 else 1) for algorithm in ("ga", "iga")
        ]
        smallest = smallest or seconds
        ratios = [s / goods / (first / 30) for s, first in zip(seconds, smallest, strict=True)]
        row(f"{goods:,}", *(f"{s:.2f}" for s in seconds), *(f"{r:.2f}" for r in ratios))


def sweep(problem):
    iga = seconds_of(problem, "iga", 15)
    started = time.perf_counter()
    study = tradeoff(Inputs(problem), Control())
    seconds = time.perf_counter() - started
    heading("Trade-off sweep, 30 goods", "weightings", "seconds", "in IGA runs")
    row(len(study["rows"]), f"{seconds:.2f}", target(f"{seconds / iga:.1f}", seconds <= 15 * iga))
