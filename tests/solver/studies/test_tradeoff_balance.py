from dataclasses import replace

from solver import Weights
from solver.studies.batch import Control
from solver.studies.tradeoff import tradeoff, weightings


def test_without_a_fourth_weight_the_grid_has_none():
    grid = weightings(Weights())
    assert (len(grid), {weights.balance for weights in grid}) == (37, {0})


def test_the_fourth_weight_may_be_the_only_one():
    assert {weights.balance for weights in weightings(Weights(0, 0, 0, 2))[1:]} == {7}


def test_the_sweep_shows_what_balance_buys_and_costs(brief):
    problem = replace(brief.problem, weights=Weights(1, 1, 1, 1))
    own, *others = tradeoff(replace(brief, problem=problem), Control())["rows"]
    (without,) = (row for row in others if row["weights"]["balance"] == 0)
    assert own["retrievals_an_hour"] > 1.15 * without["retrievals_an_hour"]
    assert own["dispersion_m"] > without["dispersion_m"]
    assert own["unbeaten"]
    assert without["unbeaten"]
