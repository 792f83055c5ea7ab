"""A row of the goods table."""

import unicodedata
from dataclasses import dataclass, field

from solver.model.errors import number_fault, refuse
from solver.model.expiring import expiring_cache
from solver.model.limits import MAX_LOADS, MAX_VALUE
from solver.model.notices import Notice
from solver.model.rack import Cell

FIELDS = ("id", "turnover", "mass", "category", "loads", "location")


@dataclass(frozen=True)
class Good:
    """A SKU that takes `loads` bins. Each load has its mass (kg) and a share of its turnover.

    None is a blank, for which `Problem` states a default. No category means ungrouped. The first
    loads are in stock at `locations`; the others are planned. Rows that share a cell or a `pallet`
    are one load. `height` is in metres, and `pinned` stock never moves. A load to place takes a
    bin of its `storage_class`. `lot`, `expiry` and `reserved` (for an order) are only shown to the
    crew, and do not affect the plan. With `bin_unknown`, the loads without a location are not
    inbound: they are in stock, but no file says where.
    """

    id: str
    turnover: float | None = None
    mass: float | None = None
    category: str = ""
    loads: int = 1
    locations: tuple[Cell, ...] = ()
    height: float | None = None
    pinned: bool = False
    pallet: str = ""
    storage_class: str = ""
    lot: str = ""
    expiry: str = ""
    reserved: bool = False
    bin_unknown: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        faults = [
            number_fault(value, name, name, 0, MAX_VALUE)
            for name in ("turnover", "mass", "height")
            if (value := getattr(self, name)) is not None
        ]
        loads_fault = number_fault(self.loads, "loads", "loads", 1, MAX_LOADS, whole=True)
        if loads_fault is None and len(self.locations) > self.loads:
            loads_fault = Notice(
                "too_many_locations",
                "{locations} locations for {loads:count load}.",
                field="location",
                locations=len(self.locations),
                loads=int(self.loads),
            )
        refuse([*faults, loads_fault])
        object.__setattr__(self, "id", str(self.id))
        object.__setattr__(self, "category", "" if self.category is None else str(self.category))
        for name in ("pallet", "storage_class", "lot", "expiry"):
            if (value := getattr(self, name)) != "":
                object.__setattr__(self, name, "" if value is None else str(value).strip())
        object.__setattr__(self, "reserved", bool(self.reserved))
        object.__setattr__(self, "pinned", bool(self.pinned))
        object.__setattr__(self, "loads", int(self.loads))
        object.__setattr__(self, "locations", tuple(Cell(*cell) for cell in self.locations))


@expiring_cache(4096)
def category_key(name: str) -> str:
    """Spellings that differ only in spaces, letter case or Unicode form are one category."""
    return " ".join(unicodedata.normalize("NFKC", name).split()).casefold()
