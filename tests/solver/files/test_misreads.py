"""Tables that are easily read wrongly: units, pieces, totals, and columns that mislead."""

import pytest

from solver import Cell, Good, InputError
from solver.files.goods_file import totals
from tests.solver.files.making import attempt, said, site


def masses(reading):
    return [good.mass for good in reading.goods for _ in range(good.loads)]


@pytest.mark.parametrize(
    ("table", "chosen", "kilograms"),
    [
        ("Unit Wt,Unit Wt UOM,Pallet Wt,Pallet Wt UOM\n500,G,300,KG", {}, 300),
        ("Weight UOM (Case),Weight UOM (Pallet),Weight (Case),Weight (Pallet)\nG,T,5,2", {}, 2000),
        ("Weight (Each),Weight UOM (Each),Weight (Pallet)\n500,G,300", {}, 300),
        ("Net weight,WUn,Gross weight,WUn\n500,G,2,T", {}, 2000),
        ("Net weight,WUn,Gross weight,WUn\n500,G,2,T", {"mass": "Net weight"}, 0.5),
        ("Gross weight,Net weight,Weight unit\n500,400,G", {"mass": "Net weight"}, 0.4),
        ("Net weight,Weight unit,Pallet weight (kg)\n500,G,300", {}, 300),
        ("Weight,UOM\n3,t", {}, 3000),
        ("Weight,UOM\n3,EA", {}, 3),
        ("Weight,Measured in\n3,t", {}, 3000),
        ("Weight,x,y\n3,g,t", {"mass_unit": "y"}, 3000),
        ("Weight,Weight unit\n3,t", {"mass_unit": ""}, 3),
        ("Bin,Total weight\n1-1-1,640", {}, 640),
        ('"Вес, г"\n1500', {}, 1.5),
    ],
)
def test_a_mass_takes_the_unit_that_belongs_to_it(table, chosen, kilograms):
    header, row = table.split("\n")
    assert masses(site(goods=f"Item,{header}\nA,{row}", columns=chosen)) == [kilograms]


def test_a_word_among_heights_is_a_blank_unless_the_column_was_chosen():
    table = "sku,height\nA,1.5\nB,tall\nC,1.2\nD,0.9"
    reading = site(goods=table)
    assert [good.height for good in reading.goods] == [1.5, None, 1.2, 0.9]
    assert "“tall” is not a number. No height is taken from line 3." in said(reading)
    with pytest.raises(InputError, match="Line 3"):
        site(goods=table, columns={"height": "height"})


def test_the_unit_can_be_chosen():
    assert masses(site(goods="sku,weight\nA,2\nB,3 kg", mass_unit="t")) == [2000, 3]
    assert "is read in g, as chosen" in said(site(goods="sku,weight (kg)\nA,2", mass_unit="g"))
    assert "without a unit" in said(site(goods="sku,weight\nA,2\nB,3 lb"))
    (fault,) = attempt(goods="sku,weight,weight unit\nA,2,stone").views[0].faults
    assert fault.field == "mass_unit"


@pytest.mark.parametrize(
    ("header", "cell", "metres"),
    [
        ("Height", "1.8", 1.8),
        ("Höhe (mm)", "950", 0.95),
        ("height_in", "50", 1.27),
        ("Height", "180", 1.8),
        ("Height", "1800", 1.8),
        ("Height,Height UOM", "9,cm", 0.09),
    ],
)
def test_heights(header, cell, metres):
    reading = site(goods=f"sku,{header}\nA,{cell}")
    assert reading.goods[0].height == metres
    assert ("without a unit" in said(reading)) == (cell in ("180", "1800"))


def test_pieces_are_split_into_pallets():
    reading = site(
        goods="sku,picks,qty,pcs per pallet,weight each (g)\nA,6,250,100,500\nB,1,80,40,"
    )
    assert masses(reading) == [50, 50, 25, None, None]
    assert [good.turnover for good in reading.goods] == [2, 2, 2, 0.5, 0.5]
    assert reading.views[0].account == {"to place": 2}


def test_a_row_that_says_how_it_is_packed_is_multiplied_but_not_split():
    reading = site(
        goods="sku,bin,lpn,pallets,qty,units per pallet,unit weight\n"
        "A,1-1-1,,,90,40,2\nB,,P1,,90,40,2\nC,,,2,90,40,2\nD,1-1-2; 1-1-3,,,90,40,2"
    )
    assert masses(reading) == [180, 180, 90, 90, 90, 90]


def test_an_item_master_gives_the_piece_and_the_pallet():
    reading = site(
        goods="sku,qty\nA,70\nB,3",
        stock="sku,bin,on hand\na,1-1-1,10",
        items="sku,unit weight,units per pallet\nA,5,50\nB,7,",
    )
    assert masses(reading) == [250, 100, 21, 50]


