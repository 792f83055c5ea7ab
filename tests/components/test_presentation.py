import threading
from dataclasses import replace

import pytest

from components.figures.curves import curves_figure
from components.hosting import job_process
from components.jobs import dispatch
from components.text.algorithms import comparison
from solver import Good, Problem
from solver.files.scenarios.scenario import inputs_to_data, scenario_from_data
from tests import reference


def run(inputs):
    request = {"kind": "run", "inputs": inputs_to_data(inputs)}
    return scenario_from_data(dispatch.perform(lambda _: None, request, lambda: False))


@pytest.fixture(scope="module")
def scenario(brief):
    return run(brief)


def test_the_comparison_is_in_planner_units(scenario):
    table, problem = comparison(scenario), scenario.inputs.problem
    cells = reference.cells_of(scenario.results["best"])
    seconds = sum(
        g.turnover * reference.travel_time(problem.rack, c)
        for g, c in zip(problem.goods, cells, strict=True)
    )
    travel = dict(zip(table.headers, table.rows[0], strict=True))
    assert travel["Best plan"] == f"{seconds / sum(g.turnover for g in problem.goods):.2f}"


def test_no_figure_is_shown_for_what_the_goods_do_not_give(brief):
    table = comparison(run(replace(brief, problem=Problem([Good("A", 1), Good("B", 2)]))))
    assert [row[0] for row in table.rows[:2]] == ["Travel (s)", "Score"]


@pytest.mark.parametrize("axis", ["generation", "evaluations", "seconds"])
def test_the_bound_is_a_floor_under_the_curves(scenario, axis):
    curves = {name: result.curve for name, result in scenario.results.items()}
    *lines, floor = curves_figure(curves, axis, scenario.lower_bound)["data"]
    assert [line["y"][-1] for line in lines] == pytest.approx(
        [r.score for r in scenario.results.values()]
    )
    assert floor["y"][0] <= min(y for line in lines for y in line["y"])


def test_an_error_in_a_job_becomes_its_answer():
    answer = job_process._outcome(lambda *_: 1 / 0, print, "{}", threading.Event())
    assert "ZeroDivisionError" in answer["errors"][0]
