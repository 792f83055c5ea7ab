import io
import itertools
import random
import zipfile

import openpyxl
import pandas as pd
import pytest

from solver import Cell, Good, InputError, Rack, read_goods
from solver.files import sources
from solver.files.goods_file import totals
from solver.files.to_grids import unpacker
from tests.solver.files.making import xlsx

HEADER = "id,turnover,mass,category\n"


@pytest.fixture
def read(tmp_path):
    def reader(content, orders=None, **options):
        def saved(name, data):
            (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
            return tmp_path / name

        goods = None if content is None else saved("goods.csv", content)
        return read_goods(goods, orders=orders and saved("orders.csv", orders), **options)

    return reader


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            (e, ("Bücher", "教材"))
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
        ),
        ("cp1250", ("Pečivo a cukrářské výrobky", "Mléčné výrobky")),
        ("gbk", ("小说", "教材")),
        ("cp1252", ("Bücher", "Größe")),
        ("cp1252", ("Decoração", "Niños")),
        ("cp1251", ("Художественная литература", "Учебники для школы")),
    ],
)
def test_encodings_separators_and_number_spellings(read, encoding, names):
    spellings = [
        ("1234.5", "0.25"),
        ("1,234.5", ".25"),
        ("1.234,5", "0,25"),
        ("1 234,5", "2,5E-01"),
    ]
    for separator, (large, small), end in itertools.product(
        ",;\t|", spellings, ("\n", "\r\n", "\r")
    ):
        rows = [
            HEADER.strip().split(","),
            ["007", large, "2", names[0]],
            ["8", "3", small, names[1]],
        ]
        text = end.join(separator.join(f'"{c}"' if separator in c else c for c in r) for r in rows)
        expected = [Good("007", 1234.5, 2, names[0]), Good("8", 3, 0.25, names[1])]
        assert read(text.encode(encoding)).goods == expected, text


@pytest.mark.parametrize(
    "header",
    [
        "No.,P,M,K",
        " SKU , Monthly Picks , Gross Weight (kg) , Product Family ",
        "货物编号,周转率,质量/kg,类别",
        "Artikel-Nr.,Umschlagshäufigkeit,Bruttogewicht,Warengruppe",
        "Código,Rotación,Peso (kg),Categoría",
        "Código do produto,Giro,Massa,Família",
        "itemId,pickFrequency,unitWeight,CATEGORY_NAME",
    ],
)
def test_usual_headers(read, header):
    assert read(f"{header}\nA,2,3,x\n").goods == [Good("A", 2, 3, "x")]


@pytest.mark.parametrize(
    ("header", "cell", "kilograms"),
    [
        ("weight_g", "1500", 1.5),
        ("Mass [t]", "0.5", 500),
        ("Weight (lbs)", "100", 45.359237),
        ("重量（千克）", "2", 2),
        ("重量（克）", "2", 0.002),
        ("M (g)", "20", 0.02),
        ("mass", "250 g", 0.25),
        ("weight,weight unit", "2,lb", 0.90718474),
    ],
)
def test_mass_units(read, header, cell, kilograms):
    assert read(f"id,{header}\nA,{cell}\n").goods[0].mass == pytest.approx(kilograms)


def test_a_second_header_line_gives_the_unit_and_a_ruling_is_no_good(read):
    assert read("id,weight\n(text),(g)\n---,---\nA,500\n").goods == [Good("A", None, 0.5)]


def test_lookalike_columns_are_not_taken(read):
    reading = read(
        "sku,Qty,Pcs,Cases per pallet,Pick priority,Length (m),Total weight\nA,9,9,9,9,9,9\n"
    )
    assert reading.goods == [Good("A")]
    assert "No turnover for A: taken as 1." in reading.warnings


def test_titles_gaps_totals_and_notes_are_no_goods(read):
    text = (
        f'Goods received,,,\n\n{HEADER} A , 1 ,10,"Two\nlines"\n,,,\nB,2,#N/A,Toys\n'
        f"Subtotal,3,10,\n{HEADER}C,3,5,toys \nTotal,1,1,Oil\nGrand total,7,16,\n\n"
        "Printed: Monday\n"
    )
    reading = read(text)
    assert reading.goods == [
        Good("A", 1, 10, "Two\nlines"),
        Good("B", 2, None, "Toys"),
        Good("C", 3, 5, "Toys"),
        Good("Total", 1, 1, "Oil"),
    ]
    assert "line 8, 12, 14" in reading.warnings[0]


def test_a_folded_table_on_a_later_sheet(read):
    rows = [
        ["No.", "P", "M", "K", None, "No.", "P", "M", "K"],
        [1, 0.5, 20, 1, None, 3, 0.25, 5, 2],
        [2, 1, 10, 2, None, 4, 0.25, 7, 1],
        [None, 1.5, 30, None, None, None, 0.5, 12, None],
    ]
    book = xlsx(Cover=[["Receipts"]], Goods=rows, Other=[["sku"], ["Z"]])
    assert [(g.id, g.mass, g.category) for g in read(book).goods] == [
        ("1", 20, "1"),
        ("2", 10, "2"),
        ("3", 5, "2"),
        ("4", 7, "1"),
    ]
    assert read(book, sheet="other").goods == [Good("Z")]
    with pytest.raises(InputError, match="no sheet “X”, only “Cover”"):
        read(book, sheet="X")


