"""The arrays that the bound's kernels work on."""

from typing import NamedTuple

import numpy as np

from solver.model.rack import Flags, Floats, Ints

PER_SECOND, PER_METRE, MASS = range(3)
# Kinds are scanned in this many interleaved lanes, which the compiler can vectorise.
LANES = 32


class CellTable(NamedTuple):
    """Cells, kind by kind. Those of a kind differ only in x and in price."""

    time: Floats  # by kind
    y: Floats
    z: Floats
    limit: Floats
    admits: Flags  # by zone and kind
    first_cell: Ints
    cells: Floats  # three rows: X, Y, Z
    alike: bool  # every kind has a cell in every column, in order, all at one price
    folded: bool  # x is the distance from the centre's x, which stays at 0


class BlockLoads(NamedTuple):
    """Block by block, and within a block zone by zone. An entry may stand for `amount` loads."""

    values: Floats  # three rows: PER_SECOND, PER_METRE, MASS
    zone: Ints
    amount: Ints
    first: Ints


class Blocks(NamedTuple):
    """A block is a group, or a pool of ungrouped loads, whose `per_distance` is 0."""

    loads: BlockLoads
    model: BlockLoads  # the same, with similar loads of a large block aggregated
    anchors: Floats
    first_anchor: Ints
    per_distance: Floats
    in_strip: Flags  # whether its centre's x is free, rather than tied to the centroid


class Subproblems(NamedTuple):
    """A batch of subproblems, each a block with a given centre, and their results."""

    block: Ints
    centre: Floats
    multiplier: Floats  # of the constraint "centre = centroid", in units of `per_distance`
    radius: Floats  # of the boxes whose corner this centre is
    first_dual: Ints
    dual: Floats  # of each entry of the model: a first guess or NaN, then the dual value
    first_taken: Ints
    taken: Ints  # the cells
    lower: Floats  # the lower bound: see docs/bound.md, steps C and D
    cost: Floats  # of the cells taken, about their own centre and without their prices
    estimate: Floats  # about what `lower` would be at that centre with no radius
    radius_loss: Floats  # how much the radius reduced `lower`
    own_centre: Floats
    own_multiplier: Floats  # the multiplier at which `own_centre` is best for those cells
    work: Floats  # roughly nanoseconds. Counted, not timed, so that every machine agrees


class SubproblemWorkspace(NamedTuple):
    """One thread's working arrays. A row is an entry of the model; a last one is the free cells."""

    scalars: Floats  # the centre, and how distances from it are priced
    costs: Floats  # by row and kind
    cell_cost: Floats  # within an opened kind, the taken cells come first, in rising order
    cell: Ints
    least: Floats  # by kind
    next_cost: Floats
    used: Ints
    bid: Floats
    bidder: Ints
    held: Ints  # by row: kinds, how many cells of each, and how many kinds
    amount: Ints
    kinds_held: Ints
    need: Ints
    dual: Floats
    edge: Floats  # what it costs more if one row takes a cell from another
    exit_kind: Ints
    lane_least: Floats
    reach: Floats
    settled_at: Floats
    via: Ints
    load_dual: Floats


def firsts(counts: np.ndarray | list[int]) -> Ints:
    """Where each of these runs starts if they are laid end to end, and where the last ends."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)


def runs_of(first: Ints, chosen: np.ndarray) -> np.ndarray:
    """The indices of the chosen runs, end to end."""
    lengths = np.diff(first)[chosen]
    return np.arange(lengths.sum()) + np.repeat(first[chosen] - firsts(lengths)[:-1], lengths)


def new_workspace(table: CellTable, blocks: Blocks) -> SubproblemWorkspace:
    kinds, cells = len(table.time), table.cells.shape[1]
    rows, loads = np.diff(blocks.model.first).max() + 1, np.diff(blocks.loads.first).max()

    # As wide as a loop's counter, or each routine would be compiled for both widths.
    def ints(*shape: int) -> np.ndarray:
        return np.zeros(shape, dtype=np.int64)

    return SubproblemWorkspace(
        scalars=np.zeros(10),
        costs=np.zeros((rows, kinds)),
        cell_cost=np.zeros(cells),
        cell=ints(cells),
        least=np.zeros(kinds),
        next_cost=np.zeros(kinds),
        used=ints(kinds),
        bid=np.zeros(kinds),
        bidder=ints(kinds),
        held=ints(rows, kinds),
        amount=ints(rows, kinds),
        kinds_held=ints(rows),
        need=ints(rows),
        dual=np.zeros(rows),
        edge=np.zeros((rows, rows)),
        exit_kind=ints(rows),
        lane_least=np.zeros((rows, LANES)),
        reach=np.zeros(rows),
        settled_at=np.zeros(rows),
        via=ints(rows),
        load_dual=np.zeros(loads),
    )
