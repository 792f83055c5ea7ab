"""Warnings about beams, bays and lanes."""

from collections.abc import Iterator

import numpy as np

from solver.model.beams import KINDS
from solver.model.feasibility import Space
from solver.model.lanes import lane_mates
from solver.model.loads import NONE
from solver.model.notices import Notice
from solver.model.rack import Ints
from solver.model.wording import listed


def shared_rule_notices(space: Space) -> Iterator[Notice]:
    if space.beams.apply:
        yield from _contradictions(space)
        yield from _overloaded_today(space)
        yield from _unknown_masses(space)
    if space.rack.depth > 1:
        yield from _empty_rear_bins(space)


def overloads(space: Space, plan: Ints) -> dict[str, list[str]]:
    """For `beam` and `bay`, if any is overloaded: each such place with its mass, worst first."""
    beams, mass = space.beams, space.beams.mass(plan)
    loadings = [
        (beams.kind(support), beams.loading(support, mass))
        for support in np.flatnonzero(beams.overloaded(plan)).tolist()
    ]
    found: dict[str, list[str]] = {}
    for kind, one in sorted(loadings, key=lambda pair: -pair[1].percent):
        found.setdefault(kind, []).append(f"{one.place} ({one.mass:,.10g} of {one.limit:,.10g} kg)")
    return {kind: found[kind] for kind in KINDS if kind in found}


def _contradictions(space: Space) -> Iterator[Notice]:
    beams, found = space.beams, space.beams.contradictions()
    for kind in KINDS:
        if places := [
            f"{beams.place(support)} ({listed([f'{kg:,.10g}' for kg in limits])} kg)"
            for support, limits in found.items()
            if beams.kind(support) == kind
        ]:
            yield Notice(
                "limits_contradict",
                "The bin list gives different {kind} limits for the bins of one {kind}: "
                "{places:list}. The lowest applies. Check the list, and that a bay has "
                "{count:count place}.",
                field="rack-places_per_bay",
                kind=kind,
                places=places,
                count=space.rack.places,
            )


def _overloaded_today(space: Space) -> Iterator[Notice]:
    templates = {
        "beam": "The stock overloads {count:count beam}: {places:list}. Nothing is added to such a "
        "beam or to its bay.",
        "bay": "The stock overloads {count:count bay}: {places:list}. Nothing is added to such a "
        "bay.",
    }
    for kind, places in overloads(space, space.loads.home).items():
        template = templates[kind] + " Where moves are allowed, the first ones relieve it."
        yield Notice(f"stock_overloads_{kind}", template, count=len(places), places=places)


def _unknown_masses(space: Space) -> Iterator[Notice]:
    loads, beams = space.loads, space.beams
    is_rated = np.isfinite(beams.limit[beams.of_cell[:, loads.home]]).any(axis=0)
    if names := space.stock_names(loads.mass_guessed & (loads.home != NONE) & is_rated):
        yield Notice(
            "stock_without_mass_closes_beams",
            "The mass of {count:count load} in stock is unknown ({loads:list}), so the limits "
            "cannot be checked there. Nothing is added to a beam or bay that has a limit and holds "
            "such a load. Enter the masses to use the {bins:count free bin} concerned.",
            field="mass",
            count=len(names),
            loads=names,
            bins=int(space.closed.sum()),
        )


def _empty_rear_bins(space: Space) -> Iterator[Notice]:
    rack, home = space.rack, space.loads.home
    alone = (home != NONE) & ~rack.is_rear[home] & (lane_mates(rack, home) == NONE)
    if names := space.stock_names(alone & ~space.blocked[rack.lane_mate[home]]):
        yield Notice(
            "stock_before_empty_rear",
            "In {count:count lane}, stock stands in front of an empty rear bin ({loads:list}). "
            "The crane cannot reach such a bin while that stock stays. If the rear bins are in "
            "use, check that the stock is complete and that front and rear are not swapped.",
            count=len(names),
            loads=names,
        )
