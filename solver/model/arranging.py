"""Finds a plan that keeps the limits of beams and bays and the order of lanes, or says why not.

That is NP-hard. Counting rules out what it can, a local search finds most plans, and an integer
program decides the small tasks that are left.
"""

import numpy as np

from solver.model.conflicts import Conflicts
from solver.model.exact_fit import exact_fit
from solver.model.feasibility import Space
from solver.model.loads import NONE
from solver.model.matching import Flow, Kinds
from solver.model.notices import Notice
from solver.model.rack import Floats, Ints
from solver.model.shared_rules import SharedRules
from solver.model.shared_warnings import overloads

# So many masses are tried as the line between heavy and light loads.
_THRESHOLDS = 24


def arranged(space: Space, shared: SharedRules, matched: Ints) -> Ints | Notice:
    """`matched` keeps the rules of single bins. Both plans are indices into `open_cells`."""
    if proof := _too_heavy(space, shared):
        return proof
    plan = _with_stock_at_home(space, shared, matched)
    # Classes give way to all other rules.
    for zone in [space.zone, *([space.zone_without_classes] if space.classes.apply else [])]:
        conflicts = Conflicts(space, shared, zone[space.loads.movable])
        plan = conflicts.reduced(plan)
        if not conflicts.remain(plan):
            break
    else:
        exact, is_decided = exact_fit(conflicts)
        if exact is None:
            return _no_arrangement(space, plan, is_decided)
        plan = exact
    whole = space.whole_plan(plan)
    if zone is not space.zone:
        space.allow_classes_of(whole)
    return space.open_plan(shared.pushed_back(whole))


def _with_stock_at_home(space: Space, shared: SharedRules, matched: Ints) -> Ints:
    """A start that keeps the rules of single bins, with the stock where it is if that can be."""
    movable = space.loads.movable
    stays = (shared.home != NONE) & ~np.isin(movable, space.misplaced)
    if stays.all():
        return shared.home.copy()
    is_free = ~shared.takes_no_more
    is_free[shared.home[stays]] = False
    if not stays.any() or not is_free.any():
        return matched
    cells, others = space.open_cells[is_free], movable[~stays]
    kinds = Kinds(
        space.zone[others],
        space.loads.mass[others],
        space.zone_cells[:, cells],
        space.mass_room[cells],
        space.zone_pattern[is_free],
    )
    if (flow := Flow(kinds.allowed, kinds.loads, kinds.cells)).loads_left_over:
        return matched
    plan = shared.home.copy()
    plan[~stays] = np.flatnonzero(is_free)[flow.plan(kinds)]
    return plan


def _too_heavy(space: Space, shared: SharedRules) -> Notice | None:
    """A proof by the total mass, or by the number of heavy loads that the beams can take."""
    if not space.beams.apply:
        return None
    beams, mass = space.beams, np.sort(space.loads.mass[space.loads.movable])
    places = np.bincount(shared.supports.ravel(), minlength=beams.count)
    levels, is_beam = space.rack.levels, np.arange(beams.count) < beams.first_bay

    def in_all(by_support: Floats) -> float:
        on_beams = by_support[is_beam].reshape(-1, levels).sum(axis=1)
        return float(np.minimum(on_beams, by_support[~is_beam]).sum())

    if mass.sum() > (room := in_all(np.minimum(beams.room, places * mass[-1] * (1 + 1e-9)))):
        return Notice(
            "loads_exceed_shared_limits",
            "The loads cannot fit, because they weigh {mass:,.0f} kg, and the beams and bays with "
            "usable bins have room for only {room:,.0f} kg of them.",
            field="rack-bay_limit" if np.isinf(beams.room[is_beam]).all() else "rack-beam_limit",
            mass=mass.sum(),
            room=room,
        )
    for lightest in np.unique(np.quantile(mass, np.linspace(0, 1, _THRESHOLDS), method="lower")):
        heavy = mass[mass >= lightest]
        taken = np.minimum(np.searchsorted(heavy.cumsum(), beams.room, side="right"), places)
        if len(heavy) > (most := int(in_all(taken))):
            return Notice(
                "heavy_loads_exceed_shared_limits",
                "The loads cannot fit, because {count:count load} {count:agree weighs|weigh} "
                "{lightest:,.10g} kg or more, and the beam and bay limits leave room for only "
                "{most:,} of them. This concerns {ids:list}.",
                field="rack-beam_limit",
                count=len(heavy),
                lightest=lightest,
                most=most,
                ids=space.ids(
                    space.loads.movable[space.loads.mass[space.loads.movable] >= lightest]
                ),
            )
    return None


def _no_arrangement(space: Space, closest: Ints, is_decided: bool) -> Notice:
    whole = space.whole_plan(closest)
    today = overloads(space, space.loads.home)
    places = [
        f"the {kind} {place}"
        for kind, found in overloads(space, whole).items()
        for place in found
        if place not in today.get(kind, ())
    ]
    if is_decided:
        code, template = "shared_rules_leave_no_plan", "The loads cannot fit, because every "
        template += "arrangement breaks a beam limit, a bay limit or the order of a lane."
    else:
        code, template = "no_arrangement_found", "No arrangement was found that keeps the beam "
        template += "and bay limits and the order of the lanes, although one may exist."
    if places:
        template += " The closest one that was found overloads {places:list}."
    else:
        template += " The bins that are left for {ids:list} are behind stock or may take no more."
    ids = space.ids(np.flatnonzero(space.breaks_a_rule(whole)))
    return Notice(code, template, field="rack-beam_limit", places=places, ids=ids)
