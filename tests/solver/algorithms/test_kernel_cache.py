"""Where kernels are cached, and that an old one never runs."""

import os
import stat
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from solver.algorithms.jit import cache_folder
from solver.algorithms.jit.cache_folder import choose_folder, note_use
from tests.servers import ROOT

DAY = 86_400


@pytest.fixture
def places(tmp_path, monkeypatch):
    """The three candidates. A file in a folder's place makes it unusable, even for root."""
    given, home, temp = (tmp_path / name for name in ("given", "home", "temp"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(given))
    monkeypatch.setattr(cache_folder, "user_cache_path", lambda *_, **__: home)
    monkeypatch.setattr(tempfile, "tempdir", str(temp))
    return given, home, temp


@pytest.mark.parametrize("unusable", range(4))
def test_the_first_usable_folder_is_taken_and_is_private(places, unusable):
    for place in places[:unusable]:
        place.touch()
    folder = choose_folder()
    if unusable == len(places):
        assert folder is None
    else:
        assert folder.parent == places[unusable]
        assert stat.S_IMODE(folder.stat().st_mode) == 0o700
        assert not list(folder.iterdir())


@pytest.mark.parametrize("flaw", ["open to all", "a link", "another user's"])
def test_a_temporary_folder_that_others_could_fill_is_not_used(places, flaw, monkeypatch):
    places[0].touch(), places[1].touch()
    folder = choose_folder()
    if flaw == "open to all":
        folder.chmod(0o777)
    elif flaw == "a link":
        folder.symlink_to(folder.rename(folder.with_name("elsewhere")))
    else:
        other = os.getuid() + 1
        folder.rename(folder.with_name(f"rackplan-kernels-{other}"))
        monkeypatch.setattr(os, "getuid", lambda: other)
    assert choose_folder() is None


def test_a_folder_too_deep_for_windows_is_passed_over(places, monkeypatch):
    monkeypatch.setattr(cache_folder, "LONGEST_FOLDER", len(str(places[1])) + 20)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(places[0] / ("deep" * 10)))
    assert choose_folder().parent == places[1]


def test_numbas_longest_name_fits_beside_the_longest_folder_on_windows(compiled):
    from solver.algorithms.jit.kernel_cache import FOLDER

    names = [str(path.relative_to(FOLDER)) for path in FOLDER.glob("*/*.nbc")]
    assert 150 + 1 + max(map(len, names)) + len(".tmp.") + 16 <= 259


def test_versions_are_cleared_by_their_last_use(places):
    folder = choose_folder()
    ages = {"a" * 12: 31, "b" * 12: 29, "c" * 12: 400, "not ours": 400}
    for name, days in ages.items():
        (folder / name).mkdir()
        (folder / name / "kernel.nbi").touch()
        os.utime(folder / name, (time.time() - days * DAY,) * 2)
    note_use(folder / ("c" * 12))
    choose_folder()
    assert sorted(path.name for path in folder.iterdir()) == ["b" * 12, "c" * 12, "not ours"]


CALLER = """
from solver.algorithms.callee import part
from solver.algorithms.jit.compiled import kernel

@kernel
def whole():
    return part()
"""
CALLEE = """
from constants import BASE
from solver.algorithms.jit.compiled import routine

@routine
def part():
    return BASE + {}
"""
PROGRAM = """
import solver.algorithms
solver.algorithms.__path__.append(".")
from solver.algorithms.caller import whole
print(whole(), sum(whole.stats.cache_hits.values()))
"""


@pytest.mark.slow
def test_a_kernel_is_compiled_again_when_what_it_is_built_from_changes(tmp_path):
    """With no home, and an unusable NUMBA_CACHE_DIR."""
    (blocked := tmp_path / "file").touch()
    env = {"NUMBA_CACHE_DIR": blocked, "HOME": blocked, "TMPDIR": tmp_path, "PYTHONPATH": ROOT}

    def answer_and_cache_hits(base, addend):
        sources = {"caller": CALLER, "callee": CALLEE.format(addend), "constants": f"BASE = {base}"}
        for name, source in sources.items():
            Path(tmp_path, f"{name}.py").write_text(source)
        command = [sys.executable, "-B", "-c", PROGRAM]
        return subprocess.check_output(command, env=env, cwd=tmp_path, text=True).split()

    assert answer_and_cache_hits(10, 1) == ["11", "0"]
    assert answer_and_cache_hits(10, 1) == ["11", "1"]
    assert answer_and_cache_hits(10, 2) == ["12", "0"]
    assert answer_and_cache_hits(20, 2) == ["22", "0"]
