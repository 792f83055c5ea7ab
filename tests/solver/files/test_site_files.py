import itertools

import pytest

from solver import Cell, Good, InputError, Problem, Rack, read_goods, solve
from solver.files.exports.tables import put_away_table, table_bytes
from solver.files.goods_file import totals
from solver.files.scenarios.rows import rows_from_goods
from solver.model.bins import Bin
from tests.solver.files.making import attempt, bins_of, said, site, source, xlsx

FILES = {
    "stock": "Bin,SKU,Qty,LPN\nA-01-1,TEA,5,P1\nA-01-1,RYE,2,P1\nB-02-2,TEA,9,P2\nA-02-1,OAT,0,\n"
    "DOCK,OAT,4,P3",
    "bins": "Bin,Max weight,Zone\nA-01-1,900,Dry\nA-02-1,900,Dry\nB-01-1,100,Cold\nB-02-2,500,",
    "items": "SKU,Pallet weight,Category\nTEA,200,Drinks\nRYE,300,Grain\nOAT,400,Grain\nFIG,5,",
    "goods": "SKU,Pallets\nOAT,1",
    "orders": "Order,Date,SKU\n1,2026-03-02,TEA\n1,2026-03-02,OAT\n"
    "2,2026-03-08,tea\n3,2026-03-08,X",
}


def test_five_files_in_any_order_make_one_site():
    for roles in [*itertools.permutations(FILES)][::11]:
        reading = site(*(source(FILES[role]) for role in roles), bin_pattern="auto")
        assert tuple(view.role for view in reading.views) == roles
        assert sorted(reading.goods, key=lambda good: (good.id, good.pallet)) == [
            Good("OAT", 1, 400, "Grain"),
            Good("RYE", 0, 300, "Grain", 1, (Cell(1, 1, 1),), pallet="P1"),
            Good("TEA", 1, 200, "Drinks", 1, (Cell(1, 1, 1),), pallet="P1"),
            Good("TEA", 1, 200, "Drinks", 1, (Cell(2, 2, 2),), pallet="P2"),
        ]
    assert {view.role: view.account for view in reading.views} == {
        "stock": {"in stock": 2, "merged": 1, "empty": 1, "off the rack": 1},
        "bins": {"listed": 4},
        "items": {"used": 3, "left out: not among the goods": 1},
        "goods": {"to place": 1},
        "orders": {"counted": 3, "left out: not among the goods": 1},
    }
    assert (reading.period_days, totals(reading.goods)["loads"]) == (7, 3)
    assert reading.order_lines["id"].tolist() == ["TEA", "OAT", "TEA", "X"]


@pytest.mark.parametrize(
    ("name", "text", "role"),
    [
        ("a.csv", "SKU,Weight,Category\nA,1,x", "goods"),
        ("item master.csv", "SKU,Weight,Category\nA,1,x", "items"),
        (
            "a.csv",
            "Order No,Date,SKU,Weight,Pallets\n1,2026-03-02,A,9,2\n1,2026-03-02,A,9,1",
            "goods",
        ),
        ("a.csv", "Date,SKU\n2026-03-02,A\n2026-03-03,A", "orders"),
        ("a.csv", "SKU,Bin,Received date\nA,1-1-1,2026-03-02\nA,1-1-2,2026-03-03", "stock"),
        ("a.csv", "Order,SKU,Location\n1,A,1-1-1\n2,A,1-1-1", "orders"),
        ("a.csv", "No.,Bin,Blocked\n1,1-1-1,x", "bins"),
        ("a.csv", "Aisle,Row,Level\n1,1,1", "bins"),
    ],
)
def test_the_role_of_a_file_alone(name, text, role):
    assert attempt(source(text, name=name)).views[0].role == role


def test_items_beside_their_own_order_lines_are_the_goods():
    book = xlsx(Items=[["SKU", "Weight"], ["A", 1]], Orders=[["Order", "SKU"], [1, "A"], [2, "A"]])
    assert site(source(book, name="a.xlsx")).goods == [Good("A", None, 1)]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("has_codes", [True, False])
