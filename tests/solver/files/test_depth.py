"""Reading a double-deep rack: depth in the codes, in a column, or as four rack numbers."""

from itertools import product

import pytest

from solver import Cell, InputError, Rack
from solver.files.read_options import ReadOptions
from solver.files.to_site.assemble import read_site
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import blocks_of, cell_mask
from tests.solver.files.making import attempt, bins_of, said, site, source

DEEP = "{column}-{row}-{level}-{depth}"
RACKS, ROWS, LEVELS = ("01", "02", "03", "04"), ("01", "02", "03", "04"), "12"


def table(header, form, *parts):
    """A row for each combination of the parts, each with a SKU of its own."""
    rows = (f"S{n},{form.format(*one)}" for n, one in enumerate(product(*parts)))
    return "\n".join([f"SKU,{header}", *rows])


def stock(depths="12", header="Bin", form="{}-{}-{}-{}", racks=RACKS):
    return table(header, form, racks, ROWS, LEVELS, depths)


def read(**given):
    return site(**{"bin_pattern": "auto"} | given)


def asked(reading):
    return {one.code: one for one in reading.questions}


def first_lanes(reading):
    """The columns of the first lane of the first two racks, in the order of the file's rows."""
    return [reading.goods[n].locations[0].column for n in (0, 1, 16, 17)]


@pytest.mark.parametrize(
    ("pattern", "parts", "first_row"),
    [
        (DEEP, ("AB", "123", "12", "12"), "A-1-1-2 A-1-1-1 B-1-1-1 B-1-1-2"),
        ("{aisle}{side}{row}.{depth}.{level}", ("12", "LR", "12", "FB", "12"), "1L1.B.1 1L1.F.1"),
        ("{aisle}-{bay}-{level}-{depth}", ("AB", "1234", "1", "VH"), "A-1-1-H A-1-1-V A-2-1-V"),
        ("{column}-{row}-{place}-{level}-{depth}", ("ABC", "12", "123", "1", "FR"), "A-1-1-1-R"),
    ],
)
def test_every_code_of_a_double_deep_rack_reads_back(pattern, parts, first_row):
    form = BinCodes(pattern, [("1",)] * len(parts)).form
    codes = [form.write(dict(zip(form.parts, one, strict=True))) for one in product(*parts)]
    learned = BinCodes.learn(pattern, codes)
    rack = Rack(*learned.shape, codes=learned, depth=2)
    assert sorted(rack.bins[rack.naming.has_code]) == sorted(codes)
    assert [rack.bin_of(rack.cell_of(code)) for code in codes] == codes
    written = [rack.bin_of(Cell(column, 1, 1)) for column in range(1, 5)]
    assert " ".join(written).startswith(first_row)
    rear = rack.is_rear & rack.naming.has_code
    assert (cell_mask(blocks_of(rear, rack), rack) & rack.naming.has_code == rear).all()
    assert len(blocks_of(rear, rack)) == 1


def test_blocks_and_axis_labels_tell_front_from_rear():
    rack = read(stock=stock(), bin_pattern=DEEP).rack
    assert {*rack.grid[cell_mask(["02-*"], rack), 0] + 1} == {3, 4}
    assert {*rack.grid[cell_mask(["02..03-*-*-2"], rack), 0] + 1} == {4, 5}
    assert rack.labels.columns[:4] == ["01 rear", "01 front", "02 front", "02 rear"]
    assert rack.labels.aisles == ["01/02", "03/04"]


def test_a_last_aisle_with_one_side_gets_no_invented_bins():
    reading = read(stock=stock(racks=RACKS[:3]), bin_pattern=DEEP)
    assert (reading.rack.shape, reading.rack.naming.has_code.sum()) == ((8, 4, 2), 48)


def test_a_last_part_with_two_values_is_asked_about_and_so_is_the_rear():
    guessed = read(stock=stock())
    place, deep = (remedy.value for remedy in asked(guessed)["depth_or_place"].remedies)
    assert (guessed.rack.depth, guessed.rack.aisles, guessed.rack.codes.pattern) == (1, 4, place)
    assert not read(stock=stock(), bin_pattern=place).questions
    reading = read(stock=stock(), bin_pattern=deep)
    assert (reading.rack.depth, reading.rack.aisles, first_lanes(reading)) == (2, 2, [2, 1, 3, 4])
    for remedy, columns in zip(
        asked(reading)["which_is_the_rear"].remedies, ([2, 1, 3, 4], [1, 2, 4, 3]), strict=True
    ):
        answered = read(stock=stock(), bin_pattern=deep, rear_label=remedy.value)
        assert (first_lanes(answered), answered.questions) == (columns, [])
    with pytest.raises(InputError, match="No bin has the depth “3”"):
        read(stock=stock(), bin_pattern=deep, rear_label="3")


