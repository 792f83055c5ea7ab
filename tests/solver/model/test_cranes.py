"""Crane figures against hand arithmetic and published formulas."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from solver import Good, Problem, Rack, Rules, Weights, solve
from solver.model.cranes import crane_figures, fem_cycles, imbalance
from tests import reference

EXAMPLE = [
    Good("A", 0.8, 20, "x", locations=[(1, 1, 1)]),
    Good("B", 0.5, 40, "x", locations=[(2, 1, 2)]),
    Good("C", 0.1, 10, "x", locations=[(3, 4, 1)]),
    Good("D", 0.3, 30, "y", locations=[(10, 10, 4)]),
]


def today(goods, **more):
    problem = Problem(goods, **more)
    return problem, problem.loads.home


def fine_rack(rows, levels):
    """One second to cross a cell either way."""
    return Rack(1, rows, levels, start_width=0, speed_up=1, travel="simultaneous", handling=0)


def test_the_worked_example():
    figures = crane_figures(*today(EXAMPLE))
    assert figures.work * 1.7 == pytest.approx([20.733333, 2.066667, 0, 0, 12.8])
    assert figures.per_hour(figures.single_cycle) == pytest.approx(295.176849)
    # A and B lie one level apart, and differ in 2 x 8/13 x 5/13 of all draws.
    dual = 20.733333 / 1.3 + 80 / 169 / 0.6 + 10
    assert figures.dual_cycle == pytest.approx([dual, 30.666667, 0, 0, 52.666667])
    assert figures.per_hour(figures.dual_cycle) == pytest.approx(3600 * 1.7 / (1.3 * dual))
    assert solve(Problem(EXAMPLE, weights=Weights(1, 1, 1, 1))).score == pytest.approx(101.290459)


@pytest.mark.parametrize("seed", range(8))
def test_a_dual_cycle_is_the_mean_over_all_pairs(seed):
    problem = reference.random_problem(seed, reference.SMALL_RACKS, [25])
    ends = {"input_end": ("first", "last")[seed % 2], "output_end": ("first", "last")[seed // 4]}
    problem = replace(problem, rack=replace(problem.rack, io_height=seed % 3, **ends))
    rack, turnover = problem.rack, problem.loads.turnover
    plan = np.random.default_rng(seed).permutation(rack.size)[:25]
    cells = [tuple(rack.cell(int(code) + 1)) for code in plan]
    between_ends = reference.end_y(rack, rack.input_end) - reference.end_y(rack, rack.output_end)

    def cycle(stored, retrieved):
        return (
            reference.time_from_end(rack, rack.input_end, stored)
            + reference.leg_time(rack, stored, retrieved)
            + reference.time_from_end(rack, rack.output_end, retrieved)
            + reference.run_time(rack, between_ends, 0)
            + 4 * 5
        )

    for aisle, dual in enumerate(crane_figures(problem, plan).dual_cycle):
        own = [(p, c) for p, c in zip(turnover, cells, strict=True) if (c[0] - 1) // 2 == aisle]
        total = sum(p * q * cycle(a, b) for (p, a), (q, b) in itertools.product(own, own))
        assert dual * sum(p for p, _ in own) ** 2 == pytest.approx(total)


def test_counting_put_aways_halves_the_retrievals_per_hour():
    for counted, rate in ((False, 295.176849), (True, 295.176849 / 2)):
        result = solve(Problem(EXAMPLE, count_putaways=counted))
        assert result.savings.capacity == pytest.approx((rate, rate))
        assert result.problem.objective.capacity(result.measures) == pytest.approx(rate)


def test_the_fem_cycles_of_a_data_sheet_are_given_only_for_a_floor_corner():
    crane = {"speed_along": 2.5, "speed_up": 1, "acceleration_along": 0.5, "acceleration_up": 0.5}
    rack = Rack(2, 50, 20, 1, 2, 1.5, travel="simultaneous", handling=5.5, **crane)
    at_far_end = replace(rack, input_end="last", output_end="last")
    for same in (rack, at_far_end, replace(rack, levels=2, level_heights=(10, 20))):
        assert fem_cycles(same) == pytest.approx((64.67, 99.33), abs=0.005)
    assert fem_cycles(replace(rack, io_height=1)) is None
    assert fem_cycles(replace(rack, output_end="last")) is None


@pytest.mark.parametrize("levels", [100, 60, 25])
def test_bozer_and_whites_cycles_under_random_storage(levels):
    rack, b = fine_rack(100, levels), levels / 100
    figures = crane_figures(Problem([Good("all", 1, loads=rack.size)], rack), np.arange(rack.size))
    assert figures.single_cycle == pytest.approx([100 * (1 + b**2 / 3)], rel=3e-4)
    assert figures.dual_cycle == pytest.approx([100 * (4 / 3 + b**2 / 2 - b**3 / 30)], rel=3e-4)


@pytest.mark.parametrize(("share", "saving"), [(0.6, 26.4), (0.7, 36.9), (0.8, 50.9), (0.9, 70.4)])
def test_hausman_schwarz_and_graves_savings_from_sorting_by_turnover(share, saving):
    """Their goods are stocked by economic order quantity, so cells go by the root of demand."""
    rack, over_goods = fine_rack(50, 50), math.log(share) / math.log(0.2)
    over_cells = 2 * over_goods / (over_goods + 1)
    demand = np.diff(np.linspace(0, 1, rack.size + 1) ** over_cells)
    problem = Problem([Good(str(n), p) for n, p in enumerate(demand)], rack, Weights(1, 0, 0))
    figures = crane_figures(problem, np.argsort(rack.travel_times))
    # A cell's middle is further out than the fastest movers of a continuous rack.
    saved = 100 * (1 - figures.single_cycle[0] / rack.cycle_times.mean())
    assert saved == pytest.approx(saving, abs=0.45)


def test_a_good_is_out_of_reach_only_if_one_aisle_has_all_of_it():
    goods = [
        Good("spread", 4, loads=2, locations=[(1, 1, 1), (3, 1, 1)]),
        Good("two rows", 1, locations=[(1, 2, 1)]),
        Good("two rows", 1, locations=[(5, 2, 1)]),
        Good("facing", 3, loads=2, locations=[(1, 3, 1), (2, 3, 1)]),
        Good("shares a bin", 1, locations=[(3, 1, 1)]),
    ]
    figures = crane_figures(*today(goods, rack=Rack(6, 3, 1)))
    assert figures.demand == pytest.approx([0.6, 0.3, 0.1])
    assert figures.out_of_reach == pytest.approx([0.3, 0.1, 0])


def test_without_turnover_there_are_no_figures():
    idle = today([Good("a", 0, locations=[(1, 1, 1)])])
    assert (crane_figures(*idle), imbalance(*idle)) == (None, None)


def in_columns(*turnovers, **more):
    goods = [Good(f"g{n}", p, locations=[(n, 1, 1)]) for n, p in enumerate(turnovers, 1)]
    return today(goods, **{"rack": Rack(4, 1, 1)} | more)


def test_imbalance_begins_15_percent_above_an_even_share():
    assert imbalance(*in_columns(57, 57, 43, 43)) is None
    assert imbalance(*in_columns(42, 42, 58, 58)) == (1, pytest.approx(0.16), None)


def test_a_load_is_named_only_if_it_alone_overloads_its_crane():
    assert imbalance(*in_columns(10, 116, 37, 37)).load == 1
    assert imbalance(*in_columns(12, 114, 37, 37)).load is None


def test_a_closed_aisle_takes_no_share():
    assert imbalance(*in_columns(1, 1, 1, 1, rack=Rack(6, 1, 1))).excess == pytest.approx(0.5)
    closed = Rules(blocked=["5..6-*-*"])
    assert imbalance(*in_columns(1, 1, 1, 1, rack=Rack(6, 1, 1), rules=closed)) is None
