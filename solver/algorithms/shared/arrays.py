"""Beams, bays and lanes as flat arrays for the kernels."""

from typing import NamedTuple

import numpy as np

from solver.model.beams import members_of
from solver.model.lanes import holders
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints


class Shared(NamedTuple):
    """Numbered as in `Instance`. A support is a pair of beams or a bay."""

    has_limits: bool
    supports: Ints  # each cell's beam in the first row, and its bay in the second
    room: Floats  # by support: what its movable loads may weigh
    support_cells: Ints  # cells, support by support
    first_in_support: Ints
    takes_no_more: Flags  # by cell: only the load that stands there today may use it
    home: Ints  # by load, or NONE
    owner: Ints  # by cell: the movable load that stands there today, or NONE
    is_stock: Flags
    has_lanes: bool
    fills_from_rear: bool  # whether a load is kept from the front of an empty lane
    mate: Ints  # by cell: the other open cell of its lane, or NONE
    is_rear: Flags
    sku: Ints  # by load
    demand: Floats  # by load: its turnover
    fixed_sku: Ints  # by cell: that of the fixed load behind it, or NONE
    fixed_demand: Floats
    per_relocation: float  # what R / 2 for one retrieval adds to the score
    work_per_relocation: float  # what R for one retrieval adds to its crane's work, as score


def shared_arrays(problem: Problem) -> Shared | None:
    rack, loads, space, objective = problem.rack, problem.loads, problem.space, problem.objective
    if (rules := space.shared) is None:
        return None
    support_cells, first_in_support = members_of(rules.supports, space.beams.count)
    fixed = holders(loads.fixed_cell, rack.size)[rack.lane_mate[space.open_cells]]
    return Shared(
        has_limits=bool(space.beams.apply),
        supports=rules.supports,
        room=space.beams.room,
        support_cells=support_cells,
        first_in_support=first_in_support,
        takes_no_more=rules.takes_no_more,
        home=rules.home,
        owner=holders(rules.home, len(rules.mate))[:-1],
        is_stock=rules.is_stock,
        has_lanes=rack.depth > 1,
        fills_from_rear=True,
        mate=rules.mate,
        is_rear=rules.is_rear,
        sku=loads.sku[loads.movable],
        demand=loads.turnover[loads.movable],
        fixed_sku=np.r_[loads.sku, NONE].astype(np.int32)[fixed],
        fixed_demand=np.r_[loads.turnover, 0.0][fixed],
        per_relocation=objective.factors.travel * objective.relocation_time / 2,
        work_per_relocation=objective.factors.busiest * objective.relocation_time,
    )
