"""Beam and bay limits against the linear relaxation, double-deep lanes against long annealing."""

import math
import time
from dataclasses import replace
from functools import partial

import numpy as np
from numba import njit
from scipy.optimize import linprog
from scipy.sparse import coo_array, vstack

from benchmarks.common import heading, peak_megabytes, row, target
from solver import Good, Problem, Rack, Settings, Weights, solve
from solver.model.cranes import STACKER_CRANE
from solver.planning.solve import warm_up

TRAVEL_ONLY = Weights(1, 0, 0)
PALLETS = {"cell_length": 1.0, "cell_height": 1.8, **STACKER_CRANE}
LONG_RUN = 300_000_000


def main():
    against_linear_relaxation()
    against_long_annealing()
    at_scale()


def pallets(loads, seed, most_per_sku=1, fast_are_heavy=False):
    """A fifth of the SKUs make about two thirds of the retrievals."""
    generator, goods = np.random.default_rng(seed), []
    while loads:
        count = min(int(generator.integers(1, most_per_sku + 1)), loads)
        turnover, mass = generator.lognormal(1.5, 1.3), int(generator.integers(250, 1150))
        if fast_are_heavy:
            mass = int(np.clip(300 + 200 * np.log(turnover) + (mass - 250) / 4, 250, 1150))
        goods.append(Good(f"P{len(goods)}", turnover, mass, f"C{len(goods) % 20}", count))
        loads -= count
    return goods


def rated(goods, rack, beams_used, bays_used):
    """Three places per beam, with limits of which the loads use these shares."""
    mass, bays = sum(good.mass * good.loads for good in goods), rack.columns * rack.rows / 3
    beam, bay = mass / (bays * rack.levels) / beams_used, mass / bays / bays_used
    return replace(rack, places_per_bay=3, beam_limit=round(beam), bay_limit=round(bay))


