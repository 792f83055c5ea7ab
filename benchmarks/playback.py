"""The playback's frame rate against that of the idle page, in a real browser."""

from statistics import median

from benchmarks.click import browser
from benchmarks.common import heading, row, target
from components.panels.cranes.playback_data import flow_playback
from solver import Problem, Rack
from solver.algorithms.settings import Inputs
from solver.model.cranes import STACKER_CRANE
from solver.studies.batch import Control
from solver.studies.putaway.study import compare_rules
from tests.generated_sites import generated_log
from tests.servers import Server, until

# Eight aisles of 2,560 bins.
RACK = Rack(16, 80, 16, cell_length=1.2, cell_height=2, **STACKER_CRANE)
SPEEDS, REPEATS, SECONDS = (60, 1500), 3, 3
SHOW = "dash_clientside.set_props('playback-data', { data: arguments[0] })"
FRAME_RATE = """
const [speed, seconds, done] = arguments;
const [play, time] = ["playback-play", "playback-time"].map(rackplan.byId);
time.value = time.min;
time.dispatchEvent(new Event("input"));
if (speed) {
  rackplan.byId("playback-speed").value = speed;
  play.click();
}
const start = performance.now();
const count = (frames) => {
  const elapsed = (performance.now() - start) / 1000;
  if (elapsed < seconds) return requestAnimationFrame(() => count(frames + 1));
  const served = document.querySelector(".aisle-view tr.loads td").textContent;
  if (speed) play.click();
  done([frames / elapsed, served]);
};
count(0);
"""


def main():
    movements, stock = generated_log(1000, 16_000, 15, 6)
    playback = flow_playback(compare_rules(Inputs(Problem(stock, RACK)), Control(), movements))
    heading(
        f"Playback of a day of {playback['sides'][0]['totals']['loads']:,} movements, on an aisle "
        f"of {RACK.size // RACK.aisles:,} bins (1920 x 1080, software drawing)",
        "speed",
        "idle page (frames per second)",
        "playing",
        "share",
        f"loads served in the aisle in {SECONDS} s",
    )
    with Server() as server, browser() as driver:
        driver.get(f"{server.url}#cranes")
        has_result = "return document.querySelector('#crane-table table')"
        until(lambda: driver.execute_script(has_result), 240)
        until(lambda: not driver.execute_script("return dash_stores[0].getState().isLoading"))
        driver.execute_script(SHOW, playback)
        until(lambda: driver.execute_script("return rackplan.byId('playback-play')"))
        for speed in SPEEDS:
            runs = [
                driver.execute_async_script(FRAME_RATE, chosen, SECONDS)
                for _ in range(REPEATS)
                for chosen in (0, speed)
            ]
            idle, playing = (median(rate for rate, _ in runs[first::2]) for first in (0, 1))
            share = target(f"{100 * playing / idle:.0f} %", playing >= 0.8 * idle)
            row(f"{speed} ×", f"{idle:.0f}", f"{playing:.0f}", share, runs[-1][1])
