"""The put-away study, against a plain replay of the rule that it reports."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Rack, Rules, read_goods
from solver.algorithms.settings import Inputs
from solver.files.exports.putaway_rule import rule_files
from solver.studies.batch import Control
from solver.studies.putaway.public import study_putaway
from solver.studies.putaway.study import putaway
from solver.text.putaway import findings, row_of
from tests import reference
from tests.generated_sites import generated_log
from tests.solver.studies.plain_replay import plain_replay
from tests.solver.studies.test_replay import movements_of

RACK, UNTIL = Rack(4, 16, 6), "2026-03-30"


@pytest.fixture(scope="module")
def site():
    movements, stock = generated_log(30, 270, 30, 4, seed=1)
    return Problem(stock, RACK), movements


@pytest.fixture(scope="module")
def result(site):
    return study_putaway(*site, plan_until=UNTIL)


def test_classes_by_stay_beat_the_other_rules_on_later_days(site, result):
    study = result.summary
    travel = {row["rule"]: row["travel_s"] for row in study["rows"]}
    assert [*travel] == ["random", "closest", "abc", "classes"]
    assert travel["classes"] < 0.95 * min(travel["closest"], travel["abc"])
    assert travel["closest"] < travel["random"]
    assert (study["recommended"], study["warnings"]) == ("classes", [])
    assert study["movements"] == (site[1]["time"] >= UNTIL).sum()
    # Four working days are 5.6 calendar days.
    assert study["mean_stay_days"] == pytest.approx(5.6, rel=0.1)
    for row in study["rows"]:
        hours = study["movements"] * (2 * row["travel_s"] + 10) / 3600
        assert row["crane_hours"] == pytest.approx(hours)
        assert sum(study["hours_by_crane"][row["rule"]]) == pytest.approx(hours)
        by_week = sum(week["movements"] * week["travel_s"][row["rule"]] for week in study["weeks"])
        assert by_week == pytest.approx(study["movements"] * row["travel_s"])
    assert json.loads(json.dumps(study, allow_nan=False)) == study


def test_a_log_with_bins_adds_the_sites_rule_and_starts_from_its_rack():
    """The rack starts empty, and the site puts each load in the slowest free bin."""
    movements, _ = generated_log(10, 90, 20, 2, seed=2)
    steps = [*zip(movements["id"], movements["direction"], strict=True)]
    lowest = movements.groupby("id")["direction"].cumsum().groupby(movements["id"]).min()
    filling = [(sku, 1) for sku, level in lowest.items() for _ in range(-level)]
    rack = Rack(4, 10, 4)
    cells = plain_replay(rack, [], filling + steps, from_s=lambda _: 1e9)
    first = pd.DataFrame(filling, columns=["id", "direction"]).assign(time=movements["time"][0])
    logged = pd.concat([first, movements], ignore_index=True)
    logged = logged.assign(cell=[rack.code(cell) - 1 for cell in cells])
    logged.attrs["has_stock"] = False
    result = study_putaway(Problem([Good("S01")], rack), logged, plan_until="2026-03-16")

    split, start = int((logged["time"] < "2026-03-16").sum()), []
    for (sku, direction), cell in zip(filling + steps, cells[:split], strict=False):
        (start.append if direction > 0 else start.remove)((sku, cell))
    later, tested = (filling + steps)[split:], result.summary["tested"]

    def from_s(sku):
        return tested["from_s"][tested["sku_classes"].get(sku, tested["new_sku_class"])]

    for rule, expected in (
        ("site", cells[split:]),
        ("closest", plain_replay(rack, start, later)),
        ("classes", plain_replay(rack, start, later, from_s)),
    ):
        travel = np.mean([reference.travel_time(rack, cell) for cell in expected])
        assert row_of(result.summary, rule)["travel_s"] == pytest.approx(travel)
        events = result.events(rule)
        bins = events["to"].where(events["from"] == "I/O point", events["from"])
        assert bins.tolist() == [*map(str, expected)]
        assert events["id"].tolist() == [sku for sku, _ in later]


def test_no_later_movement_changes_the_tested_rule(site, result):
    """The later days are replaced by arrivals of a new SKU, and the closing stock follows."""
    problem, movements = site
    earlier, later = (movements[(movements["time"] < UNTIL) == part] for part in (True, False))
    stock = Counter({good.id: good.loads for good in problem.goods})
    stock.subtract(later.groupby("id")["direction"].sum().to_dict())
    goods = [Good(name, loads=loads) for name, loads in (+stock).items()] + [Good("A", loads=9)]
    changed = pd.concat([earlier, later.head(9).assign(id="A", direction=1)])
    other = study_putaway(Problem(goods[::-1], RACK), changed, plan_until=UNTIL).summary
    assert other["tested"] == result.summary["tested"]
    assert other["learnt"]["sku_classes"] != result.summary["learnt"]["sku_classes"]


def test_closest_is_recommended_where_all_loads_stay_alike():
    batches = " ".join(f"+{name} -{name}" for name in "ABCDEF")
    study = study_putaway(Problem([Good(n) for n in "ABCDEF"]), movements_of(f"{batches} " * 60))
    assert study.summary["recommended"] == "closest"
    assert findings(study.summary)[0].startswith("Use the closest open bin")


@pytest.mark.parametrize("classes", [1, 2, 5])
def test_the_number_of_classes(site, classes):
    study = study_putaway(*site, classes=classes).summary
    assert [*study["tested"]["from_s"]] == [*"ABCDE"[:classes]]
    assert (row_of(study, "classes")["travel_saved_percent"] > 0) == (classes > 1)


def test_new_skus_get_the_class_that_earlier_newcomers_needed():
    """Every three days a new SKU arrives and never leaves, while F keeps turning over."""
    days = [f"+N{day} " * 12 + "+F " * 30 + "-F " * 30 for day in range(12)]
    movements = movements_of("".join(days))
    stock = [Good(f"N{day}", loads=12) for day in range(12)] + [Good(str(n)) for n in range(200)]
    tested = study_putaway(Problem(stock), movements).summary["tested"]
    assert tested["sku_classes"]["F"] == "A" != tested["new_sku_class"]


def test_a_short_log_says_so(site):
    problem, movements = site
    study = study_putaway(problem, movements, plan_until="2026-04-10").summary
    assert "too short to judge a rule" in study["warnings"][0]
    assert "too short" in findings(study)[0]
    with pytest.raises(InputError, match="dated 2026-03-02, which is too short"):
        study_putaway(problem, movements.head(20))
    with pytest.raises(InputError, match="no retrieval before 2026-03-03"):
        study_putaway(Problem([Good("A")]), movements_of("+A -A", 24))
    with pytest.raises(InputError, match="Without movements"):
        study_putaway(problem)


def test_order_lines_alone_are_said_to_be_replaced_at_night(site):
    problem, movements = site
    lines = movements[movements["direction"] < 0][["time", "id"]]
    study = study_putaway(replace(problem, rack=Rack(4, 20, 6)), order_lines=lines).summary
    assert "replaced that night" in findings(study)[1]
    assert "replaced that night" in study["warnings"][0]


def test_loads_that_find_no_bin_within_the_rules_are_named():
    goods = [Good("heavy", mass=90), Good("light", mass=1)]
    problem = Problem(goods, Rack(1, 1, 4), rules=Rules(level_limits={2: 5, 3: 5, 4: 5}))
    log = movements_of("-heavy -light +light +heavy -heavy -light +light +heavy", 12)
    study = study_putaway(problem, log, plan_until="2026-03-05").summary
    assert row_of(study, "closest")["unplaced"] == 1
    assert any("“Closest open bin”" in one and "(heavy)" in one for one in study["warnings"])


def test_a_stopped_study_has_no_rows(site):
    study = putaway(Inputs(site[0]), Control(stop=lambda: True), site[1])
    assert (study["stopped"], study["rows"], len(findings(study))) == (True, [], 1)


@pytest.mark.parametrize("name", ["rule.csv", "rule.xlsx"])
def test_the_rules_tables_read_back_as_classes(result, tmp_path, name):
    files = rule_files(result.summary, RACK, str(tmp_path / name))
    for path, content in files.items():
        (tmp_path / path).write_bytes(content)
    learnt, paths = result.summary["learnt"], [*files]
    inbound = pd.DataFrame({"id": [*learnt["sku_classes"]], "turnover": 1})
    reading = read_goods(inbound, items=paths[0], bins=paths[-1])
    assert {good.id: good.storage_class for good in reading.goods} == learnt["sku_classes"]
    assert len(reading.bins.listed) == RACK.size
    for one in reading.bins.listed:
        time = reference.travel_time(RACK, one.cell) + 1e-9
        assert one.storage_class == max(c for c, low in learnt["from_s"].items() if low <= time)
    ranked = [reference.travel_time(RACK, RACK.cell_of(code)) for code in result.bin_table["Bin"]]
    assert np.diff(ranked).min() > -1e-9
