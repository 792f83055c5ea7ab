import datetime
import io
import struct
import time
import weakref
from types import SimpleNamespace

import pytest
import xlsxwriter

from solver import Good, InputError
from solver.files.to_grids import delimited, unpacker
from solver.files.to_grids.formats import grids_of
from solver.model import expiring
from tests.solver.files.making import (
    attempt,
    bins_of,
    ods,
    said,
    saved,
    site,
    workbook,
    xls,
    xlsb,
    xlsx,
    xml_2003,
)

POUND = 0.45359237


def xlsx_in_pounds():
    book = workbook(Stock=[["sku", "picks", "weight"], [417, 3, 200]])
    for cell, shown in {"A2": "00000", "B2": '0 "picks"', "C2": '#,##0.0\\ "lb";[Red]-0'}.items():
        book.active[cell].number_format = shown
    return saved(book)


def ods_number(value, shown):
    return (
        f'<table:table-cell office:value-type="float" office:value="{value}">'
        f"<text:p>{shown}</text:p></table:table-cell>"
    )


@pytest.mark.parametrize(
    "make",
    [
        xlsx_in_pounds,
        lambda: xls(
            {(0, 0): "sku", (0, 1): "picks", (0, 2): "weight", (1, 0): 417, (1, 1): 3, (1, 2): 200},
            {(1, 0): "00000", (1, 2): '0" lbs"'},
        ),
        lambda: ods(
            ["sku", "picks", "weight"], [ods_number(417, "00417"), "3", ods_number(200, "200 lb")]
        ),
        lambda: xml_2003(
            ["sku", "picks", "weight"],
            ["00417", 3, '<Cell ss:StyleID="p"><Data ss:Type="Number">200</Data></Cell>'],
            styles='<Style ss:ID="p"><NumberFormat ss:Format="0\\ &quot;lbs&quot;"/></Style>',
        ),
    ],
    ids=["xlsx", "xls", "ods", "xml"],
)
def test_a_format_that_shows_a_unit_or_zeros_counts(make):
    assert site(goods=make()).goods == [Good("00417", 3, round(200 * POUND, 9))]


def test_formulas_that_were_never_calculated_are_refused():
    without_values = xlsx(Stock=[["sku", "weight", "note"], ["A", "=6*7", "=1"], ["B", 5]])
    with pytest.raises(
        InputError, match=r"^[^\n]*Line 2, column “weight” \(B\).*never calc[^\n]*$"
    ):
        site(goods=without_values)

    def written(result):
        with xlsxwriter.Workbook(file := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["sku", "weight"])
            sheet.write_column(1, 0, ["A", "B"])
            sheet.write_formula(1, 1, "=6*7", None, result)
            sheet.write_formula(2, 1, "=1-1", None, 0)
        return file.getvalue()

    with pytest.raises(InputError, match="never calculated"):
        site(goods=written(0))
    assert [good.mass for good in site(goods=written(42)).goods] == [42, 0]


def test_an_uncalculated_totals_row_is_only_left_out():
    rows = [["sku", "weight"], ["A", 4], ["B", 5], [None, "=SUM(B2:B3)"]]
    assert [good.id for good in site(goods=xlsx(Stock=rows)).goods] == ["A", "B"]


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_read_only_by_name(state):
    book = workbook(Old=[["sku", "picks", "weight"], ["OLD", 1, 1]], Now=[["sku"], ["NEW"]])
    book["Old"].sheet_state, book.active = state, 1
    data = saved(book)
    assert [good.id for good in site(goods=data).goods] == ["NEW"]
    assert [good.id for good in site(goods=data, sheet="Old").goods] == ["OLD"]


def test_each_role_finds_its_own_sheet():
    data = xlsx(
        Sheet1=[["Order", "SKU", "Qty"], [1, "A", 1], [2, "A", 1], [2, "B", 5]],
        Sheet2=[["Bin", "Max weight"], ["1-1-1", 500], ["1-2-1", 500], ["2-1-1", 90]],
        Sheet3=[["SKU", "Weight"], ["A", 10], ["B", 20]],
    )
    reading = site(goods=data, bins=data, orders=data)
    assert [view.sheet for view in reading.views] == ["Sheet3", "Sheet2", "Sheet1"]
    assert reading.goods == [Good("A", 2, 10), Good("B", 1, 20)]
    assert site(goods=data).views[0].other_roles == {"Sheet1": "orders", "Sheet2": "bins"}


