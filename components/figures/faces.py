"""Aisle faces: one side of an aisle, with a box for each bin. They are SVG, so they print well."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from components.figures.colours import load_colours
from components.figures.hover import found_loads
from components.figures.io_points import IoPoint, io_points
from components.figures.look import Look, changed_loads, marks_of
from components.figures.rules import RuleArea, rule_areas
from components.figures.style import ALERT, FRAME, INK, IO_COLOUR, MUTED, Figure, figure, plain
from components.figures.svg import Drawing, escaped, ink_on, label, wrapped
from solver.files.exports.tables import depth_words
from solver.files.exports.work_list import load_names
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Ints, Rack

# In pixels, at a font size of 11.
_HEIGHT, _LETTER, _IO_WIDTH, _FOOT, _GAP, _PAGE_WIDTH = 22, 6.8, 24, 16, 2, 1000
_LETTERS_PER_LINE = 10
_SMALL_RACK_CELLS = 600


class Box(NamedTuple):
    """`changes`: the load is new, moved or about to move."""

    name: str
    colour: str
    changes: bool = False
    found: bool = False


@dataclass(frozen=True)
class Faces:
    """What one plan has in every cell (m - 1)."""

    rack: Rack
    boxes: Mapping[int, Box] = field(default_factory=dict)
    blocked: Flags | None = None
    exists: Flags | None = None
    areas: Sequence[RuleArea] = ()
    text_room: tuple[int, int] = (3, 1)  # letters per line, and lines

    @classmethod
    def of(cls, problem: Problem, plan: Ints, look: Look) -> Self:
        changes = changed_loads(problem, plan) if look.picked is None else look.picked
        # If every load changes, a dark edge on each would highlight nothing.
        changes = changes & ~changes.all()
        names, colours = load_names(problem), load_colours(problem, plan, look)
        found, space = found_loads(problem, plan, look.find), problem.space
        boxes = {
            cell: Box(names[load], colours[load], bool(changes[load]), load in found)
            for load, cell in enumerate(plan.tolist())
            if cell != NONE
        }
        marks = look.marks or marks_of(problem.goods)
        areas = rule_areas(problem.rack, problem.rules, marks, problem)
        return cls(problem.rack, boxes, space.blocked, space.exists, areas, _room_for(names))

    @cached_property
    def cell_size(self) -> tuple[int, int]:
        """Wide enough for the SKU in the box, and for the row's label below it."""
        letters, lines = self.text_room
        letters = max(letters, *(len(name) + 1 for name in self.rack.labels.rows))
        return round(letters * _LETTER) + 7, _HEIGHT + 8 * (lines - 1)

    @cached_property
    def left(self) -> int:
        """The margin for the levels' labels, and for an I/O point before the first row."""
        has_io_point = any(point.end == "first" for point in io_points(self.rack))
        return self._label_width + _IO_WIDTH * has_io_point

    @cached_property
    def _label_width(self) -> int:
        return round(max(2, *map(len, self.rack.labels.levels)) * _LETTER) + 6

    def stretches(self, room: float) -> list[range]:
        """The rows, split into equal stretches that are about `room` pixels wide at most."""
        rows, places = self.rack.rows, self.rack.places
        length = math.ceil(rows / math.ceil(rows * self.cell_size[0] / room))
        # A bay is not cut in two, unless it is wider than the room.
        length = math.ceil(length / places) * places if places <= length else length
        return [range(first, min(first + length, rows)) for first in range(0, rows, length)]

    def draw(self, column: int, rows: range, room_for_rows: int = 0) -> Drawing:
        """`column` and `rows` count from 0. The first row is on the left.

        A short last stretch is given room for more rows, so that it is shown at the same scale.
        """
        rack, (width, height) = self.rack, self.cell_size
        floor, parts, used = rack.levels * height, [], set()
        for level, name in enumerate(rack.labels.levels):
            y = floor - (level + 1) * height
            parts.append(label(name, self.left - self._label_width / 2, y + height / 2 + 3, MUTED))
            for place, row in enumerate(rows):
                cell = (column * rack.rows + row) * rack.levels + level
                if self.exists is None or self.exists[cell] or cell in self.boxes:
                    at = f'transform="translate({self.left + place * width} {y})"'
                    where = f'data-cell="{cell}" data-at="{column} {row} {level}"'
                    parts.append(f"<g {at} {where}>{self._cell(cell)}</g>")
                    used.add(row)
        parts += [
            label(rack.labels.rows[row], self.left + (place + 0.5) * width, floor + 12, MUTED)
            for place, row in enumerate(rows)
            if row in used
        ]
        if rack.places > 1:
            ends = [row for row in range(rows.start, rows.stop + 1) if row % rack.places == 0]
            uprights = "".join(f"M{self.left + (n - rows.start) * width} 0v{floor}" for n in ends)
            parts.append(f'<path d="{uprights}" stroke="{MUTED}" stroke-width="2"/>')
        right = self.left + len(rows) * width + 1
        for point in io_points(rack):
            if point.end == "first" and rows.start == 0:
                parts.append(self._io_mark(point, _IO_WIDTH / 2))
            elif point.end == "last":
                if rows.stop == rack.rows:
                    parts.append(self._io_mark(point, right + _IO_WIDTH / 2))
                right += _IO_WIDTH
        right += max(room_for_rows - len(rows), 0) * width
        return Drawing("".join(parts), right, floor + _FOOT)

    def _io_mark(self, point: IoPoint, x: float) -> str:
        rack, height = self.rack, self.cell_size[1]
        beams = np.r_[0, rack.cell_heights[: rack.levels].cumsum()]
        y = max(height * (rack.levels - np.interp(point.z, beams, range(rack.levels + 1))) - 5, 5)
        diamond = f'<path d="M{x - 5:g} {y:g}l5 -5l5 5l-5 5z" fill="{IO_COLOUR}"/>'
        return f'<g class="io-point">{diamond}{label(point.name, x, y + 17, IO_COLOUR)}</g>'

    def describe(self, cell: int) -> str:
        box = self.boxes.get(cell)
        rules = ["blocked"] * self._is_blocked(cell) + [a.name for a in self.areas if a.cells[cell]]
        return "; ".join([f"{self.rack.bins[cell]}: {box.name if box else 'empty'}", *rules])

    def _is_blocked(self, cell: int) -> bool:
        return self.blocked is not None and bool(self.blocked[cell])

    def _cell(self, cell: int) -> str:
        box, (width, height) = self.boxes.get(cell), (size - _GAP for size in self.cell_size)
        edge, weight = (INK, 1.5) if box and box.changes else (FRAME, 0.6)
        edge, weight = (ALERT, 3) if box and box.found else (edge, weight)
        parts = [
            f"<title>{escaped(self.describe(cell))}</title>",
            f'<rect x="1" y="1" width="{width}" height="{height}" rx="2" '
            f'fill="{box.colour if box else "#fff"}" stroke="{edge}" stroke-width="{weight}"/>',
        ]
        if self._is_blocked(cell):
            cross = f"M1 1l{width} {height}m0 -{height}l-{width} {height}"
            parts.append(f'<path d="{cross}" stroke="{ALERT}" opacity="{0.5 if box else 0.9}"/>')
        parts += [
            f'<path d="M1 {height}h{width}" stroke="{area.colour}" stroke-width="3"/>'
            for area in self.areas
            if area.cells[cell]
        ][-1:]
        if box:
            lines, ink = wrapped(box.name, *self.text_room), ink_on(box.colour)
            top = height / 2 + 5 - 6 * (len(lines) - 1)
            parts += [label(text, width / 2 + 1, top + 12 * n, ink) for n, text in enumerate(lines)]
        return "".join(parts)


