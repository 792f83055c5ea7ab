"""The put-away study and the playback of both kinds of operation, as a planner uses them."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from selenium.webdriver import Keys

from components.panels.cranes.playback_data import flow_playback
from solver import Rack
from solver.files.scenarios.inputs_data import rack_from_data
from tests.browser.test_report import switch_webgl_off
from tests.movement_files import write_movement_files
from tests.servers import until
from tests.solver.studies.test_simulation import busy_site, compared

pytestmark = pytest.mark.usefixtures("no_triangles")


def counters(page, name):
    """For all cranes: today's, then the proposal's."""
    cells = page.all(f".aisle-view tr.{name} td:last-child")
    return [int(cell.get_attribute("textContent").replace(",", "") or -1) for cell in cells]


def crane_places(page, frames):
    script = """const [frames, done] = arguments, seen = new Set();
        const look = (left) => {
            seen.add(document.querySelector(".carriage").style.transform);
            if (left) requestAnimationFrame(() => look(left - 1));
            else done(seen.size);
        };
        look(frames);"""
    return page.driver.execute_async_script(script, frames)


def test_a_dedicated_day_plays_from_the_keyboard_and_ends_on_the_replays_figures(page):
    page.tab("cranes")
    page.click("#playback-sample")
    page.shows("#playback-finding", "less travel time")
    page.idle()
    sides = page.js("return dash_component_api.getLayout('playback-data').props.data.sides")
    totals = [side["totals"] for side in sides]

    def has_ended():
        return (
            counters(page, "loads") == [one["loads"] for one in totals]
            and counters(page, "metres") == [round(one["metres"]) for one in totals]
            and counters(page, "seconds") == [round(one["travel_seconds"] / 60) for one in totals]
            and counters(page, "queue") == [0, 0]
        )

    until(has_ended)
    page.click("#present")
    until(lambda: not page.one("#crane-pair").is_displayed())
    page.one("#playback-view").send_keys(Keys.END)
    page.one("#playback-play").send_keys(Keys.SPACE)
    until(lambda: 0 < counters(page, "loads")[0] < totals[0]["loads"])
    until(lambda: crane_places(page, 10) > 5)
    page.press(Keys.SPACE)
    page.shows("#playback-play", "Play")
    assert crane_places(page, 5) == 1

    page.press(Keys.TAB, Keys.END, Keys.ARROW_LEFT, Keys.ARROW_LEFT, Keys.TAB, Keys.END)
    assert not has_ended()
    page.click("#playback-play")
    until(has_ended)
    page.shows("#playback-play", "Play")

    by_aisle = 0
    for key in (Keys.HOME, Keys.ARROW_DOWN, Keys.ARROW_DOWN):
        page.one("#playback-aisle").send_keys(key)
        by_aisle += int(page.text(".aisle-view tr.loads td"))
    assert by_aisle == totals[0]["loads"]

    reduced = {"features": [{"name": "prefers-reduced-motion", "value": "reduce"}]}
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", reduced)
    page.one("#playback-speed").send_keys(Keys.HOME, Keys.ARROW_DOWN)
    page.click("#playback-play")
    assert crane_places(page, 10) <= 3
    until(lambda: counters(page, "loads")[0] > 0)


def test_two_dropped_files_give_a_put_away_rule_and_a_day_to_watch(page, tmp_path):
    page.preview(*write_movement_files(tmp_path))
    page.step("site")
    page.fact("rack-columns", 4)
    page.fact("rack-rows", 25)
    page.use()
    page.tab("cranes")
    page.run("#playback-study")
    assert not page.one("#backtest-card").is_displayed()
    page.tab("studies")
    page.shows("#putaway-finding", "Classes by length of stay cut crane travel by")
    page.shows("#putaway-finding-tag", "assumed")
    study = page.state("studies.putaway")
    page.shows("#putaway-table .picked", f"{study['rows'][-1]['travel_s']:.2f}")
    until(lambda: page.plot("putaway-weeks", "plot.data[0]?.y.length") == len(study["weeks"]))
    until(lambda: page.plot("putaway-cranes", "plot.data[1]?.x") == study["cranes"])
    until(
        lambda: page.plot("putaway-rack", "plot.data.filter((t) => t.name === 'Class').length") == 3
    )

    workbook = page.download("#putaway-xlsx", "put-away-rule.xlsx")
    sheets = pd.read_excel(workbook, sheet_name=None, engine="calamine")
    classes = study["learnt"]["sku_classes"] | {"*": study["learnt"]["new_sku_class"]}
    assert dict(sheets["SKUs"][["SKU", "Class"]].to_numpy()) == classes
    assert len(sheets["Bins"]) == 4 * 25 * 4
    with zipfile.ZipFile(page.download("#putaway-csv", "put-away-rule.zip")) as archive:
        assert archive.namelist() == ["put-away-rule-skus.csv", "put-away-rule-bins.csv"]

    page.click("#putaway-watch")
    page.shows("#playback-player", "Classes by stay")
    metres = [round(side["totals"]["metres"]) for side in study["playback"]["sides"]]
    until(lambda: counters(page, "metres") == metres)
    minutes = counters(page, "seconds")
    page.shows("#crane-capacity", "movements per hour")
    page.shows("#crane-table tbody tr:last-child", "{}{}".format(*(f"{m:,}" for m in minutes)))
    page.idle()
    page.reload()
    page.tab("cranes")
    until(lambda: counters(page, "metres") == metres)

    page.change(**{"rack-speed_up": 2})
    page.shows("#playback-needs", "Run the put-away study")
    page.wait(lambda: not page.one("#crane-pair").is_displayed(), "A stale study is still shown")
    assert counters(page, "metres") == []


def test_a_double_deep_day_with_dual_cycles_ends_on_the_simulations_figures(page):
    rack = Rack(8, 9, 3, depth=2, cycles="dual", crane_loads=2)
    problem, movements, _ = busy_site(rack)
    playback = flow_playback(compared(problem, movements))
    page.tab("cranes")
    page.idle()
    page.js("dash_clientside.set_props('playback-data', { data: arguments[0] })", playback)
    page.shows("#playback-legend", "Rear")
    page.one("#playback-view").send_keys(Keys.END)
    totals = [side["totals"] for side in playback["sides"]]
    until(lambda: counters(page, "seconds") == [round(t["travel_seconds"] / 60) for t in totals])
    in_first_aisle = [sum(rack.aisle_of[side["cell"]] == 0) for side in playback["sides"]]
    page.one("#playback-aisle").send_keys(Keys.HOME)
    cells = page.all(".aisle-view tr.loads td:first-of-type")
    until(lambda: [int(cell.text) for cell in cells] == in_first_aisle)
    page.click("#playback-play")
    until(lambda: crane_places(page, 10) > 5)


# Keeps the boxes that the script hands to Plotly's meshes, by mesh and side.
RECORD_BOXES = """const { liveBoxes } = rackViews;
window.boxes = {};
rackViews.liveBoxes = (plot, name, count) => {
  const live = liveBoxes(plot, name, count);
  if (!live) return live;
  const own = (boxes[`${name} ${plot.closest(".dash-graph").id.at(-1)}`] = []);
  return { ...live, set: (n, box, colour) => live.set(n, (own[n] = box), colour) };
};"""
GO_TO = """const time = rackplan.byId("playback-time");
Object.assign(time, { step: "any", value: arguments[0] }).dispatchEvent(new Event("input"));"""


def test_in_3d_each_crane_is_at_its_bin_and_the_loads_follow_the_events(page):
    page.sample("deep")
    page.js(RECORD_BOXES)
    page.tab("cranes")
    until(lambda: page.js("return Object.keys(boxes).length") == 4)
    side = page.js("return dash_component_api.getLayout('playback-data').props.data.sides[1]")
    rack, stops = (
        rack_from_data(page.state("inputs.rack")),
        pd.DataFrame({name: [*column] for name, column in side["stops"].items()}),
    )
    at_bins = stops[(stops["place"] >= 0) & (stops["actions"] != " ")]
    for stop in at_bins.sample(8, random_state=1).itertuples():
        page.js(GO_TO, stop.time + 0.001)
        moving, stored = (page.js(f"return boxes['{name} 1']") for name in ("Moving", "Stored"))
        carriage = np.mean(moving[6 * rack.aisle_of[stop.place] + 3], axis=0)
        x, y, z = rack.positions[stop.place]
        assert carriage[1] == pytest.approx(y, abs=0.01)
        assert z - rack.cell_height < carriage[2] < z
        assert abs(carriage[0] - x) < 2 * rack.cell_width + rack.aisle_width / 2
        assert moving[6 * rack.aisle_of[stop.place] + 4] or stop.actions == "d"
        feet = np.array([[*np.mean(box, axis=0)[:2], box[0][2]] for box in stored if box])
        is_there = np.isclose(feet, (x, y, z - rack.cell_height / 2)).all(axis=1).any()
        assert is_there == (stop.actions == "d")
        done = at_bins[at_bins["time"] <= stop.time + 0.001]["actions"].value_counts()
        opening = sum(letter not in " -" for letter in side["bins"])
        assert len(feet) == opening + done.get("d", 0) - done.get("p", 0)


def test_without_webgl_the_day_is_played_from_the_side(blank_page, server):
    switch_webgl_off(blank_page)
    blank_page.open(f"{server.url}?sample=site#cranes")
    blank_page.shows("#playback-note", "This browser has no WebGL")
    until(lambda: min(counters(blank_page, "loads")) > 0)
    blank_page.click("#playback-play")
    until(lambda: crane_places(blank_page, 10) > 5)
