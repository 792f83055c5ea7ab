"""Branch and bound over the places of the groups' centres, for all groups at once."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver.algorithms.bound.relaxation import Relaxation
from solver.algorithms.run import Run
from solver.model.rack import Floats

# With these, the key of a corner fits into 63 bits for up to 65,536 groups.
_BITS, _DEEPEST = 13, 31
_CORNERS = np.array([*product((0, 1), repeat=3)])
_VISITS_A_SPLIT = 14
_PYTHON_WORK_A_CORNER, _PYTHON_WORK_A_BOX, _PYTHON_WORK_A_BATCH = 60, 3000, 900_000
_WORK_IN_A_BATCH = 1e8


class Boxes(NamedTuple):
    """`low` and `size` count in steps of a grid over the group's range."""

    group: np.ndarray
    depth: np.ndarray
    low: np.ndarray
    size: np.ndarray
    pull: Floats
    lower: Floats
    blur: Floats  # about how much `lower` can gain by splitting

    def only(self, chosen: np.ndarray) -> "Boxes":
        return Boxes(*(field[chosen] for field in self))


class _Corners(NamedTuple):
    """The visits so far, in the order of their keys."""

    key: np.ndarray
    pull: Floats
    own_pull: Floats
    lower: Floats
    blur: Floats

    def only(self, chosen: np.ndarray) -> "_Corners":
        return _Corners(*(field[chosen] for field in self))


