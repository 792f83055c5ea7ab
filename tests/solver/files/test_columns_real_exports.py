"""Kinds of misreading that public exports showed, each on a small file of our own."""

import gc

import pytest

from solver import Cell
from solver.files.paused_collector import paused_collector
from tests.solver.files.making import answered, attempt, question, said, site, source


def ids(reading):
    return [good.id for good in reading.goods]


def asked(reading):
    return [one.code for one in reading.questions]


@pytest.mark.parametrize("header", ["New item", "CleanCode", "Producto asignado"])
def test_codes_under_a_header_that_hints_at_skus_are_used_and_asked_about(header):
    text = f"{header},Bin\n40598-1,1-1-1\n40598-2,1-2-1"
    reading = site(stock=text)
    assert ids(reading) == ["40598-1", "40598-2"]
    assert ids(answered(question(reading, "id_by_values"), stock=text)) == ["line 2", "line 3"]


@pytest.mark.parametrize("header", ["Supplier code", "Tracking number"])
def test_another_code_is_no_sku_and_is_asked_about_once(header):
    reading = site(stock=f"{header},Bin,Qty\nV100,1-1-1,4\nV200,1-1-1,2")
    assert asked(reading) == ["id_not_found"]
    assert "No id on line" not in said(reading)
    assert "1 row (line 3)" in said(reading)


@pytest.mark.parametrize("role", ["stock", "orders"])
def test_several_warehouses_without_bins_are_asked_about(role):
    text = "Warehouse,SKU\nNorth,A\nSouth,B\nSouth,C"
    reading = site(**{role: text})
    assert ids(reading) == ["A", "B", "C"]
    flags = [remedy.flag for remedy in question(reading, "unused_groups").remedies]
    assert flags[1:] == [f"--{role}-where Warehouse={name}" for name in ("South", "North")]
    for value, expected in (("South", ["B", "C"]), ("*", ["A", "B", "C"])):
        chosen = site(**{role: text}, where={"Warehouse": [value]})
        assert (ids(chosen), "unused_groups" in asked(chosen)) == (expected, False)


def test_a_storage_location_that_holds_everything_is_not_a_bin():
    text = "Material,Storage location\n" + "\n".join(f"M{n},017{n % 2}" for n in range(100))
    reading = site(stock=text, bin_pattern="auto")
    assert [good.locations for good in reading.goods] == [()] * 100
    assert asked(reading) == ["location_is_a_building"]


@pytest.mark.parametrize(
    "text",
    [
        "Store,SKU,Text,Qty\nNorth,,,9\nNorth,A,tea,5\nNorth,,rye,4\nSouth,,,7\nSouth,C,oat,7",
        "SKU,Store,Text,Qty\nNorth,,,9\nA,North,tea,5\n,North,rye,4\nSouth,,,7\nC,South,oat,7",
    ],
)
def test_totals_above_their_groups_are_no_loads(text):
    assert ids(site(stock=text)) == ["A", "line 4", "C"]


def test_rows_with_a_blank_that_are_no_sums_stay():
    text = "Store,SKU,Text,Qty\nNorth,,,8\nNorth,A,tea,5\nNorth,B,rye,4\nSouth,,,6\nSouth,C,oat,7"
    assert len(site(stock=text).goods) == 5


def test_a_vague_turnover_that_is_mostly_blank_is_asked_about():
    text = "SKU,Orders\nA,3\nB,\nC,"
    without = answered(question(site(goods=text), "sparse_turnover"), goods=text)
    assert [good.turnover for good in without.goods] == [None] * 3
    assert asked(site(goods=text.replace("Orders", "Picks"))) == []


@pytest.mark.parametrize("header", ["Đơn giá", "Precio", "Preço de custo", "Цена", "单价"])
def test_a_price_is_not_offered_as_the_turnover(header):
    assert asked(site(goods=f"SKU,{header}\nA,30\nB,7\nC,120")) == []


