"""The set-up's questions about depth, bays and their limits, without a browser."""

import pytest

from components.panels.upload.preview import preview
from solver import InputError
from solver.files.scenarios.inputs_data import inputs_from_data
from tests.components.test_preview_answers import buttons, part, text_of
from tests.desk import Desk
from tests.solver.files.test_depth import stock

RACKING = {"depth", "places_per_bay", "beam_limit", "bay_limit"}
SINGLE = stock("1", form="{}-{}-{}")


def rack_of(desk):
    return inputs_from_data(desk.inputs).problem.rack


def answers(desk, files, **picks):
    found = buttons(preview(desk.question(files, **picks)), "step-bins")
    return {caption: picks for caption, (picks, _) in found.items()}


def test_the_facts_are_assumed_until_they_are_answered_and_outlast_a_new_export():
    desk, files = Desk(), {"stock.csv": SINGLE}
    facts = preview(desk.question(files))["facts"]
    assert {*facts["rows"]} & {*facts["assumed"]} >= RACKING
    desk.use(files, **{"rack-depth": 2, "rack-places_per_bay": 2, "confirmed": ["bay_limit"]})
    desk.use({"stock 2.csv": SINGLE.replace("S1,", "T1,")})
    assert RACKING & {*desk.assumed} == {"beam_limit"}
    assert (rack_of(desk).aisles, rack_of(desk).depth, rack_of(desk).places) == (1, 2, 2)


def test_depth_and_the_rear_are_answered_with_buttons_and_can_be_changed_later():
    desk, files = Desk(), {"stock.csv": stock()}
    picks = answers(desk, files)["Front and rear: the rack is double deep"]
    picks |= answers(desk, files, **picks)["1 is the rear"]
    assert preview(desk.question(files, **picks))["open"]["bins"] == 0
    desk.use(files, **picks)
    desk.use({"stock 2.csv": stock().replace("S1,", "T1,")})
    assert "depth" not in desk.assumed
    assert (rack_of(desk).aisles, rack_of(desk).cell_of("01-01-1-1").column) == (2, 1)
    desk.use({}, rear_label="2")
    assert rack_of(desk).cell_of("01-01-1-1").column == 2
    with pytest.raises(InputError, match="the depth must be 2"):
        inputs_from_data(desk.inputs | {"rack": desk.inputs["rack"] | {"depth": 1}})
    desk.use({}, bin_pattern="{column}-{row}-{level}-{place}")
    assert (rack_of(desk).depth, rack_of(desk).places) == (1, 2)


def test_a_depth_column_is_read_again_with_the_next_export():
    desk, text = Desk(), stock("12", "Bin,Depth", "{}-{}-{},{}")
    desk.use({"stock.csv": text}, rear_label="1")
    before = rack_of(desk)
    desk.use({"stock 2.csv": text.replace("S1,", "T1,")})
    assert rack_of(desk) == before
    assert {row["id"]: row["location"] for row in desk.inputs["goods"]}["T1"] == "01-01-1-2"


def test_a_depth_that_does_not_suit_the_rack_can_be_corrected_where_it_was_entered():
    desk, files = Desk(), {"stock.csv": stock("1", form="{}-{}-{}", racks=("01", "02", "03"))}
    answer = preview(desk.question(files, **{"rack-depth": 2}))
    assert "aisle 1 has only 3" in text_of(part(answer, "preview-outcome"))
    assert {"depth", "size"} <= {*answer["facts"]["rows"]}
    desk.use(files, **{"rack-depth": 2, "rack-columns": 4})
    assert (rack_of(desk).columns, rack_of(desk).depth) == (4, 2)


def test_a_load_notice_joins_the_bin_list_and_brings_the_question_of_the_bays():
    desk = Desk()
    lines = SINGLE.splitlines()
    weighed = "\n".join([f"{lines[0]},Weight", *(f"{line},500" for line in lines[1:])])
    desk.use({"stock.csv": weighed, "bins.csv": "\n".join(one.split(",")[1] for one in lines)})
    notice = {"notice.csv": "Beam load,Bay load\n2400,9000"}
    picks = answers(desk, notice)["2 places per bay"]
    assert not answers(desk, notice, **picks)
    desk.use(notice, **picks)
    beams = inputs_from_data(desk.inputs).problem.space.beams
    assert (beams.count, {*beams.limit}) == (24, {2400, 9000})
    assert RACKING & {*desk.assumed} == {"depth"}
    desk.use({}, without="notice.csv")
    assert RACKING & {*desk.assumed} == {"depth", "beam_limit", "bay_limit"}


def test_each_area_has_its_own_depth_and_limits():
    shelves = [f"T{n},MZ-{n:02}-{level},1" for n in range(1, 5) for level in "12"]
    text = "\n".join([stock("12", "Bin,Depth", "HB-{1}-{2},{3}", racks="1"), *shelves])
    desk = Desk()
    desk.use({"stock.csv": text}, area="HB", rear_label="1", **{"rack-beam_limit": 2400})
    deep = rack_of(desk)
    desk.use({}, area="MZ")
    assert (rack_of(desk).depth, rack_of(desk).beam_limit) == (1, None)
    desk.use({}, area="HB")
    assert (rack_of(desk), deep.depth, deep.beam_limit) == (deep, 2, 2400)


def test_the_lower_of_an_answer_and_a_load_notice_applies():
    desk = Desk()
    files = {"stock.csv": "SKU,Bin,Weight\nA,A-01-1,9", "sign.csv": "Beam load,Bay load\n2400,9000"}
    desk.use(files, **{"rack-beam_limit": 3000, "rack-bay_limit": 8000})
    assert (rack_of(desk).beam_limit, rack_of(desk).bay_limit) == (2400, 8000)
