"""The 3D playback against dragging the same racks, and its memory, in a real browser."""

from statistics import median

import numpy as np

from benchmarks.click import browser
from benchmarks.common import heading, row, target
from components.figures.hall import hall_figure
from components.panels.cranes.playback_data import flow_playback
from solver import Problem, Rack
from solver.algorithms.settings import Inputs
from solver.model.cranes import STACKER_CRANE
from solver.studies.batch import Control
from solver.studies.putaway.study import compare_rules
from tests.generated_sites import generated_log
from tests.servers import Server, until

SHAPES = ((8, 25, 10), (16, 78, 16))
SPEED, REPEATS, SECONDS, PLAYS = 300, 3, 3, 10
SHOW = """const [playback, figure] = arguments;
dash_clientside.set_props("playback-data", { data: playback });
for (const side of [0, 1]) {
  rackplan.set(`playback-rack-${side}`, { figure: structuredClone(figure) });
}
"""
IS_SHOWN = """const plot = document.querySelector("#playback-rack-1 .js-plotly-plot");
return plot?.layout?.meta?.hall?.aisles.length === arguments[0] && plot.pixelsPerMetre"""
# Without a speed, the pointer turns the racks by a few pixels in each frame.
FRAME_RATE = """
const [speed, seconds, done] = arguments;
const [play, time] = ["playback-play", "playback-time"].map(rackplan.byId);
const canvas = document.querySelector("#playback-rack-0 canvas");
const { x, y } = canvas.getBoundingClientRect();
const point = (type, buttons, shift) => canvas.dispatchEvent(
  new MouseEvent(type, { bubbles: true, buttons, clientX: x + 300 + shift, clientY: y + 200 }));
time.value = time.min;
time.dispatchEvent(new Event("input"));
rackplan.byId("playback-speed").value = speed || 60;
const eye = () => canvas.closest(".js-plotly-plot")._fullLayout.scene._scene.getCamera().eye.x;
const before = eye();
if (speed) play.click();
else point("mousedown", 1, 0);
const start = performance.now();
const count = (frames) => {
  const elapsed = (performance.now() - start) / 1000;
  if (!speed) point("mousemove", 1, 2 * frames);
  if (elapsed < seconds) return requestAnimationFrame(() => count(frames + 1));
  if (speed) play.click();
  else point("mouseup", 0, 2 * frames);
  done([frames / elapsed, speed ? time.value > time.min : eye() !== before]);
};
requestAnimationFrame(() => count(0));
"""
# The whole day in twenty steps.
PLAY_THROUGH = """
const done = arguments[0], time = rackplan.byId("playback-time");
const step = (n) => {
  time.value = Number(time.min) + ((time.max - time.min) * n) / 20;
  time.dispatchEvent(new Event("input"));
  if (n < 20) step(n + 1);
  else requestAnimationFrame(done);
};
step(0);
"""


def day_in(rack):
    movements, stock = generated_log(rack.size // 20, int(0.75 * rack.size), 15, 6)
    playback = flow_playback(compare_rules(Inputs(Problem(stock, rack)), Control(), movements))
    return playback, hall_figure(rack, np.ones(rack.size, dtype=bool))


def megabytes(driver):
    driver.execute_cdp_cmd("HeapProfiler.collectGarbage", {})
    used = driver.execute_cdp_cmd("Runtime.getHeapUsage", {})
    return (used["usedSize"] + used.get("backingStorageSize", 0)) / 1e6


def frame_rates(driver):
    runs = [
        driver.execute_async_script(FRAME_RATE, speed, SECONDS)
        for _ in range(REPEATS)
        for speed in (0, SPEED)
    ]
    assert all(has_moved for _, has_moved in runs)
    return (median(rate for rate, _ in runs[first::2]) for first in (0, 1))


def main():
    heading(
        "The 3D playback of two racks (1920 x 1080, software drawing)",
        *("bins", "movements", "dragging (frames per second)", "playing", "share (70 %)"),
        f"MB after one play, and after {PLAYS} more",
    )
    with Server() as server, browser() as driver:
        driver.get(f"{server.url}#cranes")
        has_result = "return document.querySelector('#crane-table table')"
        until(lambda: driver.execute_script(has_result), 240)
        until(lambda: not driver.execute_script("return dash_stores[0].getState().isLoading"))
        for shape in SHAPES:
            rack = Rack(*shape, cell_length=1.2, cell_height=2, cycles="dual", **STACKER_CRANE)
            playback, figure = day_in(rack)
            driver.execute_script(SHOW, playback, figure)
            until(lambda own=rack: driver.execute_script(IS_SHOWN, own.aisles), 120)
            dragging, playing = frame_rates(driver)
            # Drawing would take minutes, and keeps nothing.
            driver.execute_script("window.redraw = rackViews.redraw; rackViews.redraw = () => {}")
            driver.execute_async_script(PLAY_THROUGH)
            first = megabytes(driver)
            for _ in range(PLAYS):
                driver.execute_async_script(PLAY_THROUGH)
            last = megabytes(driver)
            driver.execute_script("rackViews.redraw = redraw")
            row(
                *(f"{rack.size:,}", f"{playback['sides'][0]['totals']['loads']:,}"),
                *(f"{dragging:.1f}", f"{playing:.1f}"),
                target(f"{100 * playing / dragging:.0f} %", playing >= 0.7 * dragging),
                target(f"{first:.1f} and {last:.1f}", last <= 1.02 * first),
            )
