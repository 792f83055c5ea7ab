"""Faults of a task's rows that depend on its rack or rules."""

from collections.abc import Sequence

from solver.model.goods import Good
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.rack import Rack


def locations_outside(goods: Sequence[Good], rack: Rack) -> list[Notice]:
    return [
        Notice(
            "location_outside_rack",
            "Row {number}: {id} is at {cell}, outside the {rack} rack.",
            field="location",
            row=row,
            number=row + 1,
            id=good.id,
            cell=str(cell),
            rack=str(rack),
        )
        for row, good in enumerate(goods)
        for cell in good.locations
        if not rack.holds(cell)
    ]


def missing_masses(goods: Sequence[Good], loads: Loads) -> list[Notice]:
    """For a task with a mass limit, under which an inbound load's mass is never guessed."""
    inbound = loads.entry_good[loads.home[loads.entry_load] == NONE]
    return [
        Notice(
            "mass_needed",
            "Row {number}: {id} has no mass. Enter one, because a mass limit applies.",
            field="mass",
            row=row,
            number=row + 1,
            id=goods[row].id,
        )
        for row in dict.fromkeys(inbound.tolist())
        if goods[row].mass is None
    ]
