"""What headers mean, and headers of two lines."""

import pytest

from solver import Cell, Good
from solver.files.to_frames.headers import field_of
from tests.solver.files.making import site, xlsx

HEADERS = {
    "id": "Art. No|Código do item|No. de parte|Kode Brg|Nr towaru|Clave producto|"
    "ITEM_NUM|Prod. No.|Artikelcode|Produktnummer|Numéro article|Код материала|货品编码",
    "location": "Stor. Bin|Rack Location|Cell No|Lagerplatznummer|Ячейка хранения|库位代码|儲位",
    "quantity": "Current Stock|Units on hand|Verf. Bestand|Stock réel|Общий запас|可用库存",
    "per_pallet": "Pcs/Plt|Bags per pallet|Stück/Pal.|Qté/palette|Кол-во в паллете|单托数量",
    "loads": "Number of cells|Pallets on hand|Anz. Paletten|Nbre de palettes|Число паллет",
    "pallet": "Pallet Nr|HU No|Palette-Nr|N° de palette|№ паллеты|托盘编码",
    "piece_mass": "Weight/Unit|kg per piece|Gewicht/Stk|Poids colis|Вес 1 шт|每件重量",
    "mass_limit": "Rated load|Zul. Gewicht|Max. Last|Charge admissible|Макс. нагрузка|额定载荷",
    "level": "Bin Level|Shelf No|Regalebene|Номер яруса|层数",
    "zone": "Location Zone|Temperaturzone|Zone de stockage|Зона хранения|所属库区",
    "blocked": "Putaway Blocked|Lock code|Sperrgrund|Blocage|Заблокировано|是否锁定",
    "aisle": "Dãy|Corsia|Koridor|Lorong|通路|통로|Alejka",
    "": "Cases/Layer|Price per pallet|Layers per pallet|"
    "Time zone|Max qty|Postcode|Valid|Mat|Container ID",
}


@pytest.mark.parametrize("field", HEADERS)
def test_headers_are_known_by_their_parts(field):
    headers = HEADERS[field].split("|")
    assert {header: field_of(header) for header in headers} == dict.fromkeys(headers, field)


def test_a_vague_header_counts_only_if_its_values_suit_it():
    reading = site(
        goods="Item,Ref No,Verbrauch,Address,Pallet,Seen\nA,7,hoch,12 Main St,IND,2026-03-14"
    )
    assert (reading.goods, reading.file_warnings) == ([Good("A")], [])


@pytest.mark.parametrize(
    "lines",
    [
        [["SKU", "Address", None, None, "Weight"], [None, "Aisle", "Bay", "Level", None]],
        [["SKU", "Address", None, None, "Weight"], ["SKU", "Aisle", "Bay", "Level", "Weight"]],
        [["Item", "Location", None, None, None], ["SKU", "Aisle", "Bay", "Level", "Weight"]],
        [["Артикул", "Адрес", None, None, "Вес"], [None, "Ряд", "Секция", "Ярус", None]],
    ],
)
def test_one_name_over_several(lines):
    reading = site(stock=xlsx(Stock=[*lines, ["A", 1, 2, 3, 40]]))
    assert reading.goods == [Good("A", None, 40, "", 1, (Cell(1, 2, 3),))]


@pytest.mark.parametrize("header", ["sku,Nettogewicht,Bruttogewicht", "sku,Weight,\n,net,gross"])
def test_a_rack_carries_the_gross_weight(header):
    assert site(goods=f"{header}\nA,10,12").goods[0].mass == 12


def test_a_title_names_no_column():
    reading = site(goods="Inventory,,\n,sku,bin\n0,A,1-1-1\n1,B,1-2-1")
    assert reading.views[0].columns == {"id": "sku", "location": "bin"}
