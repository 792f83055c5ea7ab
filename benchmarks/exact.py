"""The exact assignment solver, used where there are no categories, beside POT's network simplex."""

import time
from dataclasses import replace

import numpy as np
import ot

from benchmarks.common import TALL_RACK, heading, heavy_tailed, peak_megabytes, row, target, timed
from solver import Rack, Weights, solve
from solver.algorithms.assignment.linear import kinds_of_cell
from solver.algorithms.instance import TIME, Z, flatten

# Each with the share of POT's time that is its target, if it has one.
CASES = [
    (2000, Rack(20, 40, 10), None),
    (4000, TALL_RACK, None),
    (10_000, Rack(20, 100, 10), 0.2),
]
LARGEST = 50_000, Rack(30, 120, 16)


def main():
    heading(
        "The exact solver and POT on heavy-tailed demand, in processor seconds on one thread",
        *("goods", "rack", "kinds of cell", "score", "POT's score", "seconds", "POT", "ours / POT"),
    )
    for goods, rack, share in CASES:
        problem = linear(goods, rack)
        result, seconds = timed(solve, problem, threads=1)
        kinds, optimum, pot_seconds = network_simplex(problem)
        row(
            f"{goods:,}",
            f"{rack.columns}x{rack.rows}x{rack.levels}",
            f"{kinds:,}",
            target(f"{result.score:.6f}", result.gap == 0 and abs(result.score - optimum) < 1e-7),
            f"{optimum:.6f}",
            f"{seconds:.2f}",
            f"{pot_seconds:.2f}",
            target(f"{seconds / pot_seconds:.2f}", not share or seconds <= share * pot_seconds),
        )
    (gap, seconds), megabytes = peak_megabytes(largest)
    goods, rack = LARGEST
    heading(
        f"{goods:,} goods in {rack.size:,} cells, in a fresh process", "proven gap", "seconds", "MB"
    )
    row(
        target(f"{gap:.2%}", gap <= 1e-4),
        f"{seconds:.1f}",
        target(f"{megabytes:.0f}", megabytes < 1000),
    )


def linear(goods, rack):
    return replace(heavy_tailed(goods, 1, rack), weights=Weights(1, 1, 0))


def largest():
    result, seconds = timed(solve, linear(*LARGEST), threads=1)
    return result.gap, seconds


def network_simplex(problem):
    """The kinds, the optimum and the seconds. Equal loads and equal bins are merged, as they are
    for us, one more row takes the empty cells, and making the matrix is not timed."""
    task = flatten(problem)
    _, cell, room = np.unique(kinds_of_cell(problem, task), return_index=True, return_counts=True)
    loads = np.column_stack([task.per_second, task.per_metre])
    sorts, counts = np.unique(loads, axis=0, return_counts=True)
    costs = np.vstack([sorts, [0, 0]]) @ task.cells[cell][:, [TIME, Z]].T
    supply = np.append(counts, room.sum() - counts.sum())
    # POT's tolerances suit costs of about 1.
    scale = costs.max()
    costs /= scale
    started = time.process_time()
    _, log = ot.emd(supply.astype(float), room.astype(float), costs, numItermax=10**9, log=True)
    return len(room), task.constant + scale * log["cost"], time.process_time() - started
