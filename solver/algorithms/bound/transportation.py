"""A block's transportation problem: its model's rows take distinct cells at the least cost.

It is solved by successive shortest paths between the rows, warm-started from the last centre. The
proof does not depend on this code: it only looks for good dual values, and any values give a valid
bound.
"""

import numpy as np

from solver.algorithms.bound.arrays import LANES, CellTable, SubproblemWorkspace
from solver.algorithms.bound.cell_costs import WORK, last_cost, take_cell
from solver.algorithms.jit.compiled import inlined, routine, unsigned
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


@routine
def collect_bids(work: SubproblemWorkspace, rows: int) -> None:
    """For each kind, the most that a row would pay for a cell of it, and which row."""
    bid, bidder = work.bid, work.bidder
    for kind in range(len(bid)):
        bid[kind] = -np.inf
    for row in range(rows):
        dual, costs = work.dual[row], work.costs[row]
        for kind in range(len(bid)):
            offer = dual - costs[kind]
            bidder[kind] = row if offer > bid[kind] else bidder[kind]
            bid[kind] = offer if offer > bid[kind] else bid[kind]
    work.scalars[WORK] += 0.4 * (rows + 1) * len(bid)


@inlined
def _link(work: SubproblemWorkspace, rows: int, row: int, first: int) -> None:
    """Update the edges into a row for its kinds from `first` on."""
    edge, costs = work.edge, work.costs
    for taker in range(rows if first == 0 else 0):
        edge[taker, unsigned(row)] = np.inf
    for index in range(first, work.kinds_held[row]):
        kind = unsigned(work.held[row, index])
        own = costs[row, kind]
        for taker in range(rows):
            more, known = costs[taker, kind] - own, edge[taker, unsigned(row)]
            edge[taker, unsigned(row)] = more if more < known else known
    work.scalars[WORK] += 10 + 1.5 * rows * (work.kinds_held[row] - first)


@inlined
def _gain(work: SubproblemWorkspace, rows: int, row: int, kind: int, amount: int) -> None:
    count = work.kinds_held[row]
    for index in range(count):
        if work.held[row, index] == kind:
            work.amount[row, index] += amount
            return
    work.held[row, count], work.amount[row, count] = kind, amount
    work.kinds_held[row] += 1
    _link(work, rows, row, count)


@inlined
def _cheapest_loss(
    table: CellTable, work: SubproblemWorkspace, rows: int, row: int, taker: int
) -> tuple[int, float]:
    """Which of a row's kinds another row, or the rack, best takes a cell of, and at what cost."""
    best, least = 0, np.inf
    for index in range(work.kinds_held[row]):
        kind = work.held[row, index]
        more = work.costs[taker, kind] if taker < rows else -last_cost(table, work, kind)
        if more - work.costs[row, kind] < least:
            best, least = index, more - work.costs[row, kind]
    return best, least


