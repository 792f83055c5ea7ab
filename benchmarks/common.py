"""Generated cases, and the printing of tables."""

from statistics import median

from solver import Problem, Rack, solve
from solver.files.samples import random_goods


def generated(goods, categories, rack, skewed=False):
    return Problem(
        random_goods(goods, categories, seed=goods + categories, skewed=skewed), Rack(*rack)
    )


def seconds_of(problem, algorithm, runs):
    return median(solve(problem, algorithm, seed=seed).seconds for seed in range(runs))


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def target(text, is_met):
    return text if is_met else f"**{text} (missed)**"
