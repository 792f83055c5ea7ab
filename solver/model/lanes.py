"""Lanes of a double-deep rack: who stands in front of whom, and what follows from that."""

import numpy as np

from solver.model.loads import NONE, Loads
from solver.model.rack import Flags, Ints, Rack


def holders(plan: Ints, cells: int) -> Ints:
    """The load in every cell, or NONE. One more entry at the end answers the index NONE."""
    holder = np.full(cells + 1, NONE, dtype=np.int32)
    holder[plan] = np.arange(len(plan))
    holder[NONE] = NONE
    return holder


def lane_mates(rack: Rack, plan: Ints) -> Ints:
    """For each load, the other load in its lane, or NONE."""
    return np.where(plan == NONE, np.int32(NONE), holders(plan, rack.size)[rack.lane_mate[plan]])


def behind_another_sku(rack: Rack, loads: Loads, plan: Ints) -> Flags:
    """By load, whether its retrieval needs a relocation."""
    mate = lane_mates(rack, plan)
    return rack.is_rear[plan] & (mate != NONE) & (loads.sku[mate] != loads.sku)


def put_away_order(rack: Rack, loads: Loads, plan: Ints) -> np.ndarray:
    """The inbound loads lane by lane, the rear one first."""
    cells = plan[loads.incoming]
    is_rear = rack.is_rear[cells]
    lane = np.where(is_rear, rack.lane_mate[cells], cells)
    return loads.incoming[np.lexsort((~is_rear, lane))]