def _room_for(names: list[str]) -> tuple[int, int]:
    """Room for 90 % of the names. It is the same for every plan, so that plans line up."""
    usual = np.percentile([*map(len, names)], 90, method="higher")
    letters = int(np.clip(usual, 3, 2 * _LETTERS_PER_LINE))
    lines = math.ceil(letters / _LETTERS_PER_LINE)
    return math.ceil(letters / lines), lines


def depth_of(rack: Rack, column: int) -> str:
    """Whether a column is "front" or "rear". Blank in a single-deep rack."""
    return str(depth_words(rack, np.array(column * rack.rows * rack.levels)))


def side_name(rack: Rack, column: int) -> str:
    """Uses the site's own name for the side, since we cannot know which one is on the left."""
    aisle = rack.labels.aisles[rack.aisle_of[column * rack.rows * rack.levels]]
    own = rack.labels.columns[column].removesuffix(f" {depth_of(rack, column)}")
    side = own.removeprefix(f"{aisle} ")
    return f"Aisle {aisle}, " + (f"column {own}" if side == own else f"side {side}")


def face_html(title: str, rack: Rack, column: int, face: Drawing, part: str = "") -> str:
    """A drawing of a column, or of a `part` of it, under its caption."""
    name, depth = ", ".join(filter(None, [side_name(rack, column), part])), depth_of(rack, column)
    tag = f' <span class="depth {depth}">{depth}</span>' if depth else ""
    return (
        f'<figure class="face" style="--width: {face.width:g}px"><figcaption>'
        f"<b>{escaped(title)}</b> {escaped(name)}{tag}</figcaption>"
        f"{face.svg(f'{title} {name} {depth}'.strip())}</figure>"
    )


