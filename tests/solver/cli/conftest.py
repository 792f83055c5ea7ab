import sys

import pytest

import app


@pytest.fixture
def rackplan(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["rackplan", *map(str, words)])
        try:
            code = app.main()
        except SystemExit as ending:
            code = ending.code
        return code, *capsys.readouterr()

    return run
