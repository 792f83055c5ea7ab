"""How heavily the beams and bays of an aisle are loaded: a box for each, as SVG."""

import math
from collections.abc import Mapping

import numpy as np

from components.figures.faces import face_html
from components.figures.style import FRAME, INK, MUTED, Mark
from components.figures.svg import Drawing, escaped, ink_on, label
from components.text.beam_loads import BeamLoads
from solver.model.rack import Rack

# By the highest percentage that each stands for. One hue from light to dark, and amber against
# it, can be told apart with any colour vision and in black and white.
_SHADES = {
    50: Mark("Up to 50 %", "#e3effa", "square"),
    75: Mark("51 to 75 %", "#a5cbea", "square"),
    90: Mark("76 to 90 %", "#2f78b7", "square"),
    100: Mark("91 to 100 %", "#0f3560", "square"),
}
_OVERLOADED = Mark("Overloaded (!)", "#ffb000", "square")
_UNKNOWN = Mark("Has a load of unknown mass (?)", "#c9c4bb", "square")
_NO_LIMIT = Mark("No limit (–)", "#ffffff", "square")
# In pixels, at a font size of 11.
_HEIGHT, _LETTER, _GAP_ABOVE_BAY, _FOOT = 16, 6.8, 4, 14
# A face with few bays gets wider boxes, and one with many is cut into stretches.
_NARROW, _WIDE, _NARROW_FACE, _FACE_WIDTH = 32, 56, 270, 440


def marks(plans: Mapping[str, BeamLoads]) -> list[Mark]:
    """For the legend. A special colour is named only if some beam or bay has it."""
    special = {
        _OVERLOADED: True,
        _UNKNOWN: any((one.unknown & one.limited).any() for one in plans.values()),
        _NO_LIMIT: any((one.exists & ~one.limited).any() for one in plans.values()),
    }
    return [*_SHADES.values(), *(mark for mark, is_used in special.items() if is_used)]


def loading_html(plans: Mapping[str, BeamLoads], aisle: int) -> str:
    """Each face of the aisle, with the plans beside each other. `plans` are by title."""
    rack, sides = next(iter(plans.values())).problem.rack, []
    names = _bay_names(rack)
    least = max(_NARROW, round(max(map(len, names)) * _LETTER) + 4)
    width = max(least, min(_WIDE, _NARROW_FACE // len(names)))
    length = math.ceil(len(names) / math.ceil(len(names) * width / _FACE_WIDTH))
    for column in rack.columns_of(aisle):
        for first in range(0, len(names), length):
            bays = dict([*enumerate(names)][first : first + length])
            faces = [
                face_html(title, rack, column, _draw(one, column, bays, width, length))
                for title, one in plans.items()
            ]
            sides.append(f'<div class="side">{"".join(faces)}</div>')
    return "".join(sides)


def _bay_names(rack: Rack) -> list[str]:
    """The site's own name for a bay, or else its first and last row."""
    rows, names = rack.labels.rows, []
    for first in range(0, rack.rows, rack.places):
        own = rows[first : first + rack.places]
        if rack.codes and rack.codes.places == rack.places > 1:
            own = [row.rpartition(".")[0] for row in own]
        names.append("–".join(dict.fromkeys([own[0], own[-1]])))
    return names


def _draw(
    loads: BeamLoads, column: int, bays: Mapping[int, str], width: int, room_for_bays: int
) -> Drawing:
    """The beams by level, and below them each bay as a whole."""
    rack, of_cell = loads.problem.rack, loads.problem.space.beams.of_cell
    left = round(max(3, *map(len, rack.labels.levels)) * _LETTER) + 6
    tops = [(rack.levels - 1 - level) * _HEIGHT for level in range(rack.levels)]
    tops.append(rack.levels * _HEIGHT + _GAP_ABOVE_BAY)
    bottom = tops[-1] + _HEIGHT
    parts = [
        label(name, left / 2, top + _HEIGHT / 2 + 4, MUTED)
        for name, top in zip([*rack.labels.levels, "Bay"], tops, strict=True)
    ]
    for place, (bay, name) in enumerate(bays.items()):
        x = left + place * width
        stack = (column * rack.rows + bay * rack.places) * rack.levels + np.arange(rack.levels)
        supports = [*of_cell[0, stack].tolist(), int(of_cell[1, stack[0]])]
        parts += [
            f'<g transform="translate({x} {top})">{_box(loads, support, width)}</g>'
            for support, top in zip(supports, tops, strict=True)
            if loads.exists[support]
        ]
        parts.append(label(name, x + width / 2, bottom + 11, MUTED))
    return Drawing("".join(parts), left + room_for_bays * width + 1, bottom + _FOOT)


def _box(loads: BeamLoads, support: int, width: int) -> str:
    percent, edge, weight = loads.percent[support], FRAME, 0.6
    if not loads.limited[support]:
        mark, text = _NO_LIMIT, "–"
    elif loads.overloaded[support]:
        mark, text, edge, weight = _OVERLOADED, f"{min(percent, 999)}!", INK, 1.8
    elif loads.unknown[support]:
        mark, text = _UNKNOWN, "?"
    else:
        mark, text = next(one for most, one in _SHADES.items() if percent <= most), str(percent)
    return (
        f"<title>{escaped(loads.describe(support))}</title>"
        f'<rect x="1" y="1" width="{width - 2}" height="{_HEIGHT - 2}" rx="2" '
        f'fill="{mark.colour}" stroke="{edge}" stroke-width="{weight}"/>'
        f"{label(text, width / 2, _HEIGHT / 2 + 4, ink_on(mark.colour))}"
    )
