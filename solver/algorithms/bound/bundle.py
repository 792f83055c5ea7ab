"""The choices of cells that each block has made, and the prices that their best mix leads to.

This is the master problem of a proximal bundle method, solved by pairwise Frank-Wolfe steps.
"""

from typing import NamedTuple

import numpy as np

from solver.algorithms.jit.compiled import inlined, kernel, routine, unsigned
from solver.model.rack import Floats, Ints


class Bundle(NamedTuple):
    """Each block has the same number of places for choices. An empty place costs infinity."""

    first_load: Ints
    taken: Ints  # by place and load: the price class of its cell
    cost: Floats  # by block and place, without prices
    paid: Floats  # with them
    share: Floats  # a block's shares add up to 1
    step: Floats  # by price class: how far a cell too many raises the price
    price: Floats  # counts as 0 where it is below
    change: Floats  # all zero between steps


@inlined
def _paid(bundle: Bundle, block: int, place: int) -> float:
    total = bundle.cost[block, place]
    if total < np.inf:
        for taken in bundle.taken[place, bundle.first_load[block] : bundle.first_load[block + 1]]:
            total += max(bundle.price[unsigned(taken)], 0.0)
    return total


@routine
def _shift_share(bundle: Bundle, block: int, dear: int, cheap: int) -> None:
    """From one choice to another, until the prices make them cost the same."""
    loads = range(bundle.first_load[block], bundle.first_load[block + 1])
    price, change, step = bundle.price, bundle.change, bundle.step
    left, entered = bundle.taken[dear], bundle.taken[cheap]
    saving, curvature = bundle.cost[block, dear] - bundle.cost[block, cheap], 1e-300
    for load in loads:
        change[left[load]] -= 1
        change[entered[load]] += 1
        saving += max(price[left[load]], 0.0) - max(price[entered[load]], 0.0)
    for load in loads:
        for taken, sign in ((left[load], -1.0), (entered[load], 1.0)):
            if price[taken] + step[taken] * max(change[taken], 0.0) > 0:
                curvature += sign * step[taken] * change[taken]
    moved = min(max(saving / curvature, 0.0), bundle.share[block, dear])
    bundle.share[block, dear] -= moved
    bundle.share[block, cheap] += moved
    for load in loads:
        for taken in (left[load], entered[load]):
            price[taken] += moved * step[taken] * change[taken]
            change[taken] = 0.0


@kernel
def mix(bundle: Bundle, resting: Floats, sweeps: int) -> None:
    """Shift each block towards its cheapest choices. `resting` are the prices with no demand."""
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
            paid, cheap, dear, most = bundle.paid[block], 0, 0, -np.inf
            for place in range(places):
                paid[place] = _paid(bundle, block, place)
                if paid[place] < paid[cheap]:
                    cheap = place
                if bundle.share[block, place] > 0 and paid[place] > most:
                    dear, most = place, paid[place]
            if sweep < sweeps and dear != cheap:
                _shift_share(bundle, block, dear, cheap)
