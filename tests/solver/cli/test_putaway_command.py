"""`rackplan study putaway`, from a site's two files to a plan that keeps to the rule."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from solver import Rack
from solver.text.putaway import row_of
from tests import reference
from tests.movement_files import write_movement_files
from tests.solver.studies.referee import Referee

RACK = Rack(4, 16, 6)


@pytest.fixture
def study(rackplan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_movement_files(tmp_path)

    def run(*flags, rack="4x16x6"):
        files = "--movements", "log.csv", "--stock", "stock.csv"
        return rackplan("study", "putaway", *files, "--rack", rack, *flags)

    return run


@pytest.mark.parametrize(
    ("out", "items", "bins"),
    [("rule.csv", "rule-skus.csv", "rule-bins.csv"), ("rule.xlsx", "rule.xlsx", "rule.xlsx")],
)
def test_a_plan_keeps_to_the_rule_that_the_study_wrote(study, rackplan, out, items, bins):
    code, printed, _ = study("--json", "--out", out)
    found = json.loads(printed)
    assert (code, found["recommended"]) == (0, "classes")
    rule = found["learnt"]
    # The slowest SKUs are made the busiest, so that only their class keeps them from quick bins.
    inbound = [(sku, 1 + "ABC".index(name)) for sku, name in rule["sku_classes"].items()]
    pd.DataFrame(inbound, columns=["SKU", "Turnover"]).to_csv("inbound.csv", index=False)
    _, printed, _ = rackplan("solve", "inbound.csv", "--items", items, "--bins", bins, "--json")
    placed = {}
    for one in json.loads(printed)["placements"]:
        time = reference.travel_time(RACK, (one["column"], one["row"], one["level"])) + 1e-9
        placed[one["id"]] = max(name for name, low in rule["from_s"].items() if low <= time)
    assert placed == rule["sku_classes"]


def test_an_unknown_direction_is_named_with_its_lines_and_the_rest_is_replayed(study):
    log = pd.read_csv("log.csv")
    log.loc[[len(log) - 2, len(log) - 1], "Direction"] = "xfer"
    whole = json.loads(study("--json")[1])["movements"]
    log.to_csv("log.csv", index=False)
    code, printed, warned = study("--json")
    assert (code, json.loads(printed)["movements"]) == (0, whole - 2)
    assert f"(unknown direction): line {len(log)}, {len(log) + 1}" in warned


def test_a_rack_that_cannot_hold_even_the_closing_stock_is_refused_with_a_day(study):
    log, stock = pd.read_csv("log.csv"), pd.read_csv("stock.csv")
    change = log["Direction"].map({"in": 1, "out": -1}).cumsum()
    needed = stock["Pallets"].sum() - change.iloc[-1] + change.max()
    code, printed, refusal = study(rack="2x5x2")
    assert (bool(code), printed) == (True, "")
    assert f"overfills the rack on 2026-03-02: it needs {needed} bins" in refusal


def test_the_events_of_the_recommended_rule_pass_the_referee(study):
    flags = "--depth", "2", "--cycles", "dual", "--crane-loads", "2", "--events", "events.csv"
    code, printed, _ = study("--json", *flags)
    found, events = json.loads(printed), pd.read_csv("events.csv")
    assert (code, ",".join(events)) == (0, "crane,trip,time_s,action,bin,load,sku")
    rack = replace(RACK, depth=2, cycles="dual", crane_loads=2)
    referee = Referee(rack, fills_rear_first=True).check(events)
    assert len(referee.movements) == found["movements"]
    assert referee.relocations == row_of(found, found["recommended"])["relocations"]
    assert "overwrite an input" in study("--events", "log.csv")[2]
