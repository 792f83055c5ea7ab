"""A header proposes, the cells must agree, and doubt becomes a question."""

import pytest

from solver import Cell, Good, InputError
from solver.files.goods_file import totals
from tests.solver.files.making import answered, attempt, bins_of, question, said, site, source


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=False))])


SKUS = [f"S{n}" for n in range(100)]
BINS = [f"A-{row:02}-{level}" for row in range(1, 5) for level in (1, 2, 3)]


@pytest.mark.parametrize(
    "kinds",
    [["Big bag", "Drum", "Drum"], ["EUR 1200x800", "EUR1", "EUR1"], ["Paleta", "Gaiola"], ["E1"]],
)
def test_a_kind_of_pallet_joins_no_rows(kinds):
    text = table("SKU,Handling unit", SKUS[:12], kinds * 12)
    reading = site(goods=text)
    assert totals(reading.goods)["loads"] == 12
    asked = question(reading, "kind_of_pallet")
    assert set(asked.parameters["samples"]) == set(kinds)
    assert totals(answered(asked, goods=text).goods)["loads"] == len(set(kinds))


def test_a_pallet_is_in_one_bin_but_may_hold_many_skus():
    spread = table("SKU,Bin,LPN", SKUS, BINS, ["4711", "4712"] * 6)
    assert {good.pallet for good in site(goods=spread, bin_pattern="auto").goods} == {""}
    mixed = table("SKU,LPN", SKUS[:40], ["LP0001", "LP0002"] * 20)
    assert totals(site(goods=mixed).goods)["loads"] == 2


@pytest.mark.parametrize(
    "header", ["Default location", "Bin (suggested)", "To bin", "推荐库位", "Ubicación preferida"]
)
@pytest.mark.parametrize("role", ["goods", "stock"])
def test_a_preferred_bin_is_not_where_a_load_is(header, role):
    files = {role: table(f"SKU,{header}", SKUS, BINS), "bin_pattern": "auto"}
    reading = site(**files)
    assert set(bins_of(reading).values()) == {""}
    assert [*bins_of(answered(question(reading, "preferred_bin"), **files)).values()] == BINS


def test_the_actual_bin_is_read_beside_a_preferred_one():
    reading = site(stock="SKU,Preferred bin,Bin\nA,1-1-1,2-2-2\nB,1-1-2,2-2-1")
    assert (reading.goods[0].locations, reading.file_warnings) == ((Cell(2, 2, 2),), [])


@pytest.mark.parametrize(
    "text",
    [
        table("Location ID,Location name", range(7001, 7013), BINS),
        table("Location ID,Label", range(7001, 7013), BINS),
        table("Bin ID,Aisle,Bay,Level", range(5000, 9000, 97), "A" * 12, "111222333444", "123" * 4),
    ],
    ids=["name", "unknown header", "parts"],
)
def test_a_bin_is_not_a_row_number(text):
    assert site(goods="SKU\nA", bins=text, bin_pattern="auto").rack.shape == (1, 4, 3)


def test_a_code_for_never_is_not_a_turnover():
    text = table("SKU,Rotation", SKUS, [3, 9999, 1, 9999, 8, 9999, 40])
    reading = site(goods=text)
    assert totals(reading.goods)["turnover"] == 0
    asked = question(reading, "doubtful_turnover")
    assert "43% of its rows have the one value 9999" in asked.message
    assert totals(answered(asked, goods=text).goods)["turnover"] == 3 * 9999 + 52
    skewed = site(goods=table("SKU,Picks", SKUS, [90_000, 40_000, 1, 1, 1, 1, 2]))
    assert totals(skewed.goods)["turnover"] == 130_006


@pytest.mark.parametrize("header", ["Wave group", "Group"])
def test_a_category_does_not_change_from_line_to_line(header):
    waves = table(f"SKU,{header}", "ABABC", ["W1", "W1", "W2", "W2", "W3"])
    assert [good.category for good in site(orders=waves).goods] == [""] * 3
    assert [good.category for good in site(orders=table("SKU,Group", "ABA", "xyx")).goods] == [
        *"xy"
    ]


