"""Files joined to the page's table, without a browser."""

import itertools

import pytest

from tests.desk import Desk

FILES = {
    "stock.csv": "Bin,SKU\nA-01-1,S1\nA-02-1,S2\nB-03-2,S3",
    "bins.csv": "Bin,Max load (kg)\n"
    + "\n".join(f"{a}-0{r}-{z},900" for a in "AB" for r in (1, 2, 3) for z in (1, 2)),
    "items.csv": "SKU,Weight (kg),Category\nS1,10,x\nS2,20,x\nS3,30,y\nD1,40,y",
    "delivery.csv": "SKU,Pallets\nD1,1",
    "orders.csv": "Order date,SKU\n2026-05-13,S1\n2026-05-13,S1\n2026-05-14,D1\n2026-05-14,S2",
}
SITE = [
    ("D1", 1, 40, "y", ""),
    ("S1", 2, 10, "x", "A-01-1"),
    ("S2", 1, 20, "x", "A-02-1"),
    ("S3", 0, 30, "y", "B-03-2"),
]


@pytest.fixture
def desk():
    desk = Desk()
    desk.use(FILES)
    return desk


@pytest.mark.parametrize("order", [*itertools.permutations(FILES)][::13])
def test_files_come_one_by_one_in_any_order(order):
    desk = Desk()
    for name in order:
        desk.use({name: FILES[name]})
    assert desk.table == SITE
    assert len(desk.inputs["bins"]["listed"]["bin"]) == 12
    assert desk.inputs["period_days"] == 2


def test_order_lines_join_a_table_that_comes_from_no_file():
    desk = Desk(is_sample=False)
    before = desk.table
    desk.use({"orders.csv": "order,sku\n1,FIC-01\n2,FIC-01\n3,ART-01"})
    assert [row[2:] for row in desk.table] == [row[2:] for row in before]
    assert {row[0]: row[1] for row in desk.table if row[1]} == {"FIC-01": 2, "ART-01": 1}
    desk.use({}, without="orders.csv")
    assert (desk.table, desk.lines) == (before, None)


def test_new_orders_change_the_turnover_and_nothing_else(desk):
    desk.edit("S1", mass=11, pinned=True)
    desk.edit("D1", location="B-01-1")
    typed = {"id": "T1", "turnover": 9, "mass": 1, "category": "z", "loads": 1, "location": ""}
    desk.inputs["goods"] = [row for row in desk.inputs["goods"] if row["id"] != "S2"] + [typed]
    desk.inputs["rack"] |= {"rows": 5, "level_heights": [1, 2], "speed_up": 2}
    rack = desk.inputs["rack"]

    desk.use({"bins.csv": FILES["bins.csv"].replace("900", "800")})
    assert desk.table[-1] == ("T1", 9, 1, "z", "")
    desk.use({"june.csv": "Order date,SKU\n2026-06-20,S3\n2026-06-20,S1\n2026-06-24,S3"})
    assert desk.table[:3] == [
        ("D1", 0, 40, "y", "B-01-1"),
        ("S1", 1, 11, "x", "A-01-1"),
        ("S3", 2, 30, "y", "B-03-2"),
    ]
    assert [row["id"] for row in desk.inputs["goods"] if row.get("pinned")] == ["S1"]
    assert (desk.inputs["rack"], desk.inputs["period_days"]) == (rack, 5)
    assert desk.used["names"]["orders"] == "june.csv"


def test_the_choices_made_for_a_file_hold_for_its_successor(desk):
    odd = "Order date,SKU,Ersatz\n2026-05-13,S1,S3"
    desk.use({"may.csv": odd}, file_picks={"role": "orders", "columns/id": "Ersatz"})
    desk.use({"orders-june.csv": odd.replace("S3", "S2")})
    assert [row[0] for row in desk.table if row[1]] == ["S2"]
    desk.use({"orders-july.csv": "Order date,SKU\n2026-07-13,S1"})
    assert [row[0] for row in desk.table if row[1]] == ["S1"]


def test_edits_can_be_discarded(desk):
    desk.edit("S1", mass=11)
    desk.use({}, edits="discard")
    assert desk.table == SITE


