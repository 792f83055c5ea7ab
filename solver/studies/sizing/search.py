"""Finds the best passing design for each depth and number of aisles, with few replays."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from solver.model.limits import MAX_CELLS
from solver.studies.sizing.designs import Designs

# So many numbers of aisles are listed for each depth, from the fewest that pass.
LISTED_AISLES = 3


class Search:
    """`is_in_time` says whether a design serves the log in time. Without a log, all do.

    More aisles or quicker cycles are taken never to serve it worse. Each listed design is tried.
    """

    def __init__(self, designs: Designs, is_in_time: Callable[[int], bool] | None) -> None:
        self._designs, self._is_in_time = designs, is_in_time or (lambda _: True)
        self._passing = designs.keeping()
        if is_in_time:
            self._passing &= designs.bins <= MAX_CELLS

    def best_of_depth(self, depth: int) -> list[int]:
        shapes = self._designs.shapes
        counts = np.unique(shapes.aisles[self._passing & (shapes.depth == depth)]).tolist()

        def passes(place: int) -> bool:
            return self._is_in_time(self._rivals(depth, counts[place])[-1])

        # Steps that double find a number that is enough, and halving then finds the least.
        failed, tried = -1, 0
        while tried < len(counts) and not passes(tried):
            is_last = tried == len(counts) - 1
            failed, tried = tried, len(counts) if is_last else min(2 * tried + 1, len(counts) - 1)
        first = bisect_left(range(len(counts)), True, failed + 1, tried, key=passes)
        found = (self._best(depth, aisles) for aisles in counts[first : first + LISTED_AISLES])
        return [index for index in found if index is not None]

    def _rivals(self, depth: int, aisles: int) -> list[int]:
        """The best design, and then each next best that is quicker than all before it."""
        designs = self._designs
        ranked = designs.best_first(designs.with_aisles(depth, aisles, self._passing))
        lowest = np.minimum.accumulate(designs.load[ranked])
        return [*map(int, ranked[np.diff(lowest, prepend=np.inf) < 0])]

    def _best(self, depth: int, aisles: int) -> int | None:
        rivals = self._rivals(depth, aisles)
        if self._is_in_time(rivals[0]):
            return rivals[0]
        if not self._is_in_time(rivals[-1]):
            return None
        return rivals[bisect_left(rivals, True, 1, len(rivals) - 1, key=self._is_in_time)]