@pytest.mark.parametrize(
    ("depths", "header", "form", "last_code"),
    [
        ("FB", "Bin", "{}-{}-{}-{}", "04-04-2-B"),
        ("VH", "Bin", "{}-{}-{}{}", "04-04-2H"),
        ("12", "Bin,Depth", "{}-{}-{},{}", "04-04-2-2"),
        (("1.0", "2.0"), "Bin,Depth", "{}-{}-{},{}", "04-04-2-2"),
        ("FR", "Bin,Position", "{}-{}-{},{}", "04-04-2-R"),
        (("near", "far"), "Bin,Reach", "{}-{}-{},{}", "04-04-2-far"),
        (("600", "1200"), "Bin,Depth (mm)", "{}-{}-{},{}", "04-04-2-1200"),
        (("vorne", "hinten"), "Lagerplatz,Tiefe", "{}.{}.{},{}", "04.04.2-hinten"),
        ("12", "Rack,Bay,Level,Depth", "{},{},{},{}", "04-04-2-2"),
        ("FB", "Rack,Bay,Level,Position", "{},{},{},{}", "04-04-2-B"),
    ],
)
def test_each_way_to_name_the_depth_gives_the_same_rack(depths, header, form, last_code):
    text = stock(depths, header, form)
    reading = read(stock=text)
    assert (reading.rack.shape, reading.rack.depth) == ((8, 4, 2), 2)
    assert first_lanes(reading) == [2, 1, 3, 4]
    assert bins_of(reading)["S63"] == last_code
    assert [*asked(reading)] == ["which_is_the_rear"] * depths[0][0].isdigit()
    again = read(stock=text, bin_pattern=reading.rack.codes.pattern)
    assert (again.goods, again.rack) == (reading.goods, reading.rack)


def test_plain_numbers_beside_a_depth_column_need_no_pattern():
    reading = site(stock=table("Bin,Depth", "{}-{}-{},{}", "1234", "1234", "12", "FB"))
    assert (reading.rack.shape, first_lanes(reading)) == ((8, 4, 2), [2, 1, 3, 4])


@pytest.mark.parametrize(
    "bins",
    [
        stock("12", "Bin,Depth", "{}-{}-{},{}"),
        stock(("front", "rear"), "Bin,Depth", "{}-{}-{},{}"),
        stock("12", "Rack,Bay,Level,Depth", "{},{},{},{}"),
    ],
    ids=["numbers", "words", "parts"],
)
def test_files_may_differ_in_how_they_name_the_depth(bins):
    listed = "\n".join(line.partition(",")[2] for line in bins.splitlines())
    stocks = ["SKU,Bin,Depth\nA,02-03-1,2\nB,04-01-2,1", "SKU,Bin,Depth\nA,02-03-1,B\nB,04-01-2,F"]
    stocks += ["SKU,Bin\nA,02-03-1-2\nB,04-01-2-1"] * ("front" not in bins)
    for text in stocks:
        reading = read(stock=text, bins=listed)
        assert [good.locations for good in reading.goods] == [(Cell(4, 3, 1),), (Cell(7, 1, 2),)]
        assert (len(reading.bins.listed), len(reading.areas)) == (64, 1)


def test_logs_give_their_depth_too():
    log = "Date,SKU,Direction,Bin,Depth\n2026-03-02,S1,in,01-01-1,2\n2026-03-03,S0,out,01-01-1,1"
    reading = read(stock=stock("12", "Bin,Depth", "{}-{}-{},{}"), movements=log)
    assert reading.views[1].columns["depth"] == "Depth"
    assert reading.movements["cell"].diff().iloc[1] == 8
    picks = "Order,SKU,Bin,Depth\n1,A,01-01-1,F\n1,B,01-01-1,B\n2,A,01-01-1,F\n2,C,02-02-2,B"
    assert bins_of(read(orders=picks)) == {"A": "01-01-1-F", "B": "01-01-1-B", "C": "02-02-2-B"}


def test_a_bin_list_without_depth_lists_lanes_but_stock_must_say_which_bin():
    lanes = "\n".join(["Bin", *map("-".join, product(RACKS, ROWS, LEVELS))])
    assert len(read(stock=stock("FB", "Bin,Depth", "{}-{}-{},{}"), bins=lanes).bins.listed) == 64
    bins = "Bin,Depth\n01-01-1,F\n01-01-1,B\n02-02-2,F\n02-02-2,B\n02-01-1,"
    with pytest.raises(InputError, match=r"Line 2.*whether 02-02-2 is the front"):
        read(stock="SKU,Bin\nA,02-02-2", bins=bins)
    reading = read(stock="SKU,Bin,Depth\nA,02-02-2,B\nB,02-01-1,", bins=bins)
    assert (len(reading.bins.listed), bins_of(reading)["B"]) == (5, "02-01-1-F")


@pytest.mark.parametrize("cell", ["#DIV/0!", "NaN", "x", ""])
def test_one_unreadable_depth_is_named_and_does_not_make_the_rack_single_deep(cell):
    text = stock("12", "Bin,Depth", "{}-{}-{},{}").replace("S1,01-01-1,2", f"S1,01-01-1,{cell}")
    with pytest.raises(InputError, match=r"Line 3.*whether 01-01-1 is the front"):
        read(stock=text)


