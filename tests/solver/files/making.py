"""Small files of every format, and short ways to read them."""

import io
import struct
import zipfile

import openpyxl
import xlwt

from solver.files.read_options import ReadOptions
from solver.files.sources import ROLES, Source
from solver.files.to_site.assemble import read_site
from solver.model.declared import specs


def source(content, role=None, name=None, **choices):
    data = content.encode() if isinstance(content, str) else content
    return Source(name or f"{role or 'file'}.csv", data, role=role, **choices)


def attempt(*sources, rack=None, held=None, **given):
    """Files by role, or as sources. Other keywords are options, or choices about every file."""
    options = ReadOptions(**{name: given.pop(name) for name in specs(ReadOptions) if name in given})
    roles = [role for role in ROLES if role in given]
    files = {role: given.pop(role) for role in roles}
    sources = [*sources, *(source(content, role, **given) for role, content in files.items())]
    if held:
        return read_site(sources, options, held.rack, goods=held.goods, bins=held.bins)
    return read_site(sources, options, rack, keep_size=rack is not None)


def site(*sources, **given):
    reading = attempt(*sources, **given)
    if reading.error:
        raise reading.error
    for view in reading.views:
        assert sum(view.account.values()) == view.rows, view
    return reading


def said(reading):
    return "\n".join(reading.warnings)


def question(reading, code):
    return next(one for view in reading.views for one in view.questions if one.code == code)


def answered(asked, **given):
    """The files read again with the question's second answer. The first is the one in force."""
    remedy = asked.remedies[1]
    value = {remedy.field: remedy.value} if remedy.field else remedy.value
    return site(**given, **{"columns" if remedy.field else remedy.setting: value})


def bins_of(reading):
    return {g.id: "; ".join(map(reading.rack.bin_of, g.locations)) for g in reading.goods}


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def xlsx(**sheets):
    return saved(workbook(**sheets))


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xls(cells, formats=None):
    """`cells` and `formats` are by row and column."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Stock")
    for place, value in cells.items():
        number_format = (formats or {}).get(place, "General")
        sheet.write(*place, value, xlwt.easyxf(num_format_str=number_format))
    return saved(book)


def ods(*rows):
    """Each row is its XML, or its cells as text or as XML."""

    def cell(text):
        plain = f'<table:table-cell office:value-type="string"><text:p>{text}</text:p>'
        return text if text.startswith("<") else plain + "</table:table-cell>"

    body = "".join(
        row
        if isinstance(row, str)
        else f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Stock">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<m/>"})


def xlsb(cells):
    """`cells` are text, by row and column."""

    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    book = record(156, bytes(8) + wide("r1") + wide("Stock")) + record(144) + record(157, bytes(26))
    sheet = record(148, bytes(16)) + record(145)
    for (row, column), text in sorted(cells.items()):
        sheet += record(0, struct.pack("<I", row) + bytes(13))
        sheet += record(6, struct.pack("<II", column, 0) + wide(text))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"

    def link(name, target):
        one = f'<Relationship Id="r1" Type="{kind}{name}" Target="{target}"/>'
        return f"<Relationships>{one}</Relationships>"

    return zipped(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def xml_2003(*rows, styles=""):
    """Each row is a list of cells, as text, numbers or XML."""

    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        is_xml = str(value).startswith("<")
        return value if is_xml else f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        row if isinstance(row, str) else f"<Row>{''.join(map(cell, row))}</Row>" for row in rows
    )
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="Stock"><Table>{body}</Table></Worksheet>'
        "</Workbook>"
    )