def aisle_html(plans: Mapping[str, Faces], aisle: int, face_width: float | None = None) -> str:
    """All faces of an aisle, with the plans beside each other, or below where room is short.

    Without a `face_width`, the plans fit beside each other on a printed page.
    """
    last, sides = [*plans.values()][-1], []
    stretches, labels = last.stretches(face_width or _PAGE_WIDTH / len(plans)), last.rack.labels
    # A caption has room for the rows or for the depth. The rows are also named under the boxes.
    names_rows = len(stretches) > 1 and last.rack.depth == 1
    room = len(stretches[0]) if len(plans) > 1 else 0
    for column in last.rack.columns_of(aisle):
        for rows in stretches:
            part = f"rows {labels.rows[rows[0]]} to {labels.rows[rows[-1]]}" if names_rows else ""
            drawn = {title: one.draw(column, rows, room) for title, one in plans.items()}
            figures = [
                face_html(title, last.rack, column, face, part) for title, face in drawn.items()
            ]
            sides.append(f'<div class="side">{"".join(figures)}</div>')
    return "".join(sides)


def changes_by_aisle(problem: Problem, plan: Ints) -> np.ndarray:
    """How many loads leave or enter a cell of each aisle."""
    changed = changed_loads(problem, plan)
    cells = np.r_[plan[changed], problem.loads.home[changed]]
    return np.bincount(problem.rack.aisle_of[cells[cells != NONE]], minlength=problem.rack.aisles)


def faces_figure(problem: Problem, plan: Ints, aisle: int | None, look: Look) -> Figure:
    return flat_figure(Faces.of(problem, plan, look), aisle)


def flat_figure(faces: Faces, aisle: int | None) -> Figure:
    """In place of a 3D rack. With no `aisle`: all of a small rack, else its first aisle."""
    rack = faces.rack
    whole = aisle is None and rack.size <= _SMALL_RACK_CELLS
    columns = range(rack.columns) if whole else rack.columns_of((aisle or 0) % rack.aisles)
    across, (width, height) = 2 if len(columns) > 2 else 1, faces.cell_size
    parts, spots, right, bottom = [], {}, 0.0, 0.0
    for place, column in enumerate(columns):
        face = faces.draw(column, range(rack.rows))
        x, y = place % across * (face.width + 10), place // across * (face.height + 20) + 18
        name = ", ".join(filter(None, [side_name(rack, column), depth_of(rack, column)]))
        parts.append(label(name, x + face.width / 2, y - 4, INK))
        parts.append(f'<g transform="translate({x:g} {y:g})">{face.markup}</g>')
        right, bottom = max(right, x + face.width), y + face.height
        for cell in (one for one in faces.boxes if rack.grid[one, 0] == column):
            _, row, level = rack.grid[cell].tolist()
            spots[cell] = (
                x + faces.left + (row + 0.5) * width,
                y + (rack.levels - level - 0.5) * height,
            )
    source = Drawing("".join(parts), right, bottom).data_url("Aisle faces")
    frame = {"xref": "x", "yref": "y", "x": 0, "y": 0, "sizex": right, "sizey": bottom}
    hover = {
        "x": [x for x, _ in spots.values()],
        "y": [y for _, y in spots.values()],
        "text": [plain(faces.describe(cell)) for cell in spots],
        "mode": "markers",
        "marker": {"opacity": 0},
        "hoverinfo": "text",
    }
    return figure(
        [hover],
        images=[frame | {"source": source, "layer": "below"}],
        xaxis={"visible": False, "range": [0, right]},
        yaxis={"visible": False, "range": [bottom, 0], "scaleanchor": "x"},
        margin=dict.fromkeys("lrtb", 0),
        showlegend=False,
    )