def test_an_ambiguous_number_is_the_users_choice(read):
    text = "id\tturnover\nA\t1.204\nB\t87\n"
    with pytest.raises(InputError, match=r"Line 2.*“1.204” is ambiguous: 1.204 .* 1204"):
        read(text)
    assert read(text, decimal="comma").goods[0].turnover == 1204
    assert read(text, decimal="point").goods[0].turnover == 1.204
    assert read("id;turnover;mass\nA;1.204;2,5\n").goods[0].turnover == 1204


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "A,1,x,a\nB,-2,1,a\n", r"(?s)Line 2, column “mass” \(C\).*Line 3, column “turn"),
        ("id;mass\nA;1,5\nB;2,5\nC;3.5\n", "Line 4.*does not go with the decimal comma"),
        (HEADER + "A,1,2,5,a\n", "Line 2 has more cells"),
        (HEADER + 'A,1,2,"a\nB,1,2,b\n', "Line 2 has a quotation mark"),
        (HEADER + "A,inf,1e999,a\n", "(?s)not a number.*mass must be"),
        ("id,loads\nA,0\n", "Line 2, column “loads”"),
        ("id,location\nA,1-1-1\nB,1-1-2\nC,1-2\n", "Line 4.*not a location"),
        (
            b"\x03\x04" + random.Random(1).randbytes(3000),
            "If it was saved as a workbook, it is damaged",
        ),
        ("", "empty"),
        (HEADER, "no rows"),
        ("A,1,2,x\nB,2,3,y\n", "No column was recognised"),
        (b"PK\x03\x04broken", "cannot be opened"),
        (bytes(range(256)), "neither a text table|choose another encoding"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_stray_byte_is_refused_in_the_chosen_encoding_and_else_brings_a_warning(read):
    content = "id,category\nA,Größe\nB,Tür".encode() + b"\xe9\n"
    with pytest.raises(InputError, match="Line 3 is not utf-8"):
        read(content, encoding="utf-8")
    assert "If names look wrong" in read(content).warnings[0]


def test_columns_can_be_chosen(read):
    chosen = {"id": "A", "mass": "C", "turnover": "B"}
    assert read("A,1,2\nB,3,4\n", columns=chosen).goods == [Good("A", 1, 2), Good("B", 3, 4)]
    assert read(HEADER + "A,1,2,x\n", columns={"mass": "TURNOVER"}).goods == [
        Good("A", None, 1, "x")
    ]
    assert read(HEADER + "A,1,2,x\n", columns={"category": ""}).goods == [Good("A", 1, 2)]


def test_locations_and_repeated_ids(read):
    reading = read("id,location\nA,3-7-2; 3-7-3\nA,\n")
    assert reading.goods == [
        Good("A", loads=2, locations=(Cell(3, 7, 2), Cell(3, 7, 3))),
        Good("A"),
    ]
    assert (totals(reading.goods)["goods"], totals(reading.goods)["loads"]) == (1, 3)
    assert "each row is another load" in read("id\nA\nA\n").warnings[-1]


@pytest.mark.parametrize("code", ["A1119504", "12-034-07"])
def test_a_foreign_location_code_is_left_unmapped(read, code):
    reading = read(f"id,location\nA,{code}\n", rack=Rack())
    assert reading.goods == [Good("A")]
    assert "left unmapped" in reading.warnings[0]


def test_order_lines_give_turnover(read):
    orders = "id,order_item_id,SKU,Qty\n1,1,a,9\n2,1,A,9\n3,1,17,9\n4,1,Z,9\n"
    assert read(None, orders).goods == [Good("a", 2), Good("17", 1), Good("Z", 1)]
    joined = read("id,mass\nA,1\n017,2\nC,3\n", orders)
    assert [good.turnover for good in joined.goods] == [2, 1, 0]
    assert "1 ordered id not in the SKU table (Z)" in joined.warnings[0]


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="60,000 SKUs or loads; the limit is 50,000"):
        read("id,loads\nA,30000\nB,30000\n")
    far = openpyxl.Workbook()
    far.active["A1"], far.active["XFD1000000"] = "id", 1
    far.save(file := io.BytesIO())
    with pytest.raises(InputError, match="spans 1,000,000 rows"):
        read(file.getvalue())
    monkeypatch.setattr(unpacker, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 3_000_000)
    with pytest.raises(InputError, match="unpacks to 3 MB"):
        unpacker.sheets_of(file.getvalue(), None)
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 1_000_000)
    with pytest.raises(InputError, match="is 2 MB; the limit is 1 MB"):
        read(b"x" * 2_000_000)
    with pytest.raises(InputError, match=r"1,000,001 bytes; the limit is 1,000,000 bytes \(1 MB"):
        read(b"x" * 1_000_001)


def test_unicode_forms_of_a_name_are_one_category(read):
    names = ["Caf\u00e9", "Cafe\u0301", "\uff23af\u00e9", "Cafe"]
    reading = read(HEADER + "".join(f"{n},1,1,{name}\n" for n, name in enumerate(names)))
    assert [good.category for good in reading.goods] == ["Caf\u00e9"] * 3 + ["Cafe"]


def test_dataframes_are_read_like_files():
    goods = pd.DataFrame({"SKU": [417, 418], "Weight (g)": [500, None], "Family": ["x", None]})
    orders = pd.DataFrame({"SKU": ["418", "418", "417"]})
    assert read_goods(goods, orders=orders).goods == [Good("417", 1, 0.5, "x"), Good("418", 2)]
