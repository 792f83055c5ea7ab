"""Hard rules: blocked cells, a mass limit per level, a zone per category."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.model.cells import parse_block
from solver.model.errors import Fault, InputError, number_fault, quoted, refuse
from solver.model.limits import MAX_RULES, MAX_VALUE
from solver.model.rack import Flags, Floats, Rack


@dataclass(frozen=True)
class Rules:
    """Cells are written as `2..3-*-1`. A limit is kilograms in one cell of that level.

    A zone keeps its category in; it does not keep other goods out.
    """

    blocked: Sequence[str] = ()
    level_limits: Mapping[int, float] = field(default_factory=dict)
    zones: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        zones = {name: _as_tuple(cells) for name, cells in self.zones.items()}
        object.__setattr__(self, "zones", zones)
        object.__setattr__(self, "blocked", _as_tuple(self.blocked))
        count = len(self.blocked) + len(self.level_limits) + sum(map(len, zones.values()))
        if count > MAX_RULES:
            raise InputError(f"There are {count:,} rules; the limit is {MAX_RULES:,}.")
        refuse(
            number_fault(kg, f"The mass limit of level {level} (kg)", "rules", 0, MAX_VALUE)
            for level, kg in self.level_limits.items()
        )

    def faults(self, rack: Rack) -> list[Fault]:
        """The rules that are misspelt or lie outside this rack."""
        faults = [
            Fault(f"Mass limit: level {level} is not among the levels 1 to {rack.levels}.", "rules")
            for level in self.level_limits
            if level not in range(1, rack.levels + 1)
        ]
        named = [("Blocked cells", self.blocked)]
        named += [(f"Zone of {quoted(name)}", cells) for name, cells in self.zones.items()]
        for rule, blocks in named:
            for block in blocks:
                try:
                    parse_block(block, rack)
                except InputError as error:
                    faults.append(Fault(f"{rule}: {error}", "rules"))
        return faults

    def mass_limits(self, rack: Rack) -> Floats:
        """The limit of every cell, infinite where its level has none."""
        by_level = [self.level_limits.get(level + 1, np.inf) for level in range(rack.levels)]
        return np.array(by_level, dtype=np.float64)[rack.grid[:, 2]]


def cell_mask(blocks: Iterable[str], rack: Rack) -> Flags:
    """True for every cell that one of the blocks names."""
    mask = np.zeros(rack.shape, dtype=bool)
    for block in blocks:
        mask[tuple(slice(span.start, span.stop) for span in parse_block(block, rack))] = True
    return mask.ravel()


def _as_tuple(cells: str | Iterable[str]) -> tuple[str, ...]:
    return (cells,) if isinstance(cells, str) else tuple(cells)
