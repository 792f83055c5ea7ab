"""How tests and benchmarks start a headless browser."""

import os
import shutil

from selenium.webdriver import ChromeOptions

FLAGS = (
    "--headless",
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    # Each of these keeps another page or process busy.
    "--disable-features=BackForwardCache,SpareRendererForSitePerProcess,"
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def chromium_options():
    options = ChromeOptions()
    if browser := shutil.which("chromium") or shutil.which("chromium-browser"):
        options.binary_location = browser
    if driver := shutil.which("chromedriver"):
        # Otherwise Selenium goes online to look for one.
        os.environ["SE_CHROMEDRIVER"] = driver
    for flag in FLAGS:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    return options


def set_viewport(driver, width, height):
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