def merged_xlsx():
    book = workbook(Stock=[["group", "sku"], ["Oil", "A"], [None, "B"], [None, "C"]])
    book.active.merge_cells("A2:A3")
    return saved(book)


@pytest.mark.parametrize(
    "make",
    [
        merged_xlsx,
        lambda: "<table><tr><th>group<th>sku<tr><td rowspan=2>Oil<td>A<tr><td>B<tr><td><td>C",
        lambda: xml_2003(
            ["group", "sku"],
            ['<Cell ss:MergeDown="1"><Data ss:Type="String">Oil</Data></Cell>', "A"],
            ['<Cell ss:Index="2"><Data ss:Type="String">B</Data></Cell>'],
            ["<Cell/>", "C"],
        ),
        lambda: ods(
            ["group", "sku"],
            [
                '<table:table-cell table:number-rows-spanned="2" office:value-type="string">'
                "<text:p>Oil</text:p></table:table-cell>",
                "A",
            ],
            ["<table:covered-table-cell/>", "B"],
            ["<table:table-cell/>", "C"],
        ),
    ],
    ids=["xlsx", "html", "xml", "ods"],
)
def test_a_merged_cell_speaks_for_its_rows_and_no_others(make):
    assert [(g.id, g.category) for g in site(goods=make()).goods] == [
        ("A", "Oil"),
        ("B", "Oil"),
        ("C", ""),
    ]


PAGE = (
    '<html><head><meta charset="windows-1252"></head><body><table><tr><td>Report</table>'
    "<TABLE><tr><td colspan=2>Lager Süd<tr><th>Artikel<th>Gewicht<br>(g)"
    "<tr><td><b>R&amp;D</b>&nbsp;<td>1.500,5<tr><td>Tür<td>20</TABLE></body></html>"
)


@pytest.mark.parametrize(
    "data",
    [
        PAGE.encode("cp1252"),
        PAGE.encode("utf-16"),
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="x"\r\n\r\n--x\r\n'
        b"Content-Type: text/html\r\n\r\n" + PAGE.encode("cp1252") + b"\r\n--x--\r\n",
    ],
    ids=["cp1252", "utf-16", "mhtml"],
)
def test_html_saved_as_xls(data):
    assert site(goods=data).goods == [Good("R&D", None, 1.5005), Good("Tür", None, 0.02)]


