import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Rack, read_goods, study_sizing
from solver.files.samples import FLOW_SITE
from solver.model.cranes import STACKER_CRANE, fem_cycles
from solver.studies.batch import Control
from solver.studies.replay.cranes import Replay
from solver.studies.replay.from_movements import log_of_stock
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.storage import Rule, Storage
from solver.studies.sizing.cycles import mean_trips, seconds_per_hour
from solver.studies.sizing.logs import Replayer, grown, without_bins
from solver.studies.sizing.study import size_rack
from tests.generated_sites import generated_log

PALLETS = Rack(cell_length=0.97, cell_height=2, cycles="dual", **STACKER_CRANE)
NEED = {"places": 12_000, "inbound_per_hour": 180, "outbound_per_hour": 180, "max_height": 28}
FLAGS = [
    f"--{name.replace('_', '-')}={value}"
    for name, value in (STACKER_CRANE | {"cell_length": 0.97, "cell_height": 2}).items()
]


def trips_of(rack, fill=0.85):
    return mean_trips(rack, *np.array([[rack.depth], [rack.rows], [rack.levels]]), fill)


def shape(row):
    return row["depth"], row["aisles"], row["rows"], row["levels"]


@pytest.mark.parametrize("levels", [400, 200, 60])
def test_the_cycles_are_bozer_and_whites(levels):
    ideal = {"travel": "simultaneous", "speed_up": 1, "start_width": 0, "handling": 0}
    trips, b = trips_of(Rack(1, 400, levels, **ideal)), levels / 400
    assert trips.single[0] == pytest.approx(400 * (1 + b**2 / 3), rel=1e-3)
    assert trips.dual[0] == pytest.approx(400 * (4 / 3 + b**2 / 2 - b**3 / 30), rel=1e-3)


def test_the_worked_example():
    study = study_sizing(PALLETS, depths=[1], **NEED)
    best, rejected = study["rows"][0], study["rejected"]
    assert (shape(best), shape(rejected)) == ((1, 6, 72, 14), (1, 5, 86, 14))
    figures = [best[key] for key in ("single_cycle_s", "dual_cycle_s", "load_percent")]
    assert figures == pytest.approx([58.65, 90.67, 75.56], abs=0.01)
    assert "95.3 %, above the limit of 85 %" in rejected["reason"]
    fem = fem_cycles(replace(PALLETS, rows=72, levels=14))
    assert (best["fem_single_cycle_s"], best["fem_dual_cycle_s"]) == pytest.approx(fem)
    single = study_sizing(replace(PALLETS, cycles="single"), depths=[1], **NEED)
    assert single["rows"][0]["aisles"] == 7


@pytest.mark.parametrize("seed", range(12))
def test_the_rows_are_those_of_an_enumeration_over_all_pairs_of_bins(seed):
    draw = np.random.default_rng(seed)
    rack = replace(
        PALLETS,
        cycles=["single", "dual"][seed % 2],
        io_height=3 * (seed % 3 == 0),
        output_end=["first", "last"][seed % 4 == 1],
    )
    places, flows = int(draw.integers(200, 600)), draw.integers(20, 150, 2).tolist()
    prices = [900, 2, 11] if seed > 5 else [None] * 3
    passing = {}
    for aisles, levels in itertools.product(range(1, 12), range(1, 8)):
        own = replace(rack, columns=1, rows=math.ceil(places / 2 / aisles / levels), levels=levels)
        if own.length > 40 or own.height < own.io_height:
            continue
        cells, single = np.arange(own.size), own.cycle_times.mean()
        dual = single + own.leg_times(cells[:, None], cells).mean() + 16 + own.return_time
        paired = min(flows) * (rack.cycles == "dual")
        load = (paired * dual + (sum(flows) - 2 * paired) * single) / 36 / aisles
        area = round(own.length * aisles * 4, 6)
        cost = np.dot(prices, [aisles, 2 * aisles * own.size, area]) if prices[0] else 0
        if load <= 85:
            passing.setdefault(aisles, []).append((cost, aisles, area, load, own.rows, levels))
    expected = sorted(min(passing[aisles]) for aisles in sorted(passing)[:3])

    names = "inbound_per_hour outbound_per_hour cost_per_crane cost_per_place cost_per_m2"
    given = dict(zip(names.split(), flows + prices, strict=True))
    rows = study_sizing(rack, places=places, depths=[1], max_height=14, max_length=40, **given)
    assert [shape(row) for row in rows["rows"]] == [(1, one[1], *one[4:]) for one in expected]
    found = [(row["cost"] or 0, row["load_percent"]) for row in rows["rows"]]
    assert np.array(found) == pytest.approx(np.array([(one[0], one[3]) for one in expected]))


