import datetime
import json

import pandas as pd
import pytest

from solver import Good, InputError, read_goods
from solver.files.order_lines import lines_from_data, lines_to_data
from tests.solver.files.making import bins_of, said, site, xlsx


def dated(*cells, header="date", **choices):
    return site(orders="\n".join([f"sku\t{header}", *(f"A\t{c}" for c in cells)]), **choices)


def times(reading):
    return [None if pd.isna(time) else str(time) for time in reading.order_lines["time"]]


@pytest.mark.parametrize(
    "text",
    [
        *["2026-03-24", "2026/3/24", "2026.03.24", "20260324", "2026年3月24日", "2026. 3. 24."],
        *["24.03.2026", "24/3/2026", "3/24/2026", "03-24-26", "24.03.26", "46105", "46105.0"],
        *["24-Mar-26", "24MAR2026", "March 24, 2026", "Tue, 24 Mar 2026", "24. März 2026"],
        *["24 mars 2026", "24 de marzo de 2026", "24 марта 2026 г.", "Tuesday, March 24th, 2026"],
        *["2026-03-24 00:00:00", "2026-Mar-24", "'2026-03-24"],
    ],
)
def test_dates(text):
    reading = dated(text)
    assert times(reading) == ["2026-03-24 00:00:00"]
    assert not reading.order_lines["timed"].any()


@pytest.mark.parametrize(
    "text",
    [
        *["2026-03-24 15:30", "2026-03-24T15:30:00Z", "2026-03-24T15:30:00.250+01:00"],
        *["2026-03-24 15:30:00 UTC", "2026-03-24 15:30:00 -0500", "3/24/2026 3:30 PM"],
        *["3/24/26 3:30:00\u202fp.m.", "24.03.2026, 15:30", "24/03/2026 15h30", "20260324153000"],
        *["20260324T153000Z", "2026年3月24日 15时30分", "2026/3/24 下午3:30", "46105.6458333333"],
        *["46105,6458333333", "1774366200", "1774366200000", "24MAR2026:15:30:00"],
    ],
)
def test_dates_with_a_time(text):
    reading = dated(text)
    assert times(reading) == ["2026-03-24 15:30:00"]
    assert reading.order_lines["timed"].all()


@pytest.mark.parametrize(
    "text", ["08:05", "8:05:00 AM", "080500", "80500", "0805", "0.336805556", "1899-12-31 08:05:00"]
)
def test_a_time_in_its_own_column(text):
    assert times(dated(f"2026-03-24\t{text}", header="Date\tTime")) == ["2026-03-24 08:05:00"]


def test_noon_midnight_and_zones():
    assert times(dated("3/24/2026 12:10 AM", "3/24/2026 12:10 PM")) == [
        "2026-03-24 00:10:00",
        "2026-03-24 12:10:00",
    ]
    zoned = dated("2026-03-24T09:00+02:00", "2026-03-24T10:00+02:00", "2026-03-24T23:00Z")
    assert times(zoned)[1:] == ["2026-03-24 10:00:00", "2026-03-25 01:00:00"]


def test_dates_of_workbooks_and_dataframes():
    moment = datetime.datetime(2026, 3, 4, 8, 5)
    rows = [["sku", "date", "time"], ["A", moment.date(), moment.time()], ["A", 20260304, 80500]]
    assert times(site(orders=xlsx(Orders=rows))) == [str(moment)] * 2
    frame = pd.DataFrame({"sku": "A", "when": pd.to_datetime([moment, None]).tz_localize("CET")})
    assert times(read_goods(orders=frame)) == [str(moment), None]


@pytest.mark.parametrize("header", ["Time", "Zeitstempel", "shipping_limit_date", "t0"])
def test_the_date_column_is_found(header):
    assert times(dated("2026-03-04 08:00", header=header)) == ["2026-03-04 08:00:00"]


def test_one_date_decides_the_order_for_its_column():
    assert times(dated("03/04/2026", "13/04/2026"))[0] == "2026-04-03 00:00:00"
    assert times(dated("03/04/2026", "03/13/2026"))[0] == "2026-03-04 00:00:00"
    assert times(dated("03.04.2026"))[0] == "2026-04-03 00:00:00"
    assert dated("03/04/2026", "03/13/2026").period_days == 10


@pytest.mark.parametrize(
    ("cells", "question", "order", "first"),
    [
        (
            ["03/04/2026", "04/04/2026"],
            "the day or the month first, as “03/04/2026”",
            "month",
            "2026-03-04",
        ),
        (
            ["13/04/2026", "04/14/2026"],
            "“13/04/2026” on line 2) and month first",
            "day",
            "2026-04-13",
        ),
        (["26/03/04", "26/03/05"], "the day or the year first", "year", "2026-03-04"),
    ],
)
def test_an_undecided_order_is_asked_and_turnover_stands(cells, question, order, first):
    reading = dated(*cells)
    assert (reading.goods[0].turnover, reading.period_days, times(reading)) == (2, None, [None] * 2)
    assert question in reading.order_lines.attrs["undated"]
    assert [one.field for one in reading.views[0].questions] == ["date_order"]
    assert times(dated(*cells, date_order=order))[0] == f"{first} 00:00:00"


def test_lines_without_a_date_still_count():
    reading = dated("2026-03-04", "", "2026-02-30", "9999-12-31", "00000000", "soon")
    assert (reading.goods[0].turnover, reading.period_days) == (6, 1)
    assert "5 order lines without a date" in said(reading)
    assert "choose it as the date" in site(orders="sku\nA").order_lines.attrs["undated"]