@pytest.mark.parametrize("cell", [datetime.date(2004, 2, 5), "05.02.2004", "2/5/2004", "5-Feb-04"])
def test_a_location_that_excel_made_a_date_is_named(cell):
    rows = [["sku", "bin"], ["A", "1-1-1"], ["B", cell], ["C", "1-2-1"]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    data = xlsx(Stock=rows) if isinstance(cell, datetime.date) else text
    for pattern in ("", "auto", "{column}-{row}-{level}"):
        (fault,) = attempt(goods=data, bin_pattern=pattern).error.faults
        assert "Line 3, column “bin” (B)" in fault.message
        assert "is a date" in fault.message


def test_codes_that_only_look_like_dates_are_read_under_their_pattern():
    reading = site(
        goods="sku,bin\nA,2001-01-01\nB,2002-02-02", bin_pattern="{column}-{row}-{level}"
    )
    assert bins_of(reading) == {"A": "2001-01-01", "B": "2002-02-02"}


def far_xls():
    # No writer makes a column beyond 256, so the last cell's record is changed afterwards.
    data = xls({(0, 0): "sku", (1, 0): "A", (65_000, 201): 7.123456789})
    return data.replace(struct.pack("<HH", 65_000, 201), struct.pack("<HH", 65_000, 60_000))


def far_xlsx():
    book = workbook(Stock=[["sku"], ["A"]])
    book.active["CZ1000000"] = "x"
    return saved(book)


@pytest.mark.parametrize(
    "make",
    [
        far_xlsx,
        far_xls,
        lambda: xlsb({(0, 0): "sku", (1, 0): "A", (1_000_000, 16_000): "x"}),
        lambda: xlsb({(0, 0): "sku", (1, 0): "A", (1_000_000, 31): "x"}),
        lambda: ods(
            ["sku"],
            '<table:table-row table:number-rows-repeated="900000">'
            "<table:table-cell/></table:table-row>",
            ['<table:table-cell table:number-columns-repeated="500"/>', "x"],
        ),
        lambda: xml_2003(
            ["sku"],
            '<Row ss:Index="900000"><Cell ss:Index="900">'
            '<Data ss:Type="String">x</Data></Cell></Row>',
        ),
        lambda: "<table>" + "<tr>" * 40_000 + "<td colspan=999><td>x",
        lambda: "sku" + "," * 9_000 + "\n" + "A\n" * 30_000,
    ],
    ids=["xlsx", "xls", "xlsb-huge", "xlsb", "ods", "xml", "html", "csv"],
)
def test_a_far_value_is_refused_in_every_format(make):
    with pytest.raises(
        InputError, match="cannot be opened" if make is far_xls else "stray values far"
    ):
        site(goods=make())


def test_a_binary_workbook_and_a_stray_value_within_the_limit_are_read():
    reading = site(goods=xlsb({(0, 0): "sku", (0, 1): "mass", (1, 0): "A", (1, 1): "2"}))
    assert reading.goods == [Good("A", None, 2)]
    reading = site(goods=xls({(0, 0): "sku", (0, 1): "mass", (1, 0): "A", (60_000, 1): "Note: x"}))
    assert reading.goods == [Good("A")]
    assert "line 60001" in said(reading)


@pytest.mark.parametrize(
    "oddity", ["", 'X,"a, ""b""",3\r\n', "\n", 'X,"a\nb",3\n', "X,a,3,\n", " X \t, a ,3\n", "X\r"]
)
def test_the_quick_reader_of_long_files_agrees_with_the_careful_one(oddity, monkeypatch):
    rows = "".join(f"S{n},tools,{n}\n" for n in range(4000))
    text = f"Stock list\n\nsku,category,mass\n{rows}{oddity}Z,tools,heavy"
    quickly = [attempt(goods=text[:-5] + end) for end in ("heavy", "1")]
    monkeypatch.setattr(delimited, "_parse_quickly", lambda *_: None)
    carefully = [attempt(goods=text[:-5] + end) for end in ("heavy", "1")]
    assert str(quickly[0].error) == str(carefully[0].error)
    assert quickly[1].goods == carefully[1].goods
    assert len(quickly[1].goods) > 4000


def test_an_impossible_date_matters_only_in_a_column_that_is_used():
    book = workbook(Stock=[["sku", "weight", "seen"], ["A", 5, 3e14], ["B", 6, 46105]])
    book["Stock"]["C2"].number_format = book["Stock"]["C3"].number_format = "yyyy-mm-dd"
    reading = site(goods=saved(book))
    assert reading.goods == [Good("A", None, 5), Good("B", None, 6)]
    assert [row[2] for row in reading.views[0].sample] == ["300000000000000", "2026-03-24"]


def test_the_memory_of_the_opening_process_is_watched_from_outside(monkeypatch):
    """The child keeps its own limit of 3 GB, so only the watch can stop it here."""
    monkeypatch.setattr(unpacker, "MOST_MEMORY", 1_000_000)
    page = "<table><tr><td>sku" + "<tr><td>A" * 40_000
    with pytest.raises(InputError, match="more cells than fit in memory"):
        site(goods=page)


def test_a_parsed_workbook_expires_without_another_being_read(monkeypatch):
    data = xlsx(Stock=[["sku"], ["kept for ten minutes"]])
    still_held = weakref.ref(grids_of(data, None, len)[0])
    assert grids_of(data, None, len)[0] is still_held()
    later = time.monotonic() + expiring.CACHE_SECONDS + 1
    with monkeypatch.context() as patch:
        patch.setattr(expiring, "time", SimpleNamespace(monotonic=lambda: later))
        expiring.forget_expired()
    assert still_held() is None
