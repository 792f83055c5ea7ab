"""Beams, bays and lanes in plain Python: it follows a work list as a crane would.

Cells are (column, row, level) from 1, and None is the I/O point.
"""

import math
from collections import defaultdict


def is_rear(rack, cell):
    return rack.depth == 2 and cell[0] % 4 in (0, 1)


def mate(rack, cell):
    """The other bin of the lane."""
    column, row, level = cell
    return (column + 1 if column % 2 else column - 1, row, level) if rack.depth == 2 else None


def supports(rack, cell):
    """The cell's beam and its bay."""
    bay = cell[0], (cell[1] - 1) // rack.places
    return ("beam", *bay, cell[2]), ("bay", *bay)


class Referee:
    """`stock` maps a cell to the mass of its load, or to None if that is unknown."""

    def __init__(self, rack, stock, bins=()):
        self.rack, self.held, self.limits = rack, dict(stock), {}
        for one in bins:
            given = zip(supports(rack, one.cell), (one.beam_limit, one.bay_limit), strict=True)
            for support, limit in given:
                if limit is not None:
                    self.limits[support] = min(limit, self.limit(support))
        self.closed = set()
        for cell, mass in stock.items():
            beam, bay = supports(rack, cell)
            if self.is_overloaded(beam) or self.is_overloaded(bay):
                self.closed.add(bay)
            if mass is None:
                self.closed |= {one for one in (beam, bay) if self.limit(one) < math.inf}

    def limit(self, support):
        given = self.rack.beam_limit if support[0] == "beam" else self.rack.bay_limit
        return min(self.limits.get(support, math.inf), math.inf if given is None else given)

    def masses(self):
        total = defaultdict(float)
        for cell, mass in self.held.items():
            for support in supports(self.rack, cell) if cell else ():
                total[support] += mass or 0
        return total

    def is_overloaded(self, support):
        if self.limit(support) == math.inf:
            return False
        return self.masses()[support] > self.limit(support) + 1e-6

    def reaches(self, cell):
        return cell is None or not (is_rear(self.rack, cell) and mate(self.rack, cell) in self.held)

    def takes(self, cell, mass):
        """Whether the beam and the bay of an empty cell have room for this mass."""
        return all(
            support not in self.closed
            and (
                self.limit(support) == math.inf
                or self.masses()[support] + mass <= self.limit(support) + 1e-6
            )
            for support in supports(self.rack, cell)
        )

    def move(self, origin, target):
        assert origin in self.held, f"{origin} is empty"
        assert self.reaches(origin), f"the crane reaches through a load to {origin}"
        self._drop(self.held.pop(origin), target)

    def put_away(self, mass, target):
        assert None not in self.held, "a load still waits at the I/O point"
        self._drop(mass, target)

    def _drop(self, mass, target):
        assert target not in self.held, f"{target} is taken"
        assert self.reaches(target), f"the crane reaches through a load to {target}"
        assert target is None or self.takes(target, mass), f"{target} cannot take {mass} kg"
        self.held[target] = mass


def replay(result):
    """Follows the exported work list, and checks that it ends in the plan. Returns the referee."""
    from solver.files.exports.work_list import work_list

    problem = result.problem
    rack, stock = problem.rack, {}
    for good in problem.goods:
        for cell in map(tuple, good.locations):
            known = good.mass is not None and stock.get(cell, 0) is not None
            stock[cell] = stock.get(cell, 0) + good.mass if known else None
    referee = Referee(rack, stock, problem.bins.listed)
    for step in work_list(result).to_dict("records"):
        origin, target = (
            None if step[end] == "entry" else tuple(rack.cell_of(step[end]))
            for end in ("from", "to")
        )
        if step["action"] == "put away":
            referee.put_away(0 if math.isnan(step["mass (kg)"]) else step["mass (kg)"], target)
        else:
            referee.move(origin, target)
    assert set(referee.held) == {tuple(placement[1:]) for placement in result.placements}
    return referee