@pytest.mark.parametrize("minus", ["-2", "2-", "(2)", "−2"])
def test_returns_are_named_and_can_be_left_out(minus):
    text = f"sku,qty\nA,5\nA,{minus}\nB,1"
    assert [good.turnover for good in site(orders=text).goods] == [2, 1]
    assert "1 order line with a negative quantity" in said(site(orders=text))
    reading = site(orders=text, leave_out_returns=True)
    assert [good.turnover for good in reading.goods] == [1, 1]
    assert reading.views[0].account == {"left out as returns": 1, "counted": 2}


def test_issues_booked_as_minus_are_no_returns():
    assert site(orders="sku,qty\nA,-5\nA,-1", leave_out_returns=True).goods[0].turnover == 2
    mostly = site(orders="sku,qty\nA,-5\nA,-1\nA,-1\nA,90", leave_out_returns=True)
    assert mostly.goods[0].turnover == 3


@pytest.mark.parametrize(
    ("header", "kinds"), [("BWART", ["101", "261"]), ("Type", ["Receipt", "Pick"])]
)
def test_where_directions_are_plain_the_retrievals_are_counted(header, kinds):
    text = f"sku,{header}\nA,{kinds[0]}\nB,{kinds[1]}\nB,{kinds[1]}"
    reading = site(orders=text)
    assert (reading.goods, reading.views[0].questions) == ([Good("B", 2)], [])
    assert "2 lines are retrievals. 1 other line is not counted (line 2)" in said(reading)
    assert site(orders=text, where={header: kinds[:1]}).goods == [Good("A", 1)]
    assert len(site(orders=text, where={header: ["*"]}).goods) == 2


def test_lines_of_unknown_kinds_are_all_counted_until_the_user_chooses():
    text = "sku,Movement type\nA,Z1\nB,Z2\nB,Z2"
    reading = site(orders=text)
    assert reading.goods == [Good("A", 1), Good("B", 2)]
    assert '--orders-where "Movement type=Z2"' in str(reading.views[0].questions[0])
    assert site(orders=text, directions="z2=out").goods == [Good("B", 2)]


PICKS = (
    "date,sku,bin\n2026-03-09,A,B-2-1\n2026-03-02,A,A-1-1\n2026-03-10,A,DOCK\n"
    "2026-03-02,B,A-2-2\n2026-03-02,B,A-1-2\n2026-03-02,C,DOCK"
)


def test_under_a_pattern_a_good_stands_where_it_was_last_picked():
    assert set(bins_of(site(orders=PICKS)).values()) == {""}
    reading = site(orders=PICKS, bin_pattern="auto")
    assert bins_of(reading) == {"A": "B-2-1", "B": "A-1-2"}
    assert len(reading.bins.seen) == 4
    assert bins_of(site(orders=PICKS, bin_pattern="auto", off_rack="incoming"))["C"] == ""


def test_order_lines_give_the_stock_only_where_nothing_else_tells_of_it():
    around = site(goods="sku\nNEW", orders=PICKS, bin_pattern="auto")
    assert bins_of(around) == {"A": "B-2-1", "B": "A-1-2", "NEW": ""}
    assert bins_of(site(stock="sku,bin\nA,A-1-1", orders=PICKS, bin_pattern="auto")) == {
        "A": "A-1-1"
    }
    described = site(goods="sku\nA\nB", orders=PICKS, bin_pattern="auto")
    assert bins_of(described) == {"A": "", "B": ""}
    assert "--items" in said(described)


def test_order_lines_survive_the_browsers_store():
    for reading in (dated("2026-03-04 08:00", "", "2026-03-01"), dated("03/04/2026")):
        lines = reading.order_lines
        again = lines_from_data(json.loads(json.dumps(lines_to_data(lines))))
        pd.testing.assert_frame_equal(again, lines, check_dtype=False)
        assert again.attrs == lines.attrs
    for damage in ({"id": "x"}, {"ids": []}, {"count": None}, {"known": ""}):
        with pytest.raises(InputError, match="damaged"):
            lines_from_data(lines_to_data(lines) | damage)


@pytest.mark.parametrize(
    "text",
    [
        "Wed Mar 04 13:05:00 CET 2026",
        "2026-03-04T13:05:00+01:00[Europe/Berlin]",
        "2026-03-04 13:05:00 -0500 EST",
        "２０２６年３月４日 星期三 13:05",
        "4 mars 2026 à 13h05",
        "13:05 04.03.2026",
        "/Date(1772629500000)/",
    ],
)
def test_time_stamps_of_other_systems(text):
    lines = site(orders=f"sku;date\nA;{text}").order_lines
    assert lines["time"].tolist() == [pd.Timestamp("2026-03-04 13:05")]


def test_a_time_goes_with_its_own_date():
    text = "sku,Ship date,Order date,Order time\nA,2026-03-09,2026-03-04,13:05"
    assert site(orders=text).order_lines["time"].tolist() == [pd.Timestamp("2026-03-04 13:05")]


def test_cancelled_lines_are_named_and_can_be_left_out():
    text = "sku,Order status\nA,Shipped\nA,Cancelled"
    assert "1 order line marked as cancelled or returned (line 3; A)" in said(site(orders=text))
    assert site(orders=text, leave_out_returns=True).goods[0].turnover == 1


def test_a_ledger_counts_what_goes_out():
    reading = site(orders="sku,Qty in,Qty out\nA,50,0\nA,,2\nA,9,")
    assert reading.views[0].account == {"counted": 1, "left out: not retrievals": 2}
    assert site(orders="sku,Grund\nA,Zugang\nA,Abgang").goods == [Good("A", 1)]
