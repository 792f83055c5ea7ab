"""Decides by an integer program whether a small task fits under beam, bay and lane rules."""

import numpy as np

from solver.model.conflicts import Conflicts
from solver.model.matching import members
from solver.model.rack import Ints

# Kinds of load x cells, and nodes of the branch and bound: about a second of work. They are not
# times, so that a task gets the same answer on every machine.
_MOST_VARIABLES, _MOST_NODES = 800, 300
_INFEASIBLE = 2


def exact_fit(conflicts: Conflicts) -> tuple[Ints | None, bool]:
    """A plan or None, and whether that answer is certain.

    There is a binary variable for each kind of load and each cell that admits it.
    """
    from scipy.optimize import LinearConstraint, milp

    shared = conflicts.shared
    loads, cells = np.arange(len(shared.home)), np.arange(len(shared.mate))
    if len(loads) * len(cells) > _MOST_VARIABLES**2:
        return None, False
    usable = conflicts.admits(loads[:, None], cells) & ~conflicts.is_added(loads[:, None], cells)
    traits = np.column_stack([usable, conflicts.mass[loads], shared.is_stock])
    _, example, kind_of, counts = np.unique(traits, True, True, True, axis=0)
    kind, cell = np.nonzero(usable[example])
    if not 0 < len(kind) <= _MOST_VARIABLES:
        return None, not len(kind)

    load, supports = example[kind], np.unique(shared.supports[:, cell])
    on_support = (shared.supports[:, cell] == supports[:, None, None]).any(axis=1)
    rears = np.flatnonzero(shared.is_rear)[:, None]
    inbound_behind = (cell == rears) & conflicts.is_inbound[load]
    stock_ahead = (cell == shared.mate[rears]) & conflicts.is_stock[load]
    constraints = [
        LinearConstraint(kind == np.arange(len(counts))[:, None], counts, counts),
        LinearConstraint(np.vstack([cell == cells[:, None], inbound_behind | stock_ahead]), ub=1),
        LinearConstraint(on_support * conflicts.mass[load], ub=conflicts.room[supports]),
    ]
    found = milp(
        np.zeros(len(kind)),
        integrality=1,
        bounds=(0, 1),
        constraints=constraints,
        options={"node_limit": _MOST_NODES},
    )
    if found.x is None:
        return None, found.status == _INFEASIBLE
    plan = np.empty(len(loads), dtype=np.int32)
    plan[np.concatenate(members(kind_of.ravel()))] = cell[found.x > 0.5]
    # The solver's tolerance admits a few milligrams too many.
    return (None, False) if conflicts.remain(plan) else (plan, True)