def test_the_size_of_a_bin_or_of_its_goods_is_no_depth():
    rows = [f"S{n},A-{n:02}-1,{(600, 1200)[n % 2]}" for n in range(1, 13)]
    reading = read(stock="\n".join(["SKU,Bin,Depth", *rows, "T,A-01-1,600"]))
    assert (reading.rack.depth, reading.questions) == (1, [])
    assert "depth" not in reading.views[0].columns


def test_a_depth_column_that_the_codes_do_not_need_is_asked_about():
    text = "SKU,Bin,Depth\nA,01-01-1,2\nB,02-02-1,1\nC,03-01-2,1\nD,04-02-2,2"
    no, yes, _ = asked(read(stock=text))["depth_not_used"].remedies
    assert not read(stock=text, columns={"depth": no.value}).questions
    assert bins_of(read(stock=text, columns={"depth": yes.value}))["A"] == "01-01-1-2"


def test_a_depth_column_shows_whether_the_last_part_or_the_rack_number_is_the_depth():
    header, *rows = stock().splitlines()
    by_last_part = [f"{row},{row[-1]}" for row in rows]
    assert read(stock="\n".join([f"{header},Depth", *by_last_part])).rack.codes.pattern == DEEP
    by_rack = "\n".join([f"{header},Depth", *(f"{row},{'2112'[int(row[-8]) - 1]}" for row in rows)])
    assert "depth_not_used" in asked(read(stock=by_rack))
    rack = read_site([source(by_rack)], ReadOptions("auto"), is_double_deep=True).rack
    assert (rack.shape, rack.places) == ((4, 8, 2), 2)


def test_two_areas_may_differ_in_depth():
    shelves = [f"T{n},MZ-{n:02}-{level},1" for n in range(1, 5) for level in "12"]
    text = "\n".join([stock("12", "Bin,Depth", "HB-{1}-{2},{3}", racks="1"), *shelves])
    deep, single = (read(stock=text, area=area) for area in ("HB", "MZ"))
    assert (deep.rack.depth, len({good.locations for good in deep.goods})) == (2, 16)
    assert (single.rack.depth, bins_of(single)["T1"], single.questions) == (1, "MZ-01-2", [])


def test_deeper_lanes_and_shuttles_are_said_to_be_out_of_scope():
    assert attempt(stock=stock("123"), bin_pattern=DEEP).error.faults[0].code == "too_deep"
    for text in (
        stock("1234", "Bin,Depth", "{}-{}-{},{}"),
        stock(["Shuttle"], "Bin,Storage type", "{}-{}-{},{}"),
    ):
        assert "not deeper lanes" in said(read(stock=text))
    assert "suggests a double-deep" in said(read(stock=stock("2", "Bin,Depth", "{}-{}-{},{}")))


@pytest.mark.parametrize(
    ("text", "flags", "wanted"),
    [
        (stock(), ["--depth", 2], "8x4x2"),
        (stock(), ["--bin-pattern", DEEP], "8x4x2"),
        (stock(), ["--bin-pattern", DEEP, "--rack", "12x5x2"], "12x5x2"),
        (stock(), ["--bin-pattern", DEEP, "--rack", "10x5x2"], "aisle 3 has only 2"),
        (stock(), ["--bin-pattern", DEEP, "--depth", 1], "the depth must be 2"),
        (stock("1", form="{}-{}-{}"), ["--depth", 2], "4x4x2"),
        (stock("123"), ["--depth", 2], "4x12x2"),
        (stock("1", form="{}-{}-{}", racks=RACKS[:3]), ["--depth", 2], "aisle 1 has only 3"),
        (stock("LR", form="{0}-{3}-{1}-{2}"), ["--depth", 2], "does not tell front bins from rear"),
        (table("Bin,Depth", "{}-{}-1,{}", RACKS, ROWS, "12"), ["--depth", 1], "must be 2"),
    ],
    ids=range(10),
)
def test_the_depth_flag_gives_the_right_rack_or_says_why_not(
    rackplan, tmp_path, text, flags, wanted
):
    (path := tmp_path / "stock.csv").write_text(text)
    code, out, err = rackplan("inspect", "--stock", path, "--bin-pattern", "auto", *flags)
    if wanted[0].isdigit():
        assert f"Rack {wanted.replace('x', ' × ')}" in out
        assert "The rack is double deep" in out
    else:
        assert code
        assert wanted in err


def test_loads_that_are_held_keep_their_codes_when_the_rear_changes():
    held = read(stock=stock(), bin_pattern=DEEP, rear_label="1")
    grown = site(stock="SKU,Bin\nNEW,05-01-1-1", held=held)
    assert (first_lanes(grown), grown.rack.columns, grown.questions) == ([1, 2, 4, 3], 12, [])
    turned = site(held=held, rear_label="2")
    assert (first_lanes(turned), bins_of(turned)) == ([2, 1, 3, 4], bins_of(held))
