"""A rack that is implausible or ambiguous brings a question, and an ordinary one brings none."""

import pytest

from solver import InputError
from tests.solver.files.making import answered, bins_of, question, site
from tests.solver.files.test_areas import RACK, TWO_LOADS, codes, read, sizes, stock


def asked(reading):
    return {one.code: one for one in reading.questions}


def bin_list(places, header="Bin"):
    return "\n".join([header, *places])


@pytest.mark.parametrize(
    ("places", "guessed", "swapped"),
    [
        (codes("{:02}{}{}", range(1, 9), "ABCDE", "123"), (8, 5, 3), (8, 3, 5)),
        (codes("{}-{:02}-{:02}", "AB", range(1, 7), range(1, 5)), (2, 6, 4), (2, 4, 6)),
    ],
)
def test_where_the_codes_do_not_tell_row_from_level_both_are_offered(places, guessed, swapped):
    first = read(stock=stock(places))
    answers = asked(first)["which_part_is_the_level"].remedies
    readings = [site(stock=stock(places), bin_pattern=answer.value) for answer in answers]
    assert first.rack.shape == guessed
    assert [(one.rack.shape, one.questions) for one in readings] == [(guessed, []), (swapped, [])]


@pytest.mark.parametrize(
    "text",
    [
        stock(codes("{}-{:02}-{}", "AB", range(1, 7), "1234")),
        stock(codes("{}-{}-{}", ("01", "02"), range(1, 7), "ABCD")),
        stock(codes("{}-{:02}-{:02}", "AB", range(1, 31), range(1, 7))),
        stock(codes("{0}-{1:02}-{2:02},{2}", "AB", range(1, 7), range(1, 5)), "Bin,Level"),
        stock(codes("{}{:03}", "AB", range(1, 261))),
    ],
)
def test_an_ordinary_rack_brings_no_question(text):
    assert not read(stock=text).questions


@pytest.mark.parametrize(
    ("places", "reason"),
    [
        (codes("03-{:04}", range(1, 700)), "that long"),
        ([f"{'ABCDEFGH'[n % 8]}-{n * n % 97 + 1:02}-{n % 5 + 1}" for n in range(40)], "only 40 of"),
    ],
)
def test_an_implausible_rack_brings_a_question_that_a_pattern_answers(places, reason):
    doubt = asked(read(stock=stock(places)))["unusual_rack"]
    assert reason in doubt.message
    assert not site(stock=stock(places), bin_pattern=doubt.remedies[0].value).questions


def test_places_that_look_like_levels_are_offered_as_the_level():
    text = stock(codes("{}-{:02}-{:02}-{:02}", "AB", range(1, 21), (1, 2, 3), (1, 2, 3, 4)))
    answers = asked(read(stock=text))["which_part_is_the_level"].remedies
    assert [site(stock=text, bin_pattern=one.value).rack.levels for one in answers[::2]] == [3, 4]


def test_a_bay_with_dozens_of_places_may_be_a_whole_rack():
    text = stock(codes("{}-{:02}-{}-{:02}", "AB", range(1, 9), "ABCD", range(1, 21)))
    answer = asked(read(stock=text))["unusual_rack"].remedies[1]
    reading = site(stock=text, bin_pattern=answer.value)
    assert sizes(reading) == dict.fromkeys("AB", (640, (8, 20, 4)))


def test_a_number_whose_last_digit_stops_at_five_is_a_row_and_a_level():
    reading = read(stock=stock(codes("{}-{:02}{}", "AB", range(1, 41), "12345")))
    assert reading.rack.shape == (2, 40, 5)


def test_a_part_with_high_numbers_is_not_the_level():
    assert read(stock=stock(codes("04-{}{}", (5, 6, 120), "ABCDEFGHJK"))).rack.levels == 10


def test_a_prefix_without_a_separator_is_not_an_aisle():
    reading = read(stock=stock(codes("MG{:03}{}{:03}", (1, 2, 3), "ABCD", range(1, 31))))
    assert reading.rack.shape == (3, 30, 4)


def test_many_zones_in_front_of_whole_codes_are_areas():
    places = codes("{}-{}-{:02}-{}", "ABCDEFGHJK", (101, 102, 103), range(1, 15), "1234")
    reading = read(goods=TWO_LOADS, bins=bin_list(places))
    assert sizes(reading) == dict.fromkeys("ABCDEFGHJK", (168, (3, 14, 4)))


def test_a_pallet_above_shelves_stays_in_the_pallet_rack():
    """Otherwise the rack would take its bin for a free one."""
    places = codes("{}-{}-{}0", "AB", range(101, 113), "1234")
    shelves = codes("A-{}-{:02}", (103, 104), [*range(1, 10), *range(11, 16)])
    assert [*bins_of(read(stock=stock([*places, *shelves]))).values()] == places


def test_a_bin_list_that_is_mostly_off_the_rack_brings_a_question():
    others = codes("{}{}", ("North", "South"), "ABCDEFGHJKLMNPQRST")
    assert "most_bins_off_rack" in asked(read(goods=TWO_LOADS, bins=bin_list([*RACK, *others])))
    assert not read(goods=TWO_LOADS, bins=bin_list([*RACK, *others[:9]])).questions


@pytest.mark.parametrize(("strays", "outcome"), [([], "not used"), (["C-06-1"], "No other bin")])
def test_a_bin_list_of_another_area_brings_a_question(strays, outcome):
    files = {"stock": stock([*RACK, "MZ001"])}
    files["bins"] = bin_list([*codes("MZ{:03}", range(1, 8)), *strays])
    doubt = asked(read(**files))["bin_list_of_other_area"]
    assert outcome in doubt.message
    assert not read(**files, area=doubt.remedies[1].value).questions


def test_a_bin_whose_zone_is_another_area_does_not_join_the_planned_one():
    """Its code fits the rack, but as the rack's only listed bin it would rule out all others."""
    rows = [*codes("Racks,{}", RACK), *codes("Floor,F-{:02}-1", range(1, 5))]
    listed = [*codes("MZ{:03},West", range(1, 8)), "C-06-1,West"]
    reading = read(stock=stock(rows, "Zone,Bin"), bins=bin_list(listed, "Bin,Zone"))
    assert (reading.area, reading.rack.shape) == ("Racks", (1, 5, 3))
    assert not reading.bins.listed
    assert "bin_list_of_other_area" in asked(reading)


def test_several_pallets_under_one_code_bring_a_question():
    def lanes(shared):
        rows = (f"S{n},{place},HU{n:04}" for n, place in enumerate([*RACK, *RACK[:shared]]))
        return "\n".join(["SKU,Bin,Handling unit", *rows])

    doubt = question(read(stock=lanes(12)), "several_pallets_per_bin")
    assert "12 bins" in doubt.message
    assert not answered(doubt, stock=lanes(12), bin_pattern="auto").questions
    assert not read(stock=lanes(1)).questions


def test_an_area_of_empty_rows_is_refused_with_what_became_of_them():
    rows = [*codes("S,{},0", RACK), *codes("S,MZ{:03},0", range(1, 8))]
    with pytest.raises(InputError, match="15 empty"):
        read(stock="\n".join(["SKU,Bin,Qty", *rows]))