def test_a_position_and_a_level_that_repeat_get_their_rack_from_a_third_column():
    rows = [f"S{a}{b}{c},{a},{b},{c}" for a in (1, 2, 3) for b in (1, 2) for c in (1, 2)]
    reading = site(stock="\n".join(["SKU,Module,Position,Level", *rows]), bin_pattern="auto")
    assert reading.goods[-2].locations == (Cell(3, 2, 1),)
    assert asked(reading) == ["face_by_values"]


def test_a_quantity_in_a_bin_list_marks_the_bins_in_use():
    bins = source("Bin,Total qty\n1-1-1,25\n1-2-1,0\n1-3-1,4")
    reading = site(source("SKU,Bin\nA,1-3-1"), bins)
    assert reading.views[1].role == "bins"
    assert [one.blocked for one in reading.bins.listed] == [True, False, False]


@pytest.mark.parametrize("header", ["Qty", "Available qty"])
def test_a_capacity_in_a_bin_list_does_not(header):
    reading = site(goods="sku\nA", bins=f"Bin,{header}\n1-1-1,50\n1-2-1,50")
    assert [one.blocked for one in reading.bins.listed] == [False, False]


def test_a_bin_list_without_a_header_offers_its_columns():
    error = attempt(goods="sku\nA", bins="1,D101,0\n2,D102,0\n3,D103,0").error
    assert error.faults[0].remedies[0].flag == '--column "bins_location=Column B"'


def test_the_height_of_a_piece_is_not_the_loads():
    items = "SKU,Height (each),Pallet height\nA,0.1,1.4"
    assert site(goods="sku\nA", items=items).goods[0].height == 1.4
    assert site(goods="sku\nA", items="SKU,Height (each)\nA,0.1").goods[0].height is None


@pytest.mark.parametrize(("weights", "is_asked"), [((50, 80), False), ((10, 10), True)])
def test_a_weight_that_follows_the_quantity_needs_no_question(weights, is_asked):
    reading = site(stock="SKU,Bin,Qty,Weight\nA,1-1-1,5,{}\nA,1-2-1,8,{}".format(*weights))
    assert ("mass_of_load_or_piece" in asked(reading)) == is_asked


def test_order_lines_that_match_no_sku_are_a_question():
    assert asked(site(goods="sku\nA", orders="sku\nX\nY")) == ["no_line_matches"]
    assert asked(site(goods="sku\nA", orders="sku\nX\nA")) == []


def test_time_stamps_keep_their_own_times_beside_another_events():
    text = "SKU,Pick time,Void time\nA,2026-03-02 09:42,11:11\nB,2026-03-02 10:03,11:11"
    assert site(orders=text).order_lines["time"].dt.hour.tolist() == [9, 10]


def test_a_totals_row_of_a_log_gets_one_warning():
    reading = site(orders="SKU,Date,Time,Qty\nA,2026-03-02,09:00,5\nB,2026-03-03,10:00,4\n,,,9")
    assert [one.code for one in reading.views[0].notices] == ["lines_without_id"]


def test_the_cycle_collector_runs_again_after_a_refusal():
    with pytest.raises(ValueError, match="refused"), paused_collector():
        raise ValueError("refused")
    assert gc.isenabled()


def blocked(reading):
    return [one.blocked for one in reading.bins.listed]


@pytest.mark.parametrize("header", ["Active", "가용여부"])
def test_a_blank_where_the_only_entry_is_usable_is_not_free(header):
    files = {"goods": "sku\nA", "bins": f"Bin,{header}\n1-1-1,\n1-2-1,YES"}
    reading = site(**files)
    assert blocked(reading) == [True, False]
    assert blocked(answered(question(reading, "unknown_status"), **files)) == [False, False]


