"""The Lagrangian relaxation: cells have prices instead of capacities, so blocks are independent."""

import threading

import numpy as np

from solver.algorithms.bound.arrays import Subproblems, firsts, new_workspace
from solver.algorithms.bound.blocks import make_blocks
from solver.algorithms.bound.rack_views import RackView
from solver.algorithms.bound.subproblem import solve_subproblems
from solver.algorithms.instance import Instance
from solver.algorithms.run import Run
from solver.model.rack import Floats

# Work is split into calls of a fixed size, so that the bound does not depend on the threads.
_WORK_PER_CALL, _WORK_PER_PROVING_CALL = 1e6, 8e6
# Python's overhead, in the nanoseconds that work is counted in.
_PYTHON_WORK_PER_CALL = 80_000
# Calls per thread between two checks of the stop flag.
_CALLS_PER_STEP = 8


class LagrangianRelaxation:
    """The first blocks are the groups. `spent` is the work so far, in about nanoseconds."""

    def __init__(self, task: Instance, view: RackView) -> None:
        self.task, self.view, self.groups = task, view, len(task.group_size)
        self.blocks = make_blocks(task, view.table, view.in_strip)
        self.capacity = np.bincount(view.open_class)
        self.sizes, self.rows = np.diff(self.blocks.loads.first), np.diff(self.blocks.model.first)
        # An estimate, until the work of the block's own subproblems has been counted.
        self.subproblem_work = 1000 + self.sizes * (2.0 * len(view.table.time) + self.rows**2)
        self.spent = 0.0
        self._local = threading.local()

    def solve(
        self,
        prices: Floats,
        block: np.ndarray,
        centre: Floats,
        multiplier: Floats,
        run: Run,
        *,
        radius: Floats | None = None,
        dual: Floats | None = None,
        without_distances: bool = False,
    ) -> Subproblems | None:
        """Solves the subproblem of each `block` at its centre. Returns None if the run is stopped.

        Lower bounds are computed only if a `radius` is given.
        """
        table, count, prove = self.view.table, len(block), radius is not None
        cell_prices, blocks = prices[self.view.price_class], self.blocks
        if without_distances:
            blocks = blocks._replace(per_distance=0 * blocks.per_distance)
        first_dual, first_taken = firsts(self.rows[block]), firsts(self.sizes[block])
        subproblems = Subproblems(
            block=block.astype(np.int32),
            centre=np.ascontiguousarray(centre),
            multiplier=np.ascontiguousarray(multiplier),
            radius=np.zeros(count) if radius is None else radius,
            first_dual=first_dual,
            dual=np.full(first_dual[-1], np.nan) if dual is None else dual,
            first_taken=first_taken,
            taken=np.zeros(first_taken[-1], dtype=np.int32),
            lower=np.zeros(count),
            cost=np.zeros(count),
            estimate=np.zeros(count),
            radius_loss=np.zeros(count),
            own_centre=np.zeros((count, 3)),
            own_multiplier=np.zeros((count, 3)),
            work=np.zeros(count),
        )

        def call(span: slice) -> None:
            if not hasattr(self._local, "scratch"):
                self._local.scratch = new_workspace(table, blocks)
            ends = slice(span.start, span.stop + 1)
            part = Subproblems._make(array[span] for array in subproblems)._replace(
                first_dual=first_dual[ends],
                dual=subproblems.dual,
                first_taken=first_taken[ends],
                taken=subproblems.taken,
            )
            solve_subproblems(table, blocks, cell_prices, part, prove, self._local.scratch)

        per_call = _WORK_PER_PROVING_CALL if prove else _WORK_PER_CALL
        cuts = (
            np.flatnonzero(np.diff(np.cumsum(self.subproblem_work[block]) // per_call)) + 1
        ).tolist()
        spans = [*map(slice, [0, *cuts], [*cuts, count])]
        for first in range(0, len(spans), _CALLS_PER_STEP * run.threads):
            if run.should_stop():
                return None
            run.map(call, spans[first : first + _CALLS_PER_STEP * run.threads])
        run.report(0.99)
        solved, times = np.unique(block, return_counts=True)
        self.subproblem_work[solved] = np.bincount(block, subproblems.work)[solved] / times
        self.spent += subproblems.work.sum() + _PYTHON_WORK_PER_CALL * len(spans)
        return subproblems
