"""How long the page keeps its user waiting, in a real browser, with spawned jobs."""

import io
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from statistics import median

from selenium import webdriver

from benchmarks.common import generated, heading, row, target
from benchmarks.reading import site_files
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_to_data
from solver.files.scenarios.scenario import Scenario, scenario_bytes
from tests.chromium import chromium_options, set_viewport
from tests.generated_sites import stocked_site
from tests.servers import RACKPLAN, ROOT, Server, until

REPEATS = 5
LAST_RELEASE = "b11a36a"
HELPERS = """
const done = arguments[arguments.length - 1];
const one = (selector) => document.querySelector(selector);
const frame = () => new Promise(requestAnimationFrame);
const isBusy = () =>
  one(".running-run") || !rackplan.inputs.isChecked() || dash_stores[0].getState().isLoading
  || rackplan.isAsking?.();
const settled = async () => {
  for (let calm = 0; calm < 2; calm = isBusy() ? 0 : calm + 1) await frame();
};
const timed = async (action) => {
  await settled();
  await new Promise((resolve) => setTimeout(resolve, 800));
  const start = performance.now();
  await action();
  await settled();
  return (performance.now() - start) / 1000;
};
"""
RUN = """
timed(async () => {
  const plot = one("#rack-right .js-plotly-plot");
  const earlier = plot._fullData;
  one("#run").click();
  await settled();
  while (plot._fullData === earlier) await frame();
}).then((seconds) => {
  const runs = Object.values(rackplan.state.result.results);
  done([seconds, Math.max(...runs.map((run) => run.seconds + run.bound_seconds))]);
});
"""
COLOUR = """
timed(async () => {
  const wanted = arguments[0];
  rackplan.set("colour-by", { value: wanted });
  while (one("#rack-right .js-plotly-plot").data[0].meta?.painted !== wanted) await frame();
}).then(done);
"""
USE_FILES = """
timed(async () => {
  one("#upload-use").click();
  while (one(".previewing") || !rackplan.warehouse.isDrawn()) await frame();
}).then(done);
"""
# Without a graphics card, the processor takes far longer over the triangles than all else takes.
NO_DRAWING = "WebGLRenderingContext.prototype.drawArrays = () => {};"


@contextmanager
def browser():
    with webdriver.Chrome(chromium_options()) as driver:
        set_viewport(driver, 1920, 1080)
        driver.set_script_timeout(600)
        driver.command_executor.client_config.timeout = 600
        yield driver


@contextmanager
def last_release():
    """Gives the command that starts it."""
    words = ["git", "archive", LAST_RELEASE]
    packed = subprocess.run(words, cwd=ROOT, check=True, capture_output=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive,
    ):
        archive.extractall(folder, filter="data")
        yield [sys.executable, str(Path(folder, "app.py"))]


def known_inputs(driver, inputs):
    """Each release keeps its own defaults for the inputs that the other lacks."""
    known = driver.execute_script("return rackplan.state.inputs")
    return {
        key: {name: inputs[key][name] for name in own} if key == "rack" else inputs[key]
        for key, own in known.items()
    }


def open_page(driver, server):
    driver.get(server.url)
    shown = "return document.querySelector('#rack-right .js-plotly-plot')?.pixelsPerMetre"
    until(lambda: driver.execute_script(shown), 240)


def seconds_to_first_racks(env):
    with browser() as driver:
        started = time.perf_counter()
        with Server(env=env) as server:
            open_page(driver, server)
            return time.perf_counter() - started


def colour_seconds(driver):
    driver.execute_script(
        "window.drawArrays ??= WebGLRenderingContext.prototype.drawArrays;" + NO_DRAWING
    )
    # The first turn may have to replace heat maps by racks, which is no switch of colours.
    colourings = ["category", *["mass", "category"] * 3]
    _, *turns = [driver.execute_async_script(HELPERS + COLOUR, by) for by in colourings]
    driver.execute_script("WebGLRenderingContext.prototype.drawArrays = drawArrays")
    return median(turns)


