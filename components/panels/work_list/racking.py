"""A rack's lanes and shared limits by bin code, for checking the steps of a work list."""

from collections import defaultdict

import numpy as np

from solver.model.beams import ROUNDING, Beams
from solver.model.bins import Bins
from solver.model.loads import Loads
from solver.model.rack import Rack


class Racking:
    """`front_of` has the bin in front of each rear bin."""

    def __init__(self, rack: Rack, bins: Bins | None = None) -> None:
        rear = np.flatnonzero(rack.is_rear & rack.naming.has_code)
        self.front_of = dict(zip(rack.bins[rear], rack.bins[rack.lane_mate[rear]], strict=True))
        # A support is a beam or a bay. Only those that have a limit are kept.
        self._supports_of: dict[str, list[int]] = defaultdict(list)
        self._bins_on: dict[int, list[str]] = defaultdict(list)
        self._beams = beams = Beams(rack, bins or Bins(), Loads([], rack))
        if beams.apply:
            for kind, cell in np.argwhere(np.isfinite(beams.limit[beams.of_cell])).tolist():
                support = int(beams.of_cell[kind, cell])
                self._supports_of[rack.bins[cell]].append(support)
                self._bins_on[support].append(rack.bins[cell])

    def limits_loaded_by(self, origin: str, target: str) -> list[tuple[list[str], float]]:
        """The bins and the limit of each beam and bay to which this step adds a load."""
        return [
            (self._bins_on[support], self._beams.limit[support] * ROUNDING)
            for support in self._supports_of.get(target, ())
            if support not in self._supports_of.get(origin, ())
        ]
