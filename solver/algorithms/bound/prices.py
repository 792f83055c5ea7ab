"""Looks for cell prices that make the bound high. Any prices of zero or more keep it valid."""

import numpy as np

from solver.algorithms.bound.block_cost import try_centre
from solver.algorithms.bound.blocks import Block, Layout, Scratch
from solver.algorithms.bound.relaxation import Relaxation
from solver.algorithms.compiled import kernel
from solver.algorithms.run import Run
from solver.model.rack import Floats

CENTRES_TRACKED = 3
_MOMENTUM = 0.5


def linear_rents(pooled: Relaxation) -> Floats:
    """By slot, the rents that the loads would pay if dispersion did not count."""
    work, free = pooled.scratch(), np.zeros(pooled.is_open.shape)
    rents = np.zeros(free.shape[1])
    for pool in pooled.pools:
        _, count = try_centre(pooled.layout, pool, free, np.zeros(3), work)
        rents = np.maximum(rents, work.keys[:count].max() - work.slot_cost)
    return rents


def find_prices(
    relaxed: Relaxation, rents: Floats, centres: Floats, unit: float, rounds: int, run: Run
) -> tuple[Floats, Floats]:
    """Raise the price of cells that the blocks overbook, and lower that of cells left empty.

    `centres` are the groups' in a good plan. Returns the prices, and each group's best centre.
    """
    blocks = [*relaxed.groups, *relaxed.pools]
    groups, classes = len(relaxed.groups), relaxed.price_class
    capacity = np.bincount(classes)
    class_prices = np.zeros(len(capacity))
    class_prices[classes] = 0.9 * rents[np.nonzero(relaxed.is_open)[1]]
    low, high = np.array(relaxed.boxes).transpose(1, 0, 2)
    generator = np.random.default_rng(0)

    def probes() -> Floats:
        """For each group, somewhere near where some group is in the plan."""
        places = centres[generator.integers(groups, size=groups)]
        places += generator.normal(size=places.shape)
        places[:, 0] = generator.uniform(low[:, 0], high[:, 0])
        return np.clip(places, low, high)

    tracked = np.zeros((len(blocks), CENTRES_TRACKED, 3))
    tracked[:groups, 0] = np.clip(centres, low, high)
    for other in range(1, CENTRES_TRACKED):
        tracked[:groups, other] = probes()
    costs = np.zeros(tracked.shape[:2])
    threads = min(run.threads, len(blocks))
    shares = [range(first, len(blocks), threads) for first in range(threads)]

    def demand_of(share: range) -> np.ndarray:
        demand, work = np.zeros(prices.shape, dtype=np.int64), relaxed.scratch()
        for index in share:
            tried = tracked[index] if index < groups else tracked[index, :1]
            _book_cells(relaxed.layout, blocks[index], prices, tried, costs[index], demand, work)
        return demand

    steps = unit * np.geomspace(0.4, 0.02, rounds)
    average, excess = class_prices.copy(), np.zeros(len(capacity))
    for number, step in enumerate(steps):
        if run.should_stop():
            break
        prices = relaxed.cell_prices(class_prices)
        if number:
            tracked[np.arange(groups), costs[:groups].argmax(axis=1)] = probes()
        demand = np.sum(run.map(demand_of, shares), axis=0)
        booked = np.bincount(classes, demand[relaxed.is_open])
        excess = _MOMENTUM * excess + (booked / capacity - 1)
        class_prices = np.maximum(class_prices + step * excess, 0)
        # The iterates circle the best prices; their mean over the later rounds lies closer.
        average += (class_prices - average) / max(number + 1 - rounds / 2, 1)
    return relaxed.cell_prices(average), tracked[np.arange(groups), costs[:groups].argmin(axis=1)]


@kernel
def _book_cells(
    layout: Layout,
    block: Block,
    prices: Floats,
    centres: Floats,
    costs: Floats,
    demand: np.ndarray,
    work: Scratch,
) -> None:
    """Try each centre, and add the cells that the cheapest one takes to `demand`."""
    least, booked = np.inf, 0
    for centre in range(len(centres)):
        costs[centre], count = try_centre(layout, block, prices, centres[centre], work)
        if costs[centre] < least:
            least, booked = costs[centre], min(count, len(block.loads))
            for index in range(booked):
                drawn = work.picked[index * count // booked]  # spread over tied cells
                work.booked[index, 0], work.booked[index, 1] = drawn[0], drawn[1]
    for index in range(booked):
        demand[work.booked[index, 0], work.booked[index, 1]] += 1
