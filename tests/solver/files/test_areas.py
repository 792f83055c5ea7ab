"""Storage areas, and the bins that a plan may use, mostly through the command line."""

import csv
import itertools
import json
import random

import pytest

from solver import InputError
from tests.solver.files.making import bins_of, site


def codes(form, *parts):
    return [form.format(*labels) for labels in itertools.product(*parts)]


def stock(places, header="Bin"):
    """Later rows are busier, so a plan has reason to move them."""
    rows = (f"S{n},{n + 1},{place}" for n, place in enumerate(places))
    return "\n".join([f"SKU,Picks,{header}", *rows])


def read(**given):
    return site(bin_pattern="auto", **given)


def sizes(reading):
    return {area.name: (area.bins, area.rack) for area in reading.areas}


RACK = codes("C-{:02}-{}", range(1, 6), "123")
TWO_LOADS = "SKU,Picks\nN1,70\nN2,20"


@pytest.fixture
def run(rackplan, tmp_path, monkeypatch):
    """Writes the files, which are given by role, and runs a command on them."""
    monkeypatch.chdir(tmp_path)

    def run(command, *more, status=0, **files):
        for role, text in files.items():
            (tmp_path / f"{role}.csv").write_text(text)
            more += ("goods.csv",) if role == "goods" else (f"--{role}", f"{role}.csv")
        more += ("--algorithm", "best", "--effort", 0.02) if command == "solve" else ()
        code, out, err = rackplan(command, *more, "--bin-pattern", "auto", "--json")
        assert bool(code) == bool(status), err
        return err if status else json.loads(out)

    return run


