import csv
import io
import json
from pathlib import Path

import openpyxl
import pytest

from solver import Good, InputError, Problem, Settings, read_goods, solve
from solver.files.exports.tables import put_away_table, table_bytes
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.rows import goods_from_rows, rows_from_goods
from solver.files.scenarios.scenario import parse_scenario, scenario_bytes
from tests import reference

AWKWARD = [
    Good("=1+1", 1.204, 1e-7, "<b>bold</b>"),
    Good("007", None, 1234.567, "@home", 2, [(1, 2, 3)]),
    Good("NA", 0, None, ""),
    Good("1E5", 1e11, 5, '文学; "quoted",\ntwo lines'),
    Good("'=x", 2, 2, "-minus"),
    Good("<r>x</r>", 2, 2, "http://example.invalid"),
    Good("Total", 3, 3, ""),
]
VERSION_1 = Path(__file__).parents[2] / "fixtures" / "scenario-v1.json"
each_format = pytest.mark.parametrize("suffix", ["csv", "xlsx"])


def read_back(tmp_path, records, suffix):
    (path := tmp_path / f"table.{suffix}").write_bytes(table_bytes(records, suffix))
    return read_goods(path).goods


@each_format
def test_goods_read_back_unchanged(tmp_path, suffix):
    assert read_back(tmp_path, rows_from_goods(AWKWARD), suffix) == AWKWARD


@each_format
def test_a_put_away_list_reads_back_as_the_same_plan_in_stock(tmp_path, suffix):
    for seed in range(8):
        problem = reference.random_problem(seed, reference.SMALL_RACKS, [20], rules=True)
        result = solve(problem, "ga", settings=Settings(generations=2))
        rows = put_away_table(problem, result.plan)
        assert rows["aisle"].is_monotonic_increasing
        stock = Problem(
            read_back(tmp_path, rows, suffix), problem.rack, problem.weights, problem.scale
        )
        again = solve(stock)
        assert sorted(again.placements) == sorted(result.placements)
        assert again.score == pytest.approx(result.score)


def test_text_never_becomes_a_formula():
    data = table_bytes(rows_from_goods(AWKWARD), "csv")
    assert data.startswith(b"\xef\xbb\xbf")
    cells = [cell for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    sheet = openpyxl.load_workbook(io.BytesIO(table_bytes(rows_from_goods(AWKWARD), "xlsx"))).active
    assert [(c.value, c.data_type) for c in sheet["A"][1:]] == [(good.id, "s") for good in AWKWARD]


def test_every_bad_cell_of_the_table_is_located():
    rows = [
        {"id": "A", "mass": "12,5"},
        {"id": "", "turnover": "1,200", "mass": -1, "location": "x"},
    ]
    with pytest.raises(InputError) as refusal:
        goods_from_rows(rows)
    places = {(fault.row, fault.field) for fault in refusal.value.faults}
    assert places == {(1, "id"), (1, "turnover"), (1, "mass"), (1, "location")}
    assert goods_from_rows(rows[:1])[0].mass == 12.5


def holds_all_of(new, old):
    if isinstance(old, dict):
        return all(holds_all_of(new[key], value) for key, value in old.items())
    return new == (pytest.approx(old) if isinstance(old, float) else old)


def test_a_version_1_scenario_opens_whole():
    stored = json.loads(VERSION_1.read_bytes())
    scenario = parse_scenario("v1", VERSION_1.read_bytes())
    problem = scenario.inputs.problem
    assert (scenario.name, scenario.inputs.seed, problem.rack.shape) == ("Version 1", 5, (4, 3, 3))
    assert problem.rules.level_limits == {3: 25}
    for name, result in scenario.results.items():
        score = reference.scorer(problem)(reference.cells_of(result))
        assert score == pytest.approx(stored["results"][name]["score"])
    again = json.loads(scenario_bytes(scenario))
    assert holds_all_of(again, stored | {"version": 4})


@pytest.mark.parametrize(("version", "moves"), [(2, 4), (3, 5)])
def test_a_scenario_of_a_later_release_opens_whole(version, moves):
    data = VERSION_1.with_name(f"scenario-v{version}.json").read_bytes()
    stored, scenario = json.loads(data), parse_scenario("file", data)
    best = scenario.results["best"]
    score = reference.scorer(scenario.inputs.problem)(reference.cells_of(best))
    assert score == pytest.approx(stored["results"]["best"]["score"])
    assert (len(best.moves), scenario.assumed) == (moves, (*stored.get("assumed", ()),))
    assert holds_all_of(json.loads(scenario_bytes(scenario)), stored | {"version": 4})


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data.update(version=5), "format version 5, from a newer"),
        (lambda data: data.update(format="other"), "not a rackplan scenario"),
        (lambda data: data.pop("inputs"), "'inputs' is missing"),
        (lambda data: data["inputs"].update(goods=[1]), "damaged"),
        (lambda data: data["inputs"]["rack"].update(rows=-1), "Rows must be"),
        (lambda data: data["inputs"]["weights"].update(travel=9), "does not belong"),
        (lambda data: data["results"]["ga"]["cells"].pop(), "does not fit"),
        (lambda data: data["results"]["ga"]["cells"].reverse(), "breaks a rule"),
        (lambda data: data["results"]["best"].update(lower_bound=1e6), "does not belong"),
        (lambda data: data["results"]["ga"].update(curve=[["x"] * 4]), "in place of a number"),
    ],
)
def test_a_damaged_scenario_is_refused(damage, message):
    damage(data := json.loads(VERSION_1.read_bytes()))
    with pytest.raises(InputError, match=message):
        parse_scenario("file", json.dumps(data).encode())


def test_a_cut_off_scenario_is_refused():
    with pytest.raises(InputError, match="file is damaged"):
        parse_scenario("file", VERSION_1.read_bytes()[:500])


def test_a_fingerprint_follows_meaning_not_spelling(brief_data):
    before = fingerprint(inputs_from_data(brief_data))
    brief_data["goods"][0]["mass"], brief_data["weights"]["travel"] = "24.0", 1
    assert fingerprint(inputs_from_data(brief_data)) == before
    brief_data["goods"][0]["mass"] = 25
    assert fingerprint(inputs_from_data(brief_data)) != before
