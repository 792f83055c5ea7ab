"""A row of the goods table."""

import unicodedata
from dataclasses import dataclass

from solver.model.errors import Fault, counted, number_fault, refuse
from solver.model.limits import MAX_LOADS, MAX_VALUE
from solver.model.rack import Cell

FIELDS = ("id", "turnover", "mass", "category", "loads", "location")


@dataclass(frozen=True)
class Good:
    """A good that takes `loads` cells, each with its mass (kg) and a share of its turnover.

    None is a blank, for which `Problem` states a default. No category means ungrouped. The first
    loads stay at `locations`; the others are planned.
    """

    id: str
    turnover: float | None = None
    mass: float | None = None
    category: str = ""
    loads: int = 1
    locations: tuple[Cell, ...] = ()

    def __post_init__(self) -> None:
        faults = [
            number_fault(value, field, field, 0, MAX_VALUE)
            for field, value in (("turnover", self.turnover), ("mass", self.mass))
            if value is not None
        ]
        loads_fault = number_fault(self.loads, "loads", "loads", 1, MAX_LOADS, whole=True)
        if loads_fault is None and len(self.locations) > self.loads:
            message = f"{len(self.locations)} locations for {counted(int(self.loads), 'load')}."
            loads_fault = Fault(message, "location")
        refuse([*faults, loads_fault])
        object.__setattr__(self, "id", str(self.id))
        object.__setattr__(self, "category", "" if self.category is None else str(self.category))
        object.__setattr__(self, "loads", int(self.loads))
        object.__setattr__(self, "locations", tuple(Cell(*cell) for cell in self.locations))


def category_key(name: str) -> str:
    """Spellings that differ only in spaces, letter case or Unicode form are one category."""
    return " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