@pytest.mark.parametrize(
    ("files", "advice"),
    [
        ({"goods": "sku,qty,weight\nA,40,25"}, "--column piece_mass=weight"),
        ({"goods": "sku,qty\nA,40", "items": "sku,weight\nA,25"}, "items_piece_mass=weight"),
        ({"goods": "sku,unit weight\nA,25"}, "no quantity is given"),
        ({"goods": "sku\nA", "items": "sku,unit weight\nA,25"}, "no quantity is known for A"),
        ({"goods": "sku,qty\nA,40"}, "--column loads=qty"),
        ({"goods": "sku,Pallet Qty\nA,4"}, '--column "loads=Pallet Qty"'),
        ({"goods": "sku,Pallet\nA,2\nB,2"}, "--column loads=Pallet"),
        ({"goods": "sku,Cells reserved\nA,4"}, "loads=Cells reserved"),
        ({"goods": "sku,Pieces,Cases per pallet\nA,400,20"}, "loads=Pieces"),
        ({"goods": "sku,Where\nA,B-04-2\nB,C-11-1"}, "--column location=Where"),
        ({"goods": "sku,Aisle,Shelf\nA,1,2\nB,1,2"}, "“Aisle”, “Shelf” may say where"),
        ({"goods": "sku,height\nA,tall"}, "“height” is not used"),
        ({"stock": "sku\nA"}, "--column stock_location=HEADER"),
        ({"goods": "order,sku\n1,A\n2,A"}, "--orders"),
    ],
)
def test_a_doubtful_column_is_never_passed_over_silently(files, advice):
    reading = site(**files)
    assert advice in said(reading)
    assert totals(reading.goods)["loads"] == reading.views[0].rows


def test_too_many_pallets_are_refused_before_they_are_made():
    with pytest.raises(InputError, match="1,000,000,000 SKUs or loads"):
        site(goods="sku,qty,units per pallet\nA,1000000000,1")


def test_a_bad_quantity_matters_only_where_it_is_multiplied():
    assert len(site(goods="sku\tqty\nA\t1,200\nB\t5 EA\nC\tsome").goods) == 3
    with pytest.raises(InputError, match="“1,200” is ambiguous"):
        site(goods="sku\tqty\tunit weight\nA\t1,200\t2")


@pytest.mark.parametrize(
    "header",
    [
        "Артикул;Оборачиваемость;Вес, кг;Группа;Ячейка;Количество",
        "Code article;Nb de prélèvements;Poids brut (kg);Famille;Emplacement;Qté",
        "MATNR;Picks;MGEWI;MATKL;LGPLA;VERME",
        "Material;Hits;Gross Weight;Material Group;Storage Bin;Total Stock",
        "item_nbr;pick_freq;load_wt;item_group;dsp_locn;on_hand_qty",
        "Materialnummer;Zugriffe;Gewicht;Warengruppe;Lagerplatz;Bestand",
        "物料编码;出库次数;重量;类别;库位编码;库存数量",
        "Cód. Item;Giro;Peso;Grupo;Locação;Estoque",
        "商品コード;出庫回数;重量(kg);カテゴリ;ロケーション番号;在庫数",
        "품목코드;출고횟수;중량;대분류;로케이션;현재고",
        "Mã hàng;Số lần xuất;Trọng lượng (kg);Nhóm hàng;Vị trí;Số lượng tồn",
        "Codice articolo;Prelievi;Peso lordo;Famiglia;Ubicazione;Giacenza",
        "Artikelcode;Pickfrequentie;Gewicht;Artikelgroep;Locatie;Voorraad",
        "Indeks;Liczba pobrań;Waga;Grupa towarowa;Lokalizacja;Ilość",
        "STOK KODU;Devir Hızı;AĞIRLIK;Ürün Grubu;Raf Adresi;MİKTAR",
        "Kode Barang;Frekuensi;Berat (kg);Kategori;Lokasi;Jumlah",
        "ID;Outbound number;Pal grossweight;Family;Bin;Total On Hand",
    ],
)
def test_headers_of_stock_exports(header):
    reading = site(goods=f"{header}\nA;2;3;x;1-2-3;5\nB;1;1;x;1-1-1;0")
    assert reading.goods == [Good("A", 2, 3, "x", 1, (Cell(1, 2, 3),))]


