"""What each button of the rules form does to the inputs. Each gives the changes, by path."""

import numpy as np

from solver.files.scenarios.inputs_data import Data, bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.rows import typed_number
from solver.model.bin_codes.notation import blocks_of, cell_mask, parse_locations
from solver.model.errors import InputError, number_fault, refuse
from solver.model.goods import category_key
from solver.model.limits import MAX_VALUE
from solver.model.rack import Flags, Rack

# For columns, rows and levels: the first and the last, from 0. Either may be left open.
Spans = list[list[int | None]]


def box_mask(spans: Spans, rack: Rack) -> Flags:
    """One end alone is that one place; none is the whole axis."""
    mask = np.ones(rack.size, dtype=bool)
    for axis, span in enumerate(spans):
        if ends := [int(end) for end in span if end is not None]:
            mask &= (min(ends) <= rack.grid[:, axis]) & (rack.grid[:, axis] <= max(ends))
    return mask


class Selection:
    """Cells of the rack in `inputs`: a box, a bin list's zone, or what the two share."""

    def __init__(self, inputs: Data, spans: Spans, zone: str | None = None) -> None:
        self.inputs, self.rack = inputs, rack_from_data(inputs["rack"])
        self.zones = bins_from_data(inputs["bins"], self.rack).zones(self.rack)
        is_box = any(end is not None for span in spans for end in span)
        if not is_box and not zone:
            raise InputError("Choose cells first: drag over an aisle face, or set a range.")
        self.mask = box_mask(spans, self.rack) & self.rack.naming.has_code
        if zone:
            self.mask &= self._cells([zone])
        if not self.mask.any():
            raise InputError("No cell of the rack lies in that selection.")
        self.blocks = [zone] if zone and not is_box else blocks_of(self.mask, self.rack)

    def _cells(self, blocks: list[str]) -> Flags:
        return cell_mask(blocks, self.rack, self.zones)

    def _rules(self, **changed: object) -> Data:
        rules = self.inputs["rules"] | changed
        rules_from_data(rules)
        return {"rules": rules}

    def block(self) -> Data:
        if self.mask[self.rack.naming.has_code].all():
            raise InputError("That would block the whole rack. Narrow the selection.")
        return self._rules(blocked=[*dict.fromkeys(self.inputs["rules"]["blocked"] + self.blocks)])

    def reopen(self) -> Data:
        before = self.inputs["rules"]["blocked"]
        left: list[str] = []
        for block in before:
            cells = self._cells([block])
            left += blocks_of(cells & ~self.mask, self.rack) if cells[self.mask].any() else [block]
        if left == before:
            raise InputError("No rule blocks any of these cells.")
        return self._rules(blocked=left)

    def assign(self, kind: str, category: str | None) -> Data:
        """`kind` is "zones" or "reserved"."""
        if not category:
            raise InputError("Choose the category first.")
        assigned = self.inputs["rules"][kind]
        name = next((n for n in assigned if category_key(n) == category_key(category)), category)
        blocks = [*dict.fromkeys([*assigned.get(name, ()), *self.blocks])]
        return self._rules(**{kind: assigned | {name: blocks}})

    def pin(self, pinned: bool) -> Data:
        def is_inside(row: Data) -> bool:
            cells = parse_locations(str(row.get("location") or ""), self.rack)
            return any(self.rack.holds(c) and self.mask[self.rack.code(c) - 1] for c in cells)

        inside = [*map(is_inside, self.inputs["goods"])]
        if not any(inside):
            raise InputError("These cells hold no stock.")
        rows = zip(self.inputs["goods"], inside, strict=True)
        return {"goods": [row | {"pinned": pinned} if chosen else row for row, chosen in rows]}


def limit_level(rules: Data, level: int | None, kilograms: str | None) -> Data:
    """`level` counts from 0."""
    if level is None or (limit := typed_number(kilograms)) is None:
        raise InputError("Choose the level, and type its limit in kilograms.")
    refuse([number_fault(limit, "The mass limit (kg)", "rules", 0, MAX_VALUE)])
    return {"rules": rules | {"level_limits": rules["level_limits"] | {str(level + 1): limit}}}


def remove_rule(rules: Data, kind: str, key: object) -> Data:
    """With no `key`, all of its kind."""
    if kind == "blocked":
        return {"rules": rules | {kind: [one for one in rules[kind] if key not in (None, one)]}}
    return {"rules": rules | {kind: {k: v for k, v in rules[kind].items() if k != str(key)}}}
