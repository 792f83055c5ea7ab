"""Recognises the tables of a put-away rule by the headers that the study gives them."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import ROLE_FIELDS, Source
from solver.files.to_frames.columns import column_of
from solver.files.to_frames.table import Table
from solver.files.to_frames.typed import TypedTable
from solver.files.to_grids.grid import Grid
from solver.model.class_rule import BIN_HEADERS, SKU_HEADERS
from solver.model.errors import InputError
from solver.model.notices import Notice

_OF_BOTH = (SKU_HEADERS[0], BIN_HEADERS[0], SKU_HEADERS[1])
_JOINED = "SKUs and bins"


def is_rule(table: Table) -> bool:
    is_joined = table.grid.name == _JOINED and tuple(table.headers) == _OF_BOTH
    return is_joined or _are_its_headers(table.headers)


def _are_its_headers(headers: Iterable[object]) -> bool:
    return tuple(headers) in (SKU_HEADERS, BIN_HEADERS)


def as_one_rule(grids: Sequence[Grid]) -> Grid | None:
    """The two sheets of a rule become one table, in which a row names either a SKU or a bin."""
    if len(grids) != 2 or not all(len(g.cells) and _are_its_headers(g.cells[0]) for g in grids):
        return None
    parts = [np.array([_OF_BOTH], dtype=object)]
    for grid in grids:
        rows = np.full((len(grid.cells) - 1, len(_OF_BOTH)), "", dtype=object)
        rows[:, [_OF_BOTH.index(header) for header in grid.cells[0, :2]]] = grid.cells[1:, :2]
        parts.append(rows)
    lines = np.concatenate([[1], *(grid.lines[1:] for grid in grids)])
    first = grids[0]
    return Grid(_JOINED, np.vstack(parts), lines, False, first.separator, first.encoding)


def typed_rule(table: Table, source: Source, view: FileView, options: ReadOptions) -> TypedTable:
    usual = dict(zip(ROLE_FIELDS["rule"], _OF_BOTH, strict=True))
    headers = {name: h for name, h in usual.items() if h in table.headers} | {**source.columns}
    columns = {name: column_of(table, name, header) for name, header in headers.items()}
    mapping = {name: c for name, c in columns.items() if c is not None and name in usual}
    if "class" not in mapping or len(mapping) < 2:
        template = (
            "A put-away rule has the column “Class”, and “SKU” or “Bin”, but this file has "
            "{headers:quoted-list}. Use the file that the put-away study wrote, or choose the "
            "columns."
        )
        raise InputError(Notice("not_a_rule", template, field="columns", headers=table.headers))
    typed = TypedTable(table, mapping, source, view, options)
    typed.is_rule = True
    return typed
