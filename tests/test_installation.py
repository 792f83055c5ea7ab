"""The project as a user installs it, away from the checkout."""

import json
import shutil
import subprocess
import sys

import pytest
import requests

from tests.servers import ROOT, Job, Server

SHIPPED = ["app.py", "assets", "components", "solver", "pyproject.toml", "README.md", ".gitignore"]


def run(*words, **options):
    return subprocess.run(words, check=True, capture_output=True, text=True, **options).stdout


@pytest.fixture(scope="module")
def kernel_cache(tmp_path_factory):
    return str(tmp_path_factory.mktemp("kernels"))


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_rackplan_serves_and_solves(origin, tmp_path, brief_data, kernel_cache):
    copy, target = tmp_path / "copy", tmp_path / "installed"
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

    command, env = (
        [str(target / "bin" / "rackplan")],
        {"PYTHONPATH": str(target), "NUMBA_CACHE_DIR": kernel_cache},
    )
    with Server(command=command, env=env) as server:
        assert "/assets/01-base.css" in requests.get(server.url, timeout=30).text
        assert "--ink" in requests.get(server.url + "assets/01-base.css", timeout=30).text
        job = Job(server, brief_data)
        assert job.await_progress("waiting") == "compiling"
        served = job.outcome()["value"]["results"]["best"]["score"]
    books = str(target / "solver" / "data" / "books.csv")
    solved = run(*command, "solve", books, "--effort", "0.1", "--json", env=env, cwd=tmp_path)
    assert json.loads(solved)["score"] == served
    assert list(target.glob("components/report/report.html"))