def test_an_unknown_header_over_the_skus_is_asked_about():
    text = table("Nimike,Kuvaus,Bin", SKUS, ["iso laatikko"] * 12, BINS)
    assert "stock_id=Nimike" in str(attempt(stock=text).error)
    counted = {"goods": table("Kuvaus,Nimike,Picks", ["iso", "pieni"], SKUS, [4, 2])}
    asked = question(site(**counted), "id_not_found")
    assert [good.id for good in answered(asked, **counted).goods] == ["S0", "S1"]


def test_a_column_that_holds_the_stocks_skus_names_them_under_any_header():
    lines = table("Code,Nimike", ["K7", "K8", "K9"], ["T100", "T100", "T200"])
    reading = site(goods="SKU\nT100\nT200", orders=lines)
    assert [good.turnover for good in reading.goods] == [2, 1]
    assert question(reading, "id_by_values").remedies[0].value == "Nimike"


def test_an_unknown_number_may_be_the_turnover():
    text = table("SKU,Price,Keräilyt", SKUS, [5, 9, 7], [40, 2, 17])
    asked = question(site(goods=text), "turnover_not_found")
    assert [good.turnover for good in answered(asked, goods=text).goods] == [40, 2, 17]


def test_two_equally_good_columns_are_a_question_and_a_worse_one_is_a_note():
    text = "SKU,Picks 2025,Picks 2026\nA,1,2"
    asked = question(site(goods=text), "rival_column")
    assert answered(asked, goods=text).goods == [Good("A", 2)]
    noted = site(goods="SKU,Picks,Sales\nA,1,2")
    assert (noted.views[0].questions, "“Sales” could also be it" in said(noted)) == ([], True)


STOCK = table("SKU,Bin", SKUS, BINS)


@pytest.mark.parametrize(
    ("text", "role", "asked"),
    [
        (table("SKU,Weight", SKUS[:5], [9] * 5), "items", []),
        (
            table("SKU,Weight,Pack qty", SKUS[:12], [9] * 12, range(1, 13)),
            "items",
            ["may_be_inbound"],
        ),
        (table("SKU,Weight,Pallets", SKUS[:12], [9] * 12, [1] * 12), "goods", []),
        (table("SKU,Weight", SKUS[10:20], [9] * 10), "goods", []),
    ],
)
def test_a_table_of_the_stocks_skus_once_each_is_an_item_master(text, role, asked):
    view = site(source(text), stock=STOCK, bin_pattern="auto").views[0]
    assert (view.role, [one.code for one in view.questions if one.field == "role"]) == (role, asked)


def test_an_item_master_given_as_inbound_loads_is_asked_about():
    master = source(table("SKU,Weight", SKUS[:12], [9] * 12), "goods", "export.csv")
    reading = site(master, stock=STOCK, bin_pattern="auto")
    assert question(reading, "looks_like_items").remedies[0].flag == "--items"


def test_stock_with_receipt_dates_is_not_a_log():
    text = table("SKU,Receipt date,Bin,On hand", "AB" * 6, ["2026-03-02"] * 12, BINS, [5] * 12)
    assert attempt(source(text)).views[0].role == "stock"


@pytest.mark.parametrize(
    ("unit", "base", "loads", "code"),
    [
        ("Box of 12", "EA", 6, "quantity_in_packs"),
        ("6-pack", "", 3, "quantity_in_packs"),
        ("Dozens", "", 6, "quantity_in_packs"),
        ("CS12", "Pack of 6", 1, "quantity_in_packs"),
        ("Box of 12", "Box of 12", 1, None),
        ("25 kg bag", "", 1, None),
        ("Case", "EA", 1, "unknown_pack_size"),
    ],
)
def test_a_quantity_in_packs(unit, base, loads, code):
    reading = site(
        goods=f"SKU,Qty,UoM\nA,25,{unit}", items=f"SKU,Units per pallet,Unit\nA,50,{base}"
    )
    assert len(reading.goods) == loads
    assert [one.code for one in reading.views[0].questions] == [code] * bool(code)


def test_a_multiplied_mass_is_named_with_the_way_back():
    text = "SKU,Qty,Unit weight\nA,40,25"
    assert '--column "mass=Unit weight"' in said(site(goods=text))
    assert site(goods=text, columns={"mass": "Unit weight"}).goods[0].mass == 25


