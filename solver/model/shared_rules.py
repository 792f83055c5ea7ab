"""The rules that concern several bins at once: the limits of beams and bays, and the lanes."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.model.beams import ROUNDING
from solver.model.lanes import lane_mates
from solver.model.loads import NONE
from solver.model.rack import Flags, Ints

if TYPE_CHECKING:
    from solver.model.feasibility import Space


class SharedRules:
    """They bind the loads that come to a bin. Stock that stays where it is breaks none of them.

    The arrays are over the open cells and the movable loads, as the searches number them.
    """

    def __init__(self, space: "Space") -> None:
        self._space = space

    @cached_property
    def supports(self) -> Ints:
        """Each cell's beam in the first row, and its bay in the second."""
        return np.ascontiguousarray(self._space.beams.of_cell[:, self._space.open_cells])

    @cached_property
    def mate(self) -> Ints:
        """The other cell of the lane, or NONE if there is none or it is not open."""
        space = self._space
        return space.open_index[space.rack.lane_mate[space.open_cells]]

    @cached_property
    def is_rear(self) -> Flags:
        return self._space.rack.is_rear[self._space.open_cells]

    @cached_property
    def is_stock(self) -> Flags:
        return self._space.loads.home[self._space.loads.movable] != NONE

    @cached_property
    def home(self) -> Ints:
        """NONE for an inbound load, and for stock in a blocked bin."""
        return self._space.open_plan(self._space.loads.home)

    @cached_property
    def takes_no_more(self) -> Flags:
        """Whether only the load that stands there today may use the cell."""
        return self._space.beams.takes_no_more[self._space.open_cells]

    def broken_rules(self, plan: Ints) -> dict[str, Flags]:
        """As `Space.broken_rules`, for a plan of all loads in the rack's cells."""
        rack, loads, beams = self._space.rack, self._space.loads, self._space.beams
        comes, mate = plan != loads.home, lane_mates(rack, plan)
        # Put-aways follow the moves, so stock cannot give way to them.
        is_blocked = (mate != NONE) & (loads.home == NONE) & (loads.home[mate] != NONE)
        is_blocked |= (mate != NONE) & (loads.fixed_cell[mate] != NONE)
        broken = {
            "on a beam or in a bay that is over its limit": self._on_overloaded(plan),
            "on a beam or in a bay that may take no more": beams.takes_no_more[plan],
            "behind stock that is in its way": rack.is_rear[plan] & is_blocked,
            "in front of an empty rear bin that it could use": self._could_go_back(plan),
        }
        return {reason: wrong & comes for reason, wrong in broken.items()}

    def _on_overloaded(self, plan: Ints) -> Flags:
        beams = self._space.beams
        return np.logical_or(*beams.overloaded(plan)[beams.of_cell[:, plan]])

    def _could_go_back(self, plan: Ints) -> Flags:
        space, beams = self._space, self._space.beams
        rack, loads, rear = space.rack, space.loads, space.rack.lane_mate[plan]
        could = (plan != loads.home) & (rear != NONE) & ~rack.is_rear[plan]
        could &= (lane_mates(rack, plan) == NONE) & (space.open_index[rear] != NONE)
        if could.any():
            room = (beams.limit * ROUNDING - beams.mass(plan))[beams.of_cell[:, rear]].min(axis=0)
            could &= loads.mass <= np.minimum(room, space.mass_limit[rear])
            could &= space.zone_cells[space.zone, rear] & ~beams.takes_no_more[rear]
        return could

    def pushed_back(self, plan: Ints) -> Ints:
        """The plan of all loads, with none in front of an empty rear bin that it could use."""
        rack, plan = self._space.rack, plan.copy()
        while len(loads := np.flatnonzero(self._could_go_back(plan))):
            if self._space.beams.apply:
                # Two loads might need the same room, so each bay takes one at a time.
                loads = loads[np.unique(rack.bay_of[plan[loads]], return_index=True)[1]]
            plan[loads] = rack.lane_mate[plan[loads]]
        return plan
