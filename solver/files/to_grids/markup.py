"""The HTML tables and Excel 2003 XML that ERP systems save under the name `.xls`."""

import email
import email.policy
import re
from html.parser import HTMLParser
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from solver.files.to_grids.cell_details import attributes, local
from solver.files.to_grids.encoding import decode
from solver.files.to_grids.sheets import Sheet
from solver.files.to_grids.values import UNCALCULATED, Value, as_shown
from solver.model.errors import InputError
from solver.model.notices import Notice

_DECLARED_ENCODING = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_WIDEST_SPAN = 1000


def read_markup(data: bytes, encoding: str | None) -> list[Sheet]:
    if data.lstrip().lower().startswith(b"mime-version"):
        archive = email.message_from_bytes(data, policy=email.policy.default)
        pages = [p for p in archive.walk() if p.get_content_type() == "text/html"]
        contents = [page.get_payload(decode=True) for page in pages]
        text = "".join(_text(page, encoding) for page in contents if isinstance(page, bytes))
    else:
        text = _text(data, encoding).lstrip()
    if re.search(r"<(\w+:)?Workbook\b", text[:5000]):
        return _excel_2003(ElementTree.fromstring(text))
    page = _HtmlTables()
    page.feed(text)
    page.close()
    if not page.sheets:
        template = "This HTML or XML file holds no table. Export it as CSV or XLSX."
        raise InputError(Notice("no_table", template))
    return page.sheets


def _text(data: bytes, encoding: str | None) -> str:
    if not encoding and (declared := _DECLARED_ENCODING.search(data[:3000])):
        try:
            return decode(data, declared[1].decode()).text
        except InputError:
            pass  # Exporters often name the wrong one.
    return decode(data, encoding).text


def _children(element: Element, name: str) -> list[Element]:
    return [child for child in element.iter() if local(child.tag) == name]


def _excel_2003(book: Element) -> list[Sheet]:
    formats = {
        attributes(style).get("ID"): attributes(number_format).get("Format", "")
        for style in _children(book, "Style")
        for number_format in _children(style, "NumberFormat")
    }
    sheets = []
    for element in _children(book, "Worksheet"):
        is_hidden = any("Hidden" in (e.text or "") for e in _children(element, "Visible"))
        sheet, merged, row = Sheet(attributes(element).get("Name", "Sheet"), is_hidden), [], -1
        for cells in _children(element, "Row"):
            row, column = int(attributes(cells).get("Index", row + 2)) - 1, -1
            for cell in _children(cells, "Cell"):
                tags = attributes(cell)
                column = int(tags.get("Index", column + 2)) - 1
                if (value := _xml_value(cell)) != "":
                    sheet.put(row, column, as_shown(value, formats.get(tags.get("StyleID"), "")))
                    merged.append(((row, column), row + int(tags.get("MergeDown", 0))))
                column += int(tags.get("MergeAcross", 0))
        for first, last_row in merged:
            sheet.fill_down(first, last_row)
        sheets.append(sheet)
    return sheets


def _xml_value(cell: Element) -> Value:
    data = next((child for child in cell if local(child.tag) == "Data"), None)
    if data is None:
        return UNCALCULATED if "Formula" in attributes(cell) else ""
    text = "".join(data.itertext()).strip()
    is_number = attributes(data).get("Type") == "Number"
    return (
        float(text) if is_number and re.fullmatch(r"-?\d+\.?\d*([eE][-+]?\d\d?)?", text) else text
    )


class _HtmlTable:
    def __init__(self, name: str) -> None:
        self.sheet = Sheet(name)
        self.row, self.column = -1, 0
        self.text: list[str] | None = None
        self.spans = (1, 1)
        # By column: the last row that a cell from above still covers, and its text.
        self.covered: dict[int, tuple[int, str]] = {}

    def start_row(self) -> None:
        self.end_cell()
        self.row, self.column = self.row + 1, 0
        self.covered = {c: cover for c, cover in self.covered.items() if cover[0] >= self.row}
        for column, (_, text) in self.covered.items():
            self.sheet.put(self.row, column, text)

    def start_cell(self, tags: dict[str, str | None]) -> None:
        self.end_cell()
        self.row, self.text = max(self.row, 0), []
        self.spans = _span(tags.get("rowspan")), min(_span(tags.get("colspan")), _WIDEST_SPAN)
        while self.column in self.covered:
            self.column += 1

    def end_cell(self) -> None:
        if self.text is None:
            return
        text, self.text = " ".join("".join(self.text).split()), None
        self.sheet.put(self.row, self.column, text)
        rows, columns = self.spans
        for step in range(columns if rows > 1 else 0):
            self.covered[self.column + step] = self.row + rows - 1, "" if step else text
        self.column += columns


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch(r"[0-9]{1,7}", text) else 1


class _HtmlTables(HTMLParser):
    """A sheet for each table, also for one inside another."""

    def __init__(self) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.open: list[_HtmlTable] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.open.append(_HtmlTable(f"Table {len(self.sheets) + 1}"))
            self.sheets.append(self.open[-1].sheet)
        elif self.open and tag == "tr":
            self.open[-1].start_row()
        elif self.open and tag in ("td", "th"):
            self.open[-1].start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag in ("td", "th", "tr", "table"):
            (self.open.pop() if tag == "table" else self.open[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        if self.open and (text := self.open[-1].text) is not None:
            text.append(data)

    def close(self) -> None:
        super().close()
        for table in self.open:
            table.end_cell()
