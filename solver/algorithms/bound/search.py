"""The lower bound: the highest of three, each valid whenever it is cut short."""

import numpy as np

from solver.algorithms.bound.block_cost import box_cost
from solver.algorithms.bound.blocks import Block
from solver.algorithms.bound.boxes import CentreSearch
from solver.algorithms.bound.prices import CENTRES_TRACKED, find_prices, linear_rents
from solver.algorithms.bound.relaxation import Relaxation, least_dispersion
from solver.algorithms.instance import TIME, Instance, Z, centroid
from solver.algorithms.run import Run
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints

_ORIGIN = (0.0, 0.0, 0.0)
_MOST_GROUPS = 300
_MOST_PRICE_ROUNDS = 150
_CALL_WORK = 25_000
_WORK_IN_A_STEP = 30_000_000
# Far more than the rounding error of the sums behind a bound.
_ROUNDING = 1e-11


def lower_bound(
    problem: Problem, task: Instance, plan: Ints, work: float, unit: float, run: Run
) -> float:
    """No plan scores below this. `plan` only guides the search; `work` is as in `Relaxation`."""
    pooled = Relaxation(problem, task, most_groups=0)
    bounds = [_sorted_bound(problem, task), _pools_cost(pooled, np.zeros(pooled.is_open.shape))]
    if len(task.group_size) and not run.should_stop():
        bounds.append(_priced_bound(problem, task, plan, linear_rents(pooled), work, unit, run))
    return max(bounds) * (1 - _ROUNDING)


def _sorted_bound(problem: Problem, task: Instance) -> float:
    """Each term alone: the fastest movers in the quickest cells, the heaviest in the lowest."""
    total = task.constant + least_dispersion(problem, task, task.group_size.sum())
    for weights, axis in ((task.per_second, TIME), (task.per_metre, Z)):
        total += (np.sort(weights)[::-1] * np.sort(task.cells[:, axis])[: len(weights)]).sum()
    return float(total)


def _pools_cost(relaxed: Relaxation, prices: Floats) -> float:
    """All of the bound but the groups."""
    work = relaxed.scratch()
    pools = [box_cost(relaxed.layout, p, prices, _ORIGIN, _ORIGIN, work)[0] for p in relaxed.pools]
    return float(relaxed.constant + sum(pools) - prices[relaxed.is_open].sum())


def _priced_bound(
    problem: Problem, task: Instance, plan: Ints, rents: Floats, work: float, unit: float, run: Run
) -> float:
    relaxed = Relaxation(problem, task, _MOST_GROUPS)
    centres = np.array([centroid(task, plan, group) for group in relaxed.group_numbers])
    a_round = 12 * _CALL_WORK + sum(
        _CALL_WORK + relaxed.work_of(block) * (CENTRES_TRACKED if block.per_distance else 1)
        for block in (*relaxed.groups, *relaxed.pools)
    )
    rounds = int(min(0.55 * work / a_round, _MOST_PRICE_ROUNDS))
    prices, centres = find_prices(relaxed, rents, centres, unit, rounds, run)
    if run.should_stop():
        return 0.0

    def begin(block: Block, box: Floats, centre: Floats) -> CentreSearch:
        search = CentreSearch(relaxed.layout, block, prices, box, relaxed.scratch())
        search.hint(centre, relaxed.scratch())
        return search

    starts = zip(relaxed.groups, relaxed.boxes, centres, strict=True)
    searches = run.map(lambda start: begin(*start), starts)
    _refine(relaxed, searches, work - rounds * a_round, run)
    return _pools_cost(relaxed, prices) + sum(search.lower for search in searches)


def _refine(relaxed: Relaxation, searches: list[CentreSearch], work: float, run: Run) -> None:
    """Tighten all groups together, each to a tolerance in step with its size."""
    sizes = np.array([len(block.loads) for block in relaxed.groups])
    split_work = np.array([2 * relaxed.box_work_of(block) for block in relaxed.groups])
    enough = 3e-4 * sum(abs(search.ceiling) for search in searches)

    def tighten(index: int) -> float:
        splits = max(int(step_work / split_work[index]), 1)
        done = searches[index].refine(tolerance * sizes[index], splits, relaxed.scratch())
        return _CALL_WORK + done * split_work[index]

    while work > 0 and not run.should_stop():
        slack = np.array([search.ceiling - search.lower for search in searches])
        if slack.sum() <= enough:
            break
        tolerance = 0.6 * (slack / sizes).max()
        loose = np.flatnonzero(slack > tolerance * sizes).tolist()
        step_work = min(_WORK_IN_A_STEP, min(work, 10 * _WORK_IN_A_STEP) / len(loose))
        run.report(0.99)
        work -= sum(run.map(tighten, loose)) + 4 * _CALL_WORK
