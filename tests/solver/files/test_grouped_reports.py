"""Stock reports that name a bin or a SKU once per group, with or without subtotals."""

import pytest

from tests.solver.files.making import answered, bins_of, question, site, source

REPORTS = {
    "a header in each bin": "Bin,Type,Total,\n1-1-1,Pick,12,\n,SKU,Lot,Qty\n,TEA,L1,5\n,RYE,L2,7\n"
    "1-2-1,Pick,0,\n1-3-1,Pick,9,\n,SKU,Lot,Qty\n,TEA,L3,9",
    "two headers on top": "SKU,Name,\n,Bin,Qty\nTEA,tin,\n,1-1-1,5\n,1-3-1,9\nRYE,bag,\n,1-1-1,7",
    "a header without indent": "Bin,Type\n1-1-1,Pick\nSKU,Qty\nTEA,5\nRYE,7\n1-3-1,Pick\nSKU,Qty\n"
    "TEA,9",
    "captions": "Location: 1-1-1,\nSKU,Qty\nTEA,5\nRYE,7\nTotal,12\nLocation:,1-3-1\nSKU,Qty\n"
    "TEA,9\nTotal,9",
    "headings by bin": "Bin,SKU,Qty\n1-1-1,,12\n,TEA,5\n,RYE,7\n1-3-1,,9\n,TEA,9",
    "headings by SKU": "SKU,Bin,Qty\nTEA,,\n,1-1-1,5\n,1-3-1,9\nTEA Total,,14\nRYE,,\n,1-1-1,7\n"
    "RYE Total,,7",
    "subtotals with the SKU": "SKU,Bin,Qty\nTEA,1-1-1,5\nTEA,1-3-1,9\nTEA,,14\nRYE,1-1-1,7\nRYE,,7",
    "subtotals with the bin": "Bin,SKU,Qty\n1-1-1,TEA,5\n1-1-1,RYE,7\n1-1-1,,12\n"
    "1-3-1,TEA,9\n1-3-1,,9",
}
EXPECTED = [("RYE", "1-1-1"), ("TEA", "1-1-1"), ("TEA", "1-3-1")]


def stock_of(reading):
    return sorted((good.id, "".join(map(str, good.locations))) for good in reading.goods)


@pytest.mark.parametrize("name", REPORTS)
def test_a_grouped_report_gives_its_rows_and_no_others(name):
    assert stock_of(site(source(REPORTS[name]))) == EXPECTED


@pytest.mark.parametrize(
    "word",
    [
        *["Subtotal", "小計", "소계", "Tổng cộng", "Totale", "Subtotaal", "Razem", "Ara Toplam"],
        *["Jumlah", "Yhteensä", "Σύνολο"],
    ],
)
@pytest.mark.parametrize("label", ["{word}", "{word} {sku}"])
def test_subtotals_in_any_language(word, label):
    tea, rye = (label.format(word=word, sku=sku) for sku in ("TEA", "RYE"))
    text = f"SKU,Bin,Qty\nTEA,1-1-1,5\nTEA,1-3-1,9\n{tea},,14\nRYE,1-1-1,7\n{rye},,7\n{word}!,,21"
    assert stock_of(site(stock=text)) == EXPECTED


def test_a_sku_written_once_covers_its_rows_and_shares_its_turnover():
    text = "SKU,Picks,Group,Bin,Qty\nTEA,8,x,1-1-1,5\n,,,1-3-1,9\n"
    text += "RYE,6,y,1-2-1,7\n,,,1-4-1,2\n,,,1-5-1,"
    reading = site(stock=text)
    assert [(good.id, good.turnover, good.category) for good in reading.goods] == [
        *[("TEA", 4, "x")] * 2,
        *[("RYE", 3, "y")] * 2,
    ]
    separate = answered(question(reading, "grouped_report"), stock=text)
    assert [good.id for good in separate.goods] == ["TEA", "line 3", "RYE", "line 5"]


@pytest.mark.parametrize(
    "text",
    [
        "SKU,Bin,Qty\nTEA,1-1-1,40\nTEA,,40\nRYE,1-2-1,40\nRYE,,40",
        "SKU,Bin,Qty\nTEA,1-1-1,5\nOAT,1-1-2,5\nFIG,,10\nRYE,1-2-1,7\nNUT,,7",
    ],
)
def test_inbound_rows_among_stock_are_not_subtotals(text):
    reading = site(goods=text)
    assert len(reading.goods) == text.count("\n")
    assert "" in bins_of(reading).values()


def test_order_lines_grouped_by_sku():
    text = "SKU,Date,Qty\nTEA,,\n,2026-03-02,1\n,2026-03-03,1\nRYE,,\n,2026-03-02,4"
    assert [(good.id, good.turnover) for good in site(orders=text).goods] == [
        ("TEA", 2),
        ("RYE", 1),
    ]
