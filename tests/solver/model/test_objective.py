import numpy as np
import pytest

from solver import Cell, Good, Problem, Rack, Weights, solve
from tests import reference

WORKED = [
    Good("A", 0.8, 20, "x", locations=[(1, 1, 1)]),
    Good("B", 0.5, 40, "x", locations=[(2, 1, 2)]),
    Good("C", 0.1, 10, "x", locations=[(3, 4, 1)]),
    Good("D", 0.3, 30, "y", locations=[(10, 10, 4)]),
]


@pytest.mark.parametrize(("scale", "score"), [("raw", 17.659420), ("balanced", 64.146513)])
def test_worked_example(scale, score):
    problem = Problem(WORKED, scale=scale)
    result = solve(problem, "ga")
    assert result.terms == pytest.approx((9.3, 1.8, 6.559420))
    assert problem.objective.references == pytest.approx((15.866667, 2, 14.966928, 9.746667))
    assert result.score == pytest.approx(score)


def test_planner_units_are_per_retrieval_and_per_load():
    problem = Problem(WORKED)
    units = problem.objective.in_planner_units(solve(problem, "ga").terms)
    assert units == pytest.approx((9.3 / 1.7, 1.8, 6.559420 / 4))


def test_codes_run_up_then_along_then_across():
    rack = Rack()
    cells = [Cell(1, 1, 1), Cell(1, 1, 2), Cell(1, 2, 1), Cell(2, 1, 1), Cell(10, 10, 4)]
    assert [rack.code(cell) for cell in cells] == [1, 2, 5, 41, 400]
    assert [rack.cell(code) for code in range(1, 401)] == reference.all_cells(rack)


def test_columns_stand_back_to_back_between_aisles():
    assert Rack(5, 1, 1).positions[:, 0].tolist() == [0.5, 3.5, 4.5, 7.5, 8.5]
    assert [Cell(column, 1, 1).aisle for column in range(1, 6)] == [1, 1, 2, 2, 3]


@pytest.mark.parametrize("speed_up", [0.2, 0.5, 2.0])
def test_simultaneous_travel_tends_to_bozer_and_white(speed_up):
    fine = {"cell_length": 0.1, "cell_height": 0.05, "start_width": 0}
    rack = Rack(1, 400, 400, **fine, speed_up=speed_up, travel="simultaneous")
    short, long = sorted([40 / 1.0, 20 / speed_up])
    assert 2 * rack.travel_times.mean() == pytest.approx(long * (1 + (short / long) ** 2 / 3), 1e-4)


def test_acceleration_below_and_above_full_speed():
    rack = Rack(1, 10, 1, start_width=0.5, speed_along=2, acceleration_along=1, speed_up=0.5)
    # 1 m never reaches 2 m/s: 2 s. 10 m does: 5 + 2 s. The lift adds 1 s.
    assert rack.travel_times[[0, 9]] == pytest.approx([3, 8])


def test_loads_share_turnover_and_each_have_the_mass():
    problem = Problem([Good("A", 6, 10, "x", loads=3)])
    assert problem.loads.turnover.tolist() == [2, 2, 2]
    assert problem.loads.mass.tolist() == [10, 10, 10]


def test_terms_without_a_reference_add_nothing():
    problem = Problem([Good("A", 0, 0), Good("B", 0, 0)], weights=Weights(1, 1, 1))
    assert problem.objective.score(problem.objective.terms(np.array([0, 399]))) == 0


def test_blanks_take_a_stated_default():
    problem = Problem([Good("A", 1, 10, "x"), Good("B", 3, 30, "X "), Good("C")])
    assert problem.loads.mass.tolist() == [10, 30, 20]
    assert problem.loads.category_names == ["x"]
    assert "No mass for C: taken as 20 kg, the median of the others." in problem.warnings
