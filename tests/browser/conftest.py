import shutil
from pathlib import Path

import pytest

from tests.browser.page import Page
from tests.servers import Server


@pytest.fixture(scope="package")
def server(compiled):
    with Server() as running:
        yield running


@pytest.fixture
def blank_page(request, compiled):
    if not shutil.which("chromedriver"):
        pytest.skip("Install Chromium and its driver for the browser tests.")
    browser = request.getfixturevalue("dash_br")
    browser.driver.implicitly_wait(0)
    return Page(browser, Path(browser.download_path))


@pytest.fixture
def no_triangles(blank_page):
    """For tests that look at no rack: without a graphics card, drawing takes most of their time."""
    script = {"source": "WebGLRenderingContext.prototype.drawArrays = () => {};"}
    blank_page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", script)


@pytest.fixture
def page(blank_page, server):
    """Opened on the sample. Every test that uses it also checks for a clean console."""
    blank_page.open(server.url)
    yield blank_page
    assert blank_page.console_errors() == []
