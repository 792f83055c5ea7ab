"""Logs of put-aways and retrievals, in every form that says the direction."""

import json

import pandas as pd
import pytest

from solver import Cell, Good, InputError, Rack
from solver.files.movements import movements_from_data, movements_in, movements_to_data
from tests.solver.files.making import attempt, question, said, site, source

STOCK = "SKU,Pallets\nA,2\nB,1"


def log(header, *rows, skus="ABAA"):
    """One row per day from 2 March, with the SKUs in turn."""
    lines = [f"2026-03-{2 + n:02} 08:00,{skus[n % len(skus)]},{row}" for n, row in enumerate(rows)]
    return "\n".join([f"Time,SKU,{header}", *lines])


def moved(reading):
    return (reading.movements["direction"] * reading.movements["loads"]).tolist()


@pytest.mark.parametrize(
    ("header", "coming", "going"),
    [
        ("Direction", "in", "OUT"),
        ("Type", "Put-away", "Retrieval"),
        ("Event", "Goods receipt for order", "Sales shipment"),
        ("Status", "IN", "OUT"),
        ("x", "Inbound", "Outbound"),
        ("Movement", "I", "O"),
        ("Direction", "+1", "-1"),
        ("Direction", "+", "-"),
        ("BWART", "101", "601"),
        ("Movement type", "101 GR", "261 GI for order"),
        ("SHKZG", "S", "H"),
        ("Tipo", "E", "S"),
        ("Bewegungsart", "Einlagerung", "Auslagerung"),
        ("Sens", "Entrée", "Sortie"),
        ("Tipo de movimento", "Entrada", "Saída"),
        ("Операция", "Приход", "Расход"),
        ("业务类型", "采购入库", "销售出库"),
        ("入出庫区分", "入庫", "出庫"),
        ("구분", "입고", "출고"),
        ("Loại phiếu", "Nhập kho", "Xuất kho"),
        ("Causale", "Carico", "Scarico"),
        ("Mutatiesoort", "Inslag", "Uitslag"),
        ("Typ dokumentu", "Przyjęcie", "Wydanie"),
        ("Hareket Tipi", "GİRİŞ", "ÇIKIŞ"),
        ("Jenis Transaksi", "Barang masuk", "Barang keluar"),
        ("Qty", "400", "-400"),
        ("Pallets", "1", "-1"),
        ("Qty in,Qty out", "400,", ",400"),
        ("In,Out", "400,0", "0,-400"),
        ("入库数量,出库数量", "400,", ",400"),
        ("From bin,To bin", "DOCK-1,A-01-1", "A-01-1,SHIP"),
        ("Source,Destination", ",A-01-1", "A-01-1,"),
        ("Type,From bin,To bin", "Transfer,GR-ZONE,A-01-1", "Transfer,A-01-1,4500012345"),
    ],
)
def test_a_log_is_recognised_and_its_directions_are_read(header, coming, going):
    text = log(header, coming, going, going, coming)
    reading = site(source(text), source(STOCK, name="other.csv"), bin_pattern="auto")
    assert [view.role for view in reading.views] == ["movements", "stock"]
    assert moved(reading) == [1, -1, -1, 1]
    assert reading.views[0].account == {"put away": 2, "retrieved": 2}
    assert [good.turnover for good in reading.goods] == [1, 1]
    assert (reading.period_days, reading.views[0].questions) == (4, [])


@pytest.mark.parametrize(
    ("header", "rows", "loads"),
    [
        ("Direction,Pallets", ["in,3", "out,2"], [3, -2]),
        ("Pallets", ["3", "-2"], [3, -2]),
        ("Pallets in,Pallets out", ["3,", "1,2"], [3, 1, -2]),
        ("Direction,Qty,UoM", ["in,3,PAL", "out,2,EA"], [3, -1]),
    ],
)
def test_a_row_may_move_several_loads(header, rows, loads):
    reading = site(movements=log(header, *rows), stock=STOCK)
    assert moved(reading) == loads
    assert reading.goods[1].turnover == len(reading.order_lines) == -loads[-1]


@pytest.mark.parametrize(
    ("header", "rows"), [("Qty", ["3", "-2"]), ("In,Out", ["3,", ",2"])], ids=["sign", "columns"]
)
def test_a_small_quantity_is_pieces_until_the_user_says_pallets(header, rows):
    text = log(header, *rows)
    reading = site(movements=text)
    assert moved(reading) == [1, -1]
    answer = question(reading, "quantity_as_pieces").remedies[1]
    assert moved(site(movements=text, columns={answer.field: answer.value})) == [3, -2]


def test_one_row_per_pallet_with_a_date_in_and_a_date_out():
    text = "SKU,LPN,Date in,Date out\nA,P1,2026-03-02,2026-03-05\nA,P2,2026-03-03,"
    reading = site(movements=text)
    movements = reading.movements
    assert (moved(reading), movements["time"].dt.day.tolist()) == ([1, -1, 1], [2, 5, 3])
    assert (movements["pallet"].tolist(), reading.file_warnings) == (["P1", "P1", "P2"], [])


