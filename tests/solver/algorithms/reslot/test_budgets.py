"""Every budget against brute force, and every list against a crew that carries it out."""

from dataclasses import replace
from itertools import pairwise

import pytest

from solver import InputError, Settings, solve
from solver.text.moves import verdict
from tests import reference
from tests.stocked_sites import cells_of, stocked_site

TINY_RACKS = [(2, 2, 2), (3, 1, 2), (1, 3, 2), (4, 2, 1), (5, 1, 1), (2, 1, 3), (6, 1, 1)]


def check_list(site, result):
    """The steps can be carried out, lead to the plan, and cost and gain what they say."""
    problem, moves = result.problem, result.moves
    records, planned = moves.records(), cells_of(problem, result.plan)
    assert problem.max_moves == "all" or len(records) <= problem.max_moves
    assert len(records) == site.steps(planned)
    assert len(set(planned)) == len(planned)
    assert all(cell in allowed for cell, allowed in zip(planned, site.choices, strict=True))
    assert result.score == pytest.approx(site.score(planned))
    before = cells_of(problem, result.before) if records else planned
    assert all(home in (None, cell) for home, cell in zip(site.homes, before, strict=True))

    required = [chain.required for chain in moves.chains]
    assert required == sorted(required, reverse=True)
    for number, chain in enumerate(moves.chains, 1):
        cells, seconds = site.carry_out(records[: chain.end])
        stopped = cells_of(problem, moves.plan_after(number))
        assert all(cell in (None, there) for cell, there in zip(cells, stopped, strict=True))
        assert len(set(stopped)) == len(stopped)
        assert (chain.seconds, chain.score) == pytest.approx((seconds, site.score(stopped)))
        if number >= sum(required):
            assert all(cell in ok for cell, ok in zip(stopped, site.choices, strict=True))
    if records:
        assert (stopped, seconds) == (planned, pytest.approx(moves.seconds))
    scores = [site.score(cells_of(problem, moves.plan_after(0))), *(c.score for c in moves.chains)]
    assert all(later < earlier for earlier, later in pairwise(scores[sum(required) :]))

    # No load could have stayed, leaving its new cell to the one that took its old one.
    for load in moves.moved:
        home, spared = site.homes[load], list(planned)
        if home in spared:
            spared[spared.index(home)] = planned[load]
        spared[load] = home
        if all(cell in allowed for cell, allowed in zip(spared, site.choices, strict=True)):
            assert site.score(spared) > result.score * (1 + 1e-12)
    assert not records or verdict(result).headline


@pytest.mark.parametrize("seed", range(60))
def test_each_budget_reaches_the_optimum_and_its_bound_holds(seed):
    site = stocked_site(seed, TINY_RACKS, 6)
    optima = site.optima()
    # With inbound loads, every run first plans their put-away alone, which takes most of the time.
    settings = Settings(effort=0.2 if None in site.homes else 0.5)
    for budget in [*range(1, max(optima) + 1), "all"]:
        problem = replace(site.problem, max_moves=budget)
        within = [score for steps, score in optima.items() if budget == "all" or steps <= budget]
        if not within:
            with pytest.raises(InputError, match=f"takes {min(optima)} moves"):
                solve(problem, threads=1)
            continue
        result = solve(problem, seed=seed, settings=settings, threads=1)
        check_list(site, result)
        assert result.score == pytest.approx(min(within), rel=1e-7), budget
        assert result.lower_bound <= min(within) * (1 + 1e-9), budget


@pytest.mark.parametrize("seed", range(40))
def test_a_crew_can_carry_out_every_list(seed):
    site = stocked_site(seed, reference.SMALL_RACKS, 100)
    brief = Settings(effort=0.02, generations=20)
    runs = [
        ("best", 3),
        ("best", 12),
        ("best", 35),
        ("best", "all"),
        (("ga", "iga")[seed % 2], "all"),
    ]
    for algorithm, budget in runs:
        try:
            result = solve(replace(site.problem, max_moves=budget), algorithm, settings=brief)
        except InputError as error:
            named = int(str(error).removesuffix(".").rpartition(" ")[2])
            result = solve(replace(site.problem, max_moves=named), seed=seed, settings=brief)
        check_list(site, result)
