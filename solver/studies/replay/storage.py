"""Gives each load of a log its bin, under a put-away rule and the site's rules and limits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.algorithms.replay.masses import UNKNOWN_MASS, Milligrams, milligrams
from solver.algorithms.replay.put_away import Ages, Stock
from solver.algorithms.replay.store import NO_AGES, Store
from solver.algorithms.replay.store import Rule as Rule
from solver.model.errors import InputError
from solver.model.feasibility import Space
from solver.model.goods import Good
from solver.model.lanes import holders
from solver.model.loads import NONE, Loads
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints
from solver.studies.replay.jobs import Jobs, Relocations
from solver.studies.replay.log_checks import check_room
from solver.studies.replay.movement_log import MovementLog


class Outcome(NamedTuple):
    """The layout after some movements, and a job for each. A job without a bin has cell NONE."""

    layout: Ints
    jobs: Jobs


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
    """A layout has the cell (m - 1) of every load of the log, and is negative if it has none."""

    def __init__(self, problem: Problem, log: MovementLog, seed: int) -> None:
        self.rack, self.log, self._seed, self._problem = problem.rack, log, seed, problem
        self.usable: Flags = ~problem.space.blocked
        self.notices: list[Notice] = []
        beams = problem.space.beams
        self._limits = (beams.of_cell, beams.limit) if beams.apply else None
        self._heaviest = max((good.mass or 0 for good in (*problem.goods, *log.skus)), default=0)
        self._kind, self._allowed = self._kinds(problem)
        self._store = Store(self.rack, self._kind, self._allowed, self._limits)
        self.ranking, self.rank = self._store.ranking, self._store.rank
        # By rank, the T of a lane's front bin.
        self.times: Floats = self.rack.travel_times[self._store.front]
        # Whether a bin can be taken whatever the other bins hold.
        self.is_plain = self.rack.depth == 1 and not beams.apply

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
        heaviest = self._heaviest
        if (np.isfinite(limits).any() or self._limits) and loads.mass_guessed.any():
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

    @cached_property
    def _mass(self) -> Milligrams:
        """By load. Stock that a file shows in its bin without a mass closes its beam and bay."""
        if not self._limits:
            return np.zeros(0, dtype=np.int64)
        log, known = self.log, self._problem.loads
        of_sku = np.array([np.nan if good.mass is None else good.mass for good in log.skus])
        mass, same = of_sku[log.sku], log.weighs_as
        if same is None:
            same, staying = np.full(len(log.sku), NONE), log.in_stock_before(len(log))
            same[staying] = holders(known.home, self.rack.size)[log.known_cell[staying]]
        mass[same != NONE] = np.where(known.mass_guessed, np.nan, known.mass)[same[same != NONE]]
        is_unknown = np.isnan(mass)
        found = milligrams(np.where(is_unknown, self._heaviest, mass))
        found[: log.opening][(is_unknown & (log.known_cell != NONE))[: log.opening]] = UNKNOWN_MASS
        return found

    @cached_property
    def _ages(self) -> Ages:
        if self.rack.depth == 1:
            return NO_AGES
        log = self.log
        is_named = np.zeros(len(log.sku), dtype=bool)
        is_named[log.named_loads] = True
        loads = np.append(np.arange(log.opening, dtype=np.int32), log.load[log.is_putaway])
        loads = loads[~is_named[loads]]
        # NumPy sorts numbers of up to 16 bits in linear time.
        keys = log.sku[loads].astype(np.min_scalar_type(len(log.skus)))
        loads = loads[np.argsort(keys, kind="stable")]
        oldest, younger = (np.full(len(by), NONE, dtype=np.int32) for by in (log.skus, log.sku))
        firsts = loads[np.diff(log.sku[loads], prepend=NONE) > 0]
        oldest[log.sku[firsts]], younger[loads[:-1]] = firsts, loads[1:]
        return Ages(oldest, younger, is_named)

    def check_masses(self) -> None:
        """Refuses to put loads away under beam or bay limits if no file gives any mass."""
        if self._limits and all(one.mass is None for one in (*self._problem.goods, *self.log.skus)):
            template = (
                "The rack has beam or bay limits, but no file gives the mass of any SKU, so no "
                "load can be put away safely. Add the masses, for example in an item master."
            )
            raise InputError(Notice("masses_needed", template))

    def check_room(self) -> None:
        """Refuses a log that needs more bins than the rack has, or than a rule leaves to a SKU."""
        log, in_use = self.log, self.usable.copy()
        in_use[log.known_cell[log.known_cell != NONE]] = True
        check_room(log, int(in_use.sum()))
        allowed = np.packbits(self._allowed, axis=1)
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
        if not self.is_plain:
            return self._with_opening_stock_put_away(layout, is_named)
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

    def _with_opening_stock_put_away(self, layout: Ints, is_named: Flags) -> Ints:
        """In random lanes, which the loads of one SKU share."""
        log, rule = self.log, Rule(is_random=True, fills_lanes=True)
        loads = np.arange(log.opening, dtype=np.int32)
        # The loads with the fewest bins choose first, and then the heaviest.
        choices = self._allowed.sum(axis=1)[self._kind[log.sku[loads]]]
        loads = loads[np.lexsort((-self._mass[loads] if self._limits else loads, choices))]
        anywhere = np.broadcast_to(self.usable, self._allowed.shape)
        stock = Stock(layout, log.sku, self._mass)
        for allowed in (self._allowed & ~is_named, self._allowed, anywhere):
            if len(loads := loads[layout[loads] == NONE]):
                store = Store(self.rack, self._kind, allowed, self._limits)
                store.run(stock, loads, np.ones(len(loads), dtype=bool), rule, self._seed + 1)
        return layout

    def run(self, layout: Ints, part: slice, rule: Rule, spread: bool = True) -> Outcome:
        """Carries out `part` of the movements, starting from this layout.

        Without `spread`, aisles are ignored. That is quicker, and in a plain rack the travel times
        are the same.
        """
        log, stock = self.log, self._stock(layout)
        loads, is_putaway, named = log.load[part], log.is_putaway[part], log.load[:0]
        if rule.as_logged:
            named = np.where(is_putaway, log.known_cell[loads], log.named_cell[part])
        steps = self._store.run(
            stock, loads, is_putaway, rule, self._seed, self._ages, named, spread
        )
        cells, moved = steps.cell, None
        if rule.as_logged and self.is_plain:
            # Nothing else depends on these bins, so the log is believed even if one is not free.
            cells = np.where(log.named_cell[part] == NONE, cells, log.named_cell[part])
        if self.rack.depth > 1:
            origin = np.where(steps.moved_load == NONE, np.int32(NONE), self.rack.lane_mate[cells])
            moved = Relocations(steps.moved_load, origin, steps.moved_to)
        after = steps.after if self._limits else None
        jobs = Jobs(cells, is_putaway, log.day[part], log.second[part], steps.load, moved, after)
        return Outcome(stock.cell, jobs)

    def bins_aside(self, layout: Ints, front_loads: np.ndarray) -> Ints:
        """Where each of these loads would be relocated to, or NONE if its aisle has no room."""
        return self._store.bins_aside(self._stock(layout), front_loads)

    def _stock(self, layout: Ints) -> Stock:
        return Stock(layout.astype(np.int32), self.log.sku, self._mass)