def simulated_seconds_per_job(rack, fill):
    """Full queues of put-aways and retrievals in turn, in random bins. All loads differ."""
    draw, stock, pairs = np.random.default_rng(1), round(fill * rack.size), 6 * rack.size + 6000
    held, loads = [*range(stock)], []
    for arriving, place in enumerate(draw.integers(stock, size=pairs).tolist(), stock):
        loads += [held[place], arriving]
        held[place] = arriving
    count, nowhere = stock + pairs, np.full(2 * pairs, -1, dtype=np.int32)
    log = MovementLog(
        [Good(str(n)) for n in range(count)],
        np.datetime64("2026-01-01"),
        np.array(loads, dtype=np.int32),
        np.arange(2 * pairs) % 2 == 1,
        np.zeros(2 * pairs, dtype=np.int64),
        np.zeros(2 * pairs),
        nowhere,
        np.arange(count, dtype=np.int32),
        np.full(count, -1, dtype=np.int32),
        stock,
    )
    storage = Storage(Problem([Good("A")], replace(rack, crane_loads=1, cycles="single")), log, 1)
    jobs = storage.run(storage.opening_layout(), slice(0, len(log)), Rule(is_random=True)).jobs
    settled = jobs.part(slice(pairs, None))
    return [
        Replay(replace(rack, **crane), settled).work.mean() for crane in CRANES
    ], settled.relocations / (pairs / 2)


CRANES = [
    {"cycles": cycles, "crane_loads": loads} for cycles in ("single", "dual") for loads in (1, 2)
]


@pytest.mark.parametrize(
    ("changes", "fill"),
    [
        ({"columns": 2}, 0.85),
        ({"columns": 2, "output_end": "last", "io_height": 5}, 0.85),
        ({"depth": 2}, 0.85),
        ({"depth": 2, "rear_handling": 6, "output_end": "last"}, 0.5),
        ({"depth": 2, "rows": 90, "levels": 2, "travel": "sequential"}, 0.85),
        ({"depth": 2, "io_height": 8}, 0.95),
    ],
)
def test_every_formula_is_within_2_percent_of_the_simulation_with_full_queues(changes, fill):
    rack = replace(PALLETS, **{"columns": 4, "rows": 40, "levels": 10} | changes)
    simulated, _ = simulated_seconds_per_job(rack, fill)
    racks = (replace(rack, **crane) for crane in CRANES)
    formulas = [seconds_per_hour(one, trips_of(one, fill), 1, 1)[0] / 2 for one in racks]
    assert formulas == pytest.approx(simulated, rel=0.02)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_width": 20},
        {"max_width": 25, "max_length": 30},
        {"max_height": 1.5},
        {"max_height": 6, "max_length": 100, "max_width": 40},
    ],
)
def test_a_refusal_says_by_how_much_a_limit_would_have_to_give(limits):
    with pytest.raises(InputError, match="No design passes") as refusal:
        study_sizing(PALLETS, **NEED | limits)
    remedies = refusal.value.faults[0].remedies
    assert remedies
    for remedy in remedies:
        enough = float(remedy.value)
        assert study_sizing(PALLETS, **NEED | limits | {remedy.setting: enough})["rows"]
        less = enough - (0.0011 if remedy.setting == "utilisation" else 0.11)
        with pytest.raises(InputError):
            study_sizing(PALLETS, **NEED | limits | {remedy.setting: less})


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"places": 0}, "Places must be a whole number from 1"),
        ({"places": None}, "Places must be given"),
        ({"inbound_per_hour": -5}, "Inbound per hour must be a number from 0"),
        ({"inbound_per_hour": 0, "outbound_per_hour": 0}, "cannot both be 0"),
        ({"max_height": 1e9}, "Height limit"),
        ({"utilisation": 85}, "Highest crane load"),
        ({"growth": float("nan")}, "Growth"),
        ({"depths": [1.5]}, "1 or 2"),
        ({"max_width": 1, "max_length": 1}, "no single limit is the cause"),
        ({"outbound_per_hour": 50_000}, "up to 200 aisles"),
    ],
)
def test_bad_numbers_are_named(given, words):
    with pytest.raises(InputError, match=words):
        study_sizing(PALLETS, **NEED | given)


