"""CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from solver.files.to_grids.encoding import ENCODINGS, decode
from solver.files.to_grids.grid import Cells, Grid, Indices, rectangle
from solver.files.to_grids.sheets import check_extent
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

HeaderCounter = Callable[[Sequence[object]], int]

_SEPARATORS = ",;\t|，"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_INVISIBLE = "\u200b\u2060\ufeff"
_OTHER_SPACES = [c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \r\n"]
_END_MARK = "\0"
# Below this many characters the standard library is as quick as pandas.
_LONG_TEXT = 50_000
_stripped = np.frompyfunc(str.strip, 1, 1)


def read_delimited(data: bytes, encoding: str | None, count_headers: HeaderCounter) -> Grid:
    text, encoding, is_guess = decode(data, encoding)
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(
            _SEPARATORS, key=lambda one: _separator_score(_head(text, one), count_headers)
        )
    cells, lines, widths = _parse_quickly(text, separator) or _parse(text, separator)
    guessed = Notice(
        "encoding_guessed",
        "The file does not name its encoding, and was read as {encoding}. If names look wrong, "
        "choose another encoding.",
        remedy=Remedy("encoding"),
        field="encoding",
        encoding=ENCODINGS.get(encoding, encoding),
    )
    notices = (guessed,) if is_guess else ()
    if _may_pad_cells(text, separator):
        cells = np.asarray(_stripped(cells))
    return Grid("", cells, lines, False, separator, encoding, notices, widths)


def _may_pad_cells(text: str, separator: str) -> bool:
    """Searching the text is much quicker than stripping every cell."""
    if '"' in text or any(space in text for space in _OTHER_SPACES if space != separator):
        return True
    return " " in text and (
        text.endswith(" ") or any(f" {end}" in text for end in f"{separator}\r\n")
    )


def _head(text: str, separator: str) -> list[list[str]]:
    try:
        head = io.StringIO(text[:_LONG_TEXT], newline="")
        return [*islice(csv.reader(head, delimiter=separator, skipinitialspace=True), 60)]
    except (csv.Error, ValueError):
        return []


def _separator_score(head: list[list[str]], count_headers: HeaderCounter) -> tuple[int, int]:
    """The number of known headers that it yields, then the number of rows of equal width."""
    rows = [row for row in head if len(row) > 1]
    widths = Counter(map(len, rows))
    return max(map(count_headers, rows), default=0), max(widths.values(), default=0)


def _parse_quickly(text: str, separator: str) -> tuple[Cells, Indices, Indices] | None:
    """Parses a long file with one row per line. None if `_parse` is needed."""
    if len(text) < _LONG_TEXT or not separator.isascii() or separator in '" ':
        return None
    head = [*map(len, _head(text, separator))]
    width = max(head, default=0)
    count = text.count("\n") + (not text.endswith("\n"))
    if not width or ("\r" in text and text.count("\r") != text.count("\r\n")):
        return None
    if count * width > len(text):
        check_extent(count, width)
    try:
        frame = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    is_whole = len(frame) == count and isinstance(frame.index, pd.RangeIndex)
    widths = np.array(head + [width] * (count - len(head)))
    return (frame.to_numpy(), np.arange(1, count + 1), widths) if is_whole else None


def _parse(text: str, separator: str) -> tuple[Cells, Indices, Indices]:
    # A quote that is never closed swallows the end mark.
    physical = [*io.StringIO(text, newline=""), _END_MARK]
    rows, lines, line = [], [], 1
    try:
        reader = csv.reader(physical, delimiter=separator, skipinitialspace=True)
        for row in reader:
            if reader.line_num > line:
                record = physical[line - 1 : reader.line_num]
                list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            # Tuples of text are not tracked by the garbage collector, which lists would keep busy.
            rows.append(tuple(row))
            lines.append(line)
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        template = (
            "Line {line} has a quotation mark that is not closed, or a cell that is far too long."
        )
        raise InputError(Notice("unclosed_quote", template, line=line)) from None
    rows, lines = rows[:-1], lines[:-1]
    return rectangle(rows), np.array(lines, dtype=np.intp), np.array([*map(len, rows)])
