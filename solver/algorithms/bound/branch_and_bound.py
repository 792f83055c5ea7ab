"""Spatial branch and bound over the position of each group's centre, for all groups at once."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver.algorithms.bound.relaxation import LagrangianRelaxation
from solver.algorithms.run import Run
from solver.model.rack import Floats

# With these, the key of a corner fits into 63 bits for up to 65,536 groups.
_BITS, _DEEPEST = 13, 31
_CORNERS = np.array([*product((0, 1), repeat=3)])
# A split makes up to 27 corners, of which about half are shared with other boxes.
_SUBPROBLEMS_PER_SPLIT = 14
# Python's overhead, in the nanoseconds that work is counted in.
_PYTHON_WORK_PER_CORNER, _PYTHON_WORK_PER_BOX, _PYTHON_WORK_PER_BATCH = 60, 3000, 900_000
_PYTHON_WORK_PER_OPEN_BOX = 200
# Large enough to hide that overhead, and small enough to stay close to the allowed work.
_WORK_PER_BATCH = 1e8
# Each pass splits the boxes whose gap is above this share of the largest.
_SPLIT_ABOVE = 0.7
# Sides longer than this share of the longest are cut, which keeps boxes close to cubes.
_CUT_ABOVE = 0.6


class Boxes(NamedTuple):
    """`low` and `size` count in steps of a grid over the group's range."""

    group: np.ndarray
    depth: np.ndarray
    low: np.ndarray
    size: np.ndarray
    multiplier: Floats
    lower: Floats
    radius_loss: Floats  # about how much `lower` can gain by splitting

    def only(self, chosen: np.ndarray) -> "Boxes":
        return Boxes(*(field[chosen] for field in self))


class _Corners(NamedTuple):
    """The corners whose subproblems are solved, sorted by key."""

    key: np.ndarray
    multiplier: Floats
    own_multiplier: Floats
    lower: Floats
    radius_loss: Floats

    def only(self, chosen: np.ndarray) -> "_Corners":
        return _Corners(*(field[chosen] for field in self))