def test_the_exports_read_back(suffix, has_codes):
    files = {
        role: text if has_codes else text.replace("A-0", "1-").replace("B-0", "2-")
        for role, text in FILES.items()
    }
    files["goods"] = "SKU,Height,Pinned,Pallet ID\nOAT,1.5,yes,7"
    first = site(**files, bin_pattern="auto")
    problem = Problem(first.goods, first.rack, bins=first.bins)
    table = put_away_table(problem, problem.loads.home.clip(0) + 2 * (problem.loads.home < 0))
    again = site(goods=table_bytes(table, suffix), bin_pattern="auto")
    assert [warning[:6] for warning in again.file_warnings] == ["Merged"]
    assert again.views[0].account == {"in stock": 3, "merged": 1}
    assert bins_of(again) == bins_of(first) | {"OAT": "A-02-1" if has_codes else "1-2-1"}
    assert again.goods[2] == Good("OAT", 1, 400, "Grain", 1, (Cell(1, 2, 1),), 1.5, True, "7")

    task = table_bytes(rows_from_goods(first.goods, first.rack), suffix)
    assert site(goods=task, bin_pattern="auto").goods == first.goods


def test_a_delivery_is_planned_into_the_one_bin_that_takes_it(tmp_path):
    for role, text in FILES.items():
        (tmp_path / role).write_text(text)
    others = {role: tmp_path / role for role in FILES if role != "goods"}
    reading = read_goods(tmp_path / "goods", **others, bin_pattern="{column}-{row}-{level}")
    plan = solve(Problem(reading.goods, reading.rack, bins=reading.bins), "best").to_frame()
    assert plan.query("status == 'new'")[["id", "bin"]].values.tolist() == [["OAT", "A-02-1"]]


@pytest.mark.parametrize(
    ("rows", "kept"),
    [
        (["", "0", "TBD", "<<empty>>", "n/a", "000000", "A"], ["A"]),
        (["0", "1", "NA"], ["0", "1", "NA"]),
    ],
)
def test_empty_bins(rows, kept):
    text = "bin,item\n" + "\n".join(f"1-{n}-1,{name}" for n, name in enumerate(rows, 1))
    reading = site(goods=text, seen_bins_only=True)
    assert [good.id for good in reading.goods] == kept
    assert (len(reading.bins.seen), reading.bins.seen_only) == (len(rows), True)


def test_only_a_quantity_of_zero_frees_a_cell():
    reading = site(goods="item,bin,qty\nA,1-1-1,0\nB,1-1-2,\nC,1-1-3,-2\n,1-1-4,8\nD,,0.000")
    assert [good.id for good in reading.goods] == ["B", "C", "line 5"]
    assert "line 4 is negative" in said(reading)
    assert len(site(goods="item,qty\nA,0").goods) == 1


def test_a_bin_list():
    reading = site(
        goods="sku\nA",
        bins="Location;Max load (t);Clearance (cm);Zone;Blocked\n1-1-1;1,5;180;Dry;\n"
        "1-2-1;;;;damaged beam\n1-1-2;0;180;DRY;\n2-1-3;1;120;Cold;no\n2-1-3;0,5;150;;x\nDOCK;;;;",
    )
    assert reading.rack.shape == (2, 2, 3)
    assert reading.bins.listed == (
        Bin(Cell(1, 1, 1), 1500, 1.8, "Dry"),
        Bin(Cell(1, 2, 1), blocked=True),
        Bin(Cell(1, 1, 2), None, 1.8, "Dry"),
        Bin(Cell(2, 1, 3), 500, 1.2, "Cold", True),
    )
    assert "(1-1-2): read as having no limit" in said(reading)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Active", ["yes", "no"]),
        ("Enabled", ["1", "0"]),
        ("Status", ["Empty", "On hold"]),
        ("Gesperrt", ["", "X"]),
        ("Locked", ["FALSE", "TRUE"]),
        ("Blocked", ["open", "blocked"]),
        ("Blocked", ["not blocked", "1.0"]),
        ("Is locked", ["0.0", "-1"]),
        ("Available", ["Y", "N"]),
        ("Bin status", ["Free", "Blocked for put-away"]),
        ("Status", ["Available", "Not available"]),
        ("Sperrkennzeichen", ["nicht gesperrt", "ja"]),
        ("Emplacement bloqué", ["N", "O"]),
        ("Ячейка заблокирована", ["Нет", "Да"]),
        ("是否启用", ["是", "否"]),
        ("Blocked,Status", ["no,OK", "no,Damaged"]),
        ("SKZUE,SKZUA", [",", ",X"]),
    ],
)
def test_blocked_marks(header, cells):
    reading = site(goods="sku\nA", bins=f"bin,{header}\n1-1-1,{cells[0]}\n1-1-2,{cells[1]}")
    assert [one.blocked for one in reading.bins.listed] == [False, True]
    assert reading.file_warnings == []


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("1-1-1\n1-2-1", (None, None, "")),
        ("Location code,Code,Zone code\nMAIN,1-1-1,Dry\nMAIN,1-2-1,Dry", (None, None, "Dry")),
        ("Bin,Area,Note\n1-1-1,Cold zone,Frozen\n1-2-1,Dry,", (None, None, "Cold zone")),
        ("Bin,Rated load,Height\n1-1-1,unlimited,5'6\"\n1-2-1,5,6'", (None, 1.6764, "")),
        ("Bin,Current weight\n1-1-1,0\n1-2-1,300", (None, None, "")),
        ("Platz-Nr.;Traglast in t;Höhe in mm\n1-1-1;1,2;1.800\n1-2-1;1;900", (1200, 1.8, "")),
    ],
)
def test_bin_lists_as_sites_write_them(text, found):
    first, second = site(goods="sku\nA", bins=text).bins.listed
    assert (first, second.cell) == (Bin(Cell(1, 1, 1), *found), Cell(1, 2, 1))