def test_a_dearer_design_with_fewer_cranes_is_said_to_cost_more():
    study = study_sizing(PALLETS, **NEED | {"places": 11_648, "cost_per_place": 100, "depths": [1]})
    assert (study["rows"][0]["aisles"], study["rows"][0]["cost"]) == (7, 11_648 * 100)
    assert (study["rejected"]["aisles"], study["rejected"]["reason"]) == (6, "It costs more.")


@pytest.fixture(scope="module")
def logged():
    return generated_log(40, 600, 20, 1.5)


@pytest.mark.parametrize("growth", [0.5, 1.4, 3])
def test_growth_repeats_loads_with_their_movements(logged, growth):
    log = log_of_stock(logged[1], PALLETS, logged[0], 8)
    larger = grown(log, growth)
    assert len(larger) == pytest.approx(growth * len(log), rel=0.01)
    assert larger.stock_levels().max() == pytest.approx(growth * log.stock_levels().max(), rel=0.03)
    held = {*range(larger.opening)}
    for load, arrives in zip(larger.load.tolist(), larger.is_putaway, strict=True):
        assert (load in held) != arrives
        held ^= {load}
    assert (np.diff(larger.time(slice(None))) >= 0).all()


def test_with_a_log_the_fewest_aisles_that_serve_it_in_time_are_found(logged):
    movements, stock = logged
    options = {"max_height": 12, "within_minutes": 2, "depths": [1]}
    study = study_sizing(PALLETS, movements, stock, **options)
    best, log = study["rows"][0], without_bins(log_of_stock(stock, PALLETS, movements, 8))
    levels = log.opening + movements.sort_values("time", kind="stable")["direction"].cumsum()
    assert study["need"]["places"] == math.ceil(max(levels.max(), log.opening) / 0.85)
    assert all(row["p95_retrieval_s"] <= 120 for row in study["rows"])
    assert "to serve 95 % of retrievals" in study["rejected"]["reason"]
    fewer, replayer = best["aisles"] - 1, Replayer(log, 1)
    for count in range(1, 7):
        rows = math.ceil(study["need"]["places"] / 2 / fewer / count)
        rack = replace(PALLETS, columns=2 * fewer, rows=rows, levels=count)
        assert replayer.serve(rack).p95_s > 120

    larger = study_sizing(PALLETS, movements, stock, growth=2, **options)
    assert larger["rows"][0]["aisles"] > best["aisles"]
    assert larger["p95_today_s"] < larger["rows"][0]["p95_retrieval_s"]


def test_a_log_can_be_stopped_and_says_what_is_in_the_way(logged):
    movements, stock = logged
    reports = []
    control = Control(lambda *counts: reports.append(counts), lambda: len(reports) > 1)
    study = size_rack(PALLETS, control, movements, stock, max_height=12)
    assert (study["stopped"], study["rows"], [done for done, _ in reports]) == (True, [], [0, 1])
    with pytest.raises(InputError, match=r"within 0\.2 min.* takes [01]\.\d min"):
        study_sizing(PALLETS, movements, stock, within_minutes=0.2, max_width=30)
    with pytest.raises(InputError, match="not on 100"):
        study_sizing(PALLETS, movements, stock, places=100)
    one_day = movements[movements["time"] < movements["time"].min().ceil("D")]
    assert study_sizing(PALLETS, one_day, stock, max_height=12)["rows"][0]["rule"] == "lanes"


def test_the_command_line_gives_the_rows_of_python(rackplan, tmp_path):
    need = [f"--{name.replace('_', '-')}={value}" for name, value in NEED.items()]
    table = tmp_path / "designs.csv"
    code, out, _ = rackplan(
        "study", "sizing", *FLAGS, *need, "--cycles=dual", "--json", "--out", table
    )
    rows = study_sizing(PALLETS, **NEED)["rows"]
    assert (code, json.loads(out)["rows"]) == (0, rows)
    assert pd.read_csv(table)["Bins"].tolist() == [row["bins"] for row in rows]
    _, out, err = rackplan("study", "sizing", *need, "--rack=4x50x10")
    assert "2,000 of the 12,000 places" in out
    assert "A vendor must confirm" in out
    assert "paper’s crane" in err

    files = {role: FLOW_SITE.files[role] for role in ("stock", "movements")}
    named = [f"--{role}={path}" for role, path in files.items()]
    _, out, _ = rackplan("study", "sizing", *FLAGS, *named, "--bin-pattern=auto", "--json")
    site = read_goods(**files, bin_pattern="auto")
    rack = replace(site.rack, cell_length=0.97, cell_height=2, **STACKER_CRANE)
    study = study_sizing(rack, site.movements, site.goods)
    assert (json.loads(out)["rows"], json.loads(out)["own"]) == (study["rows"], study["own"])
