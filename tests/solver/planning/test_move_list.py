"""Move lists and their words, on cases that can be worked out by hand."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from solver import Good, InputError, Problem, Rack, Result, Rules, Settings, Weights, solve
from solver.planning.result import proven_gap, proven_share
from solver.text.formatting import duration, share_percent
from solver.text.moves import verdict
from solver.text.proof import gap_in_words
from tests.generated_sites import stocked_site
from tests.servers import ROOT

TRAVEL = Weights(1, 0, 0)
BRIEF = Settings(effort=0.05, generations=20)
EXAMPLE = [
    Good("A", 0.8, 20, "x", locations=[(1, 1, 1)]),
    Good("B", 0.5, 40, "x", locations=[(2, 1, 2)]),
    Good("C", 0.1, 10, "x", locations=[(3, 4, 1)]),
    Good("D", 0.3, 30, "y", locations=[(10, 10, 4)]),
]


def moved(problem, bound=None, **bins):
    """The result in which these goods go to these bins."""
    plan, ids = problem.loads.home.copy(), [good.id for good in problem.goods]
    for name, cell in bins.items():
        plan[ids.index(name)] = problem.rack.code(problem.rack.cell_of(cell)) - 1
    return Result(problem, "best", plan, 0, 0, lower_bound=bound, before=problem.loads.home)


def in_a_row(*turnovers, rows=None, **options):
    """One good a cell, from the entry outwards."""
    goods = [Good(f"g{n}", p, 1, locations=[(1, n, 1)]) for n, p in enumerate(turnovers, 1)]
    return Problem(goods, Rack(1, rows or len(goods), 1), TRAVEL, **options)


def routes(result):
    return [" ".join(record.values()) for record in result.moves.records()]


@pytest.mark.parametrize(("cell", "seconds"), [("9-1-1", 42.666667), ("7-1-1", 57.333333)])
def test_the_worked_example(cell, seconds):
    moves = moved(Problem(EXAMPLE, max_moves=1, period_days=0.5), D=cell).moves
    assert moves.records() == [{"id": "D", "from": "10-10-4", "to": cell}]
    assert (moves.seconds, moves.saved) == pytest.approx((seconds, 4.941176))
    assert moves.payback_retrievals == pytest.approx(seconds / 4.941176)
    assert moves.payback_days == pytest.approx(seconds / 4.941176 / 3.4)
    assert moves.hours_a_week == pytest.approx(4.941176 * 3.4 * 7 / 3600)
    assert moves.chains[0].saved == pytest.approx(4.941176)


@pytest.mark.parametrize(
    ("io_point", "near", "far"),
    [
        ({}, 7 / 3, 49 / 3),
        ({"io_height": 2}, 4, 13),
        ({"output_end": "last"}, 41 / 6, 71 / 6),
        ({"input_end": "last", "output_end": "last"}, 34 / 3, 22 / 3),
    ],
)
def test_a_move_costs_and_saves_by_where_the_io_point_is(io_point, near, far):
    """`near` and `far` are the travel times to row 1, level 1 and to row 10, level 4."""
    rack = Rack(**io_point)
    goods = [Good("D", 1, 1, locations=[(1, 10, 4)])]
    within, across = (moved(Problem(goods, rack, max_moves=1), D=to) for to in ("1-1-1", "3-1-1"))
    assert within.moves.seconds == pytest.approx(far + 14 + near + 10)
    assert across.moves.seconds == pytest.approx(2 * far + 2 * near + 20)
    assert across.savings.expected_s == pytest.approx(2 * (far - near))


def test_the_words_for_a_proof():
    result = moved(Problem(EXAMPLE, max_moves=1), D="9-1-1")
    assert verdict(result).proof is None
    bound = result.score - (result.score_before - result.score) / 4.01
    assert verdict(replace(result, lower_bound=bound)).proof == (
        "This move achieves at least 80 % of the best improvement in score that is possible in "
        "1 move. This proof is about the search, not about future demand."
    )
    assert "cut short" in verdict(replace(result, lower_bound=bound, bound_cut_short=True)).proof


def test_grouping_that_costs_travel_has_no_payback():
    result = moved(Problem(EXAMPLE, weights=Weights(1, 0, 9), max_moves=2), A="3-3-1", B="3-4-2")
    assert (result.moves.payback_retrievals, result.moves.payback_days) == (None, None)
    assert verdict(result).headline.startswith("2 moves group the categories better, but increase")


def test_a_full_rack_turns_its_ring_through_the_entry():
    assert routes(solve(in_a_row(1, 9, max_moves=3))) == [
        "g1 1-1-1 entry",
        "g2 1-2-1 1-1-1",
        "g1 entry 1-2-1",
    ]
    result = solve(in_a_row(1, 9, max_moves=2))
    assert not result.moves
    assert verdict(result).headline == "No move improves the plan: leave the stock where it is."


def test_a_free_cell_spares_the_ring_its_step():
    result = solve(in_a_row(1, 9, rows=3, max_moves=2))
    assert routes(result) == ["g1 1-1-1 1-3-1", "g2 1-2-1 1-1-1"]


@pytest.mark.parametrize("algorithm", ["best", "ga", "iga"])
def test_like_loads_do_not_trade_places(algorithm):
    result = solve(in_a_row(5, 5, 5, 2, 2, 2, max_moves="all"), algorithm, settings=BRIEF)
    assert not result.moves
    result = solve(in_a_row(2, 5, 5, 2, 2, 5, max_moves="all"), algorithm)
    assert result.moves.moved.tolist() == [0, 5]


def test_a_sorted_rack_is_proven_to_need_no_move():
    words = verdict(solve(in_a_row(9, 5, 1, rows=5, max_moves=2)))
    assert words.proof.startswith("It is proven that no plan of up to 2 moves scores lower.")


def test_pinned_stock_stays():
    problem = in_a_row(1, 2, 9, rows=4, max_moves="all")
    first, *others = problem.goods
    result = solve(replace(problem, goods=[replace(first, pinned=True), *others]))
    assert result.plan.tolist() == [0, 2, 1]
    result = solve(replace(problem, goods=[replace(good, pinned=True) for good in problem.goods]))
    assert verdict(result).headline.startswith("No stock may move")


def test_closing_an_aisle_gives_the_list_that_empties_it():
    site = replace(stocked_site(100, fill=0.4), rules=Rules(blocked=["1..2-*-*"]))
    inside = np.flatnonzero(site.rack.aisle_of[site.loads.home] == 0)
    with pytest.raises(InputError, match=f"takes {len(inside)} moves, but the limit is 5") as error:
        solve(replace(site, max_moves=5))
    assert error.value.faults[0].field == "max_moves"
    result = solve(replace(site, max_moves=len(inside)), settings=BRIEF)
    assert result.moves.moved.tolist() == inside.tolist()
    assert result.lower_bound > 0.9 * result.score
    count = len(inside)
    assert verdict(result).headline == f"{count} moves clear {count} loads that break a rule."

    moves = solve(replace(site, max_moves=count + 20), settings=BRIEF).moves
    last = max(chain.end for chain in moves.chains if chain.required)
    assert set(inside) <= {step.load for step in moves.steps[:last]}
    assert last < len(moves)


def test_stock_makes_room_for_a_delivery():
    goods = [Good("old", 9, 1, locations=[(1, 1, 1)]), Good("new", 1, 1, "cold")]
    problem = Problem(goods, Rack(1, 2, 1), rules=Rules(zones={"cold": "1-1-1"}), max_moves=1)
    result = solve(problem)
    assert routes(result) == ["old 1-1-1 1-2-1"]
    assert verdict(result).headline == "1 move makes room for the inbound loads."


def test_chains_come_in_order_of_gain_a_move():
    site = replace(stocked_site(300), weights=Weights(1, 1, 0), max_moves=60)
    result = solve(site, bound=False)
    chains = result.moves.chains
    gains = -np.diff([result.score_before, *(chain.score for chain in chains)])
    a_move = gains / np.diff([0, *(chain.end for chain in chains)])
    assert len(chains) > 10
    assert (np.diff(a_move) <= 1e-9).all()
    assert chains[-1].share == pytest.approx(1)


def test_among_like_cells_a_move_stays_in_its_aisle():
    goods = [Good(str(column), 1, 1, locations=[(column, 9, 4)]) for column in (9, 3, 6)]
    problem = Problem(goods, weights=TRAVEL, max_moves=3)
    aisle = problem.rack.aisle_of
    assert (aisle[solve(problem).plan] == aisle[problem.loads.home]).all()


@pytest.mark.parametrize("algorithm", ["ga", "iga"])
def test_the_genetic_algorithms_take_no_budget(algorithm):
    with pytest.raises(InputError, match="allow 0 or all, not 2"):
        solve(in_a_row(1, 9, max_moves=2), algorithm)
    assert solve(Problem([Good("A")], max_moves=2), algorithm, settings=BRIEF).before is None


def test_a_put_away_into_stock_is_stated_against_nearest_first():
    result = solve(stocked_site(200, delivery=15), settings=BRIEF)
    gained, possible = (result.score_nearest - s for s in (result.score, result.lower_bound))
    assert result.proven_share == pytest.approx(gained / possible)
    assert verdict(result).proof.startswith("This put-away achieves")
    assert verdict(solve(Problem([Good("A")]))) is None


def test_a_bound_above_the_score_is_no_proof():
    assert proven_gap(50, 50 + 1e-12) == 0
    assert proven_gap(50, 50.001) is None
    assert proven_gap(50, float("nan")) is None
    assert proven_share(60, 50, 50.001) is None
    assert proven_share(60, 50, 40) == 0.5
    assert "cut short" in gap_in_words(0.3, cut_short=True)


def test_figures_claim_no_more_than_is_so():
    assert [*map(share_percent, (0.9799, 0.99999))] == ["97 %", "99.9 %"]
    assert [*map(duration, (42.7, 600, 9000))] == ["43 s", "10 min", "2.5 h"]


def test_lists_and_words_need_no_kernels():
    code = (
        "import sys, solver.text.moves, solver.studies.moves\n"
        "assert not {'numba', 'scipy', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
