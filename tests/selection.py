"""A pytest plugin that marks as slow every test that needs a browser or a server."""

import pytest

_STARTERS = {"Program", "Server", "Redis", "Worker", "Nginx", "team"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "browser" or _STARTERS & vars(item.module).keys():
            item.add_marker(pytest.mark.slow)
