"""Hard rules: blocked cells, a mass limit per level, and a category's zone or reserved cells."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from solver.model.bin_codes.notation import cell_mask
from solver.model.errors import InputError, number_fault, refuse
from solver.model.limits import MAX_RULES, MAX_VALUE
from solver.model.notices import Notice
from solver.model.rack import Flags, Floats, Rack
from solver.model.wording import quoted


@dataclass(frozen=True)
class Rules:
    """Cells are written as `2..3-*-1`, in the rack's own codes, or as a bin list's zone name.

    A limit is kilograms in one cell of that level, counted from 1. A zone keeps its category in;
    `reserved` cells keep all others out.
    """

    blocked: Sequence[str] = ()
    level_limits: Mapping[int, float] = field(default_factory=dict)
    zones: Mapping[str, Sequence[str]] = field(default_factory=dict)
    reserved: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for kind in ("zones", "reserved"):
            by_category = {name: _as_tuple(cells) for name, cells in getattr(self, kind).items()}
            object.__setattr__(self, kind, by_category)
        object.__setattr__(self, "blocked", _as_tuple(self.blocked))
        count = len(self.level_limits) + sum(len(blocks) for _, blocks in self._named_blocks())
        if count > MAX_RULES:
            raise InputError(
                Notice(
                    "too_many_rules",
                    "There are {count:,} rules; the limit is {limit:,}.",
                    count=count,
                    limit=MAX_RULES,
                )
            )
        refuse(
            number_fault(kg, f"The mass limit of level {level} (kg)", "rules", 0, MAX_VALUE)
            for level, kg in self.level_limits.items()
        )

    def _named_blocks(self) -> list[tuple[str, Sequence[str]]]:
        return [
            ("Blocked bins", self.blocked),
            *((f"Zone of {quoted(name)}", cells) for name, cells in self.zones.items()),
            *((f"Reserved for {quoted(name)}", cells) for name, cells in self.reserved.items()),
        ]

    @property
    def blocks(self) -> list[str]:
        return [block for _, blocks in self._named_blocks() for block in blocks]

    def faults(self, rack: Rack, bin_zones: Mapping[str, Flags] | None = None) -> list[Notice]:
        """The rules that are misspelt or lie outside this rack."""
        faults = [
            Notice(
                "level_outside_rack",
                "Mass limit: level {level} is not among the levels 1 to {levels}.",
                field="rules",
                level=level,
                levels=rack.levels,
            )
            for level in self.level_limits
            if level not in range(1, rack.levels + 1)
        ]
        for rule, blocks in self._named_blocks():
            for block in blocks:
                try:
                    cell_mask([block], rack, bin_zones)
                except InputError as error:
                    faults.append(
                        Notice(
                            "bad_rule",
                            "{rule}: {cause}",
                            field="rules",
                            rule=rule,
                            cause=" ".join(error.messages()),
                        )
                    )
        return faults

    def mass_limits(self, rack: Rack) -> Floats:
        """The limit of every cell, infinite where its level has none."""
        by_level = [self.level_limits.get(level + 1, np.inf) for level in range(rack.levels)]
        return np.array(by_level, dtype=np.float64)[rack.grid[:, 2]]


def _as_tuple(cells: str | Iterable[str]) -> tuple[str, ...]:
    return (cells,) if isinstance(cells, str) else tuple(cells)
