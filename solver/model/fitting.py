"""Checks that all loads fit under the rules, and otherwise names the rule that prevents it."""

from collections.abc import Callable

import numpy as np

from solver.model.arranging import arranged
from solver.model.errors import InputError
from solver.model.feasibility import Space
from solver.model.goods import Good
from solver.model.matching import Flow, members
from solver.model.notices import Notice, Remedy
from solver.model.partial_fit import Unplaced, helps_to_leave_out, leave_out
from solver.model.rack import Ints
from solver.model.wording import listed


def fitting_plan(space: Space) -> Ints:
    """Any feasible plan: an index into `open_cells` for each movable load. Else InputError."""
    needed, available = len(space.loads.movable), len(space.open_cells)
    if needed > available:
        raise _refusal(space, _too_few_cells(space, needed, available))
    if needed == 0:
        return np.arange(needed, dtype=np.int32)
    plan = _match_under_rules(space) if space.restricted else np.arange(needed, dtype=np.int32)
    if space.shared is None:
        return plan
    found = arranged(space, space.shared, plan)
    if isinstance(found, Notice):
        raise _refusal(space, found)
    return found


def what_fits(
    space: Space, space_for: Callable[[tuple[Good, ...]], Space]
) -> tuple[tuple[Good, ...], tuple[Unplaced, ...]]:
    """The goods without the inbound loads that do not fit, and those loads with their reasons.

    Raises InputError if the stock itself does not fit, or if nothing would be left.
    """
    if not helps_to_leave_out(space):
        fitting_plan(space)

    def can_be_arranged(goods: tuple[Good, ...]) -> bool:
        try:
            fitting_plan(space_for(goods))
        except InputError:
            return False
        return True

    return leave_out(space, can_be_arranged)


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


def no_work_list(space: Space) -> Notice:
    """The fault of a task that fits only with moves, for which no order of steps was found."""
    return Notice(
        "no_work_list_found",
        "The loads would fit, but no list of moves was found that the cranes can carry out step "
        "by step: there are too few free bins to set loads aside. This concerns {ids:list}. "
        "Free a few bins, or pin the stock that may stay.",
        field="max_moves",
        ids=space.ids(
            np.r_[np.intersect1d(space.misplaced, space.loads.movable), space.loads.incoming]
        ),
    )


def _refusal(
    space: Space, shortage: Notice, crowded: np.ndarray | slice = slice(None)
) -> InputError:
    """`crowded` picks the movable loads that compete for too few cells."""
    if helps_to_leave_out(space):
        offer = " You can place the loads that fit, busiest first, and list the others."
        return InputError(
            Notice(
                shortage.code,
                shortage.template + offer,
                remedy=Remedy("place_what_fits"),
                field=shortage.field,
                **shortage.parameters,
            )
        )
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
    behind, closed = int(space.out_of_reach.sum()), int(space.closed.sum())
    losses = (
        (int((~space.exists).sum()), "that do not exist"),
        (int((space.blocked & space.exists).sum()), "blocked"),
        (int((~space.blocked).sum()) - available - behind - closed, "holding stock"),
        (behind, "out of reach behind stock"),
        (closed, "on beams or in bays that may take no more"),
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
    movable = space.loads.movable
    kinds = space.kinds(movable)
    flow = Flow(kinds.allowed, kinds.loads, kinds.cells)
    if flow.loads_left_over:
        loads = members(kinds.of_load)
        crowded = np.concatenate([loads[kind] for kind in flow.crowded_kinds()])
        shortage = _rule_is_short(space, movable[crowded], flow.loads_left_over)
        raise _refusal(space, shortage, crowded)
    return flow.plan(kinds)


def _rule_is_short(space: Space, crowded: np.ndarray, short: int) -> Notice:
    """Names the rules that confine these loads to fewer cells than they need."""
    rack, mass = space.rack, space.loads.mass
    too_weak, too_full = np.zeros((2, rack.size), dtype=bool)
    zones = np.unique(space.zone[crowded])
    for zone in zones:
        lightest = mass[crowded[space.zone[crowded] == zone]].min()
        too_weak |= space.zone_cells[zone] & (space.mass_limit < lightest)
        too_full |= space.zone_cells[zone] & (space.mass_room < lightest)
    rules = list(dict.fromkeys(rule for zone in zones for rule in space.zone_rules[zone]))
    rules = [listed(rules)] if rules else []
    weak_cells = space.open_cells[too_weak[space.open_cells]]
    if levels := [rack.labels.levels[level] for level in np.unique(rack.grid[weak_cells, 2])]:
        lightest = mass[crowded].min()
        limits = "limit of level" if len(levels) == 1 else "limits of levels"
        rules.append(f"the mass {limits} {listed(levels, 10)} (loads of {lightest:g} kg or more)")
    if (too_full & ~too_weak)[space.open_cells].any():
        rules.append(f"the beam and bay limits (loads of {mass[crowded].min():g} kg or more)")
    room = "only {available:count free bin}" if len(crowded) > short else "none of the free bins"
    return Notice(
        "rule_leaves_too_few_bins",
        "The loads do not fit under {rules}: {needed:count load} can use "
        + room
        + ", {short:count bin} short. This concerns {ids:list}.",
        field="rules",
        rules=" and ".join(rules),
        needed=len(crowded),
        available=len(crowded) - short,
        short=short,
        ids=space.ids(crowded),
    )
