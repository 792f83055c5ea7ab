"""Everything that a release has named in docs/interface.md. Add to this file; take nothing away.

The route /healthz is held by the hosting tests, and version 1 scenarios by test_writing.py.
"""

import inspect
import json
import sys

import pytest

import app
import solver
from solver import Cell, Good, InputError, Problem, Rack, Rules, Settings, Weights

# A name's arguments in their released order, with their defaults.
ARGUMENTS = {
    "Cell": "column row level",
    "Good": "id turnover=None mass=None category='' loads=1 locations=()",
    "Rack": "columns=10 rows=10 levels=4 cell_width=1.0 cell_length=1.0 cell_height=1.0 "
    "aisle_width=2.0 start_width=1.0 speed_along=1.0 speed_up=0.6 travel='sequential' "
    "acceleration_along=None acceleration_up=None",
    "Weights": "travel=1.0 gravity=1.0 dispersion=1.0",
    "Rules": "blocked=() level_limits=<factory> zones=<factory>",
    "Problem": "goods rack=<factory> weights=<factory> scale='balanced' rules=<factory>",
    "Settings": "population=100 populations=10 generations=1000 crossover=0.8 mutation=0.2 "
    "retention=0.2 equal_effort=False effort=1.0",
    "solve": "problem algorithm='best'",
    "read_goods": "path=None",
}
READING = "--sheet Goods --orders-sheet Lines --column mass=C --column category= "
READING += "--column orders_id=sku --decimal comma --encoding cp1252 --rack 4x5x3"
PLANNING = """--cell-width 1.1 --cell-length 1.2 --cell-height 1.3 --aisle-width 1.4 --start-width 2
--speed-along 2 --speed-up 1 --acceleration-along 0.5 --acceleration-up 0.4 --travel simultaneous
--weights 1,2,3 --scale raw --block 2..3-*-1 --level-limit 1=30 --zone Toys=3..4-*-* --seed 7
--time-limit 600 --threads 1 --population 10 --populations 2 --generations 5 --crossover 0.7
--mutation 0.1 --retention 0.3 --equal-effort --effort 0.02"""
BRIEF = "--generations 2 --effort 0.01"


@pytest.fixture
def rackplan(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "goods.csv").write_text(
        "id;turnover;mass;category;loads;location\nA;8;20,5;Toys;1;\nB;3;45;Toys;2;\nC;1;5;;1;1-1-1\n"
    )
    (tmp_path / "orders.csv").write_text("order,sku\n1,A\n1,B\n2,A\n")

    def run(words):
        monkeypatch.setattr(sys, "argv", ["rackplan", *words.split()])
        status = app.main()
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in words and status == 0 else (status, err)

    return run


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_order_and_defaults(name):
    parameters = inspect.signature(getattr(solver, name)).parameters
    written = [
        one.name if one.default is one.empty else f"{one.name}={one.default!r}"
        for one in parameters.values()
    ]
    released = ARGUMENTS[name].split()
    assert written[: len(released)] == released
    later = [*parameters.values()][len(released) :]
    assert all(one.default is not one.empty or one.kind == one.VAR_KEYWORD for one in later)
    assert name in solver.__all__


def test_the_python_example_and_its_result():
    goods = [Good("A", turnover=8, mass=20, category="Toys"), Good("B", 3, 45, "Toys", loads=2)]
    problem = Problem(goods, Rack(6, 10, 4), rules=Rules(level_limits={1: 30}))
    reports = []
    result = solver.solve(problem, "best", seed=1, progress=reports.append, stop=lambda: False)
    assert isinstance(result, solver.Result)
    assert (result.algorithm, result.stopped, problem.warnings) == ("best", False, [])
    assert result.gap == pytest.approx(result.score / result.lower_bound - 1, abs=1e-8)
    assert min(result.evaluations, result.seconds, result.bound_seconds) > 0
    assert result.terms._fields == ("travel", "gravity", "dispersion")
    assert result.placements[0]._fields == ("id", "column", "row", "level")
    assert [(name, level) for name, _, _, level in result.placements][1:] == [("B", 2)] * 2
    assert result.curve[0]._fields == ("generation", "evaluations", "seconds", "score")
    assert isinstance(reports[-1], solver.Progress)
    assert reports[-1]._fields == ("algorithm", "fraction", "curve")
    assert solver.solve(problem, bound=False, time_limit=60, threads=1).lower_bound is None