def test_a_delivery_that_was_put_away_outlives_its_file(desk):
    desk.edit("D1", location="B-01-1", mass=44)
    desk.use({"delivery-2.csv": "SKU,Pallets,Weight (kg)\nD1,1,50"})
    assert [row[2:] for row in desk.table[:2]] == [(44, "y", "B-01-1"), (50, "y", "")]
    desk.use({}, without="delivery-2.csv")
    assert desk.places[0] == ("D1", "B-01-1")
    assert len(desk.table) == 4


def test_a_second_delivery_can_stand_beside_the_first(desk):
    desk.use({"delivery-2.csv": "SKU,Pallets\nD2,1"}, file_picks={"rival": "keep"})
    assert desk.places[:2] == [("D1", ""), ("D2", "")]


@pytest.mark.parametrize("delivery_is_kept", [True, False])
def test_a_stock_export_that_lists_what_was_put_away_does_not_double_it(desk, delivery_is_kept):
    desk.edit("D1", location="B-01-1")
    if not delivery_is_kept:
        desk.use({}, without="delivery.csv")
    for _ in range(2):
        desk.use({"stock.csv": FILES["stock.csv"] + "\nB-01-1,D1"})
        assert desk.places == [("D1", "B-01-1"), *((row[0], row[4]) for row in SITE[1:])]


def test_a_stock_export_replaces_every_location_of_the_table(desk):
    desk.edit("D1", location="B-01-1")
    desk.edit("S1", location="A-01-2")
    desk.edit("S2", location="A-02-2")
    joined = desk.use({"stock.csv": "Bin,SKU\nA-01-1,S1\nA-03-1,S2\nB-01-1,S3"})
    assert desk.places == [("S1", "A-01-1"), ("S2", "A-03-1"), ("S3", "B-01-1")]
    assert "3 loads (1 gone, 3 in another bin)" in joined.changes[0]


def test_a_new_item_master_reaches_moved_loads_and_spares_edits(desk):
    desk.edit("S1", location="A-01-2")
    desk.edit("S2", mass=21)
    desk.use({"items.csv": FILES["items.csv"].replace("0,", "5,")})
    assert desk.table[1:3] == [("S1", 2, 15, "x", "A-01-2"), ("S2", 1, 21, "x", "A-02-1")]


def test_another_warehouses_stock_starts_another_site(desk):
    assert desk.use({"stock.csv": "Bin,SKU\nA-01-1,T1\nB-02-2,T2"}).step["newSite"]
    assert desk.places == [("T1", "A-01-1"), ("T2", "B-02-2")]


def test_a_new_site_gets_the_pages_defaults_as_its_files_come():
    desk = Desk()
    desk.use({"stock.csv": FILES["stock.csv"]})
    wanted = {"max_moves": "auto", "half_life": "auto", "count_putaways": True}
    assert desk.inputs.items() >= wanted.items()
    assert desk.inputs["weights"]["gravity"] == 1
    racking = ["depth", "places_per_bay", "beam_limit", "bay_limit"]
    assert desk.assumed == [*racking, "bin_size", "crane", "io_point", "operation", "bins_exist"]
    desk.inputs["max_moves"] = 0
    answers = {"rack-cell_length": 1.3, "confirmed": ["io_point", *racking]}
    desk.use({name: FILES[name] for name in ("orders.csv", "bins.csv")}, **answers)
    assert desk.inputs["weights"] == {"travel": 1, "gravity": 0, "dispersion": 0, "balance": 0}
    assert (desk.inputs["max_moves"], desk.inputs["rack"]["cell_length"]) == (0, 1.3)
    assert desk.assumed == ["crane", "operation"]


def test_a_users_own_files_replace_a_sample_and_its_rules():
    desk = Desk()
    desk.inputs["rules"]["blocked"] = ["9-*-*"]
    assert desk.use({"stock.csv": FILES["stock.csv"]}).anew
    assert (len(desk.table), desk.inputs["rules"]["blocked"]) == (3, [])


def test_the_last_file_can_be_removed():
    desk = Desk()
    desk.use({"stock.csv": FILES["stock.csv"]})
    desk.use({}, without="stock.csv")
    assert (desk.table, desk.inputs["rack"]["codes"]) == ([], None)


def test_reading_again_keeps_the_order_of_the_rows_and_so_their_colours():
    desk = Desk()
    for name in ("delivery.csv", "stock.csv"):
        desk.use({name: FILES[name]})
    before = [row["id"] for row in desk.inputs["goods"]]
    desk.use({"orders.csv": FILES["orders.csv"]})
    assert [row["id"] for row in desk.inputs["goods"]] == before