def test_values_decide_between_rival_columns():
    text = "Item,Material,Storage Location,Storage Bin\n10,7001,0001,1-1-1\n20,7002,0001,1-1-2"
    assert site(goods=text).views[0].columns == {"id": "Material", "location": "Storage Bin"}
    assert site(goods="Item ID,SKU\n1,\n2,\n3,X").views[0].columns == {"id": "Item ID"}
    assert site(orders="id,product\n1,A\n2,A").goods == [Good("A", 2)]
    titled = "Date:,2026-03-04,Zone:,North\nsku,note,x,y\nA,,,1\n"
    assert site(goods=titled).goods == [Good("A")]


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("sku,lot,free\nA,x,4\nB,y,5\n,,9", "AB"),
        ("sku,picks,weight\nA,4,10\nB,5,20\n,9,15", "AB"),
        ("sku,picks,group\nA,4,x\nB,5,x\n,9,x\nC,1,y\n,1,y\n,10,", "ABC"),
        ("site,sku,qty\nNorth,,9\nNorth,A,4\nNorth,B,5\nSouth,,2\nSouth,C,2\nВсего,,11", "ABC"),
        ("sku,qty\nA,4\nB,5\nSous-total,9\nC,1\nИтого,10", "ABC"),
        ("sku,picks,weight,sku,picks,weight\nA,1,10,C,3,30\nB,2,20,D,4,40\n,,30,,,70", "ABCD"),
        ("sku,picks,weight,sku,picks,weight\nA,1,10,C,3,30\nB,2,20,D,4,40\n,10,100,,,", "ABCD"),
        ("sku,picks,weight,sku,picks,weight\nA,1,10,C,3,30\nB,2,20,,,\n,,,,6,60", "ABC"),
        ("sku,picks,weight,sku,picks,weight\nA,1,10,C,3,30\nB,2,20,,,\n,3,30,,3,30", "ABC"),
        (
            "sku,picks,weight,sku,picks,weight\nA,1,10,C,3,30\nB,2,20,D,4,5\nTotal,3,30,,7,35",
            "ABCD",
        ),
        ("sku,picks\nA,1\n,7\nB,2\n,10", "AlB"),
        ("sku,picks\nA,0\nB,0\n,0", "ABl"),
        ("sku,picks\nA,4\n,4", "Al"),
        ("sku,picks,group\nA,1,x\nB,2,x\n,3,y", "ABl"),
        ("sku,bin,qty\nA,1-1-1,1\nB,1-1-2,2\n,1-1-3,3", "ABl"),
        ("name,sku,picks\nPen,,3\nInk,A,1\nPad,B,2", "lAB"),
    ],
)
def test_totals_are_told_from_goods_without_an_id(text, ids):
    """A good without an id is named "line …"."""
    assert "".join(good.id[0] for good in site(goods=text).goods) == ids


def test_categories_that_differ_in_closing_punctuation_get_a_warning():
    reading = site(goods="sku,group\nA,Tools\nB,tools.\nC,C\nD,C++\nE,Oil (raw)\nF,Oil (raw")
    assert totals(reading.goods)["categories"] == 6
    assert "stay apart: “Tools” and “tools.”." in said(reading)


def test_what_other_systems_do_to_text():
    joined = site(goods="sku\0\0\nTu\u0308r\0", orders="sku\nT\u00fcr")
    assert joined.goods == [Good("T\u00fcr", 1)]
    assert site(goods="Артикул;Вес\nВедро;2".encode("cp1251")).goods == [Good("Ведро", None, 2)]
    assert "choose another encoding" in said(site(goods="sku\n가방".encode("cp949")))


def test_a_blank_turnover_can_be_zero():
    text = "sku,picks\nA,4\nB,"
    assert "--blank-turnover zero" in said(site(goods=text))
    assert [good.turnover for good in site(goods=text, blank_turnover="zero").goods] == [4, 0]


def test_rows_can_be_filtered_on_any_column():
    text = "sku,plant\nA,North\nB,South\nC,north"
    reading = site(goods=text, where={"Plant": ["NORTH"]})
    assert [good.id for good in reading.goods] == ["A", "C"]
    assert reading.views[0].values["plant"] == {"North": 1, "South": 1, "north": 1}
    (fault,) = attempt(goods=text, where={"plant": ["East"]}).error.faults
    assert fault.field == "where"
    assert "holds “North”, “South”" in fault.message


@pytest.mark.parametrize(
    ("text", "loads"),
    [
        ("sku,pallets,total weight\nA,4,2000", [(4, 500)]),
        ("sku,bin,total weight\nA,1-1-1;1-2-1,900", [(2, 450)]),
        ("sku,bin,qty,units per pallet,total weight\nA,,50,40,100", [(1, 80), (1, 20)]),
        ("sku,qty,uom\nA,4,PAL\nB,7,EA", [(4, None), (1, None)]),
    ],
)
def test_a_row_of_several_loads(text, loads):
    assert [(good.loads, good.mass) for good in site(goods=text).goods] == loads


@pytest.mark.parametrize(
    ("ending", "ids"),
    [
        ("|*|||PC|5|", "AB"),
        ("|**|||PC|9|", "AB"),
        ("|*|C|1-3-1|PC|9|", "ABC"),
        ("2 rows selected.", "AB"),
        ("Seite 1", "AB"),
    ],
)
def test_the_end_of_a_printed_list(ending, ids):
    text = "||Material|Bin|BUn|Qty|\n||A|1-1-1|PC|4|\n||B|1-2-1|PC|1|\n"
    assert "".join(good.id for good in site(stock=text + ending).goods) == ids


def test_ids_that_a_script_made_floats_still_match():
    assert site(goods="sku\n4711.0", orders="sku\n4711\n4711").goods[0].turnover == 2
