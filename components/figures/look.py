"""How a rack is to be drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from components.figures.style import Mark, category_marks
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Ints, Rack

COLOURINGS = {"category": "Category", "turnover": "Demand", "mass": "Mass"}


@dataclass(frozen=True)
class Look:
    """Aisles, levels and cells count from 0."""

    colour_by: str = "category"
    find: str = ""  # an id or a bin
    only: str | None = None  # a category key
    pixels: float = 380  # roughly the card's height
    marks: Mapping[str, Mark] | None = None
    solid: bool = False  # boxes on beams, in place of marks
    flat: bool = False  # aisle faces, for a browser without WebGL
    aisle: int | None = None
    level: int | None = None
    rear: bool | None = None  # only the rear bins, or only the front bins
    changes_only: bool = False
    names_axes: bool = True
    picked: Flags | None = None  # the loads in full colour; by default the new and the moved
    arrows: Sequence[tuple[int, int]] = ()  # from and to; NONE is the I/O point

    def cells(self, rack: Rack) -> Flags:
        """The bins to draw. A part that the rack does not have is ignored."""
        shown = np.ones(rack.size, dtype=bool)
        parts = self.aisle, self.level, self.rear
        for wanted, of_cell in zip(
            parts, (rack.aisle_of, rack.grid[:, 2], rack.is_rear), strict=True
        ):
            if wanted is not None and wanted in of_cell:
                shown &= of_cell == wanted
        return shown

    def in_full_colour(self, problem: Problem, plan: Ints) -> Flags:
        """The highlighted loads, or all loads if none is highlighted."""
        picked = changed_loads(problem, plan) if self.picked is None else self.picked
        return picked if picked.any() else np.ones_like(picked)


def colourings_of(problem: Problem) -> dict[str, str]:
    """The colourings that tell this task's loads apart. Category is always offered."""
    loads = problem.loads
    is_useful = {"category": True, "turnover": np.ptp(loads.turnover), "mass": np.ptp(loads.mass)}
    offered = {name: label for name, label in COLOURINGS.items() if is_useful[name]}
    has_classes = any(good.storage_class for good in problem.goods)
    return offered | ({"class": "Class"} if has_classes else {})


def changed_loads(problem: Problem, plan: Ints) -> Flags:
    return (plan != problem.loads.home) & (plan != NONE)


def marks_of(*tables: Sequence[Good]) -> dict[str, Mark]:
    goods = [good for table in tables for good in table]
    return category_marks(
        (good.category for good in goods),
        (1 if good.turnover is None else good.turnover for good in goods),
    )
