"""The relaxed problem: blocks of loads that each choose cells alone, and pay a price for them."""

import threading

import numpy as np

from solver.algorithms.bound.blocks import make_blocks
from solver.algorithms.bound.layouts import Stage
from solver.algorithms.bound.tables import Visits, firsts, new_scratch
from solver.algorithms.bound.visits import pay_visits
from solver.algorithms.instance import Instance
from solver.algorithms.run import Run
from solver.model.rack import Floats

# Calls do not depend on the number of threads, so neither does the bound.
_WORK_IN_A_CALL, _WORK_IN_A_PROVING_CALL = 1e6, 8e6
_PYTHON_WORK_A_CALL = 80_000


class Relaxation:
    """The first blocks are the groups. `spent` counts the work so far, as `Visits.work` does."""

    def __init__(self, task: Instance, stage: Stage) -> None:
        self.task, self.stage, self.groups = task, stage, len(task.group_size)
        self.blocks = make_blocks(task, stage.layout, stage.in_strip)
        self.capacity = np.bincount(stage.open_class)
        self.sizes, self.rows = np.diff(self.blocks.loads.first), np.diff(self.blocks.model.first)
        # A guess, until a block's own visits have been counted.
        self.visit_work = 1000 + self.sizes * (2.0 * len(stage.layout.time) + self.rows**2)
        self.spent = 0.0
        self._local = threading.local()

    def visit(
        self,
        prices: Floats,
        block: np.ndarray,
        centre: Floats,
        pull: Floats,
        run: Run,
        *,
        radius: Floats | None = None,
        worth: Floats | None = None,
        scattered: bool = False,
    ) -> Visits | None:
        """Place each `block` about its centre; None if the run is stopped.

        Only with a `radius` is anything proven. With `scattered`, distances cost nothing.
        """
        layout, count, prove = self.stage.layout, len(block), radius is not None
        cell_prices, blocks = prices[self.stage.price_class], self.blocks
        if scattered:
            blocks = blocks._replace(per_distance=0 * blocks.per_distance)
        first_worth, first_taken = firsts(self.rows[block]), firsts(self.sizes[block])
        visits = Visits(
            block=block.astype(np.int32),
            centre=np.ascontiguousarray(centre),
            pull=np.ascontiguousarray(pull),
            radius=np.zeros(count) if radius is None else radius,
            first_worth=first_worth,
            worth=np.full(first_worth[-1], np.nan) if worth is None else worth,
            first_taken=first_taken,
            taken=np.zeros(first_taken[-1], dtype=np.int32),
            lower=np.zeros(count),
            cost=np.zeros(count),
            ceiling=np.zeros(count),
            blur=np.zeros(count),
            own_centre=np.zeros((count, 3)),
            own_pull=np.zeros((count, 3)),
            work=np.zeros(count),
        )

        def call(span: slice) -> None:
            if not hasattr(self._local, "scratch"):
                self._local.scratch = new_scratch(layout, blocks)
            ends = slice(span.start, span.stop + 1)
            part = Visits._make(array[span] for array in visits)._replace(
                first_worth=first_worth[ends],
                worth=visits.worth,
                first_taken=first_taken[ends],
                taken=visits.taken,
            )
            pay_visits(layout, blocks, cell_prices, part, prove, self._local.scratch)

        a_call = _WORK_IN_A_PROVING_CALL if prove else _WORK_IN_A_CALL
        cuts = (np.flatnonzero(np.diff(np.cumsum(self.visit_work[block]) // a_call)) + 1).tolist()
        spans = [*map(slice, [0, *cuts], [*cuts, count])]
        for first in range(0, len(spans), 8 * run.threads):
            if run.should_stop():
                return None
            run.map(call, spans[first : first + 8 * run.threads])
        run.report(0.99)
        visited, times = np.unique(block, return_counts=True)
        self.visit_work[visited] = np.bincount(block, visits.work)[visited] / times
        self.spent += visits.work.sum() + _PYTHON_WORK_A_CALL * len(spans)
        return visits
