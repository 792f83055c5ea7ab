"""Workbooks of every format, each opened in a process of its own."""

import os
import pickle
import re
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen

import numpy as np
import psutil

from solver.files.to_grids import unpacker
from solver.files.to_grids.grid import Grid, rectangle
from solver.files.to_grids.sheets import Sheet
from solver.model.errors import InputError
from solver.model.notices import Notice

_MOST_SECONDS = 180
# How often the process's memory is looked at.
_WATCH_SECONDS = 0.1
_TOO_SLOW = Notice(
    "workbook_timeout",
    "The workbook did not open within {seconds} seconds. Save its table as CSV.",
    seconds=_MOST_SECONDS,
)
_CRASHED = Notice(
    "workbook_crashed",
    "The workbook cannot be opened: it is damaged, or spans more cells than fit in memory. "
    "Clear stray values far from the table, or save the table as CSV.",
)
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
    deadline = time.monotonic() + _MOST_SECONDS
    with Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment) as process:
        with ThreadPoolExecutor(1) as pool:
            exchange = pool.submit(process.communicate, data)
            while not wait([exchange], _WATCH_SECONDS).done:
                is_late = time.monotonic() > deadline
                if is_late or _memory_of(process.pid) > unpacker.MOST_MEMORY:
                    _kill(process.pid)
                    return _TOO_SLOW if is_late else _CRASHED
        return _CRASHED if process.returncode else pickle.loads(exchange.result()[0])


def _process_tree(pid: int) -> list[psutil.Process]:
    """On Windows, the Python of a virtual environment starts the real one as its child."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    return []


def _memory_of(pid: int) -> int:
    with suppress(psutil.Error):
        return sum(process.memory_info().rss for process in _process_tree(pid))
    return 0


def _kill(pid: int) -> None:
    for process in _process_tree(pid):
        with suppress(psutil.Error):
            process.kill()


def _grid(sheet: Sheet) -> Grid:
    # Keep one empty row for each gap: it separates footnotes from the table.
    gaps = {index - 1 for index in sheet.rows if index > 0}
    indices = sorted(gaps | sheet.rows.keys())
    cells = rectangle([sheet.rows.get(index, []) for index in indices])
    return Grid(sheet.name, cells, np.array(indices, dtype=np.intp) + 1, sheet.hidden)
