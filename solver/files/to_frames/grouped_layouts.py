"""Reports whose groups have a header or a caption of their own, rearranged as one table.

The result has a heading row for each group, with the group's values in columns of their own.
grouped_rows.py then copies those values into the group's rows.
"""

import re
from dataclasses import replace

import numpy as np

from solver.files.to_frames.header_lines import MOST_COLUMNS, has_values, header_row
from solver.files.to_frames.headers import field_of, recognised_fields
from solver.files.to_frames.summary_rows import first_cells
from solver.files.to_grids.grid import Cells, Grid, Mask
from solver.files.to_grids.values import as_text

_KEYS = {"id", "location"}
# A grouped report shows its second header, or its first caption, within this many rows.
_SEARCHED_ROWS = 20
_CAPTION = re.compile(r"([^:：]{1,30})[:：]\s*(.*)", re.DOTALL)


def as_one_table(grid: Grid) -> Grid:
    return _without_inner_headers(grid) or _without_captions(grid) or grid


def _without_inner_headers(grid: Grid) -> Grid | None:
    """One header describes the bins, and another the SKUs in each, or the other way round."""
    head = grid.cells[:_SEARCHED_ROWS, :MOST_COLUMNS]
    named = {
        n: recognised_fields(row) for n, row in enumerate(map(tuple, head)) if not has_values(row)
    }
    keyed = [(n, min(keys)) for n, found in named.items() if len(keys := _KEYS & found.keys()) == 1]
    if len(keyed) < 2 or keyed[0][1] == keyed[1][1] or len(named[keyed[1][0]]) < 2:
        return None
    (outer, field), (inner, _) = keyed[:2]
    cells, key_column = grid.cells, named[outer][field][0]
    known = {n: [c for found in named[n].values() for c in found] for n in (inner, outer)}
    is_inner, is_outer = ((cells[:, own] == cells[n, own]).all(axis=1) for n, own in known.items())
    is_body = ~is_inner & ~is_outer & (cells != "").any(axis=1) & (np.arange(len(cells)) > outer)
    if cells[inner, key_column] == "":
        is_heading = is_body & (cells[:, key_column] != "")
    else:
        is_heading = is_body & np.r_[is_inner[1:], False]
    if is_heading.sum() < 2 or not (is_body & ~is_heading).any():
        return None
    # A group's own quantity is the total of its rows, which have that column too.
    kept = [
        column
        for column, name in enumerate(map(as_text, cells[outer]))
        if name and field_of(name) not in named[inner]
    ]
    return _with_headings(grid, inner, is_body, is_heading, cells[outer, kept], cells[:, kept])


def _without_captions(grid: Grid) -> Grid | None:
    """Each group starts with a line such as "Bin: A-01-1", and the header has no such column."""
    head = grid.cells[:_SEARCHED_ROWS]
    found = (_CAPTION.fullmatch(text) for text in first_cells(head))
    label = next((match[1] for match in found if match and field_of(match[1]) in _KEYS), None)
    if label is None:
        return None
    texts = first_cells(grid.cells)
    is_heading = np.array([text.startswith((f"{label}:", f"{label}：")) for text in texts])
    top, named = header_row(replace(grid, cells=np.where(is_heading[:, None], "", grid.cells)))
    if top is None or is_heading.sum() < 2 or field_of(label) in named:
        return None
    values = np.full((len(texts), 1), "", dtype=object)
    for row in np.flatnonzero(is_heading):
        cells = [
            texts[row][len(label) + 1 :],
            *map(as_text, grid.cells[row][grid.cells[row] != ""][1:]),
        ]
        # A description may follow the code.
        values[row] = re.split(r" [-–] |  ", next(filter(None, map(str.strip, cells)), ""))[0]
    is_body = is_heading | (np.arange(len(texts)) > top) & (grid.cells != grid.cells[top]).any(
        axis=1
    )
    return _with_headings(grid, top, is_body, is_heading, np.array([label], dtype=object), values)


def _with_headings(
    grid: Grid, top: int, is_body: Mask, is_heading: Mask, names: Cells, values: Cells
) -> Grid:
    """The groups' columns come last, so that the others keep their letters."""
    heading = is_heading[:, None]
    body = np.hstack([np.where(heading, "", grid.cells), np.where(heading, values, "")])[is_body]
    cells = np.vstack([np.concatenate([grid.cells[top], names]), body])
    return replace(
        grid, cells=cells, lines=np.r_[grid.lines[top], grid.lines[is_body]], widths=None
    )
