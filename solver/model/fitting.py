"""Checks that all loads fit under the rules, and otherwise names the rule that prevents it."""

import numpy as np

from solver.model.errors import InputError
from solver.model.feasibility import Space
from solver.model.notices import Notice, Remedy
from solver.model.rack import Ints
from solver.model.wording import listed


def fitting_plan(space: Space) -> Ints:
    """Any feasible plan: an index into `open_cells` for each movable load. Else InputError."""
    needed, available = len(space.loads.movable), len(space.open_cells)
    if needed > available:
        raise _refusal(space, _too_few_cells(space, needed, available))
    if needed == 0 or not space.restricted:
        return np.arange(needed, dtype=np.int32)
    return _match_under_rules(space)


def too_few_moves(space: Space, required: int, budget: int) -> Notice:
    """The fault of a budget that is below the `required` steps."""
    misplaced = np.intersect1d(space.misplaced, space.loads.movable)
    cause = "The inbound loads fit only if stock is moved"
    if len(misplaced):
        cause = "{loads:count load} in stock {loads:agree breaks|break} a rule ({ids:list})"
    return Notice(
        "too_few_moves",
        cause + ". Keeping the rules takes {required:count move}, but the limit is {budget:,}: "
        "allow at least {required:,}.",
        field="max_moves",
        loads=len(misplaced),
        ids=space.ids(misplaced),
        required=required,
        budget=budget,
    )


def _refusal(
    space: Space, shortage: Notice, crowded: np.ndarray | slice = slice(None)
) -> InputError:
    """`crowded` picks the movable loads that compete for too few cells."""
    evicted = np.intersect1d(space.misplaced, space.loads.movable[crowded])
    if not len(evicted):
        return InputError(shortage)
    return InputError(
        Notice(
            "no_room_for_misplaced_stock",
            "With moves allowed, stock that breaks a rule has to move, and there is no room for "
            "all of it: {loads:count load} ({ids:list}). Pin those that may stay, or allow no "
            "moves. {shortage}",
            remedy=Remedy("max_moves", "0"),
            field="max_moves",
            loads=len(evicted),
            ids=space.ids(evicted),
            shortage=shortage.message,
        )
    )


def _too_few_cells(space: Space, needed: int, available: int) -> Notice:
    losses = (
        (int((~space.exists).sum()), "that do not exist"),
        (int((space.blocked & space.exists).sum()), "blocked"),
        (int((~space.blocked).sum()) - available, "holding stock"),
    )
    return Notice(
        "too_few_bins",
        "Too many loads for the rack: {needed:count load} to place in {available:count free bin} "
        "({size:,} in all{unavailable}), {short:count bin} short.",
        field="rack-rows",
        needed=needed,
        available=available,
        size=space.rack.size,
        unavailable="".join(f", {count:,} {why}" for count, why in losses if count),
        short=needed - available,
    )


def _match_under_rules(space: Space) -> Ints:
    """A maximum flow from kinds of load to kinds of cell, so no task that fits is refused."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    movable, cells = space.loads.movable, space.open_cells
    limits = np.unique(space.mass_limit[cells])
    mass_class = np.searchsorted(limits, space.loads.mass[movable])
    load_kinds = _kinds(space.zone[movable], mass_class)
    cell_kinds = _kinds(space.zone_pattern, 0 * space.zone_pattern)
    example_load = movable[[kind[0] for kind in load_kinds]]
    example_cell = cells[[kind[0] for kind in cell_kinds]]
    allowed = space.zone_cells[np.ix_(space.zone[example_load], example_cell)]
    allowed &= space.loads.mass[example_load, None] <= space.mass_limit[example_cell]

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
        raise _refusal(space, _rule_is_short(space, movable[crowded], short), crowded)

    plan = np.empty(len(movable), dtype=np.int32)
    flows = matching.flow[:first_cell, first_cell:source].tocoo()
    for tail, head, count in zip(flows.row, flows.col, flows.data, strict=True):
        plan[load_kinds[tail][:count]] = cell_kinds[head][:count]
        load_kinds[tail], cell_kinds[head] = load_kinds[tail][count:], cell_kinds[head][count:]
    return plan


def _rule_is_short(space: Space, crowded: np.ndarray, short: int) -> Notice:
    """Names the rules that confine these loads to fewer cells than they need."""
    rack, mass = space.rack, space.loads.mass
    too_weak = np.zeros(rack.size, dtype=bool)
    zones = np.unique(space.zone[crowded])
    for zone in zones:
        lightest = mass[crowded[space.zone[crowded] == zone]].min()
        too_weak |= space.zone_cells[zone] & (space.mass_limit < lightest)
    rules = list(dict.fromkeys(rule for zone in zones for rule in space.zone_rules[zone]))
    rules = [listed(rules)] if rules else []
    weak_cells = space.open_cells[too_weak[space.open_cells]]
    if levels := [rack.labels.levels[level] for level in np.unique(rack.grid[weak_cells, 2])]:
        lightest = mass[crowded].min()
        rules.append(
            f"the mass limit of level {listed(levels, 10)} (loads of {lightest:g} kg or more)"
        )
    return Notice(
        "rule_leaves_too_few_bins",
        "The loads do not fit under {rules}: {needed:count load} can use only "
        "{available:count free bin}, {short:count bin} short. This concerns {ids:list}.",
        field="rules",
        rules=" and ".join(rules),
        needed=len(crowded),
        available=len(crowded) - short,
        short=short,
        ids=space.ids(crowded),
    )


def _kinds(first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
    """The indices that share each pair of values."""
    key = first.astype(np.int64) * (second.max() + 1) + second
    order = np.argsort(key, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(key[order])) + 1)
