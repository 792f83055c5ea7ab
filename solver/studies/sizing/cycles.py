"""The mean trips of a crane under random storage, for many rack sizes at once.

These are the trips of the crane simulation with full queues. docs/sizing.md has the formulas.
"""

from typing import NamedTuple

import numpy as np

from solver.model.rack import Floats, Ints, Rack

# A load is relocated within this many rows and levels, all but always.
_NEARBY = 24


class Trips(NamedTuple):
    """Seconds for a trip with one kind of job, and for one with both. The crane is fully laden."""

    single: Floats
    dual: Floats
    return_time: Floats  # the empty run from the output to the input


def mean_trips(rack: Rack, depth: Ints, rows: Ints, levels: Ints, fill: float) -> Trips:
    """By design. `rack` gives the crane, the bin size and the I/O point."""
    loads, handling = rack.crane_loads, rack.handling
    run, leg = _mean_runs(rack, rows, levels), _mean_legs(rack, rows, levels)
    at_bin = handling + (depth > 1) * _time_for_lanes(rack, fill)[np.minimum(levels, _NEARBY) - 1]
    apart = (rack.input_end != rack.output_end) * (rows * rack.cell_length + 2 * rack.start_width)
    back = rack.crane_times(apart, 0 * apart)
    single = 2 * run + (loads - 1) * leg + loads * at_bin + handling
    return Trips(single, single + loads * (leg + at_bin) + handling + back, back)


def seconds_per_hour(rack: Rack, trips: Trips, inbound: float, outbound: float) -> Floats:
    """The crane time that these flows need. Under `dual`, the smaller flow is all paired."""
    loads, smaller = rack.crane_loads, min(inbound, outbound)
    # Each of the smaller flow's trips ends at the wrong end for the trip that follows.
    pair = trips.dual if rack.cycles == "dual" else 2 * trips.single
    if rack.cycles == "single" and loads > 1:
        pair = pair + trips.return_time
    return (smaller * pair + abs(inbound - outbound) * trips.single) / loads


def _times(rack: Rack, along: np.ndarray, up: np.ndarray) -> Floats:
    """A row for each distance along, and a column for each distance up."""
    return rack.crane_times(along[:, None], np.abs(up)[None, :])


def _mean_runs(rack: Rack, rows: Ints, levels: Ints) -> Floats:
    """From an I/O point to a bin. The mean is the same from either end."""
    along = rack.start_width + (np.arange(rows.max()) + 0.5) * rack.cell_length
    up = (np.arange(levels.max()) + 0.5) * rack.cell_height - rack.io_height
    sums = _times(rack, along, up).cumsum(axis=0).cumsum(axis=1)
    return sums[rows - 1, levels - 1] / (1.0 * rows * levels)


def _mean_legs(rack: Rack, rows: Ints, levels: Ints) -> Floats:
    """Of n rows, 2 (n - d) pairs are d apart. Summing twice along an axis gives those weights."""
    along, up = np.arange(rows.max()) * rack.cell_length, np.arange(levels.max()) * rack.cell_height
    sums = _times(rack, along, up)
    sums[1:] *= 2
    sums[:, 1:] *= 2
    for axis in (0, 0, 1, 1):
        np.cumsum(sums, axis=axis, out=sums)
    return sums[rows - 1, levels - 1] / (1.0 * rows * levels) ** 2


def _time_for_lanes(rack: Rack, fill: float) -> Floats:
    """By number of levels, what a double-deep lane adds to the mean put-away or retrieval.

    Loads go to a random lane with room, and all are different.
    """
    full = 2 * fill**2 / (1 + fill)
    goes_to_rear, comes_from_rear, is_blocked = (
        1 / (1 + 2 * fill),
        1 / (1 + fill),
        fill / (1 + fill),
    )
    aside = 2 * _runs_to_open_lane(rack, full) + 2 * rack.handling
    aside += goes_to_rear * rack.rear_handling
    return ((goes_to_rear + comes_from_rear) * rack.rear_handling + is_blocked * aside) / 2


def _runs_to_open_lane(rack: Rack, full: float) -> Floats:
    """By number of levels, the mean run to the nearest lane with room, on either side."""
    along = np.abs(np.arange(-_NEARBY, _NEARBY + 1)) * rack.cell_length
    times = _times(rack, along, np.arange(_NEARBY) * rack.cell_height)
    means = []
    for levels in range(1, _NEARBY + 1):
        apart = np.abs(np.arange(levels)[:, None] - np.arange(levels))
        # By the level of the full lane. The first of the nearest lanes is that lane itself.
        nearest = np.sort(times.T[apart].reshape(levels, -1)).repeat(2, axis=1)[:, 1:]
        chances = full ** np.arange(nearest.shape[1])
        means.append((nearest @ chances).mean() / chances.sum())
    return np.array(means)
