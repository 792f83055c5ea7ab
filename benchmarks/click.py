"""From a click on Run to the results on the page, in a real browser, with spawned jobs."""

import time
from statistics import median

from selenium import webdriver

from benchmarks.common import heading, row, target
from tests.chromium import chromium_options, set_viewport
from tests.servers import Server, until

CLICKS = 9
MEASURE = """
const done = arguments[0];
const racks = [...document.querySelectorAll(".racks .js-plotly-plot")];
const drawn = racks.map((rack) => new Promise((resolve) => rack.once("plotly_afterplot", resolve)));
const written = new Promise((resolve) =>
  new MutationObserver(resolve).observe(document.getElementById("verdict"), {
    subtree: true, childList: true, characterData: true,
  }));
const start = performance.now();
const since = () => (performance.now() - start) / 1000;
document.getElementById("run").click();
Promise.all([written.then(since), Promise.all(drawn).then(since)]).then((times) => {
  const runs = Object.values(rackplan.state.result.results);
  done([Math.max(...runs.map((run) => run.seconds)), ...times]);
});
"""


def main():
    with Server() as server, webdriver.Chrome(chromium_options()) as driver:
        set_viewport(driver, 1920, 1080)
        driver.get(server.url)
        until(lambda: driver.find_elements("css selector", "#rack-best canvas"), 240)
        timings = []
        for seed in range(2, CLICKS + 2):
            driver.execute_script("rackplan.set('seed', {value: arguments[0]})", str(seed))
            time.sleep(2)
            timings.append(driver.execute_async_script(MEASURE))
    heading(
        f"Click to result, median of {CLICKS}",
        "search (s)",
        "verdict, beyond that (s)",
        "racks drawn, likewise",
    )
    beyond = [median(timing[n] - timing[0] for timing in timings) for n in (1, 2)]
    row(
        f"{median(timing[0] for timing in timings):.2f}",
        *(target(f"{s:.2f}", s <= 1) for s in beyond),
    )