def test_a_capacity_without_a_unit_is_pointed_out():
    assert "bins_mass_limit=Capacity" in said(site(goods="sku\nA", bins="bin,Capacity\n1-1-1,900"))


def test_stock_that_is_held_keeps_its_bin_and_its_mass():
    reading = site(
        stock="Material,Bin,Unrestricted,Blocked,Blocked value,Unit weight\n"
        "A,1-1-1,0,5,70,2\nB,1-2-1,3,1,9,2\nC,1-3-1,0,0,0,2"
    )
    assert [(good.id, good.mass) for good in reading.goods] == [("A", 10), ("B", 8)]
    assert len(site(stock="sku,bin,Available qty,Physical qty\nA,1-1-1,0,5").goods) == 1


@pytest.mark.parametrize("pallet", ["LOOSE", "*", "3.4012E+17"])
def test_what_only_stands_in_for_a_pallet_id_joins_no_rows(pallet):
    reading = site(goods=f"sku,lpn\nA,{pallet}\nB,{pallet}\nC,P1\nD,P1")
    assert reading.views[0].account == {"to place": 3, "merged": 1}
    assert ("has rounded ids" in said(reading)) == ("E+" in pallet)


def test_a_bin_list_given_as_goods_asks():
    (fault,) = attempt(goods=FILES["bins"]).error.faults
    assert fault.field == "role"
    assert "--bins" in str(fault)
    assert len(site(goods="location,turnover\n1-1-1,3").goods) == 1


def test_a_bin_list_may_come_before_any_goods():
    reading = attempt(source(FILES["bins"]), bin_pattern="auto")
    assert [fault.field for fault in reading.error.faults] == ["goods"]
    assert (reading.rack.shape, len(reading.bins.listed)) == ((2, 2, 2), 4)


def test_an_item_master_fills_blanks_only():
    reading = site(
        goods="sku,mass,category,loads\n017,5,,1\n017,,Own,3\nB,,,1",
        items="sku,picks,mass,category,height\n17,8,9,Master,1.2\nB,,0,,\nC,1,1,x,1",
    )
    assert reading.goods == [
        Good("017", 2, 5, "Master", height=1.2),
        Good("017", 6, 9, "Own", 3, height=1.2),
        Good("B"),
    ]


def test_files_join_the_goods_of_an_edited_table():
    table = site(goods="sku,category,bin\nA,x,1-1-1\nB,y,")
    joined = site(orders="sku\nB\nB", items="sku,mass\nA,7", held=table)
    assert joined.goods == [Good("A", 0, 7, "x", 1, (Cell(1, 1, 1),)), Good("B", 2, None, "y")]


def test_a_rack_too_small_is_offered_a_size_that_fits():
    reading = site(goods="sku,loads\nA,900")
    assert "900 loads to place in 400 free bins" in str(reading.too_small)
    assert Problem(reading.goods, Rack(*reading.fitting_size)).rack.size < 1.3 * 900
    coded = site(goods="sku,bin,loads\nA,A-1-1,1\nB,B-2-2,9", bin_pattern="auto")
    assert coded.fitting_size == (2, 3, 2)
    listed = site(goods="sku,loads\nA,2", bins="bin,blocked\n1-1-1,\n2-2-2,x")
    assert (listed.fitting_size, "in 1 free bin" in str(listed.too_small)) == (None, True)
    assert site(goods="sku,loads\nA,400").too_small is None


def test_the_faults_of_all_files_come_at_once():
    reading = attempt(
        goods="sku,mass\nA,x", bins="bin,max weight\n1-1-1,5\n1-1-2,-5", orders="a,b\n1,2"
    )
    assert [len(view.faults) for view in reading.views] == [1, 1, 1]
    assert reading.views[2].headers == ["a", "b"]
    with pytest.raises(InputError, match="The mass unit is kg or"):
        site(goods="sku\nA", mass_unit="stone")
