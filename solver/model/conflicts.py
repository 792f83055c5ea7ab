"""A min-conflicts search: swaps loads until no beam, bay or lane breaks a rule.

It uses numpy alone, because the page checks a task after every edit, without compiled kernels.
"""

import numpy as np

from solver.model.feasibility import Space
from solver.model.lanes import holders
from solver.model.loads import NONE
from solver.model.rack import Flags, Floats, Ints
from solver.model.shared_rules import SharedRules

# Swaps tried in one round: for each load in conflict, and the fewest and most in all.
_SWAPS_PER_LOAD, _FEWEST_SWAPS, _MOST_SWAPS = 24, 400, 30_000
# The search gives up after so many rounds that remove less than this share of the conflicts.
_PATIENCE, _PROGRESS = 80, 0.01
# A swap may add about this share of a mean load to the excess, which leads out of dead ends.
_NOISE = 0.002


class Conflicts:
    """Plans hold an open cell for each movable load, and keep the rules of single bins.

    Conflicts are measured in kilograms. A fault that is not one of mass counts as a mean load.
    """

    def __init__(self, space: Space, shared: SharedRules, zone: Ints) -> None:
        self.shared, self.room = shared, space.beams.room
        # One more entry at the end of each array answers the index NONE.
        self.mass: Floats = np.r_[space.loads.mass[space.loads.movable], 0]
        self.is_inbound: Flags = np.r_[~shared.is_stock, False]
        self.is_stock: Flags = np.r_[shared.is_stock, False]
        self._zone, self._home = np.r_[zone, 0], np.r_[shared.home, NONE]
        self._zone_cells = space.zone_cells[:, space.open_cells]
        self._mass_room = space.mass_room[space.open_cells]
        self._fault = float(self.mass[:-1].mean()) or 1.0
        # Swaps in different parts of the rack do not affect each other.
        rack, cells = space.rack, space.open_cells
        left = np.minimum(cells, rack.lane_mate[cells]) if rack.depth > 1 else cells
        is_rated = np.isfinite(self.room[space.beams.of_kind("bay")]).any()
        self._part = (rack.bay_of if is_rated else rack.beam_of)[left]

    def admits(self, loads: np.ndarray, cells: np.ndarray) -> Flags:
        """By the rules of single bins."""
        in_zone = self._zone_cells[self._zone[loads], cells]
        return (loads == NONE) | (in_zone & (self.mass[loads] <= self._mass_room[cells]))

    def is_added(self, loads: np.ndarray, cells: np.ndarray) -> Flags:
        """Whether each load is new to a beam or bay that takes no more."""
        return (loads != NONE) & self.shared.takes_no_more[cells] & (self._home[loads] != cells)

    def _faults(self, loads: np.ndarray, cells: np.ndarray, mates: np.ndarray) -> np.ndarray:
        is_rear = self.shared.is_rear[cells]
        behind, ahead = np.where(is_rear, loads, mates), np.where(is_rear, mates, loads)
        return 1.0 * (self.is_inbound[behind] & self.is_stock[ahead]) + self.is_added(loads, cells)

    def _state(self, plan: Ints) -> tuple[Ints, Floats, np.ndarray]:
        """The load in each cell, each support's mass beyond its room, and each load's faults."""
        shared, holder = self.shared, holders(plan, len(self.shared.mate))
        masses = np.tile(self.mass[:-1], 2)
        over = np.bincount(shared.supports[:, plan].ravel(), masses, len(self.room)) - self.room
        return holder, over, self._faults(np.arange(len(plan)), plan, holder[shared.mate[plan]])

    def remain(self, plan: Ints) -> bool:
        _, over, faults = self._state(plan)
        return bool((over > 0).any() or faults.any())

    def reduced(self, plan: Ints) -> Ints:
        """A plan without conflicts, or the one with the fewest that was found."""
        generator, plan = np.random.default_rng(0), plan.copy()
        cells_of_zones = np.nonzero(self._zone_cells)[1]
        sizes = self._zone_cells.sum(axis=1)
        best, least, goal, patience = plan, np.inf, np.inf, _PATIENCE
        while least and patience:
            holder, over, faults = self._state(plan)
            total = over.clip(0).sum() + self._fault * faults.sum()
            if total < least:
                best, least = plan.copy(), total
            patience -= 1
            if total < goal:
                goal, patience = total * (1 - _PROGRESS), _PATIENCE
            at_fault = np.flatnonzero(
                (over[self.shared.supports[:, plan]] > 0).any(0) | (faults > 0)
            )
            if len(at_fault):
                count = np.clip(_SWAPS_PER_LOAD * len(at_fault), _FEWEST_SWAPS, _MOST_SWAPS)
                loads = generator.choice(at_fault, count)
                zone = self._zone[loads]
                drawn = (sizes.cumsum() - sizes)[zone] + generator.integers(sizes[zone])
                noise = generator.exponential(_NOISE * self._fault, count)
                self._swap(plan, holder, over, loads, cells_of_zones[drawn], noise)
        return best

    def _swap(
        self,
        plan: Ints,
        holder: Ints,
        over: Floats,
        loads: np.ndarray,
        targets: np.ndarray,
        noise: Floats,
    ) -> None:
        """Makes those swaps that help, and are the best in both of their parts of the rack."""
        origins, others = plan[loads], holder[targets]
        shifted, change = self.mass[loads] - self.mass[others], -noise
        for support in self.shared.supports:
            source, sink = over[support[origins]], over[support[targets]]
            rise = (source - shifted).clip(0) + (sink + shifted).clip(0)
            rise -= source.clip(0) + sink.clip(0)
            change += rise * (support[origins] != support[targets])
        for cells, old, new in ((origins, loads, others), (targets, others, loads)):
            mates = holder[self.shared.mate[cells]]
            in_one_lane = self.shared.mate[origins] == targets
            after = self._faults(new, cells, np.where(in_one_lane, old, mates))
            change += self._fault * (after - self._faults(old, cells, mates))

        helps = (change < 0) & self.admits(loads, targets) & self.admits(others, origins)
        ranked = np.flatnonzero(helps & (origins != targets))
        ranked = ranked[np.argsort(change[ranked], kind="stable")]
        parts = self._part[np.array([origins[ranked], targets[ranked]])]
        rank, first = np.arange(len(ranked)), np.full(self._part.max() + 1, len(ranked))
        np.minimum.at(first, parts.ravel(), np.tile(rank, 2))
        chosen = ranked[(first[parts] == rank).all(axis=0)]
        plan[loads[chosen]] = targets[chosen]
        chosen = chosen[others[chosen] != NONE]
        plan[others[chosen]] = origins[chosen]
