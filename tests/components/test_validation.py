import random
import time
from dataclasses import fields, replace
from types import SimpleNamespace

import numpy as np
import pytest

from components.panels.warehouse.pinning import pinned_locations
from components.panels.warehouse.rule_edits import Selection
from components.sites.site import new_id
from components.state.validation import checked, held_under
from solver import Cell, Good, InputError, Problem, Rack, Result
from solver.algorithms.settings import Inputs
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import inputs_from_data, rack_from_data, rack_to_data
from solver.model import expiring
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import cell_mask
from solver.model.bins import Bin, Bins


def whole(data):
    return checked(new_id(), data)


def test_a_difference_is_judged_as_the_whole_would_be(brief_data):
    draw, rows, answer = random.Random(1), brief_data["goods"], checked("site", brief_data)
    edits = [{"mass": 3}, {"mass": "x"}, {"location": "1-1-1"}, {"location": "99-1-1"}, {"id": "Z"}]
    verdicts = set()
    for step in range(60):
        start = draw.randrange(3)
        end = start + draw.randrange(3)
        new = [brief_data["goods"][step % 30] | draw.choice(edits)]
        rows = [*rows[:start], *new, *rows[end:]]
        answer = checked("site", brief_data | {"goods": rows})
        assert answer | {"key": 0} == whole(brief_data | {"goods": rows}) | {"key": 0}
        verdicts.add("errors" in answer)
        if step % 4 == 3:
            rows, answer = brief_data["goods"], checked("site", brief_data)
    assert verdicts == {True, False}


def test_held_inputs_expire_by_the_clock(brief_data, monkeypatch):
    key = whole(brief_data)["key"]
    assert held_under(key)
    later = time.monotonic() + expiring.CACHE_SECONDS + 1
    monkeypatch.setattr(expiring, "time", SimpleNamespace(monotonic=lambda: later))
    assert held_under(key) is None


def test_plain_locations_count_as_the_model_reads_them(brief_data):
    rows = [{"id": "A", "location": "1-1-1, 1-1-2"}]
    assert whole(brief_data | {"goods": rows})["summary"][-1] == "2 loads in stock"


def test_typed_settings_follow_the_rule_for_numbers(brief_data):
    def typed(**values):
        return brief_data | {"rack": brief_data["rack"] | values, "period_days": "7,5"}

    problem = inputs_from_data(typed(speed_up="0,6", level_heights="1,2 1,8 2 2")).problem
    assert (problem.rack.speed_up, problem.period_days) == (0.6, 7.5)
    assert problem.rack.level_heights == (1.2, 1.8, 2, 2)
    answer = whole(typed(cell_length="1,200"))
    assert (answer["controls"], "ambiguous" in answer["errors"][0]) == (["rack-cell_length"], True)


def test_spellings_of_a_category_count_once(brief_data):
    rows = [{"id": n, "category": name} for n, name in enumerate(["Straße", "STRASSE ", "ｂ", "b"])]
    assert whole(brief_data | {"goods": rows})["summary"] == ["4 SKUs", "2 categories"]


@pytest.mark.parametrize(("loads", "blocked"), [(401, []), (5000, []), (350, ["1..5-*-*"])])
def test_the_size_offered_fits(brief_data, loads, blocked):
    data = brief_data | {"goods": [{"id": "A", "loads": loads}], "rules": {"blocked": blocked}}
    changes = whole(data)["remedy"]["changes"]
    rack = data["rack"] | {path.removeprefix("rack-"): size for path, size in changes.items()}
    assert "errors" not in whole(data | {"rack": rack})
    assert rack_from_data(rack).size < 3 * loads


def test_cells_are_blocked_reopened_and_pinned_in_a_sites_codes(brief_data):
    codes = BinCodes.learn("{aisle}-{bay}-{level}", ["A-01-1", "B-08-2", "A-02-3"])
    rack = Rack(*codes.shape, codes=codes)
    rows = [{"id": "odd", "location": "A-03-1"}, {"id": "even", "location": "A-04-1"}]
    data = brief_data | {"rack": rack_to_data(rack), "goods": rows}
    odd_side = [[0, None], [None, None], [0, 0]]
    data |= Selection(data, odd_side).block()
    data |= Selection(data, [[None, None], [3, 2], [None, None]]).reopen()
    assert [*rack.bins[cell_mask(data["rules"]["blocked"], rack)]] == ["A-01-1", "A-03-1"]
    pinned = Selection(data, odd_side).pin(True)["goods"]
    assert [row.get("pinned") for row in pinned] == [True, None]
    with pytest.raises(InputError, match="whole rack"):
        Selection(data, [[0, 3], [None, None], [None, None]]).block()


def test_a_fingerprint_tells_every_field_of_a_good_and_of_a_bin():
    good = Good("A", 1, 2, "x", 2, [(1, 1, 1)], 1.5, False, "p", "A", "lot", "May", False)
    one = Bin((1, 1, 1), 900, 2, "cold", False, "A")
    others = Good(
        "B", None, 3, "y", 3, [(1, 1, 2)], 1.6, True, "q", "B", "other", "June", True, True
    )
    more = [Bin((2, row, 1)) for row in range(1, 5)]

    def hashed(good=good, one=one, **options):
        bins = Bins([one, *more], **options)
        return fingerprint(Inputs(Problem([good], bins=bins)))

    found = [hashed(), hashed(seen=[(1, 1, 1)]), hashed(seen_only=True)]
    found += [hashed(replace(good, **{f.name: getattr(others, f.name)})) for f in fields(Good)]
    changed = zip(Bin._fields, ((3, 1, 1), None, 3, "dry", True, "B", 900, 900, True), strict=True)
    found += [hashed(one=one._replace(**{name: value})) for name, value in changed]
    assert len(set(found)) == len(found)
    assert hashed(replace(good, mass=2.0), one._replace(mass_limit=900.0)) == found[0]


def test_pin_leaves_stock_where_it_stands_and_shares_no_bin():
    rack, near = Rack(1, 3, 1), Cell(1, 1, 1)
    goods = [Good("slow", 1, 1, locations=[near]), Good("fast", 9, 1), Good("other", 5, 1)]
    problem = Problem(goods, rack, max_moves=1)
    result = Result(problem, "best", np.array([2, 0, 1], dtype=np.int32), 0, 0, False)
    assert pinned_locations(goods, rack, [0, 2], result) == {2: "1-2-1"}
    assert pinned_locations(goods, rack, [0], None) == {}
    with pytest.raises(InputError, match="fast in 1-1-1, where slow stands today"):
        pinned_locations(goods, rack, [1], result)
    with pytest.raises(InputError, match="does not include late"):
        pinned_locations([*goods, Good("late")], rack, [3], result)
