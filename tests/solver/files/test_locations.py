import itertools
import random

import pytest

from solver import Cell, InputError, Rack, read_goods
from solver.files.to_site.guessing import guess_pattern
from tests.solver.files.making import attempt, bins_of, said, site

PATTERN = "{column}-{row}-{level}"


def codes(form, *parts):
    return [form.format(*labels) for labels in itertools.product(*parts)]


def stock(*places):
    return "sku,bin\n" + "\n".join(f"S{n},{place}" for n, place in enumerate(places))


ROWS, LEVELS = range(1, 25), range(1, 5)


@pytest.mark.parametrize(
    ("pattern", "every"),
    [
        (PATTERN, codes("{}-{}-{}", "ABC", range(90, 114), (10, 20, 30))),
        ("{column}-{level}-{row}", codes("{}-{}-{:02}", "ABC", LEVELS, ROWS)),
        ("{column}{level}-{row}", codes("{}{}-{}", "ABC", LEVELS, ROWS)),
        ("{column}{row}{level}", codes("R{}{}{}", "ABC", ROWS, "ABCD")),
        ("{site}-{column}{level}{row}", codes("01-{:02}{}{:02}", range(4), "ABCD", ROWS)),
        ("{aisle}{side}:{row}:{level}", codes("{}{}:{}:{}", "ABC", "12", ROWS, range(4))),
        ("{aisle}-{side}-{row}-{level}", codes("{:02}-{}-{:02}-{}", LEVELS, "LR", ROWS, LEVELS)),
        ("{aisle}.{row}.{level}.{side}", codes("{}.{}.{}.{}", "ABC", ROWS, LEVELS, "LR")),
        ("{aisle}-{bay}-{level}-{place}", codes("{}-{}-{}-{}", "ABC", ROWS, LEVELS, "123")),
        (
            "{aisle:3}{bay:2}{level:1}{place:2}",
            codes("B{:02}{:02}{}{:02}", range(1, 7), ROWS, LEVELS, range(1, 4)),
        ),
        ("{column:2}{row:2}{level:2}", codes("{:02}{:02}{:02}", range(1, 13), ROWS, LEVELS)),
        ("{column:2}{row:2}{level:2}", codes("{}{:02}{:02}", range(1, 13), ROWS, LEVELS)),
        ("{column:3}-{row}-{level}", codes("{}{:02}-{:02}-{}", "AB", LEVELS, ROWS, LEVELS)),
        ("A{column}-R{row}-L{level}", codes("A{:02}-R{:02}-L{}", LEVELS, ROWS, LEVELS)),
        ("{site:3}/{column}-{row}-{level}", codes("WH1/{}-{}-{}", "ABC", ROWS, LEVELS)),
        ("{column}-{level:1}{row:2}", codes("{}-{}{:02}", "ABC", LEVELS, ROWS)),
        ("{aisle}{bay}{level}{place}", codes("{}{:02}{}{:02}", "ABC", ROWS, "ABCD", (1, 2))),
        ("{aisle}{side}{row:3}{level:2}", codes("{:02}{}{:03}{:02}", LEVELS, "LR", ROWS, LEVELS)),
        ("{column}排{row}列{level}层", codes("{}排{}列{}层", LEVELS, ROWS, LEVELS)),
        (
            "{site} {column} Bay {row} Tier {level}",
            codes("Aisle {} Bay {} Tier {}", LEVELS, ROWS, LEVELS),
        ),
        (
            "{column:3}{row:3}{level:2}",
            codes("{}{:03}{:02}", range(111, 124), range(1, 59), LEVELS),
        ),
        (
            "{column:3}-{row}-{level:1}{place:1}",
            codes("G{:02}-{:02}-{}{}", LEVELS, ROWS, "12345", "123"),
        ),
        ("{column}-{row:2}{level:2}", codes("{}-{:02}{:02}", "ABC", ROWS, LEVELS)),
    ],
)
def test_a_pattern_is_guessed_from_some_of_its_codes_among_other_places(pattern, every):
    some = random.Random(1).sample(every, len(every) // 3)
    off = ["RECEIVING", "SHIPPING", "DOCK-01-1", *(f"RSTG-{n:03}" for n in range(30))]
    assert guess_pattern(some + off).text == pattern
    reading = site(stock=stock(*some, *off), bin_pattern="auto")
    assert reading.off_rack_rows == len(off)
    assert [code.lstrip("0") for code in bins_of(reading).values()] == [c.lstrip("0") for c in some]


@pytest.mark.parametrize("places", [["North", "South"], ["RSTG-001", "RSTG-002"], ["7", "8"], []])
def test_no_pattern_is_made_up(places):
    assert guess_pattern(places) is None


def test_unknown_codes_still_give_goods_and_the_pattern_is_suggested():
    text = stock("A-01-1", "B-02-2", "")
    reading = site(goods=text)
    assert not any(good.locations for good in reading.goods)
    assert (reading.pattern.text, reading.pattern.in_use) == (PATTERN, False)
    assert f'--bin-pattern "{PATTERN}"' in said(reading)
    assert [question.code for question in reading.views[0].questions] == ["unknown_codes"]
    with pytest.raises(InputError, match=r"cannot be read: “A-01-1”.*--bin-pattern"):
        site(goods=text, columns={"location": "bin"})
    with pytest.raises(InputError, match=f'fits none of the codes.*--bin-pattern "{PATTERN}"'):
        site(goods=text, bin_pattern="{column}:{row}")


def test_the_codes_size_the_rack_unless_it_is_given():
    text = stock("A-01-10", "C-03-40", "A-02-20; C-01-10")
    reading = site(goods=text, bin_pattern=PATTERN)
    assert reading.rack.shape == (2, 3, 4)
    assert [good.locations for good in reading.goods] == [
        (Cell(1, 1, 1),),
        (Cell(2, 3, 4),),
        (Cell(1, 2, 2), Cell(2, 1, 1)),
    ]
    assert reading.pattern.samples[0] == ("A-01-10", ["A", "01", "10"])
    assert site(goods=text, bin_pattern=PATTERN, rack=Rack(4, 9, 4)).rack.shape == (4, 9, 4)

    small = attempt(goods=text, bin_pattern=PATTERN, rack=Rack(4, 2, 4))
    assert small.fitting_size == (4, 3, 4)
    assert [fault.code for fault in small.error.faults] == ["outside_rack"]
    assert "Line 3" in str(small.error)


def test_the_parts_can_be_named_anew():
    text = stock("A0101", "B0302")
    view = site(goods=text, bin_pattern="{column:1}{row:2}{level:2}").pattern
    swapped = view.with_parts(["column", "level", "row"])
    assert site(goods=text, bin_pattern=swapped).rack.shape == (2, 2, 2)
    assert swapped == "{column:1}{level:2}{row:2}"


def test_plain_locations_keep_their_numbers():
    text = stock("3-7-2", "12-1-1")
    with pytest.raises(InputError, match=r"Line 3.*outside the 10 × 10 × 4 rack.*--rack 12x10x4"):
        site(goods=text)
    reading = site(goods=text, bin_pattern="auto")
    assert (reading.rack.shape, reading.rack.codes) == ((12, 7, 2), None)
    assert site(goods=stock("3-7-2"), bin_pattern="auto").rack == Rack()
    assert site(goods=stock("101-1-1", "102-1-2"), bin_pattern="auto").rack.shape == (2, 1, 2)
    padded = site(goods=stock("03-07-02"))
    assert padded.goods[0].locations == (Cell(3, 7, 2),)
    assert "--bin-pattern" in said(padded)


@pytest.mark.parametrize(
    ("text", "bins", "shape"),
    [
        ("Aisle,Rack,Level\n4,2,1\n7,9,3", ["4-2-1", "7-9-3"], (10, 10, 4)),
        ("Gasse,Feld,Ebene\n40,2,1\n41,3,2", ["40-2-1", "41-3-2"], (2, 2, 2)),
        ("Level,Bay,Aisle\n0,01,A\n1,03,B", ["A-01-0", "B-03-1"], (2, 2, 2)),
        ("Row,Bay,Tier\nA,1,1\nB,2,1", ["A-1-1", "B-2-1"], (2, 2, 1)),
        ("Aisle,Side,Row,Level\n1,L,1,1\n2,R,2,1", ["1-L-1-1", "2-R-2-1"], (4, 2, 1)),
        ("Aisle,Rack,Shelf,Bin\nA1,R9,1,1\nA2,R10,1,2", ["A1-R9-1-1", "A2-R10-1-2"], (2, 4, 1)),
        ("Aisle,Shelf,Bin\n1,2,7\n2,1,9", ["1-7-2", "2-9-1"], (10, 10, 4)),
        ("Aisle,Bay,Level\n1.0,7.0,2.0\n２,９,１", ["1-7-2", "2-9-1"], (10, 10, 4)),
        ("Aisle,Rack,Bin\n1,7,2\n2,9,1", ["1-7-2", "2-9-1"], (10, 10, 4)),
        ("Row,Level,Position\nA,1,11\nB,2,12", ["A-11-1", "B-12-2"], (2, 2, 2)),
        ("loc_aisle,loc_bay,loc_level\n1,7,2\n2,9,1", ["1-7-2", "2-9-1"], (10, 10, 4)),
        ("Стеллаж,Полка,Ячейка\n1,2,7\n2,1,9", ["1-7-2", "2-9-1"], (10, 10, 4)),
        ("巷道,排,列,层\n1,2,7,1\n2,3,9,1", ["2-7-1", "3-9-1"], (10, 10, 4)),
        ("巷道,排,列,层\n1,1,7,1\n2,1,7,1", ["1-1-7-1", "2-1-7-1"], (4, 1, 1)),
        ("Aisle,Bay,Level,Bin no.\n1,7,2,1\n1,7,2,2", ["1-7-2-1", "1-7-2-2"], (1, 2, 1)),
        ("Location,Aisle,Rack,Level\nMain,1,1,1\nMain,1,2,1", ["1-1-1", "1-2-1"], (10, 10, 4)),
    ],
)
def test_parts_in_columns_of_their_own(text, bins, shape):
    header, first, second = text.split("\n")
    reading = site(goods=f"sku,{header}\nA,{first}\nB,{second}\nC")
    assert [*bins_of(reading).values()] == [*bins, ""]
    assert reading.rack.shape == shape


def test_parts_in_columns_meet_whole_codes():
    reading = site(
        stock="sku,aisle,bay,level\nA,B,2,1",
        bins="bin\nA1/01\nB1/02\nB2/02",
        bin_pattern="{column}{level}/{row}",
    )
    assert bins_of(reading) == {"A": "B1/02"}


def test_parts_in_columns_take_the_zeros_of_the_whole_codes():
    reading = site(stock=stock("A-02-1"), bins="aisle,bay,level\nA,1,1\nA,2,1", bin_pattern="auto")
    assert reading.rack.bins.tolist() == ["A-01-1", "A-02-1"]


def test_a_level_column_tells_which_part_of_the_code_is_the_level():
    text = "sku,bin,level\nA,A-1-01,1\nB,B-2-03,2\nC,B-4-02,4"
    assert site(stock=text, bin_pattern="auto").pattern.text == "{column}-{level}-{row}"


def test_many_plain_locations_beyond_the_default_rack_enlarge_it(tmp_path):
    text = stock(*codes("{}-{}-{}", (1, 2), ROWS, (1, 6)))
    reading = site(goods=text)
    assert reading.rack.shape == (2, 24, 6)
    assert "taken as 2 × 24 × 6" in said(reading)
    faults = attempt(goods=text, rack=Rack()).error.faults
    assert [fault.code for fault in faults] == ["outside_rack"] * 3
    assert "76 such rows in all" in faults[-1].message
    (path := tmp_path / "goods.csv").write_text(stock("12-1-1"))
    assert read_goods(path).goods[0].locations == (Cell(12, 1, 1),)


def test_a_word_as_long_as_a_code_is_off_the_rack():
    text = stock("A1119504", "SHIPPING", "RECEIVED", "STAGE001")
    reading = site(stock=text, bin_pattern="{aisle:3}{bay:2}{level:1}{place:2}")
    assert reading.views[0].account == {"in stock": 1, "off the rack": 3}


@pytest.mark.parametrize("header", ["Code\n", "Name\n", ""])
def test_a_bin_list_of_codes_alone(header):
    reading = site(goods="sku\nA", bins=f"{header}A1119504\nA0721204", bin_pattern="auto")
    assert [reading.rack.bin_of(one.cell) for one in reading.bins.listed] == [
        "A1119504",
        "A0721204",
    ]


def test_a_word_for_no_place_is_not_off_the_rack():
    reading = site(stock=stock("1-1-1", "TBD", "0", "Unassigned"))
    assert reading.views[0].account == {"in stock": 1, "to place": 3}
    assert "to be put away: line 3, 4, 5" in said(reading)


def test_rows_off_the_rack_are_named_and_can_be_put_away():
    text = stock("1-1-1", "RECEIVING", "RECEIVING", "STAGE-1", "STAGE-2")
    reading = site(stock=text)
    assert reading.views[0].account == {"off the rack": 4, "in stock": 1}
    assert "4 rows off the rack (RECEIVING × 2, STAGE-1, STAGE-2)" in said(reading)
    reading = site(stock=text, off_rack="incoming")
    assert (reading.off_rack_rows, reading.views[0].account["to place"]) == (4, 4)


def test_a_made_up_bin_that_stretches_the_rack_is_pointed_out():
    text = stock(*codes("{}-{:02}-{}", "AB", range(1, 7), "12"), "B-99-1")
    assert "No code has a row between 6 and 99" in said(site(stock=text, bin_pattern=PATTERN))


def test_a_table_keeps_its_bins_when_new_codes_renumber_the_rack():
    first = site(stock=stock("B-02-1", "C-03-2"), bin_pattern="auto")
    then = site(bins="bin\n" + "\n".join(codes("{}-{:02}-{}", "ABC", (1, 2, 3), "12")), held=first)
    assert (first.rack.shape, then.rack.shape) == ((2, 2, 2), (3, 3, 2))
    assert bins_of(then) == bins_of(first)
    last = site(goods="sku,bin\nNEW,D-01-1", held=then)
    assert bins_of(last) == bins_of(first) | {"NEW": "D-01-1"}
    assert [last.rack.bin_of(b.cell) for b in last.bins.listed] == then.rack.bins.tolist()
    with pytest.raises(InputError, match="The table has locations such as “1-1-1”"):
        site(bins="bin\nA1:1", held=site(goods=stock("1-1-1")), bin_pattern="{column}{row}:{level}")