class CentreSearch:
    """Boxes that cover each group's range at every moment, each with a bound for centres in it.

    `floors` hold for any centre. `ceilings` only say which boxes are not worth splitting.
    """

    def __init__(
        self, relaxed: Relaxation, prices: Floats, floors: Floats, ceilings: Floats, pulls: Floats
    ) -> None:
        self._relaxed, self._prices, self.ceilings = relaxed, prices, ceilings.copy()
        self._grid = (relaxed.stage.high - relaxed.stage.low) / 2**_BITS
        groups, size = np.arange(relaxed.groups), np.where(self._grid > 0, 2**_BITS, 0)
        unbounded = np.full(len(groups), np.inf)
        self._boxes = Boxes(groups, 0 * groups, 0 * size, size, pulls, floors, unbounded)
        self._closed, self._tolerance = unbounded.copy(), np.inf
        # A last key that no corner has, so that every search lands on an entry.
        last = np.array([np.iinfo(np.int64).max])
        self._corners = _Corners(last, np.zeros((1, 3)), np.zeros((1, 3)), np.zeros(1), np.zeros(1))

    @property
    def lower(self) -> Floats:
        """By group."""
        lower = self._closed.copy()
        np.minimum.at(lower, self._boxes.group, self._boxes.lower)
        return lower

    def refine(self, work: float, enough: float, run: Run) -> None:
        """Split the boxes that fall furthest short a load, until none does by over `enough`."""
        relaxed = self._relaxed
        end = relaxed.spent + work
        while relaxed.spent < end and not run.should_stop():
            slack = self._close_all_within(enough)
            if not len(slack):
                return
            if slack.max() <= self._tolerance:
                self._tolerance = 0.7 * slack.max()
            boxes, weak = self._boxes, np.flatnonzero(slack > self._tolerance)
            # Group by group, since a group gains only once all its weak boxes are split.
            weak = weak[np.argsort(boxes.group[weak], kind="stable")]
            kept, parts = np.ones(len(slack), dtype=bool), []
            while len(weak) and relaxed.spent < end:
                each = relaxed.visit_work[boxes.group[weak]] + _PYTHON_WORK_A_BOX
                affordable = min(end - relaxed.spent, _WORK_IN_A_BATCH) / _VISITS_A_SPLIT
                batch, weak = np.split(weak, [np.searchsorted(np.cumsum(each), affordable) + 1])
                if (halves := self._bounded(self._halves(boxes.only(batch)), run)) is None:
                    break
                kept[batch] = False
                parts.append(halves)
                relaxed.spent += _PYTHON_WORK_A_BATCH + _PYTHON_WORK_A_BOX * len(halves.group)
            self._boxes = Boxes(*map(np.concatenate, zip(boxes.only(kept), *parts, strict=True)))
            relaxed.spent += 200 * len(slack)

    def _close_all_within(self, enough: float) -> Floats:
        """Keeps only the bound of a box that will not be split. Returns the others' slack."""
        boxes = self._boxes
        slack = np.minimum(self.ceilings[boxes.group] - boxes.lower, 2 * boxes.blur)
        slack /= self._relaxed.task.group_size[boxes.group]
        is_open = (slack > enough) & (boxes.depth < _DEEPEST)
        np.minimum.at(self._closed, boxes.group[~is_open], boxes.lower[~is_open])
        self._boxes = boxes.only(is_open)
        return slack[is_open]

    def _halves(self, boxes: Boxes) -> Boxes:
        """Each box, cut across its longer sides."""
        sides = boxes.size * self._grid[boxes.group]
        cut = (sides > 0.6 * sides.max(axis=1, keepdims=True)) & (boxes.size > 1)
        parent, corner = np.nonzero((cut[:, None] >= _CORNERS).all(axis=2))
        parts, size = boxes.only(parent), (boxes.size >> cut)[parent]
        low = parts.low + _CORNERS[corner] * size
        return parts._replace(depth=parts.depth + 1, low=low, size=size)

    def _bounded(self, boxes: Boxes, run: Run) -> Boxes | None:
        relaxed, sides = self._relaxed, boxes.size * self._grid[boxes.group]
        keys = _corner_keys(boxes)
        if not self._visit_new_corners(boxes, keys, run):
            return None
        corners = self._corners.only(np.searchsorted(self._corners.key, keys))
        weight = relaxed.task.per_distance * relaxed.task.group_size[boxes.group]
        unevenness = weight * uneven_pull(corners.pull, sides)
        weakest = np.arange(len(keys)), corners.lower.argmin(axis=1)
        return boxes._replace(
            pull=(boxes.pull + corners.own_pull.mean(axis=1)) / 2,
            lower=np.maximum(boxes.lower, corners.lower[weakest] - unevenness),
            blur=corners.blur[weakest] + unevenness,
        )

    def _visit_new_corners(self, boxes: Boxes, keys: np.ndarray, run: Run) -> bool:
        """Each with the mean pull of the boxes that meet there. False if the run is stopped."""
        relaxed, known = self._relaxed, self._corners
        key, first, users = np.unique(keys, return_index=True, return_inverse=True)
        places = np.searchsorted(known.key, key)
        new = np.flatnonzero(known.key[places] != key)
        if not len(new):
            return True
        pulls = [np.bincount(users.ravel(), axis.repeat(len(_CORNERS))) for axis in boxes.pull.T]
        pull = (np.column_stack(pulls) / np.bincount(users.ravel())[:, None])[new]
        box, corner = np.divmod(first[new], len(_CORNERS))
        group, size = boxes.group[box], boxes.size[box]
        grid = self._grid[group]
        centre = relaxed.stage.low[group] + (boxes.low[box] + _CORNERS[corner] * size) * grid
        radius = np.linalg.norm(size * grid, axis=1) / 2
        visits = relaxed.visit(self._prices, group, centre, pull, run, radius=radius)
        if visits is None:
            return False
        np.minimum.at(self.ceilings, group, visits.ceiling)
        found = _Corners(key[new], pull, visits.own_pull, visits.lower, visits.blur)
        self._corners = _Corners._make(
            np.insert(old, places[new], more, axis=0)
            for old, more in zip(known, found, strict=True)
        )
        relaxed.spent += _PYTHON_WORK_A_CORNER * len(known.key)
        return True


def uneven_pull(pulls: Floats, sides: Floats) -> Floats:
    """The most that pulls, by box and corner, can add to a load's cost by falling along an edge."""
    falls = [
        (pulls[:, near, axis] - pulls[:, ~near, axis]).max(axis=1, initial=0)
        for axis, near in enumerate(_CORNERS.T == 0)
    ]
    return (np.column_stack(falls) * sides).sum(axis=1) / 4


def _corner_keys(boxes: Boxes) -> np.ndarray:
    """By box and corner. Boxes of one group and depth have one size, and so can share a visit."""
    digits = 1 << (_BITS + 1) * np.arange(4)
    family = boxes.group * (_DEEPEST + 1) + boxes.depth
    first_corner = np.column_stack([boxes.low, family]) @ digits
    return first_corner[:, None] + (boxes.size * digits[:3]) @ _CORNERS.T
