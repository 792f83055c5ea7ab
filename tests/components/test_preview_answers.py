"""What the upload preview says, without a browser."""

import pytest

from components.panels.upload.preview import preview
from tests.desk import Desk

FILES = {"stock.csv": "Bin,SKU\nA-01-1,S1\nA-02-1,S2\nB-03-2,S3"}


@pytest.mark.parametrize(
    ("texts", "picks", "words"),
    [
        ({"a.xlsx": "PK\x03\x04"}, {}, "cannot be used yet"),
        ({"a.csv": ""}, {}, "cannot be used yet"),
        ({"stock.csv": FILES["stock.csv"]}, {"bin_pattern": "{shelf}"}, "is none of"),
        ({"stock.csv": FILES["stock.csv"]}, {"bin_pattern": "{row}/{level}"}, "fits none"),
    ],
)
def test_a_refusal_is_a_preview_that_can_be_mended(texts, picks, words):
    answer = preview(Desk().question(texts, **picks))
    assert answer["step"] is None
    assert words in repr(answer["body"])
    assert answer["shown"].get("site/bin_pattern") == picks.get("bin_pattern")


def test_the_preview_says_when_the_users_own_table_would_go():
    desk = Desk()
    desk.use(FILES)
    strangers = {"other.csv": "order,sku\n1,X\n2,Y"}
    assert "replaces your table of 3 rows" in str(preview(desk.question(strangers))["body"])
    for question in (desk.question(strangers, table="join"), Desk().question(strangers)):
        assert "replaces your table" not in str(preview(question)["body"])


def test_only_the_filter_that_is_asked_for_is_in_view_and_it_stays():
    lines = {"moves.csv": "Material,Movement type,Plant\nA,Z1,N\nA,Z6,S\nB,Z6,N\nB,Z2,S"}
    for chosen in ({}, {"where/Movement type": ["Z6"]}):
        answer = preview(Desk().question(lines, file_picks={"role": "orders"} | chosen))
        assert "“Movement type” is" in str(answer["body"])
        assert "“Plant” is" not in str(answer["body"])
        assert "“Plant” is" in str(answer["folded"])