class SpatialBranchAndBound:
    """Keeps boxes that cover each group's range, each with a lower bound for the centres in it.

    `lower_bounds` hold for any centre. `estimates` only decide which boxes are worth splitting.
    """

    def __init__(
        self,
        relaxed: LagrangianRelaxation,
        prices: Floats,
        lower_bounds: Floats,
        estimates: Floats,
        multipliers: Floats,
    ) -> None:
        self._relaxed, self._prices, self.estimates = relaxed, prices, estimates.copy()
        self._grid = (relaxed.view.high - relaxed.view.low) / 2**_BITS
        groups, size = np.arange(relaxed.groups), np.where(self._grid > 0, 2**_BITS, 0)
        unbounded = np.full(len(groups), np.inf)
        self._boxes = Boxes(
            groups, 0 * groups, 0 * size, size, multipliers, lower_bounds, unbounded
        )
        self._closed, self._tolerance = unbounded.copy(), np.inf
        # A last key that no corner has, so that every look-up finds an entry.
        last = np.array([np.iinfo(np.int64).max])
        self._corners = _Corners(last, np.zeros((1, 3)), np.zeros((1, 3)), np.zeros(1), np.zeros(1))

    @property
    def lower(self) -> Floats:
        """By group."""
        lower = self._closed.copy()
        np.minimum.at(lower, self._boxes.group, self._boxes.lower)
        return lower

    def refine(self, work: float, enough: float, run: Run) -> None:
        """Splits the boxes with the largest gap per load, until no gap exceeds `enough`."""
        relaxed = self._relaxed
        end = relaxed.spent + work
        while relaxed.spent < end and not run.should_stop():
            slack = self._close_all_within(enough)
            if not len(slack):
                return
            if slack.max() <= self._tolerance:
                self._tolerance = _SPLIT_ABOVE * slack.max()
            boxes, weak = self._boxes, np.flatnonzero(slack > self._tolerance)
            # Group by group, since a group gains only once all its weak boxes are split.
            weak = weak[np.argsort(boxes.group[weak], kind="stable")]
            kept, parts = np.ones(len(slack), dtype=bool), []
            while len(weak) and relaxed.spent < end:
                each = relaxed.subproblem_work[boxes.group[weak]] + _PYTHON_WORK_PER_BOX
                affordable = min(end - relaxed.spent, _WORK_PER_BATCH) / _SUBPROBLEMS_PER_SPLIT
                batch, weak = np.split(weak, [np.searchsorted(np.cumsum(each), affordable) + 1])
                if (halves := self._bounded(self._halves(boxes.only(batch)), run)) is None:
                    break
                kept[batch] = False
                parts.append(halves)
                relaxed.spent += _PYTHON_WORK_PER_BATCH + _PYTHON_WORK_PER_BOX * len(halves.group)
            self._boxes = Boxes(*map(np.concatenate, zip(boxes.only(kept), *parts, strict=True)))
            relaxed.spent += _PYTHON_WORK_PER_OPEN_BOX * len(slack)

    def _close_all_within(self, enough: float) -> Floats:
        """Closes the boxes that need no split, keeping their bound. Returns the others' gaps."""
        boxes = self._boxes
        slack = np.minimum(self.estimates[boxes.group] - boxes.lower, 2 * boxes.radius_loss)
        slack /= self._relaxed.task.group_size[boxes.group]
        is_open = (slack > enough) & (boxes.depth < _DEEPEST)
        np.minimum.at(self._closed, boxes.group[~is_open], boxes.lower[~is_open])
        self._boxes = boxes.only(is_open)
        return slack[is_open]

    def _halves(self, boxes: Boxes) -> Boxes:
        """Each box, cut across its longer sides."""
        sides = boxes.size * self._grid[boxes.group]
        cut = (sides > _CUT_ABOVE * sides.max(axis=1, keepdims=True)) & (boxes.size > 1)
        parent, corner = np.nonzero((cut[:, None] >= _CORNERS).all(axis=2))
        parts, size = boxes.only(parent), (boxes.size >> cut)[parent]
        low = parts.low + _CORNERS[corner] * size
        return parts._replace(depth=parts.depth + 1, low=low, size=size)

    def _bounded(self, boxes: Boxes, run: Run) -> Boxes | None:
        relaxed, sides = self._relaxed, boxes.size * self._grid[boxes.group]
        keys = _corner_keys(boxes)
        if not self._solve_new_corners(boxes, keys, run):
            return None
        corners = self._corners.only(np.searchsorted(self._corners.key, keys))
        weight = relaxed.task.per_distance * relaxed.task.group_size[boxes.group]
        variation = weight * interpolation_error(corners.multiplier, sides)
        weakest = np.arange(len(keys)), corners.lower.argmin(axis=1)
        return boxes._replace(
            multiplier=(boxes.multiplier + corners.own_multiplier.mean(axis=1)) / 2,
            lower=np.maximum(boxes.lower, corners.lower[weakest] - variation),
            radius_loss=corners.radius_loss[weakest] + variation,
        )

    def _solve_new_corners(self, boxes: Boxes, keys: np.ndarray, run: Run) -> bool:
        """Each corner uses the mean multiplier of the boxes that share it. False if stopped."""
        relaxed, known = self._relaxed, self._corners
        key, first, users = np.unique(keys, return_index=True, return_inverse=True)
        places = np.searchsorted(known.key, key)
        new = np.flatnonzero(known.key[places] != key)
        if not len(new):
            return True
        multipliers = [
            np.bincount(users.ravel(), axis.repeat(len(_CORNERS))) for axis in boxes.multiplier.T
        ]
        multiplier = (np.column_stack(multipliers) / np.bincount(users.ravel())[:, None])[new]
        box, corner = np.divmod(first[new], len(_CORNERS))
        group, size = boxes.group[box], boxes.size[box]
        grid = self._grid[group]
        centre = relaxed.view.low[group] + (boxes.low[box] + _CORNERS[corner] * size) * grid
        radius = np.linalg.norm(size * grid, axis=1) / 2
        subproblems = relaxed.solve(self._prices, group, centre, multiplier, run, radius=radius)
        if subproblems is None:
            return False
        np.minimum.at(self.estimates, group, subproblems.estimate)
        found = _Corners(
            key[new],
            multiplier,
            subproblems.own_multiplier,
            subproblems.lower,
            subproblems.radius_loss,
        )
        self._corners = _Corners._make(
            np.insert(old, places[new], more, axis=0)
            for old, more in zip(known, found, strict=True)
        )
        relaxed.spent += _PYTHON_WORK_PER_CORNER * len(known.key)
        return True


def interpolation_error(multipliers: Floats, sides: Floats) -> Floats:
    """By box, the most that different multipliers at its corners can add to one load's cost."""
    falls = [
        (multipliers[:, near, axis] - multipliers[:, ~near, axis]).max(axis=1, initial=0)
        for axis, near in enumerate(_CORNERS.T == 0)
    ]
    return (np.column_stack(falls) * sides).sum(axis=1) / 4


def _corner_keys(boxes: Boxes) -> np.ndarray:
    """A key by box and corner. Boxes of one group and depth share their common corners."""
    digits = 1 << (_BITS + 1) * np.arange(4)
    family = boxes.group * (_DEEPEST + 1) + boxes.depth
    first_corner = np.column_stack([boxes.low, family]) @ digits
    return first_corner[:, None] + (boxes.size * digits[:3]) @ _CORNERS.T
