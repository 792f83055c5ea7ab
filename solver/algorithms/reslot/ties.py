"""Among plans with the same score, chooses the one that needs the least work."""

from collections import defaultdict

import numpy as np

from solver.algorithms.assignment.linear import number_alike
from solver.algorithms.instance import TIME, Instance, Z, mass_classes
from solver.algorithms.moves import move
from solver.algorithms.reslot.stock import Stock, holders
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# Following longer rings for every load would take quadratic time.
_LONGEST_RING_SOUGHT = 200


class TieBreaker:
    """Equivalent loads can swap cells, and equivalent cells their loads, at the same score."""

    def __init__(self, problem: Problem, task: Instance) -> None:
        self._aisle = task.aisle.tolist()
        self._cell_kind = number_alike(
            problem.space.zone_pattern,
            task.cells[:, TIME] * (task.per_second.any() or task.balanced),
            task.cells[:, Z] * task.per_metre.any(),
            task.aisle * task.balanced,
            np.arange(len(task.cells)) * bool(len(task.group_size)),
        ).tolist()
        mass_class = mass_classes(task.mass, task.mass_limit)
        self._load_kind = number_alike(
            task.per_second, task.per_metre, task.per_cycle, task.group, task.zone, mass_class
        ).tolist()

    def settled(self, plan: Ints, homes: Ints) -> Ints:
        """An equivalent plan with as many loads as possible in their `homes`."""
        roles = defaultdict(list)
        for load, cell in enumerate(plan.tolist()):
            if cell != homes[load]:
                roles[self._load_kind[load], self._cell_kind[cell]].append(load)
        # A load's role is the equivalent load in the given plan whose kind of cell it now takes.
        plan, holder = plan.copy(), holders(plan, len(self._cell_kind))
        role_of, actor = list(range(len(plan))), list(range(len(plan)))
        for load in np.flatnonzero((plan != homes) & (homes != NONE)).tolist():
            if vacant := roles.get((self._load_kind[load], self._cell_kind[homes[load]])):
                role, own = vacant.pop(), role_of[load]
                twin = actor[role]
                role_of[twin], actor[own] = own, twin
                move(plan, holder, load, plan[twin])
                move(plan, holder, load, homes[load])
        return plan

    def within_aisles(self, plan: Ints, stock: Stock) -> Ints:
        """An equivalent plan in which more moves stay in their aisle, and so need one crane."""
        alike = defaultdict(list)
        for cell, place in enumerate(zip(self._cell_kind, self._aisle, strict=True)):
            alike[place].append(cell)
        plan, holder, aisle = plan.copy(), holders(plan, len(self._aisle)), self._aisle

        def crosses(load: int) -> bool:
            return stock.home[load] != NONE and aisle[stock.home[load]] != aisle[plan[load]]

        def is_in_ring(load: int) -> bool:
            other = load
            for _ in range(_LONGEST_RING_SOUGHT):
                if other == NONE or (other := stock.owner[plan[other]]) == load:
                    return other != NONE
            return False

        for load in filter(crosses, np.flatnonzero(plan != stock.home).tolist()):
            target = plan[load]
            for cell in alike[self._cell_kind[target], aisle[stock.home[load]]]:
                if (other := holder[cell]) == NONE or crosses(other):
                    move(plan, holder, load, cell)
                    if not (is_in_ring(load) or is_in_ring(other)):
                        break
                    move(plan, holder, load, target)
        return plan
