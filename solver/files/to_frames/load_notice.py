"""Recognises a load notice: a rack's beam and bay limits, without a row for each bin."""

from dataclasses import replace

from solver.files.sources import PART_FIELDS, SHARED_LIMITS
from solver.files.thresholds import MOST_NOTICE_LINES
from solver.files.to_frames.headers import field_of
from solver.files.to_frames.table import Table
from solver.files.to_grids.grid import Grid, rectangle
from solver.files.to_grids.values import as_text


def is_load_notice(table: Table) -> bool:
    """Its rows may be for a level or an aisle. With three parts of a code, they are for bins."""
    if not table.named(*SHARED_LIMITS) or table.named("id", "location"):
        return False
    has_codes = any(column.holds_bin_codes for column in table.profiles)
    return not has_codes and len(table.named(*PART_FIELDS, "rack")) < 3


def form_as_table(grid: Grid) -> Grid:
    """Lines such as "Beam load: | 2400 | kg" become a header and one row."""
    if len(grid.cells) > MOST_NOTICE_LINES:
        return grid
    names, values, lines = [], [], []
    for line, row in zip(grid.lines, grid.cells, strict=True):
        cells = [cell for cell in row if cell != ""]
        if len(cells) == 1:
            cells = [part.strip() for part in as_text(cells[0]).split(":")]
        is_pair = len(cells) in (2, 3) and as_text(cells[1])[:1].isdigit()
        if is_pair and field_of(as_text(cells[0])) in SHARED_LIMITS:
            if len(cells) == 3 and not as_text(cells[2]).isalpha():
                return grid
            names.append(" ".join(map(as_text, [cells[0], *cells[2:]])).replace(":", ""))
            values.append(cells[1])
            lines.append(line)
    if not names:
        return grid
    first = grid.lines[grid.lines == lines[0]].repeat(2)
    return replace(grid, cells=rectangle([names, values]), lines=first, widths=None)
