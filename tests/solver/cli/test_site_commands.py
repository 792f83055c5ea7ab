import csv
import json

import pandas as pd
import pytest

from solver import Problem, read_goods, solve

PATTERN = "{column}-{row}-{level}"
FILES = {
    "stock.csv": "SKU,Bin,Qty\nTEA,C-03-2,5\nRICE,C-01-1,9\nSALT,C-01-1,2\nOIL,DOCK,4\n",
    "delivery.csv": "SKU,Pallets\nOATS,1\n",
    "items.csv": "SKU,Weight,Group\nTEA,100,Dry\nRICE,300,Dry\nSALT,200,Dry\nOATS,700,Dry\n",
    "bins.csv": "Bin,Max weight\nC-01-1,900\nC-02-1,200\nC-03-2,900\nD-01-1,500\nD-03-1,900\n",
    "orders.csv": "Date,SKU\n"
    + "".join(f"2026-03-0{day},TEA\n" * 9 + f"2026-03-0{day},RICE\n" for day in (2, 3, 4)),
}
SITE = ["delivery.csv", "--bin-pattern", PATTERN, "--effort", 0.1]
SITE += [
    word for role in ("stock", "items", "bins", "orders") for word in (f"--{role}", f"{role}.csv")
]


@pytest.fixture(autouse=True)
def site_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_delivery_is_put_away_in_the_sites_own_codes(rackplan):
    data = json.loads(rackplan("inspect", *SITE, "--json")[1])
    assert [data[key] for key in ("loads", "stock_loads", "off_rack_rows")] == [3, 2, 1]
    assert data["rack"] == "2x3x2"
    data = json.loads(rackplan("solve", *SITE, "--out", "list.csv", "--json")[1])
    # Of the free bins, only D-03-1 carries 700 kg.
    bins = {"OATS": "D-03-1", "TEA": "C-03-2", "RICE": "C-01-1", "SALT": "C-01-1"}
    assert {one["id"]: one["bin"] for one in data["placements"]} == bins
    assert {row["id"]: row["location"] for row in rows_of("list.csv")} == bins
    assert (data["moves"], data["payback_retrievals"]) == ([], None)

    frames = {name[:-4]: pd.read_csv(name) for name in FILES}
    site = read_goods(frames.pop("delivery"), **frames, bin_pattern=PATTERN)
    frame = solve(Problem(site.goods, site.rack, bins=site.bins)).to_frame()
    assert dict(zip(frame["id"], frame["bin"], strict=True)) == bins


def test_inspect_refuses_and_warns_as_solve_does(rackplan):
    refusals = [rackplan(command, *SITE, "--block", "D-03-*") for command in ("inspect", "solve")]
    assert refusals[0] == refusals[1]
    assert (refusals[0][0], "OATS" in refusals[0][2]) == (2, True)
    inspected, solved = (
        json.loads(rackplan(command, *SITE, "--block", "C-03-*", "--json")[1])["warnings"]
        for command in ("inspect", "solve")
    )
    assert sorted(inspected) == sorted(solved)
    assert any("TEA at C-03-2" in warning for warning in solved)


def test_a_move_with_its_cost_and_payback(rackplan):
    words = *SITE, "--weights", "1,0,0", "--max-moves", 1
    data = json.loads(rackplan("solve", *words, "--work-list", "work.csv", "--json")[1])
    assert data["moves"] == [{"id": "TEA", "from": "C-03-2", "to": "D-01-1"}]
    # Out 3.5 + 2.5 s, across 2 + 1 / 0.6 s, home 1.5 + 0.5 / 0.6 s, and twice 5 s of handling.
    assert data["move_seconds"] == pytest.approx(22)
    saved = 2 * 0.9 * (2 + 1 / 0.6)
    assert data["payback_retrievals"] == pytest.approx(22 / saved)
    assert data["payback_days"] == pytest.approx(22 / saved / 10)
    assert [(row["id"], row["to"]) for row in rows_of("work.csv")] == [
        ("TEA", "D-01-1"),
        ("OATS", "D-03-1"),
    ]
    assert "1 move and the put-away" in rackplan("solve", *words)[1]
    rows = json.loads(rackplan("study", "moves", *words, "--json")[1])["rows"]
    one = next(row for row in rows if row["moves"] == 1)
    assert (one["score"], one["move_seconds"]) == pytest.approx((data["score"], 22))


def test_a_scenario_keeps_the_site_and_its_order_lines(rackplan):
    first = rackplan("solve", *SITE, "--level-heights", "1,2", "--out", "site.json", "--json")[1]
    first, again = json.loads(first), json.loads(rackplan("solve", "site.json", "--json")[1])
    assert (again["placements"], again["score"]) == (first["placements"], first["score"])
    backtest = json.loads(rackplan("study", "backtest", "site.json", "--json")[1])
    assert (backtest["lines"], backtest["unknown_lines"]) == (10, 0)
    assert [row["plan"] for row in backtest["rows"]] == ["random", "nearest", "best"]


def test_a_rack_that_is_too_small_is_offered_a_size(rackplan, tmp_path):
    (tmp_path / "many.csv").write_text("SKU,Pallets\nOATS,450\n")
    size = json.loads(rackplan("inspect", "many.csv", "--json")[1])["fitting_rack"]
    assert f"would hold them (--rack {size})" in rackplan("solve", "many.csv")[2]
    assert rackplan("solve", "many.csv", "--rack", size)[0] == 0


def test_a_question_is_shown_when_its_safe_answer_leaves_too_few_bins(rackplan, tmp_path):
    (tmp_path / "bins.csv").write_text("Bin,Status\nC-01-1,Q1\nC-02-1,Q1\nC-03-2,blocked\n")
    words = "delivery.csv", "--bins", "bins.csv", "--bin-pattern", PATTERN
    code, out, errors = rackplan("solve", *words)
    assert (code, out, "--statuses" in errors) == (2, "", True)
    (question,) = json.loads(rackplan("inspect", *words, "--json")[1])["questions"]
    assert question["flag"].startswith("--statuses")
    assert rackplan("solve", *words, "--statuses", "Q1=free")[0] == 0
