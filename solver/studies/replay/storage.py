"""Gives each load of a log its bin, under a put-away rule and the site's rules and limits."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.algorithms.randomness import streams
from solver.algorithms.replay import put_away as kernel
from solver.model.feasibility import Space
from solver.model.goods import Good
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints
from solver.studies.replay.log_checks import check_room
from solver.studies.replay.movement_log import MovementLog

# Travel times that agree to this many decimals are equal.
_TIME_DECIMALS = 9


class Rule(NamedTuple):
    """The closest open bin, unless a field says otherwise."""

    first_rank: Ints | None = None  # by SKU, the rank of the first bin of its class
    is_random: bool = False
    as_logged: bool = False  # the bin that the log names, if that is free


def sku_rows(goods: Sequence[Good]) -> dict[str, Good]:
    """One row for each SKU, as heavy and as high as the heaviest and the highest of its loads."""
    found: dict[str, tuple[float | None, float | None, str]] = {}
    for good in goods:
        mass, height, category = found.get(good.id, (None, None, ""))
        found[good.id] = (
            max((one for one in (mass, good.mass) if one is not None), default=None),
            max(height or 0, good.height or 0) or None,
            category or good.category,
        )
    return {
        name: Good(name, mass=mass, height=height, category=category)
        for name, (mass, height, category) in found.items()
    }


class Storage:
    """A layout has the cell (m - 1) of every load of the log, or NONE if it has none."""

    def __init__(self, problem: Problem, log: MovementLog, seed: int) -> None:
        self.rack, self.log, self._seed = problem.rack, log, seed
        self.usable: Flags = ~problem.space.blocked
        self.notices: list[Notice] = []
        self._kind, self._allowed = self._kinds(problem)

        rack = problem.rack
        tier = np.unique(rack.travel_times.round(_TIME_DECIMALS), return_inverse=True)[1]
        self.cell_of_rank: Ints = np.lexsort((rack.aisle_of, tier)).astype(np.int32)
        self.times: Floats = rack.travel_times[self.cell_of_rank]
        # The added last entries make NONE stand for itself.
        self._cell = np.append(self.cell_of_rank, NONE).astype(np.int32)
        self._rank = np.append(np.argsort(self.cell_of_rank), NONE).astype(np.int32)
        tier, aisle = tier[self.cell_of_rank], rack.aisle_of[self.cell_of_rank]
        run = tier * rack.aisles + aisle
        self.bins = kernel.RankedBins(
            aisle,
            np.searchsorted(tier, tier).astype(np.int32),
            np.searchsorted(tier, tier, "right").astype(np.int32),
            np.searchsorted(run, run, "right").astype(np.int32),
            kernel.bitset(self._allowed[:, self.cell_of_rank]),
        )

    def _kinds(self, problem: Problem) -> tuple[Ints, Flags]:
        """A kind for each SKU, and the cells that each kind may use."""
        skus, bins = self.log.skus, problem.bins
        # The site's present classes are what the study replaces, so they are no limit here.
        if any(one.storage_class for one in bins.listed):
            bins = replace(bins, listed=[one._replace(storage_class="") for one in bins.listed])
        if bins.seen_only:
            in_stock = [cell for good in problem.goods for cell in good.locations]
            bins = replace(bins, seen=[*bins.seen, *in_stock])
        space = Space(skus, self.rack, problem.rules, bins, Loads(skus, self.rack))
        limits, loads = np.unique(space.mass_limit[self.usable]), space.loads
        heaviest = max((good.mass or 0 for good in (*problem.goods, *skus)), default=0)
        if np.isfinite(limits).any() and loads.mass_guessed.any():
            template = (
                "No file gives the mass of {count:count SKU} ({ids:list}). To keep the mass "
                "limits, {count:agree it is|they are} taken to weigh {kg:g} kg, the highest mass."
            )
            ids = space.ids(np.flatnonzero(loads.mass_guessed))
            self.notices.append(
                Notice("mass_assumed", template, count=len(ids), ids=ids, kg=heaviest)
            )
        strength = np.searchsorted(limits, np.where(loads.mass_guessed, heaviest, loads.mass))
        kinds, kind = np.unique(
            np.column_stack([space.zone, strength]), axis=0, return_inverse=True
        )
        cell_strength = np.searchsorted(limits, space.mass_limit)
        allowed = space.zone_cells[kinds[:, 0]] & (cell_strength >= kinds[:, 1:]) & self.usable
        return kind.ravel().astype(np.int32), allowed

    def check_room(self) -> None:
        """Refuses a log that needs more bins than the rack has, or than a rule leaves to a SKU."""
        log, in_use = self.log, self.usable.copy()
        in_use[log.known_cell[log.known_cell != NONE]] = True
        check_room(log, int(in_use.sum()))
        allowed = self.bins.allowed
        for kind, cells in enumerate(self._allowed):
            if cells.sum() < self.usable.sum():
                is_confined = ~(allowed & ~allowed[kind]).any(axis=1)[self._kind]
                # A load that a file shows elsewhere breaks the rule already, and takes no room.
                is_inside = np.append(cells, True)[log.known_cell]
                check_room(log, int(cells.sum()), is_confined[log.sku] & is_inside)

    def opening_layout(self) -> Ints:
        """The opening stock in the bins that the files give, or else in random ones."""
        log, generator = self.log, np.random.default_rng([self._seed, 3])
        layout = np.full(len(log.sku), NONE, dtype=np.int32)
        cells, first = np.unique(log.known_cell[: log.opening], return_index=True)
        layout[first] = cells
        # Bins that the log is going to fill come last.
        is_named = np.isin(np.arange(self.rack.size), log.known_cell[log.known_cell != NONE])
        order = np.argsort(generator.random(self.rack.size) + is_named)
        is_free = np.ones(self.rack.size, dtype=bool)
        is_free[cells[cells != NONE]] = False
        kind = self._kind[log.sku[: log.opening]]
        # The kinds with the fewest bins choose first. What then finds no bin stands anywhere.
        groups = [(kind == n, self._allowed[n]) for n in np.argsort(self._allowed.sum(axis=1))]
        for members, allowed in [*groups, (kind >= 0, self.usable)]:
            loads = np.flatnonzero(members & (layout[: log.opening] == NONE))
            chosen = order[(is_free & allowed)[order]][: len(loads)]
            layout[loads[: len(chosen)]], is_free[chosen] = chosen, False
        return layout

    def run(self, layout: Ints, part: slice, rule: Rule, spread: bool = True) -> Ints:
        """The layout after `part` of the movements, which keeps the bins of the loads that left.

        Without `spread`, aisles are ignored. That is quicker, and the travel times are the same.
        """
        log, skus, aisles = self.log, len(self._kind), self.rack.aisles
        rank, in_stock = self._rank[layout], log.in_stock_before(part.start)
        in_stock = in_stock[rank[in_stock] != NONE]
        is_free = np.ones(self.rack.size, dtype=bool)
        is_free[rank[in_stock]] = False
        held = np.bincount(
            log.sku[in_stock] * aisles + self.bins.aisle[rank[in_stock]], minlength=skus * aisles
        )
        now = kernel.Occupancy(
            rank,
            kernel.bitset(is_free),
            held.astype(np.int32).reshape(skus, aisles),
            np.full(aisles, -1, dtype=np.int32),
        )
        arrivals = kernel.Arrivals(
            log.sku,
            self._rank[log.known_cell] if rule.as_logged else np.full_like(rank, NONE),
            self._kind,
            np.zeros(skus, dtype=np.int32) if rule.first_rank is None else rule.first_rank,
        )
        choice = kernel.RANDOM if rule.is_random else kernel.SPREAD if spread else kernel.FIRST_FREE
        stream = streams(self._seed, 1)[0]
        kernel.put_away(
            self.bins, arrivals, now, log.load[part], log.is_putaway[part], choice, stream
        )
        return self._cell[rank]
