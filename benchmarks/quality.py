"""The best plan and its bound at default effort."""

from statistics import median

from benchmarks.common import generated, heading, peak_megabytes, row, seconds_of, target
from benchmarks.peer import pymoo_ga
from solver import Settings, solve

LARGEST = 10_000, 50, (20, 100, 10), True
CASES = [
    (30, 5, (10, 10, 4), False),
    (30, 6, (10, 10, 4), True),
    (30, 4, (4, 4, 2), True),
    (60, 6, (10, 10, 4), True),
    (80, 5, (10, 10, 4), False),
    (80, 12, (10, 10, 4), True),
    (80, 6, (6, 5, 3), True),
    (500, 12, (20, 20, 5), True),
    (500, 10, (10, 13, 4), False),
    (2000, 25, (20, 40, 10), False),
    (2000, 30, (12, 30, 6), True),
    LARGEST,
]
# Up to this many goods: seeds, the reference's effort, and the targets for score, time and gap.
TARGETS = {
    30: (20, 20, 0.0005, 1, 0.01),
    80: (20, 20, 0.0005, 1, 0.01),
    500: (5, 10, 0.003, 1, 0.03),
    2000: (3, 10, 0.003, 0.25, 0.03),
    10_000: (1, 4, 0.003, 0.25, 0.03),
}


def main():
    heading(
        "The best plan",
        *("goods", "categories", "fill", "score", "close seeds", "worst excess", "seconds"),
        *("plan / IGA", "bound / IGA", "proven gap", "pymoo"),
    )
    for case in CASES:
        measure(case)
    _, megabytes = peak_megabytes(solve_largest)
    heading("Peak memory of a fresh process, 10,000 SKUs in 20,000 bins", "MB")
    row(target(f"{megabytes:.0f}", megabytes < 1000))


def measure(case):
    goods, categories, _, skewed = case
    seeds, effort, margin, share, most_gap = next(t for size, t in TARGETS.items() if goods <= size)
    problem = generated(*case)
    iga = seconds_of(problem, "iga", 5 if goods < 500 else 1)
    results = [solve(problem, seed=seed) for seed in range(1, seeds + 1)]
    long_run = solve(problem, seed=0, settings=Settings(effort=effort), bound=False)
    known = min(result.score for result in (*results, long_run))
    excesses = [result.score / known - 1 for result in results]
    on_target = sum(excess <= margin for excess in excesses)
    plan, bound = (
        median(getattr(r, part) for r in results) for part in ("seconds", "bound_seconds")
    )
    gap = max(result.gap for result in results)
    row(
        f"{goods:,}",
        f"{categories} {'skewed' if skewed else 'even'}",
        f"{goods / problem.rack.size:.0%}",
        f"{median(result.score for result in results):.2f}",
        target(f"{on_target} of {seeds}", on_target >= 0.95 * seeds),
        f"{max(excesses):.2%}",
        f"{plan:.2f}",
        target(f"{plan / iga:.2f}", plan <= share * iga),
        target(f"{bound / iga:.2f}", bound <= share * iga),
        target(f"{gap:.1%}", gap <= most_gap),
        f"{pymoo_ga(problem, ('time', plan))[0]:.2f}",
    )


def solve_largest():
    solve(generated(*LARGEST))
