"""Re-slotting under a budget: gain, proof, time and memory, beside greedy best swaps."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.common import heading, peak_megabytes, row, target, timed
from solver import Settings, Weights, solve
from solver.algorithms.assignment.linear import LinearSolver
from solver.algorithms.instance import flatten, score
from solver.algorithms.reslot.stock import count_moved, stock_of
from solver.algorithms.run import Run
from solver.algorithms.settings import Inputs
from solver.studies.batch import Control
from solver.studies.moves import moves
from tests.generated_sites import stocked_site

SITES = ((340, 0.9), (1500, 0.8), (4000, 0.85))
LONG_RUN = Settings(effort=5)


def exact_gain(problem):
    """By exact assignments with a price on leaving home. Where no price moves just as many loads
    as the budget, this is the line between the two nearest, which no plan can beat."""
    task, stock, budget = flatten(problem), stock_of(problem), problem.max_moves
    solver, today = LinearSolver(problem, task, stock.home), score(task, stock.home)

    def at(price):
        with Run("best", threads=1) as run:
            plan = solver.solve(run, price).plan
        return count_moved(stock, plan), today - score(task, plan)

    under, over = (0, 0.0), at(0.0)
    while True:
        price = (over[1] - under[1]) / (over[0] - under[0])
        moved, gain = at(price)
        if moved == budget or not under[0] < moved < over[0]:
            return gain + price * (budget - moved)
        under, over = ((moved, gain), over) if moved < budget else (under, (moved, gain))


def greedy_gain(problem):
    """Each time the swap, or the move to a free cell, that gains most a step. A swap counts as two
    steps, though it takes three. Centroids are brought up to date twenty times."""
    rack, loads, objective = problem.rack, problem.loads, problem.objective
    factors, plan, left = objective.factors, loads.home.copy(), problem.max_moves
    everyone, cells = np.arange(len(loads)), np.arange(rack.size)
    holder = np.full(rack.size, -1)
    holder[plan] = everyone

    def cost(load, cell):
        travel = factors.travel * loads.turnover[load] * rack.travel_times[cell]
        gravity = factors.gravity * objective.mass_share[load] * rack.positions[cell, 2]
        return travel + gravity + factors.dispersion * apart[loads.category[load], cell]

    def gains(load, cell):
        other, origin = holder[cell], plan[load]
        own = cost(load, origin) - cost(load, cell)
        swap = (own + cost(other, cell) - cost(other, origin)) / 2
        return np.where(other < 0, own, swap if left > 1 else 0)

    refresh = left
    while left:
        if left <= refresh:
            groups = [plan[loads.category == k] for k in range(len(objective.category_sizes))]
            centres = np.array([rack.positions[group].mean(axis=0) for group in groups])
            apart = np.linalg.norm(rack.positions - centres[:, None], axis=2)
            # No load's best change gains more than this.
            most = np.array([gains(load, cells).max() for load in everyone])
            refresh = left - max(problem.max_moves // 20, 1) if factors.dispersion else 0
        load = most.argmax()
        offers = gains(load, cells)
        cell, most[load] = offers.argmax(), offers.max()
        if most[load] < most.max():
            continue
        if most[load] <= 0:
            break
        origin, other = plan[load], holder[cell]
        plan[load], holder[cell], holder[origin] = cell, load, other
        if other >= 0:
            plan[other], most[other] = origin, np.inf
        left -= 1 + (other >= 0)
        most = np.maximum.reduce([most, gains(everyone, origin), gains(everyone, cell)])
    return objective.score_of(loads.home) - objective.score_of(plan)


def percent(share, goal):
    return target(f"{100 * share:.2f} %", share >= goal)


def budget_row(site, budget, fresh):
    problem, is_linear = replace(site, max_moves=budget), not site.weights.dispersion
    result, seconds = timed(solve, problem, threads=1)
    gain = result.score_before - result.score
    if is_linear:
        reference = exact_gain(problem)
    else:
        reference = (
            result.score_before - solve(problem, seed=2, settings=LONG_RUN, bound=False).score
        )
    row(
        f"{len(site.loads):,}",
        "1,1,0" if is_linear else "1,1,1",
        budget,
        f"{gain:.2f}",
        percent(gain / reference, 0.995),
        percent(result.proven_share, 0.99 if is_linear else 0.8),
        f"{100 * greedy_gain(problem) / reference:.1f} %",
        f"{seconds:.2f} s",
        target(f"{seconds / fresh:.2f} ×", seconds <= 1.5 * fresh),
    )


def largest(weights):
    problem = replace(stocked_site(10_000), weights=weights, max_moves=2000)
    result = solve(problem)
    return result.proven_share, result.seconds + result.bound_seconds


def main():
    heading(
        "Budgets of 5 and 20 % of the loads. The reference is an exact priced assignment for two "
        "terms, and a run at five times the effort for three. Times are CPU time, bound included.",
        *("loads", "weights", "moves", "gain", "of the reference's", "proven share"),
        *("greedy swaps", "time", "of a fresh solve"),
    )
    studies = []
    for weights in (Weights(dispersion=0), Weights()):
        for loads, fill in SITES:
            site = replace(stocked_site(loads, seed=loads, fill=fill), weights=weights)
            unplaced = replace(site, goods=[replace(good, locations=()) for good in site.goods])
            fresh = timed(solve, unplaced, threads=1)[1]
            for budget in (loads // 20, loads // 5):
                budget_row(site, budget, fresh)
            studies.append((site, fresh))

    heading("The study's eight budgets", "loads", "weights", "time", "fresh solve", "ratio")
    for site, fresh in studies:
        seconds = timed(moves, Inputs(site), Control(threads=1))[1]
        ratio = target(f"{seconds / fresh:.1f} ×", seconds <= 4 * fresh)
        weights = f"1,1,{site.weights.dispersion:g}"
        row(f"{len(site.loads):,}", weights, f"{seconds:.2f} s", f"{fresh:.2f} s", ratio)

    heading("10,000 loads, 2,000 moves", "weights", "proven share", "wall time", "peak memory")
    for weights, goal in ((Weights(dispersion=0), 0.99), (Weights(), 0.8)):
        (share, seconds), megabytes = peak_megabytes(partial(largest, weights))
        memory = target(f"{megabytes:.0f} MB", megabytes < 1000)
        row(f"1,1,{weights.dispersion:g}", percent(share, goal), f"{seconds:.1f} s", memory)