def test_every_row_that_is_left_out_is_counted_and_named():
    text = log("Type", "in", "out", "Z9", "in", "Z9", "", "out") + "\nsoon,A,in\n2026-03-09,,in"
    reading = site(movements=text)
    assert reading.views[0].account == {
        "left out: unknown direction": 3,
        "left out: no id": 1,
        "left out: no date": 1,
        "put away": 2,
        "retrieved": 2,
    }
    assert "(unknown direction): line 4, 6, 7." in said(reading)
    asked = question(reading, "unknown_direction")
    assert "2 rows with it are left out (line 4, 6)" in asked.message
    assert [remedy.flag for remedy in asked.remedies] == [
        f"--directions Z9={way}" for way in ("none", "in", "out")
    ]
    assert moved(site(movements=text, directions="z9=out")) == [1, -1, -1, 1, -1, -1]


@pytest.mark.parametrize("word", ["Receipt reversal", "Adjustment in", "Return to vendor", "311"])
def test_a_correction_or_a_transfer_has_no_direction(word):
    assert moved(site(movements=log("Movement type", "in", word, "out"))) == [1, -1]


def test_a_log_without_directions_or_dates_is_refused_with_the_way_on():
    coded = log("Direction", "1", "2")
    assert "--directions 1=in" in str(attempt(movements=coded).error)
    assert moved(site(movements=coded, directions="1=in, 2=out")) == [1, -1]
    assert "--orders" in str(attempt(movements=log("Qty", "1", "2")).error)
    assert "movements_date=" in str(attempt(movements="SKU,Direction\nA,in").error)
    unordered = "Date,SKU,Direction\n03/04/2026,A,in\n04/04/2026,A,out"
    assert "--date-order day" in str(attempt(movements=unordered).error)
    with pytest.raises(InputError, match="Write VALUE=none or VALUE=in"):
        site(movements=coded, directions="1=up")


def test_the_bin_is_the_end_that_is_in_the_rack():
    rows = ["DOCK,1-2-1", "2-1-2,DOCK", "1-2-1,2-2-2", "DOCK,SHIP"]
    reading = site(movements=log("From,To", *rows), rack=Rack(2, 2, 2))
    cells = [reading.rack.cell(code + 1) for code in reading.movements["cell"]]
    assert (moved(reading), cells) == ([1, -1], [Cell(1, 2, 1), Cell(2, 1, 2)])
    assert "(neither a put-away nor a retrieval): line 4, 5." in said(reading)
    assert movements_in(reading.movements, (1, 3, 5))["cell"].tolist() == [5, -1]


def test_a_station_with_a_code_like_a_bin_is_not_in_the_rack():
    rows = [row for n in range(1, 5) for row in (f"Z-00-0,A-0{n}-1", f"A-0{n}-1,Z-99-0")]
    assert moved(site(movements=log("From bin,To bin", *rows))) == [1, -1] * 4


def test_the_stock_stays_the_stock_and_the_log_keeps_its_other_skus():
    reading = site(
        movements=log("Direction", "out", "out", "in", skus=["a", "GONE", "00b"]),
        stock=STOCK,
        items="SKU,Category,Unit weight,Units per pallet\nGONE,Cold,2,50",
    )
    assert reading.goods == [Good("A", 1, loads=2), Good("B", 0)]
    assert reading.movements["id"].tolist() == ["A", "GONE", "B"]
    assert reading.movements["category"].tolist() == ["", "Cold", ""]
    assert reading.movements["mass"][1] == 100
    assert reading.movements.attrs["has_stock"]


def test_a_log_alone_names_the_skus_and_order_lines_come_first():
    text = log("Direction", "out", "in")
    alone = site(movements=text)
    assert (alone.goods, alone.movements.attrs["has_stock"]) == (
        [Good("A", 1), Good("B", 0)],
        False,
    )
    both = site(movements=text, stock=STOCK, orders="SKU\nB\nB")
    assert ([good.turnover for good in both.goods], moved(both)) == ([0, 2], [-1, 1])


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Direction", ["outbound"] * 4),
        ("Status", ["Received", "Shipped", "Shipped", "Received"]),
        ("Qty", ["5"] * 11 + ["-1"]),
    ],
)
def test_order_lines_are_not_taken_for_movements(header, rows):
    reading = site(source(log(header, *rows)))
    assert (reading.views[0].role, len(reading.order_lines)) == ("orders", len(rows))


def test_movements_survive_the_browsers_store():
    reading = site(
        movements=log("Direction,LPN,Bin,Pallets", "in,P1,1-1-2,1", "out,,,3"),
        items="SKU,Category,Height\nA,Cold,1.5",
    )
    data = json.loads(json.dumps(movements_to_data(reading.movements)))
    again = movements_from_data(data)
    pd.testing.assert_frame_equal(again, reading.movements, check_like=True)
    assert again.attrs == reading.movements.attrs
    for damage in ({"ids": []}, {"count": 3}, {"columns": {}}, {"shape": None}):
        with pytest.raises(InputError, match="damaged"):
            movements_from_data(data | damage)
