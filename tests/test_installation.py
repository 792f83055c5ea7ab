"""The project as a user installs it, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest
import requests

from tests.servers import RACKPLAN, ROOT, Job, Server, until

SHIPPED = ["app.py", "assets", "components", "solver", "pyproject.toml", "README.md", ".gitignore"]


def run(*words, **options):
    return subprocess.run(words, check=True, capture_output=True, text=True, **options).stdout


def install(origin, folder):
    copy, target = folder / "copy", folder / "installed"
    copy.mkdir()
    for name in SHIPPED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, copy / name)
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", cwd=copy)
        package = str(next(copy.glob("dist/*.whl")))
    else:
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        for words in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run("git", *words, cwd=copy)
        package = f"git+{copy.as_uri()}"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", str(target), package)
    shutil.rmtree(copy)
    return target


def shipped(root):
    paths = [path for name in SHIPPED[1:4] for path in (root / name).rglob("*") if path.is_file()]
    return {path.relative_to(root) for path in paths if path.suffix not in (".pyc", ".nbi", ".nbc")}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_rackplan_serves_and_solves(origin, tmp_path, brief_data, compiled):
    target = install(origin, tmp_path)
    command, env = [str(target / "bin" / "rackplan")], os.environ | {"PYTHONPATH": str(target)}
    with Server(command=command, env={"PYTHONPATH": str(target)}) as server:
        assert "/assets/01-base.css" in requests.get(server.url, timeout=30).text
        assert "--ink" in requests.get(server.url + "assets/01-base.css", timeout=30).text
        served = Job(server, brief_data).outcome()["value"]["results"]["best"]["score"]
    books = str(target / "solver" / "data" / "books.csv")
    solved = run(*command, "solve", books, "--effort", "0.1", "--json", env=env, cwd=tmp_path)
    assert json.loads(solved)["score"] == served
    version = next(target.glob("rackplan-*.dist-info")).stem.replace("-", " ")
    assert run(*command, "--version", env=env) == f"{version}\n"
    assert shipped(target) == shipped(ROOT)
    assert not list(target.rglob("*.nbi")), "The package may be read-only."


def test_a_first_start_compiles_in_several_processes_and_shows_its_progress(
    tmp_path, brief_data, compiled
):
    from solver.algorithms.jit.kernel_cache import FOLDER
    from solver.algorithms.run import usable_cores

    # Compiling everything would take a minute, and show no more than two kernels do.
    lacking = shutil.ignore_patterns("*.advance_ga-*", "*.advance_iga-*")
    shutil.copytree(FOLDER, tmp_path / "kernels", ignore=lacking)
    with Server(env={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:

        def percent():
            return requests.get(server.url + "_jobs/compiling", timeout=30).json()["done"]

        assert percent() < 100
        job = Job(server, brief_data)
        assert job.await_progress("waiting") == "compiling"
        until(lambda: 1 < percent() < 100, 240)
        helpers = server.job_processes[0].children()
        assert len(helpers) == min(usable_cores(), 2)
        assert "value" in job.outcome()
        assert percent() == 100
        assert not any(helper.is_running() for helper in helpers)
    assert list(tmp_path.rglob("*.advance_ga-*.nbc"))
    assert list(tmp_path.rglob("*.advance_iga-*.nbc"))


def test_redirected_output_keeps_its_ids_under_a_legacy_code_page(tmp_path, compiled):
    goods = tmp_path / "goods.csv"
    goods.write_text("id,turnover,mass,category\n货物甲,2,1,书\n货物乙,1,2,书\n", encoding="utf-8")
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "utf-8"}
    listed = run(*RACKPLAN, "solve", str(goods), "--effort", "0.1", **options)
    assert "货物甲" in listed
    assert "货物乙" in listed
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        run(*RACKPLAN, "solve", str(tmp_path / "缺.csv"), **options)
    assert "缺.csv" in refusal.value.stderr
