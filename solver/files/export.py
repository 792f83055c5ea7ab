"""Tables as CSV and XLSX files, in which text stays text."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from solver.files.text_guard import guard
from solver.model.cells import format_locations
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

Records = Sequence[Mapping[str, Any]]


def put_away_list(problem: Problem, plan: Ints) -> list[dict[str, Any]]:
    """A row a load, in order of aisle. Read back, it is the same task with all goods in stock."""
    loads, rows = problem.loads, []
    for load in plan.argsort().tolist():
        good, cell = problem.goods[loads.good[load]], problem.rack.cell(int(plan[load]) + 1)
        rows.append(
            {
                "id": good.id,
                "location": format_locations([cell]),
                "aisle": cell.aisle,
                **cell._asdict(),
                "turnover": None if good.turnover is None else good.turnover / good.loads,
                "mass": good.mass,
                "category": good.category,
                "loads": 1,
                "status": "new" if loads.fixed_cell[load] == NONE else "stock",
            }
        )
    return rows


def table_bytes(records: Records, suffix: str) -> bytes:
    """An XLSX workbook if `suffix` ends so, else CSV."""
    return _xlsx(records) if suffix.lower().endswith("xlsx") else _csv(records)


def _csv(records: Records) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows(list(record) for record in records[:1])
    writer.writerows([_csv_cell(value) for value in record.values()] for record in records)
    # Excel takes a file for UTF-8 only if it has the byte-order mark.
    return text.getvalue().encode("utf-8-sig", "replace")


def _csv_cell(value: object) -> object:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return guard(value) if isinstance(value, str) else value


def _xlsx(records: Records) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        sheet = book.add_worksheet("rackplan")
        as_text = book.add_format({"num_format": "@"})
        sheet.write_row(0, 0, list(records[0]) if records else [], book.add_format({"bold": True}))
        for row, record in enumerate(records, 1):
            for column, value in enumerate(record.values()):
                if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
                    # The writer would take this for its own rich-text markup.
                    sheet.write_rich_string(row, column, value[0], value[1], value[2:], as_text)
                elif isinstance(value, str):
                    sheet.write_string(row, column, value, as_text)
                elif value is not None:
                    sheet.write_number(row, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return file.getvalue()
