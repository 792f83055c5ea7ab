"""The bound against brute force, path by path, and the steps of its proof one by one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from solver import Good, Problem, Rack, Rules, Settings, Weights, solve
from solver.algorithms.annealing.search import temperature_unit
from solver.algorithms.assignment import linear
from solver.algorithms.bound import (
    blocks,
    branch_and_bound,
    bundle_method,
    rack_views,
    relaxation,
    search,
)
from solver.algorithms.bound.cell_costs import shortened
from solver.algorithms.bound.packing import least_spreads
from solver.algorithms.instance import TIME, Z, flatten
from solver.algorithms.run import Run
from solver.files.samples import random_goods
from tests import reference
from tests.ruled_sites import ruled_site

WIDE_RACKS = [(6, 1, 1), (7, 1, 1), (9, 1, 1), (10, 1, 1), (5, 2, 1), (4, 1, 2), (5, 1, 2)]
VIEWS = [rack_views.columns_folded, rack_views.columns_alike, rack_views.cell_by_cell]
CORNERS = np.array([*itertools.product((0, 1), repeat=3)])


@pytest.fixture(scope="module")
def solved():
    """Small problems with a group, under every rule and under none, each with its optimum."""
    sites = [ruled_site(seed, reference.TINY_RACKS + WIDE_RACKS, [3, 4, 5]) for seed in range(40)]
    plain = [reference.random_problem(seed, WIDE_RACKS, [3, 4]) for seed in range(20)]
    cases = [(site.problem, site.optimum()) for site in sites]
    cases += [(problem, reference.optimum(problem)) for problem in plain]
    cases = [case for case in cases if len(flatten(case[0]).group_size)]
    assert len(cases) > 40
    return cases


def bound_of(problem, work=3e7, **options):
    """Guided by a plan that merely fits."""
    task = flatten(problem)
    with Run("best", 1, **options) as run:
        unit = temperature_unit(problem, task)
        return search.lower_bound(problem, task, task.fitting_plan, work, unit, run)


def only(view, monkeypatch):
    def attempts(problem, task, begin, work, run):
        attempt = begin(view, 3 * work)
        attempt.refine(work)
        return [attempt]

    monkeypatch.setattr(search, "_attempts", attempts)


@pytest.mark.slow
def test_under_every_rule_best_equals_brute_force_and_the_bound_stays_just_below(solved):
    gaps = []
    for number, (problem, optimum) in enumerate(solved):
        result = solve(problem, settings=Settings(effort=0.25), threads=1)
        assert result.score == pytest.approx(optimum, rel=1e-9), number
        assert result.lower_bound <= optimum * (1 + 1e-12), number
        gaps += [] if problem.weights.balance else [result.gap]
    assert np.median(gaps) < 0.003


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "lowered",
    [
        [],
        [(blocks, "_ENTRIES_OF_100_LOADS", 1)],
        [
            (blocks, "_ENTRIES_OF_100_LOADS", 2),
            (blocks, "_POOL", 1),
            (bundle_method, "_BUNDLE_SIZE", 4),
        ],
        [(branch_and_bound, "_WORK_PER_BATCH", 1e5), (relaxation, "_WORK_PER_PROVING_CALL", 1e4)],
        [(linear, "_MOST_PAIRS", 0), (branch_and_bound, "_BITS", 2)],
    ],
    ids=["whole", "one entry", "two entries", "small batches", "no start prices, coarse grid"],
)
def test_the_paths_for_large_tasks_keep_the_bound_valid(monkeypatch, solved, view, lowered):
    only(view, monkeypatch)
    for setting in lowered:
        monkeypatch.setattr(*setting)
    shares = np.array([bound_of(problem) / optimum for problem, optimum in solved])
    assert shares.max() <= 1 + 1e-12
    assert np.median(shares) > 0.8


@pytest.mark.slow
def test_going_from_view_to_view_keeps_the_bound_valid(monkeypatch, solved):
    monkeypatch.setattr(search, "_AMPLE_WORK", math.inf)
    monkeypatch.setattr(search, "_CLOSE", 0)
    attempts, tried = search._attempts, []

    def noted(*given):
        tried.append(attempts(*given))
        return tried[-1]

    monkeypatch.setattr(search, "_attempts", noted)
    assert max(bound_of(problem, 1e8) / optimum for problem, optimum in solved) <= 1 + 1e-12
    assert {len(one) for one in tried} >= {2, 3}


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEWS)
def test_any_prices_and_any_multipliers_give_a_valid_bound(monkeypatch, solved, view):
    rng, improve, split = (
        np.random.default_rng(0),
        bundle_method.ProximalBundleMethod.search,
        branch_and_bound.SpatialBranchAndBound._halves,
    )

    def disturbed_prices(self, work, run):
        done = improve(self, work, run)
        self.prices *= rng.uniform(0.9, 1.1, len(self.prices))
        return done

    def disturbed_pulls(self, chosen):
        halves = split(self, chosen)
        noise = rng.normal(0, 0.5, halves.multiplier.shape)
        noise[self._relaxed.view.in_strip[halves.group], 0] = 0
        return halves._replace(multiplier=halves.multiplier + noise)

    only(view, monkeypatch)
    monkeypatch.setattr(bundle_method.ProximalBundleMethod, "search", disturbed_prices)
    monkeypatch.setattr(branch_and_bound.SpatialBranchAndBound, "_halves", disturbed_pulls)
    assert max(bound_of(problem) / optimum for problem, optimum in solved) <= 1 + 1e-12


@pytest.mark.slow
def test_a_bound_cut_short_at_any_point_is_valid(solved):
    for number, (problem, optimum) in enumerate(solved[::2]):
        assert 0 < bound_of(problem, work=0) <= optimum * (1 + 1e-12), number
        for patience in (0, 2, 7, 12, 16, 25):
            looks = iter(range(patience))
            bound = bound_of(problem, stop=lambda looks=looks: next(looks, None) is None)
            assert 0 < bound <= optimum * (1 + 1e-12), (number, patience)


@pytest.mark.parametrize("entries", [100, 4])
def test_a_subproblem_proves_scipys_assignment_or_with_a_small_model_less(monkeypatch, entries):
    monkeypatch.setattr(blocks, "_ENTRIES_OF_100_LOADS", entries)
    rng = np.random.default_rng(0)
    for seed in range(12):
        problem = ruled_site(seed, reference.SMALL_RACKS, [30], Weights()).problem
        task = flatten(problem)
        relaxed = relaxation.LagrangianRelaxation(task, rack_views.cell_by_cell(problem, task))
        charged = rng.exponential(task.per_distance, len(relaxed.capacity))
        # Several subproblems of a block, so that all but the first start from the one before.
        block = np.repeat(np.arange(relaxed.groups), 5)
        centres = task.cells[rng.integers(len(task.cells), size=len(block)), :TIME] + 0.1
        multipliers, radius = rng.uniform(-0.3, 0.3, centres.shape), np.zeros(len(block))
        subproblems = relaxed.solve(
            charged, block, centres, multipliers, Run("best", 1), radius=radius
        )
        for group, centre, multiplier, lower in zip(
            block, centres, multipliers, subproblems.lower, strict=True
        ):
            loads = np.flatnonzero(task.group == group)
            anchors = task.anchors[task.first_anchor[group] : task.first_anchor[group + 1]]
            offsets = np.vstack([task.cells[:, :TIME], anchors]) - centre
            far = task.per_distance * (np.linalg.norm(offsets, axis=1) + offsets @ multiplier)
            costs = np.outer(task.per_second[loads], task.cells[:, TIME]) + far[: len(task.cells)]
            costs += np.outer(task.per_metre[loads], task.cells[:, Z])
            costs += charged[relaxed.view.open_class]
            costs[~task.zone_cells[task.zone[loads]]] = np.inf
            costs[task.mass[loads, None] > task.mass_limit] = np.inf
            least = costs[linear_sum_assignment(costs)].sum() + far[len(task.cells) :].sum()
            assert lower <= least * (1 + 1e-12), seed
            assert entries < len(loads) or lower == pytest.approx(least, rel=1e-9), seed


@pytest.mark.parametrize(
    ("shape", "categories", "steepness"), [((3, 3, 2), "aaabb", 0), ((3, 2, 1), "aaaaaa", 1)]
)
def test_each_box_bounds_every_placing_whose_centroid_lies_in_it(
    monkeypatch, shape, categories, steepness
):
    """Large multipliers raise the value at every corner, which the bound must correct for."""
    goods = [Good(str(n), 9 - n, n + 1, category) for n, category in enumerate(categories)]
    problem = Problem(goods, Rack(*shape))
    task, made, bounded = flatten(problem), [], branch_and_bound.SpatialBranchAndBound._bounded
    relaxed = relaxation.LagrangianRelaxation(task, rack_views.cell_by_cell(problem, task))
    points, original = task.cells[:, :TIME], relaxed.solve

    def steeper(charged, group, centre, multiplier, run, radius):
        multiplier += steepness * (points.mean(axis=0) - centre)
        return original(charged, group, centre, multiplier, run, radius=radius)

    def noted(*given):
        made.append(bounded(*given))
        return made[-1]

    monkeypatch.setattr(relaxed, "solve", steeper)
    monkeypatch.setattr(branch_and_bound.SpatialBranchAndBound, "_bounded", noted)
    free, zeros = np.zeros(len(relaxed.capacity)), np.zeros(relaxed.groups)
    centres = branch_and_bound.SpatialBranchAndBound(
        relaxed, free, zeros, zeros + 1000, np.outer(zeros, [0, 0, 0])
    )
    centres.refine(3e7, 0, Run("best", 1))
    every, shares = branch_and_bound.Boxes(*map(np.concatenate, zip(*made, strict=True))), []
    for group in range(relaxed.groups):
        loads, own = np.flatnonzero(task.group == group), every.only(every.group == group)
        plans = np.array([*itertools.permutations(range(len(points)), len(loads))])
        costs = task.cells[plans, TIME] @ task.per_second[loads]
        costs += task.cells[plans, Z] @ task.per_metre[loads]
        centroids = points[plans].mean(axis=1, keepdims=True)
        costs += task.per_distance * np.linalg.norm(points[plans] - centroids, axis=2).sum(axis=1)
        low, high = relaxed.view.low[group], relaxed.view.high[group]
        steps = (centroids[:, 0] - low) / np.maximum(high - low, 1e-9) * 2**branch_and_bound._BITS
        for corner, size, lower in zip(own.low, own.size, own.lower, strict=True):
            inside = ((steps >= corner) & (steps <= corner + size)).all(axis=1)
            shares.append(lower / costs[inside].min(initial=np.inf))
    assert 0.95 < max(shares) <= 1 + 1e-12


def test_the_corners_of_a_box_bound_every_centre_in_it():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        sides = rng.choice([0, 0.3, 1, 4], 3)
        within = rng.choice([0, 0.5, rng.random(), rng.random()], 3)
        shares = np.where(CORNERS, within, 1 - within).prod(axis=1)
        centre, corners, radius = within * sides, CORNERS * sides, np.linalg.norm(sides) / 2
        cell = centre + rng.normal(size=3) * rng.choice([0, 0.2, 1, 10])
        centre_data = (0,) * 7 + (radius**2, 1 / (radius + 1e-100))
        mean = shares @ [shortened(centre_data, ((cell - corner) ** 2).sum()) for corner in corners]
        assert mean <= math.dist(cell, centre) + 1e-12
        multipliers = rng.normal(size=(8, 3))
        added = shares @ (multipliers * (centre - corners)).sum(axis=1)
        assert (
            added <= branch_and_bound.interpolation_error(multipliers[None], sides[None])[0] + 1e-12
        )


DOUBLE_DEEP = [(columns, 2) for columns in (4, 8, 12, 20)]


@pytest.mark.parametrize(("columns", "depth"), [*((n, 1) for n in range(1, 14)), *DOUBLE_DEEP])
@pytest.mark.parametrize("aisle", [0, 0.4, 2, 5])
def test_every_x_is_matched_in_the_middle_strip_for_odd_and_even_columns(columns, depth, aisle):
    rack = Rack(columns, 1, 1, aisle_width=aisle, depth=depth)
    across = np.array([reference.position(rack, cell)[0] for cell in reference.all_cells(rack)])
    low, high = rack_views.middle_strip(rack)
    for x in np.linspace(across[0], across[-1], 41):
        shifts = np.arange(-7, 8) * (2 * depth + aisle)
        images = np.add.outer([x, across[0] + across[-1] - x], shifts)
        images = images[(images >= low - 1e-9) & (images <= high + 1e-9)]
        distances = np.sort(abs(across - images[:, None]))
        assert (distances <= np.sort(abs(across - x)) + 1e-9).all(axis=1).any(), x


@pytest.mark.parametrize(("columns", "depth"), [*((n, 1) for n in range(1, 10)), *DOUBLE_DEEP])
@pytest.mark.parametrize("aisle", [0, 0.4, 2, 5])
def test_no_columns_of_a_slot_are_nearer_to_a_centre_than_the_folded_ones(columns, depth, aisle):
    rack = Rack(columns, 1, 1, aisle_width=aisle, depth=depth)
    across, folded = rack_views.column_x(rack), rack_views.folded_x(rack)
    assert folded[:2] == pytest.approx([0, 0.5**0.5 * (1 + aisle * (columns == 2))][:columns])
    offsets = np.sort(abs(across - np.linspace(across[0], across[-1], 201)[:, None]))
    for aside in (0, 0.5, 3, 30):
        least = np.hypot(offsets, aside).cumsum(axis=1).min(axis=0)
        assert (np.hypot(folded, aside).cumsum() <= least + 1e-12).all()


def test_no_cells_lie_closer_together_than_the_packing_floor():
    shares = []
    for seed in range(25):
        rack = ruled_site(seed, [*reference.TINY_RACKS, (5, 2, 1), (3, 2, 2)], [1]).problem.rack
        points = [reference.position(rack, cell) for cell in reference.all_cells(rack)]
        sizes = np.arange(2.0, 6)
        for size, floor in zip(sizes, least_spreads(rack, sizes), strict=True):
            least = min(map(reference.spread, itertools.combinations(points, int(size))))
            shares.append(floor / least)
    assert max(shares) <= 1 + 1e-12
    assert np.median(shares) > 0.8


@pytest.mark.slow
def test_a_zone_far_from_the_io_point_does_not_loosen_the_bound():
    problem = Problem(random_goods(200, 6, 1, skewed=True), Rack(6, 12, 4))
    assert solve(replace(problem, rules=Rules(zones={"K3": "*-9..12-*"}))).gap < 0.03


def test_the_bound_does_not_depend_on_the_threads(monkeypatch):
    monkeypatch.setattr(relaxation, "_WORK_PER_CALL", 1e5)
    monkeypatch.setattr(relaxation, "_WORK_PER_PROVING_CALL", 1e5)
    problem = Problem(random_goods(90, 4, 1, skewed=True))
    task = flatten(problem)
    with Run("best", 3) as run:
        unit = temperature_unit(problem, task)
        shared = search.lower_bound(problem, task, task.fitting_plan, 1e8, unit, run)
    assert shared == bound_of(problem, 1e8)


def test_prices_that_ran_out_of_time_are_reported_as_cut_short(monkeypatch):
    problem = Problem(random_goods(30, 4, 1, skewed=True))
    assert not solve(problem, time_limit=3600).bound_cut_short
    monkeypatch.setattr(bundle_method, "_SHARE_OF_TIME", 0)
    cut_short = solve(problem, time_limit=3600)
    assert cut_short.bound_cut_short
    assert 0 < cut_short.lower_bound < cut_short.score
