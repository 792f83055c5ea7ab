"""What version 1.2 added to docs/interface.md. Add to this file; take nothing away."""

import csv
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from solver import Problem, Weights, read_goods, solve, study_putaway
from tests.servers import ROOT

DAYS = [f"2026-03-{day:02}" for day in range(1, 31)]
FILES = {
    "delivery.csv": "SKU,Pallets\nOATS,1\n",
    "stock.csv": "SKU,Bin\nTEA,D-05-2\nRICE,C-01-1\nSALT,C-02-1\nOIL,D-03-1\n",
    "orders.csv": "Date,SKU\n" + "".join(f"{day},TEA\n" * 9 + f"{day},RICE\n" for day in DAYS),
    "movements.csv": "Time,SKU,Direction\n"
    + "".join(f"{day} 08:00,TEA,out\n{day} 09:00,TEA,in\n" for day in DAYS),
}
STOCK = "--stock stock.csv --bin-pattern {column}-{row}-{level} --effort 0.1 --weights 1,0,0"
ORDERS = f"{STOCK} --orders orders.csv --max-moves auto --half-life auto"
MOVEMENTS = f"{STOCK} --movements movements.csv"
EVERY_FLAG = """--statuses Q1=free --directions 311=out --bad-values blank --stray-dates keep
--grouped no --pin-reserved --io-height 0.2 --input-end last --output-end first --count-putaways
--operation dedicated --place-what-fits --payback-days 60"""
FORECAST = "expected_saving_s", "expected_hours_per_week", "expected_payback_days", "money_per_year"


@pytest.fixture(autouse=True)
def site_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def answer(rackplan):
    def run(words):
        code, out, errors = rackplan(*words.split(), "--json")
        assert code == 0, errors
        return json.loads(out)

    return run


def test_the_forecast_is_the_same_on_the_command_line_and_in_python(answer):
    data = answer(f"solve {ORDERS} --crane-cost 50 --currency EUR")
    assert (data["operation"], data["unplaced"]) == ("dedicated", [])
    assert "half_life_days" in data
    assert "TEA" in [move["id"] for move in data["moves"]]
    # Ten lines per day, and 52 weeks at 50 per hour.
    hours = data["expected_saving_s"] * 70 / 3600
    assert data["expected_hours_per_week"] == pytest.approx(hours)
    assert data["money_per_year"] == pytest.approx(hours * 52 * 50)

    site = read_goods(stock="stock.csv", orders="orders.csv", bin_pattern="{column}-{row}-{level}")
    demand = {"order_lines": site.order_lines, "period_days": site.period_days, "half_life": "auto"}
    money = {"crane_cost": 50, "currency": "EUR", "payback_days": 30}
    task = site.goods, site.rack, Weights(1, 0, 0)
    savings = solve(Problem(*task, bins=site.bins, max_moves="auto", **demand, **money)).savings
    in_python = savings.expected_s, savings.saved_hours_per_week, savings.payback_days
    assert [*in_python, savings.money_per_year] == pytest.approx([data[key] for key in FORECAST])


def test_every_flag_is_accepted(answer):
    assert answer(f"solve {ORDERS} {EVERY_FLAG}")["expected_saving_s"] > 0


def test_movements_mean_flow_where_no_lasting_saving_is_claimed(answer, rackplan):
    data = answer(f"solve {MOVEMENTS} --max-moves 2")
    released = "payback_days", "payback_retrievals", "crane_hours_a_week"
    assert (data["operation"], len(data["moves"])) == ("flow", 1)
    assert {data[key] for key in (*released, *FORECAST)} == {None}
    assert "put-away study" in rackplan("solve", *MOVEMENTS.split(), "--max-moves", 2)[1]
    assert answer(f"solve {MOVEMENTS} --max-moves 2 --operation dedicated")["payback_days"] > 0


def test_the_put_away_study_and_its_two_tables(answer):
    words = "--plan-until 2026-03-21 --classes 2 --shift-hours 8 --out rule.csv"
    study = answer(f"study putaway {MOVEMENTS} {words}")
    assert study["movements"] == 20
    assert {"study", "stopped", "note", "mean_stay_days", "recommended"} <= study.keys()
    assert [row["rule"] for row in study["rows"]] == ["random", "closest", "abc", "classes"]
    assert {"travel_s", "crane_hours"} <= study["rows"][0].keys()
    assert study["tested"].keys() == {"sku_classes", "new_sku_class", "from_s"}
    for name, header in {"skus": "SKU,Class,Mean stay (days)", "bins": "Bin,Class,Rank"}.items():
        with open(f"rule-{name}.csv", encoding="utf-8-sig", newline="") as file:
            assert next(csv.reader(file)) == header.split(",")

    pattern = "{column}-{row}-{level}"
    site = read_goods(stock="stock.csv", movements="movements.csv", bin_pattern=pattern)
    problem = Problem(site.goods, site.rack, bins=site.bins, operation=site.operation)
    options = {"plan_until": "2026-03-21", "classes": 2, "shift_hours": 8, "seed": 1}
    assert study_putaway(problem, site.movements, **options).summary["rows"] == study["rows"]
    assert site.problem() == replace(problem, period_days=site.period_days)
    assert (site.problem().operation, site.problem().order_lines is None) == ("flow", False)
    assert site.problem(operation="dedicated", max_moves=3).operation == "dedicated"


def test_questions_areas_and_unplaced_loads(answer, tmp_path):
    bins = [f"A-0{row}-1,Q1" for row in (1, 2, 3)] + [f"A-0{row}-2,free" for row in (1, 2, 3)]
    (tmp_path / "bins.csv").write_text("\n".join(["Bin,Status", *bins]))
    (tmp_path / "four.csv").write_text("SKU,Picks\nA,9\nB,1\nC,7\nD,8\n")
    site = "four.csv --bins bins.csv --bin-pattern {column}-{row}-{level} --place-what-fits"
    data = answer(f"inspect {site}")
    (question,) = data["questions"]
    assert {"code", "message"} <= question.keys()
    assert question["flag"].startswith("--statuses ")
    (area,) = data["areas"]
    assert (area["bins"], area["rack"]) == (6, "1x3x2")
    (unplaced,) = answer(f"solve {site} --area {area['name']}")["unplaced"]
    assert (unplaced["id"], bool(unplaced["reason"])) == ("B", True)
    assert answer(f"solve {site} --statuses Q1=free")["unplaced"] == []


def test_the_manuals_python_examples_run(capsys):
    pd.read_csv("stock.csv").to_excel("stock.xlsx", index=False)
    manual = (ROOT / "docs" / "interface.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == 3
    for example in examples:
        exec(example, {})
        assert capsys.readouterr().out
