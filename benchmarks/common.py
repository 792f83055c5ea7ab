"""Generated cases, measuring, and the printing of tables."""

import multiprocessing
import resource
import sys
import time
from dataclasses import replace
from statistics import median

import numpy as np

from solver import Problem, Rack, solve
from solver.files.samples import random_goods

TALL_RACK = Rack(8, 60, 20, travel="simultaneous")


def generated(goods, categories, rack, skewed=False):
    return Problem(
        random_goods(goods, categories, seed=goods + categories, skewed=skewed), Rack(*rack)
    )


def heavy_tailed(goods, categories, rack):
    """Skewed goods, of which a fifth make about four fifths of the picks."""
    seed = goods + categories
    picks = np.random.default_rng([seed, 5]).lognormal(1.5, 1.7, goods).round(1).tolist()
    drawn = zip(random_goods(goods, categories, seed, skewed=True), picks, strict=True)
    return Problem([replace(good, turnover=turnover) for good, turnover in drawn], rack)


def timed(function, *arguments, **options):
    started = time.process_time()
    return function(*arguments, **options), time.process_time() - started


def peak_megabytes(function):
    """What `function` returns in a fresh process, and the peak memory of that process."""
    # A spawned process would inherit this one's peak.
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        return pool.apply(_with_peak, [function])


def _with_peak(function):
    returned, peak = function(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return returned, peak / (1e6 if sys.platform == "darwin" else 1e3)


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
