"""What each button of the rules form does to the inputs. Each gives the changes, by path."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from components.state.bin_classes import classes_of, with_classes
from components.state.table_rows import normalised, stock_of, with_pins
from components.state.types import Changes
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.rows import typed_number
from solver.files.scenarios.types import InputsData, RulesData
from solver.model.bin_codes.notation import blocks_of, cell_mask
from solver.model.errors import InputError, number_fault, refuse
from solver.model.goods import category_key
from solver.model.limits import MAX_VALUE
from solver.model.notices import Notice
from solver.model.rack import Flags, Rack

# For columns, rows and levels: the first and the last, from 0. Either may be left open.
Spans = list[list[int | None]]


def box_mask(spans: Spans, rack: Rack) -> Flags:
    """A span with one end selects only that index, and one with no ends the whole axis."""
    mask = np.ones(rack.size, dtype=bool)
    for axis, span in enumerate(spans):
        if ends := [int(end) for end in span if end is not None]:
            mask &= (min(ends) <= rack.grid[:, axis]) & (rack.grid[:, axis] <= max(ends))
    return mask


class Selection:
    """Bins of the rack in `inputs`: a box, a zone of the bin list, or their intersection."""

    def __init__(self, inputs: InputsData, spans: Spans, zone: str | None = None) -> None:
        self.inputs, self.rack = inputs, rack_from_data(inputs["rack"])
        self.zones = bins_from_data(inputs["bins"], self.rack).zones(self.rack)
        is_box = any(end is not None for span in spans for end in span)
        if not is_box and not zone:
            raise InputError(
                Notice(
                    "no_selection", "Select bins first: drag over an aisle face, or set a range."
                )
            )
        self.mask = box_mask(spans, self.rack) & self.rack.naming.has_code
        if zone:
            self.mask &= self._cells([zone])
        if not self.mask.any():
            raise InputError(Notice("empty_selection", "The rack has no bins in that selection."))
        self.blocks = [zone] if zone and not is_box else blocks_of(self.mask, self.rack)

    def _cells(self, blocks: list[str]) -> Flags:
        return cell_mask(blocks, self.rack, self.zones)

    def _rules(self, **changed: object) -> Changes:
        rules = {**self.inputs["rules"], **changed}
        rules_from_data(rules)
        return {"rules": rules}

    def block(self) -> Changes:
        if self.mask[self.rack.naming.has_code].all():
            raise InputError(
                Notice("all_blocked", "That would block the whole rack. Select fewer bins.")
            )
        return self._rules(blocked=[*dict.fromkeys(self.inputs["rules"]["blocked"] + self.blocks)])

    def reopen(self) -> Changes:
        before = self.inputs["rules"]["blocked"]
        left: list[str] = []
        for block in before:
            cells = self._cells([block])
            left += blocks_of(cells & ~self.mask, self.rack) if cells[self.mask].any() else [block]
        if left == before:
            raise InputError(Notice("none_blocked", "None of these bins is blocked by a rule."))
        return self._rules(blocked=left)

    def assign(self, kind: Literal["zones", "reserved"], category: str | None) -> Changes:
        if not category:
            raise InputError(Notice("no_category", "Choose the category first."))
        assigned = self.inputs["rules"][kind]
        name = next((n for n in assigned if category_key(n) == category_key(category)), category)
        blocks = [*dict.fromkeys([*assigned.get(name, ()), *self.blocks])]
        return self._rules(**{kind: assigned | {name: blocks}})

    def pin(self, pinned: bool) -> Changes:
        rows, bins = normalised(self.inputs["goods"], self.rack), set(self.rack.bins[self.mask])
        if bins.isdisjoint(code for code, _ in stock_of(rows)):
            raise InputError(Notice("no_stock_selected", "These bins hold no stock."))
        return {"goods": with_pins(rows, bins, pinned)}

    def set_class(self, name: str) -> Changes:
        """An empty name removes the class."""
        bins = self.inputs["bins"]
        if not (listed := bins.get("listed", {}).get("bin")):
            template = "Only the bins of a bin list can have a class. Upload a bin list first."
            raise InputError(Notice("no_bin_list", template))
        selected = set(self.rack.bins[self.mask]).intersection(listed)
        if not selected:
            raise InputError(Notice("none_listed", "None of these bins is in the bin list."))
        if not name and selected.isdisjoint(classes_of(bins)):
            raise InputError(Notice("none_classed", "None of these bins has a class."))
        return {"bins": with_classes(bins, dict.fromkeys(selected, name))}


def limit_level(rules: RulesData, level: int | None, kilograms: str | None) -> Changes:
    """`level` counts from 0."""
    if level is None or (limit := typed_number(kilograms)) is None:
        raise InputError(Notice("no_limit", "Choose the level, and type its limit in kilograms."))
    refuse([number_fault(limit, "The mass limit (kg)", "rules", 0, MAX_VALUE)])
    return {"rules": rules | {"level_limits": rules["level_limits"] | {str(level + 1): limit}}}


def remove_rule(rules: Mapping[str, Any], kind: str, key: object) -> Changes:
    """With no `key`, removes all blocked bins."""
    if kind == "blocked":
        return {"rules": {**rules} | {kind: [one for one in rules[kind] if key not in (None, one)]}}
    return {"rules": {**rules} | {kind: {k: v for k, v in rules[kind].items() if k != str(key)}}}
