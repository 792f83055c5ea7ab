"""What the workbook library leaves out: number formats, formulas without a value, extent."""

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from solver.files.to_grids.sheets import CellDetails, Position, check_extent
from solver.files.to_grids.values import as_shown

_FILLED_CELL = re.compile(rb'\br="([A-Z]{1,3})(\d{1,10})"[^<>/]*>')
_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>/]*)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,10})"')
_STYLE = re.compile(rb'\bs="(\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_RESULT = re.compile(rb"<(?:\w+:)?v>([^<]+)")


def local(name: str) -> str:
    """An XML name without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def xlsx_details(archive: ZipFile) -> dict[str, CellDetails]:
    book = archive.read("xl/workbook.xml")
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), "Relationship")
    paths = {link["Id"]: posixpath.join("/xl", link["Target"]).lstrip("/") for link in links}
    formats = _meaningful_formats(archive)
    is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book))
    return {
        sheet["name"]: _sheet_details(archive.read(path), formats, is_stale)
        for sheet in _elements(book, "sheet")
        if (path := paths.get(sheet["id"])) in archive.namelist()
    }


def _elements(xml: bytes, name: str) -> list[dict[str, str]]:
    return [attributes(e) for e in ElementTree.fromstring(xml).iter() if local(e.tag) == name]


def _adds_meaning(number_format: str) -> bool:
    return as_shown(1.0, number_format) != 1.0


def _meaningful_formats(archive: ZipFile) -> dict[bytes, str]:
    """The formats that add a unit or leading zeros, by style number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    parts = {local(e.tag): e for e in ElementTree.fromstring(archive.read("xl/styles.xml"))}
    codes = {e.get("numFmtId"): e.get("formatCode", "") for e in parts.get("numFmts", ())}
    styles = (codes.get(style.get("numFmtId"), "") for style in parts.get("cellXfs", ()))
    return {b"%d" % n: code for n, code in enumerate(styles) if _adds_meaning(code)}


def _sheet_details(xml: bytes, formats: dict[bytes, str], is_stale: bool) -> CellDetails:
    if places := _FILLED_CELL.findall(xml):
        last_column = max(map(_column, {letters for letters, _ in places}))
        check_extent(max(int(row) for _, row in places), last_column + 1)
    details, zeros, has_results = CellDetails(), [], False
    for head, body in _CELL.findall(xml) if formats or _FORMULA.search(xml) else ():
        if not (reference := _REFERENCE.search(head)):
            continue
        place = int(reference[2]) - 1, _column(reference[1])
        if (style := _STYLE.search(head)) and style[1] in formats:
            details.formats[place] = formats[style[1]]
        if _FORMULA.search(body):
            result = _RESULT.search(body)
            if result is None and b't="str"' not in head:
                details.uncalculated.append(place)
            elif result and result[1] == b"0":
                zeros.append(place)
            else:
                has_results = True
    # Some programs write 0 for every formula, and leave the calculating to Excel.
    details.uncalculated += zeros if is_stale and not has_results else []
    return details


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))) - 1


def ods_details(archive: ZipFile) -> dict[str, CellDetails]:
    found, details, row, width = {}, CellDetails(), 0, 0
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if local(element.tag) == "table":
            found[attributes(element).get("name", "")] = details
            details, row, width = CellDetails(), 0, 0
        elif local(element.tag) == "table-row":
            repeats = int(attributes(element).get("number-rows-repeated", 1))
            for columns, cell, shown in _filled_ods_cells(element):
                width = max(width, columns.stop)
                check_extent(row + repeats, width)
                places = [(r, c) for r in range(row, row + repeats) for c in columns]
                _add_ods_cells(details, places, cell, shown)
            row += repeats
            element.clear()
    return found


def _filled_ods_cells(row: Element) -> Iterator[tuple[range, dict[str, str], str]]:
    columns = range(0)
    for element in row:
        cell = attributes(element)
        columns = range(columns.stop, columns.stop + int(cell.get("number-columns-repeated", 1)))
        if len(element) or cell.keys() & {"value-type", "value", "formula"}:
            yield columns, cell, "".join(element.itertext()).strip()


def _add_ods_cells(
    details: CellDetails, places: list[Position], cell: dict[str, str], shown: str
) -> None:
    if "formula" in cell and "value-type" not in cell and not shown:
        details.uncalculated += places
    if "number-rows-spanned" in cell:
        details.merged += [(p, p[0] + int(cell["number-rows-spanned"]) - 1) for p in places]
    if cell.get("value-type") == "float":
        # The file keeps the text as it is shown, from which the format is inferred.
        if unit := re.search(r"\d\s*([^\W\d_]+)\.?$", shown):
            details.formats |= dict.fromkeys(places, f'0 "{unit[1]}"')
        elif re.fullmatch(r"0[\d-]+", shown):
            details.formats |= dict.fromkeys(places, re.sub(r"\d", "0", shown))


def xls_details(data: bytes) -> dict[str, CellDetails]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO()
        )
    except Exception:  # The other library reads some files that this one refuses.
        return {}
    codes = {key: one.format_str or "" for key, one in book.format_map.items()}
    styles = (codes.get(style.format_key, "") for style in book.xf_list)
    formats = {n: code for n, code in enumerate(styles) if _adds_meaning(code)}
    return {
        sheet.name: CellDetails(
            {
                (row, column): formats[style]
                for row in range(sheet.nrows)
                for column in range(sheet.ncols)
                if (style := sheet.cell_xf_index(row, column)) in formats
            }
        )
        for sheet in (book.sheets() if formats else ())
    }
