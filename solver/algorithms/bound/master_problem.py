"""The master problem of the proximal bundle method, solved by pairwise Frank-Wolfe steps.

It finds the best convex combination of each block's earlier choices of cells, and the cell prices
that follow from it.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.model.rack import Floats, Ints


class Bundle(NamedTuple):
    """The choices kept for each block, in a fixed number of places. An empty one costs infinity."""

    first_load: Ints
    taken: Ints  # by place and load: the price class of its cell
    cost: Floats  # by block and place, without prices
    paid: Floats  # with them
    share: Floats  # a block's shares add up to 1
    step: Floats  # by price class: how much one excess load raises the price
    price: Floats  # a negative price counts as 0
    change: Floats  # all zero between steps


@inlined
def _paid(bundle: Bundle, block: int, place: int) -> float:
    total = bundle.cost[block, place]
    if total < np.inf:
        for taken in bundle.taken[place, bundle.first_load[block] : bundle.first_load[block + 1]]:
            total += max(bundle.price[unsigned(taken)], 0.0)
    return total


@routine
def _shift_share(bundle: Bundle, block: int, costliest: int, cheap: int) -> None:
    """Moves weight from one choice to another, until their costs with prices are equal."""
    loads = range(bundle.first_load[block], bundle.first_load[block + 1])
    price, change, step = bundle.price, bundle.change, bundle.step
    left, entered = bundle.taken[costliest], bundle.taken[cheap]
    saving, curvature = bundle.cost[block, costliest] - bundle.cost[block, cheap], 1e-300
    for load in loads:
        change[left[load]] -= 1
        change[entered[load]] += 1
        saving += max(price[left[load]], 0.0) - max(price[entered[load]], 0.0)
    for load in loads:
        for taken, sign in ((left[load], -1.0), (entered[load], 1.0)):
            if price[taken] + step[taken] * max(change[taken], 0.0) > 0:
                curvature += sign * step[taken] * change[taken]
    moved = min(max(saving / curvature, 0.0), bundle.share[block, costliest])
    bundle.share[block, costliest] -= moved
    bundle.share[block, cheap] += moved
    for load in loads:
        for taken in (left[load], entered[load]):
            price[taken] += moved * step[taken] * change[taken]
            change[taken] = 0.0


@kernel
def solve_master(bundle: Bundle, resting: Floats, sweeps: int) -> None:
    """Shifts each block towards its cheapest choices. `resting` are the prices at zero demand."""
    blocks, places = bundle.cost.shape
    for index in range(len(resting)):
        bundle.price[index] = resting[index]
    for block in range(blocks):
        for place in range(places):
            share = bundle.share[block, place]
            if share > 0:
                for load in range(bundle.first_load[block], bundle.first_load[block + 1]):
                    taken = bundle.taken[place, load]
                    bundle.price[taken] += share * bundle.step[taken]
    for sweep in range(sweeps + 1):
        for block in range(blocks):
            paid, cheap, costliest, most = bundle.paid[block], 0, 0, -np.inf
            for place in range(places):
                paid[place] = _paid(bundle, block, place)
                if paid[place] < paid[cheap]:
                    cheap = place
                if bundle.share[block, place] > 0 and paid[place] > most:
                    costliest, most = place, paid[place]
            if sweep < sweeps and costliest != cheap:
                _shift_share(bundle, block, costliest, cheap)
