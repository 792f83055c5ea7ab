"""The operators run as plain Python here; kernels compile the same functions."""

import numpy as np
import pytest

from solver import Good, Problem, Rack, Rules
from solver.algorithms.genetic import operators
from solver.algorithms.instance import flatten, score
from solver.algorithms.moves import occupy, random_plan
from solver.algorithms.randomness import streams

RACK = Rack(6, 3, 8)


@pytest.fixture(autouse=True)
def _wrapping_arithmetic():
    with np.errstate(over="ignore"):
        yield


def chromosome(genes, rules=None):
    goods = [Good(str(n), n, 10 * n) for n in range(len(genes))]
    task = flatten(Problem(goods, RACK, rules=rules or Rules()))
    child, holder = np.array(genes, dtype=np.int32), np.full(RACK.size, -1, dtype=np.int32)
    occupy(child, holder)
    return task, child, holder


def test_roulette_draws_in_proportion_to_one_over_score():
    wheel, stream = np.empty(3), streams(1, 1)[0]
    operators.build_wheel(np.array([1.0, 2.0, 4.0]), wheel)
    shares = np.bincount([operators.roulette_select(wheel, stream) for _ in range(7000)]) / 7000
    assert shares == pytest.approx([4 / 7, 2 / 7, 1 / 7], abs=0.02)


def test_crossover_resolves_a_repeated_cell_by_a_swap():
    task, child, holder = chromosome([1, 2, 3, 4, 5, 6])
    operators.cross_codes(task, child, holder, np.array([9, 8, 6, 7, 1, 2]), 2, 4)
    assert child.tolist() == [1, 2, 6, 7, 5, 3]


def test_crossover_leaves_a_gene_that_would_break_a_rule():
    task, child, holder = chromosome([0, 1], Rules(level_limits={4: 5}))
    operators.cross_codes(task, child, holder, np.array([11, 3]), 0, 2)
    assert child.tolist() == [11, 1]


def test_triple_crossover_can_cut_inside_a_gene():
    cell_at = np.arange(RACK.size).reshape(RACK.shape)
    task, child, holder = chromosome([cell_at[0, 1, 2], cell_at[1, 1, 1]])
    mate = np.array([cell_at[4, 2, 6], cell_at[3, 0, 0]])
    operators.cross_triples(task, RACK.grid, cell_at, child, holder, mate, 2, 4)
    assert RACK.grid[child].tolist() == [[0, 1, 6], [3, 1, 1]]


def test_mutation_changes_one_gene_or_swaps_two():
    stream, changes = streams(2, 1)[0], set()
    for _ in range(60):
        task, child, holder = chromosome(range(70))
        operators.mutate(task, child, holder, stream)
        assert len(set(child)) == 70
        changes.add(int((child != np.arange(70)).sum()))
    assert changes - {0} == {1, 2}


def test_hill_climbing_keeps_a_reversal_only_if_it_is_fitter():
    # Later goods are faster and heavier, so they belong in the lower cells.
    task, child, holder = chromosome([0, 1, 2, 3])
    better = operators.hill_climb(task, child, holder, score(task, child), 1, 4)
    assert (child.tolist(), better) == ([0, 3, 2, 1], score(task, child))
    assert operators.hill_climb(task, child, holder, better, 1, 4) == better
    assert child.tolist() == [0, 3, 2, 1]


def test_random_plans_reach_a_rotation_that_no_swap_can():
    goods = [Good(name, 1, 1, name) for name in "abc"]
    zones = {"a": ["1..2-1-1"], "b": ["2..3-1-1"], "c": ["1-1-1", "3-1-1"]}
    task = flatten(Problem(goods, Rack(3, 1, 1), rules=Rules(zones=zones)))
    plan, holder, stream = np.zeros(3, np.int32), np.full(3, -1, np.int32), streams(0, 1)[0]
    seen = set()
    for _ in range(40):
        random_plan(task, plan, holder, stream)
        seen.add(tuple(plan.tolist()))
    assert seen == {(0, 1, 2), (1, 2, 0)}
