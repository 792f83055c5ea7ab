"""The rules in 3D: blocked bins, zones, reserved bins and mass limits."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from components.figures.scene import Scene
from components.figures.shapes import cell_boxes, lines, solids, tag
from components.figures.structure import runs
from components.figures.style import ALERT, UNGROUPED, Figure, Mark
from solver.model.bin_codes.notation import cell_mask
from solver.model.goods import category_key
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Rack
from solver.model.rules import Rules

BLOCKED = Mark("Blocked", "#3b4652", "outline")


class RuleArea(NamedTuple):
    name: str
    colour: str
    cells: Flags


def rule_areas(
    rack: Rack, rules: Rules, marks: Mapping[str, Mark], problem: Problem | None = None
) -> list[RuleArea]:
    """With a `problem`, the zones of its bin list count too."""
    bin_zones = problem.space.bin_zones if problem else None
    zones = dict(rules.zones)
    if problem:
        names = problem.loads.category_names
        zones |= {names[category]: [key] for category, key in problem.space.namesakes.items()}
    return [
        RuleArea(
            f"{kind}: {name}",
            marks.get(category_key(name), UNGROUPED).colour,
            cell_mask(blocks, rack, bin_zones),
        )
        for kind, by_category in (("Zone", zones), ("Reserved", rules.reserved))
        for name, blocks in by_category.items()
    ]


def area_drawing(
    scene: Scene, areas: list[RuleArea], blocked: Flags, taken: Flags
) -> tuple[list[Figure], list[Figure]]:
    """Traces and tags. A bin that is `taken` is not shaded, or its load would get no tooltip."""
    rack, traces, tags = scene.rack, [], []
    if (shaded := blocked & scene.cells & ~taken).any():
        traces.append(solids(runs(rack, shaded), "Blocked", color=BLOCKED.colour, opacity=0.22))
    if (blocked & scene.cells).any():
        # These get no tag, which would seem to label a load or an arrow. The legend names them.
        traces.append(lines(outline(rack, blocked & scene.cells), BLOCKED.colour, 2, "Rule"))
    for name, colour, cells in areas:
        if len(inside := np.flatnonzero(cells & scene.cells)):
            traces.append(lines(outline(rack, cells & scene.cells), colour, 4, "Rule"))
            highest = inside[rack.grid[inside, 2] == rack.grid[inside, 2].max()]
            ((low, high),) = cell_boxes(rack, highest[[len(highest) // 2]])
            tags.append(tag(name, (*(low + high)[:2] / 2, high[2]), bordercolor=colour))
    return traces, tags


def limit_drawing(scene: Scene, rules: Rules) -> tuple[list[Figure], list[Figure]]:
    (left, _, floor), (right, back, top) = scene.low, scene.high
    rack, traces, tags = scene.rack, [], []
    for level, kilograms in rules.level_limits.items():
        if floor < (z := rack.positions[level - 1, 2]) < top:
            front = rack.start_width
            ring = (left, back), (left, front), (right, front), (right, back), (left, back)
            traces.append(lines([[(x, y, z) for x, y in ring]], ALERT, 2, "Mass limit"))
            text = f"Level {rack.labels.levels[level - 1]} ≤ {kilograms:,g} kg"
            tags.append(tag(text, (0.75 * right + 0.25 * left, back, z), ALERT))
    return traces, tags


def outline(rack: Rack, cells: Flags) -> Floats:
    """The edges of the solid that these bins form. Bins on both sides of an aisle are joined."""
    columns = cells.reshape(rack.shape)
    body = np.repeat(columns, 2, axis=0)[:-1]
    body[1::2] &= columns[1:]
    x = rack.positions[:: rack.rows * rack.levels, 0]
    bounds = (
        (x[:, None] + np.array([-0.5, 0.5]) * rack.cell_width).ravel(),
        rack.start_width + np.arange(rack.rows + 1) * rack.cell_length,
        np.r_[0, rack.cell_heights[: rack.levels].cumsum()],
    )
    found = []
    for along in range(3):
        # An edge is where the body's surface bends: it changes across both other axes.
        bends = body.astype(np.int8)
        for across in {0, 1, 2} - {along}:
            bends = np.diff(bends, axis=across, prepend=0, append=0)
        starts = np.argwhere(bends)
        ends = np.stack([starts, starts + np.eye(3, dtype=int)[along]], axis=1)
        found.append(np.stack([bounds[axis][ends[..., axis]] for axis in range(3)], axis=2))
    return np.concatenate(found)
