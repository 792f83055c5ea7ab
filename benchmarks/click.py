"""How long the page keeps its user waiting, in a real browser, with spawned jobs."""

import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from selenium import webdriver

from benchmarks.common import generated, heading, row, target
from solver.algorithms.settings import Inputs
from solver.files.inputs_data import inputs_to_data
from solver.files.scenario import Scenario, scenario_bytes
from tests.chromium import chromium_options, set_viewport
from tests.servers import RACKPLAN, Server, until

REPEATS = 5
HELPERS = """
const done = arguments[arguments.length - 1];
const one = (selector) => document.querySelector(selector);
const frame = () => new Promise(requestAnimationFrame);
const isBusy = () =>
  one(".running-run") || !rackplan.inputs.isChecked() || dash_stores[0].getState().isLoading;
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
  const plot = one("#rack-best .js-plotly-plot");
  const drawn = new Promise((resolve) => plot.once("plotly_afterplot", resolve));
  one("#run").click();
  await drawn;
}).then((seconds) => {
  const runs = Object.values(rackplan.state.result.results);
  done([seconds, Math.max(...runs.map((run) => run.seconds + run.bound_seconds))]);
});
"""
# Without a graphics card, the processor takes far longer over the triangles than all else takes.
NO_DRAWING = "WebGLRenderingContext.prototype.drawArrays = () => {};"
# Each alternates between two states, and starts on the tab that is named with it.
ACTIONS = {
    "tab switch": ("plan", "one(turn % 2 ? '#tab-plan' : '#tab-work-list').click()"),
    "colour switch": (
        "plan",
        "one(`#colour-by [value=${turn % 2 ? 'category' : 'mass'}]`).click()",
    ),
    "edit of one cell": (
        "warehouse",
        "dash_ag_grid.getApi('goods-grid').getDisplayedRowAtIndex(0)"
        ".setDataValue('turnover', turn + 1)",
    ),
}


@contextmanager
def browser():
    with webdriver.Chrome(chromium_options()) as driver:
        set_viewport(driver, 1920, 1080)
        driver.set_script_timeout(600)
        driver.command_executor.client_config.timeout = 600
        yield driver


def open_page(driver, server):
    driver.get(server.url)
    shown = "return document.querySelector('#rack-best .js-plotly-plot')?.pixelsAMetre"
    until(lambda: driver.execute_script(shown), 240)


def seconds_to_first_racks(env):
    with browser() as driver:
        started = time.perf_counter()
        with Server(env=env) as server:
            open_page(driver, server)
            return time.perf_counter() - started


def action_seconds(driver):
    """The first two turns fill the tabs, and are left out."""
    driver.execute_script(
        "window.drawArrays ??= WebGLRenderingContext.prototype.drawArrays;" + NO_DRAWING
    )
    seconds = {}
    for name, (tab, action) in ACTIONS.items():
        driver.execute_script("rackplan.showTab(arguments[0])", tab)
        if tab == "warehouse":
            driver.execute_script("document.getElementById('edit').click()")
        script = f"{HELPERS} const turn = arguments[0]; timed(() => {action}).then(done);"
        turns = [driver.execute_async_script(script, turn) for turn in range(2 + REPEATS + 1)]
        seconds[name] = median(turns[2:])
    driver.execute_script("WebGLRenderingContext.prototype.drawArrays = drawArrays")
    return seconds


def run_on_page(driver, changes):
    driver.execute_script(
        "rackplan.showTab('plan'); rackplan.inputs.change(arguments[0])", {"changes": changes}
    )
    return driver.execute_async_script(HELPERS + RUN)


def solve_seconds(inputs):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "task.json")
        path.write_bytes(scenario_bytes(Scenario(inputs)))
        started = time.perf_counter()
        subprocess.run([*RACKPLAN, "solve", str(path)], check=True, capture_output=True)
        return time.perf_counter() - started


def ratio_row(name, reference, measured, most):
    ratio = measured / reference
    row(name, f"{reference:.2f}", f"{measured:.2f}", target(f"{ratio:.2f}", ratio <= most), most)


def main():
    warm = seconds_to_first_racks({})
    with tempfile.TemporaryDirectory() as empty:
        cold = seconds_to_first_racks({"NUMBA_CACHE_DIR": empty})
    large = Inputs(generated(10_000, 40, (20, 60, 10), skewed=True))
    alone = solve_seconds(large)
    with Server() as server, browser() as driver:
        open_page(driver, server)
        runs = [run_on_page(driver, {"seed": seed}) for seed in range(2, REPEATS + 3)][1:]
        few = action_seconds(driver)
        on_page, _ = run_on_page(driver, inputs_to_data(large))
        many = action_seconds(driver)

    heading(f"Click to drawn racks, 30 goods, median of {REPEATS}", "search (s)", "beyond that (s)")
    beyond = median(whole - search for whole, search in runs)
    row(f"{median(search for _, search in runs):.2f}", target(f"{beyond:.2f}", beyond <= 1))
    heading(
        "Waiting on the page", "what, against what", "reference (s)", "this (s)", "ratio", "at most"
    )
    ratio_row("racks at a first start, against a warm one", warm, cold, 2)
    ratio_row("click to drawn proposal at 10,000 loads, against `solve`", alone, on_page, 1.5)
    for name in ACTIONS:
        ratio_row(f"{name} at 10,000 loads, against 30", few[name], many[name], 3)
