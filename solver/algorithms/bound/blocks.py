"""Splits the loads into blocks that each choose their cells alone, and models the large ones."""

import heapq

import numpy as np

from solver.algorithms.assignment.linear import similar_together
from solver.algorithms.bound.tables import MASS, Blocks, Layout, Loads, firsts
from solver.algorithms.instance import Instance
from solver.model.loads import NONE
from solver.model.rack import Flags, Floats

# Ungrouped loads are bounded in blocks of so many similar ones.
_POOL = 48
# A larger model proves more at each centre, but leaves time for fewer centres.
_ENTRIES_OF_100_LOADS, _SHARE_IF_FOLDED = 28, 0.6


def _members(task: Instance) -> list[np.ndarray]:
    """The loads of each block: the groups in their order, then the rest."""
    groups = np.split(task.members, task.first_member[1:-1])
    rest = similar_together(task)
    rest = rest[task.group[rest] == NONE]
    pools = [rest[first : first + _POOL] for first in range(0, len(rest), _POOL)]
    return [loads[np.argsort(task.zone[loads], kind="stable")] for loads in groups + pools]


def make_blocks(task: Instance, layout: Layout, in_strip: Flags) -> Blocks:
    members = _members(task)
    values = np.array([task.per_second, task.per_metre, task.mass])
    strength = np.searchsorted(np.unique(layout.limit), task.mass)
    pools = len(members) - len(task.group_size)

    def merged(entries: list[np.ndarray], per_block: list[int]) -> Loads:
        loads, count = np.concatenate(entries), np.array([*map(len, entries)], dtype=np.int32)
        first = np.cumsum(count) - count
        table = np.add.reduceat(values[:, loads], first, axis=1) / count
        # An entry may go wherever one of its loads may, so that the model always fits.
        table[MASS] = np.minimum.reduceat(task.mass[loads], first)
        low, high = (f.reduceat(task.zone[loads], first) for f in (np.minimum, np.maximum))
        zone = np.where(low == high, low, 0).astype(np.int32)
        return Loads(np.ascontiguousarray(table), zone, count, firsts(per_block))

    loads = np.concatenate(members)
    rules = task.zone * (strength.max() + 1) + strength
    models = [_clusters(one, values[:MASS], rules, _model_size(one, layout)) for one in members]
    return Blocks(
        loads=Loads(
            np.ascontiguousarray(values[:, loads]),
            task.zone[loads],
            np.ones(len(loads), dtype=np.int32),
            firsts([*map(len, members)]),
        ),
        model=merged([entry for model in models for entry in model], [*map(len, models)]),
        anchors=task.anchors * [not layout.folded, 1, 1],
        first_anchor=np.pad(task.first_anchor, (0, pools), "edge"),
        per_distance=np.pad(np.full(len(task.group_size), task.per_distance), (0, pools)),
        in_strip=np.pad(in_strip, (0, pools)),
    )


def _model_size(loads: np.ndarray, layout: Layout) -> int:
    entries = _ENTRIES_OF_100_LOADS * (_SHARE_IF_FOLDED if layout.folded else 1)
    return int(entries * (max(len(loads), 100) / 100) ** 0.4)


def _clusters(loads: np.ndarray, values: Floats, rules: np.ndarray, most: int) -> list[np.ndarray]:
    """Halves the most uneven cluster each time, so the few fast movers end up on their own."""
    if len(loads) <= most:
        return list(loads[:, None])

    def entry(cluster: np.ndarray) -> tuple[float, int, np.ndarray, Flags]:
        centred = values[:, cluster] - values[:, cluster].mean(axis=1, keepdims=True)
        spread = np.abs(centred).sum(axis=1)
        lower, unevenness = centred[spread.argmax()] < 0, spread.max() * len(cluster) ** 0.5
        if (own := rules[cluster]).min() < own.max():
            lower, unevenness = own < (own.min() + own.max()) / 2, 4 * unevenness + 1e-300
        can_split = 0 < np.count_nonzero(lower) < len(cluster)
        return -unevenness * can_split, int(cluster[0]), cluster, lower

    heap = [entry(loads)]
    while len(heap) < most and heap[0][0] < 0:
        _, _, cluster, lower = heapq.heappop(heap)
        heapq.heappush(heap, entry(cluster[lower]))
        heapq.heappush(heap, entry(cluster[~lower]))
    return [cluster for _, _, cluster, _ in heap]