def run_on_page(driver, changes):
    driver.execute_script(
        "rackplan.showTab('plan'); rackplan.inputs.change(arguments[0])", {"changes": changes}
    )
    return driver.execute_async_script(HELPERS + RUN)


def solve_seconds(inputs):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "task.json")
        path.write_bytes(scenario_bytes(Scenario(inputs)))
        return command_seconds("solve", path)


def command_seconds(*words):
    started = time.perf_counter()
    subprocess.run([*RACKPLAN, *map(str, words)], check=True, capture_output=True)
    return time.perf_counter() - started


def use_files_row(driver):
    with tempfile.TemporaryDirectory() as folder:
        files = site_files(Path(folder), 10_000)
        stock, bins = files["stock"], files["bins"]
        alone = command_seconds(
            "inspect", "--stock", stock, "--bins", bins, "--bin-pattern", "auto"
        )
        driver.find_element("css selector", "#site-file input").send_keys(f"{stock}\n{bins}")
        is_read = """return !rackplan.upload.isReading()
            && document.getElementById("preview-body").textContent.includes("bins.csv")"""
        until(lambda: driver.execute_script(is_read), 240)
        on_page = driver.execute_async_script(HELPERS + USE_FILES)
    ratio_row("10,000 loads: Use these files, against `inspect`", alone, on_page, 5)


def ratio_row(name, reference, measured, most):
    ratio = measured / reference
    row(name, f"{reference:.2f}", f"{measured:.2f}", target(f"{ratio:.2f}", ratio <= most), most)


def large_tasks():
    site = replace(stocked_site(9_800, delivery=200, categories=40), max_moves=500)
    return {
        "10,000 loads to place": Inputs(generated(10_000, 40, (20, 60, 10), skewed=True)),
        "500 moves among 10,000 loads": Inputs(site),
    }


def clicks_to_drawn(command):
    with Server(command=command) as server, browser() as driver:
        open_page(driver, server)
        runs = [run_on_page(driver, {"seed": seed})[0] for seed in range(2, REPEATS + 3)]
        found = {"30 SKUs": median(runs[1:])}
        for name, inputs in large_tasks().items():
            run_on_page(driver, known_inputs(driver, inputs_to_data(inputs)))
            found[name] = run_on_page(driver, {"seed": 2})[0]
        return found


def against_last_release():
    with last_release() as command:
        before = clicks_to_drawn(command)
    heading("Click to drawn", "task", "last release (s)", "now (s)", "ratio", "at most")
    for name, seconds in clicks_to_drawn(RACKPLAN).items():
        ratio_row(name, before[name], seconds, 1)


def main():
    against_last_release()
    heading(
        "Waiting on the page", "what, against what", "reference (s)", "this (s)", "ratio", "at most"
    )
    warm = seconds_to_first_racks({})
    with tempfile.TemporaryDirectory() as empty:
        cold = seconds_to_first_racks({"NUMBA_CACHE_DIR": empty})
    ratio_row("racks at a first start, against a warm one", warm, cold, 2)
    with Server() as server, browser() as driver:
        open_page(driver, server)
        runs = [run_on_page(driver, {"seed": seed}) for seed in range(2, REPEATS + 3)][1:]
        search = median(search for _, search in runs)
        beyond = median(whole - search for whole, search in runs)
        ratio_row("30 SKUs: the rest of click to drawn, against the search", search, beyond, 1)
        few = colour_seconds(driver)
        for name, inputs in large_tasks().items():
            alone, (on_page, _) = solve_seconds(inputs), run_on_page(driver, inputs_to_data(inputs))
            ratio_row(f"{name}: click to drawn, against `solve`", alone, on_page, 1.5)
            ratio_row(f"{name}: colour switch, against 30 SKUs", few, colour_seconds(driver), 3)
    with Server() as server, browser() as driver:
        open_page(driver, server)
        use_files_row(driver)
