"""Which cell may take which load, whether all the loads fit, and whether a plan is allowed."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.model.errors import Fault, InputError, counted, listed, quoted
from solver.model.goods import Good, category_key
from solver.model.loads import NONE, Loads
from solver.model.rack import Flags, Ints, Rack
from solver.model.rules import Rules, cell_mask


class Space:
    """The rules as arrays over cells and loads. Zone 0 is the whole rack."""

    def __init__(self, rack: Rack, rules: Rules, loads: Loads) -> None:
        self.rack, self.loads = rack, loads
        self.blocked = cell_mask(rules.blocked, rack)
        self.mass_limit = rules.mass_limits(rack)
        is_open = ~self.blocked
        is_open[loads.fixed_cell[loads.fixed_cell != NONE]] = False
        self.open_cells = np.flatnonzero(is_open).astype(np.int32)

        blocks: dict[int, list[str]] = {}
        for name, cells in rules.zones.items():
            if (category := loads.category_of_key.get(category_key(name))) is not None:
                blocks.setdefault(category, []).extend(cells)
        self.zone_names = ["", *(loads.category_names[category] for category in blocks)]
        self.zone_cells: Flags = np.array(
            [np.ones(rack.size, dtype=bool), *(cell_mask(b, rack) for b in blocks.values())]
        )
        self.zone: Ints = np.zeros(len(loads), dtype=np.int32)
        for zone, category in enumerate(blocks, 1):
            self.zone[loads.category == category] = zone
        self.restricted = bool(blocks or rules.level_limits)

    @cached_property
    def zone_pattern(self) -> Ints:
        """A number for each open cell, the same for cells that lie in the same zones."""
        pattern = np.zeros(len(self.open_cells), dtype=np.int64)
        for inside in self.zone_cells[1:]:
            pattern = np.unique(2 * pattern + inside[self.open_cells], return_inverse=True)[1]
        return pattern.astype(np.int32)

    def breaches(self, goods: Sequence[Good], plan: Ints) -> list[Fault]:
        """All that is wrong with a plan: a cell (m - 1) for each load, or NONE if not placed."""
        loads = self.loads
        placed = plan != NONE
        first_user = np.full(self.rack.size, len(plan))
        np.minimum.at(first_user, plan[placed], np.flatnonzero(placed))
        checks = (
            (first_user[plan] != np.arange(len(plan)), "which already holds {other}"),
            (self.blocked[plan], "which is blocked"),
            (loads.mass > self.mass_limit[plan], "but is heavier than that level's {limit:g} kg"),
            (~self.zone_cells[self.zone, plan], "outside the zone of its category"),
            ((loads.fixed_cell != NONE) & (loads.fixed_cell != plan), "not where it is fixed"),
        )
        faults = []
        for broken, reason in checks:
            for load in np.flatnonzero(broken & placed):
                row, cell = int(loads.good[load]), int(plan[load])
                other_row = loads.good[first_user[cell]]
                other = f"{goods[other_row].id} (row {other_row + 1})"
                why = reason.format(other=other, limit=self.mass_limit[cell])
                message = f"Row {row + 1}: {goods[row].id} is at {self.rack.cell(cell + 1)}, {why}."
                faults.append(Fault(message, "location", row))
        return faults

    def fitting_plan(self) -> Ints:
        """For each movable load an index into `open_cells`, within the rules; else InputError."""
        needed, available = len(self.loads.movable), len(self.open_cells)
        if needed > available:
            raise InputError(self._too_few_cells(needed, available))
        if needed == 0 or not self.restricted:
            return np.arange(needed, dtype=np.int32)
        return self._match_under_rules()

    def _too_few_cells(self, needed: int, available: int) -> str:
        losses = (
            (int(self.blocked.sum()), "blocked"),
            (len(self.loads) - needed, "holding stock"),
        )
        detail = "".join(f", {count:,} {why}" for count, why in losses if count)
        return (
            f"Too many goods for the rack: {counted(needed, 'load')} to place in "
            f"{counted(available, 'free cell')} ({self.rack.size:,} in all{detail}), "
            f"{counted(needed - available, 'cell')} short."
        )

    def _match_under_rules(self) -> Ints:
        """A maximum flow from kinds of load to kinds of cell, so no task that fits is refused."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order, maximum_flow

        movable, cells = self.loads.movable, self.open_cells
        limits, cell_strength = np.unique(self.mass_limit[cells], return_inverse=True)
        needed_strength = np.searchsorted(limits, self.loads.mass[movable])
        load_kinds = _kinds(self.zone[movable], needed_strength)
        cell_kinds = _kinds(self.zone_pattern, cell_strength)
        a_load = movable[[kind[0] for kind in load_kinds]]
        a_cell = cells[[kind[0] for kind in cell_kinds]]
        allowed = self.zone_cells[np.ix_(self.zone[a_load], a_cell)]
        allowed &= self.loads.mass[a_load, None] <= self.mass_limit[a_cell]

        # Nodes: load kinds, cell kinds, source, sink.
        first_cell = len(load_kinds)
        source = first_cell + len(cell_kinds)
        sink = source + 1
        load_nodes, cell_nodes = np.arange(first_cell), np.arange(first_cell, source)
        tails, heads = np.nonzero(allowed)
        unlimited = np.full(len(tails), len(movable) + 1)
        capacity = csr_array(
            (
                np.r_[unlimited, [*map(len, load_kinds)], [*map(len, cell_kinds)]].astype(np.int32),
                (
                    np.r_[tails, np.full_like(load_nodes, source), cell_nodes].astype(np.int32),
                    np.r_[heads + first_cell, load_nodes, np.full_like(cell_nodes, sink)].astype(
                        np.int32
                    ),
                ),
            ),
            shape=(sink + 1, sink + 1),
        )
        matching = maximum_flow(capacity, source, sink)
        if matching.flow_value < len(movable):
            reached = breadth_first_order((capacity - matching.flow) > 0, source)[0]
            crowded = np.concatenate([load_kinds[node] for node in reached if node < first_cell])
            short = len(movable) - int(matching.flow_value)
            raise InputError([Fault(self._rule_is_short(movable[crowded], short), "rules")])

        plan = np.empty(len(movable), dtype=np.int32)
        flows = matching.flow[:first_cell, first_cell:source].tocoo()
        for tail, head, count in zip(flows.row, flows.col, flows.data, strict=True):
            plan[load_kinds[tail][:count]] = cell_kinds[head][:count]
            load_kinds[tail], cell_kinds[head] = load_kinds[tail][count:], cell_kinds[head][count:]
        return plan

    def _rule_is_short(self, crowded: np.ndarray, short: int) -> str:
        """Names the rules that confine these loads to fewer cells than they need."""
        rules, too_weak = [], np.zeros(self.rack.size, dtype=bool)
        zones = np.unique(self.zone[crowded])
        for zone in zones:
            lightest = self.loads.mass[crowded[self.zone[crowded] == zone]].min()
            too_weak |= self.zone_cells[zone] & (self.mass_limit < lightest)
        if names := [quoted(self.zone_names[zone]) for zone in zones if zone]:
            rules.append(f"the zone of {listed(names)}")
        weak_cells = self.open_cells[too_weak[self.open_cells]]
        if levels := [str(level + 1) for level in np.unique(self.rack.grid[weak_cells, 2])]:
            lightest = self.loads.mass[crowded].min()
            rules.append(
                f"the mass limit of level {listed(levels, 10)} (loads of {lightest:g} kg or more)"
            )
        return (
            f"The goods do not fit under {' and '.join(rules)}: {counted(len(crowded), 'load')} "
            f"can use only {counted(len(crowded) - short, 'free cell')}, "
            f"{counted(short, 'cell')} short."
        )


def _kinds(first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
    """The indices that share each pair of values."""
    key = first.astype(np.int64) * (second.max() + 1) + second
    order = np.argsort(key, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(key[order])) + 1)
