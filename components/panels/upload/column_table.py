"""A file as a table: its columns, what each is read as, and the marks of their values.

assets/14-columns.js draws it, because Dash would take seconds over the menus of 60 columns.
"""

import json
from typing import Any

from dash import html

from solver.files.reading import FileView
from solver.files.sources import FIELD_LABELS, KEEP, ROLE_FIELDS
from solver.files.to_grids.values import column_letter

_ROWS_SHOWN, _COLUMNS_IN_SIGHT, _LONGEST_CELL = 3, 7, 60


def column_table(key: str, view: FileView) -> html.Figure | None:
    """In a wide table, the columns that are in use, asked about or have a few values come first."""
    if not view.headers:
        return None
    asked = {
        header
        for notice in (*view.faults, *view.questions)
        for header in (notice.parameters.get("header"), *notice.parameters.get("headers", ()))
    }
    unused = {*view.unused_columns}
    columns = [_column(view, n, header, asked, unused) for n, header in enumerate(view.headers)]
    if len(columns) > _COLUMNS_IN_SIGHT:
        columns.sort(
            key=lambda c: 0 if c["asked"] or c["header"] not in unused else 1 + (not c["values"])
        )
    data = {
        "key": key,
        "name": view.name,
        "fields": {name: FIELD_LABELS[name] for name in ROLE_FIELDS[view.role]},
        "columns": columns,
    }
    named: Any = {"data-columns": json.dumps(data)}
    # React would reuse a Div for other content, with the script's table still in it.
    return html.Figure(className="column-table", **named)


def _column(
    view: FileView, index: int, header: str, asked: set[Any], unused: set[str]
) -> dict[str, Any]:
    marks, fields = view.marks.get(header, {}), view.fields_of(header)
    is_helper = not fields and header not in unused
    return {
        "header": header,
        "letter": column_letter(index),
        "fields": fields,
        "helper": view.helpers.get(header, "Marked values") if is_helper else "",
        "asked": header in asked,
        "cells": [row[index][:_LONGEST_CELL] for row in view.sample[:_ROWS_SHOWN]],
        "values": [
            (v, rows, marks.get(v, KEEP)) for v, rows in view.values.get(header, {}).items()
        ],
        "marks": view.marks_for(header),
    }
