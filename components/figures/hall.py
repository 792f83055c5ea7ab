"""The empty rack of a playback. assets/19-hall-view.js adds the loads and the cranes."""

import numpy as np

from components.figures.cranes_3d import CRANE_COLOURS
from components.figures.look import Look
from components.figures.racks import assembled
from components.figures.scene import Scene
from components.figures.shapes import solids
from components.figures.style import Figure
from solver.model.rack import Flags, Rack


def hall_figure(rack: Rack, exists: Flags) -> Figure:
    """The script replaces the contents of the two meshes."""
    scene = Scene(rack, exists, Look(colour_by="turnover", solid=True, pixels=440))
    nothing = np.zeros((1, 2, 3))
    meshes = [solids(nothing, name, color="#ffffff") for name in ("Stored", "Moving")]
    drawn = assembled(scene, meshes, has_cranes=False)
    drawn["layout"]["meta"]["hall"] = {
        "columns": rack.positions[:: rack.rows * rack.levels, 0].tolist(),
        "aisles": scene.aisle_middle(np.arange(rack.aisles)).tolist(),
        "bin_width": rack.cell_width,
        "crane": [part._asdict() for part in scene.crane],
        "crane_colours": CRANE_COLOURS,
    }
    return drawn
