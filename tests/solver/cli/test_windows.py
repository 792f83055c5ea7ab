"""What Windows does differently, simulated on the system that runs the tests."""

import errno
import io
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from components.hosting import leftovers, server
from solver.files.samples import SAMPLE_PATH
from solver.planning import solve as planning
from tests.servers import ROOT

SOLVE = "solve", str(SAMPLE_PATH), "--effort", "0.05"


@pytest.fixture
def open_in_excel(monkeypatch):
    """Paths that are added to the set cannot be opened for writing."""
    locked, plain_open = set(), Path.open

    def open_unless_locked(path, mode="r", *more, **options):
        if path in locked and "r" not in mode:
            raise PermissionError(errno.EACCES, "Permission denied")
        return plain_open(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", open_unless_locked)
    return locked


def test_a_file_that_is_open_is_found_before_the_search(
    rackplan, open_in_excel, tmp_path, monkeypatch
):
    (work := tmp_path / "work.xlsx").write_bytes(b"last month")
    open_in_excel.add(work)
    monkeypatch.setattr(planning, "solve_inputs", lambda *_, **__: pytest.fail("It searched."))
    code, out, err = rackplan(*SOLVE, "--out", tmp_path / "all.csv", "--work-list", work)
    assert (code, out) == (2, "")
    assert "work.xlsx cannot be written" in err
    assert "open in Excel" in err
    assert [(path, path.read_bytes()) for path in tmp_path.iterdir()] == [(work, b"last month")]


@pytest.mark.parametrize("form", [[], ["--json"]])
def test_a_file_that_is_opened_during_the_search_loses_no_result(
    rackplan, open_in_excel, tmp_path, monkeypatch, form
):
    everything, work, search = tmp_path / "all.csv", tmp_path / "work.csv", planning.solve_inputs

    def search_while_the_user_opens_it(*arguments, **options):
        open_in_excel.add(everything)
        return search(*arguments, **options)

    monkeypatch.setattr(planning, "solve_inputs", search_while_the_user_opens_it)
    code, out, err = rackplan(*SOLVE, "--out", everything, "--work-list", work, *form)
    assert (code, "all.csv cannot be written" in err) == (2, True)
    steps = work.read_text(encoding="utf-8-sig").splitlines()[1:]
    assert len(steps) == 30
    if form:
        assert len(json.loads(out)["placements"]) == 30
    else:
        assert all(line.split(",")[0] in out for line in SAMPLE_PATH.read_text().splitlines()[1:])


@pytest.mark.parametrize("number", [errno.EINVAL, errno.EPIPE])
def test_a_closed_pipe_ends_quietly_with_the_file_written(rackplan, tmp_path, monkeypatch, number):
    class ClosedPipe(io.FileIO):
        def write(self, _):
            raise OSError(number, os.strerror(number))

    with ClosedPipe(tmp_path / "pipe", "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        code, _, err = rackplan(*SOLVE, "--out", tmp_path / "all.csv")
    assert (code, err) == (0, "")
    assert len((tmp_path / "all.csv").read_bytes().splitlines()) == 31


def test_suggested_flags_and_the_manual_quote_as_cmd_exe_does(rackplan, tmp_path):
    (file := tmp_path / "stock.csv").write_text("SKU,Bin\nA,A-01-1\nB,A-02-2\nC,B-03-1\n")
    help_text = rackplan("solve", "--help")[1]
    said = rackplan("inspect", "--stock", file)[1] + rackplan("solve", "--stock", file)[2]
    assert '--bin-pattern "{' in said
    manual = [path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))]
    single_quoted = re.compile(r"--[a-z-]+[ =]'|`'[^`]*'`")
    assert [
        found for text in (help_text, said, *manual) for found in single_quoted.findall(text)
    ] == []


def test_closing_the_console_window_ends_the_server_like_ctrl_c(monkeypatch):
    # Windows calls this signal SIGBREAK.
    monkeypatch.setattr(signal, "SIGBREAK", signal.SIGUSR1, raising=False)
    handlers = {}
    monkeypatch.setattr(signal, "signal", handlers.__setitem__)
    monkeypatch.setattr(server, "_listen", lambda _: handlers[signal.SIGBREAK]())
    with pytest.raises(KeyboardInterrupt):
        server.serve(None, server.Hosting(port=0))


def test_a_start_removes_the_job_folders_of_earlier_releases(tmp_path, monkeypatch):
    names = "rackplan-0a1b2c3d-old_1234", "rackplan-0a1b2c3d-busy1234", "rackplan-kernels-0"
    for name in names:
        (database := tmp_path / name / "cache.db").parent.mkdir()
        database.write_text("a task")
        an_hour_ago = (time.time() - 3600,) * 2
        os.utime(database, None if "busy" in name else an_hour_ago)
        os.utime(database.parent, an_hour_ago)
    monkeypatch.setattr(leftovers.tempfile, "gettempdir", lambda: str(tmp_path))
    leftovers.remove_old_job_folders()
    assert {path.name for path in tmp_path.iterdir()} == set(names[1:])


def test_scipy_is_loaded_before_a_compiling_process_waits_on_its_pipe():
    """Otherwise loading SciPy's OpenBLAS hangs on Windows."""
    script = """
import runpy, sys
class Pipe:
    def __iter__(self):
        print("scipy.linalg._fblas" in sys.modules, file=sys.__stdout__, flush=True)
        return iter(())
sys.stdin = Pipe()
runpy.run_module("solver.planning.preparation", run_name="__main__")
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == "True\n", run.stderr


def test_running_out_of_memory_is_a_message(rackplan, monkeypatch):
    monkeypatch.setattr(planning, "solve_inputs", lambda *_, **__: bytearray(2**60))
    code, out, err = rackplan(*SOLVE)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "not enough memory" in err
