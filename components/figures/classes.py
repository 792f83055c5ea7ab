"""The storage classes of a rack's bins, in 3D."""

from collections.abc import Sequence

import numpy as np

from components.figures.faces import Box, Faces, flat_figure
from components.figures.look import Look
from components.figures.racks import assembled
from components.figures.scene import Scene
from components.figures.shapes import shaded_solids
from components.figures.structure import runs
from components.figures.style import Figure, class_marks, plain
from solver.model.rack import Flags, Rack

# The share of a bin's height that its box leaves free, so that the levels can be told apart.
_GAP_ABOVE = 0.15


def class_figure(
    rack: Rack,
    bin_classes: np.ndarray,
    names: Sequence[str],
    exists: Flags | None = None,
    flat: bool = False,
) -> Figure:
    """`bin_classes` has an index into `names` for every cell (m - 1), or -1 for no class."""
    exists = rack.naming.has_code if exists is None else exists
    marks = list(class_marks(names).values())
    if flat:
        cells = np.flatnonzero(exists & (bin_classes >= 0)).tolist()
        boxes = {
            cell: Box(names[bin_classes[cell]], marks[bin_classes[cell]].colour) for cell in cells
        }
        return flat_figure(Faces(rack, boxes, exists=exists), None)
    traces = []
    for index, mark in enumerate(marks):
        if (members := exists & (bin_classes == index)).any():
            bands = runs(rack, members)
            bands[:, 1, 2] -= _GAP_ABOVE * (bands[:, 1, 2] - bands[:, 0, 2])
            text = f"{plain(mark.name)}: {members.sum():,} bins"
            trace = shaded_solids(bands, "Class", [mark.colour], np.zeros(len(bands), int))
            traces.append(trace | {"hovertext": text, "hoverinfo": "text"})
    return assembled(Scene(rack, exists, Look(solid=True)), traces)
