"""The picture and the evidence in the report on a rack's size."""

from components.figures.sizing import design_figures, load_figure
from components.state.types import ShownSizing
from components.text.section import RackPicture, Section
from components.text.sizing import alternative, design_caption, designs_table
from solver.text.sizing import aisles_in_words

_FEM = (
    "FEM 9.851 cycles are given for single-deep racks whose cranes carry one load, and have their "
    "input and output at one floor corner."
)


def sizing_picture(study: ShownSizing) -> Section:
    rows = [study["rows"][n] for n in dict.fromkeys((0, alternative(study)))]
    solid, flat = (design_figures(study, rows, is_flat) for is_flat in (False, True))
    pictures = [
        RackPicture(
            aisles_in_words(row), kind, design_caption(study, row), {"3d": one, "flat": other}
        )
        for row, kind, one, other in zip(rows, ("best", "today"), solid, flat, strict=False)
    ]
    return Section("", racks=pictures)


def sizing_section(study: ShownSizing) -> Section:
    lead = "The best design for each depth and number of aisles. A hollow mark does not pass."
    return Section("The designs", [lead], [designs_table(study)], [load_figure(study)], note=_FEM)
