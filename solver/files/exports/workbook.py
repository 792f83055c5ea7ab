"""XLSX workbooks that are ready to filter and to print."""

import io
import re
from collections.abc import Mapping
from typing import Any

import xlsxwriter

# The headers, then the rows of values.
Grid = tuple[list[str], list[list[Any]]]

_A4 = 9
_MOST_COLUMNS_IN_PORTRAIT = 6
# Excel allows 255 characters in a footer, and "&" has to be written twice there.
_LONGEST_FOOTER_TITLE = 110
# In pixels.
_TITLE_WIDTH, _TITLE_HEIGHT, _HEADER_HEIGHT, _WIDEST_COLUMN = 620, 30, 22, 360
_CONTROL_CHARACTERS = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook_bytes(sheets: Mapping[str, Grid], title: str = "") -> bytes:
    """Every table starts in cell A1, where programs expect its headers."""
    file, title = io.BytesIO(), _CONTROL_CHARACTERS.sub(" ", title)
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        book.set_properties({"title": title})
        # Printed grid lines would run through the title, so the cells have borders instead.
        border = {"border": 1, "border_color": "#C9D3DD"}
        text, number = book.add_format(border | {"num_format": "@"}), book.add_format(border)
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E3EFFA"})
        for name, (headers, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for column, header in enumerate(headers):
                _write_cell(sheet, 0, column, header, heading)
            for row, values in enumerate(rows, 1):
                for column, value in enumerate(values):
                    style = text if isinstance(value, str) else number
                    _write_cell(sheet, row, column, value, style)
            sheet.freeze_panes(1, 0)
            if headers:
                sheet.autofilter(0, 0, len(rows), len(headers) - 1)
            sheet.autofit(_WIDEST_COLUMN)
            _set_up_printing(sheet, len(headers), title)
            if title:
                _show_title(sheet, title)
    return file.getvalue()


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    if isinstance(value, str) and value.startswith("<r>") and value.endswith("</r>"):
        # The writer would take this for its own rich-text markup.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], style)
    elif isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif value is None:
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_number(row, column, value, style)


def _set_up_printing(sheet: Any, columns: int, title: str) -> None:
    sheet.set_paper(_A4)
    if columns > _MOST_COLUMNS_IN_PORTRAIT:
        sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    escaped = title[:_LONGEST_FOOTER_TITLE].replace("&", "&&")
    sheet.set_footer(f"&L{escaped}&RPage &P of &N")


def _show_title(sheet: Any, title: str) -> None:
    """A text box in a taller header row. A row of its own would displace the headers."""
    sheet.set_row_pixels(0, _TITLE_HEIGHT + _HEADER_HEIGHT)
    box = {
        "width": _TITLE_WIDTH,
        "height": _TITLE_HEIGHT,
        "font": {"bold": True, "size": 13},
        "line": {"none": True},
        "fill": {"none": True},
    }
    sheet.insert_textbox(0, 0, title, box)
