"""Which cell may take which load, and whether a plan is allowed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from solver.model.beams import ROUNDING, Beams
from solver.model.bin_codes.notation import cell_mask
from solver.model.bins import Bins, mask_of
from solver.model.errors import InputError
from solver.model.goods import Good, category_key
from solver.model.lanes import holders
from solver.model.limits import MAX_RULE_CELLS
from solver.model.loads import NONE, Loads
from solver.model.matching import Kinds
from solver.model.notices import Notice
from solver.model.rack import Flags, Ints, Rack
from solver.model.rules import Rules
from solver.model.shared_rules import SharedRules
from solver.model.storage_classes import StorageClasses
from solver.model.wording import quoted


class Space:
    """The rules as arrays over cells and loads.

    All rules but mass limits are combined into zones. A movable load may use the cells of
    `zone_cells[zone[load]]`, and `zone_rules` names the rules behind each zone. Zone 0 is the whole
    rack. `mass_limit` is a cell's own limit, and `mass_room` also allows for what the fixed stock
    leaves of its beam's and its bay's. `shared` is None unless a rule concerns several bins.
    """

    def __init__(
        self, goods: Sequence[Good], rack: Rack, rules: Rules, bins: Bins, loads: Loads
    ) -> None:
        self.goods, self.rack, self.loads = goods, rack, loads
        self.bin_zones = bins.zones(rack)
        self.beams = Beams(rack, bins, loads)
        self._find_cells(bins)
        closed = mask_of((one.cell for one in bins.listed if one.blocked), rack)
        self.blocked: Flags = self.cells_of(rules.blocked) | closed | ~self.exists
        self._find_open_cells()

        limits = np.minimum(rules.mass_limits(rack), bins.least("mass_limit", rack))
        self.mass_limit = self.mass_room = limits * ROUNDING
        if self.beams.apply:
            self.mass_room = np.minimum(self.mass_limit, self.beams.room[self.beams.of_cell].min(0))
        self.shared = SharedRules(self) if self.beams.apply or rack.depth > 1 else None
        heights = rack.cell_heights if rack.level_heights else np.inf
        self.height_limit = np.minimum(heights, bins.least("height", rack)) * ROUNDING

        self.kept_in, self.reserved = map(self._by_category, (rules.zones, rules.reserved))
        # A bin list's zone that is named like a category is its zone, unless a rule says otherwise.
        self.namesakes = {
            category: key
            for key in self.bin_zones
            if (category := loads.category_of_key.get(category_key(key))) is not None
            and category not in self.kept_in
        }
        self.kept_in |= {category: self.bin_zones[key] for category, key in self.namesakes.items()}
        self.is_reserved = self.cells_of(b for blocks in rules.reserved.values() for b in blocks)
        self._fold_into_zones()
        self.classes = StorageClasses(goods, rack, bins, loads)
        self.zone_without_classes, self._zones_without_classes = self.zone, len(self.zone_cells)
        if self.classes.apply:
            self._assign_classes()
            self._add_classes_to_zones()

    @property
    def restricted(self) -> bool:
        """Whether a rule keeps any load out of any open cell, whatever the other loads do."""
        return len(self.zone_cells) > 1 or bool(np.isfinite(self.mass_room).any())

    def cells_of(self, blocks: Iterable[str]) -> Flags:
        return cell_mask(blocks, self.rack, self.bin_zones)

    def ids(self, loads: Iterable[int]) -> list[str]:
        return list(dict.fromkeys(self.goods[self.loads.good[load]].id for load in loads))

    def stock_names(self, chosen: Flags) -> list[str]:
        """The SKU and today's bin of each chosen load."""
        return [
            f"{self.goods[self.loads.good[load]].id} at {self.rack.bins[self.loads.home[load]]}"
            for load in np.flatnonzero(chosen)
        ]

    def _find_cells(self, bins: Bins) -> None:
        """Which cells exist, and which of those no file mentions."""
        rack = self.rack
        listed = mask_of((one.cell for one in bins.listed if not one.assumed), rack)
        named = listed | mask_of(bins.seen, rack)
        named[self.loads.home[self.loads.home != NONE]] = True
        self.exists: Flags = rack.naming.has_code.copy()
        if bins.has_list or bins.seen_only:
            self.exists &= listed if bins.has_list else named
        self.unconfirmed: Flags = self.exists & ~named & (rack.codes is not None)

    def _find_open_cells(self) -> None:
        """`out_of_reach` are the empty rear cells behind fixed stock, and `closed` the empty cells
        of beams and bays that take no more."""
        rack, loads = self.rack, self.loads
        is_fixed, is_empty = np.zeros(rack.size, dtype=bool), ~self.blocked
        is_fixed[loads.fixed_cell[loads.fixed_cell != NONE]] = True
        is_empty[loads.home[loads.home != NONE]] = False
        self.out_of_reach: Flags = is_empty & rack.is_rear & is_fixed[rack.lane_mate]
        self.closed: Flags = is_empty & self.beams.takes_no_more & ~self.out_of_reach
        is_open = ~(self.blocked | is_fixed | self.out_of_reach | self.closed)
        self.open_cells = np.flatnonzero(is_open).astype(np.int32)

    def _by_category(self, rule: Mapping[str, Sequence[str]]) -> dict[int, Flags]:
        blocks: dict[int, list[str]] = defaultdict(list)
        for name, cells in rule.items():
            if (category := self.loads.category_of_key.get(category_key(name))) is not None:
                blocks[category] += cells
        return {category: self.cells_of(cells) for category, cells in blocks.items()}

    def _fold_into_zones(self) -> None:
        loads, size = self.loads, self.rack.size
        self.zone: Ints = np.zeros(len(loads), dtype=np.int32)
        self.zone_rules: list[list[str]] = [[]]
        masks = [np.ones(size, dtype=bool)]
        ruled = self.kept_in.keys() | self.reserved.keys()
        heights = np.unique(self.height_limit[self.open_cells])
        too_low = np.searchsorted(heights, loads.height)
        if ruled or self.is_reserved.any() or too_low.any():
            categories = defaultdict(set)
            for load, own in zip(loads.entry_load.tolist(), loads.entry_category, strict=True):
                categories[load].add(int(own) if own in ruled else NONE)
            kinds = defaultdict(list)
            for load in loads.movable.tolist():
                kinds[tuple(sorted(categories[load])), int(too_low[load])].append(load)
            _check_size(len(kinds), size)
            for (own_categories, _), members in kinds.items():
                limits = self._limits(own_categories, float(loads.height[members].min()))
                if limits:
                    self.zone[members] = len(masks)
                    self.zone_rules.append(list(limits))
                    masks.append(np.logical_and.reduce(list(limits.values())))
        self.zone_cells: Flags = np.array(masks)

    def _limits(self, categories: Sequence[int], height: float) -> dict[str, Flags]:
        """The rules that keep such a load out of some cell, each with the cells that it allows."""
        names = self.loads.category_names
        limits = {
            f"the zone of {quoted(names[category])}": self.kept_in[category]
            for category in categories
            if category in self.kept_in
        }
        limits["bins reserved for other categories"] = np.logical_and.reduce(
            [~self.is_reserved | self.reserved.get(category, False) for category in categories]
        )
        limits[f"the bin heights (loads of {height:g} m or more)"] = height <= self.height_limit
        return {rule: cells for rule, cells in limits.items() if not cells.all()}

    def _assign_classes(self) -> None:
        """Classes give way to all other rules, so they never make a task infeasible."""
        loads, classes = self.loads, self.classes
        stays = (loads.home != NONE) & (loads.fixed_cell == NONE)
        stays[self.misplaced] = False
        key = self._zone_pattern().astype(np.int64) * classes.count
        key += classes.of_cell[self.open_cells]
        # A class is full if it has no bin that is free today. Only if the loads do not fit into
        # those bins does the stock take part, to make room.
        free_today = ~np.isin(self.open_cells, loads.home)
        to_place = loads.movable[~stays[loads.movable]]
        for chosen, usable in ((to_place, free_today), (loads.movable, slice(None))):
            cells = self.open_cells[usable]
            if classes.assign(self._kinds(chosen, cells, key[usable]), cells, chosen, stays):
                break

    def allow_classes_of(self, plan: Ints) -> None:
        """Lets each movable load use the class of its cell in this plan as well."""
        self.classes.allow(self.loads.movable, plan[self.loads.movable])
        self._add_classes_to_zones()
        vars(self).pop("zone_pattern", None)

    def _add_classes_to_zones(self) -> None:
        classes, others = self.classes, slice(self._zones_without_classes)
        self.zone = self.zone_without_classes.copy()
        self.zone_cells, self.zone_rules = self.zone_cells[others], self.zone_rules[others]
        limited = np.flatnonzero(~classes.allowed.all(axis=1))
        rows = np.column_stack([self.zone[limited], classes.allowed[limited]])
        new_zones, number = np.unique(rows, axis=0, return_inverse=True)
        _check_size(len(self.zone_cells) + len(new_zones), self.rack.size)
        self.zone[limited] = len(self.zone_cells) + number.ravel()
        self.zone_rules += [[*self.zone_rules[row[0]], "the classes"] for row in new_zones]
        in_classes = new_zones[:, 1:].astype(bool)[:, classes.of_cell]
        self.zone_cells = np.vstack(
            [self.zone_cells, self.zone_cells[new_zones[:, 0]] & in_classes]
        )

    def kinds(self, loads: np.ndarray) -> Kinds:
        """Of these loads and the open cells."""
        return self._kinds(loads, self.open_cells, self.zone_pattern)

    def _kinds(self, loads: np.ndarray, cells: np.ndarray, cell_key: np.ndarray) -> Kinds:
        zone, mass = self.zone[loads], self.loads.mass[loads]
        return Kinds(zone, mass, self.zone_cells[:, cells], self.mass_room[cells], cell_key)

    @cached_property
    def zone_pattern(self) -> Ints:
        """A number for each open cell, the same only for cells that admit the same loads."""
        return self._zone_pattern()

    def _zone_pattern(self) -> Ints:
        masses = np.unique(self.loads.mass[self.loads.movable])
        carried = np.searchsorted(masses, self.mass_room[self.open_cells], side="right")
        pattern = np.unique(carried, return_inverse=True)[1]
        for inside in self.zone_cells[1:]:
            pattern = np.unique(2 * pattern + inside[self.open_cells], return_inverse=True)[1]
        return pattern.astype(np.int32)

    def broken_rules(self, plan: Ints) -> dict[str, Flags]:
        """For each way in which a cell can be wrong for a load, the loads that are so placed."""
        in_class = self.classes.allowed[np.arange(len(plan)), self.classes.of_cell[plan]]
        broken = {
            **self.broken_bin_rules(plan),
            "in a bin of the wrong class": ~in_class & (plan != self.loads.home),
            **(self.shared.broken_rules(plan) if self.shared else {}),
        }
        return {reason: wrong & (plan != NONE) for reason, wrong in broken.items()}

    def broken_bin_rules(self, plan: Ints) -> dict[str, Flags]:
        """Those that depend on no other load."""
        loads, cells = self.loads, plan[self.loads.entry_load]
        outside, in_reserved = np.zeros(len(cells), dtype=bool), self.is_reserved[cells]
        for category, inside in self.kept_in.items():
            outside |= (loads.entry_category == category) & ~inside[cells]
        for category, own in self.reserved.items():
            in_reserved &= ~((loads.entry_category == category) & own[cells])
        return {
            "in a bin that is not in the bin list": ~self.exists[plan],
            "in a blocked bin": self.blocked[plan] & self.exists[plan],
            "over its bin’s mass limit": (loads.mass > self.mass_limit[plan]) & ~loads.mass_guessed,
            "higher than its bin": loads.height > self.height_limit[plan],
            "outside its category’s zone": np.bincount(loads.entry_load, outside) > 0,
            "in a bin reserved for another category": np.bincount(loads.entry_load, in_reserved)
            > 0,
        }

    def breaks_a_rule(self, plan: Ints) -> Flags:
        """By load, whether its cell breaks a rule. Stock that may not move does not count."""
        return np.any([*self.broken_rules(plan).values()], axis=0) & (self.loads.fixed_cell == NONE)

    def whole_plan(self, plan: Ints) -> Ints:
        """Converts an open cell for each movable load to the rack cell of every load."""
        cells = self.loads.fixed_cell.copy()
        cells[self.loads.movable] = self.open_cells[plan]
        return cells

    def open_plan(self, plan: Ints) -> Ints:
        """The reverse of `whole_plan`. A cell that is not open becomes NONE."""
        return self.open_index[plan[self.loads.movable]]

    @cached_property
    def open_index(self) -> Ints:
        """Every cell's place in `open_cells`, or NONE. One more entry answers the index NONE."""
        return holders(self.open_cells, self.rack.size)

    @cached_property
    def misplaced(self) -> np.ndarray:
        """The loads in stock that break a rule where they stand today."""
        return np.flatnonzero(np.any([*self.broken_rules(self.loads.home).values()], axis=0))

    def breaches(self, goods: Sequence[Good], plan: Ints) -> list[Notice]:
        """All that is wrong with a plan: a cell (m - 1) for each load, or NONE if not placed.

        Stock that may not move is excused from the rules where it stands.
        """
        loads, placed = self.loads, plan != NONE
        first_user = np.full(self.rack.size, len(plan))
        np.minimum.at(first_user, plan[placed], np.flatnonzero(placed))
        is_fixed = loads.fixed_cell != NONE
        checks = {
            "in a bin that holds another load": first_user[plan] != np.arange(len(plan)),
            "not where it is fixed": is_fixed & (loads.fixed_cell != plan),
            **{reason: wrong & ~is_fixed for reason, wrong in self.broken_rules(plan).items()},
        }
        return [
            Notice(
                "plan_breaks_rule",
                "Row {number}: {id} at {bin} is {reason}.",
                field="location",
                row=row,
                number=row + 1,
                id=goods[row].id,
                bin=where,
                reason=reason,
            )
            for reason, wrong in checks.items()
            for load in np.flatnonzero(wrong & placed)
            for row, where in [(int(loads.good[load]), self.rack.bins[plan[load]])]
        ]


def _check_size(kinds: int, cells: int) -> None:
    if kinds * cells > MAX_RULE_CELLS:
        template = (
            "Zones and heights make {kinds:,} kinds of load, too many for a rack of {size:,} bins. "
            "Round the heights, or use fewer zones."
        )
        raise InputError(Notice("too_many_kinds_of_load", template, kinds=kinds, size=cells))
