"""What version 1.1 added to docs/interface.md. Add to this file; take nothing away."""

import csv
import inspect
import json

import pytest

import solver

ARGUMENTS = {
    "Good": "id turnover mass category loads locations height pinned pallet",
    "Weights": "travel gravity dispersion balance",
    "Rules": "blocked level_limits zones reserved",
    "Bins": "listed seen seen_only",
    "Bin": "cell mass_limit height zone blocked",
    "Problem": "goods rack weights scale rules bins max_moves period_days",
    "read_goods": "path stock items bins orders columns rack",
}
FILES = {
    "delivery.csv": "SKU,Pallets\nOATS,1\n",
    "stock.csv": "SKU,Bin\nTEA,C-03-2\nRICE,C-01-1\nOIL,DOCK\n",
    "items.csv": "SKU,Weight,Group\nTEA,100,Dry\nRICE,300,Dry\nOATS,700,Dry\nOIL,50,Wet\n",
    "bins.csv": "Bin,Max weight\nC-01-1,900\nC-02-1,200\nC-03-2,900\nD-01-1,500\nD-03-1,900\n",
    "orders.csv": "Date,SKU,Type\n"
    + "".join(f"0{day}/03/26,TEA,601\n" * 9 + f"0{day}/03/26,RICE,601\n" for day in (2, 3, 4)),
}
SITE = """delivery.csv --stock stock.csv --items items.csv --bins bins.csv --orders orders.csv
--bin-pattern {column}-{row}-{level} --date-order day --effort 0.1 --max-moves 2"""
EVERY_FLAG = """--seen-bins-only --off-rack incoming --mass-unit kg --height-unit m
--stock-mass-unit kg --orders-where Type=601 --column orders_id=SKU --blank-turnover zero
--leave-out-returns --level-heights 1.2,1.8 --handling 4 --weights 1,1,1,1 --reserve Dry=D-*-*
--period-days 3"""
KEYS = {
    "solve": "busiest retrievals_an_hour warnings placements moves move_seconds score_before "
    "payback_retrievals payback_days crane_hours_a_week lower_bound bound_cut_short proven_share",
    "inspect": "goods loads stock_loads off_rack_rows turnover mass_kg categories rack columns",
    "study moves": "study stopped note rows",
    "study backtest --plan-until 2026-03-04 --shift-hours 8 --growth 1": "lines unknown_lines rows",
}
ROW_KEYS = {
    "placements": "id column row level bin unconfirmed",
    "moves": "id from to",
    "study moves": "moves score travel_s move_seconds",
    "study backtest": "plan promised_travel_s travel_s mean_delivery_s p95_delivery_s",
}
HEADERS = {
    "solve --out": "id,location,aisle,turnover,mass,category,loads,status,moved from",
    "solve --work-list": "step,action,id,from,to,aisle,category,mass (kg),crane time (s),may"
    " stop,gain (%)",
    "study moves --out": "Budget,Moves,Score,Score gain (%),Travel (s),Time to move "
    "(s),Payback (retrievals),Payback (days),Crane hours saved a week",
    "study backtest --out": "Plan,Promised travel (s),Travel (s),Mean delivery (s),95th "
    "percentile (s),Highest crane load (%),Copes up to (× the orders)",
    "study tradeoff --out": "Travel weight,Centre of gravity weight,Category spread "
    "weight,Travel (s),Centre of gravity (m),Category spread "
    "(m),Retrievals an hour,Unbeaten",
}


@pytest.fixture(autouse=True)
def site_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_order(name):
    released = ARGUMENTS[name].split()
    parameters = [*inspect.signature(getattr(solver, name)).parameters]
    assert [one for one in parameters if one in released] == released
    assert name == "read_goods" or parameters[: len(released)] == released


@pytest.mark.parametrize("command", KEYS)
def test_every_flag_is_accepted_and_every_key_is_given(rackplan, command):
    code, out, err = rackplan(*f"{command} {SITE} {EVERY_FLAG} --json".split())
    assert code == 0, err
    data, name = json.loads(out), " ".join(command.split()[:2])
    assert set(KEYS[command].split()) <= data.keys()
    for key, rows in data.items():
        if wanted := ROW_KEYS.get(name if key == "rows" else key):
            assert set(wanted.split()) <= rows[0].keys()


@pytest.mark.parametrize("command", HEADERS)
def test_exports_keep_their_headers(rackplan, command):
    *words, flag = command.split()
    assert rackplan(*words, *SITE.split(), flag, "table.csv")[0] == 0
    with open("table.csv", encoding="utf-8-sig", newline="") as file:
        header = next(csv.reader(file))
    released = HEADERS[command].split(",")
    assert header[: len(released)] == released


def test_the_python_example_of_a_stocked_site():
    choices = {"bin_pattern": "auto", "date_order": "day"}
    site = solver.read_goods("delivery.csv", stock="stock.csv", orders="orders.csv", **choices)
    options = {"bins": site.bins, "max_moves": 50, "period_days": site.period_days}
    result = solver.solve(solver.Problem(site.goods, site.rack, **options))
    moves = result.moves
    assert (len(site.order_lines), site.period_days) == (30, 3)
    assert moves.records()[0].keys() == {"id", "from", "to"}
    assert moves.payback_days == pytest.approx(moves.payback_retrievals / 10)
    assert moves.hours_a_week == pytest.approx(moves.seconds / moves.payback_days * 7 / 3600)
    assert result.score < result.score_before
    assert 0 < result.proven_share <= 1
    named = {"id", "column", "row", "level", "bin", "aisle", "status", "from_bin", "unconfirmed"}
    assert named <= set(result.to_frame())
