"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from solver.files.to_grids.encoding import ENCODINGS, decode
from solver.files.to_grids.grid import Grid, Value
from solver.model.errors import InputError

_SEPARATORS = ",;\t|，"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_END = "\0"


def read_delimited(
    data: bytes, encoding: str | None, familiar: Callable[[Sequence[Value]], int]
) -> Grid:
    decoded = decode(data, encoding)
    text = _INVISIBLE.sub("", decoded.text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(
            _SEPARATORS, key=lambda candidate: _merit(text[:50_000], candidate, familiar)
        )
    sheet = Grid("", *_parse(text, separator), separator, decoded.encoding)
    if decoded.is_guess:
        sheet.warnings.append(
            f"The file does not name its encoding, and was read as "
            f"{ENCODINGS.get(decoded.encoding, decoded.encoding)}. "
            "If names look wrong, choose another encoding."
        )
    return sheet


def _merit(
    head: str, separator: str, familiar: Callable[[Sequence[Value]], int]
) -> tuple[int, int]:
    """How many headers a separator uncovers, then how many rows it cuts to one width."""
    reader = csv.reader(io.StringIO(head, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [row for row in islice(reader, 60) if len(row) > 1]
    except (csv.Error, ValueError):
        return 0, 0
    headers = max((familiar(row) for row in rows), default=0)
    return headers, max(Counter(map(len, rows)).values(), default=0)


def _parse(text: str, separator: str) -> tuple[list[list[Value]], list[int]]:
    # A quote that is never closed swallows the end mark.
    physical = [*io.StringIO(text, newline=""), _END]
    rows: list[list[Value]] = []
    lines, line = [], 1
    try:
        reader = csv.reader(physical, delimiter=separator, skipinitialspace=True)
        for row in reader:
            if reader.line_num > line:
                record = physical[line - 1 : reader.line_num]
                list(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            rows.append([cell.strip() for cell in row])
            lines.append(line)
            line = reader.line_num + 1
    except (csv.Error, ValueError):
        raise InputError(
            f"Line {line} has a quotation mark that is not closed, or a cell that is far too long."
        ) from None
    return rows[:-1], lines[:-1]
