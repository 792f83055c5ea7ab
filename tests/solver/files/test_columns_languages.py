"""A stock export and a log in every language that the vocabulary has."""

import pytest

from solver import Cell, Good
from tests.solver.files.making import site, source

# SKU, turnover, mass, category, bin and quantity; then the label of the totals row.
STOCK = {
    "Japanese": ("商品コード,出庫回数,パレット重量,商品分類,棚番,在庫数", "合計"),
    "Korean": ("품목코드,출고횟수,팔레트중량,상품분류,로케이션,재고수량", "합계"),
    "Vietnamese": ("Mã hàng,Số lần xuất,Trọng lượng,Nhóm hàng,Vị trí,Số lượng", "Tổng cộng"),
    "Italian": ("Codice articolo,Prelievi,Peso lordo,Famiglia,Ubicazione,Giacenza", "Totale"),
    "Dutch": ("Artikelcode,Aantal picks,Palletgewicht,Artikelgroep,Locatie,Voorraad", "Totaal"),
    "Polish": ("Indeks,Liczba pobrań,Waga palety,Grupa towarowa,Lokalizacja,Ilość", "Razem"),
    "Turkish": ("STOK KODU,ÇIKIŞ SAYISI,AĞIRLIK,ÜRÜN GRUBU,RAF ADRESİ,MİKTAR", "TOPLAM"),
    "Indonesian": ("Kode Barang,Frekuensi,Berat Palet,Kelompok,Lokasi Rak,Jumlah Stok", "Jumlah"),
    "Chinese": ("物料编码,出库次数,托盘重量,类别,库位,库存数量", "总计"),
    "German": ("Artikelnr.,Zugriffe,Gewicht,Warengruppe,Lagerplatz,Bestand", "Summe"),
    "French": ("Code article,Prélèvements,Poids,Famille,Emplacement,Quantité", "Total général"),
    "Spanish": ("Código de artículo,Rotación,Peso,Familia,Ubicación,Cant.", "Totales"),
    "Portuguese": ("Código do item,Giro,Peso,Grupo,Endereço,Saldo atual", "Total geral"),
    "Russian": ("Артикул,Отборы,Вес,Группа,Ячейка,Остаток", "Итого"),
}
# Date, SKU and direction; then the words for in and out.
LOGS = {
    "Japanese": ("日付,品番,入出庫区分", "入庫", "出庫"),
    "Korean": ("일자,품번,입출고구분", "입고", "출고"),
    "Vietnamese": ("Ngày,Mã hàng,Loại phiếu", "Nhập kho", "Xuất kho"),
    "Italian": ("Data,Articolo,Causale", "Carico", "Scarico"),
    "Dutch": ("Datum,Artikelcode,Mutatiesoort", "Inslag", "Uitslag"),
    "Polish": ("Data,Indeks,Typ dokumentu", "Przyjęcie", "Wydanie"),
    "Turkish": ("Tarih,Stok Kodu,Hareket Türü", "GİRİŞ", "ÇIKIŞ"),
    "Indonesian": ("Tanggal,Kode Barang,Jenis Transaksi", "Masuk", "Keluar"),
    "Chinese": ("日期,物料编码,业务类型", "入库", "出库"),
    "German": ("Datum,Artikel,Bewegungsart", "Zugang", "Abgang"),
    "French": ("Date,Code article,Sens", "Entrée", "Sortie"),
    "Spanish": ("Fecha,Artículo,Movimiento", "Entrada", "Salida"),
    "Portuguese": ("Data,Produto,Movimentação", "Entrada", "Saída"),
    "Russian": ("Дата,Артикул,Вид движения", "Приход", "Расход"),
}


@pytest.mark.parametrize("language", STOCK)
def test_a_stock_export(language):
    header, total = STOCK[language]
    # The totals do not add up, so only the word can mark the row.
    reading = site(source(f"{header}\nT1,9,300,x,1-1-1,5\nR2,4,200,y,2-3-1,7\n{total},1,1,,,1"))
    assert reading.views[0].role == "stock"
    assert reading.goods == [
        Good("T1", 9, 300, "x", 1, (Cell(1, 1, 1),)),
        Good("R2", 4, 200, "y", 1, (Cell(2, 3, 1),)),
    ]
    assert reading.views[0].columns["quantity"] == header.split(",")[-1]


@pytest.mark.parametrize("language", LOGS)
def test_a_log(language):
    header, put_away, retrieval = LOGS[language]
    rows = [("T1", put_away), ("R2", put_away), ("T1", retrieval), ("T1", retrieval)]
    lines = [f"2026-03-0{day},{sku},{way}" for day, (sku, way) in enumerate(rows, 1)]
    reading = site(source("\n".join([header, *lines])))
    assert reading.movements["direction"].tolist() == [1, 1, -1, -1]
    assert [(good.id, good.turnover) for good in reading.goods] == [("T1", 2), ("R2", 0)]
