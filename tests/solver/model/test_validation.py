import random

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from solver import Good, InputError, Problem, Rack, Rules, Settings, Weights
from solver.model.bin_codes.notation import blocks_of, cell_mask
from tests import reference


def many(count, mass=10, category="a"):
    return [Good(f"{category}{n}", 1, mass, category) for n in range(count)]


def at(*cell, mass=10, name="S"):
    return Good(name, 1, mass, "a", locations=[cell])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Problem([]), "table is empty"),
        (lambda: Problem(many(11), Rack(2, 2, 2)), "11 loads to place in 8 free.*3 bins short"),
        (lambda: Weights(0, 0, 0), "All weights are zero"),
        (lambda: Weights(-1, 1, 1), "travel weight must be"),
        (lambda: Rack(0, "x"), "(?s)Columns must be.*Rows must be.*“x”"),
        (lambda: Rack(1000, 1000, 1000), "1,000,000,000 bins; the limit"),
        (lambda: Rack(speed_up=0), "Lift speed"),
        (lambda: Good("A", float("nan")), "turnover must be"),
        (lambda: Good("A", loads=1.5), "whole number"),
        (lambda: Settings(population=1), "Population size"),
        (lambda: Problem([at(9, 1, 1)], Rack(4, 4, 4)), "S is at 9-1-1, outside the 4 × 4 × 4"),
        (lambda: Rack(level_heights=[1, 2]), "4 levels but 2 level heights"),
        (lambda: Rack(levels=2, level_heights=[1, -2]), "Level heights .m.: each must be"),
        (
            lambda: Problem(many(1), max_moves="some"),
            "Moves allowed, unless it is all or auto, must",
        ),
        (lambda: Problem([Good("A")], rules=Rules(level_limits={1: 5})), "A has no mass"),
        (lambda: Problem(many(1), rules=Rules(["11-*-*"])), "columns are 1 to 10"),
        (lambda: Problem(many(1), rules=Rules(["1-1"])), "does not name bins"),
        (lambda: Problem(many(6), rules=Rules(zones={"A": "1-1-*"})), "zone of “a”.*2 bins short"),
        (
            lambda: Problem(many(5, 50), Rack(2, 2, 2), rules=Rules(level_limits={2: 20})),
            "mass limit of level 2.*5 loads can use only 4 free bins, 1 bin short",
        ),
    ],
)
def test_refusal_names_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_task_is_refused_exactly_when_no_matching_exists():
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        inputs = reference.random_inputs(rng, (3, 2, 3), rng.randint(4, 17), rules=True)
        goods, rack, _, _, rules = inputs
        cells = reference.all_cells(rack)
        allowed = [[c in ok for c in cells] for ok in reference.choices(goods, rack, rules)]
        fits = (maximum_bipartite_matching(csr_array(np.array(allowed)), "column") >= 0).all()
        try:
            accepted = bool(Problem(*inputs))
        except InputError:
            accepted = False
        assert accepted == fits, seed
        outcomes.add(accepted)
    assert outcomes == {True, False}


@pytest.mark.parametrize("hole", ["2-2-2", "*-*-1", "1..3-*-*", "10-10-4", "*-*-*"])
def test_reopening_leaves_exactly_the_other_cells(hole):
    rack, block = Rack(), "1..4-2..9-*"
    left = cell_mask(blocks_of(cell_mask([block], rack) & ~cell_mask([hole], rack), rack), rack)
    cells = reference.all_cells(rack)
    expected = [reference.named(c, [block]) and not reference.named(c, [hole]) for c in cells]
    assert left.tolist() == expected