@inlined
def _find_exit(work: SubproblemWorkspace, rows: int, row: int) -> None:
    """Finds the kind of a row's cheapest unused cell. A lane's stored minimum may be too low."""
    costs, next_cost, least = work.costs[row], work.next_cost, work.lane_least[row]
    if work.exit_kind[row] == NONE:
        for lane in range(LANES):
            least[lane] = np.inf
        for first in range(0, len(costs) - LANES + 1, LANES):
            for lane in range(LANES):
                cost = costs[unsigned(first + lane)] + next_cost[unsigned(first + lane)]
                least[lane] = cost if cost < least[lane] else least[lane]
        for lane in range(len(costs) % LANES):
            kind = unsigned(len(costs) // LANES * LANES + lane)
            least[lane] = min(least[lane], costs[kind] + next_cost[kind])
        work.scalars[WORK] += 40 + 0.3 * len(costs)
    while True:
        best, promised, found = 0, np.inf, np.inf
        for lane in range(LANES):
            if least[lane] < promised:
                best, promised = lane, least[lane]
        for index in range(best, len(costs), LANES):
            cost = costs[unsigned(index)] + next_cost[unsigned(index)]
            if cost < found:
                best, found = index, cost
        least[best % LANES] = found
        work.scalars[WORK] += 60 + 1.5 * len(costs) / LANES
        if found <= promised:
            work.exit_kind[row], work.edge[row, rows] = best, found
            return


@inlined
def _renew_edges(table: CellTable, work: SubproblemWorkspace, rows: int, node: int) -> None:
    """Updates a node's edges to or from the unused cells, which change with every cell taken."""
    kind = work.exit_kind[node]
    if node == rows:
        for row in range(rows):
            work.edge[rows, row] = _cheapest_loss(table, work, rows, row, rows)[1]
            work.scalars[WORK] += 5 + 4 * work.kinds_held[row]
    elif kind == NONE or work.costs[node, kind] + work.next_cost[kind] != work.edge[node, rows]:
        _find_exit(work, rows, node)


@inlined
def _nearest_surplus(table: CellTable, work: SubproblemWorkspace, rows: int, source: int) -> int:
    """Dijkstra's search for a node with a cell to spare, or NONE. It updates the dual values."""
    reach, settled_at, dual, via = work.reach, work.settled_at, work.dual, work.via
    for other in range(rows + 1):
        reach[other] = settled_at[other] = np.inf
    node, length = source, 0.0
    while work.need[node] >= 0:
        _renew_edges(table, work, rows, node)
        settled_at[node], reach[node] = length, np.nan  # NaN loses every comparison
        base, edges = length - dual[node], work.edge[node]
        for other in range(rows + 1):
            through = base + edges[other] + dual[other]
            via[other] = node if through < reach[other] else via[other]
            reach[other] = through if through < reach[other] else reach[other]
        length = np.inf
        for other in range(rows + 1):
            if reach[other] < length:
                node, length = other, reach[other]
        if length == np.inf:
            return NONE
        work.scalars[WORK] += 30 + 1.5 * rows
    for other in range(rows + 1):
        dual[other] += length - settled_at[other] if settled_at[other] < np.inf else 0.0
    return node


@inlined
def _hand_over(
    table: CellTable, prices: Floats, work: SubproblemWorkspace, rows: int, giver: int, taker: int
) -> None:
    if giver == rows:
        kind = work.exit_kind[taker]
        take_cell(table, prices, work, kind)
    else:
        index = _cheapest_loss(table, work, rows, giver, taker)[0]
        kind = work.held[giver, index]
        work.amount[giver, index] -= 1
        if work.amount[giver, index] == 0:
            work.kinds_held[giver] -= 1
            last = work.kinds_held[giver]
            work.held[giver, index] = work.held[giver, last]
            work.amount[giver, index] = work.amount[giver, last]
            _link(work, rows, giver, 0)
    if taker < rows:
        _gain(work, rows, taker, kind, 1)
        return
    work.next_cost[kind] = last_cost(table, work, kind)
    work.used[kind] -= 1
    for row in range(rows):
        cost = work.costs[row, kind] + work.next_cost[kind]
        work.lane_least[row, kind % LANES] = min(work.lane_least[row, kind % LANES], cost)
        if cost < work.edge[row, rows]:
            work.exit_kind[row], work.edge[row, rows] = kind, cost


@inlined
def _start(
    table: CellTable, prices: Floats, work: SubproblemWorkspace, counts: Ints, warm: bool
) -> bool:
    """With `warm`, each row takes the cells that cost less than its dual. False if far too many."""
    rows, loads = len(counts), 0
    for kind in range(len(work.used)):
        work.used[kind], work.next_cost[kind] = NONE, work.least[kind]
    for row in range(rows):
        work.need[row], work.kinds_held[row], work.exit_kind[row] = counts[row], 0, NONE
        work.dual[row] = work.dual[row] if warm else 0.0
        for taker in range(rows):
            work.edge[taker, row] = np.inf
        work.edge[row, rows] = -np.inf
        loads += counts[row]
    work.need[rows], work.dual[rows] = -loads, 0.0
    if not warm:
        return True
    collect_bids(work, rows)
    for kind in range(len(work.used)):
        while work.next_cost[kind] < work.bid[kind]:
            take_cell(table, prices, work, kind)
        amount = work.used[kind]
        if amount > 0:
            _gain(work, rows, work.bidder[kind], kind, amount)
            work.need[work.bidder[kind]] -= amount
            work.need[rows] += amount
            if work.need[rows] > loads:
                return False
    return True


@routine
def solve_transportation(
    table: CellTable, prices: Floats, work: SubproblemWorkspace, counts: Ints, warm: bool
) -> None:
    """Leaves the optimal dual values in `work.dual`. With `warm`, it starts from those there."""
    rows = len(counts)
    while not _start(table, prices, work, counts, warm):
        warm = False
    for source in range(rows + 1):
        while work.need[source] > 0:
            giver = _nearest_surplus(table, work, rows, source)
            if giver == NONE:
                break
            work.need[source] -= 1
            work.need[giver] += 1
            while giver != source:
                _hand_over(table, prices, work, rows, giver, work.via[giver])
                giver = work.via[giver]
    for row in range(rows):
        work.dual[row] -= work.dual[rows]