def test_a_column_of_yes_and_no_in_a_bin_list_is_asked_about_and_can_mean_either():
    def read(**choices):
        bins = source("Bin,Käytössä\n1-1-1,Y\n1-2-1,N", "bins", **choices)
        return site(source("sku\nA", "goods"), bins)

    assert "“Käytössä” (1 “N”, 1 “Y”)" in question(read(), "unused_groups").message
    answers = [read(unused=["*"]), *(read(mark={"Käytössä": {v: "blocked"}}) for v in "YN")]
    answers += [read(columns={field: "Käytössä"}) for field in ("blocked", "usable")]
    assert [*map(blocked, answers)] == [[False, False], *[[True, False], [False, True]] * 2]
    assert [*map(asked, answers)] == [[]] * 5


def test_receipts_with_bins_are_asked_about():
    text = "SKU,Bin,Received qty\nA,1-1-1,5"
    reading = answered(question(site(goods=text), "bins_of_receipts"), goods=text)
    assert reading.goods[0].locations == ()


def test_shipments_with_weights_are_order_lines_and_their_mass_is_asked_about():
    text = "SKU,Ship date,Qty shipped,Weight\nA,2026-03-02,3,6.4\nA,2026-03-03,1,6.4"
    reading = site(source(text))
    assert [(good.id, good.turnover, good.mass) for good in reading.goods] == [("A", 2, 6.4)]
    assert answered(question(reading, "mass_from_lines"), orders=text).goods[0].mass is None


def test_excels_day_numbers_under_a_time_header_are_dates():
    reading = site(orders="SKU,Picking time\nA,46082.5\nB,46084.25")
    assert (reading.period_days, asked(reading)) == (3, ["date_by_values"])


def test_an_inner_header_may_differ_in_a_column_that_is_not_used():
    text = (
        "Bin,Type,,\n1-1-1,Pick,,\n,SKU,Qty,Note\n,TEA,5,\n1-2-1,Pick,,\n,SKU,Qty,Page 2\n,RYE,7,"
    )
    assert ids(site(stock=text)) == ["TEA", "RYE"]


@pytest.mark.parametrize(("quantity", "may_be_pallets"), [(3, True), (2.5, False), (90_000, False)])
def test_an_answer_that_would_be_refused_is_not_offered(quantity, may_be_pallets):
    remedies = question(site(goods=f"SKU,Qty\nA,{quantity}"), "quantity_as_pieces").remedies
    assert ("--column loads=Qty" in [one.flag for one in remedies]) == may_be_pallets


def test_a_capacity_of_two_is_not_offered_as_a_mass_limit():
    assert asked(site(goods="sku\nA", bins="Bin,Capacity\n1-1-1,2")) == []
    assert asked(site(goods="sku\nA", bins="Bin,Capacity\n1-1-1,800")) == ["limit_not_used"]


def test_a_bin_without_saps_empty_mark_is_occupied():
    reading = site(goods="sku\nA", bins="Storage Bin,Empty Indicator\n1-1-1,\n1-2-1,X")
    assert (blocked(reading), asked(reading)) == ([True, False], [])


def test_a_bins_ranking_is_not_its_code():
    bins = "Code,Bin Ranking,Maximum Weight\nA-01-1,50,900\nA-02-1,50,900"
    view = site(source(bins), goods="sku\nA", bin_pattern="auto").views[0]
    assert (view.role, view.columns["location"]) == ("bins", "Code")


def test_an_item_that_numbers_the_lines_of_each_order_is_no_sku():
    text = "TO number,Item,Material\n90,1,M7\n90,2,M8\n91,1,M8"
    assert [(good.id, good.turnover) for good in site(orders=text).goods] == [("M7", 1), ("M8", 2)]


@pytest.mark.parametrize(("value", "category"), [("001", ""), ("Tea", "Tea")])
def test_saps_storage_type_is_no_category(value, category):
    assert site(stock=f"Typ,Bin,Material\n{value},1-1-1,M7").goods[0].category == category


def test_a_fixed_bin_is_pinned_with_a_question():
    text = "SKU,Bin,Fixed\nA,1-1-1,Yes"
    reading = site(stock=text)
    assert reading.goods[0].pinned
    assert not answered(question(reading, "doubtful_pins"), stock=text).goods[0].pinned