@pytest.fixture
def planned(run, tmp_path):
    """The bin of each load in a plan, from its export."""

    def planned(*more, **files):
        run("solve", "--out", "plan.csv", *more, **files)
        with (tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
            return {row["id"]: row["location"] for row in csv.DictReader(file)}

    return planned


@pytest.mark.parametrize(
    ("places", "wanted"),
    [
        (
            [*RACK, *codes("MZ{:03}", range(1, 8))],
            {"C": (15, (1, 5, 3)), "MZ": (7, (1, 7, 1))},
        ),
        (
            [*codes("HB-{:02}-{}", range(1, 5), "123"), *codes("MZ-{:02}-{}", (1, 2, 3), "12")],
            {"HB": (12, (1, 4, 3)), "MZ": (6, (1, 3, 2))},
        ),
        (
            [*codes("WH1-{}-{:02}-1", "AB", (1, 2, 3)), *codes("WH2-{}-{:02}-1", "AB", (1, 2))],
            {"WH1": (6, (2, 3, 1)), "WH2": (4, (2, 2, 1))},
        ),
        (
            [*codes("A区-{}", range(201, 207)), *codes("B区-{}", range(101, 105))],
            {"A": (6, (1, 6, 1)), "B": (4, (1, 4, 1))},
        ),
        (
            [*codes("{}-{:02}-1", ("020", "021"), (1, 2, 3)), *codes("080-{:02}-{}", (1, 2), "12")],
            {"###-##-1": (6, (2, 3, 1)), "080": (4, (1, 2, 2))},
        ),
        (
            [
                *codes("R-{}-{:02}-{}", (101, 102, 103, 104), range(1, 16), "1234"),
                *codes("W-{}-{:02}-{}", (101, 102, 103), range(1, 15), "1234"),
            ],
            {"R": (240, (4, 15, 4)), "W": (168, (3, 14, 4))},
        ),
        (
            [
                *codes("{}-{}-{}0", "AB", range(101, 111), "1234"),
                *codes("A-{}-{:02}", (112, 113), [*range(1, 10), *range(11, 16)]),
            ],
            {"X-###-##": (80, (2, 10, 4)), "A": (28, (1, 2, 15))},
        ),
        (
            [*RACK, *codes("TUN{}{:02}", (212, 213, 214), (1, 2, 3, 4))],
            {"C": (15, (1, 5, 3)), "TUN": (12, (3, 4, 1))},
        ),
        (
            [*RACK, *codes("Lane{}-{}-{:02}", "AB", "12", (1, 2, 3))],
            {"C": (15, (1, 5, 3)), "LaneX-#-##": (12, (2, 2, 3))},
        ),
    ],
)
def test_the_codes_tell_areas_apart_and_each_is_read_alone(places, wanted):
    text = stock([*places, "DOCK", "DOCK-2"])
    first = read(stock=text)
    assert (sizes(first), first.area) == (wanted, next(iter(wanted)))
    found = []
    for name, (bins, shape) in wanted.items():
        reading = read(stock=text, area=name)
        assert (len(reading.goods), reading.rack.shape, reading.off_rack_rows) == (bins, shape, 2)
        assert "several_areas" not in [question.code for question in reading.questions]
        found += bins_of(reading).values()
    assert found == places


def test_a_zone_column_tells_areas_apart(run):
    places = [
        *codes("Bulk,2,{},{}", (1, 2), "AB"),
        *codes("High bay,02,{},{}", range(1, 5), ("AF", "AB")),
    ]
    text = stock(places, "Zone,Aisle,Rack,Level")
    answer = run("inspect", stock=text)
    assert [(a["name"], a["bins"]) for a in answer["areas"]] == [("High bay", 8), ("Bulk", 4)]
    assert answer["questions"][0]["flag"] == '--area "High bay"'
    assert run("inspect", "--area", "bulk", stock=text)["rack"] == "1x2x2"


@pytest.mark.parametrize(
    "text",
    [
        stock(codes("{}-{:02}-{}", ("RA", "RB", "RC"), (1, 2, 3), "12")),
        stock([f"{'Cold' if n < 6 else 'Dry'},{code}" for n, code in enumerate(RACK)], "Zone,Bin"),
        stock(codes("{}-{:02}-{:02}-{}", "ABC", range(1, 21), range(1, 17), "12")),
        stock([*RACK, "C-1-1", "DOCK-01-1", *codes("EMBALLAGE_{:02}", range(1, 7))]),
    ],
)
def test_one_rack_is_not_split(text):
    reading = read(stock=text)
    assert (len(reading.areas), reading.area) == (1, "")


def test_a_zone_may_hold_several_areas():
    places = codes("Rack,{}-{:02}-{}", ("HB", "XY"), (1, 2, 3), "12")
    places += codes("Floor,FL-{:02}-1", range(1, 5))
    text = stock(places, "Zone,Bin")
    assert [*sizes(read(stock=text))] == ["HB", "XY", "Floor"]
    assert [len(read(stock=text, area=name).goods) for name in ("XY", "Rack")] == [6, 12]


def test_choosing_a_listed_area_does_not_change_the_list():
    """The zones are parts of one rack, but one of them also gives the second area its name."""
    places = [f"{'Cold' if n < 6 else 'Dry'},{code}" for n, code in enumerate(RACK)]
    text = stock([*places, *codes("Cold,MZ{:03}", range(1, 8))], "Zone,Bin")
    listed = sizes(read(stock=text))
    assert [sizes(read(stock=text, area=name)) for name in listed] == [listed] * 2
    assert len(read(stock=text, area="Dry").goods) == 9


def test_an_area_without_stock_is_refused_with_the_others_on_offer():
    rows = [*codes("S,{},5", RACK), *codes("S,MZ{:03},0", range(1, 8)), "S,DOCK,1"]
    with pytest.raises(InputError, match=r"“MZ” holds no stock.*--area C"):
        read(stock="\n".join(["SKU,Bin,Qty", *rows]), area="MZ")


def test_walls_and_doors_in_a_bin_list_are_no_area():
    rows = [*(f"{code},Rack" for code in RACK), *codes("W{},Wall", range(1, 9))]
    rows += codes("I{},Inbound door", range(1, 6))
    reading = read(goods=TWO_LOADS, bins="\n".join(["Bin,Zone", *rows]))
    assert (len(reading.areas), len(reading.bins.listed)) == (1, 15)


def test_an_area_is_chosen_by_its_name_or_by_one_of_its_bins():
    text = stock([*RACK, *codes("MZ{:03}", range(1, 8))])
    assert read(stock=text, area="MZ004").area == "MZ"
    with pytest.raises(InputError, match=r"no storage area “MZ900”.*--area C or --area MZ"):
        read(stock=text, area="MZ900")


def test_a_bin_list_of_one_area_names_it_and_leaves_the_other_alone():
    text = stock([*RACK, *codes("{}{:03}", "MN", range(1, 5))])
    bins = "\n".join(["Bin,Zone", *codes("{}{:03},Mezzanine", "MN", range(1, 7))])
    assert not read(stock=text, bins=bins).bins.listed
    assert len(read(stock=text, bins=bins, area="Mezzanine").bins.listed) == 12


@pytest.mark.parametrize(
    ("bins", "rack"),
    [
        ("Bin,Level\n" + "\n".join(codes("P{0}{1}{2}{3},{2}", "AB", "12", "123", "AB")), "2x4x3"),
        ("ID,Code\n" + "\n".join(f"{n},{code}" for n, code in enumerate(RACK, 1)), "1x5x3"),
        ("Bin\n" + "\n".join(codes("640-{:02}-A-01", range(1, 17))), "1x16x1"),
        ("Aisle,Rack,Level\n" + "\n".join(codes("07,{:02},{}{}", (1, 2), "ABC", "12")), "1x4x3"),
    ],
)
def test_the_rack_that_a_bin_list_makes(run, bins, rack):
    assert run("inspect", goods=TWO_LOADS, bins=bins)["rack"] == rack


@pytest.mark.parametrize(
    ("header", "closed", "free"),
    [("Situação", "Bloqueado", "Livre"), ("Status", "Occupied", "Empty"), ("In use", "yes", "no")],
)
def test_no_load_goes_to_a_bin_that_is_blocked_or_in_use(planned, header, closed, free):
    rows = [f"{code},{closed if n < 9 else free}" for n, code in enumerate(RACK)]
    plan = planned(goods=TWO_LOADS, bins="\n".join([f"Bin,{header}", *rows]))
    assert {*plan.values()} <= {*RACK[9:]}


def test_an_occupied_bin_is_used_if_the_stock_says_what_it_holds():
    bins = "Bin,Status\nC-01-1,Occupied\nC-02-1,Occupied\nC-03-1,Empty"
    reading = read(stock=stock(["C-01-1"]), bins=bins)
    assert [one.blocked for one in reading.bins.listed] == [False, True, False]


def test_no_load_goes_to_a_bin_that_awaits_a_receipt(planned):
    rows = [f"S{n},{code},{'0,30' if n < 2 else '5,0'}" for n, code in enumerate(RACK[:-2])]
    plan = planned(goods=TWO_LOADS, stock="\n".join(["SKU,Bin,On hand,Incoming", *rows]))
    assert {plan["N1"], plan["N2"]} == {*RACK[-2:]}


def test_a_reserved_load_is_named_and_can_be_pinned(run, planned, tmp_path):
    text = "SKU,Bin,Picks,Quantity,Reserved quantity\nSLOW,C-01-2,1,8,0\nFAST,C-05-1,90,8,8"
    run("solve", "--max-moves", 1, "--work-list", "moves.csv", stock=text)
    with (tmp_path / "moves.csv").open(encoding="utf-8-sig") as file:
        assert [step["reserved"] for step in csv.DictReader(file)] == ["yes"]
    assert run("inspect", stock=text)["questions"][0]["flag"] == "--pin-reserved"
    assert planned("--max-moves", 1, "--pin-reserved", stock=text)["FAST"] == "C-05-1"


def test_no_aisle_is_invented_in_a_gap(planned):
    places = [*codes("{}-{:02}-{}", ("020", "021"), (1, 2, 3), "12"), "075-01-1"]
    plan = planned("--max-moves", 6, stock=stock(places))
    assert {code[:3] for code in plan.values()} == {"020", "021", "075"}


def test_a_code_of_another_kind_is_off_the_rack(run, planned):
    places = codes("07-{:02}{}{:02}", (1, 2), "AB", (1, 2, 3, 4))
    text = stock([*places, "07-XY09C"])
    answer = run("inspect", stock=text)
    assert (answer["rack"], answer["off_rack_rows"]) == ("2x4x2", 1)
    assert {*planned("--max-moves", 4, stock=text).values()} == {*places}


@pytest.mark.parametrize(
    "every",
    [
        codes("{}{:02}{}", ("A", "B", "Z"), range(1, 13), "ABC"),
        codes("03-{}{}{:02}", (1, 2, 9, 10), "ABC", range(1, 9)),
        codes("{}{:02}{:02}", (8, 9, 10, 30), range(1, 13), (1, 2, 3)),
        codes("{}-{}-{}-{}", "AB", range(1, 9), ("G", 1, 2), "FB"),
        codes("{}.{}.{:03}.{}", ("01", "02", "40"), "LR", range(10, 90, 10), "123"),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_every_code_that_can_be_written_reads_back_as_its_bin(every, seed):
    """Also from a file, where the reader decides which codes are off the rack."""
    some = random.Random(seed).sample(every, len(every) // 2)
    first = read(stock=stock(some), area="all")
    rack = first.rack
    written = rack.bins[rack.naming.has_code].tolist()
    assert len({*written}) == len(written) >= len(some)
    again = site(stock=stock(written), bin_pattern=first.pattern.text, area="all")
    assert [*bins_of(again).values()] == written
    assert [good.locations[0] for good in again.goods] == [*map(rack.cell_of, written)]


def test_the_class_column_of_a_bin_list_reads_back():
    reading = read(goods=TWO_LOADS, bins="bin,class,rank\nC-01-1,A,1\nC-02-1,B,2\nC-03-1,,3")
    assert [one.storage_class for one in reading.bins.listed] == ["A", "B", ""]


def test_the_busiest_loads_are_placed_when_asked(run):
    goods = "SKU,Picks\n" + "\n".join(f"N{n},{n}" for n in range(1, 7))
    files = {"goods": goods, "bins": "\n".join(["Bin", *RACK[:4]])}
    assert "--place-what-fits" in run("solve", status=2, **files)
    answer = run("solve", "--place-what-fits", **files)
    assert [one["id"] for one in answer["unplaced"]] == ["N1", "N2"]


def test_a_load_that_no_bin_can_carry_is_listed_with_its_reason(run):
    goods = "SKU,Picks,Weight (kg)\nLIGHT,1,100\nHEAVY,9,800"
    files = {"goods": goods, "bins": "Bin,Max load (kg)\nC-01-1,600\nC-02-1,600"}
    assert "--place-what-fits" in run("solve", status=2, **files)
    (unplaced,) = run("solve", "--place-what-fits", **files)["unplaced"]
    assert (unplaced["id"], "600 kg" in unplaced["reason"]) == ("HEAVY", True)
