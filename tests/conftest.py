import os
import sys
from dataclasses import replace

import pytest

import app
from solver import Problem, Settings
from solver.algorithms.settings import Inputs
from solver.files.samples import sample_goods
from solver.files.scenarios.scenario import inputs_to_data


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("CI") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nNo test may be skipped in CI.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def books():
    return Problem(sample_goods())


@pytest.fixture(scope="session")
def brief(books):
    return Inputs(books, Settings(generations=30, effort=0.1))


@pytest.fixture
def brief_data(brief):
    return inputs_to_data(brief)


@pytest.fixture
def endless_data(brief):
    """Minutes of work, so a test can act while it runs."""
    return inputs_to_data(replace(brief, settings=Settings(generations=100_000, populations=100)))


@pytest.fixture(scope="session")
def compiled():
    """Fills the kernels' cache once, for the processes that tests start."""
    from solver.planning.solve import warm_up

    warm_up()


@pytest.fixture
def rackplan(monkeypatch, capsys):
    """Runs the command line in this process, and gives its exit status, stdout and stderr."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["rackplan", *map(str, words)])
        try:
            code = app.main()
        except SystemExit as ending:
            code = ending.code
        return code, *capsys.readouterr()

    return run
