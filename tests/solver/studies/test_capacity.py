"""The formulas for the cranes' capacity, against the simulation with full queues."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Good, Problem, Rack
from solver.model.cranes import STACKER_CRANE, crane_figures
from solver.planning.savings import savings_of
from solver.studies.replay.cranes import Replay
from solver.studies.replay.order_lines import DedicatedLines, Retrievals

RACK = Rack(8, 30, 8, cell_length=1.4, cell_height=1.8, **STACKER_CRANE)
LINES = 40_000


def stocked(rack, **more):
    """Four fifths of the bins hold a SKU each, and the first aisle is the busiest."""
    generator = np.random.default_rng(1)
    cells = generator.permutation(rack.size)[: 4 * rack.size // 5]
    turnover = generator.uniform(1, 4, len(cells)) * np.where(rack.aisle_of[cells] == 0, 2, 1)
    goods = [
        Good(f"S{cell}", demand, locations=[rack.cell(cell + 1)])
        for cell, demand in zip(cells.tolist(), turnover.tolist(), strict=True)
    ]
    return Problem(goods, rack, **more)


def simulated(problem):
    """All jobs wait from the start, and their loads are drawn by demand."""
    turnover = problem.loads.turnover
    loads = np.random.default_rng(2).choice(len(turnover), LINES, p=turnover / turnover.sum())
    at_once = np.zeros(LINES, dtype=np.int64), np.zeros(LINES), np.datetime64("2026-03-02")
    jobs = DedicatedLines(problem, Retrievals(loads, *at_once)).jobs(problem.loads.home)
    return Replay(problem.rack, jobs)


def per_hour(replay):
    return 3600 * LINES / replay.events().end.max()


@pytest.mark.parametrize("count_putaways", [False, True])
@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("crane_loads", [1, 2])
@pytest.mark.parametrize("cycles", ["single", "dual"])
@pytest.mark.parametrize("output_end", ["first", "last"])
def test_the_capacity_is_that_of_the_simulation(
    output_end, cycles, crane_loads, depth, count_putaways
):
    rack = replace(RACK, output_end=output_end, cycles=cycles, crane_loads=crane_loads, depth=depth)
    problem = stocked(rack, count_putaways=count_putaways)
    formula = savings_of(problem, problem.loads.home, problem.loads.home).capacity.today
    assert formula == pytest.approx(per_hour(simulated(problem)), rel=0.015)


@pytest.mark.parametrize("depth", [1, 2])
def test_the_cycles_of_the_cranes_tab_are_those_of_the_simulation(depth):
    single = stocked(replace(RACK, depth=depth))
    figures = crane_figures(single, single.loads.home)
    mean_cycle = simulated(single).work.mean()
    assert figures.mean(figures.single_cycle) == pytest.approx(mean_cycle, rel=0.01)

    dual = simulated(stocked(replace(single.rack, cycles="dual"), count_putaways=True))
    assert figures.mean(figures.dual_cycle) == pytest.approx(dual.work.sum() / LINES, rel=0.015)
    assert figures.per_hour(figures.dual_cycle) == pytest.approx(per_hour(dual), rel=0.015)
