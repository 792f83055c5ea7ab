"""Splits a problem into blocks, and cells into classes that share a price."""

import threading

import numpy as np

from solver.algorithms.bound.blocks import (
    Block,
    Scratch,
    centre_box,
    layout_of,
    make_block,
    middle_of_rack,
    new_scratch,
)
from solver.algorithms.instance import Instance, X
from solver.model.problem import Problem
from solver.model.rack import Floats

# Up to these sizes there is time to search every column, so prices may differ between columns.
_FEW_LOADS, _FEW_COLUMNS = 150, 16


class Relaxation:
    """`groups` have a centre, in the box of the same index. `pools` hold all other loads."""

    def __init__(self, problem: Problem, task: Instance, most_groups: int) -> None:
        rack, space = problem.rack, problem.space
        self.layout, self._rack, self._local = layout_of(problem), rack, threading.local()
        self.is_open = np.zeros((rack.columns, rack.rows * rack.levels), dtype=bool)
        self.is_open.flat[space.open_cells] = True
        usable = self.is_open & space.zone_cells.reshape(-1, *self.is_open.shape)

        column, slot = np.divmod(space.open_cells, self.is_open.shape[1])
        by_slot = len(task.group) > _FEW_LOADS or rack.columns > _FEW_COLUMNS
        # A column at a wall has no neighbour at its back, and is worth less.
        at_wall = (column == 0) | ((column == rack.columns - 1) & (column % 2 == 1))
        kind = 0 if by_slot else 2 * space.zone_pattern.astype(np.int64) + at_wall
        self.price_class = np.unique(kind * rack.size + slot, return_inverse=True)[1]

        # Reopening a few cells makes all columns alike, and shrinks the search to the middle ones.
        reopened = np.ascontiguousarray(
            np.broadcast_to(self.is_open.any(axis=0), self.is_open.shape)
        )
        alike = by_slot and (reopened.sum() - len(space.open_cells)) * 20 <= len(task.group)
        self._by_slot = by_slot

        self.group_numbers = np.argsort(-np.diff(task.first_member), kind="stable")[:most_groups]
        self.groups: list[Block] = []
        self.boxes: list[Floats] = []
        for group in self.group_numbers:
            members = task.members[task.first_member[group] : task.first_member[group + 1]]
            zones = np.unique(task.zone[members])
            free = alike and not zones.any() and task.group_size[group] == len(members)
            block = make_block(task, members, reopened if free else usable[zones].any(0), group)
            box = centre_box(block, self.layout)
            if free:
                box[:, X] = middle_of_rack(self.layout.column_x)
            self.groups.append(block)
            self.boxes.append(box)

        pooled = ~np.isin(task.group, self.group_numbers)
        self.pools = [
            make_block(task, np.flatnonzero(pooled & (task.zone == zone)), usable[zone], None)
            for zone in np.unique(task.zone[pooled])
        ]
        left_out = np.delete(task.group_size, self.group_numbers).sum()
        self.constant = task.constant + least_dispersion(problem, task, left_out)

    def cell_prices(self, class_prices: Floats) -> Floats:
        prices = np.zeros(self.is_open.shape)
        prices[self.is_open] = class_prices[self.price_class]
        if self._by_slot:
            prices[:] = prices.max(axis=0)
        return prices

    def scratch(self) -> Scratch:
        """The calling thread's own."""
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_scratch(self._rack)
        return self._local.scratch

    def work_of(self, block: Block) -> float:
        """Roughly the nanoseconds of one `try_centre`. A count, so every machine agrees."""
        columns, slots = self.is_open.shape
        model, loads = len(block.model), len(block.loads)
        return (
            500
            + slots * (1.5 * columns + 2 * model + 30)
            + 25 * model**2
            + (1.1 * loads * slots if loads > model else 0)
            + 200 * loads
            + 5 * len(block.anchors)
        )

    def box_work_of(self, block: Block) -> float:
        """Likewise for one `box_cost`, which looks at eight corners too."""
        return self.work_of(block) + 250 * len(block.loads)


def least_dispersion(problem: Problem, task: Instance, loads: float) -> float:
    """Any two loads are a cell apart, so on average each is half a cell from their centre."""
    rack = problem.rack
    side = min(rack.cell_width, rack.cell_length, rack.cell_heights.min())
    return task.per_distance * loads * side / 2
