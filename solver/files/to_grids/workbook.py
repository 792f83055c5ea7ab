"""Workbooks of every format, each opened in a process of its own."""

import os
import pickle
import re
import subprocess
import sys

import numpy as np

from solver.files.to_grids import unpacker
from solver.files.to_grids.grid import Grid, rectangle
from solver.files.to_grids.sheets import Sheet
from solver.model.errors import InputError
from solver.model.notices import Notice

_MOST_SECONDS = 180
_MARKUP = re.compile(
    rb"\s*(<(\?xml|!doctype|!--|(html|head|meta|style|body|div|table|(\w+:)?workbook)[\s>])"
    rb"|mime-version:)",
    re.IGNORECASE,
)


def is_workbook(data: bytes) -> bool:
    head = data[:400].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
    return data.startswith((unpacker.ZIP, unpacker.OLD_EXCEL)) or bool(_MARKUP.match(head))


def read_workbook(data: bytes, encoding: str | None) -> list[Grid]:
    """Every worksheet, the visible ones first."""
    answer = _unpacked(data, encoding)
    if isinstance(answer, Notice):
        raise InputError(answer)
    if not answer:
        raise InputError(Notice("no_worksheet", "The workbook has no worksheet."))
    return [_grid(sheet) for sheet in sorted(answer, key=lambda sheet: sheet.hidden)]


def _unpacked(data: bytes, encoding: str | None) -> list[Sheet] | Notice:
    command = [sys.executable, "-P", "-m", unpacker.__name__, re.sub(r"[^\w-]", "", encoding or "")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, env=environment, timeout=_MOST_SECONDS
        )
    except subprocess.TimeoutExpired:
        template = "The workbook did not open within {seconds} seconds. Save its table as CSV."
        return Notice("workbook_timeout", template, seconds=_MOST_SECONDS)
    if done.returncode:
        return Notice(
            "workbook_crashed",
            "The workbook cannot be opened: it is damaged, or spans more cells than fit in memory. "
            "Clear stray values far from the table, or save the table as CSV.",
        )
    return pickle.loads(done.stdout)


def _grid(sheet: Sheet) -> Grid:
    # Keep one empty row for each gap: it separates footnotes from the table.
    gaps = {index - 1 for index in sheet.rows if index > 0}
    indices = sorted(gaps | sheet.rows.keys())
    cells = rectangle([sheet.rows.get(index, []) for index in indices])
    return Grid(sheet.name, cells, np.array(indices, dtype=np.intp) + 1, sheet.hidden)