def crane_and_bin(desk):
    return desk.inputs["rack"]["speed_along"], desk.inputs["rack"]["cell_length"]


@pytest.mark.parametrize(
    ("names", "picks", "wanted"),
    [
        (["stock.csv"], {}, (3, 1.4)),
        (["bins.csv"], {}, (3, 1.4)),
        (["delivery.csv"], {}, (1, 1)),
        (["stock.csv"], {"crane": "mini-load", "rack-speed_along": 5}, (5, 0.5)),
        (["stock.csv"], {"crane": "mini-load", "rack-cell_length": 0.7}, (3, 0.7)),
        (["stock.csv"], {"confirmed": ["crane", "bin_size"]}, (3, 1.4)),
    ],
)
def test_a_real_site_starts_on_a_typical_crane_and_bin(names, picks, wanted):
    desk = Desk()
    desk.use({name: FILES[name] for name in names}, **picks)
    assert crane_and_bin(desk) == wanted


def test_later_files_never_change_the_users_crane():
    desk = Desk()
    desk.use({"delivery.csv": FILES["delivery.csv"]}, confirmed=["crane"])
    desk.use({"stock.csv": FILES["stock.csv"]})
    assert crane_and_bin(desk) == (1, 1.4)


PICKED = {"picks.csv": "Order,Date,SKU,Bin\n1,2026-05-13,S1,A-01-1\n2,2026-05-14,S2,B-03-2"}


def test_stock_that_only_order_lines_show_is_planned_in_the_bins_that_they_name():
    desk = Desk()
    desk.use(PICKED)
    assert (desk.inputs["bins"]["seen_only"], desk.inputs["max_moves"]) == (True, "auto")
    assert "bins_exist" not in desk.assumed
    desk.use({"stock.csv": FILES["stock.csv"]})
    assert not desk.inputs["bins"]["seen_only"]
    assert "bins_exist" in desk.assumed


def test_the_answer_that_other_bins_are_empty_lasts():
    desk = Desk()
    desk.use(PICKED, seen_bins_only="off")
    desk.use({"items.csv": FILES["items.csv"]})
    assert not desk.inputs["bins"]["seen_only"]
    assert "bins_exist" not in desk.assumed


def test_movements_stay_with_the_site_as_other_files_come():
    log = "Time,SKU,Direction\n2026-05-13 08:00,S1,in\n2026-05-13 09:00,S2,out\n"
    desk = Desk()
    desk.use({"stock.csv": FILES["stock.csv"], "movements.csv": log})
    desk.use({"items.csv": FILES["items.csv"]})
    assert (desk.movements["count"], desk.inputs["operation"]) == (2, "flow")
    desk.use({}, without="movements.csv")
    assert desk.movements is None


def test_another_warehouses_log_starts_another_site(desk):
    log = "Time,SKU,Direction\n2026-05-13 08:00,T1,in\n2026-05-13 09:00,T2,out\n"
    assert desk.use({"stock.csv": "SKU,Pallets\nT1,4\nT2,3", "movements.csv": log}).anew
    assert desk.places == [("T1", ""), ("T2", "")]


def test_each_area_keeps_its_own_table_rack_and_crane():
    codes = [f"HB-{r:02}-{z}" for r in range(1, 5) for z in "123"]
    codes += [f"MZ-{r:02}-{z}" for r in range(1, 4) for z in "12"]
    stock = "Bin,SKU\n" + "\n".join(f"{code},S{n}" for n, code in enumerate(codes))
    desk = Desk()
    desk.use({"stock.csv": stock}, **{"rack-speed_along": 4})
    desk.edit("S0", mass=77)
    high_bay = desk.table, desk.inputs["rack"], desk.assumed
    desk.use({}, area="MZ", **{"rack-cell_length": 0.6})
    assert (len(desk.table), desk.inputs["rack"]["rows"], crane_and_bin(desk)) == (6, 3, (3, 0.6))
    assert "crane" in desk.assumed
    desk.use({}, area="HB")
    assert (desk.table, desk.inputs["rack"], desk.assumed) == high_bay

    desk.use({"stock.csv": stock.replace("MZ-03-2,S17", "MZ-03-2,NEW")})
    desk.use({}, area="MZ")
    assert ("NEW", "MZ-03-2") in desk.places
    assert (len(desk.table), crane_and_bin(desk)) == (6, (3, 0.6))
