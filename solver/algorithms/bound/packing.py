"""A packing bound: the least spread that a group of a given size can have in this rack."""

import numpy as np

from solver.algorithms.bound.rack_views import column_x, middle_strip
from solver.algorithms.instance import Z
from solver.model.rack import Floats, Rack


def least_spreads(rack: Rack, sizes: Floats) -> Floats:
    """For each size of two or more, a lower bound on the summed distances of cells from a point.

    It assumes an empty rack whose levels are all as close as the closest two. There, a best point
    lies in the middle strip, within half a row and half a level of the middle.
    """
    counts = sizes.astype(np.int64)
    most = counts.max(initial=1)
    rise = np.diff(rack.positions[: rack.levels, Z]).min(initial=rack.cell_heights.max())
    across, squares, radius = column_x(rack), [], 0.0
    axes: list[tuple[np.ndarray, np.ndarray]] = [(across, np.linspace(*middle_strip(rack), 9))]
    for count, step in ((rack.rows, rack.cell_length), (rack.levels, rise)):
        middle = (count - 1) / 2
        axes.append((step * np.arange(count), step * np.linspace(max(middle - 0.5, 0), middle, 3)))
    for cells, points in axes:
        squares.append(np.sort((cells - points[:, None]) ** 2, axis=1)[:, :most])
        radius = np.hypot(radius, (points[1] - points[0]) / 2)

    least = np.full(most, np.inf)
    in_faces = (squares[1][:, None, :, None] + squares[2][None, :, None, :]).reshape(9, 1, -1)
    in_faces = np.sort(in_faces)[..., :most]
    for to_columns in squares[0]:
        left = (in_faces + to_columns[:, None]).reshape(9, -1) - radius**2
        left = np.sort(np.partition(left, most - 1)[:, :most])
        # Shortened as for the corners of a box, so that it holds between the points too.
        distances = np.minimum(np.sqrt(np.maximum(left, 0)), left / (radius + 1e-100))
        least = np.minimum(least, distances.cumsum(axis=1).min(axis=0))
    # Any two cells are a side apart, so on average each is half a side from any point.
    return np.maximum(least[counts - 1], sizes * min(rack.cell_width, rack.cell_length, rise) / 2)
