"""The exact solver against SciPy's assignment, on costs from the plain-Python model."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solver import Good, Problem, Rack, Weights, solve
from solver.algorithms.assignment import linear
from solver.algorithms.assignment import shortest_paths as paths
from solver.algorithms.instance import TIME, Z, flatten
from solver.algorithms.run import Run
from solver.files.samples import random_goods
from solver.model.loads import NONE
from tests import reference
from tests.ruled_sites import ruled_site


@pytest.fixture(params=["as released", "samples and short lists"])
def _thresholds(request, monkeypatch):
    if request.param != "as released":
        monkeypatch.setattr(linear, "_SMALLEST_SAMPLE", 1)
        monkeypatch.setattr(paths, "_SHORTLIST", 2)


def least_cost(costs):
    return costs[linear_sum_assignment(costs)].sum()


def cost_matrix(task):
    costs = np.outer(task.per_second, task.cells[:, TIME])
    costs += np.outer(task.per_metre, task.cells[:, Z])
    allowed = task.zone_cells[task.zone] & (task.mass[:, None] <= task.mass_limit)
    return np.where(allowed, costs, np.inf)


@pytest.mark.usefixtures("_thresholds")
def test_without_dispersion_best_equals_scipy_under_every_rule():
    for seed in range(30):
        site = ruled_site(seed, reference.SMALL_RACKS, [8, 20, 30], Weights(1, seed % 3, 0))
        cells = reference.all_cells(site.problem.rack)
        # The score is linear, so a load's cost in a cell is what moving it there changes.
        home = [cells[0]] * len(site.choices)
        costs = [
            [site.score([*home[:n], c, *home[n + 1 :]]) if c in ok else np.inf for c in cells]
            for n, ok in enumerate(site.choices)
        ]
        optimum = site.score([cells[column] for column in linear_sum_assignment(costs)[1]])
        result = solve(site.problem)
        assert result.score == pytest.approx(optimum, rel=1e-9), seed
        assert result.gap == 0


@pytest.mark.usefixtures("_thresholds")
@pytest.mark.parametrize("rack", [Rack(6, 20, 5), Rack(4, 25, 4, travel="simultaneous")], ids=str)
@pytest.mark.parametrize("weights", [(1, 1, 0), (1, 0, 0), (0, 1, 0)], ids=str)
def test_ties_heavy_tails_and_a_full_rack(rack, weights):
    rng = np.random.default_rng(0)
    goods = [Good(str(n), int(rng.lognormal(0, 2)), rng.integers(1, 30)) for n in range(400)]
    problem = Problem(goods, rack, Weights(*weights))
    assert solve(problem).score == pytest.approx(least_cost(cost_matrix(flatten(problem))))


@pytest.mark.usefixtures("_thresholds")
def test_a_price_on_leaving_home_gives_scipys_optimum_and_its_duals():
    for seed in range(30):
        problem = ruled_site(seed, reference.SMALL_RACKS, [20, 30], Weights(1, 1, 0)).problem
        task, rng = flatten(problem), np.random.default_rng(seed)
        loads = np.arange(len(task.mass))
        home = rng.permutation(len(task.cells))[loads].astype(np.int32)
        home[rng.random(len(loads)) < 0.2] = NONE
        away = (home[:, None] != np.arange(len(task.cells))) & (home[:, None] != NONE)
        solver, base = linear.LinearSolver(problem, task, home), cost_matrix(task)
        for penalty in least_cost(base) / len(loads) * np.array([0.3, 5, 0.02, 0]):
            found, costs = solver.solve(Run("best", 1), penalty), base + penalty * away
            assert len(set(found.plan)) == len(loads)
            assert costs[loads, found.plan].sum() == pytest.approx(least_cost(costs)), seed
            assert found.bound == pytest.approx(task.constant + least_cost(costs)), seed
            dual = (costs + found.prices).min(axis=1).sum() - found.prices.sum()
            assert found.prices.min() >= 0
            assert dual == pytest.approx(least_cost(costs)), seed


def test_a_plan_that_its_duals_do_not_prove_is_not_handed_over(monkeypatch):
    monkeypatch.setattr(linear.LinearSolver, "_cells", lambda *_: np.arange(30, dtype=np.int32))
    problem = Problem(random_goods(30, 1, 1), weights=Weights(1, 1, 0))
    with pytest.raises(RuntimeError, match="duals prove"):
        linear.solve_linear(problem, flatten(problem), Run("best", 1))


def test_a_stopped_run_claims_no_optimum():
    problem = Problem(random_goods(390, 1, 1, skewed=True), weights=Weights(1, 1, 0))
    result = solve(problem, stop=lambda: True)
    assert result.stopped
    assert result.gap > 0
