import shutil

import pytest
from dash.testing.browser import Browser

from tests.browser.page import Page
from tests.chromium import chromium_options
from tests.servers import ORIGINS, Server, until


@pytest.fixture(scope="session")
def server(compiled):
    """As a shared one, so that no test sees the sites of another."""
    with Server("--behind-proxy") as running:
        yield running


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One for all tests of a process: a new one would compile Plotly and its shaders again."""
    if not shutil.which("chromedriver"):
        pytest.skip("Install Chromium and its driver for the browser tests.")
    folder = str(tmp_path_factory.mktemp("downloads"))
    with Browser(
        "chrome", options=[chromium_options()], download_path=folder, percy_run=False
    ) as started:
        started.driver.implicitly_wait(0)
        yield started


@pytest.fixture
def blank_page(browser, compiled, tmp_path_factory):
    """All tests use one tab, which keeps its compiled scripts. Each leaves it as it found it."""
    driver, downloads = browser.driver, tmp_path_factory.mktemp("downloads")
    behaviour = {"behavior": "allow", "downloadPath": str(downloads)}
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
    tab, page = driver.current_window_handle, Page(browser, downloads)
    yield page
    driver.switch_to.window(tab)
    for other in set(driver.window_handles) - {tab}:
        driver.execute_cdp_cmd("Target.closeTarget", {"targetId": other})
    until(lambda: driver.window_handles == [tab])
    for script in (script for own, script in page.scripts if own == tab):
        driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)
    driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {})
    page.js('addEventListener("pagehide", () => sessionStorage.clear())')
    driver.get("about:blank")
    for address in ORIGINS:
        kinds = {"origin": address, "storageTypes": "indexeddb,local_storage"}
        driver.execute_cdp_cmd("Storage.clearDataForOrigin", kinds)
    driver.get_log("browser")


@pytest.fixture
def no_triangles(blank_page):
    """For tests that look at no rack: without a graphics card, drawing takes most of their time."""
    blank_page.skip_drawing()


@pytest.fixture
def page(blank_page, server):
    """Opened on the sample. Every test that uses it also checks for a clean console."""
    blank_page.open(server.url)
    yield blank_page
    assert blank_page.console_errors() == []
