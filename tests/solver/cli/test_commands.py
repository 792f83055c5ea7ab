import json
import subprocess
import sys

import pytest

from solver import read_goods, solve
from solver.files.samples import SAMPLE_PATH
from tests.servers import ROOT

BOOKS = str(SAMPLE_PATH)
BRIEF = "--generations", "20", "--effort", "0.1"


def test_solve_json_is_the_librarys_result(rackplan, books):
    code, out, _ = rackplan("solve", BOOKS, "--seed", 3, "--json")
    data, result = json.loads(out), solve(books, seed=3)
    assert (code, data["algorithm"]) == (0, "best")
    assert (data["score"], data["lower_bound"]) == (result.score, result.lower_bound)
    assert (data["travel"], data["gravity"], data["dispersion"]) == result.terms
    assert data["placements"] == [
        {**one._asdict(), "bin": "{}-{}-{}".format(*one[1:])} for one in result.placements
    ]


@pytest.mark.parametrize("algorithm", ["ga", "iga", "best"])
def test_rules_hold_in_the_written_list(rackplan, tmp_path, algorithm):
    rules = (
        "--block",
        "*-1-*",
        "--level-limit",
        "1=30",
        "--zone",
        "Art=2..3-*-*",
        "--zone",
        "Art=6-*-*",
    )
    out = tmp_path / "list.csv"
    code, text, _ = rackplan("solve", BOOKS, *BRIEF, *rules, "--algorithm", algorithm, "--out", out)
    assert code == 0
    assert "30 loads in a 10 × 10 × 4 rack" in text
    goods = read_goods(out).goods
    assert len(goods) == 30
    for good in goods:
        column, row, level = good.locations[0]
        assert row > 1
        assert level > 1 or good.mass <= 30
        assert good.category != "Art" or column in (2, 3, 6)


def test_a_scenario_file_repeats_its_run_and_flags_override_it(rackplan, tmp_path):
    file = tmp_path / "saved.json"
    first = rackplan(
        "solve",
        BOOKS,
        *BRIEF,
        "--rack",
        "4x6x3",
        "--weights",
        "3,1,2",
        "--seed",
        9,
        "--out",
        file,
        "--json",
    )
    runs = (
        first,
        rackplan("solve", file, "--json"),
        rackplan("solve", file, "--block", "1-*-*", "--json"),
    )
    first, again, changed = (json.loads(out)["placements"] for _, out, _ in runs)
    assert first == again
    assert {placement["column"] for placement in changed} <= {2, 3, 4}


def test_a_decimal_comma_is_read_in_every_flag(rackplan):
    def score(heights, speed, limit):
        flags = "--level-heights", heights, "--speed-up", speed, "--level-limit", limit
        words = "solve", BOOKS, *BRIEF, "--rack", "6x6x2", *flags, "--json"
        return json.loads(rackplan(*words)[1])["score"]

    assert score("1,2 1,8", "0,6", "2=30,5") == score("1.2,1.8", "0.6", "2=30.5")


def test_inspect_sums_only_what_the_file_gives(rackplan, tmp_path):
    (file := tmp_path / "goods.csv").write_text("sku,picks,weight,pallets\nA,2,10,3\nB,,5,1\n")
    data = json.loads(rackplan("inspect", file, "--json")[1])
    assert [data[key] for key in ("goods", "loads", "turnover", "mass_kg", "categories")] == [
        2,
        4,
        2,
        15,
        0,
    ]
    assert "No turnover for B" in " ".join(data["warnings"])
    assert "mass      from weight" in rackplan("inspect", file)[1]


def test_studies(rackplan, tmp_path):
    rows = json.loads(rackplan("study", "stability", BOOKS, *BRIEF, "--json")[1])["rows"]
    assert [(row["runs"], set(row["ga"])) for row in rows] == [
        (n, {"mean", "std"}) for n in (5, 10, 15, 20)
    ]
    assert "Score gain (%)" in rackplan("study", "capacity", BOOKS, *BRIEF, "--largest", 20)[1]
    rackplan("study", "tradeoff", BOOKS, *BRIEF, "--out", tmp_path / "table.csv")
    assert len((tmp_path / "table.csv").read_text(encoding="utf-8").splitlines()) > 30


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "missing.csv"], "missing.csv cannot be read"),
        (["solve"], "There are no SKUs to plan"),
        (["solve", BOOKS, "--rack", "2x2x2"], "22 bins short"),
        (["solve", BOOKS, "--rack", "big"], "as 10x10x4"),
        (["solve", BOOKS, "--weights", "0,0,0"], "weights are zero"),
        (["solve", BOOKS, "--weights", "nan,1,1"], "travel weight"),
        (["solve", BOOKS, "--weights", "1,,1,1"], "numbers with commas between them"),
        (["solve", BOOKS, "--level-limit", "1=1,200"], "write 1200 or 1.2"),
        (["solve", BOOKS, "--speed-up", "fast"], "expected a number"),
        (["solve", BOOKS, "--out", BOOKS], "would overwrite"),
        (["solve", BOOKS, "--out", "no/such/folder.csv"], "cannot be written"),
        (["study", "stability", BOOKS, "--threads", "-1"], "threads must be"),
        (["inspect", BOOKS, "--column", "size=mass"], "is not a field"),
        (["serve", "--broker", "amqp://127.0.0.1"], "must be a Redis URL"),
    ],
)
def test_errors_are_one_message_and_exit_2(rackplan, monkeypatch, words, message):
    monkeypatch.setattr("components.hosting.server._ENDING_SIGNALS", ())
    code, out, err = rackplan(*words, *(["--port", 0] if words[0] == "serve" else []))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.usefixtures("compiled")
@pytest.mark.parametrize("words", [["inspect"], ["solve", *BRIEF], ["study", "stability", *BRIEF]])
def test_commands_do_not_import_dash(words):
    script = "import app, sys; assert app.main() == 0; assert 'dash' not in sys.modules"
    run = subprocess.run(
        [sys.executable, "-c", script, *words, BOOKS], cwd=ROOT, capture_output=True
    )
    assert run.returncode == 0, run.stderr
