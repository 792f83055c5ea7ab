"""Splits the loads into blocks, one per subproblem, and aggregates the loads of large blocks."""

import heapq

import numpy as np

from solver.algorithms.assignment.linear import similar_together
from solver.algorithms.bound.arrays import MASS, BlockLoads, Blocks, CellTable, firsts
from solver.algorithms.instance import Instance, mass_classes
from solver.model.loads import NONE
from solver.model.rack import Flags, Floats

# Ungrouped loads form blocks of this many similar ones, which are quick to solve.
_POOL = 48
# The size of an aggregated model. A larger one gives a higher bound at each centre, but leaves
# time for fewer centres. It grows slowly with the block.
_ENTRIES_OF_100_LOADS, _SHARE_IF_FOLDED, _GROWTH_EXPONENT = 28, 0.6, 0.4


def _members(task: Instance) -> list[np.ndarray]:
    """The loads of each block: the groups in their order, then the rest."""
    groups = np.split(task.members, task.first_member[1:-1])
    rest = similar_together(task)
    rest = rest[task.group[rest] == NONE]
    pools = [rest[first : first + _POOL] for first in range(0, len(rest), _POOL)]
    return [loads[np.argsort(task.zone[loads], kind="stable")] for loads in groups + pools]


def make_blocks(task: Instance, table: CellTable, in_strip: Flags) -> Blocks:
    members = _members(task)
    values = np.array([task.per_second, task.per_metre, task.mass])
    mass_class = mass_classes(task.mass, table.limit)
    pools = len(members) - len(task.group_size)

    def merged(entries: list[np.ndarray], per_block: list[int]) -> BlockLoads:
        loads, count = np.concatenate(entries), np.array([*map(len, entries)], dtype=np.int32)
        first = np.cumsum(count) - count
        means = np.add.reduceat(values[:, loads], first, axis=1) / count
        # An entry may go wherever one of its loads may, so that the model always fits.
        means[MASS] = np.minimum.reduceat(task.mass[loads], first)
        low, high = (f.reduceat(task.zone[loads], first) for f in (np.minimum, np.maximum))
        zone = np.where(low == high, low, 0).astype(np.int32)
        return BlockLoads(np.ascontiguousarray(means), zone, count, firsts(per_block))

    loads = np.concatenate(members)
    rules = task.zone * (mass_class.max() + 1) + mass_class
    models = [_clusters(one, values[:MASS], rules, _model_size(one, table)) for one in members]
    return Blocks(
        loads=BlockLoads(
            np.ascontiguousarray(values[:, loads]),
            task.zone[loads],
            np.ones(len(loads), dtype=np.int32),
            firsts([*map(len, members)]),
        ),
        model=merged([entry for model in models for entry in model], [*map(len, models)]),
        anchors=task.anchors * [not table.folded, 1, 1],
        first_anchor=np.pad(task.first_anchor, (0, pools), "edge"),
        per_distance=np.pad(np.full(len(task.group_size), task.per_distance), (0, pools)),
        in_strip=np.pad(in_strip, (0, pools)),
    )


def _model_size(loads: np.ndarray, table: CellTable) -> int:
    entries = _ENTRIES_OF_100_LOADS * (_SHARE_IF_FOLDED if table.folded else 1)
    return int(entries * (max(len(loads), 100) / 100) ** _GROWTH_EXPONENT)


def _clusters(loads: np.ndarray, values: Floats, rules: np.ndarray, most: int) -> list[np.ndarray]:
    """Divisive clustering. It splits the most varied cluster first, so fast movers end up alone."""
    if len(loads) <= most:
        return list(loads[:, None])

    def entry(cluster: np.ndarray) -> tuple[float, int, np.ndarray, Flags]:
        centred = values[:, cluster] - values[:, cluster].mean(axis=1, keepdims=True)
        spread = np.abs(centred).sum(axis=1)
        lower, variation = centred[spread.argmax()] < 0, spread.max() * len(cluster) ** 0.5
        if (own := rules[cluster]).min() < own.max():
            lower, variation = own < (own.min() + own.max()) / 2, 4 * variation + 1e-300
        can_split = 0 < np.count_nonzero(lower) < len(cluster)
        return -variation * can_split, int(cluster[0]), cluster, lower

    heap = [entry(loads)]
    while len(heap) < most and heap[0][0] < 0:
        _, _, cluster, lower = heapq.heappop(heap)
        heapq.heappush(heap, entry(cluster[lower]))
        heapq.heappush(heap, entry(cluster[~lower]))
    return [cluster for _, _, cluster, _ in heap]