def test_reading_from_python(rackplan):
    choices = {"sheet": "Goods", "orders_sheet": "Lines", "decimal": "comma", "encoding": "cp1252"}
    columns = {"mass": "C", "orders_id": "sku"}
    reading = solver.read_goods(
        "goods.csv", orders="orders.csv", columns=columns, rack=Rack(), **choices
    )
    assert reading.goods[0] == Good("A", 2, 20.5, "Toys")
    assert reading.goods[2].locations == (Cell(1, 1, 1),)
    assert any("No category for C" in warning for warning in reading.warnings)
    assert issubclass(InputError, ValueError)
    with pytest.raises(InputError, match="nowhere"):
        solver.read_goods("nowhere.csv")


def test_inspect(rackplan):
    data = rackplan(f"inspect goods.csv --orders orders.csv {READING} --json")
    sums = [data[key] for key in ("goods", "loads", "turnover", "mass_kg", "categories")]
    assert sums == [3, 4, 3, 70.5, 0]
    assert data["columns"]["goods"]["mass"] == "mass"
    assert data["columns"]["orders"]["id"] == "sku"
    assert data["warnings"]


@pytest.mark.parametrize("algorithm", ["ga", "iga", "best"])
def test_every_flag_of_solve_is_its_python_twin(rackplan, algorithm):
    data = rackplan(f"solve goods.csv --rack 4x5x3 {PLANNING} --algorithm {algorithm} --json")
    problem = Problem(
        solver.read_goods("goods.csv").goods,
        Rack(4, 5, 3, 1.1, 1.2, 1.3, 1.4, 2, 2, 1, "simultaneous", 0.5, 0.4),
        Weights(1, 2, 3),
        "raw",
        Rules(["2..3-*-1"], {1: 30}, {"Toys": ["3..4-*-*"]}),
    )
    settings = Settings(10, 2, 5, 0.7, 0.1, 0.3, True, 0.02)
    result = solver.solve(problem, algorithm, seed=7, settings=settings)
    for key in ("algorithm", "score", "evaluations", "stopped"):
        assert data[key] == getattr(result, key)
    assert (data["travel"], data["gravity"], data["dispersion"]) == result.terms
    assert [(p["id"], p["column"], p["row"], p["level"]) for p in data["placements"]] == (
        result.placements
    )
    assert {"seconds", "warnings"} <= data.keys()
    assert ({"lower_bound", "bound_seconds"} <= data.keys()) == (algorithm == "best")


@pytest.mark.parametrize("out", ["list.csv", "list.xlsx", "saved.json"])
def test_what_solve_writes_can_be_solved_again(rackplan, out):
    first = rackplan(f"solve goods.csv {BRIEF} --out {out} --json")
    assert rackplan(f"solve {out} --json")["score"] == pytest.approx(first["score"])


@pytest.mark.parametrize(
    ("study", "keys", "row_keys"),
    [
        ("stability --runs 5", "seeds scores", "runs ga iga best"),
        ("capacity --largest 10 --seeds 1", "", "size fill_percent ga iga gain_percent"),
        ("tradeoff", "plans", "weights travel_s gravity_m dispersion_m unbeaten"),
    ],
)
def test_studies(rackplan, tmp_path, study, keys, row_keys):
    data = rackplan(f"study {study} goods.csv {BRIEF} --out table.csv --json")
    assert {"study", "stopped", "note", "rows", *keys.split()} <= data.keys()
    row = data["rows"][0]
    assert set(row_keys.split()) <= row.keys()
    assert "runs" not in row or row["best"].keys() >= {"mean", "std"}
    assert len((tmp_path / "table.csv").read_bytes().splitlines()) == len(data["rows"]) + 1


def test_an_error_is_a_message_and_status_2(rackplan):
    status, message = rackplan("solve goods.csv --rack 1x1x1 --json")
    assert (status, "Too many loads for the rack" in message) == (2, True)


@pytest.mark.parametrize(
    ("words", "command"),
    [
        ("", "serve"),
        ("--port 0 --no-browser", "serve"),
        ("serve --host 127.0.0.1 --port 0 --no-browser", "serve"),
        ("worker --broker redis://127.0.0.1", "worker"),
    ],
)
def test_the_servers_commands_are_accepted(rackplan, monkeypatch, words, command):
    commands = []
    monkeypatch.setattr(app, "_run_command", commands.append)
    assert rackplan(words)[0] == 0
    assert commands[0].command == command