def test_bad_values_can_be_read_as_blanks():
    text = "SKU,Weight,Pallets\nA,5,1\nB,-7,2\nC,heavy,1.5"
    with pytest.raises(InputError, match=r"Line 3.*--bad-values blank"):
        site(goods=text)
    reading = site(goods=text, bad_values="blank")
    assert reading.goods == [Good("A", None, 5), Good("B", loads=2), Good("C")]
    assert "“Weight” (B): “-7” is negative. No mass is taken from line 3, 4." in said(reading)
    with pytest.raises(InputError, match="ambiguous"):
        site(goods="SKU\tWeight\nA\t1.204", bad_values="blank")


def test_ids_match_despite_case_and_zeros_together():
    assert site(goods="SKU\n007xy", orders="SKU\n7XY").goods == [Good("007xy", 1)]


DAYS = [f"2026-05-{day:02}" for day in range(4, 16)]


@pytest.mark.parametrize("stray", ["2016-05-05", "2026-12-05"])
def test_a_stray_date_does_not_stretch_the_period(stray):
    text = table("SKU,Date", "A" * 13, [*DAYS[:5], stray, *DAYS[5:]])
    reading = site(orders=text)
    assert (reading.period_days, reading.goods[0].turnover) == (12, 13)
    asked = question(reading, "stray_dates")
    assert f"“{stray}” on line 7" in asked.message
    assert answered(asked, orders=text).period_days > 200


def test_a_quiet_spell_and_a_second_season_are_not_strays():
    assert site(orders=table("SKU,Date", "A" * 13, ["2026-04-10", *DAYS])).period_days == 36
    seasons = DAYS + [day.replace("2026", "2025") for day in DAYS]
    assert site(orders=table("SKU,Date", "A" * 24, seasons)).period_days == 377


def test_dates_under_an_unknown_header():
    compact = site(orders="SKU,Pvm\nA,20260504\nA,20260506")
    assert (compact.period_days, question(compact, "date_by_values").parameters["header"]) == (
        3,
        "Pvm",
    )
    for text in ("SKU,Pvm\nA,46146\nA,46148", "SKU,Pvm\nA,14.05.26\nA,16.05.26"):
        asked = question(site(orders=text), "date_not_found")
        assert answered(asked, orders=text).period_days == 3


def test_neither_the_exports_own_date_nor_an_expiry_dates_the_lines():
    days = DAYS * 3
    text = table(
        "SKU,Report date,Pick time", "A" * 36, ["2026-06-01"] * 36, [f"{d} 08:00" for d in days]
    )
    assert site(orders=text).period_days == 12
    assert site(orders=table("SKU,Best before", "AA", DAYS)).period_days is None


CLASSED_BINS = "Bin,Class\n1-1-1,A\n1-2-1,B"


@pytest.mark.parametrize(
    ("items", "bins", "category", "storage_class"),
    [
        ("SKU,Class\nX,B", None, "B", ""),
        ("SKU,Class\nX,Toys", CLASSED_BINS, "Toys", ""),
        ("SKU,Class\nX,B", CLASSED_BINS, "B", "B"),
        ("SKU,Class,Mean stay (days)\nX,B,3.5", None, "", "B"),
        ("SKU,Category,Class\nX,Toys,B", None, "Toys", "B"),
        ("SKU,ABC class\nX,B", None, "", "B"),
        ("SKU,ABC category\nX,B", None, "B", "B"),
        ("SKU,Velocity\nX,B", None, "", "B"),
    ],
)
def test_a_class_column_stays_the_category_where_it_was_one(items, bins, category, storage_class):
    reading = site(goods="SKU\nX", items=items, **({"bins": bins} if bins else {}))
    assert reading.goods == [Good("X", category=category, storage_class=storage_class)]


def test_the_tables_of_a_put_away_rule_are_recognised():
    tables = "SKU,Class,Mean stay (days)\nX,B,3.5\nY,A,1", "Bin,Class,Rank\n1-1-1,A,1\n1-2-1,B,2"
    reading = site(*map(source, tables), goods="SKU\nX")
    assert [(view.role, view.columns["class"]) for view in reading.views[:2]] == [
        ("rule", "Class"),
        ("rule", "Class"),
    ]
    assert [one.storage_class for one in (*reading.goods, *reading.bins.listed)] == [*"BAB"]
