"""Branch and bound over the place of one block's centre."""

import numpy as np

from solver.algorithms.bound.block_cost import box_cost
from solver.algorithms.bound.blocks import Block, Layout, Scratch
from solver.algorithms.compiled import kernel
from solver.algorithms.instance import X, Y, Z
from solver.model.rack import Floats

# Columns of a box, after its middle's X, Y and Z.
_HALF, _LOWER = 3, 6


class CentreSearch:
    """Boxes that cover every centre which could cost less than `ceiling`, each with its bound."""

    def __init__(
        self, layout: Layout, block: Block, prices: Floats, corners: Floats, work: Scratch
    ) -> None:
        self._problem = layout, block, prices
        middle, half = corners.mean(axis=0), (corners[1] - corners[0]) / 2
        lower, self.ceiling = box_cost(*self._problem, tuple(middle), tuple(half), work)
        self._boxes = np.array([[*middle, *half, lower]])
        self.lower = min(lower, self.ceiling)

    def hint(self, centre: Floats, work: Scratch) -> None:
        """A centre that is likely to be good, and so spares splitting boxes that cannot beat it."""
        _, cost = box_cost(*self._problem, tuple(centre), (0.0, 0.0, 0.0), work)
        self.ceiling = min(self.ceiling, cost)
        self.lower = min(self.lower, self.ceiling)

    def refine(self, tolerance: float, splits: int, work: Scratch) -> int:
        """Split boxes until `lower` is within `tolerance` of the ceiling. Returns the splits."""
        count = len(self._boxes)
        boxes = np.vstack([self._boxes, np.empty((splits, _LOWER + 1))])
        filled, self.ceiling = _split(*self._problem, boxes, count, self.ceiling, tolerance, work)
        self._boxes = boxes[:filled][boxes[:filled, _LOWER] < self.ceiling]
        self.lower = float(self._boxes[:, _LOWER].min(initial=self.ceiling))
        return filled - count


@kernel
def _split(
    layout: Layout,
    block: Block,
    prices: Floats,
    boxes: Floats,
    count: int,
    ceiling: float,
    tolerance: float,
    work: Scratch,
) -> tuple[int, float]:
    """Halve the box with the lowest bound across its longest side, while `boxes` has room."""
    while count < len(boxes):
        weakest = 0
        for index in range(1, count):
            if boxes[index, _LOWER] < boxes[weakest, _LOWER]:
                weakest = index
        box, twin = boxes[weakest], boxes[count]
        if box[_LOWER] >= ceiling - tolerance:
            break
        axis = X if box[_HALF + X] >= box[_HALF + Y] else Y
        axis = axis if box[_HALF + axis] >= box[_HALF + Z] else Z
        box[_HALF + axis] /= 2
        for field in range(len(box)):
            twin[field] = box[field]
        box[axis] -= box[_HALF + axis]
        twin[axis] += box[_HALF + axis]
        for part in (box, twin):
            half = part[_HALF + X], part[_HALF + Y], part[_HALF + Z]
            lower, middle = box_cost(layout, block, prices, (part[X], part[Y], part[Z]), half, work)
            part[_LOWER] = max(part[_LOWER], lower)
            ceiling = min(ceiling, middle)
        count += 1
    return count, ceiling