def linear_relaxation(problem):
    """The least travel if loads could be split among bins."""
    rack, loads = problem.rack, problem.loads
    load, cell = np.divmod(np.arange(len(loads) * rack.size), rack.size)

    def sums(group, weight):
        return coo_array((weight * np.ones(len(group)), (group, np.arange(len(group)))))

    column, along, level = rack.grid[cell].T
    bay = column * (rack.rows // 3) + along // 3
    beam = bay * rack.levels + level
    parts = [(sums(cell, 1), 1), (sums(beam, loads.mass[load]), rack.beam_limit)]
    parts.append((sums(bay, loads.mass[load]), rack.bay_limit))
    return linprog(
        loads.turnover[load] * rack.travel_times[cell],
        vstack([matrix for matrix, _ in parts]),
        np.concatenate([np.full(matrix.shape[0], limit) for matrix, limit in parts]),
        sums(load, 1),
        np.ones(len(loads)),
        method="highs-ipm",
    ).fun


def against_linear_relaxation():
    heading(
        "400 loads under beam and bay limits, weights 1, 0, 0",
        "rack",
        "fast movers are heavier",
        "beam limits used (%)",
        "bay limits used (%)",
        "above the linear relaxation (%)",
        "seconds",
        "above it at five times the effort (%)",
    )
    cases = [
        (Rack(4, 21, 6, **PALLETS), 0.85, 0.9, False),
        (Rack(4, 18, 6), 0.85, 0.88, True),
        (Rack(6, 15, 5, **PALLETS), 0.9, 0.9, True),
        # Half of the bins stay empty, and most beams can hold only two loads.
        (Rack(4, 30, 6, **PALLETS), 0.85, 0.9, False),
    ]
    for seed, (rack, beams_used, bays_used, fast_are_heavy) in enumerate(cases):
        goods = pallets(400, seed, 1, fast_are_heavy)
        problem = Problem(goods, rated(goods, rack, beams_used, bays_used), TRAVEL_ONLY)
        result = solve(problem, bound=False)
        longer, least = solve(problem, settings=Settings(effort=5)), linear_relaxation(problem)
        above, at_length = (100 * (one.terms.travel / least - 1) for one in (result, longer))
        used = (f"{100 * share:.0f}" for share in (beams_used, bays_used))
        row(
            rack,
            "yes" if fast_are_heavy else "no",
            *used,
            target(f"{above:.2f}", above <= 1.5),
            f"{result.seconds:.1f}",
            f"{at_length:.2f}",
        )


@njit
def long_annealing(times, turnover, sku, reach, relocation, moves):
    """Plain simulated annealing on the exact T. It swaps two bins or two lanes, at random."""
    np.random.seed(1)
    held = np.full((len(times), 2), -1)
    held.ravel()[: len(sku)] = np.arange(len(sku))

    def travel(lane):
        """A load alone in its lane is in the rear."""
        rear, front = held[lane, 0], held[lane, 1]
        if min(rear, front) < 0:
            return turnover[max(rear, front)] * (times[lane] + reach) * (max(rear, front) >= 0)
        behind = times[lane] + reach + relocation / 2 * (sku[rear] != sku[front])
        return turnover[rear] * behind + turnover[front] * times[lane]

    temperature, cooling = 5 * turnover.mean(), 0.0005 ** (1 / moves)
    for move in range(moves):
        one, other = np.random.randint(len(times)), np.random.randint(len(times))
        here, there = move & 1, move >> 1 & 1
        old = held[one, 0], held[one, 1], held[other, 0], held[other, 1]
        before = travel(one) + travel(other)
        if move % 5 == 0:
            held[one, 0], held[one, 1], held[other, 0], held[other, 1] = old[2:] + old[:2]
        else:
            held[one, here], held[other, there] = held[other, there], held[one, here]
        if travel(one) + travel(other) - before > -temperature * math.log(np.random.random()):
            held[one, 0], held[one, 1], held[other, 0], held[other, 1] = old
        temperature *= cooling
    return sum([travel(lane) for lane in range(len(times))])


def long_run(problem, moves=LONG_RUN):
    rack, goods = problem.rack, problem.goods
    sku = np.repeat(np.arange(len(goods)), [good.loads for good in goods])
    turnover = np.array([good.turnover / good.loads for good in goods])[sku]
    times = rack.travel_times[~rack.is_rear]
    return long_annealing(times, turnover, sku, rack.rear_handling / 2, rack.relocation_time, moves)


def against_long_annealing():
    heading(
        f"Double deep, weights 1, 0, 0, against plain annealing of {LONG_RUN:,} moves",
        "rack",
        "loads",
        "loads per SKU",
        "above the long run (%)",
        "seconds",
        "seconds of the long run",
    )
    cases = [
        (Rack(8, 15, 4), 400, 1),
        (Rack(8, 12, 5, **PALLETS), 400, 6),
        (Rack(8, 40, 8), 2000, 4),
    ]
    for seed, (rack, loads, most) in enumerate(cases):
        problem = Problem(pallets(loads, seed, most), replace(rack, depth=2), TRAVEL_ONLY)
        result, started = solve(problem, bound=False), time.perf_counter()
        above = 100 * (result.terms.travel / long_run(problem) - 1)
        seconds = f"{result.seconds:.1f}", f"{time.perf_counter() - started:.0f}"
        per_sku = f"1 to {most}" if most > 1 else 1
        row(rack, f"{loads:,}", per_sku, target(f"{above:.2f}", above <= 2), *seconds)


LARGE_RACK = Rack(16, 60, 12, **PALLETS)


def large_run(kind):
    """The seconds from the goods to a checked plan with its bound."""
    warm_up()
    goods, rack, weights = pallets(10_000, 1, 4), LARGE_RACK, TRAVEL_ONLY
    if "limits" in kind:
        rack = rated(goods, rack, 0.85, 0.9)
    if "double deep" in kind:
        rack = replace(rack, depth=2)
    if "categories" in kind:
        weights = Weights()
    started = time.perf_counter()
    solve(Problem(goods, rack, weights))
    return time.perf_counter() - started


def at_scale():
    heading(f"10,000 loads in a {LARGE_RACK} rack", "task", "seconds", "times the first", "peak MB")
    plain = None
    for kind in (
        "plain, with categories",
        "limits",
        "double deep",
        "double deep with limits",
        "double deep with limits and categories",
    ):
        seconds, peak = peak_megabytes(partial(large_run, kind))
        plain = plain or seconds
        ratio = target(f"{seconds / plain:.2f}", seconds <= 2 * plain)
        row(kind, f"{seconds:.1f}", ratio, target(f"{peak:.0f}", peak < 600))
