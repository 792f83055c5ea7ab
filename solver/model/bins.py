"""A site's bin list, and the bins that its other files mention."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.model.bin_codes.notation import zone_key
from solver.model.errors import number_fault, refuse
from solver.model.limits import MAX_VALUE
from solver.model.notices import Notice
from solver.model.rack import Cell, Flags, Floats, Rack


class Bin(NamedTuple):
    """A row of a bin list. Limits are in kilograms, the height in metres.

    `mass_limit` is the bin's own. The other two are those of the beam and the bay that it is in.
    An `assumed` bin is from no bin list. It only holds a class, and says nothing of what exists.
    """

    cell: Cell
    mass_limit: float | None = None
    height: float | None = None
    zone: str = ""
    blocked: bool = False
    storage_class: str = ""
    beam_limit: float | None = None
    bay_limit: float | None = None
    assumed: bool = False


_MEASURES = {
    "mass_limit": "mass limit (kg)",
    "height": "height (m)",
    "beam_limit": "beam limit (kg)",
    "bay_limit": "bay limit (kg)",
}


@dataclass(frozen=True)
class Bins:
    """With a bin list, only the `listed` bins exist. `seen` are those that other files mention."""

    listed: Sequence[Bin] = ()
    seen: Sequence[Cell] = ()
    seen_only: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "listed", tuple(self.listed))
        object.__setattr__(self, "seen", tuple(self.seen))
        for field, label in _MEASURES.items():
            values = {getattr(one, field) for one in self.listed} - {None}
            refuse(number_fault(v, f"A bin’s {label}", "bins", 0, MAX_VALUE) for v in values)

    @cached_property
    def has_list(self) -> bool:
        return any(not one.assumed for one in self.listed)

    @cached_property
    def limits_mass(self) -> bool:
        return self.limits_beams or any(one.mass_limit is not None for one in self.listed)

    @cached_property
    def limits_beams(self) -> bool:
        """Whether the list gives a limit for any beam or bay."""
        return any(one.beam_limit is not None or one.bay_limit is not None for one in self.listed)

    @cached_property
    def zone_names(self) -> dict[str, str]:
        """The first spelling of each zone, by `zone_key`."""
        names = dict.fromkeys(one.zone for one in self.listed if one.zone.strip())
        return {zone_key(name): name.strip() for name in reversed(names)}

    def faults(self, rack: Rack) -> list[Notice]:
        outside = [str(Cell(*one.cell)) for one in self.listed if not rack.holds(one.cell)]
        fault = Notice(
            "bins_outside_rack",
            "The bin list has {count:count bin} outside the {rack} rack "
            "(column-row-level {cells:list}): enlarge the rack.",
            field="rack-columns",
            count=len(outside),
            rack=str(rack),
            cells=outside,
        )
        return [fault] if outside else []

    def least(self, field: str, rack: Rack) -> Floats:
        """Every cell's height or one of its limits, infinite where the list gives none."""
        given = [one for one in self.listed if getattr(one, field) is not None]
        values = np.full(rack.size, np.inf)
        cells = _indices((one.cell for one in given), rack)
        np.minimum.at(values, cells, [getattr(one, field) for one in given])
        return values

    def zones(self, rack: Rack) -> dict[str, Flags]:
        """The cells of each named zone, by `zone_key`."""
        cells: dict[str, list[Cell]] = {key: [] for key in self.zone_names}
        for one in self.listed:
            if one.zone.strip():
                cells[zone_key(one.zone)].append(one.cell)
        return {key: mask_of(members, rack) for key, members in cells.items()}


def mask_of(cells: Iterable[Cell], rack: Rack) -> Flags:
    """Cells outside the rack are ignored."""
    mask = np.zeros(rack.size, dtype=bool)
    mask[_indices(cells, rack)] = True
    return mask


def _indices(cells: Iterable[Cell], rack: Rack) -> np.ndarray:
    triples = np.fromiter(chain.from_iterable(cells), np.int64).reshape(-1, 3) - 1
    inside = ((triples >= 0) & (triples < rack.shape)).all(axis=1)
    return np.ravel_multi_index(tuple(triples[inside].T), rack.shape)
